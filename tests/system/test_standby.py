"""Coordinators that share a PostgreSQL catalog, and lose their leader in every way."""

import signal
import subprocess

import pytest

from appender import Appender
from cable import Cable
from cluster import Mpcctl, clean_environment, free_address, run_daemon, wait_for
from postgres import Postgres, StandbyCluster
from protos import api, call, failure, method, wire
from samples import dna


@pytest.fixture(scope="module")
def postgres(tmp_path_factory):
    with Postgres(tmp_path_factory.mktemp("postgres") / "data") as server:
        server.start()
        yield server


@pytest.fixture
def pair(postgres, tmp_path):
    """Two coordinators and three workers. The leader reaches PostgreSQL by `pair.cable`."""
    database = postgres.new_database()
    with Cable(postgres.address) as cable:
        urls = [postgres.url(database, cable.address), postgres.url(database)]
        with StandbyCluster(tmp_path, urls, flags=["--repair-after", 3]) as cluster:
            cluster.cable, cluster.postgres = cable, postgres
            yield cluster.start()


def await_standby(pair):
    wait_for(lambda: pair.leads(pair.coordinators[1]), "the standby to lead")


def kill(pair):
    pair.coordinator.kill()
    await_standby(pair)


def stop(pair):
    assert pair.coordinator.stop() == 0
    await_standby(pair)


def freeze(pair):
    pair.coordinator.send_signal(signal.SIGSTOP)
    await_standby(pair)
    pair.coordinator.send_signal(signal.SIGCONT)


def cut_off(pair):
    pair.cable.cut = True
    await_standby(pair)
    pair.cable.mend()


def restart_postgres(pair):
    pair.postgres.crash()
    pair.postgres.start()


def lose_postgres(pair):
    pair.postgres.crash()
    wait_for(lambda: not pair.leads(pair.coordinator), "the lease to end")
    pair.postgres.start()


def start_stalled_search(pair, *words):
    """Its output is far more than the buffers hold. Gives the process and its first row."""
    process = pair.mpcctl.start("submit", *words, "--dataset", "d", bufsize=0)
    return process, process.stdout.readline()


TEXT = dna(3_000_000)


@pytest.mark.parametrize("fault", [kill, stop, freeze, cut_off, restart_postgres, lose_postgres])
def test_searches_and_appends_outlive_the_leader(pair, fault):
    pair.mpcctl.ok("load", "d", "--format", "raw", "--block-size", "256KiB", input=TEXT)
    expected = pair.mpcctl.ok("submit", "?", "--dataset", "d")
    search, first = start_stalled_search(pair, "?")
    earlier_jobs = {job["id"] for job in pair.mpcctl.json("jobs")}
    with Appender(pair.mpcctl) as appender:
        appender.await_success()
        fault(pair)
        appender.await_success()
    rest, error = search.communicate(timeout=120)
    assert (search.returncode, error) == (0, b"") and first + rest == expected
    assert appender.mistakes() == []
    if fault is not restart_postgres:
        later_jobs = pair.mpcctl.json("jobs")
        assert later_jobs[0]["dataset"] == "d", "the search was carried over"
        assert min(job["id"] for job in later_jobs) > max(earlier_jobs)
    pair.await_exact_blocks()


@pytest.mark.parametrize("change", ["--append", "--replace"])
def test_a_search_goes_on_only_if_its_rows_still_stand(pair, change):
    pair.mpcctl.ok("load", "d", "--format", "raw", input=TEXT)
    before = pair.mpcctl.ok("submit", "?", "--dataset", "d")
    search, first = start_stalled_search(pair, "?")
    pair.mpcctl.ok("load", "d", change, "--format", "raw", input=dna(len(TEXT), salt=1))
    stop(pair)
    rest, error = search.communicate(timeout=120)
    if change == "--append":
        assert search.returncode == 0
        assert first + rest == pair.mpcctl.ok("submit", "?", "--dataset", "d")
    else:
        assert search.returncode == 2 and b"has changed" in error
        assert before.startswith(first + rest)


def test_a_deletion_that_a_later_order_has_overtaken_is_refused(pair):
    pair.mpcctl.ok("load", "d", "--replicas", 3, input=b"text\n")
    worker, epoch = pair.workers[0], str(epoch_of(pair.coordinator))
    [file] = worker.block_files()
    block = wire.BlockRef(text=int(file.parent.name, 16))
    for number, name, request, code in [
        (1002, "EnsureBlock", wire.EnsureRequest(block=block), "OK"),
        (1001, "DeleteBlock", block, "UNAVAILABLE"),
    ]:
        metadata = [("mpcmatch-epoch", epoch), ("mpcmatch-order", str(number))]
        assert failure(worker.address, method(wire, name), request, metadata=metadata)[0] == code
    assert file.exists()


def epoch_of(coordinator):
    return call(coordinator.address, method(api, "GetLeader"), api.GetLeaderRequest())[0].epoch


