"""Searches for one pattern, beside the same searches by the latest release."""

from __future__ import annotations

import subprocess
from pathlib import Path

import inputs
from cluster import ROOT
from measure import EMBEDDED, Table, agree, medians, program, search, versus

RELEASE = "bbdf39b"
# Two runs of one program differ by about this much on the benchmarks' host.
NOISE = 1.05


def released_mpcctl() -> Path:
    folder = inputs.FOLDER / f"release-{RELEASE}"
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "--quiet", RELEASE], cwd=folder, check=True)
    subprocess.run([folder / "scripts" / "run", "--version"], stdout=subprocess.DEVNULL, check=True)
    return folder / "build" / "bin" / "mpcctl"


def single_patterns(_: Path) -> Table:
    table = Table(["input", "search", "now", f"at {RELEASE}", "ratio (goal)"])
    released = released_mpcctl()
    texts: dict[str, list[object]] = {
        "source": ["--format=lines", inputs.source()],
        "dna": ["--format=raw", "-i", inputs.dna()],
        "a small file": [ROOT / "examples" / "data" / "contigs.fa"],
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
        ("a small file", "GGATC?"),
    ]:
        arguments = [*words, *texts[text]]
        now, before = medians(search(EMBEDDED, *arguments), program(released, "submit", *arguments))
        agree(words, now.output, before.output)
        table.add(text, f"`{' '.join(words)}`", now, before,
                  versus(now.seconds / before.seconds, NOISE, at_most=True))
    return table
