"""Datasets are whole or absent, survive their processes, mend themselves and leave nothing."""

import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys

import pytest

from cluster import (
    BIN, ROOT, Cluster, can_mount, clean_environment, free_address, on_a_small_disk, wait_for,
)
from samples import count, dna

TEXT = dna(400_000)
MATCHES = count(b"GAATTC", TEXT)


def load(cluster, name="d", *flags, text=TEXT):
    cluster.mpcctl.ok("load", name, "--block-size", 40_000, *flags, input=text)


def search(cluster, name="d"):
    return int(cluster.mpcctl.ok("submit", "-c", "GAATTC", "--dataset", name))


def datasets(cluster):
    return {dataset["name"]: dataset for dataset in cluster.mpcctl.json("datasets")}


def block_counts(cluster):
    return [len(worker.block_files()) for worker in cluster.workers]


def flip_a_byte(path):
    with path.open("r+b") as file:
        file.seek(1000)
        byte = file.read(1)[0]
        file.seek(1000)
        file.write(bytes([byte ^ 2]))


def test_every_process_killed_after_a_load(new_cluster):
    cluster = new_cluster().start()
    load(cluster)
    cluster.restart()
    assert search(cluster) == MATCHES


@pytest.mark.parametrize("victim", ["client", "coordinator", "workers", "all"])
def test_killed_during_a_load(new_cluster, victim):
    cluster = new_cluster().start()
    load(cluster)
    loads = [
        cluster.mpcctl.start("load", *name, "--block-size", 40_000, stdin=subprocess.PIPE)
        for name in (["new"], ["d", "--replace"])
    ]
    for process in loads:
        process.stdin.write(dna(2_000_000, salt=1))
        process.stdin.flush()
    wait_for(lambda: sum(block_counts(cluster)) > 60, "blocks of the loads")
    doomed = {"client": [], "coordinator": [cluster.coordinator], "workers": cluster.workers}
    for daemon in doomed.get(victim, cluster.daemons()):
        daemon.kill()
    for process in loads:
        if victim in ("client", "all"):
            process.kill()
        process.communicate(timeout=60)
        assert process.returncode != 0
    if victim != "client":
        cluster.restart()
    assert list(datasets(cluster)) == ["d"]
    assert search(cluster) == MATCHES
    wait_for(lambda: sum(block_counts(cluster)) == 20, "the abandoned blocks to go")


def test_a_running_search_keeps_its_version(new_cluster):
    cluster = new_cluster().start()
    load(cluster, text=b"A" * 2_000_000)
    job = cluster.mpcctl.start("submit", "A", "--dataset", "d")
    job.stdout.readline()
    load(cluster, "d", "--replace")
    assert search(cluster) == MATCHES
    assert job.stdout.read().count(b"\n") == 1_999_999
    assert job.wait() == 0
    wait_for(lambda: sum(block_counts(cluster)) == 20, "the old version to go")


def test_nothing_stays_behind_on_a_worker_that_was_down(new_cluster):
    cluster = new_cluster().start()
    load(cluster)
    cluster.mpcctl.ok("submit", "A", "-c", "--block-size", 1000, input=dna(10_000))
    cluster.workers[0].kill()
    cluster.mpcctl.ok("drop", "d")
    cluster.workers[0].start()
    wait_for(lambda: block_counts(cluster) == [0, 0, 0], "all blocks to go")


def test_an_old_catalog_deletes_nothing(new_cluster, tmp_path):
    cluster = new_cluster().start(workers=2)

    def change_catalog(keep_as, take=None):
        cluster.coordinator.stop()
        catalog = cluster.coordinator.data_dir / "catalog.sqlite"
        shutil.copy(catalog, tmp_path / keep_as)
        if take:
            shutil.copy(tmp_path / take, catalog)
        cluster.coordinator.start()
        cluster.mpcctl.ok("status", "--wait-workers", 2)

    load(cluster, "early")
    change_catalog("old")
    load(cluster, "late")
    change_catalog("new", take="old")
    assert list(datasets(cluster)) == ["early"]
    cluster.mpcctl.ok("drop", "early")
    wait_for(lambda: block_counts(cluster) == [10, 10], "only what was dropped to go")
    assert [worker.log().count("the catalog does not know") for worker in cluster.workers] == [1, 1]
    change_catalog("old", take="new")
    assert search(cluster, "late") == MATCHES


