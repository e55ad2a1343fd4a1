"""A data set's nodes and edges as a graph of either library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._core.types import Array
from .._options import flag

_CHUNK = 2**20  # edges that exist as Python objects at one time


def build_graph(
    ids: Sequence[int],
    edges: Array,
    attributes: Mapping[str, Sequence[Any]],
    about: Mapping[str, Any],
    as_igraph: bool,
) -> Any:
    """An undirected graph. `edges` has each pair of positions in `ids` once; None is unknown."""
    if flag("as_igraph", as_igraph):
        import igraph

        graph = igraph.Graph(len(ids), np.ascontiguousarray(edges), graph_attrs=dict(about))
        if not isinstance(ids, range):
            graph.vs["name"] = [str(node) for node in ids]
        for name, values in attributes.items():
            # igraph's writers would turn None into the group "None"; blank reads back as missing.
            graph.vs[name] = ["" if value is None else value for value in values]
        return graph

    import networkx as nx

    graph = nx.Graph(**about)
    graph.add_nodes_from(ids)
    for name, values in attributes.items():
        known = {node: v for node, v in zip(ids, values, strict=True) if v is not None}
        nx.set_node_attributes(graph, known, name)
    nodes = np.array(list(graph), dtype=object)
    for start in range(0, len(edges), _CHUNK):
        graph.add_edges_from(zip(*nodes[edges[start : start + _CHUNK].T], strict=True))
    return graph
