"""Real coordinator and worker processes on loopback, for tests, fault runs and benchmarks."""

from __future__ import annotations

import json
import os
import re
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("MPC_BIN", ROOT / "build" / "bin")).resolve()

T = TypeVar("T")
C = TypeVar("C", bound="Cluster")


def wait_for(condition: Callable[[], T], what: str, seconds: float = 30) -> T:
    """Polls until `condition` gives something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.02)
    return result


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def clean_environment(**extra: str) -> dict[str, str]:
    """The environment without any setting that would point a program at someone's cluster."""
    return {k: v for k, v in os.environ.items() if not k.startswith("MPC_")} | extra


def on_a_small_disk(folder: Path) -> list[str]:
    """Put before a command, this gives it, and it alone, a disk of 4 MiB at `folder`."""
    mount = 'mount -t tmpfs -o size=4m tmpfs "$0" && exec "$@"'
    return ["unshare", "-rm", "sh", "-c", mount, str(folder)]


def can_mount() -> bool:
    return subprocess.run([*on_a_small_disk(ROOT), "true"], check=False).returncode == 0


def run_daemon(program: str, *flags: object, **env: str) -> subprocess.CompletedProcess[str]:
    """For a daemon that ends by itself."""
    return subprocess.run([BIN / program, *map(str, flags)], env=clean_environment(**env),
                          capture_output=True, text=True, timeout=60, check=False)


def refusal_of(program: str, *flags: object, **env: str) -> str:
    """The log of a daemon that must end with an error."""
    done = run_daemon(program, *flags, **env)
    if done.returncode != 2:
        raise RuntimeError(f"{program} {flags}: exit {done.returncode}: {done.stderr}")
    return done.stderr


class Mpcctl:
    """Runs mpcctl, embedded or against the cluster that `env` names."""

    def __init__(self, env: dict[str, str]) -> None:
        self.command = [str(BIN / "mpcctl")]
        self.env = env

    def __call__(
        self, *args: object, input: bytes | None = None, cwd: Path | None = None
    ) -> subprocess.CompletedProcess[bytes]:
        words = [os.fsdecode(arg) if isinstance(arg, bytes) else str(arg) for arg in args]
        return subprocess.run(
            [*self.command, *words], input=input or b"", cwd=cwd, env=self.env,
            capture_output=True, timeout=300, check=False,
        )

    def ok(self, *args: object, input: bytes | None = None) -> bytes:
        """The output of a command that must succeed."""
        done = self(*args, input=input)
        if done.returncode != 0:
            raise RuntimeError(f"mpcctl {args}: exit {done.returncode}: {done.stderr!r}")
        return done.stdout

    def json(self, *args: object) -> Any:
        return json.loads(self.ok(*args, "--output", "json"))

    def start(self, *args: object, **options: Any) -> subprocess.Popen[Any]:
        pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([*self.command, *map(str, args)], env=self.env, **pipes | options)


class Daemon:
    """One daemon with its data directory and log. It can be started again after it has ended."""

    def __init__(self, program: str, folder: Path, flags: Sequence[object], env: dict[str, str]):
        self.program = program
        self.data_dir = folder
        self.log_file = folder.with_suffix(".log")
        self.flags = [str(flag) for flag in flags]
        self.env = env
        self.prefix: list[str] = []  # A command to run it under.
        self.address = "127.0.0.1:0"
        self.process: subprocess.Popen[bytes] | None = None

    def start(self, address: str | None = None) -> None:
        """Listens on `address`, or else where it did before."""
        seen = len(self.log())
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(
                [*self.prefix, BIN / self.program, "--listen", address or self.address,
                 "--data-dir", self.data_dir, *self.flags],
                env=self.env, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
            )

        def listening() -> str | None:
            found = re.search(r"listening on (\S+)\n", self.log()[seen:])
            if not found and not self.running():
                raise RuntimeError(f"{self.program} ended: {self.log()[seen:]}")
            return found[1] if found else None

        self.address = str(wait_for(listening, f"{self.program} to listen"))

    def log(self) -> str:
        return self.log_file.read_text(errors="replace") if self.log_file.exists() else ""

    def running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def send_signal(self, number: int) -> None:
        if self.process is not None:
            self.process.send_signal(number)

    def stop(self, number: int = signal.SIGTERM) -> int | None:
        """Returns the exit status."""
        self.send_signal(number)
        return self.process.wait(30) if self.process is not None else None

    def kill(self) -> None:
        self.stop(signal.SIGKILL)

    def memory(self, field: str) -> int:
        """A figure from /proc/PID/status, such as RssAnon, in bytes."""
        assert self.process is not None
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) * 1024

    def block_files(self) -> list[Path]:
        walk = os.walk(self.data_dir / "blocks")
        return sorted(Path(folder, name) for folder, _, names in walk for name in names)


class Cluster:
    """A coordinator and its workers, which join in order: workers[0] is "w1"."""

    def __init__(
        self, folder: Path, flags: Sequence[object] = (), env: dict[str, str] | None = None
    ) -> None:
        """`flags` are the coordinator's, and `env` is added for every process."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.env = clean_environment(**env or {})
        self.coordinator = Daemon("mpc-coordinator", folder / "coordinator", flags, self.env)
        self.coordinators = [self.coordinator]
        self.workers: list[Daemon] = []

    def start(self, workers: int = 3, flags: Sequence[object] = ()) -> Cluster:
        self.coordinator.start()
        for _ in range(workers):
            self.add_worker(flags)
        return self

    @property
    def address(self) -> str:
        return ",".join(coordinator.address for coordinator in self.coordinators)

    @property
    def mpcctl(self) -> Mpcctl:
        return Mpcctl(self.env | {"MPC_COORDINATOR": self.address})

    def new_worker(self, flags: Sequence[object] = ()) -> Daemon:
        """A worker that has yet to be started."""
        folder = self.folder / f"w{len(self.workers) + 1}"
        joining = ["--coordinator", self.address, *flags]
        self.workers.append(Daemon("mpc-worker", folder, joining, self.env))
        return self.workers[-1]

    def add_worker(self, flags: Sequence[object] = ()) -> Daemon:
        worker = self.new_worker(flags)
        worker.start()
        up = f"is up at {worker.address}\n"
        wait_for(lambda: up in self.coordinator.log(), "the worker to join")
        return worker

    def daemons(self) -> list[Daemon]:
        return [*self.coordinators, *self.workers]

    def dataset(self, name: str) -> Any:
        """As `mpcctl datasets` describes it in JSON."""
        [found] = [each for each in self.mpcctl.json("datasets") if each["name"] == name]
        return found

    def await_exact_blocks(self) -> None:
        """Until the workers hold as many blocks as the datasets need, and no more."""
        def exact() -> bool:
            wanted = sum(each["blocks"] * each["replicas"] for each in self.mpcctl.json("datasets"))
            return bool(sum(len(worker.block_files()) for worker in self.workers) == wanted)

        wait_for(exact, "exactly the datasets' blocks", 60)

    def restart(self) -> None:
        """Kills every process, and starts it again."""
        for daemon in self.daemons():
            daemon.kill()
        for daemon in reversed(self.daemons()):
            daemon.start()
        self.mpcctl.ok("status", "--wait-workers", len(self.workers))

    def __enter__(self: C) -> C:
        return self

    def __exit__(self, *error: object) -> None:
        for daemon in self.daemons():
            daemon.kill()
        for daemon in self.daemons():
            if re.search(r"Sanitizer|runtime error:", daemon.log()):
                raise RuntimeError(f"{daemon.program}: {daemon.log()}")
