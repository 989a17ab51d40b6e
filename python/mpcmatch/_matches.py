"""The result of a search."""

from __future__ import annotations

import json
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from mpcmatch._call import Call
from mpcmatch._rows import Match, Rows, require

if TYPE_CHECKING:
    import pandas
    import pyarrow


class Matches:
    """The matches of a running search, in order. They can be read once, in one of these ways:
    by a loop or next(), by to_pandas(), by to_arrow() or by to_batches().

    The search runs only a little ahead of a loop. It stops when the loop is left, when this object
    is closed or dropped, and at Ctrl-C.
    """

    def __init__(self, call: Call, *, on_cluster: bool, has_context: bool) -> None:
        self._call = call
        self._on_cluster = on_cluster
        self._has_context = has_context
        self._rows: Iterator[Match] = iter(())
        self._refilling = threading.Lock()
        self._begun = False
        self._stats: dict[str, Any] | None = None

    def __iter__(self) -> Iterator[Match]:
        try:
            while True:
                rows = self._rows
                yield from rows
                if not self._refill(rows):
                    return
        except BaseException:  # Also the GeneratorExit of a loop that is left early.
            self.close()
            raise

    def __next__(self) -> Match:
        while (match := next(rows := self._rows, None)) is None:
            if not self._refill(rows):
                raise StopIteration
        return match

    def to_pandas(self, *, raw: bool = False) -> pandas.DataFrame:
        """All matches, with a column for each field of Match. `raw` adds the exact bytes."""
        require("pandas", "pandas")
        return self._take_all().to_pandas(context=self._has_context, raw=raw)

    def to_arrow(self, *, raw: bool = False) -> pyarrow.Table:
        """The columns of to_pandas() as an Arrow table."""
        pa = require("pyarrow", "arrow")
        return pa.Table.from_batches(
            [self._take_all().to_arrow(context=self._has_context, raw=raw)])

    def to_batches(self, *, raw: bool = False) -> Iterator[pyarrow.RecordBatch]:
        """The rows of to_arrow() as they are found, for more of them than fit in memory."""
        self._check_unread()
        try:
            while (rows := self._take_rows()) is not None:
                yield rows.to_arrow(context=self._has_context, raw=raw)
        except BaseException:
            self.close()
            raise

    @property
    def job_id(self) -> int | None:
        """The job on the cluster, for Cluster.cancel(). None for an embedded search."""
        if self._on_cluster and self._call.job_id is None:
            self._call.wait(lambda news: news.job_id is not None)
        return self._call.job_id

    @property
    def stats(self) -> dict[str, Any] | None:
        """What `mpcctl submit --stats-json` writes. None until all matches have been read."""
        return self._stats

    def close(self) -> None:
        """Stops the search, unless all of it has been read. Reading on raises CancelledError."""
        if self._stats is None:
            self._rows = iter(())
            self._call.stop()

    def __enter__(self) -> Matches:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _refill(self, spent: Iterator[Match]) -> bool:
        """False at the end. Another loop, or another thread, may have fetched more meanwhile."""
        with self._refilling:
            if self._rows is spent:
                if (rows := self._take_rows()) is None:
                    return False
                self._rows = iter(rows)
            return True

    def _take_rows(self) -> Rows | None:
        """None at the end. An error is raised after the rows that came before it."""
        self._begun = True
        if self._call.wait(lambda news: news.has_rows).has_rows:
            return Rows(self._call.native.take_rows())
        self._stats = json.loads(self._call.finish())
        return None

    def _take_all(self) -> Rows:
        self._check_unread()
        self._begun = True
        self._call.native.keep_all_rows()
        self._stats = json.loads(self._call.finish())
        return Rows(self._call.native.take_rows())

    def _check_unread(self) -> None:
        if self._begun:
            raise RuntimeError("these matches have been read, in whole or in part; search again")
