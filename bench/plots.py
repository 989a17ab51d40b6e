"""The two figures of docs/performance.md."""

from __future__ import annotations

from typing import Any

from matplotlib.figure import Figure

from cluster import ROOT
from measure import PEER_SECONDS, Run

COLOURS = {"mpcmatch": "#0b6e4f", "ripgrep": "#d1495b", "ugrep": "#edae49", "Hyperscan": "#7d8491"}


def save(axes: Any, name: str) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.figure.savefig(ROOT / "docs" / name, dpi=110, bbox_inches="tight")


def throughput(speeds: dict[str, tuple[float, float]], plain_read: float) -> None:
    """`speeds` has ours and Hyperscan's for each pattern, in GB/s."""
    axes = Figure(figsize=(7, 0.32 * len(speeds) + 1)).subplots()
    for side, name in enumerate(["mpcmatch", "Hyperscan"]):
        axes.barh([row + 0.4 * side - 0.2 for row in range(len(speeds))],
                  [pair[side] for pair in speeds.values()], 0.4, label=name, color=COLOURS[name])
    axes.axvline(plain_read, color="black", linestyle=":", label="a plain read")
    axes.set_yticks(range(len(speeds)), list(speeds), family="monospace", size=8)
    axes.set(xlabel="GB/s on one thread", ylim=(len(speeds) - 0.4, -0.6))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    save(axes, "throughput.png")


def cliff(runs: dict[int, list[Run]]) -> None:
    """`runs` has, for each pattern length, one run for each of COLOURS."""
    axes = Figure(figsize=(7, 3.6)).subplots()
    for tool, (name, colour) in enumerate(COLOURS.items()):
        answered = {size: row[tool].seconds for size, row in runs.items() if not row[tool].failure}
        axes.plot(list(answered), list(answered.values()), "o-", color=colour, label=name)
        failed = [size for size in runs if size not in answered]
        axes.plot(failed, [PEER_SECONDS * 1.3**tool] * len(failed), "x", color=colour, mew=2)
    axes.axhline(PEER_SECONDS, color="black", linestyle=":", linewidth=1)
    axes.set_xscale("log", base=2)
    axes.set(yscale="log", xlabel="pattern length", ylabel="seconds for 16 MiB of hostile text",
             title=f"×: refused, or no answer in {PEER_SECONDS} s")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    save(axes, "cliff.png")
