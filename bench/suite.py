"""Runs the benchmarks, and writes each table into docs/performance.md as it is finished."""

from __future__ import annotations

import argparse
import re
import tempfile
from pathlib import Path

import appends
import cliffs
import dataframes
import datasets
import expressions
import folders
import inexact
import inputs
import lists
import ordinary
import release
import scale
import transforms
from cluster import ROOT

PAGE = ROOT / "docs" / "performance.md"
SECTIONS = {
    section.__name__: section
    for section in [
        ordinary.kernel, ordinary.loaded, ordinary.embedded, ordinary.fixed_costs,
        appends.appended, appends.load_routes,
        datasets.skip_index, datasets.packed_dna,
        folders.folders, folders.streams,
        expressions.expression_kernel, expressions.expression_commands, expressions.huge_dfas,
        expressions.many_pieces,
        inexact.inexact_guides, inexact.inexact_long, inexact.inexact_hostile,
        lists.list_kernel, lists.list_commands, lists.mixed_lists, lists.enzymes, lists.million,
        lists.hostile_lists, release.single_patterns,
        cliffs.hostile, cliffs.long_patterns, cliffs.growth, cliffs.repetitive,
        scale.cluster_memory, scale.reader_memory, scale.many_workers,
        transforms.many_machines,
        dataframes.dataframes,
    ]
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"default: all of {' '.join(SECTIONS)}")
    names = parser.parse_args().sections or list(SECTIONS)
    if unknown := set(names) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}")
    inputs.FOLDER.mkdir(parents=True, exist_ok=True)
    for name in names:
        print(name, flush=True)
        with tempfile.TemporaryDirectory(dir=inputs.FOLDER) as scratch:
            table = SECTIONS[name](Path(scratch)).markdown()
        page = ROOT / "docs" / "python.md" if name == "dataframes" else PAGE
        before, after = re.split(rf"<!-- {name} -->\n(?:\|.*\n)*", page.read_text())
        page.write_text(f"{before}<!-- {name} -->\n{table}{after}")


if __name__ == "__main__":
    main()
