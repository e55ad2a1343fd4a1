"""Listing the circles: sets of people in which all but one have chosen somebody."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...types import Array, BoolArray, FloatArray, IntArray
from ..cohort import Cohort, Limits, Lists
from .packing import Packing

_MOST_CANDIDATES = 40_000_000  # circles of one size, with repeats, that are looked at
_MOST_CIRCLES = 6_000_000
_CHUNK = 100_000  # circles that are extended at a time


class Circles(NamedTuple):
    """c circles of one size."""

    people: Array  # (c, size) in rising order
    vector: IntArray  # (c,)
    friendless: BoolArray  # (c,) whether the root is
    kept: FloatArray  # (c,) the weight of the choices within

    def only(self, rows: Array) -> Circles:
        return Circles._make(column[rows] for column in self)


def _table(lists: Lists, values: Array) -> Array:
    n = len(lists.starts) - 1
    table = np.zeros((n, n), dtype=values.dtype)
    table[np.repeat(np.arange(n), np.diff(lists.starts)), lists.people] = values
    return table


def _distinct(people: Array, n: int) -> IntArray:
    """The first of each set of equal rows."""
    if n ** people.shape[1] >= 2**63:
        return np.unique(people, axis=0, return_index=True)[1]
    return np.unique(people @ n ** np.arange(people.shape[1]), return_index=True)[1]


class _Lister:
    def __init__(self, cohort: Cohort, packing: Packing) -> None:
        self.cohort, self.packing = cohort, packing
        self.chose = _table(cohort.ties, cohort.chose)
        self.weights = _table(cohort.ties, cohort.weights.astype(np.float32))
        self.apart = _table(cohort.apart, np.ones(len(cohort.apart.people), dtype=bool))
        chosen, self.choosers = np.nonzero(self.chose.T)
        self.counts = np.bincount(chosen, minlength=len(self.chose))  # of those who chose a person
        self.starts = np.cumsum(self.counts) - self.counts

    def extended(self, people: Array, vector: IntArray) -> tuple[Array, IntArray]:
        """Each circle with one more person, who chose a member."""
        counts = self.counts[people].ravel()
        rows = np.repeat(np.arange(people.size) // people.shape[1], counts)
        within = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
        new = self.choosers[np.repeat(self.starts[people].ravel(), counts) + within]
        grown = self.packing.grown[vector[rows], self.packing.kind[new]]
        rows, new, grown = (column[grown >= 0] for column in (rows, new[:, None], grown))
        old = people[rows]
        fits = ~((old == new) | self.apart[old, new]).any(axis=1)
        larger = np.sort(np.hstack([old, new.astype(old.dtype)])[fits], axis=1)
        first = _distinct(larger, len(self.chose))
        return larger[first], grown[fits][first].astype(np.int32)

    def measured(self, people: Array, vector: IntArray) -> Circles:
        kept, friendless = (
            np.zeros(len(people), dtype=np.float32),
            np.zeros(len(people), dtype=bool),
        )
        members = np.ascontiguousarray(people.T, dtype=np.intp)
        for place, person in enumerate(members):
            alone = self.cohort.chooser[person]
            for other_place, other in enumerate(members):
                pair = person * len(self.chose) + other
                alone &= ~self.chose.take(pair)
                kept += self.weights.take(pair) if place < other_place else 0
            friendless |= alone
        return Circles(people, vector, friendless, kept)


def list_circles(cohort: Cohort, packing: Packing) -> list[Circles]:
    """The circles of each size from 1, as far as a team goes or their number allows."""
    lister, n = _Lister(cohort, packing), len(cohort.pin)
    levels = [lister.measured(np.arange(n, dtype=np.int16)[:, None], packing.single)]
    while len(levels) < packing.sizes[-1]:
        people, vector, *_ = levels[-1]
        if lister.counts[people].sum() > _MOST_CANDIDATES:
            break
        chunks = (slice(start, start + _CHUNK) for start in range(0, len(people) + 1, _CHUNK))
        parts = [lister.extended(people[chunk], vector[chunk]) for chunk in chunks]
        people, vector = map(np.concatenate, zip(*parts, strict=True))
        if len(first := _distinct(people, n)) > _MOST_CIRCLES:
            break
        levels.append(lister.measured(people[first], vector[first]))
    return levels


def within_bands(cohort: Cohort, limits: Limits, circles: Circles) -> Circles:
    """Without the circles that fill a team of the largest size and lie outside a score's band."""
    size, within = circles.people.shape[1], np.ones(len(circles.people), dtype=bool)
    if size < limits.high[:, 0].max():
        return circles
    for scores, scored, band in zip(cohort.scores.T, cohort.scored.T, limits.bands, strict=True):
        room = band * scored[circles.people].sum(axis=1) / np.sqrt(size)
        within &= np.abs(scores[circles.people].sum(axis=1)) <= room + 1e-6
    return circles.only(within)
