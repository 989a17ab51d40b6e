"""The algorithms alone, on one thread beside Hyperscan, as bench/kernel_bench.cc times them."""

from __future__ import annotations

import json
import statistics
from pathlib import Path
from typing import Any

import inputs
import pattern_lists
import plots
from answers import agree
from cluster import BIN
from inputs import MB
from measure import duration, run_once
from sections.expressions import DENSE_ON_SOURCE, ON_SOURCE
from settings import scaled
from tables import COMPARISON, Table, at_least, code, each, figure

# By their goal.
WILDCARDS_ON_SOURCE = {
    0.95: ["spin_lock_irqsave", "EXPORT_SYMBOL_GPL", "interrupt", "return", "mutex_??lock(&dev",
           "read?(base", "u[136][246]_to_"],
    2: ["0x0+1f+", r"\t+goto +err", "#define +MAX_"],
    1.2: ["kmalloc*GFP_ATOMIC", "if (*unlikely*== NULL"],
}
WILDCARDS_ON_DNA = [
    "GAATTC", "TGTAATCCCAGCACTTTGGGAGGC", "GCC?????GGC", "CCA?{9}TGG", "[AG]GATC[CT]",
    "TATA[AT]A[AT][AG]", "GA+TTC+AG+T", "CGT{4}+GCA", "GGC+?TA+CG",
]
# Ours, and the same with the repeats of groups written out, as Hyperscan runs them fastest.
EXPRESSIONS_ON_DNA = {
    "TTGACA.{15,19}TATAAT": "TTGACA.{15,19}TATAAT",
    "(CAG){10,}": "CAG" * 10 + "(CAG)*",
    "(G{3,}[ACGT]{1,7}){3}G{3,}": "G{3,}[ACGT]{1,7}" * 3 + "G{3,}",
}
# A match of this may run through any block, so that every block is summarised.
ENDLESS_ON_DNA = "GAATTCAAGCTT.*GGATCCTCTAGA"
HELD_OUT = 10  # Patterns of each kind.

VECTORS = {"widest": "widest vectors", "avx2": "AVX2"}
THREADS = "1 / 1"
SPEEDS = ["algorithm", "threads", "widest vectors, GB/s", "ratio (goal)", "AVX2, GB/s",
          "ratio (goal)"]


def contest(content: str, text: Path, *words: object) -> Any:
    result = json.loads(run_once([BIN / "kernel_bench", content, text, *words]).output)
    agree(words, result["matches"])
    return result


def ratio(result: Any, vectors: str) -> float:
    ours, theirs = result["gb_per_second"][vectors]
    return float(ours / theirs)


def speeds(result: Any, goal: float | None) -> list[str]:
    """The cells under SPEEDS."""
    cells = [code(result["algorithm"]), THREADS]
    for vectors in VECTORS:
        cells += [" / ".join(map(figure, result["gb_per_second"][vectors])),
                  at_least(ratio(result, vectors), goal)]
    return cells


def kernel(scratch: Path) -> Table:
    table = Table("input", "pattern", *SPEEDS, "share of a plain read")
    cases = [("source", "lines", inputs.source(), pattern, goal)
             for goal, patterns in WILDCARDS_ON_SOURCE.items() for pattern in patterns]
    cases += [("dna", "dna", inputs.dna(), pattern, 5) for pattern in WILDCARDS_ON_DNA]
    bars, reads = {}, []
    for name, content, text, pattern, goal in cases:
        result = contest(content, text, "wildcard", pattern)
        widest, read = (result["gb_per_second"][key] for key in ["widest", "read"])
        table.add(name, code(pattern), *speeds(result, goal), f"{widest[0] / read:.2f}")
        bars[f"{name}: {pattern}"] = widest
        reads.append(read)
    plots.throughput(scratch, bars, statistics.median(reads))
    return table


def held_out(_: Path) -> Table:
    table = Table(*COMPARISON, "worst ratio", "its pattern")
    source, chr_x, contigs = inputs.source(), inputs.chr_x_sequence(), inputs.contigs_sequence()
    for work, text, shape, goal in [
        ("source, words", source, rb"\b[a-z]{4,12}\b", 0.95),
        ("source, identifiers", source, rb"\b[A-Za-z]\w{2,14}_\w{3,14}\b", 0.95),
        ("chrX, 6-mers", chr_x, rb"[ACGT]{6}", 5),
        ("contigs, 6-mers", contigs, rb"[ACGTacgt]{6}", 5),
        ("contigs, 20-mers", contigs, rb"[ACGTacgt]{20}", 5),
    ]:
        results = {pattern: contest("lines" if text == source else "dna", text, "wildcard", pattern)
                   for pattern in pattern_lists.drawn(text, shape, max(2, scaled(HELD_OUT)))}
        algorithms = each(*(code(result["algorithm"]) for result in results.values()))
        for vectors, name in VECTORS.items():
            ours, theirs = map(statistics.geometric_mean, zip(
                *(result["gb_per_second"][vectors] for result in results.values())))
            least, worst = min((ratio(result, vectors), pattern)
                               for pattern, result in results.items())
            table.add(f"{work}, {name}", algorithms, f"{figure(ours)} GB/s", "Hyperscan",
                      f"{figure(theirs)} GB/s", THREADS, at_least(ours / theirs, goal),
                      at_least(least, None), code(worst))
    return table


def list_kernel(_: Path) -> Table:
    table = Table("input", "list", *SPEEDS, "compile time", "ratio (goal)")

    def add(name: str, kind: str, result: Any, goal: float | None,
            compile_goal: float | None = None) -> None:
        ours, theirs = result["compile_seconds"]
        table.add(name, kind, *speeds(result, goal), f"{duration(ours)} / {duration(theirs)}",
                  at_least(theirs / ours, compile_goal))

    source, chr_x = inputs.source(), inputs.chr_x_sequence()
    for count in [10, 100, 1000, 10_000, 100_000]:
        words = pattern_lists.words(max(10, scaled(count)))
        add("source", f"{count:,} words", contest("lines", source, "list", words, inputs.GIB), 1,
            10 if count == 100_000 else None)
    for count in [100, 1000, 10_000, 100_000]:
        guides = pattern_lists.guides(scaled(count), chr_x)
        share = scaled(10 * MB if count >= 10_000 else inputs.GIB)
        add("chrX", f"{count:,} guides", contest("dna", chr_x, "list", guides, share), 15)
    text, patterns = pattern_lists.hostile_list(scaled(1000), "prefix")
    add("runs of `a`", "1,000 that share a prefix",
        contest("lines", text, "list", patterns, inputs.GIB), None)
    return table


def expression_kernel(_: Path) -> Table:
    table = Table("input", "expression", *SPEEDS)

    def add(name: str, expression: str, theirs: str, goal: float | None) -> Any:
        content, text = (("lines", inputs.source()) if name == "source"
                         else ("dna", inputs.chr_x_sequence()))
        result = contest(content, text, "regex", expression, theirs)
        table.add(name, code(expression), *speeds(result, goal))
        return result

    results = [add("source", expression, expression, 0.5) for expression in ON_SOURCE]
    widest, avx2 = (at_least(statistics.geometric_mean(ratio(one, vectors) for one in results), 1)
                    for vectors in VECTORS)
    table.add("source", "the geometric mean of those", "", "", "", widest, "", avx2)
    for expression, theirs in EXPRESSIONS_ON_DNA.items():
        add("chrX", expression, theirs, 3)
    for expression in DENSE_ON_SOURCE:
        add("source", expression, expression, None)
    add("chrX", ENDLESS_ON_DNA, ENDLESS_ON_DNA, None)
    return table