def test_tombstones_outlive_the_coordinator_until_they_are_old(new_cluster):
    cluster = new_cluster().start(workers=1)
    load(cluster, "old")
    [old] = {int(path.parent.name, 16) for path in cluster.workers[0].block_files()}
    load(cluster, "new")
    cluster.workers[0].stop()
    for name in ("old", "new"):
        cluster.mpcctl.ok("drop", name)
    cluster.coordinator.kill()
    with sqlite3.connect(cluster.coordinator.data_dir / "catalog.sqlite") as catalog:
        signed = old - (old >> 63 << 64)
        catalog.execute("UPDATE tombstones SET since = since - 31 * 86400 WHERE text = ?", [signed])
    cluster.coordinator.start()
    wait_for(lambda: catalog.execute("SELECT COUNT(*) FROM tombstones").fetchall() == [(1,)],
             "the old tombstone to go")
    cluster.workers[0].start()
    wait_for(lambda: block_counts(cluster) == [10], "the blocks of the other to go")
    assert {int(path.parent.name, 16) for path in cluster.workers[0].block_files()} == {old}


def test_the_text_of_a_search_goes_after_its_coordinator(new_cluster):
    cluster = new_cluster().start(workers=1)
    job = cluster.mpcctl.start("submit", "A", "--block-size", 40_000, stdin=subprocess.PIPE)
    job.stdin.write(TEXT * 5)
    wait_for(cluster.workers[0].block_files, "the first blocks")
    cluster.coordinator.kill()
    job.communicate(timeout=60)
    assert block_counts(cluster) != [0]
    cluster.coordinator.start()
    wait_for(lambda: block_counts(cluster) == [0], "them to go")


def make_unreadable(path):
    path.unlink()
    path.symlink_to(path.name)


@pytest.mark.parametrize("damage", [flip_a_byte, os.unlink, make_unreadable])
def test_damage_is_caught_and_repaired(new_cluster, damage):
    cluster = new_cluster().start()
    load(cluster)
    assert search(cluster) == MATCHES
    good = {path: path.read_bytes() for path in cluster.workers[0].block_files()}
    for path in good:
        damage(path)
    assert search(cluster) == MATCHES
    wait_for(lambda: all(p.exists() and p.read_bytes() == good[p] for p in good), "the repair")


def test_damage_during_a_search_changes_nothing(new_cluster):
    cluster = new_cluster().start(workers=2)
    cluster.mpcctl.ok("load", "d", "--block-size", "1MiB", input=b"A" * 8_000_000)
    job = cluster.mpcctl.start("submit", "A", "--dataset", "d", "--output", "bed")
    job.stdout.readline()
    for path in cluster.workers[0].block_files():
        flip_a_byte(path)
    assert job.stdout.read().count(b"\n") == 7_999_999
    assert job.wait() == 0


def test_a_search_leaves_a_worker_whose_disk_hangs(new_cluster):
    cluster = new_cluster().start(workers=2)
    load(cluster)
    for path in cluster.workers[0].block_files():
        path.unlink()
        os.mkfifo(path)  # Opening it never returns.
    assert search(cluster) == MATCHES


def test_a_second_worker_cannot_take_an_address_in_use(new_cluster):
    cluster = new_cluster().start(workers=1)
    load(cluster)
    twin = cluster.new_worker(["--advertise", cluster.workers[0].address])
    twin.start()
    wait_for(lambda: "its own --advertise" in twin.log(), "the refusal")
    assert block_counts(cluster) == [10, 0]


def test_a_load_while_a_worker_is_down_still_aims_for_two_replicas(new_cluster):
    cluster = new_cluster().start(workers=2)
    cluster.workers[1].stop()
    assert b"1 of their 2 replicas" in cluster.mpcctl("load", "d", input=TEXT).stderr
    cluster.workers[1].start()
    wait_for(lambda: datasets(cluster)["d"]["live_replicas"] == 2, "the second copy")


