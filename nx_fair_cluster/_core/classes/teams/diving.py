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
_PATIENCE = 3  # dives in a row that gain nothing, if each frees everybody; more in a larger cohort
_GAIN = 0.5  # friendless people
_FIRST_DIVE = 0.25  # of the progress bar


def _dive(program: Program, to_beat: float, share: float = 0) -> IntArray | None:
    """The keys of a solution, unless it cannot cost less than `to_beat`.

    The progress goes up to `share` as people are taken.
    """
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
        program.advance(share * (1 - free.mean()))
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


def best_solutions(
    program: Program,
    ties: Sparse,
    good_enough: Callable[[IntArray], bool],
    effort: float,
    rng: np.random.Generator,
) -> list[IntArray]:
    """The keys of each solution found, best first. One that is `good_enough` ends the search."""
    duals = program.optimize(MOST_ROUNDS, primal=True)
    if (best := _dive(program, np.inf, _FIRST_DIVE)) is None:
        return []
    n, dives, stale, found = len(program.free), round(effort * _DIVES), 0, [best]
    most_work = min(effort * _WORK_PER_PERSON * n, MOST_WORK)
    patience = effort * _PATIENCE * max(n / _FREED_PEOPLE, 1) ** 2
    for number in range(dives):
        cost = program.costs_of(best).sum()
        used = max(number / dives, program.work / most_work, stale / patience)
        if used >= 1 or good_enough(best):
            break
        program.advance(_FIRST_DIVE + (1 - _FIRST_DIVE) * used)
        program.hold(_remaining(program, best[best[:, 0] >= 0], duals, ties, rng), afresh=True)
        program.optimize(MOST_ROUNDS, primal=False)
        stale += 1
        if (keys := _dive(program, cost + 0.1)) is None:
            continue
        found.append(keys)
        gain = cost - program.costs_of(keys).sum()
        best, stale = keys if gain >= -0.1 else best, 0 if gain > _GAIN else stale
    return sorted(found, key=lambda keys: program.costs_of(keys).sum())
