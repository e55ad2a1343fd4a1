"""The fairness and quality figures of a partition."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from .._core import measures
from .._messages import Message
from .._public import public
from .._text import html_table, html_text, text_table
from . import report_text, verdict
from .asked import AskedShares
from .report_text import FAIRNESS, FIGURES
from .scores import ScoreReport

_ROUNDING = 1e-12  # of a size that is a sum of fractions


def json_value(value: Any) -> Any:
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, str | int) else str(value)


def group_label(key: Any) -> str:
    """A group, or an attribute with a group, as text."""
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
    # Each group's part of the modularity, and then that of any nodes in no group.
    _modularity: tuple[float, ...] | None = field(default=None, compare=False, repr=False)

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
        Each community's label and size: its nodes, or with `node_weight` or `Counts` its people.
    bounds_met : bool or None
        Whether all that was asked for holds, recounted from the labels: the shares, sizes, scores,
        `apart`, `together` and `connected`. It is None where nothing was asked for, as in the
        spectral methods and `fairness_report`.
    average_balance, min_balance, min_ratio : float or None
        The worst over the group attributes; None if there are none.
    modularity, ncut, ratio_cut, cohesion : float
        The quality of the communities. On a directed graph, a pair counts as one tie.
    cut : float
        The weight of the edges between communities.
    pieces : tuple of int
        The number of connected pieces of each community.
    modularity_by_group : mapping
        Each group's part of the modularity (Gkartzios, Pitoura and Tsaparas, 2025), keyed like
        `group_counts`. Any nodes without a group count as the group None, so that each attribute's
        values add up to `modularity`. These three are None in a report that version 0.4 stored.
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
    _sizes: tuple[Any, Any] | None = field(default=None, compare=False)  # as in `Asked`
    cut: float | None = field(default=None, compare=False)
    pieces: tuple[int, ...] | None = field(default=None, compare=False)
    _nodes: int | None = field(default=None, compare=False)  # if the sizes count people
    _lone_people: float = field(default=0, compare=False)  # on the nodes that are alone
    _ties: tuple[int, int] | None = field(
        default=None, compare=False
    )  # inside and all, if weighted
    _directed: float | None = field(default=None, compare=False)  # modularity, if G is directed
    # Why nodes were left out: each reason, with how many and some of them.
    _reasons: tuple[tuple[str, int, str], ...] = field(default=(), compare=False)
    _targets: tuple[float, ...] | None = field(default=None, compare=False)
    _scores: tuple[ScoreReport, ...] = field(default=(), compare=False)
    # For apart and together: the sets that are kept, and all of them.
    _sets: dict[str, tuple[int, int]] | None = field(default=None, compare=False)
    _connected: bool | None = field(default=None, compare=False)  # None if it was not asked for
    # An objective that is not among the figures: its name, resolution and value.
    _objective: tuple[str, float, float] | None = field(default=None, compare=False)
    _notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def _unit(self) -> str:
        return "nodes" if self._nodes is None else "people"

    @property
    def bounds_met(self) -> bool | None:
        if self._sizes is None:
            return None
        tables = (a._asked.recount(np.array(a.counts)) for a in self._attributes if a._asked)
        sizes, (least, most) = np.array(self.sizes), self._sizes
        return bool(
            ((least <= sizes * (1 + _ROUNDING)) & (sizes * (1 - _ROUNDING) <= most)).all()
            and not any(table.breached.any() for table in tables)
            and all(score.is_met for score in self._scores)
            and all(kept == total for kept, total in (self._sets or {}).values())
            and self._connected is not False
        )

    def _keyed(self, values: Callable[[AttributeReport], Sequence[Any]]) -> Mapping[Hashable, Any]:
        several = len(self._attributes) > 1
        return _Frozen(
            ((attribute.name, group) if several else group, value)
            for attribute in self._attributes
            for group, value in zip((*attribute.groups, None), values(attribute), strict=False)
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
    def modularity_by_group(self) -> Mapping[Hashable, float] | None:
        if self.cut is None:
            return None
        return self._keyed(lambda attribute: attribute._modularity or ())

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
        community's own `balance` and `min_ratio`, the worst over the attributes. Where they were
        asked for, there are also `target`, and each score as in ``"mean age"`` and ``"sd age"``.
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
        more: dict[str, Any] = {"target": self._targets} if self._targets else {}
        for score in self._scores:
            more |= {f"mean {score.name}": score.means, f"sd {score.name}": score.deviations}
        return [row | {key: own[c] for key, own in more.items()} for c, row in enumerate(rows)]

    def to_dict(self) -> dict[str, Any]:
        """The report as plain JSON values. A name or group that JSON lacks becomes a string."""
        by_group = None if self.alone_by_group is None else dict(self.alone_by_group)
        kept, parts = self.kept_by_group, self.modularity_by_group
        objective = dict(zip(("name", "resolution", "value"), self._objective or (), strict=False))
        return {
            "communities": [json_value(label) for label in self.communities],
            "sizes": list(self.sizes),
            **{name: getattr(self, name) for name in FIGURES},
            "alone_by_group": by_group and {group_label(key): n for key, n in by_group.items()},
            "cramers_v": self.cramers_v,
            "kept_by_group": None if kept is None else {group_label(k): v for k, v in kept.items()},
            "left_out": self.left_out,
            "gone": self._gone,
            "ties_inside": self._inside,
            "bounds_met": self.bounds_met,
            "cut": self.cut,
            "pieces": self.pieces and list(self.pieces),
            "modularity_by_group": None
            if parts is None
            else {group_label(k): v for k, v in parts.items()},
            "directed_modularity": self._directed,
            "objective": objective or None,
            "targets": self._targets and list(self._targets),
            "scores": {str(score.name): score.to_dict() for score in self._scores},
            "notes": [str(Message(note)) for note in self._notes],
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
        met, names = bool(self.bounds_met), self.communities
        lines = [verdict.of_shares(met, self._attributes, names)]
        if self._targets:
            sizes = verdict.of_targets(self.sizes, self._targets, self._sizes, self._unit)
            lines = [sizes, *report_text.ties(self), *lines]
        else:
            lines.append(verdict.of_sizes(self.sizes, *self._sizes, self._unit))
        lines += [verdict.why_low(attribute) for attribute in self._attributes if met]
        lines += [verdict.of_score(score, names) for score in self._scores]
        lines += [verdict.of_sets(kind, *own) for kind, own in (self._sets or {}).items() if own[1]]
        if self._connected is not None:
            lines.append(f"{'Every' if self._connected else 'Not every'} community is connected.")
        return list(filter(None, lines))

    def _shown(self, table: Callable[[Any], str], lines: Callable[[list[str]], str]) -> list[str]:
        """The verdict, the tables and the notes, in the form that two functions give them."""
        attributes = self._attributes
        tables = [
            report_text.count_table(self, attributes),
            *report_text.figure_tables(self, attributes),
        ]
        notes = [] if self._targets else report_text.ties(self)
        notes += [
            *report_text.objectives(self),
            *self._notes,
            *report_text.coverage(self, attributes),
        ]
        return list(filter(None, [lines(self._verdict()), *map(table, tables), lines(notes)]))

    def _message(self) -> Message:
        """The report as text, whose mentions of arguments a front end can word."""
        return Message("\n\n".join(self._shown(text_table, "\n".join)))

    def __repr__(self) -> str:
        return str(self._message())

    def _repr_html_(self) -> str:
        def lines(texts: list[str]) -> str:
            return "<br>".join(html_text(Message(text)) for text in texts)

        return f"<div>{''.join(self._shown(html_table, lines))}</div>"
