"""Many patterns at once, as whole commands: lists that are long, mixed or hostile."""

from __future__ import annotations

import bisect
import re
from collections import Counter, defaultdict
from pathlib import Path

import inputs
import pattern_lists
from answers import agree, fields, grep_spans, line_number, line_starts, spans, starts
from cluster import Mpcctl
from clusters import MemoryWatch, load, started
from inputs import MB
from measure import EMBEDDED, Run, duration, median, medians, program, run_once, search, submit
from sections.commands import rg
from settings import scaled
from tables import Comparison, Table, at_most, each, figure

BY_PATTERN = "--count-by=pattern"
# A search with too many matches to list has their positions checked in so much of chrX.
SAMPLE_SIZE = 100_000
IUPAC = dict(zip("ACGTRYSWKMBDHVN", "A C G T AG CT CG AT GT AC CGT AGT ACT ACG ACGT".split()))
COMPLEMENT = str.maketrans("ACGTRYKMBDHV", "TGCAYRMKVHDB")


def pairs(run_spans: list[int]) -> list[tuple[int, int]]:
    return list(zip(run_spans[::2], run_spans[1::2]))


def check_against_grep(ours: Run, peer: Run) -> None:
    """The peers leave out a match that overlaps one that they have printed."""
    found, printed = pairs(list(spans(ours))), pairs(list(grep_spans(peer)))
    agree("the peer's matches among ours", sorted(set(printed) & set(found)), printed)
    for start, end in found:
        before = bisect.bisect_left(printed, (end, 0)) - 1
        agree("a match that the peer lacks", before >= 0 and printed[before][1] > start, True)


def list_commands(_: Path) -> Table:
    table = Comparison()
    source = inputs.source()
    for count in [100, 10_000]:
        words = ["-F", "-f", pattern_lists.words(max(100, scaled(count))), source]
        ours, *peers = medians(search(EMBEDDED, "--format=raw", *words),
                               program("ugrep", "-aob", *words), rg("-aob", *words))
        for name, peer in zip(["`ugrep -ob`", "`rg -ob`"], peers):
            check_against_grep(ours, peer)
            table.faster(f"{count:,} words", ours, name, peer, 3)
    return table


def counts_by_pattern(run: Run) -> list[int]:
    return [int(row[-1]) for row in fields(run)]


def starts_by_line(run: Run) -> dict[bytes, dict[int, list[int]]]:
    """By pattern and then by line."""
    found: dict[bytes, dict[int, list[int]]] = defaultdict(dict)
    for record, start, _, _, pattern in fields(run):
        found[pattern].setdefault(line_number(record), []).append(int(start))
    return found


def check_variants(listed: Run, variants: dict[bytes, bytes]) -> None:
    """`variants` has the word from which each pattern with `+` or `*` was made.

    Python's expressions search each line of source in which either of the two was found.
    """
    found, offsets = starts_by_line(listed), line_starts(inputs.source())
    expected: dict[bytes, dict[int, list[int]]] = {pattern: {} for pattern in variants}
    with inputs.source().open("rb") as source:
        for pattern, word in variants.items():
            expression = re.compile(b"(?=%b)" % pattern.replace(b"*", b".*"))
            for number in found[word].keys() | found[pattern].keys():
                source.seek(offsets[number - 1])
                if here := [match.start() for match in expression.finditer(source.readline())]:
                    expected[pattern][number] = here
    agree("the added patterns", {pattern: found[pattern] for pattern in variants}, expected)


def mixed_lists(scratch: Path) -> Table:
    table = Table("list", "algorithm", "threads", "matches", "time", "against the words alone")
    source, word_list = inputs.source(), pattern_lists.words(scaled(10_000))
    words = word_list.read_bytes().split()
    _, huge = inputs.chr_x_stretch(scaled(2 * MB))
    long_line = inputs.written(scratch / "long-line", huge)
    with_plus = {word[:2] + b"+" + word[2:]: word for word in words[-scaled(1000):]}
    with_star = {b"e*" + word: word for word in words[-scaled(1000):]}
    additions: dict[str, list[bytes]] = {
        "10,000 words": [], "and one byte, `~`": [b"~"], "and one of 2 MB": [huge],
        "and 1,000 with `+`": list(with_plus), "and 1,000 with `*`": list(with_star),
    }
    commands = [["--format=lines", source, long_line, "-f",
                 inputs.written(scratch / f"list{number}", b"\n".join(words + added))]
                for number, added in enumerate(additions.values())]
    runs = medians(*(search(EMBEDDED, BY_PATTERN, *command) for command in commands))
    listings = [submit(EMBEDDED, *command) for command in commands]

    alone, with_byte, with_huge = (set(listed.output.splitlines()) for listed in listings[:3])
    tildes = Run(0, b"".join(row + b"\n" for row in with_byte - alone))
    agree("~", sorted(spans(tildes, source)), sorted(grep_spans(rg("-aob", "~", source)())))
    agree("2 MB", [row.split(b"\t")[:3] for row in with_huge - alone],
          [[b"%b:1" % bytes(long_line), b"0", b"%d" % len(huge)]])
    check_variants(listings[3], with_plus)
    check_variants(listings[4], with_star)
    for name, run, listed in zip(additions, runs, listings):
        agree(name, alone <= set(listed.output.splitlines()), True)
        agree(name, sum(counts_by_pattern(run)), listed.lines)
        table.add(name, run.algorithm, run.threads, f"{listed.lines:,}", run,
                  figure(run.seconds / runs[0].seconds))
    return table


