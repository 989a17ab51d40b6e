"""Makes objects, Arrow tables and DataFrames of the columns that the extension module gives."""

from __future__ import annotations

import importlib
import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from mpcmatch import _native

if TYPE_CHECKING:
    import pandas
    import pyarrow


class Match(NamedTuple):
    """A match; or with `records=True` and the options that imply it, a record."""

    record: str
    """The name of a sequence, the path of a raw file, or `path:N` for a line."""
    start: int
    """In bytes from the start of the record, from 0."""
    end: int
    """Just past the last byte."""
    strand: str
    """`+` or `-`."""
    pattern: str
    """The pattern's name, or else the pattern."""
    distance: int
    """The mismatches or edits."""
    text: str
    """As it stands on the plus strand, and ending in `…` if `text_limit` has cut it."""
    file: str | None
    """None in a dataset of sequences, which does not keep it."""
    line: int | None
    """From 1, if the record is a line."""
    context: bool
    """It is no result, but a line near one."""
    raw: bytes
    """The exact bytes of `text`, in which those that are not UTF-8 are written `\\xff`."""


def require(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        raise ModuleNotFoundError(
            f"this needs {module}: pip install {module}, or mpcmatch with the extra [{extra}]",
            name=module) from None


class Rows:
    """Some matches, as buffers by these names:

    start, end                  int64 for each row
    minus, distance, context    int8, int32 and int8 for each row; empty if all are zero
    pattern                     int32 for each row, an index of `patterns`; empty likewise
    record                      int32 for each row, an index of `records`
    record.line, record.file    int64 and int32 for each of `records`: its line or 0, and an index
                                of `files` or -1
    raw, text                   a string for each row; `text` is absent if it equals `raw`

    Strings are two buffers, NAME.offsets and NAME.data, as in Arrow's large_string.
    """

    def __init__(self, buffers: dict[str, _native.Buffer]) -> None:
        self._buffers: dict[str, Any] = buffers
        self._size = len(buffers["start"]) // 8
        self._text = "text" if "text.data" in buffers else "raw"

    def __iter__(self) -> Iterator[Match]:
        def numbers(name: str, kind: Any) -> Any:
            buffer = self._buffers[name]
            return memoryview(buffer).cast(kind) if buffer else itertools.repeat(0)

        def by_record(values: list[Any]) -> Iterator[Any]:
            return map(values.__getitem__, numbers("record", "i"))

        if self._size == 0:
            return iter(())
        files = [*self._list("files"), None]
        # Match._make does the same, at the cost of a call in Python for each row.
        return map(tuple.__new__, itertools.repeat(Match), zip(
            by_record(self._list("records")),
            numbers("start", "q"),
            numbers("end", "q"),
            map("+-".__getitem__, numbers("minus", "b")),
            map(self._list("patterns").__getitem__, numbers("pattern", "i")),
            numbers("distance", "i"),
            self._list(self._text),
            by_record([files[code] for code in numbers("record.file", "i")]),
            by_record([line or None for line in numbers("record.line", "q")]),
            map(bool, numbers("context", "b")),
            self._list("raw", binary=True),
        ))

    def to_arrow(self, *, context: bool, raw: bool) -> pyarrow.RecordBatch:
        pa = require("pyarrow", "arrow")

        def named(codes: Any, names: Any) -> Any:
            return pa.DictionaryArray.from_arrays(codes, names, safe=False)

        lines, no_line = self._lines()
        files = self._files("int32")
        columns = {
            "record": self._arrow_strings("records").take(self._numbers("record", "int32")),
            "start": self._numbers("start", "int64"),
            "end": self._numbers("end", "int64"),
            "strand": named(self._numbers("minus", "int8"), ["+", "-"]),
            "pattern": named(self._numbers("pattern", "int32"), self._arrow_strings("patterns")),
            "distance": self._numbers("distance", "int32"),
            "text": self._arrow_strings(self._text),
            "file": named(pa.array(files, mask=files < 0), self._arrow_strings("files")),
            "line": pa.array(lines, mask=no_line),
        }
        if context:
            columns["context"] = self._numbers("context", "bool")
        if raw:
            columns["raw"] = self._arrow_strings("raw", binary=True)
        return pa.RecordBatch.from_pydict(columns)

    def to_pandas(self, *, context: bool, raw: bool) -> pandas.DataFrame:
        pd = require("pandas", "pandas")
        # The kind of strings that this pandas would choose by itself.
        kind = pd.Series([""]).dtype

        def strings(name: str) -> Any:
            if getattr(kind, "storage", None) == "pyarrow":  # These need no object for each.
                return pd.array(self._arrow_strings(name), dtype=kind)
            return pd.Series(self._list(name), dtype=kind).values

        def named(codes: Any, names: list[str]) -> Any:
            return pd.Categorical.from_codes(codes, pd.Index(names, dtype=kind))

        # pandas would narrow the codes anyway.
        pattern_kind = "int32" if self._buffers["pattern"] else "int8"
        columns = {
            "record": strings("records").take(self._numbers("record", "int32")),
            "start": self._numbers("start", "int64"),
            "end": self._numbers("end", "int64"),
            "strand": named(self._numbers("minus", "int8"), ["+", "-"]),
            "pattern": named(self._numbers("pattern", pattern_kind), self._list("patterns")),
            "distance": self._numbers("distance", "int32"),
            "text": strings(self._text),
            "file": named(self._files("int8"), self._list("files")),
            "line": pd.arrays.IntegerArray(*self._lines()),
        }
        if context:
            columns["context"] = self._numbers("context", "bool")
        if raw:
            columns["raw"] = pd.Series(self._list("raw", binary=True), dtype=object)
        frame: pandas.DataFrame = pd.DataFrame(columns, copy=False)
        return frame

    def _list(self, name: str, binary: bool = False) -> list[Any]:
        return _native.to_list(
            self._buffers[f"{name}.offsets"], self._buffers[f"{name}.data"], binary)

    def _arrow_strings(self, name: str, binary: bool = False) -> Any:
        pa = require("pyarrow", "arrow")
        offsets, data = self._buffers[f"{name}.offsets"], self._buffers[f"{name}.data"]
        return pa.Array.from_buffers(
            pa.large_binary() if binary else pa.large_string(), len(offsets) // 8 - 1,
            [None, pa.py_buffer(offsets), pa.py_buffer(data)])

    def _numbers(self, name: str, kind: str) -> Any:
        np = require("numpy", "arrow")
        buffer = self._buffers[name]
        return np.frombuffer(buffer, kind) if buffer else np.zeros(self._size, kind)

    def _lines(self) -> tuple[Any, Any]:
        """Each row's line, and whether it has none."""
        np = require("numpy", "arrow")
        of_records = self._numbers("record.line", "int64")
        if not of_records.any():  # Zeros that are never touched cost nothing.
            return np.zeros(self._size, "int64"), np.ones(self._size, "bool")
        lines = of_records.take(self._numbers("record", "int32"))
        return lines, lines == 0

    def _files(self, narrow: str) -> Any:
        """Each row's index of `files`. Most often all are zero, and then of the type `narrow`."""
        of_records = self._numbers("record.file", "int32")
        if not of_records.any():
            return require("numpy", "arrow").zeros(self._size, narrow)
        return of_records.take(self._numbers("record", "int32"))
