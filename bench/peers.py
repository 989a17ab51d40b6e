"""The programs that we are compared with and that Debian lacks. Each is built once."""

from __future__ import annotations

import functools
import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import settings
from cluster import ROOT

RIPGREP_VERSION = "15.2.0"
SASSY_VERSION = "0.3.0"
RELEASE = "bbdf39b"


def from_cargo(crate: str, version: str, program: str, **environment: str) -> Path:
    root = settings.DATA / f"{crate}-{version}"
    if not (root / "bin" / program).exists():
        subprocess.run(["cargo", "install", "--quiet", "--locked", "--root", root,
                        f"{crate}@{version}"], env=os.environ | environment, check=True)
    return root / "bin" / program


def ripgrep() -> Path:
    return from_cargo("ripgrep", RIPGREP_VERSION, "rg")


def sassy() -> Path:
    return from_cargo("sassy", SASSY_VERSION, "sassy", RUSTFLAGS="-C target-cpu=native")


@functools.cache
def released_mpcctl() -> Path:
    folder = subprocess.check_output([ROOT / "tests" / "release" / "build.sh", RELEASE], text=True)
    return Path(folder.strip()) / "build" / "bin" / "mpcctl"


@functools.cache
def python_with_our_package() -> Path:
    return Path(subprocess.check_output(
        [ROOT / "scripts" / "python", "-c", "import sys; print(sys.executable)"],
        text=True).strip())


ALL: list[Callable[[], Path]] = [ripgrep, sassy, released_mpcctl, python_with_our_package]
