"""Where nodes and pies go. Positions are complex numbers."""

from __future__ import annotations

import math

import numpy as np

from .._core import matrices
from .._core.types import Array, Sparse
from .._network.adapter import Adapter
from .._network.drawing import drawings

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_SPREAD = 0.6  # a disc of n nodes has this radius times sqrt(n)
_ROUNDS = 12
_MOST_IN_A_RING = 8  # pies; in a ring, no line passes behind one
_MOST_PUSHES = 500
_WIDTH = 1.25  # of a layout, over its height


def as_points(positions: Array) -> Array:
    """Rows of x and y."""
    return np.column_stack([positions.real, positions.imag])


def stored_positions(graph: Adapter) -> Array | None:
    """The nodes' own positions, with NaN for none, if most have one and they are not all alike."""
    looks = drawings(graph.attribute_names(), graph.values) or []
    found = np.array([np.nan if d.x is None else complex(d.x, d.y or 0) for d in looks], complex)
    known = found[~np.isnan(found)]
    return found if 2 * len(known) > len(found) and (known != known[0]).any() else None


def completed(positions: Array) -> Array:
    """The positions, with the nodes that have none in a row below the others."""
    lacking, result = np.isnan(positions), positions.copy()
    points = as_points(positions[~lacking])
    extent, (left, bottom) = np.ptp(points, axis=0).max(), points.min(axis=0)
    result[lacking] = left + np.linspace(0, extent, lacking.sum()) + 1j * (bottom - extent / 12)
    return result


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
    """Each node's position in its community's disc, and the top of each disc.

    Nodes are one unit apart. Within its disc a node takes the place nearest to its neighbours.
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


def _pushed_apart(centres: Array, radii: Array) -> Array:
    """Centres near the given ones, at which no two discs overlap."""
    centres = centres + 1e-3 * _sunflower(len(centres))  # equal centres need a direction
    needed = (radii[:, None] + radii) * (1 - np.eye(len(radii)))
    for _ in range(_MOST_PUSHES):
        offsets = centres[:, None] - centres
        distances = np.abs(offsets) + np.eye(len(radii))
        overlaps = np.maximum(needed - distances, 0)
        if overlaps.max() < 1e-3:
            break
        centres = centres + 0.3 * (offsets / distances * overlaps).sum(axis=1)
    return centres


def pie_layout(ties: Array, radii: Array, wanted: Array | None) -> tuple[Array, float]:
    """The pies' centres, and the gap that they leave for labels and lines.

    Pies lie as `wanted` has them, or else in a ring, or else near those that they are tied to.
    """
    k, area = len(radii), math.sqrt((radii**2).sum())
    gap = area * max(0.3, 0.9 / math.sqrt(k))
    rooms = radii + gap / 2
    if wanted is None and k <= _MOST_IN_A_RING:
        angles = math.pi * (1 - 2 * (np.cumsum(rooms) - rooms / 2 - rooms[0] / 2) / rooms.sum())
        wanted = _WIDTH * np.cos(angles) + 1j * np.sin(angles)
    elif wanted is None:
        import networkx as nx

        pulls = ties / np.maximum(ties.max(axis=1), 1e-300)
        places = nx.spring_layout(nx.from_numpy_array(pulls + pulls.T + 1 / k), seed=0)
        wanted = np.array([complex(_WIDTH * x, y) for x, y in places.values()])
    wanted = wanted - wanted.mean()
    wanted = wanted / max(np.abs(wanted).max(), 1e-300)
    return _pushed_apart(wanted * 1.1 * math.sqrt((rooms**2).sum()), rooms), gap
