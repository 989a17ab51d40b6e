"""Searches inside this process."""

from typing import Unpack

from mpcmatch import _submit
from mpcmatch._matches import Matches
from mpcmatch._operands import Patterns, Text
from mpcmatch._options import EmbeddedOptions


def search(patterns: Patterns, text: Text, **options: Unpack[EmbeddedOptions]) -> Matches:
    """Starts a search, whose matches can be looped over or turned into a table.

    `patterns` is one pattern, a list of them, a dict from names to patterns, or the pathlib.Path of
    a file that lists them. `text` is the path of a file or a folder, a list of paths, or bytes.
    The options are the flags of `mpcctl submit`, as in `iupac=True, strand="both", mismatches=2`.
    """
    return _submit.search(None, patterns, text, options)


def count(patterns: Patterns, text: Text, **options: Unpack[EmbeddedOptions]) -> int:
    """The number of matches that search() would give, without the cost of listing them."""
    return _submit.count(None, patterns, text, options)


def count_by(patterns: Patterns, text: Text, *, by: _submit.CountBy = "pattern",
             **options: Unpack[EmbeddedOptions]) -> dict[str, int]:
    """The number of matches of each pattern, or in each file or record that has any."""
    return _submit.count_by(None, patterns, text, by, options)


def explain(patterns: Patterns, text: Text, **options: Unpack[EmbeddedOptions]) -> str:
    """The plan of a search and its reasons, for people to read. The search is not run."""
    return _submit.explain(None, patterns, text, options)
