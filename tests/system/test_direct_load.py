"""A load goes straight to the workers where it can, and is whole or absent whatever is killed."""

import contextlib
import functools
import socket
import subprocess
import threading
import time

import pytest

from cluster import Mpcctl, free_address, wait_for
from protos import call, failure, load, method
from relay import Proxy, Relay
from samples import count, dna

TEXT = dna(2_000_000)
TOKEN = "correct-horse-battery"


class Watched:
    """A cluster of two workers with a proxy before each daemon. Only clients use `head`."""

    def __init__(self, cluster, stack):
        self.cluster = cluster.start(workers=0)
        self.relays = [stack.enter_context(Relay(cluster)) for _ in range(2)]
        self.head = stack.enter_context(Proxy().lead_to(cluster.coordinator))
        self.mpcctl = Mpcctl(cluster.env | {"MPC_COORDINATOR": self.head.address})

    def share_of_the_coordinator(self):
        """What it has exchanged with the client and the workers, against the text."""
        leases = sum(relay.bytes["HoldLease"] for relay in self.relays)
        return (self.head.bytes["Load"] + leases) / len(TEXT)

    def assert_loaded(self):
        found = self.mpcctl.ok("submit", "-c", "GAATTC", "--dataset", "d")
        assert int(found) == count(b"GAATTC", TEXT)

    def await_no_stray_block(self):
        def settled():
            blocks = sum(each["blocks"] for each in self.cluster.mpcctl.json("datasets"))
            return all(len(worker.block_files()) == blocks for worker in self.cluster.workers)

        wait_for(settled, "just one copy of each block on each worker")

    def start_again(self, daemon):
        """Returns when the coordinator has both workers up."""
        def joins():
            return self.cluster.coordinator.log().count(" is up at ")

        is_head = daemon is self.cluster.coordinator
        expected = joins() + (2 if is_head else 1)
        daemon.start()
        (self.head if is_head else self.relays[0]).lead_to(daemon)
        wait_for(lambda: joins() >= expected, "the workers to join again")


@pytest.fixture
def watched(new_cluster):
    with contextlib.ExitStack() as stack:
        yield Watched(new_cluster(env={"MPC_TOKEN": TOKEN}), stack)


def test_the_coordinator_gets_under_a_hundredth_of_the_bytes(watched):
    def as_on_a_slow_link(message):
        time.sleep(0.6)  # The client then gives the workers longest, which a busy host may need.
        return message

    watched.head.hooks["Load", "reply", 0] = as_on_a_slow_link
    watched.mpcctl.ok("load", "d", "--block-size=20000", input=TEXT)
    watched.assert_loaded()
    assert watched.share_of_the_coordinator() < 0.01
    for relay in watched.relays:
        assert relay.bytes["Put"] > len(TEXT) / 4  # It is packed.
        assert relay.callers["Put"].isdisjoint(relay.callers["HoldLease"])
        assert "authorization" not in relay.metadata["Put"]


@pytest.mark.parametrize("text", [
    b"", b"one\r\ntwo\n\nno end", b"\xff\x00\x01" * 50, b">a\nACGT\nAC\n>none\n>b\nGGAATT\n",
    b"@r\nACGT\n+\nIIII\n",
], ids=["empty", "lines", "raw", "fasta", "fastq"])
def test_both_routes_store_the_same(cluster, text):
    def outcome(route):
        cluster.mpcctl("drop", "routed")
        cluster.mpcctl.ok("load", "routed", "--route", route, "--block-size=5", input=text)
        listed = cluster.dataset("routed")
        done = cluster.mpcctl("submit", "??", "--dataset", "routed")
        return listed | {"created": None}, done.returncode, done.stdout, done.stderr

    direct = outcome("direct")
    assert direct[1] == (0 if text else 1)
    assert direct == outcome("coordinator")


def move_a_worker(address, message):
    reply = load.LoadReply.FromString(message)
    reply.lease.workers[1].address = address
    return reply.SerializeToString()


@pytest.mark.parametrize("obstacle", ["closed port", "silence", "another worker"])
def test_a_client_that_cannot_reach_a_worker_goes_through_the_coordinator(watched, obstacle):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = {"closed port": free_address(), "another worker": watched.relays[0].address,
                   "silence": f"127.0.0.1:{silent.getsockname()[1]}"}[obstacle]

        def run(*flags):
            watched.head.hooks["Load", "reply", 0] = functools.partial(move_a_worker, address)
            return watched.mpcctl("load", "d", *flags, input=TEXT)

        refused = run("--route=direct")
        assert refused.returncode == 2
        assert b"cannot go straight to the workers: worker w2" in refused.stderr
        done = run()
    assert done.returncode == 0 and b"mpcctl:" not in done.stderr
    assert watched.share_of_the_coordinator() > 1
    watched.assert_loaded()
    watched.await_no_stray_block()


def test_a_client_of_another_release_goes_through_the_coordinator(watched):
    def from_a_later_release(message):
        step = load.LoadStep.FromString(message)
        step.begin.version += 1
        return step.SerializeToString()

    watched.head.hooks["Load", "request", 0] = from_a_later_release
    watched.mpcctl.ok("load", "d", input=TEXT)
    assert watched.share_of_the_coordinator() > 1
    watched.assert_loaded()


