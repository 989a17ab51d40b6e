"""An earlier release against this checkout. compatibility_test.sh builds both, and runs this."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cluster import BIN, Cluster, Mpcctl, clean_environment
from samples import SEARCHES, dna

RELEASE = Path(os.environ["MPC_RELEASE"])
RELEASE_BIN = RELEASE / "build" / "bin"
EXAMPLE_OUTPUT = b"loaded 2 records\ngene 2 8\ngene 10 16\ncancelled\n"

TEXTS = {
    "raw": ["--format", "raw", "--block-size", "4KiB"],
    "fasta": ["--format", "fasta", "--block-size", "1000"],
    "lines": ["--format", "lines"],
}
FILES = {
    "raw": dna(30_000),
    "fasta": b"".join(b">r%d\n%s\n" % (i, dna(700, i)) for i in range(20)),
    "lines": b"".join(dna(60, i) + b"\r\n" for i in range(500)),
}
RELEASED_ALGORITHMS = ["cover", "fingerprint", "fft", "runs", "star-dp", "star-graph", "star-relay"]
COMMANDS = [[*SEARCHES[name], "--algorithm", name] for name in RELEASED_ALGORITHMS] + [
    ["GATC", "--strand", "both", "--output", "bed"], ["RGATCY", "--iupac", "--output", "jsonl"],
    ["GAT", "--count"], ["A+C", "--non-overlapping", "--limit", 50], ["GAAT*CC", "--records"],
    ["--hex", "47 41 ?? 54"], ["-q", "GAT"], ["X"], ["[GAT"],
]


def released(mpcctl):
    mpcctl.command = [str(RELEASE_BIN / "mpcctl")]
    return mpcctl


def comparable(output):
    """A row of JSON may gain keys, as it has gained "file" for sequences and raw files."""
    if not output.startswith(b"{"):
        return output
    return [[json.loads(row)[key] for key in ["record", "start", "end", "strand", "match"]]
            for row in output.splitlines()]


def answers(mpcctl, source):
    """`source` gives the arguments that name a text, by its name."""
    return {(name, *words): (done.returncode, comparable(done.stdout))
            for name in TEXTS for words in COMMANDS
            for done in [mpcctl("submit", *words, *source(name))]}


def in_dataset(name):
    return ["--dataset", name]


@pytest.fixture(scope="module")
def in_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    return lambda name: [folder / name, *TEXTS[name]]


@pytest.fixture(scope="module")
def expected(in_file):
    found = answers(released(Mpcctl(clean_environment())), in_file)
    assert sum(code == 0 for code, _ in found.values()) > len(found) * 0.8
    return found


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster"), env={"MPC_TOKEN": "secret"}) as today:
        yield today.start()


def test_its_commands_mean_the_same_to_todays_mpcctl(in_file, expected):
    assert answers(Mpcctl(clean_environment()), in_file) == expected


def test_its_mpcctl_works_with_todays_daemons(cluster, in_file, expected):
    mpcctl = released(cluster.mpcctl)
    for name in TEXTS:
        mpcctl.ok("load", name, *in_file(name))
    assert answers(mpcctl, in_file) == expected
    assert answers(mpcctl, in_dataset) == expected
    # Today's listings may only have more.
    for listing in ["datasets", "jobs"]:
        for old, new in zip(mpcctl.json(listing), cluster.mpcctl.json(listing), strict=True):
            assert old.items() <= new.items()
    assert len(mpcctl.json("status")["workers"]) == 3
    for name in TEXTS:
        mpcctl.ok("drop", name)
    assert mpcctl.json("datasets") == []


def test_the_data_of_its_daemons_opens(tmp_path, in_file, expected):
    with Cluster(tmp_path) as upgraded:
        upgraded.coordinator.program = str(RELEASE_BIN / "mpc-coordinator")
        upgraded.coordinator.start()
        for _ in range(2):
            worker = upgraded.new_worker()
            worker.program = str(RELEASE_BIN / "mpc-worker")
            worker.start()
        mpcctl = released(upgraded.mpcctl)
        mpcctl.ok("status", "--wait-workers", 2)
        for name in TEXTS:
            mpcctl.ok("load", name, *in_file(name))
        for daemon in upgraded.daemons():
            daemon.program = Path(daemon.program).name
        upgraded.restart()
        assert answers(upgraded.mpcctl, in_dataset) == expected


def run(*command, **options):
    return subprocess.check_output(command, **options)


@pytest.mark.parametrize("build", [RELEASE_BIN.parent, BIN.parent], ids=["its own", "today's"])
def test_its_cpp_example_works_with_either_library(cluster, tmp_path, build):
    run("cmake", "--install", build, "--component", "library", "--prefix", tmp_path / "prefix")
    source = shutil.copytree(RELEASE / "examples" / "cpp", tmp_path / "source")
    run("cmake", "-S", source, "-B", tmp_path / "build", "-G", "Ninja",
        f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    run("cmake", "--build", tmp_path / "build")
    assert run(tmp_path / "build" / "example", cluster.address, env=cluster.env) == EXAMPLE_OUTPUT


def test_its_python_example_works_with_its_own_protos(cluster, tmp_path):
    run("protoc", f"-I{RELEASE / 'proto'}", f"--python_out={tmp_path}", f"--grpc_out={tmp_path}",
        f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
        "mpcmatch/v1/mpcmatch.proto")
    assert run(sys.executable, RELEASE / "examples" / "python" / "example.py", cluster.address,
               env=cluster.env | {"PYTHONPATH": str(tmp_path)}) == EXAMPLE_OUTPUT
