"""Chebyshev polynomials in a problem's matrix, applied to panels of vectors in single precision.

These products are most of a call's time, so there are two ways to form them.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

from . import matrices
from .eigenproblem import PANEL, Eigenproblem
from .threads import thread_map
from .types import Array

_SLICE_ENTRIES = 24_000  # gathered at once, so that they stay in the CPU's cache
_WINDOW = 2**16  # nodes are reordered only within these, which keeps the graph's own locality
_SPLIT_ENTRIES = 2_000_000  # from here on, one panel's product is shared among threads

# Sets its second argument to factor * (matrix - centre) times its first.
_Product = Callable[[Array, Array], None]


class _SparseProducts:
    """SciPy's product, for any weights. Panels have a spare last row, as _GatherProducts needs."""

    def __init__(self, problem: Eigenproblem) -> None:
        self._matrix = problem.matrix
        self._diagonal = np.flatnonzero(matrices.on_diagonal(problem.matrix))
        self.order = np.arange(problem.n)
        self.scaling = np.ones(problem.n)

    def shifted(self, factor: float, centre: float, parallel: bool) -> _Product:
        matrix = self._matrix
        data = np.empty(matrix.nnz, dtype=np.float32)
        np.multiply(matrix.data, factor, out=data, casting="same_kind")
        data[self._diagonal] = factor * (matrix.data[self._diagonal] - centre)
        single = sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)

        def product(panel: Array, out: Array) -> None:
            if len(out) > matrices.CACHED_NODES:
                columns = thread_map(single.dot, list(panel[:-1].T), parallel=parallel)
                np.stack(list(columns), axis=1, out=out)
            else:
                out[:] = single @ panel[:-1]

        return product


class _GatherProducts:
    """The product for equal weights: each node adds up its neighbours' rows.

    Nodes are ordered by degree and cut into slices of nearly equal degree, padded with the
    panel's spare row of zeros. A slice is then one gather and one sum, both vectorized. Panels
    hold vectors over `scaling`, which takes the normalization out of the sum.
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
        self._slices = []
        start = 0
        while start < n:
            least = lengths[start]
            stop = int(np.searchsorted(keys, keys[start] + least // 5, side="right"))
            stop = min(stop, start + 1 + _SLICE_ENTRIES // max(int(least), 1))
            rows = slice(start, stop)
            steps = np.arange(lengths[stop - 1])
            entries = pattern.indices.take(firsts[rows, None] + steps, mode="clip")
            neighbours = np.where(steps < lengths[rows, None], place.take(entries), n)
            self._slices.append((rows, neighbours.T.astype(kind, order="C")))
            start = stop

    def shifted(self, factor: float, centre: float, parallel: bool) -> _Product:
        def widened(values: Array) -> Array:
            return np.repeat(values.astype(np.float32), PANEL).reshape(-1, PANEL)

        own = widened(factor * (self._diagonal - centre))
        others = widened(-factor / self.scaling**2)
        ones = np.ones(len(self.order) + 1, dtype=np.float32)
        shares = [self._slices[::2], self._slices[1::2]] if parallel else [self._slices]

        def product(panel: Array, out: Array) -> None:
            def add_up(slices: list[tuple[slice, Array]]) -> None:
                for rows, neighbours in slices:
                    total = out[rows].reshape(-1)
                    gathered = panel.take(neighbours, 0, mode="wrap").reshape(-1, len(total))
                    np.dot(ones[: len(gathered)], gathered, out=total)

            list(thread_map(add_up, shares, parallel=parallel))
            out *= others
            out += own * panel[:-1]

        return product


class ChebyshevFilter:
    """Applies polynomials that stay within [-1, 1] from `cut` to `upper` and grow below `cut`."""

    def __init__(self, problem: Eigenproblem) -> None:
        self._problem = problem
        self._products: _SparseProducts | _GatherProducts
        if problem.adjacency.data.min(initial=1) == problem.adjacency.data.max(initial=0):
            self._products = _GatherProducts(problem)
        else:
            self._products = _SparseProducts(problem)
        order, scaling = self._products.order, self._products.scaling
        self._place = np.empty_like(order)
        self._place[order] = np.arange(problem.n)
        forbidden = problem.forbidden.take(order, axis=1)
        self._measure = (forbidden * scaling).astype(np.float32)
        self._remove = (forbidden / scaling).T.astype(np.float32, order="C")

    def _panel(self, rows: Array) -> Array:
        panel = np.zeros((self._problem.n + 1, PANEL), dtype=np.float32)
        panel[:-1, : len(rows)] = (rows.take(self._products.order, 1) / self._products.scaling).T
        return panel

    def apply(
        self,
        block: Array,
        degrees: Array,
        cut: float,
        upper: float,
        known: tuple[Array, Array] | None = None,
    ) -> Array:
        """Filter each row of `block` to at least its degree, in place.

        Given the rows' Ritz values and residual vectors as `known`, the recurrence runs on the
        corrections p(A)x - p(value)x alone. Rounding then shrinks with the residual, so that
        single precision leads to a double-precision answer.
        """
        active = np.flatnonzero(degrees)
        panels = np.split(active, range(len(active) % PANEL or PANEL, len(active), PANEL))
        split = len(panels) == 1 and self._problem.entries > _SPLIT_ENTRIES
        factor, centre = -4 / (upper - cut), (upper + cut) / 2
        product = self._products.shifted(factor, centre, split)

        def filter_panel(rows: Array) -> None:
            previous = np.zeros((self._problem.n + 1, PANEL), dtype=np.float32)
            image, spare = np.empty_like(previous[:-1]), np.empty_like(previous[:-1])
            if known is None:
                current = self._panel(block[rows])
            else:
                residuals = self._panel(factor * known[1][rows])[:-1]
                current = np.zeros_like(previous)
                doubled = np.zeros(PANEL)
                doubled[: len(rows)] = factor * (known[0][rows] - centre)
                gain, previous_gain = np.ones(PANEL), doubled / 2
            for step in range(degrees[rows].max()):
                product(current, image)
                if known is not None:
                    image += np.dot(residuals, np.diag(gain.astype(np.float32)), out=spare)
                    gain, previous_gain = doubled * gain - previous_gain, gain
                if len(self._measure):
                    image -= np.dot(self._remove, self._measure @ image, out=spare)
                np.subtract(image if step else image / 2, previous[:-1], out=previous[:-1])
                previous, current = current, previous
            result = current.take(self._place, 0).T[: len(rows)]
            result = result * self._products.scaling.take(self._place)
            block[rows] = (
                result if known is None else result + gain[: len(rows), None] * block[rows]
            )

        list(thread_map(filter_panel, panels[::-1], parallel=self._problem.threaded))
        return block
