"""The picture of balance and cut against k, as in the paper's Figure 5."""

from __future__ import annotations

from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from .. import _options
from .._errors import InputTypeError
from .._methods.compare import METHODS
from .._results.comparison import Comparison, method_label
from .._text import show
from . import _style

_TITLES = {
    "average_balance": "average balance (higher is fairer)",
    "min_balance": "min balance (higher is fairer)",
    "min_ratio": "min ratio (higher is fairer)",
    "ncut": "NCut (lower is better)",
    "ratio_cut": "RatioCut (lower is better)",
    "modularity": "modularity (higher is better)",
}


def tradeoff(
    comparison: Comparison,
    *,
    fairness: str = "average_balance",
    quality: str | None = None,
    fig: Figure | SubFigure | None = None,
) -> Figure | SubFigure:
    """Draw fairness and quality against k: the mean over the seeds, and their range as a band.

    Infeasible cases are gaps in the lines.

    Parameters
    ----------
    comparison : Comparison
    fairness : "average_balance", "min_balance" or "min_ratio"
    quality : "ncut", "ratio_cut" or "modularity", optional
        By default the cut that the spectral methods minimized.
    fig : Figure or SubFigure, optional
        It gets two new axes. By default a new figure is made.
    """
    if not isinstance(comparison, Comparison):
        raise InputTypeError(f"comparison must be the result of compare, not {show(comparison)}.")
    records = comparison.to_records()
    if quality is None:
        quality = "ratio_cut" if {r["normalized"] for r in records} - {None} == {False} else "ncut"
    _options.choice("fairness", fairness, list(_TITLES)[:3])
    _options.choice("quality", quality, list(_TITLES)[3:])
    if fig is None:
        from matplotlib import pyplot

        fig = pyplot.figure(figsize=(10, 3.6), layout="constrained")

    series: dict[str, list[dict[str, Any]]] = {}
    for record in records:
        series.setdefault(method_label(record), []).append(record)
    ks = sorted({record["k"] for record in records})
    for name, ax in zip((fairness, quality), fig.subplots(1, 2), strict=True):
        lines = []
        for runs in series.values():
            number = METHODS.index(runs[0]["method"])
            colour = _style.colours(len(METHODS))[number]
            values = [[r[name] for r in runs if r["k"] == k and not r["reason"]] for k in ks]
            mean, low, high = ([f(v or [np.nan]) for v in values] for f in (fmean, min, max))
            dashes = "--" if runs[0]["normalized"] is False else "-"
            lines += ax.plot(ks, mean, dashes, color=colour, marker=_style.MARKERS[number], ms=4.5)
            ax.fill_between(ks, low, high, color=colour, alpha=0.18, linewidth=0)
        ax.set(xlabel="k", ylabel=_TITLES[name])
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.spines[["top", "right"]].set_visible(False)
    _style.legend(ax, lines, list(series), None)
    return fig
