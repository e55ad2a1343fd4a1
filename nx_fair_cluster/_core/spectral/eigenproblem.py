"""A constrained eigenproblem and the steps that its solvers share.

Blocks of vectors are stored as rows, so one vector is contiguous.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..threads import shared_out
from ..types import Array
from .laplacian import Laplacian
from .panels import PANEL, Products
from .products import products_for

_SMALL_NODES = 10_000  # up to here, extra digits cost next to nothing
_COLUMNS = 4096
_THREADED_BLOCK = 500_000  # numbers
_THREADED_WORK = 50_000  # below this many matrix entries, threads cost more than they save
_PASSES = 3  # of orthonormalizing; the second nearly always ends it
_VANISHED = 1e-28  # a squared length, over that before projecting, that is all rounding
_DEPENDENT = 1e-14  # likewise, an eigenvalue of the Gram matrix over its largest
_LITTLE_CANCELLED = 1e-3  # with more left than this, another pass would change nothing
# The residual that is enough, as a share of...
_OF_LAST = 5e-6  # the largest wanted eigenvalue
_OF_GAP_SMALL, _OF_GAP, _OF_GAP_ROUGH = 1e-4, 5e-3, 0.3  # the gap that follows it
_OF_WIDTH = 2e-5  # the spectrum's width: the most that any gap permits


class Ritz(NamedTuple):
    """Approximate eigenpairs in ascending order, with the norms of their residuals."""

    values: Array
    vectors: Array
    residuals: Array


def _by_columns(work: Callable[[slice], Any], block: Array) -> list[Any]:
    """Work on runs of a block's columns, which stay in the cache. The runs are always the same."""
    runs = [slice(start, start + _COLUMNS) for start in range(0, block.shape[-1], _COLUMNS)]
    return shared_out(work, runs, parallel=block.size > _THREADED_BLOCK)


def _inner(left: Array, right: Array) -> Array:
    """left @ right.T"""
    return sum(_by_columns(lambda run: left[..., run] @ right[:, run].T, left))  # type: ignore[return-value]


def _subtract_product(block: Array, coefficients: Array, rows: Array) -> None:
    """block -= coefficients @ rows, without a temporary array of the block's size."""

    def subtract(run: slice) -> None:
        block[..., run] -= coefficients @ rows[:, run]

    _by_columns(subtract, block)


def _combined(coefficients: Array, block: Array) -> Array:
    """coefficients @ block, in place if it has the block's shape: fresh memory is slow."""
    if len(coefficients) != len(block):
        return coefficients @ block

    def combine(run: slice) -> None:
        block[:, run] = coefficients @ block[:, run]

    _by_columns(combine, block)
    return block


@dataclass(frozen=True)
class Eigenproblem(Laplacian):
    """The `wanted` smallest eigenpairs of the matrix among vectors orthogonal to `forbidden`."""

    wanted: int
    upper: float  # no eigenvalue is larger
    rough: bool = False  # a first guess is all that is wanted
    floor: float = 5e-14  # the residual, over `upper`, that double precision usually reaches

    @cached_property
    def products(self) -> Products:
        return products_for(self)

    @property
    def threaded(self) -> bool:
        return self.entries > _THREADED_WORK

    @property
    def block_size(self) -> int:
        """The wanted vectors, plus guards that widen the gap on which convergence depends."""
        return -(-(self.wanted + max(2, self.wanted // 4)) // PANEL) * PANEL

    def project(self, block: Array) -> Array:
        """Remove the forbidden directions, in place."""
        if len(self.forbidden):
            _subtract_product(block, _inner(block, self.forbidden), self.forbidden)
        return block

    def apply(self, block: Array) -> Array:
        """The projected matrix times each row."""
        result = np.empty_like(block)
        panels = np.split(np.arange(len(block)), range(PANEL, len(block), PANEL))

        def multiply(rows: Array) -> None:
            self.products.times(block, rows, result, len(panels) == 1)
            self.project(result[rows[0] : rows[-1] + 1])

        shared_out(multiply, panels, parallel=self.threaded)
        return result

    def orthonormalize(self, block: Array, against: Array | None = None) -> Array:
        """An allowed orthonormal basis of the rows, without the directions lost in rounding."""
        for _ in range(_PASSES):
            before = np.einsum("ij,ij->i", block, block)
            block = self.project(block)
            if against is not None:
                _subtract_product(block, block @ against.T, against)
            gram = _inner(block, block)
            after = gram.diagonal()
            alive = after > _VANISHED * before
            if not alive.any():
                return block[:0]
            inverse = alive / np.sqrt(np.where(alive, after, 1.0))
            spread, rotation = np.linalg.eigh(gram * np.outer(inverse, inverse))
            kept = spread > _DEPENDENT * spread[-1]
            block = _combined(rotation[:, kept].T / np.sqrt(spread[kept, None]) * inverse, block)
            if spread[kept][0] * (after[alive] / before[alive]).min() > _LITTLE_CANCELLED:
                break
        return block

    def rayleigh_ritz(self, basis: Array, image: Array) -> tuple[Ritz, Array, Array]:
        """The best block within an orthonormal basis, its residual vectors and coefficients.

        A basis that is no larger than the block is overwritten, and so is its image.
        """
        values, rotation = np.linalg.eigh(_inner(basis, image))
        values = values[: self.block_size]
        coefficients = np.ascontiguousarray(rotation.T[: self.block_size])
        vectors = _combined(coefficients, basis)
        residuals = _combined(coefficients, image)
        for residual, value, vector in zip(residuals, values, vectors, strict=True):
            residual -= value * vector
        norms = np.sqrt(np.einsum("ij,ij->i", residuals, residuals))
        return Ritz(values, vectors, norms), residuals, coefficients

    def tolerance(self, ritz: Ritz) -> float:
        """The residual at which a wanted vector is done.

        It is relative to the largest wanted eigenvalue, so tiny spectra are resolved too. A gap
        up to the end of the block permits more, as an eigenvalue's error is then about
        residual^2 / gap. The last term is what double precision can reach.
        """
        last = ritz.values[self.wanted - 1]
        gap = min(ritz.values[-1] - last, last)
        share = _OF_GAP_SMALL if self.n <= _SMALL_NODES else _OF_GAP
        by_gap = _OF_GAP_ROUGH * gap if self.rough else min(share * gap, _OF_WIDTH * self.upper)
        return float(max(_OF_LAST * last, by_gap, self.floor * self.upper))

    def excess(self, ritz: Ritz) -> float:
        """The worst wanted residual over the tolerance: at most 1 means converged."""
        return float(ritz.residuals[: self.wanted].max() / self.tolerance(ritz))
