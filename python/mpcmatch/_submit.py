"""Runs `submit` in its four forms, on a cluster if there is a client, and else embedded."""

import contextlib
import json
from collections.abc import Mapping
from typing import Any, Literal

from mpcmatch import _native
from mpcmatch._call import Call
from mpcmatch._matches import Matches
from mpcmatch._operands import Patterns, Text, open_text, read_patterns
from mpcmatch._options import ClusterOptions, EmbeddedOptions, check_names, flags

CountBy = Literal["pattern", "file", "record"]
Client = _native.Client | None
Options = Mapping[str, Any]


def search(client: Client, patterns: Patterns, text: Text | None, options: Options) -> Matches:
    # Of mpcctl's forms of output, this one has the file of each sequence.
    call = _start(client, patterns, text, options, b"--output=jsonl")

    def accepted(news: _native.News) -> bool:
        """A dataset is known to be there once the search has a job."""
        return news.opened if text is not None else news.job_id is not None

    # A fault of the pattern, an option or the path is raised here, and not in the caller's loop.
    if not accepted(call.wait(accepted)):
        call.finish()
    context = ("context", "before_context", "after_context")
    return Matches(call, on_cluster=client is not None,
                   has_context=any(options.get(name) is not None for name in context))


def count(client: Client, patterns: Patterns, text: Text | None, options: Options) -> int:
    return int(json.loads(_start(client, patterns, text, options, b"--count").finish())["matches"])


def count_by(client: Client, patterns: Patterns, text: Text | None, by: CountBy,
             options: Options) -> dict[str, int]:
    call = _start(client, patterns, text, options, b"--output=jsonl", *flags({"count_by": str(by)}))
    _stats, *lines, _end = call.finish().split("\n")
    counts: dict[str, int] = {}
    for row in json.loads(f"[{','.join(lines)}]"):
        counts[row[by]] = counts.get(row[by], 0) + row["count"]
    return counts


def explain(client: Client, patterns: Patterns, text: Text | None, options: Options) -> str:
    return _start(client, patterns, text, options, b"--explain").finish()


def _start(client: Client, patterns: Patterns, text: Text | None, options: Options,
           *form: bytes) -> Call:
    check_names(options, EmbeddedOptions if client is None else ClusterOptions)
    if (text is None) == (options.get("dataset") is None):
        raise TypeError("give a text to search" if client is None else
                        "give either a text or a dataset to search")
    operands = read_patterns(patterns)
    words = [*form, *flags(options), *operands.flags, b"--", *operands.single]
    with contextlib.ExitStack() as stack:
        paths, descriptor = ([], None) if text is None else stack.enter_context(open_text(text))
        native = _native.search(client, words + paths, descriptor, operands.listed, operands.names)
    return Call(native, warns=not options.get("no_warnings"),
                ignores_faults=bool(options.get("ignore_errors")))