def chr_x_sample(scratch: Path) -> tuple[Path, bytes]:
    _, bases = inputs.chr_x_stretch(scaled(SAMPLE_SIZE))
    return inputs.written(scratch / "sample.fa", b">sample\n" + bases + b"\n"), bases


def sites_in(bases: str, site: str) -> Counter[tuple[int, str]]:
    """The start and strand of each."""
    return Counter(
        (match.start(), strand)
        for strand, codes in [("+", site), ("-", site.translate(COMPLEMENT)[::-1])]
        for match in re.finditer(f"(?={''.join(f'[{IUPAC[code]}]' for code in codes)})", bases))


def enzymes(scratch: Path) -> Table:
    table = Table("where", "algorithm", "threads", "enzymes", "matches", "one command",
                  "a command for each site")
    known = pattern_lists.enzymes().read_text().splitlines(keepends=True)
    known = known[:scaled(len(known))]
    listed = inputs.written(scratch / "enzymes.tsv", "".join(known).encode())
    sites = dict(row.split() for row in known)
    sample, bases = chr_x_sample(scratch)
    expected = {site: sites_in(bases.decode(), site) for site in set(sites.values())}
    flags = ["--iupac", "--strand=both"]

    def add(where: str, mpcctl: Mpcctl, text: object) -> None:
        found: dict[str, Counter[tuple[int, str]]] = {name: Counter() for name in sites}
        for _, start, _, _, strand, name in fields(submit(mpcctl, *flags, "-f", listed, sample)):
            found[name.decode()][int(start), strand.decode()] += 1
        agree(where, found, {name: expected[site] for name, site in sites.items()})
        together = median(search(mpcctl, *flags, "-f", listed, BY_PATTERN, text))
        alone = {site: run_once([*mpcctl.command, "submit", *flags, "-c", site, text], mpcctl.env)
                 for site in expected}
        counts = counts_by_pattern(together)
        agree(where, counts, [alone[site].count for site in sites.values()])
        table.add(where, together.algorithm, together.threads, f"{len(sites):,}",
                  f"{sum(counts):,}", together,
                  duration(sum(run.seconds for run in alone.values())))

    add("embedded", EMBEDDED, inputs.chr_x())
    with started(scratch / "cluster") as cluster:
        load(cluster, "x", inputs.chr_x())
        add("a dataset on two workers", cluster.mpcctl, "--dataset=x")
    return table


def million(scratch: Path) -> Table:
    table = Table("where", "algorithm", "threads", "ready (goal)", "all of chrX",
                  "a worker's memory, MB (goal)")
    kmers = pattern_lists.kmers(scaled(1_000_000))
    known = set(kmers.read_bytes().split())
    one = inputs.written(scratch / "one.fa", b">one\n" + min(known))
    sample, bases = chr_x_sample(scratch)
    expected = [at for at in range(len(bases)) if bases[at:at + 31] in known]

    def measure(mpcctl: Mpcctl, text: object) -> tuple[list[object], Run]:
        ready, whole = medians(search(mpcctl, "-f", kmers, one),
                               search(mpcctl, BY_PATTERN, "-f", kmers, text))
        agree("one 31-mer", list(spans(ready)), [0, 31])
        agree("a sample", starts(submit(mpcctl, "-f", kmers, sample)), expected)
        agree("each is from chrX", min(counts_by_pattern(whole)) > 0, True)
        return [whole.algorithm, whole.threads, at_most(ready.seconds, 3), whole], whole

    cells, embedded = measure(EMBEDDED, inputs.chr_x())
    table.add("embedded", *cells, "")
    with started(scratch / "cluster") as cluster:
        load(cluster, "x", inputs.chr_x())
        with MemoryWatch(cluster.workers) as watch:
            cells, loaded = measure(cluster.mpcctl, "--dataset=x")
    agree("embedded and loaded", embedded.output, loaded.output)
    # A worker maps the patterns from a file, so they are not in its anonymous memory.
    table.add("two workers", *cells, at_most((watch.peak + loaded.stats["query_bytes"]) / MB, 300))
    return table


def hostile_lists(_: Path) -> Table:
    table = Table("the patterns share", "algorithm", "threads", "10,000 in 10 MB",
                  "100,000 in 100 MB", "growth (goal)")

    def checked(shared: str, count: int) -> Run:
        text, patterns = pattern_lists.hostile_list(scaled(count), shared)
        run = median(search(EMBEDDED, "-F", "-f", patterns, "--format=raw", "--output=bed", text))
        agree(shared, set(starts(run)), pattern_lists.hostile_matches(text, patterns))
        return run

    for shared, name in [("prefix", "a prefix"), ("suffix", "a suffix"), ("both", "both")]:
        small, large = checked(shared, 10_000), checked(shared, 100_000)
        table.add(name, each(small.algorithm, large.algorithm), large.threads, small, large,
                  at_most(large.seconds / small.seconds, 15))
    return table
