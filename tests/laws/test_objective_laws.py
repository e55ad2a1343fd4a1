"""Every objective is its formula: in the search's cost, in each change, and at the optimum."""

import itertools

import networkx as nx
import numpy as np
import pytest
from helpers import exhaustive, with_weights

import nx_fair_cluster as nfc
from nx_fair_cluster._core import measures
from nx_fair_cluster._core.annealing import Schedule
from nx_fair_cluster._core.communities import anneal, levels
from nx_fair_cluster._core.communities.bounds import Bounds
from nx_fair_cluster._core.communities.census import Census
from nx_fair_cluster._core.communities.objectives import OBJECTIVES
from nx_fair_cluster._core.communities.task import Task
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.selection import Scope, select_all

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
RESOLUTION = {
    "modularity": 1.3,
    "directed_modularity": 0.8,
    "bipartite_modularity": 1.2,
    "cpm": 0.3,
}


def graph_for(objective, n, edges, seed):
    """A synthetic weighted graph of the objective's kind. The people are the first nodes."""
    G, people = nx.gnm_random_graph(n, edges, seed, objective == "directed_modularity"), n
    if objective == "bipartite_modularity":
        people = n * 5 // 8
        G = nx.bipartite.gnmk_random_graph(people, n - people, edges, seed)
    nx.set_node_attributes(G, {node: node % 2 for node in range(people)}, "gender")
    return with_weights(G, 1, seed, scale=3)


def formula(objective, G, labels):
    """The objective as its paper states it, for each row of labels."""
    A, gamma = nx.to_numpy_array(G, range(len(G))), RESOLUTION.get(objective)
    same = labels[:, :, None] == labels[:, None, :]
    leaving, out = (A * ~same).sum(axis=2), A.sum(axis=1)
    if objective == "cut":
        return leaving.sum(axis=1) / 2
    if objective in ("ncut", "ratio_cut"):
        divisor = same @ (out if objective == "ncut" else np.ones(len(A)))
        return (leaving / np.where(divisor > 0, divisor, 1)).sum(axis=1)
    if objective == "cpm":
        return (np.triu(A - gamma, 1) * same).sum(axis=(1, 2))
    if objective == "bipartite_modularity":
        is_person = np.array(["gender" in G.nodes[node] for node in range(len(G))])
        A = A * is_person[:, None]
    B = A - gamma * np.outer(A.sum(axis=1), A.sum(axis=0)) / A.sum()
    return (B * same).sum(axis=(1, 2)) / A.sum()


@pytest.mark.parametrize("table_entries", [0, 2**22])
@pytest.mark.parametrize(
    "coarse, require_neighbour", [(False, False), (False, True), (True, False)]
)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_each_change_is_the_formulas(
    objective, coarse, require_neighbour, table_entries, monkeypatch
):
    monkeypatch.setattr(anneal, "_TABLE_ENTRIES", table_entries)
    rng, G = np.random.default_rng(0), graph_for(objective, 80, 90, 0)
    network = select_all(adapt(G), Scope(), OBJECTIVES[objective].is_two_mode)
    costs = network.costs(objective, RESOLUTION.get(objective, 1))
    task = Task.of(costs, Bounds(Census.of([np.arange(80) % 2], 80), 4, (0.8,), 1, 80))
    level, aggregate = task.level, np.arange(80)
    if coarse:
        aggregate = levels.aggregates(level, np.zeros(80), 3, level.natural_weight(), rng)
        level = levels.contract(level, aggregate)
    annealer = anneal.Annealer(level, task.model, np.arange(level.n) % 4, 4, require_neighbour)
    annealer.state.isolation_penalty[:] = 1
    scale = costs.per_cost * costs.adjacency.data.mean()
    offset = (
        formula(objective, G, annealer.state.labels[None, aggregate])[0] - scale * annealer.cost
    )
    assert objective == "cpm" or offset == pytest.approx(float("modularity" in objective), abs=1e-5)

    def check(labels, cost):
        expected = formula(objective, G, labels[None, aggregate])[0]
        assert offset + scale * cost == pytest.approx(expected, abs=1e-4)
        assert costs.value(labels[aggregate]) == pytest.approx(expected)

    weights, one_visit, seen = (
        np.zeros((4, 3)),
        Schedule(1, 1, 50.0, 50.0, 1.0, 1.0, 1e-3, 1.0),
        set(),
    )
    for _ in range(100):
        annealer.run(one_visit, weights, 2.0, rng)
        check(annealer.state.labels, annealer.cost)
        alone = measures.Split.of(task.adjacency, annealer.state.labels[aggregate]).alone().sum()
        assert annealer.alone == require_neighbour * alone
        seen.add(annealer.cost)
    assert len(seen) > 20

    # High penalties block single moves, so this long run swaps too.
    annealer.run(Schedule(200, 100, 2.0, 0.01, 1.5, 1.0, 1.0, 1e6, 0.0, 10.0), weights, 2.0, rng)
    check(annealer.state.labels, annealer.cost)
    check(annealer.best, annealer.best_cost)
    assert task.allows(annealer.best[aggregate])


@pytest.mark.parametrize("seed", [0, *exhaustive(1, 2, 3, 4)])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_small_graphs_reach_the_optimum(objective, seed):
    G, labels = (
        graph_for(objective, 8, 11, seed),
        np.array(list(itertools.product(range(3), repeat=8))),
    )
    people = [node for node in G if "gender" in G.nodes[node]]
    sizes = (labels[:, people, None] == np.arange(3)).sum(axis=1)
    rules = {"min_ratio": 0, "components": "all", "missing": "keep", "allow_alone": True, "seed": 0}
    rules |= {"objective": objective, "resolution": RESOLUTION.get(objective, 1)}
    values, best = formula(objective, G, labels), max if objective in RESOLUTION else min
    if objective == "cut":
        found = nfc.proportional_partition(G, [4, 3, 1], imbalance=0, seed=0)
        optimum = best(values[(sizes == [4, 3, 1]).all(axis=1)])
    else:
        found, optimum = (
            nfc.proportional_communities(G, 3, **rules),
            best(values[sizes.all(axis=1)]),
        )
    own = formula(objective, G, np.array([[found.labels[node] for node in range(8)]]))[0]
    reported = (found.report.to_dict()["objective"] or {}).get("value")
    assert (
        own
        == pytest.approx(optimum)
        == (getattr(found.report, objective) if reported is None else reported)
    )
    if (
        objective in RESOLUTION and objective != "bipartite_modularity"
    ):  # there, k is at most the people
        free = nfc.proportional_communities(G, **rules).report.to_dict()["objective"]["value"]
        assert free >= max(values) - 1e-9
