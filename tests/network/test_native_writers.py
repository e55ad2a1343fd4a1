"""After labelling, the graph libraries' own writers give the labels back."""

import json
from pathlib import Path

import igraph
import networkx as nx
import pytest

from nx_fair_cluster import datasets, fair_spectral_communities

pytestmark = pytest.mark.filterwarnings("ignore:The boolean graph attribute")


@pytest.fixture(
    params=["load_drugnet_like", "load_facebook_like", "fetch_drugnet", "fetch_facebook"]
)
def load(request):
    if request.param.startswith("fetch"):
        request.getfixturevalue("real_data")
    return getattr(datasets, request.param)


@pytest.mark.parametrize(
    "write, read",
    [
        (nx.write_graphml, nx.read_graphml),
        (nx.write_gexf, nx.read_gexf),
        (nx.write_gml, nx.read_gml),
        (
            lambda G, path: Path(path).write_text(json.dumps(nx.node_link_data(G, edges="edges"))),
            lambda path: nx.node_link_graph(json.loads(Path(path).read_text()), edges="edges"),
        ),
    ],
    ids=["graphml", "gexf", "gml", "json"],
)
def test_networkx(load, write, read, tmp_path):
    G = load()
    fair_spectral_communities(G, 4, missing="drop", seed=0)
    write(G, tmp_path / "graph")
    back = read(tmp_path / "graph")
    for name in ("community", "gender"):
        assert [v for _, v in back.nodes(data=name)] == [v for _, v in G.nodes(data=name)]


@pytest.mark.parametrize("form", ["graphml", "gml"])
def test_igraph(load, form, tmp_path):
    g = load(as_igraph=True)
    fair_spectral_communities(g, 4, missing="drop", seed=0)
    g.write(str(tmp_path / "graph"), form)
    back = igraph.Graph.Read(str(tmp_path / "graph"), form)
    assert (back.vs["community"], back.vs["gender"]) == (g.vs["community"], g.vs["gender"])
