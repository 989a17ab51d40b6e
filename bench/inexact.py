"""Mismatches and edits beside fuzznuc and Sassy, and the patterns that are hard for any tool."""

from __future__ import annotations

import os
import random
import subprocess
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import inputs
from measure import EMBEDDED, Run, Table, agree, medians, program, run_once, search, stats, versus
from pattern_lists import guides

SASSY_VERSION = "0.3.0"
Site = tuple[bytes, bytes, int, int, int]  # Record, strand, start, end, distance.


def sassy() -> Path:
    root = inputs.FOLDER / f"sassy-{SASSY_VERSION}"
    if not (root / "bin/sassy").exists():
        subprocess.run(
            ["cargo", "install", "--quiet", "--locked", "--root", root, f"sassy@{SASSY_VERSION}"],
            env={**os.environ, "RUSTFLAGS": "-C target-cpu=native"}, check=True)
    return root / "bin/sassy"


def fields(run: Run) -> Iterator[list[bytes]]:
    return (row.split(b"\t") for row in run.output.splitlines())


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
    agree("Sassy finds something", True, bool(rows))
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


def fuzznuc(guide: bytes, *genomes: Path) -> Callable[[], Run]:
    """A process for each of the files, side by side."""
    command = "fuzznuc -auto -stdout -rformat=excel -complement -pmismatch 3 -pattern"
    jobs = "".join(f"{command} {guide.decode()} -sequence '{genome}' & " for genome in genomes)
    return program("sh", "-c", f"{jobs} wait")


def guide_rows(table: Table, genome: Path, sequence: Path, scratch: Path) -> None:
    name = genome.stem
    chosen = guides(1000, sequence).read_bytes().split()
    lists = {count: scratch / f"{count}.txt" for count in (1, 100, 1000)}
    for count, path in lists.items():
        path.write_bytes(b"".join(guide + b"\n" for guide in chosen[:count]))

    def ours(count: int, *flags: str) -> Callable[[], Run]:
        return search(EMBEDDED, "--strand=both", *flags, "-f", lists[count], genome)

    def theirs(count: int, *flags: str) -> Callable[[], Run]:
        return program(sassy(), "search", "-k3", *flags, "-l", lists[count], genome)

    def add(work: str, mine: Run, against: str, peer: Run, goal: float | None) -> None:
        ratio = peer.seconds / mine.seconds
        table.add(name, work, mine, against, peer, versus(ratio, goal) if goal else f"{ratio:.3g}")

    one, many = medians(ours(1, "--mismatches=3"), ours(1000, "--mismatches=3"))
    found = our_sites(many)
    agree("a guide alone and in a list", our_sites(one)[chosen[0]], found[chosen[0]])
    for guide in (chosen[0], max(found, key=lambda each: len(found[each]))):
        agree(guide, sorted(found[guide]), fuzznuc_sites(fuzznuc(guide, genome)()))
    agree("seeds and the scan", many.output,
          ours(1000, "--mismatches=3", "--algorithm=inexact-scan")().output)
    add("one guide, 3 mismatches", one, "fuzznuc, on each half",
        medians(fuzznuc(chosen[0], *in_halves(genome, scratch)))[0], 20)
    table.add(name, f"1,000 guides, 3 mismatches: {many.lines:,} rows", many, "ours for one", one,
              versus(many.seconds / one.seconds, 10, at_most=True))

    rows: list[tuple[str, int, list[str], list[str], float | None]] = [
        ("one guide, 3 edits", 1, [], ["-j2", "-adna"], 2),
        ("the same on one thread", 1, ["--threads=1"], ["-j1", "-adna"], 1),
        ("the same by `inexact-scan`", 1, ["--algorithm=inexact-scan"], ["-j2", "-adna"], None),
        ("100 guides, 3 edits", 100, [], ["-j2", "--v2"], 8),
    ]
    for work, count, flags, their_flags, goal in rows:
        mine, peer = medians(ours(count, "--edits=3", *flags), theirs(count, *their_flags))
        check_against_sassy(mine, peer, chosen)
        add(work, mine, f"`sassy {' '.join(their_flags)}`", peer, goal)


def inexact_guides(scratch: Path) -> Table:
    table = Table(["genome", "work", "mpcmatch", "against", "theirs", "ratio (goal)"])
    guide_rows(table, inputs.chr_x(), inputs.chr_x_sequence(), scratch)
    guide_rows(table, inputs.contigs(), inputs.contigs_sequence(), scratch)
    return table


def substituted(sequence: bytes, count: int) -> bytes:
    changed = bytearray(sequence.upper())
    for at in random.Random(count).sample(range(len(sequence)), count):
        changed[at] = b"CGTA"[b"ACGT".index(changed[at])]
    return bytes(changed)


def inexact_long(_: Path) -> Table:
    table = Table(["pattern", "flags", "algorithm", "time", "against a forced `fft` (goal)"])
    start = 20_000_000
    site = inputs.chr_x_sequence().read_bytes()[start:start + 1_000_000]

    def words(name: str, pattern: bytes, *flags: str) -> list[object]:
        return ["--strand=both", "--output=bed", *flags,
                "--pattern-file", inputs.pattern_file(name, pattern), inputs.chr_x()]

    fft = medians(search(EMBEDDED, *words("exact", site, "--algorithm=fft")))[0]
    agree("fft", 1, fft.lines)
    table.add("1,000,000 bases", "", "`fft`", fft, "")
    for size, flag, most in [(10**6, "--mismatches", 100_000), (10**6, "--mismatches", 100),
                             (1500, "--mismatches", 150), (1500, "--edits", 150),
                             (65_536, "--edits", 255)]:
        planted = words("inexact", substituted(site[:size], most), f"{flag}={most}")
        run = medians(search(EMBEDDED, *planted))[0]
        [(_name, first, end, _pattern, distance, _strand)] = fields(run)
        agree(planted, (start, start + size), (int(first), int(end)))
        agree(planted, True, int(distance) == most or (flag == "--edits" and int(distance) < most))
        algorithm = stats(EMBEDDED, *planted)["algorithm"]
        table.add(f"{size:,} bases", f"`{flag} {most}`", f"`{algorithm}`", run,
                  versus(run.seconds / fft.seconds, 5, at_most=True) if most > 1000 else "")
    return table


def inexact_hostile(_: Path) -> Table:
    table = Table(["search", "text", "matches", "time"])
    for size, mebibytes, flags in [(20, 16, "--edits=3"), (4000, 16, "--mismatches=3"),
                                   (10**6, 16, "--mismatches=3"), (65_536, 1, "--edits=255"),
                                   (100_000, 1, "--circular")]:
        text_size = mebibytes * inputs.MIB
        run = run_once([*EMBEDDED.command, "submit", "-c", "--format=raw", flags, f"a{{{size}}}",
                        inputs.run_of_a(text_size)], EMBEDDED.env)
        agree(flags, run.count, text_size if flags == "--circular" else text_size - size + 1)
        table.add(f"`{flags.replace('=', ' ')} 'a{{{size}}}'`", f"{mebibytes} MiB of `a`",
                  f"{run.count:,}", run)
    return table
