"""What fairness costs: against k, as in the paper's Figure 5, or against the bound."""

from __future__ import annotations

from itertools import cycle
from statistics import fmean
from typing import Any, overload

import numpy as np
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from .. import _options
from .._errors import InputError, InputTypeError
from .._methods.compare import METHODS
from .._results.comparison import Comparison, asked_k, has_several_bounds, method_label
from .._text import show
from . import _style

_TITLES = {
    "average_balance": "average balance (higher is fairer)",
    "min_balance": "min balance (higher is fairer)",
    "min_ratio": "min ratio (higher is fairer)",
    "ncut": "NCut (lower is better)",
    "ratio_cut": "RatioCut (lower is better)",
    "modularity": "modularity (higher is better)",
    "ari": "adjusted Rand index (1: the known communities)",
    "nmi": "normalized mutual information (1: the known communities)",
    "stability": "stability (1: the seed does not matter)",
}


_Runs = list[dict[str, Any]]


def _band(ax: Any, xs: list[Any], cases: list[_Runs], name: str, colour: str, **style: Any) -> Any:
    """The line of each case's mean over the seeds, with their range."""
    values = [[run[name] for run in runs if run[name] is not None] for runs in cases]
    mean, low, high = ([f(v or [np.nan]) for v in values] for f in (fmean, min, max))
    if style.get("ls") == "none":
        ax.vlines(xs, low, high, color=colour, alpha=0.4)
    else:
        ax.fill_between(xs, low, high, color=colour, alpha=0.18, linewidth=0)
    ax.set_ylabel(_TITLES[name])
    ax.spines[["top", "right"]].set_visible(False)
    return ax.plot(xs, mean, color=colour, ms=4.5, **style)[0]


def _against_k(ax: Any, records: _Runs, name: str) -> dict[str, Any]:
    series: dict[str, _Runs] = {}
    for record in records:
        free = ", k free" if record.get("free_k") else ""
        series.setdefault(method_label(record) + free, []).append(record)
    lines, methods = {}, list(dict.fromkeys([*METHODS, *(r["method"] for r in records)]))
    for label, runs in series.items():
        number = methods.index(runs[0]["method"])
        own_k = any(run["k"] != asked_k(run) for run in runs)
        ks = sorted({run["k"] for run in runs if run["status"] == "ok" or not own_k} - {None})
        cases = [[run for run in runs if run["k"] == k] for k in ks]
        style = {"marker": _style.MARKERS[number % len(_style.MARKERS)], "ls": "-"}
        if own_k:  # these points are not one sweep, so no line joins them
            style |= {"ls": "none", "mec": "black"}
            label += "" if runs[0].get("free_k") else ", own k"
        elif runs[0]["normalized"] is False:
            style["ls"] = "--"
        lines[label] = _band(ax, ks, cases, name, _style.colours(len(methods))[number], **style)
    ax.set_xlabel("k")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return lines


def _against_bound(ax: Any, records: _Runs, name: str) -> dict[str, Any]:
    """A line for each k. Any other method is a point, at the min_ratio that it reached."""
    series: dict[str, _Runs] = {}
    for record in records:
        k = asked_k(record)
        series.setdefault("k free" if k is None else f"k={k}", []).append(record)
    lines = {}
    for (label, runs), colour in zip(series.items(), _style.colours(len(series)), strict=True):
        bounded: dict[str, dict[float, _Runs]] = {}
        others: dict[str, _Runs] = {}
        for run in runs:
            if (bound := run["bound"]) is not None:
                lowest = min(bound.values(), default=0) if isinstance(bound, dict) else bound
                bounded.setdefault(run["method"], {}).setdefault(lowest, []).append(run)
            elif run["status"] == "ok":
                others.setdefault(method_label(run), []).append(run)
        for method, cases in bounded.items():
            xs = sorted(cases)
            line = _band(ax, xs, [cases[x] for x in xs], name, colour, marker="o")
            lines[f"{method}, {label}"] = line
        for (method, own), marker in zip(others.items(), cycle(_style.MARKERS[1:]), strict=False):
            reached = [fmean(run["min_ratio"] for run in own)]
            style = {"marker": marker, "ls": "none", "mfc": "none"}
            lines[f"{method}, {label}"] = _band(ax, reached, [own], name, colour, **style)
    ax.set_xlabel("min_ratio")
    return lines


@overload
def tradeoff(
    comparison: Comparison,
    *,
    fairness: str = ...,
    quality: str | None = ...,
    fig: Figure | None = ...,
) -> Figure: ...


@overload
def tradeoff(
    comparison: Comparison, *, fairness: str = ..., quality: str | None = ..., fig: SubFigure
) -> SubFigure: ...


def tradeoff(
    comparison: Comparison,
    *,
    fairness: str = "average_balance",
    quality: str | None = None,
    fig: Figure | SubFigure | None = None,
) -> Figure | SubFigure:
    """Draw fairness and quality against k: the mean over the seeds, and their range as a band.

    If the comparison has several values of `min_ratio`, it draws quality against those, beside
    stability, or with one seed beside fairness. Infeasible cases are gaps in the lines. A method
    that chose its own k is a point at the k that it chose.

    Parameters
    ----------
    comparison : Comparison
    fairness : "average_balance", "min_balance" or "min_ratio"
    quality : "ncut", "ratio_cut", "modularity", "ari" or "nmi", optional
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
    _options.choice("quality", quality, list(_TITLES)[3:8])
    if quality not in records[0]:
        raise InputError(f"quality={quality!r} needs a comparison that was given truth.")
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
