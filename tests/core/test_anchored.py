"""The parts of the search from an earlier partition, against enumeration."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest

from nx_fair_cluster._core.communities import anchored
from nx_fair_cluster._core.communities.bounds import Bounds
from nx_fair_cluster._core.communities.census import Census
from nx_fair_cluster._core.communities.costs import Costs
from nx_fair_cluster._core.communities.cycle import Outcome
from nx_fair_cluster._core.communities.structure import Structure
from nx_fair_cluster._core.communities.task import Task
from nx_fair_cluster._core.types import silent


def task_of(home, groups, k, ratio=0.0, sizes=(1, 99), G=None):
    n = len(home)
    costs = Costs.of(
        "modularity", 1.0, nx.to_scipy_sparse_array(G or nx.path_graph(n), dtype=float)
    )
    bounds = Bounds(Census.of([np.array(groups)], n), k, (ratio,), *sizes)
    return Task.of(costs, bounds, structure=Structure.free(n)._replace(home=np.array(home)))


def fewest_by_enumeration(task):
    every = map(np.array, product(range(task.bounds.k), repeat=task.level.n))
    return min(task.structure.moves(labels) for labels in every if task.allows(labels))


@pytest.mark.parametrize(
    "home, groups, k, ratio, sizes, bound",
    [
        ([0, 0, 0, 0, 0, 1, 2], [0, 1] * 3 + [0], 3, 0, (2, 7), 2),  # two are too small
        ([0, 0, 0, 1, 1, 1], [0, 1] * 3, 3, 0, (1, 2), 2),  # two are too large
        ([0, 0, 0, 0, 1, 2], [0, 1] * 3, 3, 0, (1, 2), 2),
        ([0, 0, 0, 1, 1, 1], [0, 0, 0, 1, 1, 1], 2, 1, (1, 6), 2),  # though three are needed
        ([0, 0, 0, 0, -1, 1], [0, 1] * 3, 2, 0, (3, 3), 1),  # a newcomer moves for nothing
        ([0, 0, 0, 1, 1, 1], [0, 1] * 3, 2, 0, (3, 3), 0),
    ],
)
def test_the_least_moves_are_a_lower_bound_and_the_repair_finds_the_fewest(
    home, groups, k, ratio, sizes, bound
):
    task = task_of(home, groups, k, ratio, sizes)
    fewest, found = fewest_by_enumeration(task), anchored.nearest_allowed(task, rng())
    assert anchored.least_moves(task, np.maximum(home, 0)) == bound <= fewest
    assert task.structure.moves(found.labels) == fewest == found.least_moves


def rng():
    return np.random.default_rng(0)


def test_a_node_that_is_pinned_elsewhere_has_to_move():
    task = task_of(home := [0, 0, 1, 1], [0, 1, 0, 1], 2)
    pins = {"pin": np.array([1, 0, 0, 0]), "allowed": np.array([[True, True], [False, True]])}
    task = replace(task, structure=task.structure._replace(**pins))
    assert anchored.least_moves(task, np.array(home)) == 1


def test_newcomers_follow_their_heaviest_ties_and_strangers_fill_the_smallest():
    G = nx.empty_graph(7)
    G.add_weighted_edges_from([(0, 4, 1), (3, 4, 5), (0, 5, 5), (3, 5, 1)])
    task = task_of([0, 0, 0, 1, -1, -1, -1], [0, 1] * 3 + [0], 2, G=G)
    assert anchored.spread(task).tolist() == [0, 0, 0, 1, 1, 0, 1]


def test_a_repair_that_is_not_the_shortest_gives_way_to_the_program(monkeypatch):
    task, long_way = task_of([0, 0, 0, 0, 1, 1], [0, 1] * 3, 2, 0, (3, 3)), [1, 1, 1, 0, 0, 0]

    def trimmed(task, labels, *_):
        return labels if task.allows(labels) else np.array(long_way)

    monkeypatch.setattr(anchored, "trimmed", trimmed)
    assert task.structure.moves(anchored.nearest_allowed(task, rng()).labels) == 1


def test_labels_that_are_only_not_found_are_not_impossible(monkeypatch):
    task = task_of([0, 0, 0, 0, 1, 1], [0, 1] * 3, 2, 0, (3, 3))
    monkeypatch.setattr(anchored, "trimmed", lambda *_: None)
    found = anchored.nearest_allowed(task, rng())
    assert found.labels is None and not found.impossible


def test_the_shortest_of_the_repairs_and_the_best_of_the_runs_are_taken(monkeypatch):
    task = task_of([0, 0, 0, 0, 1, 1], [0, 1] * 3, 2, 0, (3, 3))
    ways = [np.array(own) for own in ([1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1])]
    monkeypatch.setattr(anchored, "trimmed", lambda *_, left=ways[::-1]: left.pop())
    assert anchored.nearest_allowed(task, rng(), 1).labels is ways[1]

    def polish(task, labels, rng, raw, heat):
        place = anchored._HEATS.index(heat)
        return Outcome(labels, ways[place], 0, place)

    monkeypatch.setattr(anchored, "polish", polish)
    assert anchored.improve(anchored.with_budget(task, 6), ways[1], 0.1, rng(), silent) is ways[0]
