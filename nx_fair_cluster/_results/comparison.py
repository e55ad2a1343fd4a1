"""The result of compare."""

from __future__ import annotations

from collections.abc import Iterable
from statistics import fmean
from typing import Any

from .._public import public
from .._text import counted, figure, html_table, html_text, printable, text_table

_SHOWN = ("average_balance", "min_ratio", "modularity", "ncut", "ratio_cut", "cohesion", "alone")


def method_label(record: dict[str, Any], with_bound: bool = False) -> str:
    """A record's method, as tables and plots name it."""
    name = str(record["method"])
    if with_bound and record.get("bound") is not None:
        return f"{name} {record['bound']:g}"
    return f"{name} unnormalized" if record["normalized"] is False else name


def has_several_bounds(records: list[dict[str, Any]]) -> bool:
    return len({record.get("bound") for record in records} - {None}) > 1


def _mean(runs: list[dict[str, Any]], name: str) -> str:
    if runs[0].get(name) is None:
        return "-"
    mean = fmean(run[name] for run in runs)
    return f"{round(mean, 1):,g}" if name in ("alone", "k") else figure(mean)


@public
class Comparison:
    """The figures of several methods at several k. It prints as a table of means over the seeds."""

    def __init__(self, records: Iterable[dict[str, Any]]) -> None:
        self._records = [dict(record) for record in records]

    def to_records(self) -> list[dict[str, Any]]:
        """One dict of plain values for each run, ready for ``pandas.DataFrame``.

        The keys are `k`, `method`, `normalized`, `seed`, `status` ("ok", "infeasible" or
        "undecided"), `reason`, the report's figures, `alone_by_group`, and `largest_share`, the
        share of the nodes in the largest community. The figures are None unless the status is "ok".
        `bound` is the `min_ratio` that was asked for, and `free_k` whether the search chose k.
        `stability` is the mean adjusted Rand index between the runs of that case.
        """
        return [dict(record) for record in self._records]

    def _table(self) -> tuple[list[list[Any]], list[str]]:
        cases: dict[tuple[int | str, str], list[dict[str, Any]]] = {}
        with_bound = has_several_bounds(self._records)
        for record in self._records:
            k = "free" if record.get("free_k") else record["k"]
            cases.setdefault((k, method_label(record, with_bound)), []).append(record)
        columns = [*_SHOWN, "largest_share"]
        if any(record.get("stability") is not None for record in self._records):
            columns.append("stability")
        rows: list[list[Any]] = [["k", "method", *columns]]
        notes = [f"Means over {counted(len({r['seed'] for r in self._records}), 'seed')}."]
        for (k, method), runs in cases.items():
            done = [run for run in runs if run["status"] == "ok"]
            cells = [runs[0]["status"]] + ["-"] * (len(columns) - 1)
            if done:
                cells = [_mean(done, name) for name in columns]
            shown = f"free: {_mean(done, 'k')}" if k == "free" and done else k
            rows.append([shown, method, *cells])
            for reason in dict.fromkeys(run["reason"] for run in runs if run["reason"]):
                notes.append(f"k={k}, {method}: {printable(reason)}")
        return rows, notes

    def __repr__(self) -> str:
        rows, notes = self._table()
        return "\n".join([text_table(rows), "", *notes])

    def _repr_html_(self) -> str:
        rows, notes = self._table()
        return f"<div>{html_table(rows)}{'<br>'.join(map(html_text, notes))}</div>"
