"""Writes what was measured into the manual, after a marker such as `<!-- kernel -->`.

The headline tables are made of the rows that stand on the pages, so they agree with them even after
a run of only some sections.
"""

from __future__ import annotations

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from tables import Table


@dataclass(frozen=True)
class Headline:
    title: str
    marker: str
    work: str  # How the row's cell of that name begins.
    against: str = ""  # Likewise.
    in_readme: bool = False


HEADLINES = [
    Headline("a literal in 1 GiB of source", "embedded", "source as `lines`, `spin", "", True),
    Headline("the same on one core", "embedded", "source on one core, `spin"),
    Headline("the same from a cold cache", "cold_cache", "source", "`rg"),
    Headline("the same from a pipe", "folders", "source from a pipe, `spin"),
    Headline("the same as a folder of files", "folders", "tree, `spin", "", True),
    Headline("counting the lines without a word", "folders", "source, `-vc"),
    Headline("an expression for e-mail addresses", "expression_commands", "`[A-Za-z0-9._]+@"),
    Headline("10,000 words in source", "list_commands", "10,000 words", "`ugrep", True),
    Headline("a rare word in a dataset of 10 GiB", "skip_index", "whole command, 10 GiB", "", True),
    Headline("a small file: the time to start", "start_up", "a small file", "`rg", True),
    Headline("`RGATCY` on both strands of 70 Mb of chrX", "embedded", "chrX, `RGATCY`", "", True),
    Headline("printing the reads that hold a 6-mer", "folders", "reads, printed whole", "`rg"),
    Headline("a guide with 3 edits in chrX", "inexact_guides", "chrX, one guide, 3 ed", "", True),
    Headline("the scan alone: random identifiers in source", "held_out",
             "source, identifiers, widest", "", True),
    Headline("the same with AVX2", "held_out", "source, identifiers, AVX2"),
    Headline("the scan alone: random 6-mers in chrX", "held_out", "chrX, 6-mers, widest"),
]


def cells_of(row: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1]]


class Pages:
    """The README and the docs under `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.docs = root / "docs"

    def copy_to(self, root: Path) -> Pages:
        shutil.copytree(self.docs, root / "docs", dirs_exist_ok=True)
        shutil.copy(self.root / "README.md", root)
        return Pages(root)

    def _find(self, marker: str) -> list[tuple[Path, re.Match[str]]]:
        """What follows the marker up to the next empty line, on each page that has it."""
        found = [(page, block) for page in [self.root / "README.md", *self.docs.rglob("*.md")]
                 if (block := re.search(rf"^<!-- {marker} -->\n((?:.+\n)*)",
                                        page.read_text("utf-8"), re.M))]
        if not found:
            raise LookupError(f"no page has the marker <!-- {marker} -->")
        return found

    def read(self, marker: str) -> str:
        return self._find(marker)[0][1][1]

    def write(self, marker: str, text: str) -> None:
        for page, block in self._find(marker):
            old = block.string
            page.write_text(old[:block.start(1)] + text + old[block.end(1):], "utf-8")

    def _row_for(self, line: Headline) -> dict[str, str]:
        table = [cells_of(row) for row in self.read(line.marker).splitlines()]
        for row in (dict(zip(table[0], cells)) for cells in table[2:]):
            if ("threads" in row and row["work"].startswith(line.work)
                    and row["against"].startswith(line.against)):
                return row
        raise LookupError(f"the headline needs a row {line.work} of the section {line.marker}")

    def write_headlines(self) -> None:
        columns = ["algorithm", "mpcmatch", "against", "theirs", "threads"]
        table = Table("search", *columns, "times as fast")
        for line in HEADLINES:
            row = self._row_for(line)
            ratio = row["ratio (goal)"].strip("*").split()[0]
            lost = float(ratio.replace(",", "")) < 1
            table.add(line.title, *(row[name] for name in columns),
                      f"**{ratio}**" if lost else ratio)
        self.write("headline", table.markdown())
        table.rows = [row for row, line in zip(table.rows, HEADLINES) if line.in_readme]
        self.write("short_headline", table.markdown())
