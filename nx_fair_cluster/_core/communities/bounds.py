"""The contract of proportional communities, as bounds on a table of counts."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import measures
from ..types import Array, FloatArray, IntArray


@dataclass(frozen=True)
class Census:
    """Nodes sorted into cells: one for each combination of groups that occurs."""

    cell: Array  # of each node
    sizes: Array  # of each cell
    members: tuple[Array, ...]  # for each attribute: whether a cell (row) is in a group (column)

    @classmethod
    def of(cls, groups: Sequence[Array], n: int) -> Census:
        cell, first = np.zeros(n, dtype=np.int64), np.zeros(1, dtype=np.int64)
        for codes in groups:
            keys = cell * (int(codes.max()) + 2) + codes + 1
            _, first, cell = np.unique(keys, return_index=True, return_inverse=True)
        members = (codes[first, None] == np.arange(codes.max() + 1) for codes in groups)
        return cls(cell, np.bincount(cell), tuple(m.astype(np.int64) for m in members))


def _at_least(value: Fraction, most: int) -> Fraction:
    """The smallest fraction that is at least `value` and has a denominator up to `most`."""
    near = value.limit_denominator(most)
    if near >= value:
        return near
    # Its successor c/d in the Farey sequence has c b - a d = 1, with d as large as it can be.
    a, b = near.as_integer_ratio()
    d = most - (most + pow(a, -1, b)) % b
    return Fraction((1 + a * d) // b, d)


def _rounding_to(value: float, side: float) -> Fraction:
    """The limit, towards `side`, of the quotients that round to `value` as a float."""
    return (Fraction(value) + Fraction(math.nextafter(value, side))) / 2


class BoundArrays(NamedTuple):
    """The bounds as kernels take them. Bound j holds column j of a community's loads between
    max(low[j] * base, least[j]) and min(high[j] * base, most), where base is column base[j]."""

    loads: Array  # (cells, columns): everybody, each group, then each attribute's known members
    base: IntArray  # (b,)
    low: FloatArray  # (b,) shares
    high: FloatArray
    least: FloatArray  # (b,) head counts
    most: float
    slack: float  # less violation than this is rounding


@dataclass(frozen=True)
class Bounds:
    """k communities of min_size..max_size nodes, each within min_ratio of the overall shares."""

    census: Census
    k: int
    min_ratio: float
    min_size: int
    max_size: int
    # For (attribute, group), the least and most share, in place of what min_ratio gives it.
    quotas: Mapping[tuple[int, int], tuple[float, float]] = field(default_factory=dict)

    def ratio(self, table: Array) -> float:
        """The least ratio of the groups without a quota; minus infinity if a quota is missed."""
        least = 1.0
        for attribute, members in enumerate(self.census.members):
            counts = table @ members
            ratios = measures.cell_ratios(counts).min(axis=0)
            for (owner, group), (low, high) in self.quotas.items():
                if owner == attribute:
                    shares = counts[:, group] / np.maximum(counts.sum(axis=1), 1)
                    ratios[group] = 1 if low <= shares.min() <= shares.max() <= high else -np.inf
            least = min(least, float(ratios.min()))
        return least

    def needed_everywhere(self) -> dict[tuple[int, int], int]:
        """The size of each (attribute, group) of which every community must have a member."""
        return {
            (attribute, group): size
            for attribute, members in enumerate(self.census.members)
            for group, size in enumerate((self.census.sizes @ members).tolist())
            if self.quotas.get((attribute, group), (self.min_ratio, 1))[0]
        }

    def table(self, labels: Array) -> Array:
        """The nodes of each cell (columns) in each community (rows)."""
        return measures.count_table(labels, self.k, self.census.cell, len(self.census.sizes))

    def allow(self, table: Array) -> bool:
        """Whether a table of counts keeps the contract. The final check, on exact integers."""
        sizes = table.sum(axis=1)
        return bool(
            table.min() >= 0
            and np.array_equal(table.sum(axis=0), self.census.sizes)
            and self.min_size <= sizes.min() <= sizes.max() <= self.max_size
            and self.ratio(table) >= self.min_ratio
        )

    @cached_property
    def shares(self) -> list[tuple[Array, list[tuple[Fraction, Fraction]]]]:
        """For each attribute that binds: its members, and each group's least and most share.

        The fractions admit exactly the counts that `allow` does, with the smallest denominators.
        """
        ratio, result = _rounding_to(self.min_ratio, 0), []
        for attribute, members in enumerate(self.census.members):
            totals = (self.census.sizes @ members).tolist()
            most, limits = min(sum(totals), self.max_size), []
            for group, total in enumerate(totals):
                low, high = Fraction(0), Fraction(1)
                if quota := self.quotas.get((attribute, group)):
                    low, high = _rounding_to(quota[0], 0), _rounding_to(quota[1], 1)
                elif ratio:
                    share = Fraction(total, sum(totals))
                    low, high = share * ratio, min(share / ratio, high)
                limits.append((_at_least(low, most), 1 - _at_least(1 - high, most)))
            if any(limit != (0, 1) for limit in limits):
                result.append((members, limits))
        return result

    @cached_property
    def arrays(self) -> BoundArrays:
        loads = [np.ones((len(self.census.sizes), 1)), *(members for members, _ in self.shares)]
        width = sum(part.shape[1] for part in loads)
        base, low, high = [0], [0.0], [1.0]
        for number, (members, limits) in enumerate(self.shares):
            loads.append(members.sum(axis=1, keepdims=True))
            base += [width + number] * len(limits)
            low += [float(least) for least, _ in limits]
            high += [float(most) for _, most in limits]
        return BoundArrays(
            loads=np.hstack(loads).astype(np.int32),
            base=np.array(base, dtype=np.int64),
            low=np.array(low),
            high=np.array(high),
            least=np.array([self.min_size] + [share > 0 for share in low[1:]], dtype=float),
            most=float(self.max_size),
            slack=0.25 / self.census.sizes.sum(),  # a share's denominator is at most n
        )
