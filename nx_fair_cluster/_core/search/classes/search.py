"""The search for classes: meet the rules, move few people, then keep friends together."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ...threads import thread_map
from ...types import Array, Progress
from .cohort import Cohort, Limits
from .exchange import Plan, Walker
from .widen import stage_visits

_VISITS_PER_PERSON = 22_000  # in one run
_VISITS_PER_PAIR = 300  # which is fewer, for a handful of people
_MOST_VISITS = 100_000_000
_SMALL_PROBLEM, _MOST_RUNS = 1800, 12
_SLICE_VISITS = 1_500_000  # between looks at Ctrl-C and the progress bar
_LEAST_SLICES = 20

# Temperatures and worries, in choices.
_HOT = 0.45  # times the root of the weight of a person's ties, but at least _STIRRING
_STIRRING, _WARM, _COLD = 1.4, 0.9, 0.13  # down to _WARM, it is settled who has a friend
_EASY_WORRY, _WORRY, _MOST_WORRY = 1.5, 10.0, 30.0
_TRIAL_SHARE, _WARM_SHARE, _POLISH_SHARE = 0.06, 0.55, 0.08  # of a run
_EASY_FALL, _FALL = 0.995, 0.999
_FREEZING = 0.9  # the share of a run after which no price falls
_SLIGHT = 1e-3  # the cost of a move, where moves are allowed

_THRIFTY_VISITS = 0.04  # of a run's, for each of the runs that look for few moves
_THRIFTY_RUNS = 8
_THRIFTY_HEAT = (0.25, 0.08)  # in moves
_THRIFTY_FALL = 0.97


def first_labels(cohort: Cohort, k: int, rng: np.random.Generator) -> Array:
    """Everybody at their pin or at home, and the others in the smallest classes, units whole."""
    labels, sizes = np.full(len(cohort.pin), -1), np.zeros(k, dtype=int)
    wish = np.where(cohort.pin >= 0, cohort.pin, cohort.home)
    shuffled = rng.permutation(len(labels))
    keys = (cohort.kind, -np.diff(cohort.unit.starts), wish < 0)
    for p in shuffled[np.lexsort([key[shuffled] for key in keys])]:
        if labels[p] < 0:
            unit = cohort.unit.people[cohort.unit.starts[p] : cohort.unit.starts[p + 1]]
            labels[unit] = place = wish[p] if wish[p] >= 0 else sizes.argmin()
            sizes[place] += len(unit)
    return labels


def _visits(cohort: Cohort, effort: float) -> int:
    n = len(cohort.pin)
    return math.ceil(effort * min(n * _VISITS_PER_PERSON, n * n * _VISITS_PER_PAIR, _MOST_VISITS))


def _anneal(
    walkers: list[Walker], plan: Plan, rng: np.random.Generator, report: partial[None]
) -> None:
    """Run a plan in slices, the walkers side by side. Towards the end no price falls."""
    slices = max(_LEAST_SLICES, plan.stages * plan.visits // _SLICE_VISITS)
    heats, streams = np.geomspace(plan.hot, plan.cold, slices + 1).tolist(), rng.spawn(len(walkers))
    for number in range(slices):
        fall = plan.fall if number < _FREEZING * slices else 1.0
        part = plan._replace(
            stages=-(-plan.stages // slices), hot=heats[number], cold=heats[number + 1], fall=fall
        )
        jobs = [
            partial(walker.run, part, own) for walker, own in zip(walkers, streams, strict=True)
        ]
        list(thread_map(lambda job: job(), jobs, parallel=True))
        report((number + 1) / slices)


def fewest_moves(
    cohort: Cohort,
    limits: Limits,
    k: int,
    known: Array,
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Array:
    """Labels within the limits that have few people away from home. The `known` ones are within."""
    starts = [known] + [first_labels(cohort, k, rng) for _ in range(_THRIFTY_RUNS - 1)]
    walkers = [Walker(cohort, limits, labels, k, 1.0) for labels in starts]
    visits = stage_visits(cohort, limits, k)
    stages = max(int(_THRIFTY_VISITS * _visits(cohort, max(effort, 1))) // visits, 200)
    plan = Plan(stages, visits, *_THRIFTY_HEAT, _THRIFTY_FALL, 0.0, 0.0, False, 1.0)
    _anneal(walkers, plan, rng, partial(progress, "moving few"))
    best = min(walkers, key=lambda walker: walker.rank).best
    return known if best is None else best


def most_friends(
    cohort: Cohort,
    limits: Limits,
    k: int,
    known: Array,
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Array:
    """Labels within the limits, at least as good as the `known` ones."""
    n = len(known)
    if k in (1, n) or not cohort.chooser.any():
        return known
    hot = max(_HOT * math.sqrt(cohort.strength[cohort.strength > 0].mean()), _STIRRING)
    visits = stage_visits(cohort, limits, k)
    stages = _visits(cohort, effort) // visits
    # With few classes a run is quick, and its result turns on which large circles it keeps whole.
    runs = 2 * int(np.clip(_SMALL_PROBLEM / (n * math.sqrt(k)), 1, _MOST_RUNS / 2))
    plan = Plan(
        int(_TRIAL_SHARE * stages) + 1,
        visits,
        hot,
        _COLD,
        _EASY_FALL,
        _EASY_WORRY,
        _MOST_WORRY,
        True,
        _SLIGHT,
    )
    trial = [Walker(cohort, limits, known, k, _EASY_WORRY) for _ in range(2)]
    _anneal(trial, plan, rng, partial(progress, "trying"))
    walkers = [Walker(cohort, limits, known, k, _EASY_WORRY) for _ in range(runs)]
    if min(walker.rank for walker in trial)[0] > 0:  # a friend for everybody is the hard part
        stern = Plan(
            int(_WARM_SHARE * stages) + 1, visits, hot, _WARM, _FALL, _WORRY, _WORRY, True, _SLIGHT
        )
        _anneal(walkers, stern, rng, partial(progress, "finding friends"))
        plan, stages = (
            stern._replace(hot=_WARM, cold=_COLD, most_worry=_MOST_WORRY),
            stages - stern.stages,
        )
    _anneal(
        walkers, plan._replace(stages=max(stages, 1)), rng, partial(progress, "keeping choices")
    )
    walkers += trial

    # One friendless person outweighs any choices, whatever their weights.
    best = min(walkers, key=lambda walker: walker.rank).best
    worry = max(_MOST_WORRY, 2.0 * float(cohort.strength.max()))
    walkers = [
        Walker(cohort, limits, known if best is None else best, k, 2 * worry) for _ in range(2)
    ]
    last = plan._replace(
        stages=int(_POLISH_SHARE * stages) + 1,
        hot=2 * _COLD,
        cold=_COLD / 3,
        least_worry=worry,
        most_worry=worry,
    )
    _anneal(walkers, last, rng, partial(progress, "polishing"))
    best = min(walkers, key=lambda walker: walker.rank).best
    return known if best is None else best
