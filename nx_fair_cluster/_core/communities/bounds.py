"""The contract of proportional communities, as limits that are linear in the loads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import measures
from ..types import Array, BoolArray, FloatArray, IntArray
from .census import Census

_ROUNDING = 5e-14  # of a sum of loads that are not all whole people: a smaller gap is none
_NO_LEAST = -1e300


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
    """The bounds as kernels take them, in units in which a typical node carries about 1.

    Bound 0 holds column 0 of a community's loads within its row of `sizes`. Bound j holds column j
    between max(low[j] * base - below[j], least[j]) and high[j] * base + above[j], where base is
    column base[j]. A score is bounded like an attribute that has one group.
    """

    loads: FloatArray  # (cells, columns): everybody, each group, then each attribute's known people
    sizes: FloatArray  # (k, 2) each part's least and most; one row if they are the same for all
    base: IntArray  # (b,)
    starts: IntArray  # where each attribute's bounds begin, and where the last one's end
    low: FloatArray  # (b,) shares
    high: FloatArray
    below: FloatArray  # (b,) from the slack
    above: FloatArray
    least: FloatArray  # (b,)
    rounding: float  # less violation than this is none

    def excess(self, loads: FloatArray, parts: IntArray) -> FloatArray:
        """How far rows of loads lie outside each bound of some parts. It is negative inside."""
        counts, base = loads[:, : len(self.base)], loads[:, self.base]
        least = np.maximum(self.low * base - self.below, self.least)
        most = self.high * base + self.above
        least[:, 0], most[:, 0] = self.sizes[np.minimum(parts, len(self.sizes) - 1)].T
        return np.maximum(least - counts, counts - most)

    def breached(self, loads: FloatArray, parts: IntArray) -> BoolArray:
        return self.excess(loads, parts) > _ROUNDING * loads[:, self.base]


class _Block(NamedTuple):
    """The columns and the bounds of one attribute or score."""

    counts: Array  # (cells, groups)
    base: Array  # (cells,)
    low: Any
    high: Any
    below: Any
    above: Any
    least: Any


def _unit(amounts: Array) -> float:
    """A power of two near the mean of the positive amounts. Dividing by it is exact."""
    return 2.0 ** round(math.log2(amounts[amounts > 0].mean()))


@dataclass(frozen=True)
class Bounds:
    """k communities of min_size..max_size people, each within min_ratio of the overall shares."""

    census: Census
    k: int
    min_ratios: tuple[float, ...]  # one for each attribute
    min_size: Any  # a number, or an array with one for each part
    max_size: Any
    # For (attribute, group), the least and most share, in place of what min_ratio gives it.
    quotas: Mapping[tuple[int, int], tuple[float, float]] = field(default_factory=dict)
    # A count may lie outside its bounds by less than this many people (Bera et al., 2019).
    slack: Fraction = Fraction(0)
    tolerances: tuple[float, ...] = ()  # for each score's mean, in standard deviations

    @property
    def is_even(self) -> bool:
        """Whether all parts have the same limits, so that their numbers can be exchanged."""
        return not (np.ndim(self.min_size) or np.ndim(self.max_size))

    def size_limits(self) -> tuple[Array, Array]:
        """Each part's least and most size."""
        return np.broadcast_to(self.min_size, self.k), np.broadcast_to(self.max_size, self.k)

    def with_k(self, k: int) -> Bounds:
        """Even bounds for another k. What was worked out for them does not depend on it."""
        other = copy(self)
        vars(other)["k"] = k
        return other

    def capped(self, ratio: float) -> Bounds:
        """The same bounds, with no attribute's min_ratio above `ratio`."""
        return replace(self, min_ratios=tuple(min(own, ratio) for own in self.min_ratios))

    def on_heads(self) -> Bounds | None:
        """The bounds on sizes and shares as a table of counts can decide them, if it can."""
        heads = self.census.heads
        return None if heads is None else replace(self, census=heads, tolerances=())

    def needed_everywhere(self) -> dict[tuple[int, int], int]:
        """For each (attribute, group) that every community must have: the nodes that have some."""
        return {
            (attribute, group): size
            for attribute, members in enumerate(self.census.members)
            for group, size in enumerate((self.census.sizes @ (members > 0)).tolist())
            if self.quotas.get((attribute, group), (self.min_ratios[attribute], 1))[0]
            and not self.slack
        }

    def table(self, labels: Array) -> Array:
        """The nodes of each cell (columns) in each community (rows)."""
        return measures.count_table(labels, self.k, self.census.cell, len(self.census.sizes))

    def loads(self, labels: Array) -> FloatArray:
        """Each community's row of loads."""
        if self.census.is_counted:
            return self.table(labels) @ self.arrays.loads
        return measures.count_table(labels, self.k, self.arrays.loads, 0)

    def hold(self, labels: Array) -> bool:
        """Whether labels keep the contract. This is the search's final check."""
        if self.census.is_counted:
            return self.allow(self.table(labels))
        return not self.arrays.breached(self.loads(labels), np.arange(self.k)).any()

    def allow(self, table: Array) -> bool:
        """Whether the table of a counted census keeps the contract, on exact integers."""
        sizes, (least, most) = table.sum(axis=1), self.size_limits()
        if table.min() < 0 or not np.array_equal(table.sum(axis=0), self.census.sizes):
            return False
        if self.is_even:  # the table may have another k
            least, most = least[0], most[0]
        if ((sizes < least) | (sizes > most)).any():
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

        totals = list(map(Fraction, (self.census.sizes @ self.census.members[attribute]).tolist()))
        ratio, everybody, limits = exact(self.min_ratios[attribute], 0), sum(totals), []
        for group, total in enumerate(totals):
            share = total / everybody
            if quota := self.quotas.get((attribute, group)):
                limits.append((exact(quota[0], 0), exact(quota[1], 1)))
            elif ratio:
                limits.append((share * ratio, min(share / ratio, Fraction(1))))
            else:
                limits.append((Fraction(0), Fraction(1)))
        return limits

    @cached_property
    def bounded(self) -> dict[int, list[tuple[Fraction, Fraction]]]:
        """The `limits` of each attribute that has any."""
        every = map(self.limits, range(len(self.census.members)))
        return {a: own for a, own in enumerate(every) if any(limit != (0, 1) for limit in own)}

    @cached_property
    def shares(self) -> list[Shares]:
        """The same in whole numbers, for a counted census."""
        result = []
        for attribute, limits in self.bounded.items():
            members = self.census.members[attribute]
            most = int(min((self.census.sizes @ members).sum(), np.max(self.max_size)))
            low = Limits.of([low for low, _ in limits], self.slack, most)
            others = Limits.of([1 - high for _, high in limits], self.slack, most)
            result.append(Shares(members, low, others, (low.per_member > 0) & (not self.slack)))
        return result

    def _counted_blocks(self) -> Iterator[_Block]:
        for members, low, others, needed in self.shares:
            shares = (low.per_member / low.scale, 1 - others.per_member / others.scale)
            give = (low.give / low.scale, others.give / others.scale)
            yield _Block(members, members.sum(axis=1), *shares, *give, needed)

    def _weighted_blocks(self, people: FloatArray, rounding: float) -> Iterator[_Block]:
        for attribute, limits in self.bounded.items():
            members = self.census.members[attribute]
            unit, shares = _unit(members.sum(axis=1)), np.array(limits, dtype=float).T
            # A count must miss its bound by less than the slack: if it is whole, by a known step.
            halves = [
                [0.5 / (s.denominator * self.slack.denominator) for s in own] for own in limits
            ]
            steps = np.array(halves).T * (members.dtype.kind == "i") / unit
            give = np.maximum(float(self.slack) / unit - np.maximum(steps, 8 * rounding), 0)
            smallest = np.where(members > 0, members, np.inf).min(axis=0) / unit
            least = smallest * ((shares[0] > 0) & (not self.slack))
            counts, base = members / unit, members.sum(axis=1) / unit
            yield _Block(counts, base, shares[0], shares[1], give[0], give[1], least)
        for scores, tolerance in zip(self.census.scores, self.tolerances, strict=True):
            known = people * ~np.isnan(scores)
            sums = (known * np.nan_to_num(scores))[:, None]
            yield _Block(sums, known, [-tolerance], [tolerance], [0], [0], [_NO_LEAST])

    @cached_property
    def arrays(self) -> BoundArrays:
        census = self.census
        if census.people is None:
            people: FloatArray = np.ones(len(census.sizes))
            unit, blocks = 1.0, list(self._counted_blocks())
            # No limit has a larger denominator than this, so a violation is at least its inverse.
            rounding = 0.25 / (census.sizes.sum() * self.slack.denominator**2)
        else:
            unit, rounding = _unit(census.people), _ROUNDING * len(census.cell)
            people = census.people / unit
            blocks = list(self._weighted_blocks(people, rounding))
        widths = [len(block.low) for block in blocks]
        sizes = np.column_stack(self.size_limits())[: 1 if self.is_even else None]
        low, high, below, above, least = (
            np.concatenate([np.zeros(1), *(b[field] for b in blocks)]) for field in range(2, 7)
        )
        return BoundArrays(
            np.column_stack([people, *(b.counts for b in blocks), *(b.base for b in blocks)]),
            sizes / unit,
            np.repeat([0, *(1 + sum(widths) + np.arange(len(blocks)))], [1, *widths]),
            np.cumsum([1, *widths]),
            low,
            high,
            below,
            above,
            least,
            rounding,
        )
