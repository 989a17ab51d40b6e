"""Datasets, jobs, tokens and TLS."""

import datetime

import pytest

import mpcmatch
from cluster import free_address
from tls import certificate, tls_flags

TOKEN = "correct-horse-battery"


def test_a_dataset_is_loaded_grown_searched_and_dropped(cluster, daemons):
    loaded = cluster.load("logs", "logs", replicas=1, block_size="1KiB")
    assert (loaded["format"], loaded["replicas"], loaded["block_size"]) == ("lines", 1, 1024)
    assert cluster.append("logs", b"ERROR in memory\n")["records"] == loaded["records"] + 1
    assert [match.record for match in cluster.search("ERROR", dataset="logs")] == [
        *(match.record for match in mpcmatch.search("ERROR", "logs")), "text:1"]
    assert [each["name"] for each in daemons.mpcctl.json("datasets")] == ["logs"]

    with pytest.raises(mpcmatch.AlreadyExistsError):
        cluster.load("logs", b"new\n")
    cluster.load("logs", b"new\n", replace=True)
    cluster.drop("logs", older_than=datetime.timedelta(days=30))
    assert cluster.count("new", dataset="logs") == 1
    cluster.drop("logs")
    assert cluster.datasets() == []
    with pytest.raises(mpcmatch.NotFoundError, match="logs"):
        cluster.search("new", dataset="logs")


def test_a_load_with_a_bad_file_stores_nothing(cluster):
    with pytest.raises(FileNotFoundError):
        cluster.load("d", ["logs", "absent"])
    with pytest.raises(ValueError, match="differ in format"):
        cluster.load("d", ["logs", "contigs.fa"])
    with pytest.raises(ValueError, match=r"replace=True cannot be combined with append\(\)"):
        cluster.append("d", "logs", replace=True)
    assert cluster.datasets() == []


@pytest.mark.parametrize("route", ["direct", "coordinator"])
def test_a_large_text_takes_either_route(cluster, daemons, route):
    text = b"a line of some length\n" * 2_000_000 + b"the needle\n"
    mpcmatch.connect(daemons.coordinator.address, route=route).load("d", text, replicas=1)
    assert [match.record for match in cluster.search("needle", dataset="d")] == ["text:2000001"]


def test_a_search_is_a_job(cluster):
    found = cluster.search("GGATC", "contigs.fa")
    assert len(list(found)) == 2
    [job] = [job for job in cluster.jobs() if job["id"] == found.job_id]
    assert (job["state"], job["matches"]) == ("done", 2)
    assert [worker["up"] for worker in cluster.status()["workers"]] == [True, True]
    assert mpcmatch.search("GGATC", "contigs.fa").job_id is None


def test_a_search_has_a_text_or_a_dataset(cluster):
    for arguments in ({}, {"text": "logs", "dataset": "d"}):
        with pytest.raises(TypeError, match="either a text or a dataset"):
            cluster.search("a", **arguments)
    with pytest.raises(TypeError, match="without a cluster"):
        cluster.search("a", "logs", threads=2)


def test_the_environment_names_a_cluster_only_for_connect(daemons, monkeypatch):
    monkeypatch.setenv("MPC_COORDINATOR", daemons.coordinator.address)
    jobs = mpcmatch.connect().jobs()
    assert mpcmatch.count("GGATC", "contigs.fa") == 2
    assert len(mpcmatch.connect().jobs()) == len(jobs)


def test_a_search_outlives_its_connection(daemons):
    with mpcmatch.connect(daemons.coordinator.address) as cluster:
        found = cluster.search("GGATC", "contigs.fa")
    assert len(list(found)) == 2
    with pytest.raises(RuntimeError, match="closed"):
        cluster.status()


def test_a_cluster_that_is_not_there():
    address = free_address()
    with pytest.raises(mpcmatch.UnavailableError, match=address):
        mpcmatch.connect(address, timeout=20).status()
    with pytest.raises(ValueError, match="coordinator"):
        mpcmatch.connect("127.0.0.1:port")


def test_one_of_several_coordinators_is_enough(daemons):
    addresses = f"{free_address()},{daemons.coordinator.address}"
    assert mpcmatch.connect(addresses).count("GGATC", "contigs.fa") == 2


def test_a_token_has_only_its_rights(new_daemons, mpcctl, tmp_path):
    access = tmp_path / "access.txt"
    token = mpcctl.ok("token", "lab", "--access", access, "--write", "lab-*").decode().strip()
    daemons = new_daemons(flags=["--access", access], env={"MPC_TOKEN": TOKEN}).start(workers=1)
    cluster = mpcmatch.connect(daemons.coordinator.address, token=token)
    assert cluster.load("lab-1", "logs")["name"] == "lab-1"
    with pytest.raises(PermissionError) as caught:
        cluster.load("other", "logs")
    assert caught.value.code == "PERMISSION_DENIED"


def test_tokens_and_tls(new_daemons, tmp_path, monkeypatch):
    cert, key = certificate(tmp_path)
    tls = tls_flags(cert, key)
    daemons = new_daemons(flags=tls, env={"MPC_TOKEN": TOKEN}).start(workers=1, flags=tls)
    address = daemons.coordinator.address

    mpcmatch.connect(address, token=TOKEN, tls_ca=cert).load("d", "contigs.fa")
    for token in (None, "guess"):
        with pytest.raises(mpcmatch.AccessError, match="token"):
            mpcmatch.connect(address, token=token, tls_ca=cert).search("GGATC", dataset="d")
    with pytest.raises(mpcmatch.UnavailableError, match="TLS"):
        mpcmatch.connect(address, token=TOKEN).status()
    (tmp_path / "token").write_text(f"{TOKEN}\n")
    from_file = mpcmatch.connect(address, token_file=tmp_path / "token", tls_cert=cert, tls_key=key)
    assert from_file.count("GGATC", dataset="d") == 2
    monkeypatch.setenv("MPC_TOKEN", TOKEN)
    assert mpcmatch.connect(address, tls_ca=cert).count("GGATC", dataset="d") == 2
