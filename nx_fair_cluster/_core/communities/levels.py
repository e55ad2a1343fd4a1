"""Coarsening: smaller copies of a graph, in which a node is an aggregate of the original's.

Aggregates come from size-constrained local moving on modularity (Meyerhenke, Sanders and Schulz,
2014), and stay within blocks that the caller gives.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compiled import kernel
from ..types import Array, FloatArray, IntArray

_LINK, _VOLUME, _SIZE, _BLOCK = range(4)
_PASSES = 2  # over the nodes, to aggregate them; a third adds nothing that can be measured
_STALLED = 0.9  # a level that keeps this share of the nodes is not worth having
_SHUFFLED_NODES = 2000  # up to here, every node is shuffled on its own
_RUN = 64  # nodes that are visited in their stored order, which is faster


class Level(NamedTuple):
    """A graph without loops, as CSR arrays, and what each of its nodes carries."""

    indptr: IntArray
    indices: IntArray
    weights: FloatArray
    outward: FloatArray  # (n,) the weight of the node's edges at this level
    volume: FloatArray  # (n,) the total degree of the original nodes in it
    loads: IntArray  # (n, columns) head counts; the first column counts everybody
    kind: IntArray  # (n,) a cell of the census; swapping nodes of one kind disturbs no share

    @property
    def n(self) -> int:
        return len(self.volume)


@kernel
def _aggregate_nodes(
    level: Level,
    order: Array,
    passes: int,
    max_size: int,
    null_weight: float,
    aggregate: Array,
    totals: Array,
    near: Array,
) -> None:
    """Move each node to the neighbouring aggregate in its own block that raises modularity most.

    Large graphs are bound by memory. So an aggregate's `totals` share one row, and the neighbours'
    aggregates are fetched in a loop of their own, where the loads can overlap.
    """
    for _ in range(passes):
        for v in order:
            first = np.uintp(level.indptr[v])
            count = np.uintp(level.indptr[v + 1]) - first
            for place in range(count):
                near[place] = aggregate[np.uintp(level.indices[first + place])]
            for place in range(count):
                totals[near[place], _LINK] += level.weights[first + place]
            best, volume, size = aggregate[v], level.volume[v], level.loads[v, 0]
            totals[best, _VOLUME] -= volume
            totals[best, _SIZE] -= size
            best_gain = totals[best, _LINK] - null_weight * volume * totals[best, _VOLUME]
            for place in range(count):
                c = near[place]
                gain = totals[c, _LINK] - null_weight * volume * totals[c, _VOLUME]
                fits = (
                    totals[c, _SIZE] + size <= max_size
                    and totals[c, _BLOCK] == totals[best, _BLOCK]
                )
                if gain > best_gain and fits:
                    best, best_gain = c, gain
                totals[c, _LINK] = 0
            aggregate[v] = best
            totals[best, _VOLUME] += volume
            totals[best, _SIZE] += size


@kernel
def _contract(
    fine: Level, aggregate: Array, order: Array, coarse: Level, slot: Array, near: Array
) -> None:
    """Fill `coarse` from the nodes of `fine`, which `order` sorts by aggregate."""
    end = 0
    for v in order:
        c = np.uint32(aggregate[v])
        coarse.volume[c] += fine.volume[v]
        coarse.kind[c] = fine.kind[v]
        for column in range(fine.loads.shape[1]):
            coarse.loads[c, column] += fine.loads[v, column]
        first, last = np.uintp(fine.indptr[v]), np.uintp(fine.indptr[v + 1])
        for entry in range(first, last):
            near[entry - first] = aggregate[np.uintp(fine.indices[entry])]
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


def restrict(values: Array, aggregate: Array) -> Array:
    """Each aggregate's value, where all of its nodes have the same."""
    result = np.empty(aggregate.max() + 1, dtype=values.dtype)
    result[aggregate] = values
    return result


def coarsen(
    level: Level,
    block: Array,
    max_size: int,
    rng: np.random.Generator,
    resolution: float = 1.0,
    passes: int = _PASSES,
) -> tuple[Level, Array] | None:
    """The next level, and each node's aggregate in it; None if few nodes would merge.

    An aggregate has at most `max_size` people, all with the same value of `block`.
    """
    n = level.n
    aggregate = np.arange(n, dtype=np.int32)
    totals = np.column_stack([np.zeros(n), level.volume, level.loads[:, 0], block])
    null_weight = resolution / (level.volume.sum() or 1.0)
    near = np.empty(n, np.uint32)  # room for neighbours; unsigned, so not checked for wrapping
    _aggregate_nodes(
        level, visiting_order(n, rng), passes, max_size, null_weight, aggregate, totals, near
    )
    used = np.bincount(aggregate, minlength=n) > 0
    count = int(used.sum())
    if count > _STALLED * n:
        return None
    aggregate = (np.cumsum(used, dtype=np.int32) - 1)[aggregate]
    coarse = Level(
        indptr=np.zeros(count + 1, dtype=np.int64),
        indices=np.empty_like(level.indices),
        weights=np.empty_like(level.weights),
        outward=np.zeros(count),
        volume=np.zeros(count),
        loads=np.zeros((count, level.loads.shape[1]), dtype=np.int32),
        kind=np.zeros(count, dtype=np.int64),
    )
    order = np.argsort(aggregate.astype(np.min_scalar_type(count)), kind="stable")
    _contract(level, aggregate, order, coarse, np.full(count, -1), near)
    end = coarse.indptr[-1]
    return coarse._replace(indices=coarse.indices[:end], weights=coarse.weights[:end]), aggregate
