"""Simulated annealing of one level's labels, with a price on each bound that is broken.

Every community has its own price for each bound. It rises while the bound is broken and falls
while it is kept, so the search runs along the edge of what is allowed and can cut corners. The
best labels that keep every bound are recorded as they are met.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..compiled import helper, kernel
from ..types import Array
from .levels import Level

_DRAWS = -np.log((np.arange(1024) + 0.5) / 1024)  # of the exponential distribution
_ANYWHERE = 128  # of 1024 proposals go to a random community, the others to a neighbour's
_RUN = 16  # nodes that are visited in their stored order, which is faster
_WAITING = 2**12  # blocked moves that are remembered as partners for a swap
_STEP = 0.3  # is added to any violation, so that a fraction of a person is worth mending
_TABLE_ENTRIES = 2**22


class Rules(NamedTuple):
    """The objective and the bounds. Bound j holds column j of a community's loads between
    max(low[j] * base, least[j]) and min(high[j] * base, most), where base is column base[j]."""

    by_size: bool  # a community's mass is its size, not its volume
    quadratic: float  # its cost is cut + quadratic * mass^2, or cut / mass if this is 0
    massless: float  # less mass than this is rounding
    base: Array
    low: Array
    high: Array
    least: Array
    most: float
    slack: float  # less violation than this is rounding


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


class State(NamedTuple):
    """Labels, with the totals that follow from them."""

    labels: Array
    cut: Array
    mass: Array
    loads: Array
    links: Array  # from each node to each community; empty if that is too large


@helper
def _cost(rules: Rules, cut: float, mass: float) -> float:
    if rules.quadratic > 0:
        return cut + rules.quadratic * mass * mass
    return cut / mass if mass > rules.massless else 0.0


@helper
def _mass(level: Level, rules: Rules, v: int) -> float:
    return float(level.loads[v, 0]) if rules.by_size else level.volume[v]


@helper
def _cuts_after(level: Level, state: State, v: int, b: int) -> tuple[float, float]:
    a = state.labels[v]
    to_a = to_b = 0.0
    if len(state.links):
        to_a, to_b = state.links[v, a], state.links[v, b]
    else:
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            label = state.labels[level.indices[entry]]
            to_a += level.weights[entry] * (label == a)
            to_b += level.weights[entry] * (label == b)
    return state.cut[a] - level.outward[v] + 2 * to_a, state.cut[b] + level.outward[v] - 2 * to_b


@helper
def cost_change(level: Level, rules: Rules, state: State, v: int, b: int) -> float:
    """How the objective changes if node v moves to community b."""
    a, mass = state.labels[v], _mass(level, rules, v)
    cut_a, cut_b = _cuts_after(level, state, v, b)
    after = _cost(rules, cut_a, state.mass[a] - mass) + _cost(rules, cut_b, state.mass[b] + mass)
    before = _cost(rules, state.cut[a], state.mass[a]) + _cost(rules, state.cut[b], state.mass[b])
    return after - before


@helper
def _violation(
    level: Level, rules: Rules, state: State, c: int, j: int, v: int, sign: int
) -> float:
    """By how many people community c breaks bound j, with `sign` times node v added."""
    count = state.loads[c, j] + sign * level.loads[v, j]
    base = state.loads[c, rules.base[j]] + sign * level.loads[v, rules.base[j]]
    under = max(rules.low[j] * base, rules.least[j]) - count
    worst = max(under, count - min(rules.high[j] * base, rules.most))
    return worst + _STEP if worst > rules.slack else 0.0


@helper
def _fine(
    level: Level, rules: Rules, state: State, prices: Array, c: int, v: int, sign: int
) -> float:
    total = 0.0
    for j in range(len(rules.base)):
        total += prices[c, j] * _violation(level, rules, state, c, j, v, sign)
    return total


@helper
def _move(level: Level, rules: Rules, state: State, v: int, b: int) -> None:
    a = state.labels[v]
    state.cut[a], state.cut[b] = _cuts_after(level, state, v, b)
    state.mass[a] -= _mass(level, rules, v)
    state.mass[b] += _mass(level, rules, v)
    for column in range(level.loads.shape[1]):
        state.loads[a, column] -= level.loads[v, column]
        state.loads[b, column] += level.loads[v, column]
    state.labels[v] = b
    if len(state.links):
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            state.links[level.indices[entry], a] -= level.weights[entry]
            state.links[level.indices[entry], b] += level.weights[entry]


@kernel
def _tally(level: Level, rules: Rules, state: State) -> float:
    """Fill in a state's totals, and return its cost."""
    for v in range(len(state.labels)):
        a = state.labels[v]
        state.mass[a] += _mass(level, rules, v)
        for column in range(level.loads.shape[1]):
            state.loads[a, column] += level.loads[v, column]
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            b = state.labels[level.indices[entry]]
            state.cut[a] += level.weights[entry] * (a != b)
            if len(state.links):
                state.links[v, b] += level.weights[entry]
    cost = 0.0
    for c in range(len(state.cut)):
        cost += _cost(rules, state.cut[c], state.mass[c])
    return cost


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
    scratch: tuple[Array, Array, Array, Array, Array],
) -> tuple[float, float]:
    fines, waiting, waiting_change, changed, is_changed = scratch
    labels, n, k = state.labels, len(state.labels), len(state.cut)
    best_cost, changes, v = np.inf, 0, 0
    temperature = schedule.hot
    cooling = (schedule.cold / schedule.hot) ** (1 / schedule.stages)
    for _ in range(schedule.stages):
        temperature *= cooling
        broken = 0
        for c in range(k):
            fines[c] = 0.0
            for j in range(len(rules.base)):
                violation = _violation(level, rules, state, c, j, 0, 0)
                price = prices[c, j] * (schedule.rise if violation > 0 else schedule.fall)
                prices[c, j] = min(max(price, schedule.cheapest), schedule.dearest)
                fines[c] += prices[c, j] * violation
            broken += fines[c] > 0

        for visit in range(schedule.visits + 1):
            if broken == 0 and cost < best_cost:
                best_cost = cost
                for place in range(changes):
                    best[changed[place]] = labels[changed[place]]
                    is_changed[changed[place]] = False
                changes = 0

            random ^= random << np.uint64(13)
            random ^= random >> np.uint64(7)
            random ^= random << np.uint64(17)
            bits: Any = np.int64(random >> np.uint64(1))
            v = v + 1 if v + 1 < n else 0
            if visit % _RUN == 0:
                v = ((bits >> 10 & 0x7FFFFFFF) * n) >> 31
            a, first = labels[v], level.indptr[v]
            neighbours = level.indptr[v + 1] - first
            if neighbours == 0 or bits & 1023 < _ANYWHERE:
                b = ((bits >> 40) * k) >> 23
            else:
                b = labels[level.indices[first + (((bits >> 40) * neighbours) >> 23)]]
            if a == b or visit == schedule.visits:
                continue

            allowance = temperature * _DRAWS[bits >> 10 & 1023] + fines[a] + fines[b]
            change = cost_change(level, rules, state, v, b)
            key = (a * k + b + 1021 * level.kind[v]) % _WAITING
            if change > allowance + 2 * temperature:
                continue
            fine_a = _fine(level, rules, state, prices, a, v, -1)
            fine_b = _fine(level, rules, state, prices, b, v, 1)
            u = v
            if change + fine_a + fine_b <= allowance and state.loads[a, 0] > level.loads[v, 0]:
                _move(level, rules, state, v, b)
            else:
                # Blocked: wait for a node that wants to go the other way, or swap with one.
                waiting[key], waiting_change[key] = v, change
                key = (b * k + a + 1021 * level.kind[v]) % _WAITING
                u = waiting[key]
                if labels[u] != b or change + waiting_change[key] > allowance:
                    continue
                waiting_change[key] = np.inf
                _move(level, rules, state, v, b)
                change += cost_change(level, rules, state, u, a)
                fine_a = _fine(level, rules, state, prices, a, u, 1)
                fine_b = _fine(level, rules, state, prices, b, u, -1)
                refused = change + fine_a + fine_b > allowance
                _move(level, rules, state, v if refused else u, a)
                if refused:
                    continue

            cost += change
            broken += int(fine_a > 0) + int(fine_b > 0) - int(fines[a] > 0) - int(fines[b] > 0)
            fines[a], fines[b] = fine_a, fine_b
            for node in (v, u):
                if not is_changed[node]:
                    is_changed[node] = True
                    changed[changes] = node
                    changes += 1
    return cost, best_cost


