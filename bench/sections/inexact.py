"""Mismatches and edits beside fuzznuc and Sassy, and the patterns that are hard for any tool."""

from __future__ import annotations

import random
import shlex
from collections import defaultdict
from pathlib import Path

import inputs
from answers import agree, fields
from inputs import MB, MIB
from measure import (
    EMBEDDED, Run, Side, median, medians, program, search, search_on_one_core, submit,
)
from pattern_lists import guides
from peers import sassy
from settings import scaled
from tables import Comparison, Table, at_most

Site = tuple[bytes, bytes, int, int, int]  # Record, strand, start, end, distance.


def our_sites(run: Run) -> dict[bytes, list[Site]]:
    """By pattern."""
    sites = defaultdict(list)
    for record, start, end, _, strand, distance, pattern in fields(run):
        sites[pattern].append((record, strand, int(start), int(end), int(distance)))
    return sites


def fuzznuc_sites(run: Run) -> list[Site]:
    return sorted((row[0], row[4], int(row[1]) - 1, int(row[2]), int(row[6].replace(b".", b"0")))
                  for row in fields(run) if row[0] != b"SeqName")


def check_against_sassy(ours: Run, theirs: Run, patterns: list[bytes]) -> None:
    """Sassy gives local minima, so each of its sites must overlap one of ours that is as near."""
    by_start = {(pattern, *site[:3]): site[3:] for pattern, sites in our_sites(ours).items()
                for site in sites}
    rows = list(fields(theirs))[1:]
    agree("Sassy", rows)
    for number, header, cost, strand, start, end, text, *_ in rows:
        place = (patterns[int(number) - 1], header.split()[0], strand)
        near = (by_start.get((*place, at)) for at in range(int(start) - 30, int(end)))
        found = any(site and site[0] > int(start) and site[1] <= int(cost) for site in near)
        # Sassy takes an N for a base.
        agree((place, start), True, found or b"N" in text.upper())


