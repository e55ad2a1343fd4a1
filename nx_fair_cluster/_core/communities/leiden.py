"""A start that maximizes modularity with no bounds, by Leiden (Traag, Waltman and van Eck, 2019).

Each round moves nodes, refines the communities into aggregates, and repeats on those.

Annealing from random labels leaves some communities with two true ones in them and others with
half of one, and with many communities no sequence of small moves mends that.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import kernel
from ..types import Array
from .levels import Level, coarsen, restrict, visiting_order
from .task import Task

_ROUNDING = 1e-12
_MOST_ROUNDS = 12  # at one resolution: later ones gain next to nothing
_SETTLED = 0.002  # a round that adds less than this share to the modularity is the last
_SLIGHT = 0.1  # of the mean size wanted: a smaller community does not count towards k
_MOST_RESOLUTIONS = 8  # that are tried, for at least k communities
_MIN_FACTOR, _MAX_FACTOR = 1.3, 3.0  # by which the resolution rises


class _Scratch(NamedTuple):
    link: Array  # (n,) from the node at hand to each community
    volume: Array  # (n,) of each community
    size: Array
    unused: Array  # (n,) a stack of the empty communities
    queued: Array  # (n,) whether each node is

    @classmethod
    def of(cls, n: int) -> _Scratch:
        size, unused = np.zeros((2, n), np.int32)
        return cls(
            link=np.zeros(n), volume=np.zeros(n), size=size, unused=unused, queued=np.ones(n, bool)
        )


@kernel
def _move_nodes(
    level: Level, queue: Array, null_weight: float, labels: Array, scratch: _Scratch
) -> float:
    """Move nodes to the best community, or to a new one, until none gains. Returns the gain.

    After a node has moved, only its neighbours are looked at again.
    """
    n, total, spare = len(labels), 0.0, 0
    link, volume, size, unused, queued = scratch
    for v in range(n):
        volume[labels[v]] += level.volume[v]
        size[labels[v]] += 1
    for c in range(n):
        unused[spare] = c
        spare += size[c] == 0
    head, waiting = 0, n
    while waiting:
        v, head, waiting = queue[head], (head + 1) % n, waiting - 1
        queued[v], own, entries = False, labels[v], range(level.indptr[v], level.indptr[v + 1])
        for entry in entries:
            link[labels[level.indices[entry]]] += level.weights[entry]
        volume[own] -= level.volume[v]
        staying = link[own] - null_weight * level.volume[v] * volume[own]
        best, most = own, staying + _ROUNDING * level.volume[v]
        if most < 0 and size[own] > 1:
            best, most = unused[spare - 1], 0.0
        for entry in entries:
            c = labels[level.indices[entry]]
            gain = link[c] - null_weight * level.volume[v] * volume[c]
            if gain > most:
                best, most = c, gain
            link[c] = 0
        volume[best] += level.volume[v]
        if best != own:
            total += most - staying
            labels[v], spare = best, spare - (size[best] == 0)
            size[best] += 1
            size[own] -= 1
            unused[spare] = own
            spare += size[own] == 0
            for entry in entries:
                u = level.indices[entry]
                if not queued[u] and labels[u] != best:
                    queue[(head + waiting) % n], queued[u] = u, True
                    waiting += 1
    return total


def _round(
    level: Level, labels: Array, resolution: float, rng: np.random.Generator
) -> tuple[Array, float]:
    """Move nodes, then ever larger parts of communities. Gives the labels and what they gained."""
    null_weight, gain, node = resolution / (level.volume.sum() or 1.0), 0.0, np.arange(level.n)
    while True:
        labels = (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1)[labels]
        gain += _move_nodes(
            level, visiting_order(level.n, rng), null_weight, labels, _Scratch.of(level.n)
        )
        step = coarsen(level, labels, np.iinfo(np.int32).max, rng, resolution, passes=1)
        if step is None:
            return labels[node], gain
        level, aggregate = step
        labels, node = restrict(labels, aggregate), aggregate[node]


def leiden_start(task: Task, least: int, rounds: int, rng: np.random.Generator) -> Array:
    """Labels, largest community first. The resolution rises until there are `least` of them."""
    level = task.level
    resolution = 1.0 if task.model.by_ratio else task.model.quadratic * level.volume.sum()
    labels = np.arange(level.n)
    for _ in range(_MOST_RESOLUTIONS):
        gained = 0.0
        for _ in range(min(rounds, _MOST_ROUNDS)):
            labels, gain = _round(level, labels, resolution, rng)
            gained += gain
            if gain <= _SETTLED * gained:
                break
        sizes = np.bincount(labels)
        count = np.count_nonzero(sizes >= _SLIGHT * level.n / least)
        if count >= least or sizes.max() <= level.n / least:
            break
        resolution *= np.clip(least / max(int(count), 1), _MIN_FACTOR, _MAX_FACTOR)
    return np.argsort(np.argsort(-sizes, kind="stable"))[labels]
