"""A Network gives what its networkx graph gives, from files and from frames."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import with_groups, with_weights
from scipy import sparse

import nx_fair_cluster as nfc

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

EDGES = {
    "source": [10, 20, 30],
    "target": [20, 30, 40],
    "weight": [0.1, 2.0, None],
    "tag": ["01", "2", None],
}
PEOPLE = {"id": [40, 30, 20, 10, 50], "Gender": ["F", "M", "f", "F", None], "age": [9, 8, 9, 7, 8]}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_every_function_gives_what_it_gives_on_networkx(directed, weighted):
    G = with_groups(nx.gnm_random_graph(60, 300, 1, directed=True))
    edges = nx.to_pandas_edgelist(with_weights(G) if weighted else G)
    people = pd.DataFrame.from_dict(dict(G.nodes(data=True)), orient="index")
    network = nfc.read_network(pd.concat([edges, edges[:9]]), people, directed=directed)
    twin = network.to_networkx()
    for method in (nfc.fair_spectral_communities, nfc.proportional_communities):
        ours, theirs = method(network, 3, seed=0), method(twin, 3, seed=0)
        assert ours == theirs and ours.report == theirs.report
        assert network.nodes["community"].to_list() == [c for _, c in twin.nodes(data="community")]
    assert nfc.fairness_report(network, "community") == theirs.report
    nfc.write_graph(network, "g.json")
    assert (nx.to_numpy_array(nfc.read_graph("g.json")) == nx.to_numpy_array(twin)).all()
    g = network.to_igraph()
    assert g.vs["name"] == list(twin) and g.is_directed() == directed
    assert nfc.fairness_report(g, "community") == theirs.report


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, "parquet", "arrow"])
def test_a_frames_values_keep_their_type(kind):
    tables = []
    for name, columns in (("edges", EDGES), ("people", PEOPLE)):
        tables.append(f"{name}.{kind}" if isinstance(kind, str) else kind(columns))
        if isinstance(kind, str):
            getattr(pl.DataFrame(columns), "write_" + kind.replace("arrow", "ipc"))(tables[-1])
    G = nfc.read_graph(*tables)
    assert list(G.edges(data=True)) == [
        (10, 20, {"weight": 0.1, "tag": "01"}),
        (20, 30, {"weight": 2, "tag": "2"}),
        (30, 40, {}),
    ]
    assert G.nodes[20] == {"gender": "F", "age": 9} and G.nodes[50] == {"age": 8}
    assert set(map(type, G)) == {int}


def test_frames_of_other_shapes():
    G = nx.relabel_nodes(nx.path_graph(5), lambda n: n + 10)
    for graph in (G, nx.path_graph(5), nx.relabel_nodes(G, "n{}".format)):
        assert set(nfc.read_graph(nx.to_pandas_adjacency(graph)).edges) == set(graph.edges)
    roster = pl.DataFrame({"name": ["a", "b", "c"], "friends": [["b", "c"], [], ["b"]]})
    assert nfc.read_graph(roster, directed=True).size() == 3
    assert list(nfc.read_graph(pd.DataFrame([[(0, 1), (0, 2)]])).edges) == [((0, 1), (0, 2))]


def test_a_sparse_matrix_is_left_as_it_was():
    matrix = sparse.coo_array(([1.0, 2.0, 5.0], ([0, 0, 1], [1, 1, 0])), shape=(3, 3))
    network = nfc.read_network(matrix)
    assert network.edges.rows() == [(0, 1, 5.0)] and len(network) == 3 and matrix.nnz == 3
    with pytest.raises(nfc.FairClusterError, match=r"Edge \(0, 1\)"):
        nfc.read_network(-matrix)


def test_a_network_pickles_as_plain_values():
    network = nfc.read_network(pl.DataFrame(EDGES), pl.DataFrame(PEOPLE))
    content = pickle.dumps(network)
    assert b"polars" not in content and b"nx_fair_cluster._" not in content
    assert pickle.loads(content).edges.equals(network.edges)


def test_the_undirected_view_of_a_digraph_gives_the_digraphs_result():
    D = with_groups(with_weights(nx.gnm_random_graph(40, 500, 0, directed=True)))
    view = D.to_undirected(as_view=True)
    expected = nfc.fair_spectral_embedding(D, 3, seed=0).eigenvalues
    for graph in (view, view.subgraph(view)):
        assert np.allclose(nfc.fair_spectral_embedding(graph, 3, seed=0).eigenvalues, expected)


@pytest.mark.parametrize("own", ["text", None, nx.path_graph(2)])
def test_a_subclass_with_an_attribute_named_graph_is_no_view(own):
    G = with_groups(type("Mine", (nx.Graph,), {})(nx.karate_club_graph()))
    G._graph = own
    assert len(nfc.fair_spectral_communities(nx.freeze(G), 2, seed=0).labels) == 34
