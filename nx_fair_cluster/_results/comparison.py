"""The result of compare."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from .._network.identity import Identity
from .._public import public
from .._text import counted, figure, html_table, html_text, printable, text_table
from .measuring import reasons
from .partition import Partition, fill
from .report import group_label

_SHOWN = ("average_balance", "min_ratio", "modularity", "ncut", "ratio_cut", "cohesion", "alone")
_WHERE_KNOWN = ("stability", "ari", "nmi", "seconds")
_SHOWN_GROUPS = 8
_LOSSES = "What each group loses of its part of the modularity, against the row without bounds:"
_STABILITY = (
    "Stability covers only the seeds. To see how much a result depends on single ties, use its "
    "certainty."
)


def bound_label(bound: Any) -> str:
    """A min_ratio, or one for each attribute, as tables and plots name it."""
    if isinstance(bound, dict):
        return ", ".join(f"{name} {ratio:g}" for name, ratio in bound.items())
    return bound if isinstance(bound, str) else f"{bound:g}"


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


def _is_unbounded(record: dict[str, Any]) -> bool:
    bound = record.get("bound")
    return not any(bound.values()) if isinstance(bound, dict) else bound == 0


def _with_losses(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each group's part of the modularity without bounds at the same k, less that in a record."""
    measured = [record for record in records if record.get("modularity_by_group")]
    free: dict[int | None, list[dict[Any, float]]] = {}
    for record in filter(_is_unbounded, measured):
        free.setdefault(asked_k(record), []).append(record["modularity_by_group"])
    for record in records if free else ():
        record["loss_by_group"] = None
    for record in (r for r in measured if asked_k(r) in free and not _is_unbounded(r)):
        record["loss_by_group"] = {
            group: fmean(other.get(group, 0) for other in free[asked_k(record)]) - own
            for group, own in record["modularity_by_group"].items()
        }
    return records


def _loss(runs: list[dict[str, Any]], group: Any) -> str:
    keys = ("loss_by_group", "modularity_by_group")
    loss, kept = (fmean(run[key].get(group, 0) for run in runs) for key in keys)
    return f"{loss:.3f} ({loss / (loss + kept):.0%})" if loss + kept > 0 else f"{loss:.3f}"


class Results(NamedTuple):
    """What the partitions of a comparison are made from. It is pickled as a plain tuple."""

    nodes: Sequence[Any]
    excluded: dict[Any, str]
    identity: Identity | None
    made: list[tuple[Any, Any, Any]]  # for each record: the labels or None, the report, the rules

    def partition(self, number: int) -> Partition | None:
        labels, report, rules = self.made[number]
        if labels is None:
            return None
        partition, nodes = Partition(), self.nodes
        fill(
            partition, [nodes[v] for v in np.flatnonzero(labels >= 0).tolist()], labels[labels >= 0]
        )
        lacking = (nodes[v] for v in np.flatnonzero(labels < 0).tolist())
        partition.excluded = excluded = self.excluded | dict.fromkeys(lacking, "in no community")
        partition.report = replace(report, left_out=len(excluded), _reasons=reasons(excluded))
        partition._identity, partition._rules = self.identity, rules
        return partition


@public
class Comparison:
    """The figures of several methods at several k. It prints as a table of means over the seeds."""

    _nodes: tuple[int, int] | None = None  # how many every method got, and how many G has
    _metrics: tuple[str, ...] = ()
    _results: tuple[Any, ...] | None = None

    def __init__(
        self,
        records: Iterable[dict[str, Any]],
        _nodes: tuple[int, int] | None = None,
        _metrics: tuple[str, ...] = (),
        _results: tuple[Any, ...] | None = None,
    ) -> None:
        self._nodes, self._metrics, self._results = _nodes, _metrics, _results
        self._records = _with_losses([dict(record) for record in records])

    @cached_property
    def partitions(self) -> list[Partition | None]:
        """The result behind each of `to_records`, in the same order.

        It is None where a run gave none, and in a comparison that version 0.4 or earlier stored.
        """
        if self._results is None:
            return [None] * len(self._records)
        return list(map(Results(*self._results).partition, range(len(self._records))))

    def to_records(self) -> list[dict[str, Any]]:
        """One dict of plain values for each run, ready for ``pandas.DataFrame``.

        The keys are `k`, `method`, `normalized`, `seed`, `status` ("ok", "infeasible", "undecided"
        or "failed"), `reason`, the report's figures, `alone_by_group`, and `largest_share`, the
        share of the nodes in the largest community. The figures are None unless the status is "ok".
        `k` is the number of communities found, `asked_k` the number given, and `free_k` whether
        none was given. `bound` is the `min_ratio` that was asked for. `stability` is the mean
        adjusted Rand index between the runs of that case. `nodes` is how many nodes the figures
        cover, and `seconds` the time of the run; that of a spectral method includes the embedding,
        which may be that of the largest k. It leaves out the time for compiling. `label` is
        the method's name in the printed table, which tells the two Laplacians and the bounds apart.
        With `truth` there are `ari` and `nmi` too, and each of `metrics` is under its own label.
        Where a `min_ratio` of 0 was among those compared, `loss_by_group` is what each group's
        `modularity_by_group` lacks against that.
        """
        with_bound = has_several_bounds(self._records)
        return [record | {"label": method_label(record, with_bound)} for record in self._records]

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

    def _cases(self) -> dict[tuple[int | None, str], list[dict[str, Any]]]:
        cases: dict[tuple[int | None, str], list[dict[str, Any]]] = {}
        for record in self.to_records():
            cases.setdefault((asked_k(record), record["label"]), []).append(record)
        return cases

    def _table(self) -> tuple[list[list[Any]], list[str]]:
        known = [n for n in _WHERE_KNOWN if any(r.get(n) is not None for r in self._records)]
        columns = [*_SHOWN, "largest_share", *self._metrics, *known]
        rows: list[list[Any]] = [["k", "method", *columns]]
        notes = [self._scope(), *[_STABILITY] * ("stability" in known)]
        for (k, method), runs in self._cases().items():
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

    def _losses(self) -> list[list[Any]]:
        """A row for each case that has one without bounds beside it; none if there is no such."""
        rows: list[list[Any]] = []
        for (k, method), runs in self._cases().items():
            if not (runs := [run for run in runs if run.get("loss_by_group")]):
                continue
            if not rows:
                losses = runs[0]["loss_by_group"]
                groups = sorted(losses, key=lambda group: -abs(losses[group]))[:_SHOWN_GROUPS]
                rows.append(["k", "method", *map(group_label, groups)])
            rows.append([k or "free", method, *(_loss(runs, group) for group in groups)])
        return rows

    def _shown(self, table: Callable[[Any], str], lines: Callable[[list[str]], str]) -> list[str]:
        rows, notes = self._table()
        losses = self._losses()
        return [table(rows), lines(notes), *([lines([_LOSSES]), table(losses)] if losses else ())]

    def __repr__(self) -> str:
        return "\n\n".join(self._shown(text_table, "\n".join))

    def _repr_html_(self) -> str:
        parts = self._shown(html_table, lambda lines: "<br>".join(map(html_text, lines)))
        return f"<div>{''.join(parts)}</div>"
