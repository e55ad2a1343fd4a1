"""Whether any partition meets the bounds. That depends on the table of counts alone."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import programs
from ..types import Array
from .bounds import Bounds

SECONDS = 10.0  # for the integer program
_BEST_RATIO_SECONDS = 5.0
_MOST_VARIABLES = 50_000
_PATIENCE = 5  # for the local search


class Verdict(NamedTuple):
    """A table that meets the bounds, or the proof that none does, or neither."""

    table: Array | None = None
    impossible: bool = False


def _dealt(bounds: Bounds) -> Array:
    """The table from dealing the nodes out like cards, cell by cell."""
    ends = np.append(0, np.cumsum(bounds.census.sizes))
    return np.diff((ends + np.arange(bounds.k)[:, None]) // bounds.k, axis=1)


def _count_ranges(bounds: Bounds) -> list[tuple[Array, Array, Array]] | None:
    """For each attribute: the numbers of members that a community can have, and for each of them
    each group's least and most count. None if they cannot add up to the totals."""
    ranges = []
    for members, limits in bounds.shares:
        totals = bounds.census.sizes @ members
        unknown = bounds.census.sizes.sum() - totals.sum()
        smallest = max(int(any(low for low, _ in limits)), bounds.min_size - unknown)
        m = np.arange(smallest, min(bounds.max_size, totals.sum()) + 1)
        fits, fewest, most = np.ones(len(m), dtype=bool), np.zeros_like(m), np.zeros_like(m)
        for low, high in limits:
            least = -(-m * low.numerator // low.denominator)
            greatest = m * high.numerator // high.denominator
            fits &= least <= greatest
            fewest, most = fewest + least, most + greatest
        m = m[fits & (fewest <= m) & (m <= most)]
        m = m[m <= totals.sum() - (bounds.k - 1) * m[:1].sum()]
        if not len(m) or bounds.k * m[-1] < totals.sum():
            return None
        lows = np.array([-(-m[0] * low.numerator // low.denominator) for low, _ in limits])
        highs = np.array([m[-1] * high.numerator // high.denominator for _, high in limits])
        if (bounds.k * lows > totals).any() or (bounds.k * highs < totals).any():
            return None
        ranges.append((m, lows, highs))
    return ranges


def constraints(bounds: Bounds) -> programs.Constraints:
    """Bounds that no simple proof rules out, as linear constraints on the flattened table."""
    sizes, k, ranges = bounds.census.sizes, bounds.k, _count_ranges(bounds) or []
    rows: list[tuple[Array, float, float]] = [
        (np.ones_like(sizes), bounds.min_size, bounds.max_size)
    ]
    for (members, limits), (m, lows, highs) in zip(bounds.shares, ranges, strict=True):
        known = members.sum(axis=1)
        rows.append((known, m[0], m[-1]))
        for group, (low, high), least, most in zip(members.T, limits, lows, highs, strict=True):
            rows.append((group, least, most))
            rows.append((low.denominator * group - low.numerator * known, 0, np.inf))
            rows.append((high.numerator * known - high.denominator * group, 0, np.inf))
    own, lower, upper = (np.array(part, dtype=float) for part in zip(*rows, strict=True))
    each = sparse.kron(sparse.eye_array(k), sparse.csr_array(own))
    totals = sparse.kron(np.ones((1, k)), sparse.eye_array(len(sizes)))
    matrix = sparse.vstack([each, totals])
    return programs.Constraints(matrix, *(np.append(np.tile(b, k), sizes) for b in (lower, upper)))


def decide(bounds: Bounds, seconds: float) -> Verdict:
    """Try the even split, simple proofs, a local search, then for `seconds` an integer program."""
    if bounds.allow(table := _dealt(bounds)):
        return Verdict(table)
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


def best_ratio(bounds: Bounds) -> tuple[float | None, bool]:
    """A min_ratio below the infeasible one that can be reached, and whether it is the best.

    It is found to three decimals, rounded down so that asking for it succeeds. It is None if the
    quotas are not met even without a min_ratio.
    """
    loosest = decide(replace(bounds, min_ratio=0.0), _BEST_RATIO_SECONDS)
    if loosest.table is None:
        return None, loosest.impossible
    reached = int(1000 * bounds.ratio(loosest.table) - 1e-9)
    beyond, proved = int(np.ceil(1000 * bounds.min_ratio)), True
    deadline = time.monotonic() + _BEST_RATIO_SECONDS
    while beyond - reached > 1:
        middle = (reached + beyond) // 2
        seconds = (deadline - time.monotonic()) / 3
        verdict = decide(replace(bounds, min_ratio=middle / 1000), seconds)
        if verdict.table is None:
            beyond, proved = middle, verdict.impossible
        else:
            reached = middle
    return reached / 1000, proved
