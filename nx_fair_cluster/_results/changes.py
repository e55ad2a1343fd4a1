"""What changed between two partitions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from .._core.types import IntArray
from .._public import public
from .._text import counted, show, show_some

_SHOWN = 5


@public
@dataclass(frozen=True, repr=False)
class Changes:
    """Who moved, joined and left between two results.

    Attributes
    ----------
    moved : dict
        Each node that changed community, to its number in the earlier result and in the later.
    joined, left : set
        The nodes that are in a community only in the later result, and only in the earlier.
    """

    moved: dict[Any, tuple[int, int]]
    joined: set[Any]
    left: set[Any]

    def __repr__(self) -> str:
        moves = [f"{show(node)} from {a} to {b}" for node, (a, b) in self.moved.items()]
        more = [f"{len(moves) - _SHOWN:,} more"] if len(moves) > _SHOWN else []
        some = {
            "moved": ", ".join(moves[:_SHOWN] + more),
            "joined": show_some(sorted(self.joined, key=str), _SHOWN),
            "left": show_some(sorted(self.left, key=str), _SHOWN),
        }
        return "\n".join(
            f"{counted(len(who), 'node')} {verb}" + (f": {some[verb]}." if who else ".")
            for verb, who in vars(self).items()
        )


def partners(old: IntArray, new: IntArray, k: int) -> IntArray:
    """For each of k old communities, the new one that it is when overlap is greatest.

    The labels are those of the same nodes. A community that matches none gets a number from k up.
    """
    overlap = sparse.csr_array((np.ones(len(old)), (old, new)), shape=(k, k))
    # Of equal matchings, one that keeps the numbers wins. A community may also match none.
    weights = sparse.hstack([overlap * 4 * k + sparse.eye_array(k) * 2, sparse.eye_array(k)])
    return min_weight_full_bipartite_matching(sparse.csr_array(weights), maximize=True)[1]
