"""One step of the Chebyshev recurrence on a panel of vectors, in single precision.

These steps are most of a call's time, so there are two ways to take them. A panel has a row for
each node, in the products' `order` and over their `scaling`, and a spare last row of zeros.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import matrices
from ..threads import thread_map
from ..types import Array
from .eigenproblem import PANEL, Eigenproblem

_SLICE_ENTRIES = 24_000  # gathered at once, so that they stay in the CPU's cache
_EQUAL_NODES = 400  # this many nodes of one degree are worth a slice of their own
_BATCH_NODES = 16_000
_WINDOW = 2**16  # nodes are reordered only within these, which keeps the graph's own locality

# step(current, previous) sets previous to factor * (matrix - centre) current - previous.
Step = Callable[[Array, Array], None]


class SparseProducts:
    """SciPy's product, for any weights."""

    def __init__(self, problem: Eigenproblem) -> None:
        self._matrix = problem.matrix
        self._diagonal = np.flatnonzero(matrices.on_diagonal(problem.matrix))
        self.order = np.arange(problem.n)
        self.scaling = np.ones(problem.n)

    def step(self, factor: float, centre: float, parallel: bool) -> Step:
        matrix = self._matrix
        data = np.empty(matrix.nnz, dtype=np.float32)
        np.multiply(matrix.data, factor, out=data, casting="same_kind")
        data[self._diagonal] = factor * (matrix.data[self._diagonal] - centre)
        single = sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)

        def step(current: Array, previous: Array) -> None:
            if len(current) > matrices.CACHED_NODES:
                columns = thread_map(single.dot, list(current[:-1].T), parallel=parallel)
                image = np.stack(list(columns), axis=1)
            else:
                image = single @ current[:-1]
            np.subtract(image, previous[:-1], out=previous[:-1])

        return step


class _Slice(NamedTuple):
    rows: slice
    neighbours: Array  # a column for each node
    uniform: bool  # the degrees are equal, and each node's last neighbour is itself


class GatherProducts:
    """The product for weights that are all 1: each node adds up its neighbours' rows.

    Nodes are ordered by degree and cut into slices of nearly equal degree, padded with the spare
    row. A slice is then one gather and one weighted sum, both vectorized. Where the degree is
    exactly equal, so are the coefficients, and that sum takes in the node's own row too.
    """

    def __init__(self, problem: Eigenproblem) -> None:
        n, pattern = problem.n, problem.adjacency
        lengths = np.diff(pattern.indptr)
        keys = np.arange(n) // _WINDOW * 2 * n + lengths
        self.order = np.argsort(keys, kind="stable")
        self.scaling = problem.scaling[self.order]
        self._diagonal = problem.diagonal[self.order]
        place = np.empty(n, dtype=pattern.indices.dtype)
        place[self.order] = np.arange(n)
        keys, lengths, firsts = keys[self.order], lengths[self.order], pattern.indptr[self.order]
        kind = np.intp if n < matrices.CACHED_NODES else place.dtype
        self._batches: list[list[_Slice]] = []
        start = 0
        while start < n:
            least = int(lengths[start])
            equal, near = np.searchsorted(keys, keys[start] + [0, least // 4], side="right")
            stop = equal if equal - start >= _EQUAL_NODES else near
            stop = min(stop, start + 1 + _SLICE_ENTRIES // max(least, 1))
            rows = slice(start, stop)
            steps = np.arange(lengths[stop - 1])
            neighbours = place.take(pattern.indices.take(firsts[rows, None] + steps, mode="clip"))
            if stop <= equal:
                neighbours = np.column_stack([neighbours, place[self.order[rows]]])
            else:
                neighbours[steps >= lengths[rows, None]] = n
            self._add(_Slice(rows, neighbours.T.astype(kind, order="C"), stop <= equal))
            start = stop

    def _add(self, new: _Slice) -> None:
        """Batches share the last operations, as each NumPy call makes threads trade the GIL."""
        head = self._batches[-1][0] if self._batches else None
        if head and head.uniform == new.uniform and new.rows.stop - head.rows.start <= _BATCH_NODES:
            self._batches[-1].append(new)
        else:
            self._batches.append([new])

    def step(self, factor: float, centre: float, parallel: bool) -> Step:
        own = (factor * (self._diagonal - centre)).astype(np.float32)
        others = (-factor / self.scaling**2).astype(np.float32)
        plans = []
        for batch in self._batches:
            first, last = batch[0].rows.start, batch[-1].rows.stop
            uniform = batch[0].uniform
            sums = []
            for rows, neighbours, _ in batch:
                weights = np.ones(len(neighbours), dtype=np.float32)
                if uniform:
                    weights[:-1], weights[-1] = others[rows.start], own[rows.start]
                part = slice((rows.start - first) * PANEL, (rows.stop - first) * PANEL)
                sums.append((part, neighbours, weights))
            factors = [np.repeat(each[first:last], PANEL) for each in (others, own) if not uniform]
            plans.append((slice(first * PANEL, last * PANEL), sums, factors))
        shares = [plans[::2], plans[1::2]] if parallel else [plans]

        def step(current: Array, previous: Array) -> None:
            flat_current, flat_previous = current.reshape(-1), previous.reshape(-1)

            def run(share: int) -> None:
                for span, sums, factors in shares[share]:
                    old = flat_previous[span]
                    image = np.empty_like(old)
                    for part, neighbours, weights in sums:
                        gathered = current.take(neighbours, 0, mode="wrap")
                        np.dot(weights, gathered.reshape(len(weights), -1), out=image[part])
                    if factors:
                        image *= factors[0]
                        image += factors[1] * flat_current[span]
                    np.subtract(image, old, out=old)

            list(thread_map(run, range(len(shares)), parallel=parallel))

        return step
