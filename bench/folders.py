"""Folders, pipes and reads: whole commands beside the current ripgrep, and what streams cost."""

from __future__ import annotations

import io
import os
import shlex
import statistics
import subprocess
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import inputs
from cluster import Cluster, Mpcctl
from measure import (
    EMBEDDED, Run, Table, agree, duration, mebibytes, medians, peak_memory, run_once, versus,
)

RIPGREP_VERSION = "15.2.0"
MPCCTL = EMBEDDED.command[0]
# The C library then hides AVX-512 from its own functions and from mpcctl. ripgrep has only AVX2.
AVX2_ONLY = "GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F,-AVX512VL,-AVX512BW"
# Ours, and the same for ripgrep.
RARE = ("'mutex_??lock(&dev'", r"'mutex_..lock\(&dev'")
LITERAL = ("spin_lock_irqsave", "spin_lock_irqsave")


def ripgrep() -> Path:
    """Debian's is several releases behind, so this builds the current one with cargo."""
    root = inputs.FOLDER / f"ripgrep-{RIPGREP_VERSION}"
    if not (root / "bin/rg").exists():
        subprocess.run(["cargo", "install", "--quiet", "--locked", "--root", root,
                        f"ripgrep@{RIPGREP_VERSION}"], check=True)
    return root / "bin/rg"


def shell(command: str) -> Callable[[], Run]:
    return lambda: run_once(["sh", "-c", f"cd {shlex.quote(str(inputs.FOLDER))}; {command}"],
                            EMBEDDED.env)


def places(run: Run) -> list[list[bytes]]:
    """The file and line of each row."""
    return sorted(row.split(b":")[:2] for row in run.output.split(b"\n"))


def sorted_rows(run: Run) -> list[bytes]:
    return sorted(run.output.split(b"\n"))


def reads_of(run: Run) -> list[bytes]:
    return [row for row in run.output.split(b"\n") if row.startswith(b"@")]


def folders(_: Path) -> Table:
    table = Table(["work", "mpcmatch", "against", "theirs", "ratio (goal)"])
    rg = ripgrep()
    for make in [inputs.tree, inputs.contigs, inputs.reads_bgzip]:
        make()

    def row(work: str, ours: str, against: str, theirs: str, goal: float,
            answer: Callable[[Run], object]) -> None:
        runs = medians(shell(ours), shell(theirs))
        agree(work, *map(answer, runs))
        table.add(work, runs[0], against, runs[1], versus(runs[1].seconds / runs[0].seconds, goal))

    for pattern, expression in [RARE, LITERAL]:
        shown = pattern.strip("'")
        row(f"tree, `{shown}`", f"{MPCCTL} submit -n {pattern} tree",
            "`rg -uuu -n`", f"{rg} -uuu -n {expression} tree", 1.2, places)
        lines = f"{MPCCTL} submit -n --format lines {pattern}"
        row(f"source from a pipe, `{shown}`", f"cat source.txt | {lines}",
            "`rg -an`", f"cat source.txt | {rg} -anH {expression}", 1.1,
            lambda run: [place[1:] for place in places(run)])
        for setting, note in [("", ""), (AVX2_ONLY, ", AVX2 only")]:
            row(f"source as one file{note}, `{shown}`", f"{setting} {lines} source.txt",
                "`rg -an`", f"{rg} -anH {expression} source.txt", 1.5, places)
    row("tree, `-l static`", f"{MPCCTL} submit -l static tree",
        "`rg -uuu -l`", f"{rg} -uuu -l static tree", 1, sorted_rows)
    row("tree, `-C 2 static`", f"{MPCCTL} submit -C 2 static tree",
        "`rg -uuu -n -C 2`", f"{rg} -uuu -n -C 2 static tree", 1, lambda run: run.lines)
    row("source as one file, `-vc static`", f"{MPCCTL} submit -vc --format lines static source.txt",
        "`rg -avc`", f"{rg} -avc static source.txt", 1, lambda run: run.count)

    count, whole = f"{MPCCTL} submit -snc GAATTC", f"{MPCCTL} submit -s --output fastx GAATTC"
    row("reads, counted", f"{count} reads.fq", "`rg -c`", f"{rg} -c GAATTC reads.fq", 1.2,
        lambda run: run.count)
    row("reads, counted", f"{count} reads.fq", "`seqkit grep -C`",
        "seqkit grep -j2 -sPC -p GAATTC reads.fq", 4, lambda run: run.count)
    row("reads, printed whole", f"{whole} reads.fq", "`rg -B1 -A2`",
        f"{rg} -B1 -A2 GAATTC reads.fq", 1.2, reads_of)
    row("reads, printed whole", f"{whole} reads.fq", "`seqkit grep`",
        "seqkit grep -j2 -sP -p GAATTC reads.fq", 4, lambda run: run.output)
    row("reads in bgzip, counted", f"{count} reads.fq.gz", r"`bgzip -@2 -dc \| rg -c`",
        f"bgzip -@2 -dc reads.fq.gz | {rg} -c GAATTC", 1.3, lambda run: run.count)
    row("contigs, `GAATTC`", f"{MPCCTL} submit -s --output seqkit GAATTC contigs.fa",
        "`seqkit locate -j2 -P`", "seqkit locate -j2 -P -p GAATTC contigs.fa", 5, sorted_rows)
    return table


