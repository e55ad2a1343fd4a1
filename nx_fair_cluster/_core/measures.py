"""Fairness and quality of a partition."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from . import matrices
from .threads import shared_out
from .types import Array, Sparse


class Quality(NamedTuple):
    """How well a partition follows the edges."""

    modularity: float
    ncut: float
    ratio_cut: float
    cohesion: float


def count_table(labels: Array, k: int, codes: Array, h: int) -> Array:
    """Members of each of h groups (columns) in each community (rows); code -1 counts nowhere.

    In place of its code, each node may have a row of its people in each group.
    """
    if codes.ndim == 2:
        n = len(labels)
        return sparse.csc_array((np.ones(n, codes.dtype), labels, np.arange(n + 1)), (k, n)) @ codes
    known = codes >= 0
    cells = labels[known].astype(np.int64) * h + codes[known]
    return np.bincount(cells, minlength=k * h).reshape(k, h)


def _or_one(divisors: Array) -> Array:
    return np.where(divisors > 0, divisors, 1)


def balances(counts: Array) -> Array:
    """Each community's smallest group count over its largest."""
    return counts.min(axis=1) / _or_one(counts.max(axis=1))


def cell_ratios(counts: Array) -> Array:
    """Each group's share in each community over its overall share, or the inverse if that is less.

    Each ratio is one division of exact integers, so four fifths compares equal to 0.8.
    """
    actual = counts * counts.sum(axis=(-2, -1), keepdims=True)
    expected = counts.sum(axis=-1, keepdims=True) * counts.sum(axis=-2, keepdims=True)
    return np.minimum(actual, expected) / _or_one(np.maximum(actual, expected))


def min_ratio(counts: Array) -> float:
    """The worst of the `cell_ratios`."""
    return float(cell_ratios(counts).min())


def cramers_v(counts: Array) -> Array:
    """The association between rows and columns of a table, or of each in a stack: 0 to 1."""
    rows, columns = counts.sum(axis=-1, keepdims=True), counts.sum(axis=-2, keepdims=True)
    total = _or_one(rows.sum(axis=-2, keepdims=True))
    expected = rows * (columns / total)
    terms = (counts - expected) ** 2 / np.where(expected > 0, expected * total, np.inf)
    sides = np.minimum(*(np.count_nonzero(sums, axis=(-2, -1)) for sums in (rows, columns)))
    return np.sqrt(np.minimum(terms.sum(axis=(-2, -1)) / np.maximum(sides - 1, 1), 1))


class Split(NamedTuple):
    """A graph's edges, divided by a partition."""

    adjacency: Sparse
    labels: Array
    inner: Sparse  # has an entry for each edge within a community, but not its weight
    outward: Array  # the weight of each node's edges to other communities, in units
    degrees: Array  # and that of all its edges
    unit: float  # by which `adjacency` is divided too

    @classmethod
    def of(cls, adjacency: Sparse, labels: Array) -> Split:
        adjacency, unit = matrices.unit_scaled(adjacency)
        narrow = labels.astype(np.min_scalar_type(labels.max()))

        unweighted = matrices.is_unweighted(adjacency)
        compiled = unweighted and matrices.repays_compiling(adjacency)

        def divide(part: tuple[slice, Sparse]) -> tuple[Array, ...]:
            rows, block = part
            degrees = matrices.degrees(block)
            if compiled:
                from .compiled_graphs import inner_entries

                within, columns = inner_entries(block.indptr, block.indices, narrow[rows], narrow)
                return within, columns, degrees - within, degrees
            inside = matrices.per_entry(block, narrow[rows]) == narrow.take(block.indices)
            within = matrices.row_sums(block, inside.view(np.uint8), np.int32)
            outward = (
                degrees - within if unweighted else matrices.row_sums(block, block.data * ~inside)
            )
            return within, block.indices.compress(inside), outward, degrees

        parts = shared_out(divide, list(matrices.row_blocks(adjacency)), parallel=True)
        lengths, columns, outward, degrees = map(np.concatenate, zip(*parts, strict=True))
        inner = matrices.from_rows(lengths, columns, adjacency.data[: len(columns)])
        return cls(adjacency, labels, inner, outward, degrees, unit)

    def alone(self) -> Array:
        """Whether each node has neighbours, but none in its own community."""
        return (np.diff(self.inner.indptr) == 0) & (np.diff(self.adjacency.indptr) > 0)

    def pieces(self) -> Array:
        """Each node's connected piece within its community, numbered from 0."""
        return matrices.components(self.inner, likely_one=False)

    def cohesion(self, people: Array | None = None, pieces: Array | None = None) -> float:
        """The share of the people who are in the largest connected piece of their community."""
        pieces = self.pieces() if pieces is None else pieces
        return in_largest_piece(self.labels, pieces, people)

    def quality(self, k: int, people: Array | None = None, pieces: Array | None = None) -> Quality:
        """Modularity, the two cuts and cohesion. An empty community adds nothing."""
        cut = np.bincount(self.labels, self.outward, k)
        volume, sizes = (
            np.bincount(self.labels, self.degrees, k),
            np.bincount(self.labels, people, k),
        )
        total = volume.sum()
        modularity = 1 - cut.sum() / total - ((volume / total) ** 2).sum() if total else 0
        return Quality(
            modularity=float(modularity),
            ncut=float((cut[volume > 0] / volume[volume > 0]).sum()),
            ratio_cut=float((cut[sizes > 0] / sizes[sizes > 0]).sum()) * self.unit,
            cohesion=self.cohesion(people, pieces),
        )

    def modularities(self) -> Array:
        """Each node's part of the modularity (Gkartzios, Pitoura and Tsaparas, 2025)."""
        total = self.degrees.sum() or np.inf
        expected = np.bincount(self.labels, self.degrees)[self.labels] / total * self.degrees
        return (self.degrees - self.outward - expected) / total


def in_largest_piece(labels: Array, pieces: Array, people: Array | None) -> float:
    """The share of the people who are in the largest of the pieces that have their label."""
    sizes, label = np.bincount(pieces, people), np.zeros(pieces.max() + 1, np.intp)
    label[pieces] = labels
    largest = np.zeros(labels.max() + 1, sizes.dtype)
    np.maximum.at(largest, label, sizes)
    return min(float(largest.sum() / sizes.sum()), 1.0)


def theil_h(counts: Array) -> Array:
    """The information theory index of a table, or of each in a stack: the share of the groups'
    entropy that knowing the community removes."""

    def entropy(numbers: Array, axis: int | tuple[int, int]) -> Array:
        shares = numbers / numbers.sum(axis=axis, keepdims=True)
        return -(shares * np.log(np.where(shares > 0, shares, 1))).sum(axis=axis)

    of_groups = entropy(counts.sum(axis=-2), -1)
    shared = of_groups + entropy(counts.sum(axis=-1), -1) - entropy(counts, (-2, -1))
    return np.clip(shared / np.where(of_groups > 0, of_groups, np.inf), 0, 1)


def dissimilarity(counts: Array) -> Array:
    """The multigroup dissimilarity index (Reardon and Firebaugh, 2002), like `theil_h`."""
    total = counts.sum(axis=(-2, -1), keepdims=True)
    overall = counts.sum(axis=-2, keepdims=True) / total
    gaps = np.abs(counts - counts.sum(axis=-1, keepdims=True) * overall).sum(axis=(-2, -1))
    most = (2 * total * overall * (1 - overall)).sum(axis=(-2, -1))
    return gaps / np.where(most > 0, most, np.inf)
