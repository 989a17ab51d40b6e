"""Loads a dataset, searches it, and cancels a search. Usage: example.py HOST:PORT

It needs grpcio, and on PYTHONPATH the modules that protoc makes: see docs/api.md.
"""

import os
import sys
from collections.abc import Iterator

import grpc

from mpcmatch.v1 import mpcmatch_pb2 as api
from mpcmatch.v1.mpcmatch_pb2_grpc import MpcMatchStub

DATASET = "python-example"
TOKEN = os.environ.get("MPC_TOKEN")
OPTIONS = {"timeout": 60, "metadata": [("authorization", f"Bearer {TOKEN}")] if TOKEN else []}


def genes() -> Iterator[api.LoadRequest]:
    header = api.LoadHeader(name=DATASET, format=api.FORMAT_FASTA, replace=True)
    yield api.LoadRequest(header=header)
    yield api.LoadRequest(
        chunk=api.TextChunk(data=b"TTGAATTCAAGACTTC", names=[b"gene", b"gap"], starts=[0, 16])
    )
    for _ in range(30):  # A message holds at most 4 MiB. These continue the last record.
        yield api.LoadRequest(chunk=api.TextChunk(data=b"N" * 1_000_000))
    yield api.LoadRequest(commit=True)


def print_matches(stub: MpcMatchStub) -> None:
    for event in stub.Search(api.SearchRequest(dataset=DATASET, pattern=b"GA?TTC"), **OPTIONS):
        batch = event.matches
        for name, start, end in zip(batch.name_indexes, batch.starts, batch.ends):
            print(batch.names[name].decode(), start, end)


def start_and_cancel(stub: MpcMatchStub) -> None:
    try:
        for event in stub.Search(api.SearchRequest(dataset=DATASET, pattern=b"N"), **OPTIONS):
            if event.HasField("plan"):
                stub.Cancel(api.CancelRequest(job_id=event.plan.job_id), **OPTIONS)
    except grpc.RpcError as error:
        if error.code() != grpc.StatusCode.CANCELLED:
            raise
        print("cancelled")


def main(address: str) -> None:
    with grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]) as channel:
        stub = MpcMatchStub(channel)
        print(f"loaded {stub.Load(genes(), **OPTIONS).records} records")
        print_matches(stub)
        start_and_cancel(stub)
        stub.Drop(api.DropRequest(name=DATASET), **OPTIONS)


if __name__ == "__main__":
    main(sys.argv[1])
