"""The segments of a dataset share an attempt, and a fault in one leaves the answer as it was."""

import json
import signal
from collections.abc import Callable
from pathlib import Path

import pytest

from cluster import Cluster, Mpcctl, wait_for
from relay import Relay
from samples import SEARCHES, dna

NewCluster = Callable[..., Cluster]

# Each is larger than all later ones together, so none is ever merged.
SIZES = [5000, 1700, 600, 150, 9]
FILES = {f"{number}.fa": b">r%d\n%s\n" % (number, dna(5000)[-size:])
         for number, size in enumerate(SIZES)}


def grow(cluster: Cluster, folder: Path, *flags: object) -> list[Path]:
    files = sorted(folder.glob("*.fa"))
    cluster.mpcctl.ok("load", "d", "--block-size=200", *flags, files[0])
    for file in files[1:]:
        cluster.mpcctl.ok("load", "d", "--append", file)
    assert cluster.mpcctl.json("datasets")[0]["segments"] == len(files)
    return files


def test_every_algorithm_answers_as_on_the_files(
    new_cluster: NewCluster, mpcctl: Mpcctl, folder: Path
) -> None:
    cluster = new_cluster().start()
    files = grow(cluster, folder)
    searches = [[*words, "--algorithm", name] for name, words in SEARCHES.items()] + [
        ["-E", "GA[AC]*T+G"], ["-c", "-E", "^[ACGT]+$"], ["A+C+G"], ["--limit=1500", "A"],
        ["--strand=both", "--circular", "GAT"], [dna(5000)[-20:]], ["-v", "--records", "GAATT"]]
    for words in searches:
        ours = cluster.mpcctl("submit", *words, "--dataset=d")
        theirs = mpcctl("submit", *words, "--block-size=200", *files)
        assert (ours.returncode, ours.stdout) == (theirs.returncode, theirs.stdout), words


@pytest.mark.parametrize("step", [0, 1, 2])
def test_one_call_serves_all_and_its_loss_changes_nothing(
    new_cluster: NewCluster, mpcctl: Mpcctl, folder: Path, tmp_path: Path, step: int
) -> None:
    cluster = new_cluster().start(workers=2)
    with Relay(cluster) as relay:
        expected = mpcctl.ok("submit", "GAT", *grow(cluster, folder))
        assert cluster.mpcctl.ok("submit", "GAT", "--dataset=d") == expected
        assert relay.calls["RunJob"] == 1

        relay.hold_at_step = step
        job = cluster.mpcctl.start("submit", "GAT", "--dataset=d", "--stats-json", tmp_path / "s")
        assert relay.held.acquire(timeout=60)
        relay.worker.send_signal(signal.SIGKILL)
        relay.release.set()
        assert job.communicate(timeout=60) == (expected, b"")
        assert json.loads((tmp_path / "s").read_text())["attempts"] > 1


@pytest.mark.parametrize("replicas", [1, 2])
def test_a_lost_block_counts_against_its_own_segment(
    new_cluster: NewCluster, mpcctl: Mpcctl, folder: Path, replicas: int
) -> None:
    cluster = new_cluster().start(workers=replicas)
    files = grow(cluster, folder, "--replicas", replicas)
    texts = {file.parent for file in cluster.workers[0].block_files()}
    third = next(text for text in texts if len(list(text.iterdir())) == 3)
    for file in third.iterdir():
        file.unlink()
    done = cluster.mpcctl("submit", "GAT", "--dataset=d")
    if replicas == 2:
        assert done.stdout == mpcctl.ok("submit", "GAT", *files)
        wait_for(lambda: any(third.iterdir()), "the repair")
    else:
        assert (done.returncode, done.stdout) == (2, mpcctl.ok("submit", "GAT", *files[:2]))
        assert b"segment 3: block 0 has no good copy" in done.stderr


def test_segments_that_fit_the_memory_only_one_by_one(
    new_cluster: NewCluster, tmp_path: Path
) -> None:
    """A worker copies blocks as small as these into its memory."""
    cluster = new_cluster().start(workers=1, flags=["--memory-limit=1MiB"])
    lines = [120_000, 56_000, 26_000, 12_000]
    for count in lines:
        cluster.mpcctl.ok("load", "d", "--append", "--block-size=16KiB", input=b"word\n" * count)
    output = cluster.mpcctl.ok("submit", "-c", "or", "--dataset=d", "--stats-json", tmp_path / "s")
    assert int(output) == sum(lines)
    assert json.loads((tmp_path / "s").read_text())["attempts"] == 2
