"""Whether any partition meets the bounds. For a counted census, the table of counts decides."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import measures, programs
from ..types import Array
from .bounds import BoundArrays, Bounds, Shares

SECONDS = 10.0  # for the integer program
_BEST_RATIO_SECONDS = 5.0
_MOST_VARIABLES = 50_000
_BATCH_ENTRIES = 2**20  # sizes times groups that are tested at once
_PATIENCE = 5  # for the local search

_Row = tuple[Array, float, float]  # a factor for each cell, and the least and most of their sum


class Verdict(NamedTuple):
    """A table that meets the bounds, or the proof that none does, or neither."""

    table: Array | None = None
    impossible: bool = False


def _dealt(cells: Array, k: int) -> Array:
    """The table from dealing the nodes out like cards, cell by cell."""
    ends = np.append(0, np.cumsum(cells))
    return np.diff((ends + np.arange(k)[:, None]) // k, axis=1)


def _dealt_unevenly(bounds: Bounds) -> Array:
    """The same for parts of given sizes, each of which takes its turns at even intervals."""
    (least, most), cells = bounds.size_limits(), bounds.census.sizes
    room = (cells.sum() - least.sum()) / max((most - least).sum(), 1)
    sizes = np.diff(np.round(np.cumsum(least + room * (most - least))), prepend=0).astype(int)
    turns = np.concatenate([(np.arange(size) + 0.5) / size for size in sizes])
    parts = np.repeat(np.arange(bounds.k), sizes)[np.argsort(turns, kind="stable")]
    return measures.count_table(
        parts, bounds.k, np.repeat(np.arange(len(cells)), cells), len(cells)
    )


def _rounded(bounds: Bounds) -> Array:
    """A table of equal communities in which each count is its exact share, rounded up or down.

    Such a controlled rounding always exists (Cox and Ernst, 1982). Here there are only two sizes,
    so each cell is first divided between the two by largest remainders, and then dealt out. Those
    without a group of the first attribute count in no share of it, and even out the sizes.
    """
    census, k = bounds.census, bounds.k
    known = census.sizes * census.members[0].any(axis=1)
    size, larger = divmod(int(known.sum()), k)
    in_larger, remainders = np.divmod(known * larger * (size + 1), known.sum())
    lacking = larger * (size + 1) - in_larger.sum()
    in_larger[np.argsort(-remainders, kind="stable")[:lacking]] += 1
    parts = [(in_larger, larger), (known - in_larger, k - larger)]
    table = np.vstack([_dealt(cells, count) for cells, count in parts if count])
    return table + _dealt(census.sizes - known, k)


def _count_ranges(bounds: Bounds) -> list[tuple[Array, Array, Array]] | None:
    """For each attribute: the numbers of members that a community can have, and for each of them
    each group's least and most count. None if they cannot add up to the totals."""
    ranges = []
    for own in bounds.shares:
        totals = bounds.census.sizes @ own.members
        unknown = bounds.census.sizes.sum() - totals.sum()
        smallest = max(int(own.needed.any()), np.min(bounds.min_size) - unknown)
        m = np.arange(smallest, min(np.max(bounds.max_size), totals.sum()) + 1)
        batches = np.array_split(m, 1 + len(m) * len(totals) // _BATCH_ENTRIES)
        m = np.concatenate([batch[_can_hold(own, batch)] for batch in batches])
        m = m[m <= totals.sum() - (bounds.k - 1) * m[:1].sum()]
        if not len(m) or bounds.k * m[-1] < totals.sum():
            return None
        lows, highs = own.least(m[0]), own.most(m[-1])
        if (bounds.k * lows > totals).any() or (bounds.k * highs < totals).any():
            return None
        ranges.append((m, lows, highs))
    return ranges


def _can_hold(own: Shares, members: Array) -> Array:
    """For some numbers of members, whether any counts within the bounds add up to them."""
    least, most = own.least(members), own.most(members)
    adds_up = (least.sum(axis=1) <= members) & (members <= most.sum(axis=1))
    return (least <= most).all(axis=1) & adds_up


def _counted_rows(bounds: Bounds) -> Iterator[_Row]:
    """The bounds on one community's shares in whole numbers, if no simple proof rules them out."""
    for own, (m, lows, highs) in zip(bounds.shares, _count_ranges(bounds) or [], strict=True):
        known = own.members.sum(axis=1)
        yield known, m[0], m[-1]
        for s, group in enumerate(own.members.T):
            yield group, lows[s], highs[s]
            for side, counted in ((own.low, group), (own.others, known - group)):
                yield side.scale[s] * counted - side.per_member[s] * known, -side.give[s], np.inf


def _weighted_rows(limits: BoundArrays) -> Iterator[_Row]:
    for j in range(1, len(limits.base)):
        count, base = limits.loads[:, j], limits.loads[:, limits.base[j]]
        yield count - limits.low[j] * base, -limits.below[j], np.inf
        yield count - limits.high[j] * base, -np.inf, limits.above[j]
        if limits.least[j] > 0:
            yield count > 0, 1, np.inf


def constraints(bounds: Bounds) -> programs.Constraints:
    """The bounds as linear constraints on the flattened table of communities by cells."""
    sizes, k, limits = bounds.census.sizes, bounds.k, bounds.arrays
    shares = _counted_rows(bounds) if bounds.census.is_counted else _weighted_rows(limits)
    rows: list[_Row] = [(limits.loads[:, 0], 0, 0), (limits.loads[:, 0] > 0, 1, np.inf), *shares]
    of_one, *sides = (np.array(part, dtype=float) for part in zip(*rows, strict=True))
    lower, upper = (np.tile(side, (k, 1)) for side in sides)
    lower[:, 0], upper[:, 0] = limits.sizes.T
    each = sparse.kron(sparse.eye_array(k), sparse.csr_array(of_one))
    totals = sparse.kron(np.ones((1, k)), sparse.eye_array(len(sizes)))
    matrix = sparse.vstack([each, totals])
    return programs.Constraints(matrix, np.append(lower, sizes), np.append(upper, sizes))


def decide(bounds: Bounds, seconds: float) -> Verdict:
    """Try the even split, simple proofs, a local search, then for `seconds` an integer program.

    The census must be counted.
    """
    least, most = bounds.size_limits()
    if not least.sum() <= bounds.census.total <= most.sum():
        return Verdict(impossible=True)
    table = _dealt(bounds.census.sizes, bounds.k) if bounds.is_even else _dealt_unevenly(bounds)
    if bounds.allow(table):
        return Verdict(table)
    if bounds.slack and bounds.is_even and bounds.allow(rounded := _rounded(bounds)):
        return Verdict(rounded)
    if _count_ranges(bounds) is None:
        return Verdict(impossible=True)
    from .mend import mended

    if (found := mended(bounds, table, np.random.default_rng(0), _PATIENCE)) is not None:
        return Verdict(found)
    if table.size > _MOST_VARIABLES or seconds <= 0:
        return Verdict()
    solution, impossible, _ = programs.solve(constraints(bounds), seconds)
    if solution is not None and bounds.allow(solution.reshape(table.shape)):
        return Verdict(solution.reshape(table.shape))
    return Verdict(impossible=impossible)


def best_ratio(bounds: Bounds) -> tuple[float | None, bool]:
    """A cap on min_ratio with which infeasible bounds can be met, and whether it is the best.

    It is found to three decimals, rounded down so that asking for it succeeds. It is None if the
    quotas are not met even without a min_ratio.
    """
    loosest = decide(bounds.capped(0.0), _BEST_RATIO_SECONDS)
    if loosest.table is None:
        return None, loosest.impossible
    reached, beyond, proved = 0, int(np.ceil(1000 * max(bounds.min_ratios))), True
    deadline = time.monotonic() + _BEST_RATIO_SECONDS
    while beyond - reached > 1:
        middle = (reached + beyond) // 2
        seconds = (deadline - time.monotonic()) / 3
        verdict = decide(bounds.capped(middle / 1000), seconds)
        if verdict.table is None:
            beyond, proved = middle, verdict.impossible
        else:
            reached = middle
    return reached / 1000, proved
