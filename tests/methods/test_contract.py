"""What every clustering function promises, for graphs of both libraries."""

import json
import os
import pickle
import random
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import as_sets, node_values, snapshot, to_igraph, two_cliques, with_groups

import nx_fair_cluster as nfc
from nx_fair_cluster._methods import pipeline as _pipeline

HALVES = {frozenset(range(6)), frozenset(range(6, 12))}
ALGORITHMS = {
    "fair": (nfc.fair_spectral_communities, {}),
    "fair unnormalized": (nfc.fair_spectral_communities, {"normalized": False}),
    "fair regularized": (nfc.fair_spectral_communities, {"regularization": "auto"}),
    "standard": (nfc.spectral_communities, {}),
    "standard unnormalized": (nfc.spectral_communities, {"normalized": False}),
    "proportional": (nfc.proportional_communities, {"effort": 0.2}),
}


@pytest.fixture(params=ALGORITHMS)
def cluster(request):
    function, fixed = ALGORITHMS[request.param]

    def call(G, k=2, group_attr="gender", **options):
        return function(G, k, group_attr, **{"seed": 0, **fixed, **options})

    return call


def untidy():
    """Two cliques, node 12 with no group, and a small component of nodes 13 and 14."""
    G = two_cliques()
    G.add_edges_from([(0, 12), (13, 14)])
    nx.set_node_attributes(G, {13: "F", 14: "M"}, "gender")
    return G


