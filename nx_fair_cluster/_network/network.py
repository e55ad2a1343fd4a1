"""A graph held as columns."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress, repeat
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from .._core.types import Array
from .._libraries import load_polars
from .._public import public
from .._text import counted, show_some

if TYPE_CHECKING:
    import igraph
    import networkx as nx
    import polars as pl

# One value for each node or edge, with None where it has none.
Values: TypeAlias = "list[Any] | pl.Series"


class Skipped(NamedTuple):
    """A name in a roster that is nobody's, or several people's."""

    line: int
    person: str
    name: str
    nearest: tuple[str, ...]


def as_list(values: Values) -> list[Any]:
    return values if isinstance(values, list) else values.to_list()


def taken(values: Values, rows: Array) -> Values:
    """The values at some indices, or where a mask is true."""
    if rows.dtype == bool:
        return (
            list(compress(values, rows.tolist()))
            if isinstance(values, list)
            else values.filter(rows)
        )
    if isinstance(values, list):
        return list(map(values.__getitem__, rows.tolist()))
    return values.gather(rows)


def records(columns: Mapping[Any, Values], count: int) -> Iterator[dict[Any, Any]]:
    """Each node's or edge's attributes, without the absent ones."""
    rows = zip(*map(as_list, columns.values()), strict=True) if columns else repeat((), count)
    return ({n: v for n, v in zip(columns, row, strict=True) if v is not None} for row in rows)


def columns_of(rows: list[dict[Any, Any]]) -> dict[Any, Values]:
    """The reverse of `records`."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


@dataclass
class Columns:
    """What a Network holds. `source` and `target` index `ids`."""

    ids: list[Any]
    source: Array
    target: Array
    directed: bool = False
    of_nodes: dict[Any, Values] = field(default_factory=dict)
    of_edges: dict[Any, Values] = field(default_factory=dict)
    of_graph: dict[Any, Any] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)

    def pair_codes(self) -> Array:
        """A number for each edge, which parallel edges share."""
        u, v = self.source, self.target
        if not self.directed:
            u, v = np.minimum(u, v), np.maximum(u, v)
        codes = u.astype(np.int64)
        codes *= len(self.ids)
        codes += v
        return codes

    def has_parallel_edges(self) -> bool:
        codes = np.sort(self.pair_codes())
        return bool((codes[1:] == codes[:-1]).any())

    def returned_share(self) -> float:
        """Of the edges between two nodes, the share that are also listed the other way round."""
        links = self.source != self.target
        u, v = (ends[links].astype(np.int64) for ends in (self.source, self.target))
        returned = np.isin(u * len(self.ids) + v, v * len(self.ids) + u)
        return float(returned.mean()) if len(returned) else 1.0

    def keep_edges(self, rows: Array) -> None:
        """Leave only the edges at these indices, in this order; or those that a mask picks."""
        self.source, self.target = self.source[rows], self.target[rows]
        self.of_edges = {name: taken(values, rows) for name, values in self.of_edges.items()}

    def node_rows(self) -> Iterator[tuple[Any, dict[Any, Any]]]:
        return zip(self.ids, records(self.of_nodes, len(self.ids)), strict=True)

    def edge_rows(self) -> Iterator[tuple[Any, Any, dict[Any, Any]]]:
        ends = (map(self.ids.__getitem__, end.tolist()) for end in (self.source, self.target))
        return zip(*ends, records(self.of_edges, len(self.source)), strict=True)


def _series(values: Values) -> pl.Series:
    """A typed column if the values are of one plain kind, and otherwise the objects themselves."""
    pl = load_polars()
    if not isinstance(values, list):
        return values
    kinds = set(map(type, values)) - {type(None)}
    with suppress(TypeError, OverflowError, ValueError):
        if kinds == {int, float}:
            return pl.Series(values, dtype=pl.Float64)
        if len(kinds) < 2 and not kinds & {dict, list, tuple}:
            return pl.Series(values)
    return pl.Series(values, dtype=pl.Object)


