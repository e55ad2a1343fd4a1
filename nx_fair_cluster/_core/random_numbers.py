"""Random numbers for kernels, from a 64-bit state that is passed in and out.

One state yields several independent draws: `randint` reads its upper 31 bits, and `uniform` and
`exponential` read one of three ten-bit fields at its lower end.
"""

from __future__ import annotations

import numpy as np

from .compiled import helper

_DRAWS = -np.log((np.arange(1024) + 0.5) / 1024)


def first_state(rng: np.random.Generator) -> np.uint64:
    return rng.integers(1, 2**63, dtype=np.uint64)


@helper
def next_state(state: np.uint64) -> np.uint64:
    """Marsaglia's xorshift."""
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    return state ^ state << np.uint64(17)


@helper
def randint(state: np.uint64, count: int) -> int:
    """A number from 0 to count - 1, from a state's upper half."""
    return (np.int64(state >> np.uint64(33)) * count) >> 31  # type: ignore[return-value]


@helper
def uniform(state: np.uint64, field: int) -> float:
    """A number from 0 to 1, from ten-bit field 0, 1 or 2."""
    return (np.int64(state >> np.uint64(10 * field)) & 1023) / 1024


@helper
def exponential(state: np.uint64) -> float:
    """A draw from the exponential distribution, from field 2."""
    return _DRAWS[np.int64(state >> np.uint64(20)) & 1023]
