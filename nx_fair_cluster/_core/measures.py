"""Fairness and quality of a partition."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from . import matrices
from .types import Array, Sparse


class Quality(NamedTuple):
    """How well a partition follows the edges."""

    modularity: float
    ncut: float
    ratio_cut: float
    cohesion: float


def count_table(labels: Array, k: int, codes: Array, h: int) -> Array:
    """Members of each of h groups (columns) in each community (rows); code -1 counts nowhere."""
    known = codes >= 0
    cells = labels[known].astype(np.int64) * h + codes[known]
    return np.bincount(cells, minlength=k * h).reshape(k, h)


def balances(counts: Array) -> Array:
    """Each community's smallest group count over its largest."""
    return counts.min(axis=1) / np.maximum(counts.max(axis=1), 1)


def min_ratio(counts: Array) -> float:
    """The worst ratio of a group's share in a community to its overall share, either way up.

    Each ratio is one division of exact integers, so four fifths compares equal to 0.8.
    """
    if not counts.all():
        return 0.0
    actual = counts * counts.sum()
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0))
    return float((np.minimum(actual, expected) / np.maximum(actual, expected)).min())


def _inside(adjacency: Sparse, labels: Array) -> Iterator[tuple[Sparse, Array]]:
    """Runs of rows, each with whether its entries lie within a community."""
    narrow = labels.astype(np.min_scalar_type(labels.max()))
    for rows, block in matrices.row_blocks(adjacency):
        yield block, matrices.per_entry(block, narrow[rows]) == narrow.take(block.indices)


def _row_counts(block: Sparse, inside: Array) -> Array:
    filled = np.flatnonzero(np.diff(block.indptr))
    counts = np.zeros(block.shape[0], dtype=np.int64)
    counts[filled] = np.add.reduceat(inside.view(np.uint8), block.indptr[filled], dtype=np.int32)
    return counts


def outward(adjacency: Sparse, labels: Array) -> Array:
    """The weight of each node's edges to other communities."""
    parts = []
    for block, inside in _inside(adjacency, labels):
        block.data = block.data * ~inside
        parts.append(block.sum(axis=1))
    return np.concatenate(parts)


def alone(adjacency: Sparse, labels: Array) -> Array:
    """Whether each node has neighbours, but none in its own community."""
    company = [_row_counts(block, inside) for block, inside in _inside(adjacency, labels)]
    return (np.concatenate(company) == 0) & (np.diff(adjacency.indptr) > 0)


def cohesion(adjacency: Sparse, labels: Array) -> float:
    """The share of the nodes that lie in the largest connected piece of their community."""
    lengths, columns = [], []
    for block, inside in _inside(adjacency, labels):
        lengths.append(_row_counts(block, inside))
        columns.append(block.indices[inside])
    kept = np.concatenate(columns)
    inner = matrices.from_rows(np.concatenate(lengths), kept, adjacency.data[: len(kept)])
    pieces = matrices.components(inner, likely_one=False)
    largest_piece = np.zeros(labels.max() + 1, dtype=np.int64)
    np.maximum.at(largest_piece, labels, np.bincount(pieces)[pieces])
    return float(largest_piece.sum() / len(labels))


def quality(adjacency: Sparse, labels: Array, k: int) -> Quality:
    """Modularity, the two cuts and cohesion, for k communities that are not empty."""
    adjacency, unit = matrices.unit_scaled(adjacency)
    cut = np.bincount(labels, outward(adjacency, labels), k)
    volume = np.bincount(labels, matrices.degrees(adjacency), k)
    total = volume.sum()
    return Quality(
        modularity=float(1 - cut.sum() / total - ((volume / total) ** 2).sum()) if total else 0.0,
        ncut=float((cut[volume > 0] / volume[volume > 0]).sum()),
        ratio_cut=float((cut / np.bincount(labels, minlength=k)).sum()) * unit,
        cohesion=cohesion(adjacency, labels),
    )
