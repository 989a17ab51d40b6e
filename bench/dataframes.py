"""What it costs to bring a million matches into Python, beside printing them with mpcctl."""

from __future__ import annotations

import functools
import subprocess
from pathlib import Path

import inputs
from cluster import ROOT
from measure import EMBEDDED, Run, Table, agree, medians, run_once, search, versus

MILLION = 1_000_000

# Each run is the first search of a new process. The imports are not in its time.
PROGRAM = """
import sys, time
{setup}
import mpcmatch, pandas
start = time.perf_counter()
rows = len({read}(mpcmatch.search({arguments}, text=sys.argv[1], limit={limit})))
print(time.perf_counter() - start, rows)
"""


def dataframes(scratch: Path) -> Table:
    table = Table(["search", "into", "Python", "`mpcctl`", "ratio (goal)"])
    python = subprocess.check_output(
        [ROOT / "scripts" / "python", "-c", "import sys; print(sys.executable)"], text=True).strip()

    def run(program: str) -> Run:
        seconds, rows = run_once([python, "-c", program, inputs.chr_x()]).output.split()
        return Run(float(seconds), rows)

    def compare(name: str, arguments: str, words: str, into: str, read: str,
                setup: str = "") -> None:
        program = PROGRAM.format(setup=setup, read=read, arguments=arguments, limit=MILLION)
        ours, printed = medians(
            functools.partial(run, program),
            search(EMBEDDED, *words.split(), "--limit", MILLION, inputs.chr_x()))
        agree(name, ours.count, printed.lines, MILLION)
        ratio = ours.seconds / printed.seconds
        table.add(name, into, ours, printed,
                  f"{ratio:.3g}" if read == "list" else versus(ratio, 2, at_most=True))

    frame = "mpcmatch.Matches.to_pandas"
    plain = ("`TAT`", "'TAT'", "TAT")
    compare(*plain, "a DataFrame", frame)
    compare(*plain, "a DataFrame, without pyarrow", frame, "sys.modules['pyarrow'] = None")
    compare(*plain, "an Arrow table", "mpcmatch.Matches.to_arrow")
    compare(*plain, "a list of `Match`", "list")
    compare("two patterns, both strands", "['AATT????', 'TTAC????'], strand='both'",
            "-e AATT???? -e TTAC???? --strand both", "a DataFrame", frame)
    return table
