"""The project's protos as Python modules, compiled when this one is imported."""

import importlib
import subprocess
import sys
import tempfile
from typing import Any

import grpc

from cluster import ROOT

GRPC_PROTOS = "/usr/share/grpc-proto/grpc"

with tempfile.TemporaryDirectory() as folder:
    for root, file in [
        (ROOT / "proto", "mpcmatch/v1/mpcmatch.proto"),
        (ROOT / "proto", "mpcmatch/cluster/cluster.proto"),
        (ROOT / "proto", "mpcmatch/load/load.proto"),
        (f"{GRPC_PROTOS}/health/v1", "health.proto"),
        (f"{GRPC_PROTOS}/reflection/v1alpha", "reflection.proto"),
    ]:
        subprocess.run(["protoc", f"-I{root}", f"--python_out={folder}", file], check=True)
    sys.path.insert(0, folder)
    api: Any = importlib.import_module("mpcmatch.v1.mpcmatch_pb2")
    wire: Any = importlib.import_module("mpcmatch.cluster.cluster_pb2")
    load: Any = importlib.import_module("mpcmatch.load.load_pb2")
    health: Any = importlib.import_module("health_pb2")
    reflection: Any = importlib.import_module("reflection_pb2")
    sys.path.remove(folder)


def connect(address: str) -> Any:
    return grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)])


def call(address: str, method: Any, *requests: Any, **options: Any) -> list[Any]:
    """Calls any method by its descriptor. On the wire, a single message is a stream of one."""
    with connect(address) as channel:
        stream = channel.stream_stream(f"/{method.containing_service.full_name}/{method.name}")
        sent = (request.SerializeToString() for request in requests)
        replies = stream(sent, **{"timeout": 60} | options)
        return [method.output_type._concrete_class.FromString(reply) for reply in replies]


def method(module: Any, name: str) -> Any:
    services = module.DESCRIPTOR.services_by_name.values()
    return next(found for service in services for found in service.methods if found.name == name)


def failure(address: str, method: Any, *requests: Any, **options: Any) -> tuple[str, str]:
    """The code and message with which a call ends."""
    try:
        call(address, method, *requests, **options)
    except grpc.RpcError as error:
        return error.code().name, error.details()
    return "OK", ""
