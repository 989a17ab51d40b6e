"""Kills, freezes and partitions a cluster under load, and checks every answer.

Run it through scripts/fault-run, which gives it a network of its own.
"""

from __future__ import annotations

import argparse
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cluster import Cluster, Daemon, Mpcctl, clean_environment, wait_for
from samples import SEARCHES, dna

WORKERS = 4
HANG_SECONDS = 120
ALLOWED_GROWTH = 8 << 20  # The allocator's noise from one quiet moment to the next.


def shell(*words: str) -> None:
    subprocess.run(" ".join(words).split(), check=True)


class Network:
    """Host 0 is this namespace, with the clients. Each other host is a namespace on its bridge."""

    def __init__(self, hosts: int) -> None:
        shell("ip link set lo up")
        shell("ip link add bridge0 up type bridge")
        shell(f"ip address add {self.ip(0)}/24 dev bridge0")
        for host in range(1, hosts + 1):
            shell(f"ip netns add host{host}")
            shell(f"ip link add port{host} up master bridge0 type veth peer eth0 netns host{host}")
            for command in [
                "ip link set lo up", "ip link set eth0 up",
                f"ip address add {self.ip(host)}/24 dev eth0", "nft add table cut",
                "nft add chain cut in { type filter hook input priority 0 ; }",
            ]:
                shell(*self.on(host), command)

    @staticmethod
    def ip(host: int) -> str:
        return f"192.0.2.{host + 1}"

    @staticmethod
    def on(host: int) -> list[str]:
        return ["ip", "netns", "exec", f"host{host}"]

    def cut(self, host: int, others: list[int]) -> Callable[[], None]:
        """Silently drops what they send each other. Returns the cure."""
        for other in others:
            for here, there in [(host, other), (other, host)]:
                shell(*self.on(here), f"nft add rule cut in ip saddr {self.ip(there)} drop")

        def heal() -> None:
            for each in [host, *others]:
                shell(*self.on(each), "nft flush chain cut in")

        return heal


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
    requests = []
    for search in [*searches, ["?"], ["A+C", "--non-overlapping"], ["GAT", "--count"]]:
        output = embedded.ok("submit", *search, text, *cut)
        requests.append(Request(["submit", *search, "--dataset", "d"], output))
    requests.append(Request(["submit", *search, text, *cut], output))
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


def strike(rng: random.Random, daemons: list[Daemon], network: Network) -> str:
    """One fault and its cure. Daemon i is on host i + 1."""
    kind = rng.choice(["kill", "freeze", "partition"])
    # The coordinator and w1 are never killed, so that any leak in them adds up.
    victim = rng.randrange(2 if kind == "kill" else 0, len(daemons))
    daemon = daemons[victim]
    cure: Callable[[], None]
    if kind == "kill":
        daemon.kill()
        cure = daemon.start
    elif kind == "freeze":
        daemon.send_signal(signal.SIGSTOP)
        cure = lambda: daemon.send_signal(signal.SIGCONT)  # noqa: E731
    else:
        others = [host for host in range(1, len(daemons) + 1) if host != victim + 1]
        cure = network.cut(victim + 1, rng.sample(others, rng.choice([1, len(others)])))
    # One in six outlasts the five seconds after which a worker counts as down.
    time.sleep(rng.uniform(6, 8) if rng.random() < 1 / 6 else rng.uniform(0.05, 1))
    cure()
    time.sleep(rng.uniform(0, 0.5))
    return kind


def run(folder: Path, seed: int, faults: int, client_count: int) -> bool:
    rng = random.Random(seed)
    network = Network(WORKERS + 1)
    requests = workload(folder)
    with Cluster(folder, ["--repair-after", 5], {"MPC_TOKEN": "fault-run"}) as cluster:
        for host in range(1, WORKERS + 2):
            daemon = cluster.coordinator if host == 1 else cluster.new_worker()
            daemon.prefix = network.on(host)
            daemon.start(f"{network.ip(host)}:7070")
        cluster.mpcctl.ok("status", "--wait-workers", WORKERS)
        cluster.mpcctl.ok(*requests[-1].arguments)

        kinds: Counter[str] = Counter()
        results, memory = [], []
        for quarter in range(4):
            clients = Clients(cluster.mpcctl, requests, client_count, f"{seed} {quarter}")
            kinds.update(strike(rng, cluster.daemons(), network) for _ in range(faults // 4))
            results += clients.finish()
            time.sleep(3)  # For the daemons to give back what they have freed.
            memory.append([daemon.memory("RssAnon") for daemon in cluster.daemons()[:2]])
            print(f"quarter {quarter + 1}: coordinator and w1 hold",
                  " and ".join(f"{size / 2**20:.1f}" for size in memory[-1]), "MiB", flush=True)

        [dataset] = cluster.mpcctl.json("datasets")
        copies = int(dataset["blocks"] * dataset["replicas"])
        wait_for(lambda: sum(len(worker.block_files()) for worker in cluster.workers) == copies,
                 "exactly the dataset's blocks", 60)
        crashed = [daemon.data_dir.name for daemon in cluster.daemons() if not daemon.running()]
        retries = cluster.coordinator.log().count(" attempt ")

    outcomes = Counter(outcome for outcome, _ in results)
    print(f"seed {seed}: {dict(kinds)}; {len(results)} requests: {dict(outcomes)}; {retries} failed"
          f" attempts; the slowest took {max(s for _, s in results):.1f} s; crashed: {crashed}")
    grown = any(last > first + ALLOWED_GROWTH for first, last in zip(memory[0], memory[-1]))
    return outcomes["right"] > 0 and not (outcomes["wrong"] or outcomes["hang"] or crashed or grown)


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
