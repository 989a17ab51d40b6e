"""Kills, freezes and partitions a cluster and its database under load, and checks every answer.

Run it through scripts/fault-run, which gives it a network of its own.
"""

from __future__ import annotations

import argparse
import random
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from appender import Appender
from bridge import Network
from cluster import Daemon, Mpcctl, clean_environment, wait_for
from postgres import Postgres, StandbyCluster
from samples import SEARCHES, dna

COORDINATORS = 2
WORKERS = 4
DATABASE_HOST = COORDINATORS + WORKERS + 1  # Daemon i is on host i + 1.
HANG_SECONDS = 120
HTTP_PORT = 7080
# In MiB, from the first quiet moment to the last. The allocator keeps some resident.
ALLOWED_GROWTH = {"heap": 2, "resident": 24}


@dataclass(frozen=True)
class Request:
    arguments: list[object]
    output: bytes


def workload(folder: Path) -> list[Request]:
    """Searches with every algorithm, with the answers that an undisturbed embedded run gives."""
    text = folder / "text"
    text.write_bytes(dna(40_000))
    cut = ["--format", "raw", "--block-size", "4KiB"]
    embedded = Mpcctl(clean_environment())
    searches = [[*words, "--algorithm", name] for name, words in SEARCHES.items()]
    searches.append(["-e", "GAATT", "-e", "CC?GG", "--strand", "both", "--count-by", "pattern"])
    searches += [["?"], ["A+C", "--non-overlapping"], ["GAT", "--count"]]
    requests = []
    for search in searches:
        output = embedded.ok("submit", *search, text, *cut)
        requests.append(Request(["submit", *search, "--dataset", "d"], output))
    upload = ["submit", "GAT", "--count", text, *cut]
    requests.append(Request([*upload], embedded.ok(*upload)))
    return [*requests, Request(["load", "d", "--replace", text, *cut], b"")]


