"""Stands at a worker's advertised address, to count its traffic and to hold jobs at a round."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc

from cluster import Cluster, Daemon
from protos import connect, wire


class Relay:
    """Adds a worker to `cluster`, and forwards every call that is made to it."""

    def __init__(self, cluster: Cluster) -> None:
        self.bytes: Counter[str] = Counter()  # By method, in both directions.
        self.callers: dict[str, set[str]] = {}  # By method.
        self.hold_at_step: int | None = None  # For the next job that arrives.
        self.held = threading.Semaphore(0)
        self.release = threading.Event()
        self._lock = threading.Lock()
        self._server = grpc.server(
            ThreadPoolExecutor(1000), [self], options=[("grpc.http2.max_ping_strikes", 0)]
        )
        address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"
        self._server.start()
        self.worker: Daemon = cluster.new_worker(["--advertise", address])
        self.worker.start()
        self._channel = connect(self.worker.address)
        cluster.mpcctl.ok("status", "--wait-workers", len(cluster.workers))

    def service(self, details: Any) -> Any:
        def forward(requests: Iterator[bytes], context: Any) -> Iterator[bytes]:
            name = details.method.split("/")[-1]
            self.callers.setdefault(name, set()).add(context.peer())
            if name == "RunJob":
                requests = self._hold(requests)
            replies = self._channel.stream_stream(details.method)(self._count(name, requests))
            context.add_callback(replies.cancel)
            try:
                yield from self._count(name, replies)
            except grpc.RpcError:
                context.set_trailing_metadata(replies.trailing_metadata() or ())
                context.abort(replies.code(), replies.details())

        return grpc.stream_stream_rpc_method_handler(forward)

    def _count(self, name: str, messages: Iterator[bytes]) -> Iterator[bytes]:
        for message in messages:
            with self._lock:
                self.bytes[name] += len(message)
            yield message

    def _hold(self, commands: Iterator[bytes]) -> Iterator[bytes]:
        steps_left, self.hold_at_step = self.hold_at_step, None
        for command in commands:
            kind = wire.JobCommand.FromString(command).WhichOneof("command")
            if steps_left is not None and kind in ("step", "report"):
                if steps_left == 0:
                    self.held.release()
                    self.release.wait(300)
                steps_left -= 1
            yield command

    def __enter__(self) -> Relay:
        return self

    def __exit__(self, *error: object) -> None:
        self.release.set()
        self._server.stop(0).wait()
        self._channel.close()
