"""Plain HTTP requests to a daemon's --http-listen."""

import http.client
import json
import re
import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cluster import Daemon

# The flags that make a daemon serve HTTP on a free port.
HTTP = ["--http-listen", "127.0.0.1:0"]


def http_port(daemon: Daemon) -> int:
    return int(re.findall(r"serving https?://\S+:(\d+)/\n", daemon.log())[-1])


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    text: str

    def lines(self) -> list[Any]:
        return [json.loads(line) for line in self.text.split("\n") if line]


@dataclass
class Site:
    port: int
    host: str = "127.0.0.1"
    authority: Path | None = None  # With this, requests use TLS.

    def connect(self) -> http.client.HTTPConnection:
        if self.authority is None:
            return http.client.HTTPConnection(self.host, self.port, timeout=60)
        context = ssl.create_default_context(cafile=self.authority)
        return http.client.HTTPSConnection(self.host, self.port, timeout=60, context=context)

    def request(self, method: str, path: str, body: bytes | None, **headers: str) -> Response:
        """In the names of `headers`, an underscore stands for a hyphen."""
        connection = self.connect()
        try:
            connection.request(method, path, body,
                               {name.replace("_", "-"): value for name, value in headers.items()})
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def get(self, path: str, **headers: str) -> Response:
        return self.request("GET", path, None, **headers)

    def call(self, method: str, request: object = None, **headers: str) -> Response:
        return self.request("POST", f"/api/{method}", json.dumps(request or {}).encode(),
                            **{"Content_Type": "application/json"} | headers)
