"""Times commands. A *side* is one of the things that a row compares: a function that runs once."""

from __future__ import annotations

import json
import os
import select
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import settings
from cluster import BIN, Mpcctl, clean_environment

EMBEDDED = Mpcctl(clean_environment())
# How long a peer may take on an input that is hostile to it.
PATIENCE_SECONDS = 15


@dataclass(frozen=True)
class Run:
    seconds: float
    output: bytes = b""
    threads: int = 1  # Those that it was allowed to search with.
    stats: Any = None  # What --stats-json said, if it is a search by mpcctl.
    failure: str = ""  # Why a peer gave no answer.

    def __str__(self) -> str:
        return self.failure or duration(self.seconds)

    @property
    def algorithm(self) -> str:
        return f"`{self.stats['algorithm']}`" if self.stats else ""

    @property
    def count(self) -> int:
        return int(self.output or 0)

    @property
    def lines(self) -> int:
        return self.output.count(b"\n")


Side = Callable[[], Run]
REFUSAL = "refuses"


def duration(seconds: float) -> str:
    for factor, unit in [(1e6, "µs"), (1e3, "ms"), (1, "s")]:
        if seconds * factor < 999.5:
            return f"{seconds * factor:.3g} {unit}"
    return f"{seconds / 60:.3g} min" if seconds < 7200 else f"{seconds / 3600:,.0f} h"


def run_once(command: Sequence[object], env: dict[str, str] | None = None,
             may_fail: bool = False) -> Run:
    """The output goes to a file. With `may_fail`, an error or running out of time is a result."""
    patience = settings.scaled(PATIENCE_SECONDS) if may_fail else None
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        words = [str(word) for word in command]
        start = time.perf_counter()
        with subprocess.Popen(words, env=env, stdin=subprocess.DEVNULL, stdout=output,
                              stderr=errors) as process:
            # Popen.wait polls if it has a time limit, which would be added to the peer's time.
            with os.fdopen(os.pidfd_open(process.pid)) as end:
                ended = select.select([end], [], [], patience)[0]
            seconds = time.perf_counter() - start
            if not ended:
                process.kill()
                return Run(seconds, failure=f"over {patience} s")
        errors.seek(0)
        error = errors.read()
        if process.returncode not in (0, 1) and may_fail:
            return Run(seconds, failure=REFUSAL)
        # Every command here is correct, so a warning of mpcctl is a fault too.
        if process.returncode not in (0, 1) or b"mpcctl: " in error:
            raise RuntimeError(f"{str(words)[:500]}: status {process.returncode}: {error!r}")
        output.seek(0)
        return Run(seconds, output.read())


def repeats(seconds: float) -> int:
    """As many runs as fill a second, from 3 to 41; but one of over two seconds stands alone."""
    if settings.quick or seconds > 2:
        return 1
    return min(max(3, int(1 / seconds) | 1), 41)


def medians(*sides: Side, runs: int | None = None) -> list[Run]:
    """The first run of each side, with the median of its times in `runs` or `repeats` runs.

    The sides run in turn, so that a drift in the host's speed strikes them alike. One that is
    repeated less often than another has its runs spread evenly among the other's.
    """
    firsts, turns = [], []
    for number, side in enumerate(sides):
        start = time.perf_counter()
        firsts.append(side())
        count = 1 if firsts[-1].failure else runs or repeats(time.perf_counter() - start)
        turns += [(turn / count, number) for turn in range(1, count)]
    times = [[run.seconds] for run in firsts]
    for _, number in sorted(turns):
        times[number].append(sides[number]().seconds)
    return [replace(run, seconds=statistics.median(each)) for run, each in zip(firsts, times)]


def median(side: Side) -> Run:
    return medians(side)[0]


def piped_from(feed: str) -> list[str]:
    """Put before a command, this gives it the output of the shell command `feed`."""
    return ["sh", "-c", f'{feed} | "$@"', "sh"]


def program(*command: object, threads: int = 1, may_fail: bool = False) -> Side:
    return lambda: replace(run_once(command, may_fail=may_fail), threads=threads)


def threads_of(mpcctl: Mpcctl) -> int:
    if "MPC_COORDINATOR" not in mpcctl.env:
        return len(os.sched_getaffinity(0))
    return sum(worker["threads"] for worker in mpcctl.json("status")["workers"])


def submit(mpcctl: Mpcctl, *arguments: object, under: Sequence[object] = ()) -> Run:
    """One search, with its statistics. `under` is a command to run it under."""
    with tempfile.NamedTemporaryFile() as file:
        run = run_once([*under, *mpcctl.command, "submit", "--stats-json", file.name, *arguments],
                       mpcctl.env)
        return replace(run, stats=json.load(file), threads=threads_of(mpcctl))


def search(mpcctl: Mpcctl, *arguments: object, under: Sequence[object] = ()) -> Side:
    """Only the first run writes statistics, which a user's command would not."""
    first = True

    def side() -> Run:
        nonlocal first
        if not first:
            return run_once([*under, *mpcctl.command, "submit", *arguments], mpcctl.env)
        first = False
        return submit(mpcctl, *arguments, under=under)

    return side


def search_on_one_core(*arguments: object) -> Side:
    """`--threads 1` alone would leave the other core to the threads that read and print."""
    side = search(EMBEDDED, "--threads=1", *arguments,
                  under=["taskset", "-c", min(os.sched_getaffinity(0))])
    return lambda: replace(side(), threads=1)


def baseline(*arguments: object, threads: int = 1) -> Side:
    """What bench/baselines.cc times."""
    return lambda: Run(float(run_once([BIN / "baselines", *arguments]).output), threads=threads)


def peak_memory(mpcctl: Mpcctl, *arguments: object, under: Sequence[object] = ()
                ) -> tuple[Run, int]:
    """Runs any command of mpcctl, and gives its peak of resident memory in bytes."""
    with tempfile.NamedTemporaryFile() as file:
        timed = [*under, "/usr/bin/time", "-q", "-f", "%M", "-o", file.name]
        if arguments[0] == "submit":
            run = submit(mpcctl, *arguments[1:], under=timed)
        else:
            run = run_once([*timed, *mpcctl.command, *arguments], mpcctl.env)
        return run, int(Path(file.name).read_text()) * 1024
