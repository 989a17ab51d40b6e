"""Datasets that grow, are merged in the background, and lose their old parts."""

import json
import random
import subprocess
import time

import pytest

from cluster import wait_for
from samples import SEED, dna

FILES = {
    "1.log": b"ERROR one\r\nfine\nERROR without an end",
    "2.log": b"\nfine\nERROR two ends in a CR\r",
    "3.log": b"fine\n" * 30 + b"ERROR three\n",
    "4.log": b"ERROR four\n" + b"fine\n" * 40,
    "1.fa": b">a\nGAATTCGA\n>empty\n>b\nATTC\n",
    "2.fa": b">c\nGAAT\nTC\n",
    "3.fa": b">d\nTTCGAATTCGAA\n",
}


def names_in(cluster, name):
    """The name of each record."""
    done = cluster.mpcctl("submit", "-n", "?", "--dataset", name)
    assert done.returncode in (0, 1), done.stderr
    return done.stdout.decode().split()


@pytest.mark.parametrize("suffix, searches", [
    (".log", ["ERROR*o", "-n -C 1 ERROR", "-v fine", "--count-by file ERROR", "--limit 3 ERROR",
              "-c -E ^f", "-l three", "--edits 1 thre"]),
    (".fa", ["GAATTC", "--circular --strand both GAATTC", "--count-by record A", "-c A*C"]),
])
def test_appends_answer_as_their_files_do_before_and_after_merging(
    cluster, mpcctl, folder, suffix, searches
):
    name, files = f"grown{suffix}", sorted(folder.glob(f"*{suffix}"))

    def check(so_far):
        for search in searches:
            ours = cluster.mpcctl("submit", *search.split(), "--dataset", name)
            theirs = mpcctl("submit", *search.split(), *so_far)
            assert (ours.returncode, ours.stdout) == (theirs.returncode, theirs.stdout), search

    for count, file in enumerate(files, 1):
        cluster.mpcctl.ok("load", name, "--append", *["--block-size=16"] * (count == 1), file)
        check(files[:count])
    wait_for(lambda: cluster.dataset(name)["segments"] == 1, "the segments to be merged")
    check(files)
    whole = cluster.mpcctl.json("load", f"whole{suffix}", "--block-size=16", *files)
    for field in ("size", "records", "blocks", "block_size"):
        assert cluster.dataset(name)[field] == whole[field]


def test_appends_at_once_each_arrive_whole(cluster):
    loads = [cluster.mpcctl.start("load", "crowd", "--append", stdin=subprocess.PIPE)
             for _ in range(12)]
    for number, load in enumerate(loads):
        load.stdin.write(b">%d-a\nACGT\n>%d-b\nACGT\n" % (number, number))
    assert [load.communicate(timeout=60)[1] for load in loads] == [b""] * 12
    names = names_in(cluster, "crowd")
    assert sorted(names[::2]) == sorted(f"{number}-a" for number in range(12))
    assert names[1::2] == [name.replace("a", "b") for name in names[::2]]


def test_a_search_sees_the_dataset_as_it_was_when_it_began(new_cluster):
    cluster = new_cluster().start()
    mpcctl = cluster.mpcctl
    for size in (1_000_000, 100_000):
        mpcctl.ok("load", "d", "--append", "--format=raw", input=b"A" * size)
    job = mpcctl.start("submit", "A", "--dataset", "d")
    job.stdout.readline()
    mpcctl.ok("load", "d", "--append", "--format=raw", input=b"A" * 1_000_000)
    wait_for(lambda: cluster.dataset("d")["segments"] == 1, "the segments to be merged")
    time.sleep(1.1)
    mpcctl.ok("drop", "d", "--older-than", "1s")
    assert cluster.dataset("d")["size"] == 0
    assert job.stdout.read().count(b"\n") == 1_099_999
    assert job.wait() == 0
    cluster.await_exact_blocks()


def test_dropping_the_old_part_of_a_merged_segment_keeps_the_rest(new_cluster):
    cluster = new_cluster().start()

    def append(*names):
        for name in names:
            cluster.mpcctl.ok("load", "d", "--append", "--block-size=5",
                              input=b">%b\nACGT\n>none\n>%b+\nACGT\n" % (name, name))

    append(b"a", b"b")
    time.sleep(3)
    boundary = time.monotonic() - 1.5
    append(b"c", b"d")
    wait_for(lambda: cluster.dataset("d")["segments"] == 1, "the segments to be merged")
    cluster.restart()
    cluster.mpcctl.ok("drop", "d", "--older-than", "1000w")
    assert cluster.dataset("d")["records"] == 12
    cluster.mpcctl.ok("drop", "d", "--older-than", f"{round(time.monotonic() - boundary)}s")
    assert names_in(cluster, "d") == ["c", "c+", "d", "d+"]
    assert cluster.dataset("d")["records"] == 6
    append(b"e")
    cluster.restart()
    assert names_in(cluster, "d") == ["c", "c+", "d", "d+", "e", "e+"]
    cluster.await_exact_blocks()


