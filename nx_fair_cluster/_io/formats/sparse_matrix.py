"""Matrices by their entries: Matrix Market, KONECT, and SciPy's sparse matrices and .npz files."""

from __future__ import annotations

import re
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from scipy import sparse

from ..._core.types import Array
from ..._network.network import Columns
from ..._text import show
from .. import archive, files
from ..merging import both_ways
from ..options import ReadOptions
from ..tables import numbers
from ..tables.delimited import read_delimited
from ..tables.ids import Positions
from ..tables.shapes.edges import ends_as_nodes
from ..tables.table import Table

MARKET = re.compile(rb"(?:\xef\xbb\xbf)?\s*%+ ?MatrixMarket +matrix +(\w+) +(\w+) +([\w-]+)", re.I)
KONECT = re.compile(rb"% *(sym|asym|bip)[ \t]+(\w+)[ \t]*\r?\n")


def _entries(
    path: Path, shape: tuple[int, int], rows: Array, columns: Array, start: int | None
) -> Columns:
    """Nodes are numbers, or text that counts from `start`. A rectangle has two kinds of node."""
    n, m = shape
    if n == m:
        ids: list[Any] = Positions(range(n) if start is None else map(str, range(start, n + start)))
        return Columns(ids, rows, columns)
    files.note(path, f"read as a two-mode matrix, which ties {n:,} rows to {m:,} columns.")
    kinds = (("row", n), ("column", m))
    ids = [f"{kind} {i + (start or 0)}" for kind, count in kinds for i in range(count)]
    return Columns(ids, rows, columns + n)


def _weighted(held: Columns, values: pl.Series, options: ReadOptions) -> Columns:
    given = values.fill_null(1).to_numpy()
    if options.weight is not None and not np.isin(given, (0, 1)).all():
        held.of_edges["weight"] = values
    if not given.all():
        held.keep_edges(np.flatnonzero(given))
    held.directed = bool(options.directed)
    return held


def from_sparse(path: Path, matrix: Any, options: ReadOptions, start: int | None = None) -> Columns:
    """The graph of a SciPy matrix. Its nodes number its rows: from 0, or as text from `start`."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise files.problem(path, "a matrix must have two dimensions, and hold real numbers.")
    entries = sparse.coo_array(sparse.csr_array(matrix.astype(float), copy=True))
    held = _entries(path, entries.shape, entries.row, entries.col, start)
    return _weighted(held, pl.Series(entries.data), options)


def read_npz(path: Path, content: bytes, options: ReadOptions) -> Columns:
    """A matrix that scipy.sparse.save_npz wrote."""
    with archive.opened(path, content, ".npz file of one SciPy sparse matrix", parsed=False):
        try:
            with np.load(BytesIO(content), allow_pickle=False) as stored:
                files.check_declared(path, int(stored["shape"].max()), len(content))
            matrix = sparse.load_npz(BytesIO(content))
        except (TypeError, AttributeError, IndexError, MemoryError):
            raise ValueError from None
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # SciPy's routines trust the indices
    return from_sparse(path, matrix, options)


def _table(path: Path, content: bytes, options: ReadOptions) -> Table:
    return read_delimited(path, content, replace(options, delimiter=" ", comments=True))


def _indices(table: Table, column: int, count: int) -> Array:
    """A column of numbers from 1, as indices."""
    codes = table.column(column)
    values = table.texts.cast(pl.Int64, strict=False).fill_null(0).to_numpy().clip(0, 2**31 - 1)
    found = values.astype(np.int32)[codes] - 1
    if len(wrong := np.flatnonzero((found < 0) | (found >= count))):
        text = show(table.texts[int(codes[wrong[0]])])
        raise table.fault(f"{text} is not a number from 1 to {count:,}.", wrong[0])
    return found


def _values(table: Table, column: int, options: ReadOptions) -> pl.Series:
    if options.weight is None:  # then only a 0 matters
        zero = numbers.as_numbers(table.texts, ".") == 0
        return pl.Series(~zero[table.column(column)]).cast(pl.Int64)
    return numbers.weights(table, table.column(column), ".")


def announced_format(content: bytes) -> str | None:
    """The format that a text's first line names, if it is one of these."""
    banners = {"mtx": MARKET, "konect": KONECT}
    return next((name for name, banner in banners.items() if banner.match(content)), None)


def read_market(path: Path, content: bytes, options: ReadOptions) -> Columns:
    """A Matrix Market file. Its nodes count from 1."""
    banner, table = MARKET.match(content), _table(path, content, options)
    words = [word.decode().lower() for word in banner.groups()] if banner else ["", "", ""]
    dense, mirrored = words[0] == "array", words[2] not in ("general", "")
    sizes = table.top[0] if len(table) else ()
    if len(sizes) != 3 - dense or not all(re.fullmatch("[0-9]{1,12}", size) for size in sizes):
        raise table.fault(
            "a Matrix Market file gives its numbers of rows, columns and entries first."
        )
    if words[1] == "complex" or words[2] == "skew-symmetric":
        raise table.fault("its values are complex or negative, so they cannot be weights.")
    n, m, body = int(sizes[0]), int(sizes[1]), table.only(slice(1, None))
    files.check_declared(path, max(n, m), len(content), int(table.lines[0]))
    count = (n * (n + 1) // 2 if mirrored else n * m) if dense else int(sizes[2])
    if len(body) != count or (mirrored and n != m):
        raise table.fault(
            f"it declares {count:,} entries in {n:,} by {m:,}, but has {len(body):,}.", 0
        )
    if dense:  # column after column
        columns, rows = np.triu_indices(n) if mirrored else np.divmod(np.arange(count), max(n, 1))
    else:
        rows, columns = _indices(body, 0, n), _indices(body, 1, m)
    held = _entries(path, (n, m), rows, columns, 1)
    held = _weighted(held, _values(body, 0 if dense else 2, options), options)
    if mirrored and held.directed:
        both_ways(held)
    return held


def read_konect(path: Path, content: bytes, options: ReadOptions) -> Columns:
    """An out.* file: two nodes, then perhaps a weight and a time. Its first line says what kind."""
    banner, table = KONECT.match(content), _table(path, content, options)
    if not banner or not len(table):
        raise table.fault(
            "a KONECT file starts with a line such as '% sym unweighted', then edges."
        )
    if banner[2] == b"dynamic":
        raise table.fault("it logs edges that come and go. Save those of one moment.")
    rows, columns = (_indices(table, end, 2**31 - 2) for end in (0, 1))
    if banner[1] == b"bip":  # each side counts from 1
        files.note(path, "read as a two-mode network, with the nodes 'row 1' and 'column 1' on.")
        (left, rows), (right, columns) = (
            np.unique(e, return_inverse=True) for e in (rows, columns)
        )
        ids = [f"row {i + 1}" for i in left.tolist()] + [f"column {i + 1}" for i in right.tolist()]
        held = Columns(ids, rows, columns + len(left))
    else:
        held = ends_as_nodes(table, (0, 1), table.texts)
    if table.width > 3:
        held.of_edges["time"] = numbers.typed_column(table, 3, ".")
    held = _weighted(held, _values(table, 2, options), options)
    if banner[1] == b"sym" and held.directed:
        both_ways(held)
    return held
