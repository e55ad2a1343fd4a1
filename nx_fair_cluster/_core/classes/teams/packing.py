"""Count vectors: how many people of each counted value a part of a team has."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ...types import BoolArray, FloatArray, IntArray
from ..cohort import Cohort, Limits

MOST_VECTORS = 2500
_MOST_MERGES = 60_000


class Packing(NamedTuple):
    """The v count vectors that can grow into a team, smallest first, and g types of team."""

    sizes: IntArray  # (v,)
    single: IntArray  # (n,) the vector of each person alone
    grown: IntArray  # (v, kinds) the vector with one more person of a kind, or -1
    kind: IntArray  # (n,)
    merges: IntArray  # (m, 3) two vectors and their sum, by the size of the sum
    complete: BoolArray  # (g, v) whether a vector is a whole team of a type
    may_be_empty: BoolArray  # (g,)
    team_type: IntArray  # (k,)

    def least_costs(self, costs: FloatArray) -> FloatArray:
        """For each type, the least cost of a team whose parts have these costs, by vector."""
        best = costs.copy()
        for size in range(2, self.sizes[-1] + 1):
            a, b, total = self.merges[self.sizes[self.merges[:, 2]] == size].T
            np.minimum.at(best, total, best[a] + best[b])
        least = np.where(self.complete, best, np.inf).min(axis=1)
        return np.where(self.may_be_empty, np.minimum(least, 0), least)


def _vectors(kinds: IntArray, highs: IntArray) -> IntArray | None:
    """All sums of people that stay within some type's upper limits, unless there are too many."""
    levels = [np.zeros((1, kinds.shape[1]), dtype=np.int64)]
    while len(levels[-1]):
        sums = np.unique((levels[-1][:, None] + kinds).reshape(-1, kinds.shape[1]), axis=0)
        levels.append(sums[np.any((sums[:, None] <= highs).all(axis=2), axis=1)])
        if sum(map(len, levels)) > 4 * MOST_VECTORS:
            return None
    return np.vstack(levels[1:])


def _packing(columns: IntArray, limits: Limits) -> Packing | None:
    used = np.unique(columns[columns >= 0])
    counts = (columns[:, :, None] == used).sum(axis=1)
    kinds, kind = np.unique(counts, axis=0, return_inverse=True)
    both = np.hstack([limits.low[:, used], np.minimum(limits.high[:, used], limits.high[:, :1])])
    types, team_type = np.unique(both, axis=0, return_inverse=True)
    lows, highs = np.hsplit(types, 2)
    radices = 2 * highs.max(axis=0) + 2  # so that the codes of two vectors add up
    if math.prod(radices.tolist()) > 2**62 or (vectors := _vectors(kinds, highs)) is None:
        return None
    places = np.cumprod(np.append(1, radices[:-1]))

    def find(codes: IntArray) -> IntArray:
        known = vectors @ places
        order = np.argsort(known)
        found = order[np.searchsorted(known, codes, sorter=order).clip(max=len(known) - 1)]
        return np.where(known[found] == codes, found, -1)

    def are_complete() -> Any:
        single = ((vectors == 1) & limits.no_single[used]).any(axis=1)
        return ((lows[:, None] <= vectors) & (vectors <= highs[:, None])).all(axis=2) & ~single

    viable, grown = are_complete().any(axis=0), find((vectors @ places)[:, None] + kinds @ places)
    for _ in range(highs[:, 0].max()):
        viable |= (viable[grown] & (grown >= 0)).any(axis=1)
    vectors = vectors[viable]
    if not 0 < len(vectors) <= MOST_VECTORS:
        return None
    codes, sizes = vectors @ places, vectors[:, 0]
    a, b = np.nonzero(np.triu(sizes[:, None] + sizes <= sizes[-1]))
    total = find(codes[a] + codes[b])
    merges = np.column_stack([a, b, total])[total >= 0]
    single = find(counts @ places)
    if len(merges) > _MOST_MERGES or single.min() < 0:
        return None
    return Packing(
        sizes=sizes,
        single=single,
        grown=find(codes[:, None] + kinds @ places),
        kind=kind.ravel(),
        merges=merges[np.argsort(merges[:, 2], kind="stable")],
        complete=are_complete(),
        may_be_empty=lows.max(axis=1) == 0,
        team_type=team_type.ravel(),
    )


def packing_of(cohort: Cohort, limits: Limits) -> Packing | None:
    """The packing under as many attributes as keep it small. Those with most values go first."""
    everybody, *others = cohort.columns.T
    others.sort(key=lambda columns: len(np.unique(columns)))
    counts = range(len(others), -1, -1)
    tried = (_packing(np.column_stack([everybody, *others[:count]]), limits) for count in counts)
    return next(filter(None, tried), None)
