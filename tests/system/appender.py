"""Appends to a dataset while faults strike, and checks afterwards that nothing was lost."""

from __future__ import annotations

import subprocess
import threading

from cluster import Mpcctl, wait_for


class Appender:
    """Appends numbered lines to the dataset "log", by either route, until it is left."""

    def __init__(self, mpcctl: Mpcctl, pause: float = 0.05) -> None:
        self.mpcctl, self.pause = mpcctl, pause
        self.outcomes: list[subprocess.CompletedProcess[bytes]] = []
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def _run(self) -> None:
        while not self._over.wait(self.pause):
            number = len(self.outcomes)
            route = ["direct", "coordinator"][number % 2]
            self.outcomes.append(self.mpcctl("load", "log", "--append", "--route", route,
                                             input=b"entry %d\n" % number))

    def acknowledged(self) -> list[int]:
        return [number for number, done in enumerate(self.outcomes) if done.returncode == 0]

    def await_success(self) -> None:
        """Of an append that has yet to begin."""
        running = len(self.outcomes)
        wait_for(lambda: max(self.acknowledged(), default=0) > running, "an append", 60)

    def mistakes(self) -> list[str]:
        rows = self.mpcctl.ok("submit", "-E", "[0-9]+", "--dataset", "log").splitlines()
        stored = [int(row.split(b"\t")[-1]) for row in rows]
        acknowledged = self.acknowledged()
        found = [f"entry {number} is lost" for number in acknowledged if number not in stored]
        if len(set(stored)) < len(stored):
            found.append("an entry is there twice")
        if [number for number in stored if number in acknowledged] != acknowledged:
            found.append("the entries are out of order")
        return found + [f"unclear: {done}" for done in self.outcomes
                        if done.returncode != 0 and (done.returncode != 2 or not done.stderr)]

    def __enter__(self) -> Appender:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._over.set()
        self._thread.join()
