"""The matrix of an eigenproblem, held as a graph and two vectors."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .. import matrices
from ..types import Array, Sparse


@dataclass(frozen=True)
class Laplacian:
    """diag(diagonal) - S^-1 adjacency S^-1 for S = diag(scaling), and the directions to avoid.

    It is positive semi-definite, and S times it times S is diagonally dominant.
    """

    adjacency: Sparse
    diagonal: Array
    scaling: Array
    forbidden: Array  # orthonormal rows

    @property
    def n(self) -> int:
        return len(self.diagonal)

    @property
    def entries(self) -> int:
        return int(self.adjacency.nnz) + self.n

    @cached_property
    def matrix(self) -> Sparse:
        """The matrix written out, with its whole diagonal stored. The fastest paths do without."""
        matrix = self.adjacency + sparse.eye_array(self.n, format="csr")
        matrix.data /= matrices.per_entry(matrix, -self.scaling)
        matrix.data /= self.scaling.take(matrix.indices)
        matrix.data[matrices.on_diagonal(matrix)] = self.diagonal
        return matrix

    def times(self, vectors: Array) -> Array:
        """The matrix, not projected, times one vector or each row."""
        image = np.divide((self.adjacency @ (vectors / self.scaling).T).T, -self.scaling, order="C")
        image += self.diagonal * vectors
        return image
