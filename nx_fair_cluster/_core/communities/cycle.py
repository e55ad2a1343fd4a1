"""One V-cycle: coarsen the graph, then refine by annealing each level on the way back.

With parents, no aggregate crosses a cut of any of them, so the coarsest level can express each.
That is the recombination operator of KaFFPaE (Sanders and Schulz, 2012).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ..annealing import Schedule
from ..types import FloatArray, IntArray
from .anneal import Annealer
from .leiden import leiden_start
from .levels import NO_LISTS, Level, aggregates, compacted, contract, restrict
from .settle import grown, renumbered, settled
from .structure import Structure
from .task import Task

# A pair is a range, from which each cycle draws anew: no one value suits every graph.

# Coarsening.
_AGGREGATES_PER_COMMUNITY = (2.0, 30.0)  # few move large pieces, and many fit the bounds better
_HARDLY_SMALLER = 0.9  # a level with this share of the graph's edges is not worth annealing
_LEIDEN_WORK = 4e7  # edges times rounds, which bounds the time of a Leiden start
_FEW_ROUNDS = 4  # a graph that gets no more is so large that a second coarsening must earn its time
_NEARLY = 0.001  # of the nodes: single moves can mend so small a violation

# Connected communities.
_REACHES = (0.0, 0.5, 2.0)  # the longest bridge to a stray piece of a start, over its nodes

# A free k.
_SHARE_OF_MAX_K = (0.2, 0.8)  # near max_k, each community has one of the rarest group and no leeway
_SPARE = 2  # empty communities that a cycle may fill
_GROWING = 0.3  # the share of the cycles that have those

# The length of a run. A sweep is one visit for each node.
_SWEEPS = 7
_BRIEF_SWEEPS, _HASTY_SWEEPS = 15, 3
_FRONTIER_SWEEPS, _THIN_SWEEPS = 600, 15  # over a thin frontier, if that is about so many over all
_THOROUGH_SWEEPS = 45  # on the finest level: up to _THOROUGH_VISITS, or while many are alone
_THOROUGH_VISITS = (700_000, 1_800_000)  # the least and the most, by the graph's entries:
_VISITS_PER_ENTRY = 3  # the many leaves of a hub take long to settle after it has moved
_MANY_ALONE = 0.003  # of the nodes
_MIN_VISITS, _MAX_SWEEPS = 20_000, 200  # a small level costs little, so it gets more sweeps
_COARSEST_FACTOR = 5  # on its visits, as it decides the most
_STAGES = 200  # at least, so that the penalty weights have time to settle
_BRIEF_ADAPTED = (
    8  # penalty weights that a brief cycle adapts for each visit, where others adapt one
)
_QUENCHES = 3  # last runs near temperature 0, until the labels are feasible

# Temperatures, as shares of the cost of cutting all of a typical node's edges.
_MELTED = 0.4  # forgets the labels that it starts from
_WARM = 0.1  # moves boundaries, but keeps the communities
_OF_FRONTIER = (0.15, 0.04)  # warm and cold for a thin frontier, which only moves while it is rough
_QUENCHED = 1 / 30  # of the cold temperature

# Penalty weights for one person too many or too few, as shares of the cost of cutting one person's
# edges. On coarse levels they are capped, as single people can mend the bounds later for that much.
_INITIAL_PENALTY = 0.1
_MIN_PENALTY = 0.04
_MAX_COARSE_PENALTY = (0.3, 1.0)
_MAX_PENALTY = 1e9
_MESH_CUT, _EASE, _LEAST_EASE = (
    0.08,
    2.0,
    0.01,
)  # if a smaller share is cut, weights are so many times that
_EASED = 0.5  # the share of the cycles that do so under bounds on groups, which cost more to mend
_PENALTY_INCREASE, _PENALTY_DECREASE, _QUENCH_INCREASE = 1.1, 0.97, 1.3

# The isolation penalty starts low, so that the bounds are first met at the least cost. It stays
# below their penalty weights, as the bounds are hard constraints and a neighbour is not.
_INITIAL_ISOLATION_PENALTY = 1.0
_MAX_ISOLATION_PENALTY = 100.0
_QUENCH_ISOLATION_FACTOR = 4.0


class _Tuning(NamedTuple):
    """The temperatures and penalty weights that depend on what is searched for."""

    reheated: tuple[float, float]
    cold: float
    max_leiden_penalty: tuple[float, float]


# Leiden's communities are good as they are, and their loosest members leave for little. A higher
# cap would break or merge whole communities to meet the bounds.
_USUAL = _Tuning(reheated=(0.02, 0.4), cold=0.015, max_leiden_penalty=(0.05, 0.15))
# Parts of given sizes do have to break and merge them. With no null model, many moves cost next to
# nothing, so the labels also freeze later. Connected parts have fewer moves, and need the heat.
_OF_LOOSE_PARTS = _Tuning(reheated=(0.02, 0.15), cold=0.009, max_leiden_penalty=(0.1, 0.5))


def _tuning(task: Task) -> _Tuning:
    return _OF_LOOSE_PARTS if task.is_cut_alone and not task.is_connected else _USUAL


class Outcome(NamedTuple):
    """The labels at a cycle's end, and the best feasible ones, if any were."""

    last: IntArray
    best: IntArray | None = None
    alone: float = math.inf
    cost: float = math.inf


