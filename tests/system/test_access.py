"""Tokens, TLS, and what a daemon refuses to start with."""

import os
import subprocess

import pytest

from cluster import BIN, ROOT, Mpcctl, can_mount, clean_environment, refusal_of
from protos import api, call, failure, health, load, method, reflection, wire
from samples import count, dna
from tls import certificate, tls_flags
from web import HTTP, Site, http_port

TOKEN = "correct-horse-battery"


def search_across_workers(mpcctl, *flags):
    text = dna(3000)
    found = mpcctl.ok("submit", "-c", "--block-size", 100, "GAT", *flags, input=text)
    assert int(found) == count(b"GAT", text)


def test_every_call_but_health_and_pulse_needs_the_token(new_cluster):
    cluster = new_cluster(env={"MPC_TOKEN": TOKEN, "SPDLOG_LEVEL": "debug"}).start(workers=2)
    search_across_workers(cluster.mpcctl)
    describe = method(reflection, "ServerReflectionInfo")
    right = [("authorization", f"Bearer {TOKEN}")]
    services = {service.full_name: service
                for module in (api, load, wire, reflection)
                for service in module.DESCRIPTOR.services_by_name.values()}
    checked = set()
    for daemon in cluster.daemons()[:2]:
        request = reflection.ServerReflectionRequest(list_services="")
        [reply] = call(daemon.address, describe, request, metadata=right)
        for listed in reply.list_services_response.service:
            if listed.name in ("grpc.health.v1.Health", "mpcmatch.pulse.Pulse"):
                continue
            checked.add(listed.name)
            for rpc in services[listed.name].methods:
                empty = rpc.input_type._concrete_class()
                for token in (None, "", TOKEN, f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x"):
                    metadata = [] if token is None else [("authorization", token)]
                    code, _ = failure(daemon.address, rpc, empty, metadata=metadata)
                    assert code == "UNAUTHENTICATED", rpc.full_name
                assert failure(daemon.address, rpc, empty, metadata=right)[0] != "UNAUTHENTICATED"
        [reply] = call(daemon.address, method(health, "Check"), health.HealthCheckRequest())
        assert reply.status == reply.SERVING
    assert checked == set(services)
    assert not any(TOKEN[:-1] in daemon.log() for daemon in cluster.daemons())


def test_programs_with_the_wrong_token_say_so(new_cluster, tmp_path):
    address = new_cluster(env={"MPC_TOKEN": TOKEN}).start(workers=0).coordinator.address
    stranger = Mpcctl(clean_environment(MPC_COORDINATOR=address))
    done = stranger("submit", "a", input=b"a" * 10_000_000)
    assert done.returncode == 2 and b"MPC_TOKEN" in done.stderr
    (tmp_path / "token").write_text(f"{TOKEN}\n")
    stranger.ok("status", "--token-file", tmp_path / "token")
    assert "token is wrong" in refusal_of(
        "mpc-worker", "--coordinator", address, "--data-dir", tmp_path / "w", MPC_TOKEN="guess")


def test_tls_on_every_link(new_cluster, tmp_path):
    cert, key = certificate(tmp_path)
    other_cert, other_key = certificate(tmp_path, "theirs")
    tls = tls_flags(cert, key)
    cluster = new_cluster(flags=tls).start(workers=2, flags=tls)
    search_across_workers(cluster.mpcctl, "--tls-ca", cert)
    for flags in ([], ["--tls-ca", other_cert]):
        done = cluster.mpcctl("status", *flags)
        assert done.returncode == 2 and b"TLS" in done.stderr
    read = method(wire, "ReadText")
    assert failure(cluster.workers[0].address, read, wire.ReadRequest())[0] == "UNAVAILABLE"

    impostor = cluster.add_worker(["--tls-cert", other_cert, "--tls-key", other_key, *tls[-2:]])
    search_across_workers(cluster.mpcctl, "--tls-ca", cert)
    assert impostor.block_files() == []
    assert "TLS handshake failed" in cluster.coordinator.log()


def test_loads_with_tls_and_a_token(new_cluster, tmp_path):
    cert, key = certificate(tmp_path)
    tls = tls_flags(cert, key)
    cluster = new_cluster(flags=tls, env={"MPC_TOKEN": TOKEN}).start(workers=2, flags=tls)
    stranger = Mpcctl(cluster.mpcctl.env | {"MPC_TOKEN": "guess"})
    for route in ("direct", "coordinator"):
        append = ["load", "d", "--append", "--route", route, "--tls-ca", cert]
        cluster.mpcctl.ok(*append, input=b"a line\n")
        done = stranger(*append, input=b"a line\n")
        assert done.returncode == 2 and b"token" in done.stderr
    assert cluster.mpcctl.ok("submit", "-c", "line", "--dataset", "d", "--tls-ca", cert) == b"2\n"


@pytest.mark.parametrize("program", ["mpc-coordinator", "mpc-worker"])
def test_refusals_to_start(cluster, tmp_path, program):
    joining = ["--coordinator", cluster.coordinator.address] if program == "mpc-worker" else []
    for flags, cause in [
        (["--listen", "0.0.0.0:0"], "--insecure"),
        (["--listen", cluster.coordinator.address], "already in use"),
        (["--listen", "nonsense"], "HOST:PORT"),
        (["--listen", "127.0.0.1:0", "--token-file", tmp_path / "absent"], "absent"),
    ]:
        error = refusal_of(program, "--data-dir", tmp_path / "data", *joining, *flags)
        assert cause in error and error.count("\n") == 1
    assert not (tmp_path / "data").exists()
    error = refusal_of(program, "--listen", "127.0.0.1:0", *joining,
                       "--data-dir", cluster.workers[0].data_dir)
    assert "in use by another process" in error


def test_health_and_metrics_over_http(new_cluster):
    cluster = new_cluster(flags=HTTP).start(1, HTTP)
    search_across_workers(cluster.mpcctl)
    head, worker = (Site(http_port(daemon)) for daemon in cluster.daemons())
    assert head.get("/healthz").text == worker.get("/healthz").text == "ok\n"
    assert 'mpc_jobs_total{state="done"} 1\n' in head.get("/metrics").text
    assert "mpc_worker_memory_limit_bytes " in worker.get("/metrics").text
    assert "job 1: " in cluster.coordinator.log()


@pytest.mark.skipif(not can_mount(), reason="cannot make namespaces here")
def test_a_worker_beside_the_coordinator_is_reached_from_another_host(tmp_path):
    namespaces = ["unshare", "-rn", "--pid", "--fork", "--kill-child", "--mount-proc"]
    count = subprocess.check_output(
        [*namespaces, ROOT / "tests" / "system" / "two_hosts.sh"], input=b"ab" * 10, cwd=tmp_path,
        env=clean_environment(PATH=f"{BIN}:{os.environ['PATH']}:/usr/sbin"), timeout=100)
    assert count == b"10\n"
