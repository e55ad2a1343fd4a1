import copy
import json
import pickle

import igraph
import networkx as nx
import pytest
from helpers import to_igraph, with_groups, with_weights
from hypothesis import given
from hypothesis import strategies as st

import nx_fair_cluster as nfc
from nx_fair_cluster import FairClusterError, fairness_report


def path():
    G = nx.path_graph(8)
    nx.set_node_attributes(G, dict(enumerate("FFFMFMMM")), "gender")
    nx.set_node_attributes(G, dict(enumerate("abababab")), "team")
    return G


def test_figures_worked_by_hand():
    report = fairness_report(path(), [{0, 1, 2, 3, 7}, {4, 5, 6}])
    assert report.sizes == (5, 3)
    assert [dict(counts) for counts in report.group_counts] == [{"F": 3, "M": 2}, {"F": 1, "M": 2}]
    assert report.average_balance == pytest.approx((2 / 3 + 1 / 2) / 2)
    assert report.min_balance == 0.5
    assert report.min_ratio == pytest.approx((1 / 3) / (1 / 2))
    assert report.cohesion == 7 / 8
    assert report.ratio_cut == pytest.approx(2 / 5 + 2 / 3)
    assert report.ncut == pytest.approx(2 / 8 + 2 / 6)


@given(seed=st.integers(0, 10**6), k=st.integers(2, 5))
def test_modularity_and_cuts_agree_with_networkx(seed, k):
    G = with_weights(with_groups(nx.connected_watts_strogatz_graph(25, 4, 0.5, seed=seed)), 3, seed)
    parts = [set(range(start, 25, k)) for start in range(k)]
    report = fairness_report(G, parts)
    cuts = [(nx.cut_size(G, part, weight="weight"), part) for part in parts]
    assert report.modularity == pytest.approx(nx.community.modularity(G, parts))
    assert report.ratio_cut == pytest.approx(sum(cut / len(part) for cut, part in cuts))
    assert report.ncut == pytest.approx(sum(c / nx.volume(G, part, "weight") for c, part in cuts))


def test_every_form_of_communities():
    G, labels = path(), [0, 0, 0, 0, 1, 1, 1, 1]
    nx.set_node_attributes(G, dict(enumerate(labels)), "class")
    g = to_igraph(G)
    expected = fairness_report(G, [{0, 1, 2, 3}, {4, 5, 6, 7}])
    assert fairness_report(G, dict(enumerate(labels))) == expected
    assert fairness_report(G, "class") == fairness_report(g, "class") == expected
    assert fairness_report(g, igraph.VertexClustering(g, labels)) == expected


def test_several_attributes_give_the_worst_figures():
    report = fairness_report(path(), [{0, 1, 2, 3}, {4, 5, 6, 7}], ["team", "gender"])
    assert report.attributes["team"].min_ratio == 1
    assert report.min_ratio == report.attributes["gender"].min_ratio == 0.5
    assert json.loads(json.dumps(report.to_dict())) == report.to_dict()
    with pytest.raises(AttributeError):
        report.min_ratio = 1


def test_users_text_stays_text():
    G = path()
    nx.set_node_attributes(G, {0: "<script>", 1: "\x1b[2J"}, "gender")
    report = fairness_report(G, [set(G)])
    assert "&lt;script&gt;" in report._repr_html_() and "<script>" not in report._repr_html_()
    assert "\\x1b[2J" in str(report) and "\x1b" not in str(report)


@pytest.mark.parametrize(
    "communities, message",
    [
        ([{0, 1}, {1, 2}], "must not overlap"),
        ([{99}], "99, which is not a node"),
        ([0, 1, 0], "dict\\(zip"),
        ("klass", "not a node attribute"),
        ({}, "no node"),
    ],
)
def test_bad_communities(communities, message):
    with pytest.raises(FairClusterError, match=message):
        fairness_report(path(), communities)


def test_who_is_alone():
    G = nx.path_graph(5)
    G.add_node(5)  # with no neighbour at all, so not alone
    nx.set_node_attributes(G, dict(enumerate("FFMFMM")), "gender")
    report = nfc.fairness_report(G, [{0, 1, 3, 5}, {2, 4}])
    assert (report.alone, report.alone_by_group) == (3, {"F": 1, "M": 2})
    assert report.to_dict()["alone_by_group"] == {"F": 1, "M": 2}
    assert ["alone", "3", "1", "2"] in [line.split() for line in repr(report).splitlines()]


def test_a_reports_mappings_can_be_pickled_and_copied():
    report = nfc.fairness_report(with_groups(nx.path_graph(4)), [{0, 1}, {2, 3}])
    for part in (report.group_counts, report.attributes, report.alone_by_group):
        assert pickle.loads(pickle.dumps(part)) == copy.deepcopy(part) == part


def test_of_many_groups_the_least_proportional_are_shown():
    G = nx.empty_graph(120)
    nx.set_node_attributes(G, {node: f"g{node // 8:02}" for node in G}, "gender")
    text = repr(nfc.fairness_report(G, {node: node % 2 if node < 112 else 0 for node in G}))
    assert "gender=g14" in text and "3 more are hidden" in text
