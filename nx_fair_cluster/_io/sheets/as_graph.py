"""A sheet of people as `read_network` gives it: a graph with tidy attributes, and warnings."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from ..._messages import Message, arg, without_advice
from ..._network.groups import folded
from ..._network.network import Columns
from ..._text import show_some
from .. import relations
from ..account import account
from ..files import note
from ..options import ReadOptions
from ..sources import WORKBOOKS, Source
from ..tables.cells import cell_text
from ..tables.dictionary import Dictionary
from ..tables.node_table import NodeRows, add_attributes
from ..tables.table import Origin, Table
from .reader import read_sheet
from .recognise import lists_people
from .sheet import Asked, Sheet
from .tabs import Tabs, tabs_of

_OF_ROSTERS = {"apart", "together", "name"}  # arguments that read_network does not have


def _table(path: Path, sheet: Sheet, headings: list[str], like: Table) -> Table:
    """Some of a sheet's columns as a node table."""
    dictionary, n, columns = Dictionary(), len(sheet.names), [sheet.cells[h] for h in headings]
    cells = [cell_text(value) for row in zip(*columns, strict=True) for value in row]
    codes, width = dictionary.encode(pl.Series(cells, dtype=pl.String)), len(headings)
    typed = {i: c for i, c in enumerate(columns) if not set(map(type, c)) <= {str, type(None)}}
    origin = Origin(
        path, like.origin.delimiter, typed=None if like.origin.typed is None else {**typed}
    )
    starts, lines = np.arange(n) * width, np.arange(n) + 2
    return Table(origin, dictionary.texts, codes, starts, np.full(n, width), lines, tuple(headings))


def _give_notes(path: Path, sheet: Sheet) -> None:
    choices = [heading for heading, role in sheet.roles.items() if role == "friend"]
    said = f"choices in {show_some(choices, 8)}" if choices else "no choices"
    shape = f"a roster of {len(sheet.names):,} people, with"
    names = f"names in {show_some(sheet.name_columns)} and " * bool(sheet.name_columns)
    account(path, f"{shape} {names}{said}", f"read as {shape} {said}.")
    for doubt in sheet.doubts:
        named = {part.name for part in Message(doubt).parts if not isinstance(part, str)}
        if named & _OF_ROSTERS:
            doubt = f"{without_advice(doubt)} To read it as choices, name it in {arg('choices')}."
        note(path, doubt)


def sheet_graph(
    edges: Source, table: Table | None, nodes: Source | None, options: ReadOptions
) -> Columns | None:
    """The graph of a sheet of people; None for any other table. A workbook has no `table` yet."""
    if not options.may_be_people:
        return None
    tabs = Tabs(edges, "sheet", [table]) if table is not None else tabs_of(edges, options, "sheet")
    if not (tabs and lists_people(tabs.chosen[0], options, expected=False, has_nodes=bool(nodes))):
        return None
    tabs = replace(tabs, chosen=[own.respaced(quietly=True) for own in tabs.chosen])
    if nodes is None and options.node_sheet is not None and edges.form in WORKBOOKS:
        nodes = edges
    roll = nodes and tabs_of(nodes, options, "node_sheet")
    sheet = read_sheet(roll or tabs, tabs if roll else None, Asked(options))
    held = sheet.network._columns
    if tabs.others and not len(held.source) and options.sheet is None and options.shape is None:
        return None  # a node table, whose edges may be on another tab
    relations.chosen(edges.path, [], options.relation)
    _give_notes(edges.path, sheet)
    return _with_tidy_attributes(edges.path, sheet, tabs.chosen[0], options)


def _with_tidy_attributes(path: Path, sheet: Sheet, like: Table, options: ReadOptions) -> Columns:
    """The sheet's graph, whose other columns are read as those of a node table are."""
    held = sheet.network._columns
    headings = [heading for heading in sheet.cells if folded(heading) in held.of_nodes]
    held = replace(held, of_nodes={}, directed=bool(options.directed))
    if headings:
        rows = NodeRows(_table(path, sheet, headings, like), np.arange(len(held.ids)))
        as_typed = [i for i, h in enumerate(headings) if h in (*sheet.name_columns, *sheet.naming)]
        add_attributes(held, rows, options, (), as_typed)
    return held
