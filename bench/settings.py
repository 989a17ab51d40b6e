"""What holds for a whole run of the benchmarks."""

from __future__ import annotations

import os
from pathlib import Path

from cluster import ROOT

# Where inputs and built peers are kept from one run to the next.
DATA = Path(os.environ.get("MPC_BENCH_DATA", ROOT / "build-bench-data")).resolve()
# The run keeps to so many processors, so that every goal means the same on a larger host.
CORES = 2
# A quick run checks the benchmarks themselves: inputs are small, and nothing is repeated.
quick = False


def scaled(size: int) -> int:
    """`size`, or in a quick run a small part of it."""
    return max(1, size // 20) if quick else size
