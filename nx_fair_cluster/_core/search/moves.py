"""What moving a node does to the objective, to the bounds and to who is alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import helper, kernel
from ..types import Array
from .levels import Level

_STEP = 0.3  # is added to any violation, so that a fraction of a person is worth mending


class Rules(NamedTuple):
    """The objective, and the bounds as `bounds.Columns` describes them."""

    by_size: bool  # a community's mass is its size, not its volume
    by_ratio: bool  # its cost is cut / mass, not cut + quadratic * mass^2
    quadratic: float
    massless: float  # less mass than this is rounding
    base: Array
    low: Array
    high: Array
    least: Array
    most: float
    slack: float  # less violation than this is rounding
    may_empty: bool  # k is free, so an empty community breaks no bound


class State(NamedTuple):
    """Labels, with the totals that follow from them."""

    labels: Array
    cut: Array
    mass: Array
    loads: Array
    links: Array  # from each node to each community; empty unless that is small
    company: Array  # each node's neighbours in its community; empty if being alone is allowed
    worry: Array  # the price of each node's being alone
    alone: Array  # holds the number of nodes that are


@helper
def _cost(rules: Rules, cut: float, mass: float) -> float:
    if not rules.by_ratio:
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
def violation(level: Level, rules: Rules, state: State, c: int, j: int, v: int, sign: int) -> float:
    """By how many people community c breaks bound j, with `sign` times node v added."""
    if rules.may_empty and state.loads[c, 0] + sign * level.loads[v, 0] == 0:
        return 0.0
    count = state.loads[c, j] + sign * level.loads[v, j]
    base = state.loads[c, rules.base[j]] + sign * level.loads[v, rules.base[j]]
    under = max(rules.low[j] * base, rules.least[j]) - count
    worst = max(under, count - min(rules.high[j] * base, rules.most))
    return worst + _STEP if worst > rules.slack else 0.0


@helper
def fine(
    level: Level, rules: Rules, state: State, prices: Array, c: int, v: int, sign: int
) -> float:
    total = 0.0
    for j in range(len(rules.base)):
        total += prices[c, j] * violation(level, rules, state, c, j, v, sign)
    return total


@helper
def move(level: Level, rules: Rules, state: State, v: int, b: int) -> None:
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
    if len(state.company):
        company = 0
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            u = level.indices[entry]
            step = int(state.labels[u] == b) - int(state.labels[u] == a)
            state.alone[0] += int(state.company[u] + step == 0) - int(state.company[u] == 0)
            state.company[u] += step
            company += step > 0
        if level.indptr[v + 1] > level.indptr[v]:
            state.alone[0] += int(company == 0) - int(state.company[v] == 0)
        state.company[v] = company


@kernel
def tally(level: Level, rules: Rules, state: State) -> float:
    """Fill in a state's totals, and return its cost."""
    for v in range(len(state.labels)):
        a = np.uintp(state.labels[v])
        state.mass[a] += _mass(level, rules, v)
        for column in range(level.loads.shape[1]):
            state.loads[a, column] += level.loads[v, column]
        cut, company = 0.0, 0
        for entry in range(np.uintp(level.indptr[v]), np.uintp(level.indptr[v + 1])):
            b = np.uintp(state.labels[np.uintp(level.indices[entry])])
            cut += level.weights[entry] * (a != b)
            company += a == b
            if len(state.links):
                state.links[v, b] += level.weights[entry]
        state.cut[a] += cut
        if len(state.company):
            state.company[v] = company
            state.alone[0] += company == 0 and level.indptr[v + 1] > level.indptr[v]
    cost = 0.0
    for c in range(len(state.cut)):
        cost += _cost(rules, state.cut[c], state.mass[c])
    return cost


@helper
def loneliness(level: Level, state: State, v: int, b: int) -> float:
    """How the prices of those who are alone change if node v moves to community b."""
    a, change, joined = state.labels[v], 0.0, False
    for entry in range(level.indptr[v], level.indptr[v + 1]):
        u = level.indices[entry]
        if state.labels[u] == b:
            joined = True
            change -= state.worry[u] if state.company[u] == 0 else 0.0
        elif state.labels[u] == a and state.company[u] == 1:
            change += state.worry[u]
    return change + state.worry[v] * (int(not joined) - int(state.company[v] == 0))


@helper
def add_dependants(
    level: Level, state: State, v: int, party: Array, size: int
) -> tuple[int, float]:
    """Add those who have nobody but v. Gives the party's size, and their edges' weight to v."""
    weight = 0.0
    for entry in range(level.indptr[v], level.indptr[v + 1]):
        u = level.indices[entry]
        depends = state.labels[u] == state.labels[v] and state.company[u] == 1
        if depends and u != party[0] and size < len(party):
            party[size] = u
            size += 1
            weight += level.weights[entry]
    return size, weight
