"""The texts of the benchmarks, made from Debian's packages or from a seed, and kept for reuse.

Whatever a section asks for is in the page cache when it gets it. The sizes named here are those of
a full run.
"""

from __future__ import annotations

import gzip
import io
import random
import subprocess
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import page_cache
import settings
from settings import scaled

GENOMES = Path("/usr/share/doc/smalt/test/data")
LINUX = Path("/usr/src/linux-source-6.1.tar.xz")
MIB, GIB, MB, GB = 1 << 20, 1 << 30, 10**6, 10**9

_warmed: set[Path] = set()


def folder() -> Path:
    return settings.DATA / "quick" if settings.quick else settings.DATA


def start_section() -> None:
    """The last one may have pushed inputs out of the page cache."""
    _warmed.clear()


def made(name: str, parts: Callable[[], Iterable[bytes]]) -> Path:
    path = folder() / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f"{name}.draft")
        with draft.open("wb") as file:
            file.writelines(parts())
        draft.rename(path)
    if path not in _warmed:
        page_cache.make_warm(path)
        _warmed.add(path)
    return path


def written(path: Path, content: bytes) -> Path:
    path.write_bytes(content)
    return path


def repeated(unit: bytes, size: int) -> Iterable[bytes]:
    unit *= max(1, MIB // len(unit))
    return (unit[: size - at] for at in range(0, size, len(unit)))


def source() -> Path:
    """The first GiB of the Linux tar."""

    def parts() -> Iterable[bytes]:
        with subprocess.Popen(["xz", "-dc", LINUX], stdout=subprocess.PIPE) as xz:
            assert xz.stdout is not None
            yield from (xz.stdout.read(MIB) for _ in range(scaled(1024)))

    return made("source.txt", parts)


def tree() -> Path:
    """The files of `source`, unpacked."""
    path = folder() / "tree"
    if not path.exists():
        draft = folder() / "tree.draft"
        draft.mkdir(parents=True, exist_ok=True)
        # The last member is cut short, which tar reports as an error.
        subprocess.run(["tar", "-xf", source(), "-C", draft], stderr=subprocess.DEVNULL)
        # ripgrep passes over links, and we follow those to files.
        subprocess.run(["find", draft, "-type", "l", "-delete"], check=True)
        draft.rename(path)
    if path not in _warmed:
        subprocess.run(["find", path, "-type", "f", "-exec", "cat", "{}", "+"],
                       stdout=subprocess.DEVNULL, check=True)
        _warmed.add(path)
    return path


def genome(name: str) -> Iterable[bytes]:
    text = gzip.decompress((GENOMES / name).read_bytes())
    return [text[:text.rindex(b"\n", 0, scaled(len(text))) + 1]]


def chr_x() -> Path:
    return made("chrX.fa", lambda: genome("hs37chrXtrunc.fa.gz"))


def chr_x_gzip() -> Path:
    """Debian's own file, which a quick run has to make anew."""
    return made("chrX.fa.gz", lambda: [
        gzip.compress(chr_x().read_bytes()) if settings.quick
        else (GENOMES / "hs37chrXtrunc.fa.gz").read_bytes()])


def chr_x_sequence() -> Path:
    return made("chrX.txt", lambda: chr_x().read_bytes().split(b"\n")[1:])


def chr_x_stretch(size: int) -> tuple[int, bytes]:
    """Where it starts, and its bases, of which none is an N."""
    sequence, start = chr_x_sequence().read_bytes().upper(), scaled(20 * MB)
    while (gap := sequence.rfind(b"N", start, start + size)) >= 0:
        start = gap + 1
    return start, sequence[start:start + size]


def dna() -> Path:
    """The sequence of chrX, repeated to 1 GB."""
    return made("dna.txt", lambda: repeated(chr_x_sequence().read_bytes(), scaled(GB)))


def unpackable_dna() -> Path:
    """The same with every eighth letter small, so that a dataset stores it unpacked."""

    def parts() -> Iterable[bytes]:
        for part in map(bytearray, repeated(chr_x_sequence().read_bytes().upper(), scaled(GB))):
            part[::8] = part[::8].lower()
            yield part

    return made("dna-unpackable.txt", parts)


def contigs() -> Path:
    return made("contigs.fa", lambda: genome("contigs.fa.gz"))


def contigs_sequence() -> Path:
    """With an N for each header."""
    return made("contigs.txt", lambda: (
        b"N" if line.startswith(b">") else line for line in contigs().read_bytes().split(b"\n")))


def reads() -> Path:
    """Two million random 150-mers of chrX as FASTQ, with a few qualities as a sequencer gives."""

    def parts() -> Iterable[bytes]:
        rng = random.Random(150)
        sequence = chr_x_sequence().read_bytes()
        qualities = bytes(rng.choices(b"F:,#", [88, 7, 4, 1], k=scaled(16 * MIB)))
        for number in range(scaled(2_000_000)):
            at, scores = rng.randrange(len(sequence) - 150), rng.randrange(len(qualities) - 150)
            yield b"@read%d\n%b\n+\n%b\n" % (
                number, sequence[at:at + 150], qualities[scores:scores + 150])

    return made("reads.fq", parts)


def reads_bgzip() -> Path:
    return made("reads.fq.gz", lambda: [subprocess.check_output(["bgzip", "-@2", "-c", reads()])])


def noise() -> Path:
    """1 GiB of random bytes, with `Linu` at the start of every 64th MiB."""
    rng = random.Random(1)
    return made("noise-with-word", lambda: (
        b"Linu" + rng.randbytes(MIB - 4) if number % 64 == 0 else rng.randbytes(MIB)
        for number in range(scaled(1024))))


def random_letters(size: int = 100 * MIB) -> Path:
    """Random `a` and `b`, with a `c` in place of one in a hundred."""
    rng = random.Random(size)
    return made(f"abc-{size}", lambda: (
        bytes(rng.choices(b"abc", [99, 99, 2], k=scaled(MIB))) for _ in range(size // MIB)))


def run_of_a(size: int, end: bytes = b"", start: bytes = b"") -> Path:
    return made(f"{start.decode()}a-{size}{end.decode()}",
                lambda: [start, *repeated(b"a", size), end])


def zipped(*parts: bytes) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open("member", "w", force_zip64=True) as member:
            member.writelines(parts)
    return packed.getvalue()


def zip_of_lines() -> Path:
    """2 GiB of lines `ab`, and then an `x`."""
    return made("lines.zip", lambda: [zipped(*[b"ab\n" * MIB] * scaled(683), b"x")])


def zip_of_zeros() -> Path:
    """2 GiB of zeros, and then an `x`."""
    return made("zeros.zip", lambda: [zipped(*[bytes(MIB)] * scaled(2048), b"x")])


# Those that take long to make.
LARGE: list[Callable[[], Path]] = [
    tree, dna, unpackable_dna, contigs_sequence, reads_bgzip, noise, random_letters, zip_of_lines,
    zip_of_zeros,
]
