"""Building and cutting adjacency matrices."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._libraries import jit_is_on
from .threads import shared_out
from .types import Array, Sparse

_COMPILED_ENTRIES = 2_000_000  # from here on, compiled code repays the import of numba
_BLOCK_ENTRIES = 2**18
_LARGE_ENTRIES = 20_000_000
_TAME = 1e6  # the furthest that such a weight is from 1, as a factor
_SHARED_ONE = 2_000_000  # entries, from which all weights of 1 share one number in memory

T = TypeVar("T")


def keep(matrix: Sparse) -> Sparse:
    """Let a matrix that will be used again, and never changed, keep what is worked out from it."""
    matrix._kept = {}
    return matrix


def remembered(matrix: Sparse, name: str, make: Callable[[], T], key: Any = 0) -> T:
    """What `make` gives. A kept matrix holds on to the last result under each name."""
    if (kept := getattr(matrix, "_kept", None)) is None:
        return make()
    last = kept.get(name)
    if last is None or not np.array_equal(last[0], key):
        result = make()
        last = kept[name] = (key, keep(result) if sparse.issparse(result) else result)
    return last[1]


def _ones(count: int) -> Array:
    """The weights of an unweighted matrix. Those of a large one cannot be written to."""
    return np.broadcast_to(1.0, count) if count > _SHARED_ONE else np.ones(count)


def is_unweighted(matrix: Sparse) -> bool:
    data = matrix.data[:1] if matrix.data.strides == (0,) else matrix.data
    return remembered(matrix, "unweighted", lambda: bool((data == 1).all()))


def index_type(largest: int) -> type:
    """The narrower index type that holds `largest`; sparse products are bound by memory."""
    return np.int32 if largest < 2**31 else np.int64


def from_rows(lengths: Array, columns: Array, weights: Array) -> Sparse:
    """A square matrix from each row's number of entries, and the entries in row order."""
    n = len(lengths)
    kind = index_type(max(n, len(columns)))
    indptr: Array = np.zeros(n + 1, dtype=kind)
    np.cumsum(lengths, out=indptr[1:])
    return sparse.csr_array((weights, columns.astype(kind, copy=False), indptr), shape=(n, n))


