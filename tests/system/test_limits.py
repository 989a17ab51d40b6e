"""Past a limit the refusal names it, and comes without much memory being taken."""

import gzip
import json
import os
import subprocess

import pytest

from cluster import Cluster, Mpcctl, can_mount, clean_environment, on_a_small_disk
from samples import dna

# A sanitizer reserves terabytes of address space.
CAP = [] if os.environ.get("MPC_SANITIZED") else ["prlimit", f"--data={384 << 20}"]


@pytest.fixture(scope="module")
def capped_cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("capped")) as cluster:
        cluster.coordinator.prefix = CAP
        yield cluster.start(workers=1)


@pytest.fixture(params=["embedded", "cluster"])
def capped(request, capped_cluster):
    mpcctl = Mpcctl(clean_environment()) if request.param == "embedded" else capped_cluster.mpcctl
    mpcctl.command = [*CAP, *mpcctl.command]
    return mpcctl


def assert_refused(done, limit):
    assert (done.returncode, done.stdout) == (2, b"")
    assert b"limit" in done.stderr and limit in done.stderr and done.stderr.count(b"\n") == 1


@pytest.mark.parametrize("pattern, limit", [
    (b"a{1073741825}", b"1 GiB"),
    (b"a{1000000000}b{1000000000}", b"1 GiB"),
    (b"a*" * 1_000_001 + b"a", b"1000000"),
    (b"a{1,2}" * 200_000, b"1 MiB"),
], ids=["repeat", "repeats", "stars", "tree"])
def test_pattern_limits(capped, tmp_path, pattern, limit):
    (tmp_path / "p").write_bytes(pattern)
    assert_refused(capped("submit", "--pattern-file", tmp_path / "p", input=b"a"), limit)


def test_pattern_file_limit(capped, tmp_path):
    with (tmp_path / "p").open("wb") as file:
        file.truncate((1 << 30) + 1)
    done = capped("submit", "-F", "--format", "raw", "--pattern-file", tmp_path / "p", input=b"a")
    assert_refused(done, b"1 GiB")


@pytest.mark.skipif(not can_mount(), reason="cannot mount a small disk in a namespace here")
def test_a_file_that_expands_without_end_stops_at_the_disk(mpcctl, tmp_path):
    bomb = gzip.compress(b"a" * (1 << 20)) * 4096
    done = subprocess.run(
        [*on_a_small_disk(tmp_path), *CAP, *mpcctl.command, "submit", "b"], input=bomb,
        env=mpcctl.env | {"TMPDIR": str(tmp_path)}, capture_output=True, timeout=60)
    assert done.returncode == 2 and b"the disk is full" in done.stderr


def test_record_name_limit(capped):
    done = capped("submit", "A", "--format", "fasta", input=b">" + b"n" * 65537 + b"\nA\n")
    assert_refused(done, b"64 KiB")
    assert capped.ok("submit", "-c", "A", "--format", "fasta", input=b">" + b"n" * 65536 + b"\nA")


@pytest.mark.parametrize("name", ["n" * 129, ".hidden", "a/b", ""])
def test_dataset_name_limit(capped_cluster, name):
    assert_refused(capped_cluster.mpcctl("load", name, input=b"a"), b"128")


@pytest.mark.parametrize("size", [100_000, 220_000], ids=["fits a block", "does not"])
def test_the_planner_minds_the_memory_limit_with_stars_too(mpcctl, tmp_path, size):
    text = dna(20_000_000)
    (tmp_path / "p").write_bytes(text[7_000_000:][:size] + b"*" + text[15_000_000:][:size])
    row, stats = mpcctl.ok(
        "submit", "--pattern-file", tmp_path / "p", "--output=bed", "--format=raw",
        "--block-size=256KiB", "--memory-limit=12MiB", "--stats-json=-", input=text).splitlines()
    assert row.split(b"\t")[1:3] == [b"7000000", b"%d" % (15_000_000 + size)]
    assert json.loads(stats)["attempts"] == 1


def test_a_cluster_tries_other_algorithms_when_the_first_choice_runs_out_of_memory(new_cluster):
    cluster = new_cluster().start(workers=2, flags=["--memory-limit", "1MiB"])
    text = dna(1_000_000)
    cluster.mpcctl.ok("load", "d", "--format=raw", "--block-size=32KiB", input=text)
    pattern = text[1000:3000] + b"+" + text[3000:5000]
    count, stats = cluster.mpcctl.ok(
        "submit", "-c", pattern, "--dataset=d", "--stats-json=-").splitlines()
    assert count == b"1" and "ran out of memory" in json.loads(stats)["reason"]


@pytest.mark.parametrize("wildcard", [b"", b"?"])
def test_overlaps_too_large_for_the_memory_limit_are_no_failure(mpcctl, tmp_path, wildcard):
    text = dna(20_000_000)
    start = 7_000_000
    (tmp_path / "p").write_bytes(wildcard + text[start + len(wildcard):start + 200_000])
    rows = mpcctl.ok("submit", "--pattern-file", tmp_path / "p", "--output=bed", "--format=raw",
                     "--block-size=256KiB", "--memory-limit=16MiB", input=text)
    assert [row.split(b"\t")[1] for row in rows.splitlines()] == [b"%d" % start]
