"""Chebyshev-filtered subspace iteration: the fast solver, for spectra that are not too wide.

A polynomial in the matrix damps everything above a cut. It runs in single precision while that
is accurate enough, and each round ends with a double-precision Rayleigh-Ritz step. Iterating on
a whole block finds repeated eigenvalues, which a single Lanczos vector misses.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse

from . import matrices
from .eigenproblem import Eigenproblem, Ritz
from .threads import thread_map
from .types import Array

_FIRST_DEGREE = 12
_MOST_GROWTH = math.log(2e6)  # more per round, and the lowest vector swamps the others
_SINGLE_FLOOR = 4e-7  # the residual, over the spectrum's width, that single precision reaches
_PATIENCE = 1200  # steps after which preconditioning is cheaper, where it helps at all
_ILL_CONDITIONED = 200  # the spectrum's width over the last wanted eigenvalue
_MOST_STEPS = 20_000
_TASK_WORK = 4e9  # entries times vectors times steps: bounds the wait after Ctrl-C


def _sketch_spectrum(problem: Eigenproblem, rng: np.random.Generator) -> tuple[float, float]:
    """A first cut and a likely upper end of the spectrum, from a few Lanczos steps."""
    vector = problem.project(rng.random(problem.n) - 0.5)
    vector /= np.linalg.norm(vector)
    previous, beta = vector, 0.0
    alphas, betas = [], []
    for _ in range(10):
        image = problem.project(problem.matrix @ vector - beta * previous)
        alphas.append(float(image @ vector))
        image -= alphas[-1] * vector
        beta = float(np.linalg.norm(image))
        if beta < 1e-8 * problem.upper:
            return min(min(alphas), problem.upper / 2), problem.upper
        betas.append(beta)
        previous, vector = vector, image / beta
    values = linalg.eigvalsh_tridiagonal(alphas, betas[:-1])
    return values[1], min(problem.upper, values[-1] + 0.08 * (values[-1] - values[0]))


class _Filter:
    """Applies Chebyshev polynomials that stay within [-1, 1] from `cut` to `upper`."""

    def __init__(self, problem: Eigenproblem) -> None:
        matrix = problem.matrix
        rows = matrices.per_entry(matrix, np.arange(problem.n, dtype=matrix.indices.dtype))
        self._problem = problem
        self._diagonal = np.flatnonzero(rows == matrix.indices)

    def run(
        self, block: Array, degrees: Array, cut: float, upper: float, precision: type
    ) -> Array:
        """Filter each row of `block` to at least its degree, in place."""
        problem, matrix = self._problem, self._problem.matrix
        factor = -4 / (upper - cut)
        data = np.empty(matrix.nnz, dtype=precision)
        np.multiply(matrix.data, factor, out=data, casting="same_kind")
        data[self._diagonal] = factor * (matrix.data[self._diagonal] - (upper + cut) / 2)
        doubled = sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
        forbidden: Array = problem.forbidden.astype(precision, copy=False)
        forbidden_columns = np.ascontiguousarray(forbidden.T)

        def step(panel: Array) -> Array:
            image = doubled @ panel
            if len(forbidden):
                image -= np.dot(forbidden_columns, forbidden @ image)
            return image

        def filter_panel(rows: Array) -> None:
            previous: Array = np.ascontiguousarray(block[rows].T, dtype=precision)
            current = step(previous) / 2
            for _ in range(degrees[rows].max() - 1):
                following = step(current)
                following -= previous
                previous, current = current, following
            block[rows] = current.T

        panels = problem.panels(np.flatnonzero(degrees))
        list(thread_map(filter_panel, panels[::-1], parallel=problem.threaded))
        return block


def _rates(values: Array | float, cut: float, upper: float) -> Array:
    """The logarithm of the growth per filter step at these eigenvalues."""
    return np.arccosh(1 + 2 * np.maximum(cut - values, 0) / (upper - cut))


def solve(
    problem: Eigenproblem, rng: np.random.Generator, report: Callable[[Ritz], None]
) -> Ritz:
    """Iterate until converged, or until a preconditioned solver would do better."""
    size, wanted = problem.block_size, problem.wanted
    cut, upper = _sketch_spectrum(problem, rng)
    polynomial = _Filter(problem)
    block = rng.random((size, problem.n)) - 0.5
    block = problem.project(block)
    degree = int(np.clip(_MOST_GROWTH / max(_rates(0.0, cut, upper), 1e-9), 2, _FIRST_DEGREE))
    degrees = np.full(size, degree)
    longest = max(_FIRST_DEGREE, int(_TASK_WORK / problem.matrix.nnz / min(size, 16)))
    precision: type = np.float32
    steps = 0
    while True:
        block = polynomial.run(block, degrees, cut, upper, precision)
        steps += degrees.max()
        block = problem.orthonormalize(block)
        if len(block) < size:
            fresh = rng.random((size - len(block), problem.n)) - 0.5
            block = np.concatenate([block, problem.orthonormalize(fresh, block)])
        ritz = problem.rayleigh_ritz(block, problem.apply(block))[0]
        report(ritz)
        if ritz.values[-1] > upper:  # the sketch missed the top of the spectrum
            upper = problem.upper
        elif problem.excess(ritz) <= 1:
            return ritz

        # Where a repeated eigenvalue fills the block, the cut must still stay clear of it.
        last = ritz.values[wanted - 1]
        clearance = (upper - last) * min((1.0 / steps) ** 2, 0.1)
        cut = min(max(ritz.values[-1], last + clearance), 0.99 * upper)
        tolerance = problem.tolerance(ritz)
        shortfall = np.log(np.maximum(ritz.residuals[:wanted] / tolerance, 1))
        rates = np.maximum(_rates(ritz.values[:wanted], cut, upper), 1e-9)
        needed = np.where(shortfall > 0, (shortfall + 1) / rates, 0)
        ill_conditioned = upper > _ILL_CONDITIONED * last
        if steps > _MOST_STEPS or (ill_conditioned and steps + needed.max() > _PATIENCE):
            return ritz

        limit = min(2 * steps, longest, _MOST_GROWTH / rates[0])
        degrees = np.ceil(np.minimum(needed, limit)).astype(int)
        degrees = np.append(degrees, np.full(size - wanted, max(degrees.max(), 1)))
        floor = _SINGLE_FLOOR * upper
        if tolerance < floor and (ritz.residuals[:wanted] * np.exp(-rates * limit)).max() < floor:
            precision = np.float64
        elif steps > _PATIENCE / 2:
            precision = np.float64  # rounding grows with the degree
        block = ritz.vectors
