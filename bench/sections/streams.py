"""How soon a stream is answered, and what an endless or a deceitful one costs."""

from __future__ import annotations

import os
import statistics
import subprocess
import time
from pathlib import Path

import inputs
from answers import agree, fields
from cluster import Mpcctl
from clusters import started
from measure import EMBEDDED, duration, median, peak_memory, piped_from, search
from settings import scaled
from tables import Table, each, mebibytes

LINE = "a log line of forty bytes, with a word."
UNDER_A_CAP = ["prlimit", f"--data={512 * inputs.MIB}"]


def delays(mpcctl: Mpcctl) -> str:
    """From writing a line to an open pipe until its row comes; the first includes the start."""
    seconds = []
    with mpcctl.start("submit", "-n", "x", stdin=subprocess.PIPE, bufsize=0) as process:
        assert process.stdin is not None and process.stdout is not None
        for number in range(1, scaled(40) + 1):
            start = time.perf_counter()
            process.stdin.write(b"x\n")
            agree("a live row", process.stdout.readline(), b"-:%d:x\n" % number)
            seconds.append(time.perf_counter() - start)
            time.sleep(0.05)
    return f"{duration(statistics.median(seconds))}, at worst {duration(max(seconds))}"


def add_pipes(table: Table, sides: list[Mpcctl]) -> None:
    table.add("from a line in an open pipe to its row", "", *map(delays, sides))
    runs = [median(search(side, "-q", "y", under=piped_from("yes"))) for side in sides]
    agree("yes", all(run.stats["matches"] for run in runs), True)
    table.add(r"`yes \| mpcctl submit -q y`", each(*(run.algorithm for run in runs)), *runs)
    for name, size in [("200 MB", scaled(200 * inputs.MB)), ("5 GB", scaled(5 * inputs.GB))]:
        results = [peak_memory(Mpcctl(side.env | {"TMPDIR": os.devnull}), "submit", "-c", "word",
                               under=piped_from(f"yes '{LINE}' | head -c {size}"))
                   for side in sides]
        # Each line has one match.
        agree(name, size // (len(LINE) + 1), *(run.count for run, _ in results))
        table.add(f"{name} through a pipe, with no temporary folder",
                  each(*(run.algorithm for run, _ in results)),
                  *(f"{mebibytes(peak)}, {run}" for run, peak in results))


def add_archives(table: Table, scratch: Path) -> None:
    nested = b"x\n"
    for _ in range(20):
        nested = inputs.zipped(nested)
    start = time.perf_counter()
    refusal = subprocess.run(
        [*UNDER_A_CAP, *EMBEDDED.command, "submit", "-z", "x",
         inputs.written(scratch / "nested", nested)],
        env=EMBEDDED.env, capture_output=True, check=False)
    agree(refusal.stderr, refusal.returncode, 2)
    table.add("a zip nested 20 deep", "", f"refused in {duration(time.perf_counter() - start)}", "")

    for name, archive, line, offset in [
        ("a zip with 2 GiB of lines", inputs.zip_of_lines(), scaled(683) * inputs.MIB + 1, 0),
        ("a zip with 2 GiB of zeros", inputs.zip_of_zeros(), 0, scaled(2048) * inputs.MIB),
    ]:
        run, peak = peak_memory(EMBEDDED, "submit", "-z", "x", archive, under=UNDER_A_CAP)
        [(record, first, *_)] = fields(run)
        agree(name, (record.rpartition(b"member")[2], int(first)),
              (b":%d" % line if line else b"", offset))
        table.add(name, run.algorithm, f"{mebibytes(peak)}, {run}", "")


def streams(scratch: Path) -> Table:
    table = Table("case", "algorithm", "embedded, on two threads", "two workers of one thread")
    with started(scratch / "cluster") as cluster:
        add_pipes(table, [EMBEDDED, cluster.mpcctl])
    add_archives(table, scratch)
    return table