class Annealer:
    """Labels on one level, and the best ones so far that keep every bound."""

    def __init__(self, level: Level, rules: Rules, labels: Array, k: int) -> None:
        self.level, self.rules = level, rules
        tabled = level.n * k <= max(_TABLE_ENTRIES, len(level.indices))
        self.state = State(
            labels.astype(np.int32),
            np.zeros(k),
            np.zeros(k),
            np.zeros((k, level.loads.shape[1]), dtype=np.int64),
            np.zeros((level.n * tabled, k)),
        )
        self.cost: float = _tally(level, rules, self.state)
        self.best: Array | None = None
        self.best_cost = np.inf

    def run(self, schedule: Schedule, prices: Array, rng: np.random.Generator) -> None:
        """Anneal. The prices change in place."""
        n, best = self.level.n, self.state.labels.copy()
        scratch = (
            np.zeros(len(prices)),
            np.zeros(_WAITING, dtype=np.int64),
            np.full(_WAITING, np.inf),
            np.empty(n, dtype=np.int64),
            np.zeros(n, dtype=bool),
        )
        random = rng.integers(1, 2**63, dtype=np.uint64)
        self.cost, best_cost = _run(
            self.level, self.rules, self.state, prices, schedule, random, self.cost, best, scratch
        )
        if best_cost < self.best_cost:
            self.best, self.best_cost = best, best_cost
