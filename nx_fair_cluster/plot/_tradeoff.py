"""What fairness costs: against k, as in the paper's Figure 5, or against the bound."""

from __future__ import annotations

from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from .. import _options
from .._errors import InputTypeError
from .._methods.compare import METHODS
from .._results.comparison import Comparison, has_several_bounds, method_label
from .._text import show
from . import _style

_TITLES = {
    "average_balance": "average balance (higher is fairer)",
    "min_balance": "min balance (higher is fairer)",
    "min_ratio": "min ratio (higher is fairer)",
    "ncut": "NCut (lower is better)",
    "ratio_cut": "RatioCut (lower is better)",
    "modularity": "modularity (higher is better)",
    "stability": "stability (1: the seed does not matter)",
}


_Runs = list[dict[str, Any]]


def _band(ax: Any, xs: list[Any], cases: list[_Runs], name: str, colour: str, **style: Any) -> Any:
    """The line of each case's mean over the seeds, with their range."""
    values = [[run[name] for run in runs if run[name] is not None] for runs in cases]
    mean, low, high = ([f(v or [np.nan]) for v in values] for f in (fmean, min, max))
    ax.fill_between(xs, low, high, color=colour, alpha=0.18, linewidth=0)
    ax.set_ylabel(_TITLES[name])
    ax.spines[["top", "right"]].set_visible(False)
    return ax.plot(xs, mean, color=colour, ms=4.5, **style)[0]


def _against_k(ax: Any, records: _Runs, name: str) -> dict[str, Any]:
    series: dict[str, _Runs] = {}
    for record in records:
        free = ", k free" if record.get("free_k") else ""
        series.setdefault(method_label(record) + free, []).append(record)
    lines = {}
    for label, runs in series.items():
        number, ks = METHODS.index(runs[0]["method"]), sorted({r["k"] for r in runs} - {None})
        cases = [[run for run in runs if run["k"] == k] for k in ks]
        style = {"marker": _style.MARKERS[number], "ls": "-"}
        if runs[0].get("free_k"):
            style = {"marker": "D", "ls": "none"}
        elif runs[0]["normalized"] is False:
            style["ls"] = "--"
        lines[label] = _band(ax, ks, cases, name, _style.colours(len(METHODS))[number], **style)
    ax.set_xlabel("k")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return lines


def _against_bound(ax: Any, records: _Runs, name: str) -> dict[str, Any]:
    """A line for each k. A spectral method is a point, at the min_ratio that it reached."""
    series: dict[str, _Runs] = {}
    for record in records:
        series.setdefault("k free" if record["free_k"] else f"k={record['k']}", []).append(record)
    bounds, lines = sorted({record["bound"] for record in records} - {None}), {}
    for (label, runs), colour in zip(series.items(), _style.colours(len(series)), strict=True):
        cases = [[run for run in runs if run["bound"] == bound] for bound in bounds]
        lines[f"proportional, {label}"] = _band(ax, bounds, cases, name, colour, marker="o")
        others: dict[str, _Runs] = {}
        for run in (run for run in runs if run["bound"] is None and not run["reason"]):
            others.setdefault(method_label(run), []).append(run)
        for (method, own), marker in zip(others.items(), _style.MARKERS[1:], strict=False):
            reached = [fmean(run["min_ratio"] for run in own)]
            style = {"marker": marker, "ls": "none", "mfc": "none"}
            lines[f"{method}, {label}"] = _band(ax, reached, [own], name, colour, **style)
    ax.set_xlabel("min_ratio")
    return lines


def tradeoff(
    comparison: Comparison,
    *,
    fairness: str = "average_balance",
    quality: str | None = None,
    fig: Figure | SubFigure | None = None,
) -> Figure | SubFigure:
    """Draw fairness and quality against k: the mean over the seeds, and their range as a band.

    If the comparison has several values of `min_ratio`, it draws quality against those, beside
    stability, or with one seed beside fairness. Infeasible cases are gaps in the lines.

    Parameters
    ----------
    comparison : Comparison
    fairness : "average_balance", "min_balance" or "min_ratio"
    quality : "ncut", "ratio_cut" or "modularity", optional
        By default the cut that the spectral methods minimized, or modularity against `min_ratio`.
    fig : Figure or SubFigure, optional
        It gets two new axes. By default a new figure is made.
    """
    if not isinstance(comparison, Comparison):
        raise InputTypeError(f"comparison must be the result of compare, not {show(comparison)}.")
    records = comparison.to_records()
    by_bound = has_several_bounds(records)
    if quality is None and by_bound:
        quality = "modularity"
    elif quality is None:
        quality = "ratio_cut" if {r["normalized"] for r in records} - {None} == {False} else "ncut"
    _options.choice("fairness", fairness, list(_TITLES)[:3])
    _options.choice("quality", quality, list(_TITLES)[3:6])
    if fig is None:
        from matplotlib import pyplot

        fig = pyplot.figure(figsize=(10, 3.6), layout="constrained")

    names = (fairness, quality)
    if by_bound:
        repeated = any(record["stability"] is not None for record in records)
        names = (quality, "stability" if repeated else fairness)
    for name, ax in zip(names, fig.subplots(1, 2), strict=True):
        lines = (_against_bound if by_bound else _against_k)(ax, records, name)
    _style.legend(ax, list(lines.values()), list(lines), None)
    return fig
