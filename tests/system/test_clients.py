"""Programs outside the project: the example clients, and those built against an earlier API."""

import os
import shutil
import subprocess
import sys

import pytest
from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorProto

from cluster import BIN, ROOT
from protos import api

EXAMPLE_OUTPUT = b"loaded 2 records\ngene 2 8\ngene 10 16\ncancelled\n"
PROMISED = ROOT / "tests" / "data" / "api-v1.txt"


def run(*command, **options):
    return subprocess.check_output(command, timeout=600, **options)


@pytest.mark.skipif("MPC_SANITIZED" in os.environ, reason="the library needs the sanitizer's flags")
def test_cpp_example_builds_against_the_installed_library(cluster, tmp_path):
    run("cmake", "--install", BIN.parent, "--prefix", tmp_path / "prefix")
    source = shutil.copytree(ROOT / "examples" / "cpp", tmp_path / "source")
    run("cmake", "-S", source, "-B", tmp_path / "build", "-G", "Ninja",
        f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    run("cmake", "--build", tmp_path / "build")
    example = tmp_path / "build" / "example"
    assert run(example, cluster.coordinator.address, env=cluster.env) == EXAMPLE_OUTPUT
    assert run(tmp_path / "build" / "embedded") == b"EcoRI 2\nBamHI 1\nNotI 0\n"


def test_python_example_needs_only_the_protos(cluster, tmp_path):
    run("protoc", f"-I{ROOT / 'proto'}", f"--python_out={tmp_path}", f"--grpc_out={tmp_path}",
        f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
        "mpcmatch/v1/mpcmatch.proto")
    output = run(sys.executable, ROOT / "examples" / "python" / "example.py",
                 cluster.coordinator.address, env=cluster.env | {"PYTHONPATH": str(tmp_path)})
    assert output == EXAMPLE_OUTPUT


def api_surface():
    """One line for each thing that a compiled or a generated client depends on."""
    proto = FileDescriptorProto.FromString(api.DESCRIPTOR.serialized_pb)
    for service in proto.service:
        for rpc in service.method:
            yield (f"rpc {proto.package}.{service.name}/{rpc.name} "
                   f"{'stream ' * rpc.client_streaming}{rpc.input_type} -> "
                   f"{'stream ' * rpc.server_streaming}{rpc.output_type}")
    for enum in proto.enum_type:
        for value in enum.value:
            yield f"enum {enum.name} {value.name} = {value.number}"
    for message in proto.message_type:
        assert not message.nested_type and not message.enum_type, "describe nested types too"
        for field in message.field:
            kind = field.type_name or FieldDescriptorProto.Type.Name(field.type)
            group = (f" in {message.oneof_decl[field.oneof_index].name}"
                     if field.HasField("oneof_index") else "")
            yield (f"field {message.name}.{field.name} = {field.number} "
                   f"{'repeated ' * (field.label == field.LABEL_REPEATED)}{kind}{group}")


def test_the_api_only_grows():
    promised, current = set(PROMISED.read_text().splitlines()), set(api_surface())
    assert promised - current == set(), "this change would break existing clients"
    assert current - promised == set(), f"add these lines to {PROMISED.name}"
