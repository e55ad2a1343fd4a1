"""Which classes each block of people gets, where no class may mix the blocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .. import programs
from ..types import IntArray
from .cohort import Classes, HardConstraint, restrictions, units

_SECONDS = 5.0
_MOST_NODES = 2000
_STEPS = 1000  # in which the room of the most crowded block is measured


def _apportioned(people: IntArray, k: int) -> IntArray:
    """Each class's block, so that the largest class is as small as it can be (Adams' method)."""
    counts = np.ones(len(people), dtype=int)
    for _ in range(k - len(people)):
        counts[np.argmax(people / counts)] += 1
    return np.repeat(np.arange(len(people)), counts)


def _as_at_home(person_block: IntArray, home: IntArray, k: int) -> IntArray | None:
    """Each class's block, if the earlier classes are all there and none is mixed."""
    pairs = np.unique(np.column_stack([home, person_block])[home >= 0], axis=0)
    complete = np.array_equal(pairs[:, 0], np.arange(k))
    return pairs[:, 1] if complete and len(set(pairs[:, 1])) == person_block.max() + 1 else None


def allotments(
    weights: IntArray,
    most: IntArray,
    person_block: IntArray,
    constraints: Sequence[HardConstraint],
    home: IntArray,
) -> Iterator[Classes]:
    """The ways to give each block whole classes that hold it, at `most` each: the roomiest first.

    The variables say which block each class has, and how much room the most crowded block has.
    """
    n, k, people = len(person_block), len(weights), np.bincount(person_block)
    h, within = len(people), [c for c in constraints if c.kind == "within"]
    plain = not within and np.ptp(weights) == 0 and (home < 0).all()
    obvious = _apportioned(people, k) if plain else _as_at_home(person_block, home, k)
    if obvious is not None:
        holds = (np.bincount(obvious, most) >= people) & (np.bincount(obvious) <= people)
        if holds.all():
            yield Classes(weights, obvious, person_block)

    def per_block(values: Any) -> Any:
        return sparse.kron(np.asarray(values, dtype=float)[None], sparse.eye_array(h))

    largest_apart = np.ones(h)
    for group in (c.people for c in constraints if c.kind == "apart"):
        largest_apart = np.maximum(
            largest_apart, np.bincount(person_block[list(group)], minlength=h)
        )
    fair_weight = people * (weights.sum() / n)
    rows: list[tuple[list[Any], Any, Any]] = [
        ([sparse.kron(sparse.eye_array(k), np.ones((1, h))), None], 1, 1),
        ([per_block(np.ones(k)), None], largest_apart, people),
        ([per_block(most), None], people, np.inf),
        ([per_block(weights), sparse.csr_array(-fair_weight[:, None] / _STEPS)], 0, np.inf),
    ]
    pattern, allowed = restrictions(Classes.even(n, k), units(n, constraints), within)
    for own, block in np.unique(np.column_stack([pattern, person_block]), axis=0):
        chosen = np.outer(allowed[own], np.arange(h) == block).reshape(1, -1)
        rows.append(([sparse.csr_array(chosen.astype(float)), None], 1, np.inf))
    staying = np.zeros((k, h))
    np.add.at(staying, (home[home >= 0], person_block[home >= 0]), 1)
    costs = np.append(-staying.ravel(), -(n + 1.0))
    while True:
        found = programs.solve(programs.stacked(rows), _SECONDS, costs, _MOST_NODES).values
        if found is None:
            return
        yield Classes(weights, found[:-1].reshape(k, h).argmax(axis=1), person_block)
        rows.append(([sparse.csr_array(found[None, :-1].astype(float)), None], 0, k - 1))