def test_repair_passes_over_a_worker_that_cannot_write(new_cluster):
    cluster = new_cluster(flags=["--repair-after", 1]).start()
    load(cluster)
    broken = cluster.new_worker()
    broken.prefix = ["prlimit", "--fsize=20000"]
    broken.start()
    cluster.mpcctl.ok("status", "--wait-workers", 4)
    cluster.workers[0].stop()
    wait_for(lambda: datasets(cluster)["d"]["live_replicas"] == 2, "the repair")


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("text", [TEXT, TEXT.replace(b"T", b" ")], ids=["copied", "mapped"])
def test_damage_to_the_only_copy_is_an_error(new_cluster, text, restart):
    cluster = new_cluster().start(workers=1)
    load(cluster, text=text)
    flip_a_byte(cluster.workers[0].block_files()[3])
    if restart:
        cluster.restart()
    done = cluster.mpcctl("submit", "A", "--dataset", "d")
    assert (done.returncode, done.stdout) == (2, b"")
    assert b"block 3" in done.stderr and b"w1" in done.stderr and b"checksum" in done.stderr


def test_blocks_of_a_worker_that_stays_away_are_copied(new_cluster):
    cluster = new_cluster(flags=["--repair-after", 1]).start()
    load(cluster)
    assert cluster.workers[0].stop() == 0
    wait_for(lambda: datasets(cluster)["d"]["live_replicas"] == 2, "the repair")
    assert cluster.workers[1].stop() == 0
    assert search(cluster) == MATCHES

    for worker in cluster.workers[:2]:
        worker.start(free_address())
    wait_for(lambda: sorted(block_counts(cluster)) == [6, 7, 7], "the spare copies to go")
    assert search(cluster) == MATCHES


def test_a_new_worker_takes_its_share(new_cluster):
    cluster = new_cluster().start(workers=1)
    load(cluster)
    cluster.add_worker()
    wait_for(lambda: block_counts(cluster) == [5, 5], "the blocks to spread")
    assert search(cluster) == MATCHES


@pytest.mark.skipif(not can_mount(), reason="cannot mount a small disk in a namespace here")
def test_a_full_disk_harms_nothing_else(new_cluster):
    cluster = new_cluster().start(workers=0)
    worker = cluster.new_worker()
    worker.data_dir.mkdir()
    worker.prefix = on_a_small_disk(worker.data_dir)
    worker.start()
    load(cluster)
    done = cluster.mpcctl("load", "big", "--block-size", "1MiB", input=os.urandom(8_000_000))
    assert done.returncode == 2
    assert b"disk is full" in done.stderr and b"w1" in done.stderr
    assert search(cluster) == MATCHES
    wait_for(lambda: not cluster.mpcctl("load", "next", input=TEXT * 5).returncode, "free space")
    assert list(datasets(cluster)) == ["d", "next"]


@pytest.mark.skipif(not can_mount(), reason="needs a mount namespace")
def test_daemons_start_and_search_on_disks_that_others_have_filled(tmp_path):
    script = ROOT / "tests" / "system" / "full_disks.py"
    subprocess.run([*on_a_small_disk(tmp_path), sys.executable, "-B", script, tmp_path], check=True)


@pytest.fixture
def version_1(tmp_path):
    return shutil.copytree(ROOT / "tests" / "data" / "format-1", tmp_path / "format-1")


def test_format_version_1_opens(version_1):
    with Cluster(version_1) as cluster:
        mpcctl = cluster.start(workers=2).mpcctl
        assert mpcctl.ok("submit", "GAATTC", "--dataset", "genes") == (
            b"first\t4\t10\tGAATTC\nsecond\t12\t18\tgaattc\n"
        )
        assert mpcctl.ok("submit", "disk*full?", "--dataset", "log") == (
            b"a.log:2\t6\t19\tdisk is full!\nb.log:1\t0\t10\tdisk full.\n"
        )
        assert datasets(cluster)["log"]["records"] == 4


