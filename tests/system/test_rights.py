"""The tokens of --access: what each may do, and what it may learn."""

import hashlib
import signal
import subprocess

import pytest

from cluster import Cluster, Mpcctl, clean_environment, refusal_of, wait_for
from protos import api, call, connect, failure, load, method, wire

ADMIN = "the-cluster's-own"
RIGHTS = {
    "reader": ["--read", "shared*"],
    "writer": ["--write", "other-*"],  # For other datasets than "shared".
    "revoked": ["--write", "*"],
}


class Guarded:
    """A cluster with the dataset "shared", and a token for each of RIGHTS."""

    def __init__(self, cluster, path):
        self.cluster, self.path, self.tokens = cluster, path, {"admin": ADMIN}
        for name, rights in RIGHTS.items():
            self.add(name, *rights)
        cluster.start(workers=1)
        cluster.mpcctl.ok("load", "shared", input=b"GAATTC\n")
        self.by("revoked").ok("datasets")
        self.revoke("revoked")

    def add(self, name, *rights):
        printed = Mpcctl(clean_environment()).ok("token", name, "--access", self.path, *rights)
        self.tokens[name] = printed.decode().strip()

    def reload(self):
        coordinator = self.cluster.coordinator
        seen = len(coordinator.log())
        coordinator.send_signal(signal.SIGHUP)
        wait_for(lambda: str(self.path) in coordinator.log()[seen:], "the file to be read")

    def revoke(self, name):
        lines = self.path.read_text().splitlines(keepends=True)
        self.path.write_text("".join(line for line in lines if line.split()[0] != name))
        self.reload()

    def by(self, name):
        return Mpcctl(self.cluster.mpcctl.env | {"MPC_TOKEN": self.tokens[name]})

    def metadata(self, name):
        return [("authorization", f"Bearer {self.tokens[name]}")] if name in self.tokens else []


def guard(folder):
    path = folder / "access"
    with Cluster(folder, ["--access", path], {"MPC_TOKEN": ADMIN}) as cluster:
        yield Guarded(cluster, path)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    yield from guard(tmp_path_factory.mktemp("rights"))


@pytest.fixture
def guarded(tmp_path):
    yield from guard(tmp_path)


HEADER = api.LoadHeader(name="shared", replace=True)
SEARCH = api.SearchRequest(pattern=b"A", dataset="shared")
DENIED, HIDDEN, UNKNOWN = "PERMISSION_DENIED", "NOT_FOUND", "UNAUTHENTICATED"

# A call's messages, and how it ends for the reader and for the writer. An empty list of messages
# stands for one empty message. With no token, and with the revoked one, each is UNAUTHENTICATED.
COORDINATOR_CALLS = {
    "MpcMatch.Load": ([api.LoadRequest(header=HEADER), api.LoadRequest(commit=True)],
                      DENIED, DENIED),
    "MpcMatch.ListDatasets": ([], "OK", "OK"),
    "MpcMatch.Drop": ([api.DropRequest(name="shared")], DENIED, HIDDEN),
    "MpcMatch.DropOlder": ([api.DropOlderRequest(name="shared", age_seconds=1)], DENIED, HIDDEN),
    "MpcMatch.Search": ([SEARCH], "OK", HIDDEN),
    "MpcMatch.UploadAndSearch": (
        [api.UploadRequest(request=SEARCH), api.UploadRequest(commit=True)], "OK", HIDDEN),
    "MpcMatch.ListJobs": ([], "OK", "OK"),
    "MpcMatch.Cancel": ([api.CancelRequest(job_id=1 << 40)], HIDDEN, HIDDEN),
    "MpcMatch.GetStatus": ([], "OK", "OK"),
    "MpcMatch.GetLeader": ([], "OK", "OK"),
    "Leases.Load": ([load.LoadStep(begin=load.Begin(version=1, header=HEADER))], DENIED, DENIED),
    "Membership.Register": ([], DENIED, DENIED),
    "Membership.Heartbeat": ([], DENIED, DENIED),
}
WORKER_SERVICES = ["Worker", "Blocks"]
METHODS = {f"{service.name}.{rpc.name}": rpc
           for module in (api, load, wire)
           for service in module.DESCRIPTOR.services_by_name.values() for rpc in service.methods}