def _frame(keys: dict[str, Values], attributes: dict[Any, Values]) -> pl.DataFrame:
    pl = load_polars()
    columns = dict(keys)
    for name, values in attributes.items():
        title = str(name)
        while title in columns:
            title += "_"
        columns[title] = values
    return pl.DataFrame([_series(values).alias(title) for title, values in columns.items()])


@public
class Network:
    """A graph held as columns, as `read_network` gives it.

    Every function that takes a graph takes a Network, and gives the result that it gives on
    ``to_networkx()``. Labels go into the node table. ``len()`` is the number of nodes.

    Examples
    --------
    >>> import polars as pl
    >>> from nx_fair_cluster import read_network
    >>> network = read_network(pl.DataFrame({"source": [1, 2], "target": [2, 3]}))
    >>> network
    <Network of 3 nodes and 2 edges>
    >>> network.nodes["id"].to_list(), list(network.to_networkx().edges)
    ([1, 2, 3], [(1, 2), (2, 3)])
    """

    _matrix: tuple[Any, Any] | None = None  # the last that was made, with the name of its weight

    def __init__(self, _columns: Columns) -> None:
        self._columns = _columns

    @property
    def nodes(self) -> pl.DataFrame:
        """A polars frame with a row for each node: `id`, then the attributes."""
        return _frame({"id": self._columns.ids}, self._columns.of_nodes)

    @property
    def edges(self) -> pl.DataFrame:
        """A polars frame with a row for each edge: `source`, `target`, then the attributes."""
        held = self._columns
        ids = _series(held.ids)
        ends: dict[str, Values] = {"source": ids[held.source], "target": ids[held.target]}
        return _frame(ends, held.of_edges)

    def to_networkx(self) -> nx.Graph:
        """A new networkx graph, which is a multigraph only if there are parallel edges."""
        import networkx as nx

        held = self._columns
        kinds = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]]
        graph = kinds[held.directed][held.has_parallel_edges()]()
        graph.graph.update(held.of_graph)
        graph.add_nodes_from(held.node_rows())
        graph.add_edges_from(held.edge_rows())
        return graph

    def to_igraph(self) -> igraph.Graph:
        """A new igraph graph. The ids are in `name`, and an attribute of that name in `name_`."""
        import igraph

        held = self._columns
        vertices: dict[str, list[Any]] = {"name": list(held.ids)}
        for name, values in held.of_nodes.items():
            vertices[str(name) + ("_" if name in vertices else "")] = as_list(values)
        edges = {str(name): as_list(values) for name, values in held.of_edges.items()}
        if "weight" in edges:  # igraph's algorithms refuse None
            edges["weight"] = [1 if weight is None else weight for weight in edges["weight"]]
        return igraph.Graph(
            len(held.ids),
            list(zip(held.source.tolist(), held.target.tolist(), strict=True)),
            held.directed,
            {str(name): value for name, value in held.of_graph.items()},
            vertices,
            edges,
        )

    def __len__(self) -> int:
        return len(self._columns.ids)

    def __repr__(self) -> str:
        held = self._columns
        edges = counted(len(held.source), ("directed " if held.directed else "") + "edge")
        attributes = f", with {show_some(held.of_nodes)}" if held.of_nodes else ""
        return f"<Network of {counted(len(self), 'node')} and {edges}{attributes}>"

    def __getstate__(self) -> dict[str, Any]:
        """Plain values, so that a pickle depends on no private class and no version of polars."""
        state = dict(vars(self._columns))
        for part in ("of_nodes", "of_edges"):
            state[part] = {name: as_list(values) for name, values in state[part].items()}
        return state | {"skipped": list(map(tuple, state["skipped"]))}

    def __setstate__(self, state: dict[Hashable, Any]) -> None:
        self._columns = Columns(**{str(name): value for name, value in state.items()})
        self._columns.skipped = list(map(Skipped._make, state["skipped"]))