def test_format_version_1_is_appended_to_repaired_and_spread(version_1):
    with Cluster(version_1) as cluster:
        mpcctl = cluster.start(workers=2).mpcctl
        rows = mpcctl.ok("submit", "disk*full?", "--dataset", "log")
        good = {path: path.read_bytes() for path in cluster.workers[0].block_files()}
        for path in good:
            path.write_bytes(good[path][:-1])
        assert mpcctl.ok("submit", "disk*full?", "--dataset", "log") == rows
        mpcctl.ok("submit", "GAATTC", "--dataset", "genes")
        wait_for(lambda: all(p.exists() and p.read_bytes() == good[p] for p in good), "the repair")
        cluster.add_worker()
        wait_for(lambda: block_counts(cluster)[2] == 2, "the blocks to spread")

        mpcctl.ok("load", "log", "--append", input=b"disk full?\n")
        cluster.restart()
        added = b"-:1\t0\t10\tdisk full?\n"
        assert mpcctl.ok("submit", "disk*full?", "--dataset", "log") == rows + added
        assert (version_1 / "coordinator/FORMAT").read_text() == "mpcmatch coordinator 2\n"
        assert (version_1 / "w1/FORMAT").read_text() == "mpcmatch worker 2\n"
        mpcctl.ok("drop", "log", "--older-than", "1h")
        assert mpcctl.ok("submit", "disk*full?", "--dataset", "log") == added


def test_format_version_2_opens(tmp_path):
    """`genes` is packed, and `log` has two segments with skip indexes."""
    with Cluster(shutil.copytree(ROOT / "tests" / "data" / "format-2", tmp_path / "2")) as cluster:
        mpcctl = cluster.start(workers=2).mpcctl
        assert mpcctl.ok("submit", "GAATTC", "--dataset", "genes") == (
            b"first\t2045\t2051\tGAATTC\nsecond\t700\t706\tgaattc\n"
        )
        assert mpcctl.ok("submit", "-c", "N", "--dataset", "genes") == b"40\n"
        output = mpcctl.ok("submit", "disk ?", "--dataset=log", "--stats-json=-")
        *rows, totals = output.splitlines()
        assert rows == [b"-:501\t6\t12\tdisk i", b"-:1\t0\t6\tdisk f"]
        assert json.loads(totals)["scanned_bytes"] < 1000
        assert datasets(cluster)["log"]["records"] == 552


@pytest.mark.parametrize("newer", ["coordinator/FORMAT", "coordinator/catalog.sqlite", "w1/FORMAT"])
def test_a_newer_format_is_refused_untouched(version_1, newer):
    path = version_1 / newer
    if path.suffix:
        with sqlite3.connect(path) as catalog:
            catalog.execute("PRAGMA user_version = 9")
    else:
        path.write_text(path.read_text().replace("1", "9"))

    def snapshot():
        return {p: (p.stat().st_mtime_ns, p.is_file() and p.read_bytes())
                for p in [path.parent, *path.parent.rglob("*")]}

    before = snapshot()
    command = [BIN / "mpc-coordinator"]
    if newer.startswith("w"):
        command = [BIN / "mpc-worker", "--coordinator", free_address()]
    done = subprocess.run([*command, "--listen", "127.0.0.1:0", "--data-dir", path.parent],
                          env=clean_environment(), capture_output=True, timeout=30)
    assert done.returncode == 2 and b"format version 9" in done.stderr
    assert snapshot() == before


def test_a_worker_keeps_its_blocks_from_another_cluster(new_cluster):
    cluster = new_cluster().start(workers=1)
    load(cluster)
    cluster.coordinator.stop(signal.SIGKILL)
    cluster.workers[0].kill()
    shutil.rmtree(cluster.coordinator.data_dir)
    cluster.coordinator.start()
    cluster.workers[0].start()
    assert cluster.workers[0].process.wait(30) == 2
    assert "another cluster" in cluster.workers[0].log()
    assert block_counts(cluster) == [10]
