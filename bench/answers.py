"""Reads the positions out of each program's rows, and checks that the answers are the same."""

from __future__ import annotations

import functools
import io
import itertools
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import settings
from measure import Run

# The start and the end of each match in turn, as offsets in the file.
Spans = Sequence[int]
# Given to a search that is timed with `--count`, this lists the matches for a check of their own.
FIRST_ROWS = "--limit=1000000"


def agree(what: object, *answers: object) -> None:
    """An empty answer fails too, since a search that finds nothing would pass with it.

    The small inputs of a quick run do not hold every pattern.
    """
    if any(answer != answers[0] for answer in answers):
        raise RuntimeError(f"{what}: the answers differ: {[str(a)[:200] for a in answers]}")
    if not answers[0] and not settings.quick:
        raise RuntimeError(f"{what}: nothing was found")


def fields(run: Run) -> Iterator[list[bytes]]:
    return (row[:-1].split(b"\t") for row in io.BytesIO(run.output))


def sorted_rows(run: Run) -> list[bytes]:
    return sorted(io.BytesIO(run.output))


def places(run: Run) -> list[bytes]:
    """The file and line of each row of `grep -Hn`. Its text differs by our escapes."""
    return sorted(re.findall(rb"^.*?[:-]\d+[:-]", run.output, re.M))


def as_spans(starts: Iterable[int], size: int) -> Spans:
    return array("q", (at for start in starts for at in (start, start + size)))


@functools.cache
def line_starts(text: Path) -> Sequence[int]:
    with text.open("rb") as file:
        return array("q", itertools.accumulate(map(len, file), initial=0))


def line_number(record: bytes) -> int:
    return int(record.rpartition(b":")[2])


def spans(run: Run, lines_of: Path | None = None) -> Spans:
    """Those of mpcctl's rows: in one record, or in the lines of a file."""
    starts = line_starts(lines_of) if lines_of else None
    found = array("q")
    for row in io.BytesIO(run.output):
        record, start, end, _ = row.split(b"\t", 3)
        base = starts[line_number(record) - 1] if starts else 0
        found.extend((base + int(start), base + int(end)))
    return found


def starts(run: Run) -> list[int]:
    return list(spans(run)[::2])


def grep_spans(run: Run) -> Spans:
    """Those of `grep -ob`. ugrep marks the later matches of a line with a `+`."""
    found = array("q")
    for row in re.finditer(rb"(\d+)[:+](.*)\n", run.output):
        start = int(row[1])
        found.extend((start, start + len(row[2])))
    return found


def hyperscan_spans(run: Run, size: int) -> Spans:
    """Those of `baselines hyperscan`, for a pattern whose matches have `size` bytes."""
    return as_spans((int(end) - size for end in run.output.split()), size)