@pytest.mark.parametrize("change, cause", [(-1, b"does not fit"), (20_000, b"reached no worker")])
def test_a_commit_that_disagrees_with_the_blocks_is_refused(watched, change, cause):
    def resize(message):
        step = load.LoadStep.FromString(message)
        step.commit.size += change
        return step.SerializeToString()

    watched.head.hooks["Load", "request", 1] = resize
    done = watched.mpcctl("load", "d", "--route=direct", "--format=raw", "--block-size=20000",
                          input=TEXT)
    assert done.returncode == 2 and cause in done.stderr
    assert watched.mpcctl.json("datasets") == []
    watched.await_no_stray_block()


def test_a_lease_opens_one_text_on_one_worker_until_its_load_ends(watched):
    client = watched.mpcctl.start("load", "d", "--route=direct", "--block-size=20000",
                                  stdin=subprocess.PIPE)
    client.stdin.write(TEXT)
    client.stdin.flush()
    first, second = watched.cluster.workers
    [folder] = wait_for(lambda: list(first.data_dir.glob("blocks/*/")), "the first blocks")
    text = int(folder.name, 16)
    lease = [("mpcmatch-lease", watched.relays[0].metadata["Put"]["mpcmatch-lease"])]

    def put(worker, text):
        request = load.PutRequest(text=text, index=1000, data=b"no block", last=True)
        return failure(worker.address, method(load, "Put"), request, metadata=lease)[0]

    call(first.address, method(load, "Probe"), load.Nothing(), metadata=lease)
    assert put(first, text) == "DATA_LOSS"
    assert put(first, text ^ 1) == "PERMISSION_DENIED"
    assert put(second, text) == "UNAUTHENTICATED"
    client.communicate(timeout=60)
    assert client.returncode == 0
    assert put(first, text) == "UNAUTHENTICATED"
    watched.assert_loaded()
    watched.await_no_stray_block()


# The messages of an append, in order. The victim dies while the message is on its way.
STEPS = {
    "direct": {
        "begin": ("Load", "request", 0),
        "terms": ("HoldLease", "request", 0),
        "grant": ("HoldLease", "reply", 0),
        "lease": ("Load", "reply", 0),
        "probe": ("Probe", "request", 0),
        "second block": ("Put", "request", 1),
        "blocks stored": ("Put", "reply", 0),
        "commit": ("Load", "request", 1),
        "seal": ("HoldLease", "request", 1),
        "receipts": ("HoldLease", "reply", 1),
        "done": ("Load", "reply", 1),
    },
    "coordinator": {
        "header": ("Load", "request", 0),
        "text": ("Load", "request", 1),
        "second block": ("Put", "request", 1),
        "blocks stored": ("Put", "reply", 0),
        "done": ("Load", "reply", 0),
    },
}
# From these on, the client may have sent all that the coordinator needs.
CLIENT_IS_DONE = {"direct": "commit", "coordinator": "header"}
# A load outlives a worker, except that --route=direct insists on reaching all who have the lease.
BEFORE_THE_PROBE_ENDS = {"grant", "lease", "probe"}


@pytest.mark.parametrize("route", STEPS)
@pytest.mark.parametrize("victim", ["client", "worker", "coordinator"])
def test_a_kill_at_each_step_leaves_an_append_whole_or_absent(watched, route, victim):
    cluster = watched.cluster
    before, after = [b"old"], [b"old", b"new", b"newer"]
    daemon = {"worker": cluster.workers[0], "coordinator": cluster.coordinator}.get(victim)
    allowed = {}  # By dataset.
    client_is_done = False

    def records(name):
        return cluster.mpcctl.ok("submit", "-n", "?", "--dataset", name).split()

    for step, moment in STEPS[route].items():
        name = step.replace(" ", "-")
        # It is larger than the append, so that no merge sends blocks meanwhile.
        cluster.mpcctl.ok("load", name, "--block-size=1000", input=b">old\n" + dna(5000))
        started = threading.Event()

        def kill(message):
            started.wait()
            (daemon or client).kill()
            (daemon.process if daemon else client).wait()
            return message

        proxy = watched.head if moment[0] == "Load" else watched.relays[0]
        proxy.hooks[moment] = kill
        client = watched.mpcctl.start("load", name, "--append", "--route", route,
                                      stdin=subprocess.PIPE)
        started.set()
        _, error = client.communicate(b">new\n%b\n>newer\nACGT\n" % dna(3000), timeout=60)
        wait_for(lambda: not proxy.hooks and not (daemon and daemon.running()), f"step {step}")
        if daemon:
            watched.start_again(daemon)

        client_is_done |= step == CLIENT_IS_DONE[route]
        if victim == "worker":
            allowed[name] = [before] if step in BEFORE_THE_PROBE_ENDS else [after]
            assert (client.returncode == 0) == (allowed[name] == [after]), (step, error)
        elif step == "done":
            allowed[name] = [after]
        else:
            allowed[name] = [before, after] if victim == "client" and client_is_done else [before]
        assert records(name) in allowed[name], (step, error)
        assert client.returncode != 0 or records(name) == after, step

    watched.await_no_stray_block()
    cluster.coordinator.kill()
    watched.start_again(cluster.coordinator)
    for name in allowed:
        assert records(name) in allowed[name], name
