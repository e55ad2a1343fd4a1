"""Makes the bundled synthetic networks from the real ones' summary figures.

    python datasets/make_synthetic.py

It reads no real network. People are drawn up from a table of counts, and random edges are rewired
until the degree spread, clustering and homophily match the figures below.
"""

from __future__ import annotations

import json
import math
import random
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

PACKAGE = Path(__file__).parents[1] / "nx_fair_cluster" / "datasets"
CLASSES = ("2BIO1", "2BIO2", "2BIO3", "MP", "MP*1", "MP*2", "PC", "PC*", "PSI*")
_PROPOSALS = 400_000


class Recipe(NamedTuple):
    """A network's summary figures."""

    attribute: str
    people: dict[str, tuple[int, int, int]]  # for each of its values: women, men, unknown
    edges: int
    small_components: tuple[int, ...]
    degree_deviation: float
    max_degree: int
    transitivity: float
    homophily: dict[str, float]  # the share of edges whose ends agree
    seed: int  # picked among nine for a clear gap between standard and fair clustering


def _school(women: list[int], men: list[int]) -> dict[str, tuple[int, int, int]]:
    return {c: (f, m, int(c == "MP")) for c, f, m in zip(CLASSES, women, men, strict=True)}


RECIPES = {
    "friendship_like": Recipe(
        "school_class",
        _school([10, 10, 23, 8, 1, 2, 13, 7, 5], [0, 9, 5, 12, 2, 5, 8, 3, 10]),
        edges=406,
        small_components=(3, 3),
        degree_deviation=3.44,
        max_degree=17,
        transitivity=0.475,
        homophily={"gender": 0.599, "school_class": 0.746, "biology": 0.961},
        seed=1,
    ),
    "facebook_like": Recipe(
        "school_class",
        _school([12, 5, 24, 10, 3, 3, 3, 6, 4], [5, 9, 8, 15, 10, 17, 6, 7, 8]),
        edges=1437,
        small_components=(),
        degree_deviation=9.64,
        max_degree=49,
        transitivity=0.520,
        homophily={"gender": 0.558, "school_class": 0.490, "biology": 0.947},
        seed=1,
    ),
    "drugnet_like": Recipe(
        "ethnicity",
        {"African American": (21, 76, 2), "Latino": (45, 106, 4), "other": (20, 18, 1)},
        edges=284,
        small_components=(3,) * 3 + (2,) * 5 + (1,) * 81,
        degree_deviation=2.06,
        max_degree=15,
        transitivity=0.118,
        homophily={"gender": 0.782, "ethnicity": 0.887},
        seed=2,
    ),
}


class _Tally:
    """A graph with running totals of the figures that a recipe sets."""

    def __init__(self, recipe: Recipe, traits: list[list[Any]]) -> None:
        self.recipe, self.traits = recipe, traits
        self.graph = nx.empty_graph(len(traits[0]))
        self.neighbours: list[set[int]] = [set() for _ in self.graph]
        self.triangles = self.wedges = 0
        self.agreeing = [0] * len(traits)

    def toggle(self, u: int, v: int) -> None:
        """Add the edge, or remove it if it is there."""
        at_u, at_v = self.neighbours[u], self.neighbours[v]
        sign = -1 if v in at_u else 1
        self.triangles += sign * len(at_u & at_v)
        self.wedges += sign * (len(at_u - {v}) + len(at_v - {u}))
        for number, trait in enumerate(self.traits):
            self.agreeing[number] += sign * (trait[u] == trait[v])
        at_u ^= {v}
        at_v ^= {u}
        (self.graph.add_edge if sign > 0 else self.graph.remove_edge)(u, v)

    def misfit(self) -> float:
        recipe, n = self.recipe, len(self.neighbours)
        m = recipe.edges
        deviation = math.sqrt(2 * (self.wedges + m) / n - (2 * m / n) ** 2)
        shares = zip(self.agreeing, recipe.homophily.values(), strict=True)
        errors = [agreeing / m - wanted for agreeing, wanted in shares]
        errors.append(deviation / recipe.degree_deviation - 1)
        errors.append(3 * self.triangles / self.wedges - recipe.transitivity)
        return sum(error**2 for error in errors)


def _rewire(
    tally: _Tally, core: list[int], edges: list[tuple[int, int]], rng: random.Random
) -> None:
    """Anneal the edges of the largest component, which stays connected."""
    misfit = tally.misfit()
    for step in range(_PROPOSALS):
        temperature = 0.02 * 0.01 ** (step / _PROPOSALS) / len(edges)
        index, u, v = rng.randrange(len(edges)), rng.choice(core), rng.choice(core)
        if rng.random() < 0.5:  # a friend of a friend
            v = rng.choice(sorted(tally.neighbours[rng.choice(sorted(tally.neighbours[u]))]))
        busiest = max(len(tally.neighbours[u]), len(tally.neighbours[v]))
        if u == v or v in tally.neighbours[u] or busiest >= tally.recipe.max_degree:
            continue
        tally.toggle(*edges[index])
        tally.toggle(u, v)
        allowed = misfit - temperature * math.log(1 - rng.random())
        if tally.misfit() < allowed and nx.has_path(tally.graph, *edges[index]):
            misfit, edges[index] = tally.misfit(), (u, v)
        else:
            tally.toggle(u, v)
            tally.toggle(*edges[index])


def make(recipe: Recipe) -> dict[str, Any]:
    """A synthetic network, in the form in which the package stores it."""
    rng = random.Random(recipe.seed)
    people = [
        (value, gender)
        for value, counts in recipe.people.items()
        for gender, count in zip(("F", "M", None), counts, strict=True)
        for _ in range(count)
    ]
    rng.shuffle(people)
    attributes: dict[str, list[Any]] = {
        "gender": [g for _, g in people],
        recipe.attribute: [v for v, _ in people],
    }
    traits: dict[str, list[Any]] = {**attributes, "biology": ["BIO" in v for v, _ in people]}
    tally = _Tally(recipe, [traits[name] for name in recipe.homophily])

    core = list(range(len(people)))
    for size in recipe.small_components:
        first = rng.choice(core)
        piece = [node for node in core if people[node][0] == people[first][0]][:size]
        for u, v in zip(piece, piece[1:], strict=False):
            tally.toggle(u, v)
        core = [node for node in core if node not in piece]

    edges = {(rng.choice(core[:place]), core[place]) for place in range(1, len(core))}
    while len(edges) < recipe.edges - tally.graph.number_of_edges():
        u, v = sorted(rng.sample(core, 2))
        edges.add((u, v))
    for u, v in sorted(edges):
        tally.toggle(u, v)
    _rewire(tally, core, sorted(edges), rng)
    return {"attributes": attributes, "edges": sorted(sorted(edge) for edge in tally.graph.edges)}


if __name__ == "__main__":
    for name, recipe in RECIPES.items():
        text = json.dumps(make(recipe), separators=(",", ":"))
        (PACKAGE / f"{name}.json").write_text(text + "\n", encoding="utf-8")
