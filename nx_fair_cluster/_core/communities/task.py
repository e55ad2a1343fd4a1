"""A graph, an objective, bounds and structure, in the form that the kernels take."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .. import matrices
from ..types import Array, Sparse
from .bounds import Bounds
from .costs import Costs
from .levels import Level, compacted
from .moves import CostModel, Objective
from .structure import Structure


@dataclass(frozen=True)
class Task:
    """What to search for. It knows nothing of the arguments that it came from.

    The weights are scaled to a mean of 1.
    """

    adjacency: Sparse
    bounds: Bounds
    level: Level
    model: CostModel
    require_neighbour: bool  # as few as possible may be alone
    max_k: int | None = None  # if k is free; `bounds.k` is then only that of the labels at hand
    structure: Structure | None = None
    brief: bool = False  # cycles are short, as swaps will do the fine work
    hasty: bool = False  # the effort does not pay for one whole cycle

    @classmethod
    def of(
        cls,
        costs: Costs,
        bounds: Bounds,
        require_neighbour: bool = False,
        max_k: int | None = None,
        structure: Structure | None = None,
    ) -> Task:
        adjacency = costs.adjacency
        mean = adjacency.data.mean() if adjacency.nnz else 1.0
        weights = np.empty(adjacency.nnz, np.float32)
        np.divide(adjacency.data, mean, out=weights, casting="same_kind")
        level = Level(
            indptr=adjacency.indptr.astype(np.int64),
            indices=adjacency.indices.astype(np.int32, copy=False),
            weights=weights,
            outward=np.concatenate(
                [
                    matrices.row_sums(block, weights[adjacency.indptr[rows.start] :][: block.nnz])
                    for rows, block in matrices.row_blocks(adjacency)
                ]
            ),
            masses=costs.masses,
            loads=bounds.arrays.loads[bounds.census.cell],
            kind=bounds.census.kinds(),
        )
        objective = Objective(
            null_weight=float(costs.null_weight / mean),
            is_ratio=costs.row.divisor is not None,
            min_mass=1e-13 * float(costs.masses[:, 2].sum()),
        )
        model = CostModel(objective, bounds.arrays, may_empty=max_k is not None)
        return cls(adjacency, bounds, level, model, require_neighbour, max_k, structure)

    @property
    def is_counted(self) -> bool:
        """Whether the table of counts alone says which labels are allowed."""
        return self.bounds.census.is_counted and self.structure is None

    @property
    def is_cut_alone(self) -> bool:
        return not (self.model.objective.null_weight or self.model.objective.is_ratio)

    @property
    def is_connected(self) -> bool:
        return self.structure is not None and self.structure.is_connected

    @property
    def cycle_bytes(self) -> int:
        """About the memory that one cycle takes: a few levels, of which some are hardly smaller."""
        return 4 * sum(part.nbytes for part in self.level)

    def with_k(self, k: int) -> Task:
        return self if k == self.bounds.k else replace(self, bounds=self.bounds.with_k(k))

    def with_bounds(self, bounds: Bounds) -> Task:
        """The same for other bounds on the same census."""
        level = self.level._replace(loads=bounds.arrays.loads[bounds.census.cell])
        model = self.model._replace(bounds=bounds.arrays)
        return replace(self, bounds=bounds, level=level, model=model)

    def fitted(self, labels: Array, spare: int = 0) -> Task:
        """If k is free, the task for these labels' k and some spare communities."""
        if self.max_k is None:
            return self
        return self.with_k(min(int(labels.max()) + 1 + spare, self.max_k))

    def table(self, labels: Array) -> Array:
        """The table of counts. If k is free, it has a row for each label up to the last."""
        return self.fitted(labels).bounds.table(labels)

    def compact(self, labels: Array) -> Array:
        """If k is free, labels without gaps."""
        return compacted(labels) if self.max_k else labels

    def allows(self, labels: Array) -> bool:
        labels = self.compact(labels)
        if not self.fitted(labels).bounds.hold(labels):
            return False
        return self.structure is None or self.structure.holds(self.level, labels)

    def violation(self, labels: Array) -> float:
        """How far labels are from being allowed, in typical nodes."""
        bounds = self.fitted(labels := self.compact(labels)).bounds
        excess = self.model.bounds.excess(bounds.loads(labels), np.arange(bounds.k))
        clashes = len(self.structure.clashing(labels)) / 2 if self.structure else 0
        return float(excess.clip(0).sum()) + clashes