def from_edges(
    n: int, source: Array, target: Array, weights: Array | None, directed: bool
) -> Sparse:
    """The matrix of some edges, without self-loops. Parallel edges add up."""
    if weights is not None:
        matrix = without_diagonal(sparse.csr_array((weights, (source, target)), shape=(n, n)))
        return matrix if directed else matrix + matrix.T
    # Sorting packed pairs reads memory in order, which a transpose does not.
    if (loops := source == target).any():
        source, target = source[~loops], target[~loops]
    pairs = np.empty((2 - directed, len(source)), dtype=np.int64)
    threaded = pairs.size > _COMPILED_ENTRIES

    def pack(side: int, pairs: Array = pairs) -> None:
        np.left_shift((source, target)[side], 32, out=pairs[side], dtype=np.int64)
        pairs[side] |= (target, source)[side]

    shared_out(pack, range(len(pairs)), parallel=threaded)
    entries = pairs.ravel()
    if threaded:
        entries.partition(len(entries) // 2)
    shared_out(
        np.ndarray.sort,
        np.split(entries, [len(entries) // 2] if threaded else []),
        parallel=threaded,
    )
    repeated = (entries[1:] == entries[:-1]).any()
    lengths = np.diff(np.searchsorted(entries, np.arange(n + 1) << 32))
    columns = entries.astype(np.int32)
    del pairs, entries, pack  # which frees their memory before the weights take any
    matrix = from_rows(lengths, columns, np.ones(len(columns)) if repeated else _ones(len(columns)))
    matrix.has_sorted_indices, matrix.has_canonical_format = True, not repeated
    matrix.sum_duplicates()
    return matrix


def row_blocks(matrix: Sparse) -> Iterator[tuple[slice, Sparse]]:
    """Runs of rows, as views. Temporary arrays of their size reuse memory and stay in cache."""
    n = matrix.shape[0]
    step = max(1, n * _BLOCK_ENTRIES // max(matrix.nnz, 1))
    for start in range(0, n, step):
        bounds = matrix.indptr[start : start + step + 1]
        entries = slice(bounds[0], bounds[-1])
        block = sparse.csr_array((len(bounds) - 1, matrix.shape[1]))
        block.indptr = bounds - bounds[0]
        block.data, block.indices = matrix.data[entries], matrix.indices[entries]
        yield slice(start, start + len(bounds) - 1), block


def per_entry(matrix: Sparse, values: Array) -> Array:
    """Each row's value, once for each of its stored entries."""
    return np.repeat(values, np.diff(matrix.indptr))


def on_diagonal(matrix: Sparse) -> Array:
    """Whether each stored entry is on the diagonal."""
    rows = per_entry(matrix, np.arange(matrix.shape[0], dtype=matrix.indices.dtype))
    return rows == matrix.indices


def without_diagonal(matrix: Sparse) -> Sparse:
    """Remove self-loops and zeros and add up repeated entries, in place."""
    for rows, block in row_blocks(matrix):
        block.data[per_entry(block, np.arange(rows.start, rows.stop)) == block.indices] = 0
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def row_sums(matrix: Sparse, values: Array, dtype: type = np.float64) -> Array:
    """Each row's total of some values, one for each stored entry."""
    filled = np.flatnonzero(np.diff(matrix.indptr))
    sums: Array = np.zeros(matrix.shape[0], dtype=dtype)
    sums[filled] = np.add.reduceat(values, matrix.indptr[filled], dtype=dtype)
    return sums


def degrees(adjacency: Sparse) -> Array:
    """Each node's total edge weight."""
    if is_unweighted(adjacency):
        return np.diff(adjacency.indptr).astype(float)
    return row_sums(adjacency, adjacency.data)


def is_large_and_tame(matrix: Sparse) -> bool:
    """Whether a scaled copy of the weights would be large, and single precision needs none."""
    if matrix.nnz < _LARGE_ENTRIES:
        return False
    data = matrix.data
    return remembered(matrix, "tame", lambda: bool(data.min() >= 1 / _TAME and data.max() <= _TAME))


def unit_scaled(adjacency: Sparse) -> tuple[Sparse, float]:
    """The matrix over a unit, and that unit, so that sums and squares stay finite.

    It is the largest weight, unless the matrix can be used as it is.
    """
    if is_unweighted(adjacency) or is_large_and_tame(adjacency):
        return adjacency, 1.0
    if (unit := float(adjacency.data.max())) == 1.0:
        return adjacency, unit
    parts = (adjacency.data / unit, adjacency.indices, adjacency.indptr)
    return sparse.csr_array(parts, shape=adjacency.shape), unit


def _induced(adjacency: Sparse, nodes: Array) -> Sparse:
    """The entries are counted first and then copied into place, so that none is held twice."""
    place = np.full(adjacency.shape[0], -1, dtype=adjacency.indices.dtype)
    place[nodes] = np.arange(len(nodes))
    is_kept, weighted, blocks = (
        place >= 0,
        not is_unweighted(adjacency),
        list(row_blocks(adjacency)),
    )

    def staying(part: tuple[slice, Sparse]) -> tuple[Array, Array]:
        rows, block = part
        stays = is_kept.take(block.indices) & per_entry(block, is_kept[rows])
        return stays, row_sums(block, stays.view(np.uint8), np.int32)

    masks, lengths = zip(*shared_out(staying, blocks, parallel=True), strict=True)
    starts = np.cumsum([0, *(own.sum(dtype=np.int64) for own in lengths)])
    columns = np.empty(starts[-1], dtype=place.dtype)
    weights = np.empty(len(columns), adjacency.dtype) if weighted else _ones(len(columns))

    def copy(number: int) -> None:
        block, own = blocks[number][1], slice(*starts[number : number + 2])
        columns[own] = place.take(block.indices[masks[number]])
        if weighted:
            weights[own] = block.data[masks[number]]

    shared_out(copy, range(len(blocks)), parallel=True)
    return from_rows(np.concatenate(lengths)[nodes], columns, weights)


def induced(adjacency: Sparse, nodes: Array) -> Sparse:
    """The subgraph on `nodes`, which are ascending indices."""
    if len(nodes) == adjacency.shape[0]:
        return adjacency
    return remembered(adjacency, "induced", lambda: _induced(adjacency, nodes), nodes)


def undirected(arcs: Sparse) -> Sparse:
    """Each pair with the larger of its two arcs."""
    return remembered(arcs, "undirected", lambda: arcs.maximum(arcs.T))


def components(adjacency: Sparse, likely_one: bool = True) -> Array:
    """Each node's connected component, numbered from 0. The result must not be changed."""
    return remembered(adjacency, "components", lambda: _components(adjacency, likely_one))


def repays_compiling(matrix: Sparse) -> bool:
    """Whether compiled code is quicker on this matrix, counting its compile and numba's import."""
    least = _COMPILED_ENTRIES // 4 if "numba" in sys.modules else _COMPILED_ENTRIES
    return matrix.nnz > least and jit_is_on()


def _components(adjacency: Sparse, likely_one: bool) -> Array:
    n = adjacency.shape[0]
    # The two routines number the components differently, which matters only where one is likely.
    if adjacency.nnz > _COMPILED_ENTRIES or (not likely_one and repays_compiling(adjacency)):
        from . import compiled_graphs

        return compiled_graphs.components(adjacency.indptr, adjacency.indices)
    # The matrix is symmetric, so the directed routines give the answer without a transpose.
    if (
        likely_one
        and len(csgraph.breadth_first_order(adjacency, 0, return_predecessors=False)) == n
    ):
        return np.zeros(n, dtype=np.int32)
    return csgraph.connected_components(adjacency, connection="strong")[1]


def largest_first(labels: Array, people: Array | None = None) -> Array:
    """Labels renumbered by falling size; ties go to the label with the earliest node."""
    if len(sizes := np.bincount(labels, people)) == 1:
        return labels.astype(np.intp)
    earliest = np.full(len(sizes), len(labels))
    np.minimum.at(earliest, labels, np.arange(len(labels)))
    return np.argsort(np.lexsort((earliest, -sizes)))[labels]
