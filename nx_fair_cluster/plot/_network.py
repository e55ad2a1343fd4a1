"""The picture of a network's communities."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D, AffineDeltaTransform
from scipy import sparse

from .. import _options
from .._core.types import Array, Sparse
from .._errors import InputError
from .._network.adapter import Graph, adapt
from .._network.membership import read_membership
from .._network.selection import select_all
from .._text import show
from . import _style
from ._layout import disc_layout

_MOST_EDGES = 15_000  # more would only be a wash of grey
_MOST_LABELS = 60
_NODE_WIDTH = 0.75


def _draw_edges(ax: Axes, adjacency: Sparse, points: Array) -> None:
    upper = sparse.triu(adjacency).tocoo()
    drawn = np.random.default_rng(0).permutation(upper.nnz)[:_MOST_EDGES]
    segments = np.stack([points[upper.row[drawn]], points[upper.col[drawn]]], axis=1)
    alpha = float(np.clip(8 / np.sqrt(len(drawn) + 1), 0.05, 0.5))
    lines = LineCollection(list(segments), colors="0.45", linewidths=0.2 + alpha, alpha=alpha)
    lines.set(zorder=1, rasterized=len(drawn) > 3000)
    ax.add_collection(lines)


def _draw_nodes(ax: Any, points: Array, colours: Array, marker: str) -> None:
    """The markers are sized in the layout's units, so they never overlap at any figure size."""
    style = MarkerStyle(marker)
    shape = style.get_path().transformed(style.get_transform() + Affine2D().scale(_NODE_WIDTH))
    dots = PathCollection(
        [shape], offsets=points, offset_transform=ax.transData, facecolors=colours
    )
    dots.set(transform=AffineDeltaTransform(ax.transData), linewidth=0, zorder=2)
    dots.set_rasterized(len(points) > 2000)
    ax.add_collection(dots, autolim=False)


def network(
    G: Graph,
    communities: Any = "community",
    group_attr: Hashable | None = "gender",
    *,
    weight: Hashable | None = "weight",
    ax: Axes | None = None,
) -> Axes:
    """Draw each community as a labelled disc of its own colour, with a marker for each group.

    Nodes in no community are grey. Of more than 15,000 edges, a sample is drawn.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
    communities : Partition, or anything else that `fairness_report` takes
    group_attr : one attribute name, or None
    weight : attribute name or None
    ax : Axes, optional
        By default a new figure is made.
    """
    graph = adapt(G)
    chosen = _options.group_names(group_attr, required=False)
    if len(chosen) > 1:
        raise InputError(f"The markers can show one group_attr, not {show(group_attr)}.")
    data = select_all(graph, chosen, weight)
    names, labels = read_membership(graph, communities)
    k, left_out = len(names), labels < 0
    labels = np.where(left_out, k, labels)
    positions, tops = disc_layout(data.adjacency, labels)
    points = np.column_stack([positions.real, positions.imag])

    ax = _style.axes(ax, (8, 6))
    _draw_edges(ax, data.adjacency, points)
    margin = 0.7 + 0.02 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + [margin, 2 * margin]
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()

    groups = list(data.groupings[0].groups) if chosen else []
    codes = data.codes[0] if chosen else np.zeros(len(labels), dtype=int)
    colours = np.array([*_style.colours(k), _style.GREY])[labels]
    handles = []
    for code in sorted(np.unique(codes), key=lambda code: code < 0):
        marker = _style.MARKERS[code % len(_style.MARKERS)] if code >= 0 else "."
        _draw_nodes(ax, points[codes == code], colours[codes == code], marker)
        handles.append(Line2D([], [], marker=marker, color="0.2", linestyle=""))
    if chosen:
        _style.legend(ax, handles, groups + ["unknown"] * bool((codes < 0).any()), chosen[0])
    titles = [*names, "left out"] if k <= _MOST_LABELS else []
    for title, top in zip(titles, tops, strict=False):
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.8}
        text = ax.text(top.real, top.imag, _style.short(title), bbox=box, **_style.AS_TEXT)
        text.set(horizontalalignment="center", verticalalignment="bottom", fontweight="bold")
    return ax
