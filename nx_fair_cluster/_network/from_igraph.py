"""Reading and labelling igraph graphs."""

from __future__ import annotations

import operator
import struct
from collections.abc import Hashable, Sequence
from functools import reduce
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import matrices
from .._core.types import Array, Sparse
from .._errors import InputTypeError
from .._text import show
from .groups import if_distinct
from .made_up import as_numbering, is_consecutive, nameless
from .network import Columns, as_list
from .weights import checked_weights, note_unused_weight, unknown_weight

if TYPE_CHECKING:
    import igraph

_CHUNK = 512  # vertices whose neighbours exist as Python objects at one time
_ID_ATTRIBUTES = ("_nx_name", "name", "id")  # from networkx, igraph's own, and from a file


class IgraphAdapter:
    """An Adapter whose nodes are vertex indices."""

    def __init__(self, graph: igraph.Graph) -> None:
        self._graph = graph
        self.nodes = range(graph.vcount())
        self.directed = graph.is_directed()

    def arcs(self, weight: Hashable | None) -> Sparse:
        graph = self._graph
        if weight in graph.edge_attributes():
            return self._weighted(weight)
        if weight in (None, "weight") or not graph.ecount():
            note_unused_weight(weight, graph.edge_attributes())
            return matrices.without_diagonal(self._unweighted())
        raise unknown_weight(weight, graph.edge_attributes())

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

    def _ends(self) -> tuple[Array, Array]:
        ends = chain.from_iterable(self._graph.get_edgelist())
        edges: Array = np.fromiter(ends, matrices.index_type(len(self.nodes)))
        return edges[::2], edges[1::2]

    def _weighted(self, weight: Hashable) -> Sparse:
        graph = self._graph
        source, target = self._ends()
        weights = checked_weights(
            [1 if value is None else value for value in graph.es[weight]],
            weight,
            source == target,
            lambda edge: graph.es[edge].tuple,
        )
        return matrices.from_edges(len(self.nodes), source, target, weights, self.directed)

    def _named(self, *keys: str) -> list[Sequence[Hashable]]:
        """Each vertex's first value among some attributes, if the first exists and all differ."""
        if keys[0] not in self._graph.vertex_attributes():
            return []
        values = self.values(keys[0])
        for key in keys[1:] if None in values else ():
            values = [b if a is None else a for a, b in zip(values, self.values(key), strict=True)]
        if None in values and values[0] is not None:
            values = [nameless(keys[0], v) if own is None else own for v, own in enumerate(values)]
        return if_distinct(values)

    def names(self, attribute: str | None = None) -> list[Sequence[Hashable]]:
        """Many writers number the vertices in `id`, and put their names in `label`."""
        if attribute is not None:
            return self._named(attribute)
        if found := self._named("_nx_name", "name") + self._named("name"):
            return found
        if not (ids := self._named("id", "name")):
            return []
        labels, numbers = self._named("label", "name"), as_numbering(ids[0])
        if numbers is not None and (labels or is_consecutive(numbers)):
            return labels
        return ids + labels

    def numbering(self) -> list[Sequence[Hashable]]:
        return [ids for ids in self._named("id") if as_numbering(ids) is not None]

    def subgraph(self, places: Array) -> igraph.Graph:
        return self._graph.induced_subgraph(places.tolist(), "copy_and_delete")

    def others_with(self, name: Hashable) -> int:
        return 0

    def attribute_names(self) -> list[Hashable]:
        return list(self._graph.vertex_attributes())

    def values(self, name: Hashable) -> list[Any]:
        if name not in self._graph.vertex_attributes():
            return [None] * len(self.nodes)
        return list(self._graph.vs[name])

    def write(self, name: Hashable, values: list[Any]) -> None:
        if not isinstance(name, str):
            raise InputTypeError(f"community_attr must be a string for igraph, not {show(name)}.")
        self._graph.vs[name] = values

    def columns(self) -> Columns:
        """A vertex's id is its name, if each has its own, and otherwise its index."""
        graph = self._graph
        held = Columns(list(self.nodes), *self._ends(), self.directed)
        held.of_graph = {name: graph[name] for name in graph.attributes()}
        for items, columns in ((graph.vs, held.of_nodes), (graph.es, held.of_edges)):
            for name in items.attributes():
                columns[name] = [None if isinstance(v, str) and not v else v for v in items[name]]
        held.of_edges.pop("_nx_multiedge_key", None)
        for key in filter(held.of_nodes.__contains__, _ID_ATTRIBUTES):
            if if_distinct(as_list(held.of_nodes[key])):
                held.ids = as_list(held.of_nodes.pop(key))
                break
        return held
