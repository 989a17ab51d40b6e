"""What packed DNA and the skip index gain, and what they cost."""

from __future__ import annotations

import random
from collections.abc import Callable
from pathlib import Path

import inputs
from appends import describe
from cluster import Cluster, wait_for
from measure import Run, Table, agree, baseline, medians, program, run_once, search, stats, versus
from ordinary import HEADER, add_speed
from pattern_lists import guides

RARE_WORDS = ["kvm_vcpu_halt", "Torvalds", "xyzzy"]


def store(cluster: Cluster, name: str, *words: object) -> Run:
    return run_once([*cluster.mpcctl.command, "load", name, "--replicas=1", *words],
                    cluster.mpcctl.env)


def drop_all(cluster: Cluster) -> None:
    for dataset in cluster.mpcctl.json("datasets"):
        cluster.mpcctl.ok("drop", dataset["name"])
    wait_for(lambda: not any(worker.block_files() for worker in cluster.workers), "the drop")


def stored_share(cluster: Cluster, name: str) -> float:
    dataset = describe(cluster, name)
    return float(dataset["stored_bytes"] / dataset["size"])


def job_time(cluster: Cluster, name: str, *words: object) -> Callable[[], Run]:
    """Its output is the number of matches."""

    def run() -> Run:
        totals = stats(cluster.mpcctl, "-c", "--dataset", name, *words)
        return Run(totals["job_seconds"], b"%d" % totals["matches"])

    return run


def add_beside(table: Table, cluster: Cluster, work: str, against: str, goal: float | None,
               *words: object) -> None:
    """Compares the datasets `text` and `plain`."""
    ours, plain = medians(job_time(cluster, "text", *words), job_time(cluster, "plain", *words))
    agree(work, ours.count, plain.count)
    ratio = plain.seconds / ours.seconds
    table.add(f"job time, {work}", ours, against, plain,
              versus(ratio, goal) if goal else f"{ratio:.3g}")


def add_rare_word(table: Table, cluster: Cluster, word: str, copies: int, goal: float) -> None:
    ours, peer = medians(search(cluster.mpcctl, word, "--dataset", "text"),
                         program("rg", "-a", "-ob", word, *[inputs.source()] * copies))
    agree(word, ours.lines, peer.lines)
    add_speed(table, f"whole command, {copies} GiB of source, `{word}`: {ours.lines:,} rows", ours,
              "`rg -ob`", peer, goal)


def skip_index(scratch: Path) -> Table:
    table = Table(HEADER)
    source = ["--format=lines", inputs.source()]
    with Cluster(scratch / "two") as cluster:
        cluster.start(2, ["--threads", 1])

        def load_anew(*flags: str) -> Callable[[], Run]:
            def run() -> Run:
                drop_all(cluster)
                return store(cluster, "text", *source, *flags)

            return run

        plain, ours = medians(load_anew("--no-index"), load_anew())
        add_speed(table, "`load` of source", ours, "with `--no-index`", plain, 0.7)
        store(cluster, "plain", *source, "--no-index")
        share = stored_share(cluster, "text") - stored_share(cluster, "plain")
        table.add("the index, as a share of source", "", "", "", versus(share, 0.08, at_most=True))
        add_beside(table, cluster, "source, `return`", "with `--no-index`", 0.95, "return")
        for word in RARE_WORDS:
            add_rare_word(table, cluster, word, 1, 10)

        drop_all(cluster)
        store(cluster, "text", *source, *[inputs.source()] * 9)
        first = search(cluster.mpcctl, RARE_WORDS[0], "--dataset", "text")()
        table.add("the first search of 10 GiB, which checks every block", first, "", "", "")
        for word in RARE_WORDS:
            add_rare_word(table, cluster, word, 10, 30)

        drop_all(cluster)
        rng = random.Random(1)
        noise = inputs.made("noise", lambda: (rng.randbytes(inputs.MIB) for _ in range(1024)))
        store(cluster, "text", "--format=raw", noise)
        store(cluster, "plain", "--format=raw", noise, "--no-index")
        add_beside(table, cluster, "1 GiB of random bytes, `Linu`", "with `--no-index`", 0.95,
                   "Linu")
    return table


def packed_dna(scratch: Path) -> Table:
    table = Table(HEADER)
    guide_list = guides(1000, inputs.chr_x_sequence())
    guide = guide_list.read_text().split()[0]
    with Cluster(scratch / "two") as cluster:
        cluster.start(2, ["--threads", 1])
        store(cluster, "plain", "--format=raw", inputs.unpackable_dna())
        plain_files = [file for worker in cluster.workers for file in worker.block_files()]
        store(cluster, "text", "--format=raw", inputs.dna())
        for pattern in [guide, "GCCTCG????AGCTAC", "GAATTC"]:
            ours, plain, read = medians(job_time(cluster, "text", "-i", pattern),
                                        job_time(cluster, "plain", "-i", pattern),
                                        baseline("read", 2, *plain_files))
            agree(pattern, ours.count, plain.count)
            add_speed(table, f"job time, dna, `{pattern}`: {ours.count:,} matches", ours,
                      "a plain read of it unpacked", read, 2)
        for work, goal, words in [
            ("that guide with 3 mismatches", 2.5, ["--mismatches=3", guide]),
            ("1,000 guides", None, ["-f", str(guide_list)]),
            ("`GA+TTC+AG+T`, which unpacks", None, ["GA+TTC+AG+T"]),
            ("that guide with 3 edits, which unpacks", None, ["--edits=3", guide]),
        ]:
            add_beside(table, cluster, f"dna, {work}", "unpacked", goal, "-i", *words)
        for genome in [inputs.chr_x(), inputs.contigs()]:
            store(cluster, genome.stem, genome)
            table.add(f"`stored_bytes` of {genome.stem}, as a share of its size", "", "", "",
                      versus(stored_share(cluster, genome.stem), 0.3, at_most=True))
    return table
