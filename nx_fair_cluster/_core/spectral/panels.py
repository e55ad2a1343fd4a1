"""Panels: a few vectors, laid out so that one pass over a sparse matrix multiplies them all.

A panel has a row for each node, a column for each vector, and a spare last row of zeros. Its width
is a multiple of PANEL.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ..types import Array

PANEL = 8  # vectors; a node's entries then fill 32 bytes, half a cache line
_CACHE_LINE = 64  # bytes

# step(current, previous, push, gains) sets previous to the allowed part of
# factor * (matrix - centre) current - previous + push * gains. `push` may be empty.
Step = Callable[[Array, Array, Array, Array], None]


def zero_panel(n: int, vectors: int, dtype: type = np.float32) -> Array:
    """A panel that starts at a cache line, so that no row lies across two."""
    width = -(-vectors // PANEL) * PANEL
    spare: Array = np.zeros((n + 3) * width, dtype=dtype)
    start = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[start : start + (n + 1) * width].reshape(-1, width)


class Products(Protocol):
    """A block's `rows` fill one panel. `alone` says that no other panel is at work."""

    def panel(self, block: Array, rows: Array) -> Array:
        """Some vectors as a panel in single precision."""

    def collect(self, panel: Array, gains: Array, block: Array, rows: Array) -> None:
        """block[rows] = gains * block[rows] + the panel's vectors"""

    def stepper(self, factor: float, centre: float, alone: bool) -> Step:
        """One step of a Chebyshev recurrence."""

    def times(self, block: Array, rows: Array, result: Array, alone: bool) -> None:
        """result[rows] = the matrix, not projected, times block[rows], in double precision"""

    def times_one(self, vector: Array) -> Array:
        """The same for a single vector."""
