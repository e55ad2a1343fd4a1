"""A measurement whose mean is to be alike in every community, recounted on the labels."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core.types import Array, FloatArray, IntArray
from .._public import public

_ROUNDING = 1e-9  # standard deviations


@public
@dataclass(frozen=True)
class ScoreReport:
    """One score's figures. The fields are a pickle's format: only add to them."""

    name: Hashable
    tolerance: float  # in standard deviations of the whole
    mean: float
    deviation: float
    means: tuple[float | None, ...]  # in each community; None if nobody there has the score
    deviations: tuple[float | None, ...]
    unknown: int  # nodes without the score

    @property
    def differences(self) -> list[float]:
        """How far each community's mean is from the overall one, in standard deviations."""
        gaps = (0 if mean is None else abs(mean - self.mean) for mean in self.means)
        return [gap / self.deviation if self.deviation else 0.0 for gap in gaps]

    @property
    def is_met(self) -> bool:
        return max(self.differences) <= self.tolerance + _ROUNDING

    def to_dict(self) -> dict[str, Any]:
        own = {name: list(v) if isinstance(v, tuple) else v for name, v in vars(self).items()}
        return own | {"name": str(self.name), "worst_difference": max(self.differences)}


class Score(NamedTuple):
    name: Hashable
    values: FloatArray  # of each node; NaN if unknown
    tolerance: float

    def _moments(self, labels: IntArray, k: int, people: Array | None) -> tuple[Array, Array]:
        """Each community's mean and standard deviation over its people."""
        weights = ~np.isnan(self.values) * (1.0 if people is None else people)
        origin = self.values[weights.argmax()]  # so that equal values have no deviation at all
        values, totals = np.nan_to_num(self.values - origin), np.bincount(labels, weights, k)
        totals[totals == 0] = np.nan
        means = np.bincount(labels, weights * values, k) / totals
        squares = weights * np.nan_to_num(values - means[labels]) ** 2
        return origin + means, np.sqrt(np.bincount(labels, squares, k) / totals)

    def overall(self, people: Array | None) -> tuple[float, float]:
        means, deviations = self._moments(np.zeros(len(self.values), np.intp), 1, people)
        return float(means[0]), float(deviations[0])

    def standardized(self, people: Array | None) -> FloatArray:
        mean, deviation = self.overall(people)
        return (self.values - mean) / (deviation or np.inf)

    def report(self, labels: IntArray, k: int, people: Array | None) -> ScoreReport:
        means, deviations = (
            tuple(None if np.isnan(value) else value for value in own.tolist())
            for own in self._moments(labels, k, people)
        )
        unknown = np.isnan(self.values) & (True if people is None else people > 0)
        overall = self.overall(people)
        return ScoreReport(
            self.name, self.tolerance, *overall, means, deviations, int(unknown.sum())
        )
