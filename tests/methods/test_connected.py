"""Connected communities, and the highest min_ratio."""

import networkx as nx
import numpy as np
import pytest
from helpers import exhaustive, with_groups
from test_advice import advice, complaint

import nx_fair_cluster as nfc
from benchmarks import networks, zones
from nx_fair_cluster import proportional_communities, proportional_partition

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.ResultWarning")


def halves(width=16):
    G = nx.grid_2d_graph(width, width)
    nx.set_node_attributes(G, {node: "FM"[2 * node[0] < width] for node in G}, "gender")
    return G


def are_connected(G, parts):
    return all(nx.is_connected(G.subgraph(part)) for part in parts)


def test_a_divided_grid_gets_strips_and_pieces_are_mentioned_otherwise():
    G = halves()
    parts = proportional_communities(G, 8, connected=True, effort=0.3, seed=0)
    assert (
        are_connected(G, parts)
        and parts.report.pieces == (1,) * 8
        and parts.report.min_ratio >= 0.8
    )
    assert "connected=True" not in repr(parts.report)
    report = proportional_communities(G, 8, effort=0.3, seed=0).report
    assert max(report.pieces) > 1 and "pass connected=True" in repr(report)


def test_pins_and_sets_far_apart_are_joined_by_paths():
    G = nx.grid_2d_graph(10, 10)
    rules = {
        "pinned": {(0, 0): 1, (9, 9): 1},
        "together": [{(0, 9), (3, 8)}],
        "apart": [{(5, 5), (5, 6)}],
    }
    parts = proportional_partition(G, 3, connected=True, effort=0.1, seed=0, **rules)
    labels = parts.labels
    assert are_connected(G, parts) and labels[0, 0] == labels[9, 9] == 1
    assert labels[0, 9] == labels[3, 8] and labels[5, 5] != labels[5, 6]


def test_islands_are_named_and_empty_areas_are_placed():
    G = nfc.datasets.load_town_like()
    G.add_nodes_from(["Rock", "North Isle", "South Isle"], population=90)
    G.add_edge("North Isle", "South Isle")
    parts = proportional_partition(
        G, 3, node_weight="population", connected=True, effort=0.05, seed=0
    )
    assert len(parts.labels) == len(G) and are_connected(
        G, [part & set(range(318)) for part in parts]
    )
    assert "2 islands" in repr(parts.report) and "'North Isle', 'South Isle'; 'Rock'" in repr(
        parts.report
    )


def test_an_update_mends_a_community_that_fell_apart_with_few_moves():
    G = nx.grid_2d_graph(30, 2)
    start = {node: node[1] for node in G}
    G.remove_node((15, 0))
    parts = proportional_partition(G, 2, imbalance=0.03, connected=True, start=start, seed=0)
    assert are_connected(G, parts) and parts.report.bounds_met
    G = nx.grid_2d_graph(30, 5)
    start = {node: int(node[1] > 0) for node in G}
    G.remove_node((15, 0))
    parts = proportional_partition(G, [1, 4], imbalance=0.1, connected=True, start=start, seed=0)
    assert {node for node in G if parts.labels[node] != start[node]} == {(14, 1), (15, 1), (16, 1)}


def test_a_proof_needs_no_search_luck():
    G = nx.star_graph(5)
    with pytest.raises(nfc.InfeasibleError, match="no partition .* that keeps connected=True"):
        proportional_partition(G, 2, imbalance=0, connected=True, seed=0)


def test_the_error_gives_a_ratio_that_works():
    G = nx.path_graph(12)
    nx.set_node_attributes(G, dict(enumerate("FFFFMFMFMMMM")), "gender")
    rules = {"k": 2, "connected": True, "effort": 0.1, "seed": 0}
    error = complaint(proportional_communities, G, **rules)
    assert isinstance(error, nfc.InfeasibleError) and "at which one was found is 0.4." in str(error)
    lower = {a.name: float(a.value) for a in error.arguments if a.name == "min_ratio"}
    assert proportional_communities(G, **rules, **lower).report.min_ratio == 0.4
    highest = proportional_communities(G, min_ratio="highest", **rules).report
    assert highest.min_ratio == 0.4 and "A higher one is not ruled out" in repr(highest)


def test_the_highest_ratio_is_proved_where_counts_decide():
    G = with_groups(nx.complete_graph(11))
    best = advice(complaint(proportional_communities, G, 2, min_ratio=1), "min_ratio")["min_ratio"]
    report = proportional_communities(G, 2, min_ratio="highest", seed=0).report
    assert 0 <= report.min_ratio - best < 0.001 and "which is proved" in repr(report)
    assert "needs k" in str(complaint(proportional_communities, G, min_ratio="highest"))


def test_the_highest_ratio_in_an_update_stays_within_the_moves():
    G = halves(8)
    start = {node: int(node[0] + node[1] / 4 < 4.2) for node in G}
    rules = {"min_ratio": "highest", "start": start, "imbalance": 0.2, "effort": 0.1, "seed": 0}
    ratios = []
    for max_moves in (None, 6):
        parts = proportional_partition(G, 2, "gender", max_moves=max_moves, **rules)
        assert sum(parts.labels[node] != start[node] for node in G) <= (max_moves or 0)
        ratios.append(parts.report.min_ratio)
    assert ratios[1] > ratios[0] + 0.1 and "within its moves" in repr(parts.report)


@pytest.mark.parametrize(
    "name, k, best", [zones.PUBLISHED[1], *exhaustive(zones.PUBLISHED[0], *zones.PUBLISHED[2:])]
)
def test_real_maps(real_data, name, k, best):
    G = networks.census_map(name)
    parts = proportional_partition(
        G, k, imbalance=0.005, node_weight="population", connected=True, seed=0
    )
    sizes = np.array([sum(G.nodes[node]["population"] for node in part) for part in parts])
    assert are_connected(G, parts) and np.abs(sizes - sizes.mean()).max() < 0.005 * sizes.mean() + 1
    assert parts.report.cut <= 1.1 * best


@pytest.mark.exhaustive
def test_a_segregated_real_network(real_data):
    G, country = networks.real("lastfm/country")
    parts = proportional_communities(G, 5, country, connected=True, seed=0)
    assert are_connected(G, parts) and parts.report.min_ratio >= 0.8
