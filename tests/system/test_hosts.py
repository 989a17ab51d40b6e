"""The programs on hosts with a silent name server, with IPv6, or with a read-only root."""

import os
import subprocess
import sys
import time

import pytest

from cluster import ROOT, Mpcctl, can_mount, wait_for
from name_servers import SILENT, WORKING
from protos import call, health, method, reflection
from samples import count, dna

needs_namespaces = pytest.mark.skipif(not can_mount(), reason="cannot make namespaces here")


@pytest.fixture
def on_host(tmp_path):
    """Put before a command, this runs it on a host whose first name server is silent."""
    # As in Kubernetes, a name is first tried in other domains, and each try meets the silence.
    (tmp_path / "resolv.conf").write_text(f"nameserver {SILENT}\nnameserver {WORKING}\n"
                                          "search a.test b.test c.test\noptions ndots:5\n")
    setup = """ip link set lo up && ip address add 2001:db8::1 dev lo &&
               mount --bind "$0" /etc/resolv.conf && exec "$@" """
    command = ["unshare", "-rnm", "sh", "-c", setup, tmp_path / "resolv.conf",
               sys.executable, ROOT / "tests" / "system" / "name_servers.py"]
    env = {"PATH": f"{os.environ['PATH']}:/usr/sbin"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=env) as servers:
        assert servers.stdout.readline() == b"ready\n"
        yield ["nsenter", f"--target={servers.pid}", "-U", "-n", "-m", "--preserve-credentials"]
        servers.kill()


def mpcctl_under(prefix, cluster, address):
    mpcctl = Mpcctl(cluster.env | {"MPC_COORDINATOR": address})
    mpcctl.command[:0] = prefix
    return mpcctl


@needs_namespaces
def test_names_resolve_although_the_first_name_server_is_silent(new_cluster, on_host):
    cluster = new_cluster()
    cluster.coordinator.prefix = on_host
    cluster.coordinator.start("127.0.0.1:7070")
    cluster.coordinator.address = "head.cluster.test:7070"
    for port in 7071, 7072:
        worker = cluster.new_worker(["--advertise", f"node.cluster.test:{port}"])
        worker.prefix = on_host
        worker.start(f"127.0.0.1:{port}")
    mpcctl = mpcctl_under(on_host, cluster, "head.cluster.test:7070")
    mpcctl.ok("status", "--wait-workers", 2)
    text = dna(1000)
    found = mpcctl.ok("submit", "-c", "--block-size", 100, "GA", input=text)
    assert int(found) == count(b"GA", text)

    # A heartbeat has less time than a first call.
    cluster.coordinator.kill()
    wait_for(lambda: all("waiting for" in worker.log() for worker in cluster.workers), "the loss")
    time.sleep(1)  # For the workers to give up the address that they had.
    cluster.coordinator.start("127.0.0.1:7070")
    mpcctl.ok("status", "--wait-workers", 2)

    unknown = mpcctl_under(on_host, cluster, "head.elsewhere.test:7070")("status")
    assert b"the host name does not resolve" in unknown.stderr


@needs_namespaces
@pytest.mark.parametrize("listen, on_ipv6", [("0.0.0.0:7070", False), ("[::]:7070", True)])
def test_only_the_ipv6_wildcard_opens_ipv6(new_cluster, on_host, listen, on_ipv6):
    cluster = new_cluster(env={"MPC_TOKEN": "wildcard"})
    cluster.coordinator.prefix = on_host
    cluster.coordinator.start(listen)
    mpcctl_under(on_host, cluster, "127.0.0.1:7070").ok("status")
    done = mpcctl_under(on_host, cluster, "[::1]:7070")("status")
    assert done.returncode == 0 if on_ipv6 else b"connection refused" in done.stderr
    assert cluster.coordinator.stop() == 0


@needs_namespaces
def test_a_worker_on_ipv4_alone_that_joins_over_ipv6_is_told_the_cure(new_cluster, on_host):
    cluster = new_cluster(env={"MPC_TOKEN": "wildcard"})
    cluster.coordinator.prefix = on_host
    cluster.coordinator.start("[2001:db8::1]:7070")
    worker = cluster.new_worker()
    worker.prefix = on_host
    worker.start("0.0.0.0:7071")
    assert worker.process.wait(30) == 2 and "--listen [::]:7071" in worker.log()
    worker.start("[::]:7071")
    mpcctl = mpcctl_under(on_host, cluster, cluster.coordinator.address)
    mpcctl.ok("status", "--wait-workers", 1)
    assert mpcctl.ok("submit", "-c", "a", input=b"aa") == b"2\n"


def test_reflection_lists_and_describes_the_health_service(cluster):
    name = method(health, "Check").containing_service.full_name
    for daemon in cluster.daemons()[:2]:
        listed, described = call(
            daemon.address, method(reflection, "ServerReflectionInfo"),
            reflection.ServerReflectionRequest(list_services=""),
            reflection.ServerReflectionRequest(file_containing_symbol=name))
        assert name in [service.name for service in listed.list_services_response.service]
        assert b"HealthCheckRequest" in described.file_descriptor_response.file_descriptor_proto[0]


def with_a_read_only_root(data_dir):
    """Put before a command, this lets it write in `data_dir` and nowhere else."""
    data_dir.mkdir()
    # Those that cannot be changed belong to the kernel or to other users.
    mounts = """findmnt -rno TARGET | while read -r target; do
                  mount -o remount,bind,ro "$target" 2>/dev/null
                done
                mount -t tmpfs tmpfs "$0" && cd / &&
                [ ! -w /tmp ] && [ ! -w /var/tmp ] && [ ! -w / ] && exec "$@" """
    return ["unshare", "-rm", "sh", "-c", mounts, data_dir]


@needs_namespaces
def test_the_daemons_write_only_in_their_data_directories(new_cluster, tmp_path):
    cluster = new_cluster()
    cluster.coordinator.prefix = with_a_read_only_root(cluster.coordinator.data_dir)
    worker = cluster.start(workers=0).new_worker()
    worker.prefix = with_a_read_only_root(worker.data_dir)
    worker.start()
    mpcctl = cluster.mpcctl
    mpcctl.ok("status", "--wait-workers", 1)

    # SQLite would move the journal of so large a change to a temporary file.
    text = dna(14_000 * 16)
    for _ in range(2):
        mpcctl.ok("load", "d", "--replace", "--block-size", 16, input=text)

    # These patterns are too large to be kept in memory as they arrive.
    text = dna(6_000_000)
    mpcctl.ok("load", "d", "--replace", "--route", "coordinator", input=text)
    (tmp_path / "long").write_bytes(text[100:5_000_000])
    assert mpcctl.ok("submit", "-c", "--strand=both", "--pattern-file", tmp_path / "long",
                     "--dataset", "d") == b"1\n"
    (tmp_path / "list").write_bytes(b"\n".join(text[i:i + 50] for i in range(0, 5_000_000, 50)))
    assert mpcctl.ok("submit", "-c", "-f", tmp_path / "list", input=text) == b"100000\n"
    mpcctl.ok("drop", "d")
    assert not any(" warning " in daemon.log() for daemon in cluster.daemons())
