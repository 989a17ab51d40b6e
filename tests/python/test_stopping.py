"""Searches are lazy, leave the GIL to others, and stop when nobody wants their matches."""

import contextlib
import os
import select
import signal
import subprocess
import sys
import threading

import pytest

import mpcmatch
from cluster import wait_for

# More matches than the buffers on their way can hold.
RUN = b"A" * 20_000_000


@pytest.fixture
def pipe(tmp_path):
    """The path of a pipe with one line in it, and its writing end, which stays open."""
    path = tmp_path / "pipe"
    os.mkfifo(path)
    first_reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    writer = os.open(path, os.O_WRONLY)
    os.write(writer, b"a first line\n")
    os.close(first_reader)
    yield path, writer
    os.close(writer)


def has_no_reader(writer):
    poller = select.poll()
    poller.register(writer, select.POLLERR)
    return bool(poller.poll(0))


def state(cluster, job_id):
    return next(job["state"] for job in cluster.jobs() if job["id"] == job_id)


@contextlib.contextmanager
def interrupted_when(condition):
    """Presses Ctrl-C, from a thread that can run only if the wait has released the GIL."""
    def press():
        wait_for(condition, "the moment to interrupt")
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Timer(0.2, press)
    with pytest.raises(KeyboardInterrupt):
        thread.start()
        yield
    thread.join()
    signal.signal(signal.SIGINT, before)


def test_matches_come_while_the_text_is_still_being_written(anywhere, pipe):
    path, writer = pipe
    with anywhere.search("line", path) as found:
        assert next(found).line == 1
        os.write(writer, b"another line\n")
        assert next(found).line == 2


@pytest.mark.parametrize("how", ["break", "exception", "batches", "close", "drop"])
def test_a_search_that_is_left_lets_go_of_its_input(anywhere, pipe, how):
    path, writer = pipe
    found = anywhere.search("line", path)
    assert not has_no_reader(writer)
    if how == "break":
        for _ in found:
            break
    elif how == "exception":
        with pytest.raises(ZeroDivisionError):
            for match in found:
                match.start / 0
    elif how == "batches":
        for _ in found.to_batches():
            break
    elif how == "close":
        found.close()
    else:
        del found
    wait_for(lambda: has_no_reader(writer), "the pipe to be closed")
    if how != "drop":
        with pytest.raises(mpcmatch.CancelledError, match="has been stopped"):
            list(found)


@pytest.mark.parametrize("read", [list, mpcmatch.Matches.to_pandas])
def test_ctrl_c_stops_a_search(anywhere, pipe, read):
    path, writer = pipe
    found = anywhere.search("line", path)
    with interrupted_when(lambda: True):
        read(found)
    wait_for(lambda: has_no_reader(writer), "the pipe to be closed")


def test_ctrl_c_stops_the_rounds_of_an_embedded_search(tmp_path):
    """Alone, this search would take minutes."""
    def threads():
        return len(os.listdir("/proc/self/task"))

    path = tmp_path / "zeros"
    with path.open("wb") as file:
        file.truncate(1 << 36)
    before = threads()
    with interrupted_when(lambda: threads() > before + 2):
        mpcmatch.count("ab?d", path, format="raw", threads=1)
    wait_for(lambda: threads() <= before, "the search's threads to end", seconds=10)


def test_ctrl_c_abandons_a_load(cluster, pipe):
    path, writer = pipe
    with interrupted_when(lambda: not has_no_reader(writer)):
        cluster.load("d", path, format="lines")
    wait_for(lambda: has_no_reader(writer), "the pipe to be closed")
    assert cluster.datasets() == []


def test_a_timeout_stops_a_search(anywhere, pipe):
    path, writer = pipe
    with pytest.raises(TimeoutError, match="timed out"):
        anywhere.count("line", path, timeout=0.2)
    wait_for(lambda: has_no_reader(writer), "the pipe to be closed")


