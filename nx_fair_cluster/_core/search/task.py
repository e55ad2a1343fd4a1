"""A graph, an objective and bounds, in the form that the kernels take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import matrices
from ..types import Sparse
from .anneal import Rules
from .bounds import Bounds
from .levels import Level


@dataclass(frozen=True)
class Task:
    """What to search for. The weights are scaled to a mean of 1."""

    adjacency: Sparse
    bounds: Bounds
    level: Level
    rules: Rules

    @classmethod
    def of(cls, adjacency: Sparse, bounds: Bounds, objective: str) -> Task:
        census = bounds.census
        adjacency, _ = matrices.unit_scaled(adjacency)
        mean = adjacency.data.mean() if adjacency.nnz else 1.0
        weights, degree = adjacency.data / mean, matrices.degrees(adjacency) / mean

        # The columns of the loads: everybody, each group, then each attribute's members.
        columns = [np.ones((len(census.sizes), 1)), *(members for members, _ in bounds.shares)]
        width = sum(column.shape[1] for column in columns)
        base, low, high = [0], [0.0], [1.0]
        for number, (members, limits) in enumerate(bounds.shares):
            columns.append(members.sum(axis=1, keepdims=True))
            base += [width + number] * len(limits)
            low += [float(least) for least, _ in limits]
            high += [float(most) for _, most in limits]
        level = Level(
            adjacency.indptr.astype(np.int64),
            adjacency.indices.astype(np.int32, copy=False),
            weights,
            degree,
            degree,
            np.hstack(columns).astype(np.int32)[census.cell],
            census.cell.astype(np.int64),
        )
        total = float(degree.sum()) or 1.0
        rules = Rules(
            by_size=objective == "ratio_cut",
            quadratic=1 / total if objective == "modularity" else 0.0,
            massless=1e-13 * total,
            base=np.array(base, dtype=np.int64),
            low=np.array(low),
            high=np.array(high),
            least=np.array([bounds.min_size] + [1] * (width - 1), dtype=float),
            most=float(bounds.max_size),
            slack=0.25 / level.n,  # a share's denominator is at most n
        )
        return cls(adjacency, bounds, level, rules)
