"""A large network, as a pie for each community."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Wedge
from scipy import sparse

from .._core import matrices
from .._core.types import Array
from .._text import amount
from . import _style
from ._layout import as_points, pie_layout
from ._scene import LEFT_OUT, UNKNOWN, Scene

_MOST_PIES = 60  # the smaller communities share one more
_MOST_SLICES = 9  # as many as there are colours
_OTHERS = "#555555"  # the colour of the groups that share a slice
_SIZES_UP_TO = 16  # pies, with which their labels have room for their sizes
_LINES_PER_PIE = 3
_WIDEST_LINE = 9  # points
_LEAST_RADIUS = 0.1  # of the largest, so that a tiny community can be seen


def _merged(
    codes: Array, names: list[str], most: int, noun: str, weights: Array | None
) -> tuple[Array, list[str]]:
    """Beyond `most` names, the rarest become one. The code after the last name stays there."""
    if len(names) <= most:
        return codes, names
    sizes = np.bincount(codes, weights, len(names))[: len(names)]
    kept = np.sort(np.argsort(-sizes, kind="stable")[: most - 1])
    new = np.append(np.full(len(names), len(kept)), most)
    new[kept] = np.arange(len(kept))
    return new[codes], [*(names[i] for i in kept), f"{len(names) - len(kept):,} {noun}"]


def _draw_ties(ax: Axes, ties: Array, centres: Array) -> str:
    """Draw the strongest ties, and each pie's own strongest. Returns what the lines mean."""
    first, second = np.nonzero(np.triu(ties, 1))
    weights = ties[first, second]
    if not len(weights):
        return "no ties between communities"
    drawn = weights == np.minimum(ties.max(axis=1)[first], ties.max(axis=1)[second])
    drawn[np.argsort(-weights, kind="stable")[: _LINES_PER_PIE * len(ties)]] = True
    points = as_points(centres)
    lines = LineCollection(
        list(np.stack([points[first[drawn]], points[second[drawn]]], axis=1)),
        linewidths=np.maximum(_WIDEST_LINE * weights[drawn] / weights.max(), 0.4),
    )
    lines.set(color="0.5", alpha=0.5, zorder=1)
    ax.add_collection(lines)
    some = f" (the strongest {drawn.sum():,} of {len(drawn):,} lines)" if not drawn.all() else ""
    return f"width: ties between them{some}"


def _middles(positions: Array | None, members: sparse.csr_array) -> Array | None:
    if positions is None:
        return None
    known = ~np.isnan(positions)
    counts, sums = members @ known.astype(float), members @ np.where(known, positions, 0)
    return np.where(counts > 0, sums / np.maximum(counts, 1), positions[known].mean())


def draw_pies(ax: Axes, scene: Scene) -> None:
    labels, titles = _merged(scene.labels, scene.names, _MOST_PIES, "more", scene.people)
    n, k = len(labels), len(titles)
    titles = [*titles, LEFT_OUT][: labels.max() + 1]
    members = sparse.csr_array((np.ones(n), (labels, np.arange(n))))
    ties = (members @ matrices.unit_scaled(scene.adjacency)[0] @ members.T).toarray()
    np.fill_diagonal(ties, 0)

    sizes = np.bincount(labels, scene.people, len(titles))
    if grouping := scene.grouping:
        counts = grouping.counts(labels, len(titles))
        names = list(map(_style.short, grouping.groups))
        codes, groups = _merged(
            np.arange(len(names)), names, _MOST_SLICES, "other groups", counts.sum(axis=0)
        )
        counts, colours = counts @ np.eye(len(groups))[codes], _style.group_colours(len(groups))
        if len(groups) < len(names):
            colours[-1] = _OTHERS
        if (unknown := sizes - counts.sum(axis=1)).max() > 1e-9 * sizes.max():
            counts, colours = np.column_stack([counts, unknown.clip(0)]), [*colours, _style.GREY]
        entries = [*groups, UNKNOWN][: len(colours)]
        _style.legend(ax, _style.patches(colours), entries, grouping.name)
    else:
        counts, colours = np.diag(sizes), [*_style.colours(k), _style.GREY]
    radii = np.maximum(np.sqrt(sizes / sizes.max()), _LEAST_RADIUS)
    centres, gap = pie_layout(ties, radii, _middles(scene.positions, members))

    for title, centre, radius, own, people in zip(
        titles, centres, radii, counts, sizes, strict=True
    ):
        ends = 90 - 360 * np.cumsum(np.append(0, own)) / (own.sum() or 1)  # clockwise from the top
        for code in np.flatnonzero(own):
            wedge = Wedge((centre.real, centre.imag), radius, ends[code + 1], ends[code])
            wedge.set(facecolor=colours[code], linewidth=0, zorder=2)
            ax.add_patch(wedge)
        size = f" (n={amount(people)})" if len(titles) <= _SIZES_UP_TO else ""
        _style.label(ax, centre + 1j * radius, title + size).set_fontsize("small")
    _style.caption(ax, ["area: a community's members", _draw_ties(ax, ties, centres)])
    points, room = as_points(centres), radii[:, None] + 0.6 * gap
    low, high = (points - room).min(axis=0), (points + room).max(axis=0)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
