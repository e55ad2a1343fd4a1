"""What the package needs from a graph, whichever library it comes from."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Sequence
from typing import Any, Protocol

from .._core.types import Sparse
from .._errors import InputTypeError
from .from_igraph import IgraphAdapter
from .from_networkx import NetworkxAdapter


class Adapter(Protocol):
    """A view of the caller's graph. Every list is in the order of `nodes`."""

    @property
    def nodes(self) -> Sequence[Hashable]: ...

    def adjacency(self, weight: Hashable | None) -> Sparse:
        """The symmetric matrix of weights, by the rules in docs/concepts.md."""

    def attribute_names(self) -> list[Hashable]:
        """The names of the node attributes."""

    def values(self, name: Hashable) -> list[Any]:
        """Each node's value of an attribute, None where it is absent."""

    def write(self, name: Hashable, values: list[int]) -> None:
        """Set an attribute on every node, or on none if interrupted."""


def is_instance(value: object, library: str, name: str) -> bool:
    """isinstance without an import: no instance exists of a library that is not loaded."""
    return isinstance(value, getattr(sys.modules.get(library), name, ()))


def adapt(graph: Any) -> Adapter:
    """The adapter for a networkx or igraph graph."""
    if is_instance(graph, "networkx", "Graph"):
        return NetworkxAdapter(graph)
    if is_instance(graph, "igraph", "Graph"):
        return IgraphAdapter(graph)
    raise InputTypeError(
        f"G must be a networkx or igraph graph, not {type(graph).__name__}. For a file use "
        "read_graph; for a matrix use FairSpectralClustering."
    )
