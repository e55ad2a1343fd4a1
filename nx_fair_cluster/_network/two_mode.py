"""Two-mode graphs, whose edges all join a person to an event, such as a project or a meeting."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._core import matrices
from .._core.types import BoolArray, Sparse
from .adapter import Adapter

_MARKS = ("bipartite", "type")  # the attributes in which networkx and igraph keep the sides
_MOSTLY = 0.5  # of one side must have groups, for an unmarked graph to be taken for two-mode


def _marked(graph: Adapter, adjacency: Sparse) -> BoolArray | None:
    for name in set(_MARKS).intersection(graph.attribute_names()):
        values = list(map(str, graph.values(name)))
        side = np.array(values) == values[0]
        crossing = matrices.per_entry(adjacency, side) != side[adjacency.indices]
        if len(set(values)) == 2 and crossing.all():
            return side
    return None


def _coloured(adjacency: Sparse, grouped: BoolArray) -> BoolArray | None:
    """In each component, the side that has more of the `grouped`; None if there is an odd cycle.

    A graph has two sides exactly if no node is connected to its twin in the double cover.
    """
    cover = sparse.block_array([[None, adjacency], [adjacency, None]], format="csr")
    own, twin = csgraph.connected_components(cover, connection="strong")[1].reshape(2, -1)
    if (own == twin).any():
        return None
    votes = np.bincount(own, grouped, len(own) * 2)
    has_edges = np.diff(adjacency.indptr) > 0
    return (votes[own] > votes[twin]) | (votes[own] == votes[twin]) & (own < twin) & has_edges


def sides(graph: Adapter, adjacency: Sparse, grouped: BoolArray) -> BoolArray | None:
    """Whether each node is on the side that has more of the `grouped`; None without two sides."""
    if (side := _marked(graph, adjacency)) is None:
        return _coloured(adjacency, grouped)
    return side if grouped[side].sum() >= grouped[~side].sum() else ~side


def has_events(graph: Adapter, adjacency: Sparse, grouped: BoolArray) -> bool:
    """Whether the graph is two-mode, with groups on one side only."""
    if (
        not adjacency.nnz
        or grouped.all()
        or grouped[adjacency[np.flatnonzero(grouped)].indices].any()
    ):
        return False
    if _marked(graph, adjacency) is not None:
        return True
    side = _coloured(adjacency, grouped)
    return side is not None and not grouped[~side].any() and grouped[side].mean() > _MOSTLY