class _Hierarchy(NamedTuple):
    levels: list[Level]  # from fine to coarse
    structures: list[Structure | None]  # for each level
    aggregates: list[IntArray]  # for each level but the last, each node's node in the next
    labels: IntArray  # of the coarsest


def _draw(limits: tuple[float, float], rng: np.random.Generator) -> float:
    return math.exp(rng.uniform(*np.log(limits)))


def _next_aggregates(
    task: Task,
    level: Level,
    structure: Structure | None,
    block: IntArray,
    max_size: float,
    rng: np.random.Generator,
) -> IntArray | None:
    """Units merge first, unless an aggregate has to be connected."""
    if structure and not structure.is_connected and structure.in_unit.any():
        return compacted(structure.heads())
    if structure:
        block = np.unique(
            block * (level.n + len(structure.allowed)) + structure.blocks(), return_inverse=True
        )[1]
    rivals, weight = structure.rivals if structure else NO_LISTS, task.level.natural_weight()
    return aggregates(
        level, block, max_size, weight, rng, rivals=rivals, connected=task.is_connected
    )


def _hierarchy(
    task: Task, parents: Sequence[IntArray], max_size: float, rng: np.random.Generator
) -> _Hierarchy:
    """Coarsen within the blocks that the parents agree on. The first parent gives the labels."""
    k, n = task.bounds.k, task.level.n
    block: IntArray = np.zeros(n, dtype=np.int64)
    for parent in reversed(parents):
        block = block * k + parent
    levels, structures, steps = [task.level], [task.structure], list[IntArray]()
    while (
        step := _next_aggregates(task, levels[-1], structures[-1], block, max_size, rng)
    ) is not None:
        level, structure = (
            contract(levels[-1], step),
            structures[-1] and structures[-1].coarsened(step),
        )
        block = restrict(block, step)
        if steps and len(levels[-1].indices) > _HARDLY_SMALLER * len(task.level.indices):
            levels[-1], structures[-1], steps[-1] = level, structure, step[steps[-1]]
        else:
            levels, structures, steps = [*levels, level], [*structures, structure], [*steps, step]
    if parents:
        return _Hierarchy(levels, structures, steps, block % k)
    if (structure := structures[-1]) and structure.is_connected:
        return _Hierarchy(levels, structures, steps, grown(levels[-1], structure, k, rng))
    return _Hierarchy(levels, structures, steps, rng.permutation(len(block)) % k)


