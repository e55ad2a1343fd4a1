"""An update moves few people and says what it leaves undone, and is about the right ones."""

import re
import types
import warnings

import igraph
import networkx as nx
import numpy as np
import pytest
from helpers import two_cliques, with_groups
from test_advice import advice, complaint, quietly

import nx_fair_cluster as nfc
from nx_fair_cluster import fairness_report, proportional_communities
from nx_fair_cluster._core.communities import anchored
from nx_fair_cluster._network.identity import find_ids


def blocks(seed=0):
    return with_groups(nx.planted_partition_graph(3, 40, 0.3, 0.02, seed=seed))


def test_drift_is_reported_with_a_budget_that_helps():
    G = blocks()
    parts = proportional_communities(G, 3, min_ratio=0.5, allow_alone=True, effort=0.1, seed=0)
    assert "drifted" not in repr(parts.updated(G).report)
    G.remove_edge(*next(iter(G.edges)))
    assert "drifted" not in repr(parts.updated(G).report)
    G = nx.relabel_nodes(G, {node: (node + 40) % 120 for node in range(0, 120, 4)})
    later = parts.updated(G, min_ratio=0)
    assert not later.changes_from(parts).moved and "drifted" in repr(later.updated(G).report)
    promised, moves = re.search(r"to about (0\.\d+).*max_moves=(\d+)", repr(later.report)).groups()
    assert later.updated(G, max_moves=int(moves)).report.modularity >= float(promised) - 0.002
    assert int(moves) <= 12 and float(promised) > later.report.modularity + 0.05


