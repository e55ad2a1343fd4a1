"""Whether the rules that are never relaxed can hold, and if not, which few of them conflict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .. import programs
from ..types import IntArray
from .cohort import Classes, HardConstraint, restrictions, units

_SECONDS = 20.0  # for the whole integer program, and a tenth of that for a part of it
_MOST_VARIABLES = 200_000


def plainly_impossible(classes: Classes, constraints: Sequence[HardConstraint]) -> bool:
    """Whether some constraints contradict each other, or the sizes, without any search."""
    n, (low, high) = len(classes.person_block), classes.sizes()
    unit = units(n, constraints)
    pattern, allowed = restrictions(classes, unit, constraints)
    only = np.where(allowed.sum(axis=1) == 1, allowed.argmax(axis=1), -1)[pattern]
    bloc = np.where(only >= 0, n + only, unit)  # those who must share a class
    size = np.bincount(bloc)[bloc]
    if (size > (allowed * high).max(axis=1)[pattern]).any():
        return True
    need_a_spare_seat = np.unique(bloc[size > (allowed * low).max(axis=1)[pattern]])
    if len(need_a_spare_seat) > n - low.sum():
        return True
    groups = (list(c.people) for c in constraints if c.kind == "apart")
    return any(
        len(group) > min(allowed[pattern[group]].any(axis=0).sum(), len(set(bloc[group])))
        for group in groups
    )


def solve(
    classes: Classes, constraints: Sequence[HardConstraint], seconds: float = _SECONDS
) -> tuple[IntArray | None, bool]:
    """Labels that meet the constraints and the sizes, if found; and whether there are none.

    The variables say where each unit with a constraint is, and how large each class is.
    """
    n, k, (low, high) = len(classes.person_block), len(classes.block), classes.sizes()
    unit = units(n, constraints)
    pattern, allowed = restrictions(classes, unit, constraints)
    named = np.unique([unit[0], *(unit[p] for c in constraints for p in c.people)])
    if len(named) * k > _MOST_VARIABLES:
        return None, False
    row_of, eye = np.searchsorted(named, unit), sparse.eye_array(k)
    barred = ~allowed[pattern[np.unique(unit, return_index=True)[1][named]]]
    people = np.bincount(classes.person_block)
    rows: list[tuple[list[Any], Any, Any]] = [
        ([sparse.kron(sparse.eye_array(len(named)), np.ones((1, k))), None], 1, 1),
        ([sparse.csr_array(barred.reshape(1, -1).astype(float)), None], 0, 0),
        ([sparse.kron(np.bincount(unit)[named][None], eye), -eye], -np.inf, 0),
        ([None, eye], low, high),
        ([None, sparse.csr_array((np.ones(k), (classes.block, np.arange(k))))], people, people),
    ]
    for constraint in constraints:
        if constraint.kind == "apart":
            members = np.bincount(row_of[list(constraint.people)], minlength=len(named))
            rows.append(([sparse.kron(sparse.csr_array(members[None]), eye), None], 0, 1))
    found, impossible, _ = programs.solve(programs.stacked(rows), seconds)
    if found is None:
        return None, impossible
    places = found[:-k].reshape(-1, k).argmax(axis=1)
    labels = np.where(np.isin(unit, named), places[row_of % len(named)], -1)
    free = found[-k:] - np.bincount(labels[labels >= 0], minlength=k)
    rest, seats = np.flatnonzero(labels < 0), np.repeat(np.arange(k), free)
    by_block = rest[np.argsort(classes.person_block[rest], kind="stable")]
    labels[by_block] = seats[np.argsort(classes.block[seats], kind="stable")]
    return labels, False


def smallest(classes: Classes, constraints: Sequence[HardConstraint]) -> list[int]:
    """The places of some constraints that cannot all hold, none of which can be spared."""
    plain = plainly_impossible(classes, constraints)

    def impossible(places: list[int]) -> bool:
        some = [constraints[place] for place in places]
        if plain:
            return plainly_impossible(classes, some)
        return solve(classes, some, _SECONDS / 10)[1]

    kept, step = list(range(len(constraints))), len(constraints)
    while step > 1:
        step, start = (step + 1) // 2, 0
        while start < len(kept):
            rest = kept[:start] + kept[start + step :]
            kept, start = (rest, start) if impossible(rest) else (kept, start + step)
    return kept
