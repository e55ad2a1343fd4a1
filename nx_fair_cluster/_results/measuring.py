"""From labels to their report. Everything that was asked for is recounted here."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._core import matrices, measures
from .._core.communities.objectives import OBJECTIVES
from .._core.types import Array
from .._messages import arg
from .._network.groups import Grouping
from .._network.selection import Selection
from .._text import counted, show_some
from .asked import Asked, AskedShares
from .report import AttributeReport, Report
from .report_text import FAIRNESS

_MUCH_IN_PIECES = 0.03  # of the people, who are cut off from the main piece of their community
_SHOWN_ISLANDS = 5


def _attribute_report(
    grouping: Grouping, split: measures.Split, k: int, alone: Array, asked: AskedShares | None
) -> AttributeReport:
    counts, parts = grouping.counts(split.labels, k), split.modularities()
    cut, volume, modularity = map(grouping.apportioned, (split.outward, split.degrees, parts))
    balances, members = measures.balances(counts), grouping.members
    lone = measures.count_table(alone.astype(np.intp), 2, members, len(grouping.groups))[1]
    in_none = members < 0 if members.ndim == 1 else ~members.any(axis=1)
    return AttributeReport(
        name=grouping.name,
        groups=grouping.groups,
        counts=tuple(map(tuple, counts.tolist())),
        average_balance=float(balances.mean()),
        min_balance=float(balances.min()),
        min_ratio=measures.min_ratio(counts),
        alone=tuple(lone.tolist()),
        kept=tuple(float(1 - c / v) if v else None for c, v in zip(cut, volume, strict=True)),
        _asked=asked,
        _modularity=(*modularity.tolist(), *[float(parts[in_none].sum())] * bool(in_none.any())),
    )


def _islands(network: Selection, component: Array) -> str:
    members = np.argsort(component, kind="stable")
    islands = np.split(members, np.cumsum(np.bincount(component))[:-1])[1:]
    shown = [show_some(network.named(own[:3]), 3, len(own)) for own in islands[:_SHOWN_ISLANDS]]
    more = [f"and {len(islands) - _SHOWN_ISLANDS:,} more"] * (len(islands) > _SHOWN_ISLANDS)
    return (
        f"The graph has {counted(len(islands), 'island')} that no edge joins to the rest, and a "
        f"community may have one piece on each: {'; '.join(shown + more)}."
    )


def _connectedness(
    network: Selection, labels: Array, pieces: Array, asked: bool
) -> tuple[bool | None, list[str]]:
    """Whether the communities are connected, if that was asked for; and what is to be said."""
    component = np.zeros(len(labels), np.intp)
    if not network.connected:
        component = matrices.largest_first(matrices.components(network.adjacency))
    in_component = labels
    if component.any():
        in_component = np.unique(component * (labels.max() + 1) + labels, return_inverse=True)[1]
    if asked:
        islands = [_islands(network, component)] if component.any() else []
        return bool(pieces.max() == in_component.max()), islands
    stray = 1 - measures.in_largest_piece(in_component, pieces, network.people)
    if stray < _MUCH_IN_PIECES:
        return None, []
    return None, [
        f"The communities are in {pieces.max() + 1:,} pieces, and {stray:.0%} of the members are "
        f"cut off from the main piece of their own. To forbid that, pass {arg('connected', True)}."
    ]


def _recounted(network: Selection, labels: Array, pieces: Array, asked: Asked) -> dict[str, Any]:
    """The report's fields about the rules."""
    k, (connected, notes) = (
        labels.max() + 1,
        _connectedness(network, labels, pieces, asked.connected),
    )
    apart = [len(set(labels[own].tolist())) == len(own) for own in asked.apart]
    together = [len(set(labels[own].tolist())) == 1 for own in asked.together]
    name, resolution = asked.objective
    objective = None
    if OBJECTIVES[name].null_model and (name, resolution) != ("modularity", 1):
        objective = (name, resolution, network.costs(name, resolution).value(labels))
    return {
        "_sizes": asked.sizes,
        "_targets": asked.targets,
        "_scores": tuple(score.report(labels, k, network.people) for score in asked.scores),
        "_sets": {"apart": (sum(apart), len(apart)), "together": (sum(together), len(together))},
        "_connected": connected,
        "_objective": objective,
        "_notes": (*notes, *asked.notes),
    }


def reasons(excluded: dict[Hashable, str]) -> tuple[tuple[str, int, str], ...]:
    """Each reason for which nodes were left out, with how many and some of them."""
    by_reason: dict[str, list[Hashable]] = {}
    for node, reason in excluded.items():
        by_reason.setdefault(reason, []).append(node)
    return tuple((reason, len(nodes), show_some(nodes)) for reason, nodes in by_reason.items())


def build_report(
    network: Selection, labels: Array, names: Sequence[Hashable], asked: Asked | None = None
) -> Report:
    """The report for labels that index `names` and use each of them."""
    split = measures.Split.of(network.adjacency, labels)
    k, alone, pieces, people = len(names), split.alone(), split.pieces(), network.people
    alone = alone if people is None else alone & (people > 0)
    attributes = tuple(
        _attribute_report(grouping, split, k, alone, asked and asked.shares[number])
        for number, grouping in enumerate(network.groupings)
    )
    volume, of_piece = split.degrees.sum(), np.zeros(pieces.max() + 1, np.intp)
    of_piece[pieces] = labels
    figures = split.quality(k, people, pieces)._asdict()
    figures |= {n: min((getattr(a, n) for a in attributes), default=None) for n in FAIRNESS}
    if network.all_arcs is not None:
        figures["_directed"] = network.costs("directed_modularity").value(labels)
    if not matrices.is_unweighted(split.adjacency) or split.unit != 1:
        figures["_ties"] = (split.inner.nnz // 2, split.adjacency.nnz // 2)
    if people is not None:
        figures["_nodes"], figures["_lone_people"] = len(labels), people[alone].sum().item()
    return Report(
        communities=tuple(names),
        sizes=tuple(network.sizes(labels, k).tolist()),
        **figures,
        _attributes=attributes,
        alone=int(alone.sum()),
        left_out=len(network.excluded),
        cut=float(split.outward.sum()) * split.unit / 2,
        pieces=tuple(np.bincount(of_piece, minlength=k).tolist()),
        _inside=float(1 - split.outward.sum() / volume) if volume else None,
        _reasons=reasons(network.excluded),
        **(_recounted(network, labels, pieces, asked) if asked else {}),
    )
