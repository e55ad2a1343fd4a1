"""Coarsening: smaller copies of a graph, in which a node is an aggregate of the original's.

Aggregates come from size-constrained local moving on modularity (Meyerhenke, Sanders and Schulz,
2014), and stay within blocks that the caller gives.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..compiled import kernel
from ..types import Array, FloatArray, IntArray, Sparse
from .costs import expected_weight

_LINK, _FIRST, _SECOND, _SIZE, _BLOCK = range(5)
_PASSES = 2  # over the nodes, to aggregate them; a third adds nothing that can be measured
_STALLED = 0.9  # a level that keeps this share of the nodes is not worth having
_SHUFFLED_NODES = 2000  # up to here, every node is shuffled on its own
_RUN = 64  # nodes that are visited in their stored order, which is faster


class Lists(NamedTuple):
    """Some nodes for each node, as the rows of a CSR matrix. Both are empty if there are none."""

    indptr: IntArray = np.zeros(0, np.int64)
    indices: IntArray = np.zeros(0, np.int64)

    @classmethod
    def of(cls, n: int, source: IntArray, target: IntArray) -> Lists:
        indptr = np.append(0, np.cumsum(np.bincount(source, minlength=n)))
        return cls(indptr, target[np.argsort(source, kind="stable")].astype(np.int64))

    def pairs(self) -> tuple[IntArray, IntArray]:
        lengths = np.diff(self.indptr)
        return np.repeat(np.arange(len(lengths)), lengths), self.indices


NO_LISTS = Lists()


class Level(NamedTuple):
    """A graph without loops, as CSR arrays, and what each of its nodes carries."""

    indptr: IntArray
    indices: IntArray
    weights: FloatArray  # in single precision, as they take most of the memory
    outward: FloatArray  # (n,) the weight of the node's edges at this level
    masses: FloatArray  # (n, 3) as in `Costs`
    loads: FloatArray  # (n, columns) as in `BoundArrays`; the first column is the node's size
    kind: IntArray  # (n,) swapping nodes of one kind disturbs the shares least

    @property
    def n(self) -> int:
        return len(self.outward)

    def matrix(self, values: Array) -> Sparse:
        """The graph with some value for each entry."""
        indptr = self.indptr.astype(self.indices.dtype)
        return sparse.csr_array((values, self.indices, indptr), shape=(self.n, self.n))

    def inside(self, labels: Array) -> Array:
        """Whether each entry joins two nodes of one label."""
        return np.repeat(labels, np.diff(self.indptr)) == labels.take(self.indices)

    def pieces(self, labels: Array) -> IntArray:
        """Each node's connected piece among the nodes of its label, numbered from 0."""
        inside = self.inside(labels)
        indptr = np.append(0, np.cumsum(inside))[self.indptr].astype(self.indices.dtype)
        parts = (np.ones(indptr[-1]), self.indices[inside], indptr)
        inner = sparse.csr_array(parts, shape=(self.n, self.n))
        return csgraph.connected_components(inner, connection="strong")[1]

    def natural_weight(self) -> float:
        """The null weight of resolution 1. Only the finest level has all the edges for it."""
        return expected_weight(self.outward.sum(), self.masses)


