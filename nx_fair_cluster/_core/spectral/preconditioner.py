"""An approximate inverse of a Laplacian, by sparse elimination with sampled fill.

Eliminating a node joins its neighbours in a clique. Following Kyng and Sachdeva (2016), a random
tree with the same expected weights stands in for the clique, so the graph never gains edges.
Paths and trees factor exactly, and widely spread weights do no harm. Unlike an exact
factorization it has a bounded cost on every graph and can be interrupted. What remains when the
budget runs out is well connected, and a short polynomial inverts it well enough.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from .. import matrices
from ..types import Array, Sparse
from .eigenproblem import Eigenproblem

_DENSE_CORE = 400
_SHIFT = 1e-11  # of each diagonal entry; makes a singular Laplacian invertible
_POLYNOMIAL_DEGREE = 5
_POLYNOMIAL_LOWER = 0.08


class _Level(NamedTuple):
    gone: Array
    rest: Array
    pivots: Array
    spread: Sparse  # each eliminated node's edge weights to the rest, over its pivot


def _independent_set(graph: Sparse, rng: np.random.Generator) -> Array:
    """Whether each node has fewer neighbours than all its neighbours do, ties broken at random."""
    lengths = np.diff(graph.indptr)
    priority = lengths + rng.random(len(lengths))
    lowest = np.full(len(lengths), np.inf)
    if graph.nnz:
        starts = graph.indptr[:-1][lengths > 0]
        lowest[lengths > 0] = np.minimum.reduceat(priority[graph.indices], starts)
    return priority < lowest


def _sampled_fill(stars: Sparse, pivots: Array, rng: np.random.Generator) -> Sparse:
    """For each row, a tree on its columns that equals the row's clique in expectation."""
    owner = matrices.per_entry(stars, np.arange(len(pivots)))
    order = np.lexsort((stars.data, owner))
    weights, ends = stars.data[order], stars.indices[order]
    running = np.cumsum(weights / matrices.per_entry(stars, stars @ np.ones(stars.shape[1])))
    last = stars.indptr[1:][owner] - 1
    source = np.flatnonzero(np.arange(len(owner)) < last)
    last, owner = last[source], owner[source]
    heavier = running[last] - running[source]
    target = np.searchsorted(running, running[source] + heavier * rng.random(len(source)))
    target = np.clip(target, source + 1, last)
    share = (stars @ np.ones(stars.shape[1]) / pivots)[owner]
    entries = (weights[source] * heavier * share, (ends[source], ends[target]))
    fill = sparse.csr_array(entries, shape=(stars.shape[1],) * 2)
    return fill + fill.T


class Preconditioner:
    """Approximates the inverse of a problem's matrix on the allowed vectors.

    `budget` is the number of matrix entries that elimination may pass over; with 0 this is
    polynomial Jacobi preconditioning, which is all that hubs call for.
    """

    def __init__(self, problem: Eigenproblem, budget: float, rng: np.random.Generator) -> None:
        self._scaling = problem.scaling
        graph, diagonal = problem.adjacency, problem.diagonal * problem.scaling**2
        ground = diagonal - matrices.degrees(graph)
        ground = np.maximum(ground, _SHIFT * np.where(diagonal > 0, diagonal, diagonal.mean()))

        self._levels: list[_Level] = []
        while len(ground) > _DENSE_CORE and (budget := budget - graph.nnz) > 0:
            chosen = _independent_set(graph, rng)
            gone, rest = np.flatnonzero(chosen), np.flatnonzero(~chosen)
            stars = graph[gone][:, rest]
            pivots = stars @ np.ones(len(rest)) + ground[gone]
            spread = sparse.diags_array(1 / pivots) @ stars
            self._levels.append(_Level(gone, rest, pivots[:, None], spread))
            ground = ground[rest] + spread.T @ ground[gone]
            graph = graph[rest][:, rest] + _sampled_fill(stars, pivots, rng)

        self._pivots = (matrices.degrees(graph) + ground)[:, None]
        self._walk = sparse.diags_array(1 / self._pivots[:, 0]) @ graph
        self._factor = None
        if 0 < len(ground) <= _DENSE_CORE:
            self._factor = linalg.cho_factor(np.diag(self._pivots[:, 0]) - graph.toarray())

        # The inverse on the allowed vectors is M - M C (C^T M C)^-1 C^T M.
        self._forbidden = problem.forbidden
        solved = self._solve(problem.forbidden)
        self._correction = np.linalg.solve(solved @ problem.forbidden.T, solved)

    def __call__(self, block: Array) -> Array:
        solved = self._solve(block)
        return solved - (solved @ self._forbidden.T) @ self._correction

    def _solve(self, block: Array) -> Array:
        right = np.ascontiguousarray((block * self._scaling).T)
        eliminated = []
        for level in self._levels:
            eliminated.append(right[level.gone])
            right = right[level.rest] + level.spread.T @ eliminated[-1]
        solution = self._solve_core(right)
        for level in reversed(self._levels):
            whole = np.empty((len(level.gone) + len(level.rest), len(block)))
            whole[level.rest] = solution
            whole[level.gone] = eliminated.pop() / level.pivots + level.spread @ solution
            solution = whole
        return np.ascontiguousarray(solution.T) * self._scaling

    def _solve_core(self, right: Array) -> Array:
        if self._factor is not None:
            return linalg.cho_solve(self._factor, right, check_finite=False)
        # Chebyshev iteration on the Jacobi-scaled core, whose spectrum lies within (0, 2].
        centre, radius = 1 + _POLYNOMIAL_LOWER / 2, 1 - _POLYNOMIAL_LOWER / 2
        residual = right / self._pivots
        update = residual / centre
        solution = update.copy()
        ratio = radius / centre
        for _ in range(_POLYNOMIAL_DEGREE - 1):
            residual += self._walk @ update - update
            following = 1 / (2 * centre / radius - ratio)
            update = following * ratio * update + 2 * following / radius * residual
            solution += update
            ratio = following
        return solution
