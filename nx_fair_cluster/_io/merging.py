"""One edge for each pair of nodes, or an arc each way."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .._core.types import Array
from .._libraries import load_polars
from .._messages import arg
from .._network.from_columns import edge_weights
from .._network.network import Columns
from .._text import counted, natural_order, show_some
from . import relations
from .files import note
from .options import ReadOptions


def both_ways(held: Columns, undirected: Array | None = None) -> None:
    """Make a graph directed. The `undirected` edges, by default all, get a reverse arc."""
    count = len(held.source)
    doubled = held.source != held.target
    if undirected is not None:
        doubled &= undirected
    held.keep_edges(np.append(np.arange(count), np.flatnonzero(doubled)))
    held.source[count:], held.target[count:] = held.target[count:], held.source[count:].copy()
    held.directed = True


def _shared_rows(held: Columns) -> tuple[Array, Array]:
    """The rows whose pair has other rows too, pair by pair, and where each pair starts."""
    pl = load_polars()

    codes = held.pair_codes()
    ordered = np.sort(codes)
    again = ordered[1:][ordered[1:] == ordered[:-1]]
    del ordered
    if not len(again):
        return again, again
    rows = pl.Series(codes).is_in(pl.Series(again).implode()).arg_true().to_numpy()
    rows = rows[
        pl.Series(codes[rows]).to_frame("pair").with_row_index().sort("pair", "index")["index"]
    ]
    return rows, np.flatnonzero(np.diff(codes[rows], prepend=-1))


def _runs(*keys: Array) -> Array:
    """Where a new combination of some sorted keys begins."""
    return np.flatnonzero(np.any([np.diff(own, prepend=-1) != 0 for own in keys], axis=0))


def _note_merged(
    path: Path, held: Columns, repeated: Array, two_way: bool, reciprocal: str
) -> None:
    """`repeated` has a row of each pair that has several in one direction and relation."""
    some = [(held.ids[held.source[r]], held.ids[held.target[r]]) for r in repeated[:3]]
    pairs = f"{counted(len(repeated), 'pair')} ({show_some(some, total=len(repeated))})"
    said = "their weights add up"
    if two_way and reciprocal == "max":
        said = (
            "the weights add up within each direction, and a pair has the larger of its two "
            f"directions. To add those too, pass {arg('reciprocal', 'sum')}"
        )
    note(path, f"there are repeated rows for {pairs}; {said}.")


def _join_kinds(held: Columns, name: Hashable, rows: Array, starts: Array) -> None:
    """Give the first row of each pair all of its relations' names."""
    own = relations.kinds_of(held, name, rows)
    joined = [
        sorted(set(own[a:b]) - {""}, key=natural_order) for a, b in pairwise([*starts, len(rows)])
    ]
    if any(len(names) > 1 for names in joined):
        values: list[Any] = [kind or None for kind in relations.kinds_of(held, name)]
        for row, names in zip(rows[starts].tolist(), joined, strict=True):
            values[row] = ", ".join(names) or None
        held.of_edges[name] = values


def _set_weights(held: Columns, rows: Array, totals: Array) -> None:
    pl = load_polars()
    given = held.of_edges.get("weight")
    is_whole = not (totals % 1).any() and totals.max() < 2**53
    if given is None:
        narrow = pl.Int32 if is_whole and totals.max() < 2**31 else pl.Int64
        given = pl.repeat(None, len(held.source), dtype=narrow, eager=True)
    elif isinstance(given, list):
        given = pl.Series(edge_weights(held, "weight"))
    elif given.dtype.is_integer():
        given = given.cast(pl.Int64)
    kind = given.dtype if given.dtype.is_integer() and is_whole else pl.Float64
    held.of_edges["weight"] = given.cast(kind).clone().scatter(rows, pl.Series(totals).cast(kind))


def merge_rows(path: Path, held: Columns, options: ReadOptions) -> None:
    """Make one row of each pair's. A row of weight 0 is no edge.

    Repeated rows add up. An undirected pair's two directions in one relation are combined as
    `reciprocal` says, and then its relations add up. It keeps its first row's other attributes.
    """
    weights = edge_weights(held, "weight")
    if weights is not None and not weights.all():
        held.keep_edges(np.flatnonzero(weights))
        weights = weights[weights > 0]
    rows, starts = _shared_rows(held)
    if not len(rows):
        return
    first, pair = rows[starts], np.repeat(np.arange(len(starts)), np.diff(starts, append=len(rows)))
    kind = np.zeros(len(rows), np.int64)
    for name in relations.columns_of_kinds(held, options.relation):
        codes = np.unique(relations.kinds_of(held, name, rows), return_inverse=True)[1]
        kind = np.unique(kind * len(rows) + codes, return_inverse=True)[1]
        _join_kinds(held, name, rows, starts)
    order = np.lexsort((kind, pair)) if kind.any() else slice(None)
    rows, runs = rows[order], _runs(pair, kind[order])
    own, weights = np.ones(len(rows)) if weights is None else weights[rows], None
    upward = held.source[rows] < held.target[rows]
    up, down = (np.add.reduceat(own * way, runs) for way in (upward, ~upward))
    totals = np.bincount(
        pair[runs], np.maximum(up, down) if options.reciprocal == "max" else up + down
    )
    most_rows = np.maximum(
        *(np.add.reduceat(way, runs, dtype=np.int64) for way in (upward, ~upward))
    )
    if len(repeated := np.unique(first[pair[runs][most_rows > 1]])):
        _note_merged(path, held, repeated, bool(((up > 0) & (down > 0)).any()), options.reciprocal)
    if (changed := totals != own[rows == first[pair]]).any():
        _set_weights(held, first[changed], totals[changed])
    kept = np.ones(len(held.source), dtype=bool)
    kept[rows] = False
    kept[first] = True
    held.keep_edges(kept)
