"""Loads datasets into a cluster on loopback, times its jobs, and watches its daemons."""

from __future__ import annotations

import contextlib
import re
import subprocess
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from cluster import Cluster, Daemon, wait_for
from measure import Run, Side, baseline, run_once, submit, threads_of

# As for the plain read of bench/baselines.cc, with which a job is compared.
PASSES = 3


@contextlib.contextmanager
def started(folder: Path, workers: int = 2, *flags: object) -> Iterator[Cluster]:
    """Each worker has one thread."""
    with Cluster(folder) as cluster:
        yield cluster.start(workers, ["--threads", 1, *flags])


def load(cluster: Cluster, name: str, *words: object) -> Run:
    """With one replica."""
    mpcctl = cluster.mpcctl
    run = run_once([*mpcctl.command, "load", name, "--replicas=1", *words], mpcctl.env)
    return replace(run, threads=len(cluster.workers))


def load_alone(cluster: Cluster, name: str, *words: object) -> Run:
    """Drops all other datasets first, which is not in the time."""
    for dataset in cluster.mpcctl.json("datasets"):
        cluster.mpcctl.ok("drop", dataset["name"])
    wait_for(lambda: not block_files(cluster), "the drop", 120)
    return load(cluster, name, *words)


def verify_blocks(cluster: Cluster, *names: str) -> None:
    """The first search of a block also verifies its checksums, so it is not one to time."""
    for name in names:
        cluster.mpcctl.ok("submit", "-c", "a", "--dataset", name)


def block_files(cluster: Cluster) -> list[Path]:
    return [file for worker in cluster.workers for file in worker.block_files()]


def job(cluster: Cluster, name: str, *words: object) -> Side:
    """The time of a count at the coordinator, on the last of some passes in a row."""

    def side() -> Run:
        count = ["-c", "--dataset", name, *words]
        for _ in range(PASSES - 1):
            cluster.mpcctl("submit", *count)
        run = submit(cluster.mpcctl, *count)
        return replace(run, seconds=run.stats["job_seconds"])

    return side


def read_blocks(cluster: Cluster) -> Side:
    """A plain read of the very pages that the workers now hold, on as many threads as theirs."""
    threads = threads_of(cluster.mpcctl)
    return baseline("read", threads, *block_files(cluster), threads=threads)


def pid_of(daemon: Daemon) -> int:
    assert daemon.process is not None
    return daemon.process.pid


def cpu_seconds(daemons: list[Daemon]) -> float:
    # Linux numbers the clocks of clock_getcpuclockid(3) thus, and Python lacks that function.
    return sum(time.clock_gettime(~pid_of(daemon) << 3 | 2) for daemon in daemons)


def socket_bytes(daemon: Daemon, direction: str) -> int:
    """What its open connections have "sent" or "received" so far, by the kernel's count."""
    sockets = subprocess.check_output(["ss", "--tcp", "-inpHO"], text=True).splitlines()
    return sum(int(count) for line in sockets if f"pid={pid_of(daemon)}," in line
               for count in re.findall(rf"bytes_{direction}:(\d+)", line))


class MemoryWatch:
    """The most anonymous memory that one of `daemons` holds during a `with` block."""

    def __init__(self, daemons: list[Daemon]) -> None:
        self.peak = 0
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._watch, args=[daemons])

    def _watch(self, daemons: list[Daemon]) -> None:
        while not self._stop.wait(0.02):
            self.peak = max(self.peak, *(daemon.memory("RssAnon") for daemon in daemons))

    def __enter__(self) -> MemoryWatch:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._stop.set()
        self._thread.join()
