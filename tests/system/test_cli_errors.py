"""How mpcctl fails, and how it ends when it is stopped."""

import contextlib
import gzip
import os
import resource
import signal
import socket
import subprocess
import uuid

import pytest

from cluster import wait_for

PATIENCE = 20  # Seconds; only a hang takes so long.


def assert_error(status, stderr, *phrases):
    assert status == 2, stderr
    assert stderr.startswith(b"mpcctl: ") and stderr.count(b"\n") == 1, stderr
    for phrase in phrases:
        assert phrase in stderr.decode()


@contextlib.contextmanager
def running(runner, *args, **options):
    """An mpcctl whose standard input stays open and silent."""
    with runner.start(*args, stdin=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_fails(process, *phrases):
    assert_error(process.wait(PATIENCE), process.stderr.read(), *phrases)


@pytest.fixture
def dead_address():
    """A loopback port that this test holds, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield "127.0.0.1:%d" % held.getsockname()[1]


@pytest.fixture
def many_matches(tmp_path):
    """The arguments of a search whose rows overflow every buffer on their way."""
    (tmp_path / "many").write_bytes(b"A" * 8_000_000)
    return ["submit", "--format=raw", "A", str(tmp_path / "many")]


@pytest.mark.parametrize(
    "line, phrase",
    [
        ("", "command is missing"),
        ("sumbit x", "did you mean submit?"),
        ("GAATTC genome.fa", "mpcctl submit PATTERN"),
        ("-c submit x", "flags follow"),
        ("submit", "pattern is missing"),
        ("submit --recrods x", "did you mean --records?"),
        ("submit --reco x", "did you mean --records?"),
        ("submit -y", "put -- before"),
        ("submit x --output=json", "did you mean jsonl?"),
        ("submit x --limit=-1", "--limit"),
        ("submit x --block-size=0", "--block-size"),
        ("submit x --block-size=2GiB", "limit of 1 GiB"),
        ("submit x --workers=0", "--workers"),
        ("submit x --timeout=soon", "--timeout"),
        ("submit x -F --hex", "--fixed cannot be combined with --hex"),
        ("submit x -i -s", "--case-sensitive"),
        ("submit x -c -q", "--quiet"),
        ("submit x --records --output=bed", "--records"),
        ("submit x --explain --stats-json=s", "--stats-json"),
        ("submit x --format=raw --encoding=latin1", "--encoding"),
        ("submit x --encoding=klingon", "klingon"),
        ("submit x --token-file=t", "--coordinator"),
        ("submit --pattern-file=-", "standard input"),
        ("submit --pattern-file=absent", "absent"),
        ("submit x absent", "absent: No such file"),
        ("submit a[b", "offset 1"),
        ("submit a{3,2}", "backwards"),
        ("submit -E -F a", "--regex"),
        ("submit --prosite --iupac A", "--iupac"),
        ("submit -E --overlapping --non-overlapping a", "--overlapping"),
        ("submit -E a*", "empty string"),
        ("submit +a", "offset 0"),
        ("submit **", "empty"),
        ("submit a{9999999999999}", "limit"),
        (r"submit id=\d", r"write [0-9] for \d"),
        ("completion tcsh", "bash, zsh and fish"),
    ],
)
def test_a_bad_command_line_fails_without_waiting_for_input(mpcctl, tmp_path, line, phrase):
    with running(mpcctl, *line.split(), cwd=tmp_path) as process:
        assert_fails(process, phrase)
        assert process.stdout.read() == b""


@pytest.mark.parametrize(
    "line, phrase",
    [
        ("submit x file --dataset=d", "--dataset"),
        ("submit x --dataset=d --format=raw", "--format"),
        ("submit x --threads=2", "--threads"),
        ("submit x --dataset=absent", "absent"),
        ("submit x --dataset=absent --limit=0", "absent"),
        ("submit x --dataset=\udcff", "xff"),
        ("load", "NAME"),
        ("load d --replicas=0", "--replicas"),
        ("load .hidden /dev/null", ".hidden"),
        ("drop absent", "absent"),
        ("drop a b", '"b"'),
        ("cancel first", "first"),
        ("cancel 987654321", "987654321"),
        ("status --tls-cert=c", "--tls-key"),
        ("status --token-file=absent", "absent"),
        ("status --wait-workers=4 --timeout=0.2", "3 of 4 workers"),
    ],
)
def test_a_bad_request_to_a_cluster(cluster, tmp_path, line, phrase):
    with running(cluster.mpcctl, *line.split(), cwd=tmp_path) as process:
        assert_fails(process, phrase)


@pytest.mark.parametrize(
    "args, name, content, phrase",
    [
        ([""], "f", b"x", "empty"),
        (["x"], "f.gz", gzip.compress(b"xy" * 500)[:-5], "f.gz"),
        (["A"], "f.fq", b"@a\nAC\n+\nII\n@b\nA", "line"),
        (["x", "new\nline"], "f", b"x", r"new\nline"),
        (["x", "--stats-json=absent/s"], "f", b"x", "absent/s"),
        (["x*y", "--algorithm=cover"], "f", b"xy", "cover"),
    ],
)
def test_a_bad_search(anywhere, tmp_path, args, name, content, phrase):
    (tmp_path / name).write_bytes(content)
    done = anywhere("submit", *args, name, cwd=tmp_path)
    assert_error(done.returncode, done.stderr, phrase)


@pytest.mark.parametrize("line", ["status", "submit x", "status --wait-workers=1 --timeout=0.3"])
def test_an_unreachable_coordinator_is_named(mpcctl, dead_address, line):
    done = mpcctl(*line.split(), "--coordinator", dead_address, input=b"x")
    assert_error(done.returncode, done.stderr, dead_address)


@pytest.mark.parametrize("line", ["x f", "x", "x .", "--pattern-file=f /dev/null"])
def test_statistics_never_overwrite_an_input(mpcctl, tmp_path, line):
    (tmp_path / "f").write_bytes(b"x")
    with (tmp_path / "f").open("rb") as text:
        process = mpcctl.start("submit", *line.split(), "--stats-json=f", cwd=tmp_path, stdin=text)
    with process:
        assert_fails(process, "also an input")
    assert (tmp_path / "f").read_bytes() == b"x"


def test_an_empty_input_replaces_no_dataset(cluster):
    name = uuid.uuid4().hex
    cluster.mpcctl.ok("load", name, input=b"kept")
    done = cluster.mpcctl("load", name, "--replace", input=b"")
    assert_error(done.returncode, done.stderr, "empty")
    assert cluster.mpcctl.ok("submit", "-c", "kept", "--dataset", name) == b"1\n"
    cluster.mpcctl.ok("drop", name)


@pytest.mark.parametrize("args, text, phrase", [
    (["--hex", "0D 0A"], b"a\r\nb", b"--format raw"),
    ([r"a\nb"], b"a\nb", b"--format raw"),
    (["--encoding=latin1", b"caf\xe9"], b"caf\xe9", b"write the pattern in UTF-8"),
])
def test_a_likely_miss_is_explained(anywhere, args, text, phrase):
    done = anywhere("submit", *args, input=text)
    assert done.returncode == 1 and phrase in done.stderr


def test_a_bad_pattern_is_reported_before_the_network(mpcctl, dead_address):
    done = mpcctl("submit", "a[", "--dataset=d", "--coordinator", dead_address)
    assert_error(done.returncode, done.stderr, "unclosed set")


def test_the_timeout_covers_waiting_for_input(anywhere):
    with running(anywhere, "submit", "x", "--timeout=100ms") as process:
        assert_fails(process, "--timeout")


def test_a_closed_pipe_ends_the_job_quietly(anywhere, many_matches):
    with running(anywhere, *many_matches) as process:
        assert process.stdout.readline().endswith(b"\t0\t1\tA\n")
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("flags", [["--limit=1"], ["--count"], ["--explain"]])
def test_a_full_disk_is_an_error(mpcctl, many_matches, flags):
    with open("/dev/full", "wb") as full:
        with running(mpcctl, *many_matches, *flags, stdout=full) as process:
            assert_fails(process, "standard output: No space left")


def test_a_limit_on_file_size_is_an_error(mpcctl, many_matches, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    with open(tmp_path / "out", "wb") as out:
        with running(mpcctl, *many_matches, stdout=out, preexec_fn=limit) as process:
            assert_fails(process, "File too large")


def test_a_closed_standard_output_is_an_error(mpcctl, many_matches):
    with running(mpcctl, *many_matches, preexec_fn=lambda: os.close(1)) as process:
        assert_fails(process, "standard output")


def test_a_file_that_shrinks_is_an_error(mpcctl, many_matches):
    with running(mpcctl, *many_matches, "--block-size=64KiB") as process:
        process.stdout.readline()
        os.truncate(many_matches[-1], 0)
        _, stderr = process.communicate(timeout=PATIENCE)
        assert_error(process.returncode, stderr, "shrank")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_wait_for_input(anywhere, number):
    with running(anywhere, "submit", "x") as process:
        process.stdin.write(b"more than a pipe holds\n" * 10_000)
        process.stdin.flush()
        process.send_signal(number)
        assert (process.wait(PATIENCE), process.stderr.read()) == (-number, b"")


def await_job(cluster, pattern, state):
    def found():
        jobs = cluster.mpcctl.json("jobs")
        return [job for job in jobs if (job["pattern"], job["state"]) == (pattern, state)]

    return wait_for(found, f"a job that is {state}")[0]


@pytest.mark.parametrize("way", ["signal", "command"])
def test_a_job_is_cancelled_on_the_cluster(cluster, many_matches, way):
    pattern = many_matches[2] = f"[A{uuid.uuid4().hex}]"
    with running(cluster.mpcctl, *many_matches) as process:
        process.stdout.readline()
        job = await_job(cluster, pattern, "running")
        if way == "signal":
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == -signal.SIGINT
        else:
            assert cluster.mpcctl("cancel", str(job["id"])).returncode == 0
            _, stderr = process.communicate(timeout=PATIENCE)
            assert_error(process.returncode, stderr, "cancel")
    await_job(cluster, pattern, "cancelled")
