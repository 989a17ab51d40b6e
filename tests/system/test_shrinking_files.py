"""A file that shrinks under a search ends no daemon, and never changes an answer."""

import contextlib
import os
import random
import subprocess
import time
from pathlib import Path

import pytest

from cluster import wait_for
from samples import SEARCHES, SEED, dna

# Its rows overflow every buffer on their way, so the search waits for its reader.
DENSE = ["submit", "A", "--dataset=d", "--output=bed"]


def reads(size):
    """FASTA with many records and runs of small letters, whose lists a block stores too."""
    text = dna(size)
    return b"".join(
        b">r%d\n%sNN%s\n" % (at, text[at:at + 400], text[at + 400:at + 500].lower())
        for at in range(0, size, 500))


def finish(search):
    rest = search.stdout.read()
    return rest, search.stderr.read(), search.wait(60)


@pytest.mark.parametrize("replicas", [1, 2])
def test_a_worker_outlives_blocks_that_shrink(new_cluster, replicas):
    cluster = new_cluster().start(workers=2)
    mpcctl = cluster.mpcctl
    mpcctl.ok("load", "d", "--block-size=1MiB", "--replicas", replicas, input=reads(12_000_000))
    expected = mpcctl.ok(*DENSE)
    with mpcctl.start(*DENSE) as search:
        first = search.stdout.readline()
        for file in cluster.workers[0].block_files():
            os.truncate(file, 5000)
        rest, stderr, status = finish(search)
    assert all(worker.running() for worker in cluster.workers)
    if replicas == 1:
        assert status == 2 and b"no good copy" in stderr and expected.startswith(first + rest)
    else:
        assert status == 0 and first + rest == expected
        files = cluster.workers[0].block_files
        wait_for(lambda: all(file.stat().st_size > 5000 for file in files()), "the repair")


def test_every_algorithm_outlives_a_block_that_shrinks_at_any_moment(new_cluster):
    """MPC_TEST_CUTS asks for a longer run."""
    cluster = new_cluster().start(workers=2)
    mpcctl = cluster.mpcctl
    chance = random.Random(SEED)
    searches = [[*words, "--algorithm", name] for name, words in SEARCHES.items()] + [
        ["-E", "GA(AT|C+G){2,}T"], ["-e", "GAATT", "-e", "CCG?GG"], ["-v", "--records", "GAATT"]]
    for cut in range(int(os.environ.get("MPC_TEST_CUTS", len(searches)))):
        text_format = chance.choice(["fasta", "lines"])
        mpcctl.ok("load", "d", "--replace", "--block-size=256KiB", "--format", text_format,
                  input=reads(1_000_000))
        words = ["submit", "--dataset=d", *searches[cut % len(searches)]]
        start = time.monotonic()
        expected = mpcctl.ok(*words)
        delay = chance.uniform(0, time.monotonic() - start)
        with mpcctl.start(*words) as search:
            time.sleep(delay)
            for file in cluster.workers[0].block_files():
                # A file of the dataset before may be deleted meanwhile.
                with contextlib.suppress(FileNotFoundError):
                    size = file.stat().st_size
                    lost = chance.randint(0, chance.choice([size, 4000]))
                    os.truncate(file, max(size - lost, 0))
            output, stderr, status = finish(search)
        assert all(worker.running() for worker in cluster.workers), words
        assert (status, output == expected) == (0, True), (words, stderr)


def test_a_coordinator_outlives_its_temporary_files_of_patterns(new_cluster, tmp_path):
    cluster = new_cluster().start(workers=1)
    pattern = dna(5_000_000)
    (tmp_path / "p").write_bytes(pattern)
    mappings = Path(f"/proc/{cluster.coordinator.process.pid}/map_files")
    if not os.access(next(mappings.iterdir()), os.R_OK):
        pytest.skip("only root can reach a file that has no name")

    def spools():
        with contextlib.suppress(FileNotFoundError):
            return [each for each in mappings.iterdir() if "/coordinator/#" in os.readlink(each)]

    words = ["submit", "-c", "--format=raw", "--pattern-file", tmp_path / "p"]
    with cluster.mpcctl.start(*words, stdin=subprocess.PIPE) as search:
        search.stdin.write(pattern[:3_000_000])
        search.stdin.flush()
        for spool in wait_for(spools, "the pattern to be mapped"):
            os.truncate(spool, 0)
        output, stderr = search.communicate(pattern[3_000_000:], timeout=60)
    assert (search.returncode, output) == (2, b"") and b"patterns became unreadable" in stderr
    assert cluster.mpcctl.ok(*words, input=pattern) == b"1\n"


def test_an_input_that_loses_its_last_bytes_is_an_error(mpcctl, tmp_path):
    """No SIGBUS tells of this, since its last page stays."""
    (tmp_path / "t").write_bytes(b"A" * 3_000_000 + b"." * 40_000_000 + b"AAAA")
    with mpcctl.start("submit", "--format=raw", "A", tmp_path / "t") as search:
        search.stdout.readline()
        os.truncate(tmp_path / "t", 43_000_002)
        _, stderr, status = finish(search)
    assert status == 2 and b"/t: the file shrank" in stderr
