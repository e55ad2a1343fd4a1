"""Simulated annealing by exchanges among two or three classes, as `annealing` describes it.

It minimizes the penalties, plus a cost for each move from home, plus an isolation penalty for each
friendless person, minus the weight of the choices kept.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..annealing import Schedule, adapted, cooling_factor
from ..compiled import helper, kernel
from ..random_numbers import exponential, first_state, next_state, randint, uniform
from ..types import FloatArray, IntArray
from .cohort import Cohort, Limits
from .proposals import FROM, PERSON, TO, propose, tie_of
from .state import (
    FRIENDLESS,
    MOVES,
    VIOLATIONS,
    Penalties,
    State,
    excess,
    score_excess,
    score_penalty,
    shift,
    tally,
    update_friend_counts,
)

# Shares of the proposals. Focusing on those who cost something is the min-conflicts heuristic.
_FOCUSED = 0.2  # start from somebody who is friendless, away from home or in a violation
_PULL = 1 / 3  # of those move a friend over instead

# Penalty weights, in choices of the mean weight.
_PENALTY_INCREASE = 1.1
_MIN_PENALTY, _MAX_PENALTY = 0.3, 1e6
_ISOLATION_INCREASE = 1.02  # slower, so that the constraints are met first


def schedule_of(
    *,
    stages: int,
    visits: int,
    temperatures: tuple[float, float],
    penalty_decrease: float,
    isolation_penalties: tuple[float, float] = (0.0, 0.0),
) -> Schedule:
    """A schedule with this search's penalty weights, from the first temperature to the second."""
    return Schedule(
        stages=stages,
        visits=visits,
        initial_temperature=temperatures[0],
        final_temperature=temperatures[1],
        penalty_increase=_PENALTY_INCREASE,
        penalty_decrease=penalty_decrease,
        min_penalty=_MIN_PENALTY,
        max_penalty=_MAX_PENALTY,
        min_isolation_penalty=isolation_penalties[0],
        max_isolation_penalty=isolation_penalties[1],
    )


class Objective(NamedTuple):
    """What a run minimizes, besides the penalties."""

    choices: bool  # whether friends count; otherwise the fewest moves are best
    move_cost: float  # of each person who is away from home


FEASIBILITY = Objective(choices=False, move_cost=0.0)
MIN_MOVES = Objective(choices=False, move_cost=1.0)
MAX_FRIENDS = Objective(choices=True, move_cost=1e-3)  # which only breaks ties


class _Scratch(NamedTuple):
    best: IntArray  # (n,) the best feasible labels
    rank: FloatArray  # their friendless, minus the weight kept, and moves; infinite without any
    movers: IntArray  # the proposal: a row of PERSON, FROM and TO for each
    undo_log: IntArray  # rows of a person and their count of friends before the proposal
    focus: IntArray  # (n + 1,) the people whom focused proposals start from
    score_penalties: FloatArray  # (k,)
    relief: FloatArray  # (k,) about the most that an exchange can lower a class's penalties by


@helper
def _adapt_penalties(
    cohort: Cohort,
    limits: Limits,
    state: State,
    penalties: Penalties,
    schedule: Schedule,
    objective: Objective,
    scratch: _Scratch,
) -> tuple[int, int]:
    """Adapt every weight. Counts the classes outside a score's band, and the people to focus on."""
    off_band = focused = 0
    for c in range(len(state.counts)):
        infeasible, relief = False, 0.0
        for column in range(len(limits.no_single)):
            count = state.counts[c, column]
            crowded = 0 < limits.one_high[column] <= count and state.at_high[column] > 1
            violated = crowded or excess(limits, c, column, count) > 0
            penalties.counts[c, column] = adapted(penalties.counts[c, column], violated, schedule)
            infeasible |= violated
            relief += violated * penalties.counts[c, column]
        for score in range(len(limits.bands)):
            violated = score_excess(limits, state, c, score) > 0
            penalties.scores[c, score] = adapted(penalties.scores[c, score], violated, schedule)
        scratch.score_penalties[c] = score_penalty(limits, state, penalties, c)
        off_band += scratch.score_penalties[c] > 0
        infeasible |= scratch.score_penalties[c] > 0
        for seat in range(state.counts[c, 0]):
            p, clash = state.members[c, seat], False
            for entry in range(cohort.apart.starts[p], cohort.apart.starts[p + 1]):
                clash |= state.labels[cohort.apart.people[entry]] == c
            penalties.apart[p] = adapted(penalties.apart[p], clash, schedule)
            friendless = objective.choices and cohort.chooser[p] and state.friends[p] == 0
            factor = _ISOLATION_INCREASE if friendless else schedule.penalty_decrease
            isolation = max(penalties.isolation[p] * factor, schedule.min_isolation_penalty)
            penalties.isolation[p] = min(isolation, schedule.max_isolation_penalty)
            scratch.focus[focused] = p
            focused += infeasible or clash or friendless or 0 <= cohort.home[p] != c
            relief += 2 * clash * penalties.apart[p] + friendless * penalties.isolation[p]
        scratch.relief[c] = relief + scratch.score_penalties[c]
    penalties.moves[0] = adapted(penalties.moves[0], state.totals[MOVES] > limits.moves, schedule)
    return off_band, focused


