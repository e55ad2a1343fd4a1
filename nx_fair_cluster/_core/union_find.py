"""The connected components of a large graph, in one pass over its rows."""

from __future__ import annotations

import numpy as np

from .compiled import kernel
from .types import Array


@kernel
def _number_components(indptr: Array, indices: Array, parent: Array) -> None:
    for node in range(len(parent)):
        root = node
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            if other > node:
                break
            while parent[other] != other:
                parent[other] = parent[parent[other]]
                other = parent[other]
            parent[max(root, other)] = min(root, other)
            root = min(root, other)
    count = 0
    for node in range(len(parent)):
        is_root = parent[node] == node
        parent[node] = count if is_root else parent[parent[node]]
        count += is_root


def components(indptr: Array, indices: Array) -> Array:
    """Each node's component, numbered from 0, for a symmetric matrix with sorted rows."""
    parent = np.arange(len(indptr) - 1, dtype=np.int32)  # never a later node
    _number_components(indptr, indices, parent)
    return parent
