"""A report in words and tables, for terminals and notebooks."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._core import measures
from .._core.types import Array
from .._text import counted, figure, printable, show_some
from .asked import AskedShares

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


class _Nearest(NamedTuple):
    room: float  # people, from the limit; negative beyond it
    ratio: float  # of two counts with the same room, the less proportional is the nearer
    text: str


def _nearest_count(attribute: Attribute, asked: AskedShares, names: Sequence[Any]) -> _Nearest:
    table = asked.recount(np.array(attribute.counts))
    room, ratios = table.room(), measures.cell_ratios(table.counts)
    cell = divmod(int(np.lexsort((ratios.ravel(), room.ravel()))[0]), room.shape[1])
    group = printable(f"{attribute.name}={attribute.groups[cell[1]]}", 60)
    least, most = table.least[cell], table.most[cell]
    allowed = f"exactly {least:,}" if least == most else f"{least:,} to {most:,}"
    text = f"{table.counts[cell]:,} with {group} in community {names[cell[0]]}"
    return _Nearest(room[cell], ratios[cell], f"{text}, which may have {allowed}")


def verdict(
    met: bool, attributes: Sequence[Attribute], names: Sequence[Any], sizes: str
) -> list[str]:
    """Whether the bounds hold, which count is nearest to its limit, and why min_ratio is low."""
    bounded = [(own, own._asked) for own in attributes if own._asked]
    nearest = min(_nearest_count(own, asked, names) for own, asked in bounded)
    first = "The bounds hold." if met else "The bounds do not hold."
    if nearest.room < 0:
        first += f" The count furthest beyond its limit is {nearest.text}."
    elif np.isfinite(nearest.room):
        first += f" The count nearest to its limit is {nearest.text}."
    else:
        first += " None of them limits a group's count."
    reasons = (_why_low(own, asked) for own, asked in bounded if met)
    return list(filter(None, [first, sizes, *reasons]))


def _why_low(attribute: Attribute, asked: AskedShares) -> str:
    if attribute.min_ratio >= asked.min_ratio:
        return ""
    counts = np.array(attribute.counts)
    worst = int(measures.cell_ratios(counts).min(axis=0).argmin())
    group = f"{show_some([attribute.groups[worst]])} ({counted(counts[:, worst].sum(), 'member')})"
    cause = f"with slack={asked.slack:g}, counts are rounded outward to whole people"
    if asked.slack != 1:
        cause = f"slack={asked.slack:g} lets a count miss its bounds by less than that many people"
    if quota := asked.quotas[worst]:
        cause = f"shares allows that group from {quota[0]:.0%} to {quota[1]:.0%} of a community"
    return (
        f"The min_ratio of {printable(attribute.name, 60)} is {attribute.min_ratio:.3f}, below the "
        f"{asked.min_ratio:g} that was asked for. It is lowest for {group}, and {cause}."
    )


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


def count_table(
    attributes: Sequence[Attribute], names: Sequence[Any], sizes: Sequence[int], alone: int | None
) -> Table:
    """A row for each community, with a column for each group and one for those in none."""

    def column(heading: str, counts: Sequence[int], lone: int | None) -> list[Any]:
        return [heading, *counts[:_SHOWN_COMMUNITIES], sum(counts), lone]

    columns = [["community", *names[:_SHOWN_COMMUNITIES], "all", "alone"]]
    columns.append(column("size", sizes, alone))
    shown = _shown_groups(attributes)
    for own in attributes:
        for s in (s for attribute, s in shown if attribute is own):
            lone = own.alone[s] if own.alone else None
            columns.append(column(f"{own.name}={own.groups[s]}", [r[s] for r in own.counts], lone))
        if any(unknown := [size - sum(row) for size, row in zip(sizes, own.counts, strict=True)]):
            columns.append(
                column(f"{own.name} unknown", unknown, (alone or 0) - sum(own.alone or ()))
            )
    return [list(row) for row in zip(*columns, strict=True)][: None if alone else -1]


def figure_tables(report: Any, attributes: Sequence[Attribute]) -> list[Table]:
    """Each attribute's fairness, if there are several, and then the figures of the whole."""
    names = [name for name in FIGURES if getattr(report, name) is not None]
    whole: Table = [names, [figure(getattr(report, name)) for name in names]]
    if len(attributes) < 2:
        return [whole]
    own = [[a.name, *(figure(getattr(a, name)) for name in FAIRNESS)] for a in attributes]
    return [[["attribute", *FAIRNESS], *own], whole]


def coverage(
    attributes: Sequence[Attribute], sizes: Sequence[int], left_out: int, gone: int
) -> list[str]:
    """What the tables hide, and whom the figures do not cover."""
    lines, placed = [], sum(sizes)
    if (more := len(sizes) - _SHOWN_COMMUNITIES) > 0:
        lines.append(f"{more:,} more communities are hidden: see to_dict().")
    if (more := sum(len(own.groups) for own in attributes) - _SHOWN_GROUPS) > 0:
        lines.append(
            f"The largest and the least proportional groups are shown, and {more:,} more are "
            "hidden: see to_dict()."
        )
    for own in attributes:
        if (known := sum(map(sum, own.counts))) < placed:
            lines.append(
                f"The figures of fairness cover only the {known:,} of {placed:,} nodes whose "
                f"{printable(own.name, 60)} is known."
            )
    if left_out:
        lines.append(f"These figures do not cover {left_out:,} of the {left_out + placed:,} nodes.")
    if gone:
        lines.append(f"Gone from the graph, and so not counted: {counted(gone, 'node')}.")
    return lines
