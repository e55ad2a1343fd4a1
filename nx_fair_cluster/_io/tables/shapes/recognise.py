"""Telling a table's shape from its content, and reading it as that."""

from __future__ import annotations

import polars as pl

from ...._errors import InputError
from ...._messages import arg
from ...._network.network import Columns
from ...._vocabulary import WEIGHT_NAMES
from ... import relations
from ...files import note
from ...options import ReadOptions
from ..edge_header import with_header
from ..ends import Ends
from ..table import Table
from . import edges, matrix, matrix_layout, metis, neighbours, pairs


def _either(table: Table, shape: str, looks: str) -> InputError:
    return table.fault(
        f"this may be {looks}, or a list of edges with more columns. Pass "
        f"{arg('shape', shape, text='`shape` as ' + shape)} or "
        f"{arg('shape', 'edges', text='as edges')}."
    )


def _by_rows(table: Table, options: ReadOptions, people: pl.Series) -> Columns:
    """A row for each edge, or for each pair."""
    table = with_header(table, options, people)
    header = table.header or ("?",)
    if not header[0] and len(header) > 2 and table.is_key(0):
        note(table.path, "the first column has no name, and was taken for row names.")
    elif table.origin.delimiter != "," or header[-1].lower() not in WEIGHT_NAMES:
        table = table.with_row_names()  # otherwise the extra cell may be a weight's decimals
    if table.sums_row(0) and table.row(-1)[0] not in people:
        table = table.without_sums(0)
    ends = Ends(table, options, people)
    ties = [] if options.shape == "edges" else pairs.tie_columns(table, ends.pair, options)
    if ties or options.shape == "pairs":
        return pairs.read(table, ends.pair, ties, options, people)
    held = edges.read(table, ends, options, people)
    relations.weigh(held, relations.keep_kinds(table.path, held, options.relation))
    return held


def _as_matrix(table: Table, options: ReadOptions, people: pl.Series) -> Columns | None:
    title = table.title_rows()
    if options.shape not in (None, "matrix") or table.origin.lists:
        return None
    if not (found := matrix_layout.layout(table.only(slice(title, None)), options)):
        return None
    if not (found.sure or options.shape):
        if options.names_weight:
            return None
        raise _either(table, "matrix", "an adjacency matrix")
    table.skipping(title)
    relations.chosen(table.path, [], options.relation)
    return matrix.read(found, options, people)


def read_table(table: Table, options: ReadOptions, people: pl.Series) -> tuple[Columns, str]:
    """The graph of a table that is no sheet of people, and its shape.

    `people` are the node table's cells.
    """
    if not len(table):
        raise table.fault("there are no rows in it.")
    table, shape = table.respaced(), options.shape
    if shape in ("edges", "pairs") or (not shape and {options.source, options.target} != {None}):
        return _by_rows(table.skipping(table.title_rows()), options, people), "edges"
    if not metis.fits(table) and (held := _as_matrix(table, options, people)):
        return held, "matrix"
    lists = neighbours.fits(table) if not shape and not options.header else shape == "neighbours"
    if lists:
        relations.chosen(table.path, [], options.relation)
        return neighbours.read(table, options.header, people, bool(options.weight)), "neighbours"
    if shape:
        raise table.fault(f"{arg('shape')} is {shape}, but the table is not laid out as one.")
    if lists is None and options.weight == "weight":
        raise _either(table, "neighbours", "a node and its neighbours in each row")
    if lists is None and options.weight is None:
        note(
            table.path, f"only two columns were read. For lists of neighbours, pass {arg('shape')}."
        )
    return _by_rows(table.skipping(table.title_rows()), options, people), "edges"
