"""Times commands, and shapes what was measured as tables."""

from __future__ import annotations

import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cluster import BIN, Mpcctl, clean_environment

EMBEDDED = Mpcctl(clean_environment())
PEER_SECONDS = 60

Words = Sequence[object]


@dataclass
class Table:
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def add(self, *cells: object) -> None:
        self.rows.append([str(cell) for cell in cells])
        print("  ", *cells, sep=" | ", flush=True)

    def markdown(self) -> str:
        rows = [self.header, ["---"] * len(self.header), *self.rows]
        return "".join(f"| {' | '.join(row)} |\n" for row in rows)


@dataclass(frozen=True)
class Run:
    seconds: float
    output: bytes = b""
    failure: str = ""  # "refuses" or "over 60 s", for a peer that gave no answer.

    def __str__(self) -> str:
        return self.failure or duration(self.seconds)

    @property
    def count(self) -> int:
        return int(self.output or 0)

    @property
    def lines(self) -> int:
        return self.output.count(b"\n")


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def mebibytes(size: float) -> str:
    return f"{size / 2**20:,.0f} MiB"


def versus(ratio: float, goal: float, at_most: bool = False) -> str:
    """A ratio with its goal, in bold if it falls short."""
    text = f"{ratio:.3g} ({'≤' if at_most else '≥'} {goal:g})"
    return text if (ratio <= goal if at_most else ratio >= goal) else f"**{text}**"


def agree(what: object, *answers: object) -> None:
    if any(answer != answers[0] for answer in answers):
        raise RuntimeError(f"{what}: the answers differ: {[str(a)[:200] for a in answers]}")


def run_once(command: Words, env: dict[str, str] | None = None, peer: bool = False) -> Run:
    """The output goes to a file, and is returned. A `peer` may fail, or run out of time."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        with subprocess.Popen(
            [str(word) for word in command], env=env, stdin=subprocess.DEVNULL,
            stdout=output, stderr=subprocess.PIPE,
        ) as process:
            try:
                _, error = process.communicate(timeout=PEER_SECONDS if peer else None)
            except subprocess.TimeoutExpired:
                process.kill()
                return Run(PEER_SECONDS, b"", f"over {PEER_SECONDS} s")
        seconds = time.perf_counter() - start
        if process.returncode not in (0, 1):
            if peer:
                return Run(seconds, b"", "refuses")
            raise RuntimeError(f"{command}: {error!r}")
        if b"mpcctl: " in error:
            raise RuntimeError(f"{command} is correct, and must not warn: {error!r}")
        output.seek(0)
        return Run(seconds, output.read())


def repeats(seconds: float) -> int:
    steps = [(0.05, 41), (0.3, 21), (1, 9), (8, 5)]
    return next((count for longest, count in steps if seconds < longest), 1)


def medians(*sides: Callable[[], Run]) -> list[Run]:
    """Runs the sides in turn, so that a drift in the host's speed strikes them alike.

    A side's first run warms the caches, and counts only if it fails or is too long to repeat.
    """
    firsts = [side() for side in sides]
    live = [i for i, run in enumerate(firsts) if not run.failure and repeats(run.seconds) > 1]
    times: dict[int, list[float]] = {i: [] for i in live}
    for _ in range(min((repeats(firsts[i].seconds) for i in live), default=0)):
        for i in live:
            times[i].append(sides[i]().seconds)
    return [replace(run, seconds=statistics.median(times[i])) if i in times else run
            for i, run in enumerate(firsts)]


def program(*command: object, peer: bool = False) -> Callable[[], Run]:
    return lambda: run_once(command, peer=peer)


def search(mpcctl: Mpcctl, *arguments: object) -> Callable[[], Run]:
    return lambda: run_once([*mpcctl.command, "submit", *arguments], mpcctl.env)


def submit(mpcctl: Mpcctl, *arguments: object) -> Run:
    return medians(search(mpcctl, *arguments))[0]


def stats(mpcctl: Mpcctl, *arguments: object) -> Any:
    """What --stats-json says of one search."""
    with tempfile.NamedTemporaryFile() as file:
        run_once([*mpcctl.command, "submit", *arguments, "--stats-json", file.name], mpcctl.env)
        return json.load(file)


def baseline(*arguments: object) -> Callable[[], Run]:
    """What bench/baselines.cc times."""
    return lambda: Run(float(run_once([BIN / "baselines", *arguments]).output))


def peak_memory(mpcctl: Mpcctl, *arguments: object, feed: str = "true") -> tuple[Run, int]:
    """Runs mpcctl with the output of the shell command `feed` as its input."""
    with tempfile.NamedTemporaryFile() as file:
        measured = ["/usr/bin/time", "-q", "-f", "%M", "-o", file.name, *mpcctl.command, *arguments]
        done = run_once(["sh", "-c", f'{feed} | "$@"', "sh", *measured], mpcctl.env)
        return done, int(Path(file.name).read_text()) * 1024
