"""A slow link is not a dead one, and a frozen peer behind it is still noticed."""

import contextlib
import random
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from cluster import Cluster, Mpcctl, wait_for
from samples import SEED, count, dna
from slow_link import SlowLink

RATE = 64_000  # 512 kbit/s.
TEXT = random.Random(SEED).randbytes(16 * RATE)  # It does not pack.
RAW = ["--format", "raw"]


def slow_worker(cluster, link):
    link.daemon = cluster.new_worker(["--advertise", link.address])
    link.daemon.start()
    cluster.mpcctl.ok("status", "--wait-workers", len(cluster.workers))


def slow_client(cluster, link):
    cluster.add_worker()
    link.daemon, link.rate = cluster.coordinator, RATE
    return Mpcctl(cluster.env | {"MPC_COORDINATOR": link.address})


def load(mpcctl, route):
    mpcctl.ok("load", "d", "--route", route, *RAW, input=TEXT)
    assert int(mpcctl.ok("submit", "-c", "ab", "--dataset", "d")) == count(b"ab", TEXT)


def direct_load(cluster, link):
    slow_worker(cluster, link)
    link.rate = RATE
    load(cluster.mpcctl, "direct")


def load_from_the_coordinator(cluster, link):
    slow_worker(cluster, link)
    link.rate = RATE
    load(cluster.mpcctl, "coordinator")


def load_to_the_coordinator(cluster, link):
    load(slow_client(cluster, link), "coordinator")


def upload_for_a_search(cluster, link):
    found = slow_client(cluster, link).ok("submit", "-c", "ab", *RAW, input=TEXT)
    assert int(found) == count(b"ab", TEXT)


def results(cluster, link):
    mpcctl = slow_client(cluster, link)
    cluster.mpcctl.ok("load", "d", input=(b"x" * 999 + b"\n") * 20_000)
    with mpcctl.start("submit", "--records", "x", "--dataset", "d") as search:
        # While nobody reads its output, a client has nothing to tell the coordinator.
        time.sleep(45)
        link.rate = None
        rows, errors = search.communicate(timeout=100)
    assert (len(rows.splitlines()), errors) == (20_000, b"")


def round_data(cluster, link):
    cluster.add_worker()
    slow_worker(cluster, link)
    text = dna(1_600_000)
    cluster.mpcctl.ok("load", "d", "--replicas", 1, "--block-size", 800_000, input=text)
    link.rate = RATE
    found = cluster.mpcctl.ok("submit", "-c", "--dataset", "d", "G?{790000}A")
    assert int(found) == sum(a == 71 and b == 65 for a, b in zip(text, text[790_001:]))


def repair(cluster, link):
    slow_worker(cluster, link)
    other = cluster.add_worker()
    cluster.mpcctl.ok("load", "d", *RAW, input=TEXT)
    link.rate = RATE
    other.stop()
    wait_for(cluster.add_worker().block_files, "the copy", 100)


def frozen_coordinator(cluster, link):
    mpcctl = slow_client(cluster, link)
    (cluster.folder / "text").write_bytes(TEXT * 10)
    with mpcctl.start("submit", "-c", "ab", *RAW, cluster.folder / "text") as search:
        wait_for(lambda: link.longest_wait > 2, "the upload")
        cluster.coordinator.send_signal(signal.SIGSTOP)
        # The link would keep taking the text for longer than this.
        with contextlib.suppress(subprocess.TimeoutExpired):
            search.wait(30)
        search.kill()
        assert b"it stopped answering" in search.stderr.read()


CASES = [direct_load, load_from_the_coordinator, load_to_the_coordinator, upload_for_a_search,
         results, round_data, repair, frozen_coordinator]


def run(case, folder):
    with SlowLink() as link, Cluster(folder, ["--repair-after", 1]) as cluster:
        case(cluster.start(workers=0), link)
        assert link.longest_wait > 7, "no ping would have been late"
        assert "cannot reach" not in cluster.coordinator.log()


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """The cases spend their time waiting, so they run together."""
    with ThreadPoolExecutor(len(CASES)) as pool:
        return {case: pool.submit(run, case, tmp_path_factory.mktemp("slow")) for case in CASES}


@pytest.mark.parametrize("case", CASES)
def test_over_a_slow_link(outcomes, case):
    outcomes[case].result()
