"""Existing communities, in any of the accepted forms, as a label for each node of a graph."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from .._core.types import IntArray
from .._errors import InputError, InputTypeError, ResultWarning, warn
from .._text import counted, show, show_some
from .adapter import Adapter, adapt, attribute_named, is_instance, unknown_attribute
from .groups import codes_of, distinct_values, is_missing, whole
from .identity import Identity, are_indices, best_match, find_ids, is_positional, shifted

_FORMS = (
    "sets of nodes, a node-to-label or label-to-nodes mapping, a whole number for each node, a "
    "VertexClustering or a node attribute's name"
)
_CLEARLY_MORE = 1.25  # times the ties inside communities, for one reading to beat the other
_BY_CHANCE = 3  # standard deviations of that count, by which it must beat it besides


class Communities(list[set[Any]]):
    """A result of this package: a list of sets that remembers whom it is about."""

    report: Any
    _identity: Identity | None = None  # None in results that version 0.3 or earlier stored

    def _labels_now(self) -> dict[Any, Any]:
        """Each node's community, with whatever was changed by hand since."""
        return labels_of_sets(enumerate(self))


class Membership(NamedTuple):
    """Communities, matched to the nodes of a graph."""

    labels: list[Any]  # each node's, or None
    gone: list[Hashable]  # those who had a label and are not in the graph

    def coded(self, nodes: Sequence[Hashable]) -> tuple[list[Hashable], IntArray]:
        """The distinct labels in order, and each node's index among them, or -1 for none."""
        distinct = distinct_values("community", self.labels, nodes)
        distinct = [label for label in distinct if label not in (-1, "-1")]
        if not distinct:
            raise InputError("communities puts no node of G in a community: all are missing or -1.")
        return list(map(whole, distinct)), codes_of(self.labels, distinct).astype(np.intp)


def is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def labels_of_sets(communities: Iterable[tuple[Any, Any]]) -> dict[Hashable, Any]:
    """Each node's label, from each label's nodes."""
    labels: dict[Hashable, Any] = {}
    for label, members in communities:
        if not is_collection(members):
            raise InputTypeError(
                f"communities must be {_FORMS}, but it holds {show(members)}. For a list of "
                "labels, pass dict(zip(nodes, labels))."
            )
        for node in members:
            if not isinstance(node, Hashable):
                raise InputTypeError(f"communities holds {show(node)}, which cannot be a node.")
            if labels.setdefault(node, label) != label:
                raise InputError(
                    f"Node {show(node)} is in communities {show(labels[node])} and {show(label)}. "
                    "communities must not overlap."
                )
    return labels


def _of_collections(given: Mapping[Any, Any], graph: Adapter) -> Mapping[Any, Any]:
    """Each node's label, from a mapping whose values may be a label's nodes or a node's labels.

    A tuple could also be a label itself.
    """
    values, ids = list(given.values()), [graph.nodes, *graph.names()]
    if not values or not all(map(is_collection, values)):
        return given
    members = [member for value in values for member in value]
    is_hashable = all(isinstance(value, Hashable) for value in values)
    if not all(isinstance(member, Hashable) for member in members):
        return labels_of_sets(given.items())
    is_distinct, known = len(set(members)) == len(members), best_match([members], ids) is not None
    if is_hashable and not (known and is_distinct):
        return given
    if (
        (known and is_distinct)
        or len(set(members)) >= len(given)
        and known
        or best_match([list(given)], ids) is None
    ):
        return labels_of_sets(given.items())
    # This is cdlib's {node: [community]}.
    return labels_of_sets((label, [node]) for node, labels in given.items() for label in labels)


def _ties_inside(graph: Adapter, places: IntArray, labels: list[Any]) -> int:
    codes = np.full(len(graph.nodes), -1)
    codes[places[places >= 0]] = codes_of(labels, list(dict.fromkeys(labels)))[places >= 0]
    source, target = (codes[end] for end in graph.arcs(None).nonzero())
    return int(np.count_nonzero((source == target) & (source >= 0)))


def _places_in_igraph(graph: Adapter, given: Mapping[Any, Any], argument: str) -> IntArray:
    """Whole numbers are vertex indices where they can be, unless the ties show them to be names."""
    keys, labels = list(given), list(given.values())
    as_index, as_name = find_ids(keys, graph.nodes), best_match([keys], graph.names())
    if not are_indices(keys):
        return as_index if as_name is None else as_name
    if (as_index < 0).any():
        if as_name is None:
            raise shifted(argument)
        if (as_name < 0).any() and max(keys) < 2 * len(graph.nodes):
            warn(
                f"The numbers in {argument} were read as the vertices' names. If they are indices "
                "from before vertices were deleted, that is wrong: pass the result itself, or "
                "the name of the attribute that holds the labels.",
                ResultWarning,
            )
        return as_name
    if as_name is None or np.array_equal(as_name, as_index) or set(labels) == {None}:
        return as_index
    by_index, by_name = (_ties_inside(graph, found, labels) for found in (as_index, as_name))
    if by_name > _CLEARLY_MORE * by_index + _BY_CHANCE * math.sqrt(by_index + 1):
        return as_name
    if (as_name >= 0).all() and by_index < _CLEARLY_MORE * by_name:
        warn(
            f"The numbers in {argument} were read as vertex indices, but they are also the names "
            "of other vertices. If they are names, pass them as text: str(node).",
            ResultWarning,
        )
    return as_index


