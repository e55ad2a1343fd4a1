"""Spectral clustering from an adjacency matrix to labels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..._errors import InputError
from .. import matrices
from ..threads import single_blas_thread
from ..types import Array, Progress, Sparse, silent
from .constraints import fairness_rows
from .embedding import embed, unit_rows
from .kmeans import RESTARTS, kmeans


@dataclass(frozen=True)
class Spectrum:
    """The smallest eigenvalues and their columns of H. Any leading part serves a smaller k."""

    values: Array
    columns: Array
    regularized: bool
    restarts: int

    def points(self, k: int) -> Array:
        """The rows that k-means clusters."""
        return unit_rows(self.columns[:, :k]) if self.regularized else self.columns[:, :k]

    def labels(self, k: int, entropy: int, progress: Progress = silent) -> Array:
        """k communities, largest first."""
        rng = np.random.default_rng([entropy, 1])
        return matrices.largest_first(kmeans(self.points(k), k, rng, progress, self.restarts))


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

    A `rough` one is only fit to start a search from.
    """
    n = adjacency.shape[0]
    constraints = fairness_rows(groups, n)
    most = n - len(constraints)
    if k > most:
        reason = f"n - h + 1 for {n:,} clustered nodes and {len(constraints) + 1} groups"
        reason = reason if len(constraints) else "the number of clustered nodes"
        raise InputError(f"k must be between 1 and {most:,} ({reason}), not {k}.")
    values, columns = embed(
        adjacency,
        constraints,
        k,
        normalized=normalized,
        regularization=regularization,
        connected=connected,
        rough=rough,
        rng=np.random.default_rng([entropy, 0]),
        progress=progress,
    )
    return Spectrum(values, columns, bool(regularization), 4 if rough else RESTARTS)
