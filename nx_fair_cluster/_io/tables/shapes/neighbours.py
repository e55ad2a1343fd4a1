"""A node, then its neighbours."""

from __future__ import annotations

import numpy as np
import polars as pl

from ...._network.network import Columns
from ...account import read_as
from .. import headings
from ..cells import is_number
from ..edge_header import named_ends
from ..ids import nodes_for
from ..table import Table
from . import metis


def _stands_apart(table: Table) -> bool:
    """Whether no cell of the first row occurs again, as in a header."""
    return bool(table.holds(table.row_codes(0))[table.codes].sum() == sum(map(bool, table.top[0])))


def _has_header(table: Table) -> bool:
    top = table.top[0]
    if table.origin.typed is not None:
        return True
    if len(top) < 2 or not (headings.says_name(top[0]) and headings.says_tie(top[1])):
        return False
    return _stands_apart(table)


def fits(table: Table) -> bool | None:
    """Whether the rows are lists of neighbours; None if they may as well be edges."""
    if table.origin.lists:
        return True
    if len(table) < 2 or table.origin.typed is not None or any(map(named_ends, table.top)):
        return False
    if metis.fits(table):
        return True
    if table.width < 3 or (table.widths[0] == table.width and _stands_apart(table)):
        return False
    return _rows_fit(table.only(slice(_has_header(table), None)))


def _rows_fit(table: Table) -> bool | None:
    """The same, going by the lengths of the rows and the nodes that they name."""
    lengths = np.count_nonzero(np.bincount(table.widths)[2:])
    if not table.is_key(0):
        return None if lengths > 2 and table.widths[0] < table.width and _closed(table) else False
    rows, columns, codes = table.cells()
    heads, further = table.column(0), codes[columns > 1]
    if not _closed(table) or not codes.all():
        return False
    repeats = len(np.unique(rows.astype(np.int64) * len(table.texts) + codes)) < len(codes)
    ragged = table.widths.min() < table.width
    if not table.holds(heads)[table.column(1)].any():
        return None if ragged else False
    if not all(map(is_number, table.words(further[:100]))):
        return bool(table.holds(heads)[table.row_codes(0)[1:]].any() or ragged)
    if (repeats or len(table) < 3) and not (ragged and (lengths > 2 or table.widths.min() == 1)):
        return False
    return True if ragged and (table.width > 3 or table.widths.min() == 1) else None


def _closed(table: Table) -> bool:
    """Whether the cells after the second mostly name nodes, as weights and dates do not."""
    _, columns, codes = table.cells()
    further = table.distinct(codes[columns > 1])
    is_node = table.holds(codes[columns < 2])
    share = is_node[further].mean() if len(further) else 0
    if table.widths.min() == table.width:
        return bool(share > 0.9)
    return bool(
        share >= 0.5 or (len(np.unique(table.widths)) > 3 and table.is_key(0) and share > 0)
    )


def read(table: Table, header: bool | None, people: pl.Series, weighted: bool) -> Columns:
    """The graph that joins each row's first cell to the others."""
    if header is None and metis.fits(table):
        return metis.read(table, weighted)
    if _has_header(table) if header is None else header:
        table = table.headed(0)
    rows, columns, codes = table.cells()
    heads = table.column(0)
    if not heads.all():
        raise table.fault("the first cell, which names the node, is blank.", np.argmin(heads))
    ids, node_of = nodes_for(
        table, table.in_order(np.append(heads, codes)), range(table.width), people
    )
    ties = (columns > 0) & (codes > 0)
    read_as(table.path, "lists of neighbours: each row is a node, then those that it is tied to")
    return Columns(ids, node_of[heads[rows[ties]]], node_of[codes[ties]])
