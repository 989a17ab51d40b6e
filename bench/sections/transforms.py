"""The algorithms that convolve across machines, on one text in ever smaller blocks."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import inputs
from answers import agree, starts
from cluster import Cluster, Mpcctl
from clusters import load, started
from measure import EMBEDDED, Run, medians, search
from pattern_lists import with_every, with_pluses
from settings import scaled
from tables import Table, at_most, each, threads

MACHINES = 1460  # And a tenth as many.
SMALL_BLOCK = 4096
# The round that only a distributed convolution has.
CONVOLVING = ": to rows"


@dataclass(frozen=True)
class Case:
    """A search for something that is planted twice in a background."""

    algorithm: str
    name: str
    background: bytes
    planted: bytes
    pattern: bytes
    flags: tuple[object, ...] = ()

    def starts(self) -> list[int]:
        return [1234, len(self.background) - len(self.planted) - 567]

    def text(self) -> bytes:
        text = bytearray(self.background)
        for start in self.starts():
            # The dash keeps a match of a pattern with `+` from starting any earlier.
            text[start - 1:start + len(self.planted)] = b"-" + self.planted
        return bytes(text)


def cases() -> Iterator[Case]:
    text_size = scaled(MACHINES) * SMALL_BLOCK
    sequence = inputs.chr_x_sequence().read_bytes().replace(b"N", b"")
    dna, other = sequence[:text_size], sequence[scaled(30_000_000):]
    for size in [5000, scaled(100_000), scaled(1_000_000)]:
        yield Case("fft", f"{size:,} bases", dna, other[:size], with_every(7, b"?", other[:size]))
    size = scaled(100_000)
    yield Case("inexact-fft", f"{size:,} bases, {size // 10:,} mismatches", dna, other[:size],
               with_every(10, b"A", other[:size]), ("--mismatches", size // 10))
    for size in map(scaled, [200_000, 1_000_000, 2_500_000]):
        yield Case("runs", f"{size:,} bases", dna, other[:size], with_pluses(other[:size]))
    bits = random.Random(17).randbytes(text_size + size).translate(b"ab" * 128)
    yield Case("runs", f"{size:,} random `a` and `b`", bits[:text_size], bits[text_size:],
               with_pluses(bits[text_size:]))


def compare(case: Case, mpcctl: Mpcctl, searches: list[list[object]]) -> list[Run]:
    """On few machines and on many."""
    runs = medians(*(search(mpcctl, *arguments) for arguments in searches))
    agree(case.name, case.starts(), *map(starts, runs))
    return runs


def describe_times(few: Run, many: Run) -> list[str]:
    return [f"{few} / {many}", at_most(many.seconds / few.seconds, 3)]


def describe_rounds(*runs: Run) -> list[str]:
    """The rounds and messages of each search, and whether it convolved across machines."""
    jobs = [run.stats["round_details"] for run in runs]
    return [" / ".join(str(len(job)) for job in jobs),
            " / ".join(f"{sum(one['messages'] for one in job):,}" for job in jobs),
            " / ".join("yes" if any(one["name"].endswith(CONVOLVING) for one in job) else "no"
                       for job in jobs)]


def add_case(table: Table, case: Case, cluster: Cluster) -> None:
    text = inputs.written(cluster.folder / "text", case.text())
    query = ["--algorithm", case.algorithm, "--output=bed", *case.flags, "--pattern-file",
             inputs.written(cluster.folder / "pattern", case.pattern)]
    in_datasets: list[list[object]] = []
    in_files: list[list[object]] = []
    for block_size in [10 * SMALL_BLOCK, SMALL_BLOCK]:
        blocks = [text, "--format=raw", "--block-size", block_size]
        load(cluster, f"d{block_size}", *blocks, "--replace")
        in_datasets.append([*query, f"--dataset=d{block_size}"])
        in_files.append([*query, *blocks])
    loaded, embedded = compare(case, cluster.mpcctl, in_datasets), compare(case, EMBEDDED, in_files)
    table.add(each(*(run.algorithm for run in loaded + embedded)), case.name,
              threads(loaded[0], embedded[0]), *describe_times(*loaded), *describe_times(*embedded),
              *describe_rounds(*loaded))


def many_machines(scratch: Path) -> Table:
    table = Table("algorithm", "pattern", "threads", "two workers", "growth (goal)", "embedded",
                  "growth (goal)", "rounds", "messages", "convolved across machines")
    with started(scratch) as cluster:
        for case in cases():
            add_case(table, case, cluster)
    return table