@pytest.mark.parametrize("name", METHODS)
def test_every_call_with_every_token(shared, name):
    rpc = METHODS[name]
    if rpc.containing_service.name in WORKER_SERVICES:
        # A worker knows only the cluster's token.
        daemon, (messages, *codes) = shared.cluster.workers[0], ([], UNKNOWN, UNKNOWN)
    else:
        daemon, (messages, *codes) = shared.cluster.coordinator, COORDINATOR_CALLS[name]
    expected = {"nobody": UNKNOWN, "revoked": UNKNOWN, "reader": codes[0], "writer": codes[1]}
    messages = messages or [rpc.input_type._concrete_class()]
    assert {who: failure(daemon.address, rpc, *messages, metadata=shared.metadata(who))[0]
            for who in expected} == expected
    assert shared.by("admin").ok("submit", "-c", "GAATTC", "--dataset", "shared") == b"1\n"


@pytest.mark.parametrize("route", ["direct", "coordinator"])
def test_a_writer_loads_searches_and_drops_and_the_log_says_so(shared, route):
    writer, name = shared.by("writer"), f"other-{route}"
    writer.ok("load", name, "--route", route, input=b"needle\n")
    writer.ok("load", name, "--route", route, "--append", input=b"a needle\n")
    assert writer.ok("submit", "-c", "needle", "--dataset", name) == b"2\n"
    writer.ok("drop", name, "--older-than", "1d")
    writer.ok("drop", name)
    refused = writer("load", "shared", "--append", "--route", route, input=b"x\n")
    assert refused.returncode == 2 and b'writer may not write dataset "shared"' in refused.stderr
    log = shared.cluster.coordinator.log()
    for line in [f"dataset {name}: writer loaded 7 B", f"dataset {name}: writer appended 9 B",
                 f'writer searches dataset {name} for "needle"',
                 f"dataset {name}: writer dropped what arrived before",
                 f"dataset {name}: writer dropped it", "refused to let writer write it"]:
        assert line in log
    assert not any(token in log for token in shared.tokens.values())


def test_a_dataset_that_may_not_be_read_is_like_one_that_does_not_exist(guarded):
    def view():
        writer = guarded.by("writer")
        commands = [["datasets"], ["jobs"], ["drop", "secret"], ["load", "secret"],
                    ["drop", "secret", "--older-than", "1s"], ["cancel", 1],
                    *(["submit", "A", "--dataset", name] for name in ["secret", "secrt"])]
        status = writer.json("status")
        return ([(done.returncode, done.stdout, done.stderr)
                 for done in (writer(*words, input=b"A\n") for words in commands)],
                status["datasets"], [(each["blocks"], each["size"]) for each in status["workers"]])

    before = view()
    guarded.by("admin").ok("load", "secret", input=b"ACGT\n")
    guarded.by("admin").ok("submit", "A", "--dataset", "secret")
    assert view() == before
    assert [each["name"] for each in guarded.by("reader").json("datasets")] == ["shared"]


def start_endless_search(guarded, name):
    """Its input stays open. Gives the process and its job."""
    process = guarded.by(name).start("submit", "--format", "lines", "A", stdin=subprocess.PIPE)
    process.stdin.write(b"A\n")
    process.stdin.flush()
    assert process.stdout.readline()
    return process, guarded.by(name).json("jobs")[-1]


def test_jobs_belong_to_their_owner_and_the_administrator(guarded):
    for canceller in ["reader", "admin"]:
        process, job = start_endless_search(guarded, "reader")
        assert job["owner"] == "reader"
        assert guarded.by("writer").json("jobs") == []
        assert guarded.by("writer").json("status")["queued_jobs"] == 0
        assert guarded.by("writer").json("status")["running_jobs"] == 0
        assert b"there is no job" in guarded.by("writer")("cancel", job["id"]).stderr
        guarded.by(canceller).ok("cancel", job["id"])
        assert process.wait(30) == 2 and b"cancelled" in process.stderr.read()


