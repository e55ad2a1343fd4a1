"""A `Structure` inside a kernel: which moves it allows, and what they do to its penalties.

Where a problem has no structure its guard is None, and none of this is compiled.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..annealing import Schedule, adapted
from ..compiled import helper
from ..compiled_graphs import find_root
from ..types import FloatArray, IntArray
from .levels import Level
from .structure import Structure

AWAY, CLASHES, _STAMP = range(3)
_MOST_ENTRIES = 1500  # that a search for another path reads, before the move is refused
_SMALL_UNIT = 8  # nodes; only one node of a larger unit proposes its moves


class Guard(NamedTuple):
    rules: Structure
    counts: IntArray  # the nodes away from home, the pairs of rivals that clash, and a stamp
    weights: FloatArray  # the penalty weights of the first two, and the cost of any move from home
    presence: IntArray  # (islands, k) each community's nodes in each component
    # Room for the search for another path.
    mark: IntArray  # (n,) the stamp, plus the number of the search that has reached the node
    queue: IntArray
    parent: IntArray  # of each search, as they unite
    waiting: IntArray  # each search's nodes in the queue

    @classmethod
    def of(cls, rules: Structure, labels: IntArray, k: int, edge_cost: float) -> Guard:
        presence = np.zeros((rules.island.max(initial=-1) + 1, k), np.int32)
        np.add.at(presence, (rules.island, labels[: len(rules.island)]), 1)
        return cls(
            rules,
            np.array([rules.moves(labels), len(rules.clashing(labels)) // 2, 1]),
            np.array([0.0, 0.0, rules.move_cost * edge_cost]),
            presence,
            np.zeros(len(rules.island), np.int64),
            *np.zeros((3, _MOST_ENTRIES + 1), np.int64),
        )


@helper
def is_kept(guard: Guard | None) -> bool:
    """Whether the penalized rules hold."""
    if guard is None:
        return True
    return guard.counts[AWAY] <= guard.rules.max_moves and guard.counts[CLASHES] == 0


@helper
def cost_of_moves(guard: Guard | None) -> float:
    if guard is None:
        return 0.0
    return guard.weights[2] * guard.counts[AWAY]


@helper
def adapt(guard: Guard | None, schedule: Schedule) -> None:
    if guard is None:
        return
    too_many = guard.counts[AWAY] > guard.rules.max_moves
    guard.weights[AWAY] = adapted(guard.weights[AWAY], too_many, schedule)
    guard.weights[CLASHES] = adapted(guard.weights[CLASHES], guard.counts[CLASHES] > 0, schedule)


@helper
def rivals_in(rules: Structure, labels: IntArray, v: int, c: int) -> int:
    count = 0
    if len(rules.rivals.indices):
        for entry in range(rules.rivals.indptr[v], rules.rivals.indptr[v + 1]):
            count += labels[rules.rivals.indices[entry]] == c
    return count


@helper
def count_changes(rules: Structure, labels: IntArray, v: int, b: int) -> tuple[int, int]:
    """How many more nodes are away from home, and how many more pairs clash, if v moves to b."""
    a, home = labels[v], rules.home[v]
    clashes = rivals_in(rules, labels, v, b) - rivals_in(rules, labels, v, a)
    return int(home == a) - int(home == b), clashes


@helper
def guard_change(guard: Guard | None, labels: IntArray, v: int, b: int) -> float:
    """How the penalties change if v moves to b."""
    if guard is None:
        return 0.0
    away, clashes = count_changes(guard.rules, labels, v, b)
    surplus, weights = guard.counts[AWAY] - guard.rules.max_moves, guard.weights
    too_many = max(surplus + away, 0) - max(surplus, 0)
    return weights[AWAY] * too_many + weights[CLASHES] * clashes + weights[2] * away


@helper
def count_move(guard: Guard | None, labels: IntArray, v: int, b: int) -> None:
    """Update the guard's counts for v, which is about to move to b."""
    if guard is not None:
        away, clashes = count_changes(guard.rules, labels, v, b)
        guard.counts[AWAY] += away
        guard.counts[CLASHES] += clashes
        if len(guard.rules.island):
            guard.presence[guard.rules.island[v], labels[v]] -= 1
            guard.presence[guard.rules.island[v], b] += 1