@pytest.mark.parametrize("victim", ["client", "worker", "coordinator"])
def test_a_kill_at_any_moment_leaves_an_append_whole_or_absent(new_cluster, victim):
    cluster = new_cluster().start()
    rng = random.Random(SEED)

    def start_append(number):
        load = cluster.mpcctl.start("load", "d", "--append", "--block-size=20000",
                                    stdin=subprocess.PIPE)
        load.stdin.write(b">%d\n%b\n>%d+\nACGT\n" % (number, dna(60_000), number))
        load.stdin.close()
        return load

    began = time.monotonic()
    assert start_append(0).wait(60) == 0
    duration = time.monotonic() - began
    expected = names_in(cluster, "d")
    for number in range(1, 13):
        load = start_append(number)
        time.sleep(rng.uniform(0, 1.3 * duration))
        doomed = {"client": load, "worker": rng.choice(cluster.workers)}.get(
            victim, cluster.coordinator)
        doomed.kill()
        if doomed is not load:
            doomed.start()
            cluster.mpcctl.ok("status", "--wait-workers", 3)
        acknowledged = load.wait(60) == 0
        # A commit that the client sent before it died may still be on its way.
        time.sleep(duration)
        names = names_in(cluster, "d")
        assert names == [*expected, f"{number}", f"{number}+"] or (
            names == expected and not acknowledged)
        expected = names
    cluster.await_exact_blocks()


def test_a_merge_reads_around_a_damaged_copy_and_waits_for_a_worker_that_is_down(new_cluster):
    cluster = new_cluster().start(workers=2)
    cluster.mpcctl.ok("load", "d", input=b">a\nACGT\n")
    cluster.workers[0].block_files()[0].write_bytes(b"damaged")
    cluster.mpcctl.ok("load", "d", "--append", input=b">b\nACGT\n")
    wait_for(lambda: cluster.dataset("d")["segments"] == 1, "the segments to be merged")
    cluster.workers[1].stop()
    done = cluster.mpcctl("load", "d", "--append", input=b">c\nACGTACGTA\n")
    assert (done.returncode, b"1 of their 2 replicas" in done.stderr) == (0, True)
    time.sleep(1.5)
    assert cluster.dataset("d")["segments"] == 2
    cluster.workers[1].start()
    wait_for(lambda: cluster.dataset("d")["segments"] == 1, "the merge to be made up")
    assert names_in(cluster, "d") == ["a", "b", "c"]


@pytest.mark.parametrize("text, text_format", [(b"a line\n", "lines"), (b">a\nACGT\n", "fasta")])
def test_an_empty_append_changes_nothing_and_settles_no_format(cluster, text, text_format):
    append = ["load", f"quiet-{text_format}", "--append", "--output", "json"]
    assert json.loads(cluster.mpcctl.ok(*append, input=b""))["segments"] == 0
    before = cluster.mpcctl.ok(*append, input=text)
    assert (json.loads(before)["format"], json.loads(before)["records"]) == (text_format, 1)
    assert cluster.mpcctl.ok(*append, input=b"") == before


@pytest.mark.parametrize("line, cause", [
    ("load kept --append 1.fa", "is lines, and the text to append is fasta"),
    ("load kept --append --block-size=99 1.log", "keeps its block size of 8 MiB"),
    ("load kept --append --replicas=1 1.log", "append without --block-size and --replicas"),
    ("load kept --append --replace 1.log", "--replace cannot be combined with --append"),
    ("load kept --append 1.log absent.log", "absent.log"),
    ("drop kept --older-than 30", "is not an age"),
    ("drop kept --older-than 0s", "is not an age"),
    ("drop kept --older-than 1.5d", "is not an age"),
    ("drop absent --older-than 1d", "not found"),
])
def test_refusals_leave_the_dataset_as_it_was(cluster, folder, line, cause):
    cluster.mpcctl.ok("load", "kept", "--replace", input=b"a line\n")
    before = cluster.dataset("kept")
    done = cluster.mpcctl(*line.split(), cwd=folder)
    assert (done.returncode, done.stdout) == (2, b"")
    assert cause in done.stderr.decode()
    assert cluster.dataset("kept") == before
