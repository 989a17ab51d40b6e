"""This checkout beside the latest release."""

from __future__ import annotations

import subprocess
from pathlib import Path

import inputs
from answers import FIRST_ROWS, agree
from cluster import ROOT
from measure import EMBEDDED, Run, Side, medians, program, run_once, search, submit
from peers import RELEASE, released_mpcctl
from settings import CORES, scaled
from tables import Comparison, Table, at_most

# Two runs of one program differ by about this much on a virtual machine.
NOISE = 1.05
AGAINST = f"at {RELEASE}"


def released(*arguments: object) -> Side:
    return program(released_mpcctl(), "submit", *arguments, threads=CORES)


def single_patterns(_: Path) -> Table:
    table = Comparison()
    texts: dict[str, list[object]] = {
        "source": ["--format=lines", inputs.source()],
        "dna": ["--format=raw", "-i", inputs.dna()],
    }
    for text, *words in [
        ("source", "spin_lock_irqsave"),
        ("source", "0x0+1f+"),
        ("source", "kmalloc*GFP_ATOMIC"),
        ("source", "F"),
        ("source", "--records", "return"),
        ("source", "--records", "-c", "e"),
        ("dna", "-c", "GAATTC"),
        ("dna", "--iupac", "--strand=both", "RGATCY"),
        ("dna", "--records", "A"),
    ]:
        arguments = [*words, *texts[text]]
        now, before = medians(search(EMBEDDED, *arguments), released(*arguments))
        agree(words, now.output, before.output)
        if "-c" in words:
            listing = [FIRST_ROWS if word == "-c" else word for word in arguments]
            agree(words, submit(EMBEDDED, *listing).output, released(*listing)().output)
        table.within(f"{text}, `{' '.join(words)}`", now, AGAINST, before, NOISE)
    return table


def many_pieces(scratch: Path) -> Table:
    table = Comparison()
    cases: list[tuple[str, int, int, list[str], float | None]] = [
        ("a*b*", 250, 1024, [], None),
        ("a*b*", 4000, 1024, [], 20),
        ("a*b*", 4000, 256, ["--non-overlapping"], 20),
        ("a+b*a?*", 1000, 256, [], None),
    ]
    for unit, pieces, kibibytes, flags, goal in cases:
        text = inputs.written(scratch / "abab", b"ab" * scaled(kibibytes * 512))
        words = ["--format=raw", "--text-limit=1", *flags, unit * (pieces // 2), text]
        now, before = medians(search(EMBEDDED, *words), released(*words))
        agree(unit, now.output, before.output)
        work = f"`{' '.join([*flags, unit])}…`, {pieces:,} pieces in {kibibytes:,} KiB"
        table.faster(work, now, AGAINST, before, goal)
    return table


def from_scratch(commit: str, folder: Path) -> Run:
    """The README's first command in a new copy of `commit`, with an empty compiler cache."""
    folder.mkdir()
    files = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
    subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
    return run_once(["env", "-C", folder, "-u", "BUILD_DIR", f"CCACHE_DIR={folder / 'ccache'}",
                     "scripts/run", "submit", "GGATC?", "examples/data/contigs.fa"], EMBEDDED.env)


def first_command(scratch: Path) -> Table:
    table = Table("work", "now", AGAINST, "ratio (goal)")
    now, before = (from_scratch(commit, scratch / commit) for commit in ["HEAD", RELEASE])
    agree("the first command", now.output, before.output)
    table.add(f"build and search, on {CORES} cores", now, before,
              at_most(now.seconds / before.seconds, 1.25))
    return table
