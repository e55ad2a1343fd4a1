"""Reading and labelling networkx graphs."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import matrices
from .._core.types import Array, Sparse
from .groups import if_distinct
from .network import Columns, columns_of
from .weights import checked_weights, note_unused_weight, unknown_weight

if TYPE_CHECKING:
    import networkx as nx

_ABSENT = object()


def _behind(graph: nx.Graph) -> list[nx.Graph]:
    """A graph, then the graphs of which it is a view. A view is frozen, and holds a graph."""
    import networkx as nx

    graphs = [graph]
    while nx.is_frozen(graph) and isinstance(graph := getattr(graph, "_graph", None), nx.Graph):
        if any(graph is earlier for earlier in graphs) or not all(n in graph for n in graphs[-1]):
            break
        graphs.append(graph)
    return graphs


class NetworkxAdapter:
    """An Adapter that reads the adjacency dicts directly, the fastest way through networkx."""

    def __init__(self, graph: nx.Graph) -> None:
        self._graph = graph
        self.directed = graph.is_directed()
        self._behind = _behind(graph)
        root = self._behind[-1]  # a view's own order can follow the hashes of strings
        self.nodes = list(graph) if root is graph else [node for node in root if node in graph]
        self._attributes = self._in_order(dict(graph.nodes(data=True)))

    def _in_order(self, found: dict[Hashable, Any]) -> list[Any]:
        """Each node's value. Mostly they are in order already, and need no looking up."""
        in_order = list(found) == self.nodes
        return list(found.values() if in_order else map(found.__getitem__, self.nodes))

    def arcs(self, weight: Hashable | None) -> Sparse:
        graph, nodes = self._graph, self.nodes
        rows = self._in_order(dict(graph.adjacency()))
        if set(map(type, rows)) != {dict}:
            rows = [dict(row.items()) for row in rows]
        lengths = np.fromiter(map(len, rows), np.int64, len(rows))
        total = int(lengths.sum())
        neighbours: Iterator[Any] = chain.from_iterable(rows)
        if set(map(type, nodes)) != {int} or nodes != list(range(len(nodes))):
            index = dict(zip(nodes, range(len(nodes)), strict=True))
            neighbours = map(index.__getitem__, neighbours)
        columns: Array = np.fromiter(neighbours, matrices.index_type(len(nodes)), total)

        def entries() -> Iterator[Any]:
            return chain.from_iterable(map(dict.values, rows))

        def edge_data() -> Iterator[Any]:
            if graph.is_multigraph():
                return chain.from_iterable(parallel.values() for parallel in entries())
            return entries()

        if graph.is_multigraph():
            repeats = np.fromiter(map(len, entries()), np.int64, total)
            owners = np.repeat(np.arange(len(nodes)), lengths)
            lengths = np.bincount(owners, repeats, len(nodes)).astype(np.int64)
            columns = np.repeat(columns, repeats)

        if weight not in (None, "weight") and total and not any(weight in d for d in edge_data()):
            raise unknown_weight(weight, dict.fromkeys(chain.from_iterable(edge_data())))
        if weight is None or not any(edge_data()):
            weights = np.ones(len(columns))
        else:
            if not any(weight in data for data in edge_data()):
                note_unused_weight(weight, set(chain.from_iterable(edge_data())))
            owners = np.repeat(np.arange(len(nodes)), lengths)
            weights = checked_weights(
                [data.get(weight, 1) for data in edge_data()],
                weight,
                owners == columns,
                lambda entry: (nodes[owners[entry]], nodes[columns[entry]]),
            )
        matrix = matrices.without_diagonal(matrices.from_rows(lengths, columns, weights))
        if not self.directed and any(other.is_directed() for other in self._behind):
            return matrix.maximum(matrix.T)  # such a view gives each end its own arc's weight
        return matrix

    def names(self, attribute: str | None = None) -> list[Sequence[Hashable]]:
        return [self.nodes] if attribute is None else if_distinct(self.values(attribute))

    def numbering(self) -> list[Sequence[Hashable]]:
        return []

    def subgraph(self, places: Array) -> nx.Graph:
        nodes = [self.nodes[place] for place in places.tolist()]
        view, part = self._graph.subgraph(nodes), self._graph.__class__()
        part.graph.update(view.graph)
        part.add_nodes_from((node, view.nodes[node]) for node in nodes)  # in the graph's own order
        keys = {"keys": True} if view.is_multigraph() else {}
        edges = self._graph.edges(nodes, data=True, **keys)
        part.add_edges_from(edge for edge in edges if edge[1] in part)
        return part

    def others_with(self, name: Hashable) -> int:
        root = self._behind[-1]
        if len(root) == len(self.nodes):
            return 0
        return sum(name in data and node not in self._graph for node, data in root.nodes.items())

    def attribute_names(self) -> list[Hashable]:
        return list(dict.fromkeys(chain.from_iterable(self._attributes)))

    def values(self, name: Hashable) -> list[Any]:
        return [attributes.get(name) for attributes in self._attributes]

    def write(self, name: Hashable, values: list[Any]) -> None:
        before = [attributes.get(name, _ABSENT) for attributes in self._attributes]
        try:
            for attributes, value in zip(self._attributes, values, strict=True):
                attributes[name] = value
        except BaseException:
            for attributes, old in zip(self._attributes, before, strict=True):
                if old is _ABSENT:
                    attributes.pop(name, None)
                else:
                    attributes[name] = old
            raise

    def columns(self) -> Columns:
        place = dict(zip(self.nodes, range(len(self.nodes)), strict=True))
        edges = list(self._graph.edges(data=True))
        source, target = (np.array([place[edge[end]] for edge in edges], int) for end in (0, 1))
        return Columns(
            self.nodes,
            source,
            target,
            self.directed,
            columns_of(self._attributes),
            columns_of([data for *_, data in edges]),
            dict(self._graph.graph),
        )
