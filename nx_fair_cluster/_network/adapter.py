"""What the package needs from a graph, whichever library it comes from."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from .._core.types import Array, Sparse
from .._errors import InputError, InputTypeError
from .._messages import arg
from .._text import show_some
from .from_columns import ColumnsAdapter
from .from_igraph import IgraphAdapter
from .from_networkx import NetworkxAdapter
from .groups import folded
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

    def numbering(self) -> list[Sequence[Hashable]]:
        """Ids that a file's writer may have made up, and so need to be borne out by the ties."""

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


def unknown_attribute(graph: Adapter, argument: str, name: Hashable) -> InputError:
    """The error for a node attribute that no node has a value for."""
    existing = graph.attribute_names()
    problem = "is missing on every node" if name in existing else "is not a node attribute"
    return InputError(
        f"{arg(argument, name)} {problem}. Node attributes: {show_some(existing, 12)}."
    )


def attribute_named(graph: Adapter, name: Hashable) -> Hashable:
    """The node attribute with this name, in whatever case the graph has it, if that is clear."""
    if not isinstance(name, str) or name in (existing := graph.attribute_names()):
        return name
    alike = [key for key in existing if isinstance(key, str) and folded(key) == folded(name)]
    return alike[0] if len(alike) == 1 else name


def values_of(graph: Adapter, name: Hashable) -> list[Any]:
    """An attribute's values. Reading makes a table's headings lower case, so any case will do."""
    values = graph.values(name)
    if any(value is not None for value in values):
        return values
    return graph.values(attribute_named(graph, name))
