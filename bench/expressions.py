"""Regular expressions beside Hyperscan and ripgrep, and the patterns that are hard for them."""

from __future__ import annotations

import random
import statistics
from pathlib import Path

import inputs
from cluster import BIN
from folders import ripgrep
from measure import (
    EMBEDDED, Run, Table, agree, mebibytes, medians, peak_memory, program, run_once, search, versus,
)
from release import RELEASE, released_mpcctl

ON_SOURCE = [
    r"[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}",
    r"[A-Za-z0-9._]+@[A-Za-z0-9.]+\.(com|org|net)",
    r"(kmalloc|kzalloc|vmalloc)\(.{0,40}GFP_ATOMIC",
    r"\b[A-Z]{3,}_[A-Z]+_MAX\b",
    r"^static +int +\w+_probe\(",
    r"[0-9a-f]{32,}",
]
# These hold no rare factor, so the automaton runs almost everywhere. They have no goal.
DENSE_ON_SOURCE = [r"[a-z]+ing\b", r"[A-Z][a-z]+ [A-Z][a-z]+", r"[a-z]+ +[a-z]+ +[a-z]+ +[a-z]{12}"]
# Ours, and the same with the repeats of groups written out, as Hyperscan runs them fastest.
ON_DNA = {
    "TTGACA.{15,19}TATAAT": "TTGACA.{15,19}TATAAT",
    "(CAG){10,}": "CAG" * 10 + "(CAG)*",
    "(G{3,}[ACGT]{1,7}){3}G{3,}": "G{3,}[ACGT]{1,7}" * 3 + "G{3,}",
}
# A match of this may run through any block, so that every block is summarised.
ENDLESS_ON_DNA = "GAATTCGAATTC.*GGATCCGGATCC"


def cell(expression: str) -> str:
    return "`" + expression.replace("|", r"\|") + "`"


def expression_kernel(_: Path) -> Table:
    table = Table(["input", "expression", "mpcmatch, GB/s", "Hyperscan, GB/s", "ratio (goal)"])

    def row(text: Path, expression: str, theirs: str, goal: float | None) -> float:
        kind = "lines" if text == inputs.source() else "dna"
        report = run_once([BIN / "expression_bench", kind, text, expression, theirs]).output
        ours, peer = (text.stat().st_size / float(line.split()[1]) / inputs.GB
                      for line in report.splitlines())
        table.add("source" if kind == "lines" else "chrX", cell(expression), f"{ours:.2g}",
                  f"{peer:.2g}", versus(ours / peer, goal) if goal else f"{ours / peer:.2g}")
        return ours / peer

    ratios = [row(inputs.source(), each, each, 0.5) for each in ON_SOURCE]
    table.add("source", "the geometric mean of those", "", "",
              versus(statistics.geometric_mean(ratios), 1))
    for expression, theirs in ON_DNA.items():
        row(inputs.chr_x_sequence(), expression, theirs, 3)
    for expression in DENSE_ON_SOURCE:
        row(inputs.source(), expression, expression, None)
    row(inputs.chr_x_sequence(), ENDLESS_ON_DNA, ENDLESS_ON_DNA, None)
    return table


def expression_commands(_: Path) -> Table:
    table = Table(["expression", "mpcmatch", "`rg -ao`", "ratio (goal)"])
    for expression in ON_SOURCE + DENSE_ON_SOURCE:
        # Without Unicode, \w and \b mean what they do here, and ripgrep is quicker.
        ours, theirs = medians(
            search(EMBEDDED, "-E", "--format=lines", expression, inputs.source()),
            program(ripgrep(), "-ano", "--no-unicode", expression, inputs.source()),
        )
        agree(expression,
              [row.split(b"\t")[0].rsplit(b":", 1)[1] for row in ours.output.splitlines()],
              [row.split(b":")[0] for row in theirs.output.split(b"\n")[:-1]])
        ratio = theirs.seconds / ours.seconds
        table.add(cell(expression), ours, theirs,
                  versus(ratio, 1.3) if expression in ON_SOURCE else f"{ratio:.2g}")
    return table


def random_letters(size: int) -> Path:
    """Random `a` and `b`, with a `c` in place of one in a hundred."""
    rng = random.Random(size)
    return inputs.made(f"abc-{size}", lambda: (
        bytes(rng.choices(b"abc", [99, 99, 2], k=inputs.MIB)) for _ in range(size // inputs.MIB)))


def starts_of_long_suffix(text: bytes) -> int:
    """The starts of [ab]*a[ab]{30}c: in each run before a c, those up to the 31st from its end."""
    runs = text.split(b"c")[:-1]
    return sum(len(run) - 30 for run in runs if run[-31:-30] == b"a" and len(run) > 30)


def starts_of_wide_gap(text: bytes) -> int:
    """The starts of a.{1000,2000}b, in a text that has a b in every thousand bytes."""
    assert max(map(len, text.split(b"b"))) < 1000
    return text.count(b"a", 0, text.rindex(b"b") - 1000)


def huge_dfas(_: Path) -> Table:
    table = Table(["expression", "10 MiB", "100 MiB", "ratio (goal)", "peak memory"])
    for expression, count in [("[ab]*a[ab]{30}c", starts_of_long_suffix),
                              ("a.{1000,2000}b", starts_of_wide_gap)]:
        words = ["-Ec", "--overlapping", "--format=raw", "--memory-limit=256MiB", expression]
        texts = [random_letters(size * inputs.MIB) for size in (10, 100)]
        runs = medians(*(search(EMBEDDED, *words, text) for text in texts))
        for run, text in zip(runs, texts):
            agree(expression, run.count, count(text.read_bytes()))
        _run, peak = peak_memory(EMBEDDED, "submit", *words, texts[1])
        table.add(cell(expression), *runs,
                  versus(runs[1].seconds / runs[0].seconds, 12, at_most=True), mebibytes(peak))
    return table


def many_pieces(_: Path) -> Table:
    table = Table(["pattern", "search", "now", f"at {RELEASE}", "ratio (goal)"])
    text = inputs.made("abab", lambda: inputs.repeated(b"ab", inputs.MIB))
    cases: list[tuple[str, int, list[str]]] = [
        ("a*b*", 250, []), ("a*b*", 4000, []), ("a*b*", 4000, ["-c", "--non-overlapping"]),
        ("a+b*a?*", 1000, []),
    ]
    for unit, pieces, flags in cases:
        words = ["--format=raw", *(flags or ["--text-limit=1"]), unit * (pieces // 2), text]
        now: Run = medians(search(EMBEDDED, *words))[0]
        before = run_once([released_mpcctl(), "submit", *words])
        agree(unit, now.output, before.output)
        ratio = before.seconds / now.seconds
        table.add(f"`{unit}…`, {pieces:,} pieces", f"`{' '.join(flags)}`" if flags else "listed",
                  now, before, versus(ratio, 20) if pieces == 4000 else f"{ratio:.3g}")
    return table
