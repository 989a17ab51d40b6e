"""The inputs on which other tools stall or give up: hostile, huge and repetitive ones."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import inputs
import plots
from cluster import BIN, Cluster
from inputs import GB, GIB, MIB
from measure import (
    EMBEDDED, Run, Table, agree, duration, mebibytes, medians, program, run_once, stats, submit,
    versus,
)
from ordinary import kernel_results
from scale import MemoryWatch

RAW_COUNT = ["--count", "--format", "raw"]


def peers(pattern: bytes, text: Path) -> list[Run]:
    """ripgrep, ugrep and Hyperscan. Each uses one thread, so two wait out their time together."""
    expression = inputs.pattern_file("expression", pattern.replace(b"?", b"."))
    commands: list[list[object]] = [
        ["rg", "-a", "--count-matches", "--no-unicode", "--regex-size-limit=8G",
         "--dfa-size-limit=2G", "-f", expression, text],
        ["ugrep", "-a", "-U", "-c", "-o", "-f", expression, text],
        [BIN / "baselines", "hyperscan", inputs.pattern_file("wildcards", pattern), text],
    ]
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda command: medians(program(*command, peer=True))[0], commands))


def hostile(_: Path) -> Table:
    table = Table(["m", "mpcmatch", "ripgrep", "ugrep", "Hyperscan", "ripgrep / ours (goal)",
                   "ours on one thread / a bare convolution (goal)"])
    bare = kernel_results("^hostile/.*/convolution")
    curves: dict[int, list[Run]] = {}
    for power in range(10, 21, 2):
        text, pattern = inputs.hostile(1 << power)
        search = [*RAW_COUNT, "--pattern-file", inputs.pattern_file("pattern", pattern), text]
        found, alone = submit(EMBEDDED, *search), submit(EMBEDDED, *search, "--threads", 1)
        others = peers(pattern, text)
        agree(text, *(run.count > 0 for run in [found, *others] if not run.failure))
        convolution = bare[f"hostile/any/{1 << power}/convolution"]["real_time"] / 1000
        ratio = versus(others[0].seconds / found.seconds, 30)
        table.add(f"2^{power}", found, *others,
                  {"": ratio, "refuses": "-"}.get(others[0].failure, f"over {ratio}"),
                  versus(alone.seconds / convolution, 3, at_most=True))
        curves[1 << power] = [found, *others]
    plots.cliff(curves)
    return table


def long_patterns(scratch: Path) -> Table:
    table = Table(["search", "mpcmatch", "beside it"])
    sequence = inputs.chr_x_sequence()
    pattern = bytearray(sequence.read_bytes()[20_000_000:21_000_000])
    pattern[6::7] = b"?" * len(pattern[6::7])
    file = inputs.pattern_file("pattern", bytes(pattern))
    found = submit(EMBEDDED, "-c", "--pattern-file", file, sequence)
    ripgrep, ugrep, hyperscan = others = peers(bytes(pattern), sequence)
    agree("chrX", 1, *(run.count for run in [found, *others] if not run.failure))
    table.add("1,000,000 bytes of chrX, every seventh a `?`, in chrX", found,
              f"ugrep {ugrep}: {versus(ugrep.seconds / found.seconds, 10)}; ripgrep {ripgrep}; "
              f"Hyperscan {hyperscan}")

    times = []
    for size in [100_000_000, GB]:
        found = submit(EMBEDDED, *RAW_COUNT, f"a{{{size // 1000}}}", inputs.run_of_a(size))
        agree("all a", found.count, size - size // 1000 + 1)
        times.append(found.seconds)
    table.add("all `a`: a pattern of 1 MB in 1 GB", found,
              f"a tenth of each: {duration(times[0])}; {times[1] / times[0]:.1f}-fold")
    file_in_file(scratch, table)
    return table


def file_in_file(scratch: Path, table: Table) -> None:
    with inputs.source().open("rb") as source:
        source.seek(300 * MIB + 12_345)
        needle = source.read(256 * MIB)
    exact = inputs.made("needle", lambda: [needle])

    def with_wildcards() -> Iterable[bytes]:
        for at in range(0, len(needle), 1000):
            part = needle[at + 1:at + 1000]
            for special in b"\\?*+[{":
                part = part.replace(bytes([special]), bytes([92, special]))
            yield b"?" + part.replace(b"\n", b"\\n").replace(b"\r", b"\\r").replace(b"\0", b"\\x00")

    with Cluster(scratch) as cluster:
        mpcctl = cluster.start(3, ["--memory-limit", "2GiB"]).mpcctl
        feed = f'cat "$0" "$1" "$1" | head -c {2 * GIB} | "$2" load haystack --format raw'
        run_once(["sh", "-c", feed, inputs.source(), inputs.dna(), *mpcctl.command], mpcctl.env)
        for name, flags in [
            ("as a literal", ["-F", "--pattern-file", exact]),
            ("with a `?` every 1,000 bytes",
             ["--pattern-file", inputs.made("needle-wildcards", with_wildcards)]),
        ]:
            with MemoryWatch(cluster.workers) as watch:
                found = submit(mpcctl, "--dataset", "haystack", "--output", "bed", *flags)
            agree(name, found.output.split(b"\t")[1:2], [b"%d" % (300 * MIB + 12_345)])
            agree(name, found.lines, 1)
            table.add(f"a 256 MiB file in 2 GiB, {name}, on three workers limited to 2 GiB", found,
                      f"the largest worker held {mebibytes(watch.peak)} besides mapped files")


def plus_pattern(text: bytes, size: int) -> bytes:
    """A stretch of the text with a `+` after every fifth byte."""
    start = len(text) // 2
    return b"+".join(text[at:at + 5] for at in range(start, start + size, 5))


def star_pattern(text: bytes, size: int) -> bytes:
    """Pieces of 20 bytes from all over the text."""
    return b"*".join(text[at:at + 20] for at in range(0, len(text), len(text) * 20 // size))


def growth(_: Path) -> Table:
    table = Table(["algorithm", "4 MB, 1,000 elements", "40 MB, 10,000 elements", "growth (goal)",
                   "rounds"])
    makers: dict[str, Callable[[bytes, int], bytes]] = {
        "runs": plus_pattern, "star-dp": star_pattern, "star-graph": star_pattern,
        "star-relay": star_pattern,
    }
    whole = random.Random(1).randbytes(40_000_000).translate(b"ACGT" * 64)
    for algorithm, make in makers.items():
        runs, rounds = [], []
        for text in [whole[:len(whole) // 10], whole]:
            pattern = inputs.pattern_file("pattern", make(text, len(text) // 4000))
            search = [*RAW_COUNT, "--block-size", "1MiB", "--pattern-file", pattern,
                      inputs.made(f"random-dna-{len(text)}", lambda: [text])]
            runs.append(submit(EMBEDDED, *search, "--algorithm", algorithm))
            agree(algorithm, runs[-1].count, 1)
            rounds.append(stats(EMBEDDED, *search, "--algorithm", algorithm)["rounds"])
        table.add(f"`{algorithm}`", *runs, versus(runs[1].seconds / runs[0].seconds, 15, True),
                  " and ".join(map(str, rounds)))
    return table


def repetitive(_: Path) -> Table:
    table = Table(["pattern", "text", "100 MB", "1 GB", "growth"])
    lengths = b"".join(b"a" * length + b"b" for length in range(1, 1001))

    def stairs(size: int) -> Path:
        return inputs.made(f"stairs-{size}", lambda: inputs.repeated(lengths, size))

    def with_b(size: int) -> Path:
        return inputs.run_of_a(size, b"b")

    cases: list[tuple[str, str, str, Callable[[int], Path], Callable[[int], int]]] = [
        ("`a+b`", "a+b", "`a`", inputs.run_of_a, lambda size: 0),
        ("`a+b`", "a+b", "`a`, then one `b`", with_b, lambda size: size),
        ("`a*b`", "a*b", "`a`", inputs.run_of_a, lambda size: 0),
        ("`a*b`", "a*b", "`a`, then one `b`", with_b, lambda size: size),
        ("1,000 pieces: `a*a*…*b`", "a*" * 999 + "b", "`a`, then one `b`", with_b,
         lambda size: size - 998),
        ("`a+ba{2}+b…a{1000}+b`", "".join(f"a{{{n}}}+b" for n in range(1, 1001)),
         "those 1,000 runs, repeated", stairs, lambda size: size // len(lengths)),
    ]
    for name, pattern, description, text, matches in cases:
        runs = [submit(EMBEDDED, *RAW_COUNT, pattern, text(size)) for size in [GB // 10, GB]]
        agree(name, [run.count for run in runs], [matches(GB // 10), matches(GB)])
        table.add(name, description, *runs, f"{runs[1].seconds / runs[0].seconds:.1f}")
    return table
