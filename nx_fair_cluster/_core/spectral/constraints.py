"""The paper's fairness constraint, F^T H = 0."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from ..types import Array


def _rows_of_counts(counts: Array) -> Array:
    """A group that has its overall share on every node constrains nothing, and gets no row."""
    sizes = counts.sum(axis=1)
    rows = (counts.T - np.outer(counts.sum(axis=0) / sizes.sum(), sizes))[:-1] / sizes.mean()
    return rows[np.abs(rows).max(axis=1) > 1e-12]


def fairness_rows(groups: Sequence[Array], n: int) -> Array:
    """F^T with independent rows: one f_s - r_s for all but one group of each attribute.

    For nodes with a row of people in each group, it is the counts of s less r_s times the sizes.
    A node without a group (code -1) has zeros, so it counts in no share. Where attributes
    overlap, as when one refines another, the rows that follow from others are dropped.
    """
    blocks = [np.zeros((0, n))]
    for codes in groups:
        if codes.ndim == 2:
            blocks.append(_rows_of_counts(codes))
            continue
        known = codes >= 0
        shares = np.bincount(codes[known]) / known.sum()
        block = (codes == np.arange(len(shares) - 1)[:, None]) - shares[:-1, None]
        block[:, ~known] = 0
        blocks.append(block)
    rows = np.concatenate(blocks)
    return rows if len(groups) == 1 and groups[0].ndim == 1 else independent_rows(rows)


def independent_rows(rows: Array) -> Array:
    """The rows without those that follow from the others."""
    if not len(rows):
        return rows
    triangle, order = linalg.qr(rows.T, mode="r", pivoting=True)
    pivots = np.abs(np.diagonal(triangle))
    return rows[np.sort(order[: np.count_nonzero(pivots > 1e-9 * pivots[0])])]


def orthonormal_rows(rows: Array) -> Array:
    """An orthonormal basis of independent rows, by Householder QR for any scaling."""
    if not len(rows):
        return rows
    return np.ascontiguousarray(linalg.qr(rows.T, mode="economic", check_finite=False)[0].T)
