"""Fixtures for the tests of the installed package. scripts/python runs them."""

import contextlib
import os
import sys
from pathlib import Path

import pytest

import mpcmatch

sys.path.insert(0, str(Path(__file__).parents[1] / "system"))

from cluster import ROOT, Cluster, Mpcctl, clean_environment  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::mpcmatch.SearchWarning")
    config.addinivalue_line("filterwarnings", "error::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(autouse=True)
def in_the_examples(monkeypatch):
    monkeypatch.chdir(ROOT / "examples" / "data")
    for name in os.environ.keys() - clean_environment().keys():
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def mpcctl():
    """Embedded."""
    return Mpcctl(clean_environment())


@pytest.fixture(scope="session")
def daemons(tmp_path_factory):
    """Two workers, shared by the tests that do them no harm."""
    with Cluster(tmp_path_factory.mktemp("cluster")) as shared:
        yield shared.start(workers=2)


@pytest.fixture
def cluster(daemons):
    with mpcmatch.connect(daemons.coordinator.address) as connection:
        yield connection
        for dataset in connection.datasets():
            connection.drop(dataset["name"])


@pytest.fixture(params=["embedded", "cluster"])
def anywhere(request):
    """Something with search(), count(), count_by() and explain()."""
    return mpcmatch if request.param == "embedded" else request.getfixturevalue("cluster")


@pytest.fixture
def new_daemons(tmp_path):
    """Makes a cluster that has yet to be started, and ends it after the test."""
    with contextlib.ExitStack() as stack:
        yield lambda **options: stack.enter_context(Cluster(tmp_path / "cluster", **options))
