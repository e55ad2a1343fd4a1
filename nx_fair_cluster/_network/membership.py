"""Existing communities, in any of the accepted forms, as label codes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from .._core.types import Array
from .._errors import InputError, InputTypeError
from .._text import show
from .adapter import Adapter, is_instance
from .groups import codes_of, distinct_values, plain
from .selection import unknown_attribute

_FORMS = (
    "sets of nodes, a node-to-label mapping, a whole number for each node, a VertexClustering or "
    "a node attribute's name"
)


def _labels_of_sets(communities: Any) -> dict[Hashable, int]:
    labels: dict[Hashable, int] = {}
    for label, members in enumerate(communities):
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise InputTypeError(
                f"communities must be {_FORMS}, but it holds {show(members)}. For a list of "
                "labels, pass dict(zip(nodes, labels))."
            )
        for node in members:
            if not isinstance(node, Hashable):
                raise InputTypeError(f"communities holds {show(node)}, which cannot be a node.")
            if labels.setdefault(node, label) != label:
                raise InputError(
                    f"Node {show(node)} is in communities {labels[node]} and {label}. "
                    "communities must not overlap."
                )
    return labels


def whole(label: Any) -> Any:
    """A label as a plain value, with 3.0 as 3: igraph's readers give integers back as floats."""
    label = plain(label)
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _by_index(graph: Adapter, communities: list[Any]) -> list[Any]:
    """Sets of an igraph graph's vertex names, as cdlib gives them, as sets of vertex indices."""
    names = graph.values("name") if isinstance(graph.nodes, range) else []
    index = {name: place for place, name in enumerate(names) if isinstance(name, str)}
    if len(index) < len(graph.nodes):
        return communities
    return [[index.get(node, node) for node in members] for members in communities]


def label_list(graph: Adapter, communities: Any, argument: str = "communities") -> list[Any]:
    """Each node's label, or None. A `start` may hold nodes that have left the graph since."""
    if isinstance(getattr(communities, "communities", None), list):
        communities = _by_index(graph, communities.communities)
    if is_instance(communities, "igraph", "VertexClustering"):
        if len(communities.membership) != len(graph.nodes):
            raise InputError(
                f"communities covers {len(communities.membership):,} vertices, but G has "
                f"{len(graph.nodes):,}. Pass the graph that was clustered."
            )
        communities = dict(enumerate(communities.membership))
    elif isinstance(communities, str):
        if communities not in graph.attribute_names():
            raise unknown_attribute(graph, argument, communities)
        return graph.values(communities)
    elif is_instance(communities, "pandas", "Series"):
        communities = communities.to_dict()
    elif not isinstance(communities, Iterable):
        raise InputTypeError(f"{argument} must be {_FORMS}, not {show(communities)}.")
    elif not isinstance(communities, Mapping):
        items = list(communities)
        if items and all(isinstance(item, Integral) for item in items):
            if len(items) != len(graph.nodes):
                raise InputError(
                    f"{argument} has {len(items):,} labels, but G has {len(graph.nodes):,} nodes. "
                    "Give one for each, in their order, or pass dict(zip(nodes, labels))."
                )
            return items
        communities = _labels_of_sets(items)
    known = set(graph.nodes)
    leavers = argument == "start" and not known.isdisjoint(communities)
    for node in communities:
        if node not in known and not leavers:
            is_igraph = isinstance(graph.nodes, range)
            hint = " For igraph, nodes are vertex indices." if is_igraph else ""
            raise InputError(f"{argument} names {show(node)}, which is not a node of G.{hint}")
    return [communities.get(node) for node in graph.nodes]


def read_membership(graph: Adapter, communities: Any) -> tuple[list[Hashable], Array]:
    """The communities' labels in order, and each node's index among them, or -1 for none."""
    labels = label_list(graph, communities)
    distinct = distinct_values("community", labels, graph.nodes)
    distinct = [label for label in distinct if label not in (-1, "-1")]
    if not distinct:
        raise InputError("communities puts no node of G in a community: all are missing or -1.")
    return list(map(whole, distinct)), codes_of(labels, distinct).astype(np.intp)
