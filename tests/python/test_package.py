"""The package as it is installed: its neighbours, its types, its needs and its page."""

import doctest
import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mpcmatch
from cluster import ROOT, clean_environment

FOLDER = Path(mpcmatch.__file__).parent


def python(*words, cwd=None, **env):
    return subprocess.run([sys.executable, "-B", *map(str, words)], env=clean_environment(**env),
                          cwd=cwd, capture_output=True, text=True, timeout=600)


def test_it_is_installed_with_the_version_of_the_programs(mpcctl):
    assert FOLDER.is_relative_to(sys.prefix)
    assert mpcctl.ok("--version").decode().split()[1] == mpcmatch.__version__
    assert importlib.metadata.version("mpcmatch") == mpcmatch.__version__


@pytest.mark.parametrize("step", [1, -1])
def test_it_works_beside_grpcio_protobuf_and_arrow_in_either_order(daemons, step):
    modules = ["mpcmatch", "grpc", "google.protobuf.empty_pb2", "pyarrow.flight"][::step]
    done = python("-c", f"""
import {", ".join(modules)}
address = "{daemons.coordinator.address}"
Empty = google.protobuf.empty_pb2.Empty
with grpc.insecure_channel(address) as channel:
    status = channel.unary_unary("/mpcmatch.v1.MpcMatch/GetStatus", Empty.SerializeToString)
    for _ in range(2):
        assert mpcmatch.__version__.encode() in status(Empty(), timeout=30)
        print(len(mpcmatch.connect(address).search("GGATC", "contigs.fa").to_arrow()))
""")
    assert (done.returncode, done.stdout) == (0, "2\n2\n"), done.stderr


def test_it_does_not_hide_the_modules_that_protoc_makes(tmp_path):
    subprocess.run(["protoc", f"-I{ROOT / 'proto'}", f"--python_out={tmp_path}",
                    "mpcmatch/v1/mpcmatch.proto"], check=True)
    done = python("-c", "import mpcmatch.v1.mpcmatch_pb2 as api, mpcmatch\n"
                  "print(api.SearchRequest(limit=3).limit, mpcmatch.count('a', b'aa'))",
                  PYTHONPATH=str(tmp_path))
    assert done.stdout == "3 2\n", done.stderr


def test_frames_need_no_arrow_and_loops_need_nothing():
    done = python("-c", """
import sys, mpcmatch
print(next(mpcmatch.search("GGATC?", "contigs.fa")).text, "numpy" in sys.modules)
sys.modules["pyarrow"] = None
print(mpcmatch.search("GGATC?", "contigs.fa").to_pandas().text.tolist())
""")
    assert done.stdout == "GGATCC False\n['GGATCC', 'GGATCT']\n", done.stderr


def test_a_missing_library_is_named_with_its_package(tmp_path):
    copy = Path(shutil.copytree(FOLDER, tmp_path / "mpcmatch"))
    for file in [*copy.glob("_native*.so"), copy / "_libraries.json"]:
        file.write_bytes(file.read_bytes().replace(b"libfftw3.so", b"libgone3.so"))
    done = python("-c", "import mpcmatch", PYTHONPATH=str(tmp_path))
    assert "needs libgone3.so.3, from the system package libfftw3-double3" in done.stderr
    assert len(json.loads((copy / "_libraries.json").read_text())) > 10


def test_a_build_names_the_packages_that_are_missing(tmp_path):
    fake = tmp_path / "dpkg-query"
    fake.write_text(f'#!/bin/sh\n{shutil.which("dpkg-query")} "$@" | grep -vE "libhwy|ccache"\n')
    fake.chmod(0o755)
    done = subprocess.run(["cmake", "-P", ROOT / "python" / "CheckPackages.cmake"], text=True,
                          env=os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"},
                          capture_output=True)
    assert done.returncode != 0 and "apt-get install libhwy-dev\n" in done.stderr


def test_the_stub_agrees_with_the_extension_module(tmp_path):
    # pybind11 gives its classes a metaclass, a constructor that always fails, and buffer methods.
    allowed = tmp_path / "allowed"
    allowed.write_text(r"mpcmatch\._native\.(Buffer|Call|Client|News)(\.__\w+__)?" "\n")
    (tmp_path / "mypy.ini").write_text("[mypy]\nignore_missing_imports = True\n")
    done = python("-m", "mypy.stubtest", "mpcmatch._native", "--allowlist", allowed,
                  "--mypy-config-file", "mypy.ini", cwd=tmp_path)
    assert done.returncode == 0, done.stdout


def test_a_type_checker_sees_the_types_of_a_program(tmp_path):
    (tmp_path / "program.py").write_text("""\
import pathlib, mpcmatch
for match in mpcmatch.search({"a": "A"}, pathlib.Path("x"), strand="both", mismatches=1):
    match.start + match.text
mpcmatch.search("A", b"A", strand="neither")
mpcmatch.connect().search(["A"], dataset="d", iupak=True)
mpcmatch.search("A", ["x"]).to_pandas().shape + 1
""")
    done = python("-m", "mypy", "--strict", "program.py", cwd=tmp_path)
    assert re.findall(r"^program.py:(\d): error", done.stdout, re.MULTILINE) == list("3456")


def test_the_examples_of_the_page(new_daemons):
    address = new_daemons().start(workers=2).coordinator.address
    page = (ROOT / "docs" / "python.md").read_text()
    assert "```python" not in page, "write an example as a session, so that it is run"
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(
        sessions.replace("127.0.0.1:7070", address), {}, "docs/python.md", None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert results.attempted > 15 and results.failed == 0
