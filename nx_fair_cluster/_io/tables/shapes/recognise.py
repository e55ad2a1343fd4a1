"""Telling a table's shape from its content, and reading it as that."""

from __future__ import annotations

import polars as pl

from ...._errors import InputError
from ...._messages import arg
from ...._network.network import Columns
from ... import relations
from ...files import note
from ...options import ReadOptions
from ..edge_header import WEIGHT_NAMES, with_header
from ..ends import Ends
from ..node_table import Sheet
from ..table import Table
from . import edges, matrix, neighbours, pairs, roster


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
    relations.keep_kinds(table.path, held, options.relation)
    return held


def _read(table: Table, options: ReadOptions, people: pl.Series) -> tuple[Columns, Sheet | None]:
    shape = "roster" if options.choices is not None else options.shape
    if shape in ("edges", "pairs") or (not shape and {options.source, options.target} != {None}):
        return _by_rows(table.skipping(table.title_rows()), options, people), None
    title = table.title_rows()
    body = table.only(slice(title, None))
    grid = (
        matrix.layout(body, options)
        if shape in (None, "matrix") and not table.origin.lists
        else None
    )
    if grid and not (grid.sure or shape or options.names_weight):
        raise _either(table, "matrix", "an adjacency matrix")
    if grid and (grid.sure or shape):
        table.skipping(title)
        relations.chosen(table.path, [], options.relation)
        return matrix.read(grid, options, people), None
    lists = neighbours.fits(table) if not shape and not options.header else shape == "neighbours"
    people_rows = roster.layout(body, options) if shape in (None, "roster") and not lists else None
    if people_rows and (people_rows.sure or not options.names_weight):
        if not people_rows.sure:
            raise _either(table, "roster", "a roster whose columns of numbers are choices")
        table.skipping(title)
        relations.chosen(table.path, [], options.relation)
        return roster.read(people_rows, options)
    if lists:
        relations.chosen(table.path, [], options.relation)
        return neighbours.read(table, options.header, people), None
    if shape:
        raise table.fault(f"{arg('shape')} is {shape}, but the table is not laid out as one.")
    if lists is None and options.weight == "weight":
        raise _either(table, "neighbours", "a node and its neighbours in each row")
    if lists is None and options.weight is None:
        note(
            table.path, f"only two columns were read. For lists of neighbours, pass {arg('shape')}."
        )
    return _by_rows(table.skipping(title), options, people), None


def read_table(
    table: Table, options: ReadOptions, people: pl.Series
) -> tuple[Columns, Sheet | None]:
    """A table's graph, and a roster's rows. `people` are the node table's cells."""
    if not len(table):
        raise table.fault("there are no rows in it.")
    held, sheet = _read(table.respaced(), options, people)
    held.directed = bool(held.directed or options.directed or (options.for_placing and sheet))
    return held, sheet
