"""What fairness costs: against k, as in the paper's Figure 5, or against the bound."""

from __future__ import annotations

from itertools import cycle
from numbers import Real
from statistics import fmean
from typing import Any, overload

import numpy as np
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from .. import _options
from .._errors import InputError, InputTypeError
from .._method_names import METHODS
from .._results.comparison import Comparison, asked_k, has_several_bounds, method_label
from .._text import printable, show, show_some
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
_DASHES = ("-", "--", ":", "-.")

_Runs = list[dict[str, Any]]


def _figure(width: float, height: float) -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def _title(name: str) -> str:
    return _TITLES.get(name, printable(name, 60))


def _looks(records: _Runs) -> dict[str, tuple[str, str]]:
    """Each method's colour and marker. Those of our own methods are the same in every picture."""
    methods = list(dict.fromkeys([*METHODS, *(record["method"] for record in records)]))
    looks = zip(_style.colours(len(methods)), cycle(_style.MARKERS), strict=False)
    return dict(zip(methods, looks, strict=True))


def _with_ks(label: str, runs: _Runs) -> str:
    """A label with the numbers of communities that some runs really had."""
    ks = [run["k"] for run in runs if run["status"] == "ok"] or [runs[0]["k"]]
    return f"{label}, k={min(ks)}" + (f" to {max(ks)}" if len(set(ks)) > 1 else "")


def _band(ax: Any, xs: list[Any], cases: list[_Runs], name: str, colour: str, **style: Any) -> Any:
    """The line of each case's mean over the seeds, with their range."""
    values = [[run[name] for run in runs if run[name] is not None] for runs in cases]
    mean, low, high = ([f(v or [np.nan]) for v in values] for f in (fmean, min, max))
    if style.get("ls") == "none":
        ax.vlines(xs, low, high, color=colour, alpha=0.4)
    else:
        ax.fill_between(xs, low, high, color=colour, alpha=0.18, linewidth=0)
    ax.set_ylabel(_title(name), **_style.AS_TEXT)
    ax.spines[["top", "right"]].set_visible(False)
    return ax.plot(xs, mean, color=colour, ms=4.5, **style)[0]


def _tag(ax: Any, text: str, x: float, runs: _Runs, name: str) -> None:
    if values := [run[name] for run in runs if run[name] is not None]:
        offset = {"xytext": (4, 4), "textcoords": "offset points"}
        ax.annotate(text, (x, fmean(values)), size=7, color="0.3", **offset, **_style.AS_TEXT)


def _against_column(ax: Any, records: _Runs, x: str, y: str) -> dict[str, Any]:
    """A point for each case, at its means over the seeds, and a faint one for each run."""
    series: dict[str, dict[tuple[Any, str], _Runs]] = {}
    for record in (r for r in records if r.get(x) is not None and r.get(y) is not None):
        cases = series.setdefault(method_label(record), {})
        cases.setdefault((asked_k(record), record["label"]), []).append(record)
    lines, looks = {}, _looks(records)
    for label, cases in series.items():
        runs = [run for own in cases.values() for run in own]
        (colour, marker), is_filled = looks[runs[0]["method"]], runs[0]["normalized"] is not False
        style = {
            "marker": marker,
            "ls": "none",
            "color": colour,
            "mfc": colour if is_filled else "none",
        }
        ax.plot([run[x] for run in runs], [run[y] for run in runs], ms=3, alpha=0.25, **style)
        xs, ys = ([fmean(run[name] for run in own) for own in cases.values()] for name in (x, y))
        lines[_with_ks(label, runs)] = ax.plot(xs, ys, ms=6, **style)[0]
        has_ks = len({k for k, _ in cases}) > 1
        for ((_, full), own), mean in zip(cases.items(), xs, strict=True):
            bound = full.removeprefix(label)
            _tag(ax, (_with_ks(bound, own) if has_ks else bound).strip(", "), mean, own, y)
    ax.set_xlabel(_title(x), **_style.AS_TEXT)
    ax.set_ylabel(_title(y), **_style.AS_TEXT)
    ax.spines[["top", "right"]].set_visible(False)
    return lines


def _checked_columns(records: _Runs, x: Any, y: Any) -> tuple[str, str]:
    numbers = (
        n for r in records for n, v in r.items() if isinstance(v, Real) and not isinstance(v, bool)
    )
    columns = list(dict.fromkeys(numbers))
    if x is None or y is None:
        raise InputError("Give both x and y, to draw one column against another.")
    for name in (name for name in (x, y) if name not in columns):
        raise InputError(
            f"{show(name)} is no column with numbers here. Those are {show_some(columns, 40)}."
        )
    return x, y


