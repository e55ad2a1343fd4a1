"""Simulated annealing of one level's labels, with a price on each bound that is broken.

Every community has its own price for each bound. It rises while the bound is broken and falls
while it is kept, so the search runs along the edge of what is allowed and can cut corners. The
best labels that keep every bound are recorded as they are met.

On the finest level each node may also have a price for being alone, which rises while it is. A
node then moves together with those who have nobody else.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import helper, kernel
from ..types import Array
from .chance import below, exponential, first_state, next_state, odds
from .levels import Level
from .moves import (
    Rules,
    State,
    add_dependants,
    cost_change,
    fine,
    loneliness,
    move,
    tally,
    violation,
)

_ANYWHERE = 1 / 8  # of the proposals go to a random community, the others to a neighbour's
_TOGETHER = 1 / 4  # of the proposals move a party, where nobody may be alone
_LARGEST_PARTY = 64
_RUN = 16  # nodes that are visited in their stored order, which is faster
_WAITING = 2**12  # blocked moves that are remembered as partners for a swap
_KIND_STRIDE = 1021  # a prime, which spreads the kinds of node over those places
_NEAR_MISS = 2  # temperatures by which a move may be too dear and still wait for a swap
_WORRY_RISE = 1.1  # after each stage in which a node is alone
_ATTENTION = 3  # extra visits in each stage to a node that is alone
_TABLE_ENTRIES = 2**18  # links from nodes to communities that are kept, or twice the edges


class Schedule(NamedTuple):
    """One run. Temperatures and prices are in the objective's units."""

    stages: int  # after each, the temperature falls and the prices change
    visits: int  # in each stage
    hot: float
    cold: float
    rise: float
    fall: float
    cheapest: float
    dearest: float
    edge: float = 2.0  # about what cutting an edge of weight 1 costs
    most_worry: float = np.inf


class _Scratch(NamedTuple):
    fines: Array  # of each community
    waiting: Array
    waiting_change: Array
    changed: Array  # the nodes that have moved since the best labels were recorded
    is_changed: Array
    party: Array
    lonely: Array  # the nodes that were alone when the stage began


@helper
def _reprice(
    level: Level, rules: Rules, state: State, prices: Array, schedule: Schedule, fines: Array
) -> int:
    """Raise the prices of the broken bounds and lower the others. Counts the fined communities."""
    broken = 0
    for c in range(len(fines)):
        fines[c] = 0.0
        for j in range(len(rules.base)):
            amount = violation(level, rules, state, c, j, 0, 0)
            price = prices[c, j] * (schedule.rise if amount > 0 else schedule.fall)
            prices[c, j] = min(max(price, schedule.cheapest), schedule.dearest)
            fines[c] += prices[c, j] * amount
        broken += fines[c] > 0
    return broken


@helper
def _party(
    level: Level, state: State, v: int, party: Array, random: np.uint64
) -> tuple[int, float]:
    """v and its dependants, or else v, a neighbour and theirs; and the weight that joins them."""
    party[0] = v
    size, weight = add_dependants(level, state, v, party, 1)
    entry = level.indptr[v] + below(random, level.indptr[v + 1] - level.indptr[v])
    if size == 1 and state.labels[level.indices[entry]] == state.labels[v]:
        party[1] = level.indices[entry]
        size, weight = add_dependants(level, state, party[1], party, 2)
        weight += level.weights[entry]
    return size, weight


