"""One cycle of the search: coarsen the graph, then anneal each level on the way back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..types import Array
from .anneal import Annealer, Schedule
from .levels import Level, coarsen
from .task import Task

# Pairs are ranges, from which each cycle draws anew: no one value suits every graph.
_CLUMPS_PER_COMMUNITY = (2.0, 30.0)
_HARDLY_SMALLER = 0.9  # a level with this share of the graph's edges is not worth annealing
_FREEZES = 3
_SWEEPS = 10
_STAGES = 200  # at least, so that the prices have time to settle
_LEAST_VISITS = 20_000  # on a level; the coarsest gets five times as many

# Temperatures, as shares of the cost of cutting all of a typical node's edges.
_MELTED = 0.4
_REHEATED = (0.02, 0.4)
_WARM = 0.1
_COLD = 0.015

# Prices for one person too many or too few, as shares of the cost of cutting one person's edges.
# On coarse levels the price is capped, as single people can mend the bounds later for that much.
_FIRST_PRICE = 0.1
_CHEAPEST = 0.04
_DEAREST_COARSE = (0.3, 1.0)
_DEAREST = 1e9


class Outcome(NamedTuple):
    """The labels at a cycle's end, and the best that kept every bound, if any did."""

    last: Array
    last_cost: float
    best: Array | None
    cost: float


def _draw(limits: tuple[float, float], rng: np.random.Generator) -> float:
    return math.exp(rng.uniform(*np.log(limits)))


def _edge_cost(annealer: Annealer) -> float:
    """What cutting one more edge of the mean weight adds to the objective."""
    rules, mass = annealer.rules, annealer.state.mass
    mass = mass[mass > rules.massless]
    return 2.0 if rules.quadratic or not len(mass) else 2 * float(np.mean(1 / mass))


def _hierarchy(
    task: Task, parents: Sequence[Array], rng: np.random.Generator
) -> tuple[list[Level], list[Array], Array]:
    """The levels from fine to coarse, the clumps that link them, and labels for the coarsest."""
    k, n = task.bounds.k, task.level.n
    side = np.zeros(n, dtype=np.int64)
    for parent in reversed(parents):
        side = side * k + parent
    most = int(n / k / _draw(_CLUMPS_PER_COMMUNITY, rng))
    levels = [task.level]
    clumps: list[Array] = []
    while step := coarsen(levels[-1], side, most, rng):
        level, clump = step
        member = np.empty(level.n, dtype=np.intp)
        member[clump] = np.arange(len(clump))
        side = side[member]
        if clumps and len(levels[-1].indices) > _HARDLY_SMALLER * len(task.level.indices):
            levels[-1], clumps[-1] = level, clump[clumps[-1]]
        else:
            levels.append(level)
            clumps.append(clump)
    return levels, clumps, (side if parents else rng.permutation(len(side))) % k


def _descend(
    task: Task,
    levels: list[Level],
    clumps: list[Array],
    labels: Array,
    heat: float,
    rng: np.random.Generator,
) -> Outcome:
    degree = max(float(task.level.outward.mean()), 1.0)
    prices = np.full((task.bounds.k, len(task.rules.base)), _FIRST_PRICE * degree)
    least_visits = min(_LEAST_VISITS, 200 * task.level.n)
    for level in reversed(levels):
        annealer = Annealer(level, task.rules, labels, task.bounds.k)
        edge = _edge_cost(annealer)
        stake = edge * max(float(level.outward.mean()), 1.0)
        coarsest = level is levels[-1]
        sweeps = _SWEEPS * level.n
        visits = max(sweeps, least_visits * (5 if coarsest else 1))
        per_stage = max(min(level.n, visits // _STAGES), prices.size)
        hot = stake * (heat if coarsest else min(heat, _WARM))
        schedule = Schedule(
            stages=max(_STAGES, visits // per_stage),
            visits=per_stage,
            hot=hot,
            cold=min(hot, _COLD * stake),
            rise=1.1,
            fall=0.97,
            cheapest=_CHEAPEST * edge * degree,
            dearest=(_draw(_DEAREST_COARSE, rng) if clumps else _DEAREST) * edge * degree,
        )
        scaled = prices * edge
        annealer.run(schedule, scaled, rng)
        prices = scaled / edge
        if clumps:
            labels = annealer.state.labels[clumps.pop()]

    # Freeze, with prices that only rise, so that the last labels keep the bounds if they can.
    freezing = schedule._replace(hot=schedule.cold, cold=schedule.cold / 30, rise=1.3, fall=1.0)
    for _ in range(_FREEZES):
        annealer.run(freezing._replace(stages=schedule.stages // 4), scaled, rng)
        if task.bounds.allow(task.bounds.table(annealer.state.labels)):
            break
    return Outcome(annealer.state.labels, annealer.cost, annealer.best, annealer.best_cost)


def cycle(task: Task, parents: Sequence[Array], rng: np.random.Generator) -> Outcome:
    """Improve the first parent by moving clumps that no parent splits; with none, start afresh."""
    heat = _draw(_REHEATED, rng) if parents else _MELTED
    return _descend(task, *_hierarchy(task, parents, rng), heat, rng)


def polish(task: Task, labels: Array, rng: np.random.Generator) -> Outcome:
    """Move single nodes, gently. If `labels` keep the bounds, the outcome is at least as good."""
    return _descend(task, [task.level], [], labels, _WARM / 2, rng)
