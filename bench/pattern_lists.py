"""The patterns that are made from Debian's packages, from an input or from a seed."""

from __future__ import annotations

import importlib
import random
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from inputs import chr_x_sequence, made

WORDS = Path("/usr/share/dict/american-english-insane")
# Far longer than any key that a prefilter takes from an entry.
HOSTILE_RUN = 200
HOSTILE_TEXT_PER_ENTRY = 1000


def lines(name: str, literals: Callable[[], Iterable[bytes]]) -> Path:
    return made(name, lambda: (literal + b"\n" for literal in literals()))


def with_every(step: int, byte: bytes, text: bytes) -> bytes:
    changed = bytearray(text)
    changed[step - 1::step] = byte * (len(text) // step)
    return bytes(changed)


def with_pluses(text: bytes) -> bytes:
    """A `+` after every fifth byte but the last."""
    return b"+".join(text[at:at + 5] for at in range(0, len(text), 5))


def words(count: int) -> Path:
    """Different random words of 8 or more ASCII letters. So that even a short list has matches
    in source, the last is `Torvalds`."""

    def literals() -> list[bytes]:
        long = [word for word in WORDS.read_bytes().split()
                if len(word) >= 8 and word.isalpha() and word != b"Torvalds"]
        return [*random.Random(count).sample(long, count - 1), b"Torvalds"]

    return lines(f"{count}-words.txt", literals)


def drawn(text: Path, shape: bytes, count: int) -> list[str]:
    """Different strings of `text`: each the first to have `shape` after a random offset.

    The seed is the shape itself, so nobody has chosen them.
    """
    rng = random.Random(shape)
    found: dict[str, None] = {}
    with text.open("rb") as file:
        while len(found) < count:
            file.seek(rng.randrange(text.stat().st_size))
            stretch = file.read(4096)
            # A word at either end of the stretch may have been cut.
            if (match := re.compile(shape).search(stretch, 1)) and match.end() < len(stretch):
                found[match[0].decode()] = None
    return list(found)


def excerpts(text: Path, count: int, size: int, wanted: Callable[[bytes], bool]) -> Iterable[bytes]:
    """Different random excerpts without N."""
    sequence = text.read_bytes().upper()
    rng = random.Random(count)
    found: dict[bytes, None] = {}
    while len(found) < count:
        at = rng.randrange(len(sequence) - size + 1)
        excerpt = sequence[at:at + size]
        if b"N" not in excerpt and wanted(excerpt):
            found[excerpt] = None
    return found


def guides(count: int, text: Path) -> Path:
    """Random 23-mers of a bare sequence with 15 or more different 3-mers."""

    def varied(guide: bytes) -> bool:
        return len({guide[at:at + 3] for at in range(len(guide) - 2)}) >= 15

    return lines(f"guides-{text.stem}-{count}.txt", lambda: excerpts(text, count, 23, varied))


def kmers(count: int) -> Path:
    """Random 31-mers of chrX, its repeats included."""
    return lines(f"kmers-{count}.txt",
                 lambda: excerpts(chr_x_sequence(), count, 31, lambda _: True))


def hostile_list(count: int, shared: str = "prefix") -> tuple[Path, Path]:
    """A text and a list that defeat prefilters, both of a size in proportion to `count`.

    Each entry is 12 random letters with a long run of `a` as its "prefix", its "suffix" or "both".
    The text is made of such runs, and about every tenth is replaced by a whole entry.
    """
    rng = random.Random(count)
    run = b"a" * HOSTILE_RUN
    before, after = {"prefix": (run, b""), "suffix": (b"", run), "both": (run, run)}[shared]
    entries = [before + bytes(rng.choices(b"abcdefgh", k=12)) + after for _ in range(count)]

    def text() -> Iterable[bytes]:
        for _ in range(count * HOSTILE_TEXT_PER_ENTRY // HOSTILE_RUN):
            yield rng.choice(entries) if rng.randrange(10) == 0 else run

    name = f"hostile-{shared}-{count}"
    return made(f"{name}.text", text), lines(f"{name}.txt", lambda: entries)


def hostile_matches(text: Path, patterns: Path) -> set[int]:
    """The starts of all matches of a hostile list, found from their first letter other than `a`."""
    bytes_, entries = text.read_bytes(), set(patterns.read_bytes().split())
    size = len(next(iter(entries)))
    leads = {len(entry) - len(entry.lstrip(b"a")) for entry in entries}
    firsts = (found.start() for found in re.finditer(b"[^a]", bytes_))
    return {first - lead for first in firsts for lead in leads
            if first >= lead and bytes_[first - lead:first - lead + size] in entries}


def enzymes() -> Path:
    """A table of the name and site of every restriction enzyme that Biopython knows."""

    def rows() -> Iterable[bytes]:
        known = importlib.import_module("Bio.Restriction").AllEnzymes
        sites = {str(enzyme): enzyme.site for enzyme in known}
        return (f"{name}\t{sites[name]}".encode() for name in sorted(sites)
                if sites[name].isalpha())

    return lines("enzymes.tsv", rows)
