"""Telling when the estimator's matrix of affinities is of no use for spectral clustering."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from .._core import matrices
from .._core.types import FloatArray, IntArray, Sparse
from .._errors import ResultWarning, warn
from .._messages import arg
from .lopsided import uneven_sizes

_NO_AFFINITY = 1e-3  # to all other samples together, beside the 1 that a sample has to itself
_SAMPLED = 60  # rows, on which a matrix is tested for being distances
_FEWEST = 12  # rows; fewer obey the laws of distances by chance
_TOLERANCE = 1e-6  # of the largest entry or eigenvalue


def _suited_gamma(X: Any) -> float:
    squares = X.multiply(X) if sparse.issparse(X) else X * X
    spread = float(np.sum(squares.mean(axis=0) - np.square(X.mean(axis=0))))
    return float(f"{1 / spread:.2g}") if spread > 0 else 1.0


def warn_if_kernel_isolates(X: Any, labels: IntArray, gamma: float) -> None:
    """Warn if the rbf kernel has given clusters of a few outlying samples."""
    if fault := uneven_sizes(np.bincount(labels), "samples"):
        warn(
            f"The result is degenerate: {fault}. With gamma={gamma:g}, outlying samples have so "
            "little affinity to the rest that they become clusters of their own. Try a lower one, "
            f"such as {arg('gamma', min(_suited_gamma(X), float(f'{gamma / 4:.2g}')))}, or "
            f"{arg('affinity', 'nearest_neighbors')}.",
            ResultWarning,
        )


def warn_if_nearly_diagonal(X: Any, adjacency: Sparse, gamma: float) -> bool:
    """Warn if the rbf kernel leaves a typical sample with next to no affinity to any other."""
    if np.median(matrices.degrees(adjacency)) >= _NO_AFFINITY:
        return False
    warn(
        f"With gamma={gamma:g} the kernel is nearly diagonal: a typical sample has next to no "
        "affinity to any other. Clustering is likely to give one very large cluster. "
        f"Pass {arg('gamma', _suited_gamma(X))}, which suits the spread of X, or "
        f"{arg('affinity', 'nearest_neighbors')}.",
        ResultWarning,
    )
    return True


def _obeys_triangles(block: FloatArray) -> bool:
    detours = (block[:, :, None] + block[None, :, :]).min(axis=1)
    varied = block.max() > 2 * block[block > 0].min()  # or else it could not fail to
    return bool(varied and (block <= detours + _TOLERANCE * block.max()).all())


def _has_negative_type(block: FloatArray) -> bool:
    """Whether the entries are the squared distances of some points (Schoenberg, 1935)."""
    centred = block - block.mean(axis=0) - block.mean(axis=1, keepdims=True) + block.mean()
    values = np.linalg.eigvalsh(-centred)
    return bool(values[0] >= -_TOLERANCE * values[-1] and values[-1] > 2 * np.median(values))


def warn_if_distances(X: Any, adjacency: Sparse) -> bool:
    """Warn if a precomputed matrix has zeros only on its diagonal, and behaves as distances do."""
    n = adjacency.shape[0]
    if n < _FEWEST or X.diagonal().any() or adjacency.nnz < 0.9 * n * (n - 1):
        return False
    rows = np.unique(np.linspace(0, n - 1, _SAMPLED).astype(int))
    block = matrices.induced(adjacency, rows).toarray()
    if not (_obeys_triangles(block) or _has_negative_type(block)):
        return False
    warn(
        "X looks like distances, but a precomputed matrix must hold affinities, which are large "
        "for samples that are alike. Pass np.exp(-X**2 / np.median(X**2)) instead.",
        ResultWarning,
    )
    return True
