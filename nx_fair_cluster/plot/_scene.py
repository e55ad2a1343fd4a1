"""What a picture of a network shows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._core.types import Array, Sparse
from .._network.groups import Grouping

LEFT_OUT = "left out"
UNKNOWN = "unknown"


class Scene(NamedTuple):
    adjacency: Sparse
    labels: Array  # indices of `names`, and one more for the nodes in no community
    names: list[str]
    grouping: Grouping | None
    positions: Array | None  # complex, with NaN for a node that has none

    @property
    def codes(self) -> Array:
        """Each node's group, or -1."""
        return self.grouping.codes if self.grouping else np.zeros(len(self.labels), dtype=int)
