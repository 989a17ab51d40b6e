"""Searches of loaded datasets: plain, indexed, packed, or grown by appends."""

from __future__ import annotations

import statistics
import time
from dataclasses import replace
from pathlib import Path

import inputs
from answers import FIRST_ROWS, agree, grep_spans, hyperscan_spans, spans
from cluster import BIN, Cluster
from clusters import (
    block_files, job, load, load_alone, read_blocks, started, verify_blocks,
)
from measure import EMBEDDED, Run, baseline, duration, medians, program, search, submit
from pattern_lists import guides
from sections.commands import LITERAL, SOURCE_PATTERNS, rg
from settings import scaled
from tables import Comparison, Table, at_least, at_most, each, figure

# With the length of a match.
DNA_PATTERNS = {"GAATTC": 6, "GCC?????GGC": 11, "[AG]GATC[CT]": 6}
RARE_WORDS = ["kvm_vcpu_halt", "Torvalds", "xyzzy"]
APPENDS = 1000


def check_dna(cluster: Cluster, counted: Run, text: Path, pattern: str, size: int) -> None:
    """The dataset `text` must have the matches that Hyperscan finds in the file."""
    listed = submit(cluster.mpcctl, "-i", pattern, "--dataset=text")
    file = inputs.written(cluster.folder / "pattern", pattern.encode())
    peer = program(BIN / "baselines", "hyperscan", "-i", file, text)()
    agree(pattern, spans(listed), hyperscan_spans(peer, size))
    agree(pattern, counted.count, listed.lines)


def loaded(scratch: Path) -> Table:
    table = Comparison()
    source, dna = inputs.source(), inputs.unpackable_dna()
    # Without an index, a search reads all of the text.
    lines = ["--format=lines", "--no-index", source]
    with started(scratch / "two") as two, started(scratch / "one", 1) as one:
        load(two, "text", "--format=raw", "--no-index", dna)
        for pattern, size in DNA_PATTERNS.items():
            ours, read = medians(job(two, "text", "-i", pattern), read_blocks(two))
            check_dna(two, ours, dna, pattern, size)
            table.faster(f"job time, dna, `{pattern}`", ours, "a plain read", read, 0.8)

        ours, bare = medians(lambda: load_alone(two, "text", *lines),
                             baseline("stream", source, scratch / "stream"))
        table.faster("`load` of source", ours, "a bare gRPC stream to disk", bare, 0.5)
        for pattern, expression in SOURCE_PATTERNS.items():
            counted, read = medians(job(two, "text", pattern), read_blocks(two))
            ours, peer = medians(search(two.mpcctl, pattern, "--dataset=text"),
                                 rg("-aob", expression, source))
            agree(pattern, spans(ours, source), grep_spans(peer))
            agree(pattern, counted.count, ours.lines)
            table.faster(f"job time, source, `{pattern}`", counted, "a plain read", read, 0.8)
            table.faster(f"whole command, source, `{pattern}`", ours, "`rg -ob`", peer, 2.5)

        load(one, "text", *lines)
        runs = medians(job(one, "text", LITERAL), job(two, "text", LITERAL),
                       read_blocks(one), read_blocks(two))
        agree(LITERAL, runs[0].count, runs[1].count)
        gain, read_gain = (runs[i].seconds / runs[i + 1].seconds for i in [0, 2])
        table.add("gain from a second worker", each(runs[0].algorithm, runs[1].algorithm),
                  figure(gain), "a plain read's from a second thread", figure(read_gain), "",
                  at_least(gain / read_gain, 0.9))
    return table


def stored_share(cluster: Cluster, name: str) -> float:
    dataset = cluster.dataset(name)
    return float(dataset["stored_bytes"] / dataset["size"])


def add_beside_plain(table: Comparison, cluster: Cluster, work: str, against: str,
                     goal: float | None, *words: object) -> None:
    """Compares the datasets `text` and `plain`, which hold the same text."""
    names = ["text", "plain"]
    ours, plain = medians(*(job(cluster, name, *words) for name in names))
    agree(work, ours.count, plain.count)
    agree(work, *(spans(submit(cluster.mpcctl, FIRST_ROWS, "--dataset", name, *words))
                  for name in names))
    table.faster(f"job time, {work}", ours, against, plain, goal)


def add_rare_words(table: Comparison, cluster: Cluster, copies: int, goal: float) -> None:
    source = inputs.source()
    for word in RARE_WORDS:
        ours, peer = medians(search(cluster.mpcctl, word, "--dataset=text"),
                             rg("-aobI", word, *[source] * copies, files=copies))
        agree(word, spans(ours, source), grep_spans(peer))
        table.faster(f"whole command, {copies} GiB of source, `{word}`: {ours.lines:,} rows", ours,
                     "`rg -ob`", peer, goal)


