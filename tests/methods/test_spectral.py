"""What is particular to the spectral functions."""

import networkx as nx
import pytest
from helpers import to_igraph, two_cliques, with_groups

import nx_fair_cluster as nfc


@pytest.mark.parametrize("normalized", [True, False])
def test_one_group_gives_the_standard_result(normalized):
    G = with_groups(nx.karate_club_graph(), 1)
    fair = nfc.fair_spectral_communities(G, 4, normalized=normalized, seed=0)
    assert fair == nfc.spectral_communities(G, 4, normalized=normalized, seed=0)


def test_isolated_nodes_need_another_laplacian():
    G = two_cliques()
    G.add_node("alone", gender="F")
    with pytest.raises(ValueError, match="'alone'.*regularization='auto' or normalized=False"):
        nfc.fair_spectral_communities(G, 2, components="all")


@pytest.mark.parametrize(
    "options, message",
    [
        ({"regularization": 1, "normalized": False}, "needs normalized=True"),
        ({"regularization": -1}, "not negative"),
        ({"regularization": "mean"}, "a number or 'auto'"),
        ({"normalized": "no"}, "True or False"),
        ({"group_attr": None}, "use spectral_communities"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(nfc.FairClusterError, match=message):
        nfc.fair_spectral_communities(two_cliques(), 2, **options)


@pytest.mark.parametrize("value, message", [("f ", "differ only"), ("None", "read like missing")])
def test_suspicious_groups_are_pointed_out(value, message):
    G = two_cliques()
    G.nodes[0]["gender"] = value
    with pytest.warns(nfc.FairClusterWarning, match=message):
        nfc.fair_spectral_communities(G, 2)


def test_a_degenerate_result_without_groups_advises_regularization_which_helps():
    G = nx.planted_partition_graph(2, 40, 0.3, 0.08, seed=0)
    nx.add_path(G, [0, *range(80, 86)])  # a tail that is cheaper to cut off than a block
    with pytest.warns(nfc.FairClusterWarning, match="very uneven.*regularization='auto'"):
        nfc.spectral_communities(G, 2, seed=0)
    parts = nfc.spectral_communities(G, 2, regularization="auto", seed=0)
    assert min(map(len, parts)) > 35


def test_excluded_vertices_become_singletons():
    G = two_cliques()
    G.add_nodes_from([12, 13], gender="F")
    g = to_igraph(G)
    parts = nfc.fair_spectral_communities(g, 2, seed=0)
    assert parts.to_vertex_clustering(g).membership == [0] * 6 + [1] * 6 + [2, 3]
    with pytest.raises(ValueError, match="the graph that was clustered"):
        parts.to_vertex_clustering(to_igraph(two_cliques()))
