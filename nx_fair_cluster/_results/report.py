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
from .._text import html_table, html_text, text_table
from . import report_text
from .asked import Asked, AskedShares
from .report_text import FAIRNESS, FIGURES


def json_value(value: Any) -> Any:
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, str | int) else str(value)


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
    _asked: AskedShares | None = field(default=None, compare=False, repr=False)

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
    bounds_met : bool or None
        Whether the shares and sizes that were asked for hold, recounted from the labels. It is
        None where none were asked for, as in the spectral methods and `fairness_report`.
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
    _gone: int = field(default=0, compare=False)  # members of the communities who left the graph
    _inside: float | None = field(default=None, compare=False)  # share of the ties, by weight
    _sizes: tuple[int, int] | None = field(default=None, compare=False)  # that were asked for

    @property
    def bounds_met(self) -> bool | None:
        if self._sizes is None:
            return None
        tables = (a._asked.recount(np.array(a.counts)) for a in self._attributes if a._asked)
        sized = self._sizes[0] <= min(self.sizes) <= max(self.sizes) <= self._sizes[1]
        return sized and not any(table.breached.any() for table in tables)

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
            "gone": self._gone,
            "ties_inside": self._inside,
            "bounds_met": self.bounds_met,
            "attributes": {
                str(attribute.name): {
                    "groups": [json_value(group) for group in attribute.groups],
                    "counts": [list(row) for row in attribute.counts],
                    "alone": None if attribute.alone is None else list(attribute.alone),
                    **{name: getattr(attribute, name) for name in (*FAIRNESS, "cramers_v")},
                }
                for attribute in self._attributes
            },
        }

    def _verdict(self) -> list[str]:
        if self._sizes is None:
            return []
        (least, most), sizes = self._sizes, ""
        if least == most == min(self.sizes) == max(self.sizes):
            sizes = f"Every community has {least:,} nodes, as it must."
        elif least > 1 or most < sum(self.sizes):
            sizes = (
                f"The sizes are from {min(self.sizes):,} to {max(self.sizes):,}, and may be from "
                f"{least:,} to {most:,}."
            )
        return report_text.verdict(bool(self.bounds_met), self._attributes, self.communities, sizes)

    def _shown(self, table: Callable[[Any], str], lines: Callable[[list[str]], str]) -> list[str]:
        """The verdict, the tables and the notes, in the form that two functions give them."""
        attributes = self._attributes
        counts = report_text.count_table(attributes, self.communities, self.sizes, self.alone)
        tables = [counts, *report_text.figure_tables(self, attributes)]
        notes = report_text.coverage(attributes, self.sizes, self.left_out, self._gone)
        if self._inside is not None:
            notes.insert(0, f"{self._inside:.1%} of the ties lie inside communities.")
        return list(filter(None, [lines(self._verdict()), *map(table, tables), lines(notes)]))

    def __repr__(self) -> str:
        return "\n\n".join(self._shown(text_table, "\n".join))

    def _repr_html_(self) -> str:
        parts = self._shown(html_table, lambda lines: "<br>".join(map(html_text, lines)))
        return f"<div>{''.join(parts)}</div>"


def _attribute_report(
    grouping: Grouping, split: measures.Split, k: int, alone: Array, asked: AskedShares | None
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
        _asked=asked,
    )


def build_report(
    network: Selection, labels: Array, names: Sequence[Hashable], asked: Asked | None = None
) -> Report:
    """The report for labels that index `names` and use each of them."""
    split = measures.Split.of(network.adjacency, labels)
    k, alone = len(names), split.alone()
    attributes = tuple(
        _attribute_report(grouping, split, k, alone, asked and asked.shares[number])
        for number, grouping in enumerate(network.groupings)
    )
    volume = split.degrees.sum()
    figures = split.quality(k)._asdict()
    figures |= {n: min((getattr(a, n) for a in attributes), default=None) for n in FAIRNESS}
    return Report(
        communities=tuple(names),
        sizes=tuple(np.bincount(labels, minlength=k).tolist()),
        **figures,
        _attributes=attributes,
        alone=int(alone.sum()),
        left_out=len(network.excluded),
        _inside=float(1 - split.outward.sum() / volume) if volume else None,
        _sizes=asked and asked.sizes,
    )
