"""The one conversion from a graph to arrays, and the choice of the nodes to cluster."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _options
from .._core import matrices
from .._core.types import Array, Sparse
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._public import public
from .._text import counted, show, show_some
from .adapter import Adapter
from .groups import Grouping, encode_groups, warn_of_doubtful_groups
from .identity import Identity

MOST_ENTRIES = 250_000_000
_AS_LARGE = 0.9  # of the chosen component: a second of this size is as good a choice


@public
@dataclass(frozen=True)
class Scope:
    """The rules that every method has: which nodes, groups and weights it is about."""

    group_attr: tuple[Hashable, ...] = ("gender",)
    weight: Hashable | None = "weight"
    components: str = "largest"
    missing: str = "warn"

    def __post_init__(self) -> None:
        _options.attribute_name("weight", self.weight)
        _options.choice("components", self.components, ("largest", "all"))
        _options.choice("missing", self.missing, ("warn", "drop", "keep", "raise"))

    def arguments(self) -> dict[str, Any]:
        """These rules as a caller would write them."""
        names = self.group_attr
        return vars(self) | {"group_attr": names[0] if len(names) == 1 else list(names)}

    def unlike(self, other: Scope) -> dict[str, Any]:
        """Those of these `arguments` that give other nodes, groups or weights than another's do."""
        same = {
            "group_attr": not self.group_attr or set(self.group_attr) == set(other.group_attr),
            "weight": self.weight == other.weight,
            "components": self.components == other.components,
            "missing": (self.missing == "keep") == (other.missing == "keep"),
        }
        return {name: value for name, value in self.arguments().items() if not same[name]}


@dataclass(frozen=True)
class Selection:
    """Some of a graph's nodes, as arrays."""

    nodes: Sequence[Hashable]
    positions: Array  # of the nodes, among all of the graph's
    adjacency: Sparse
    groupings: tuple[Grouping, ...]
    excluded: dict[Hashable, str]
    connected: bool = False  # known to be
    scope: Scope = Scope()  # that chose it
    identity: Identity | None = None  # of the whole graph

    @property
    def codes(self) -> list[Array]:
        return [grouping.codes for grouping in self.groupings]

    def named(self, which: Array) -> list[Hashable]:
        """The nodes at some indices."""
        return list(map(self.nodes.__getitem__, which.tolist()))

    def check_limits(self, k: int, most: int, per_community: bool = True) -> None:
        """Refuse work that would run out of memory. A k beyond the nodes has its own error."""
        n = len(self.nodes)
        columns = k * per_community + sum(len(grouping.groups) for grouping in self.groupings)
        factor = "(k + groups)" if per_community else "groups"
        if k <= n and (k > most or n * columns > MOST_ENTRIES):
            raise InputError(
                f"k={k} is past the limits: k may be {most:,}, and nodes times {factor} may be "
                f"{MOST_ENTRIES:,}; here that is {n * columns:,}. Use a smaller k or fewer groups."
            )

    def keeping(self, kept: Array, reason: str) -> Selection:
        """The nodes where `kept` is true; the others are excluded for `reason`."""
        if kept.all():
            return self
        which = np.flatnonzero(kept)
        return Selection(
            self.named(which),
            self.positions[which],
            matrices.induced(self.adjacency, which),
            tuple(grouping.restricted(which) for grouping in self.groupings),
            self.excluded | dict.fromkeys(self.named(np.flatnonzero(~kept)), reason),
        )


def unknown_attribute(graph: Adapter, argument: str, name: Hashable) -> InputError:
    """The error for a node attribute that no node has a value for."""
    existing = graph.attribute_names()
    problem = "is missing on every node" if name in existing else "is not a node attribute"
    return InputError(
        f"{arg(argument, name)} {problem}. Node attributes: {show_some(existing, 12)}."
    )


def select_all(graph: Adapter, names: Sequence[Hashable], weight: Hashable | None) -> Selection:
    """All of a graph's nodes."""
    _options.attribute_name("weight", weight)
    if not graph.nodes:
        raise InputError("G is an empty graph: it has no nodes to cluster.")
    groupings = []
    for name in names:
        groupings.append(encode_groups(name, graph.values(name), graph.nodes))
        if not groupings[-1].groups:
            raise unknown_attribute(graph, "group_attr", name)
    adjacency = graph.arcs(weight)
    if graph.directed:
        adjacency = matrices.undirected(adjacency)
    if not matrices.is_unweighted(adjacency) and not np.isfinite(adjacency.data.max()):
        raise InputError(f"Parallel edges add up to an infinite {show(weight)}. Scale them down.")
    return Selection(graph.nodes, np.arange(len(graph.nodes)), adjacency, tuple(groupings), {})


def _without_missing(network: Selection, missing: str) -> Selection:
    keep = arg("missing", "keep")
    for number in range(len(network.groupings)):
        grouping = network.groupings[number]
        known = grouping.codes >= 0
        if known.all():
            continue
        lacking = network.named(np.flatnonzero(~known))
        problem = (
            f"No value for {show(grouping.name)} on {counted(len(lacking), 'node')} "
            f"({show_some(lacking)})"
        )
        if missing == "raise":
            raise InputError(
                f"{problem}. Fill them in, or pass {arg('missing', 'drop')} or "
                f"{arg('missing', 'keep')}."
            )
        had_edges = network.adjacency.nnz
        network = network.keeping(known, f"missing group: no value for {show(grouping.name)}")
        if had_edges and not network.adjacency.nnz:
            raise InputError(
                f"{problem}, and leaving those out leaves no edges, as in a two-mode graph with "
                f"groups on one side only. Pass {keep} to cluster them too."
            )
        if 2 * len(network.nodes) <= len(network.nodes) + len(network.excluded):
            warn(
                f"{problem}: half of the nodes or more are left out. Pass {keep} to cluster them "
                "too.",
                ResultWarning,
            )
        elif missing == "warn":
            warn(
                f"{problem}: left out. Pass {arg('missing', 'keep')} to cluster them too, or "
                f"{arg('missing', 'drop')} to leave them out without this warning."
            )
    return network


def _largest_component(network: Selection, refuses_isolated: bool) -> Selection:
    labels = matrices.largest_first(matrices.components(network.adjacency))
    sizes, total = np.bincount(labels), len(network.nodes) + len(network.excluded)
    if (
        len(sizes) > 1
        and (sizes[0] > 1 or not refuses_isolated)
        and (2 * sizes[0] <= total or sizes[1] >= _AS_LARGE * sizes[0])
    ):
        remedy = arg("components", "all")
        if refuses_isolated and sizes[-1] == 1:
            remedy += f" and {arg('regularization', 'auto')}"
        warn(
            f"The largest component holds only {sizes[0]:,} of the {total:,} nodes, and the rest "
            f"are left out, with a component of {sizes[1]:,} among them. Pass {remedy} to cluster "
            "every component.",
            ResultWarning,
        )
    return replace(network.keeping(labels == 0, "outside the largest component"), connected=True)


def select(graph: Adapter, scope: Scope, refuses_isolated: bool = False) -> Selection:
    """The nodes to cluster: first those without a group go, then the smaller components.

    `refuses_isolated` tells whether the method does, which the advice has to allow for.
    """
    network = select_all(graph, scope.group_attr, scope.weight)
    identity = Identity.of(graph, network.adjacency, network.groupings)
    if scope.missing != "keep":
        network = _without_missing(network, scope.missing)
    if scope.components == "largest":
        network = _largest_component(network, refuses_isolated)
    for grouping in network.groupings:
        warn_of_doubtful_groups(grouping)
    return replace(network, scope=scope, identity=identity)
