"""Subset-row cuts (Jepsen et al., 2008): only one circle can hold two of any three people.

The linear program breaks that rule with halves of three overlapping circles. The cuts raise its
bound.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import combinations

import numpy as np
from scipy import sparse

from ...types import Array, IntArray, Sparse

_LEAST_VIOLATION = 0.05
_CUTS_PER_PERSON = 2  # in a round


def violated_triples(circles: Iterable[tuple[list[int], float]]) -> IntArray:
    """The triples of people that some circles, each with its value, cover twice too often."""
    together: dict[tuple[int, ...], float] = defaultdict(float)
    near: dict[int, set[int]] = defaultdict(set)
    for people, value in circles:
        for some in (*combinations(people, 2), *combinations(people, 3)):
            together[some] += value
        for person in people:
            near[person].update(other for other in people if other > person)

    def load(triple: tuple[int, int, int]) -> float:
        return sum(together[pair] for pair in combinations(triple, 2)) - 2 * together[triple]

    triples = [(a, b, c) for a in near for b in near[a] for c in near[a] & near[b]]
    uses, found = Counter[int](), []
    for triple in sorted(sorted(triples), key=load, reverse=True):
        if load(triple) > 1 + _LEAST_VIOLATION and max(uses[p] for p in triple) < _CUTS_PER_PERSON:
            found.append(triple)
            uses.update(triple)
    return np.array(found, dtype=np.int64).reshape(-1, 3)


def _incidence(people: Array, n: int) -> Sparse:
    starts = np.arange(0, people.size + 1, people.shape[1])
    entries = (np.ones(people.size, dtype=np.int8), people.ravel().astype(np.int32), starts)
    return sparse.csr_array(entries, shape=(len(people), n))


def coefficients(people: Array, triples: IntArray, n: int) -> Sparse:
    """For each circle (rows) and triple, 1 if the circle holds two of it or all."""
    shared = _incidence(people, n) @ _incidence(triples, n).T
    shared.data //= 2
    shared.eliminate_zeros()
    return shared
