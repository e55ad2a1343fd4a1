"""Nodes at their own positions, as a map: a dot for each, whose area is its people."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import to_rgba_array
from scipy import sparse

from .._core.types import Array
from . import _style
from ._layout import as_points, completed
from ._scene import LEFT_OUT, Scene

_MOST_EDGES = 40_000  # beyond this, the dots alone fill the map
_MOST_LABELS = 60
_RASTER_FROM = 3000  # things in one collection
_COVERED = 0.6  # a typical dot's width, over the spacing of as many nodes in a square
_WIDEST = 0.09  # of the map's extent
_NOBODY = 0.25  # of a typical dot's width: no dot is smaller, so that every area can be seen
_LONG = 0.1  # of the map's extent: if a typical edge is longer, edges would only hide the dots


def _palette(scene: Scene) -> list[str]:
    """Where colours must repeat, communities that touch get different ones if they can."""
    k, colours = len(scene.names), _style.colours(len(scene.names))
    if (count := len(set(colours))) < k:
        n = len(scene.labels)
        members = sparse.csr_array((np.ones(n), (scene.labels, np.arange(n))))
        ties = sparse.csr_array(members @ (scene.adjacency > 0) @ members.T)
        chosen = np.full(k + 1, count)
        for c in np.argsort(-np.diff(ties.indptr)[:k], kind="stable"):
            row = slice(*ties.indptr[c : c + 2])
            clashes = np.bincount(chosen[ties.indices[row]], ties.data[row], count + 1)[:count]
            chosen[c] = np.lexsort((np.bincount(chosen, minlength=count + 1)[:count], clashes))[0]
        colours = [colours[number] for number in chosen[:k]]
    return [*colours, _style.GREY]


def _draw_edges(ax: Axes, scene: Scene, points: Array, colours: Array, extent: float) -> None:
    """An edge inside a community has its colour, which shows how far the community reaches."""
    edges = sparse.triu(scene.adjacency).tocoo()
    if not 0 < edges.nnz <= _MOST_EDGES:
        return
    segments = np.stack([points[edges.row], points[edges.col]], axis=1)
    is_long = np.median(np.hypot(*(segments[:, 0] - segments[:, 1]).T)) > _LONG * extent
    inside = scene.labels[edges.row] == scene.labels[edges.col]
    inks = np.where(inside[:, None], colours[edges.row], to_rgba_array("0.75"))
    inks[:, 3] = min(0.5, 300 / edges.nnz) if is_long else 0.5
    width = float(np.clip(45 / np.sqrt(edges.nnz), 0.25, 1))
    lines = LineCollection(list(segments), colors=inks, linewidths=width, zorder=1)
    lines.set_rasterized(edges.nnz > _RASTER_FROM)
    ax.add_collection(lines)


def _name_communities(ax: Axes, scene: Scene, points: Array, palette: list[str]) -> None:
    """In a legend while each has a colour of its own, and otherwise on the map."""
    k = len(scene.names)
    if len(set(palette)) > k:
        entries = [*(f"community {name}" for name in scene.names), LEFT_OUT][
            : scene.labels.max() + 1
        ]
        _style.legend(ax, _style.patches(palette[: len(entries)]), entries, None)
        return
    for c, name in enumerate(scene.names if k <= _MOST_LABELS else ()):
        own = points[scene.labels == c]
        middle = own[np.hypot(*(own - np.median(own, axis=0)).T).argmin()]
        _style.label(ax, complex(*middle), name).set(fontsize="small", va="center", zorder=3)


def draw_map(ax: Axes, scene: Scene) -> None:
    assert scene.positions is not None
    points, palette = as_points(completed(scene.positions)), _palette(scene)
    n, extent = len(points), float(np.ptp(points, axis=0).max())
    colours = to_rgba_array(palette)[scene.labels]
    _draw_edges(ax, scene, points, colours, extent)

    areas = np.ones(n) if scene.people is None else scene.people / scene.people.mean()
    crowding = 1.8 if scene.adjacency.nnz > 2 * _MOST_EDGES else 1 / (1 + 10 / np.sqrt(n))
    typical = extent * min(crowding * _COVERED / np.sqrt(n), _WIDEST / np.sqrt(areas.max()))
    widths, order = typical * np.maximum(np.sqrt(areas), _NOBODY), np.argsort(-areas, kind="stable")
    colours[:, 3] = scene.opacity
    dots = EllipseCollection(
        widths[order],
        widths[order],
        0,
        units="xy",
        offsets=points[order],
        offset_transform=ax.transData,
    )
    outline = 0.25 if n <= _RASTER_FROM else 0
    dots.set(facecolor=colours[order], edgecolor="white", linewidth=outline, zorder=2)
    dots.set_rasterized(n > _RASTER_FROM)
    ax.add_collection(dots, autolim=False)
    _name_communities(ax, scene, points, palette)
    _style.caption(ax, ["area: a node's people"] * (scene.people is not None) + scene.captions)
    margin = widths.max() / 2 + 0.02 * extent
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
