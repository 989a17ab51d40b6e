"""A TCP connection that a test can cut, without the help of root."""

from __future__ import annotations

import contextlib
import socket
import threading


class Cable:
    """Forwards connections from `address` to `target`. While it is cut, bytes vanish silently."""

    def __init__(self, target: str) -> None:
        host, port = target.split(":")
        self.target = (host, int(port))
        self.cut = False
        # It cuts itself once each of these has gone to the target, so the last answer is lost.
        self.cut_after: list[bytes] = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def mend(self) -> None:
        """The connections that it carried are reset."""
        self._close(self._sockets[1:])
        self.cut = False

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                try:
                    far = socket.create_connection(self.target)
                except OSError:
                    near.close()
                    continue
                self._sockets += [near, far]
                for ends in [(near, far, True), (far, near, False)]:
                    threading.Thread(target=self._pump, args=ends, daemon=True).start()

    def _pump(self, source: socket.socket, sink: socket.socket, outbound: bool) -> None:
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if self.cut:
                    continue
                if outbound and self.cut_after and self.cut_after[0] in data:
                    del self.cut_after[0]
                    self.cut = not self.cut_after
                sink.sendall(data)
        if not self.cut:
            self._close([source, sink])

    @staticmethod
    def _close(sockets: list[socket.socket]) -> None:
        for each in sockets:
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def __enter__(self) -> Cable:
        return self

    def __exit__(self, *error: object) -> None:
        self._close(self._sockets)
        for each in self._sockets:
            each.close()