def _visits(task: Task, annealer: Annealer, *, coarsest: bool, raw: bool) -> int:
    n = annealer.level.n
    visits = _SWEEPS * n
    if task.hasty:
        visits = _HASTY_SWEEPS * n
    elif task.brief:
        visits = _BRIEF_SWEEPS * n
    elif annealer.alone > _MANY_ALONE * n and not raw:
        visits = _THOROUGH_SWEEPS * n
    elif annealer.level is task.level:
        most = int(np.clip(_VISITS_PER_ENTRY * len(task.level.indices), *_THOROUGH_VISITS))
        visits = max(visits, min(_THOROUGH_SWEEPS * n, most))
    if annealer.is_thin and not task.hasty:
        visits = min(_FRONTIER_SWEEPS * annealer.visited, max(visits, _THIN_SWEEPS * n))
    least = min(_MIN_VISITS, _MAX_SWEEPS * task.level.n)
    return max(visits, least * (_COARSEST_FACTOR if coarsest else 1))


def _ease(task: Task, annealer: Annealer) -> float:
    """What it costs to move one person, over the cost of cutting them off, if that is far less.

    On a mesh, a border can shift by many nodes and hardly grow.
    """
    share = annealer.state.cut.sum() / (task.level.outward.sum() or 1.0)
    return float(np.clip(share * _EASE, _LEAST_EASE, 1)) if share < _MESH_CUT else 1.0


def _quench(
    task: Task,
    annealer: Annealer,
    schedule: Schedule,
    weights: FloatArray,
    edge: float,
    rng: np.random.Generator,
) -> Outcome:
    """Cool to almost 0 with penalty weights that only rise, so that the labels end feasible."""
    quench = schedule._replace(
        stages=schedule.stages // 4,
        initial_temperature=schedule.final_temperature,
        final_temperature=schedule.final_temperature * _QUENCHED,
        penalty_increase=_QUENCH_INCREASE,
        penalty_decrease=1.0,
    )
    for _ in range(_QUENCHES):
        annealer.state.isolation_penalty[:] *= _QUENCH_ISOLATION_FACTOR
        annealer.run(quench, weights, edge, rng)
        if task.allows(annealer.state.labels) and not annealer.alone:
            break
    return Outcome(
        last=task.compact(annealer.state.labels),
        best=None if annealer.best is None else task.compact(annealer.best),
        alone=annealer.best_alone,
        cost=annealer.best_cost,
    )


