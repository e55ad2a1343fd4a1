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
    if listing.parent.name in ("graphs", "tables", "ends_and_ids", "surveys", "doubtful")
    for name, expected in json.loads(listing.read_text("utf-8")).items()
}
REFUSED = ("form_as_edges.csv", "edge_index.csv")  # of those that may be read or refused


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_case(path):
    expected = CASES[path]
    options = dict(expected.get("options", {}))
    options |= {"nodes": path.parent / options["nodes"]} if "nodes" in options else {}
    if path.name in REFUSED:
        with pytest.raises(FairClusterError, match="(?i)" + "".join(expected["or_error"])):
            read_graph(path, **options)
        return
    if "error" in expected:
        with pytest.raises(FairClusterError) as caught:
            read_graph(path, **options)
        assert all(word in str(caught.value) for word in expected["error"])
        assert set(expected.get("then", {})) <= {own.name for own in caught.value.arguments}
        if "nodes" not in expected:
            return
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        G = read_graph(path, **options, **expected.get("then", {}))
    said = " ".join(str(note.message) for note in notes)
    assert all(word in said for word in expected.get("note", []))
    nodes = expected["nodes"]
    assert len(G) == nodes if isinstance(nodes, int) else sorted(map(str, G)) == sorted(nodes)
    if isinstance(expected["edges"], int):
        assert (G.to_undirected() if "arcs" in expected else G).size() == expected["edges"]
    else:
        found = {frozenset(map(str, e[:2])): e[2] for e in G.edges(data="weight", default=1)}
        assert found == {frozenset(e[:2]): [*e, 1][2] for e in expected["edges"]}
    if "arcs" in expected:
        assert G.is_directed() and sorted(map(list, G.edges())) == sorted(expected["arcs"])
    for node, values in expected.get("attributes", {}).items():
        assert values.items() <= {str(own): data for own, data in G.nodes.items()}[node].items()
    if "survives" in expected:
        write_graph(G, path.name)
        assert all(text in Path(path.name).read_text("utf-8") for text in expected["survives"])
