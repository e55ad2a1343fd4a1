import os
from pathlib import Path

import hypothesis
import pytest
from helpers import to_igraph

from nx_fair_cluster.datasets._real import FILES

os.environ.setdefault("MPLBACKEND", "Agg")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


def _absent(reason):
    (pytest.fail if os.environ.get("NX_FAIR_CLUSTER_REQUIRE_DATA") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def real_data():
    """The folder with the real networks. Tests never download them."""
    folder = os.environ.get("NX_FAIR_CLUSTER_DATA")
    if not folder or not all(Path(folder, remote.name).exists() for remote in FILES.values()):
        _absent("set NX_FAIR_CLUSTER_DATA to a folder that holds the real networks")
    return Path(folder)


@pytest.fixture(scope="session")
def reference_file(real_data):
    path = real_data.parent / "reference.json"
    if not path.exists():
        _absent("reference.json is not beside the folder with the real networks")
    return path


@pytest.fixture(params=["networkx", "igraph"])
def library(request):
    """Turns a networkx graph into one of the library under test."""
    return to_igraph if request.param == "igraph" else lambda G: G
