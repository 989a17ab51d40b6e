"""Many jobs at once: the queue, cancellation, deadlines, memory limits and shutdown."""

import signal

import pytest

from cluster import wait_for
from protos import api, failure, method
from samples import dna


@pytest.fixture
def small_queue(new_cluster):
    cluster = new_cluster(flags=["--max-jobs", 1, "--max-queue", 1]).start(workers=2)
    cluster.mpcctl.ok("load", "d", "--block-size", "1MiB", input=b"A" * 8_000_000)
    return cluster


def start_stalled_job(cluster, *flags):
    """A search with more matches than the pipes and buffers on their way can hold."""
    job = cluster.mpcctl.start("submit", "A", "--dataset", "d", *flags)
    job.stdout.readline()
    return job


def states(cluster):
    return [job["state"] for job in cluster.mpcctl.json("jobs")]


def test_a_client_that_stops_reading_holds_up_nobody(small_queue):
    stalled = start_stalled_job(small_queue)
    assert small_queue.mpcctl.ok("submit", "-c", "A", "--dataset", "d") == b"8000000\n"
    assert states(small_queue) == ["running", "done"]
    stalled.kill()


def test_a_full_queue_refuses(small_queue):
    search = ["submit", "-c", "A", "--dataset", "d"]
    for worker in small_queue.workers:
        worker.send_signal(signal.SIGSTOP)
    jobs = [small_queue.mpcctl.start(*search) for _ in range(2)]
    wait_for(lambda: sorted(states(small_queue)) == ["queued", "running"], "the queue to fill")
    done = small_queue.mpcctl(*search)
    assert done.returncode == 2 and b"queue is full" in done.stderr
    for worker in small_queue.workers:
        worker.send_signal(signal.SIGCONT)
    assert [job.communicate(timeout=60)[0] for job in jobs] == [b"8000000\n"] * 2


def test_stalled_clients_cannot_fill_the_queue(small_queue):
    stalled = [start_stalled_job(small_queue) for _ in range(2)]
    search = ["submit", "-c", "A", "--dataset", "d"]
    wait_for(lambda: small_queue.mpcctl(*search).stdout == b"8000000\n", "room for a job")
    wait_for(lambda: states(small_queue)[:2] == ["cancelled", "running"], "the stalest to go")
    for job in stalled:
        job.kill()


@pytest.mark.parametrize("how", ["cancel", "interrupt", "vanish", "close", "deadline"])
def test_cancellation(small_queue, how):
    job = start_stalled_job(small_queue, *["--timeout", 2] * (how == "deadline"))
    if how == "cancel":
        small_queue.mpcctl.ok("cancel", 1)
    elif how == "close":
        job.stdout.close()
    elif how != "deadline":
        job.send_signal(signal.SIGINT if how == "interrupt" else signal.SIGKILL)
    wait_for(lambda: states(small_queue) == ["cancelled"], "the job to end")
    if how in ("cancel", "deadline"):
        _, error = job.communicate(timeout=30)
        assert job.returncode == 2 and (how == "deadline" or b"cancelled" in error)
    job.wait(30)
    assert b"already ended" in small_queue.mpcctl("cancel", 1).stderr


def test_sigterm_ends_jobs_with_an_error_and_exits_cleanly(small_queue):
    job = start_stalled_job(small_queue)
    assert [daemon.stop() for daemon in small_queue.daemons()] == [0, 0, 0]
    job.communicate(timeout=30)
    assert job.returncode == 2


def test_a_memory_limit_is_kept_or_named(new_cluster):
    cluster = new_cluster().start(2, ["--memory-limit", "16MiB"])
    text = dna(2_000_000)
    search = ["submit", "-c", "GA?TTC", "--block-size", "16KiB"]
    expected = cluster.mpcctl.ok(*search, input=text)
    assert cluster.mpcctl.ok(*search, "--algorithm", "fft", input=text) == expected

    tiny = new_cluster("tiny").start(1, ["--memory-limit", "4KiB"])
    done = tiny.mpcctl(*search, "--algorithm", "fft", input=text)
    assert done.returncode == 2 and b"--memory-limit" in done.stderr


def test_a_deadline_of_the_api_cancels_the_job(small_queue):
    small_queue.workers[0].send_signal(signal.SIGSTOP)
    request = api.SearchRequest(pattern=b"A", dataset="d", count_only=True)
    code, _ = failure(small_queue.coordinator.address, method(api, "Search"), request, timeout=1)
    assert code == "DEADLINE_EXCEEDED"
    wait_for(lambda: states(small_queue) == ["cancelled"], "the job to end")
