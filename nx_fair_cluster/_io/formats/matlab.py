"""MATLAB's .mat files: one square matrix, and variables that have a row for each node."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..._network.network import Columns
from ..._text import show_some
from .. import files, relations
from ..options import ReadOptions
from .sparse_matrix import from_sparse

_MOST_COLUMNS = 200  # of a variable that becomes attributes
_BYTES = 8  # of a value


def _flattened(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A struct's fields count as variables."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _listed(content: bytes) -> tuple[list[tuple[Any, ...]], list[bytes], list[str]]:
    """The variables' names, sizes and kinds, files that hold them, and the names of the others.

    SciPy cannot list MATLAB's objects, such as strings and dates, so those are left out.
    """
    from scipy import io

    with suppress(TypeError):
        return io.whosmat(BytesIO(content)), [content], []
    listed, parts, objects = [], [], []
    for name, part in io.matlab.varmats_from_mat(BytesIO(content)):
        try:
            listed += io.whosmat(part)
            parts.append(part.getvalue())
        except TypeError:
            objects.append("a string or a date" if name == "None" else name)
    return listed, parts, objects


def _variables(path: Path, content: bytes) -> tuple[dict[str, Any], list[str]]:
    """The variables, and the names of those that cannot be read."""
    from scipy import io

    if content.startswith(b"MATLAB 7.3"):
        raise files.problem(path, "version 7.3 cannot be read. In MATLAB, save it with '-v7'.")
    found: dict[str, Any] = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            listed, parts, objects = _listed(content)
            cells = sum(
                max(size) if kind in ("sparse", "logical") else math.prod(size)
                for _, size, kind in listed
            )
            for part in parts if _BYTES * cells <= files.size_limit(parsed=True) else ():
                found |= _flattened(io.loadmat(BytesIO(part), simplify_cells=True))
        for matrix in filter(sparse.issparse, found.values()):
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)  # SciPy's routines trust the indices
    except Exception:  # SciPy raises many kinds
        raise files.problem(path, "not a readable MATLAB file: it is cut or corrupt.") from None
    files.check_size(path, _BYTES * cells, parsed=True)
    records = [name for name, value in found.items() if _holds_records(value)]
    return {n: v for n, v in found.items() if n not in records}, objects + records


def _holds_records(value: Any) -> bool:
    """Whether a value is an array of structs, or an object inside a struct."""
    return isinstance(value, list) or bool(getattr(getattr(value, "dtype", None), "names", None))


def _side(value: Any) -> int:
    """The number of rows of a square matrix of numbers; otherwise 0."""
    shape: tuple[int, ...] = getattr(value, "shape", ())
    square = len(shape) == 2 and shape[0] == shape[1] and value.dtype.kind in "biuf"
    return shape[0] if square else 0


def _plain(values: Any) -> list[Any]:
    found = [v.strip() or None if isinstance(v, str) else v for v in np.asarray(values).tolist()]
    found = [v if isinstance(v, str | int | float) and v == v else None for v in found]
    whole = all(v.is_integer() for v in found if isinstance(v, float))
    return [int(v) if whole and isinstance(v, float) else v for v in found]


def _attributes(name: str, value: Any, n: int) -> dict[str, Any]:
    shape: tuple[int, ...] = getattr(value, "shape", ())
    if (
        not (0 < len(shape) < 3 and n in (shape[0], math.prod(shape)))
        or math.prod(shape) > n * _MOST_COLUMNS
    ):
        return {}
    table = (value.toarray() if sparse.issparse(value) else value).reshape(n, -1)
    if table.shape[1] == 1:
        return {name: _plain(table[:, 0])}
    return {f"{name}_{number}": _plain(column) for number, column in enumerate(table.T, 1)}


def read(path: Path, content: bytes, options: ReadOptions) -> Columns:
    """The nodes count from 1, and so do the columns in an attribute's name, such as info_2."""
    variables, unread = _variables(path, content)
    sides = {name: side for name, value in variables.items() if (side := _side(value))}
    if not sides:
        raise files.problem(
            path, f"none of its variables is a square matrix: {show_some(variables, 12)}."
        )
    offered = [name for name in sides if options.relation or sides[name] == max(sides.values())]
    chosen = relations.chosen(path, offered, options.relation)
    if len({sides[name] for name in chosen}) > 1:
        raise files.problem(path, f"{show_some(chosen)} are not of one size.")
    files.check_declared(path, n := sides[next(iter(chosen))], len(content))
    graphs = {
        name: from_sparse(path, sparse.csr_array(variables[name], dtype=float), options, start=1)
        for name in chosen
    }
    held = relations.united(graphs, chosen)
    for name, value in variables.items():
        if sides.get(name) != n:
            held.of_nodes |= (columns := _attributes(name, value, n))
            unread += [name] if not columns and math.prod(getattr(value, "shape", ())) >= n else []
    if unread:
        files.note(path, f"these variables were not read: {show_some(unread, 12)}.")
    return held
