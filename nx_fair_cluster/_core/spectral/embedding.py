"""The spectral embedding H of the paper's Algorithms 1 to 3.

All of them minimize trace(H^T L H) subject to H^T B H = I and F^T H = 0, where the mass B is I
or D. With T = B^(1/2) H this asks for the smallest eigenpairs of B^(-1/2) L B^(-1/2) among the
vectors orthogonal to B^(-1/2) F. Regularization puts D + tau I in the place of D, in L and in B.
"""

from __future__ import annotations

from typing import Literal

import numpy as np
from scipy import linalg

from .. import matrices
from ..threads import single_blas_thread
from ..types import Array, Progress, Sparse, silent
from .constraints import orthonormal_rows
from .eigenproblem import Eigenproblem
from .eigensolver import smallest_eigenpairs

# Of the squared length in the fullest component. The solver's error stays below this.
_UNREACHED = 1e-4


def _null_vectors(
    component: Array, constraints: Array, root_mass: Array, k: int, rng: np.random.Generator
) -> Array:
    """Up to k orthonormal rows of T with eigenvalue 0: the fair mixtures of components.

    They are known exactly, so no solver has to resolve a zero that repeats thousands of times.
    If there are more than k, any k solve the problem: the constant vector and random others.
    """
    count = int(component.max()) + 1
    mixtures = np.ones((1, count))
    if count > 1:
        sums = np.array([np.bincount(component, row, count) for row in constraints])
        _, strength, directions = linalg.svd(sums.reshape(-1, count), full_matrices=False)
        unfair = directions[strength > 1e-10 * np.sqrt(len(component))]
        others = rng.standard_normal((min(k, count - len(unfair)) - 1, count))
        mixtures = np.concatenate([mixtures, others - others @ unfair.T @ unfair])
    return orthonormal_rows(mixtures[:, component] * root_mass)


def _clear_unreached(vectors: Array, component: Array) -> None:
    """Zero the components that hold only the solver's error, which row scaling would blow up."""
    mass = np.bincount(component, np.einsum("ij,ij->j", vectors, vectors))
    vectors[:, (mass < _UNREACHED * mass.max())[component]] = 0


@single_blas_thread()
def embed(
    adjacency: Sparse,
    constraints: Array,
    k: int,
    *,
    normalized: bool,
    regularization: float | Literal["auto"],
    connected: bool,
    rough: bool,
    rng: np.random.Generator,
    progress: Progress = silent,
) -> tuple[Array, Array]:
    """The k smallest eigenvalues and the n x k matrix H, for the constraint rows F^T."""
    adjacency, unit = matrices.unit_scaled(adjacency)
    degree = matrices.degrees(adjacency)
    n = len(degree)
    tau = (degree.mean() or 1.0) if regularization == "auto" else regularization / unit
    if normalized:
        root_mass = np.sqrt(np.where(degree + tau > 0, degree + tau, 1.0))
        # No eigenvalue lies further than `reach` from 1. Solving from that lower end keeps the
        # tolerance relative to the differences between the eigenvalues.
        reach = degree.max() / (degree.max() + tau) if tau else 1.0
        diagonal, shift, upper = reach * (degree + tau > 0), 1 - reach, 2 * reach
    else:
        root_mass, diagonal, shift = np.ones(n), degree, 0.0
        upper = (degree + adjacency @ degree / np.where(degree > 0, degree, 1.0)).max()

    vectors = np.zeros((0, n))
    if not tau:
        component = np.zeros(n, dtype=int) if connected else matrices.components(adjacency)
        vectors = _null_vectors(component, constraints, root_mass, k, rng)
    values = np.zeros(len(vectors))
    if len(vectors) < k:
        problem = Eigenproblem(
            adjacency=adjacency,
            diagonal=diagonal,
            scaling=root_mass,
            forbidden=orthonormal_rows(np.concatenate([vectors, constraints / root_mass])),
            wanted=k - len(vectors),
            upper=float(upper) or 1.0,
            rough=rough,
        )
        found, rows = smallest_eigenpairs(problem, rng, progress)
        values = np.concatenate([values, np.maximum(found, 0) + shift])
        vectors = np.concatenate([vectors, rows])

    if tau and not (connected or rough):
        _clear_unreached(vectors, matrices.components(adjacency))
    vectors /= root_mass
    vectors *= np.sign(vectors[np.arange(k), np.abs(vectors).argmax(axis=1)])[:, None]
    if normalized:
        return values, vectors.T / np.sqrt(unit)
    return values * unit, vectors.T


def unit_rows(vectors: Array) -> Array:
    """Rows scaled to length 1. A row that is zero but for rounding stays zero."""
    vectors = vectors / np.abs(vectors).max()
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(lengths > 1e-14, lengths, np.inf)
