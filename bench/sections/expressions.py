"""Regular expressions as whole commands: beside ripgrep, and those that blow up a DFA."""

from __future__ import annotations

from pathlib import Path

import inputs
from answers import agree, grep_spans, spans, starts
from inputs import MIB
from measure import EMBEDDED, Run, medians, peak_memory, search, submit
from sections.commands import rg
from tables import Comparison, Table, at_most, code, each, mebibytes

ON_SOURCE = [
    r"[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}",
    r"[A-Za-z0-9._]+@[A-Za-z0-9.]+\.(com|org|net)",
    r"(kmalloc|kzalloc|vmalloc)\(.{0,40}GFP_ATOMIC",
    r"\b[A-Z]{3,}_[A-Z]+_MAX\b",
    r"^static +int +\w+_probe\(",
    r"[0-9a-f]{32,}",
]
# These hold no rare factor, so the automaton runs almost everywhere. They have no goal.
DENSE_ON_SOURCE = [r"[a-z]+ing\b", r"[A-Z][a-z]+ [A-Z][a-z]+", r"[a-z]+ +[a-z]+ +[a-z]+ +[a-z]{12}"]


def expression_commands(_: Path) -> Table:
    table = Comparison()
    source = inputs.source()
    for expression in ON_SOURCE + DENSE_ON_SOURCE:
        # Without Unicode, \w and \b mean what they do here, and ripgrep is quicker.
        ours, peer = medians(search(EMBEDDED, "-E", "--format=lines", expression, source),
                             rg("-aob", "--no-unicode", expression, source))
        agree(expression, spans(ours, source), grep_spans(peer))
        table.faster(code(expression), ours, "`rg -ob`", peer,
                     1.3 if expression in ON_SOURCE else None)
    return table


def starts_of_long_suffix(text: bytes) -> bytes:
    """Marks the starts of [ab]*a[ab]{30}c with a 1.

    In each run before a c, they are those up to the 31st from its end, if that is an a.
    """
    return b"\0".join(
        b"\1" * (len(run) - 30) + bytes(30) if run[-31:-30] == b"a" else bytes(len(run))
        for run in text.split(b"c")[:-1])


def starts_of_wide_gap(text: bytes) -> bytes:
    """Likewise for a.{1000,2000}b, in a text that has a b in every thousand bytes."""
    assert b"a" * 1000 not in text.replace(b"c", b"a")
    return text[:text.rindex(b"b") - 1000].translate(bytes.maketrans(b"abc", b"\1\0\0"))


def huge_dfas(_: Path) -> Table:
    table = Table("expression", "algorithm", "threads", "10 MiB", "100 MiB", "growth (goal)",
                  "peak memory")
    sample, small, large = (inputs.random_letters(size * MIB) for size in [1, 10, 100])
    for expression, marks in [("[ab]*a[ab]{30}c", starts_of_long_suffix),
                              ("a.{1000,2000}b", starts_of_wide_gap)]:
        words = ["-E", "--overlapping", "--format=raw", "--memory-limit=256MiB", expression]
        agree(expression, starts(submit(EMBEDDED, *words, sample)),
              [at for at, mark in enumerate(marks(sample.read_bytes())) if mark])
        peaks = []

        def watched() -> Run:
            run, peak = peak_memory(EMBEDDED, "submit", "-c", *words, large)
            peaks.append(peak)
            return run

        runs = medians(search(EMBEDDED, "-c", *words, small), watched)
        agree(expression, [run.count for run in runs],
              [marks(text.read_bytes()).count(1) for text in [small, large]])
        table.add(code(expression), each(*(run.algorithm for run in runs)), runs[0].threads, *runs,
                  at_most(runs[1].seconds / runs[0].seconds, 12), mebibytes(max(peaks)))
    return table
