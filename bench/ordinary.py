"""Ordinary searches: the kernel, whole commands beside the peers, and fixed costs."""

from __future__ import annotations

import json
import statistics
from pathlib import Path
from typing import Any

import inputs
import plots
from cluster import BIN, Cluster, Mpcctl, wait_for
from measure import (
    EMBEDDED, Table, agree, baseline, duration, median_of, run_once, stats, submit, timed, versus,
)

# Ours, and the same for ripgrep.
SOURCE_PATTERNS = {
    "spin_lock_irqsave": "spin_lock_irqsave",
    "mutex_??lock(&dev": r"mutex_..lock\(&dev",
    "u[136][246]_to_": "u[136][246]_to_",
}
DNA_PATTERNS = ["GAATTC", "GCC?????GGC", "[AG]GATC[CT]"]
HEADER = ["work", "mpcmatch", "against", "theirs", "ratio (goal)"]


def kernel_results(names: str, repetitions: int = 3) -> dict[str, Any]:
    """The medians of the kernel benchmarks that match `names`."""
    report = run_once([
        BIN / "kernel_bench", f"--benchmark_filter={names}", "--benchmark_format=json",
        f"--benchmark_repetitions={repetitions}", "--benchmark_min_time=0.05",
        inputs.source(), inputs.dna(),
    ])
    rows = json.loads(report.output)["benchmarks"]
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


def job_seconds(mpcctl: Mpcctl, *arguments: object) -> float:
    return median_of(lambda: float(stats(mpcctl, "-c", *arguments)["job_seconds"]))


def load_seconds(cluster: Cluster, text: Path) -> float:
    command = [*cluster.mpcctl.command, "load", "probe", text, "--replicas", 1, "--format", "raw"]
    seconds = run_once(command, cluster.mpcctl.env).seconds
    cluster.mpcctl.ok("drop", "probe")
    wait_for(lambda: not any(worker.block_files() for worker in cluster.workers), "the drop")
    return seconds


def loaded(scratch: Path) -> Table:
    table = Table(HEADER)
    source, dna = inputs.source(), inputs.dna()
    with Cluster(scratch / "two") as two, Cluster(scratch / "one") as one:
        two.start(2, ["--threads", 1])
        one.start(1, ["--threads", 1])
        ours = median_of(lambda: load_seconds(two, source))
        bare = median_of(lambda: baseline("stream", source, scratch / "stream"))
        table.add("`load` of source, one replica", duration(ours), "a bare gRPC stream to disk",
                  duration(bare), versus(bare / ours, 0.5))

        two.mpcctl.ok("load", "source", source, "--format", "lines", "--replicas", 1)
        two.mpcctl.ok("load", "dna", dna, "--format", "raw", "--replicas", 1)
        for name, text, patterns in [("source", source, [*SOURCE_PATTERNS]),
                                     ("dna", dna, DNA_PATTERNS)]:
            read = baseline("read", text, 2)
            for pattern in patterns:
                ours = job_seconds(two.mpcctl, pattern, "--dataset", name, *["-i"] * (text == dna))
                table.add(f"job time, {name}, `{pattern}`", duration(ours),
                          "a plain read on two threads", duration(read), versus(read / ours, 0.8))

        for pattern, expression in SOURCE_PATTERNS.items():
            found = submit(two.mpcctl, pattern, "--dataset", "source")
            peer = timed(["rg", "-a", "-ob", expression, source])
            agree(pattern, found.lines, peer.lines)
            table.add(f"whole command, source, `{pattern}`", found, "`rg -ob`", peer,
                      versus(peer.seconds / found.seconds, 2.5))

        one.mpcctl.ok("load", "source", source, "--format", "lines")
        search = ["spin_lock_irqsave", "--dataset", "source"]
        gain = job_seconds(one.mpcctl, *search) / job_seconds(two.mpcctl, *search)
        read_gain = baseline("read", source, 1) / baseline("read", source, 2)
        table.add("gain from a second worker", f"{gain:.2f}", "a plain read's from a second thread",
                  f"{read_gain:.2f}", versus(gain / read_gain, 0.9))
    return table


def embedded(_: Path) -> Table:
    table = Table(HEADER)
    source = inputs.source()
    for pattern, expression in SOURCE_PATTERNS.items():
        peer = timed(["rg", "-a", "-ob", expression, source])
        for text_format in ["raw", "lines"]:
            found = submit(EMBEDDED, pattern, source, "--format", text_format)
            agree(pattern, found.lines, peer.lines)
            table.add(f"source as `{text_format}`, `{pattern}`", found, "`rg -ob`", peer,
                      versus(peer.seconds / found.seconds, 1.3))

    found = submit(EMBEDDED, "e ", source, "--format", "lines")
    peer = timed(["rg", "-a", "-ob", "e ", source])
    agree("printing", found.lines, peer.lines)
    table.add(f"printing {found.lines / 1e6:.1f} million matches", found, "`rg -ob`", peer,
              versus(peer.seconds / found.seconds, 2))

    for pattern, flags, seqkit_flags, goal in [
        ("GAATTC", ["--strand=plus"], ["-P"], 4),
        ("GCCNNNNNGGC", ["--iupac"], ["-P", "-d"], 8),
        ("RGATCY", ["--iupac", "--strand=both"], ["-d"], 50),
    ]:
        for text in [inputs.chr_x(), inputs.CHR_X_GZ]:
            found = submit(EMBEDDED, pattern, text, "--output=seqkit", *flags)
            peer = timed(["seqkit", "locate", "-i", "-p", pattern, *seqkit_flags, text])
            agree(pattern, found.lines, peer.lines)
            packed = text == inputs.CHR_X_GZ
            table.add(f"chrX{'.gz' * packed}, `{pattern}`{', both strands' * (goal == 50)}", found,
                      "`seqkit locate`", peer,
                      versus(peer.seconds / found.seconds, 2 if packed else goal))
    return table


def fixed_costs(scratch: Path) -> Table:
    table = Table(HEADER)
    small = inputs.pattern_file("small.txt", b"an abracadabra\n" * 1000)
    call = baseline("call")
    with Cluster(scratch) as cluster:
        mpcctl = cluster.start(3).mpcctl
        mpcctl.ok("load", "small", small)
        ours = baseline("search", cluster.coordinator.address, "small", "a?ax")
        table.add("a search of a small dataset, by a connected client", duration(ours),
                  "a bare gRPC call", duration(call), versus(ours / call, 15, at_most=True))

        # No line crosses a block of this size, so the rounds of `*` have nothing to carry.
        mpcctl.ok("load", "aligned", small, "--block-size", 15 * 16)
        times = []
        for _ in range(20):
            rounds = stats(mpcctl, "-c", "an*bra", "--dataset", "aligned")["round_details"]
            times += [this["seconds"] for this in rounds[1:] if this["messages"] == 0]
        ours = statistics.median(times)
        table.add("an empty round on three workers", duration(ours), "a bare gRPC call",
                  duration(call), versus(ours / call, 5, at_most=True))
    found, empty = submit(EMBEDDED, "a?ax", small), timed([BIN / "empty_grpc_program"])
    table.add("an embedded search of a small file", found, "an empty program linked to gRPC", empty,
              versus(found.seconds / empty.seconds, 1.5, at_most=True))
    return table
