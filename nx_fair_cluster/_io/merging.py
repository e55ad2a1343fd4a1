"""One edge for each pair of nodes, or an arc each way."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from .._core.types import Array
from .._libraries import load_polars
from .._network.from_columns import edge_weights
from .._network.network import Columns
from .._text import counted, show_some
from .files import note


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


def merge_rows(path: Path, held: Columns) -> None:
    """Repeated rows add up, and an undirected pair that is listed both ways takes the larger.

    A pair keeps the other attributes of its first row. A row of weight 0 is no edge.
    """
    pl = load_polars()

    weights = edge_weights(held, "weight")
    if weights is not None and not weights.all():
        held.keep_edges(np.flatnonzero(weights))
        weights = weights[weights > 0]
    rows, starts = _shared_rows(held)
    if not len(rows):
        return
    first, upward = rows[starts], held.source[rows] < held.target[rows]
    own = np.ones(len(rows)) if weights is None else weights[rows]
    totals = np.maximum(
        np.add.reduceat(own * upward, starts), np.add.reduceat(own * ~upward, starts)
    )
    ups = np.add.reduceat(upward, starts, dtype=np.int64)
    repeated = first[np.maximum(ups, np.diff(starts, append=len(rows)) - ups) > 1]
    if len(repeated):
        some = [(held.ids[held.source[r]], held.ids[held.target[r]]) for r in np.sort(repeated)[:3]]
        pairs = f"{counted(len(repeated), 'pair')} ({show_some(some, total=len(repeated))})"
        note(path, f"there are repeated rows for {pairs}; their weights add up.")
    changed = totals != own[starts]
    if changed.any():
        given = held.of_edges.get("weight")
        if given is None:
            given = pl.repeat(None, len(held.source), dtype=pl.Int64, eager=True)
        elif isinstance(given, list):
            given = pl.Series(weights)
        kind = pl.Int64 if given.dtype.is_integer() and totals.max() < 2**53 else pl.Float64
        sums = pl.Series(totals[changed]).cast(kind)
        held.of_edges["weight"] = given.cast(kind).clone().scatter(first[changed], sums)
    kept = np.ones(len(held.source), dtype=bool)
    kept[rows] = False
    kept[first] = True
    held.keep_edges(np.flatnonzero(kept))
