"""Hosts in network namespaces, with links that can be cut. It needs a namespace of its own."""

from __future__ import annotations

import subprocess
from collections.abc import Callable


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