def _refine(
    task: Task,
    hierarchy: _Hierarchy,
    heat: float,
    rng: np.random.Generator,
    raw: bool = False,
    max_coarse_penalty: tuple[float, float] = _MAX_COARSE_PENALTY,
) -> Outcome:
    """Anneal each level, from the coarsest, and prolong its labels to the next finer one."""
    levels, structures, steps, labels = hierarchy
    k, degree = task.bounds.k, max(float(task.level.outward.mean()), 1.0)
    if structure := structures[-1]:
        if task.bounds.is_even and structure.against_pins(labels).any():
            labels = renumbered(structure, labels, k)
        reach = rng.choice(_REACHES)
        if (start := settled(levels[-1], structure, labels, k, rng, reach)) is None:
            return Outcome(reduce(lambda own, step: own[step], reversed(steps), labels))
        labels = start
    weights_in_edges = np.full((k, len(task.model.bounds.base)), _INITIAL_PENALTY * degree)
    depth, is_eased = len(levels), len(task.model.bounds.base) == 1 or rng.random() < _EASED
    while levels:  # each level is dropped when it is done, to free its memory
        coarsest, finest, level = len(levels) == depth, len(levels) == 1, levels.pop()
        require_neighbour = task.require_neighbour and finest
        annealer = Annealer(level, task.model, labels, k, require_neighbour, structures.pop())
        edge, isolation = annealer.edge_cost(), annealer.state.isolation_penalty
        isolation[:] = _INITIAL_ISOLATION_PENALTY * edge * level.outward[: len(isolation)] ** 0.5
        node_cost = edge * max(float(level.outward.mean()), 1.0)
        visits = _visits(task, annealer, coarsest=coarsest, raw=raw)
        adapting = weights_in_edges.size // (_BRIEF_ADAPTED if task.brief else 1)
        per_stage = max(min(annealer.visited, visits // _STAGES), adapting)
        warm, cold = _OF_FRONTIER if annealer.is_thin else (_WARM, _tuning(task).cold)
        temperature = node_cost * (heat if coarsest else min(heat * warm / _WARM, warm))
        person = edge * degree * (_ease(task, annealer) if is_eased else 1)
        max_penalty = _MAX_PENALTY if finest else _draw(max_coarse_penalty, rng)
        schedule = Schedule(
            stages=max(_STAGES, visits // per_stage),
            visits=per_stage,
            initial_temperature=temperature,
            final_temperature=min(temperature, cold * node_cost),
            penalty_increase=_PENALTY_INCREASE,
            penalty_decrease=_PENALTY_DECREASE,
            min_penalty=_MIN_PENALTY * person,
            max_penalty=max_penalty * person,
            max_isolation_penalty=_MAX_ISOLATION_PENALTY * edge * degree,
        )
        weights = weights_in_edges * edge
        annealer.run(schedule, weights, edge, rng)
        weights_in_edges = weights / edge
        if not finest:
            found = annealer.best if annealer.best_cost <= annealer.cost else None
            labels = (annealer.state.labels if found is None else found)[steps.pop()]
    return _quench(task, annealer, schedule, weights, edge, rng)


def cycle(task: Task, parents: Sequence[IntArray], rng: np.random.Generator) -> Outcome:
    """Improve the first parent by moving aggregates that no parent splits, or start at random."""
    free_k = task.max_k is not None
    if parents and free_k:  # spare communities fill on coarse levels, where violations cost little
        task = task.fitted(parents[0], _SPARE * int(rng.random() < _GROWING))
    heat = _draw(_tuning(task).reheated, rng) if parents else _MELTED
    smallest = min(
        task.level.loads[:, 0].sum() / task.bounds.k, task.model.bounds.sizes[:, 1].min()
    )
    max_size = smallest / _draw(_AGGREGATES_PER_COMMUNITY, rng)
    if free_k and parents and rng.random() < 0.5:  # whole communities can then merge
        max_size, heat = math.inf, min(heat, _WARM)
    return _refine(task, _hierarchy(task, parents, max_size, rng), heat, rng)


def from_leiden(task: Task, finer: bool, rng: np.random.Generator) -> Outcome:
    """Start with one of Leiden's communities in each of the k, and deal out the smaller ones."""
    rounds = 1 if task.hasty else max(1, round(_LEIDEN_WORK / (1 + len(task.level.indices))))
    found = leiden_start(task, task.bounds.k, rounds, rng, finer)
    if task.max_k is not None:
        roomy = round(task.max_k * _draw(_SHARE_OF_MAX_K, rng))
        task = task.with_k(min(max(min(int(found.max()) + 1, roomy), task.bounds.k), task.max_k))
    by_size = np.argsort(-task.bounds.size_limits()[1], kind="stable")
    tuning = _tuning(task)
    labels, heat = by_size[found % task.bounds.k], _draw((tuning.reheated[0], _WARM), rng)
    if rounds <= _FEW_ROUNDS and task.max_k and task.violation(labels) < _NEARLY * task.level.n:
        return polish(task, labels, rng, raw=True)  # Leiden has just done the coarse levels' work
    hierarchy = _hierarchy(task, [labels, found], math.inf, rng)
    return _refine(task, hierarchy, heat, rng, max_coarse_penalty=tuning.max_leiden_penalty)


def polish(
    task: Task,
    labels: IntArray,
    rng: np.random.Generator,
    raw: bool = False,
    heat: float = _WARM / 2,
) -> Outcome:
    """Move single nodes at a low temperature. Feasible `labels` do not get worse.

    `raw` labels come from a method that leaves nodes alone freely. That many are alone in them
    does not mean that the problem is hard, so they get no longer run for it.
    """
    hierarchy = _Hierarchy([task.level], [task.structure], [], labels)
    return _refine(task.fitted(labels), hierarchy, heat, rng, raw)
