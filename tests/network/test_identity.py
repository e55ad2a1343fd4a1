"""The corners of matching a result's nodes to a graph's, or to another result's."""

from dataclasses import replace

import igraph
import networkx as nx
import pytest

from nx_fair_cluster import FairClusterError, ResultWarning
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.groups import encode_groups
from nx_fair_cluster._network.identity import Identity, best_match
from nx_fair_cluster._network.made_up import as_numbering, is_consecutive, may_be_renumbered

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


def test_a_nameless_vertex_that_lost_its_tie_is_somebody_else():
    g = ring(name=[*"abcdefg", None])
    (h := g.copy()).delete_edges([(7, 0), (6, 7)])
    assert identity(g).places_in(adapt(h), "start").tolist() == [*range(7), -1]


def test_a_directed_tie_that_is_still_there_is_not_lost():
    g = igraph.Graph.Ring(8, directed=True)
    g.vs["gender"] = GENDERS
    (h := g.copy()).vs[0]["gender"] = "M"
    assert identity(g).places_in(adapt(h), "start").tolist() == list(range(8))


def test_any_attribute_that_changed_shows_a_shift():
    def of_both(g):
        view = adapt(g)
        groupings = [encode_groups(n, view.values(n), view.nodes) for n in ("gender", "team")]
        return Identity.of(view, view.arcs(None), groupings)

    before, h = of_both(ring(team=list("aabbaabb"))), ring(team=list("bbbbaaaa"))
    h.delete_edges([(7, 0), (6, 7)])
    with pytest.raises(FairClusterError, match="may have shifted"):
        before.places_among(of_both(h), "earlier")
    with pytest.raises(FairClusterError, match="may have shifted"):
        before.places_in(adapt(h), "start")


def test_without_groups_one_lost_tie_is_no_shift():
    view = adapt(igraph.Graph.Ring(8))
    (h := igraph.Graph.Ring(8)).delete_edges([(2, 3)])
    assert len(Identity.of(view, view.arcs(None)).places_in(adapt(h), "start")) == 8


def test_positions_and_nodes_meet_only_where_the_nodes_are_numbers():
    G = nx.cycle_graph(8)
    nx.set_node_attributes(G, dict(enumerate(GENDERS)), "gender")
    assert identity(ring()).places_in(adapt(G.subgraph([0])), "start").tolist() == [0] + [-1] * 7
    assert identity(G).places_in(adapt(ring()), "start").tolist() == list(range(8))
    for before, now in ((nx.relabel_nodes(G, {0: "a"}), ring()), (ring(), nx.path_graph("abc"))):
        with pytest.raises(FairClusterError, match="no name in common"):
            identity(before).places_in(adapt(now), "start")


def test_a_writers_numbers_are_few_and_have_no_gap_when_they_are_new():
    assert as_numbering(["n0", "n4"]) == [0, 4] and as_numbering([0, 1, 700]) is None
    assert is_consecutive([1, 2, 3]) and not is_consecutive([0, 2, 3])
    assert may_be_renumbered([[0, 1, 2]], [[0, 1]]) and may_be_renumbered([], [[1, 2]])
    assert not may_be_renumbered([[0, 1, 2]], [[0, 2]])
    assert not may_be_renumbered([[0, 1, 2]], [[1, 2]])  # the first has left


def test_the_first_vertex_is_checked_like_any_other():
    g = igraph.Graph([(0, 1), (2, 3)])
    g.vs["gender"], g.vs["name"] = GENDERS[:4], ["a", None, "c", "d"]
    (h := g.copy()).delete_edges([(0, 1)])
    assert identity(g).places_in(adapt(h), "start").tolist() == [0, -1, 2, 3]
    del g.vs["name"], h.vs["name"]
    g.delete_edges([(2, 3)])
    h.vs[0]["gender"] = "M"
    with pytest.raises(FairClusterError, match="may have shifted"):
        identity(g).places_in(adapt(h), "start")


def test_a_vertex_without_ties_has_none_to_lose():
    g = igraph.Graph(8, [(0, 1)])
    g.vs["gender"] = GENDERS
    (h := g.copy()).vs[5]["gender"] = "F"
    assert identity(g).places_in(adapt(h), "start").tolist() == list(range(8))
