"""The fairness and quality figures of a partition."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from .._core import measures
from .._core.types import Array
from .._network.groups import Grouping
from .._network.selection import Selection
from .._public import public
from .._text import figure, html_table, html_text, text_table

_FAIRNESS = ("average_balance", "min_balance", "min_ratio")
FIGURES = (*_FAIRNESS, *measures.Quality._fields, "alone")
_SHOWN_COMMUNITIES = 30
_SHOWN_GROUPS = 12


def json_value(value: Any) -> Any:
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, str | int) else str(value)


def _worst_gaps(counts: Array) -> Array:
    """Each group's own min_ratio. Of groups that are absent somewhere, the larger comes first."""
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return measures.cell_ratios(counts).min(axis=0) - (expected * (counts == 0)).max(axis=0)


def _json_key(key: Any) -> str:
    return "=".join(map(str, key)) if isinstance(key, tuple) else str(key)


class _Frozen(dict[Any, Any]):
    """A mapping that cannot be changed. A copy or a pickle of it is a plain dict."""

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("A report cannot be changed.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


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
    alone: tuple[int, ...] | None = None  # of each group
    kept: tuple[float | None, ...] | None = None  # the share of each group's tie weight

    @property
    def cramers_v(self) -> float:
        return float(measures.cramers_v(np.array(self.counts)))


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
    alone, alone_by_group : int and mapping
        How many nodes have neighbours but none in their own community, in all and in each group
        (keyed like `group_counts`). None in a report that version 0.1 stored.
    cramers_v : float or None
        How strongly community and group go together, from 0 to 1; the worst over the attributes.
    kept_by_group : mapping
        The share of each group's tie weight that stays inside its members' communities; None for
        a group without ties. The mapping is None in a report that version 0.2 or earlier stored.
    left_out : int
        How many of the graph's nodes are in no community, and so in no figure.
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
    alone: int | None = None  # a default, so that reports stored without it still load
    left_out: int = field(default=0, compare=False)

    def _keyed(self, values: Callable[[AttributeReport], Sequence[Any]]) -> Mapping[Hashable, Any]:
        several = len(self._attributes) > 1
        return _Frozen(
            ((attribute.name, group) if several else group, value)
            for attribute in self._attributes
            for group, value in zip(attribute.groups, values(attribute), strict=True)
        )

    @property
    def alone_by_group(self) -> Mapping[Hashable, int] | None:
        return None if self.alone is None else self._keyed(lambda attribute: attribute.alone or ())

    @property
    def kept_by_group(self) -> Mapping[Hashable, float | None] | None:
        if any(attribute.kept is None for attribute in self._attributes):
            return None
        return self._keyed(lambda attribute: attribute.kept or ())

    @property
    def cramers_v(self) -> float | None:
        return max((attribute.cramers_v for attribute in self._attributes), default=None)

    @property
    def attributes(self) -> Mapping[Hashable, AttributeReport]:
        return _Frozen({attribute.name: attribute for attribute in self._attributes})

    @property
    def group_counts(self) -> tuple[Mapping[Hashable, int], ...]:
        rows = zip(*(attribute.counts for attribute in self._attributes), strict=True)
        keys = list(self._keyed(lambda attribute: attribute.counts[0]))
        counts = [_Frozen(zip(keys, chain(*row), strict=True)) for row in rows]
        return tuple(counts or [_Frozen()] * len(self.sizes))

    def to_records(self) -> list[dict[str, Any]]:
        """A row for each community, ready for ``pandas.DataFrame``.

        The keys are `community`, `size`, each group's count as in ``"gender=F"``, and the
        community's own `balance` and `min_ratio`, the worst over the attributes.
        """
        pairs = zip(self.communities, self.sizes, strict=True)
        rows: list[dict[str, Any]] = [{"community": label, "size": size} for label, size in pairs]
        for attribute in self._attributes:
            for row, counts in zip(rows, attribute.counts, strict=True):
                names = (f"{attribute.name}={group}" for group in attribute.groups)
                row.update(zip(names, counts, strict=True))
        if tables := [np.array(attribute.counts) for attribute in self._attributes]:
            balances = np.min([measures.balances(table) for table in tables], axis=0)
            ratios = np.min([measures.cell_ratios(table).min(axis=1) for table in tables], axis=0)
            for row, balance, ratio in zip(rows, balances.tolist(), ratios.tolist(), strict=True):
                row.update(balance=balance, min_ratio=ratio)
        return rows

    def to_dict(self) -> dict[str, Any]:
        """The report as plain JSON values. A name or group that JSON lacks becomes a string."""
        by_group = None if self.alone_by_group is None else dict(self.alone_by_group)
        kept = self.kept_by_group
        return {
            "communities": [json_value(label) for label in self.communities],
            "sizes": list(self.sizes),
            **{name: getattr(self, name) for name in FIGURES},
            "alone_by_group": by_group and {_json_key(key): n for key, n in by_group.items()},
            "cramers_v": self.cramers_v,
            "kept_by_group": None if kept is None else {_json_key(k): v for k, v in kept.items()},
            "left_out": self.left_out,
            "attributes": {
                str(attribute.name): {
                    "groups": [json_value(group) for group in attribute.groups],
                    "counts": [list(row) for row in attribute.counts],
                    "alone": None if attribute.alone is None else list(attribute.alone),
                    **{name: getattr(attribute, name) for name in (*_FAIRNESS, "cramers_v")},
                }
                for attribute in self._attributes
            },
        }

    def _tables(self) -> tuple[list[list[list[Any]]], str]:
        """The counts and the figures as rows of cells, and a note on what they lack."""
        shown = min(len(self.sizes), _SHOWN_COMMUNITIES)
        columns: list[list[Any]] = [
            ["community", *self.communities[:shown], "all", "alone"],
            ["size", *self.sizes[:shown], sum(self.sizes), self.alone],
        ]
        groups = [(a, s) for a in self._attributes for s in range(len(a.groups))]
        gaps = [gap for a in self._attributes for gap in _worst_gaps(np.array(a.counts))]
        for place in sorted(np.argsort(gaps, kind="stable")[:_SHOWN_GROUPS]):
            attribute, s = groups[place]
            counts = [row[s] for row in attribute.counts]
            alone = attribute.alone and attribute.alone[s]
            columns.append(
                [f"{attribute.name}={attribute.groups[s]}", *counts[:shown], sum(counts), alone]
            )
        rows = [list(row) for row in zip(*columns, strict=True)][: None if self.alone else -1]
        tables = [rows]
        if len(self._attributes) > 1:
            own = [[a.name, *(figure(getattr(a, n)) for n in _FAIRNESS)] for a in self._attributes]
            tables.append([["attribute", *_FAIRNESS], *own])
        names = [name for name in FIGURES if getattr(self, name) is not None]
        tables.append([names, [figure(getattr(self, name)) for name in names]])
        notes = []
        if more := len(self.sizes) - shown:
            notes.append(f"{more:,} more communities are hidden")
        if (more := len(groups) - _SHOWN_GROUPS) > 0:
            notes.append(
                f"the {_SHOWN_GROUPS} least proportional groups are shown, and {more:,} more "
                "are hidden"
            )
        lines = [f"({'; '.join(notes)}: see to_dict())"] if notes else []
        if self.left_out:
            total = self.left_out + sum(self.sizes)
            lines.append(f"These figures do not cover {self.left_out:,} of the {total:,} nodes.")
        return tables, " ".join(lines)

    def __repr__(self) -> str:
        tables, note = self._tables()
        return "\n\n".join(filter(None, [*map(text_table, tables), note]))

    def _repr_html_(self) -> str:
        tables, note = self._tables()
        return "<div>" + "".join(map(html_table, tables)) + html_text(note) + "</div>"


def _attribute_report(
    grouping: Grouping, split: measures.Split, k: int, alone: Array
) -> AttributeReport:
    h = len(grouping.groups)
    counts = measures.count_table(split.labels, k, grouping.codes, h)
    cut, volume = (
        np.bincount(grouping.codes + 1, w, h + 1)[1:] for w in (split.outward, split.degrees)
    )
    balances = measures.balances(counts)
    return AttributeReport(
        name=grouping.name,
        groups=grouping.groups,
        counts=tuple(map(tuple, counts.tolist())),
        average_balance=float(balances.mean()),
        min_balance=float(balances.min()),
        min_ratio=measures.min_ratio(counts),
        alone=tuple(
            np.bincount(grouping.codes[alone] + 1, minlength=counts.shape[1] + 1)[1:].tolist()
        ),
        kept=tuple(float(1 - c / v) if v else None for c, v in zip(cut, volume, strict=True)),
    )


def build_report(network: Selection, labels: Array, names: Sequence[Hashable]) -> Report:
    """The report for labels that index `names` and use each of them."""
    split = measures.Split.of(network.adjacency, labels)
    k, alone = len(names), split.alone()
    attributes = tuple(
        _attribute_report(grouping, split, k, alone) for grouping in network.groupings
    )
    figures = split.quality(k)._asdict()
    figures |= {n: min((getattr(a, n) for a in attributes), default=None) for n in _FAIRNESS}
    return Report(
        communities=tuple(names),
        sizes=tuple(np.bincount(labels, minlength=k).tolist()),
        **figures,
        _attributes=attributes,
        alone=int(alone.sum()),
        left_out=len(network.excluded),
    )
