"""Many patterns at once: the kernel, whole commands, and lists that are huge, mixed or hostile."""

from __future__ import annotations

import bisect
import json
import re
import subprocess
from functools import partial
from pathlib import Path
from typing import Any

import inputs
import pattern_lists
from cluster import BIN, Cluster, Mpcctl
from measure import (EMBEDDED, Run, Table, agree, duration, medians, program, run_once, search,
                     stats, versus)
from scale import MemoryWatch

MB = 10**6


def kernel_run(text: Path, patterns: Path, *flags: object) -> Any:
    """What bench/dictionary_bench.cc measures. It fails if Hyperscan finds other hits."""
    command = [BIN / "dictionary_bench", *flags, text, patterns]
    return json.loads(subprocess.check_output([str(word) for word in command]))


def list_kernel(_: Path) -> Table:
    table = Table(["input", "list", "mpcmatch, GB/s", "Hyperscan, GB/s", "ratio (goal)",
                   "compile time", "Hyperscan's", "ratio (goal)"])

    def add(text: str, name: str, run: Any, goal: float, compile_goal: float = 0) -> None:
        ours, theirs = run["gb_per_second"], run["hyperscan_gb_per_second"]
        compiles = run["compile_seconds"], run["hyperscan_compile_seconds"]
        quicker = compiles[1] / compiles[0]
        table.add(text, name, f"{ours:.3g}", f"{theirs:.3g}", versus(ours / theirs, goal),
                  *map(duration, compiles),
                  versus(quicker, compile_goal) if compile_goal else f"{quicker:.3g}")

    for count in [10, 100, 1000, 10_000, 100_000]:
        run = kernel_run(inputs.source(), pattern_lists.words(count))
        add("source", f"{count:,} words", run, 1, 10 if count == 100_000 else 0)
    for count in [100, 1000, 10_000, 100_000]:
        share = ["--hyperscan-bytes", 10 * MB] if count >= 10_000 else []
        text = inputs.chr_x_sequence()
        run = kernel_run(text, pattern_lists.guides(count, text), "-i", *share)
        add("chrX", f"{count:,} guides", run, 15)
    return table


def spans(run: Run) -> list[tuple[int, int]]:
    return [(int(start), int(end))
            for _, start, end, *_ in (row.split(b"\t") for row in run.output.splitlines())]


def check_against_grep(ours: Run, peer: Run) -> None:
    """The peers leave out a match that overlaps one that they have printed."""
    found = spans(ours)
    printed = [(int(offset), int(offset) + len(word))
               for offset, word in re.findall(rb"(\d+)[:+](\w+)\n", peer.output)]
    agree("matches of the peer that we lack", set(printed) - set(found), set())
    for start, end in found:
        before = bisect.bisect_left(printed, (end, 0)) - 1
        agree("a match that the peer lacks", before >= 0 and printed[before][1] > start, True)


def list_commands(_: Path) -> Table:
    table = Table(["list", "mpcmatch", "ugrep", "ripgrep", "the faster / ours (goal)"])
    source = inputs.source()
    for count in [100, 10_000]:
        words = pattern_lists.words(count)
        ours, *peers = medians(
            search(EMBEDDED, "-F", "-f", words, "--format", "raw", source),
            *(program(peer, "-a", "-ob", "-F", "-f", words, source) for peer in ["ugrep", "rg"]))
        for peer in peers:
            check_against_grep(ours, peer)
        fastest = min(peer.seconds for peer in peers)
        table.add(f"{count:,} words", ours, *peers, versus(fastest / ours.seconds, 3))
    return table


def counts_by_pattern(run: Run) -> list[int]:
    return [int(row.rpartition(b"\t")[2]) for row in run.output.splitlines()]


