"""Ordinary searches: the kernel, whole commands beside the peers, and fixed costs."""

from __future__ import annotations

import json
import statistics
from collections.abc import Callable
from pathlib import Path
from typing import Any

import inputs
import plots
from cluster import BIN, Cluster, Mpcctl, wait_for
from measure import (
    EMBEDDED, Run, Table, agree, baseline, medians, program, run_once, search, stats, versus,
)

# Ours, and the same for ripgrep.
SOURCE_PATTERNS = {
    "spin_lock_irqsave": "spin_lock_irqsave",
    "mutex_??lock(&dev": r"mutex_..lock\(&dev",
    "u[136][246]_to_": "u[136][246]_to_",
}
DNA_PATTERNS = ["GAATTC", "GCC?????GGC", "[AG]GATC[CT]"]
FREQUENT = "F"  # The byte whose count in source is nearest to ten million.
HEADER = ["work", "mpcmatch", "against", "theirs", "ratio (goal)"]


def kernel_results(names: str, repetitions: int = 5) -> dict[str, Any]:
    """The medians of the kernel benchmarks that match `names`."""
    report = run_once([
        BIN / "kernel_bench", f"--benchmark_filter={names}", "--benchmark_format=json",
        f"--benchmark_repetitions={repetitions}", "--benchmark_min_time=0.05",
        "--benchmark_enable_random_interleaving", inputs.source(), inputs.dna(),
    ])
    rows = json.loads(report.output)["benchmarks"]
    rows.sort(key=lambda row: row["family_index"])
    return {row["run_name"]: row for row in rows if row.get("aggregate_name") == "median"}


def kernel(_: Path) -> Table:
    table = Table(["input", "pattern", "mpcmatch, GB/s", "Hyperscan, GB/s", "ratio (goal)",
                   "share of a plain read"])
    results = kernel_results("^(source|dna)/")
    speed = {name: row["bytes_per_second"] / 1e9 for name, row in results.items()}
    bars = {}
    for name in (name for name in results if name.endswith("/mpcmatch")):
        text, kind, *_rest = name.split("/")
        ours, theirs = speed[name], speed[name.replace("mpcmatch", "hyperscan")]
        goal = 5 if text == "dna" else {"plus": 2, "star": 1.2}.get(kind, 0.95)
        pattern = results[name]["label"]
        table.add(text, f"`{pattern}`", f"{ours:.1f}", f"{theirs:.1f}", versus(ours / theirs, goal),
                  f"{ours / speed[f'{text}/read/all/plain']:.2f}")
        bars[f"{text}: {pattern}"] = (ours, theirs)
    plots.throughput(bars, speed["source/read/all/plain"])
    return table


def job(cluster: Cluster, pattern: str, *flags: str) -> Callable[[], Run]:
    return baseline("job", cluster.coordinator.address, "text", pattern, *flags)


def read_blocks(cluster: Cluster, threads: int) -> Callable[[], Run]:
    """A plain read of the very pages that the workers search."""
    files = [file for worker in cluster.workers for file in worker.block_files()]
    return baseline("read", threads, *files)


def load(cluster: Cluster, text: Path, text_format: str) -> Run:
    """Makes `text` the only dataset, named `text`. It has no index, so searches read all of it."""
    if any(worker.block_files() for worker in cluster.workers):
        cluster.mpcctl.ok("drop", "text")
        wait_for(lambda: not any(worker.block_files() for worker in cluster.workers), "the drop")
    flags = ["--replicas", 1, "--format", text_format, "--no-index"]
    return run_once([*cluster.mpcctl.command, "load", "text", text, *flags], cluster.mpcctl.env)


def add_speed(table: Table, work: str, ours: Run, against: str, theirs: Run, goal: float) -> None:
    table.add(work, ours, against, theirs, versus(theirs.seconds / ours.seconds, goal))


def add_cost(table: Table, work: str, ours: Run, against: str, theirs: Run, goal: float) -> None:
    table.add(work, ours, against, theirs, versus(ours.seconds / theirs.seconds, goal, True))


def add_job_time(table: Table, cluster: Cluster, name: str, pattern: str, *flags: str) -> int:
    """Returns the number of matches."""
    ours, read = medians(job(cluster, pattern, *flags), read_blocks(cluster, 2))
    add_speed(table, f"job time, {name}, `{pattern}`", ours, "a plain read on two threads", read,
              0.8)
    return int(cluster.mpcctl.ok("submit", "-c", pattern, "--dataset", "text", *flags))


