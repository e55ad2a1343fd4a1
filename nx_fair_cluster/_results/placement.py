"""The result of place."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from .._public import public
from .._text import counted, figure, html_table, html_text, natural_order, text_table
from .report import Report
from .rules import RuleReport

_SHOWN_CLASSES = 30
_SHOWN_RULES = 20


@public
@dataclass(frozen=True, repr=False)
class PlacementReport(Report):
    """A Report that also has `rules`, and in `means` each score's name and mean in each class."""

    rules: tuple[RuleReport, ...] = ()
    means: tuple[tuple[Any, tuple[float | None, ...]], ...] = ()

    def to_dict(self) -> dict[str, Any]:
        own = {
            "rules": list(map(asdict, self.rules)),
            "means": {str(n): list(m) for n, m in self.means},
        }
        return super().to_dict() | own

    def class_table(self) -> list[list[Any]]:
        """A header, then a row for each class: its size, counts and means."""
        columns = [["class", *self.communities], ["size", *self.sizes]]
        for attribute in self._attributes:
            by_group = zip(attribute.groups, zip(*attribute.counts, strict=True), strict=True)
            columns += [[f"{attribute.name}={group}", *counts] for group, counts in by_group]
        for name, means in self.means:
            large = all(mean is None or abs(mean) >= 10 for mean in means)
            cells = (
                f"{mean:,.1f}" if large and mean is not None else figure(mean) for mean in means
            )
            columns.append([f"mean {name}", *cells])
        return [list(row) for row in zip(*columns, strict=True)]

    def verdict(self) -> list[str]:
        """Which rules had to be widened, or that none had."""
        missed = [rule for rule in self.rules if not rule.met]
        if not missed:
            return [f"Every rule is met ({len(self.rules):,} checked)."]
        lines = [f"{counted(len(missed), 'rule')} of {len(self.rules):,} had to be widened:"]
        more = len(missed) - _SHOWN_RULES
        return (
            lines
            + [f"  {rule}" for rule in missed[:_SHOWN_RULES]]
            + [f"  and {more:,} more"] * (more > 0)
        )

    def _summary(self) -> tuple[list[list[Any]], list[str]]:
        more = len(self.sizes) - _SHOWN_CLASSES
        hidden = [f"({more:,} more classes are hidden: see to_dict())"] * (more > 0)
        return self.class_table()[: 1 + _SHOWN_CLASSES], hidden + self.verdict()

    def __repr__(self) -> str:
        rows, lines = self._summary()
        return "\n".join([text_table(rows), "", *lines])

    def _repr_html_(self) -> str:
        rows, lines = self._summary()
        return f"<div>{html_table(rows)}{'<br>'.join(map(html_text, lines))}</div>"


@public
class Placement(list[set[Any]]):
    """Classes as a list of sets of people, in class order.

    Attributes
    ----------
    labels : dict
        Each person's index in the list. For igraph, people are vertex indices.
    names : list of str
        The classes' names; by default "1", "2" and so on.
    report : Report
        Also has `rules`, each with `kind`, `rule`, `met`, `by` and `detail`, and `means`.
    friendless : set
        Those who chose somebody, and have none of those choices in their class.
    choices, choices_kept : int
        How many choices were made, and how many lie within a class. An undirected edge is two.
    moved : set
        Those who are not in the class that `start` gave them.
    """

    labels: dict[Any, int]
    names: list[str]
    report: PlacementReport
    friendless: set[Any]
    choices: int
    choices_kept: int
    moved: set[Any]
    _shown: dict[Any, str]  # each person's name
    _unchosen: set[Any]
    _before: dict[Any, int]  # the earlier class of those who moved
    _skipped: list[tuple[int, str, str, tuple[str, ...]]]

    def _listing(self, people: set[Any]) -> list[tuple[str, Any]]:
        """Some people's names, in alphabetical order, each with the person."""
        return sorted(
            ((self._shown[p], p) for p in people),
            key=lambda pair: (natural_order(pair[0]), str(pair[1])),
        )

    def to_html(self, title: str = "Class placement") -> str:
        """A page to read and print, which needs no other file.

        It starts with pages for staff. The page of each class shows names only.
        """
        from .placement_page import page

        return page(self, title)
