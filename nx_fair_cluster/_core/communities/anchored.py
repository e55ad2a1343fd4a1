"""The search with pins, or from an earlier partition.

The fewest moves that meet the bounds depend on the (k, kinds) table of counts alone, so an integer
program finds them. Annealing then chooses who moves, with the moves from home as a constraint.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .. import matrices, measures, programs
from ..threads import thread_map
from ..types import IntArray, Progress
from . import feasibility
from .cycle import Outcome, polish
from .moves import Anchors
from .repair import onto, repair
from .search import cycle_count
from .task import Task

_MOST_NODES = 300  # of branch and bound; later ones seldom do more than prove the answer
_MOST_VARIABLES = 150_000
_SPREAD_ROUNDS = 30  # steps from a labelled node, over which a newcomer takes a neighbour's label
_HEATS = (0.02, 0.08)  # of the two runs in a round: which suits depends on how tight the budget is
_HEATS_WITHOUT_HOMES = (0.05, 0.3)  # the hot one lets whole communities form around the pins
_CYCLES_PER_ROUND = 3  # of a fresh search, for each round of this one


class Start(NamedTuple):
    """Labels within the bounds and pins, if found."""

    labels: IntArray | None
    impossible: bool = False


def spread(task: Task, labels: IntArray) -> IntArray:
    """The labels, with each -1 replaced by the community to which that node has the most weight."""
    labels, n, k = labels.copy(), len(labels), task.bounds.k
    for _ in range(_SPREAD_ROUNDS):
        new, old = np.flatnonzero(labels < 0), np.flatnonzero(labels >= 0)
        members = sparse.csr_array((np.ones(len(old)), (old, labels[old])), shape=(n, k))
        links = task.adjacency[new] @ members
        if not links.nnz:
            break
        rows = matrices.per_entry(links, new)
        order = np.lexsort((links.data, rows))
        last = order[np.append(np.diff(rows[order]) > 0, True)]
        labels[rows[last]] = links.indices[last]
    rest = np.flatnonzero(labels < 0)
    by_size = np.argsort(np.bincount(labels[labels >= 0], minlength=k), kind="stable")
    labels[rest] = by_size[np.arange(len(rest)) % k]
    return labels


def renumbered(labels: IntArray, anchors: Anchors) -> IntArray:
    """The same communities, numbered so that as many pins hold as can."""
    from scipy.optimize import linear_sum_assignment

    pins, k = anchors.allowed.shape
    holding = measures.count_table(labels, k, anchors.pin, pins) @ anchors.allowed
    return linear_sum_assignment(holding, maximize=True)[1][labels]


def _nearest_table(
    task: Task, anchors: Anchors, labels: IntArray, kinds: IntArray, first: IntArray
) -> tuple[IntArray | None, bool]:
    """The table that takes the fewest nodes from home, and then the fewest from `labels`.

    The variables are the table, and each entry's shortfall from those at home and from all there.
    """
    bounds, k, count = task.bounds, task.bounds.k, len(first)
    if 3 * k * count > _MOST_VARIABLES:
        return None, False
    settled = anchors.home >= 0
    at_home = measures.count_table(anchors.home[settled], k, kinds[settled], count).ravel()
    present = measures.count_table(labels, k, kinds, count).ravel()
    to_cells = sparse.csr_array((np.ones(count), (bounds.census.cell[first], np.arange(count))))
    shares, eye = feasibility.constraints(bounds), sparse.eye_array(k * count)
    forbidden = ~anchors.allowed[anchors.pin[first]].T.reshape(1, -1)
    table_of_cells, totals = sparse.kron(sparse.eye_array(k), to_cells), np.bincount(kinds)
    rows: list[tuple[list[Any], Any, Any]] = [
        ([shares.matrix @ table_of_cells, None, None], shares.lower, shares.upper),
        ([sparse.kron(np.ones((1, k)), sparse.eye_array(count)), None, None], totals, totals),
        ([sparse.csr_array(forbidden.astype(float)), None, None], 0, 0),
        ([eye, eye, None], at_home, np.inf),
        ([eye, None, eye], present, np.inf),
    ]
    costs = np.repeat([0, 1, 1 / (1 + np.count_nonzero(~settled))], k * count)
    found, impossible = programs.solve(
        programs.stacked(rows), feasibility.SECONDS, costs, _MOST_NODES
    )
    return None if found is None else found[: k * count].reshape(k, count), impossible


def nearest_feasible(
    task: Task,
    anchors: Anchors,
    labels: IntArray,
    known: IntArray | None,
    rng: np.random.Generator,
) -> Start:
    """Labels near to some that have everybody at home. `known` is a table within the bounds."""

    def feasible(found: IntArray) -> bool:
        return bool(anchors.allowed[anchors.pin, found].all()) and task.allows(found)

    if feasible(labels):
        return Start(labels)
    keys = task.bounds.census.cell * len(anchors.allowed) + anchors.pin
    _, first, kinds = np.unique(keys, return_index=True, return_inverse=True)
    target, impossible = _nearest_table(task, anchors, labels, kinds, first)
    if target is not None:
        found: IntArray | None = onto(task, labels, kinds, target, anchors.home >= 0)
    else:
        found = None if impossible else repair(task, labels, [] if known is None else [known], rng)
    return Start(found) if found is not None and feasible(found) else Start(None, impossible)


def improve(
    task: Task,
    anchors: Anchors,
    starts: list[IntArray],
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> IntArray:
    """The best labels found from some that keep the bounds, the pins and the budget of moves."""
    task = replace(task, anchors=anchors)
    free = np.count_nonzero(anchors.home < 0) + anchors.max_moves
    if not free:
        return starts[0]
    # Where few nodes can move, one round settles them.
    full = cycle_count(task, effort) / _CYCLES_PER_ROUND
    rounds = math.ceil(full * min(1.0, 10 * free / task.level.n))
    heats = _HEATS if (anchors.home >= 0).any() else _HEATS_WITHOUT_HOMES
    best = Outcome(starts[0], math.inf, starts[0], math.inf, math.inf)
    for done in range(rounds):
        progress("searching", done / rounds)
        jobs = [
            partial(polish, task, labels, rng.spawn(1)[0], raw=True, heat=heat)
            for labels in starts
            for heat in heats
        ]
        for outcome in thread_map(lambda job: job(), jobs, parallel=True):
            improved = (outcome.alone, outcome.cost) < (best.alone, best.cost)
            if improved and outcome.best is not None and task.allows(outcome.best):
                best, starts = outcome, [outcome.best]
    return starts[0]