class Clients:
    """Threads that make requests until `stop` is set, and tally how each ended."""

    def __init__(self, mpcctl: Mpcctl, requests: list[Request], count: int, seed: str) -> None:
        self.mpcctl, self.requests = mpcctl, requests
        self.stop = threading.Event()
        self.results: list[tuple[str, float]] = []
        self.threads = [
            threading.Thread(target=self.run, args=[random.Random(f"{seed} {i}")], daemon=True)
            for i in range(count)
        ]
        for thread in self.threads:
            thread.start()

    def run(self, rng: random.Random) -> None:
        while not self.stop.wait(rng.uniform(0, 3)):
            start = time.monotonic()
            outcome = self.ask(rng.choice(self.requests))
            self.results.append((outcome, time.monotonic() - start))

    def ask(self, request: Request) -> str:
        process = self.mpcctl.start(*request.arguments)
        try:
            output, error = process.communicate(timeout=HANG_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            return "hang"
        if request.arguments[0] == "load":
            output = b""
        if process.returncode == 0 and output == request.output:
            return "right"
        sys.stderr.write(f"{request.arguments[:2]}: exit {process.returncode}: {error!r}\n")
        refused = process.returncode == 2 and error and request.output.startswith(output)
        return "error" if refused else "wrong"

    def finish(self) -> list[tuple[str, float]]:
        self.stop.set()
        for thread in self.threads:
            thread.join()
        return self.results


class Faults:
    """Strikes a daemon or the database, and cures it."""

    def __init__(self, seed: int, cluster: StandbyCluster, postgres: Postgres, network: Network):
        self.rng = random.Random(seed)
        self.cluster, self.postgres, self.network = cluster, postgres, network
        # These are never killed, so that any leak in them adds up.
        self.survivors = [cluster.coordinator, cluster.workers[0]]
        self.kinds: Counter[str] = Counter()
        self.takeovers: list[float] = []  # In seconds.

    def strike(self) -> None:
        share = self.rng.random()
        if share < 0.12:
            self.depose_leader()
        else:
            cure = self.restart_postgres() if share < 0.2 else self.strike_any_daemon()
            # One in six outlasts the five seconds of a worker's silence and of the leader's lease.
            long = self.rng.random() < 1 / 6
            time.sleep(self.rng.uniform(6, 8) if long else self.rng.uniform(0.05, 1))
            cure()
        time.sleep(self.rng.uniform(0, 0.5))

    def restart_postgres(self) -> Callable[[], None]:
        self.kinds["PostgreSQL restarts"] += 1
        self.postgres.crash()
        return self.postgres.start

    def strike_any_daemon(self) -> Callable[[], None]:
        others = self.rng.choice([1, DATABASE_HOST - 1])
        return self.begin(self.rng.choice(self.cluster.daemons()), others, "")

    def depose_leader(self) -> None:
        leader = self.cluster.leader()
        [standby] = [each for each in self.cluster.coordinators if each is not leader]
        seen, start = len(standby.log()), time.monotonic()
        cure = self.begin(leader, DATABASE_HOST - 1, "leader ")
        # It may have been about to take over anyway.
        wait_for(lambda: "leading in epoch" in standby.log()[seen:] or self.cluster.leads(standby),
                 "the standby to lead")
        self.takeovers.append(time.monotonic() - start)
        cure()

    def begin(self, daemon: Daemon, cut_from: int, label: str) -> Callable[[], None]:
        """A partition parts it from so many other hosts. Returns the cure."""
        kills = [] if daemon in self.survivors else ["kills"]
        kind = self.rng.choice(["freezes", "partitions", *kills])
        self.kinds[label + kind] += 1
        if kind == "kills":
            daemon.kill()
            return daemon.start
        if kind == "freezes":
            daemon.send_signal(signal.SIGSTOP)
            return lambda: daemon.send_signal(signal.SIGCONT)
        host = self.cluster.daemons().index(daemon) + 1
        others = [other for other in range(1, DATABASE_HOST + 1) if other != host]
        return self.network.cut(host, self.rng.sample(others, cut_from))


def start_cluster(cluster: StandbyCluster, postgres: Postgres, network: Network) -> None:
    postgres.prefix = network.on(DATABASE_HOST)
    postgres.start()
    for _ in range(WORKERS):
        cluster.new_worker()
    for host, daemon in enumerate(cluster.daemons(), 1):
        daemon.prefix = network.on(host)
        daemon.flags += ["--http-listen", f"{network.ip(host)}:{HTTP_PORT}"]
        daemon.start(f"{network.ip(host)}:7070")
    cluster.mpcctl.ok("status", "--wait-workers", WORKERS)


def memory_of(daemon: Daemon) -> dict[str, float]:
    """In MiB."""
    url = f"http://{daemon.address.split(':')[0]}:{HTTP_PORT}/metrics"
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        [heap] = re.findall(rb"^mpc_heap_bytes (\S+)", response.read(), re.M)
    sizes = {"heap": float(heap), "resident": daemon.memory("RssAnon")}
    return {kind: round(size / 2**20, 1) for kind, size in sizes.items()}


def run(folder: Path, seed: int, fault_count: int, client_count: int) -> bool:
    network = Network(DATABASE_HOST)
    requests = workload(folder)
    postgres = Postgres(folder / "postgres", f"{network.ip(DATABASE_HOST)}:5432")
    addresses = [f"{network.ip(host + 1)}:7070" for host in range(COORDINATORS)]
    with postgres, StandbyCluster(folder, [postgres.url("postgres")] * COORDINATORS, addresses,
                                  ["--repair-after", 5], {"MPC_TOKEN": "fault-run"}) as cluster:
        start_cluster(cluster, postgres, network)
        cluster.mpcctl.ok(*requests[-1].arguments)

        faults = Faults(seed, cluster, postgres, network)
        results, memory = [], []
        with Appender(cluster.mpcctl, pause=0.5) as appender:
            for quarter in range(4):
                clients = Clients(cluster.mpcctl, requests, client_count, f"{seed} {quarter}")
                for _ in range(fault_count // 4):
                    faults.strike()
                results += clients.finish()
                time.sleep(3)  # For the daemons to give back what they have freed.
                memory.append([memory_of(daemon) for daemon in faults.survivors])
                print(f"quarter {quarter + 1}: c1 and w1 hold, in MiB: {memory[-1]}", flush=True)

        mistakes = appender.mistakes()
        cluster.await_exact_blocks()
        crashed = [daemon.data_dir.name for daemon in cluster.daemons() if not daemon.running()]
        retries = sum(each.log().count(" attempt ") for each in cluster.coordinators)

    outcomes = Counter(outcome for outcome, _ in results)
    slowest_takeover = max(faults.takeovers, default=0)
    print(f"seed {seed}: {dict(faults.kinds)}\n"
          f"{len(results)} requests: {dict(outcomes)}; {retries} failed attempts;"
          f" the slowest took {max(s for _, s in results):.1f} s\n"
          f"{len(appender.acknowledged())} of {len(appender.outcomes)} appends acknowledged;"
          f" mistakes: {mistakes}\n"
          f"{len(faults.takeovers)} takeovers, the slowest in {slowest_takeover:.1f} s;"
          f" crashed: {crashed}")
    grown = any(last[kind] > first[kind] + allowed for kind, allowed in ALLOWED_GROWTH.items()
                for first, last in zip(memory[0], memory[-1]))
    return outcomes["right"] > 0 and not (
        outcomes["wrong"] or outcomes["hang"] or mistakes or crashed or grown)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--clients", type=int, default=32)
    options = parser.parse_args()
    links = subprocess.run(["ip", "-o", "link", "show", "up"], capture_output=True, check=True)
    if links.stdout:
        parser.error("this is not a fresh network namespace; use scripts/fault-run")
    with tempfile.TemporaryDirectory() as folder:
        return 0 if run(Path(folder), options.seed, options.faults, options.clients) else 1


if __name__ == "__main__":
    sys.exit(main())
