"""The corners of reading communities that are given in some other form than a result."""

from types import SimpleNamespace

import igraph
import networkx as nx
import pytest

from nx_fair_cluster import FairClusterError, FairClusterWarning, ResultWarning
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.membership import membership, read_membership

pytestmark = pytest.mark.filterwarnings("error")
PATH = adapt(nx.path_graph("abcd"))


def named(*names):
    g = igraph.Graph.Ring(len(names))
    g.vs["name"] = names
    return adapt(g)


@pytest.mark.parametrize(
    "given, labels",
    [
        ({"a": ("x", 1), "b": 2}, [("x", 1), 2, None, None]),
        ({"a": ("x",), "b": ("y",)}, [("x",), ("y",), None, None]),  # tuples as labels
        ({"a": ("x",), "b": ["y"]}, ["x", "y", None, None]),
        ({0: ("a", "b"), 1: ("c",)}, [0, 0, 1, None]),
        ({"a": ["c"], "b": ["c"], "c": ["c"]}, ["c", "c", "c", None]),
    ],
)
def test_mappings_to_collections(given, labels):
    assert membership(PATH, given).labels == labels


@pytest.mark.parametrize(
    "given, said",
    [
        ({0: ["a", ["b"]]}, "cannot be a node"),
        ({"a": ["a", "b"], "b": ["b"]}, "must not overlap"),
        ([{"a", "b"}, 1], "it holds 1"),
    ],
)
def test_what_is_no_partition_is_refused(given, said):
    with pytest.raises(FairClusterError, match=said):
        membership(PATH, given)


def test_only_leavers_who_had_a_community_are_told_of():
    with pytest.warns(FairClusterWarning, match=r"1 node of the communities \('x'\) is not"):
        assert read_membership(PATH, {"a": 0, "x": 0, "y": None, "z": -1}).gone == 1


def test_numbers_beyond_the_indices_are_names_with_a_word_if_they_may_be_old_indices():
    assert membership(named(3, 4, 5), {3: 0, 4: 0, 5: 1}).labels == [0, 0, 1]
    with pytest.warns(FairClusterWarning, match="not in G"):
        assert read_membership(named(3, 4, 70), {3: 0, 70: 1, 80: 1}).gone == 1
    with pytest.warns(ResultWarning, match="read as the vertices' names"):
        membership(named(3, 4, 5), {2: 0, 4: 0, 5: 1})


def test_a_slight_lead_of_the_names_leaves_the_indices_with_a_word():
    given = [{0, 1, 3}, {2, 4, 5}]
    with pytest.warns(ResultWarning, match="read as vertex indices"):
        assert membership(named(0, 1, 3, 2, 4, 5), given).labels == [0, 0, 1, 0, 1, 1]


def test_a_result_of_cdlib_is_about_the_nodes_of_its_own_graph():
    result = SimpleNamespace(communities=[[0, 1], [2, 3]], graph=nx.cycle_graph([0, 2, 1, 3]))
    assert membership(named(0, 2, 1, 3), result).labels == [0, 1, 0, 1]
    result.communities = [[0, 1], [2, 9]]  # which it does not have, so they cannot be its nodes
    assert membership(adapt(nx.path_graph([0, 1, 2, 9])), result).labels == [0, 0, 1, 1]