def loaded(scratch: Path) -> Table:
    table = Table(HEADER)
    source, dna = inputs.source(), inputs.unpackable_dna()
    with Cluster(scratch / "two") as two, Cluster(scratch / "one") as one:
        two.start(2, ["--threads", 1])
        load(two, dna, "raw")
        for pattern in DNA_PATTERNS:
            count = add_job_time(table, two, "dna", pattern, "-i")
            file = inputs.pattern_file("pattern", pattern.encode())
            agree(pattern, count, run_once([BIN / "baselines", "hyperscan", "-i", file, dna]).count)

        ours, bare = medians(lambda: load(two, source, "lines"),
                             baseline("stream", source, scratch / "stream"))
        add_speed(table, "`load` of source, one replica", ours, "a bare gRPC stream to disk", bare,
                  0.5)
        for pattern, expression in SOURCE_PATTERNS.items():
            count = add_job_time(table, two, "source", pattern)
            ours, peer = medians(search(two.mpcctl, pattern, "--dataset", "text"),
                                 program("rg", "-a", "-ob", expression, source))
            agree(pattern, count, ours.lines, peer.lines)
            add_speed(table, f"whole command, source, `{pattern}`", ours, "`rg -ob`", peer, 2.5)

        load(one.start(1, ["--threads", 1]), source, "lines")
        runs = medians(job(one, "spin_lock_irqsave"), job(two, "spin_lock_irqsave"),
                       read_blocks(one, 1), read_blocks(two, 2))
        gain, read_gain = (runs[i].seconds / runs[i + 1].seconds for i in [0, 2])
        table.add("gain from a second worker", f"{gain:.2f}", "a plain read's from a second thread",
                  f"{read_gain:.2f}", versus(gain / read_gain, 0.9))
    return table


def embedded(_: Path) -> Table:
    table = Table(HEADER)
    source = inputs.source()
    formats = ["raw", "lines"]
    for pattern, expression in (SOURCE_PATTERNS | {FREQUENT: FREQUENT}).items():
        peer, *runs = medians(program("rg", "-a", "-ob", expression, source),
                              *(search(EMBEDDED, pattern, source, "--format", f) for f in formats))
        for text_format, ours in zip(formats, runs):
            agree(pattern, ours.lines, peer.lines)
            work, goal = f"source as `{text_format}`, `{pattern}`", 1.3
            if pattern == FREQUENT:
                work, goal = f"{work}: printing {ours.lines / 1e6:.1f} million matches", 2
            add_speed(table, work, ours, "`rg -ob`", peer, goal)

    for pattern, flags, seqkit_flags, goal in [
        ("GAATTC", ["--strand=plus"], ["-P"], 4),
        ("GCCNNNNNGGC", ["--iupac"], ["-P", "-d"], 8),
        ("RGATCY", ["--iupac", "--strand=both"], ["-d"], 50),
    ]:
        for text in [inputs.chr_x(), inputs.CHR_X_GZ]:
            ours, peer = medians(
                search(EMBEDDED, pattern, text, "--output=seqkit", *flags),
                program("seqkit", "locate", "-i", "-p", pattern, *seqkit_flags, text))
            agree(pattern, ours.lines, peer.lines)
            packed = text == inputs.CHR_X_GZ
            add_speed(table, f"chrX{'.gz' * packed}, `{pattern}`{', both strands' * (goal == 50)}",
                      ours, "`seqkit locate`", peer, 2 if packed else goal)
    return table


def empty_round(mpcctl: Mpcctl) -> Run:
    """REQUIRES: no line of the dataset `aligned` crosses a block, so `*` has nothing to carry."""
    rounds = stats(mpcctl, "-c", "an*bra", "--dataset", "aligned")["round_details"]
    return Run(statistics.median(each["seconds"] for each in rounds[1:] if each["messages"] == 0))


def fixed_costs(scratch: Path) -> Table:
    table = Table(HEADER)
    small = inputs.pattern_file("small.txt", b"an abracadabra\n" * 1000)
    with Cluster(scratch) as cluster:
        mpcctl = cluster.start(3).mpcctl
        mpcctl.ok("load", "small", small)
        mpcctl.ok("load", "aligned", small, "--block-size", 15 * 16)
        call, ours, one_round = medians(
            baseline("call"), baseline("search", cluster.coordinator.address, "small", "a?ax"),
            lambda: empty_round(mpcctl))
    add_cost(table, "a search of a small dataset, by a connected client", ours, "a bare gRPC call",
             call, 15)
    add_cost(table, "an empty round on three workers", one_round, "a bare gRPC call", call, 5)
    ours, empty = medians(search(EMBEDDED, "a?ax", small), program(BIN / "empty_grpc_program"))
    add_cost(table, "an embedded search of a small file", ours,
             "an empty program linked to gRPC's shared libraries", empty, 1.5)
    return table
