"""The arguments `start`, `max_moves` and `pinned` of proportional communities, as arrays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from .. import _options
from .._core.types import BoolArray, IntArray
from .._errors import InputError, InputTypeError, warn
from .._messages import arg
from .._network.adapter import Adapter
from .._network.groups import codes_of, distinct_values, is_missing, whole
from .._network.membership import Communities, is_collection, membership
from .._network.selection import Selection
from .._text import show, show_some


def checked_max_moves(max_moves: Any, start: Any) -> int | None:
    if max_moves is not None and start is None:
        raise InputError(
            f"{arg('max_moves')} counts moves from an earlier result, so it needs {arg('start')}."
        )
    return None if max_moves is None else _options.integer("max_moves", max_moves, 0)


def _homes(network: Selection, earlier: list[Any], k: int | None) -> tuple[IntArray, int]:
    """Each node's earlier community or -1, and k. Labels from 0 to k - 1 stay as they are."""
    found = [earlier[position] for position in network.positions.tolist()]
    distinct = [v for v in distinct_values("start", found, network.nodes) if v not in (-1, "-1")]
    if not distinct:
        raise InputError(f"{arg('start')} puts none of the clustered nodes in a community.")
    k = k or len(distinct)
    if len(distinct) > k:
        raise InputError(
            f"{arg('start')} has {len(distinct):,} communities, more than k={k}. Leave out k, or "
            "clear the labels of the communities that are to go."
        )
    texts, kept = [str(whole(label)) for label in distinct], set(map(str, range(k)))
    spare = (number for number in range(k) if str(number) not in texts)
    numbers = [int(text) if text in kept else next(spare) for text in texts]
    changes = [
        (whole(a), b) for a, b in zip(distinct, numbers, strict=True) if str(whole(a)) != str(b)
    ]
    if changes:
        warn(
            f"Communities are numbered from 0 to {k - 1}, so some labels of {arg('start')} change: "
            f"{show_some(changes)}, as (old, new)."
        )
    return np.array([*numbers, -1])[codes_of(found, distinct)], k


def checked_pins(pinned: Any) -> dict[Any, frozenset[int]]:
    """Each pinned node's allowed communities."""
    if not isinstance(pinned, Mapping | None):
        raise InputTypeError(f"pinned must map nodes to community numbers, not {show(pinned)}.")
    pins = {}
    for node, given in (pinned or {}).items():
        numbers = [whole(number) for number in (given if is_collection(given) else [given])]
        if not numbers or not all(isinstance(n, Integral) and int(n) >= 0 for n in numbers):
            raise InputError(
                f"{arg('pinned')} has {show(given)} for {show(node)}, but communities are "
                "numbered from 0."
            )
        pins[node] = frozenset(numbers)
    return pins


@dataclass(frozen=True)
class WarmStart:
    """What the caller gave, for all nodes of the graph."""

    earlier: list[Any] | None  # each node's label
    count: int | None  # of the earlier communities, if some may have lost all their nodes
    max_moves: int | None
    pinned: dict[Any, frozenset[int]]

    @classmethod
    def of(
        cls, graph: Adapter, start: Any, max_moves: int | None, pins: dict[Any, frozenset[int]]
    ) -> WarmStart | None:
        if start is None:
            return cls(None, None, None, pins) if pins else None
        count = len(start) if isinstance(start, Communities) else None
        return cls(membership(graph, start, "start").labels, count, max_moves, pins)

    def occupied(self, network: Selection) -> int:
        """How many earlier communities have members among the clustered nodes."""
        earlier = self.earlier or []
        labels = {earlier[position] for position in network.positions.tolist()}
        return sum(not is_missing(label) and label not in (-1, "-1") for label in labels)

    @property
    def least_k(self) -> int:
        return 1 + max((max(numbers) for numbers in self.pinned.values()), default=0)

    def homes(self, network: Selection, k: int | None) -> tuple[IntArray, int | None]:
        """Each node's earlier community or -1, and k if it is known."""
        if self.earlier is None:
            return np.full(len(network.nodes), -1), k
        return _homes(network, self.earlier, k or self.count)

    def pins(self, network: Selection, k: int) -> tuple[IntArray, BoolArray]:
        """For each node a row of the table of allowed communities, and that table."""
        if self.least_k > k:
            raise InputError(
                f"{arg('pinned')} has the community {self.least_k - 1}, but with k={k} they are "
                f"numbered from 0 to {k - 1}."
            )
        index = {node: place for place, node in enumerate(network.nodes)} if self.pinned else {}
        rows, pin = {frozenset(range(k)): 0}, np.zeros(len(network.nodes), dtype=np.int64)
        for node, numbers in self.pinned.items():
            if node in network.excluded:
                raise InputError(
                    f"{arg('pinned')} names {show(node)}, which is left out "
                    f"({network.excluded[node]}). Pass {arg('components', 'all')} and "
                    f"{arg('missing', 'keep')} to cluster every node."
                )
            if node not in index:
                raise InputError(f"{arg('pinned')} names {show(node)}, which is not a node of G.")
            pin[index[node]] = rows.setdefault(numbers, len(rows))
        return pin, np.array([np.isin(np.arange(k), list(numbers)) for numbers in rows])