def mixed_lists(_: Path) -> Table:
    table = Table(["list", "matches", "time", "against the words alone"])
    source, words = inputs.source(), pattern_lists.words(10_000)
    some = words.read_bytes().split()[:1000]
    huge = inputs.chr_x_sequence().read_bytes()[20 * MB:22 * MB]
    texts = ["--format=lines", source, inputs.pattern_file("long-line", huge)]
    additions = {
        "and one byte, `~`": [b"~"],
        "and one of 2 MB": [huge],
        "and 1,000 with `+`": [word[:2] + b"+" + word[2:] for word in some],
        "and 1,000 with `*`": [b"e*" + word for word in some],
    }
    command = ["--count-by", "pattern", *texts, "-f", words]
    sides = [search(EMBEDDED, *command)]
    for number, patterns in enumerate(additions.values()):
        more = inputs.pattern_file(f"addition-{number}", b"\n".join(patterns))
        sides.append(search(EMBEDDED, *command, "-f", more))
    runs = medians(*sides)
    for name, run in zip(["10,000 words", *additions], runs):
        counts = counts_by_pattern(run)
        agree(name, counts[:10_000], counts_by_pattern(runs[0]))
        table.add(name, f"{sum(counts):,}", run, f"{run.seconds / runs[0].seconds:.2f}")
    return table


def enzymes(scratch: Path) -> Table:
    table = Table(["where", "enzymes", "matches", "one command", "a command for each site"])
    listed = pattern_lists.enzymes()
    sites = [row.split("\t")[1] for row in listed.read_text().splitlines()]

    def add(where: str, mpcctl: Mpcctl, *text: object) -> None:
        flags = ["--iupac", "--strand", "both", *text]
        together = medians(search(mpcctl, "-f", listed, "--count-by", "pattern", *flags))[0]
        alone = {site: search(mpcctl, "-c", site, *flags)() for site in sorted(set(sites))}
        counts = counts_by_pattern(together)
        agree(where, counts, [alone[site].count for site in sites])
        table.add(where, f"{len(sites):,}", f"{sum(counts):,}", together,
                  duration(sum(run.seconds for run in alone.values())))

    add("embedded", EMBEDDED, inputs.chr_x())
    with Cluster(scratch) as cluster:
        cluster.start(2, ["--threads", 1]).mpcctl.ok("load", "x", inputs.chr_x())
        add("a dataset on two workers", cluster.mpcctl, "--dataset", "x")
    return table


def million(scratch: Path) -> Table:
    table = Table(["where", "ready (goal)", "all of chrX", "a worker's memory, MB (goal)"])
    kmers = pattern_lists.kmers(1_000_000)
    one = inputs.pattern_file("one.fa", b">one\n" + kmers.read_bytes()[:32])

    def times(mpcctl: Mpcctl, *text: object) -> tuple[str, Run]:
        ready, whole = medians(search(mpcctl, "-c", "-f", kmers, one),
                               search(mpcctl, "--count-by", "pattern", "-f", kmers, *text))
        agree("31-mers of chrX", ready.count, 1, int(min(counts_by_pattern(whole)) > 0))
        return versus(ready.seconds, 3, at_most=True), whole

    table.add("embedded", *times(EMBEDDED, inputs.chr_x()), "")
    with Cluster(scratch) as cluster:
        cluster.start(2, ["--threads", 1]).mpcctl.ok("load", "x", inputs.chr_x())
        with MemoryWatch(cluster.workers) as watch:
            cells = times(cluster.mpcctl, "--dataset", "x")
        # A worker maps the patterns from a file, so they are not in its anonymous memory.
        mapped = stats(cluster.mpcctl, "-c", "-f", kmers, one)["query_bytes"]
        table.add("two workers", *cells, versus((watch.peak + mapped) / MB, 300, at_most=True))
    return table


def hostile_lists(_: Path) -> Table:
    table = Table(["the patterns share", "10,000 in 10 MB", "100,000 in 100 MB", "growth (goal)"])

    def checked(shared: str, count: int) -> Run:
        text, patterns = pattern_lists.hostile_list(count, shared)
        command = [*EMBEDDED.command, "submit", "-F", "-f", patterns, "--format=raw", text]
        run = medians(partial(run_once, [*command, "--output=bed"], EMBEDDED.env))[0]
        agree(shared, {start for start, _ in spans(run)},
              pattern_lists.hostile_matches(text, patterns))
        return run

    for shared, name in [("prefix", "a prefix"), ("suffix", "a suffix"), ("both", "both")]:
        small, large = checked(shared, 10_000), checked(shared, 100_000)
        table.add(name, small, large, versus(large.seconds / small.seconds, 15, at_most=True))
    return table
