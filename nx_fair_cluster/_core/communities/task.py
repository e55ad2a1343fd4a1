"""A graph, an objective and bounds, in the form that the kernels take."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .. import matrices
from ..types import Array, Sparse
from .bounds import Bounds
from .levels import Level
from .moves import NO_ANCHORS, Anchors, CostModel

# Each objective's `by_size` and `by_ratio` in the CostModel.
_OBJECTIVES = {"modularity": (False, False), "ncut": (False, True), "ratio_cut": (True, True)}


@dataclass(frozen=True)
class Task:
    """What to search for. The weights are scaled to a mean of 1."""

    adjacency: Sparse
    bounds: Bounds
    level: Level
    model: CostModel
    require_neighbour: bool  # as few as possible may be alone
    max_k: int | None = None  # if k is free; `bounds.k` is then only that of the labels at hand
    anchors: Anchors = NO_ANCHORS  # only `polish` heeds them
    brief: bool = False  # cycles are short, as swaps will do the fine work

    @classmethod
    def of(
        cls,
        adjacency: Sparse,
        bounds: Bounds,
        objective: str,
        resolution: float = 1.0,
        require_neighbour: bool = False,
        max_k: int | None = None,
    ) -> Task:
        census = bounds.census
        adjacency, _ = matrices.unit_scaled(adjacency)
        mean = adjacency.data.mean() if adjacency.nnz else 1.0
        weights, degree = adjacency.data / mean, matrices.degrees(adjacency) / mean
        level = Level(
            indptr=adjacency.indptr.astype(np.int64),
            indices=adjacency.indices.astype(np.int32, copy=False),
            weights=weights,
            outward=degree,
            volume=degree,
            loads=bounds.arrays.loads[census.cell],
            kind=census.cell.astype(np.int64),
        )
        total = float(degree.sum()) or 1.0
        by_size, by_ratio = _OBJECTIVES[objective]
        model = CostModel(
            by_size=by_size,
            by_ratio=by_ratio,
            quadratic=resolution / total,
            min_mass=1e-13 * total,
            may_empty=max_k is not None,
            bounds=bounds.arrays,
        )
        return cls(adjacency, bounds, level, model, require_neighbour, max_k)

    def with_k(self, k: int) -> Task:
        return self if k == self.bounds.k else replace(self, bounds=replace(self.bounds, k=k))

    def table(self, labels: Array) -> Array:
        """The table of counts. If k is free, it has a row for each label up to the last."""
        return (self.with_k(int(labels.max()) + 1) if self.max_k else self).bounds.table(labels)

    def compact(self, labels: Array) -> Array:
        """If k is free, labels without gaps."""
        return (np.cumsum(np.bincount(labels) > 0) - 1)[labels] if self.max_k else labels

    def allows(self, labels: Array) -> bool:
        return self.bounds.allow(self.table(self.compact(labels)))
