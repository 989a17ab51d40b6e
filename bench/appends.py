"""What a dataset pays for having grown by appends, and what a load costs on each route."""

from __future__ import annotations

import contextlib
import resource
import socket
import statistics
import threading
import time
from pathlib import Path
from typing import Any

import inputs
from cluster import Cluster, Mpcctl
from measure import EMBEDDED, Run, Table, agree, duration, medians, run_once, search, versus
from scale import cpu_seconds, socket_bytes

APPENDS = 1000
LOADS = 3
WORD = "spin_lock_irqsave"


def cut_source(folder: Path) -> list[Path]:
    """Files of 1 MB, and the rest of the line in which that ends."""
    files = [folder / f"{number:04}" for number in range(APPENDS)]
    with inputs.source().open("rb") as source:
        for file in files:
            file.write_bytes(source.read(10**6) + source.readline())
    return files


def load(mpcctl: Mpcctl, name: str, *words: object) -> Run:
    return run_once([*mpcctl.command, "load", name, "--format=lines", *words], mpcctl.env)


def describe(cluster: Cluster, name: str) -> Any:
    return next(each for each in cluster.mpcctl.json("datasets") if each["name"] == name)


def await_rest(cluster: Cluster) -> None:
    """A merge would write or delete a block within two seconds."""
    blocks = None
    while blocks != (blocks := [worker.block_files() for worker in cluster.workers]):
        time.sleep(2)


def appended(scratch: Path) -> Table:
    table = Table(["work", "1,000 appends", "one load", "ratio (goal)"])
    files = cut_source(scratch)
    with Cluster(scratch / "cluster") as cluster:
        mpcctl = cluster.start(2, ["--threads", 1]).mpcctl

        def compare(work: str, *words: str) -> None:
            grown, whole = medians(*(search(mpcctl, *words, "--dataset", name)
                                     for name in ("grown", "whole")))
            in_files = search(EMBEDDED, *words, "--format=lines", *files)()
            agree(words, grown.output, whole.output, in_files.output)
            table.add(work, grown, whole, versus(grown.seconds / whole.seconds, 1.5, at_most=True))

        at_once = load(mpcctl, "whole", "--replicas=1", *files)
        appends = [load(mpcctl, "grown", "--append", "--replicas=1", file).seconds
                   for file in files]
        table.add("storing", f"{duration(sum(appends))}; {duration(statistics.median(appends))} "
                  "for the median one", at_once, "")
        await_rest(cluster)
        table.add("segments, once merged",
                  *(describe(cluster, name)["segments"] for name in ("grown", "whole")), "")
        compare("a rare word, `kvm_vcpu_halt`", "kvm_vcpu_halt")
        compare(f"`{WORD}`", WORD)
        compare("`-c return`", "-c", "return")
    return table


def bytes_from_client(cluster: Cluster, *words: object) -> int:
    """Runs a load whose one connection to the coordinator passes through here."""
    def pump(source: socket.socket, sink: socket.socket, sizes: list[int]) -> None:
        with contextlib.suppress(ConnectionError):
            while data := source.recv(inputs.MIB):
                sizes.append(len(data))
                sink.sendall(data)

    sent: list[int] = []
    host, port = cluster.coordinator.address.split(":")
    with socket.create_server((host, 0)) as door:
        door.settimeout(60)
        client = cluster.mpcctl.start("load", "d", "--format=lines", *words,
                                      "--coordinator", f"{host}:{door.getsockname()[1]}")
        with door.accept()[0] as near, socket.create_connection((host, int(port))) as far:
            replies = threading.Thread(target=pump, args=[far, near, []])
            replies.start()
            pump(near, far, sent)
            far.shutdown(socket.SHUT_RDWR)
            replies.join()
    agree(client.communicate(), client.returncode, 0)
    return sum(sent)


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def add_route(table: Table, cluster: Cluster, route: str, block_size: int) -> int:
    """Returns the number of matches of a word in what was loaded."""
    source = inputs.source()
    words = ["--replace", "--replicas=1", f"--route={route}", f"--block-size={block_size}", source]

    def cpu() -> list[float]:
        daemons = [[cluster.coordinator], cluster.workers]
        return [children_cpu_seconds(), *map(cpu_seconds, daemons)]

    before = socket_bytes(cluster.coordinator, "received")
    received = bytes_from_client(cluster, *words)
    received += socket_bytes(cluster.coordinator, "received") - before
    costs = []
    for _ in range(LOADS):
        was = cpu()
        seconds = load(cluster.mpcctl, "d", *words).seconds
        costs.append([seconds, *(now - then for now, then in zip(cpu(), was))])
    percent = 100 * received / source.stat().st_size
    table.add(len(cluster.workers), f"{describe(cluster, 'd')['blocks']:,}", f"`{route}`",
              *(duration(statistics.median(column)) for column in zip(*costs)), f"{received:,}",
              versus(percent, 1, at_most=True) if route == "direct" else f"{percent:.3g}")
    return search(cluster.mpcctl, "-c", WORD, "--dataset", "d")().count


def load_routes(scratch: Path) -> Table:
    table = Table(["workers", "blocks", "route", "time", "client CPU", "coordinator CPU",
                   "workers' CPU", "bytes to the coordinator", "% of the text (goal)"])
    usual, small = 8 * inputs.MIB, inputs.MIB // 8
    counts = [search(EMBEDDED, "-c", "--format=lines", WORD, inputs.source())().count]
    for workers, loads in [(2, [("coordinator", usual), ("direct", usual)]),
                           (32, [("direct", usual), ("direct", small)])]:
        with Cluster(scratch / str(workers)) as cluster:
            cluster.start(workers, ["--threads", 1, "--memory-limit", "512MiB"])
            counts += [add_route(table, cluster, *each) for each in loads]
    agree(WORD, *counts)
    return table