def test_a_timeout_ends_the_wait_for_a_silent_pipe():
    reader, writer = os.pipe()
    with pytest.raises(mpcmatch.TimedOutError):
        mpcmatch.search("line", f"/proc/self/fd/{reader}", timeout="100ms")
    os.close(writer)
    os.close(reader)


def test_a_job_waits_for_its_loop_and_ends_with_it(cluster):
    cluster.load("d", RUN, format="raw", replicas=1)
    found = cluster.search("A", dataset="d")
    for _ in found:
        assert cluster.count("A", dataset="d") == len(RUN)
        assert state(cluster, found.job_id) == "running"
        break
    wait_for(lambda: state(cluster, found.job_id) == "cancelled", "the job to end")


def test_cancel_ends_the_loop_with_an_error(cluster):
    cluster.load("d", RUN, format="raw", replicas=1)
    found = cluster.search("A", dataset="d")
    cluster.cancel(found.job_id)
    with pytest.raises(mpcmatch.CancelledError, match=f"job {found.job_id}"):
        found.to_arrow()


def test_a_job_that_sends_nothing_is_cancelled_too(new_daemons):
    daemons = new_daemons(flags=["--max-jobs", 1]).start(workers=1)
    cluster = mpcmatch.connect(daemons.coordinator.address)
    cluster.load("d", b"a line\n")
    daemons.workers[0].send_signal(signal.SIGSTOP)
    searches = [cluster.search("line", dataset="d") for _ in range(2)]
    for found in reversed(searches):
        found.close()
        wait_for(lambda: state(cluster, found.job_id) == "cancelled", "the job to end")


def test_a_file_that_shrinks_fails_the_search_and_not_the_process(anywhere, tmp_path):
    path = tmp_path / "rotated.log"
    path.write_bytes((b"x" * 4 + b"." * 59 + b"\n") * 2_000_000)
    batches = anywhere.search("x", path).to_batches()
    next(batches)
    os.truncate(path, 0)
    with pytest.raises(mpcmatch.Error, match="rotated.log: the file shrank"):
        for _ in batches:
            pass


def test_python_exits_cleanly_with_searches_under_way(daemons):
    program = f"""
import mpcmatch, threading
text = b"A" * 20_000_000
cluster = mpcmatch.connect("{daemons.coordinator.address}")
held = [each.search("A", text) for each in (mpcmatch, cluster)]
print([next(found).start for found in held])
threading.Thread(target=lambda: mpcmatch.count("A?" * 500, text), daemon=True).start()
mpcmatch.search("A", text)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert (done.returncode, done.stdout) == (0, b"[0, 0]\n"), done.stderr


def test_readers_of_one_search_share_its_matches():
    size = 300_000
    matches = mpcmatch.search("A", RUN[:size])
    assert sum(len(pair) for pair in zip(matches, matches)) == size

    matches, starts = mpcmatch.search("A", RUN[:size]), []

    def read():
        while match := next(matches, None):
            starts.append(match.start)

    readers = [threading.Thread(target=read) for _ in range(4)]
    for reader in readers:
        reader.start()
    for reader in readers:
        reader.join()
    assert sorted(starts) == list(range(size))


def test_a_change_of_folder_never_changes_the_files(tmp_path, monkeypatch):
    names = [str(number) for number in range(60)]
    for folder, content in [("here", RUN[:100_000]), ("there", b"A")]:
        (tmp_path / folder).mkdir()
        for name in names:
            (tmp_path / folder / name).write_bytes(content)
    monkeypatch.chdir(tmp_path / "here")
    matches = mpcmatch.search("A", names)
    monkeypatch.chdir(tmp_path / "there")
    try:
        assert sum(batch.num_rows for batch in matches.to_batches()) == 6_000_000
    except mpcmatch.Error as error:  # In a sandbox.
        assert "working folder changed" in str(error)


def test_a_search_cannot_be_read_in_a_forked_child():
    matches = mpcmatch.search("A", RUN)
    if (child := os.fork()) == 0:
        try:
            next(matches)
        except RuntimeError:
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0
    assert next(matches).start == 0
