"""Simulated annealing that never leaves the bounds, for when they are tight.

Most proposals swap two nodes of one kind. That changes no count, so it needs no look at the bounds,
and is many times cheaper than a proposal in `anneal`, above all where there are many groups. Swaps
of unlike nodes and single moves use what little room the bounds leave.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import helper, kernel
from ..random_numbers import exponential, first_state, next_state, randint, uniform
from ..types import FloatArray, IntArray
from .anneal import Annealer
from .cycle import Outcome
from .levels import Level
from .moves import (
    CostModel,
    State,
    cost_change,
    is_violated,
    isolation_change,
    move,
    penalty,
    swap_discount,
)
from .task import Task

_ALIKE, _UNLIKE = 0.75, 0.15  # the shares of the two kinds of swap; the rest are single moves
# The temperature and the isolation penalty, as shares of the cost of cutting a typical node off.
_FIRST, _LAST = (0.09, 0.5), (0.012, 20.0)
_ROUNDS = 20  # after each, the best labels are recorded and Ctrl-C is heard


class _Kinds(NamedTuple):
    nodes: IntArray  # (n,) sorted by kind
    starts: IntArray  # where each kind begins among them
    bound: IntArray  # for each kind, the bound on one of its groups; or 0, that on the sizes
    ones: FloatArray  # (k, b) penalty weights that only tell whether any bound is violated


@helper
def _has_room(model: CostModel, state: State, j: int, source: int, target: int) -> bool:
    """Whether bound j lets one person go from one community to another. It is a first sieve."""
    if j == 0:
        return True
    return not (is_violated(model, state, source, j, -1) or is_violated(model, state, target, j, 1))


@helper
def _within(level: Level, model: CostModel, state: State, kinds: _Kinds, c: int) -> bool:
    return state.nodes[c] > 0 and penalty(level, model, state, kinds.ones, c, 0, 0) == 0


@kernel
def _sweep(
    level: Level,
    model: CostModel,
    state: State,
    kinds: _Kinds,
    sweeps: int,
    temperature: float,
    random: np.uint64,
) -> float:
    """Make `sweeps` proposals for each node. Gives the change in the objective."""
    total, labels, n = 0.0, state.labels, len(state.labels)
    for visit in range(sweeps * n):
        u, random = visit % n, next_state(random)
        kind, draw = level.kind[u], uniform(random, 0)
        first, single = kinds.starts[kind], draw >= _ALIKE + _UNLIKE
        v = randint(random, n)  # in a single move, it only stands for its community
        if draw < _ALIKE:
            v = kinds.nodes[first + randint(random, kinds.starts[kind + 1] - first)]
        a, b, alike = labels[u], labels[v], level.kind[v] == kind and not single
        if a == b:
            continue

        # Most proposals fail on the objective alone.
        threshold = temperature * exponential(random)
        change = guess = cost_change(level, model, state, u, b)
        if not single:
            guess += cost_change(level, model, state, v, a) - swap_discount(level, model, u, v)
        if len(state.isolation_penalty) and state.inner_degree[u] == 0:
            guess -= state.isolation_penalty[u]
        if guess > threshold or not (alike or _has_room(model, state, kinds.bound[kind], a, b)):
            continue
        if not (alike or single or _has_room(model, state, kinds.bound[level.kind[v]], b, a)):
            continue

        isolation = isolation_change(level, state, u, b)
        move(level, state, u, b)
        if not single:
            change += cost_change(level, model, state, v, a)
            isolation += isolation_change(level, state, v, a)
        if change + isolation <= threshold:
            if not single:
                move(level, state, v, a)
            if alike or (
                _within(level, model, state, kinds, a) and _within(level, model, state, kinds, b)
            ):
                total += change
                continue
            if not single:
                move(level, state, v, b)
        move(level, state, u, a)
    return total


def exchange(task: Task, labels: IntArray, sweeps: int, rng: np.random.Generator) -> Outcome:
    """The best labels found from some that are within the bounds."""
    level, bounds, k = task.level, task.model.bounds, int(labels.max()) + 1
    annealer = Annealer(level, task.model, labels, k, task.require_neighbour)
    state, cost = annealer.state, annealer.cost
    node_cost = annealer.edge_cost() * max(float(level.outward.mean()), 1.0)
    kinds = _Kinds(
        nodes=np.argsort(level.kind, kind="stable"),
        starts=np.append(0, np.cumsum(np.bincount(level.kind))),
        bound=((bounds.loads[:, : len(bounds.base)] > 0) * np.arange(len(bounds.base))).max(axis=1),
        ones=np.ones((k, len(bounds.base))),
    )
    best, rank = labels, (annealer.alone, cost)
    problem = (level, task.model, state, kinds, max(1, sweeps // _ROUNDS))
    for heat, isolation in np.geomspace(_FIRST, _LAST, _ROUNDS) * node_cost:
        state.isolation_penalty[:] = isolation
        cost += _sweep(*problem, heat, first_state(rng))
        if (annealer.alone, cost) < rank:
            best, rank = state.labels.copy(), (annealer.alone, cost)
    return Outcome(state.labels, best, *rank)
