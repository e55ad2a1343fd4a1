"""METIS graphs. The first line counts the nodes and edges, and line i lists node i's neighbours.

A third number on the first line has three digits, which say whether each node has a size, whether
it has weights, and whether each neighbour is followed by the edge's weight. A fourth number says
how many weights each node has.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import polars as pl

from ...._network.network import Columns
from ...account import read_as
from ..table import Table


class _Header(NamedTuple):
    nodes: int
    edges: int
    of_nodes: list[str]  # the attributes that begin each line
    step: int  # cells for each neighbour


def _header(table: Table) -> _Header | None:
    line = " ".join(table.top[0])
    if not (found := re.fullmatch(r"(\d{1,11}) (\d{1,11})(?: ([01]{1,3})(?: (\d{1,2}))?)?", line)):
        return None
    sized, weighted, edges_weighted = (digit == "1" for digit in (found[3] or "").zfill(3))
    count = max(int(found[4] or 1), 1) * weighted
    weights = ["weight"] if count == 1 else [f"weight{n + 1}" for n in range(count)]
    return _Header(int(found[1]), int(found[2]), ["size"] * sized + weights, 1 + edges_weighted)


def fits(table: Table) -> bool:
    """Whether the rows have just as many cells as the first one announces."""
    if len(table) < 2 or table.origin.typed is not None or not (header := _header(table)):
        return False
    n, m, of_nodes, step = header
    widths, spanned = table.widths[1:], table.lines[-1] - table.lines[0]
    # The line of a node without neighbours is blank, unless it has weights.
    has_all = len(widths) == n or (not of_nodes and n / 2 < spanned <= n)
    return bool(
        has_all
        and (table.width > 2 or table.widths.min() == 1)
        and widths.sum() == 2 * m * step + n * len(of_nodes)
        and not ((widths - len(of_nodes)) % step).any()
    )


def read(table: Table, weighted: bool) -> Columns:
    """The nodes are numbered from 1. The edges keep their weights if `weighted`."""
    header, body = _header(table), table.only(slice(1, None))
    assert header is not None
    n, lead = header.nodes, len(header.of_nodes)
    rows, columns, codes = body.cells()
    numbers = table.texts.cast(pl.Int64, strict=False).fill_null(-1).to_numpy()[codes]
    ends = np.flatnonzero((columns >= lead) & ((columns - lead) % header.step == 0))
    if len(wrong := ends[(numbers[ends] < 1) | (numbers[ends] > n)]):
        raise body.fault(f"a neighbour is not a number from 1 to {n:,}.", rows[wrong[0]])
    if len(wrong := np.flatnonzero(numbers < 0)):
        raise body.fault("a weight is not a whole number from 0, as METIS needs.", rows[wrong[0]])
    read_as(table.path, "a METIS graph: line i after the first lists node i's neighbours")
    nodes = np.arange(n) if len(body) == n else body.lines.astype(np.int64) - table.lines[0] - 1
    held = Columns([str(node + 1) for node in range(n)], nodes[rows[ends]], numbers[ends] - 1)
    held.of_nodes = {
        name: numbers[columns == at].tolist() for at, name in enumerate(header.of_nodes)
    }
    if header.step == 2 and weighted:
        held.of_edges["weight"] = pl.Series(numbers[ends + 1])
    return held
