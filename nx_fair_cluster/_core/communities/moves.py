"""Delta evaluation: what moving a node does to the objective, the bounds and who is alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import helper, kernel, summing_helper
from ..types import FloatArray, IntArray
from .bounds import BoundArrays
from .levels import Level

# Is added to any violation. Without it, a fraction of a person would cost too little to mend.
_FIXED_VIOLATION = 0.3


class Objective(NamedTuple):
    """The one record that every kernel asks for costs. `objectives` has the formula."""

    null_weight: float
    is_ratio: bool
    min_mass: float  # a smaller divisor is rounding


class CostModel(NamedTuple):
    """The objective and the bounds."""

    objective: Objective
    bounds: BoundArrays
    may_empty: bool  # k is free, so a community without nodes violates no bound


class State(NamedTuple):
    """Labels, with the totals that follow from them."""

    labels: IntArray  # (n,)
    cut: FloatArray  # (k,)
    masses: FloatArray  # (k, 3)
    loads: FloatArray  # (k, columns)
    nodes: IntArray  # (k,) how many each community has
    links: FloatArray  # (n, k) weight from each node to each community; (0, k) if too large
    inner_degree: IntArray  # (n,) neighbours in the node's own community; (0,) if not needed
    isolation_penalty: FloatArray  # (n,), or (0,) if nodes may be alone
    alone: IntArray  # (1,) the nodes that have neighbours, but an inner degree of 0


@helper
def _ratio(objective: Objective, cut: float, divisor: float) -> float:
    return cut / divisor if divisor > objective.min_mass else 0.0


@helper
def _links(level: Level, state: State, v: int, b: int) -> tuple[float, float]:
    """The weight from v to its own community, and to b."""
    a = state.labels[v]
    if len(state.links):
        return state.links[v, a], state.links[v, b]
    to_a = to_b = 0.0
    for entry in range(np.uintp(level.indptr[v]), np.uintp(level.indptr[v + 1])):
        label = state.labels[np.uintp(level.indices[entry])]
        to_a += level.weights[entry] * (label == a)
        to_b += level.weights[entry] * (label == b)
    return to_a, to_b


@helper
def cost_change(level: Level, model: CostModel, state: State, v: int, b: int) -> float:
    """How the objective changes if node v moves to community b."""
    a, objective, totals = state.labels[v], model.objective, state.masses
    to_a, to_b = _links(level, state, v, b)
    if objective.is_ratio:
        mass, outward = level.masses[v, 2], level.outward[v]
        after = _ratio(objective, state.cut[a] - outward + 2 * to_a, totals[a, 2] - mass)
        after += _ratio(objective, state.cut[b] + outward - 2 * to_b, totals[b, 2] + mass)
        before = _ratio(objective, state.cut[a], totals[a, 2])
        return after - before - _ratio(objective, state.cut[b], totals[b, 2])
    first, second = level.masses[v, 0], level.masses[v, 1]
    expected = first * (totals[b, 1] - totals[a, 1] + second)
    expected += second * (totals[b, 0] - totals[a, 0] + first)
    return 2 * (to_a - to_b) + objective.null_weight * expected


@helper
def swap_discount(level: Level, model: CostModel, u: int, v: int) -> float:
    """How much less the null model charges for a swap than for its two moves, each on its own."""
    masses = level.masses
    crossed = masses[u, 0] * masses[v, 1] + masses[u, 1] * masses[v, 0]
    return 2 * model.objective.null_weight * crossed


@summing_helper
def _size_excess(bounds: BoundArrays, c: int, size: float) -> float:
    row = min(c, len(bounds.sizes) - 1)
    return max(bounds.sizes[row, 0] - size, size - bounds.sizes[row, 1])


@summing_helper
def _share_excess(bounds: BoundArrays, j: int, count: float, base: float) -> float:
    under = max(bounds.low[j] * base - bounds.below[j], bounds.least[j]) - count
    return max(under, count - bounds.high[j] * base - bounds.above[j])


@summing_helper
def excess(bounds: BoundArrays, c: int, j: int, count: float, base: float) -> float:
    """How far `count` of `base` lies outside bound j of part c; at most `rounding` if inside."""
    return _share_excess(bounds, j, count, base) if j else _size_excess(bounds, c, count)


@summing_helper
def _violation(bounds: BoundArrays, beyond: float) -> float:
    return beyond + _FIXED_VIOLATION if beyond > bounds.rounding else 0.0


@helper
def is_violated(model: CostModel, state: State, c: int, j: int, more: float) -> bool:
    """Whether community c misses bound j, with `more` of what that bound counts."""
    own, bounds = state.loads[c], model.bounds
    return excess(bounds, c, j, own[j] + more, own[bounds.base[j]]) > bounds.rounding


@summing_helper
def penalty(
    level: Level, model: CostModel, state: State, weights: FloatArray, c: int, v: int, sign: int
) -> float:
    """Community c's violations times their penalty weights, with `sign` times node v added.

    The inner loop is written so that the processor can take several bounds at once.
    """
    bounds, own, node, weight = model.bounds, state.loads[c], level.loads[v], weights[c]
    factor = float(sign)
    if model.may_empty and state.nodes[c] + sign == 0:
        return 0.0
    total = weight[0] * _violation(bounds, _size_excess(bounds, c, own[0] + factor * node[0]))
    for attribute in range(len(bounds.starts) - 1):
        column = len(weight) + attribute
        base = own[column] + factor * node[column]
        for j in range(np.uintp(bounds.starts[attribute]), np.uintp(bounds.starts[attribute + 1])):
            beyond = _share_excess(bounds, j, own[j] + factor * node[j], base)
            total += weight[j] * _violation(bounds, beyond)
    return total


@helper
def move(level: Level, state: State, v: int, b: int) -> None:
    """Move node v to community b, and update every total."""
    a = state.labels[v]
    to_a, to_b = _links(level, state, v, b)
    state.cut[a] += 2 * to_a - level.outward[v]
    state.cut[b] += level.outward[v] - 2 * to_b
    state.nodes[a] -= 1
    state.nodes[b] += 1
    for column in range(3):
        state.masses[a, column] -= level.masses[v, column]
        state.masses[b, column] += level.masses[v, column]
    node, source, target = level.loads[v], state.loads[a], state.loads[b]
    for column in range(len(node)):
        source[column] -= node[column]
    for column in range(len(node)):
        target[column] += node[column]
    state.labels[v] = b
    if len(state.links):
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            state.links[level.indices[entry], a] -= level.weights[entry]
            state.links[level.indices[entry], b] += level.weights[entry]
    inner = state.inner_degree
    if len(inner):
        own = 0
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            u = level.indices[entry]
            step = int(state.labels[u] == b) - int(state.labels[u] == a)
            state.alone[0] += int(inner[u] + step == 0) - int(inner[u] == 0)
            inner[u] += step
            own += step > 0
        if level.indptr[v + 1] > level.indptr[v]:
            state.alone[0] += int(own == 0) - int(inner[v] == 0)
        inner[v] = own


@kernel
def tally(level: Level, state: State) -> int:
    """Fill in a state's totals. Gives the number of nodes with a neighbour in another community."""
    frontier = 0
    for v in range(len(state.labels)):
        a = np.uintp(state.labels[v])
        state.nodes[a] += 1
        for column in range(3):
            state.masses[a, column] += level.masses[v, column]
        for column in range(level.loads.shape[1]):
            state.loads[a, column] += level.loads[v, column]
        cut, inner = 0.0, 0
        for entry in range(np.uintp(level.indptr[v]), np.uintp(level.indptr[v + 1])):
            b = np.uintp(state.labels[np.uintp(level.indices[entry])])
            cut += level.weights[entry] * (a != b)
            inner += a == b
            if len(state.links):
                state.links[v, b] += level.weights[entry]
        state.cut[a] += cut
        frontier += inner < level.indptr[v + 1] - level.indptr[v]
        if len(state.inner_degree):
            state.inner_degree[v] = inner
            state.alone[0] += inner == 0 and level.indptr[v + 1] > level.indptr[v]
    return frontier


