"""One cycle of the search: coarsen the graph, then anneal each level on the way back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..types import Array
from .anneal import Annealer, Schedule
from .levels import Level, coarsen, lifted
from .natural import natural
from .task import Task

# Pairs are ranges, from which each cycle draws anew: no one value suits every graph.
_CLUMPS_PER_COMMUNITY = (2.0, 30.0)
_SHARE_OF_MOST_K = (0.2, 0.8)
_SPARE = 2  # empty communities that a cycle may fill, if k is free
_GROWING = 0.3  # the share of the cycles that have those
_NATURAL_WORK = 4e7  # edges times rounds, for natural communities
_HARDLY_SMALLER = 0.9  # a level with this share of the graph's edges is not worth annealing
_FREEZES = 3
_SWEEPS = 7
_THOROUGH_SWEEPS = 45  # of single nodes: up to _THOROUGH_VISITS, or while many are alone
_THOROUGH_VISITS = 250_000
_MANY_ALONE = 0.003  # of the nodes
_MOST_SWEEPS = 200
_STAGES = 200  # at least, so that the prices have time to settle
_LEAST_VISITS = 20_000  # on a level; the coarsest gets five times as many

# Temperatures, as shares of the cost of cutting all of a typical node's edges.
_MELTED = 0.4
_REHEATED = (0.02, 0.4)
_WARM = 0.1
_COLD = 0.015
_FROZEN = 1 / 30  # of the cold temperature

# Prices for one person too many or too few, as shares of the cost of cutting one person's edges.
# On coarse levels the price is capped, as single people can mend the bounds later for that much.
_FIRST_PRICE = 0.1
_CHEAPEST = 0.04
_DEAREST_COARSE = (0.3, 1.0)
_DEAREST = 1e9
_RISE, _FALL, _FREEZING_RISE = 1.1, 0.97, 1.3  # factors on a price after each stage

# The price of being alone starts low, so that the bounds are met the cheapest way, and stays
# below theirs, which are absolute.
_FIRST_WORRY = 1.0
_MOST_WORRY = 100.0
_FREEZING_WORRY = 4.0


class Outcome(NamedTuple):
    """The labels at a cycle's end, and the best that kept every bound, if any did."""

    last: Array
    last_cost: float
    best: Array | None
    alone: float
    cost: float


def _draw(limits: tuple[float, float], rng: np.random.Generator) -> float:
    return math.exp(rng.uniform(*np.log(limits)))


def _edge_cost(annealer: Annealer) -> float:
    """What cutting one more edge of the mean weight adds to the objective."""
    rules, mass = annealer.rules, annealer.state.mass
    mass = mass[mass > rules.massless]
    return 2.0 if not (rules.by_ratio and len(mass)) else 2 * float(np.mean(1 / mass))


