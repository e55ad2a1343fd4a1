"""A table of counts that meets the bounds, by moving few people from one that does not.

The search always makes the best move that helps a broken bound. Where none helps, the bound
counts for more from then on, which carries the search out of any hollow.
"""

from __future__ import annotations

import numpy as np

from ..compiled import helper, kernel
from ..types import Array
from .bounds import Bounds, Columns
from .chance import below, first_state, next_state

_TRIES = 60  # moves and swaps that are compared in each step
_STEPS = 4000  # and as many again for every _PER_COMMUNITIES
_PER_COMMUNITIES = 10
_STEP = 0.1  # is added to any violation, so that a fraction of a person is worth mending


@helper
def _fine(
    limits: Columns, loads: Array, weights: Array, c: int, coming: int, going: int, rise: float
) -> float:
    """Community c's weighted violations, once a person of one cell has come and another gone."""
    total, cells = 0.0, limits.loads
    for j in range(len(limits.base)):
        count = loads[c, j] + cells[coming, j] - cells[going, j]
        base = (
            loads[c, limits.base[j]] + cells[coming, limits.base[j]] - cells[going, limits.base[j]]
        )
        under = max(limits.low[j] * base, limits.least[j]) - count
        worst = max(under, count - min(limits.high[j] * base, limits.most))
        if worst > limits.slack:
            weights[c, j] += rise
            total += weights[c, j] * (worst + _STEP)
    return total


@kernel
def _mend(limits: Columns, table: Array, loads: Array, steps: int, random: np.uint64) -> bool:
    k, nobody = table.shape
    weights, fines = np.ones((k, len(limits.base))), np.zeros(k)
    for c in range(k):
        fines[c] = _fine(limits, loads, weights, c, nobody, nobody, 0.0)
    a = 0
    for _ in range(steps):
        for _ in range(k):
            a = (a + 1) % k
            if fines[a] > 0:
                break
        if fines[a] == 0:
            return True
        best, chosen = -limits.slack, (a, nobody, nobody)
        for attempt in range(_TRIES):
            random = next_state(random)
            b = below(random, k)
            random = next_state(random)
            coming = below(random, nobody) if attempt % 4 else nobody
            random = next_state(random)
            going = below(random, nobody) if attempt % 4 != 1 else nobody
            if (
                b == a
                or (coming < nobody and not table[b, coming])
                or (going < nobody and not table[a, going])
            ):
                continue
            after = _fine(limits, loads, weights, a, coming, going, 0.0)
            change = (
                after + _fine(limits, loads, weights, b, going, coming, 0.0) - fines[a] - fines[b]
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
        fines[b] = _fine(limits, loads, weights, b, nobody, nobody, 0.0)
        fines[a] = _fine(limits, loads, weights, a, nobody, nobody, 1.0 if a == b else 0.0)
    return False


def mended(
    bounds: Bounds, table: Array, rng: np.random.Generator, patience: int = 1
) -> Array | None:
    """A table within the bounds that is near `table`, if one is found."""
    limits, table = bounds.columns, table.astype(np.int64)
    loads = table @ limits.loads
    limits = limits._replace(loads=np.vstack([limits.loads, 0 * limits.loads[:1]]))  # for nobody
    steps = patience * _STEPS * (1 + len(table) // _PER_COMMUNITIES)
    return (
        table
        if _mend(limits, table, loads, steps, first_state(rng)) and bounds.allow(table)
        else None
    )
