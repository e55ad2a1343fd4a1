"""What a picture of a network shows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._core.types import Array, Sparse
from .._network.groups import Grouping

LEFT_OUT = "left out"
UNKNOWN = "unknown"
_PALEST = 0.15


class Scene(NamedTuple):
    adjacency: Sparse
    labels: Array  # indices of `names`, and one more for the nodes in no community
    names: list[str]
    grouping: Grouping | None
    positions: Array | None  # complex, with NaN for a node that has none
    people: Array | None = None  # for whom each node stands, unless each is one person
    certainty: Array | None = None  # of each node's community, or NaN

    @property
    def opacity(self) -> Array:
        if self.certainty is None:
            return np.ones(len(self.labels))
        return _PALEST + (1 - _PALEST) * np.nan_to_num(self.certainty, nan=1.0) ** 2

    @property
    def captions(self) -> list[str]:
        return ["paler: less sure of its community"] * (self.certainty is not None)

    @property
    def codes(self) -> Array:
        """Each node's group, or -1."""
        return self.grouping.codes if self.grouping else np.zeros(len(self.labels), dtype=int)
