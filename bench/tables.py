"""Shapes what was measured as Markdown tables."""

from __future__ import annotations

from measure import Run

COMPARISON = ["work", "algorithm", "mpcmatch", "against", "theirs", "threads", "ratio (goal)"]


def code(text: str) -> str:
    return "`" + text.replace("|", r"\|") + "`"


def mebibytes(size: float) -> str:
    return f"{size / 2**20:,.0f} MiB"


def figure(value: float) -> str:
    return f"{value:.3g}" if value < 999.5 else f"{value:,.0f}"


def at_least(ratio: float, goal: float | None) -> str:
    """In bold if it falls short of its goal, or without a goal if the other side is faster."""
    text = figure(ratio) if goal is None else f"{figure(ratio)} (≥ {goal:g})"
    return text if ratio >= (1 if goal is None else goal) else f"**{text}**"


def at_most(ratio: float, goal: float) -> str:
    text = f"{figure(ratio)} (≤ {goal:g})"
    return text if ratio <= goal else f"**{text}**"


def each(*cells: object) -> str:
    """A cell for several runs, which gives what they have in common only once."""
    return " / ".join(dict.fromkeys(map(str, cells)))


def threads(*runs: Run) -> str:
    return " / ".join(str(run.threads) for run in runs)


class Table:
    def __init__(self, *header: str) -> None:
        self.header = header
        self.rows: list[list[str]] = []

    def add(self, *cells: object) -> None:
        assert len(cells) == len(self.header), cells
        self.rows.append([str(cell) for cell in cells])
        print("  ", *cells, sep=" | ", flush=True)

    def markdown(self) -> str:
        rows = [self.header, ["---"] * len(self.header), *self.rows]
        return "".join(f"| {' | '.join(row)} |\n" for row in rows)


class Comparison(Table):
    """Each row sets a run of ours against another."""

    def __init__(self) -> None:
        super().__init__(*COMPARISON)

    def faster(self, work: str, ours: Run, against: str, theirs: Run,
               goal: float | None = None) -> None:
        """We should be `goal` times as fast."""
        self._add(work, ours, against, theirs, at_least(theirs.seconds / ours.seconds, goal))

    def within(self, work: str, ours: Run, against: str, theirs: Run, goal: float) -> None:
        """We may take `goal` times as long."""
        self._add(work, ours, against, theirs, at_most(ours.seconds / theirs.seconds, goal))

    def alone(self, work: str, ours: object = "", ratio: str = "") -> None:
        self.add(work, ours.algorithm if isinstance(ours, Run) else "", ours, "", "", "", ratio)

    def _add(self, work: str, ours: Run, against: str, theirs: Run, ratio: str) -> None:
        self.add(work, ours.algorithm, ours, against, theirs, threads(ours, theirs), ratio)
