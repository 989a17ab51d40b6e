"""The texts of the benchmarks, made from Debian's packages or from a seed, and kept for reuse."""

from __future__ import annotations

import gzip
import os
import random
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path

from cluster import ROOT

FOLDER = Path(os.environ.get("MPC_BENCH_DATA", ROOT / "build-bench-data"))
CHR_X_GZ = Path("/usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz")
CONTIGS_GZ = CHR_X_GZ.with_name("contigs.fa.gz")
LINUX = Path("/usr/src/linux-source-6.1.tar.xz")
MIB, GIB, GB = 1 << 20, 1 << 30, 10**9


def made(name: str, parts: Callable[[], Iterable[bytes]]) -> Path:
    path = FOLDER / name
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f"{name}.draft")
        with draft.open("wb") as file:
            file.writelines(parts())
            os.fsync(file.fileno())
        draft.rename(path)
    return path


def repeated(unit: bytes, size: int) -> Iterable[bytes]:
    unit *= max(1, MIB // len(unit))
    return (unit[: size - at] for at in range(0, size, len(unit)))


def source() -> Path:
    """The first GiB of the Linux tar."""

    def parts() -> Iterable[bytes]:
        with subprocess.Popen(["xz", "-dc", LINUX], stdout=subprocess.PIPE) as xz:
            assert xz.stdout is not None
            yield from (xz.stdout.read(MIB) for _ in range(1024))

    return made("source.txt", parts)


def tree() -> Path:
    """The files of `source`, unpacked."""
    path = FOLDER / "tree"
    if not path.exists():
        draft = FOLDER / "tree.draft"
        draft.mkdir(parents=True, exist_ok=True)
        # The last member is cut short, which tar reports as an error.
        subprocess.run(["tar", "-xf", source(), "-C", draft], stderr=subprocess.DEVNULL)
        # ripgrep passes over links, and we follow those to files.
        subprocess.run(["find", draft, "-type", "l", "-delete"], check=True)
        draft.rename(path)
    return path


def chr_x() -> Path:
    return made("chrX.fa", lambda: [gzip.decompress(CHR_X_GZ.read_bytes())])


def chr_x_sequence() -> Path:
    return made("chrX.txt", lambda: chr_x().read_bytes().split(b"\n")[1:])


def dna() -> Path:
    """The sequence of chrX, repeated to 1 GB."""
    return made("dna.txt", lambda: repeated(chr_x_sequence().read_bytes(), GB))


def unpackable_dna() -> Path:
    """The same with every eighth letter small, so that a dataset stores it unpacked."""

    def parts() -> Iterable[bytes]:
        for part in map(bytearray, repeated(chr_x_sequence().read_bytes().upper(), GB)):
            part[::8] = part[::8].lower()
            yield part

    return made("dna-unpackable.txt", parts)


def contigs() -> Path:
    return made("contigs.fa", lambda: [gzip.decompress(CONTIGS_GZ.read_bytes())])


def contigs_sequence() -> Path:
    """With an N for each header."""
    return made("contigs.txt", lambda: (
        b"N" if line.startswith(b">") else line for line in contigs().read_bytes().split(b"\n")))


def reads() -> Path:
    """Two million random 150-mers of chrX as FASTQ, with a few qualities as a sequencer gives."""

    def parts() -> Iterable[bytes]:
        rng = random.Random(150)
        sequence = chr_x_sequence().read_bytes()
        qualities = bytes(rng.choices(b"F:,#", [88, 7, 4, 1], k=16 * MIB))
        for number in range(2_000_000):
            at, scores = rng.randrange(len(sequence) - 150), rng.randrange(len(qualities) - 150)
            yield b"@read%d\n%b\n+\n%b\n" % (
                number, sequence[at:at + 150], qualities[scores:scores + 150])

    return made("reads.fq", parts)


def reads_bgzip() -> Path:
    return made("reads.fq.gz", lambda: [subprocess.check_output(["bgzip", "-@2", "-c", reads()])])


def run_of_a(size: int, end: bytes = b"") -> Path:
    return made(f"a-{size}{end.decode()}", lambda: [*repeated(b"a", size), end])


def pattern_file(name: str, pattern: bytes) -> Path:
    path = made(name, list)
    path.write_bytes(pattern)
    return path


def hostile(size: int) -> tuple[Path, bytes]:
    """16 MiB of `a` with a `b` every size / 40 bytes on average, and `size` random `a` and `?`."""
    rng = random.Random(size)
    text = bytearray(b"a") * (16 * MIB)
    for _ in range(len(text) * 40 // size):
        text[rng.randrange(len(text))] = ord("b")
    return made(f"hostile-{size}", lambda: [text]), bytes(rng.choices(b"a?", k=size))
