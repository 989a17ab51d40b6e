"""How memory and time grow with the text, and what each worker, block and round costs."""

from __future__ import annotations

import os
import re
import statistics
import subprocess
import threading
from pathlib import Path

import inputs
from cluster import Cluster, Daemon
from measure import EMBEDDED, Table, agree, duration, mebibytes, peak_memory, stats, submit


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


def cluster_memory(scratch: Path) -> Table:
    table = Table(["text", "load", "search", "worker, besides mapped blocks", "coordinator",
                   "`mpcctl`", "`mpcctl`, embedded"])
    counts = []
    for copies in [1, 10]:
        files = ["--format", "lines", *[inputs.source()] * copies]
        with Cluster(scratch / str(copies)) as cluster:
            mpcctl = cluster.start(2, ["--threads", 1]).mpcctl
            search = ["spin_lock_irqsave", "--dataset", "d"]
            with MemoryWatch(cluster.workers) as watch:
                load, loading = peak_memory(mpcctl, "load", "d", "--replicas", 1, *files)
                _, searching = peak_memory(mpcctl, "submit", *search)
            found = submit(mpcctl, *search)
            alone, embedded = peak_memory(EMBEDDED, "submit", search[0], *files)
            counts += [found.lines / copies, alone.lines / copies]
            coordinator = cluster.coordinator.memory("VmHWM")
            peaks = [watch.peak, coordinator, max(loading, searching), embedded]
            table.add(f"{copies} GiB", load, found, *map(mebibytes, peaks))
    agree("source", *counts)
    return table


def reader_memory(scratch: Path) -> Table:
    table = Table(["input, embedded", "a tenth of it", "all of it"])

    def row(name: str, sizes: list[int], feed: str, *arguments: object) -> None:
        cells = []
        for size in sizes:
            words = [str(word).format(size) for word in arguments]
            done, peak = peak_memory(EMBEDDED, "submit", "-c", *words, feed=feed.format(size))
            agree(name, done.count, size)
            cells.append(f"{mebibytes(peak)}, {done}")
        table.add(name, *cells)

    row("one line of 3 GB, from a pipe", [3 * 10**8, 3 * 10**9],
        "head -c {} /dev/zero", r"\x00", "--format", "lines")
    row("50 million reads of 20 bases, from a pipe", [5_000_000, 50_000_000],
        "yes '@read\nACGTGAATTCACGTACGTAC\n+\nIIIIIIIIIIIIIIIIIIII' | head -c $(({} * 50))",
        "GAATTC")
    for number in range(100_000):
        folder = scratch / "100000" / ("10000" if number < 10_000 else str(number // 10_000))
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{number}.log").write_bytes(b"an ordinary line\n" * 50 + b"ERROR\n")
    (scratch / "10000").symlink_to(scratch / "100000" / "10000")
    row("100,000 small files", [10_000, 100_000], "true", "ERROR", scratch / "{}")
    return table


def cpu_seconds(daemons: list[Daemon]) -> float:
    ticks = 0
    for daemon in daemons:
        assert daemon.process is not None
        fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()
        ticks += int(fields[11]) + int(fields[12])
    return ticks / os.sysconf("SC_CLK_TCK")


def socket_bytes(daemon: Daemon, direction: str) -> int:
    """What its open connections have "sent" or "received" so far, by the kernel's count."""
    assert daemon.process is not None
    sockets = subprocess.check_output(["ss", "--tcp", "-inpHO"], text=True).splitlines()
    return sum(int(count) for line in sockets if f"pid={daemon.process.pid}," in line
               for count in re.findall(rf"bytes_{direction}:(\d+)", line))


def many_workers(scratch: Path) -> Table:
    table = Table(["workers", "machines", "search", "rounds", "messages", "job time",
                   "coordinator CPU", "workers' CPU", "coordinator memory",
                   "bytes that it sends"])
    text = inputs.made("dna-40960000", lambda: [inputs.chr_x_sequence().read_bytes()[:40_960_000]])
    counts = set()
    with Cluster(scratch) as cluster:
        mpcctl = cluster.start(32, ["--threads", 1, "--memory-limit", "512MiB"]).mpcctl
        for machines in [32, 10_000]:
            mpcctl.ok("load", "d", text, "--replace", "--replicas", 1, "--format", "raw",
                      "--block-size", 40_960_000 // machines)
            for algorithm in ["cover", "fingerprint"]:
                sides = [[cluster.coordinator], cluster.workers]
                search = ["-c", "GAATTC", "--dataset", "d", "--algorithm", algorithm]
                stats(mpcctl, *search)
                sent = socket_bytes(cluster.coordinator, "sent")
                before = [cpu_seconds(side) for side in sides]
                runs = [stats(mpcctl, *search) for _ in range(10)]
                cpu = [(cpu_seconds(side) - was) / len(runs) for side, was in zip(sides, before)]
                sent = (socket_bytes(cluster.coordinator, "sent") - sent) // len(runs)
                counts |= {run["matches"] for run in runs}
                messages = sum(each["messages"] for each in runs[0]["round_details"])
                table.add(32, f"{machines:,}", f"`{algorithm}`", runs[0]["rounds"], f"{messages:,}",
                          duration(statistics.median(run["job_seconds"] for run in runs)),
                          *map(duration, cpu), mebibytes(cluster.coordinator.memory("RssAnon")),
                          f"{sent:,}")
    agree("GAATTC", *counts)
    return table