def delays(mpcctl: Mpcctl) -> str:
    """From writing a line to an open pipe until its row comes; the first includes the start."""
    seconds = []
    with mpcctl.start("submit", "-n", "x", stdin=subprocess.PIPE, bufsize=0) as process:
        assert process.stdin is not None and process.stdout is not None
        for number in range(1, 51):
            start = time.perf_counter()
            process.stdin.write(b"x\n")
            agree("a live row", process.stdout.readline(), b"-:%d:x\n" % number)
            seconds.append(time.perf_counter() - start)
            time.sleep(0.05)
    return f"{duration(statistics.median(seconds))}, at worst {duration(max(seconds))}"


def zipped(content: bytes, copies: int = 1) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open("member", "w", force_zip64=True) as member:
            for _ in range(copies):
                member.write(content)
    return packed.getvalue()


def under_a_cap(archive: Path) -> str:
    """What becomes of a search that may have 512 MiB of data."""
    start = time.perf_counter()
    done = subprocess.run(
        ["prlimit", f"--data={512 * inputs.MIB}", "/usr/bin/time", "-q", "-f", "%M", MPCCTL,
         "submit", "-zc", "x", archive], env=EMBEDDED.env, capture_output=True, check=False)
    peak = int(done.stderr.split()[-1]) * 1024
    agree(archive, done.returncode in (1, 2), True)
    return f"status {done.returncode}, {mebibytes(peak)}, {duration(time.perf_counter() - start)}"


def streams(scratch: Path) -> Table:
    table = Table(["case", "embedded", "two workers"])
    with Cluster(scratch / "cluster") as cluster:
        sides = [EMBEDDED, cluster.start(2).mpcctl]
        table.add("from a line in an open pipe to its row", *map(delays, sides))
        table.add(r"`yes \| mpcctl submit -q y`", *(
            medians(lambda: peak_memory(side, "submit", "-q", "y", feed="yes")[0])[0]
            for side in sides))
        for name, size in [("200 MB", 2 * 10**8), ("20 GB", 20 * inputs.GB)]:
            cells = []
            for side in sides:
                homeless = Mpcctl(side.env | {"TMPDIR": os.devnull})
                feed = f"yes 'a log line of forty bytes, with a word.' | head -c {size}"
                done, peak = peak_memory(homeless, "submit", "-c", "word", feed=feed)
                agree(name, done.count, size // 40)
                cells.append(f"{mebibytes(peak)}, {done}")
            table.add(f"{name} through a pipe, with no temporary folder", *cells)

    nested = b"x\n"
    for _ in range(20):
        nested = zipped(nested)
    for name, content in [("a zip nested 20 deep", nested),
                          ("a zip of 2 MB with 2 GiB of lines", zipped(b"ab\n" * 2**20, 683)),
                          ("the same with one record of zeros", zipped(bytes(2**20), 2048))]:
        (scratch / "archive").write_bytes(content)
        table.add(name, under_a_cap(scratch / "archive"), "")
    return table