@kernel
def _aggregate_nodes(
    level: Level,
    rivals: Lists,
    order: Array,
    passes: int,
    max_size: float,
    null_weight: float,
    aggregate: Array,
    totals: Array,
    near: Array,
) -> None:
    """Move each node to the neighbouring aggregate in its own block that lowers the cost most.

    Large graphs are bound by memory. So an aggregate's `totals` share one row, and the neighbours'
    aggregates are fetched in a loop of their own, where the loads can overlap.
    """
    for _ in range(passes):
        for v in order:
            start = np.uintp(level.indptr[v])
            count = np.uintp(level.indptr[v + 1]) - start
            for place in range(count):
                near[place] = aggregate[np.uintp(level.indices[start + place])]
            for place in range(count):
                totals[near[place], _LINK] += level.weights[start + place]
            if len(rivals.indices):
                for entry in range(rivals.indptr[v], rivals.indptr[v + 1]):
                    rival = aggregate[rivals.indices[entry]]
                    totals[rival, _LINK] = -np.inf if totals[rival, _LINK] else 0.0
            best, size = aggregate[v], level.loads[v, 0]
            first, second = level.masses[v, 0], level.masses[v, 1]
            totals[best, _FIRST] -= first
            totals[best, _SECOND] -= second
            totals[best, _SIZE] -= size
            expected = first * totals[best, _SECOND] + second * totals[best, _FIRST]
            best_gain = totals[best, _LINK] - 0.5 * null_weight * expected
            for place in range(count):
                c = near[place]
                expected = first * totals[c, _SECOND] + second * totals[c, _FIRST]
                gain = totals[c, _LINK] - 0.5 * null_weight * expected
                fits = (
                    totals[c, _SIZE] + size <= max_size
                    and totals[c, _BLOCK] == totals[best, _BLOCK]
                )
                if gain > best_gain and fits and totals[c, _LINK] > 0:
                    best, best_gain = c, gain
                totals[c, _LINK] = 0
            aggregate[v] = best
            totals[best, _FIRST] += first
            totals[best, _SECOND] += second
            totals[best, _SIZE] += size


@kernel
def _contract(
    fine: Level, aggregate: Array, order: Array, coarse: Level, slot: Array, near: Array
) -> None:
    """Fill `coarse` from the nodes of `fine`, which `order` sorts by aggregate."""
    end = 0
    for v in order:
        c = np.uint32(aggregate[v])
        coarse.kind[c] = fine.kind[v]
        for column in range(fine.masses.shape[1]):
            coarse.masses[c, column] += fine.masses[v, column]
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


def compacted(labels: Array) -> IntArray:
    """The same labels without gaps."""
    return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1)[labels]


def aggregates(
    level: Level,
    block: Array,
    max_size: float,
    null_weight: float,
    rng: np.random.Generator,
    passes: int = _PASSES,
    rivals: Lists = NO_LISTS,
    connected: bool = False,
) -> IntArray | None:
    """Each node's aggregate for the next level; None if few nodes would merge.

    An aggregate has at most `max_size`, one value of `block`, and no two nodes that are `rivals`.
    """
    n = level.n
    aggregate: IntArray = np.arange(n, dtype=np.int32)
    totals = np.column_stack([np.zeros(n), level.masses[:, :2], level.loads[:, 0], block])
    near = np.empty(n, np.uint32)  # room for neighbours; unsigned, so not checked for wrapping
    settings = (passes, float(max_size), float(null_weight))
    _aggregate_nodes(level, rivals, visiting_order(n, rng), *settings, aggregate, totals, near)
    aggregate = level.pieces(aggregate) if connected else compacted(aggregate)
    return None if aggregate.max() + 1 > _STALLED * n else aggregate


def contract(level: Level, aggregate: IntArray) -> Level:
    """The level whose nodes are these aggregates."""
    count = int(aggregate.max()) + 1
    coarse = Level(
        indptr=np.zeros(count + 1, dtype=np.int64),
        indices=np.empty_like(level.indices),
        weights=np.empty_like(level.weights),
        outward=np.zeros(count),
        masses=np.zeros((count, level.masses.shape[1])),
        loads=np.zeros((count, level.loads.shape[1])),
        kind=np.zeros(count, dtype=np.int64),
    )
    order = np.argsort(aggregate.astype(np.min_scalar_type(count)), kind="stable")
    _contract(level, aggregate, order, coarse, np.full(count, -1), np.empty(level.n, np.uint32))
    end = coarse.indptr[-1]
    return coarse._replace(indices=coarse.indices[:end], weights=coarse.weights[:end])
