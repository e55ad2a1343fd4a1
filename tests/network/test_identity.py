"""The corners of matching a result's nodes to a graph's, or to another result's."""

from dataclasses import replace

import igraph
import networkx as nx
import pytest

from nx_fair_cluster import FairClusterError, ResultWarning
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.groups import encode_groups
from nx_fair_cluster._network.identity import Identity, best_match

GENDERS = ["F", "M", "M", "F", "F", "M", "F", "M"]


def ring(n=8, **attributes):
    g = igraph.Graph.Ring(n)
    for name, values in ({"gender": GENDERS} | attributes).items():
        g.vs[name] = values[:n]
    return g


def identity(g):
    view = adapt(g)
    genders = encode_groups("gender", view.values("gender"), view.nodes)
    return Identity.of(view, view.arcs(None), [genders])


def test_the_first_node_counts_as_a_match():
    assert best_match([["a"]], [["x"], ["a"]]).tolist() == [0]


@pytest.mark.parametrize("place, gender", [(1, "F"), (0, "M")])
def test_results_by_position_differ_in_a_group(place, gender):
    (h := ring()).vs[place]["gender"] = gender
    with pytest.raises(FairClusterError, match="may have shifted"):
        identity(ring()).places_among(identity(h), "earlier")


def test_results_by_position_may_gain_a_value_but_not_lose_a_vertex():
    unknown = ring(gender=[None, *GENDERS[1:]])
    assert identity(unknown).places_among(identity(ring()), "earlier").tolist() == list(range(8))
    with pytest.raises(FairClusterError, match="may have shifted"):
        identity(ring()).places_among(identity(ring(7)), "earlier")


def test_names_on_one_side_leave_the_positions():
    named = identity(ring(name=list("abcdefgh")))
    assert named.places_in(adapt(ring()), "start").tolist() == list(range(8))


def test_a_changed_tie_is_a_shift_only_if_a_group_changed_too():
    (h := ring()).delete_edges([(7, 0), (6, 7)])
    with pytest.warns(ResultWarning, match="matched to G by position"):
        identity(ring()).places_in(adapt(h), "start")
    h.vs[2]["gender"] = "F"
    with pytest.raises(FairClusterError, match="may have shifted"):
        identity(ring()).places_in(adapt(h), "start")


def test_a_nameless_vertex_keeps_its_match_only_while_nobody_shifts():
    g = ring(name=[*"abcdefg", None])
    assert identity(g).places_among(identity(g), "earlier")[7] == 7
    swapped = ring(name=[*"bacdefg", None])
    assert identity(g).places_among(identity(swapped), "earlier")[7] == -1


def test_version_4_kept_names_and_a_writers_numbers_together():
    names, numbers = list("abcdefgh"), [f"n{v}" for v in range(8)]
    stored = replace(identity(ring()), names=(numbers, names), numbering=None)
    assert stored._ids() == ([names], [numbers])
    nx.set_node_attributes(
        G := nx.cycle_graph(numbers), dict(zip(numbers, GENDERS, strict=True)), "gender"
    )
    assert replace(identity(G), numbering=None)._ids() == ([list(G)], [])
