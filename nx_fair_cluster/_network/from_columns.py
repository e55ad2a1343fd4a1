"""Reading and labelling a Network."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._core import matrices
from .._core.types import Array, Sparse
from .network import Columns, as_list
from .weights import checked_weights, unknown_weight


def edge_weights(held: Columns, weight: Hashable | None) -> Array | None:
    """Each edge's checked weight, or None if the edges have none."""
    if weight not in held.of_edges:
        if weight not in (None, "weight") and len(held.source):
            raise unknown_weight(weight, held.of_edges)
        return None
    values = held.of_edges[weight]
    if not isinstance(values, list) and values.dtype.is_numeric():
        weights = values.to_numpy().astype(float)  # polars' own operations hang after a fork
        if values.null_count() == np.count_nonzero(blank := np.isnan(weights)):
            weights[blank] = 1
        if (np.isfinite(weights) & (weights >= 0)).all():
            return weights
    return checked_weights(
        [1 if value is None else value for value in as_list(values)],
        weight,
        held.source == held.target,
        lambda edge: (held.ids[held.source[edge]], held.ids[held.target[edge]]),
    )


class ColumnsAdapter:
    """An Adapter that never makes a Python object for an edge."""

    def __init__(self, held: Columns) -> None:
        self._held = held
        self.nodes = held.ids
        self.directed = held.directed

    def arcs(self, weight: Hashable | None) -> Sparse:
        held = self._held
        weights = edge_weights(held, weight)
        return matrices.from_edges(len(held.ids), held.source, held.target, weights, held.directed)

    def attribute_names(self) -> list[Hashable]:
        return list(self._held.of_nodes)

    def values(self, name: Hashable) -> list[Any]:
        return as_list(self._held.of_nodes.get(name, [None] * len(self.nodes)))

    def write(self, name: Hashable, values: list[Any]) -> None:
        self._held.of_nodes[name] = values

    def columns(self) -> Columns:
        return self._held
