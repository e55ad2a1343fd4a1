"""The results of the clustering functions."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.threads import shared_out
from .._core.types import Array
from .._errors import InputError, InputTypeError
from .._network.adapter import is_instance
from .._network.selection import Selection
from .._public import public
from .report import Report, build_report

if TYPE_CHECKING:
    import igraph

_MANY_NODES = 20_000  # from here on, the sets and the report are made side by side


@public
class Partition(list[set[Any]]):
    """Exactly k communities as a list of sets of nodes, none empty, largest first.

    With `start` or `pinned` they are in the order of their numbers. A notebook shows the report.

    Attributes
    ----------
    labels : dict
        Each clustered node's index in the list. For igraph, nodes are vertex indices.
    excluded : dict
        Each node that was left out, with the reason.
    report : Report
        The fairness and quality figures.
    """

    labels: dict[Any, int]
    excluded: dict[Any, str]
    report: Report

    def _repr_html_(self) -> str:
        return self.report._repr_html_()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self.report))

    def to_vertex_clustering(self, g: igraph.Graph) -> igraph.VertexClustering:
        """These communities as an igraph VertexClustering of the graph that was clustered.

        Each excluded vertex becomes a community of its own, numbered from k, as igraph has no
        way to say that a vertex is in none.
        """
        if not is_instance(g, "igraph", "Graph"):
            raise InputTypeError(f"g must be an igraph graph, not {type(g).__name__}.")
        vertices = range(g.vcount())
        if self.labels.keys() | self.excluded.keys() != set(vertices):
            raise InputError(
                f"g has {len(vertices):,} vertices, and their indices are not this partition's "
                f"{len(self.labels) + len(self.excluded):,} nodes. "
                "Pass the graph that was clustered."
            )
        import igraph

        spare = count(len(self))
        membership = [self.labels[v] if v in self.labels else next(spare) for v in vertices]
        return igraph.VertexClustering(g, membership)


@public
@dataclass(frozen=True, eq=False)
class Embedding:
    """The points that spectral clustering hands to k-means.

    Attributes
    ----------
    nodes : list
        The embedded nodes, in the order of the rows.
    vectors : ndarray of shape (len(nodes), k)
        The paper's matrix H. With regularization its rows have about unit length.
    eigenvalues : ndarray of shape (k,)
        Each column's eigenvalue, ascending.
    excluded : dict
        Each node that was left out, with the reason.
    """

    nodes: list[Any]
    vectors: Array
    eigenvalues: Array
    excluded: dict[Any, str]

    def __repr__(self) -> str:
        return f"<Embedding of {len(self.nodes):,} nodes in {len(self.eigenvalues)} dimensions>"


def build_partition(network: Selection, labels: Array, k: int) -> Partition:
    """The Partition for labels 0..k-1."""
    partition = Partition()

    def list_members() -> None:
        ends = np.cumsum(np.bincount(labels))[:-1]
        members = np.split(np.argsort(labels.astype(np.min_scalar_type(k)), kind="stable"), ends)
        partition.extend(set(network.named(which)) for which in members)
        partition.labels = dict(zip(network.nodes, labels.tolist(), strict=True))

    def measure() -> None:
        partition.report = build_report(network, labels, range(k))

    shared_out(operator.call, [list_members, measure], parallel=len(labels) > _MANY_NODES)
    partition.excluded = network.excluded
    return partition
