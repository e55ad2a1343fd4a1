"""A report in words and tables, for terminals and notebooks."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, Protocol

import numpy as np

from .._core import measures
from .._core.types import Array
from .._messages import arg
from .._network.selection import NO_GROUP, OUTSIDE
from .._text import amount, counted, figure, printable
from .asked import AskedShares
from .scores import ScoreReport

FAIRNESS = ("average_balance", "min_balance", "min_ratio")
FIGURES = (*FAIRNESS, *measures.Quality._fields, "alone")
_SHOWN_COMMUNITIES = 30
_SHOWN_GROUPS = 12
_SHOWN_LARGEST = 4  # of those groups; the others are the least proportional

Table = list[list[Any]]


class Attribute(Protocol):
    @property
    def name(self) -> Hashable: ...
    @property
    def groups(self) -> tuple[Hashable, ...]: ...
    @property
    def counts(self) -> tuple[tuple[int, ...], ...]: ...
    @property
    def min_ratio(self) -> float: ...
    @property
    def alone(self) -> tuple[int, ...] | None: ...
    @property
    def _asked(self) -> AskedShares | None: ...


def _worst_gaps(counts: Array) -> Array:
    """Each group's own min_ratio. Of groups that are absent somewhere, the larger comes first."""
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return measures.cell_ratios(counts).min(axis=0) - (expected * (counts == 0)).max(axis=0)


def _shown_groups(attributes: Sequence[Attribute]) -> list[tuple[Attribute, int]]:
    groups = [(a, s) for a in attributes for s in range(len(a.groups))]
    gaps = [gap for a in attributes for gap in _worst_gaps(np.array(a.counts))]
    totals = np.array([total for a in attributes for total in np.sum(a.counts, axis=0)])
    largest = np.argsort(-totals, kind="stable")[:_SHOWN_LARGEST]
    chosen = list(dict.fromkeys([*largest, *np.argsort(gaps, kind="stable")]))[:_SHOWN_GROUPS]
    return [groups[place] for place in sorted(chosen)]


def _cell(people: float | None) -> Any:
    return people if people is None or isinstance(people, int) else amount(people)


def _score_columns(score: ScoreReport) -> Table:
    figures = {"mean": (*score.means, score.mean), "sd": (*score.deviations, score.deviation)}
    return [
        [f"{title} {score.name}", *map(figure, (*own[:-1][:_SHOWN_COMMUNITIES], own[-1])), ""]
        for title, own in figures.items()
    ]


def count_table(report: Any, attributes: Sequence[Attribute]) -> Table:
    """A row for each community, with a column for each group and one for those in none."""

    def column(heading: str, counts: Sequence[float], lone: Any) -> list[Any]:
        return [heading, *map(_cell, [*counts[:_SHOWN_COMMUNITIES], sum(counts)]), lone]

    sizes, alone = report.sizes, report.alone if report._nodes is None else report._lone_people
    columns = [["community", *report.communities[:_SHOWN_COMMUNITIES], "all", "alone"]]
    columns.append(column("size", sizes, _cell(alone)))
    if report._targets and len(set(report._targets)) > 1:
        columns.append(column("target", [round(size, 9) for size in report._targets], ""))
    shown = _shown_groups(attributes)
    for own in attributes:
        for s in (s for attribute, s in shown if attribute is own):
            lone = _cell(own.alone[s]) if own.alone else None
            columns.append(column(f"{own.name}={own.groups[s]}", [r[s] for r in own.counts], lone))
        if _is_partly_unknown(own, sizes):
            unknown = [size - sum(row) for size, row in zip(sizes, own.counts, strict=True)]
            lone = _cell((alone or 0) - sum(own.alone or ()))
            columns.append(column(f"{own.name} unknown", unknown, lone))
    columns += [column for score in report._scores for column in _score_columns(score)]
    return [list(row) for row in zip(*columns, strict=True)][: None if alone else -1]


def _is_partly_unknown(attribute: Attribute, sizes: Sequence[float]) -> bool:
    """Counts in other units than the sizes, such as voters in a population, may exceed them."""
    unknown = np.array(sizes) - np.sum(attribute.counts, axis=1)
    return bool(unknown.max() > 1e-9 * sum(sizes) >= -unknown.min())


