"""A start under the null model alone, by Leiden (Traag, Waltman and van Eck, 2019).

Each round moves nodes, refines the communities into aggregates, and repeats on those.

Annealing from random labels leaves some communities with two true ones in them and others with
half of one, and with many communities no sequence of small moves mends that.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..compiled import helper, kernel
from ..types import Array, IntArray
from .levels import Level, aggregates, compacted, contract, restrict, visiting_order
from .task import Task

_ROUNDING = 1e-12
_MOST_ROUNDS = 12  # at one resolution: later ones gain next to nothing
_SETTLED = 0.002  # a round that adds less than this share to the modularity is the last
_FINER = 2.0  # the factor on the resolution
_SLIGHT = 0.1  # of the mean size wanted: a smaller community does not count towards k
_MOST_RESOLUTIONS = 8  # that are tried, for at least k communities
_MIN_FACTOR, _MAX_FACTOR = 1.3, 3.0  # by which the resolution rises


class _Scratch(NamedTuple):
    totals: Array  # (n, 3) for each community: its link to the node at hand, and its two masses
    size: Array
    unused: Array  # (n,) a stack of the empty communities
    queued: Array  # (n,) whether each node is
    near: Array  # (n,) the communities of that node's neighbours, as in `levels`

    @classmethod
    def of(cls, n: int) -> _Scratch:
        return cls(
            totals=np.zeros((n, 3)),
            size=np.zeros(n, np.int32),
            unused=np.zeros(n, np.uint32),
            queued=np.ones(n, bool),
            near=np.empty(n, np.uint32),
        )


@helper
def _add(totals: Array, c: Any, first: float, second: float) -> None:
    totals[c, 1] += first
    totals[c, 2] += second


@helper
def _gain(totals: Array, c: Any, first: float, second: float, null_weight: float) -> float:
    return totals[c, 0] - 0.5 * null_weight * (first * totals[c, 2] + second * totals[c, 1])


@kernel
def _move_nodes(
    level: Level, queue: Array, null_weight: float, labels: Array, scratch: _Scratch
) -> float:
    """Move nodes to the best community, or to a new one, until none gains. Returns the gain.

    After a node has moved, only its neighbours are looked at again.
    """
    n, total, spare = len(labels), 0.0, 0
    totals, size, unused, queued, near = scratch
    for v in range(n):
        _add(totals, np.uint32(labels[v]), level.masses[v, 0], level.masses[v, 1])
        size[labels[v]] += 1
    for c in range(n):
        unused[spare] = c
        spare += size[c] == 0
    head, waiting = 0, n
    while waiting:
        v, head, waiting = queue[head], (head + 1) % n, waiting - 1
        queued[v], own, start = False, np.uint32(labels[v]), np.uintp(level.indptr[v])
        first, second = level.masses[v, 0], level.masses[v, 1]
        places = range(np.uintp(level.indptr[v + 1]) - start)
        for place in places:
            near[place] = labels[np.uintp(level.indices[start + place])]
        for place in places:
            totals[near[place], 0] += level.weights[start + place]
        _add(totals, own, -first, -second)
        staying = _gain(totals, own, first, second, null_weight)
        best, most = own, staying + _ROUNDING * (level.outward[v] + abs(staying))
        if most < 0 and size[own] > 1:
            best, most = unused[spare - 1], 0.0
        for place in places:
            c = near[place]
            gain = _gain(totals, c, first, second, null_weight)
            if gain > most:
                best, most = c, gain
            totals[c, 0] = 0
        _add(totals, best, first, second)
        if best != own:
            total += most - staying
            labels[v], spare = best, spare - (size[best] == 0)
            size[best] += 1
            size[own] -= 1
            unused[spare] = own
            spare += size[own] == 0
            for place in places:
                u = level.indices[start + place]
                if near[place] != best and not queued[u]:
                    queue[(head + waiting) % n], queued[u] = u, True
                    waiting += 1
    return total


def _round(
    level: Level, labels: Array, null_weight: float, rng: np.random.Generator
) -> tuple[Array, float]:
    """Move nodes, then ever larger parts of communities. Gives the labels and what they gained."""
    gain = 0.0
    node: IntArray = np.arange(level.n)
    while True:
        labels, order = compacted(labels), visiting_order(level.n, rng)
        gain += _move_nodes(level, order, null_weight, labels, _Scratch.of(level.n))
        if (aggregate := aggregates(level, labels, np.inf, null_weight, rng, passes=1)) is None:
            return labels[node], gain
        level = contract(level, aggregate)
        labels, node = restrict(labels, aggregate), aggregate[node]


def leiden_start(
    task: Task, least: int, rounds: int, rng: np.random.Generator, finer: bool = False
) -> Array:
    """Labels, largest community first. The resolution rises until there are `least` of them.

    With `finer`, the first round has a higher resolution. Where communities are faint, that keeps
    them from being mixed up, and later rounds merge far more easily than they split.
    """
    level = task.level
    null_weight = task.model.objective.null_weight or level.natural_weight()
    labels: IntArray = np.arange(level.n)
    mean = level.loads[:, 0].sum() / least
    for _ in range(_MOST_RESOLUTIONS):
        gained = 0.0
        for _ in range(min(rounds, _MOST_ROUNDS)):
            labels, gain = _round(level, labels, null_weight * (_FINER if finer else 1), rng)
            gained, finer = gained + gain, False
            if gain <= _SETTLED * gained:
                break
        sizes = np.bincount(labels := compacted(labels), level.loads[:, 0])
        count = np.count_nonzero(sizes >= _SLIGHT * mean)
        if count >= least or sizes.max() <= mean:
            break
        null_weight *= np.clip(least / max(int(count), 1), _MIN_FACTOR, _MAX_FACTOR)
    return np.argsort(np.argsort(-sizes, kind="stable"))[labels]
