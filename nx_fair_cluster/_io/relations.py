"""Choosing among, and weighting, several relations or waves in one file."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import TypeAlias

import numpy as np

from .._core.types import Array
from .._messages import arg
from .._network.from_columns import edge_weights
from .._network.groups import folded, whole
from .._network.network import Columns, Values, as_list, taken
from .._text import show, show_some
from .files import note, problem

# Names, or names with their weights.
Wanted: TypeAlias = Sequence[str] | Mapping[str, float] | None

KIND = "relation"  # the edge attribute that a reader adds where it has merged several
# Edge attributes that, by their name, say what kind of tie an edge is, or when it was asked for.
_KIND_NAMES = (KIND, "relationship", "interaction", "layer", ":type", "type", "kind")
_WAVE = re.compile(
    r"(survey[ _]?)?(wave|round|period|time[ _]?point|term|semester|year)([ _]?(no|id|number))?"
)
_MOST_KINDS = 200


def chosen(path: Path, names: Collection[str], wanted: Wanted) -> dict[str, float]:
    """The relations to read, of those that a file declares, each with its weight."""
    if not wanted:
        if len(names) > 1:
            raise problem(
                path,
                f"it holds {len(names):,} relations: {show_some(names, 12)}. Pass "
                f"{arg('relation')} to pick one.",
            )
        return dict.fromkeys(names, 1)
    spelled = {folded(name): name for name in names}
    if not all(name.isdecimal() for name in names):  # a number is then a place in the file
        spelled = {str(number): name for number, name in enumerate(names, 1)} | spelled
    weights = wanted if isinstance(wanted, Mapping) else dict.fromkeys(wanted, 1)
    for name in (name for name in weights if folded(name) not in spelled):
        raise problem(
            path,
            f"{arg('relation')} is {show(name)}, but the relations are: {show_some(names, 12)}.",
        )
    return {n if n in names else spelled[folded(n)]: weight for n, weight in weights.items()}


def is_wave(name: Hashable) -> bool:
    return bool(_WAVE.fullmatch(folded(str(name))))


def _text(value: object) -> str:
    return "" if value is None else str(whole(value))


def _names(values: Values) -> list[str]:
    """A column's distinct values in order, or none if they are too many to be relations."""
    if not isinstance(values, list) and values.n_unique() > _MOST_KINDS:
        return []
    few = values if isinstance(values, list) else values.unique(maintain_order=True).to_list()
    names = list(filter(None, dict.fromkeys(map(_text, few))))
    return names if len(names) <= _MOST_KINDS else []


def columns_of_kinds(held: Columns, wanted: Wanted) -> list[Hashable]:
    """The attributes that tell relations apart. The first is the one that `wanted` picks from."""
    titles = {folded(str(name)): name for name in held.of_edges if name != "weight"}
    named = [titles[title] for title in _KIND_NAMES if title in titles]
    named += filter(is_wave, titles.values())
    if not wanted:
        return [name for name in named if len(_names(held.of_edges[name])) > 1]
    named = [name for name in named if _names(held.of_edges[name])]

    def has_them(name: Hashable) -> bool:
        return set(map(folded, wanted)) <= set(map(folded, _names(held.of_edges[name])))

    fitting = list(filter(has_them, named)) or list(filter(has_them, titles.values()))
    is_clear = len(fitting) == 1 or set(fitting) <= set(named)
    return list(dict.fromkeys([*fitting[: int(is_clear)], *named]))


def kinds_of(held: Columns, name: Hashable, rows: Array | None = None) -> list[str]:
    """Each edge's value of such an attribute, as text."""
    values = held.of_edges[name]
    return list(map(_text, as_list(values if rows is None else taken(values, rows))))


def weigh(held: Columns, factors: Array) -> None:
    """Multiply the edges' weights by those of their relations."""
    if (factors != 1).any():
        weights = edge_weights(held, "weight")
        held.of_edges["weight"] = list(map(whole, factors * (1 if weights is None else weights)))


def keep_kinds(path: Path, held: Columns, wanted: Wanted) -> Array:
    """Keep the edges of the wanted relations, and give those relations' weights for each.

    Without any wanted, all are kept, and no weights are given.
    """
    columns = columns_of_kinds(held, wanted)
    for name in columns[bool(wanted) :]:
        if len(names := _names(held.of_edges[name])) > 1:
            what = "waves" if is_wave(name) else "kinds of tie"
            remedy = "" if wanted else f" Pass {arg('relation')} to pick one."
            note(
                path,
                f"{show(name)} has several {what} ({show_some(names, 8)}), and all were read."
                f"{remedy}",
            )
    if not wanted:
        return np.ones(0)
    weights = chosen(path, _names(held.of_edges[columns[0]]) if columns else [], wanted)
    factors = np.array([weights.get(kind, 0) for kind in kinds_of(held, columns[0])], dtype=float)
    held.keep_edges(np.flatnonzero(factors))
    return factors[factors > 0]


def united(graphs: Mapping[str, Columns], weights: Mapping[str, float]) -> Columns:
    """The edges of several relations on the same nodes, with each relation's name and weight."""
    held, *others = graphs.values()
    counts = [len(own.source) for own in graphs.values()]
    if others:
        own_weights = [
            as_list(own.of_edges.get("weight", [1] * len(own.source))) for own in graphs.values()
        ]
        held.of_edges = {
            "weight": list(chain(*own_weights)),
            KIND: np.repeat(list(graphs), counts).tolist(),
        }
        held.source, held.target = (
            np.concatenate([getattr(own, end) for own in graphs.values()])
            for end in ("source", "target")
        )
    weigh(held, np.repeat([weights[name] for name in graphs], counts))
    return held
