"""The parts of the proportional search, against recomputation."""

import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fair_cluster as nfc
from nx_fair_cluster._core import threads
from nx_fair_cluster._core.communities.bounds import Bounds
from nx_fair_cluster._core.communities.census import Census
from nx_fair_cluster._core.communities.costs import Costs
from nx_fair_cluster._core.communities.search import Answer, better
from nx_fair_cluster._core.communities.task import Task


def make_task(G, k, objective):
    census = Census.of([np.arange(len(G)) % 2], len(G))
    costs = Costs.of(objective, 1.0, nx.to_scipy_sparse_array(G, dtype=float))
    return Task.of(costs, Bounds(census, k, (0.8,), 1, len(G)))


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


def test_fewer_cycles_run_at_once_in_little_memory_and_the_result_is_the_same(monkeypatch):
    G, pools = nx.grid_2d_graph(20, 20), []
    monkeypatch.setattr(threads, "cores", lambda: 2)
    monkeypatch.setattr(threads, "_SMALL_TASK", 0)
    executor = threads.ThreadPoolExecutor
    monkeypatch.setattr(threads, "ThreadPoolExecutor", lambda n: pools.append(n) or executor(n))
    expected = nfc.proportional_partition(G, 4, effort=0.05, seed=0)
    assert pools and not pools.clear()
    monkeypatch.setattr(threads, "memory", lambda: 100_000)
    assert nfc.proportional_partition(G, 4, effort=0.05, seed=0) == expected and not pools
