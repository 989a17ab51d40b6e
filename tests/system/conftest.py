"""Fixtures for tests of the real programs. MPC_BIN names their folder if it is not build/bin."""

import contextlib

import pytest

from cluster import Cluster, Mpcctl, clean_environment


@pytest.fixture(scope="session")
def mpcctl():
    """Embedded."""
    return Mpcctl(clean_environment())


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """Three workers, shared by the tests that do them no harm."""
    with Cluster(tmp_path_factory.mktemp("cluster")) as shared:
        yield shared.start()


@pytest.fixture(params=["embedded", "cluster"])
def anywhere(request, mpcctl):
    return mpcctl if request.param == "embedded" else request.getfixturevalue("cluster").mpcctl


@pytest.fixture(scope="module")
def folder(request, tmp_path_factory):
    """Holds the FILES of the test's module, which maps their paths to their contents."""
    path = tmp_path_factory.mktemp("files")
    for name, content in request.module.FILES.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content)
    return path


@pytest.fixture
def new_cluster(tmp_path):
    """Makes clusters that have yet to be started, and ends them after the test."""
    with contextlib.ExitStack() as stack:
        yield lambda name="cluster", **options: stack.enter_context(
            Cluster(tmp_path / name, **options)
        )
