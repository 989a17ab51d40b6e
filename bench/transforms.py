"""The algorithms that convolve across machines, on one text in ever smaller blocks."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import inputs
from cluster import Cluster, Mpcctl
from measure import EMBEDDED, Table, agree, medians, search, stats, versus

MACHINES = [146, 1460]
TEXT_SIZE = MACHINES[-1] * 4096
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
        return [12_345, TEXT_SIZE - len(self.planted) - 6789]

    def text(self) -> bytes:
        text = bytearray(self.background)
        for start in self.starts():
            # The dash keeps a match of a pattern with `+` from starting any earlier.
            text[start - 1:start + len(self.planted)] = b"-" + self.planted
        return bytes(text)


def with_every(step: int, byte: bytes, text: bytes) -> bytes:
    changed = bytearray(text)
    changed[step - 1::step] = byte * (len(text) // step)
    return bytes(changed)


def with_pluses(text: bytes) -> bytes:
    """A `+` after every fifth byte but the last."""
    return b"+".join(text[at:at + 5] for at in range(0, len(text), 5))


def cases() -> Iterator[Case]:
    sequence = inputs.chr_x_sequence().read_bytes().replace(b"N", b"")
    dna, other = sequence[:TEXT_SIZE], sequence[30_000_000:]
    for size in [5000, 100_000, 1_000_000]:
        yield Case("fft", f"{size:,} bases", dna, other[:size], with_every(7, b"?", other[:size]))
    yield Case("inexact-fft", "100,000 bases, 10,000 mismatches", dna, other[:100_000],
               with_every(10, b"A", other[:100_000]), ("--mismatches", 10_000))
    for size in [200_000, 1_000_000, 2_500_000]:
        yield Case("runs", f"{size:,} bases", dna, other[:size], with_pluses(other[:size]))
    bits = random.Random(17).randbytes(TEXT_SIZE + 2_500_000).translate(b"ab" * 128)
    yield Case("runs", "2,500,000 random `a` and `b`", bits[:TEXT_SIZE], bits[TEXT_SIZE:],
               with_pluses(bits[TEXT_SIZE:]))


def compare(case: Case, mpcctl: Mpcctl, searches: list[list[object]]) -> list[str]:
    """The times on few machines and on many, and their ratio."""
    few, many = medians(*(search(mpcctl, *arguments) for arguments in searches))
    for run in [few, many]:
        agree(case.name, [int(row.split(b"\t")[1]) for row in run.output.splitlines()],
              case.starts())
    return [f"{few} / {many}", versus(many.seconds / few.seconds, 3, at_most=True)]


def describe_rounds(case: Case, mpcctl: Mpcctl, searches: list[list[object]]) -> list[str]:
    """The rounds and messages of each search, and which of them convolved across machines."""
    rounds = [stats(mpcctl, *arguments)["round_details"] for arguments in searches]
    convolved = [any(each["name"].endswith(CONVOLVING) for each in job) for job in rounds]
    agree(f"{case.name} must be convolved across {MACHINES[-1]} machines", convolved[-1], True)
    return [" / ".join(str(len(job)) for job in rounds),
            " / ".join(f"{sum(each['messages'] for each in job):,}" for job in rounds),
            "both" if all(convolved) else f"{MACHINES[-1]:,}"]


def measure_case(case: Case, scratch: Path, mpcctl: Mpcctl) -> list[str]:
    text, pattern = scratch / "text", scratch / "pattern"
    text.write_bytes(case.text())
    pattern.write_bytes(case.pattern)
    query = ["--algorithm", case.algorithm, "--pattern-file", pattern, "--output", "bed",
             *case.flags]
    loaded: list[list[object]] = []
    embedded: list[list[object]] = []
    for machines in MACHINES:
        blocks = [text, "--format", "raw", "--block-size", TEXT_SIZE // machines]
        mpcctl.ok("load", f"d{machines}", *blocks, "--replace", "--replicas", 1)
        loaded.append([*query, "--dataset", f"d{machines}"])
        embedded.append([*query, *blocks])
    return [*compare(case, mpcctl, loaded), *compare(case, EMBEDDED, embedded),
            *describe_rounds(case, mpcctl, loaded)]


def many_machines(scratch: Path) -> Table:
    table = Table(["algorithm", "pattern", "two workers", "growth (goal)", "embedded",
                   "growth (goal)", "rounds", "messages", "convolved on"])
    with Cluster(scratch / "cluster") as cluster:
        mpcctl = cluster.start(2, ["--threads", 1]).mpcctl
        for case in cases():
            table.add(f"`{case.algorithm}`", case.name, *measure_case(case, scratch, mpcctl))
    return table
