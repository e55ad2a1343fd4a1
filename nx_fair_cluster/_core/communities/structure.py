"""The rules about particular nodes: pins, earlier communities, apart, together and connected.

Pins, units and connectedness hold at every step of the search, and `settle` makes a start keep
them. Rivals that share a community, and moves beyond the budget, are penalized like the bounds.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..types import BoolArray, IntArray
from .levels import NO_LISTS, Level, Lists, restrict

_MOVE_COST = 0.01  # so that nobody moves for nothing


class Structure(NamedTuple):
    """The rules on the nodes of one level."""

    pin: IntArray  # (n,) each node's row of `allowed`; row 0 allows every community
    allowed: BoolArray  # (rows, k), or (1, 0) if nothing is pinned
    # (n,) the next node of its unit, in a ring. A unit is kept together, and most are one node.
    mate: IntArray
    rivals: Lists  # the nodes that each is kept apart from
    # (n,) if communities must be connected: the node's component, or 0 if it has no edge.
    island: IntArray
    home: IntArray  # (n,) each node's earlier community, or -1
    max_moves: int = 0  # nodes that may be away from home
    move_cost: float = _MOVE_COST  # in edges, for each of those

    @classmethod
    def free(cls, n: int) -> Structure:
        """No rules, to add some to."""
        pin, nobody = np.zeros(n, np.int64), np.zeros(0, np.int64)
        return cls(pin, np.zeros((1, 0), bool), np.arange(n), NO_LISTS, nobody, np.full(n, -1))

    @property
    def is_connected(self) -> bool:
        return len(self.island) > 0

    @property
    def has_pins(self) -> bool:
        return len(self.allowed) > 1

    @property
    def in_unit(self) -> BoolArray:
        return self.mate != np.arange(len(self.mate))

    @property
    def is_free(self) -> bool:
        """Whether there are no rules but the homes."""
        bonds = self.in_unit.any() or len(self.rivals.indices)
        return not (self.has_pins or self.is_connected or bonds)

    def heads(self) -> IntArray:
        """The first node of each node's unit. Each step doubles the part of a ring that is seen."""
        first, ahead = np.arange(len(self.mate)), self.mate
        while (first != first[self.mate]).any():
            first, ahead = np.minimum(first, first[ahead]), ahead[ahead]
        return first

    def moves(self, labels: IntArray) -> int:
        return int(np.count_nonzero((self.home >= 0) & (self.home != labels)))

    def against_pins(self, labels: IntArray) -> BoolArray:
        if not self.has_pins:
            return np.zeros(len(labels), bool)
        return ~self.allowed[self.pin, labels]

    def clashing(self, labels: IntArray) -> IntArray:
        """Each node that shares its community with a rival, once for each such rival."""
        source, target = self.rivals.pairs()
        return source[labels[source] == labels[target]]

    def is_whole(self, level: Level, labels: IntArray) -> bool:
        """Whether no community has two pieces in one component, if that is asked for."""
        if not self.is_connected:
            return True
        piece = level.pieces(labels)
        island, label = restrict(self.island, piece), restrict(labels, piece)
        keys = (island * (int(labels.max()) + 1) + label)[island > 0]
        return len(np.unique(keys)) == len(keys)

    def is_settled(self, level: Level, labels: IntArray) -> bool:
        """Whether the rules hold that the search never breaks."""
        if self.against_pins(labels).any() or (labels[self.mate] != labels).any():
            return False
        return self.is_whole(level, labels)

    def holds(self, level: Level, labels: IntArray) -> bool:
        """Whether all the rules hold, but for the budget of moves."""
        return not len(self.clashing(labels)) and self.is_settled(level, labels)

    def blocks(self) -> IntArray:
        """Nodes may only merge where these are equal. A node of a unit merges with no other."""
        return np.where(self.in_unit, len(self.allowed) + np.arange(len(self.pin)), self.pin)

    def coarsened(self, aggregate: IntArray) -> Structure:
        """The same rules on the next level, where no node has a home."""
        count = int(aggregate.max()) + 1
        source, target = (aggregate[nodes] for nodes in self.rivals.pairs())
        return self._replace(
            pin=restrict(self.pin, aggregate),
            mate=restrict(aggregate[self.mate].astype(np.int64), aggregate),
            rivals=Lists.of(count, source, target) if len(source) else NO_LISTS,
            island=restrict(self.island, aggregate) if self.is_connected else self.island,
            home=np.full(count, -1),
        )


def rings(unit: IntArray) -> IntArray:
    """`Structure.mate`, from a number for each node that its unit shares."""
    order = np.argsort(unit, kind="stable")
    last = np.flatnonzero(np.diff(unit[order], append=-1))
    following = np.roll(order, -1)
    following[last] = order[np.append(0, last[:-1] + 1)]
    return following[np.argsort(order)]


def islands(component: IntArray) -> IntArray:
    """`Structure.island`, from each node's component."""
    has_edges = np.bincount(component) > 1
    return np.where(has_edges, np.cumsum(has_edges), 0)[component]