@kernel
def _run(
    level: Level,
    rules: Rules,
    state: State,
    prices: Array,
    schedule: Schedule,
    random: np.uint64,
    cost: float,
    best: Array,
    scratch: _Scratch,
) -> tuple[float, float, float]:
    """Returns the last cost, and how many are alone in the best labels and what those cost."""
    fines, waiting, waiting_change, changed, is_changed, party, lonely = scratch
    labels, n, k = state.labels, len(state.labels), len(state.cut)
    caring = len(state.company) > 0
    best_alone, best_cost, changes, visited = np.inf, np.inf, 0, 0
    temperature = schedule.hot
    cooling = (schedule.cold / schedule.hot) ** (1 / schedule.stages)
    for _ in range(schedule.stages):
        temperature *= cooling
        broken = _reprice(level, rules, state, prices, schedule, fines)
        listed = 0
        for v in range(n if state.alone[0] else 0):
            if state.company[v] == 0 and level.indptr[v + 1] > level.indptr[v]:
                state.worry[v] = min(state.worry[v] * _WORRY_RISE, schedule.most_worry)
                lonely[listed] = v
                listed += 1
        urgent = min(listed * _ATTENTION, schedule.visits // 2)
        for visit in range(schedule.visits + 1):
            alone = state.alone[0]
            if broken == 0 and (alone < best_alone or (alone == best_alone and cost < best_cost)):
                best_alone, best_cost = alone, cost
                for place in range(changes):
                    best[changed[place]] = labels[changed[place]]
                    is_changed[changed[place]] = False
                changes = 0

            visited = visited + 1 if visited + 1 < n else 0
            if visit % _RUN == 0:
                random = next_state(random)
                visited = below(random, n)
            random = next_state(random)
            v = lonely[visit % listed] if visit < urgent else visited
            a, first, neighbours = labels[v], level.indptr[v], level.indptr[v + 1] - level.indptr[v]
            relief = state.worry[v] if neighbours and caring and state.company[v] == 0 else 0.0
            if neighbours == 0 or odds(random, 0) < _ANYWHERE:
                b = below(random, k)
            else:
                u = level.indices[first + below(random, neighbours)]
                b = labels[u]
                if relief and odds(random, 0) > 2 / 3:  # the neighbour comes over instead
                    v, a, b = u, b, a
            if a == b or visit == schedule.visits:
                continue

            allowance = temperature * exponential(random) + fines[a] + fines[b]
            reach = allowance + _NEAR_MISS * temperature + relief
            change, size = cost_change(level, rules, state, v, b), 1
            party[0] = v
            if caring and neighbours and odds(random, 1) < _TOGETHER:
                random = next_state(random)
                size, weight = _party(level, state, v, party, random)
                for place in range(1, size):
                    change += cost_change(level, rules, state, party[place], b)
                change -= 2 * schedule.edge * weight  # which is near enough to sift by
            if change > reach:
                continue

            worry, back = 0.0, size  # those in the party from place `back` on go from b to a
            if size == 1:
                worry = loneliness(level, state, v, b) if caring else 0.0
                fine_a = fine(level, rules, state, prices, a, v, -1)
                fine_b = fine(level, rules, state, prices, b, v, 1)
                stays = rules.may_empty or state.loads[a, 0] > level.loads[v, 0]
                if change + worry + fine_a + fine_b > allowance or not stays:
                    if change + worry > reach:
                        continue
                    # Blocked: wait for a node that wants to go the other way, or swap with one.
                    key = (a * k + b + _KIND_STRIDE * level.kind[v]) % _WAITING
                    waiting[key], waiting_change[key] = v, change + worry
                    key = (b * k + a + _KIND_STRIDE * level.kind[v]) % _WAITING
                    if (
                        labels[waiting[key]] != b
                        or change + worry + waiting_change[key] > allowance
                    ):
                        continue
                    party[1], waiting_change[key], size = waiting[key], np.inf, 2
            if size == 1:
                move(level, rules, state, v, b)
            else:
                change = worry = 0.0
                for place in range(size):
                    goal = b if place < back else a
                    change += cost_change(level, rules, state, party[place], goal)
                    worry += loneliness(level, state, party[place], goal) if caring else 0.0
                    move(level, rules, state, party[place], goal)
                fine_a = fine(level, rules, state, prices, a, v, 0)
                fine_b = fine(level, rules, state, prices, b, v, 0)
                stays = rules.may_empty or state.loads[a, 0] > 0
                if change + worry + fine_a + fine_b > allowance or not stays:
                    for place in range(size):
                        move(level, rules, state, party[place], a if place < back else b)
                    continue

            cost += change
            broken += int(fine_a > 0) + int(fine_b > 0) - int(fines[a] > 0) - int(fines[b] > 0)
            fines[a], fines[b] = fine_a, fine_b
            for place in range(size):
                if not is_changed[party[place]]:
                    is_changed[party[place]] = True
                    changed[changes] = party[place]
                    changes += 1
    return cost, best_alone, best_cost


class Annealer:
    """Labels on one level, and the best ones so far that keep every bound.

    If `caring`, the best are those that leave the fewest alone, and then cost least.
    """

    def __init__(
        self, level: Level, rules: Rules, labels: Array, k: int, caring: bool = False
    ) -> None:
        self.level, self.rules = level, rules
        tabled = level.n * k <= max(_TABLE_ENTRIES, len(level.indices))
        self.state = State(
            labels.astype(np.int32),
            np.zeros(k),
            np.zeros(k),
            np.zeros((k, level.loads.shape[1]), dtype=np.int64),
            np.zeros((level.n * tabled, k)),
            np.zeros(level.n * caring, dtype=np.int32),
            np.zeros(level.n * caring),
            np.zeros(1, dtype=np.int64),
        )
        self.cost: float = tally(level, rules, self.state)
        self.best: Array | None = None
        self.best_alone = self.best_cost = np.inf

    def run(self, schedule: Schedule, prices: Array, rng: np.random.Generator) -> None:
        """Anneal. The prices change in place."""
        n, best = self.level.n, self.state.labels.copy()
        scratch = _Scratch(
            np.zeros(len(prices)),
            np.zeros(_WAITING, dtype=np.int64),
            np.full(_WAITING, np.inf),
            np.empty(n, dtype=np.int64),
            np.zeros(n, dtype=bool),
            np.zeros(_LARGEST_PARTY, dtype=np.int64),
            np.empty(len(self.state.company), dtype=np.int64),
        )
        self.cost, alone, cost = _run(
            self.level,
            self.rules,
            self.state,
            prices,
            schedule,
            first_state(rng),
            self.cost,
            best,
            scratch,
        )
        if (alone, cost) < (self.best_alone, self.best_cost):
            self.best, self.best_alone, self.best_cost = best, alone, cost