def test_moves_far_above_the_lower_bound_are_said(monkeypatch):
    G, start = blocks(), {node: node // 40 for node in range(120)} | {0: 1}
    rules = {"start": start, "equal_sizes": True, "min_ratio": 0, "allow_alone": True, "seed": 0}
    with quietly():
        proportional_communities(G, **rules)
    found = anchored.Exact(np.arange(120) % 3, False, 1)
    monkeypatch.setattr(anchored, "nearest_allowed", lambda *_: found)
    assert "only proved that at least 1 must" in str(
        complaint(proportional_communities, G, **rules)
    )


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
@pytest.mark.parametrize("through", ["updated", "labels", "twice"])
def test_changes_follow_the_numbers_that_were_kept(through):
    G = with_groups(nx.barbell_graph(30, 0))
    parts = proportional_communities(G, 2, min_ratio=0, effort=0.05, seed=0)
    pins = {node: 1 - parts.labels[node] for node in range(5, 55)}
    later = parts.updated(G, pinned=pins)
    if through == "labels":
        later = proportional_communities(G, min_ratio=0, start=parts.labels, pinned=pins)
    later = later.updated(G) if through == "twice" else later
    assert later.changes_from(parts).moved == {node: (1 - c, c) for node, c in pins.items()}


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.ResultWarning")
def test_slack_can_make_up_for_a_range_beside_the_overall_share():
    G = nx.cycle_graph(60)
    nx.set_node_attributes(G, {node: "FMM"[node % 3] for node in G}, "gender")
    rules = {"k": 6, "shares": {"gender": {"F": (0.35, 0.65)}}, "effort": 0.05}
    assert proportional_communities(G, slack=1, **rules).report.bounds_met
    for limits in ({"F": (0.35, 0.65)}, {"F": (0.1, 0.3333)}, {"F": (0.6, 0.7), "M": (0.3, 0.4)}):
        error = complaint(proportional_communities, G, **rules | {"shares": {"gender": limits}})
        assert proportional_communities(G, **rules | advice(error, "shares")).report.bounds_met


def test_the_last_of_a_named_group_may_leave_and_come_back():
    G = two_cliques()
    nx.set_node_attributes(G, {0: "X", 6: "X"}, "gender")
    rules = {"min_ratio": 0, "allow_alone": True, "components": "all", "seed": 0}
    parts = proportional_communities(G, 2, shares={"gender": {"X": (0, 0.2)}}, **rules)
    without = G.subgraph(set(G) - {0, 6}).copy()
    with quietly():
        later = parts.updated(without).updated(without)
    G.nodes[1]["gender"], G.nodes[6]["gender"] = "X", "F"
    assert later.updated(G).report.attributes["gender"].counts[0][2] == 1
    needed = proportional_communities(G, 2, shares={"gender": {"X": (0.1, 0.3)}}, **rules)
    assert "is left, so no community has the 10%" in str(
        complaint(needed.updated, G.subgraph(set(G) - {0, 1}).copy())
    )
    assert "its values are" in str(
        complaint(parts.updated, without, shares={"gender": {"Y": (0, 1)}})
    )


def waves():
    """Two synthetic waves in different orders. Somebody has left, and somebody has joined."""
    first = nx.relabel_nodes(blocks(), "p{}".format)
    first.graph.clear()
    second = nx.empty_graph(np.random.default_rng(0).permutation(list(first)).tolist())
    second.update(first)
    second = nx.relabel_nodes(second, {"p7": "new"})
    return first, second


def through_file(G, ending):
    if ending == "gml":
        nx.write_gml(G, "g.gml")
    else:
        g = igraph.Graph.from_networkx(G, "label")
        g.write_graphml("g.graphml")
    return igraph.read(f"g.{ending}")


@pytest.mark.parametrize("ending", ["gml", "graphml"])
def test_ids_that_a_writer_made_up_are_no_names(ending):
    first, second = waves()
    g, h = through_file(first, ending), through_file(second, ending)
    parts = proportional_communities(g, 3, min_ratio=0, effort=0.05, seed=0)
    labels = {g.vs[v]["label"]: c for v, c in parts.labels.items() if v != 7}
    for graph in (h, second):
        with pytest.warns(nfc.FairClusterWarning, match=r"1 node of the communities \(7\)"):
            assert fairness_report(graph, parts) == fairness_report(graph, labels)
    changes = parts.updated(h).changes_from(parts)
    assert (changes.moved, changes.left, changes.joined) == ({}, {7}, {h.vs["label"].index("new")})

    del g.vs["label"], h.vs["label"]
    parts = proportional_communities(g, 3, min_ratio=0, effort=0.05, seed=0)
    assert "may have shifted" in str(complaint(fairness_report, h, parts))
    g.delete_vertices([0])  # in memory, the ids do move with their vertices
    assert parts.updated(g).changes_from(parts).left == {0}


@pytest.mark.parametrize("named", [True, False])
def test_a_newcomer_never_takes_anothers_community(named):
    g = igraph.Graph.from_networkx(two_cliques())

    def join(name, friends):
        g.add_vertex(name if named else None, gender="F")
        g.add_edges((g.vcount() - 1, friend) for friend in friends)

    join("Ana", [1, 2])
    join("Ben", [7, 8])
    parts = proportional_communities(g, 2, min_ratio=0, seed=0)
    assert parts.updated(g) == parts
    g.delete_vertices([0])
    join("Cy", [0, 1])
    labels = parts.updated(g).labels
    assert [labels[v] for v in (11, 12, 13)] == [labels[0], labels[7], labels[0]] != [labels[7]] * 3


def test_covers_and_cdlibs_forms():
    G = waves()[1]
    G = nx.relabel_nodes(
        G, dict(zip(G, np.random.default_rng(1).permutation(120).tolist(), strict=True))
    )
    g = igraph.Graph.from_networkx(G)
    clustering = g.community_fastgreedy().as_clustering()
    sets = [set(g.vs[part]["_nx_name"]) for part in clustering]
    forms = [
        clustering.as_cover(),
        sets,
        types.SimpleNamespace(communities=list(map(list, sets)), graph=G),
        {node: [c] for c, part in enumerate(sets) for node in part},
    ]
    with quietly():
        for form, graph in ((form, graph) for form in forms for graph in (G, g)):
            assert fairness_report(graph, form).modularity == pytest.approx(clustering.modularity)
    assert "must not overlap" in str(complaint(fairness_report, G, forms[3] | {0: [0, 1]}))


def test_a_text_that_two_ids_share_matches_neither():
    assert find_ids(["1", "2", 3.0], [1, 1.5, "2.0", 2, "3"]).tolist() == [0, 3, 4]
    assert find_ids([(1, 2)], ["(1, 2)"]).tolist() == [0]
    assert find_ids(["True"], [True, np.True_, 5]).tolist() == [-1]
    assert find_ids([1, "1"], ["1"]).tolist() == [-1, 0]


def test_a_label_that_is_no_number_takes_the_free_one():
    G = two_cliques()
    start = {node: 0 if node < 6 else "east" for node in G}
    with pytest.warns(nfc.FairClusterWarning, match=r"\('east', 1\)"):
        parts = proportional_communities(G, start=start, min_ratio=0, effort=0.05, seed=0)
    assert parts.labels == {node: int(node >= 6) for node in G}


@pytest.mark.parametrize(
    "share, left", [((0.1, 0.9), "38% to 60%"), ((0.55, 0.9), "55% to 60%"), ((0.5, 0.68), None)]
)
def test_the_range_that_the_other_groups_leave_of_a_quota(share, left):
    nx.set_node_attributes(G := nx.cycle_graph(40), {v: "FM"[v % 2] for v in G}, "gender")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        proportional_communities(
            G, 2, shares={"gender": {"F": share}}, slack=3, effort=0.05, seed=0
        )
    said = [str(note.message) for note in notes if "keep it from" in str(note.message)]
    assert [f"keep it from {left}." in text for text in said] == [True] * bool(left)
