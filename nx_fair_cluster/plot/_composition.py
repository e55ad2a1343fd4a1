"""The picture of each community's groups."""

from __future__ import annotations

from collections.abc import Hashable

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from .._errors import InputError, InputTypeError
from .._results.partition import Partition
from .._results.report import Report
from .._text import show, show_some
from . import _style

_MOST_LABELS = 40


def composition(
    result: Partition | Report, group_attr: Hashable | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw each community's shares of the groups, with dashed lines at the overall shares.

    Parameters
    ----------
    result : Partition or Report
    group_attr : attribute name, optional
        Which of the report's attributes; by default the first.
    ax : Axes, optional
        By default a new figure is made.
    """
    report = result.report if isinstance(result, Partition) else result
    if not isinstance(report, Report):
        raise InputTypeError(f"result must be a Partition or a Report, not {show(result)}.")
    name = next(iter(report.attributes), None) if group_attr is None else group_attr
    if name not in report.attributes:
        raise InputError(
            f"The report has no groups for group_attr={show(group_attr)}; it has them for "
            f"{show_some(report.attributes)}. Pass group_attr when clustering."
        )
    attribute = report.attributes[name]
    counts = np.array([np.sum(attribute.counts, axis=0), *attribute.counts])
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    starts = np.cumsum(shares, axis=1) - shares
    rows = np.append(-0.5, np.arange(1, len(counts)))

    ax = _style.axes(ax, (7, 1.4 + 0.3 * min(len(counts), _MOST_LABELS)))
    # Cividis differs in lightness throughout, so it survives colour blindness and grey print.
    shades = matplotlib.colormaps["cividis"](np.linspace(0.12, 0.92, len(attribute.groups)))
    bars = [
        ax.barh(rows, share, left=start, color=shade, edgecolor="white", linewidth=0.6)
        for share, start, shade in zip(shares.T, starts.T, shades, strict=True)
    ]
    for start in starts[0, 1:]:
        ax.axvline(start, color="black", linewidth=1, linestyle=(0, (3, 3)), gapcolor="white")
    sizes = zip(["all", *report.communities], [sum(report.sizes), *report.sizes], strict=True)
    labels = [f"{_style.short(label)} (n={size:,})" for label, size in sizes]
    step = -(-len(labels) // _MOST_LABELS)
    ax.set_yticks(rows[::step], labels[::step], **_style.AS_TEXT)
    ax.set(xlim=(0, 1), ylim=(rows[-1] + 0.6, -1.1), xlabel="share of the community")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.tick_params(left=False)
    _style.legend(ax, bars, attribute.groups, name)
    return ax