def in_halves(genome: Path, scratch: Path) -> list[Path]:
    """For a peer without threads: two files of whole records, or of one record's two halves."""
    text = genome.read_bytes()
    cut = text.find(b"\n>", len(text) // 2) + 1
    if cut > 0:
        halves = [text[:cut], text[cut:]]
    else:
        cut = text.index(b"\n", len(text) // 2) + 1
        halves = [text[:text.index(b"\n", cut) + 1], b">rest\n" + text[cut:]]
    for number, half in enumerate(halves):
        (scratch / f"half{number}.fa").write_bytes(half)
    return [scratch / f"half{number}.fa" for number in range(2)]


def fuzznuc(guide: bytes, *genomes: Path) -> Side:
    """A process for each of the files, side by side."""
    command = "fuzznuc -auto -stdout -rformat=excel -complement -pmismatch 3 -pattern"
    jobs = "".join(f"{command} {guide.decode()} -sequence {shlex.quote(str(genome))} & "
                   for genome in genomes)
    return program("sh", "-c", f"{jobs} wait", threads=len(genomes))


def add_guides(table: Comparison, genome: Path, sequence: Path, scratch: Path) -> None:
    name = genome.stem
    chosen = guides(scaled(1000), sequence).read_bytes().split()
    lists = {count: inputs.written(scratch / f"{count}.txt",
                                   b"\n".join([*chosen[:scaled(count)], b""]))
             for count in (1, 100, 1000)}

    def words(count: int, *flags: str) -> list[object]:
        return ["--strand=both", *flags, "-f", lists[count], genome]

    one, many, peer = medians(search(EMBEDDED, *words(1, "--mismatches=3")),
                              search(EMBEDDED, *words(1000, "--mismatches=3")),
                              fuzznuc(chosen[0], *in_halves(genome, scratch)))
    found = our_sites(many)
    agree("a guide alone and in a list", our_sites(one)[chosen[0]], found[chosen[0]])
    for guide in (chosen[0], max(found, key=lambda each: len(found[each]))):
        agree(guide, sorted(found[guide]), fuzznuc_sites(fuzznuc(guide, genome)()))
    scanned = submit(EMBEDDED, *words(100, "--mismatches=3", "--algorithm=inexact-scan"))
    agree("seeds and the scan", our_sites(scanned),
          {guide: found[guide] for guide in chosen[:scaled(100)] if found[guide]})
    table.faster(f"{name}, one guide, 3 mismatches", one, "fuzznuc, on each half", peer, 20)
    table.within(f"{name}, 1,000 guides, 3 mismatches: {many.lines:,} rows", many, "ours for one",
                 one, 10)

    edits = words(1, "--edits=3")
    rows: list[tuple[str, Side, int, int, str, float | None]] = [
        ("one guide, 3 edits", search(EMBEDDED, *edits), 1, 2, "-adna", 2),
        ("the same on one core", search_on_one_core(*edits), 1, 1, "-adna", 1),
        ("the same, forced to scan", search(EMBEDDED, *edits, "--algorithm=inexact-scan"), 1, 2,
         "-adna", None),
        ("100 guides, 3 edits", search(EMBEDDED, *words(100, "--edits=3")), 100, 2, "--v2", 8),
    ]
    for work, side, count, threads, flag, goal in rows:
        ours, peer = medians(side, program(sassy(), "search", "-k3", f"-j{threads}", flag, "-l",
                                           lists[count], genome, threads=threads))
        check_against_sassy(ours, peer, chosen)
        table.faster(f"{name}, {work}", ours, f"`sassy {flag}`", peer, goal)


def inexact_guides(scratch: Path) -> Table:
    table = Comparison()
    add_guides(table, inputs.chr_x(), inputs.chr_x_sequence(), scratch)
    add_guides(table, inputs.contigs(), inputs.contigs_sequence(), scratch)
    return table


def substituted(sequence: bytes, count: int) -> bytes:
    changed = bytearray(sequence.upper())
    for at in random.Random(count).sample(range(len(sequence)), count):
        changed[at] = b"CGTA"[b"ACGT".index(changed[at])]
    return bytes(changed)


def inexact_long(scratch: Path) -> Table:
    table = Table("pattern", "flags", "algorithm", "threads", "time",
                  "against a forced `fft` (goal)")
    start, site = inputs.chr_x_stretch(scaled(MB))

    def find(pattern: bytes, flag: str) -> tuple[Run, int]:
        """Also gives the distance of the one match."""
        run = median(search(EMBEDDED, "--strand=both", "--output=bed", flag, "--pattern-file",
                            inputs.written(scratch / "pattern", pattern), inputs.chr_x()))
        [(_name, first, end, _pattern, distance, _strand)] = fields(run)
        agree(flag, (start, start + len(pattern)), (int(first), int(end)))
        return run, int(distance)

    fft, _ = find(site, "--algorithm=fft")
    table.add(f"{len(site):,} bases", "`--algorithm fft`", fft.algorithm, fft.threads, fft, "")
    for size, flag, most in [(len(site), "--mismatches", len(site) // 10),
                             (len(site), "--mismatches", 100), (1500, "--mismatches", 150),
                             (1500, "--edits", 150), (scaled(65_536), "--edits", scaled(255))]:
        run, distance = find(substituted(site[:size], most), f"{flag}={most}")
        # Some substitutions may be undone by fewer insertions and deletions.
        agree(flag, distance == most or (flag == "--edits" and distance < most), True)
        table.add(f"{size:,} bases", f"`{flag} {most}`", run.algorithm, run.threads, run,
                  at_most(run.seconds / fft.seconds, 5) if most > 1000 else "")
    return table


def inexact_hostile(_: Path) -> Table:
    table = Table("search", "text", "algorithm", "threads", "matches", "time")
    for size, mebibytes, flags in [
        (20, 16, "--edits=3"), (4000, 16, "--mismatches=3"), (scaled(MB), 16, "--mismatches=3"),
        (scaled(65_536), 1, "--edits=255"), (scaled(100_000), 1, "--circular"),
    ]:
        text_size = scaled(mebibytes * MIB)
        run = median(search(EMBEDDED, "-c", "--format=raw", flags, f"a{{{size}}}",
                            inputs.run_of_a(text_size)))
        # Every start matches, so the count tells all.
        agree(flags, run.count, text_size if flags == "--circular" else text_size - size + 1)
        table.add(f"`{flags.replace('=', ' ')} 'a{{{size}}}'`", f"{mebibytes} MiB of `a`",
                  run.algorithm, run.threads, f"{run.count:,}", run)
    return table
