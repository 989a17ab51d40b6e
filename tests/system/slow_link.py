"""A TCP proxy that is slow, and queues all that it is sent, as a tunnel with deep buffers does."""

from __future__ import annotations

import contextlib
import queue
import socket
import threading
import time
from collections.abc import Callable

from cluster import Daemon


class SlowLink:
    """Leads from `address` to `daemon`. Set `rate` to limit each direction of each connection."""

    def __init__(self) -> None:
        self.daemon: Daemon | None = None
        self.rate: int | None = None  # In bytes a second.
        self.longest_wait = 0.0  # Of any byte in a queue, in seconds.
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self._spawn(self._accept)

    @staticmethod
    def _spawn(work: Callable[..., None], *args: object) -> None:
        def until_closed() -> None:
            with contextlib.suppress(OSError):
                work(*args)

        threading.Thread(target=until_closed, daemon=True).start()

    def _accept(self) -> None:
        while True:
            self._spawn(self._connect, self._listener.accept()[0])

    def _connect(self, near: socket.socket) -> None:
        assert self.daemon is not None
        host, port = self.daemon.address.split(":")
        far = socket.create_connection((host, int(port)))
        for source, target in (near, far), (far, near):
            waiting: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()
            self._spawn(self._take, source, waiting)
            self._spawn(self._give, waiting, target)

    def _take(self, source: socket.socket, waiting: queue.SimpleQueue[tuple[float, bytes]]) -> None:
        try:
            while data := source.recv(8192):
                waiting.put((time.monotonic(), data))
        finally:
            waiting.put((time.monotonic(), b""))

    def _give(self, waiting: queue.SimpleQueue[tuple[float, bytes]], target: socket.socket) -> None:
        target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while True:
            since, data = waiting.get()
            if not data:
                return target.shutdown(socket.SHUT_WR)
            if self.rate:
                time.sleep(len(data) / self.rate)
            self.longest_wait = max(self.longest_wait, time.monotonic() - since)
            target.sendall(data)

    def __enter__(self) -> SlowLink:
        return self

    def __exit__(self, *error: object) -> None:
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
