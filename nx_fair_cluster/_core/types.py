"""Names shared across the core."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# A scipy.sparse.csr_array. As an adjacency matrix it is symmetric and float64, with sorted
# indices, positive entries and an empty diagonal.
Sparse: TypeAlias = Any

# Called with the name of a stage and the share of it that is done.
Progress: TypeAlias = Callable[[str, float], None]


def silent(stage: str, done: float) -> None:
    """The Progress that shows nothing."""
