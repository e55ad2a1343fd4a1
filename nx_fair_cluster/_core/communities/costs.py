"""A row of the table of objectives, filled in for one graph."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import matrices
from ..measures import Split
from ..types import Array, BoolArray, FloatArray, Sparse
from .objectives import OBJECTIVES, Mass, Row


class Costs(NamedTuple):
    """What a partition of one graph costs. The weights are divided by `unit`."""

    row: Row
    adjacency: Sparse  # symmetric; for a directed objective, the sum of both directions
    masses: FloatArray  # (n, 3) the row's first, second and divisor
    null_weight: float
    unit: float

    @classmethod
    def of(
        cls,
        objective: str,
        resolution: float,
        adjacency: Sparse,
        sizes: Array | None = None,
        arcs: Sparse | None = None,
        is_person: BoolArray | None = None,
    ) -> Costs:
        """`arcs` are those of a directed graph, and `is_person` the sides of a two-mode one."""
        row, n = OBJECTIVES[objective], adjacency.shape[0]
        arcs, unit = matrices.unit_scaled(
            arcs if row.is_directed and arcs is not None else adjacency
        )
        adjacency = arcs + arcs.T if row.is_directed else arcs
        degree = matrices.degrees(adjacency)

        def mass(name: Mass) -> Array:
            if name == "size":
                return np.ones(n) if sizes is None else sizes
            if name in ("out_degree", "in_degree"):
                return arcs.sum(axis=int(name == "out_degree"))
            return degree if name == "degree" else degree * (is_person == (name == "of_people"))

        masses = np.column_stack([mass(own) for own in (*row[:2], row.divisor or "degree")])
        null_weights = {
            "expected": resolution * expected_weight(degree.sum(), masses),
            "constant": resolution / unit,
            None: 0.0,
        }
        return cls(row, adjacency, masses.astype(float), null_weights[row.null_model], unit)

    def totals(self, labels: Array, k: int) -> FloatArray:
        """Each community's masses."""
        return np.column_stack([np.bincount(labels, own, k) for own in self.masses.T])

    def of_each(self, cut: FloatArray, totals: FloatArray) -> FloatArray:
        """The costs of communities with these cuts and, on the last axis, these masses."""
        if not self.row.divisor:
            return cut + self.null_weight * totals[..., 0] * totals[..., 1]
        return cut / np.where(totals[..., 2] > 0, totals[..., 2], np.inf)

    @property
    def per_cost(self) -> float:
        """What one more unit of cost adds to the objective as it is usually stated."""
        if self.row.null_model == "expected":
            return -1 / (float(matrices.degrees(self.adjacency).sum()) or np.inf)
        if self.row.divisor:
            return self.unit if self.row.divisor == "size" else 1.0
        return -self.unit / 2 if self.row.null_model else self.unit / 2

    def value(self, labels: Array) -> float:
        """The objective as it is usually stated. Those with a null model are to be high."""
        k, split = int(labels.max()) + 1, Split.of(self.adjacency, labels)
        cut = np.bincount(labels, split.outward, k) * split.unit
        cost = float(self.of_each(cut, self.totals(labels, k)).sum())
        if self.row.null_model:
            cost -= float(split.degrees.sum()) * split.unit
        if self.row.null_model == "constant":  # nobody makes a pair with themselves
            cost -= self.null_weight * float(self.masses[:, 0].sum())
        return cost * self.per_cost + 0.0  # which turns -0.0 into 0.0


def expected_weight(volume: float, masses: FloatArray) -> float:
    """The null weight at which one community of all the nodes costs its volume."""
    return float(volume / (masses[:, 0].sum() * masses[:, 1].sum() or 1.0))
