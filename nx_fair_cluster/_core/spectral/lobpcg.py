"""Preconditioned block iteration (Knyazev's LOBPCG): the solver for wide spectra and tiny gaps.

SciPy's version stops on an absolute residual and gives up when its basis becomes dependent.
This one keeps the basis orthonormal, so it reaches the limits of double precision.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ..types import Array
from .eigenproblem import Eigenproblem, Ritz


def iterate(
    problem: Eigenproblem, start: Array, precondition: Callable[[Array], Array]
) -> Iterator[Ritz]:
    """Ever better approximations, from the orthonormal rows of `start`."""
    basis = start
    while True:
        ritz, residuals, coefficients = problem.rayleigh_ritz(basis, problem.apply(basis))
        yield ritz
        size = len(ritz.values)
        active = ritz.residuals > problem.tolerance(ritz) / 2
        kept = ritz.vectors
        if len(basis) > size:
            # The step just taken, made orthogonal to the new block among the coefficients.
            step = coefficients[active].copy()
            step[:, :size] = 0
            rotation = np.linalg.qr(np.concatenate([coefficients, step]).T)[0].T
            kept = np.concatenate([kept, rotation[size:] @ basis])
        search = problem.orthonormalize(precondition(residuals[active]), kept)
        basis = np.concatenate([kept, search])
