"""Runs clang-tidy on each unit of a build directory that has changed since it last passed."""

import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CONFIG = Path(__file__).resolve().parents[2] / ".clang-tidy"


def passes(build: Path, entry: dict[str, str]) -> bool:
    # With its comments, since a NOLINT changes the verdict.
    preprocess = re.sub(r" -o \S+ -c ", " -E -C ", entry["command"])
    source = subprocess.check_output(preprocess, shell=True, cwd=entry["directory"])
    digest = hashlib.sha256(CONFIG.read_bytes() + preprocess.encode() + source).hexdigest()
    stamp = build / "passed" / digest
    if stamp.exists():
        return True
    done = subprocess.run(
        ["clang-tidy-16", "-p", build, "--quiet", f"--config-file={CONFIG}", entry["file"]],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False,
    )
    if done.returncode == 0:
        stamp.touch()
    else:
        print(done.stdout, flush=True)
    return done.returncode == 0


def main(build: Path) -> int:
    (build / "passed").mkdir(exist_ok=True)
    entries = json.loads((build / "compile_commands.json").read_text())
    ours = [entry for entry in entries if not entry["file"].endswith(".pb.cc")]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(lambda entry: passes(build, entry), ours))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
