"""Spectral clustering from an adjacency matrix to labels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..._errors import InputError
from .. import matrices, measures
from ..threads import single_blas_thread
from ..types import Array, Progress, Sparse, silent
from .constraints import fairness_rows, independent_rows, orthonormal_rows
from .embedding import embed, unit_rows
from .kmeans import RESTARTS, ROUGH_RESTARTS, kmeans

# Cramér's V by which a regularized fair result may exceed the standard one before k-means'
# other restarts are preferred. Smaller differences are the noise of k-means.
_SEGREGATION_SLACK = 0.01
# Of the longest row. A shorter one is rounding, so its direction means nothing.
_ZERO_ROW = 1e-12


@dataclass(frozen=True)
class Spectrum:
    """The smallest eigenvalues and their columns of H. Any leading part serves a smaller k."""

    values: Array
    columns: Array  # n x k
    regularized: bool
    restarts: int

    def points(self, k: int) -> Array:
        """The rows that k-means clusters."""
        return unit_rows(self.columns[:, :k]) if self.regularized else self.columns[:, :k]

    def labels(self, k: int, entropy: int, progress: Progress = silent) -> Array:
        """k communities, largest first."""
        rng = np.random.default_rng([entropy, 1])
        return matrices.largest_first(kmeans(self.points(k), k, rng, progress, self.restarts))


@dataclass(frozen=True)
class RegularizedFairSpectrum(Spectrum):
    """A fair embedding whose rows are scaled. It serves only the k that it was made for.

    Scaling the rows of a fair H to unit length would undo F^T H = 0, and would blow the small
    offset that the constraint gives each group up into a cluster of its own. So H is solved under
    F^T W H = 0, where W holds the inverse row lengths of the standard embedding, which predict
    the scaling. What is left of each group's offset after the scaling is projected out.
    """

    standard: Spectrum
    groups: Sequence[Array]
    constraints: Array  # F^T

    def points(self, k: int) -> Array:
        rows, basis = unit_rows(self.columns), orthonormal_rows(self.constraints)
        return rows - basis.T @ (basis @ rows)

    def _segregation(self, labels: Array, k: int) -> Array:
        tables = (measures.count_table(labels, k, c, int(c.max()) + 1) for c in self.groups)
        return np.array([measures.cramers_v(table) for table in tables])

    def labels(self, k: int, entropy: int, progress: Progress = silent) -> Array:
        """Of k-means' restarts, the best that segregates no more than standard clustering does."""
        standard = self.standard.labels(k, entropy, progress)
        allowed = self._segregation(standard, k) + _SEGREGATION_SLACK
        found = kmeans(
            self.points(k),
            k,
            np.random.default_rng([entropy, 1]),
            progress,
            start=standard,
            violation=lambda labels: np.maximum(self._segregation(labels, k) - allowed, 0).sum(),
        )
        return matrices.largest_first(found)


def _inverse_row_lengths(columns: Array) -> Array:
    lengths = np.linalg.norm(columns / np.abs(columns).max(), axis=1)
    return 1 / np.where(lengths > _ZERO_ROW, lengths, np.inf)


@single_blas_thread()
def spectrum(
    adjacency: Sparse,
    groups: Sequence[Array],
    k: int,
    *,
    normalized: bool,
    regularization: float | Literal["auto"],
    entropy: int,
    connected: bool = False,
    rough: bool = False,
    progress: Progress = silent,
) -> Spectrum:
    """The embedding that is fair to each attribute in `groups`; with none, the standard one.

    A `rough` one is only fit to start a search from, which enforces the shares itself.
    """
    n = adjacency.shape[0]
    constraints = fairness_rows(groups, n)
    most = n - len(constraints)
    if k > most:
        reason = f"n - h + 1 for {n:,} clustered nodes and {len(constraints) + 1} groups"
        reason = reason if len(constraints) else "the number of clustered nodes"
        raise InputError(f"k must be between 1 and {most:,} ({reason}), not {k}.")

    def solve(rows: Array) -> tuple[Array, Array]:
        return embed(
            adjacency,
            rows,
            k,
            normalized=normalized,
            regularization=regularization,
            connected=connected,
            rough=rough,
            rng=np.random.default_rng([entropy, 0]),
            progress=progress,
        )

    if rough or not (regularization and len(constraints)):
        restarts = ROUGH_RESTARTS if rough else RESTARTS
        return Spectrum(*solve(constraints), regularized=bool(regularization), restarts=restarts)
    standard = Spectrum(*solve(constraints[:0]), regularized=True, restarts=RESTARTS)
    weights = _inverse_row_lengths(standard.columns)
    values, columns = solve(independent_rows(constraints * weights))
    return RegularizedFairSpectrum(
        values=values,
        columns=columns,
        regularized=True,
        restarts=RESTARTS,
        standard=standard,
        groups=groups,
        constraints=constraints,
    )
