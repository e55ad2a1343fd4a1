"""Positions that show each community as a disc of evenly spaced nodes, one unit apart."""

from __future__ import annotations

import math

import numpy as np

from .._core import matrices
from .._core.types import Array, Sparse

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_SPREAD = 0.6  # a disc of n nodes has this radius times sqrt(n)
_ROUNDS = 12


def _sunflower(count: int) -> Array:
    """Points that fill a disc evenly, as complex numbers from the centre outward."""
    steps = np.arange(count)
    return _SPREAD * np.sqrt(steps + 0.5) * np.exp(1j * _GOLDEN_ANGLE * steps)


def _pack(radii: Array, gap: float) -> Array:
    """Centres for the discs, each as near the middle as those before it allow."""
    reach = 2 * math.sqrt(((radii + gap) ** 2).sum())
    spots = _sunflower(20_000 + 40 * len(radii))
    spots *= reach / abs(spots[-1])
    room = np.full(len(spots), np.inf)
    centres = np.zeros(len(radii), dtype=complex)
    for number, disc in enumerate(np.argsort(-radii, kind="stable")):
        offset = spots - centres.sum() / max(number, 1)
        distance = np.hypot(offset.real / 1.2, offset.imag)
        spot = np.where(
            room >= radii[disc] + gap, distance, 4 * reach - room.clip(max=reach)
        ).argmin()
        centres[disc] = spots[spot]
        room = np.minimum(room, np.abs(spots - centres[disc]) - radii[disc])
    return centres


def _reading_order(points: Array) -> Array:
    """The points in vertical strips of equal counts, each from the bottom up."""
    strip = np.argsort(np.argsort(points.real)) // max(1, math.isqrt(len(points)))
    return np.lexsort((points.imag, strip))


def disc_layout(adjacency: Sparse, labels: Array) -> tuple[Array, Array]:
    """Each node's position and the top of each disc, as complex numbers.

    Within its disc a node takes the place that is nearest to where its neighbours are.
    """
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    radii = _SPREAD * np.sqrt([len(nodes) for nodes in members]) + 0.3
    least = 0.35 * math.sqrt(len(labels) / len(members))  # room for a small disc's label
    centres = _pack(np.maximum(radii, least), 0.8 + 0.065 * math.sqrt(len(labels)))
    places = [
        centre + _sunflower(len(nodes)) for centre, nodes in zip(centres, members, strict=True)
    ]
    places = [points[_reading_order(points)] for points in places]
    adjacency, _ = matrices.unit_scaled(adjacency)
    degree = matrices.degrees(adjacency)
    positions = centres[labels]
    for _ in range(_ROUNDS):
        wanted = positions + (adjacency @ positions - degree * positions) / np.maximum(
            1.5 * degree, 1e-300
        )
        for nodes, points in zip(members, places, strict=True):
            positions[nodes[_reading_order(wanted[nodes])]] = points
    return positions, centres + 1j * radii
