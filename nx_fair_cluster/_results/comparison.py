"""The result of compare."""

from __future__ import annotations

from collections.abc import Iterable
from statistics import fmean
from typing import Any

from .._public import public
from .._text import counted, figure, html_table, html_text, printable, text_table

_SHOWN = ("average_balance", "min_ratio", "modularity", "ncut", "ratio_cut", "cohesion", "alone")
_WHERE_KNOWN = ("stability", "ari", "nmi", "seconds")


def bound_label(bound: Any) -> str:
    """A min_ratio, or one for each attribute, as tables and plots name it."""
    if isinstance(bound, dict):
        return ", ".join(f"{name} {ratio:g}" for name, ratio in bound.items())
    return f"{bound:g}"


def asked_k(record: dict[str, Any]) -> int | None:
    """The k that a run was given. Records that version 0.3 stored do not hold it."""
    return None if record.get("free_k") else record.get("asked_k", record["k"])


def method_label(record: dict[str, Any], with_bound: bool = False) -> str:
    """A record's method, as tables and plots name it."""
    name = str(record["method"])
    if with_bound and record.get("bound") is not None:
        return f"{name} {bound_label(record['bound'])}"
    return f"{name} unnormalized" if record["normalized"] is False else name


def has_several_bounds(records: list[dict[str, Any]]) -> bool:
    return len({bound_label(r["bound"]) for r in records if r.get("bound") is not None}) > 1


def _mean(runs: list[dict[str, Any]], name: str) -> str:
    if not (values := [run[name] for run in runs if run.get(name) is not None]):
        return "-"
    mean = fmean(values)
    return f"{round(mean, 1):,g}" if name in ("alone", "k") else figure(mean)


@public
class Comparison:
    """The figures of several methods at several k. It prints as a table of means over the seeds."""

    _nodes: tuple[int, int] | None = None  # how many every method got, and how many G has

    def __init__(
        self, records: Iterable[dict[str, Any]], _nodes: tuple[int, int] | None = None
    ) -> None:
        self._nodes = _nodes
        self._records = [dict(record) for record in records]

    def to_records(self) -> list[dict[str, Any]]:
        """One dict of plain values for each run, ready for ``pandas.DataFrame``.

        The keys are `k`, `method`, `normalized`, `seed`, `status` ("ok", "infeasible", "undecided"
        or "failed"), `reason`, the report's figures, `alone_by_group`, and `largest_share`, the
        share of the nodes in the largest community. The figures are None unless the status is "ok".
        `k` is the number of communities found, `asked_k` the number given, and `free_k` whether
        none was given. `bound` is the `min_ratio` that was asked for. `stability` is the mean
        adjusted Rand index between the runs of that case. `nodes` is how many nodes the figures
        cover, and `seconds` the time of the run; that of a spectral method includes the embedding,
        which may be that of the largest k. With `truth` there are `ari` and `nmi` too.
        """
        return [dict(record) for record in self._records]

    def _scope(self) -> str:
        seeds = f"Means over {counted(len({r['seed'] for r in self._records}), 'seed')}."
        if self._nodes is None:
            return seeds
        used, total = self._nodes
        if used == total:
            return f"{seeds} Every method got all {total:,} nodes."
        return (
            f"{seeds} Every method got the same {used:,} of the {total:,} nodes. The others have "
            "no group, or lie outside the largest component."
        )

    def _table(self) -> tuple[list[list[Any]], list[str]]:
        cases: dict[tuple[int | None, str], list[dict[str, Any]]] = {}
        with_bound = has_several_bounds(self._records)
        for record in self._records:
            cases.setdefault((asked_k(record), method_label(record, with_bound)), []).append(record)
        known = [n for n in _WHERE_KNOWN if any(r.get(n) is not None for r in self._records)]
        columns = [*_SHOWN, "largest_share", *known]
        rows: list[list[Any]] = [["k", "method", *columns]]
        notes = [self._scope()]
        for (k, method), runs in cases.items():
            done, given = [run for run in runs if run["status"] == "ok"], k or "free"
            cells = [runs[0]["status"]] + ["-"] * (len(columns) - 1)
            if done:
                cells = [_mean(done, name) for name in columns]
            own_k = any(run["k"] != k for run in done)
            chosen = "free" if k is None else f"{k}, chose"
            rows.append([f"{chosen}: {_mean(done, 'k')}" if own_k else given, method, *cells])
            if 0 < len(done) < len(runs):
                notes.append(f"k={given}, {method}: only {len(done)} of the runs gave a result.")
            for reason in dict.fromkeys(run["reason"] for run in runs if run["reason"]):
                notes.append(printable(f"k={given}, {method}: {reason}"))
        return rows, notes

    def __repr__(self) -> str:
        rows, notes = self._table()
        return "\n".join([text_table(rows), "", *notes])

    def _repr_html_(self) -> str:
        rows, notes = self._table()
        return f"<div>{html_table(rows)}{'<br>'.join(map(html_text, notes))}</div>"
