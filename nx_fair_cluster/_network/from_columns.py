"""Reading and labelling a Network."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._core import matrices
from .._core.types import Array, Sparse
from .groups import if_distinct
from .network import Columns, Network, as_list, taken
from .weights import checked_weights, note_unused_weight, unknown_weight


def edge_weights(held: Columns, weight: Hashable | None) -> Array | None:
    """Each edge's checked weight, or None if the edges have none."""
    if weight not in held.of_edges:
        if weight not in (None, "weight") and len(held.source):
            raise unknown_weight(weight, held.of_edges)
        return None
    values = held.of_edges[weight]
    if not isinstance(values, list) and values.dtype.is_numeric():
        weights = np.require(
            values.to_numpy(), float, "W"
        )  # polars' own operations hang after a fork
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

    def __init__(self, network: Network) -> None:
        self._network = network
        self._held = held = network._columns
        self.nodes = held.ids
        self.directed = held.directed

    def arcs(self, weight: Hashable | None) -> Sparse:
        """A Network's edges never change, so it keeps the last matrix that was made of them."""
        held, kept = self._held, self._network._matrix
        name = weight if weight in held.of_edges or weight not in (None, "weight") else None
        if kept is None or kept[0] != name:
            ends, weights = (held.source, held.target), edge_weights(held, weight)
            matrix = matrices.from_edges(len(held.ids), *ends, weights, held.directed)
            kept = self._network._matrix = (name, matrices.keep(matrix))
        note_unused_weight(weight, held.of_edges)
        return kept[1]

    def names(self, attribute: str | None = None) -> list[Sequence[Hashable]]:
        return [self.nodes] if attribute is None else if_distinct(self.values(attribute))

    def numbering(self) -> list[Sequence[Hashable]]:
        return []

    def subgraph(self, places: Array) -> Network:
        held, new_place = self._held, np.full(len(self.nodes), -1)
        new_place[places] = np.arange(len(places))
        part = replace(
            held,
            ids=as_list(taken(held.ids, places)),
            source=new_place[held.source],
            target=new_place[held.target],
            of_nodes={name: taken(values, places) for name, values in held.of_nodes.items()},
            of_graph=dict(held.of_graph),
        )
        part.keep_edges(np.flatnonzero((part.source >= 0) & (part.target >= 0)))
        return Network(part)

    def others_with(self, name: Hashable) -> int:
        return 0

    def attribute_names(self) -> list[Hashable]:
        return list(self._held.of_nodes)

    def values(self, name: Hashable) -> list[Any]:
        return as_list(self._held.of_nodes.get(name, [None] * len(self.nodes)))

    def write(self, name: Hashable, values: list[Any]) -> None:
        self._held.of_nodes[name] = values

    def columns(self) -> Columns:
        return self._held