def places_of(
    graph: Adapter, given: Mapping[Any, Any], argument: str, identity: Identity | None = None
) -> IntArray:
    """Where each key of a mapping is among a graph's nodes, or -1.

    The values are the keys' communities, which can tell names from indices, or else None.
    With the `identity` of a result, the keys are that result's nodes. A key that it does not know
    was added by hand, and so is a node of the graph as it is now.
    """
    keys = list(given)
    if identity is not None:
        then, now = find_ids(keys, identity.nodes), identity.places_in(graph, argument)
        places = np.where(then >= 0, now[then], -1)
        if len(added := np.flatnonzero(then < 0)):
            own = {keys[number]: given[keys[number]] for number in added}
            places[added] = places_of(graph, own, argument)
        return places
    if is_positional(graph.nodes) and keys:
        return _places_in_igraph(graph, given, argument)
    return find_ids(keys, graph.nodes)


def _of_clustering(graph: Adapter, clustering: Any, argument: str) -> Membership:
    """An igraph VertexClustering is about the vertices of its own graph."""
    own, labels = clustering.graph, clustering.membership
    if len(labels) != own.vcount():
        raise InputError(
            f"{argument} covers {len(labels):,} vertices, but its graph has {own.vcount():,} "
            "now, so the indices may have shifted. Store its membership in a vertex attribute "
            "before you change the graph, and pass the name of that attribute."
        )
    return _of_own_graph(graph, own, dict(enumerate(labels)), argument)


def _of_own_graph(graph: Adapter, own: Any, given: Mapping[Any, Any], argument: str) -> Membership:
    """Labels for the nodes of the graph that another library's result holds."""
    view = adapt(own)
    if (find_ids(list(given), view.nodes) < 0).any():
        raise shifted(argument)
    return _matched(graph, given, argument, Identity.of(view, view.arcs(None)))


def _matched(
    graph: Adapter, given: Mapping[Any, Any], argument: str, identity: Identity | None = None
) -> Membership:
    places = places_of(graph, given, argument, identity)
    if len(places) and (places < 0).all():
        raise InputError(
            f"{argument} names {show(next(iter(given)))}, which is not a node of G, and neither is "
            f"any other that it names. The nodes of G are {show_some(graph.nodes, 3)}."
        )
    labels: list[Any] = [None] * len(graph.nodes)
    gone = []
    for (node, label), place in zip(given.items(), places.tolist(), strict=True):
        if place >= 0:
            labels[place] = label
        elif not is_missing(label) and label not in (-1, "-1"):
            gone.append(node)
    return Membership(labels, gone)


def _of_items(graph: Adapter, items: list[Any], argument: str) -> Membership:
    """Sets of nodes, or a whole number for each node in order."""
    if not items or not all(isinstance(item, Integral) for item in items):
        return _matched(graph, labels_of_sets(enumerate(items)), argument)
    if len(items) != len(graph.nodes):
        raise InputError(
            f"{argument} has {len(items):,} labels, but G has {len(graph.nodes):,} nodes. "
            "Give one for each, in their order, or pass dict(zip(nodes, labels))."
        )
    return Membership(items, [])


def membership(graph: Adapter, communities: Any, argument: str = "communities") -> Membership:
    """Match communities in any form to a graph's nodes. Some may have left the graph since."""
    if isinstance(communities, Communities):
        return _matched(graph, communities._labels_now(), argument, communities._identity)
    if is_instance(communities, "igraph", "VertexClustering"):
        return _of_clustering(graph, communities, argument)
    if isinstance(communities, str):
        if (name := attribute_named(graph, communities)) not in graph.attribute_names():
            raise unknown_attribute(graph, argument, communities)
        return Membership(graph.values(name), [])
    if is_instance(communities, "igraph", "VertexCover"):
        return _of_own_graph(
            graph, communities.graph, labels_of_sets(enumerate(communities)), argument
        )
    if isinstance(getattr(communities, "communities", None), list):  # as cdlib's results have
        own: Any = getattr(communities, "graph", None)
        if is_instance(own, "networkx", "Graph"):
            labels = labels_of_sets(enumerate(communities.communities))
            if is_positional(graph.nodes) and graph.names() and all(node in own for node in labels):
                return _of_own_graph(graph, own, labels, argument)
        return _of_items(graph, communities.communities, argument)
    if is_instance(communities, "pandas", "Series"):
        if not communities.index.is_unique:
            raise InputError(f"{argument} has a node twice in its index. Give each one label.")
        communities = communities.to_dict()
    if isinstance(communities, Mapping):
        return _matched(graph, _of_collections(communities, graph), argument)
    if not isinstance(communities, Iterable):
        raise InputTypeError(f"{argument} must be {_FORMS}, not {show(communities)}.")
    return _of_items(graph, list(communities), argument)


class Coded(NamedTuple):
    names: list[Hashable]  # the communities' labels, in order
    labels: IntArray  # each node's index among them, or -1
    gone: int


def read_membership(graph: Adapter, communities: Any) -> Coded:
    """Communities to measure or draw, with a warning if some of their members have left."""
    found = membership(graph, communities)
    if found.gone:
        warn(
            f"{counted(len(found.gone), 'node')} of the communities ({show_some(found.gone)}) "
            f"{'is' if len(found.gone) == 1 else 'are'} not in G. Only those who remain are "
            "counted."
        )
    return Coded(*found.coded(graph.nodes), len(found.gone))
