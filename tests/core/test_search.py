"""The parts of the proportional search, against recomputation."""

import networkx as nx
import numpy as np
import pytest
from helpers import with_weights
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_fair_cluster._core import measures
from nx_fair_cluster._core.annealing import Schedule
from nx_fair_cluster._core.communities import anneal, levels
from nx_fair_cluster._core.communities.bounds import Bounds, Census
from nx_fair_cluster._core.communities.search import Answer, better
from nx_fair_cluster._core.communities.task import Task


def make_task(G, k, objective, min_ratio=0.8, **options):
    adjacency = nx.to_scipy_sparse_array(G, dtype=float)
    census = Census.of([np.arange(len(G)) % 2], len(G))
    return Task.of(adjacency, Bounds(census, k, (min_ratio,), 1, len(G)), objective, **options)


def recomputed(task, labels, objective):
    """The report's figure, in the kernels' units."""
    adjacency = task.adjacency / task.adjacency.data.mean()
    if objective == "modularity":
        parts = [np.flatnonzero(labels == c).tolist() for c in range(task.bounds.k)]
        resolution = task.model.quadratic * adjacency.sum()
        G = nx.from_scipy_sparse_array(adjacency)
        return (1 - nx.community.modularity(G, parts, resolution=resolution)) * adjacency.sum()
    return getattr(measures.Split.of(adjacency, labels).quality(task.bounds.k), objective)


@pytest.mark.parametrize("table_entries", [0, 2**22])
@pytest.mark.parametrize(
    "coarse, require_neighbour", [(False, False), (False, True), (True, False)]
)
@pytest.mark.parametrize("objective", ["modularity", "ncut", "ratio_cut"])
def test_each_moves_predicted_gain_is_the_recomputed_change(
    objective, coarse, require_neighbour, table_entries, monkeypatch
):
    monkeypatch.setattr(anneal, "_TABLE_ENTRIES", table_entries)
    rng = np.random.default_rng(0)
    task = make_task(
        with_weights(nx.gnm_random_graph(80, 90, seed=0)), 4, objective, resolution=1.3
    )
    level, aggregate = task.level, np.arange(80)
    if coarse:
        level, aggregate = levels.coarsen(level, np.zeros(80, dtype=np.int64), 3, rng)
    annealer = anneal.Annealer(level, task.model, np.arange(level.n) % 4, 4, require_neighbour)
    annealer.state.isolation_penalty[:] = 1
    weights, one_visit = np.zeros((4, 3)), Schedule(1, 1, 50.0, 50.0, 1.0, 1.0, 1e-3, 1.0)
    costs = set()
    for _ in range(150):
        annealer.run(one_visit, weights, 2.0, rng)
        labels = annealer.state.labels[aggregate]
        assert annealer.cost == pytest.approx(recomputed(task, labels, objective))
        assert (
            annealer.state.alone[0]
            == require_neighbour * measures.Split.of(task.adjacency, labels).alone().sum()
        )
        costs.add(annealer.cost)
    assert len(costs) > 20

    # High penalties block single moves, so this long run swaps too.
    annealer.run(Schedule(200, 100, 2.0, 0.01, 1.5, 1.0, 1.0, 1e6, 0.0, 10.0), weights, 2.0, rng)
    for labels, cost in (
        (annealer.state.labels, annealer.cost),
        (annealer.best, annealer.best_cost),
    ):
        assert cost == pytest.approx(recomputed(task, labels[aggregate], objective))
    assert task.bounds.allow(task.bounds.table(annealer.best[aggregate]))


@settings(max_examples=50)
@given(
    first=st.integers(1, 30),
    second=st.integers(1, 30),
    min_ratio=st.sampled_from([0.8, 2 / 3, 0.7, 1.0]) | st.floats(1e-300, 1),
)
def test_share_limits_admit_exactly_what_the_report_does(first, second, min_ratio):
    n = first + second
    census = Census.of([np.repeat([0, 1], [first, second])], n)
    shares = Bounds(census, 2, (min_ratio,), 1, n).shares[0]
    for size in range(1, n + 1):
        low, high = shares.least(size)[0], shares.most(size)[0]
        for count in range(size + 1):
            least, most = sorted([count * n, size * first])
            assert (low <= count <= high) == (least / most >= min_ratio)


def test_of_equally_good_answers_the_more_cohesive_wins():
    task = make_task(nx.path_graph(6), 2, "modularity")
    whole, split = (Answer(np.array(labels), 0, 1.0) for labels in ([0, 0, 0, 1, 1, 1], [0, 1] * 3))
    assert better(task, split, whole) is whole and better(task, whole, split) is whole
    assert better(task, whole, split._replace(cost=0.99)).cost == 0.99
    assert better(task, whole, split._replace(cost=0.5, alone=1)) is whole
