"""Each file in tests/cases gives what its expected.json says."""

import json
import warnings
from pathlib import Path

import pytest

from nx_fair_cluster import FairClusterError, read_graph, write_graph

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

CASES = {
    listing.parent / name: expected
    for listing in sorted(Path(__file__).parents[1].glob("cases/*/expected.json"))
    if listing.parent.name in ("graphs", "tables", "ends_and_ids", "surveys")
    for name, expected in json.loads(listing.read_text("utf-8")).items()
}


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_case(path):
    expected = CASES[path]
    options = {name: path.parent / value for name, value in expected.get("options", {}).items()}
    if "error" in expected:
        with pytest.raises(FairClusterError) as caught:
            read_graph(path, **options)
        assert all(word in str(caught.value) for word in expected["error"])
        if "nodes" not in expected:
            return
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        G = read_graph(path, **options, **expected.get("then", {}))
    said = " ".join(str(note.message) for note in notes)
    assert all(word in said for word in expected.get("note", []))
    if isinstance(expected["nodes"], int):
        assert (len(G), G.size()) == (expected["nodes"], expected["edges"])
    else:
        assert sorted(map(str, G)) == sorted(expected["nodes"])
        found = {frozenset(map(str, e[:2])): e[2] for e in G.edges(data="weight", default=1)}
        assert found == {frozenset(e[:2]): [*e, 1][2] for e in expected["edges"]}
    if "arcs" in expected:
        assert G.is_directed() and sorted(map(list, G.edges())) == sorted(expected["arcs"])
    for node, values in expected.get("attributes", {}).items():
        assert values.items() <= G.nodes[node].items()
    if "survives" in expected:
        write_graph(G, path.name)
        assert all(text in Path(path.name).read_text("utf-8") for text in expected["survives"])
