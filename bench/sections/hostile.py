"""The inputs on which other tools stall or give up: hostile, huge and repetitive ones."""

from __future__ import annotations

import random
import shlex
from collections.abc import Callable, Iterable
from pathlib import Path

import inputs
import plots
from answers import Spans, agree, as_spans, grep_spans, hyperscan_spans, spans, starts
from cluster import BIN, Cluster
from clusters import MemoryWatch, verify_blocks
from inputs import GB, GIB, MB, MIB
from measure import (
    EMBEDDED, REFUSAL, Run, baseline, median, medians, piped_from, program, run_once, search,
    search_on_one_core, submit,
)
from pattern_lists import with_every, with_pluses
from peers import ripgrep
from settings import scaled
from tables import Comparison, Table, at_least, at_most, each, figure, mebibytes, threads

RAW = "--format=raw"
PEERS = ["ripgrep", "ugrep", "Hyperscan"]
# So many `b` lie under the hostile pattern on average.
OBSTACLES = 40


def run_peer(name: str, pattern: bytes, text: Path, expected: Spans, scratch: Path) -> Run:
    """Searches for a pattern of letters and `?`. The peer may fail, but not be wrong."""
    expression = inputs.written(scratch / "expression", pattern.replace(b"?", b"."))
    commands: dict[str, list[object]] = {
        "ripgrep": [ripgrep(), "-aob", "--no-unicode", "--regex-size-limit=8G",
                    "--dfa-size-limit=2G", "-f", expression],
        "ugrep": ["ugrep", "-aobU", "-f", expression],
        "Hyperscan": [BIN / "baselines", "hyperscan", inputs.written(scratch / "plain", pattern)],
    }
    run = median(program(*commands[name], text, may_fail=True))
    if not run.failure:
        found = hyperscan_spans(run, len(pattern)) if name == "Hyperscan" else grep_spans(run)
        agree(name, found, expected)
    return run


