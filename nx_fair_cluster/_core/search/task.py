"""A graph, an objective and bounds, in the form that the kernels take."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .. import matrices
from ..types import Array, Sparse
from .bounds import Bounds
from .levels import Level
from .moves import Rules


@dataclass(frozen=True)
class Task:
    """What to search for. The weights are scaled to a mean of 1."""

    adjacency: Sparse
    bounds: Bounds
    level: Level
    rules: Rules
    caring: bool  # as few as possible may be alone
    most_k: int = 0  # if k is free, its limit; `bounds.k` is then only that of the labels at hand

    @classmethod
    def of(
        cls,
        adjacency: Sparse,
        bounds: Bounds,
        objective: str,
        resolution: float = 1.0,
        caring: bool = False,
        most_k: int = 0,
    ) -> Task:
        census = bounds.census
        adjacency, _ = matrices.unit_scaled(adjacency)
        mean = adjacency.data.mean() if adjacency.nnz else 1.0
        weights, degree = adjacency.data / mean, matrices.degrees(adjacency) / mean
        columns = bounds.columns
        level = Level(
            adjacency.indptr.astype(np.int64),
            adjacency.indices.astype(np.int32, copy=False),
            weights,
            degree,
            degree,
            columns.loads[census.cell],
            census.cell.astype(np.int64),
        )
        total = float(degree.sum()) or 1.0
        rules = Rules(
            by_size=objective == "ratio_cut",
            by_ratio=objective != "modularity",
            quadratic=resolution / total,
            massless=1e-13 * total,
            base=columns.base,
            low=columns.low,
            high=columns.high,
            least=columns.least,
            most=columns.most,
            slack=columns.slack,
            may_empty=most_k > 0,
        )
        return cls(adjacency, bounds, level, rules, caring, most_k)

    def with_k(self, k: int) -> Task:
        return self if k == self.bounds.k else replace(self, bounds=replace(self.bounds, k=k))

    def table(self, labels: Array) -> Array:
        """The table of counts. If k is free, it has a row for each label up to the last."""
        return (self.with_k(int(labels.max()) + 1) if self.most_k else self).bounds.table(labels)

    def compact(self, labels: Array) -> Array:
        """If k is free, labels without gaps."""
        return (np.cumsum(np.bincount(labels) > 0) - 1)[labels] if self.most_k else labels

    def allows(self, labels: Array) -> bool:
        return self.bounds.allow(self.table(self.compact(labels)))