def _against_k(ax: Any, records: _Runs, name: str) -> dict[str, Any]:
    series: dict[str, _Runs] = {}
    for record in records:
        free = ", k free" if record.get("free_k") else ""
        series.setdefault(method_label(record) + free, []).append(record)
    lines, looks = {}, _looks(records)
    for label, runs in series.items():
        colour, marker = looks[runs[0]["method"]]
        own_k = any(run["k"] != asked_k(run) for run in runs)
        ks = sorted({run["k"] for run in runs if run["status"] == "ok" or not own_k} - {None})
        cases = [[run for run in runs if run["k"] == k] for k in ks]
        style = {"marker": marker, "ls": "-"}
        if own_k:  # these points are not one sweep, so no line joins them
            style |= {"ls": "none", "mec": "black"}
            label += "" if runs[0].get("free_k") else ", own k"
        elif runs[0]["normalized"] is False:
            style["ls"] = "--"
        lines[label] = _band(ax, ks, cases, name, colour, **style)
    ax.set_xlabel("k")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return lines


def _against_bound(ax: Any, records: _Runs, name: str) -> dict[str, Any]:
    """A line for each k. Any other method is a point, at the min_ratio that it reached."""
    series: dict[str, _Runs] = {}
    for record in records:
        k = asked_k(record)
        series.setdefault("k free" if k is None else f"k={k}", []).append(record)
    lines, looks = {}, _looks(records)
    for (label, runs), dashes in zip(series.items(), cycle(_DASHES), strict=False):
        bounded: dict[str, dict[float, _Runs]] = {}
        others: dict[str, _Runs] = {}
        for run in runs:
            if (bound := run["bound"]) is not None and not isinstance(bound, str):
                lowest = min(bound.values(), default=0) if isinstance(bound, dict) else bound
                bounded.setdefault(run["method"], {}).setdefault(lowest, []).append(run)
            elif run["status"] == "ok":
                others.setdefault(method_label(run, with_bound=True), []).append(run)
        for method, cases in bounded.items():
            xs = sorted(cases)
            colour, marker = looks[method]
            line = _band(ax, xs, [cases[x] for x in xs], name, colour, marker=marker, ls=dashes)
            lines[f"{method}, {label}"] = line
        for method, own in others.items():
            reached, (colour, marker) = (
                [fmean(run["min_ratio"] for run in own)],
                looks[own[0]["method"]],
            )
            style = {"marker": marker, "ls": "none", "mfc": "none"}
            lines[_with_ks(method, own)] = _band(ax, reached, [own], name, colour, **style)
            if len(series) > 1:
                _tag(ax, _with_ks("", own)[2:], reached[0], own, name)
    ax.set_xlabel("min_ratio")
    return lines


@overload
def tradeoff(
    comparison: Comparison,
    *,
    fairness: str = ...,
    quality: str | None = ...,
    x: str | None = ...,
    y: str | None = ...,
    fig: Figure | None = ...,
) -> Figure: ...


@overload
def tradeoff(
    comparison: Comparison,
    *,
    fairness: str = ...,
    quality: str | None = ...,
    x: str | None = ...,
    y: str | None = ...,
    fig: SubFigure,
) -> SubFigure: ...


def tradeoff(
    comparison: Comparison,
    *,
    fairness: str = "average_balance",
    quality: str | None = None,
    x: str | None = None,
    y: str | None = None,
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
    x, y : column names, optional
        Any two of the records' numbers, those of `metrics` too. They are drawn against each other
        in place of the above, with a point for each method, k and bound.
    fig : Figure or SubFigure, optional
        It gets the new axes. By default a new figure is made.
    """
    if not isinstance(comparison, Comparison):
        raise InputTypeError(f"comparison must be the result of compare, not {show(comparison)}.")
    records = comparison.to_records()
    if x is not None or y is not None:
        columns, fig = _checked_columns(records, x, y), fig or _figure(7.5, 4.5)
        lines = _against_column(ax := fig.subplots(), records, *columns)
        _style.legend(ax, list(lines.values()), list(lines), None, 40)
        return fig
    by_bound = has_several_bounds(records)
    if quality is None and by_bound:
        quality = "modularity"
    elif quality is None:
        quality = "ratio_cut" if {r["normalized"] for r in records} - {None} == {False} else "ncut"
    _options.choice("fairness", fairness, list(_TITLES)[:3])
    _options.choice("quality", quality, list(_TITLES)[3:8])
    if quality not in records[0]:
        raise InputError(f"quality={quality!r} needs a comparison that was given truth.")
    fig, names = fig or _figure(10, 3.6), (fairness, quality)
    if by_bound:
        repeated = any(record["stability"] is not None for record in records)
        names = (quality, "stability" if repeated else fairness)
    for name, ax in zip(names, fig.subplots(1, 2), strict=True):
        lines = (_against_bound if by_bound else _against_k)(ax, records, name)
    _style.legend(ax, list(lines.values()), list(lines), None, 40)
    return fig