def skip_index(scratch: Path) -> Table:
    table = Comparison()
    source = ["--format=lines", inputs.source()]
    unindexed = "with `--no-index`"
    with started(scratch) as cluster:
        load(cluster, "text", "--format=raw", inputs.noise())
        load(cluster, "plain", "--format=raw", inputs.noise(), "--no-index")
        add_beside_plain(table, cluster, "1 GiB of random bytes, `Linu`", unindexed, 0.95, "Linu")

        ours, plain = medians(lambda: load_alone(cluster, "text", *source),
                              lambda: load_alone(cluster, "text", *source, "--no-index"))
        table.faster("`load` of source", ours, unindexed, plain, 0.7)
        load_alone(cluster, "text", *source)
        load(cluster, "plain", *source, "--no-index")
        share = stored_share(cluster, "text") - stored_share(cluster, "plain")
        table.alone("the index, as a share of source", ratio=at_most(share, 0.08))
        add_beside_plain(table, cluster, "source, `return`", unindexed, 0.95, "return")
        add_rare_words(table, cluster, 1, 10)

        load_alone(cluster, "text", *source, *[inputs.source()] * 9)
        table.alone("the first search of 10 GiB after its load",
                    submit(cluster.mpcctl, RARE_WORDS[0], "--dataset=text"))
        inputs.start_section()  # The load may have pushed ripgrep's file out of the cache.
        add_rare_words(table, cluster, 10, 30)
    return table


def packed_dna(scratch: Path) -> Table:
    table = Comparison()
    guide_list = guides(scaled(1000), inputs.chr_x_sequence())
    guide = guide_list.read_text().split()[0]
    with started(scratch) as cluster:
        load(cluster, "plain", "--format=raw", inputs.unpackable_dna())
        read_unpacked = read_blocks(cluster)
        load(cluster, "text", "--format=raw", inputs.dna())
        for pattern in [guide, "GCCTCG????AGCTAC", "GAATTC"]:
            ours, read = medians(job(cluster, "text", "-i", pattern), read_unpacked)
            check_dna(cluster, ours, inputs.dna(), pattern, len(pattern))
            table.faster(f"job time, dna, `{pattern}`: {ours.count:,} matches", ours,
                         "a plain read of it unpacked", read, 2)
        for work, goal, words in [
            ("that guide with 3 mismatches", 2.5, ["--mismatches=3", guide]),
            ("1,000 guides", None, ["-f", str(guide_list)]),
            ("`GA+TTC+AG+T`", None, ["GA+TTC+AG+T"]),
            ("that guide with 3 edits", None, ["--edits=3", guide]),
        ]:
            add_beside_plain(table, cluster, f"dna, {work}", "unpacked", goal, "-i", *words)
        for genome in [inputs.chr_x(), inputs.contigs()]:
            load(cluster, genome.stem, genome)
            table.alone(f"`stored_bytes` of {genome.stem}, as a share of its size",
                        ratio=at_most(stored_share(cluster, genome.stem), 0.3))
    return table


def cut_source(folder: Path) -> list[Path]:
    """Files of 1 MB, and the rest of the line in which that ends."""
    with inputs.source().open("rb") as source:
        return [inputs.written(folder / f"{number:04}", source.read(inputs.MB) + source.readline())
                for number in range(scaled(APPENDS))]


def await_rest(cluster: Cluster) -> None:
    """A merge would write or delete a block within two seconds."""
    blocks = None
    while blocks != (blocks := block_files(cluster)):
        time.sleep(2)


def appended(scratch: Path) -> Table:
    table = Comparison()
    files = cut_source(scratch)
    with started(scratch / "cluster") as cluster:
        at_once = load(cluster, "whole", "--format=lines", *files)
        appends = [load(cluster, "grown", "--format=lines", "--append", file).seconds
                   for file in files]
        table.add("storing", "", f"{duration(sum(appends))}; {duration(statistics.median(appends))}"
                  " for the median append", "one load", at_once, "", "")
        await_rest(cluster)
        table.add("segments, once merged", "", cluster.dataset("grown")["segments"], "one load",
                  cluster.dataset("whole")["segments"], "", "")
        verify_blocks(cluster, "grown", "whole")
        for *flags, word in [["kvm_vcpu_halt"], [LITERAL], ["-c", "return"]]:
            grown, whole = medians(*(search(cluster.mpcctl, *flags, word, "--dataset", name)
                                     for name in ["grown", "whole"]))
            agree(word, grown.output, whole.output)
            agree(word, submit(cluster.mpcctl, word, "--dataset=grown").output,
                  submit(EMBEDDED, word, "--format=lines", *files).output)
            table.within(f"`{' '.join([*flags, word])}`", grown, "one load", whole, 1.5)
    return table


def empty_round(cluster: Cluster) -> Run:
    """REQUIRES: no line of the dataset `aligned` crosses a block, so `*` has nothing to carry."""
    run = submit(cluster.mpcctl, "-c", "an*bra", "--dataset=aligned")
    return replace(run, seconds=statistics.median(
        one["seconds"] for one in run.stats["round_details"][1:] if one["messages"] == 0))


def fixed_costs(scratch: Path) -> Table:
    table = Comparison()
    line = b"an abracadabra\n"
    small = inputs.written(scratch / "small.txt", line * 1000 + b"an ajax\n")
    with Cluster(scratch / "cluster") as cluster:
        mpcctl = cluster.start(3).mpcctl
        mpcctl.ok("load", "small", small)
        mpcctl.ok("load", "aligned", small, "--block-size", len(line) * 16)
        listed = submit(mpcctl, "a?ax", "--dataset=small")
        agree("a?ax", list(spans(listed, small)), [len(line) * 1000 + 3, len(line) * 1000 + 7])
        call, ours, one_round = medians(
            baseline("call"), baseline("search", cluster.coordinator.address, "small", "a?ax"),
            lambda: empty_round(cluster))
    agree("an*bra", one_round.count, 1000)
    table.within("a search of a small dataset, by a connected client",
                 replace(listed, seconds=ours.seconds), "a bare gRPC call", call, 15)
    table.within("an empty round on three workers", one_round, "a bare gRPC call", call, 5)
    return table
