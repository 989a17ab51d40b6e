"""Ordinary searches as whole commands, beside ripgrep and seqkit."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable
from pathlib import Path

import inputs
import page_cache
from answers import FIRST_ROWS, agree, grep_spans, places, sorted_rows, spans
from cluster import ROOT, Mpcctl
from measure import (
    EMBEDDED, Run, Side, medians, piped_from, program, search, search_on_one_core, submit,
)
from peers import RELEASE, released_mpcctl, ripgrep
from settings import CORES, scaled
from tables import Comparison, Table, code

# Ours, and the same for ripgrep.
SOURCE_PATTERNS = {
    "spin_lock_irqsave": "spin_lock_irqsave",
    "mutex_??lock(&dev": r"mutex_..lock\(&dev",
    "u[136][246]_to_": "u[136][246]_to_",
}
LITERAL = "spin_lock_irqsave"
FREQUENT = "F"  # The byte whose count in source is nearest to ten million.
COLD_RUNS = 5  # A disk's speed varies too much for fewer, however long they take.
# The C library then hides AVX-512 from its own functions and from mpcctl. ripgrep has only AVX2.
AVX2_ONLY = Mpcctl(
    EMBEDDED.env | {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX512F,-AVX512VL,-AVX512BW"})


def rg(*arguments: object, files: int = 1) -> Side:
    """ripgrep searches each file on one thread."""
    return program(ripgrep(), *arguments, threads=min(files, CORES))


def seqkit(command: str, *arguments: object) -> Side:
    return program("seqkit", command, f"-j{CORES}", *arguments, threads=CORES)


def add_source(table: Comparison, pattern: str, expression: str) -> None:
    source = inputs.source()
    words = {name: [pattern, source, f"--format={name}"] for name in ["raw", "lines"]}
    # For each way to search: its name, its side, whether it gives lines, and its goal.
    ways: list[tuple[str, Side, bool, float | None]] = [
        (f"source as `{name}`", search(EMBEDDED, *words[name]), name == "lines",
         2 if pattern == FREQUENT else 1.3) for name in words]
    if pattern != FREQUENT:
        ways += [("source with AVX2 only", search(AVX2_ONLY, *words["lines"]), True, 1.3),
                 ("source on one core", search_on_one_core(*words["lines"]), True, None)]
    peer, *runs = medians(rg("-aob", expression, source), *(side for _, side, _, _ in ways))
    expected = grep_spans(peer)
    for (name, _, by_lines, goal), ours in zip(ways, runs):
        agree(pattern, spans(ours, source if by_lines else None), expected)
        table.faster(f"{name}, `{pattern}`: {ours.lines:,} rows", ours, "`rg -ob`", peer, goal)


def embedded(_: Path) -> Table:
    table = Comparison()
    for pattern, expression in (SOURCE_PATTERNS | {FREQUENT: FREQUENT}).items():
        add_source(table, pattern, expression)
    plain, packed = inputs.chr_x(), inputs.chr_x_gzip()
    # Unpacking takes the largest share of seqkit's quickest search, so that is our worst case.
    cases: list[tuple[str, Path, str, list[str], list[str], float]] = [
        ("chrX, `{}`", plain, "GAATTC", [], ["-P"], 4),
        ("chrX.gz, `{}`", packed, "GAATTC", [], ["-P"], 2),
        ("chrX, `{}`", plain, "GCCNNNNNGGC", ["--iupac"], ["-P", "-d"], 8),
        ("chrX, `{}`, both strands", plain, "RGATCY", ["--iupac", "--strand=both"], ["-d"], 50),
    ]
    for work, text, pattern, flags, seqkit_flags, goal in cases:
        ours, peer = medians(search(EMBEDDED, pattern, text, "-i", "--output=seqkit", *flags),
                             seqkit("locate", "-i", "-p", pattern, *seqkit_flags, text))
        agree(pattern, sorted_rows(ours), sorted_rows(peer))
        table.faster(work.format(pattern), ours, "`seqkit locate`", peer, goal)
    return table


def line_numbers(run: Run) -> list[bytes]:
    return [place.split(b":")[-2] for place in places(run)]


def read_names(run: Run) -> list[bytes]:
    return re.findall(rb"^@.*", run.output, re.M)


def folders(_: Path) -> Table:
    table = Comparison()

    def row(work: str, ours: Side, against: str, theirs: Side, goal: float,
            answer: Callable[[Run], object]) -> Run:
        our_run, their_run = medians(ours, theirs)
        agree(work, answer(our_run), answer(their_run))
        table.faster(work, our_run, code(against), their_run, goal)
        return our_run

    source, tree = inputs.source(), inputs.tree()
    cat = piped_from(f"cat {shlex.quote(str(source))}")
    for pattern, expression in list(SOURCE_PATTERNS.items())[:2]:
        lines = ["-n", "--format=lines", pattern]
        row(f"tree, `{pattern}`", search(EMBEDDED, "-n", pattern, tree),
            "rg -uuu -n", rg("-uuu", "-n", expression, tree, files=CORES), 1.2, places)
        row(f"source from a pipe, `{pattern}`", search(EMBEDDED, *lines, under=cat),
            "rg -n", program(*cat, ripgrep(), "-anH", expression), 1.1, line_numbers)
        for mpcctl, note in [(EMBEDDED, ""), (AVX2_ONLY, " with AVX2 only")]:
            row(f"source{note}, `{pattern}`", search(mpcctl, *lines, source),
                "rg -n", rg("-anH", expression, source), 1.5, places)
    row("tree, `-l static`", search(EMBEDDED, "-l", "static", tree),
        "rg -uuu -l", rg("-uuu", "-l", "static", tree, files=CORES), 1, sorted_rows)
    row("tree, `-C 2 static`", search(EMBEDDED, "-C2", "static", tree),
        "rg -uuu -n -C 2", rg("-uuu", "-nC2", "static", tree, files=CORES), 1, places)
    without = ["-v", "--format=lines", "static", source]
    row("source, `-vc static`", search(EMBEDDED, "-c", *without),
        "rg -vc", rg("-avc", "static", source), 1, lambda run: run.count)
    agree("-v", places(submit(EMBEDDED, FIRST_ROWS, *without)),
          places(rg("-avnH", FIRST_ROWS.replace("limit", "max-count"), "static", source)()))

    reads, packed = inputs.reads(), inputs.reads_bgzip()
    count, whole = ["-snc", "GAATTC"], ["-s", "--output=fastx", "GAATTC"]
    row("reads, printed whole", search(EMBEDDED, *whole, reads),
        "rg -B1 -A2", rg("-B1", "-A2", "GAATTC", reads), 1.2, read_names)
    printed = row("reads, printed whole", search(EMBEDDED, *whole, reads), "seqkit grep",
                  seqkit("grep", "-sP", "-p", "GAATTC", reads), 4, lambda run: run.output)
    agree("reads in bgzip", submit(EMBEDDED, *whole, packed).output, printed.output)
    unpack = piped_from(f"bgzip -@{CORES} -dc {shlex.quote(str(packed))}")
    for work, text, against, theirs, goal in [
        ("reads", reads, "rg -c", rg("-c", "GAATTC", reads), 1.2),
        ("reads", reads, "seqkit grep -C", seqkit("grep", "-sPC", "-p", "GAATTC", reads), 4),
        ("reads in bgzip", packed, "bgzip -dc | rg -c",
         program(*unpack, ripgrep(), "-c", "GAATTC", threads=CORES), 1.3),
    ]:
        counted = row(f"{work}, counted", search(EMBEDDED, *count, text), against, theirs, goal,
                      lambda run: run.count)
        agree(work, counted.count, len(read_names(printed)))
    row("contigs, `GAATTC`", search(EMBEDDED, "-s", "--output=seqkit", "GAATTC", inputs.contigs()),
        "seqkit locate -P", seqkit("locate", "-P", "-p", "GAATTC", inputs.contigs()), 5,
        sorted_rows)
    return table


def cold_cache(_: Path) -> Table:
    table = Comparison()
    source = inputs.source()

    def from_disk(side: Side) -> Side:
        def run() -> Run:
            page_cache.make_cold(source)
            return side()

        return run

    ours, peer, unmapped, read = medians(*map(from_disk, [
        search(EMBEDDED, LITERAL, "--format=lines", source),
        rg("-aob", LITERAL, source),
        rg("-aob", "--no-mmap", LITERAL, source),
        program("dd", f"if={source}", "of=/dev/null", "bs=1M"),
    ]), runs=scaled(COLD_RUNS))
    agree(LITERAL, spans(ours, source), grep_spans(peer), grep_spans(unmapped))
    # The headline takes the first row, which should be against ripgrep at its best.
    ways = [("`rg -ob`", peer), ("`rg -ob --no-mmap`", unmapped)]
    for against, theirs in [*sorted(ways, key=lambda way: way[1].seconds), ("`dd`", read)]:
        table.faster(f"source, `{LITERAL}`", ours, against, theirs)
    return table


def start_up(_: Path) -> Table:
    table = Comparison()
    small = ROOT / "examples" / "data" / "contigs.fa"
    words = ["--records", "--format=lines", "GGATC?", small]
    ours, peer, released = medians(search(EMBEDDED, *words), rg("-nH", "GGATC.", small),
                                   program(released_mpcctl(), "submit", *words, threads=CORES))
    agree(small, ours.output, peer.output, released.output)
    table.faster("a small file", ours, "`rg -n`", peer)
    table.within("a small file", ours, f"mpcctl at {RELEASE}", released, 1)
    return table
