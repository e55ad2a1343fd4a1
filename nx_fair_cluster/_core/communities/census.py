"""What the nodes carry: their people, those of each group, and their scores."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..types import Array, FloatArray


@dataclass(frozen=True)
class Census:
    """Nodes sorted into cells of nodes that carry the same.

    Where every node is one person and there are no scores, the census is *counted*: it has a cell
    for each combination of groups that occurs. Otherwise each node is a cell of its own.
    """

    cell: Array  # of each node
    sizes: Array  # the number of nodes in each cell
    members: tuple[Array, ...]  # for each attribute: a cell's (row) people of each group (column)
    people: FloatArray | None = None  # for whom a node of each cell stands; None if counted
    scores: tuple[FloatArray, ...] = ()  # in standard deviations from the mean; NaN if unknown

    @classmethod
    def of(
        cls,
        groups: Sequence[Array],
        n: int,
        people: Array | None = None,
        scores: Sequence[FloatArray] = (),
    ) -> Census:
        """Each of `groups` has a code for each node, or a row of its people in each group."""
        if people is not None or scores or any(own.ndim == 2 for own in groups):
            members = (own if own.ndim == 2 else _indicators(own, own.max()) for own in groups)
            people = np.ones(n) if people is None else people.astype(float)
            return cls(np.arange(n), np.ones(n, np.int64), tuple(members), people, tuple(scores))
        cell, first = np.zeros(n, dtype=np.int64), np.zeros(1, dtype=np.int64)
        for codes in groups:
            keys = cell * (int(codes.max()) + 2) + codes + 1
            _, first, cell = np.unique(keys, return_index=True, return_inverse=True)
        members = (_indicators(codes[first], codes.max()) for codes in groups)
        return cls(cell, np.bincount(cell), tuple(members))

    @property
    def is_counted(self) -> bool:
        return self.people is None

    @property
    def total(self) -> float:
        """All the people."""
        return len(self.cell) if self.people is None else float(self.people.sum())

    @cached_property
    def heads(self) -> Census | None:
        """The counted census of the people alone, if each node is one person or nobody."""
        if self.people is None:
            return self
        if not all(np.isin(own, (0, 1)).all() for own in (self.people, *self.members)):
            return None
        if any((own.sum(axis=1) > self.people).any() for own in self.members):
            return None
        rows = [own[self.people > 0] for own in self.members]
        codes = [np.where(own.any(axis=1), own.argmax(axis=1), -1) for own in rows]
        return Census.of(codes, int(self.total))

    def kinds(self) -> Array:
        """A number for each node, such that swapping two of one kind disturbs the shares little."""
        if self.people is None:
            return self.cell.astype(np.int64)
        kinds = np.zeros(len(self.cell), dtype=np.int64)
        if self.heads is not None:
            kinds[self.people > 0] = 1 + self.heads.cell
        return kinds


def _indicators(codes: Array, last: int) -> Array:
    return (codes[:, None] == np.arange(last + 1)).astype(np.int64)