@helper
def _record_if_best(state: State, objective: Objective, scratch: _Scratch, kept: float) -> None:
    totals, rank = state.totals, scratch.rank
    now = (totals[FRIENDLESS] * 1.0, -np.rint(kept * 1e6) / 1e6, totals[MOVES] * 1.0)
    now = now if objective.choices else (0.0, 0.0, now[2])
    if now < (rank[0], rank[1], rank[2]):
        rank[0], rank[1], rank[2] = now
        for p in range(len(state.labels)):
            scratch.best[p] = state.labels[p]


@helper
def _draw_person(
    cohort: Cohort, scratch: _Scratch, focused: int, random: np.uint64
) -> tuple[int, np.uint64]:
    p = randint(random, len(cohort.home))
    if focused and uniform(random, 0) < _FOCUSED:
        p = scratch.focus[randint(random, focused)]
        if uniform(random, 1) < _PULL:
            random = next_state(random)
            p = tie_of(cohort, p, random)
    return p, random


@helper
def _weight_gained(cohort: Cohort, labels: IntArray, movers: IntArray, count: int) -> float:
    """The weight of the choices that a proposal would gain. The labels are left as they were."""
    gain = 0.0
    for row in range(count):
        p, old, new = movers[row, PERSON], movers[row, FROM], movers[row, TO]
        for entry in range(np.uint64(cohort.ties.starts[p]), np.uint64(cohort.ties.starts[p + 1])):
            label = labels[np.uint32(cohort.ties.people[entry])]
            gain += cohort.weights[entry] * (int(label == new) - int(label == old))
        labels[p] = new
    for row in range(count):
        labels[movers[row, PERSON]] = movers[row, FROM]
    return gain


@helper
def _move_friends(
    cohort: Cohort, state: State, penalties: Penalties, scratch: _Scratch, count: int, cost: float
) -> tuple[float, int, int]:
    """Update the counts of friends for a proposal whose movers have been shifted.

    Gives the new cost, the change in the friendless, and the undo log's length.
    """
    movers, friendless, logged = scratch.movers, 0, 0
    for row in range(count):
        state.labels[movers[row, PERSON]] = movers[row, FROM]
    for row in range(count):
        p, old, new = movers[row, PERSON], movers[row, FROM], movers[row, TO]
        isolation, lost, logged = update_friend_counts(
            cohort, state, penalties, p, old, new, scratch.undo_log, logged
        )
        cost, friendless = cost + isolation, friendless + lost
    return cost, friendless, logged


@helper
def _reseat(state: State, movers: IntArray, count: int) -> None:
    """Bring the lists of members up to date with the counts."""
    for row in range(count):
        state.counts[movers[row, FROM], 0] += 1
        state.counts[movers[row, TO], 0] -= 1
    for row in range(count):
        p, a, b = movers[row, PERSON], movers[row, FROM], movers[row, TO]
        state.counts[a, 0] -= 1
        last = state.members[a, state.counts[a, 0]]
        state.members[a, state.seat[p]], state.seat[last] = last, state.seat[p]
        state.members[b, state.counts[b, 0]], state.seat[p] = p, state.counts[b, 0]
        state.counts[b, 0] += 1


