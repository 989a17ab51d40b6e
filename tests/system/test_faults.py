"""A worker that dies or freezes changes nothing in the output, or ends the job with its name."""

import contextlib
import json
import signal
import subprocess
import time

import pytest

from cluster import wait_for
from relay import Relay
from samples import SEARCHES, count, dna

FAULTS = pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=lambda s: s.name)


def test_round_data_goes_from_worker_to_worker(new_cluster, tmp_path):
    cluster = new_cluster().start(workers=0)
    with contextlib.ExitStack() as stack:
        relays = [stack.enter_context(Relay(cluster)) for _ in range(3)]
        cluster.mpcctl.ok("load", "d", "--block-size", "4KiB", input=dna(60_000))
        stats = tmp_path / "stats.json"
        cluster.mpcctl.ok("submit", "-c", "--algorithm", "fft", "A?C", "--dataset", "d",
                          "--stats-json", stats)
    exchanged = json.loads(stats.read_text())["exchanged_bytes"]
    assert exchanged > 500_000
    assert sum(relay.bytes["Exchange"] for relay in relays) > exchanged / 4
    assert sum(relay.bytes["RunJob"] for relay in relays) < 10_000
    for relay in relays:
        assert relay.callers["Exchange"].isdisjoint(relay.callers["RunJob"])


def test_workers_ask_each_other_only_for_the_hosts_of_distant_machines(new_cluster, mpcctl):
    cluster = new_cluster().start(workers=3)
    text = dna(20_000)  # Five pages of machines, so that each worker keeps one.
    cut = ["--block-size", 4]
    # Under `fft` every worker sends far, whichever of them has the root of the collectives.
    near, far = [text[9000:9003]], [text[9000:9050], "--algorithm=fft"]
    with Relay(cluster) as relay:
        for pattern in (near, far):
            expected = mpcctl.ok("submit", pattern[0], input=text)
            assert cluster.mpcctl.ok("submit", *pattern, *cut, input=text) == expected
            assert mpcctl.ok("submit", *pattern, *cut, "--workers", 7, input=text) == expected
            if pattern is near:
                assert relay.bytes["GetPage"] == 0
        assert relay.bytes["GetPage"] > 0


@FAULTS
def test_fault_in_every_round_of_every_algorithm(new_cluster, tmp_path, fault):
    """One job for each round waits at that round, and then the fault strikes them all."""
    cluster = new_cluster(flags=["--max-jobs", 1000]).start(workers=2)
    mpcctl = cluster.mpcctl
    with Relay(cluster) as relay:
        mpcctl.ok("load", "d", "--format", "raw", "--block-size", 200, input=dna(1800))
        jobs = []
        for algorithm, words in SEARCHES.items():
            search = ["submit", *words, "--dataset", "d", "--algorithm", algorithm, "--stats-json"]
            undisturbed = mpcctl.ok(*search, tmp_path / "stats.json")
            rounds = json.loads((tmp_path / "stats.json").read_text())["rounds"]
            # There is a step before the first round, and then the request for the matches.
            for step in range(rounds + 2):
                stats = tmp_path / f"{algorithm}-{step}.json"
                relay.hold_at_step = step
                jobs.append((mpcctl.start(*search, stats), undisturbed, stats))
                assert relay.held.acquire(timeout=60), f"{algorithm} never reached step {step}"
        relay.worker.send_signal(fault)
        relay.release.set()
        for job, undisturbed, stats in jobs:
            assert job.communicate(timeout=120) == (undisturbed, b""), stats.name
            assert json.loads(stats.read_text())["attempts"] > 1, stats.name


@FAULTS
def test_fault_while_matches_stream(new_cluster, tmp_path, fault):
    cluster = new_cluster().start()
    cluster.mpcctl.ok("load", "d", "--block-size", "300KiB", input=(b"A" * 999 + b"\n") * 6000)
    search = ["submit", "AA", "--dataset", "d", "--non-overlapping"]
    undisturbed = cluster.mpcctl.ok(*search)
    job = cluster.mpcctl.start(*search, "--stats-json", tmp_path / "stats.json")
    head = job.stdout.read(1_000_000)
    cluster.workers[1].send_signal(fault)
    assert head + job.stdout.read() == undisturbed
    assert job.wait() == 0
    assert json.loads((tmp_path / "stats.json").read_text())["attempts"] > 1


def test_fault_while_counts_stream(new_cluster, tmp_path):
    cluster = new_cluster().start()
    cluster.mpcctl.ok("load", "d", "--block-size", "300KiB", input=b"AAC\nAAG\n" * 1_500_000)
    search = ["submit", "-e", "A", "-e", "C", "--count-by", "record", "--dataset", "d"]
    undisturbed = cluster.mpcctl.ok(*search)
    job = cluster.mpcctl.start(*search, "--stats-json", tmp_path / "stats.json")
    head = job.stdout.read(1_000_000)
    cluster.workers[1].kill()
    assert head + job.stdout.read() == undisturbed
    assert job.wait() == 0
    assert json.loads((tmp_path / "stats.json").read_text())["attempts"] > 1


@FAULTS
def test_last_replica_gone(new_cluster, fault):
    cluster = new_cluster().start(workers=2)
    cluster.mpcctl.ok("load", "d", "--replicas", 1, "--block-size", 100, input=dna(1000))
    cluster.workers[1].send_signal(fault)
    start = time.monotonic()
    done = cluster.mpcctl("submit", "-c", "A", "--dataset", "d")
    assert time.monotonic() - start < 15
    assert (done.returncode, done.stdout) == (2, b"")
    assert b'dataset "d"' in done.stderr and b"worker w2" in done.stderr


def test_a_frozen_coordinator_does_not_blame_its_workers(new_cluster):
    cluster = new_cluster().start(workers=1)
    cluster.coordinator.send_signal(signal.SIGSTOP)
    time.sleep(6)
    cluster.coordinator.send_signal(signal.SIGCONT)
    assert cluster.mpcctl.ok("submit", "-c", "a", input=b"aa") == b"2\n"
    assert "is down" not in cluster.coordinator.log()


def test_a_load_outlives_a_worker(new_cluster):
    cluster = new_cluster().start()
    text = dna(3_000_000)
    load = cluster.mpcctl.start("load", "d", "--block-size", "64KiB", stdin=subprocess.PIPE)
    load.stdin.write(text[:2_000_000])
    wait_for(cluster.workers[0].block_files, "the first blocks")
    cluster.workers[0].kill()
    load.communicate(text[2_000_000:], timeout=60)
    assert load.returncode == 0
    found = cluster.mpcctl.ok("submit", "-c", "GAATTC", "--dataset", "d")
    assert int(found) == count(b"GAATTC", text)
