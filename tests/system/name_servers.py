"""Two name servers for a network namespace: a silent one, and one that knows a single domain."""

import socket
import struct

SILENT, WORKING = "127.0.0.51", "127.0.0.52"
DOMAIN = b"\x07cluster\x04test\x00"
TYPE_A, CLASS_IN, NO_SUCH_NAME = 1, 1, 3


def answer(query: bytes) -> bytes:
    """Every name in DOMAIN has the address 127.0.0.1, and no other record (RFC 1035, section 4)."""
    name_end = query.index(0, 12) + 1
    known = query[:name_end].endswith(DOMAIN)
    found = known and struct.unpack_from("!H", query, name_end) == (TYPE_A,)
    header = query[:2] + struct.pack("!5H", 0x8180 | (0 if known else NO_SUCH_NAME), 1, found, 0, 0)
    record = struct.pack("!3HIH4B", 0xC00C, TYPE_A, CLASS_IN, 0, 4, 127, 0, 0, 1)
    return header + query[12:name_end + 4] + (record if found else b"")


def main() -> None:
    silent, working = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
    silent.bind((SILENT, 53))
    working.bind((WORKING, 53))
    print("ready", flush=True)
    while True:
        query, asker = working.recvfrom(512)
        working.sendto(answer(query), asker)


if __name__ == "__main__":
    main()