def test_partition_and_labels(cluster, library):
    G = library(untidy())
    with pytest.warns(nfc.FairClusterWarning, match="No value for 'gender' on 1 node") as caught:
        parts = cluster(G)
    assert caught[0].filename == __file__
    assert isinstance(parts, list) and parts == [set(range(6)), set(range(6, 12))]
    assert parts.labels == {node: node // 6 for node in range(12)}
    assert "missing group" in parts.excluded[12] and "component" in parts.excluded[13]
    assert parts.excluded.keys() == {12, 13, 14}
    written = node_values(G, "community")
    assert written == [0] * 6 + [1] * 6 + [-1] * 3
    assert {type(label) for label in [*written, *parts.labels.values()]} == {int}
    assert pickle.loads(pickle.dumps(parts)).report == parts.report


@pytest.mark.parametrize("k", [1, 3, 7])
def test_exactly_k_communities_largest_first(cluster, library, k):
    G = library(with_groups(nx.karate_club_graph()))
    cluster(G, 2)
    parts = cluster(G, k)
    sizes = [len(part) for part in parts]
    assert len(sizes) == k and min(sizes) > 0 and sizes == sorted(sizes, reverse=True)
    assert set(node_values(G, "community")) == set(range(k))
    assert parts.report == nfc.fairness_report(G, parts) == nfc.fairness_report(G, "community")


def test_no_community_attr_leaves_the_graph_alone(cluster, library):
    G = library(untidy())
    before = snapshot(G)
    cluster(G, community_attr=None, missing="drop")
    assert snapshot(G) == before


def test_everybody_can_be_placed(cluster, library):
    parts = cluster(library(untidy()), components="all", missing="keep")
    assert parts.labels.keys() == set(range(15)) and not parts.excluded
    assert sum(sum(counts.values()) for counts in parts.report.group_counts) == 14


@pytest.mark.parametrize("value", [None, float("nan"), np.float32("nan"), pd.NA, "", "  "])
def test_spellings_of_missing(cluster, library, value):
    G = untidy()
    G.nodes[12]["gender"] = value
    assert 12 in cluster(library(G), missing="drop").excluded


def test_both_libraries_give_the_same_result(cluster):
    G = with_groups(nx.karate_club_graph())
    assert cluster(G, 4).labels == cluster(to_igraph(G), 4).labels


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_edge_rules(cluster, library, kind):
    plain = two_cliques()
    plain.edges[0, 1]["weight"] = 3
    G = kind()
    G.add_nodes_from(plain.nodes(data=True))
    G.add_edges_from(edge for edge in plain.edges if edge != (0, 1))
    if G.is_multigraph():
        G.add_edges_from([(0, 1), (0, 1, {"weight": 2})])
    else:
        G.add_edge(0, 1, weight=3)
    if G.is_directed():
        G.add_edges_from([(1, 0, {"weight": 2}), (3, 2)])
    G.add_weighted_edges_from([(4, 4, 50), (0, 11, 0)])
    assert cluster(library(G)).report == cluster(plain).report


def test_weights_decide_unless_ignored(cluster, library):
    G = nx.cycle_graph(8)
    nx.set_node_attributes(G, {node: "FM"[node % 2] for node in G}, "gender")
    nx.set_edge_attributes(G, {(1, 2): 0.01, (5, 6): 0.01}, "tie")
    G = library(G)
    assert as_sets(cluster(G, weight="tie")) == as_sets([{2, 3, 4, 5}, {6, 7, 0, 1}])
    assert cluster(G, weight=None).report.ratio_cut == pytest.approx(1, abs=0.07)


def test_any_nodes_groups_views_and_frozen_graphs(cluster):
    names = [(0, 1), "a", frozenset([1]), 2.5, b"x", -7, *range(100, 106)]
    G = nx.relabel_nodes(two_cliques(), dict(enumerate(names)))
    groups = {node: (np.True_, (1, "x"))[place % 2] for place, node in enumerate(names)}
    nx.set_node_attributes(G, groups, "gender")
    G.add_edge("outside", "a")
    parts = cluster(nx.freeze(G).subgraph(names))
    assert as_sets(parts) == as_sets([names[:6], names[6:]])
    assert G.nodes["a"]["community"] == 0 and G.nodes["outside"] == {} and G.graph == {}
    json.dumps(parts.report.to_dict(), allow_nan=False)


def test_equal_components_go_to_the_earliest_node(cluster, library):
    G = nx.disjoint_union_all([two_cliques()] * 3)
    with pytest.warns(nfc.FairClusterWarning, match="only 12 of the 36"):
        assert as_sets(cluster(library(G))) == HALVES


@pytest.mark.parametrize("make", [int, np.random.default_rng, np.random.RandomState])
def test_a_seed_fixes_the_result_and_no_global_state(cluster, make):
    G = with_groups(nx.grid_2d_graph(20, 20))
    state = pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002
    assert cluster(G, 5, seed=make(3)) == cluster(G, 5, seed=make(3))
    assert pickle.dumps((random.getstate(), np.random.get_state())) == state  # noqa: NPY002


def test_a_seed_fixes_the_result_across_processes():
    program = """
import networkx as nx, nx_fair_cluster as nfc
G = nx.relabel_nodes(nx.grid_2d_graph(40, 40), str)
nx.set_node_attributes(G, {node: "FMX"[i % 3] for i, node in enumerate(G)}, "gender")
for function in (nfc.fair_spectral_communities, nfc.proportional_communities):
    print(function(G.subgraph(list(G)[:700]), 6, seed=1).labels)
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program],
            env={**os.environ, "PYTHONHASHSEED": number, "OMP_NUM_THREADS": number},
        )
        for number in "12"
    }
    assert len(outputs) == 1


def test_ctrl_c_leaves_the_graph_unchanged(cluster, library, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_pipeline, "build_partition", interrupt)
    G = library(two_cliques())
    before = snapshot(G)
    with pytest.raises(KeyboardInterrupt):
        cluster(G)
    assert snapshot(G) == before


def test_progress_is_shown_only_when_asked_for(cluster, capsys):
    cluster(two_cliques())
    assert capsys.readouterr() == ("", "")
    cluster(two_cliques(), progress=True)
    assert "%" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options, error, message",
    [
        ({"group_attr": "sex"}, ValueError, "'sex' is not a node attribute.*'gender'"),
        ({"group_attr": "id"}, ValueError, "looks like an id"),
        ({"group_attr": "height"}, ValueError, "looks like a measurement"),
        ({"group_attr": "tags"}, TypeError, "not hashable"),
        ({"community_attr": "gender"}, ValueError, "overwrite the groups"),
        ({"k": 2.0}, TypeError, "k must be an integer"),
        ({"k": True}, TypeError, "k must be an integer"),
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"k": 13}, ValueError, "k must be between 1 and 1[12]"),
        ({"weight": "wieght"}, ValueError, "not an attribute of any edge"),
        ({"components": "biggest"}, ValueError, "'largest', 'all'"),
        ({"missing": "raise"}, ValueError, r"on 1 node \(12\)"),
        ({"seed": "1"}, TypeError, "seed must be"),
    ],
)
def test_bad_arguments(cluster, library, options, error, message):
    G = untidy()
    for node, data in G.nodes(data=True):
        data.update(id=f"p{node}", height=1.5 + node / 99, tags=["a"])
    G = library(G)
    before = snapshot(G)
    with pytest.raises(error, match=message) as caught:
        cluster(G, **{"missing": "drop", **options})
    assert isinstance(caught.value, nfc.FairClusterError)
    assert snapshot(G) == before


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), "3", [1]])
def test_a_bad_weight_names_its_edge(cluster, library, weight):
    G = two_cliques()
    G.edges[2, 3]["weight"] = weight
    with pytest.raises(nfc.FairClusterError, match=r"Edge \(2, 3\)"):
        cluster(library(G))


@pytest.mark.parametrize(
    "G, message", [(nx.Graph(), "empty"), (igraph.Graph(), "empty"), ([], "list")]
)
def test_what_is_no_graph_to_cluster(cluster, G, message):
    with pytest.raises(nfc.FairClusterError, match=message):
        cluster(G)