def test_revoking_a_token_ends_its_calls_and_no_others(guarded):
    guarded.add("leaver")
    guarded.reload()
    leaver, _ = start_endless_search(guarded, "leaver")
    stayer, _ = start_endless_search(guarded, "reader")
    guarded.revoke("leaver")
    assert leaver.wait(30) == 2 and b"revoked" in leaver.stderr.read()
    assert stayer.communicate(b"A\n", timeout=30)[0] and stayer.returncode == 0


def test_a_lease_grants_nothing_else_and_ends_with_its_token(guarded):
    worker = guarded.cluster.workers[0].address
    begin = load.LoadStep(begin=load.Begin(version=1, header=api.LoadHeader(name="other-1")))
    over = []

    def steps():
        yield begin.SerializeToString()
        wait_for(lambda: over, "the end of the test")

    with connect(guarded.cluster.coordinator.address) as channel:
        replies = channel.stream_stream("/mpcmatch.load.Leases/Load")(
            steps(), metadata=guarded.metadata("writer"))
        lease = load.LoadReply.FromString(next(replies)).lease
        secret = lease.workers[0].secret
        shown = [("mpcmatch-lease", secret)]
        call(worker, method(load, "Probe"), load.Nothing(), metadata=shown)
        foreign = load.PutRequest(text=lease.text ^ 1, index=0, data=b"x")
        assert failure(worker, method(load, "Put"), foreign, metadata=shown)[0] == DENIED
        for rpc in wire.DESCRIPTOR.services_by_name["Worker"].methods:
            for metadata in [shown, [("authorization", f"Bearer {secret}")]]:
                empty = rpc.input_type._concrete_class()
                assert failure(worker, rpc, empty, metadata=metadata)[0] == UNKNOWN

        guarded.revoke("writer")
        wait_for(lambda: failure(worker, method(load, "Probe"), load.Nothing(),
                                 metadata=shown)[0] == UNKNOWN, "the lease to end")
        over.append(True)


def test_a_bad_file_on_sighup_changes_nothing(guarded):
    guarded.path.write_text(f"# pasted by mistake\nlab {guarded.tokens['writer']} read=*\n")
    guarded.reload()
    log = guarded.cluster.coordinator.log()
    assert "line 2" in log and "stay in force" in log and guarded.tokens["writer"] not in log
    guarded.by("reader").ok("submit", "A", "--dataset", "shared")


def test_the_token_command_stores_only_a_hash(mpcctl, tmp_path):
    path = tmp_path / "access"
    path.write_bytes(b"\xef\xbb\xbf# no line end\r\n\r\n# here")
    token = mpcctl.ok("token", "lab", "--access", path, "--read", "hg*", "--write", "x").strip()
    line = f"lab sha256:{hashlib.sha256(token).hexdigest()} read=hg* write=x"
    assert len(token) == 64 and path.read_text().splitlines()[-1] == line
    for words, cause in [(["admin"], b"own token"), (["a b"], b"a name"),
                         (["lab", "--read", "a,b"], b"a glob")]:
        done = mpcctl("token", "--access", path, *words)
        assert done.returncode == 2 and cause in done.stderr and not done.stdout
    assert path.read_text().splitlines()[-1] == line


HASH = "sha256:" + "ab" * 32


@pytest.mark.parametrize("text, token, cause", [
    ("", "", "own token"), (None, ADMIN, "No such file"), ("lab", ADMIN, "line 1"),
    (f"lab {HASH[:-1]}", ADMIN, "64 hex digits"), (f"lab {HASH} run=*", ADMIN, "read=GLOB"),
    (f"lab {HASH} read=", ADMIN, "a glob"), (f"a {HASH}\nb {HASH}", ADMIN, "line 2"),
    (f"lab sha256:{hashlib.sha256(b'').hexdigest()}", ADMIN, "no token"),
])
def test_a_coordinator_does_not_start_with_a_bad_file(tmp_path, text, token, cause):
    if text is not None:
        (tmp_path / "access").write_text(text)
    assert cause in refusal_of("mpc-coordinator", "--listen", "127.0.0.1:0", "--data-dir",
                               tmp_path / "data", "--access", tmp_path / "access", MPC_TOKEN=token)
