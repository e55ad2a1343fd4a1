"""Passes over the edges of a large graph, in compiled code."""

from __future__ import annotations

from typing import Any

import numpy as np

from .compiled import helper, kernel
from .types import Array

_FIRST_NEIGHBOURS = 2  # of each node; their edges already connect most of a large component


@helper
def find_root(parent: Array, node: Any) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _link(indptr: Array, indices: Array, parent: Array, most: int, skipped_root: int) -> None:
    """Unite nodes with at most `most` of their neighbours, and then point each at its root."""
    for node in range(len(parent)):
        if parent[node] == skipped_root:
            continue
        for entry in range(indptr[node], min(indptr[node + 1], indptr[node] + most)):
            if parent[indices[entry]] != parent[node]:
                one, other = find_root(parent, node), find_root(parent, np.intp(indices[entry]))
                parent[max(one, other)] = min(one, other)
    for node in range(len(parent)):
        parent[node] = parent[parent[node]]


def components(indptr: Array, indices: Array) -> Array:
    """Each node's component in a symmetric matrix, numbered from 0.

    This is union-find with the sampling of Afforest (Sutton, Ben-Nun and Barak, 2018). The rows of
    the largest component so far need not be read, since an edge that leaves it is in another row.
    """
    nodes = np.arange(len(indptr) - 1, dtype=np.int32)
    parent = nodes.copy()  # never a later node
    _link(indptr, indices, parent, _FIRST_NEIGHBOURS, -1)
    _link(indptr, indices, parent, len(indices), int(np.bincount(parent).argmax()))
    return (np.cumsum(parent == nodes, dtype=np.int32) - 1).take(parent)


@kernel
def _keep_inner(
    indptr: Array, indices: Array, own: Array, labels: Array, lengths: Array, columns: Array
) -> int:
    kept = 0
    for row in range(len(own)):
        before, label = kept, own[row]
        for entry in range(np.uintp(indptr[row]), np.uintp(indptr[row + 1])):
            columns[np.uintp(kept)] = indices[entry]
            kept += labels[np.uintp(indices[entry])] == label
        lengths[row] = kept - before
    return kept


def inner_entries(indptr: Array, indices: Array, own: Array, labels: Array) -> tuple[Array, Array]:
    """For rows labelled `own`: how many entries of each share its label, and their columns."""
    lengths, columns = np.empty(len(own), np.int32), np.empty_like(indices)
    return lengths, columns[: _keep_inner(indptr, indices, own, labels, lengths, columns)].copy()
