"""A small network, node by node."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D, AffineDeltaTransform
from scipy import sparse

from .._core.types import Array, Sparse
from . import _style
from ._layout import as_points, completed, disc_layout
from ._scene import LEFT_OUT, UNKNOWN, Scene

_MOST_EDGES = 15_000  # more would only be a wash of grey
_MOST_LABELS = 60
_NOBODY = 0.2  # of the widest node
_NODE_WIDTH = 0.75  # of the distance between neighbours in a disc
_STORED_NODE_WIDTH = 0.022  # of the drawing's extent


def _draw_edges(ax: Axes, adjacency: Sparse, points: Array) -> None:
    upper = sparse.triu(adjacency).tocoo()
    drawn = np.random.default_rng(0).permutation(upper.nnz)[:_MOST_EDGES]
    segments = np.stack([points[upper.row[drawn]], points[upper.col[drawn]]], axis=1)
    alpha = float(np.clip(8 / np.sqrt(len(drawn) + 1), 0.05, 0.5))
    lines = LineCollection(list(segments), colors="0.45", linewidths=0.2 + alpha, alpha=alpha)
    lines.set(zorder=1, rasterized=len(drawn) > 3000)
    ax.add_collection(lines)


def _draw_markers(ax: Any, points: Array, colours: Array, marker: str, widths: Array) -> None:
    """They are sized in the layout's units, so that they look alike at any figure size."""
    style = MarkerStyle(marker)
    path, upright = style.get_path(), style.get_transform()
    shapes = [path.transformed(upright + Affine2D().scale(width)) for width in widths]
    dots = PathCollection(shapes, offsets=points, offset_transform=ax.transData, facecolors=colours)
    dots.set(transform=AffineDeltaTransform(ax.transData), linewidth=0, zorder=2)
    ax.add_collection(dots, autolim=False)


def draw_nodes(ax: Axes, scene: Scene) -> None:
    """Each community is a labelled disc; at stored positions, the legend names its colour."""
    k, codes = len(scene.names), scene.codes
    titles = [*scene.names, LEFT_OUT][: scene.labels.max() + 1]
    palette = [*_style.colours(k), _style.GREY]
    handles, entries = [], []
    if scene.positions is None:
        positions, tops = disc_layout(scene.adjacency, scene.labels)
        points, width = as_points(positions), _NODE_WIDTH
        for title, top in zip(titles, tops, strict=True) if k <= _MOST_LABELS else ():
            _style.label(ax, top, title)
    else:
        points = as_points(completed(scene.positions))
        width = _STORED_NODE_WIDTH * np.ptp(points, axis=0).max()
        if len(set(palette)) > k:  # colours that repeat name nothing
            handles = _style.patches(palette[: len(titles)])
            entries = [f"community {name}" for name in scene.names] + titles[k:]

    _draw_edges(ax, scene.adjacency, points)
    colours, markers = to_rgba_array(palette)[scene.labels], []
    colours[:, 3] = scene.opacity
    areas = np.ones(len(codes)) if scene.people is None else scene.people / scene.people.max()
    widths = width * np.sqrt(areas).clip(_NOBODY)
    _style.caption(ax, ["area: a node's people"] * (scene.people is not None) + scene.captions)
    for code in sorted(np.unique(codes), key=lambda code: code < 0):
        marker = _style.MARKERS[code % len(_style.MARKERS)] if code >= 0 else "."
        _draw_markers(
            ax, points[codes == code], colours[codes == code], marker, widths[codes == code]
        )
        markers.append(Line2D([], [], marker=marker, color="0.2", linestyle=""))
    if scene.grouping:
        groups = [*scene.grouping.groups, UNKNOWN][: len(markers)]
        _style.legend(ax, markers + handles, groups + entries, scene.grouping.name)
    elif handles:
        _style.legend(ax, handles, entries, None)
    margin = width + 0.02 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + [margin, 2 * margin]
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
