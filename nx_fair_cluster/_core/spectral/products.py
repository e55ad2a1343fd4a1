"""Products of a problem's matrix with panels of vectors, which are most of a call's time.

A panel has a row for each node, a column for each vector, and a spare last row of zeros. Its width
is a multiple of PANEL.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import sparse

from ..types import Array
from .eigenproblem import PANEL, Eigenproblem

_COMPILED_ENTRIES = 120_000  # below this, SciPy is done before numba has been imported
_CACHE_LINE = 64  # bytes

# step(current, previous, push, gains) sets previous to the allowed part of
# factor * (matrix - centre) current - previous + push * gains. `push` may be empty.
Step = Callable[[Array, Array, Array, Array], None]


def zero_panel(n: int, vectors: int, dtype: type = np.float32) -> Array:
    """A panel that starts at a cache line, so that no row lies across two."""
    width = -(-vectors // PANEL) * PANEL
    spare: Array = np.zeros((n + 3) * width, dtype=dtype)
    start = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[start : start + (n + 1) * width].reshape(-1, width)


class Products(Protocol):
    """A block's `rows` fill one panel. `alone` says that no other panel is at work."""

    def panel(self, block: Array, rows: Array) -> Array:
        """Some vectors as a panel in single precision."""

    def collect(self, panel: Array, gains: Array, block: Array, rows: Array) -> None:
        """block[rows] = gains * block[rows] + the panel's vectors"""

    def stepper(self, factor: float, centre: float, alone: bool) -> Step:
        """One step of a Chebyshev recurrence."""

    def times(self, block: Array, rows: Array, result: Array, alone: bool) -> None:
        """result[rows] = the matrix, not projected, times block[rows], in double precision"""

    def times_one(self, vector: Array) -> Array:
        """The same for a single vector."""


class ScipyProducts:
    """For a small matrix."""

    def __init__(self, problem: Eigenproblem) -> None:
        self._problem = problem
        self._forbidden = problem.forbidden.astype(np.float32)

    def panel(self, block: Array, rows: Array) -> Array:
        panel = zero_panel(self._problem.n, len(rows))
        panel[:-1, : len(rows)] = block[rows].T
        return panel

    def collect(self, panel: Array, gains: Array, block: Array, rows: Array) -> None:
        block[rows] = gains[: len(rows), None] * block[rows] + panel[:-1, : len(rows)].T

    def stepper(self, factor: float, centre: float, alone: bool) -> Step:
        shifted = self._problem.matrix - centre * sparse.eye_array(self._problem.n)
        matrix = (factor * shifted).astype(np.float32)

        def step(current: Array, previous: Array, push: Array, gains: Array) -> None:
            image = matrix @ current[:-1]
            image -= previous[:-1]
            if len(push):
                image += push[:-1] * gains
            np.subtract(
                image, np.dot(self._forbidden.T, self._forbidden @ image), out=previous[:-1]
            )

        return step

    def times(self, block: Array, rows: Array, result: Array, alone: bool) -> None:
        result[rows] = self._problem.times(block[rows])

    def times_one(self, vector: Array) -> Array:
        return self._problem.times(vector)


def products_for(problem: Eigenproblem) -> Products:
    if problem.adjacency.nnz < _COMPILED_ENTRIES:
        return ScipyProducts(problem)
    from .compiled_products import CompiledProducts

    return CompiledProducts(problem)
