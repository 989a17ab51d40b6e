"""The two figures of the manual. A section draws into its own folder, from which they are moved."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from measure import PATIENCE_SECONDS, Run

THROUGHPUT, CLIFF = "throughput.png", "cliff.png"
COLOURS = {"mpcmatch": "#0b6e4f", "ripgrep": "#d1495b", "ugrep": "#edae49", "Hyperscan": "#7d8491"}


def move(folder: Path, docs: Path) -> None:
    for name in [THROUGHPUT, CLIFF]:
        if (folder / name).exists():
            shutil.move(folder / name, docs / name)


def save(axes: Any, path: Path) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.figure.savefig(path, dpi=110, bbox_inches="tight")


def throughput(folder: Path, speeds: dict[str, list[float]], plain_read: float) -> None:
    """`speeds` has ours and Hyperscan's for each pattern, in GB/s."""
    axes = Figure(figsize=(7, 0.32 * len(speeds) + 1)).subplots()
    for side, name in enumerate(["mpcmatch", "Hyperscan"]):
        axes.barh([row + 0.4 * side - 0.2 for row in range(len(speeds))],
                  [pair[side] for pair in speeds.values()], 0.4, label=name, color=COLOURS[name])
    axes.axvline(plain_read, color="black", linestyle=":", label="a plain read")
    axes.set_yticks(range(len(speeds)), list(speeds), family="monospace", size=8)
    axes.set(xlabel="GB/s on one thread", ylim=(len(speeds) - 0.4, -0.6))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    save(axes, folder / THROUGHPUT)


def cliff(folder: Path, runs: dict[int, list[Run | None]]) -> None:
    """`runs` has, for each pattern length, a run for each of COLOURS, or None if it was not run."""
    axes = Figure(figsize=(7, 3.6)).subplots()
    for tool, (name, colour) in enumerate(COLOURS.items()):
        tried = {size: run for size, row in runs.items() if (run := row[tool])}
        answered = {size: run.seconds for size, run in tried.items() if not run.failure}
        axes.plot(list(answered), list(answered.values()), "o-", color=colour, label=name)
        failed = [size for size in tried if size not in answered]
        axes.plot(failed, [PATIENCE_SECONDS * 1.3**tool] * len(failed), "x", color=colour, mew=2)
    axes.axhline(PATIENCE_SECONDS, color="black", linestyle=":", linewidth=1)
    axes.set_xscale("log", base=2)
    axes.set(yscale="log", xlabel="pattern length", ylabel="seconds for 16 MiB of hostile text",
             title=f"×: refused, or no answer in {PATIENCE_SECONDS} s")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    save(axes, folder / CLIFF)
