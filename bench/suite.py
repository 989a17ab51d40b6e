"""Runs the benchmarks, and writes each table into the manual as it is finished."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

import host
import inputs
import peers
import plots
import settings
from cluster import ROOT
from pages import Pages
from sections import (
    cluster_costs, commands, dataframes, datasets, expressions, hostile, inexact, kernels, lists,
    memory, release, streams, transforms,
)
from tables import Table

# A section is given an empty folder. It returns the table for the marker of its own name, or
# several by their markers.
Section = Callable[[Path], Table | dict[str, Table]]
ORDER: list[Section] = [
    commands.embedded, commands.folders, commands.cold_cache, commands.start_up, streams.streams,
    kernels.kernel, kernels.held_out, kernels.list_kernel, kernels.expression_kernel,
    lists.list_commands, lists.mixed_lists, lists.enzymes, lists.million,
    expressions.expression_commands, inexact.inexact_guides, inexact.inexact_long,
    dataframes.dataframes,
    hostile.hostile, hostile.long_patterns, hostile.growth, hostile.repetitive,
    lists.hostile_lists, expressions.huge_dfas, inexact.inexact_hostile,
    release.single_patterns, release.many_pieces,
    datasets.loaded, datasets.packed_dna, datasets.appended, datasets.fixed_costs,
    transforms.many_machines, cluster_costs.cluster_costs, memory.reader_memory,
    # These two push other inputs out of the page cache.
    datasets.skip_index, memory.cluster_memory,
    release.first_command,
]
SECTIONS = {section.__name__: section for section in ORDER}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"default: all of {' '.join(SECTIONS)}")
    parser.add_argument("--quick", action="store_true", help=(
        "check every answer on small inputs, and leave the manual as it is. The rows keep the "
        "names of the full sizes, and their figures mean nothing. It leaves out first_command, "
        "which cannot be made small"))
    parser.add_argument("--prepare", action="store_true",
                        help="only build the peers and make the large inputs")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}")
    return arguments


@contextlib.contextmanager
def step(name: str, failures: list[str]) -> Iterator[None]:
    """A failure is noted, and the run goes on."""
    print(name, flush=True)
    start, stolen = time.perf_counter(), host.stolen_seconds()
    try:
        yield
    except Exception:
        traceback.print_exc()
        failures.append(name)
    outcome = "FAILED after" if name in failures else "took"
    print(f"{name} {outcome} {time.perf_counter() - start:.1f} s, of which the hypervisor stole "
          f"{host.stolen_seconds() - stolen:.1f} s", flush=True)


def run_section(name: str, pages: Pages) -> list[str]:
    """Returns the rows that are in bold."""
    inputs.start_section()
    with tempfile.TemporaryDirectory(dir=inputs.folder()) as scratch:
        result = SECTIONS[name](Path(scratch))
        tables = result if isinstance(result, dict) else {name: result}
        for marker, table in tables.items():
            pages.write(marker, table.markdown())
        plots.move(Path(scratch), pages.docs)
    return [f"{marker}: {' | '.join(row)}" for marker, table in tables.items()
            for row in table.rows if any("**" in cell for cell in row)]


def run(names: list[str], pages: Pages) -> list[str]:
    """Returns the steps that failed."""
    failures: list[str] = []
    misses = []
    with step("host", failures):
        if len(names) < len(SECTIONS) and pages.read("processor") != host.sentence():
            print("The tables that are not measured now are from another host.", file=sys.stderr)
        pages.write("processor", host.sentence())
        pages.write("host", host.table().markdown())
    for name in names:
        with step(name, failures):
            misses += run_section(name, pages)
    with step("headline", failures):
        pages.write_headlines()
    if misses and not settings.quick:
        print('"Where we lose" in docs/performance.md must give a cause for each of these:',
              *misses, sep="\n  ")
    return failures


def main() -> None:
    arguments = parse_arguments()
    settings.quick = arguments.quick
    inputs.folder().mkdir(parents=True, exist_ok=True)
    if arguments.prepare:
        for make in [*peers.ALL, *inputs.LARGE]:
            print(make(), flush=True)
        return
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:settings.CORES])
    pages, names = Pages(ROOT), list(SECTIONS)
    if arguments.quick:
        pages = pages.copy_to(inputs.folder() / "pages")
        names.remove("first_command")
    if failures := run(arguments.sections or names, pages):
        sys.exit(f"bench/run: these failed, and keep their old tables: {' '.join(failures)}")


if __name__ == "__main__":
    main()
