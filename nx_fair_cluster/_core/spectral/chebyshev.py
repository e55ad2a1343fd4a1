"""Chebyshev-filtered subspace iteration: the fast solver, for spectra that are not too wide.

A polynomial in the matrix damps everything above a cut, and each round ends with a
double-precision Rayleigh-Ritz step. Iterating on a whole block finds repeated eigenvalues, which
a single Lanczos vector misses.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg

from ..threads import thread_map
from ..types import Array
from .eigenproblem import Eigenproblem, Ritz
from .filters import ChebyshevFilter

# The sketch, a short Lanczos run that says where to put the first cut.
_SKETCH_STEPS = 16
_SKETCH_LOOK = 8  # steps between looks at whether the sketch is enough
_SETTLED = 8  # Lanczos resolves about 1 / steps^2 of the width; this many times that will do
_BREAKDOWN = 1e-8  # a step this short, over the width, means very few distinct eigenvalues
_BLOCKS_BELOW_CUT = 3  # the counts are rough, and a cut that is too low damps wanted vectors
_TOP_MARGIN = 0.6  # over the steps: the share of the width by which Lanczos may miss the top
# The filter.
_FIRST_STEPS = 60  # where the sketch did not settle, so the wanted eigenvalues are close together
_FIRST_LEAD = 900  # in squared length: how far the block should outgrow the rest in round one
_MOST_GROWTH = math.log(2e6)  # more per round, and the lowest vector swamps the others
_LEAST_RATE = 1e-9  # stands for no growth, which would divide by zero
_MOST_CLEARANCE = 0.1  # of the spectrum above the wanted part
_HIGHEST_CUT = 0.99  # of the width, which leaves the filter an interval to damp
_OVERSHOOT = 1.5  # in e-folds: a few spare steps cost less than one more round
_MOST_LENGTHENING = 3  # a round over all before it, as their estimates hold no further
_TASK_WORK = 5e8  # matrix entries times steps in a round: bounds the wait after Ctrl-C
# When to leave single precision, and when to leave this solver.
_SINGLE_FLOOR = 1e-6  # the residual, over the spectrum's width, that single precision reaches
_SINGLE_STEPS = 500  # its rounding adds up over more
_ILL_CONDITIONED = 200  # the spectrum's width over the last wanted eigenvalue
_THIN = 5  # matrix entries per node, up to which elimination removes most of the graph
_HUBS = 100  # the width over the median degree, beyond which Jacobi scaling pays
_CHEAP_PRECONDITIONER, _DEAR_PRECONDITIONER = 500, 3000  # its cost, in filter steps
_MOST_STEPS = 20_000


def _sketch(problem: Eigenproblem, rng: np.random.Generator) -> tuple[float, float, float, int]:
    """From a few Lanczos steps: the spectrum's likely ends, a first cut, and the step count."""
    vector = problem.project(rng.random(problem.n) - 0.5)
    vector /= np.linalg.norm(vector)
    previous, beta = vector, 0.0
    alphas, betas = [], []
    for step in range(1, _SKETCH_STEPS + 1):
        image = problem.project(problem.products.times_one(vector) - beta * previous)
        alphas.append(float(image @ vector))
        image -= alphas[-1] * vector
        beta = float(np.linalg.norm(image))
        if beta < _BREAKDOWN * problem.upper:
            return 0.0, problem.upper / 2, problem.upper, _SKETCH_LOOK
        betas.append(beta)
        previous, vector = vector, image / beta
        if step % _SKETCH_LOOK == 0:
            values, rotation = linalg.eigh_tridiagonal(alphas, betas[:-1])
            if values[0] * step**2 > _SETTLED * values[-1]:
                break
    # The squared first components estimate how many eigenvalues each Ritz value stands for.
    counts = np.cumsum(problem.n * rotation[0] ** 2)
    cut = values[min(np.searchsorted(counts, _BLOCKS_BELOW_CUT * problem.block_size), step // 2)]
    upper = min(problem.upper, values[-1] + _TOP_MARGIN / step * (values[-1] - values[0]))
    return values[0] / 2, cut, upper, step


def _rates(values: Array | float, cut: float, upper: float) -> Array:
    """The logarithm of the growth per filter step at these eigenvalues."""
    return np.maximum(np.arccosh(1 + 2 * np.maximum(cut - values, 0) / (upper - cut)), _LEAST_RATE)


def _patience(problem: Eigenproblem) -> int:
    """The steps that cost as much as preconditioning, which is cheap with few edges or hubs."""
    thin = problem.entries <= _THIN * problem.n
    hubs = problem.upper > _HUBS * np.median(problem.diagonal)
    return _CHEAP_PRECONDITIONER if thin or hubs else _DEAR_PRECONDITIONER


def solve(problem: Eigenproblem, rng: np.random.Generator, report: Callable[[Ritz], None]) -> Ritz:
    """Iterate until converged, or until a preconditioned solver would do better."""
    size, wanted = problem.block_size, problem.wanted
    preparations: list[Callable[[], Any]] = [
        partial(_sketch, problem, rng.spawn(1)[0]),
        lambda: problem.project(rng.random((size, problem.n)) - 0.5),
    ]
    prepared = thread_map(operator.call, preparations, parallel=problem.threaded)
    (lowest, cut, upper, degree), block = prepared
    polynomial = ChebyshevFilter(problem)
    # A random vector holds 1 / sqrt(n) of each eigenvector. The first cut lies far enough above
    # the block's eigenvalues for them to outgrow all the others.
    degree = _FIRST_STEPS if degree == _SKETCH_STEPS else 3 * degree // 2
    cut += (upper - cut) * math.tanh(math.log(_FIRST_LEAD * problem.n) / 4 / degree) ** 2
    degrees = np.full(size, int(np.clip(_MOST_GROWTH / _rates(lowest, cut, upper), 2, degree)))
    longest = max(_FIRST_STEPS, _TASK_WORK / problem.entries)
    patience = _patience(problem)
    known = None
    steps = 0
    while True:
        block = problem.orthonormalize(polynomial.apply(block, degrees, cut, upper, known))
        steps += degrees.max()
        if len(block) < size:
            fresh = rng.random((size - len(block), problem.n)) - 0.5
            block = np.concatenate([block, problem.orthonormalize(fresh, block)])
        ritz, residuals, _ = problem.rayleigh_ritz(block, problem.apply(block))
        report(ritz)
        if ritz.values[-1] > upper:  # the sketch missed the top of the spectrum
            upper = problem.upper
        elif problem.excess(ritz) <= 1:
            return ritz

        # Where a repeated eigenvalue fills the block, the cut must still stay clear of it.
        last = ritz.values[wanted - 1]
        clearance = (upper - last) * min((1.0 / steps) ** 2, _MOST_CLEARANCE)
        cut = min(max(ritz.values[-1], last + clearance), _HIGHEST_CUT * upper)
        tolerance = problem.tolerance(ritz)
        shortfall = np.log(np.maximum(ritz.residuals[:wanted] / tolerance, 1))
        rates = _rates(ritz.values[:wanted], cut, upper)
        needed = np.where(shortfall > 0, (shortfall + _OVERSHOOT) / rates, 0)
        ill_conditioned = upper > _ILL_CONDITIONED * last
        if steps > _MOST_STEPS or (ill_conditioned and steps + needed.max() > patience):
            return ritz

        limit = min(_MOST_LENGTHENING * steps, longest, _MOST_GROWTH / rates[0])
        degrees = np.ceil(np.minimum(needed, limit)).astype(int)
        degrees = np.append(degrees, np.full(size - wanted, max(degrees.max(), 1)))
        precise = tolerance < _SINGLE_FLOOR * upper or steps > _SINGLE_STEPS
        known = (ritz.values, residuals) if precise else None
        block = ritz.vectors