@helper
def in_unit(guard: Guard | None, v: int) -> bool:
    if guard is None:
        return False
    return guard.rules.mate[v] != v


@helper
def list_unit(guard: Guard | None, v: int, movers: IntArray) -> int:
    """List the rest of v's unit after v. Gives its size, or 0 if v does not speak for it."""
    if guard is None:
        return 1
    mate, size = guard.rules.mate, 1
    while mate[movers[size - 1]] != v:
        if size == _SMALL_UNIT and mate[v] > v:
            return 0
        movers[size] = mate[movers[size - 1]]
        size += 1
    return size


@helper
def may_join(level: Level, labels: IntArray, guard: Guard | None, v: int, b: int) -> bool:
    """Whether v's pin allows b, and v would not be a second piece of it."""
    if guard is None:
        return True
    rules = guard.rules
    if rules.pin[v] and not rules.allowed[rules.pin[v], b]:
        return False
    if not len(rules.island) or rules.island[v] == 0 or guard.presence[rules.island[v], b] == 0:
        return True
    for entry in range(level.indptr[v], level.indptr[v + 1]):  # noqa: SIM110 (numba has no any)
        if labels[level.indices[entry]] == b:
            return True
    return False


@helper
def _searches_meet(level: Level, labels: IntArray, guard: Guard, c: int, searches: int) -> bool:
    """Search within c from each node in the queue at once, until all have met or one is stuck."""
    mark, queue, parent, waiting = guard.mark, guard.queue, guard.parent, guard.waiting
    stamp, head, tail, budget = guard.counts[_STAMP], 0, searches, _MOST_ENTRIES - searches
    guard.counts[_STAMP] += searches
    while searches > 1:
        v, head = queue[head], head + 1
        own = find_root(parent, mark[v] - stamp)
        budget -= level.indptr[v + 1] - level.indptr[v]
        if budget < 0:
            return False
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            u = level.indices[entry]
            if labels[u] != c:
                continue
            if mark[u] < stamp:
                mark[u], queue[tail], tail = stamp + own, u, tail + 1
                waiting[own] += 1
            other = find_root(parent, mark[u] - stamp)
            if other != own:
                parent[other], searches = own, searches - 1
                waiting[own] += waiting[other]
        waiting[own] -= 1
        if waiting[own] == 0 and searches > 1:
            return False
    return True


@helper
def stays_whole(
    level: Level, labels: IntArray, guard: Guard | None, movers: IntArray, c: int
) -> bool:
    """Whether c is no more in pieces than it was, now that `labels` has the movers outside it.

    That is so if their neighbours in c can still reach each other. A long way round is not found.
    """
    if guard is None:
        return True
    if not len(guard.rules.island):
        return True
    stamp, searches = guard.counts[_STAMP], 0
    for v in movers:
        for entry in range(level.indptr[v], level.indptr[v + 1]):
            u = level.indices[entry]
            if labels[u] == c and guard.mark[u] < stamp and searches < _MOST_ENTRIES:
                guard.mark[u], guard.queue[searches] = stamp + searches, u
                guard.parent[searches], guard.waiting[searches] = searches, 1
                searches += 1
    return _searches_meet(level, labels, guard, c, searches)


@helper
def may_leave(level: Level, labels: IntArray, guard: Guard | None, mover: IntArray) -> bool:
    """`stays_whole` for one node that has yet to move."""
    if guard is None:
        return True
    a = labels[mover[0]]
    labels[mover[0]] = -1
    whole = stays_whole(level, labels, guard, mover, a)
    labels[mover[0]] = a
    return whole
