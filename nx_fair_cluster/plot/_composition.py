"""The picture of each community's groups."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from .. import _options
from .._core.types import Array
from .._errors import InputError, InputTypeError
from .._messages import arg
from .._methods.proportional_bounds import FOUR_FIFTHS
from .._network.derived_groups import name_of
from .._network.membership import Communities
from .._results.asked import AskedShares
from .._results.partition import EDITED, Partition
from .._results.report import AttributeReport, Report
from .._text import amount, show, show_some
from . import _style
from ._heat_map import draw_heat_map

_MOST_BARRED_GROUPS = 2  # with more, a stacked bar cannot show the allowed band
_MOST_LABELS = 40


def _bounds_label(asked: AskedShares) -> str:
    """The bounds in a few words; none if they allow anything."""
    parts = [f"min_ratio ≥ {asked.min_ratio:g}"] if asked.min_ratio else []
    if any(asked.quotas):
        parts = ["the shares"]
    return ", slack ".join([*parts, f"{asked.slack:g}"] if parts and asked.slack else parts)


def _draw_allowed(ax: Axes, rows: Array, asked: AskedShares, counts: Array) -> object:
    """Where the first of two groups may end. With slack that depends on each community's size."""
    style: dict[str, Any] = {"facecolor": "0.75", "edgecolor": "0.3", "alpha": 0.45}
    if not asked.slack:
        low, high = asked.shares(counts)
        return ax.axvspan(max(low[0], 1 - high[1]), min(high[0], 1 - low[1]), **style)
    members, (_, least, most) = counts.sum(axis=1), asked.recount(counts)
    low = np.maximum(least[:, 0], members - most[:, 1]) / np.maximum(members, 1e-300)
    high = np.minimum(most[:, 0], members - least[:, 1]) / np.maximum(members, 1e-300)
    return ax.barh(rows, high - low, 0.95, left=low, **style)


def _draw_bars(
    ax: Axes, attribute: AttributeReport, labels: list[str], breached: Array, asked: AskedShares
) -> None:
    counts = np.array([np.sum(attribute.counts, axis=0), *attribute.counts])
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)
    starts = np.cumsum(shares, axis=1) - shares
    rows = np.append(-0.5, np.arange(1, len(counts)))
    colours, entries = _style.group_colours(len(attribute.groups)), list(attribute.groups)
    handles: list[object] = [
        ax.barh(rows, share, 0.7, left=start, color=colour, linewidth=0)
        for share, start, colour in zip(shares.T, starts.T, colours, strict=True)
    ]
    for first in starts[0, 1:]:
        ax.axvline(first, color="black", linewidth=1, linestyle=(0, (3, 3)), gapcolor="white")
        if bounds := _bounds_label(asked):
            handles.append(_draw_allowed(ax, rows[1:], asked, counts[1:]))
            entries.append(bounds)
            outside = rows[1:][breached.any(axis=1)]
            handles.append(ax.scatter(np.full(len(outside), 1.025), outside, 24, "k", marker="x"))
            entries.append("outside that")
    step = -(-len(labels) // (_MOST_LABELS + 1))
    ax.set_yticks(rows[::step], labels[::step], **_style.AS_TEXT)
    ax.set(xlim=(0, 1.05), ylim=(rows[-1] + 0.6, -1.1), xlabel="share of the community")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.tick_params(left=False)
    _style.legend(ax, handles, entries, attribute.name)


def composition(
    result: Partition | Report,
    group_attr: Hashable | None = None,
    *,
    min_ratio: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw how far each community is from the overall shares, with a cross at each breach.

    Two groups give stacked bars, with a dashed line at the overall share and the allowed band
    around it. More give a heat map of share over overall share, centred on 1.

    Parameters
    ----------
    result : Partition or Report
    group_attr : attribute name, optional
        Which of the report's attributes; by default the first.
    min_ratio : float, optional
        The allowed band is from this to its inverse; 0 shows none. By default it shows the bounds
        that the result was made under, with their shares and slack, or else 0.8.
    ax : Axes, optional
        By default a new figure is made.
    """
    if isinstance(result, Partition) and result._is_edited():
        raise InputError(f"{EDITED} That report can be drawn.")
    report = result.report if isinstance(result, Communities) else result
    if not isinstance(report, Report):
        raise InputTypeError(f"result must be a Partition or a Report, not {show(result)}.")
    name = next(iter(report.attributes), None) if group_attr is None else name_of(group_attr)
    if name not in report.attributes:
        raise InputError(
            f"The report has no groups for {arg('group_attr', group_attr)}; it has them for "
            f"{show_some(report.attributes)}. Pass group_attr when clustering."
        )
    attribute = report.attributes[name]
    counts, asked = np.array(attribute.counts), attribute._asked
    if asked is None or min_ratio is not None:
        ratio = FOUR_FIFTHS if min_ratio is None else _options.number("min_ratio", min_ratio, 1)
        asked = AskedShares(ratio, (None,) * len(attribute.groups))
    breached = asked.recount(counts).breached
    sizes = zip(["all", *report.communities], [sum(report.sizes), *report.sizes], strict=True)
    labels = [f"{_style.short(label)} (n={amount(size)})" for label, size in sizes]
    height = 0.26 * min(len(labels), _MOST_LABELS)
    if len(attribute.groups) > _MOST_BARRED_GROUPS:
        expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
        ratios = np.divide(counts, expected, out=np.zeros(counts.shape), where=expected > 0)
        width = 0.4 * min(len(attribute.groups), _MOST_LABELS)
        ax = _style.axes(ax, (max(7, 3 + width), 2.2 + height))
        draw_heat_map(ax, attribute, labels[1:], ratios, breached, asked)
    else:
        ax = _style.axes(ax, (7, 1.4 + height))
        _draw_bars(ax, attribute, labels, breached, asked)
    return ax
