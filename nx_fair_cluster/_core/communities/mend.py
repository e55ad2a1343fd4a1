"""A table of counts that meets the bounds, by moving few people from one that does not.

It is the breakout method (Morris, 1993) on the (k, cells) table. Each step takes an infeasible
community and makes the sampled move or swap that lowers the weighted violations most. Where none
does, the violated bounds' weights rise, which leads out of the local minimum.
"""

from __future__ import annotations

import numpy as np

from ..compiled import helper, kernel
from ..random_numbers import first_state, next_state, randint
from ..types import Array
from .bounds import BoundArrays, Bounds
from .moves import excess

_TRIES = 60  # moves and swaps that are compared in each step
_STEPS = 4000  # and as many again for every _PER_COMMUNITIES
_PER_COMMUNITIES = 10
_FIXED_VIOLATION = 0.1  # is added to any, so that a fraction of a person is worth mending


@helper
def _penalty(
    limits: BoundArrays,
    loads: Array,
    weights: Array,
    c: int,
    coming: int,
    going: int,
    increase: float,
) -> float:
    """Community c's weighted violations, once a person of one cell has come and another gone.

    The weights of the violated bounds first rise by `increase`.
    """
    total, cells = 0.0, limits.loads
    for j in range(len(limits.base)):
        column = limits.base[j]
        count = loads[c, j] + cells[coming, j] - cells[going, j]
        base = loads[c, column] + cells[coming, column] - cells[going, column]
        beyond = excess(limits, c, j, count, base)
        if beyond > limits.rounding:
            weights[c, j] += increase
            total += weights[c, j] * (beyond + _FIXED_VIOLATION)
    return total


@kernel
def _mend(
    limits: BoundArrays,
    table: Array,
    loads: Array,
    weights: Array,
    penalties: Array,
    steps: int,
    random: np.uint64,
) -> bool:
    k, nobody = table.shape  # the cell after the last holds nobody, and makes a swap a move
    for c in range(k):
        penalties[c] = _penalty(limits, loads, weights, c, nobody, nobody, 0.0)
    a = 0
    for _ in range(steps):
        for _ in range(k):
            a = (a + 1) % k
            if penalties[a] > 0:
                break
        if penalties[a] == 0:
            return True
        best, chosen = -limits.rounding, (a, nobody, nobody)
        for attempt in range(_TRIES):
            random = next_state(random)
            b = randint(random, k)
            random = next_state(random)
            coming = randint(random, nobody) if attempt % 4 else nobody
            random = next_state(random)
            going = randint(random, nobody) if attempt % 4 != 1 else nobody
            if (
                b == a
                or (coming < nobody and not table[b, coming])
                or (going < nobody and not table[a, going])
            ):
                continue
            after = _penalty(limits, loads, weights, a, coming, going, 0.0)
            change = (
                after
                + _penalty(limits, loads, weights, b, going, coming, 0.0)
                - penalties[a]
                - penalties[b]
            )
            if change < best:
                best, chosen = change, (b, coming, going)
        b, coming, going = chosen
        for cell, sign in ((coming, 1), (going, -1)):
            if cell < nobody:
                table[a, cell] += sign
                table[b, cell] -= sign
                for column in range(loads.shape[1]):
                    loads[a, column] += sign * limits.loads[cell, column]
                    loads[b, column] -= sign * limits.loads[cell, column]
        penalties[b] = _penalty(limits, loads, weights, b, nobody, nobody, 0.0)
        penalties[a] = _penalty(limits, loads, weights, a, nobody, nobody, 1.0 if a == b else 0.0)
    return False


def mended(
    bounds: Bounds, table: Array, rng: np.random.Generator, patience: int = 1
) -> Array | None:
    """A table within the bounds that is near `table`, if one is found."""
    limits, table = bounds.arrays, table.astype(np.int64)
    loads = table @ limits.loads
    limits = limits._replace(loads=np.vstack([limits.loads, 0 * limits.loads[:1]]))  # for nobody
    steps = patience * _STEPS * (1 + len(table) // _PER_COMMUNITIES)
    weights, penalties = np.ones((len(table), len(limits.base))), np.zeros(len(table))
    found = _mend(limits, table, loads, weights, penalties, steps, first_state(rng))
    return table if found and bounds.allow(table) else None
