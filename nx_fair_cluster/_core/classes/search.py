"""The annealing runs that improve feasible classes: for few moves, then for friends."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import partial

import numpy as np

from ..annealing import Schedule
from ..threads import thread_map
from ..types import IntArray, Progress, part_of
from .anneal import MAX_FRIENDS, MIN_MOVES, Annealer, Objective, schedule_of
from .cohort import Cohort, Limits
from .relax import stage_visits

# The length of a run.
_VISITS_PER_PERSON = 22_000
_VISITS_PER_PAIR = 300  # which is fewer, for a handful of people
_MOST_VISITS = 100_000_000  # bounds the time for thousands of people
_SMALL_PROBLEM, _MOST_RUNS = 1800, 12  # below this n * sqrt(k), a problem gets more than two runs
# A large cohort takes more visits for each person to settle: so many times more, for each so many.
_SETTLED_PEOPLE, _MOST_LONGER = 180, 3.3
_SLICE_VISITS, _LEAST_SLICES = 1_500_000, 20  # between looks at Ctrl-C and the progress bar
_TRIAL_SHARE, _WARM_SHARE, _POLISH_SHARE = 0.06, 0.55, 0.08  # of a run, for the phases below

# Temperatures, in choices.
_HOT = 0.45  # times the root of the weight of a person's ties: circles of friends dissolve there
_MIN_HOT = 1.4  # so that a sparse graph's isolation penalties can be overcome too
_WARM = 0.9  # below this, the friendless hardly change any more, and only the choices kept do
_COLD = 0.13  # a move that loses a choice is then almost never accepted

# Isolation penalties, in choices. A low one keeps more choices, but only a high one finds
# everybody a friend where that is hard. A trial run tells which is the case.
_LOW_ISOLATION, _HIGH_ISOLATION, _MAX_ISOLATION = 1.5, 10.0, 30.0
_LEAST_ISOLATION = 0.7  # a long run can afford to start lower than the trial
_FEW_FRIENDLESS = 0.015  # of the people, after the trial: a long run may find them all a friend

# Factors on the penalty weights after a stage: in the trial, and with a low and a high isolation.
_FAST_DECREASE, _MEDIUM_DECREASE, _SLOW_DECREASE = 0.995, 0.997, 0.999
_SLOW_INCREASE = 1.03
_NO_DECREASE_AFTER = 0.9  # of a run, so that it ends feasible

# The runs that minimize the moves from home. They are short and many, as they settle quickly.
_MIN_MOVES_VISITS = 0.04  # of a full run's
_MIN_MOVES_RUNS = 8
_MIN_MOVES_TEMPERATURES = (0.25, 0.08)  # in moves
_MIN_MOVES_DECREASE = 0.97


# The runs that mend nearly feasible labels.
_MENDING_PENALTIES = (1, 2, 5, 30)  # the least weight in each, in isolation penalties
_MENDING_SHARE, _LEAST_MENDING_STAGES = 0.08, 400  # of a full run, for each
_MENDING_INCREASE = 1.02


def first_labels(cohort: Cohort, limits: Limits, rng: np.random.Generator) -> IntArray:
    """Everybody at their pin or at home, and the others where most room is, units whole."""
    labels, room = np.full(len(cohort.pin), -1), limits.high[:, 0].astype(float)
    may_stay = cohort.allowed[cohort.pattern, cohort.home]
    wish = np.where(cohort.pin >= 0, cohort.pin, np.where(may_stay, cohort.home, -1))
    shuffled = rng.permutation(len(labels))
    keys = (cohort.kind, -np.diff(cohort.unit.starts), wish < 0)
    for p in shuffled[np.lexsort([key[shuffled] for key in keys])]:
        if labels[p] < 0:
            unit = cohort.unit.people[cohort.unit.starts[p] : cohort.unit.starts[p + 1]]
            roomiest = np.where(cohort.allowed[cohort.pattern[p]], room, -np.inf).argmax()
            labels[unit] = place = wish[p] if wish[p] >= 0 else roomiest
            room[place] -= len(unit)
    return labels


def _visits(cohort: Cohort, effort: float) -> int:
    n = len(cohort.pin)
    return math.ceil(effort * min(n * _VISITS_PER_PERSON, n * n * _VISITS_PER_PAIR, _MOST_VISITS))


def _overriding_isolation(cohort: Cohort) -> float:
    """A penalty at which one friendless person outweighs any choices, whatever their weights."""
    return max(_MAX_ISOLATION, 2.0 * float(cohort.strength.max()))


def _anneal(
    annealers: list[Annealer],
    schedule: Schedule,
    objective: Objective,
    rng: np.random.Generator,
    report: Callable[[float], None],
) -> None:
    """Run a schedule in slices, the annealers side by side."""
    slices = max(_LEAST_SLICES, schedule.stages * schedule.visits // _SLICE_VISITS)
    ends = (schedule.initial_temperature, schedule.final_temperature)
    temperatures, streams = np.geomspace(*ends, slices + 1).tolist(), rng.spawn(len(annealers))
    for number in range(slices):
        ending = number >= _NO_DECREASE_AFTER * slices
        part = schedule._replace(
            stages=-(-schedule.stages // slices),
            initial_temperature=temperatures[number],
            final_temperature=temperatures[number + 1],
            penalty_decrease=1.0 if ending else schedule.penalty_decrease,
        )
        jobs = [partial(a.run, part, objective, s) for a, s in zip(annealers, streams, strict=True)]
        list(thread_map(operator.call, jobs, parallel=True))
        report((number + 1) / slices)


def _best_of(annealers: list[Annealer], known: IntArray) -> IntArray:
    best = min(annealers, key=lambda annealer: annealer.rank).best
    return known if best is None else best


def fewest_moves(
    cohort: Cohort,
    limits: Limits,
    k: int,
    known: IntArray,
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> IntArray:
    """Labels within the limits that have few people away from home. The `known` ones are within."""
    starts = [known] + [first_labels(cohort, limits, rng) for _ in range(_MIN_MOVES_RUNS - 1)]
    annealers = [Annealer(cohort, limits, labels, k, 1.0) for labels in starts]
    visits = stage_visits(cohort, limits, k)
    schedule = schedule_of(
        stages=max(int(_MIN_MOVES_VISITS * _visits(cohort, max(effort, 1))) // visits, 200),
        visits=visits,
        temperatures=_MIN_MOVES_TEMPERATURES,
        penalty_decrease=_MIN_MOVES_DECREASE,
    )
    _anneal(annealers, schedule, MIN_MOVES, rng, partial(progress, "moving few"))
    return _best_of(annealers, known)


def most_friends(
    cohort: Cohort,
    limits: Limits,
    k: int,
    known: IntArray,
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> IntArray:
    """Labels within the limits, at least as good as the `known` ones."""
    n = len(known)
    if k == 1 or limits.high[:, 0].max() == 1 or not cohort.chooser.any():
        return known
    hot = max(_HOT * math.sqrt(cohort.strength[cohort.strength > 0].mean()), _MIN_HOT)
    visits = stage_visits(cohort, limits, k)
    stages = _visits(cohort, effort) // visits
    # With few classes a run is quick, and its result turns on which large circles it keeps whole.
    runs = 2 * int(np.clip(_SMALL_PROBLEM / (n * math.sqrt(k)), 1, _MOST_RUNS / 2))

    def started(labels: IntArray, count: int, penalty: float = _LOW_ISOLATION) -> list[Annealer]:
        return [Annealer(cohort, limits, labels, k, penalty) for _ in range(count)]

    def anneal(annealers: list[Annealer], schedule: Schedule, phase: str) -> None:
        _anneal(annealers, schedule, MAX_FRIENDS, rng, partial(progress, phase))

    schedule = schedule_of(
        stages=int(_TRIAL_SHARE * stages) + 1,
        visits=visits,
        temperatures=(hot, _COLD),
        penalty_decrease=_FAST_DECREASE,
        isolation_penalties=(_LOW_ISOLATION, _MAX_ISOLATION),
    )
    finished = started(known, 2)
    anneal(finished, schedule, "trying")

    def friendless() -> float:
        return min(annealer.rank for annealer in finished)[0]

    if friendless() <= _FEW_FRIENDLESS * n:
        longer = float(np.clip(n / _SETTLED_PEOPLE, 1, _MOST_LONGER))
        low_penalty = schedule._replace(
            stages=int(longer * stages) + 1,
            penalty_increase=_SLOW_INCREASE,
            penalty_decrease=_MEDIUM_DECREASE,
            min_isolation_penalty=_LEAST_ISOLATION,
        )
        finished += (annealers := started(known, runs))
        anneal(annealers, low_penalty, "keeping choices")
    if friendless() > 0:  # a friend for everybody is the hard part
        warm = schedule_of(
            stages=int(_WARM_SHARE * stages) + 1,
            visits=visits,
            temperatures=(hot, _WARM),
            penalty_decrease=_SLOW_DECREASE,
            isolation_penalties=(_HIGH_ISOLATION, _HIGH_ISOLATION),
        )
        schedule = warm._replace(
            stages=max(stages - warm.stages, 1),
            initial_temperature=_WARM,
            final_temperature=_COLD,
            max_isolation_penalty=_MAX_ISOLATION,
        )
        finished += (annealers := started(known, runs))
        anneal(annealers, warm, "finding friends")
        anneal(annealers, schedule, "keeping friends")

    isolation = _overriding_isolation(cohort)
    annealers = started(_best_of(finished, known), 2, 2 * isolation)
    polish = schedule._replace(
        stages=int(_POLISH_SHARE * stages) + 1,
        initial_temperature=2 * _COLD,
        final_temperature=_COLD / 3,
        min_isolation_penalty=isolation,
        max_isolation_penalty=isolation,
    )
    anneal(annealers, polish, "polishing")
    return _best_of(annealers, known)


def mended(
    cohort: Cohort,
    limits: Limits,
    labels: IntArray,
    known: IntArray,
    effort: float,
    rng: np.random.Generator,
    report: Callable[[float], None],
) -> IntArray:
    """Labels within the limits, near some that may not be; or the `known` ones if those are better.

    The penalty weights start at the isolation penalty. Lower ones would let a violation wander from
    class to class, and part friends on its way.
    """
    k, isolation = len(limits.low), _overriding_isolation(cohort)
    visits = stage_visits(cohort, limits, k)
    schedule = schedule_of(
        stages=max(int(_MENDING_SHARE * _visits(cohort, effort)) // visits, _LEAST_MENDING_STAGES),
        visits=visits,
        temperatures=(_WARM, _COLD),
        penalty_decrease=_SLOW_DECREASE,
        isolation_penalties=(isolation, isolation),
    )._replace(penalty_increase=_MENDING_INCREASE)
    earlier, *annealers = (Annealer(cohort, limits, own, k, 1.0) for own in (known, labels, labels))
    earlier.run(schedule._replace(stages=1, visits=0), MAX_FRIENDS, rng)  # which ranks them
    for number, factor in enumerate(_MENDING_PENALTIES):
        part = schedule._replace(min_penalty=factor * isolation)
        _anneal(annealers, part, MAX_FRIENDS, rng, part_of(report, number, len(_MENDING_PENALTIES)))
    return _best_of([earlier, *annealers], known)
