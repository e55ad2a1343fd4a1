"""Small teams: the bound on the friendless against brute force, and what the program gains."""

import itertools

import networkx as nx
import numpy as np
import pytest
from helpers import drawn, exhaustive, with_groups
from hypothesis import strategies as st

from benchmarks.place import synthetic
from nx_fair_cluster import place
from nx_fair_cluster._core.classes.teams import circles, search
from nx_fair_cluster._placing import search as placing

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")


def fewest(G, k, apart):
    """The fewest friendless among all teams that are even in size and gender."""
    every = np.array(list(itertools.product(range(k), repeat=len(G) - 1)))
    every = np.column_stack([np.zeros(len(every), int), every])
    gender = np.array([value for _, value in G.nodes(data="gender")])
    for members in (gender == gender, *(gender == value for value in set(gender))):
        counts = (every[:, members, None] == np.arange(k)).sum(axis=1)
        every = every[np.ptp(counts, axis=1) <= 1]
    for u, v in apart:
        every = every[every[:, u] != every[:, v]]
    alone = [(every[:, list(G[u])] != every[:, [u]]).all(axis=1) for u in G if G[u]]
    return np.sum(alone, axis=0).min() if len(every) and alone else None


@drawn(
    15, 60, seed=st.integers(0, 10**6), n=st.integers(6, 9), k=st.integers(2, 4), cut=st.booleans()
)
def test_the_bound_is_never_above_the_optimum(seed, n, k, cut):
    G = with_groups(nx.gnp_random_graph(n, 0.2, seed, directed=True), seed=seed)
    apart = [{0, 1}] if seed % 2 else []
    if (best := fewest(G, k, apart)) is None:
        return
    with pytest.MonkeyPatch.context() as patch:
        # From poor teams, so that the number known does not cap the bound.
        patch.setattr(placing.search, "most_friends", lambda cohort, limits, k, known, *_: known)
        if cut:
            patch.setattr(circles, "_MOST_CIRCLES", 6)
        result = place(G, k, apart=apart, seed=0, effort=0.1)
    assert result.friendless_bound <= best <= len(result.friendless)


def test_a_star_of_choosers_cannot_all_be_with_its_centre():
    G = nx.DiGraph((fan, 0) for fan in range(1, 9))
    result = place(G, 3, None, seed=0)
    assert len(result.friendless) == result.friendless_bound == 6
    assert "no placement can have fewer than 6" in result.to_html()


@pytest.mark.parametrize("scores, gap", [((), 1), *exhaustive(("score", 5))])
def test_teams_come_near_the_bound(scores, gap, monkeypatch):
    G, rules = synthetic(150), {"scores": scores, "seed": 0, "effort": 0.1}
    result = place(G, 30, ["gender", "support"], **rules)
    assert all(rule.met for rule in result.report.rules)
    assert 0 <= len(result.friendless) - result.friendless_bound <= gap
    monkeypatch.setattr(search, "_MOST_PEOPLE", 99)
    annealed = place(G, 30, ["gender", "support"], **rules)
    assert annealed.friendless_bound == 0 and len(annealed.friendless) > len(result.friendless)
