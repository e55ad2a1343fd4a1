"""Who is who: the one place that decides which node of a graph a result means.

A networkx node is its own name. An igraph vertex is only a position, which shifts when another
vertex is deleted, so it is known by its `_nx_name` or `name`, or by a file's `id` or `label`.
A position, or an id that is no more than one, is trusted only while the ties and groups that were
seen there are still there.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from .._core.types import BoolArray, IntArray, Sparse
from .._errors import InputError, ResultWarning, warn
from .._public import public
from .adapter import Adapter
from .groups import Grouping, codes_of, whole
from .made_up import as_numbering, is_consecutive, is_nameless, may_be_renumbered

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
    numbering: tuple[Sequence[Hashable], ...] | None = None  # None if version 0.4 stored this

    @classmethod
    def of(cls, graph: Adapter, arcs: Sparse, groupings: Sequence[Grouping] = ()) -> Identity:
        first, last = arcs.indptr[:-1], arcs.indptr[1:]
        neighbour = np.full(len(first), -1, dtype=arcs.indices.dtype)
        tied = last > first
        neighbour[tied] = arcs.indices[(first + (last - first) // 2)[tied]]
        groups = tuple((own.name, own.groups, own.codes) for own in groupings)
        return cls(graph.nodes, tuple(graph.names()), neighbour, groups, tuple(graph.numbering()))

    def _ids(self) -> tuple[list[Sequence[Hashable]], list[Sequence[Hashable]]]:
        """The lists of names, and of ids that may be positions. Version 0.4 had both in `names`."""
        if self.numbering is not None or not is_positional(self.nodes):
            return list(self.names), list(self.numbering or ())
        made_up = [
            own
            for own in self.names
            if not isinstance(own[0], int) and is_consecutive(as_numbering(own))
        ]
        return [own for own in self.names if own not in made_up], made_up

    def _doubted(self, found: IntArray) -> IntArray:
        """The nameless among named vertices. Those lose their match once anybody has shifted."""
        nameless = np.flatnonzero(list(map(is_nameless, self.names[0])))
        if (found != np.arange(len(found))).any():
            found[nameless] = -1
        return nameless[found[nameless] >= 0]

    def _has_lost_tie(self, graph: Adapter, found: IntArray, nodes: IntArray) -> BoolArray:
        arcs, u, v = graph.arcs(None), found[nodes], found[self.neighbour[nodes]]
        return (arcs[u, v] == 0) & (arcs[v, u] == 0)

    def places_in(self, graph: Adapter, argument: str) -> IntArray:
        """Where each of these nodes is among a graph's nodes, or -1 if it has left."""
        (own, own_numbers), names = self._ids(), graph.names()
        if not is_positional(graph.nodes) and is_positional(self.nodes) and own:
            # This is where Graph.to_networkx leaves igraph's names.
            names = [*names, *graph.names("name"), *graph.names("label")]
        if (found := best_match(own, names)) is not None:
            if len(doubted := self._doubted(found)) and len(
                tied := doubted[self.neighbour[doubted] >= 0]
            ):
                found[tied[self._has_lost_tie(graph, found, tied)]] = -1
            return found
        numbers = graph.numbering()
        if (found := best_match([*own, *own_numbers], [*names, *numbers])) is not None:
            self._check_unshifted(graph, found, argument, may_be_renumbered(own_numbers, numbers))
            return found
        if not self._may_be_numbered(graph, bool(own and names)):
            raise InputError(
                f"{argument} is about other nodes than those of G: they have no name in common."
            )
        found = find_ids(self.nodes, graph.nodes)
        self._check_unshifted(graph, found, argument, is_positional(graph.nodes))
        return found

    def places_among(self, other: Identity, argument: str) -> IntArray:
        """The same among the nodes of another result."""
        (own, own_numbers), (names, numbers) = self._ids(), other._ids()
        if (found := best_match(own, names)) is not None:
            self._doubted(found)
            return found
        by_number = best_match([*own, *own_numbers], [*names, *numbers])
        if by_number is None and own and names:
            raise InputError(f"{argument} is about other nodes: they have no name in common.")
        found = find_ids(self.nodes, other.nodes) if by_number is None else by_number
        now = {name: (groups, codes) for name, groups, codes in other.groups}
        regrouped = any(
            (codes_of(list(groups), list(now[name][0]))[codes] != now[name][1][found])[
                (codes >= 0) & (found >= 0) & (now[name][1][found] >= 0)
            ].any()
            for name, groups, codes in self.groups
            if name in now
        )
        is_renumbered = by_number is None or may_be_renumbered(own_numbers, numbers)
        if regrouped or (is_renumbered and (found < 0).any()):
            raise shifted(argument)
        return found

    def _may_be_numbered(self, graph: Adapter, both_named: bool) -> bool:
        """Whether the numbers that stand for vertices on one side may be the other side's nodes."""
        if is_positional(self.nodes) and is_positional(graph.nodes):
            return not both_named
        if is_positional(self.nodes):
            return bool((find_ids(self.nodes, graph.nodes) >= 0).any())
        return is_positional(graph.nodes) and are_indices(self.nodes)

    def _check_unshifted(
        self, graph: Adapter, found: IntArray, argument: str, is_renumbered: bool
    ) -> None:
        """Refuse positions unless what was seen at them is still there. Newcomers may follow.

        Where the graph `is_renumbered` after each deletion, nobody can be seen to have left.
        """
        if (found < 0).any() and is_renumbered:
            raise shifted(argument)
        here = found >= 0
        tied = np.flatnonzero(here & (self.neighbour >= 0) & here[self.neighbour])
        if not len(tied):
            return
        lost = self._has_lost_tie(graph, found, tied)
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
        if most_lost or lost[found[tied].argmax()]:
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
