"""Whole circles from the linear program: a dive, and then dives in parts of its result.

A dive takes the circles of the largest values, solves again, and so on. It goes wrong near its end,
where little is left to choose from. So a part of the people is set free and the dive repeated, as
in large neighbourhood search (Shaw, 1998).
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.sparse import csgraph

from ...types import FloatArray, IntArray, Sparse
from .program import MOST_ROUNDS, MOST_WORK, Program

_TAKEN_SHARE = 0.05  # of the free people, in each step of a dive
_LEAST_VALUE = 0.5  # of a circle that is taken in one step with others
_STEP_ROUNDS = 2  # of pricing
_LAST_PEOPLE = 60  # are left to an integer program
_FREED_PEOPLE = 200
_DIVES, _WORK_PER_PERSON = 30, 460_000  # at an effort of 1, whichever ends them first


def _dive(program: Program, to_beat: float) -> IntArray | None:
    """The keys of a solution, unless it cannot cost less than `to_beat`."""
    while program.free.sum() > _LAST_PEOPLE and program.work < MOST_WORK:
        if program.objective >= to_beat:
            return None
        free, taken = program.free.copy(), list[IntArray]()
        enough = (1 - _TAKEN_SHARE) * free.sum()
        for key, value in zip(*program.circles_in_use(), strict=True):
            if taken and (free.sum() <= enough or value < _LEAST_VALUE):
                break
            if free[program.people(key)].all():
                free[program.people(key)] = False
                taken.append(key)
        if not taken:
            return None
        program.hold(np.array(taken))
        program.optimize(_STEP_ROUNDS, primal=False)
    return program.finish() if program.objective < to_beat and program.work < MOST_WORK else None


def _remaining(
    program: Program, circles: IntArray, duals: FloatArray, ties: Sparse, rng: np.random.Generator
) -> IntArray:
    """The circles that stay: those far from a few that the first program would not have taken."""
    regret = program.reduced_costs(circles, duals).clip(1e-3) ** 2
    seeds = rng.choice(circles, rng.integers(1, 5), p=regret / regret.sum())
    lengths = ties.copy()
    lengths.data = rng.uniform(0.2, 1, len(lengths.data))
    starts = np.concatenate(list(map(program.people, seeds)))
    distance = csgraph.dijkstra(lengths, indices=starts, min_only=True)
    circles = circles[
        np.argsort([distance[program.people(key)].min() for key in circles], kind="stable")
    ]
    return circles[np.cumsum(circles[:, 0] + 1) > min(_FREED_PEOPLE, 0.7 * len(distance))]


def best_solution(
    program: Program,
    ties: Sparse,
    good_enough: Callable[[IntArray], bool],
    effort: float,
    rng: np.random.Generator,
) -> IntArray | None:
    """The keys of the best solution found. One that is `good_enough` ends the search."""
    duals = program.optimize(MOST_ROUNDS, primal=True)
    if (best := _dive(program, np.inf)) is None:
        return None
    most_work = min(effort * _WORK_PER_PERSON * len(program.free), MOST_WORK)
    for _ in range(round(effort * _DIVES)):
        cost = program.costs_of(best).sum()
        if good_enough(best) or program.work > most_work:
            break
        program.hold(_remaining(program, best[best[:, 0] >= 0], duals, ties, rng), afresh=True)
        program.optimize(MOST_ROUNDS, primal=False)
        found = _dive(program, cost + 0.1)
        if found is not None and program.costs_of(found).sum() <= cost + 0.1:
            best = found
    return best