def total_cost(objective: Objective, state: State) -> float:
    first, second, divisor = state.masses.T
    if not objective.is_ratio:
        return float(state.cut.sum() + objective.null_weight * (first @ second))
    return float((state.cut / np.where(divisor > objective.min_mass, divisor, np.inf)).sum())


@helper
def isolation_change(level: Level, state: State, v: int, b: int) -> float:
    """How the isolation penalties change if node v moves to community b."""
    inner, penalties = state.inner_degree, state.isolation_penalty
    if not len(penalties):
        return 0.0
    a, change, joined = state.labels[v], 0.0, False
    for entry in range(level.indptr[v], level.indptr[v + 1]):
        u = level.indices[entry]
        if state.labels[u] == b:
            joined = True
            change -= penalties[u] if inner[u] == 0 else 0.0
        elif state.labels[u] == a and inner[u] == 1:
            change += penalties[u]
    return change + penalties[v] * (int(not joined) - int(inner[v] == 0))


@helper
def add_dependants(
    level: Level, state: State, v: int, movers: IntArray, size: int
) -> tuple[int, float]:
    """List the nodes whose only inner neighbour is v. Gives the new size, and their weight to v."""
    weight = 0.0
    for entry in range(level.indptr[v], level.indptr[v + 1]):
        u = level.indices[entry]
        depends = state.labels[u] == state.labels[v] and state.inner_degree[u] == 1
        if depends and u != movers[0] and size < len(movers):
            movers[size] = u
            size += 1
            weight += level.weights[entry]
    return size, weight
