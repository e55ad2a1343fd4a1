"""The result of segregation."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from .._public import public
from .._text import amount, figure, html_table, html_text, printable, text_table
from .report import json_value

INDICES = ("cramers_v", "theil_h", "dissimilarity", "min_ratio")
LEVEL = 0.05  # of significance, and the false discovery rate
_SHOWN_OUTLIERS = 8


@public
@dataclass(frozen=True, repr=False)
class Segregation:
    """How unevenly groups are spread over communities, beside what chance would give.

    Each index runs from 0, where every community has the overall shares, to 1.

    Attributes
    ----------
    group_attr : attribute name
    cramers_v : float
        The association between community and group.
    theil_h : float
        The share of the groups' entropy that knowing a node's community removes.
    dissimilarity : float
        The multigroup index: the nodes that would have to move for even shares, over the most that
        could have to.
    min_ratio : float
        As in `Report`. Here 1 is even.
    p_value : float
        The share of the shuffles whose Cramér's V is at least as high, counting the real one.
    chance : dict
        For each of the four figures, the range that holds 95% of the shuffles.
    outliers : list of (community, group)
        The counts that differ from chance, at a false discovery rate of 5%; the surest first.
    permutations : int
    """

    group_attr: Hashable
    cramers_v: float
    theil_h: float
    dissimilarity: float
    min_ratio: float
    p_value: float
    chance: dict[str, tuple[float, float]]
    outliers: list[tuple[Hashable, Hashable]]
    permutations: int
    _counts: tuple[tuple[float, float], ...]  # found and expected, for each outlier
    _uncounted: int  # nodes without a community or a group
    _groups: int = field(default=0, compare=False)  # how many there are

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values. Each outlier comes with its count and the expected."""
        return {
            "group_attr": json_value(self.group_attr),
            **{name: getattr(self, name) for name in (*INDICES, "p_value", "permutations")},
            "chance": {name: list(limits) for name, limits in self.chance.items()},
            "outliers": [
                {"community": json_value(c), "group": json_value(g), "count": n, "expected": mean}
                for (c, g), (n, mean) in zip(self.outliers, self._counts, strict=True)
            ],
            "left_out": self._uncounted,
        }

    def _sentences(self) -> list[str]:
        name, p = printable(self.group_attr, 60), f"p = {self.p_value:.2g}"
        shuffles = f"{p}, from {self.permutations:,} shuffles"
        if self.p_value <= LEVEL:
            lines = [f"By {name}, the communities are more segregated than chance ({shuffles})."]
            lines.append("That does not show what causes it.")
        else:
            lines = [f"By {name}, the communities are no more segregated than chance ({shuffles})."]
            lines.append("That does not rule out segregation too slight for so few nodes to show.")
        shown = list(zip(self.outliers, self._counts, strict=True))
        if self._groups == 2:  # too many of one group and too few of the other are one fact
            high = {community for (community, _), (count, mean) in shown if count > mean}
            shown = [(cell, own) for cell, own in shown if own[0] > own[1] or cell[0] not in high]
        for (community, group), (count, mean) in shown[:_SHOWN_OUTLIERS]:
            lines.append(
                f"Community {printable(community, 60)} has {amount(count)} with {name} "
                f"{printable(group, 60)}, where chance gives about {mean:,.1f}."
            )
        if (more := len(shown) - _SHOWN_OUTLIERS) > 0:
            lines.append(f"{more:,} more counts differ from chance.")
        if self._uncounted:
            lines.append(f"Not counted, for want of a community or a group: {self._uncounted:,}.")
        return lines

    def _table(self) -> list[list[str]]:
        return [["index", "found", "95% of shuffles"]] + [
            [name, figure(getattr(self, name)), " to ".join(map(figure, self.chance[name]))]
            for name in INDICES
        ]

    def __repr__(self) -> str:
        return "\n".join([*self._sentences(), "", text_table(self._table())])

    def _repr_html_(self) -> str:
        sentences = "<br>".join(map(html_text, self._sentences()))
        return f"<div>{sentences}{html_table(self._table())}</div>"