def _hierarchy(
    task: Task, parents: Sequence[Array], most: int, rng: np.random.Generator
) -> tuple[list[Level], list[Array], Array]:
    """The levels from fine to coarse, the clumps that link them, and labels for the coarsest."""
    k, n = task.bounds.k, task.level.n
    side = np.zeros(n, dtype=np.int64)
    for parent in reversed(parents):
        side = side * k + parent
    levels = [task.level]
    clumps: list[Array] = []
    while step := coarsen(levels[-1], side, most, rng):
        level, clump = step
        side = lifted(side, clump)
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
    raw: bool = False,
) -> Outcome:
    degree = max(float(task.level.outward.mean()), 1.0)
    prices = np.full((task.bounds.k, len(task.rules.base)), _FIRST_PRICE * degree)
    least_visits = min(_LEAST_VISITS, _MOST_SWEEPS * task.level.n)
    for level in reversed(levels):
        annealer = Annealer(level, task.rules, labels, task.bounds.k, task.caring and not clumps)
        edge = _edge_cost(annealer)
        annealer.state.worry[:] = (
            _FIRST_WORRY * edge * level.outward[: len(annealer.state.worry)] ** 0.5
        )
        stake = edge * max(float(level.outward.mean()), 1.0)
        coarsest = level is levels[-1]
        sweeps = _SWEEPS * level.n
        if annealer.state.alone[0] > _MANY_ALONE * level.n and not raw:
            sweeps = _THOROUGH_SWEEPS * level.n
        elif not clumps:
            sweeps = max(sweeps, min(_THOROUGH_SWEEPS * level.n, _THOROUGH_VISITS))
        visits = max(sweeps, least_visits * (5 if coarsest else 1))
        per_stage = max(min(level.n, visits // _STAGES), prices.size)
        hot = stake * (heat if coarsest else min(heat, _WARM))
        schedule = Schedule(
            stages=max(_STAGES, visits // per_stage),
            visits=per_stage,
            hot=hot,
            cold=min(hot, _COLD * stake),
            rise=_RISE,
            fall=_FALL,
            edge=edge,
            most_worry=_MOST_WORRY * edge * degree,
            cheapest=_CHEAPEST * edge * degree,
            dearest=(_draw(_DEAREST_COARSE, rng) if clumps else _DEAREST) * edge * degree,
        )
        scaled = prices * edge
        annealer.run(schedule, scaled, rng)
        prices = scaled / edge
        if clumps:
            found = annealer.best if annealer.best_cost <= annealer.cost else None
            labels = (annealer.state.labels if found is None else found)[clumps.pop()]

    # Freeze, with prices that only rise, so that the last labels keep the bounds if they can.
    freezing = schedule._replace(
        hot=schedule.cold, cold=schedule.cold * _FROZEN, rise=_FREEZING_RISE, fall=1.0
    )
    for _ in range(_FREEZES):
        annealer.state.worry[:] *= _FREEZING_WORRY
        annealer.run(freezing._replace(stages=schedule.stages // 4), scaled, rng)
        if task.allows(annealer.state.labels) and not annealer.state.alone[0]:
            break
    last, best = task.compact(annealer.state.labels), annealer.best
    return Outcome(
        last,
        annealer.cost,
        best if best is None else task.compact(best),
        annealer.best_alone,
        annealer.best_cost,
    )


def _fitted(task: Task, labels: Array, spare: int) -> Task:
    return task.with_k(min(int(labels.max()) + 1 + spare, task.most_k)) if task.most_k else task


def _clump_size(task: Task, rng: np.random.Generator) -> int:
    return int(task.level.n / task.bounds.k / _draw(_CLUMPS_PER_COMMUNITY, rng))


def cycle(task: Task, parents: Sequence[Array], rng: np.random.Generator) -> Outcome:
    """Improve the first parent by moving clumps that no parent splits; with none, start afresh."""
    if parents and task.most_k:  # spare communities fill on coarse levels, where breaches are cheap
        task = _fitted(task, parents[0], _SPARE * int(rng.random() < _GROWING))
    heat = _draw(_REHEATED, rng) if parents else _MELTED
    most = _clump_size(task, rng)
    if task.most_k and parents and rng.random() < 0.5:  # whole communities can then merge
        most, heat = task.level.n, min(heat, _WARM)
    return _descend(task, *_hierarchy(task, parents, most, rng), heat, rng)


def from_natural(task: Task, rng: np.random.Generator) -> Outcome:
    """Start with a natural community in each of the k, and deal out the smaller ones."""
    rounds = max(1, round(_NATURAL_WORK / (1 + len(task.level.indices))))
    found = natural(task, task.bounds.k, rounds, rng)
    if task.most_k:  # near its limit, a community has one of the rarest group and no leeway
        roomy = round(task.most_k * _draw(_SHARE_OF_MOST_K, rng))
        task = task.with_k(min(max(min(found.max() + 1, roomy), task.bounds.k), task.most_k))
    levels = _hierarchy(task, [found % task.bounds.k, found], task.level.n, rng)
    return _descend(task, *levels, _draw((_REHEATED[0], _WARM), rng), rng)


def polish(task: Task, labels: Array, rng: np.random.Generator, raw: bool = False) -> Outcome:
    """Move single nodes, gently. If `labels` keep the bounds, the outcome is at least as good.

    `raw` labels took no heed of who is alone, so that many are says nothing of the bounds.
    """
    return _descend(_fitted(task, labels, 0), [task.level], [], labels, _WARM / 2, rng, raw)
