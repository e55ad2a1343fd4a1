"""The picture of a network's communities."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import _options
from .._core.types import Array
from .._errors import InputError
from .._network.adapter import Adapter, Graph, adapt
from .._network.derived_groups import Counts
from .._network.drawing import finite
from .._network.membership import Communities, read_membership
from .._network.selection import Scope, select_all
from .._text import show
from . import _style
from ._layout import stored_positions
from ._map import draw_map
from ._nodes import draw_nodes
from ._pies import draw_pies
from ._scene import Scene

_MOST_NODES = 400  # beyond this, markers are too small to tell apart
_MOST_ON_A_MAP = 100_000


def _scope(communities: Any, group_attr: Any, weight: Any, node_weight: Any) -> Scope:
    """What is not given is as the result was made, if it is one of this package."""
    chosen = _options.group_names(group_attr, required=False)
    if len(chosen) > 1:
        raise InputError(f"The picture can show one group_attr, not {show(group_attr)}.")
    made = getattr(getattr(communities, "_rules", None), "scope", None)
    if group_attr is _options.GENDER:
        known = (
            vars(communities)["report"].attributes if isinstance(communities, Communities) else ()
        )
        chosen = tuple(made.group_attr if made else known)[:1]
    if made and node_weight is None:
        node_weight = made.node_weight
        chosen += tuple(
            g for g in made.group_attr if isinstance(g, Counts) and chosen and g not in chosen
        )
    return Scope(chosen, weight, node_weight=node_weight)


def _certainty(graph: Adapter) -> Array | None:
    shares = np.array(list(map(finite, graph.values("certainty"))), dtype=float)
    known = shares[~np.isnan(shares)]
    return shares if len(known) and 0 <= known.min() <= known.max() <= 1 else None


def network(
    G: Graph,
    communities: Any = "community",
    group_attr: Hashable | None = _options.GENDER,
    *,
    weight: Hashable | None = "weight",
    node_weight: Hashable | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the communities, their groups and the ties between them.

    Up to 400 nodes, each node has its community's colour and its group's marker. Positions that
    the nodes have, from a file or in `pos` or `x` and `y`, are used. With positions, up to 100,000
    nodes, and any that stand for many people, are a map of dots whose areas are their people.
    Otherwise each community is a pie of its groups, whose area is its size, and a line's width is
    the weight of the ties between two communities. If the nodes have an attribute `certainty`, as
    from `Partition.certainty`, the unsure ones are paler.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
    communities : Partition, or anything else that `fairness_report` takes
    group_attr : one attribute name, Counts, Bands, or None
        By default the first attribute that a result of this package was made for, and otherwise
        gender.
    weight : attribute name or None
    node_weight : attribute name, optional
        How many people each node stands for. By default it is the one that a result was made with.
    ax : Axes, optional
        By default a new figure is made.
    """
    graph, scope = adapt(G), _scope(communities, group_attr, weight, node_weight)
    if group_attr is _options.GENDER and not scope.group_attr:
        is_wanted = not isinstance(communities, Communities) or "gender" in graph.attribute_names()
        scope = replace(scope, group_attr=("gender",) * is_wanted)
    data, (first, *_) = select_all(graph, scope), (*scope.group_attr, None)
    names, labels, _ = read_membership(graph, communities)
    scene = Scene(
        data.adjacency,
        np.where(labels < 0, len(names), labels),
        list(map(_style.short, names)),
        data.groupings[0] if first is not None else None,
        stored_positions(graph),
        data.people,
        _certainty(graph),
    )
    ax, n = _style.axes(ax, (8, 6)), len(labels)
    has_markers = n <= _MOST_NODES and not isinstance(first, Counts)
    if (
        scene.positions is not None
        and n <= _MOST_ON_A_MAP
        and not (has_markers and data.people is None)
    ):
        draw_map(ax, scene)
    else:
        (draw_nodes if has_markers else draw_pies)(ax, scene)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax
