"""Whether the rules that are never relaxed can hold, and if not, which few of them conflict."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .. import programs
from ..types import Array
from .cohort import HardConstraint, units

_SECONDS = 20.0  # for the whole integer program, and a tenth of that for a part of it
_MOST_VARIABLES = 200_000


def plainly_impossible(n: int, k: int, constraints: Sequence[HardConstraint]) -> bool:
    """Whether some constraints contradict each other, or the sizes, without any search."""
    unit = units(n, constraints)
    pins: dict[int, int] = {}
    for constraint in (constraint for constraint in constraints if constraint.kind == "pinned"):
        if pins.setdefault(unit[constraint.people[0]], constraint.place) != constraint.place:
            return True
    blocs = np.array([n + pins[u] if u in pins else u for u in unit])  # who must share a class
    sizes = np.bincount(blocs)
    if sizes.max() > -(-n // k) or np.count_nonzero(sizes > n // k) > n % k:
        return True
    groups = (constraint.people for constraint in constraints if constraint.kind == "apart")
    return any(len(group) > min(k, len(set(blocs[list(group)]))) for group in groups)


def solve(
    n: int, k: int, constraints: Sequence[HardConstraint], seconds: float = _SECONDS
) -> tuple[Array | None, bool]:
    """Labels that meet the constraints and the sizes, if found; and whether there are none.

    The variables say where each unit with a constraint is, and which classes have one more.
    """
    unit = units(n, constraints)
    named = np.unique([unit[p] for constraint in constraints for p in constraint.people]).astype(
        int
    )
    if not len(named):
        return np.arange(n) % k, False
    if len(named) * k > _MOST_VARIABLES:
        return None, False
    row_of, eye = np.searchsorted(named, unit), sparse.eye_array(k)
    each = sparse.kron(sparse.eye_array(len(named)), np.ones((1, k)))
    blocks = [
        ([each, None], 1, 1),
        ([sparse.kron(np.bincount(unit)[named][None], eye), -eye], -1, n // k),
        ([None, eye], 0, 1),
        ([None, sparse.csr_array(np.ones((1, k)))], n % k, n % k),
    ]
    for constraint in constraints:
        members = sparse.csr_array(
            np.bincount(row_of[list(constraint.people)], minlength=len(named))[None]
        )
        if constraint.kind == "apart":
            blocks.append(([sparse.kron(members, eye), None], 0, 1))
        elif constraint.kind == "pinned":
            blocks.append(([sparse.kron(members, eye.tocsr()[[constraint.place]]), None], 1, 1))
    heights = [next(part for part in parts if part is not None).shape[0] for parts, *_ in blocks]
    lower, upper = (np.repeat([block[side] for block in blocks], heights) for side in (1, 2))
    found, impossible = programs.solve(
        programs.Constraints(sparse.block_array([b[0] for b in blocks]), lower, upper), seconds
    )
    if found is None:
        return None, impossible
    labels = np.where(
        np.isin(unit, named), found[:-k].reshape(-1, k).argmax(axis=1)[row_of % len(named)], -1
    )
    free = n // k + found[-k:] - np.bincount(labels[labels >= 0], minlength=k)
    labels[labels < 0] = np.repeat(np.arange(k), free)
    return labels, False


def smallest(n: int, k: int, constraints: Sequence[HardConstraint]) -> list[HardConstraint]:
    """Some of a set of constraints that cannot all hold, none of which can be spared."""
    plain = plainly_impossible(n, k, constraints)

    def impossible(some: list[HardConstraint]) -> bool:
        return plainly_impossible(n, k, some) if plain else solve(n, k, some, _SECONDS / 10)[1]

    kept, step = list(constraints), len(constraints)
    while step > 1:
        step, start = (step + 1) // 2, 0
        while start < len(kept):
            rest = kept[:start] + kept[start + step :]
            kept, start = (rest, start) if impossible(rest) else (kept, start + step)
    return kept
