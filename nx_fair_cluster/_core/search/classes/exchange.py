"""Simulated annealing by exchanges among two or three classes, with a price on each broken rule.

As in the proportional search, prices rise while a rule is broken and fall while it is kept, and
the best labels that keep every rule are recorded as they are met.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import helper, kernel
from ...types import Array
from ..chance import below, exponential, first_state, next_state, odds
from .cohort import Cohort, Limits
from .ledger import (
    BROKEN,
    FRIENDLESS,
    MOVES,
    Ledger,
    Prices,
    befriend,
    excess,
    score_excess,
    score_fine,
    shift,
    tally,
)
from .proposals import FROM, PERSON, TO, propose, tie_of

_TROUBLED = 0.2  # of the proposals start from somebody who is friendless, away or fined

_RISE = 1.1  # of a price, after a stage in which its rule is broken
_CHEAPEST, _DEAREST = 0.3, 1e6  # in choices
_WORRY_RISE = 1.02


class Plan(NamedTuple):
    """Some stages of a run. Temperatures and prices are in choices of the mean weight."""

    stages: int  # after each, the temperature falls and the prices change
    visits: int
    hot: float
    cold: float
    fall: float  # of a price, after a stage in which its rule is kept
    least_worry: float
    most_worry: float
    social: bool  # friends count; otherwise the fewest moves are best
    move_cost: float


class Record(NamedTuple):
    """The best labels that keep every rule, and room to work in."""

    labels: Array
    rank: Array  # the friendless, minus the weight kept, the moves; infinite if there are none
    movers: Array  # a row of PERSON, FROM and TO for each
    log: Array
    troubled: Array
    fines: Array  # each class's for its scores


@helper
def _repriced(price: float, broken: bool, plan: Plan) -> float:
    return min(max(price * (_RISE if broken else plan.fall), _CHEAPEST), _DEAREST)


@helper
def _reprice(
    cohort: Cohort, limits: Limits, ledger: Ledger, prices: Prices, plan: Plan, record: Record
) -> tuple[int, int]:
    """Change every price. Counts the classes with a fine for scores, and the troubled ones."""
    off_band = troubled = 0
    for c in range(len(ledger.counts)):
        fined = False
        for column in range(len(limits.low)):
            count = ledger.counts[c, column]
            second = (
                limits.one_high[column]
                and ledger.at_high[column] > 1
                and count >= limits.high[column]
            )
            broken = second or excess(limits, column, count) > 0
            prices.counts[c, column] = _repriced(prices.counts[c, column], broken, plan)
            fined |= broken
        for score in range(len(limits.bands)):
            broken = score_excess(limits, ledger, c, score) > 0
            prices.scores[c, score] = _repriced(prices.scores[c, score], broken, plan)
        record.fines[c] = score_fine(limits, ledger, prices, c)
        off_band += record.fines[c] > 0
        for seat in range(ledger.counts[c, 0]):
            p, clash = ledger.members[c, seat], False
            for entry in range(cohort.apart.starts[p], cohort.apart.starts[p + 1]):
                clash |= ledger.labels[cohort.apart.people[entry]] == c
            prices.apart[p] = _repriced(prices.apart[p], clash, plan)
            sad = plan.social and cohort.chooser[p] and ledger.friends[p] == 0
            worry = prices.worry[p] * (_WORRY_RISE if sad else plan.fall)
            prices.worry[p] = min(max(worry, plan.least_worry), plan.most_worry)
            record.troubled[troubled] = p
            troubled += fined or record.fines[c] > 0 or clash or sad or 0 <= cohort.home[p] != c
    prices.moves[0] = _repriced(prices.moves[0], ledger.totals[MOVES] > limits.moves, plan)
    return off_band, troubled


@helper
def _reseat(ledger: Ledger, movers: Array, count: int) -> None:
    """Bring the lists of members up to date with the counts."""
    for row in range(count):
        ledger.counts[movers[row, FROM], 0] += 1
        ledger.counts[movers[row, TO], 0] -= 1
    for row in range(count):
        p, a, b = movers[row, PERSON], movers[row, FROM], movers[row, TO]
        ledger.counts[a, 0] -= 1
        last = ledger.members[a, ledger.counts[a, 0]]
        ledger.members[a, ledger.seat[p]], ledger.seat[last] = last, ledger.seat[p]
        ledger.members[b, ledger.counts[b, 0]], ledger.seat[p] = p, ledger.counts[b, 0]
        ledger.counts[b, 0] += 1


@kernel
def run(
    cohort: Cohort,
    limits: Limits,
    ledger: Ledger,
    prices: Prices,
    plan: Plan,
    record: Record,
    kept: float,
    random: np.uint64,
) -> float:
    """Anneal. Returns the weight of the choices kept, which changes only if friends count."""
    labels, totals, movers, fines, rank = (
        ledger.labels,
        ledger.totals,
        record.movers,
        record.fines,
        record.rank,
    )
    temperature, cooling = plan.hot, (plan.cold / plan.hot) ** (1 / plan.stages)
    for _ in range(plan.stages):
        temperature *= cooling
        off_band, troubled = _reprice(cohort, limits, ledger, prices, plan, record)
        changed = True
        for visit in range(plan.visits + 1):
            if changed and totals[BROKEN] == off_band == 0 and totals[MOVES] <= limits.moves:
                now = (totals[FRIENDLESS] * 1.0, -np.rint(kept * 1e6) / 1e6, totals[MOVES] * 1.0)
                now = now if plan.social else (0.0, 0.0, now[2])
                if now < (rank[0], rank[1], rank[2]):
                    rank[0], rank[1], rank[2] = now
                    for p in range(len(labels)):
                        record.labels[p] = labels[p]
                if not plan.social and totals[MOVES] == 0:
                    return kept
            random, changed = next_state(random), False
            p = below(random, len(labels))
            if troubled and odds(random, 0) < _TROUBLED:
                p = record.troubled[below(random, troubled)]
                if odds(random, 1) < 1 / 3:  # a friend may come over instead
                    random = next_state(random)
                    p = tie_of(cohort, p, random)
            a, allowance = labels[p], temperature * exponential(random)
            count, b, c, random = propose(cohort, limits, ledger, movers, p, random)
            if not count or visit == plan.visits:
                continue

            cost, broken, moves, hope = 0.0, 0, 0, 0.0
            for row in range(count):
                q, old, new = movers[row, PERSON], movers[row, FROM], movers[row, TO]
                fine, step = shift(cohort, limits, ledger, prices, q, old, new)
                cost, broken = cost + fine, broken + step
                moves += int(old == cohort.home[q]) - int(new == cohort.home[q])
                hope += cohort.strength[q] + prices.worry[q] if plan.social else 0.0
            fine_a, fine_b = (
                score_fine(limits, ledger, prices, a),
                score_fine(limits, ledger, prices, b),
            )
            fine_c = fine_a if c == a else score_fine(limits, ledger, prices, c)
            cost += fine_a - fines[a] + fine_b - fines[b] + (c != a) * (fine_c - fines[c])
            over = totals[MOVES] - limits.moves
            cost += plan.move_cost * moves + prices.moves[0] * (max(over + moves, 0) - max(over, 0))

            gain, friendless, logged = 0.0, 0, 0
            if plan.social and cost - hope <= allowance:
                for row in range(count):
                    labels[movers[row, PERSON]] = movers[row, FROM]
                for row in range(count):
                    q, old, new = movers[row, PERSON], movers[row, FROM], movers[row, TO]
                    gained, worry, lost, logged = befriend(
                        cohort, ledger, prices, q, old, new, record.log, logged
                    )
                    cost, gain, friendless = cost + worry - gained, gain + gained, friendless + lost
            if cost > allowance:
                for row in range(logged - 1, -1, -1):
                    ledger.friends[record.log[row, 0]] = record.log[row, 1]
                for row in range(count):
                    shift(
                        cohort,
                        limits,
                        ledger,
                        prices,
                        movers[row, PERSON],
                        movers[row, TO],
                        movers[row, FROM],
                    )
                continue

            _reseat(ledger, movers, count)
            for where, fine in ((a, fine_a), (b, fine_b), (c, fine_c)):
                off_band += int(fine > 0) - int(fines[where] > 0)
                fines[where] = fine
            kept, changed = kept + gain, True
            totals[BROKEN] += broken
            totals[FRIENDLESS] += friendless
            totals[MOVES] += moves
    return kept


class Walker:
    """Labels that are being annealed under some limits, and the best ones so far."""

    def __init__(self, cohort: Cohort, limits: Limits, labels: Array, k: int, price: float) -> None:
        n, columns, scores = len(labels), len(limits.low), len(limits.bands)
        party = 4 * int(np.diff(cohort.unit.starts).max()) + 2
        seats = max(np.bincount(labels).max(), limits.high[0]) + 2 * party

        def whole(*shape: int) -> Array:
            return np.zeros(shape, dtype=np.int64)

        self.cohort, self.limits = cohort, limits
        self.ledger = Ledger(
            labels.astype(np.int64), whole(k, seats), whole(n), whole(k, columns), whole(columns),
            np.zeros((k, scores)), whole(k, scores), whole(n), whole(3),
        )  # fmt: skip
        shapes = ((k, columns), (k, scores), (n,), (n,), (1,))
        self.prices = Prices(*(np.full(shape, float(price)) for shape in shapes))
        logged = party * (int(np.diff(cohort.ties.starts).max()) + 1)
        self.record = Record(
            whole(n),
            np.full(3, np.inf),
            whole(party, 3),
            whole(logged, 2),
            whole(n + 1),
            np.zeros(k),
        )
        self.kept: float = tally(cohort, limits, self.ledger)

    @property
    def rank(self) -> tuple[float, ...]:
        return tuple(self.record.rank)

    @property
    def best(self) -> Array | None:
        return self.record.labels if np.isfinite(self.record.rank[0]) else None

    def run(self, plan: Plan, rng: np.random.Generator) -> None:
        parts = (self.cohort, self.limits, self.ledger, self.prices, plan, self.record)
        self.kept = run(*parts, self.kept, first_state(rng))
