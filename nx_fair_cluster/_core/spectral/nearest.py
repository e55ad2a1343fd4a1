"""Each point's nearest centre, again and again as the centres move, for many points.

Hamerly's bounds say which points cannot have changed sides, and those are not looked at.
"""

from __future__ import annotations

import math

import numpy as np

from ..compiled import kernel
from ..types import Array
from .lanes import as_rows, load, plus, store, times
from .panels import PANEL


@kernel
def _assign(
    points: Array,
    centres: Array,
    shifts: Array,
    farthest: float,
    labels: Array,
    margins: Array,
    distances: Array,
    room: Array,
) -> None:
    """`margins` say how much nearer than any other each point's centre is, at the least."""
    width = points.shape[1]
    for point in range(len(points)):
        margins[point] -= shifts[labels[point]] + farthest
        if margins[point] > 0:
            continue
        for panel in range(len(room)):
            even = odd = load(centres, len(centres) - 1)  # two sums do not wait for each other
            for axis in range(np.uintp(width)):
                even, odd = (
                    odd,
                    plus(
                        even,
                        times(load(centres, panel * width + np.intp(axis)), points[point, axis]),
                    ),
                )
            store(room, panel, plus(even, odd))
        best, least, second = 0, np.float32(np.inf), np.float32(np.inf)
        for centre in range(len(shifts)):
            distance = distances[centre]
            second = min(second, max(least, distance))
            best = centre if distance < least else best
            least = min(least, distance)
        labels[point] = best
        margins[point] = math.sqrt(second if second > 0 else 0) - math.sqrt(
            least if least > 0 else 0
        )


class Tracker:
    """For one run of k-means. Points and centres are lifted, so that a product is a distance."""

    def __init__(self, points: Array, first: Array) -> None:
        self._points, self._before = points, first
        self._labels = np.zeros(len(points), dtype=np.int32)
        self._margins = np.zeros(len(points), dtype=np.float32)

    def nearest(self, centres: Array, lifted: Array) -> Array:
        k, width = lifted.shape
        lanes = PANEL if k <= 2 * PANEL else 4 * PANEL  # long rows keep more sums going at once
        padded = np.zeros((-(-k // lanes) * lanes, width), dtype=np.float32)
        padded[:k] = lifted
        panels = padded.reshape(-1, lanes, width).transpose(0, 2, 1).reshape(-1, lanes)
        rows = as_rows(np.ascontiguousarray(np.vstack([panels, 0 * panels[:1]])))
        shifts, self._before = np.linalg.norm(centres - self._before, axis=1), centres
        distances = np.zeros(len(padded), dtype=np.float32)
        room = as_rows(distances.reshape(-1, lanes))
        _assign(
            self._points, rows, shifts, shifts.max(), self._labels, self._margins, distances, room
        )
        return self._labels.copy()
