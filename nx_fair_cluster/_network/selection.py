"""The one conversion from a graph to arrays, and the choice of the nodes to cluster."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from .. import _options
from .._core import matrices
from .._core.communities.costs import Costs
from .._core.communities.objectives import OBJECTIVES
from .._core.types import Array, BoolArray, Sparse
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._public import public
from .._text import counted, show, show_some
from . import two_mode
from .adapter import Adapter
from .derived_groups import Bands, attributes_of, name_of
from .groups import Grouping, warn_of_doubtful_groups
from .identity import Identity
from .people import grouped, people_of

MOST_ENTRIES = 250_000_000
NO_GROUP, OUTSIDE = "missing group", "outside the largest component"  # why nodes are left out
_AS_LARGE = 0.9  # of the chosen component: a second of this size is as good a choice


@public
@dataclass(frozen=True)
class Scope:
    """The rules that every method has: which nodes, groups and weights it is about."""

    group_attr: tuple[Hashable, ...] = ("gender",)
    weight: Hashable | None = "weight"
    components: str = "largest"
    missing: str = "warn"
    node_weight: Hashable | None = None

    def __post_init__(self) -> None:
        _options.attribute_name("node_weight", self.node_weight)
        _options.attribute_name("weight", self.weight)
        _options.choice("components", self.components, ("largest", "all"))
        _options.choice("missing", self.missing, ("warn", "drop", "keep", "raise"))

    @property
    def names(self) -> list[Hashable]:
        """What each entry of `group_attr` is called."""
        return list(map(name_of, self.group_attr))

    def attributes(self) -> list[Hashable]:
        """The node attributes that these rules read."""
        read = [name for group in self.group_attr for name in attributes_of(group)]
        return read + [self.node_weight] * (self.node_weight is not None)

    def arguments(self) -> dict[str, Any]:
        """These rules as a caller would write them."""
        names = self.group_attr
        own = {field.name: getattr(self, field.name) for field in fields(self)}
        return own | {"group_attr": names[0] if len(names) == 1 else list(names)}

    def unlike(self, other: Scope) -> dict[str, Any]:
        """Those of these `arguments` that give other nodes, groups or weights than another's do."""
        # Quantiles have become values in a result, so bands are compared by their attribute.
        own, others = (
            {(Bands, g.attribute) if isinstance(g, Bands) else g for g in scope.group_attr}
            for scope in (self, other)
        )
        same = {
            "group_attr": not own or own == others,
            "node_weight": self.node_weight == other.node_weight,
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
    people: Array | None = None  # for whom each node stands, unless each is one person
    all_arcs: Sparse | None = None  # among all of the graph's nodes, if it is directed
    side: BoolArray | None = None  # whether each node is a person, if the modes are told apart
    has_events: bool = False  # it is two-mode, and the nodes without groups count like people

    @property
    def members(self) -> list[Array]:
        return [grouping.members for grouping in self.groupings]

    @property
    def total(self) -> float:
        """All the people."""
        return len(self.nodes) if self.people is None else self.people.sum().item()

    @property
    def arcs(self) -> Sparse | None:
        return None if self.all_arcs is None else matrices.induced(self.all_arcs, self.positions)

    def sizes(self, labels: Array, k: int = 0) -> Array:
        """The people in each community."""
        sizes = np.bincount(labels, self.people, k)
        return sizes if self.people is None else sizes.astype(self.people.dtype)

    def costs(self, objective: str, resolution: float = 1.0) -> Costs:
        arcs = self.arcs if OBJECTIVES[objective].is_directed else None
        return Costs.of(objective, resolution, self.adjacency, self.people, arcs, self.side)

    def anonymous(self) -> Selection:
        """The arrays alone, for a worker: the nodes themselves need not be picklable."""
        return replace(self, nodes=range(len(self.nodes)), excluded={}, identity=None)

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
        people, side = (own if own is None else own[which] for own in (self.people, self.side))
        if people is not None and not people.any():
            raise InputError(f"All the people are on nodes that are {reason}, and so left out.")
        return replace(
            self,
            nodes=self.named(which),
            positions=self.positions[which],
            adjacency=matrices.induced(self.adjacency, which),
            groupings=tuple(grouping.restricted(which) for grouping in self.groupings),
            excluded=self.excluded | dict.fromkeys(self.named(np.flatnonzero(~kept)), reason),
            connected=False,
            people=people,
            side=side,
        )


def _side_of_people(graph: Adapter, adjacency: Sparse, has_group: BoolArray) -> BoolArray:
    if (side := two_mode.sides(graph, adjacency, has_group)) is None:
        raise InputError(
            f"{arg('objective', 'bipartite_modularity')} is for a two-mode graph, in which every "
            "edge joins a person to an event, but G has a cycle of odd length, so its nodes do not "
            f"fall into two such sides. Use {arg('objective', 'modularity')}."
        )
    return side


def select_all(graph: Adapter, scope: Scope, by_modes: bool = False) -> Selection:
    """All of a graph's nodes. With `by_modes`, only a side that has groups counts as people."""
    if not graph.nodes:
        raise InputError("G is an empty graph: it has no nodes to cluster.")
    arcs = graph.arcs(scope.weight)
    adjacency = matrices.undirected(arcs) if graph.directed else arcs
    if not matrices.is_unweighted(adjacency) and not np.isfinite(adjacency.data.max()):
        raise InputError(
            f"Parallel edges add up to an infinite {show(scope.weight)}. Scale them down."
        )
    side = among = None
    if by_modes:
        side = _side_of_people(graph, adjacency, has_group := grouped(graph, scope.group_attr))
        among = None if has_group[~side].any() else side
    found = people_of(graph, scope.group_attr, scope.node_weight, among)
    return Selection(
        graph.nodes,
        np.arange(len(graph.nodes)),
        adjacency,
        found.groupings,
        excluded={},
        scope=replace(scope, group_attr=found.group_attr),
        people=found.sizes,
        all_arcs=arcs if graph.directed else None,
        side=side,
    )


def _without_edges(problem: str, has_events: bool) -> InputError:
    keep = arg("missing", "keep")
    if not has_events:
        return InputError(
            f"{problem}, and leaving those out leaves no edges. Pass {keep} to cluster them too."
        )
    return InputError(
        f"{problem}, and leaving those out leaves no edges: G is a two-mode graph with groups on "
        f"one side. Use {arg('proportional_communities', text='proportional_communities')} with "
        f"{arg('objective', 'bipartite_modularity')}, under which only that side counts as people. "
        f"The spectral methods can only count both sides alike, with {keep}."
    )


def _without_missing(network: Selection, missing: str) -> Selection:
    keep = arg("missing", "keep")
    for number in range(len(network.groupings)):
        grouping = network.groupings[number]
        known = grouping.codes >= 0
        if network.people is not None:  # a node of nobody, such as an event, needs no group
            known = known | (network.people == 0)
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
        network = network.keeping(known, f"{NO_GROUP}: no value for {show(grouping.name)}")
        if had_edges and not network.adjacency.nnz:
            raise _without_edges(problem, network.has_events)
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
    if len(network.nodes) > 1 and not network.adjacency.nnz:
        raise InputError(
            "The graph has no edges, so there is nothing to cluster it by. Check that the edges "
            "were read."
        )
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
    return replace(network.keeping(labels == 0, OUTSIDE), connected=True)


def select(
    graph: Adapter, scope: Scope, refuses_isolated: bool = False, by_modes: bool = False
) -> Selection:
    """The nodes to cluster: first those without a group go, then the smaller components.

    `refuses_isolated` tells whether the method does, which the advice has to allow for.
    """
    network = select_all(graph, scope, by_modes)
    plain = [grouping for grouping in network.groupings if not grouping.is_derived]
    network = replace(network, identity=Identity.of(graph, network.adjacency, plain))
    if network.groupings and network.people is None:
        has_group = np.any([grouping.codes >= 0 for grouping in network.groupings], axis=0)
        has_events = not by_modes and two_mode.has_events(graph, network.adjacency, has_group)
        network = replace(network, has_events=has_events)
    if scope.missing != "keep":
        network = _without_missing(network, scope.missing)
    if scope.components == "largest":
        network = _largest_component(network, refuses_isolated)
    for grouping in network.groupings:
        warn_of_doubtful_groups(grouping)
    return network
