"""A real PostgreSQL server from Debian's package, and a cluster whose coordinators share it."""

from __future__ import annotations

import os
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path

from cluster import Cluster, Daemon, Mpcctl, free_address, wait_for

POSTGRES_BIN = Path("/usr/lib/postgresql/15/bin")
# PostgreSQL refuses to run as root, so root appears to it as another user.
NOT_AS_ROOT = ["unshare", "--map-user=1", "--map-group=1"] if os.geteuid() == 0 else []


class Postgres:
    """Trusts every caller, so give it an address that only the test can reach."""

    def __init__(self, folder: Path, address: str | None = None) -> None:
        self.folder = folder
        self.address = address or free_address()
        self.prefix: list[str] = []  # A command to run it under.
        self.process: subprocess.Popen[bytes] | None = None
        self.databases = 0
        subprocess.run(
            [*NOT_AS_ROOT, POSTGRES_BIN / "initdb", "--username=mpc", "--auth=trust", "--no-sync",
             "--no-locale", folder], check=True, stdout=subprocess.DEVNULL)
        (folder / "pg_hba.conf").write_text("host all mpc samenet trust\n")

    def url(self, database: str, address: str | None = None) -> str:
        return f"postgresql://mpc@{address or self.address}/{database}"

    def start(self) -> None:
        host, port = self.address.split(":")
        with self.folder.with_suffix(".log").open("ab") as log:
            self.process = subprocess.Popen(
                [*self.prefix, *NOT_AS_ROOT, POSTGRES_BIN / "postgres", "-D", self.folder,
                 "-h", host, "-p", port, "-k", ""], stdout=log, stderr=log)
        ready = [str(POSTGRES_BIN / "pg_isready"), "--quiet", "--dbname", self.url("postgres")]
        wait_for(lambda: subprocess.run(ready, check=False).returncode == 0, "PostgreSQL")

    def crash(self) -> None:
        """Ends it without a checkpoint, so that it recovers from its log when it next starts."""
        if self.process is not None:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait(30)

    def sql(self, database: str, statement: str) -> str:
        return subprocess.check_output(
            [POSTGRES_BIN / "psql", "-XAtc", statement, self.url(database)], text=True).strip()

    def new_database(self) -> str:
        self.databases += 1
        self.sql("postgres", f"CREATE DATABASE catalog{self.databases}")
        return f"catalog{self.databases}"

    def __enter__(self) -> Postgres:
        return self

    def __exit__(self, *error: object) -> None:
        self.crash()


class StandbyCluster(Cluster):
    """Has a coordinator at each of `addresses`, which reaches the catalog by its own of `urls`."""

    def __init__(
        self, folder: Path, urls: Sequence[str], addresses: Sequence[str] = (),
        flags: Sequence[object] = (), env: dict[str, str] | None = None,
    ) -> None:
        super().__init__(folder, env=env)
        self.coordinators = [
            Daemon("mpc-coordinator", folder / f"c{i + 1}", ["--catalog", url, *flags], self.env)
            for i, url in enumerate(urls)]
        for i, coordinator in enumerate(self.coordinators):
            coordinator.address = addresses[i] if addresses else free_address()
        self.coordinator = self.coordinators[0]

    def start(self, workers: int = 3, flags: Sequence[object] = ()) -> StandbyCluster:
        """The first coordinator leads."""
        super().start(workers, flags)
        self.leader()
        for standby in self.coordinators[1:]:
            standby.start()
        return self

    def leader(self) -> Daemon:
        """Waits for one."""
        name = self.mpcctl.json("status")["leader"]
        return next(each for each in self.coordinators if each.address == name)

    def leads(self, coordinator: Daemon) -> bool:
        direct = Mpcctl(self.env | {"MPC_COORDINATOR": coordinator.address})
        return direct("status", "--timeout", 1).returncode == 0