@kernel
def _run(
    cohort: Cohort,
    limits: Limits,
    state: State,
    penalties: Penalties,
    schedule: Schedule,
    objective: Objective,
    scratch: _Scratch,
    kept: float,
    random: np.uint64,
) -> float:
    """Anneal. Returns the weight of the choices kept, which changes only if friends count."""
    totals, movers, by_class = state.totals, scratch.movers, scratch.score_penalties
    temperature, cooling = schedule.initial_temperature, cooling_factor(schedule)
    for _ in range(schedule.stages):
        temperature *= cooling
        off_band, focused = _adapt_penalties(
            cohort, limits, state, penalties, schedule, objective, scratch
        )
        changed = True
        for visit in range(schedule.visits + 1):  # the last only records
            if changed and totals[VIOLATIONS] == off_band == 0 and totals[MOVES] <= limits.moves:
                _record_if_best(state, objective, scratch, kept)
                if not objective.choices and totals[MOVES] == 0:
                    return kept

            # Draw an exchange among the classes a, b and c, and Metropolis' threshold on its cost.
            changed = False
            p, random = _draw_person(cohort, scratch, focused, next_state(random))
            a, threshold = state.labels[p], temperature * exponential(random)
            count, b, c, random = propose(cohort, limits, state, movers, p, random)
            if not count or visit == schedule.visits:
                continue

            # Most exchanges lose more choices than any penalty could make up for.
            gain = _weight_gained(cohort, state.labels, movers, count) if objective.choices else 0.0
            relief = scratch.relief[a] + scratch.relief[b] + (c != a) * scratch.relief[c]
            if -gain - relief > threshold and totals[MOVES] <= limits.moves:
                continue

            # Make it, and add up the penalties.
            cost, violations, moves = -gain, 0, 0
            for row in range(count):
                q, old, new = movers[row, PERSON], movers[row, FROM], movers[row, TO]
                penalty, step = shift(cohort, limits, state, penalties, q, old, new)
                cost, violations = cost + penalty, violations + step
                moves += int(old == cohort.home[q]) - int(new == cohort.home[q])
            new_a = score_penalty(limits, state, penalties, a)
            new_b = score_penalty(limits, state, penalties, b)
            new_c = new_a if c == a else score_penalty(limits, state, penalties, c)
            cost += new_a - by_class[a] + new_b - by_class[b] + (c != a) * (new_c - by_class[c])
            over = totals[MOVES] - limits.moves
            too_many = max(over + moves, 0) - max(over, 0)
            cost += objective.move_cost * moves + penalties.moves[0] * too_many

            # The friends take longest, so they are counted only if they could outweigh that.
            friendless, logged = 0, 0
            if objective.choices and cost - relief <= threshold:
                cost, friendless, logged = _move_friends(
                    cohort, state, penalties, scratch, count, cost
                )
            if cost > threshold:
                for row in range(logged - 1, -1, -1):
                    state.friends[scratch.undo_log[row, 0]] = scratch.undo_log[row, 1]
                for row in range(count):
                    q, old, new = movers[row, PERSON], movers[row, FROM], movers[row, TO]
                    shift(cohort, limits, state, penalties, q, new, old)
                continue

            _reseat(state, movers, count)
            for where, penalty in ((a, new_a), (b, new_b), (c, new_c)):
                off_band += int(penalty > 0) - int(by_class[where] > 0)
                by_class[where] = penalty
                scratch.relief[where] = max(scratch.relief[where], cost + gain)
            kept, changed = kept + gain, True
            totals[VIOLATIONS] += violations
            totals[FRIENDLESS] += friendless
            totals[MOVES] += moves
    return kept


def _integers(*shape: int) -> IntArray:
    return np.zeros(shape, dtype=np.int64)


class Annealer:
    """Labels that are being annealed under some limits, and the best feasible ones so far."""

    def __init__(
        self, cohort: Cohort, limits: Limits, labels: IntArray, k: int, initial_penalty: float
    ) -> None:
        n, columns, scores = len(labels), len(limits.no_single), len(limits.bands)
        max_movers = 4 * int(np.diff(cohort.unit.starts).max()) + 2
        seats = max(np.bincount(labels).max(), limits.high[:, 0].max()) + 2 * max_movers
        max_ties = int(np.diff(cohort.ties.starts).max())
        self.cohort, self.limits = cohort, limits
        self.state = State(
            labels=labels.astype(np.int64),
            members=_integers(k, seats),
            seat=_integers(n),
            counts=_integers(k, columns),
            at_high=_integers(columns),
            sums=np.zeros((k, scores)),
            scored=_integers(k, scores),
            friends=_integers(n),
            totals=_integers(3),
        )
        weight = float(initial_penalty)
        self.penalties = Penalties(
            counts=np.full((k, columns), weight),
            scores=np.full((k, scores), weight),
            apart=np.full(n, weight),
            isolation=np.full(n, weight),
            moves=np.full(1, weight),
        )
        self._scratch = _Scratch(
            best=_integers(n),
            rank=np.full(3, np.inf),
            movers=_integers(max_movers, 3),
            undo_log=_integers(max_movers * (max_ties + 1), 2),
            focus=_integers(n + 1),
            score_penalties=np.zeros(k),
            relief=np.zeros(k),
        )
        self.kept = tally(cohort, limits, self.state)

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower is better."""
        return tuple(self._scratch.rank)

    @property
    def best(self) -> IntArray | None:
        return self._scratch.best if np.isfinite(self._scratch.rank[0]) else None

    def run(self, schedule: Schedule, objective: Objective, rng: np.random.Generator) -> None:
        problem = (self.cohort, self.limits, self.state, self.penalties, schedule, objective)
        self.kept = _run(*problem, self._scratch, self.kept, first_state(rng))
