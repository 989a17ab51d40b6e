"""Loads, searches and manages on a cluster."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Mapping
from typing import Any, Literal, Unpack

from mpcmatch import _native, _submit
from mpcmatch._call import Call
from mpcmatch._matches import Matches
from mpcmatch._operands import Path, Patterns, Text, encode, open_text
from mpcmatch._options import ClusterOptions, LoadOptions, Time, check_names, flags


def connect(
    address: str | None = None, *, token: str | None = None, token_file: Path | None = None,
    tls_ca: Path | None = None, tls_cert: Path | None = None, tls_key: Path | None = None,
    timeout: Time | None = None, route: Literal["auto", "direct", "coordinator"] = "auto",
) -> Cluster:
    """Names a cluster. The first call on it makes the connection.

    `address` and `token` default to MPC_COORDINATOR and MPC_TOKEN, as in mpcctl. `timeout` bounds
    each call, and `route` says how the text of a load reaches the workers.
    """
    if address is None:
        address = os.environ.get("MPC_COORDINATOR") or None
    if token is None:
        token = os.environ.get("MPC_TOKEN", "")
    words = flags({"token_file": token_file, "tls_ca": tls_ca, "tls_cert": tls_cert,
                   "tls_key": tls_key, "timeout": timeout, "route": route})
    return Cluster(_native.connect(address, token, words))


class Cluster:
    """What connect() gives. Several threads may use it at once.

    Datasets, jobs and the status are described as by mpcctl's `--output json`.
    """

    def __init__(self, client: _native.Client) -> None:
        self._open_client: _native.Client | None = client

    def search(self, patterns: Patterns, text: Text | None = None,
               **options: Unpack[ClusterOptions]) -> Matches:
        """Like mpcmatch.search(), in `dataset=NAME` or in a text that is sent for this search."""
        return _submit.search(self._client, patterns, text, options)

    def count(self, patterns: Patterns, text: Text | None = None,
              **options: Unpack[ClusterOptions]) -> int:
        """Like mpcmatch.count()."""
        return _submit.count(self._client, patterns, text, options)

    def count_by(self, patterns: Patterns, text: Text | None = None, *,
                 by: _submit.CountBy = "pattern",
                 **options: Unpack[ClusterOptions]) -> dict[str, int]:
        """Like mpcmatch.count_by()."""
        return _submit.count_by(self._client, patterns, text, by, options)

    def explain(self, patterns: Patterns, text: Text | None = None,
                **options: Unpack[ClusterOptions]) -> str:
        """Like mpcmatch.explain()."""
        return _submit.explain(self._client, patterns, text, options)

    def load(self, name: str, text: Text, **options: Unpack[LoadOptions]) -> dict[str, Any]:
        """Stores a text as the dataset `name`, whole or not at all, and describes that."""
        return self._load(name, text, options)

    def append(self, name: str, text: Text, **options: Unpack[LoadOptions]) -> dict[str, Any]:
        """Adds a text to the dataset `name`, or makes that if there is none."""
        return self._load(name, text, options, b"--append")

    def drop(self, name: str, *, older_than: str | datetime.timedelta | None = None) -> None:
        """Deletes a dataset, or only what was added to it longer ago than, say, "30d"."""
        self._run("drop", *flags({"older_than": older_than}), b"--", encode(name))

    def cancel(self, job_id: int) -> None:
        """Stops a job, whose search then raises CancelledError."""
        self._run("cancel", b"--", encode(str(job_id)))

    def datasets(self) -> list[dict[str, Any]]:
        """The datasets, by name."""
        return list(json.loads(self._run("datasets")))

    def jobs(self) -> list[dict[str, Any]]:
        """The running, waiting and recent jobs."""
        return list(json.loads(self._run("jobs")))

    def status(self) -> dict[str, Any]:
        """The cluster and its workers."""
        return dict(json.loads(self._run("status")))

    def close(self) -> None:
        """Lets go of the connection, which ends once the searches that use it have."""
        self._open_client = None

    def __enter__(self) -> Cluster:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    @property
    def _client(self) -> _native.Client:
        if self._open_client is None:
            raise RuntimeError("the connection has been closed; connect again")
        return self._open_client

    def _run(self, command: str, *words: bytes) -> str:
        return Call(_native.command(self._client, command, list(words), None)).finish()

    def _load(self, name: str, text: Text, options: Mapping[str, Any],
              *form: bytes) -> dict[str, Any]:
        check_names(options, LoadOptions)
        words = [*form, *flags(options), b"--", encode(name)]
        with open_text(text) as (paths, descriptor):
            native = _native.command(self._client, "load", words + paths, descriptor)
        return dict(json.loads(Call(native, warns=not options.get("no_warnings")).finish()))
