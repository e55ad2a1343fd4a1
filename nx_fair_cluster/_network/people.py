"""For whom a graph's nodes stand: how many people each is, and of which groups."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .._core.types import Array, BoolArray
from .._errors import InputError, warn
from .._messages import arg
from .._text import show
from .adapter import Adapter, unknown_attribute, values_of
from .derived_groups import Bands, Counts, attributes_of, from_bands, from_counts, name_of
from .groups import Grouping, encode_groups, is_missing
from .numbers import as_counted, people_in


class People(NamedTuple):
    sizes: Array | None  # None where each node is one person
    groupings: tuple[Grouping, ...]
    group_attr: tuple[Hashable, ...]  # with each Bands at the values where it was cut


def grouped(graph: Adapter, group_attr: Sequence[Hashable]) -> BoolArray:
    """Whether each node has a value for any of the groups."""
    found = np.zeros(len(graph.nodes), bool)
    for name in (name for group in group_attr for name in attributes_of(group)):
        found |= ~np.array(list(map(is_missing, values_of(graph, name))))
    return found


def _sizes(
    graph: Adapter, counted: list[Grouping], node_weight: Hashable | None, among: BoolArray | None
) -> Array | None:
    if node_weight is not None:
        if not (sizes := people_in(graph, "node_weight", node_weight, among)).any():
            raise InputError(f"{arg('node_weight', node_weight)} is 0 on every node.")
        return as_counted(sizes)
    if not counted:
        return None if among is None else among.astype(np.int64)
    sizes, *others = (grouping.members.sum(axis=1) for grouping in counted)
    if not all(np.allclose(sizes, other, rtol=1e-6, atol=0) for other in others):
        warn(
            f"The Counts give the nodes different numbers of people, and the sizes are those of "
            f"{show(counted[0].name)}. To choose, pass {arg('node_weight')}."
        )
    return sizes


def people_of(
    graph: Adapter,
    group_attr: Sequence[Hashable],
    node_weight: Hashable | None,
    among: BoolArray | None = None,
) -> People:
    """Only the nodes `among` are people, if that is given."""
    names = list(map(name_of, group_attr))
    for name in (name for place, name in enumerate(names) if name in names[:place]):
        raise InputError(
            f"Two entries of {arg('group_attr')} are called {show(name)}. Give each Counts a name "
            "of its own, and use any other attribute once."
        )
    counted = {g: from_counts(graph, g, among) for g in group_attr if isinstance(g, Counts)}
    sizes = _sizes(graph, list(counted.values()), node_weight, among)
    sizes = None if sizes is None or (sizes == 1).all() else sizes
    groupings, as_cut = [], []
    for group in group_attr:
        if isinstance(group, Counts):
            grouping = counted[group]
        elif isinstance(group, Bands):
            grouping, group = from_bands(graph, group, sizes)
        elif not (grouping := encode_groups(group, values_of(graph, group), graph.nodes)).groups:
            raise unknown_attribute(graph, "group_attr", group)
        groupings.append(grouping.weighted(sizes))
        as_cut.append(group)
    return People(sizes, tuple(groupings), tuple(as_cut))
