"""The public function that measures existing communities."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from .. import _options
from .._network.adapter import Graph, adapt
from .._network.groups import warn_of_doubtful_groups
from .._network.membership import read_membership
from .._network.selection import Scope, select_all
from .._results.measuring import build_report
from .._results.report import Report


def made_by_modes(communities: Any) -> bool:
    """Whether these are a result in which the events of a two-mode graph did not count."""
    return getattr(getattr(communities, "_rules", None), "by_modes", False)


def fairness_report(
    G: Graph,
    communities: Any,
    group_attr: _options.GroupAttr = "gender",
    *,
    weight: Hashable | None = "weight",
    node_weight: Hashable | None = None,
) -> Report:
    """Measure how fair and how good some existing communities are. G is not changed.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
    communities : Partition, sets of nodes, mapping, list of ints, VertexClustering or str
        Sets that do not overlap, or an object that has them in `communities`, as cdlib's results
        do; a mapping from node to label, or from label to nodes; a whole number for each node in
        order, as igraph's membership; or the name of the node attribute that holds the labels. A
        node with no label, or with -1, is left out with its edges. Members who are no longer in G
        are not counted, and the report says how many they are.
    group_attr : attribute name, Counts, Bands, a list of them, or None
        A node without a group counts in its community's size but in no share.
    weight : attribute name or None
        An edge without it counts 1; None ignores weights.
    node_weight : attribute name, optional
        How many people each node stands for. Sizes and shares then count people.

    Returns
    -------
    Report

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.path_graph(6)
    >>> nx.set_node_attributes(G, dict(enumerate("FFMFMM")), "gender")
    >>> report = fairness_report(G, [{0, 1, 2}, {3, 4, 5}])
    >>> report.average_balance, round(report.min_ratio, 3), report.ncut
    (0.5, 0.667, 0.4)
    """
    graph = adapt(G)
    scope = Scope(_options.group_names(group_attr, required=False), weight, node_weight=node_weight)
    network = select_all(graph, scope, made_by_modes(communities))
    names, labels, gone = read_membership(graph, communities)
    placed = labels >= 0
    network = network.keeping(placed, "in no community")
    for grouping in network.groupings:
        warn_of_doubtful_groups(grouping)
    return replace(build_report(network, labels[placed], names), _gone=gone)
