"""Names shared across the core."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

FloatArray: TypeAlias = NDArray[np.floating[Any]]
IntArray: TypeAlias = NDArray[np.integer[Any]]
BoolArray: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]  # where the kind of number is the caller's choice

# As an adjacency matrix it is symmetric and float64, with sorted
# indices, positive entries and an empty diagonal.
Sparse: TypeAlias = csr_array

# Called with the name of a stage and the share of it that is done.
Progress: TypeAlias = Callable[[str, float], None]


def silent(stage: str, done: float) -> None:
    """The Progress that shows nothing."""


def part_of(report: Callable[[float], None], number: int, count: int) -> Callable[[float], None]:
    """The progress of one of `count` equal parts of a stage, as progress of the whole stage."""
    return lambda done: report((number + done) / count)
