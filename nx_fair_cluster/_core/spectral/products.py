"""Products of a Laplacian with panels, which are most of a call's time."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..._libraries import jit_is_on
from .. import matrices
from ..types import Array
from .laplacian import Laplacian
from .panels import Products, Step, zero_panel

_COMPILED_ENTRIES = 120_000  # below this, SciPy is done before numba has been imported


class ScipyProducts:
    """For a small matrix."""

    def __init__(self, problem: Laplacian) -> None:
        self._problem = problem
        self._forbidden = problem.forbidden.astype(np.float32)
        self._on_diagonal = matrices.on_diagonal(problem.matrix)

    def panel(self, block: Array, rows: Array) -> Array:
        panel = zero_panel(self._problem.n, len(rows))
        panel[:-1, : len(rows)] = block[rows].T
        return panel

    def collect(self, panel: Array, gains: Array, block: Array, rows: Array) -> None:
        block[rows] = gains[: len(rows), None] * block[rows] + panel[:-1, : len(rows)].T

    def stepper(self, factor: float, centre: float, alone: bool) -> Step:
        exact = self._problem.matrix
        data = (factor * (exact.data - centre * self._on_diagonal)).astype(np.float32)
        matrix = sparse.csr_array((data, exact.indices, exact.indptr), shape=exact.shape)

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


def products_for(problem: Laplacian) -> Products:
    if problem.adjacency.nnz < _COMPILED_ENTRIES or not jit_is_on():
        return ScipyProducts(problem)
    from .compiled_products import CompiledProducts

    return CompiledProducts(problem)
