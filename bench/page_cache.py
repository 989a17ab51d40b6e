"""Puts a file into the page cache, or takes it out, and checks that this has happened.

A program that maps a file takes far fewer page faults if the cache holds the file in large folios.
Which it gets depends on who wrote or first read the file. A worker's blocks have them, so a peer's
file must have them too.
"""

from __future__ import annotations

import ctypes
import mmap
import os
import re
from pathlib import Path

HUGE_PAGE = 2 << 20
# The kernel may fail to find a few huge pages, and a file's last one is only partly filled.
ENOUGH = 0.9


def cached_pages(path: Path) -> int:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY) as mapped:
        flags = ctypes.create_string_buffer(-(-len(mapped) // mmap.PAGESIZE))
        address = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(mapped)))
        if ctypes.CDLL(None, use_errno=True).mincore(address, ctypes.c_size_t(len(mapped)), flags):
            raise OSError(ctypes.get_errno(), f"mincore failed for {path}")
    return sum(flag & 1 for flag in flags.raw)


def drop(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def make_cold(path: Path) -> None:
    drop(path)
    if pages := cached_pages(path):
        raise RuntimeError(f"{pages} pages of {path} stay cached: is it mapped, or on a tmpfs?")


def read_in(path: Path) -> float:
    """Asks for large folios for what is not cached yet, and returns the share that is in them."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as mapped:
        mapped.madvise(mmap.MADV_HUGEPAGE)
        mapped[::mmap.PAGESIZE]
        maps = Path("/proc/self/smaps").read_text()
        huge = re.search(rf"{re.escape(str(path))}\n.*?FilePmdMapped: *(\d+)", maps, re.S)
        assert huge is not None
        return int(huge[1]) * 1024 / max(HUGE_PAGE, len(mapped) // HUGE_PAGE * HUGE_PAGE)


def make_warm(path: Path) -> None:
    """Caches all of the file, in large folios if its file system has them."""
    if path.stat().st_size >= HUGE_PAGE and read_in(path) < ENOUGH:
        drop(path)
        read_in(path)
