"""Choosing among several relations in one file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from .._messages import arg
from .._network.groups import folded
from .._network.network import Columns, as_list
from .._text import show, show_some
from .files import note, problem

# Edge attributes that, by their name, say what kind of tie an edge is.
_KIND_NAMES = ("relation", "relationship", "interaction", "layer", ":type", "type", "kind")
_MOST_KINDS = 200


def chosen(path: Path, names: Collection[str], wanted: Sequence[str] | None) -> list[str]:
    """The relations to read, of those that a file declares."""
    if not wanted:
        if len(names) > 1:
            raise problem(
                path,
                f"it holds {len(names):,} relations: {show_some(names, 12)}. Pass "
                f"{arg('relation')} to pick one.",
            )
        return list(names)
    spelled = {str(number): name for number, name in enumerate(names, 1)}
    spelled |= {folded(name): name for name in names}
    for name in wanted:
        if folded(name) not in spelled:
            raise problem(
                path,
                (
                    f"{arg('relation')} is {show(name)}, but the relations are: "
                    f"{show_some(names, 12)}."
                ),
            )
    return list(dict.fromkeys(n if n in names else spelled[folded(n)] for n in wanted))


def keep_kinds(path: Path, held: Columns, wanted: Sequence[str] | None) -> None:
    """Keep the edges whose attribute names a wanted relation. Without any wanted, keep all."""
    titles = {folded(str(name)): name for name in held.of_edges}
    for name in (titles[title] for title in _KIND_NAMES if title in titles):
        values = held.of_edges[name]
        if not isinstance(values, list) and values.n_unique() > _MOST_KINDS:
            continue
        kinds = ["" if value is None else str(value) for value in as_list(values)]
        names = [kind for kind in Counter(kinds) if kind]
        if wanted:
            keep = set(chosen(path, names, wanted))
            held.keep_edges(np.flatnonzero([kind in keep for kind in kinds]))
            return
        if 1 < len(names) <= _MOST_KINDS:
            note(
                path,
                f"{show(name)} has several kinds of tie ({show_some(names, 8)}), and all were "
                f"read. Pass {arg('relation')} to pick one.",
            )
            return
    if wanted:
        chosen(path, [], wanted)
