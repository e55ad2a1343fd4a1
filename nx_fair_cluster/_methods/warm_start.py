"""The arguments `start` and `max_moves` of proportional communities, as arrays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _options
from .._core.types import IntArray
from .._errors import InputError, warn
from .._messages import arg
from .._network.adapter import Adapter
from .._network.groups import codes_of, distinct_values, whole
from .._network.membership import Communities, membership
from .._network.selection import Selection
from .._results.report import Report
from .._text import show_some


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


class WarmStart(NamedTuple):
    """What the caller gave, for all nodes of the graph."""

    earlier: list[Any]  # each node's label
    communities: int | None  # how many there were, if some may have lost all their nodes
    max_moves: int | None
    report: Report | None  # of a result of this package

    @classmethod
    def of(cls, graph: Adapter, start: Any, max_moves: int | None) -> WarmStart:
        labels = membership(graph, start, "start").labels
        if isinstance(start, Communities):
            return cls(labels, len(start), max_moves, vars(start).get("report"))
        return cls(labels, None, max_moves, None)

    def homes(self, network: Selection, k: int | None) -> tuple[IntArray, int]:
        """Each node's earlier community or -1, and k."""
        return _homes(network, self.earlier, k or self.communities)
