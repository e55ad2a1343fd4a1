"""Delta evaluation: what moving a node does to the objective, the bounds and who is alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import helper, kernel, summing_helper
from ..types import BoolArray, FloatArray, IntArray
from .bounds import BoundArrays
from .levels import Level

# Is added to any violation. Without it, a fraction of a person would cost too little to mend.
_FIXED_VIOLATION = 0.3
FORBIDDEN = 2**40  # stands for a move against a pin, and outweighs any sum of real moves


class CostModel(NamedTuple):
    """The objective, as a cost for each community from its cut and its mass; and the bounds."""

    by_size: bool  # a community's mass is its size, not its volume
    by_ratio: bool  # its cost is cut / mass, not cut + quadratic * mass^2
    quadratic: float
    min_mass: float  # less mass than this is rounding
    may_empty: bool  # k is free, so an empty community violates no bound
    bounds: BoundArrays


class Anchors(NamedTuple):
    """What ties nodes to communities: pins, and an earlier partition. Without, `home` is empty."""

    home: IntArray  # (n,) each node's earlier community, or -1
    pin: IntArray  # (n,) each node's row of `allowed`
    allowed: BoolArray  # (rows, k) the communities that such a node may be in
    max_moves: int  # nodes that may be away from home

    def moves(self, labels: IntArray) -> int:
        return int(((self.home >= 0) & (self.home != labels)).sum()) if len(self.home) else 0


NO_ANCHORS = Anchors(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 0), bool), 0)


class State(NamedTuple):
    """Labels, with the totals that follow from them."""

    labels: IntArray  # (n,)
    cut: FloatArray  # (k,)
    mass: FloatArray  # (k,)
    loads: IntArray  # (k, columns) head counts
    links: FloatArray  # (n, k) weight from each node to each community; (0, k) if too large
    inner_degree: IntArray  # (n,) neighbours in the node's own community; (0,) if not needed
    isolation_penalty: FloatArray  # like inner_degree
    alone: IntArray  # (1,) the nodes that have neighbours, but an inner degree of 0


@helper
def _cost(model: CostModel, cut: float, mass: float) -> float:
    if not model.by_ratio:
        return cut + model.quadratic * mass * mass
    return cut / mass if mass > model.min_mass else 0.0


@helper
def _mass(level: Level, model: CostModel, v: int) -> float:
    return float(level.loads[v, 0]) if model.by_size else level.volume[v]


@helper
def _cuts_after(level: Level, state: State, v: int, b: int) -> tuple[float, float]:
    """The cuts of v's own community and of b, once v has moved to b."""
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
def cost_change(level: Level, model: CostModel, state: State, v: int, b: int) -> float:
    """How the objective changes if node v moves to community b."""
    a, mass = state.labels[v], _mass(level, model, v)
    cut_a, cut_b = _cuts_after(level, state, v, b)
    after = _cost(model, cut_a, state.mass[a] - mass) + _cost(model, cut_b, state.mass[b] + mass)
    before = _cost(model, state.cut[a], state.mass[a]) + _cost(model, state.cut[b], state.mass[b])
    return after - before


@summing_helper
def excess(bounds: BoundArrays, j: int, count: float, base: float) -> float:
    """By how many people `count` of `base` lies outside bound j; at most `rounding` if inside."""
    under = max(bounds.low[j] * base - bounds.below[j], bounds.least[j]) - count
    return max(under, count - min(bounds.high[j] * base + bounds.above[j], bounds.most))


@summing_helper
def violation(bounds: BoundArrays, j: int, count: float, base: float) -> float:
    """What missing bound j counts as."""
    beyond = excess(bounds, j, count, base)
    return beyond + _FIXED_VIOLATION if beyond > bounds.rounding else 0.0


@summing_helper
def penalty(
    level: Level, model: CostModel, state: State, weights: FloatArray, c: int, v: int, sign: int
) -> float:
    """Community c's violations times their penalty weights, with `sign` times node v added.

    The inner loop is written so that the processor can take several bounds at once.
    """
    bounds, own, node, weight = model.bounds, state.loads[c], level.loads[v], weights[c]
    size, factor = own[0] + sign * node[0], float(sign)
    if model.may_empty and size == 0:
        return 0.0
    total = weight[0] * violation(bounds, 0, size, size)
    for attribute in range(len(bounds.starts) - 1):
        column = len(weight) + attribute
        base = float(own[column] + sign * node[column])
        for j in range(np.uintp(bounds.starts[attribute]), np.uintp(bounds.starts[attribute + 1])):
            total += weight[j] * violation(bounds, j, own[j] + factor * node[j], base)
    return total


@helper
def move(level: Level, model: CostModel, state: State, v: int, b: int) -> None:
    """Move node v to community b, and update every total."""
    a = state.labels[v]
    state.cut[a], state.cut[b] = _cuts_after(level, state, v, b)
    state.mass[a] -= _mass(level, model, v)
    state.mass[b] += _mass(level, model, v)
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
def tally(level: Level, model: CostModel, state: State) -> float:
    """Fill in a state's totals, and return its cost."""
    for v in range(len(state.labels)):
        a = np.uintp(state.labels[v])
        state.mass[a] += _mass(level, model, v)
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
        if len(state.inner_degree):
            state.inner_degree[v] = inner
            state.alone[0] += inner == 0 and level.indptr[v + 1] > level.indptr[v]
    cost = 0.0
    for c in range(len(state.cut)):
        cost += _cost(model, state.cut[c], state.mass[c])
    return cost


@helper
def isolation_change(level: Level, state: State, v: int, b: int) -> float:
    """How the isolation penalties change if node v moves to community b."""
    inner, penalties = state.inner_degree, state.isolation_penalty
    if not len(inner):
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


@helper
def anchor_change(anchors: Anchors, v: int, a: int, b: int) -> int:
    """How many more nodes are away from home if v moves from a to b; FORBIDDEN if it may not."""
    if not len(anchors.home):
        return 0
    if not anchors.allowed[anchors.pin[v], b]:
        return FORBIDDEN
    return int(anchors.home[v] == a) - int(anchors.home[v] == b)