def test_a_deposed_leader_that_wakes_deletes_nothing(pair):
    old, new = pair.coordinators
    pair.mpcctl.ok("load", "before", "--block-size", 100, "--replicas", 1, input=dna(2000))
    old_epoch = epoch_of(old)
    old.send_signal(signal.SIGSTOP)
    pair.cable.cut = True  # So the catalog cannot tell it.
    await_standby(pair)
    pair.mpcctl.ok("status", "--wait-workers", 3)
    pair.mpcctl.ok("load", "after", "--block-size", 100, input=dna(2000))
    pair.await_exact_blocks()
    files = [worker.block_files() for worker in pair.workers]

    old.send_signal(signal.SIGCONT)
    wait_for(lambda: "stopped leading" in old.log(), "it to notice")
    assert failure(old.address, method(api, "Drop"), api.DropRequest(name="before"))[0] \
        == "UNAVAILABLE"
    # An order that was on its way is refused. Once the worker has vouched for the copy to the new
    # leader, that holds even if it has only its disk to go by.
    worker, victim = pair.workers[0], files[0][0]
    order = wire.BlockRef(text=int(victim.parent.name, 16), index=int(victim.stem))
    call(worker.address, method(wire, "EnsureBlock"), wire.EnsureRequest(block=order),
         metadata=[("mpcmatch-epoch", str(epoch_of(new))), ("mpcmatch-order", "1000")])
    new.kill()
    for _ in range(2):
        code, message = failure(worker.address, method(wire, "DeleteBlock"), order,
                                metadata=[("mpcmatch-epoch", str(old_epoch))])
        assert code == "UNAVAILABLE" and "later leader" in message
        worker.kill()
        worker.start()
    assert [worker.block_files() for worker in pair.workers] == files


@pytest.mark.parametrize("statements, entries", [
    ([b"INSERT INTO segments"], 1),  # It leaves its locks behind.
    ([b"INSERT INTO segments", b"COMMIT"], 2),  # It does not learn that it has committed.
])
def test_a_leader_that_is_cut_off_inside_a_transaction_is_replaced(pair, statements, entries):
    pair.mpcctl.ok("load", "log", input=b"entry\n")
    pair.cable.cut_after = list(statements)
    append = pair.mpcctl.start("load", "log", "--append", stdin=subprocess.PIPE)
    append.stdin.write(b"entry\n")
    append.stdin.close()
    await_standby(pair)
    pair.cable.mend()
    assert append.wait(60) == 2
    assert int(pair.mpcctl.ok("submit", "-c", "entry", "--dataset", "log")) == entries
    pair.await_exact_blocks()


def test_a_standby_says_who_leads_and_a_client_says_if_none_does(pair):
    leader, standby = pair.coordinators
    direct = Mpcctl(clean_environment(MPC_COORDINATOR=standby.address))
    wait_for(lambda: f"standby, and the one at {leader.address} leads".encode()
             in direct("datasets").stderr, "the standby to read the catalog")
    assert f"at {leader.address}:".encode() in pair.mpcctl.ok("status")
    stray = Mpcctl(clean_environment(MPC_COORDINATOR=f"{pair.workers[0].address},{pair.address}"))
    for _ in range(10):
        stray.ok("datasets")
    leader.kill()
    nobody = Mpcctl(clean_environment(MPC_COORDINATOR=f"{leader.address},{free_address()}"))
    done = nobody("status", "--wait-workers", 1, "--timeout", 1)
    assert b"no coordinator leads" in done.stderr and b"connection refused" in done.stderr


def run_coordinator(*flags):
    done = run_daemon("mpc-coordinator", "--listen", "127.0.0.1:0", *flags)
    return done.returncode, done.stderr


def test_one_command_copies_a_catalog_from_sqlite(new_cluster, postgres, tmp_path):
    alone = new_cluster().start(workers=2)
    alone.mpcctl.ok("load", "d", "--format", "raw", "--block-size", 100, input=dna(1000))
    alone.mpcctl.ok("load", "d", "--format", "raw", "--append", input=dna(10))
    alone.mpcctl.ok("load", "empty")
    datasets = alone.mpcctl.json("datasets")
    rows = alone.mpcctl.ok("submit", "GA", "--dataset", "d")
    [job] = alone.mpcctl.json("jobs")
    url = postgres.url(postgres.new_database())
    copy = ["--data-dir", alone.coordinator.data_dir, "--copy-catalog-to", url]
    assert "in use" in run_coordinator(*copy)[1]
    alone.workers[0].kill()
    alone.mpcctl.ok("load", "gone", "--replicas", 1, input=b"x")
    alone.mpcctl.ok("drop", "gone")
    alone.coordinator.stop()
    assert run_coordinator(*copy)[0] == 0
    assert "already the catalog of a cluster" in run_coordinator(*copy)[1]
    assert "has moved to postgresql://" in run_coordinator(*copy[:2])[1]

    with StandbyCluster(tmp_path / "shared", [url], [alone.coordinator.address]) as shared:
        shared.coordinator.start()
        alone.workers[0].start()
        shared.mpcctl.ok("status", "--wait-workers", 2)
        assert shared.mpcctl.json("datasets") == datasets
        assert shared.mpcctl.ok("submit", "GA", "--dataset", "d") == rows
        assert shared.mpcctl.json("jobs")[0]["id"] > job["id"]
        shared.workers = alone.workers
        shared.await_exact_blocks()


def test_a_catalog_that_cannot_be_used_is_refused_with_its_cause(postgres, tmp_path):
    def refusal(url):
        code, log = run_coordinator("--data-dir", tmp_path / "data", "--catalog", url)
        assert code == 2 and "hunter2" not in log
        return log

    assert "malformed" in refusal("postgresql://mpc:hunter2@[::1/db")
    assert "malformed" in refusal("catalog.sqlite")
    for setup, cause in [
        ("CREATE TABLE mpcmatch_format AS SELECT 99::BIGINT AS version", "format version 99"),
        ("CREATE TABLE workers (name TEXT)", '"workers" already exists'),
    ]:
        database = postgres.new_database()
        postgres.sql(database, setup)
        assert cause in refusal(postgres.url(database).replace("mpc@", "mpc:hunter2@"))
    assert "No such file" in run_coordinator(
        "--data-dir", tmp_path / "none", "--copy-catalog-to", postgres.url("postgres"))[1]
