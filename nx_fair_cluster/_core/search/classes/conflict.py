"""Whether the rules that are never relaxed can hold, and if not, which few of them conflict."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...types import Array
from .. import program
from .cohort import Demand, units

_SECONDS = 20.0  # for the whole integer program, and a tenth of that for a part of it
_MOST_VARIABLES = 200_000


def plainly_impossible(n: int, k: int, demands: Sequence[Demand]) -> bool:
    """Whether some demands contradict each other, or the sizes, without any search."""
    unit = units(n, demands)
    pins: dict[int, int] = {}
    for demand in (demand for demand in demands if demand.kind == "pinned"):
        if pins.setdefault(unit[demand.people[0]], demand.place) != demand.place:
            return True
    blocs = np.array([n + pins[u] if u in pins else u for u in unit])  # who must share a class
    sizes = np.bincount(blocs)
    if sizes.max() > -(-n // k) or np.count_nonzero(sizes > n // k) > n % k:
        return True
    groups = (demand.people for demand in demands if demand.kind == "apart")
    return any(len(group) > min(k, len(set(blocs[list(group)]))) for group in groups)


def solve(
    n: int, k: int, demands: Sequence[Demand], seconds: float = _SECONDS
) -> tuple[Array | None, bool]:
    """Labels that meet the demands and the sizes, if any are found; and whether there are none.

    The variables say which class each unit with a demand is in, and which classes have one more.
    """
    unit = units(n, demands)
    named = np.unique([unit[p] for demand in demands for p in demand.people]).astype(int)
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
    for demand in demands:
        members = sparse.csr_array(
            np.bincount(row_of[list(demand.people)], minlength=len(named))[None]
        )
        if demand.kind == "apart":
            blocks.append(([sparse.kron(members, eye), None], 0, 1))
        elif demand.kind == "pinned":
            blocks.append(([sparse.kron(members, eye.tocsr()[[demand.place]]), None], 1, 1))
    heights = [next(part for part in parts if part is not None).shape[0] for parts, *_ in blocks]
    lower, upper = (np.repeat([block[side] for block in blocks], heights) for side in (1, 2))
    found, impossible = program.solve(
        (sparse.block_array([b[0] for b in blocks]), lower, upper), seconds
    )
    if found is None:
        return None, impossible
    labels = np.where(
        np.isin(unit, named), found[:-k].reshape(-1, k).argmax(axis=1)[row_of % len(named)], -1
    )
    free = n // k + found[-k:] - np.bincount(labels[labels >= 0], minlength=k)
    labels[labels < 0] = np.repeat(np.arange(k), free)
    return labels, False


def smallest(n: int, k: int, demands: Sequence[Demand]) -> list[Demand]:
    """Some of a set of demands that cannot all hold, none of which can be spared."""
    plain = plainly_impossible(n, k, demands)

    def impossible(some: list[Demand]) -> bool:
        return plainly_impossible(n, k, some) if plain else solve(n, k, some, _SECONDS / 10)[1]

    kept, step = list(demands), len(demands)
    while step > 1:
        step, start = (step + 1) // 2, 0
        while start < len(kept):
            rest = kept[:start] + kept[start + step :]
            kept, start = (rest, start) if impossible(rest) else (kept, start + step)
    return kept
