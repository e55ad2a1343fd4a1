"""Share over overall share, for each community and group."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from .._core.types import Array
from .._results.asked import AskedShares
from .._results.report import AttributeReport
from . import _style

_MOST_SHOWN = 40  # rows, and columns
_MOST_NUMBERED = 10  # columns, with which a cell has room for its number
_DEEPEST = 3.0  # the ratio, and its inverse, at which the colours end
_DARK = 2.0  # from this ratio on, a cell needs white ink
_UPRIGHT_LETTERS = 48  # in all the columns' labels; more have to lean


def _least_proportional(gaps: Array) -> Array:
    return np.sort(np.argsort(-gaps, kind="stable")[:_MOST_SHOWN])


def _draw_scale(ax: Axes, min_ratio: float) -> None:
    bar = ax.figure.colorbar(ax.images[-1], ax=ax, extend="both", aspect=25, pad=0.02)
    band = [min_ratio, 1 / min_ratio] if 1 / _DEEPEST < min_ratio < 1 else []
    spare = [1.0] * (min_ratio < 0.85 or not band) + [0.5, 2] * (not 0.42 < min_ratio < 0.6)
    ticks = sorted([1 / _DEEPEST, *band, *spare, _DEEPEST])
    bar.set_ticks(ticks, labels=[f"{round(tick, 2):g}" for tick in ticks])
    bar.minorticks_off()
    bar.set_label("share / overall share")
    if band:
        bar.ax.axhspan(*band, fill=False, edgecolor="black", linewidth=1.5, clip_on=False)


def draw_heat_map(
    ax: Axes,
    attribute: AttributeReport,
    labels: list[str],
    ratios: Array,
    breached: Array,
    asked: AskedShares,
) -> None:
    gaps = np.abs(np.log(np.maximum(ratios, 1 / _DEEPEST**2)))
    rows, columns = (_least_proportional(gaps.mean(axis=axis)) for axis in (1, 0))
    shown, marked = ratios[np.ix_(rows, columns)], breached[np.ix_(rows, columns)]
    scale = LogNorm(1 / _DEEPEST, _DEEPEST)
    ax.imshow(np.maximum(shown, 1e-9), "PuOr", scale, aspect="auto", interpolation="nearest")
    inks = np.where((shown > _DARK) | (shown < 1 / _DARK), "white", "black")
    numbered = len(columns) <= _MOST_NUMBERED
    for (row, column), ratio in np.ndenumerate(shown) if numbered else ():
        number = f"{ratio:.2f}" if ratio < 10 else f"{ratio:,.0f}"
        ax.text(column, row, number, color=inks[row, column], ha="center", va="center", size=8)
    down, across = np.nonzero(marked)
    ax.scatter(across + 0.38 * numbered, down, 16, list(inks[marked]), marker="x", linewidths=1.2)

    groups = [_style.short(attribute.groups[column]) for column in columns]
    leaning = len(groups) * max(map(len, groups)) > _UPRIGHT_LETTERS
    slant: dict[str, Any] = (
        {"rotation": 55, "ha": "right", "rotation_mode": "anchor"} if leaning else {}
    )
    ax.set_xticks(range(len(groups)), groups, **_style.AS_TEXT, **slant)
    ax.set_yticks(range(len(rows)), [labels[row] for row in rows], **_style.AS_TEXT)
    ax.tick_params(length=0)
    ax.set_xlabel(_style.short(attribute.name), **_style.AS_TEXT)
    notes = [
        f"the {len(own)} least proportional of {total:,} {noun}"
        for own, total, noun in zip(
            (rows, columns), ratios.shape, ("communities", "groups"), strict=True
        )
        if len(own) < total
    ]
    # One band on the scale is true only where every count has the same bounds.
    min_ratio = 0 if asked.slack or any(asked.quotas) else asked.min_ratio
    band = (
        f"{min_ratio:g} to {1 / min_ratio:.3g}" if min_ratio else "the bounds that were asked for"
    )
    if asked.slack:
        band += f" (min_ratio {asked.min_ratio:g}, slack {asked.slack:g})"
    if asked.min_ratio or any(asked.quotas):
        notes.append(f"× outside {band}" if breached.any() else f"all within {band}")
    ax.set_title("\n".join(notes), loc="left", size=9)
    _draw_scale(ax, min_ratio)
