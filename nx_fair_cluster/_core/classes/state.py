"""Delta evaluation: the totals of some classes, and what moving a person does to them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..compiled import helper
from ..types import BoolArray, FloatArray, IntArray
from .cohort import Cohort, Limits, Lists

VIOLATIONS, FRIENDLESS, MOVES = range(3)  # the entries of `State.totals`

_FIXED_VIOLATION = 0.3  # is added to a score's, so that a slight one is worth mending
_ROUNDING = 1e-9


class State(NamedTuple):
    """Labels, with the totals that follow from them."""

    labels: IntArray  # (n,)
    members: IntArray  # (k, seats) a row for each class, filled as far as its size
    seat: IntArray  # (n,) each person's place in that row
    counts: IntArray  # (k, columns)
    at_high: IntArray  # (columns,) the classes that have reached the column's `one_high`
    sums: FloatArray  # (k, s)
    scored: IntArray  # (k, s) the people who have the score
    friends: IntArray  # (n,) how many of a person's choices are in their class
    totals: IntArray  # VIOLATIONS of all but the scores, the FRIENDLESS, and MOVES from home


class Penalties(NamedTuple):
    """The penalty weights. Each rises while its constraint is violated."""

    counts: FloatArray  # (k, columns)
    scores: FloatArray  # (k, s)
    apart: FloatArray  # (n,)
    isolation: FloatArray  # (n,) for being friendless
    moves: FloatArray  # (1,) for each move too many


@helper
def excess(limits: Limits, c: int, column: int, count: int) -> int:
    """By how many people class c's count violates its limits."""
    beyond = max(limits.low[c, column] - count, count - limits.high[c, column], 0)
    return beyond + (count == 1 and limits.no_single[column])


@helper
def score_excess(limits: Limits, state: State, c: int, score: int) -> float:
    """How far a class's sum of a score lies outside its band, in standard deviations."""
    room = limits.bands[score] * state.scored[c, score] / math.sqrt(max(state.counts[c, 0], 1))
    beyond = abs(state.sums[c, score]) - room
    return beyond + _FIXED_VIOLATION if beyond > _ROUNDING else 0.0


@helper
def score_penalty(limits: Limits, state: State, penalties: Penalties, c: int) -> float:
    penalty = 0.0
    for score in range(len(limits.bands)):
        penalty += penalties.scores[c, score] * score_excess(limits, state, c, score)
    return penalty


@helper
def shift(
    cohort: Cohort, limits: Limits, state: State, penalties: Penalties, p: int, a: int, b: int
) -> tuple[float, int]:
    """Count p in class b, not a. Gives the change in the penalty and in the violations."""
    penalty, violations = 0.0, 0
    for attribute in range(cohort.columns.shape[1]):
        column = cohort.columns[p, attribute]
        if column >= 0:
            left, found = state.counts[a, column], state.counts[b, column]
            there = excess(limits, a, column, left - 1) - excess(limits, a, column, left)
            here = excess(limits, b, column, found + 1) - excess(limits, b, column, found)
            if limits.one_high[column]:
                high, before = limits.one_high[column], state.at_high[column]
                state.at_high[column] += int(found + 1 == high) - int(left == high)
                step = max(state.at_high[column], 1) - max(before, 1)
                here, there = here + max(step, 0), there + min(step, 0)
            penalty += penalties.counts[a, column] * there + penalties.counts[b, column] * here
            violations += there + here
            state.counts[a, column], state.counts[b, column] = left - 1, found + 1
    for entry in range(cohort.apart.starts[p], cohort.apart.starts[p + 1]):
        other = cohort.apart.people[entry]
        step = int(state.labels[other] == b) - int(state.labels[other] == a)
        penalty += step * (penalties.apart[p] + penalties.apart[other])
        violations += step
    for score in range(len(limits.bands)):
        state.sums[a, score] -= cohort.scores[p, score]
        state.sums[b, score] += cohort.scores[p, score]
        state.scored[a, score] -= cohort.scored[p, score]
        state.scored[b, score] += cohort.scored[p, score]
    state.labels[p] = b
    return penalty, violations


@helper
def update_friend_counts(
    cohort: Cohort,
    state: State,
    penalties: Penalties,
    p: int,
    a: int,
    b: int,
    log: IntArray,
    logged: int,
) -> tuple[float, int, int]:
    """Move p's ties from class a to b, and log each count of friends before it changes.

    Gives the changes in the isolation penalty and in the friendless, and the log's length.
    """
    isolation, friendless, own = 0.0, 0, 0
    for entry in range(cohort.ties.starts[p], cohort.ties.starts[p + 1]):
        other = cohort.ties.people[entry]
        step = int(state.labels[other] == b) - int(state.labels[other] == a)
        if step:
            own += step * cohort.chose[entry]
            if cohort.chosen[entry]:
                had = state.friends[other]
                log[logged, 0], log[logged, 1], logged = other, had, logged + 1
                state.friends[other] = had + step
                lost = int(had + step == 0) - int(had == 0)
                isolation, friendless = (
                    isolation + lost * penalties.isolation[other],
                    friendless + lost,
                )
    had = state.friends[p]
    log[logged, 0], log[logged, 1] = p, had
    state.friends[p], state.labels[p] = had + own, b
    lost = int(had + own == 0) - int(had == 0)
    return isolation + lost * penalties.isolation[p], friendless + lost, logged + 1


def _pairs_within(lists: Lists, labels: IntArray) -> tuple[IntArray, BoolArray]:
    """For each entry of some lists, whose it is, and whether the two are in one class."""
    owner = np.repeat(np.arange(len(labels)), np.diff(lists.starts))
    return owner, labels[owner] == labels[lists.people]


def tally(cohort: Cohort, limits: Limits, state: State) -> float:
    """Fill in an empty state from its labels. Returns the weight of the choices kept."""
    labels, counts = state.labels, state.counts
    people, attributes = np.nonzero(cohort.columns >= 0)
    np.add.at(counts, (labels[people], cohort.columns[people, attributes]), 1)
    np.add.at(state.sums, labels, cohort.scores)
    np.add.at(state.scored, labels, cohort.scored)
    order, first = np.argsort(labels, kind="stable"), np.cumsum(counts[:, 0]) - counts[:, 0]
    state.seat[order] = np.arange(len(labels)) - first[labels[order]]
    state.members[labels, state.seat] = np.arange(len(labels))
    state.at_high[:] = (counts >= limits.one_high).sum(axis=0)
    owner, kept = _pairs_within(cohort.ties, labels)
    state.friends[:] = np.bincount(owner[kept & cohort.chose], minlength=len(labels))
    state.totals[VIOLATIONS] = (
        np.maximum(limits.low - counts, counts - limits.high).clip(0).sum()
        + ((counts == 1) & limits.no_single).sum()
        + (state.at_high[limits.one_high > 0] - 1).clip(0).sum()
        + _pairs_within(cohort.apart, labels)[1].sum() // 2
    )
    state.totals[FRIENDLESS] = (cohort.chooser & (state.friends == 0)).sum()
    state.totals[MOVES] = ((cohort.home >= 0) & (cohort.home != labels)).sum()
    return float(cohort.weights[kept].sum() / 2)
