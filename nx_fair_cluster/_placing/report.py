"""The figures of a placement, and what is to be said of its rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np

from .._network.groups import Grouping, codes_of, in_order
from .._network.selection import Selection
from .._public import public
from .._results.measuring import build_report
from .._results.report import Report
from .._text import counted, figure, html_table, html_text, text_table
from .rules.balance import class_means
from .rules.base import RuleReport
from .setting import Setting

_SHOWN_CLASSES = 30
_SHOWN_RULES = 20


def mean_cells(means: Sequence[float | None]) -> list[str]:
    """A score's means, all at one precision."""
    large = all(mean is None or abs(mean) >= 10 for mean in means)
    return [f"{mean:,.1f}" if large and mean is not None else figure(mean) for mean in means]


@public
@dataclass(frozen=True, repr=False)
class PlacementReport(Report):
    """A Report that also has `rules`, and in `means` each score's name and mean in each class."""

    rules: tuple[RuleReport, ...] = ()
    means: tuple[tuple[Any, tuple[float | None, ...]], ...] = ()
    doubts: int = 0  # the length of the placement's `to_check`
    edited: bool = False  # by hand, so that a rule which is not met is broken and not widened

    @property
    def bounds_met(self) -> bool:
        return all(rule.met for rule in self.rules)

    def to_dict(self) -> dict[str, Any]:
        means = {str(name): list(own) for name, own in self.means}
        return super().to_dict() | {"rules": list(map(asdict, self.rules)), "means": means}

    def class_table(self) -> list[list[Any]]:
        """A header, then a row for each class: its size, counts and means."""
        columns = [["class", *self.communities], ["size", *self.sizes]]
        for attribute in self._attributes:
            by_group = zip(attribute.groups, zip(*attribute.counts, strict=True), strict=True)
            columns += [[f"{attribute.name}={group}", *counts] for group, counts in by_group]
        columns += [[f"mean {name}", *mean_cells(means)] for name, means in self.means]
        return [list(row) for row in zip(*columns, strict=True)]

    def verdict(self) -> list[str]:
        """Which rules are not met, or that all are."""
        missed, total = [rule for rule in self.rules if not rule.met], f"{len(self.rules):,}"
        if not missed and self.doubts:
            doubts = counted(self.doubts, "thing")
            return [
                f"The rules hold as the sheet was read ({total} checked), with {doubts} to check."
            ]
        if not missed:
            return [f"Every rule is met ({total} checked)."]
        broken = "is broken" if len(missed) == 1 else "are broken"
        lines = [
            f"{counted(len(missed), 'rule')} of {total} "
            f"{broken if self.edited else 'had to be widened'}:"
        ]
        lines += [f"  {rule}" for rule in missed[:_SHOWN_RULES]]
        if len(missed) > _SHOWN_RULES:
            lines.append(f"  and {len(missed) - _SHOWN_RULES:,} more")
        return lines

    def _summary(self) -> tuple[list[list[Any]], list[str]]:
        more = len(self.sizes) - _SHOWN_CLASSES
        hidden = [f"({more:,} more classes are hidden: see to_dict())"] if more > 0 else []
        return self.class_table()[: 1 + _SHOWN_CLASSES], hidden + self.verdict()

    def __repr__(self) -> str:
        rows, lines = self._summary()
        return "\n".join([text_table(rows), "", *lines])

    def _repr_html_(self) -> str:
        rows, lines = self._summary()
        return f"<div>{html_table(rows)}{'<br>'.join(map(html_text, lines))}</div>"


def measured(setting: Setting, labels: list[int], edited: bool) -> PlacementReport:
    """The report of some classes, with every rule checked."""
    arcs, k, groupings = setting.arcs(), len(setting.classes), []
    for name, values in setting.groups.items():
        if groups := in_order(set(values) - {None}):
            groupings.append(Grouping(name, tuple(groups), codes_of(values, groups)))
    everybody = Selection(
        nodes=setting.nodes,
        positions=np.arange(len(labels)),
        adjacency=arcs.maximum(arcs.T),
        groupings=tuple(groupings),
        excluded={},
    )
    figures = build_report(everybody, np.array(labels), setting.classes)
    return PlacementReport(
        **{field.name: getattr(figures, field.name) for field in fields(figures)},
        rules=tuple(setting.check(labels)),
        means=tuple(
            (name, tuple(class_means(own, labels, k))) for name, own in setting.scores.items()
        ),
        doubts=len(setting.doubts),
        edited=edited,
    )
