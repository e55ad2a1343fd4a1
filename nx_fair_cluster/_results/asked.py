"""The bounds that were asked for, recounted on a report's own table of counts.

This shares no code with the search, so that each would catch a fault in the other.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core.types import Array, FloatArray, IntArray
from .._public import public
from .scores import Score

_ROUNDING = 1e-13  # of a community's size: a smaller gap between a count and its limit is none


class Counted(NamedTuple):
    """One attribute's counts beside their limits. Rows are communities, and columns groups."""

    counts: Array
    least: Array
    most: Array

    @property
    def breached(self) -> np.ndarray:
        return (self.counts < self.least) | (self.counts > self.most)

    def room(self) -> FloatArray:
        """How many people each count is from its nearer limit; infinite where it has no limit."""
        members = self.counts.sum(axis=1, keepdims=True)
        below = np.where(self.least > 0, self.counts - self.least, np.inf)
        return np.minimum(below, np.where(self.most < members, self.most - self.counts, np.inf))


@public
@dataclass(frozen=True)
class AskedShares:
    """The bounds on one attribute. The fields are a pickle's format: only add to them."""

    min_ratio: float
    quotas: tuple[tuple[float, float] | None, ...]  # for each group, in place of min_ratio
    slack: float = 0

    def shares(self, counts: Array) -> FloatArray:
        """A row of each group's least share, and a row of its most."""
        overall, ratio = counts.sum(axis=0) / counts.sum(), self.min_ratio
        usual = [(r * ratio, min(r / ratio, 1)) if ratio else (0, 1) for r in overall]
        return np.array([own or other for own, other in zip(self.quotas, usual, strict=True)]).T

    def _in_fractions(self, counts: FloatArray) -> Counted:
        """Where people need not be whole, nothing is rounded."""
        members = counts.sum(axis=1, keepdims=True)
        (low, high), give = self.shares(counts), self.slack + _ROUNDING * members
        least = (low * members - give).clip(np.finfo(float).tiny * (low > 0) * (not self.slack))
        return Counted(counts, least, np.minimum(high * members + give, members))

    def recount(self, counts: Array) -> Counted:
        if counts.dtype.kind == "f":
            return self._in_fractions(counts)
        members = counts.sum(axis=1, keepdims=True)
        (low, high), error = self.shares(counts), _ROUNDING * np.maximum(members, 1)
        if self.slack:
            least = np.floor(low * members - self.slack + error) + 1
            most = np.ceil(high * members + self.slack - error) - 1
        else:
            least = np.maximum(np.ceil(low * members - error), low > 0)
            most = np.floor(high * members + error)
        return Counted(counts, least.clip(0).astype(int), np.minimum(most, members).astype(int))


class Asked(NamedTuple):
    """All that one call asked for."""

    shares: tuple[AskedShares, ...]  # for each attribute
    sizes: tuple[
        Any, Any
    ]  # the least and the most: two numbers, or two tuples with one for each part
    targets: tuple[float, ...] | None = None  # the sizes of given parts
    scores: tuple[Score, ...] = ()
    apart: tuple[IntArray, ...] = ()  # sets of nodes
    together: tuple[IntArray, ...] = ()
    connected: bool = False
    objective: tuple[str, float] = ("modularity", 1.0)  # with the resolution
    notes: tuple[str, ...] = ()  # what the search has to add
