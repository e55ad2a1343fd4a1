"""The corners of the bounds, and of the advice about them."""

import warnings

import networkx as nx
import numpy as np
import pytest
from helpers import two_cliques

import nx_fair_cluster as nfc
from nx_fair_cluster._core.communities.bounds import Bounds
from nx_fair_cluster._core.communities.census import Census
from nx_fair_cluster._methods.proportional_bounds import _hardly_usable, call_that_works
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.selection import Scope, select_all

QUICK = {"effort": 0.05, "seed": 0}


@pytest.mark.parametrize(
    "rules, said",
    [
        ({"shares": {"gender": (0.4, 0.6)}}, "must map an attribute"),
        ({"shares": [("gender", {})]}, "must map an attribute"),
        ({"shares": {"gender": {"F": (0.1, 0.2, 0.3)}}}, "must be a pair"),
        ({"shares": {"gender": {"F": 0.5}}}, "must be a pair"),
        ({"shares": {"gender": {"X": (0, 1)}}}, "'X'"),
        ({"min_ratio": "best"}, "min_ratio"),
    ],
)
def test_bounds_in_a_wrong_form_are_named(rules, said):
    with pytest.raises(nfc.FairClusterError, match=said):
        nfc.proportional_communities(two_cliques(), 2, **rules)


@pytest.mark.parametrize("limits", [(0.5, 0.7), (0.3, 0.5)])
def test_a_quota_may_end_at_the_overall_share(limits):
    found = nfc.proportional_communities(
        two_cliques(), 2, shares={"gender": {"F": limits}}, **QUICK
    )
    assert found.report.bounds_met


def test_the_rarest_group_is_named_and_the_slack_suits_all():
    G = nx.cycle_graph(12)
    for name, counts in {"a": [5], "b": [0, 2, 2], "c": [1] * 12}.items():
        nx.set_node_attributes(G, dict(enumerate([*counts, *[0] * 12][:12])), name)
    with pytest.raises(nfc.InfeasibleError, match="'a' has members on 1 node.*slack=5"):
        nfc.proportional_partition(G, 3, nfc.Counts("a", "b", "c"))


def test_a_group_without_a_least_share_may_be_absent_among_weighted_nodes():
    G = nx.barbell_graph(6, 0)
    nx.set_node_attributes(G, {v: 2 * (v < 6) for v in G}, "a")
    nx.set_node_attributes(G, 10, "all")
    shares = {"all": {"a": (0, 0.5), "rest": (0.5, 1)}}
    counts = nfc.Counts("a", total="all")
    assert nfc.proportional_partition(G, 2, counts, shares=shares, **QUICK).report.cut == 1


def test_a_table_must_have_everybody_once():
    bounds = Bounds(Census.of([np.array([0, 0, 1, 1])], 4), 2, (0.0,), 1, 4)
    assert bounds.allow(np.array([[1, 1], [1, 1]]))
    assert not bounds.allow(np.array([[1, 1], [1, 0]]))
    assert not bounds.allow(np.array([[3, 0], [-1, 2]]))


@pytest.mark.parametrize(
    "asked, left, pointless",
    [
        ((0, 0.5), (0.4, 0.6), False),
        ((0, 0.5), (0.1, 0.2), True),
        ((0.2, 0.5), (0.45, 0.7), True),
        ((0, 0.5), (0.1, 0.35), False),
        ((0.5, 1), (0.4, 0.6), False),
        ((0.5, 1), (0.9, 0.95), True),
    ],
)
def test_a_range_is_pointless_if_the_other_groups_leave_little_of_it(asked, left, pointless):
    assert _hardly_usable(asked, left) == pointless


@pytest.mark.parametrize("k, needs_slack", [(3, False), (4, True)])
def test_the_call_that_works_has_slack_if_any_group_is_rarer_than_k(k, needs_slack):
    nx.set_node_attributes(G := two_cliques(), {v: "xy"[v < 3] for v in range(12)}, "team")
    network = select_all(adapt(G), Scope(("gender", "team")))
    advice = str(nfc.FairClusterError(call_that_works(network, k)))
    assert advice.startswith(f"proportional_communities(G, {k}, ['gender', 'team'])")
    assert ("slack=1" in advice) == needs_slack


def test_a_group_that_is_left_out_whole_may_be_freed_but_not_bounded():
    (G := two_cliques()).add_node("alone", gender="X")
    with warnings.catch_warnings(action="ignore"):
        assert nfc.proportional_communities(G, 2, shares={"gender": {"X": (0, 1)}}, **QUICK)
        with pytest.raises(nfc.FairClusterError, match="'X'"):
            nfc.proportional_communities(G, 2, shares={"gender": {"X": (0.1, 1)}}, **QUICK)


def test_labels_of_a_start_that_change_are_told_with_the_new_range():
    with pytest.warns(nfc.FairClusterWarning, match="from 0 to 1, so some labels"):
        nfc.proportional_communities(two_cliques(), start={v: 7 * (v > 5) for v in range(12)})
