"""A synthetic town, drawn from a fixed seed."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._build import build_graph

_SIDE = 22  # areas across the grid from which the town is cut
_LONGEST_BORDER = 1.9  # grid steps between two areas that still touch


def load_town_like(*, as_igraph: bool = False) -> Any:
    """A synthetic map of a few hundred small areas, for zones. It stands for no real place.

    An edge joins two areas that share a border. Each area has a position in `x` and `y`, and a
    `population`. Of those, `low_income` counts the people in poorer households, who live mostly in
    two districts, and `seniors` those over 65. A few areas are parks, in which nobody lives.

    Examples
    --------
    >>> G = load_town_like()
    >>> len(G), G.graph["synthetic"]
    (318, True)
    """
    from scipy.spatial import Delaunay

    rng = np.random.RandomState(0)  # whose stream no release of NumPy changes
    grid = np.array([complex(x, y) for x in range(_SIDE) for y in range(_SIDE)])
    places = grid - grid.mean() + rng.uniform(-0.3, 0.3, (len(grid), 2)) @ [1, 1j]
    places = places[np.abs(places) < 10 + 0.8 * np.sin(3 * np.angle(places))]
    triangles = Delaunay(np.column_stack([places.real, places.imag])).simplices
    sides = np.vstack([triangles[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])
    edges = np.unique(np.sort(sides), axis=0)
    edges = edges[np.abs(places[edges] @ [1, -1]) < _LONGEST_BORDER]

    def near(centre: complex, radius: float) -> Any:
        return np.exp(-((np.abs(places - centre) / radius) ** 2))

    population = ((120 + 300 * near(0, 6)) * rng.lognormal(0, 0.3, len(places))).astype(int)
    population[rng.choice(len(places), 6, replace=False)] = 0
    poorer = 0.1 + 0.65 * np.maximum(near(-4 - 2j, 4), near(3 + 6j, 2.5))
    attributes = {
        "population": population,
        "low_income": rng.binomial(population, poorer),
        "seniors": rng.binomial(population, 0.28 - 0.18 * near(0, 7)),
        "x": places.real.round(3),
        "y": places.imag.round(3),
    }
    about = {"name": "town_like (synthetic)", "synthetic": True}
    columns = {name: values.tolist() for name, values in attributes.items()}
    return build_graph(range(len(places)), edges, columns, about, as_igraph)
