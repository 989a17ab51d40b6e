"""What it costs to bring a million matches into Python, beside printing them with mpcctl."""

from __future__ import annotations

import functools
from pathlib import Path

import inputs
import settings
from answers import agree, starts
from measure import EMBEDDED, Run, medians, run_once, search, threads_of
from peers import python_with_our_package
from tables import Table, at_most, figure, threads

# Each run is the first search of a new process. The imports are not in its time.
PROGRAM = """
import sys, time
{setup}
import mpcmatch, pandas
start = time.perf_counter()
rows = {read}(mpcmatch.search({arguments}, text=sys.argv[1], limit={limit}))
print(time.perf_counter() - start)
starts = [row.start for row in rows] if type(rows) is list else rows["start"].to_numpy().tolist()
print(" ".join(map(str, starts)))
"""


def dataframes(_: Path) -> Table:
    table = Table("search", "algorithm", "threads", "into", "Python", "`mpcctl`", "ratio (goal)")
    python, limit = python_with_our_package(), 1000 if settings.quick else 1_000_000

    def run(program: str) -> Run:
        seconds, rows = run_once([python, "-c", program, inputs.chr_x()]).output.split(b"\n", 1)
        return Run(float(seconds), rows, threads_of(EMBEDDED))

    def compare(name: str, arguments: str, words: str, into: str, read: str,
                setup: str = "") -> None:
        program = PROGRAM.format(setup=setup, read=read, arguments=arguments, limit=limit)
        ours, printed = medians(functools.partial(run, program),
                                search(EMBEDDED, *words.split(), "--limit", limit, inputs.chr_x()))
        agree(name, list(map(int, ours.output.split())), starts(printed))
        agree(name, printed.lines, limit)
        ratio = ours.seconds / printed.seconds
        table.add(name, printed.algorithm, threads(ours, printed), into, ours, printed,
                  figure(ratio) if read == "list" else at_most(ratio, 2))

    frame = "mpcmatch.Matches.to_pandas"
    plain = ("`TAT`", "'TAT'", "TAT")
    compare(*plain, "a DataFrame", frame)
    compare(*plain, "a DataFrame, without pyarrow", frame, "sys.modules['pyarrow'] = None")
    compare(*plain, "an Arrow table", "mpcmatch.Matches.to_arrow")
    compare(*plain, "a list of `Match`", "list")
    compare("two patterns, both strands", "['AATT????', 'TTAC????'], strand='both'",
            "-e AATT???? -e TTAC???? --strand both", "a DataFrame", frame)
    return table
