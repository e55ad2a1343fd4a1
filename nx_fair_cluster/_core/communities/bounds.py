"""The contract of proportional communities, as bounds on a table of counts."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import measures
from ..types import Array, BoolArray, FloatArray, IntArray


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


def as_written(value: float) -> Fraction:
    """The simple fraction that a float stands for, such as 4/5 for 0.8."""
    return Fraction(value).limit_denominator(10**9)


class Limits(NamedTuple):
    """One side of the bounds on an attribute's groups, in whole numbers.

    Of m members, group s has at least (per_member[s] * m - give[s]) / scale[s]. The upper bounds
    are written in the same way, as lower bounds on the members who are not in the group.
    """

    per_member: IntArray
    give: IntArray
    scale: IntArray

    @classmethod
    def of(cls, shares: Sequence[Fraction], slack: Fraction, most: int) -> Limits:
        """The smallest numbers that admit exactly the same counts, for up to `most` members."""
        a, b = slack.as_integer_ratio()
        if slack:  # count > share * m - slack, where only the floor of b * share * m matters
            near = [1 - _at_least(1 - share, most * b) for share in shares]
        else:  # count >= share * m, where only the ceiling matters
            near = [_at_least(share, most) for share in shares]
        p, q = np.array([share.as_integer_ratio() for share in near], dtype=np.int64).T
        return cls(b * p, np.maximum(a * q - 1, 0), b * q)

    def least(self, members: Any) -> IntArray:
        """Each group's least count (last axis), for one or several numbers of members."""
        wanted = np.multiply.outer(members, self.per_member) - self.give
        return np.maximum(-(-wanted // self.scale), 0)


class Shares(NamedTuple):
    """The bounds on one attribute."""

    members: Array  # whether a cell (row) is in a group (column)
    low: Limits
    others: Limits
    needed: BoolArray  # whether every community must have a member of the group

    def least(self, members: Any) -> IntArray:
        return np.maximum(self.low.least(members), self.needed)

    def most(self, members: Any) -> IntArray:
        return np.asarray(members)[..., None] - self.others.least(members)


class BoundArrays(NamedTuple):
    """The bounds as kernels take them. Bound j holds column j of a community's loads between
    max(low[j] * base - below[j], least[j]) and min(high[j] * base + above[j], most), where base is
    column base[j]."""

    loads: Array  # (cells, columns): everybody, each group, then each attribute's known members
    base: IntArray  # (b,)
    starts: IntArray  # where each attribute's bounds begin, and where the last one's end
    low: FloatArray  # (b,) shares
    high: FloatArray
    below: FloatArray  # (b,) people, from the slack
    above: FloatArray
    least: FloatArray  # (b,) head counts
    most: float
    rounding: float  # less violation than this is none


@dataclass(frozen=True)
class Bounds:
    """k communities of min_size..max_size nodes, each within min_ratio of the overall shares."""

    census: Census
    k: int
    min_ratios: tuple[float, ...]  # one for each attribute
    min_size: int
    max_size: int
    # For (attribute, group), the least and most share, in place of what min_ratio gives it.
    quotas: Mapping[tuple[int, int], tuple[float, float]] = field(default_factory=dict)
    # A count may lie outside its bounds by less than this many people (Bera et al., 2019).
    slack: Fraction = Fraction(0)

    def needed_everywhere(self) -> dict[tuple[int, int], int]:
        """The size of each (attribute, group) of which every community must have a member."""
        return {
            (attribute, group): size
            for attribute, members in enumerate(self.census.members)
            for group, size in enumerate((self.census.sizes @ members).tolist())
            if self.quotas.get((attribute, group), (self.min_ratios[attribute], 1))[0]
            and not self.slack
        }

    def table(self, labels: Array) -> Array:
        """The nodes of each cell (columns) in each community (rows)."""
        return measures.count_table(labels, self.k, self.census.cell, len(self.census.sizes))

    def allow(self, table: Array) -> bool:
        """Whether a table of counts keeps the contract. The final check, on exact integers."""
        sizes = table.sum(axis=1)
        if table.min() < 0 or not np.array_equal(table.sum(axis=0), self.census.sizes):
            return False
        if not self.min_size <= sizes.min() <= sizes.max() <= self.max_size:
            return False
        for own in self.shares:
            counts = table @ own.members
            members = counts.sum(axis=1)
            if ((counts < own.least(members)) | (counts > own.most(members))).any():
                return False
        return True

    def limits(self, attribute: int) -> list[tuple[Fraction, Fraction]]:
        """Each group's least and most share, before any slack.

        Without slack they reach as far as a quotient that rounds to the float which was given, so
        that the bounds agree with the figures that a report prints.
        """

        def exact(value: float, side: float) -> Fraction:
            return as_written(value) if self.slack else _rounding_to(value, side)

        totals = (self.census.sizes @ self.census.members[attribute]).tolist()
        ratio, everybody, limits = exact(self.min_ratios[attribute], 0), sum(totals), []
        for group, total in enumerate(totals):
            share = Fraction(total, everybody)
            if quota := self.quotas.get((attribute, group)):
                limits.append((exact(quota[0], 0), exact(quota[1], 1)))
            elif ratio:
                limits.append((share * ratio, min(share / ratio, Fraction(1))))
            else:
                limits.append((Fraction(0), Fraction(1)))
        return limits

    @cached_property
    def shares(self) -> list[Shares]:
        """The bounds of each attribute that has any."""
        result = []
        for attribute, members in enumerate(self.census.members):
            limits = self.limits(attribute)
            if all(limit == (0, 1) for limit in limits):
                continue
            most = min(int((self.census.sizes @ members).sum()), self.max_size)
            low = Limits.of([low for low, _ in limits], self.slack, most)
            others = Limits.of([1 - high for _, high in limits], self.slack, most)
            result.append(Shares(members, low, others, (low.per_member > 0) & (not self.slack)))
        return result

    @cached_property
    def arrays(self) -> BoundArrays:
        shares = self.shares
        loads = [np.ones((len(self.census.sizes), 1)), *(own.members for own in shares)]
        width = sum(part.shape[1] for part in loads)
        loads += [own.members.sum(axis=1, keepdims=True) for own in shares]

        def joined(of_sizes: float, parts: Iterable[Array]) -> Array:
            return np.concatenate([[of_sizes], *parts])

        return BoundArrays(
            loads=np.hstack(loads).astype(np.int32),
            base=joined(0, (np.full(len(s.needed), width + a) for a, s in enumerate(shares))),
            starts=np.cumsum([1, *(len(own.needed) for own in shares)]),
            low=joined(0.0, (s.low.per_member / s.low.scale for s in shares)),
            high=joined(1.0, (1 - s.others.per_member / s.others.scale for s in shares)),
            below=joined(0.0, (s.low.give / s.low.scale for s in shares)),
            above=joined(0.0, (s.others.give / s.others.scale for s in shares)),
            least=joined(float(self.min_size), (s.needed for s in shares)),
            most=float(self.max_size),
            # No limit has a larger denominator than this, so a violation is at least its inverse.
            rounding=0.25 / (self.census.sizes.sum() * self.slack.denominator**2),
        )
