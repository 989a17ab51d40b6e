"""What each worker, block and round costs a load and a job, and what follows for a huge cluster."""

from __future__ import annotations

import contextlib
import json
import re
import resource
import socket
import statistics
import threading
from dataclasses import dataclass
from pathlib import Path

import inputs
from answers import agree, starts
from cluster import Cluster
from clusters import cpu_seconds, load, socket_bytes, started
from inputs import GB, GIB, MIB
from measure import EMBEDDED, duration, submit
from sections.commands import LITERAL
from settings import scaled
from tables import Table, at_most, figure, mebibytes

WORKERS = 32
LOADS = 3
JOBS = 10
# The cluster of the projection.
HUGE_WORKERS, HUGE_TEXT = 1000, 100 * 10**12


@dataclass(frozen=True)
class Cost:
    """Of one load or job."""

    blocks: int
    seconds: float
    coordinator_cpu: float
    workers_cpu: float
    coordinator_bytes: float  # Received in a load, or sent in a job.
    coordinator_memory: float = 0
    rounds: int = 0


def for_each_block(few: Cost, many: Cost, name: str) -> float:
    """Noise can make the difference negative."""
    return max(0.0, float(getattr(many, name) - getattr(few, name)) / (many.blocks - few.blocks))


def bytes_from_client(cluster: Cluster, *words: object) -> int:
    """Runs a load whose one connection to the coordinator passes through here."""
    def pump(source: socket.socket, sink: socket.socket, sizes: list[int]) -> None:
        with contextlib.suppress(ConnectionError):
            while data := source.recv(MIB):
                sizes.append(len(data))
                sink.sendall(data)

    sent: list[int] = []
    host, port = cluster.coordinator.address.split(":")
    with socket.create_server((host, 0)) as door:
        door.settimeout(60)
        client = cluster.mpcctl.start("load", "d", "--replicas=1", *words,
                                      "--coordinator", f"{host}:{door.getsockname()[1]}")
        with door.accept()[0] as near, socket.create_connection((host, int(port))) as far:
            replies = threading.Thread(target=pump, args=[far, near, []])
            replies.start()
            pump(near, far, sent)
            far.shutdown(socket.SHUT_RDWR)
            replies.join()
    agree(client.communicate(), client.returncode == 0, True)
    return sum(sent)


