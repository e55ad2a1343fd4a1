"""Heavy libraries are imported only by the parts that need them."""

import subprocess
import sys

import pytest

HEAVY = {"networkx", "igraph", "numba", "sklearn", "matplotlib", "openpyxl", "pooch", "pandas"}


@pytest.mark.parametrize(
    "statement, needed",
    [
        ("import nx_fair_cluster._core.proportional.search", {"numba"}),
        ("from nx_fair_cluster import fair_spectral_communities, compare, datasets", set()),
        ("from nx_fair_cluster import read_graph, write_graph", {"networkx"}),
    ],
)
def test_imports(statement, needed):
    program = f"{statement}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert HEAVY.intersection(loaded) == needed
