"""What the package needs from a graph, whichever library it comes from."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from .._core.types import Array, Sparse
from .._errors import InputTypeError
from .from_columns import ColumnsAdapter
from .from_igraph import IgraphAdapter
from .from_networkx import NetworkxAdapter
from .network import Columns, Network

if TYPE_CHECKING:
    import igraph
    import networkx as nx

Graph: TypeAlias = "nx.Graph | igraph.Graph | Network"


class Adapter(Protocol):
    """A view of the caller's graph. Every list is in the order of `nodes`."""

    directed: bool

    @property
    def nodes(self) -> Sequence[Hashable]: ...

    def arcs(self, weight: Hashable | None) -> Sparse:
        """The weight from each node to each other. An undirected edge goes both ways."""

    def names(self, attribute: str | None = None) -> list[Sequence[Hashable]]:
        """The lists that say who the nodes are; or an attribute, if each node has its own value."""

    def subgraph(self, places: Array) -> Graph:
        """A copy of some nodes and their edges, as a graph of the same kind."""

    def others_with(self, name: Hashable) -> int:
        """If the graph is a view: how many nodes that it hides have this attribute."""

    def attribute_names(self) -> list[Hashable]:
        """The names of the node attributes."""

    def values(self, name: Hashable) -> list[Any]:
        """Each node's value of an attribute, None where it is absent."""

    def write(self, name: Hashable, values: list[Any]) -> None:
        """Set an attribute on every node, or on none if interrupted."""

    def columns(self) -> Columns:
        """All that the graph holds, for reading only."""


def is_instance(value: object, library: str, name: str) -> bool:
    """isinstance without an import: no instance exists of a library that is not loaded."""
    return isinstance(value, getattr(sys.modules.get(library), name, ()))


def is_graph(value: object) -> bool:
    libraries = ("networkx", "igraph")
    return isinstance(value, Network) or any(is_instance(value, own, "Graph") for own in libraries)


def adapt(graph: Graph) -> Adapter:
    """The adapter for any kind of graph."""
    if isinstance(graph, Network):
        return ColumnsAdapter(graph)
    if is_instance(graph, "networkx", "Graph"):
        return NetworkxAdapter(graph)
    if is_instance(graph, "igraph", "Graph"):
        return IgraphAdapter(graph)
    raise InputTypeError(
        f"G must be a networkx or igraph graph or a Network, not {type(graph).__name__}. For a "
        "file, a data frame or a sparse matrix use read_network."
    )