def hostile_input(size: int) -> tuple[Path, bytes, list[int]]:
    """A text of `a` with some `b`, a pattern of `size` random `a` and `?`, and where it matches.

    It is planted three times. Each copy has as many `b` as the text around it, but all under a `?`.
    """
    rng = random.Random(size)
    pattern = bytes(rng.choices(b"a?", k=size))
    text = bytearray(b"a") * max(scaled(16 * MIB), 8 * size)
    for _ in range(len(text) * OBSTACLES // size):
        text[rng.randrange(len(text))] = ord("b")
    wildcards = [at for at, element in enumerate(pattern) if element == ord("?")]
    # The second lies across the middle, where two blocks meet.
    planted = [12_345, (len(text) - size) // 2, len(text) - size]
    for start in planted:
        text[start:start + size] = b"a" * size
        for at in rng.sample(wildcards, OBSTACLES):
            text[start + at] = ord("b")
    return inputs.made(f"hostile-planted-{size}", lambda: [text]), pattern, planted


def hostile(scratch: Path) -> Table:
    table = Table("m", "algorithm", "mpcmatch", "on one core", *PEERS, "threads",
                  "ripgrep / ours (goal)", "one core / a bare convolution (goal)")
    curves: dict[int, list[Run | None]] = {}
    hopeful = set(PEERS)
    for power in range(10, 21, 2):
        text, pattern, planted = hostile_input(1 << power)
        expected = as_spans(planted, len(pattern))
        words = [RAW, "--pattern-file", inputs.written(scratch / "pattern", pattern), text]
        ours, alone, bare = medians(search(EMBEDDED, *words), search_on_one_core(*words),
                                    baseline("convolution", len(pattern), text))
        agree(text, expected, spans(ours), spans(alone))
        others = {name: run_peer(name, pattern, text, expected, scratch)
                  for name in PEERS if name in hopeful}
        # A peer that ran out of time would only do so again.
        hopeful = {name for name, run in others.items() if run.failure in ("", REFUSAL)}
        ratio = ""
        if (peer := others.get("ripgrep")) and peer.failure != REFUSAL:
            ratio = "over " * bool(peer.failure) + at_least(peer.seconds / ours.seconds, 30)
        table.add(f"2^{power}", each(ours.algorithm, alone.algorithm), ours, alone,
                  *(others.get(name, "not run") for name in PEERS), f"{ours.threads} / 1", ratio,
                  at_most(alone.seconds / bare.seconds, 3))
        curves[len(pattern)] = [ours, *map(others.get, PEERS)]
    plots.cliff(scratch, curves)
    return table


def long_patterns(scratch: Path) -> Table:
    table = Comparison()
    sequence = inputs.chr_x_sequence()
    start, bases = inputs.chr_x_stretch(scaled(MB))
    pattern = with_every(7, b"?", bases)
    expected = as_spans([start], len(pattern))
    ours = median(search(EMBEDDED, RAW, "--pattern-file",
                         inputs.written(scratch / "pattern", pattern), sequence))
    agree("chrX", spans(ours), expected)
    work = "1 MB of chrX, every seventh byte a `?`, in chrX"
    for name in PEERS:
        peer = run_peer(name, pattern, sequence, expected, scratch)
        if peer.failure:
            table.add(work, ours.algorithm, ours, name, peer, threads(ours, peer), "")
        else:
            table.faster(work, ours, name, peer, 10)

    sizes = [scaled(GB // 10), scaled(GB)]
    small, large = medians(*(
        search(EMBEDDED, RAW, "-c", f"a{{{size // 1000}}}", inputs.run_of_a(size))
        for size in sizes))
    # Every start matches, so the count tells all.
    agree("all a", [small.count, large.count], [size - size // 1000 + 1 for size in sizes])
    table.within("all `a`: a pattern of 1 MB in 1 GB", large, "a tenth of each", small, 15)
    add_file_in_file(table, scratch)
    return table


def add_file_in_file(table: Comparison, scratch: Path) -> None:
    start = scaled(300 * MIB) + 12_345
    with inputs.source().open("rb") as source:
        source.seek(start)
        needle = source.read(scaled(256 * MIB))

    def with_wildcards() -> Iterable[bytes]:
        for at in range(0, len(needle), 1000):
            part = needle[at + 1:at + 1000]
            for special in b"\\?*+[{":
                part = part.replace(bytes([special]), b"\\" + bytes([special]))
            yield b"?" + part.replace(b"\n", b"\\n").replace(b"\r", b"\\r").replace(b"\0", b"\\x00")

    with Cluster(scratch / "cluster") as cluster:
        mpcctl = cluster.start(3, ["--memory-limit=2GiB"]).mpcctl
        files = shlex.join(map(str, [inputs.source(), inputs.dna(), inputs.dna()]))
        feed = piped_from(f"cat {files} | head -c {scaled(2 * GIB)}")
        run_once([*feed, *mpcctl.command, "load", "haystack", RAW], mpcctl.env)
        verify_blocks(cluster, "haystack")
        for name, flags in [
            ("as a literal", ["-F", "--pattern-file", inputs.made("needle", lambda: [needle])]),
            ("with a `?` every 1,000 bytes",
             ["--pattern-file", inputs.made("needle-wildcards", with_wildcards)]),
        ]:
            with MemoryWatch(cluster.workers) as watch:
                run = median(search(mpcctl, "--dataset=haystack", "--output=bed", *flags))
            agree(name, spans(run), as_spans([start], len(needle)))
            table.alone(f"a 256 MiB file in 2 GiB, {name}, on three workers; the largest held "
                        f"{mebibytes(watch.peak)} besides mapped files", run)


def growth(scratch: Path) -> Table:
    table = Table("algorithm", "threads", "4 MB, 1,000 elements", "40 MB, 10,000 elements",
                  "growth (goal)", "rounds")
    whole = random.Random(1).randbytes(scaled(40 * MB)).translate(b"ACGT" * 64)
    for algorithm in ["runs", "star-dp", "star-graph", "star-relay"]:
        runs = []
        for text, size in [(whole[:len(whole) // 10], 1000), (whole, 10_000)]:
            if algorithm == "runs":
                start = len(text) // 2
                pattern, end = with_pluses(text[start:start + size]), start + size
            else:
                pieces = range(0, len(text), len(text) * 20 // size)
                pattern = b"*".join(text[at:at + 20] for at in pieces)
                start, end = 0, pieces[-1] + 20
            runs.append(median(search(
                EMBEDDED, RAW, "--block-size", scaled(MIB), "--algorithm", algorithm,
                "--pattern-file", inputs.written(scratch / "pattern", pattern),
                inputs.made(f"random-dna-{len(text)}", lambda: [text]))))
            agree(algorithm, starts(runs[-1]), [start])
            # A `+` near the end may take further bytes.
            agree(algorithm, spans(runs[-1])[1] - end in range(20), True)
        table.add(each(*(run.algorithm for run in runs)), runs[0].threads, *runs,
                  at_most(runs[1].seconds / runs[0].seconds, 15),
                  " / ".join(str(run.stats["rounds"]) for run in runs))
    return table


def repetitive(_: Path) -> Table:
    table = Table("pattern", "text", "algorithm", "threads", "100 MB", "1 GB", "growth")
    steps = b"".join(b"a" * length + b"b" for length in range(1, 1001))

    def b_first(size: int) -> Path:
        return inputs.run_of_a(size, start=b"aaab")

    def b_last(size: int) -> Path:
        return inputs.run_of_a(size, end=b"b")

    def stairs(size: int) -> Path:
        return inputs.made(f"stairs-{size}", lambda: inputs.repeated(steps, size))

    # With the text and the starts of the matches for each size.
    cases: list[tuple[str, str, str, Callable[[int], Path], Callable[[int], range]]] = [
        ("`a+b`", "a+b", "`aaab`, then `a`", b_first, lambda size: range(3)),
        ("`a+b`", "a+b", "`a`, then one `b`", b_last, range),
        ("`a*b`", "a*b", "`aaab`, then `a`", b_first, lambda size: range(3)),
        ("`a*b`", "a*b", "`a`, then one `b`", b_last, range),
        ("1,000 pieces: `a*a*…*b`", "a*" * 999 + "b", "`a`, then one `b`", b_last,
         lambda size: range(size - 998)),
        ("`a+ba{2}+b…a{1000}+b`", "".join(f"a{{{n}}}+b" for n in range(1, 1001)),
         "those 1,000 runs, repeated", stairs,
         lambda size: range(0, size - len(steps) + 1, len(steps))),
    ]
    for name, pattern, description, text, expected in cases:
        sizes = [scaled(GB // 10), scaled(GB)]
        runs = medians(*(search(EMBEDDED, RAW, "-c", pattern, text(size)) for size in sizes))
        agree(name, [run.count for run in runs], [len(expected(size)) for size in sizes])
        listed = submit(EMBEDDED, RAW, "--limit=10000", "--text-limit=1", pattern, text(sizes[1]))
        agree(name, starts(listed), list(expected(sizes[1])[:10_000]))
        table.add(name, description, each(*(run.algorithm for run in runs)), runs[0].threads, *runs,
                  figure(runs[1].seconds / runs[0].seconds))
    return table
