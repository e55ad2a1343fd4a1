"""Whether any partition meets the bounds. That depends on the table of counts alone."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import programs
from ..types import Array
from .bounds import Bounds, Shares

SECONDS = 10.0  # for the integer program
_BEST_RATIO_SECONDS = 5.0
_MOST_VARIABLES = 50_000
_BATCH_ENTRIES = 2**20  # sizes times groups that are tested at once
_PATIENCE = 5  # for the local search


class Verdict(NamedTuple):
    """A table that meets the bounds, or the proof that none does, or neither."""

    table: Array | None = None
    impossible: bool = False


def _dealt(cells: Array, k: int) -> Array:
    """The table from dealing the nodes out like cards, cell by cell."""
    ends = np.append(0, np.cumsum(cells))
    return np.diff((ends + np.arange(k)[:, None]) // k, axis=1)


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
        smallest = max(int(own.needed.any()), bounds.min_size - unknown)
        m = np.arange(smallest, min(bounds.max_size, totals.sum()) + 1)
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


def constraints(bounds: Bounds) -> programs.Constraints:
    """Bounds that no simple proof rules out, as linear constraints on the flattened table."""
    sizes, k, ranges = bounds.census.sizes, bounds.k, _count_ranges(bounds) or []
    rows: list[tuple[Array, float, float]] = [
        (np.ones_like(sizes), bounds.min_size, bounds.max_size)
    ]
    for own, (m, lows, highs) in zip(bounds.shares, ranges, strict=True):
        known = own.members.sum(axis=1)
        rows.append((known, m[0], m[-1]))
        for s, group in enumerate(own.members.T):
            rows.append((group, lows[s], highs[s]))
            for side, counted in ((own.low, group), (own.others, known - group)):
                row = side.scale[s] * counted - side.per_member[s] * known
                rows.append((row, -side.give[s], np.inf))
    of_one, lower, upper = (np.array(part, dtype=float) for part in zip(*rows, strict=True))
    each = sparse.kron(sparse.eye_array(k), sparse.csr_array(of_one))
    totals = sparse.kron(np.ones((1, k)), sparse.eye_array(len(sizes)))
    matrix = sparse.vstack([each, totals])
    return programs.Constraints(matrix, *(np.append(np.tile(b, k), sizes) for b in (lower, upper)))


def decide(bounds: Bounds, seconds: float) -> Verdict:
    """Try the even split, simple proofs, a local search, then for `seconds` an integer program."""
    if bounds.allow(table := _dealt(bounds.census.sizes, bounds.k)):
        return Verdict(table)
    if bounds.slack and bounds.allow(rounded := _rounded(bounds)):
        return Verdict(rounded)
    if not bounds.min_size <= table.sum() / bounds.k <= bounds.max_size:
        return Verdict(impossible=True)
    if _count_ranges(bounds) is None:
        return Verdict(impossible=True)
    from .mend import mended

    if (found := mended(bounds, table, np.random.default_rng(0), _PATIENCE)) is not None:
        return Verdict(found)
    if table.size > _MOST_VARIABLES or seconds <= 0:
        return Verdict()
    solution, impossible = programs.solve(constraints(bounds), seconds)
    if solution is not None and bounds.allow(solution.reshape(table.shape)):
        return Verdict(solution.reshape(table.shape))
    return Verdict(impossible=impossible)


def capped(bounds: Bounds, ratio: float) -> Bounds:
    """The same bounds, with no attribute's min_ratio above `ratio`."""
    return replace(bounds, min_ratios=tuple(min(own, ratio) for own in bounds.min_ratios))


def best_ratio(bounds: Bounds) -> tuple[float | None, bool]:
    """A cap on min_ratio with which infeasible bounds can be met, and whether it is the best.

    It is found to three decimals, rounded down so that asking for it succeeds. It is None if the
    quotas are not met even without a min_ratio.
    """
    loosest = decide(capped(bounds, 0.0), _BEST_RATIO_SECONDS)
    if loosest.table is None:
        return None, loosest.impossible
    reached, beyond, proved = 0, int(np.ceil(1000 * max(bounds.min_ratios))), True
    deadline = time.monotonic() + _BEST_RATIO_SECONDS
    while beyond - reached > 1:
        middle = (reached + beyond) // 2
        seconds = (deadline - time.monotonic()) / 3
        verdict = decide(capped(bounds, middle / 1000), seconds)
        if verdict.table is None:
            beyond, proved = middle, verdict.impossible
        else:
            reached = middle
    return reached / 1000, proved
