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


@pytest.mark.parametrize("words, count", [
    (["a{1000000000}"], 0),
    (["a{1000000000}", "--mismatches=1"], 0),
    (["a{1000000000}", "--edits=1", "--circular"], 0),
    (["a{500000000}*b{500000000}", "--strand=both"], 0),
    (["--hex", "61 [1000000000] 62"], 0),
    (["-e", "?{1000000000}", "-e", "ab"], 2),
    ([f"-e{number}a{{1000000}}" for number in range(1000)], 0),
], ids=["literal", "mismatches", "edits", "stars", "hex", "beside another", "list"])
def test_a_repeat_that_outgrows_the_text_is_not_written_out(new_cluster, mpcctl, words, count):
    no_large_files = ["prlimit", f"--fsize={32 << 20}"]
    cluster = new_cluster()
    cluster.coordinator.prefix = no_large_files
    embedded = Mpcctl(mpcctl.env)
    embedded.command = [*no_large_files, *embedded.command]
    for runner in [embedded, cluster.start(workers=1).mpcctl]:
        done = runner("submit", "-c", *words, input=b"abcab\n")
        assert (done.returncode, done.stdout) == (0 if count else 1, b"%d\n" % count), done.stderr


def test_a_repeat_is_written_out_for_the_first_text_that_it_fits(anywhere, tmp_path):
    for name, size in [("short", 5000), ("long", 2_000_001), ("middle", 1_500_000)]:
        (tmp_path / name).write_bytes(b"a" * size)
    (tmp_path / "between.fa").write_bytes(b">s\nACGT\n")  # A change of format ends a segment.
    names = ["short", "between.fa", "long", "between.fa", "middle"]
    count, stats = anywhere.ok("submit", "-c", "a{2000000}", "--stats-json=-",
                               *[tmp_path / name for name in names]).splitlines()
    assert (count, json.loads(stats)["pattern_size"]) == (b"2", 2_000_000)


@pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])
def test_too_many_tiny_blocks_are_refused(capped, tmp_path, piped):
    (tmp_path / "t").write_bytes(b"a" * 23_000_000)
    done = capped("submit", "a", "--block-size", 16, *([] if piped else [tmp_path / "t"]),
                  input=b"a" * 23_000_000 * piped)
    assert_refused(done, b"1048576 blocks")


@pytest.mark.parametrize("route", ["direct", "coordinator"])
def test_a_load_of_too_many_tiny_blocks_stores_none(new_cluster, tmp_path, route):
    cluster = new_cluster().start(workers=1)
    load = ["load", "d", "--route", route, "--block-size"]
    assert_refused(cluster.mpcctl(*load, 1, input=b"a" * 2_000_000), b"1048576 blocks")
    with (tmp_path / "t").open("wb") as file:
        file.truncate(600 << 20)
    assert_refused(cluster.mpcctl(*load, 512, tmp_path / "t"), b"1048576 blocks")
    assert not list((cluster.workers[0].data_dir / "blocks").iterdir())


def test_copies_of_small_packed_blocks_count_against_the_memory_limit(new_cluster):
    """A block of 64 KiB packs to 16 KiB, which a worker copies where it would map a larger file."""
    mpcctl = new_cluster().start(workers=1, flags=["--memory-limit", "1MiB"]).mpcctl
    for name, size in [("copied", "64KiB"), ("mapped", "256KiB")]:
        mpcctl.ok("load", name, "--format=raw", "--block-size", size, input=dna(8_000_000))
    assert_refused(mpcctl("submit", "GAATTC", "--dataset=copied"), b"1 MiB")
    assert mpcctl.ok("submit", "GAATTC", "--dataset=mapped")
