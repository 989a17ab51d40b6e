"""Stands between two processes, to count their traffic and to act at a chosen message."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import grpc

from cluster import Cluster, Daemon
from protos import connect, wire

# A method, "request" or "reply", and the message's place among those of its call, from 0.
Moment = tuple[str, str, int]
Self = TypeVar("Self", bound="Proxy")


class Proxy:
    """Forwards every call that is made to `address`, once `lead_to` has said where."""

    def __init__(self) -> None:
        self.bytes: Counter[str] = Counter()  # By method, in both directions.
        self.calls: Counter[str] = Counter()  # By method.
        self.callers: dict[str, set[str]] = {}  # By method.
        self.metadata: dict[str, dict[str, str]] = {}  # By method, of its latest call.
        # Each is used once: it is given the message of its moment, and returns the one to pass on.
        self.hooks: dict[Moment, Callable[[bytes], bytes]] = {}
        self._lock = threading.Lock()
        self._channel: Any = None
        self._server = grpc.server(
            ThreadPoolExecutor(1000), [self], options=[("grpc.http2.max_ping_strikes", 0)]
        )
        self.address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"
        self._server.start()

    def lead_to(self: Self, daemon: Daemon) -> Self:
        """Call it again when the daemon has restarted, to skip gRPC's wait before reconnecting."""
        if self._channel is not None:
            self._channel.close()
        self._channel = connect(daemon.address)
        return self

    def service(self, details: Any) -> Any:
        def forward(requests: Iterator[bytes], context: Any) -> Iterator[bytes]:
            name = details.method.split("/")[-1]
            with self._lock:
                self.calls[name] += 1
            self.callers.setdefault(name, set()).add(context.peer())
            self.metadata[name] = dict(details.invocation_metadata)
            replies = self._channel.stream_stream(details.method)(
                self._pass(name, "request", requests), metadata=details.invocation_metadata)
            context.add_callback(replies.cancel)
            try:
                yield from self._pass(name, "reply", replies)
            except grpc.RpcError:
                context.set_trailing_metadata(replies.trailing_metadata() or ())
                context.abort(replies.code(), replies.details())

        return grpc.stream_stream_rpc_method_handler(forward)

    def _pass(self, name: str, side: str, messages: Iterator[bytes]) -> Iterator[bytes]:
        for place, message in enumerate(messages):
            with self._lock:
                self.bytes[name] += len(message)
                hook = self.hooks.pop((name, side, place), None)
            yield hook(message) if hook else message

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._server.stop(0).wait()
        self._channel.close()


class Relay(Proxy):
    """Adds a worker to `cluster`, stands at its advertised address, and can hold its jobs."""

    def __init__(self, cluster: Cluster) -> None:
        super().__init__()
        self.hold_at_step: int | None = None  # For the next job that arrives.
        self.held = threading.Semaphore(0)
        self.release = threading.Event()
        self.worker: Daemon = cluster.new_worker(["--advertise", self.address])
        self.worker.start()
        self.lead_to(self.worker)
        cluster.mpcctl.ok("status", "--wait-workers", len(cluster.workers))

    def _pass(self, name: str, side: str, messages: Iterator[bytes]) -> Iterator[bytes]:
        if (name, side) == ("RunJob", "request"):
            messages = self._hold(messages)
        return super()._pass(name, side, messages)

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

    def __exit__(self, *error: object) -> None:
        self.release.set()
        super().__exit__(*error)
