"""Labels that keep the pins and the units, and are connected, from any that are near to them."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csgraph

from .. import measures
from ..types import BoolArray, IntArray
from .levels import Level, restrict
from .structure import Structure

_OWN = 1e-6  # the length of a step through a community's own nodes, beside 1 through another's


def matched(overlap: np.ndarray) -> IntArray:
    """A new number for each community, with the greatest overlap. A tie keeps the numbers."""
    from scipy.optimize import linear_sum_assignment

    k = len(overlap)
    return linear_sum_assignment(overlap + np.eye(k) / (k + 1), maximize=True)[1]


def renumbered(structure: Structure, labels: IntArray, k: int) -> IntArray:
    """The same communities, numbered so that as many pins hold and as few nodes move as can."""
    overlap = measures.count_table(labels, k, structure.home, k)
    if structure.has_pins:
        pins = measures.count_table(labels, k, structure.pin, len(structure.allowed))
        overlap = overlap + len(labels) * (pins @ structure.allowed)
    return matched(overlap)[labels]


def _flooded(level: Level, labels: IntArray, rng: np.random.Generator) -> IntArray:
    """Each -1 takes the label that reaches it first, so every region grows in one piece."""
    lengths = level.matrix(rng.uniform(0.5, 1.5, len(level.indices)))
    known = np.flatnonzero(labels >= 0)
    sources = csgraph.dijkstra(lengths, indices=known, min_only=True, return_predecessors=True)[2]
    return np.where(sources >= 0, labels[sources.clip(0)], -1)


def grown(level: Level, structure: Structure, k: int, rng: np.random.Generator) -> IntArray:
    """Regions around k random nodes, or around the nodes that are pinned to one community."""
    labels, sizes = np.full(level.n, -1), level.loads[:, 0]
    seeds = np.argsort(rng.exponential(size=level.n) / (sizes + 1e-3 * sizes.mean()))[:k]
    labels[seeds] = np.arange(len(seeds))
    if structure.has_pins:
        only = np.where(structure.allowed.sum(axis=1) == 1, structure.allowed.argmax(axis=1), -1)
        labels[np.isin(labels, only)] = -1
        labels = np.where(only[structure.pin] >= 0, only[structure.pin], labels)
    labels = _flooded(level, labels, rng)
    by_island = rng.integers(k, size=structure.island.max() + 1)[structure.island]
    return np.where(labels >= 0, labels, by_island)


def _kept_rules(
    level: Level, structure: Structure, labels: IntArray, k: int, rng: np.random.Generator
) -> tuple[IntArray, BoolArray]:
    """Labels with every unit whole and every pin kept, and the nodes that must keep theirs.

    In connected communities rivals are parted here too, as small moves could not carry one out.
    """
    heads, labels = structure.heads(), labels.copy()
    fixed = structure.in_unit | (structure.pin > 0)
    for head in np.unique(heads[labels != labels[heads]]):
        labels[heads == head] = np.bincount(labels[heads == head]).argmax()
    wrong = np.flatnonzero(structure.against_pins(labels))
    source, target = structure.rivals.pairs()
    if structure.is_connected:
        wrong = np.append(wrong, clashing := structure.clashing(labels))
        fixed[clashing] = True
    for head in rng.permutation(np.unique(heads[wrong])):
        entries = slice(*level.indptr[head : head + 2])
        wish = np.bincount(labels[level.indices[entries]], minlength=k) + rng.random(k)
        wish[labels[head]] += level.n
        wish -= 3 * level.n * np.bincount(labels[target[heads[source] == head]], minlength=k)
        if structure.pin[head]:
            wish[~structure.allowed[structure.pin[head]]] = -np.inf
        labels[heads == head] = wish.argmax()
    return labels, fixed


def _main_nodes(level: Level, keys: IntArray, piece: IntArray, fixed: BoolArray) -> IntArray:
    """For each value of `keys`, a node of its main piece: a fixed one, or one of the heaviest."""
    weight = np.bincount(piece, level.loads[:, 0] + 1e-9)[piece]
    order = np.lexsort((weight, fixed, keys))
    return order[np.diff(keys[order], append=-1) != 0]


def _bridge(
    level: Level, structure: Structure, labels: IntArray, fixed: BoolArray, c: int, reach: float
) -> bool:
    """Join the pieces of c by paths through other communities. The paths become fixed.

    A piece with a fixed node must be joined. Any other is, if the path takes at most `reach` times
    as many nodes as the piece has.
    """
    own = (labels == c) & (structure.island > 0)
    piece = level.pieces(own)
    roots = _main_nodes(level, structure.island * own, piece, fixed)
    roots = roots[own[roots]]
    steps = np.where(own, _OWN, np.where(fixed, np.inf, 1.0))[level.indices]
    distance, before, _ = csgraph.dijkstra(
        level.matrix(steps), indices=roots, min_only=True, return_predecessors=True
    )
    others = _main_nodes(level, (piece + 1) * own, piece, fixed)
    others = others[own[others] & (distance[others] < reach * np.bincount(piece)[piece[others]])]
    ends = np.append(np.flatnonzero(own & fixed), others[distance[others] >= 1])
    if np.isinf(distance[ends]).any():
        return False
    on_path = np.zeros(level.n, bool)
    while len(ends := np.unique(ends[ends >= 0])):
        on_path[ends] = True
        ends = before[ends][~on_path[before[ends].clip(0)]]
    labels[on_path], fixed[on_path] = c, True
    return True


def _connected(
    level: Level,
    structure: Structure,
    labels: IntArray,
    fixed: BoolArray,
    reach: float,
    rng: np.random.Generator,
) -> IntArray | None:
    """Bridge the pieces that are worth it, and share the other stray ones out."""
    k = int(labels.max()) + 1
    keys = structure.island * k + labels
    of_piece = restrict(keys, level.pieces(labels))
    found, pieces = np.unique(of_piece[of_piece >= k], return_counts=True)
    split = found[pieces > 1] % k if reach else found[:0]
    for c in rng.permutation(np.union1d(split, labels[fixed & (structure.island > 0)])):
        if not _bridge(level, structure, labels, fixed, c, reach):
            return None
    piece = level.pieces(labels)
    main = piece[_main_nodes(level, structure.island * k + labels, piece, fixed)]
    stray = ~np.isin(piece, main) & (structure.island > 0)
    return _flooded(level, np.where(stray, -1, labels), rng)


def settled(
    level: Level,
    structure: Structure,
    labels: IntArray,
    k: int,
    rng: np.random.Generator,
    reach: float = 1.0,
) -> IntArray | None:
    """Labels that keep the rules which the search never breaks; None if no paths were found."""
    parted = not (structure.is_connected and len(structure.clashing(labels)))
    if parted and structure.is_settled(level, labels):
        return labels
    labels, fixed = _kept_rules(level, structure, labels, k, rng)
    if not structure.is_connected:
        return labels
    return _connected(level, structure, labels, fixed, reach, rng)
