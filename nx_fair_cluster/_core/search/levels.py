"""Ever coarser copies of a graph, in which one node stands for a clump of the original's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import kernel
from ..types import Array

_LINK, _VOLUME, _SIZE, _SIDE = range(4)
_PASSES = 2  # over the nodes, to gather them; a third adds nothing that can be measured
_STALLED = 0.9  # a level that keeps this share of the nodes is not worth having
_SHUFFLED_NODES = 2000  # up to here, every node is shuffled on its own
_RUN = 64  # nodes that are visited in their stored order, which is faster


class Level(NamedTuple):
    """A graph without loops, as CSR arrays, and what each of its nodes carries."""

    indptr: Array
    indices: Array
    weights: Array
    outward: Array  # the weight of the node's edges at this level
    volume: Array  # the total degree of the original nodes in it
    loads: Array  # a row of head counts; the first column counts everybody
    kind: Array  # nodes of one kind are worth trying to swap

    @property
    def n(self) -> int:
        return len(self.volume)


@kernel
def _gather(
    level: Level, order: Array, passes: int, most: int, pull: float, clump: Array, clumps: Array
) -> None:
    """Move each node to the neighbouring clump on its own side that raises modularity most.

    A clump's figures share a row, and no branch waits for one: large graphs are bound by memory.
    """
    near = np.empty(len(clump), np.uint32)  # unsigned indices need no check for wrapping around
    for _ in range(passes):
        for v in order:
            first = np.uintp(level.indptr[v])
            count = np.uintp(level.indptr[v + 1]) - first
            for place in range(count):
                near[place] = clump[np.uintp(level.indices[first + place])]
            for place in range(count):
                clumps[near[place], _LINK] += level.weights[first + place]
            best, volume, size = clump[v], level.volume[v], level.loads[v, 0]
            clumps[best, _VOLUME] -= volume
            clumps[best, _SIZE] -= size
            best_gain = clumps[best, _LINK] - pull * volume * clumps[best, _VOLUME]
            for place in range(count):
                c = near[place]
                gain = clumps[c, _LINK] - pull * volume * clumps[c, _VOLUME]
                fits = clumps[c, _SIZE] + size <= most and clumps[c, _SIDE] == clumps[best, _SIDE]
                if gain > best_gain and fits:
                    best, best_gain = c, gain
                clumps[c, _LINK] = 0
            clump[v] = best
            clumps[best, _VOLUME] += volume
            clumps[best, _SIZE] += size


@kernel
def _contract(fine: Level, clump: Array, order: Array, coarse: Level, slot: Array) -> None:
    """Fill `coarse` from the nodes of `fine`, which `order` sorts by clump."""
    near = np.empty(len(clump), np.uint32)
    end = 0
    for v in order:
        c = np.uint32(clump[v])
        coarse.volume[c] += fine.volume[v]
        coarse.kind[c] = fine.kind[v]
        for column in range(fine.loads.shape[1]):
            coarse.loads[c, column] += fine.loads[v, column]
        first, last = np.uintp(fine.indptr[v]), np.uintp(fine.indptr[v + 1])
        for entry in range(first, last):
            near[entry - first] = clump[np.uintp(fine.indices[entry])]
        for entry in range(first, last):
            other = near[entry - first]
            if other != c:
                if slot[other] < coarse.indptr[c]:
                    slot[other] = end
                    coarse.indices[end] = other
                    coarse.weights[end] = 0
                    end += 1
                coarse.weights[np.uintp(slot[other])] += fine.weights[entry]
                coarse.outward[c] += fine.weights[entry]
        coarse.indptr[c + 1] = end


def visiting_order(n: int, rng: np.random.Generator) -> Array:
    """The nodes in random order, or many nodes in short runs."""
    run = min(_RUN, 1 + n // _SHUFFLED_NODES)
    order = (rng.permutation(-(-n // run))[:, None] * run + np.arange(run)).ravel()
    return order[order < n]


def lifted(values: Array, clump: Array) -> Array:
    """Each clump's value, where all of its nodes have the same."""
    result = np.empty(clump.max() + 1, dtype=values.dtype)
    result[clump] = values
    return result


def coarsen(
    level: Level,
    side: Array,
    most: int,
    rng: np.random.Generator,
    resolution: float = 1.0,
    passes: int = _PASSES,
) -> tuple[Level, Array] | None:
    """The next level, and each node's clump in it; None if few nodes would merge.

    A clump has at most `most` people, all with the same value of `side`.
    """
    n = level.n
    clump = np.arange(n, dtype=np.int32)
    clumps = np.column_stack([np.zeros(n), level.volume, level.loads[:, 0], side])
    pull = resolution / (level.volume.sum() or 1.0)
    _gather(level, visiting_order(n, rng), passes, most, pull, clump, clumps)
    used = np.bincount(clump, minlength=n) > 0
    count = int(used.sum())
    if count > _STALLED * n:
        return None
    clump = (np.cumsum(used, dtype=np.int32) - 1)[clump]
    coarse = Level(
        np.zeros(count + 1, dtype=np.int64),
        np.empty_like(level.indices),
        np.empty_like(level.weights),
        np.zeros(count),
        np.zeros(count),
        np.zeros((count, level.loads.shape[1]), dtype=np.int32),
        np.zeros(count, dtype=np.int64),
    )
    order = np.argsort(clump.astype(np.min_scalar_type(count)), kind="stable")
    _contract(level, clump, order, coarse, np.full(count, -1))
    end = coarse.indptr[-1]
    return coarse._replace(indices=coarse.indices[:end], weights=coarse.weights[:end]), clump
