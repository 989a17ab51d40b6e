"""Writes which Debian package holds each library that the extension module links.

A wheel may be installed on a host that lacks one, and the import then names the package.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path


def package_of(library: str) -> str | None:
    if shutil.which("dpkg-query") is None:
        return None
    found = subprocess.run(["dpkg-query", "--search", f"*/lib/*-linux-*/{library}"],
                           capture_output=True, text=True, check=False)
    return found.stdout.partition(":")[0] or None


def main(module: str, output: str) -> None:
    headers = subprocess.check_output(["objdump", "--private-headers", module], text=True)
    packages = {library: package for library in re.findall(r"NEEDED\s+(\S+)", headers)
                if (package := package_of(library))}
    Path(output).write_text(json.dumps(packages, indent=0) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
