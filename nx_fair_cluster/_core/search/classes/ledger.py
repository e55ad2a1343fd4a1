"""The totals of some classes, and what moving people does to them."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...compiled import helper, kernel
from ...types import Array
from .cohort import Cohort, Limits

BROKEN, FRIENDLESS, MOVES = range(3)
_STEP = 0.3  # is added to a score's violation, so that a slight one is worth mending
_ROUNDING = 1e-9


class Ledger(NamedTuple):
    """Labels, with the totals that follow from them."""

    labels: Array
    members: Array  # a row for each class, filled as far as its size
    seat: Array  # each person's place in that row
    counts: Array  # for each class and column; column 0 is the size
    at_high: Array  # for each column, the classes that have reached its `high`
    sums: Array  # for each class and score
    scored: Array
    friends: Array  # how many of a person's choices are in their class
    totals: Array  # BROKEN counts and apart pairs, the FRIENDLESS, and MOVES from home


class Prices(NamedTuple):
    """What each broken rule costs. A price rises while its rule is broken."""

    counts: Array  # for each class and column
    scores: Array  # for each class and score
    apart: Array  # for each person
    worry: Array  # for each person's being friendless
    moves: Array  # holds that of each move too many


@helper
def excess(limits: Limits, column: int, count: int) -> int:
    """By how many people a class's count breaks its limits."""
    beyond = max(limits.low[column] - count, count - limits.high[column], 0)
    return beyond + (count == 1 and limits.no_single[column])


@helper
def score_excess(limits: Limits, ledger: Ledger, c: int, score: int) -> float:
    """How far a class's sum of a score lies outside its band, in standard deviations."""
    room = limits.bands[score] * ledger.scored[c, score] / math.sqrt(max(ledger.counts[c, 0], 1))
    beyond = abs(ledger.sums[c, score]) - room
    return beyond + _STEP if beyond > _ROUNDING else 0.0


@helper
def score_fine(limits: Limits, ledger: Ledger, prices: Prices, c: int) -> float:
    fine = 0.0
    for score in range(len(limits.bands)):
        fine += prices.scores[c, score] * score_excess(limits, ledger, c, score)
    return fine


@helper
def shift(
    cohort: Cohort, limits: Limits, ledger: Ledger, prices: Prices, p: int, a: int, b: int
) -> tuple[float, int]:
    """Count p in class b, not a. Gives the change in the fines and in what is broken."""
    fine, broken = 0.0, 0
    for attribute in range(cohort.columns.shape[1]):
        column = cohort.columns[p, attribute]
        if column >= 0:
            left, found = ledger.counts[a, column], ledger.counts[b, column]
            there = excess(limits, column, left - 1) - excess(limits, column, left)
            here = excess(limits, column, found + 1) - excess(limits, column, found)
            if limits.one_high[column]:
                high, before = limits.high[column], ledger.at_high[column]
                ledger.at_high[column] += int(found + 1 == high) - int(left == high)
                step = max(ledger.at_high[column], 1) - max(before, 1)
                here, there = here + max(step, 0), there + min(step, 0)
            fine += prices.counts[a, column] * there + prices.counts[b, column] * here
            broken += there + here
            ledger.counts[a, column], ledger.counts[b, column] = left - 1, found + 1
    for entry in range(cohort.apart.starts[p], cohort.apart.starts[p + 1]):
        other = cohort.apart.people[entry]
        step = int(ledger.labels[other] == b) - int(ledger.labels[other] == a)
        fine += step * (prices.apart[p] + prices.apart[other])
        broken += step
    for score in range(len(limits.bands)):
        ledger.sums[a, score] -= cohort.scores[p, score]
        ledger.sums[b, score] += cohort.scores[p, score]
        ledger.scored[a, score] -= cohort.scored[p, score]
        ledger.scored[b, score] += cohort.scored[p, score]
    ledger.labels[p] = b
    return fine, broken


@helper
def befriend(
    cohort: Cohort, ledger: Ledger, prices: Prices, p: int, a: int, b: int, log: Array, logged: int
) -> tuple[float, float, int, int]:
    """Move p's ties from class a to b, and log each count of friends before it changes.

    Gives the weight gained, the change in worries and in the friendless, and the log's length.
    """
    gained, worry, friendless, own = 0.0, 0.0, 0, 0
    for entry in range(cohort.ties.starts[p], cohort.ties.starts[p + 1]):
        other = cohort.ties.people[entry]
        step = int(ledger.labels[other] == b) - int(ledger.labels[other] == a)
        if step:
            gained += step * cohort.weights[entry]
            own += step * cohort.chose[entry]
            if cohort.chosen[entry]:
                had = ledger.friends[other]
                log[logged, 0], log[logged, 1], logged = other, had, logged + 1
                ledger.friends[other] = had + step
                lost = int(had + step == 0) - int(had == 0)
                worry, friendless = worry + lost * prices.worry[other], friendless + lost
    had = ledger.friends[p]
    log[logged, 0], log[logged, 1] = p, had
    ledger.friends[p], ledger.labels[p] = had + own, b
    lost = int(had + own == 0) - int(had == 0)
    return gained, worry + lost * prices.worry[p], friendless + lost, logged + 1


@kernel
def tally(cohort: Cohort, limits: Limits, ledger: Ledger) -> float:
    """Fill in an empty ledger from its labels. Returns the weight of the choices kept."""
    labels, totals, kept = ledger.labels, ledger.totals, 0.0
    for p in range(len(labels)):
        c = labels[p]
        ledger.seat[p] = ledger.counts[c, 0]
        ledger.members[c, ledger.seat[p]] = p
        for column in cohort.columns[p]:
            ledger.counts[c, max(column, 0)] += column >= 0
        for score in range(len(limits.bands)):
            ledger.sums[c, score] += cohort.scores[p, score]
            ledger.scored[c, score] += cohort.scored[p, score]
        for entry in range(cohort.ties.starts[p], cohort.ties.starts[p + 1]):
            if labels[cohort.ties.people[entry]] == c:
                kept += cohort.weights[entry] / 2
                ledger.friends[p] += cohort.chose[entry]
        for other in cohort.apart.people[cohort.apart.starts[p] : cohort.apart.starts[p + 1]]:
            totals[BROKEN] += other < p and labels[other] == c
        totals[FRIENDLESS] += cohort.chooser[p] and ledger.friends[p] == 0
        totals[MOVES] += 0 <= cohort.home[p] != c
    for column in range(len(limits.low)):
        for c in range(len(ledger.counts)):
            totals[BROKEN] += excess(limits, column, ledger.counts[c, column])
            ledger.at_high[column] += ledger.counts[c, column] >= limits.high[column]
        totals[BROKEN] += limits.one_high[column] * max(ledger.at_high[column] - 1, 0)
    return kept
