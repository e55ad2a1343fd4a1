"""The picture of a network's communities."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import _options
from .._errors import InputError
from .._network.adapter import Graph, adapt
from .._network.membership import Communities, read_membership
from .._network.selection import select_all
from .._text import show
from . import _style
from ._layout import stored_positions
from ._nodes import draw_nodes
from ._pies import draw_pies
from ._scene import Scene

_MOST_NODES = 400  # beyond this, markers are too small to tell apart


def network(
    G: Graph,
    communities: Any = "community",
    group_attr: Hashable | None = _options.GENDER,
    *,
    weight: Hashable | None = "weight",
    ax: Axes | None = None,
) -> Axes:
    """Draw the communities, their groups and the ties between them.

    Up to 400 nodes, each node has its community's colour and its group's marker. Beyond that each
    community is a pie of its groups, whose area is its size, and a line's width is the weight of
    the ties between two communities. Positions that the nodes have, from a file or in `pos` or
    `x` and `y`, are used; a pie then lies as near as it can to the middle of its members.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
    communities : Partition, or anything else that `fairness_report` takes
    group_attr : one attribute name, or None
        By default the first attribute that a result of this package was made for, and otherwise
        gender.
    weight : attribute name or None
    ax : Axes, optional
        By default a new figure is made.
    """
    graph = adapt(G)
    if group_attr is _options.GENDER and isinstance(communities, Communities):
        made_for = list(vars(communities)["report"].attributes)
        fallback = group_attr if group_attr in graph.attribute_names() else None
        group_attr = made_for[0] if made_for else fallback
    chosen = _options.group_names(group_attr, required=False)
    if len(chosen) > 1:
        raise InputError(f"The picture can show one group_attr, not {show(group_attr)}.")
    data = select_all(graph, chosen, weight)
    names, labels, _ = read_membership(graph, communities)
    scene = Scene(
        data.adjacency,
        np.where(labels < 0, len(names), labels),
        list(map(_style.short, names)),
        data.groupings[0] if chosen else None,
        stored_positions(graph),
    )
    ax = _style.axes(ax, (8, 6))
    (draw_nodes if len(labels) <= _MOST_NODES else draw_pies)(ax, scene)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax
