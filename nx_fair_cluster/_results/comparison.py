"""The result of compare."""

from __future__ import annotations

from collections.abc import Iterable
from statistics import fmean
from typing import Any

from .._public import public
from .._text import counted, figure, html_table, html_text, printable, text_table

_SHOWN = ("average_balance", "min_ratio", "modularity", "ncut", "ratio_cut", "cohesion", "alone")


def method_label(record: dict[str, Any]) -> str:
    """A record's method, as tables and plots name it."""
    return str(record["method"]) + " unnormalized" * (record["normalized"] is False)


def _mean(runs: list[dict[str, Any]], name: str) -> str:
    if name not in runs[0]:  # stored before the figure existed
        return "-"
    mean = fmean(run[name] for run in runs)
    return f"{round(mean, 1):,g}" if name == "alone" else figure(mean)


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
        """
        return [dict(record) for record in self._records]

    def _table(self) -> tuple[list[list[Any]], list[str]]:
        cases: dict[tuple[int, str], list[dict[str, Any]]] = {}
        for record in self._records:
            cases.setdefault((record["k"], method_label(record)), []).append(record)
        columns = (*_SHOWN, "largest_share")
        rows: list[list[Any]] = [["k", "method", *columns]]
        notes = [f"Means over {counted(len({r['seed'] for r in self._records}), 'seed')}."]
        for (k, method), runs in cases.items():
            done = [run for run in runs if run["status"] == "ok"]
            cells = [runs[0]["status"]] + ["-"] * (len(columns) - 1)
            if done:
                cells = [_mean(done, name) for name in columns]
            rows.append([k, method, *cells])
            for reason in dict.fromkeys(run["reason"] for run in runs if run["reason"]):
                notes.append(f"k={k}, {method}: {printable(reason)}")
        return rows, notes

    def __repr__(self) -> str:
        rows, notes = self._table()
        return "\n".join([text_table(rows), "", *notes])

    def _repr_html_(self) -> str:
        rows, notes = self._table()
        return f"<div>{html_table(rows)}{'<br>'.join(map(html_text, notes))}</div>"