def cpu_so_far(cluster: Cluster) -> list[float]:
    """Of the clients that have ended, of the coordinator, and of the workers."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return [usage.ru_utime + usage.ru_stime, cpu_seconds([cluster.coordinator]),
            cpu_seconds(cluster.workers)]


def cpu_since(cluster: Cluster, before: list[float]) -> list[float]:
    return [now - then for now, then in zip(cpu_so_far(cluster), before)]


def add_load(table: Table, cluster: Cluster, route: str, block_size: int) -> Cost:
    source = inputs.source()
    words = ["--replace", "--format=lines", f"--route={route}", "--block-size", block_size, source]
    received = -socket_bytes(cluster.coordinator, "received")
    received += bytes_from_client(cluster, *words)
    received += socket_bytes(cluster.coordinator, "received")
    costs = []
    for _ in range(scaled(LOADS)):
        before = cpu_so_far(cluster)
        costs.append([load(cluster, "d", *words).seconds, *cpu_since(cluster, before)])
    agree(route, submit(cluster.mpcctl, LITERAL, "--dataset=d").output,
          submit(EMBEDDED, LITERAL, "--format=lines", source).output)
    seconds, *cpu = (float(statistics.median(column)) for column in zip(*costs))
    blocks = cluster.dataset("d")["blocks"]
    percent = 100 * received / source.stat().st_size
    table.add(len(cluster.workers), f"{blocks:,}", f"`{route}`", *map(duration, [seconds, *cpu]),
              f"{received:,}", at_most(percent, 1) if route == "direct" else figure(percent))
    return Cost(blocks, seconds, cpu[1], cpu[2], received)


def add_jobs(table: Table, cluster: Cluster, machines: int) -> list[Cost]:
    """Those of an algorithm with one round, and of one with several."""
    bases = inputs.chr_x_sequence().read_bytes()[:scaled(40_960_000)]
    expected = [match.start() for match in re.finditer(b"GAATTC", bases)]
    load(cluster, "d", inputs.written(cluster.folder / "dna", bases), "--replace", "--format=raw",
         "--block-size", len(bases) // machines)
    costs = []
    for algorithm in ["cover", "fingerprint"]:
        words = ["GAATTC", "--dataset=d", "--algorithm", algorithm]
        agree(algorithm, starts(submit(cluster.mpcctl, *words)), expected)
        sent, before = socket_bytes(cluster.coordinator, "sent"), cpu_so_far(cluster)
        runs = [cluster.mpcctl.ok("submit", "-c", *words, "--stats-json=-").split(b"\n", 1)
                for _ in range(scaled(JOBS))]
        _, coordinator, workers = (cpu / len(runs) for cpu in cpu_since(cluster, before))
        sent = (socket_bytes(cluster.coordinator, "sent") - sent) // len(runs)
        agree(algorithm, len(expected), *(int(count) for count, _ in runs))
        stats = [json.loads(text) for _, text in runs]
        cost = Cost(machines, statistics.median(one["job_seconds"] for one in stats), coordinator,
                    workers, sent, cluster.coordinator.memory("RssAnon"), stats[0]["rounds"])
        messages = sum(one["messages"] for one in stats[0]["round_details"])
        table.add(stats[0]["workers"], f"{machines:,}", f"`{stats[0]['algorithm']}`", cost.rounds,
                  f"{messages:,}", *map(duration, [cost.seconds, coordinator, workers]),
                  mebibytes(cost.coordinator_memory), f"{sent:,}")
        costs.append(cost)
    return costs


@dataclass(frozen=True)
class Costs:
    """On WORKERS workers."""

    loads: tuple[Cost, Cost]  # Direct ones, of few blocks and of many.
    jobs: tuple[Cost, Cost]  # Of one round, likewise.
    longer_job: Cost  # Of few blocks and several rounds.

    @property
    def worker_in_job(self) -> float:
        return self.jobs[0].coordinator_cpu / WORKERS

    @property
    def worker_in_round(self) -> float:
        more = max(0.0, self.longer_job.coordinator_cpu - self.jobs[0].coordinator_cpu)
        return more / WORKERS / (self.longer_job.rounds - self.jobs[0].rounds)

    @property
    def worker_in_load(self) -> float:
        return self.loads[0].coordinator_cpu / WORKERS

    def block_in_job(self, name: str) -> float:
        return for_each_block(*self.jobs, name)

    def block_in_load(self, name: str) -> float:
        return for_each_block(*self.loads, name)


def unit_costs(costs: Costs) -> Table:
    table = Table("cost", "at the coordinator", "at the workers, together")
    table.add("each worker in a job of one round", duration(costs.worker_in_job),
              f"{duration(costs.jobs[0].workers_cpu / WORKERS)}, with its share of the text")
    table.add("each worker in each further round", duration(costs.worker_in_round),
              "not separable from the algorithm's work")
    table.add("each block in a job",
              f"{duration(costs.block_in_job('coordinator_cpu'))}, "
              f"{costs.block_in_job('coordinator_bytes'):,.0f} bytes sent, and "
              f"{costs.block_in_job('coordinator_memory'):,.0f} bytes of memory",
              duration(costs.block_in_job("workers_cpu")))
    table.add("each worker in a direct load", duration(costs.worker_in_load),
              "not separable from storing the text")
    table.add("each block in a direct load",
              f"{duration(costs.block_in_load('coordinator_cpu'))}, and "
              f"{costs.block_in_load('coordinator_bytes'):,.0f} bytes received",
              duration(costs.block_in_load("workers_cpu")))
    return table


def projection(costs: Costs, load_seconds: float) -> Table:
    """`load_seconds` is the time in which one client loads source."""
    table = Table("", "blocks of 8 MiB", "blocks of 1 GiB")
    counts = [HUGE_TEXT // size for size in [8 * MIB, GIB]]

    def in_gigabytes(for_a_block: float) -> list[str]:
        return [f"{figure(blocks * for_a_block / GB)} GB" for blocks in counts]

    def as_times(fixed: float, for_a_block: float = 0) -> list[str]:
        return [duration(fixed + blocks * for_a_block) for blocks in counts]

    table.add("blocks", *(f"{blocks:,}" for blocks in counts))
    table.add("the coordinator's memory for them",
              *in_gigabytes(costs.block_in_job("coordinator_memory")))
    table.add("its time for a job of one round",
              *as_times(HUGE_WORKERS * costs.worker_in_job, costs.block_in_job("coordinator_cpu")))
    table.add("its time for each further round", *as_times(HUGE_WORKERS * costs.worker_in_round))
    table.add("what it sends about a job's blocks",
              *in_gigabytes(costs.block_in_job("coordinator_bytes")))
    table.add("its time for a direct load of one replica", *as_times(
        HUGE_WORKERS * costs.worker_in_load, costs.block_in_load("coordinator_cpu")))
    table.add("what it receives in that load",
              *in_gigabytes(costs.block_in_load("coordinator_bytes")))
    table.add("that load, by one client",
              *as_times(load_seconds * HUGE_TEXT / inputs.source().stat().st_size))
    return table


def cluster_costs(scratch: Path) -> dict[str, Table]:
    loads = Table("workers", "blocks", "route", "time", "client CPU", "coordinator CPU",
                  "workers' CPU", "bytes to the coordinator", "% of the text (goal)")
    jobs = Table("workers", "machines", "algorithm", "rounds", "messages", "job time",
                 "coordinator CPU", "workers' CPU", "coordinator memory", "bytes that it sends")
    with started(scratch / "two") as cluster:
        add_load(loads, cluster, "coordinator", 8 * MIB)
        direct = add_load(loads, cluster, "direct", 8 * MIB)
    with started(scratch / "many", WORKERS, "--memory-limit=512MiB") as cluster:
        # The jobs come first, so that the coordinator's memory is theirs alone.
        few, longer = add_jobs(jobs, cluster, WORKERS)
        many, _ = add_jobs(jobs, cluster, scaled(10_000))
        costs = Costs((add_load(loads, cluster, "direct", 8 * MIB),
                       add_load(loads, cluster, "direct", MIB // 8)), (few, many), longer)
    return {"load_routes": loads, "many_workers": jobs, "unit_costs": unit_costs(costs),
            "projection": projection(costs, direct.seconds)}
