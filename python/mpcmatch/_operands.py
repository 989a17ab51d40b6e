"""Turns the patterns and the text that a caller gives into what the extension module takes."""

import contextlib
import mmap
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import SupportsBytes

from mpcmatch._errors import from_status

Path = str | os.PathLike[str]
Pattern = str | bytes | SupportsBytes
Patterns = Pattern | Iterable[Pattern] | Mapping[str, Pattern] | os.PathLike[str]
"""A pattern, several, several by their names, or the pathlib.Path of a list of them."""
Text = Path | Iterable[Path] | bytes | bytearray | memoryview | mmap.mmap | SupportsBytes
"""A path, several paths, or the bytes that a file would hold."""


@dataclass
class PatternOperands:
    flags: list[bytes] = field(default_factory=list)
    single: list[bytes] = field(default_factory=list)
    listed: list[bytes] = field(default_factory=list)
    names: list[bytes] = field(default_factory=list)


def read_patterns(patterns: Patterns) -> PatternOperands:
    if isinstance(patterns, os.PathLike):
        return PatternOperands(flags=[b"--patterns=" + _path(patterns)])
    if hasattr(patterns, "columns"):  # A loop over a table gives the names of those.
        raise TypeError("the patterns are a table; give one column, or a dict from names to them")
    # Biopython's Seq has __bytes__, and must not be taken for a list of its letters.
    if isinstance(patterns, str | bytearray | SupportsBytes) or not isinstance(patterns, Iterable):
        return PatternOperands(single=[_pattern(patterns)])
    if isinstance(patterns, Mapping):
        operands = PatternOperands(listed=[_pattern(each) for each in patterns.values()],
                                   names=[encode(str(name)) for name in patterns])
    else:
        operands = PatternOperands(listed=[_pattern(each) for each in patterns])
    if not operands.listed:
        raise from_status("INVALID_ARGUMENT", "the list of patterns is empty")
    return operands


@contextlib.contextmanager
def open_text(text: Text) -> Iterator[tuple[list[bytes], int | None]]:
    """Gives the paths, or else the descriptor of a file in memory with a copy of the bytes."""
    if isinstance(text, SupportsBytes) and not isinstance(text, bytes | os.PathLike):
        text = bytes(text)
    if isinstance(text, bytes | bytearray | memoryview | mmap.mmap):
        with open(os.memfd_create("mpcmatch text"), "wb") as file:
            file.write(text)
            file.flush()
            yield [], file.fileno()
        return
    # A file is iterable too, and its lines would be taken for paths.
    if isinstance(text, Iterable) and not isinstance(text, str) and not hasattr(text, "read"):
        paths = [_path(each) for each in text]
    else:
        paths = [_path(text)]
    if not paths:
        raise from_status("INVALID_ARGUMENT", "the list of paths is empty")
    yield paths, None


def encode(string: str) -> bytes:
    return string.encode("utf-8", "surrogateescape")


def _pattern(pattern: object) -> bytes:
    if isinstance(pattern, str):
        return encode(pattern)
    if isinstance(pattern, bytearray | SupportsBytes) and not isinstance(pattern, os.PathLike):
        return bytes(pattern)
    raise TypeError(f"a pattern is a str or bytes, not {type(pattern).__name__}")


def _path(path: object) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise TypeError("the text is a path, a list of paths or one bytes object; "
                        f"{type(path).__name__} is no path")
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise from_status("INVALID_ARGUMENT", "a path holds a NUL byte")
    return encoded
