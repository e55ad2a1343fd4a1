"""Chooses among the eigensolvers and checks their answer."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from ..._errors import ConvergenceError
from ..._messages import arg
from ..types import Array, Progress
from . import chebyshev, lobpcg
from .eigenproblem import Eigenproblem, Ritz
from .preconditioner import Preconditioner

_DENSE_NODES = 300
_DENSE_SHARE = 0.2  # of a matrix's entries: with more, a dense copy takes little more memory
_DENSE_MATRIX_NODES = 1500  # up to which such a matrix goes to the dense solver at once
_DENSE_PER_VECTOR = 12  # with fewer free dimensions per vector, iterating saves nothing
_JACOBI_ITERATIONS = 300
_MOST_ITERATIONS = 1500
_STALLED_ITERATIONS = 60  # after these, a residual that is nearly all rounding will do
_STALLED_FLOOR = 2e-12
_SMOOTH = 0.01  # an eigenvalue this far below its vector's diagonal is beyond Jacobi's help
_FILL_PER_ENTRY, _FILL_ALWAYS = 40, 2e7  # the work that elimination may take
_FIRST_EXCESS = 1e6  # about where a solve starts, for the progress bar


def _dense(problem: Eigenproblem) -> tuple[Array, Array]:
    matrix = problem.project(problem.project(problem.matrix.toarray()).T)
    matrix += 2 * problem.upper * problem.forbidden.T @ problem.forbidden
    values, vectors = np.linalg.eigh(matrix)
    return values[: problem.wanted], vectors.T[: problem.wanted]


def smallest_eigenpairs(
    problem: Eigenproblem, rng: np.random.Generator, progress: Progress
) -> tuple[Array, Array]:
    """The wanted eigenvalues, ascending, and their orthonormal eigenvectors as rows."""
    free = problem.n - len(problem.forbidden)
    is_dense = problem.entries > _DENSE_SHARE * problem.n**2
    if (
        problem.n <= (_DENSE_MATRIX_NODES if is_dense else _DENSE_NODES)
        or free <= _DENSE_PER_VECTOR * problem.block_size
    ):
        return _dense(problem)

    def report(ritz: Ritz) -> None:
        progress(
            "eigenvectors", 1 - math.log(max(problem.excess(ritz), 1)) / math.log(_FIRST_EXCESS)
        )

    ritz = chebyshev.solve(problem, rng, report)
    if is_dense and not problem.excess(ritz) <= 1:  # each further step would cost a dense product
        return _dense(problem)
    diagonal = problem.diagonal

    def smooth(ritz: Ritz) -> bool:
        last = problem.wanted - 1
        ends = [0, last]
        return bool((ritz.values[ends] < _SMOOTH * (ritz.vectors[ends] ** 2 @ diagonal)).any())

    elimination = _FILL_PER_ENTRY * problem.entries + _FILL_ALWAYS
    for budget, iterations in ((0, _JACOBI_ITERATIONS), (elimination, _MOST_ITERATIONS)):
        if problem.excess(ritz) <= 1 or (not budget and smooth(ritz)):
            continue
        steps = lobpcg.iterate(problem, ritz.vectors, Preconditioner(problem, budget, rng))
        for number, ritz in enumerate(islice(steps, iterations)):
            if budget and number == _STALLED_ITERATIONS:
                problem = replace(problem, floor=_STALLED_FLOOR)
            report(ritz)
            if problem.excess(ritz) <= 1 or (not budget and smooth(ritz)):
                break
    if not problem.excess(ritz) <= 1:
        raise ConvergenceError(
            f"The eigensolver did not converge: a residual is {problem.excess(ritz):.3g} times "
            f"its tolerance. Try another k or seed, {arg('regularization', 'auto')} with "
            f"{arg('normalized', True)}, or weights that span fewer orders of magnitude."
        )
    return ritz.values[: problem.wanted], ritz.vectors[: problem.wanted]
