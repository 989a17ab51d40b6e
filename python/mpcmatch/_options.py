"""The options, which are the flags of mpcctl with `_` for `-`.

Only their names and types are here. The code behind mpcctl checks them and gives them meaning.
"""

import datetime
import difflib
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

Size = int | str  # Bytes, or as in "64KiB".
Time = float | str | datetime.timedelta  # Seconds, or as in "5m".
Strings = str | bytes | Iterable[str | bytes]


class InputOptions(TypedDict, total=False):
    format: Literal[
        "auto", "raw", "lines", "fasta", "fastq", "bam", "sam", "2bit", "genbank", "embl"]
    encoding: str
    no_decompress: bool
    archives: bool
    include: Strings
    exclude: Strings
    block_size: Size
    with_filename: bool
    no_warnings: bool


class LoadOptions(InputOptions, total=False):
    """The flags of `mpcctl load`."""

    replicas: int
    replace: bool
    no_index: bool


class SearchOptions(InputOptions, total=False):
    fixed: bool
    regex: bool
    hex: bool
    prosite: bool
    iupac: bool
    word: bool
    whole_record: bool
    wide: bool
    ignore_case: bool
    case_sensitive: bool
    strand: Literal["plus", "minus", "both"]
    mismatches: int | None
    edits: int | None
    exact_prefix: int
    exact_suffix: int
    circular: bool
    records: bool
    invert_match: bool
    after_context: int
    before_context: int
    context: int
    all: bool
    not_: Strings
    limit: int | None
    non_overlapping: bool
    overlapping: bool
    text_limit: Size
    algorithm: str
    timeout: Time | None
    ignore_errors: bool  # No flag: a file that cannot be read gives a warning, not an exception.


class EmbeddedOptions(SearchOptions, total=False):
    """The flags of `mpcctl submit` for a search inside this process."""

    workers: int
    threads: int
    memory_limit: Size


class ClusterOptions(SearchOptions, total=False):
    """The flags of `mpcctl submit` for a search on a cluster."""

    dataset: str


_TYPES = {**LoadOptions.__annotations__, **EmbeddedOptions.__annotations__,
          **ClusterOptions.__annotations__}
_OF_CONNECT_OR_DROP = {"token_file", "tls_ca", "tls_cert", "tls_key", "route", "older_than"}

# Flags that something else takes the place of.
_CURES = {
    "count": "call count()",
    "quiet": "call count() with limit=1",
    "count_by": "call count_by()",
    "files_with_matches": 'call count_by() with by="file"',
    "explain": "call explain()",
    "stats": "read the attribute stats of the matches",
    "append": "call append()",
    "dataset": "datasets are searched with connect(address).search()",
    "coordinator": "call connect(address).search()",
    **dict.fromkeys(["workers", "threads", "memory_limit"], "it is for a search without a cluster"),
}

# How messages speak of what is no option of the same name here.
_SPELLINGS = {
    "-E": "regex=True", "-F": "fixed=True", "-w": "word=True", "-x": "whole_record=True",
    "-i": "ignore_case=True", "-H": "with_filename=True", "--not": "not_",
    "--append": "append()", "--count-by": "count_by()", "--count": "count()",
    "with -f or each with -e": "in a list", "with -e": "in a list", "mpcctl load": "load()",
}
_QUOTED_OR_FLAG = re.compile(
    r'"(?:[^"\\]|\\.)*"|(?<!\S)(?:with (?:-f or each with )?-e|mpcctl load|-[A-Za-z]'
    r"|--format (?:raw|lines|fast[aq])|--strand both|--[a-z][a-z-]*)(?![\w-])")


def check_names(options: Mapping[str, object], known: Any) -> None:
    """Refuses what is not a key of the TypedDict `known`."""
    for name in options.keys() - known.__annotations__.keys():
        near = difflib.get_close_matches(name, known.__annotations__, n=1)
        cure = _CURES.get(name) or (f"did you mean {near[0]}?" if near else "see docs/python.md")
        raise TypeError(f"{name} is not an option here; {cure}")


def flags(options: Mapping[str, Any]) -> list[bytes]:
    """The words that mpcctl would take. None leaves an option out."""
    words = []
    for name, value in options.items():
        if value is None:
            continue
        flag = b"--" + name.rstrip("_").replace("_", "-").encode()
        if _TYPES.get(name) is bool:
            if value not in (True, False):
                raise TypeError(f"{name} is True or False, not {value!r}")
            words += [flag] if value and name != "ignore_errors" else []
        else:
            several = _TYPES.get(name) == Strings and not isinstance(value, str | bytes)
            words += [flag + b"=" + _word(name, each) for each in (value if several else [value])]
    return words


def _word(name: str, value: object) -> bytes:
    if isinstance(value, datetime.timedelta):
        value = f"{value.total_seconds():f}".removesuffix(".000000") + "s"
    word = os.fsencode(value if isinstance(value, bytes | os.PathLike) else str(value))
    if b"\0" in word:
        raise ValueError(f"{name} holds a NUL byte; in a pattern, write it as \\x00")
    return word


def reword(message: str) -> str:
    """Puts the options' names in place of the flags that a message names."""

    def option(found: re.Match[str]) -> str:
        flag, _, value = found[0].partition(" ")
        name = flag.removeprefix("--").replace("-", "_")
        if not flag.startswith("--") or name not in _TYPES.keys() | _OF_CONNECT_OR_DROP:
            return _SPELLINGS.get(found[0], found[0])
        if value:
            return f'{name}="{value}"'
        return f"{name}=True" if _TYPES.get(name) is bool else name

    return _QUOTED_OR_FLAG.sub(option, message)