def figure_tables(report: Any, attributes: Sequence[Attribute]) -> list[Table]:
    """Each attribute's fairness, if there are several, and then the figures of the whole."""
    names = [name for name in FIGURES if getattr(report, name) is not None]
    whole: Table = [names, [figure(getattr(report, name)) for name in names]]
    if len(attributes) < 2:
        return [whole]
    own = [[a.name, *(figure(getattr(a, name)) for name in FAIRNESS)] for a in attributes]
    return [[["attribute", *FAIRNESS], *own], whole]


def ties(report: Any) -> list[str]:
    """How much of the ties is inside communities, or for given parts how much is cut."""
    if report._inside is None:
        said = (
            "There are no edges, so only the rules decided the parts. Check that edges were read."
        )
        return [said] * bool(report._targets)
    inside, (kept, total) = report._inside, report._ties or (0, 0)
    if report._targets and not total:
        return [
            f"The cut is {counted(round(report.cut), 'edge')}, which is {1 - inside:.1%} of all."
        ]
    if report._targets:
        return [
            f"The cut has a weight of {amount(report.cut)}, which is {1 - inside:.1%} of all, and "
            f"takes {total - kept:,} of the {total:,} edges."
        ]
    if not total:
        return [f"{inside:.1%} of the ties lie inside communities."]
    return [
        f"{inside:.1%} of the ties' weight lies inside communities, on {kept:,} of the {total:,} "
        "ties."
    ]


def objectives(report: Any) -> list[str]:
    """The value of an objective that the table lacks, and which modularity the table has."""
    lines, (name, resolution, value) = [], report._objective or (None, 1, 0)
    if name:
        at = f" at resolution {resolution:g}" if resolution != 1 or name == "cpm" else ""
        lines.append(f"The objective, {name}{at}, is {figure(value)}.")
    if report._directed is not None:
        known = (name, resolution) == ("directed_modularity", 1)
        lines.append(
            "The graph is directed, but the table takes each pair as one tie, with the larger of "
            "its two weights."
            + ("" if known else f" The directed modularity is {figure(report._directed)}.")
        )
    return lines


def _left_out(report: Any) -> list[str]:
    everybody = report.left_out + (report._nodes or sum(report.sizes))
    first = f"These figures do not cover {report.left_out:,} of the {everybody:,} nodes"
    if not report._reasons:
        return [f"{first}."]
    remedies = {NO_GROUP: arg("missing", "keep"), OUTSIDE: arg("components", "all")}
    lines = [f"{first}:"]
    for reason, count, nodes in report._reasons:
        kind, _, detail = reason.partition(": ")
        remedy = f", which {remedies[kind]} would include" if kind in remedies else ""
        lines.append(f"  {count:,} {f'with {detail}' if detail else kind} ({nodes}){remedy}.")
    return lines


def coverage(report: Any, attributes: Sequence[Attribute]) -> list[str]:
    """What the tables hide, and whom the figures do not cover."""
    lines, placed = [], sum(report.sizes)
    if (more := len(report.sizes) - _SHOWN_COMMUNITIES) > 0:
        lines.append(f"{more:,} more communities are hidden: see to_dict().")
    if (more := sum(len(own.groups) for own in attributes) - _SHOWN_GROUPS) > 0:
        lines.append(
            f"The largest and the least proportional groups are shown, and {more:,} more are "
            "hidden: see to_dict()."
        )
    for own in (own for own in attributes if _is_partly_unknown(own, report.sizes)):
        lines.append(
            f"The figures of fairness cover only the {amount(sum(map(sum, own.counts)))} of "
            f"{amount(placed)} {report._unit} whose {printable(own.name, 60)} is known."
        )
    for score in (score for score in report._scores if score.unknown):
        lines.append(
            f"The means of {printable(score.name, 60)} leave out {counted(score.unknown, 'node')} "
            "without a value."
        )
    if report.left_out:
        lines += _left_out(report)
    if report._gone:
        lines.append(f"Gone from the graph, and so not counted: {counted(report._gone, 'node')}.")
    return lines
