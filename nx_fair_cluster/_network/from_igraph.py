"""Reading and labelling igraph graphs."""

from __future__ import annotations

import operator
import struct
from collections.abc import Hashable
from functools import reduce
from itertools import chain, repeat
from typing import Any

import numpy as np
from scipy import sparse

from .._core import matrices
from .._core.types import Array, Sparse
from .._errors import InputTypeError
from .._text import show
from .weights import checked_weights, unknown_weight

_CHUNK = 512  # vertices whose neighbours exist as Python objects at one time


class IgraphAdapter:
    """An Adapter whose nodes are vertex indices."""

    def __init__(self, graph: Any) -> None:
        self._graph = graph
        self.nodes = range(graph.vcount())

    def adjacency(self, weight: Hashable | None) -> Sparse:
        graph = self._graph
        if weight in graph.edge_attributes():
            matrix = self._weighted(weight)
        elif weight in (None, "weight") or not graph.ecount():
            matrix = self._unweighted()
        else:
            raise unknown_weight(weight, graph.edge_attributes())
        matrix = matrices.without_diagonal(matrix)
        return matrix.maximum(matrix.T) if graph.is_directed() else matrix

    def _unweighted(self) -> Sparse:
        """Neighbour lists are sorted rows already, and cost half as much as the edge list."""
        lengths: list[int] = []
        columns = bytearray()
        kind = np.dtype(matrices.index_type(len(self.nodes)))
        for start in range(0, len(self.nodes), _CHUNK):
            vertices = self.nodes[start : start + _CHUNK]
            rows = list(map(self._graph.neighbors, vertices, repeat("out")))
            lengths.extend(map(len, rows))
            flat: list[int] = reduce(operator.iadd, rows, [])
            columns += struct.pack(f"{len(flat)}{kind.char}", *flat)  # faster than np.fromiter
        joined = np.frombuffer(columns, kind)
        return matrices.from_rows(np.array(lengths), joined, np.ones(len(joined)))

    def _weighted(self, weight: Hashable) -> Sparse:
        graph, n = self._graph, len(self.nodes)
        ends = chain.from_iterable(graph.get_edgelist())
        edges: Array = np.fromiter(ends, matrices.index_type(n), 2 * graph.ecount())
        source, target = edges[::2], edges[1::2]
        weights = checked_weights(
            [1 if value is None else value for value in graph.es[weight]],
            weight,
            source == target,
            lambda edge: graph.es[edge].tuple,
        )
        matrix = sparse.csr_array((weights, (source, target)), shape=(n, n))
        return matrix if graph.is_directed() else matrix + matrix.T

    def attribute_names(self) -> list[Hashable]:
        return list(self._graph.vertex_attributes())

    def values(self, name: Hashable) -> list[Any]:
        if name not in self._graph.vertex_attributes():
            return [None] * len(self.nodes)
        return list(self._graph.vs[name])

    def write(self, name: Hashable, values: list[int]) -> None:
        if not isinstance(name, str):
            raise InputTypeError(f"community_attr must be a string for igraph, not {show(name)}.")
        self._graph.vs[name] = values
