"""The fairness and quality figures of a partition."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np

from .._core import measures
from .._core.types import Array
from .._network.groups import Grouping
from .._network.selection import Selection
from .._public import public
from .._text import figure, html_table, html_text, text_table

_FAIRNESS = ("average_balance", "min_balance", "min_ratio")
FIGURES = (*_FAIRNESS, *measures.Quality._fields)
_SHOWN_COMMUNITIES = 30
_SHOWN_GROUPS = 12


def _json_value(value: Any) -> Any:
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, str | int) else str(value)


@public
@dataclass(frozen=True)
class AttributeReport:
    """One attribute's figures. `counts[c][s]` is the number of `groups[s]` in community c."""

    name: Hashable
    groups: tuple[Hashable, ...]
    counts: tuple[tuple[int, ...], ...]
    average_balance: float
    min_balance: float
    min_ratio: float


@public
@dataclass(frozen=True, repr=False)
class Report:
    """How fair a partition is, and how well it follows the edges. It cannot be changed.

    All figures are measured on the subgraph of the nodes that are in a community.

    Attributes
    ----------
    communities, sizes : tuple
        Each community's label and number of nodes.
    average_balance, min_balance, min_ratio : float or None
        The worst over the group attributes; None if there are none.
    modularity, ncut, ratio_cut, cohesion : float
        The quality of the communities.
    attributes : mapping
        For each group attribute its own `groups`, `counts`, `average_balance`, `min_balance`
        and `min_ratio`.
    group_counts : tuple of mappings
        For each community, group to count. With several attributes the keys are
        (attribute, group).
    """

    communities: tuple[Hashable, ...]
    sizes: tuple[int, ...]
    average_balance: float | None
    min_balance: float | None
    min_ratio: float | None
    modularity: float
    ncut: float
    ratio_cut: float
    cohesion: float
    _attributes: tuple[AttributeReport, ...] = field(default=())

    @property
    def attributes(self) -> Mapping[Hashable, AttributeReport]:
        return MappingProxyType({attribute.name: attribute for attribute in self._attributes})

    @property
    def group_counts(self) -> tuple[Mapping[Hashable, int], ...]:
        several = len(self._attributes) > 1
        return tuple(
            MappingProxyType(
                {
                    (attribute.name, group) if several else group: count
                    for attribute in self._attributes
                    for group, count in zip(attribute.groups, attribute.counts[c], strict=True)
                }
            )
            for c in range(len(self.sizes))
        )

    def to_dict(self) -> dict[str, Any]:
        """The report as plain JSON values. A name or group that JSON lacks becomes a string."""
        return {
            "communities": [_json_value(label) for label in self.communities],
            "sizes": list(self.sizes),
            **{name: getattr(self, name) for name in FIGURES},
            "attributes": {
                str(attribute.name): {
                    "groups": [_json_value(group) for group in attribute.groups],
                    "counts": [list(row) for row in attribute.counts],
                    **{name: getattr(attribute, name) for name in _FAIRNESS},
                }
                for attribute in self._attributes
            },
        }

    def _tables(self) -> tuple[list[list[list[Any]]], str]:
        """The counts and the figures as rows of cells, and a note on what was cut."""
        columns: list[list[Any]] = [
            ["community", *self.communities, "all"],
            ["size", *self.sizes, sum(self.sizes)],
        ]
        for attribute in self._attributes:
            by_group = zip(attribute.groups, zip(*attribute.counts, strict=True), strict=True)
            columns += [[f"{attribute.name}={g}", *counts, sum(counts)] for g, counts in by_group]
        rows = [list(row) for row in zip(*columns[: 2 + _SHOWN_GROUPS], strict=True)]
        hidden = (len(self.sizes) - _SHOWN_COMMUNITIES, len(columns) - 2 - _SHOWN_GROUPS)
        del rows[1 + _SHOWN_COMMUNITIES : -1]
        tables = [rows]
        if len(self._attributes) > 1:
            own = [[a.name, *(figure(getattr(a, n)) for n in _FAIRNESS)] for a in self._attributes]
            tables.append([["attribute", *_FAIRNESS], *own])
        names = [name for name in FIGURES if getattr(self, name) is not None]
        tables.append([names, [figure(getattr(self, name)) for name in names]])
        kinds = zip(hidden, ("communities", "groups"), strict=True)
        cut = " and ".join(f"{count:,} more {kind}" for count, kind in kinds if count > 0)
        return tables, cut and f"({cut} in to_dict())"

    def __repr__(self) -> str:
        tables, note = self._tables()
        return "\n\n".join(filter(None, [*map(text_table, tables), note]))

    def _repr_html_(self) -> str:
        tables, note = self._tables()
        return "<div>" + "".join(map(html_table, tables)) + html_text(note) + "</div>"


def _attribute_report(grouping: Grouping, labels: Array, k: int) -> AttributeReport:
    counts = measures.count_table(labels, k, grouping.codes, len(grouping.groups))
    balances = measures.balances(counts)
    return AttributeReport(
        name=grouping.name,
        groups=grouping.groups,
        counts=tuple(map(tuple, counts.tolist())),
        average_balance=float(balances.mean()),
        min_balance=float(balances.min()),
        min_ratio=measures.min_ratio(counts),
    )


def build_report(network: Selection, labels: Array, names: Sequence[Hashable]) -> Report:
    """The report for labels that index `names` and use each of them."""
    k = len(names)
    attributes = tuple(_attribute_report(grouping, labels, k) for grouping in network.groupings)
    figures = measures.quality(network.adjacency, labels, k)._asdict()
    figures |= {n: min((getattr(a, n) for a in attributes), default=None) for n in _FAIRNESS}
    return Report(
        communities=tuple(names),
        sizes=tuple(np.bincount(labels, minlength=k).tolist()),
        **figures,
        _attributes=attributes,
    )
