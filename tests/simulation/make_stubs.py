"""Writes the stubs and services of a proto file for grpc.h, as gRPC's plugin does for the real one.

Usage: make_stubs.py PROTO_ROOT STEM OUTPUT
"""

import re
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Rpc:
    service: str
    name: str
    request: str
    reply: str
    one_request: bool
    one_reply: bool

    def method(self) -> str:
        return f"grpc::Method<{self.request}, {self.reply}>"

    def stub(self) -> str:
        kind = "".join("One" if one else "Stream" for one in (self.one_request, self.one_reply))
        parameters = {"context": "grpc::ClientContext*"}
        if self.one_request:
            parameters["request"] = f"const ::{self.request}&"
        if self.one_reply:
            parameters["reply"] = f"::{self.reply}*"
        declared = ", ".join(f"{type_} {name}" for name, type_ in parameters.items())
        return (f"auto {self.name}({declared}) {{ return {self.method()}{{*channel, "
                f'"{self.service}.{self.name}"}}.Call{kind}({", ".join(parameters)}); }}')

    def handler_parameters(self) -> dict[str, str]:
        parameters = {"context": "grpc::ServerContext*"}
        if self.one_request:
            parameters["request"] = f"const {self.request}*"
        if not self.one_request and not self.one_reply:
            parameters["stream"] = f"grpc::ServerReaderWriter<{self.reply}, {self.request}>*"
        elif not self.one_request:
            parameters["stream"] = f"grpc::ServerReader<{self.request}>*"
        elif not self.one_reply:
            parameters["stream"] = f"grpc::ServerWriter<{self.reply}>*"
        if self.one_reply:
            parameters["reply"] = f"{self.reply}*"
        return parameters

    def handler(self) -> str:
        types = ", ".join(self.handler_parameters().values())
        return f"virtual grpc::Status {self.name}({types}) = 0;"

    def entry(self) -> str:
        return (f'methods["{self.service}.{self.name}"] = [this](grpc::Call& call) {{ return '
                f"{self.method()}::Serve(call, {int(self.one_request)}, {int(self.one_reply)}, "
                "[this](auto* context, auto* request, auto* stream, auto* reply) { "
                f'return {self.name}({", ".join(self.handler_parameters())}); }}); }};')


def service(package: str, name: str, body: str) -> str:
    found = re.findall(r"rpc (\w+)\((stream )?(\w+)\) returns \((stream )?(\w+)\)", body)
    rpcs = [Rpc(name, rpc, f"{package}::{request}", f"{package}::{reply}", not ins, not outs)
            for rpc, ins, request, outs, reply in found]
    return "\n".join([
        f"struct {name} {{",
        "struct Stub {",
        "explicit Stub(std::shared_ptr<grpc::Channel> to) : channel(std::move(to)) {}",
        *(rpc.stub() for rpc in rpcs),
        "std::shared_ptr<grpc::Channel> channel;",
        "};",
        "static std::unique_ptr<Stub> NewStub(std::shared_ptr<grpc::Channel> channel) {",
        "return std::make_unique<Stub>(std::move(channel)); }",
        "struct Service {",
        "virtual ~Service() = default;",
        *(rpc.handler() for rpc in rpcs),
        "void AddMethods(std::map<std::string, grpc::Call::Handler>& methods) {",
        *(rpc.entry() for rpc in rpcs),
        "}};};",
    ])


def main(root: str, stem: str, output: str) -> None:
    proto = Path(root, f"{stem}.proto").read_text()
    package = re.findall(r"^package (.*);", proto, re.M)[0].replace(".", "::")
    services = re.findall(r"^service (\w+) \{(.*?)^\}", proto, re.M | re.S)
    Path(output).parent.mkdir(parents=True, exist_ok=True)
    Path(output).write_text("\n".join([
        "#pragma once", f'#include "{stem}.pb.h"', '#include "tests/simulation/grpc.h"',
        f"namespace {package} {{", *(service(package, name, body) for name, body in services), "}",
    ]))


if __name__ == "__main__":
    main(*sys.argv[1:])
