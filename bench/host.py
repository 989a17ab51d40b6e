"""Describes the host and the programs of a run."""

from __future__ import annotations

import os
import platform
import re
import subprocess
from pathlib import Path

import inputs
import page_cache
import peers
import settings
from tables import Table


def processor() -> str:
    info = Path("/proc/cpuinfo").read_text()
    name, family, model = (re.findall(rf"^{key}\s*: (.*)", info, re.M)[0]
                           for key in ["model name", "cpu family", "model"])
    flags = info.split()
    vectors = "AVX-512" if "avx512bw" in flags else "AVX2"
    virtual = ", in a virtual machine" if "hypervisor" in flags else ""
    return (f"{settings.CORES} cores of {name} (family {family}, model {model}) with {vectors}"
            f"{virtual}")


def sentence() -> str:
    return f"Measured on {processor()}.\n"


def stolen_seconds() -> float:
    """How long the processors of this virtual machine have waited for real ones, on average."""
    ticks = int(Path("/proc/stat").read_text().split()[8])
    return ticks / os.sysconf("SC_CLK_TCK") / (os.cpu_count() or 1)


def debian_version(package: str) -> str:
    version = subprocess.check_output(["dpkg-query", "-Wf", "${Version}", package], text=True)
    return str(re.findall(r"[\d.]+", version)[0])


def table() -> Table:
    rows = Table("part", "what it is")
    rows.add("processor", processor())
    rows.add("memory", f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGESIZE') / 2**30:.0f} GiB")
    rows.add("system", f"{platform.freedesktop_os_release()['PRETTY_NAME']}, "
                       f"Linux {platform.release().partition('-')[0]}")
    in_large_folios = page_cache.read_in(inputs.source())
    rows.add("page cache", f"{in_large_folios:.0%} of source is in large folios")
    rows.add("peers built with cargo",
             f"ripgrep {peers.RIPGREP_VERSION}, Sassy {peers.SASSY_VERSION}")
    packages = {"Hyperscan": "libhyperscan-dev", "ugrep": "ugrep", "seqkit": "seqkit",
                "fuzznuc of EMBOSS": "emboss"}
    rows.add("peers from Debian",
             ", ".join(f"{name} {debian_version(package)}" for name, package in packages.items()))
    return rows
