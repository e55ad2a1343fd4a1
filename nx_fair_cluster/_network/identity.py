"""Who is who: the one place that decides which node of a graph a result means.

A networkx node is its own name. An igraph vertex is only a position, which shifts when another
vertex is deleted, so it is known by its `_nx_name` or `name`. Without those a position is trusted
only while the ties and groups that were seen there are still there.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from .._core.types import IntArray, Sparse
from .._errors import InputError, ResultWarning, warn
from .._public import public
from .adapter import Adapter
from .groups import Grouping, codes_of, whole

_NAME_THEM = (
    'Give the vertices names before clustering, as in g.vs["name"] = [...], or pass the name of '
    "the attribute that holds the labels, which moves with the vertices."
)


def is_positional(nodes: Sequence[Hashable]) -> bool:
    """Whether these nodes are igraph's vertex indices."""
    return isinstance(nodes, range)


def find_ids(wanted: Sequence[Hashable], ids: Sequence[Hashable]) -> IntArray:
    """The place of each wanted id among `ids`, or -1.

    An id that became text on its way through a file still matches (650 and "650"), unless two ids
    on either side have the same text.
    """
    place = dict(zip(ids, range(len(ids)), strict=True))
    found = np.fromiter((place.get(key, -1) for key in wanted), np.int64, len(wanted))
    if not len(lost := np.flatnonzero(found < 0)):
        return found
    texts, wanted_texts = ([str(whole(key)) for key in keys] for keys in (ids, wanted))
    repeats = Counter(texts) | Counter(wanted_texts)
    place = {text: number for number, text in enumerate(texts) if repeats[text] == 1}
    found[lost] = [place.get(wanted_texts[number], -1) for number in lost]
    return found


def best_match(
    wanted: Sequence[Sequence[Hashable]], offered: Sequence[Sequence[Hashable]]
) -> IntArray | None:
    """`find_ids` for the two lists that share the most ids, or None if no two share any."""
    tries = [find_ids(keys, ids) for keys in wanted for ids in offered]
    best = max(tries, key=lambda found: np.count_nonzero(found >= 0), default=None)
    return best if best is not None and (best >= 0).any() else None


def are_indices(keys: Sequence[Hashable]) -> bool:
    """Whether some keys could be vertex indices."""
    return all(isinstance(key, Integral) and int(key) >= 0 for key in keys)


@public
@dataclass(frozen=True, eq=False)
class Identity:
    """Whom a result is about. The fields are a pickle's format: only add to them."""

    nodes: Sequence[Hashable]  # all of the graph's, as the result's sets hold them
    names: tuple[Sequence[Hashable], ...]  # each a list that says who the nodes are
    neighbour: IntArray  # the place of one neighbour of each node, or -1
    groups: tuple[tuple[Hashable, tuple[Hashable, ...], IntArray], ...]  # name, groups and codes

    @classmethod
    def of(cls, graph: Adapter, arcs: Sparse, groupings: Sequence[Grouping] = ()) -> Identity:
        first, last = arcs.indptr[:-1], arcs.indptr[1:]
        neighbour = np.full(len(first), -1, dtype=arcs.indices.dtype)
        tied = last > first
        neighbour[tied] = arcs.indices[(first + (last - first) // 2)[tied]]
        groups = tuple((own.name, own.groups, own.codes) for own in groupings)
        return cls(graph.nodes, tuple(graph.names()), neighbour, groups)

    def places_in(self, graph: Adapter, argument: str) -> IntArray:
        """Where each of these nodes is among a graph's nodes, or -1 if it has left."""
        names = graph.names()
        if not is_positional(graph.nodes) and is_positional(self.nodes) and self.names:
            names = [*names, *graph.names("name")]  # where Graph.to_networkx leaves igraph's
        if (found := best_match(self.names, names)) is not None:
            return found
        if not self._may_be_numbered(graph, bool(names)):
            raise InputError(
                f"{argument} is about other nodes than those of G: they have no name in common."
            )
        found = find_ids(self.nodes, graph.nodes)
        self._check_unshifted(graph, found, argument)
        return found

    def places_among(self, other: Identity, argument: str) -> IntArray:
        """The same among the nodes of another result."""
        if (found := best_match(self.names, other.names)) is not None:
            return found
        if self.names and other.names:
            raise InputError(f"{argument} is about other nodes: they have no name in common.")
        found = find_ids(self.nodes, other.nodes)
        now = {name: (groups, codes) for name, groups, codes in other.groups}
        regrouped = any(
            (codes_of(list(groups), list(now[name][0]))[codes] != now[name][1][found])[
                (codes >= 0) & (now[name][1][found] >= 0)
            ].any()
            for name, groups, codes in self.groups
            if name in now
        )
        if regrouped or (found < 0).any():
            raise shifted(argument)
        return found

    def _may_be_numbered(self, graph: Adapter, has_names: bool) -> bool:
        """Whether the numbers that stand for vertices on one side may be the other side's nodes."""
        if is_positional(self.nodes) and is_positional(graph.nodes):
            return not (self.names and has_names)
        if is_positional(self.nodes):
            return bool((find_ids(self.nodes, graph.nodes) >= 0).any())
        return is_positional(graph.nodes) and are_indices(self.nodes)

    def _check_unshifted(self, graph: Adapter, found: IntArray, argument: str) -> None:
        """Refuse positions unless what was seen at them is still there. Newcomers may follow."""
        if (found < 0).any() and is_positional(graph.nodes):
            raise shifted(argument)
        here = found >= 0
        tied = np.flatnonzero(here & (self.neighbour >= 0) & here[self.neighbour])
        if not len(tied):
            return
        arcs, u, v = graph.arcs(None), found[tied], found[self.neighbour[tied]]
        lost = (arcs[u, v] == 0) & (arcs[v, u] == 0)
        if not lost.any():
            return
        regrouped = [
            (codes_of(graph.values(name), list(groups))[found] != codes)[here].any()
            for name, groups, codes in self.groups
            if name in graph.attribute_names()
        ]
        most_lost = 2 * lost.sum() > len(lost)
        if any(regrouped) or (most_lost and not regrouped):
            raise shifted(argument)
        # Deleting any vertex puts somebody else at the last position.
        if most_lost or lost[u.argmax()]:
            warn(
                f"{argument} was matched to G by position, as the vertices have no names, but "
                f"their ties have changed. If any were deleted or reordered, the match is wrong. "
                f"{_NAME_THEM}",
                ResultWarning,
            )


def shifted(argument: str) -> InputError:
    """The error for positions that may no longer be the same people."""
    return InputError(
        f"{argument} knows the vertices only by their indices, and those may have shifted: G is "
        f"not the graph that was clustered, or vertices were deleted or reordered. {_NAME_THEM}"
    )
