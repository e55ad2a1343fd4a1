"""Reading the caller's files as sheets or as a graph, and keeping what it takes to write them."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._io import reading
from ..._io.sources import WORKBOOKS, Source
from ..._io.tables.node_table import Sheet
from ..._io.tables.table import Table
from ..._network.adapter import adapt
from ..writing.original import Layout, Original
from .build import Asked, from_graph, from_sheets
from .grid import Grid
from .recognise import Sheets, holds_a_graph, is_long_list, sheets_of
from .register import Register


def _original(source: Source | None, table: Table, layouts: list[Layout]) -> Original:
    origin = table.origin
    own = source is not None and source.path == table.path and bool(origin.encoding or origin.sheet)
    return Original(
        name=table.path.name,
        layouts=layouts,
        content=source.content if source and own else None,
        encoding=origin.encoding,
        delimiter=origin.delimiter,
        rows=None
        if own
        else dict(zip(table.lines.tolist(), table.rows(0, len(table)), strict=True)),
    )


def _of_sheets(sheets: Sheets, grid: Grid) -> Original:
    layouts = [
        Layout(
            sheet=part.sheet,
            header_lines=part.header_lines,
            places={column.heading: place for column, place in part.places.items()},
            lines=part.lines,
            people={r.line: p for p, r in enumerate(grid.rows) if r.sheet in (None, part.sheet)},
        )
        for part in grid.parts
    ]
    return _original(sheets.source, sheets.tables[0], layouts)


def _of_node_table(sources: list[Source], sheet: Sheet | None, people: int) -> Original:
    """A node table is written back only if it has everybody."""
    if sheet is None or len(set(sheet.nodes.tolist()) - {-1}) < people:
        return Original("", [])
    table = sheet.table
    rows = zip(table.lines.tolist(), sheet.nodes.tolist(), strict=True)
    layout = Layout(
        sheet=table.origin.sheet,
        header_lines=[table.header_line] if table.header_line else [],
        places={name: table.origin.margin + index for index, name in enumerate(table.names())},
        lines=table.lines.tolist(),
        people={line: node for line, node in rows if node >= 0},
    )
    found = _original(next((s for s in sources if s.path == table.path), None), table, [layout])
    if found.rows is not None and table.header_line:
        found.rows = {table.header_line: table.header or (), **found.rows}
    return found


def register_of_graph(graph: Any, asked: Asked) -> Register:
    held = adapt(graph).columns()
    register = from_graph(Grid(Path("the graph"), [], [], []), held, None, asked, [])
    return replace(register, title=str(held.of_graph.get("name") or register.title))


def register_from(first: Source, second: Source | None, asked: Asked) -> Register:
    options, doubts = asked.options, list[str]()
    explicit = options.source or options.target or options.relation or options.names_weight
    sheets = None
    if options.shape in (None, "roster") and not explicit:
        sheets = sheets_of(first, options, "sheet", doubts)
    if second is None and options.node_sheet is not None and first.form in WORKBOOKS:
        second = first
    if sheets and (asked.name or not holds_a_graph(sheets.tables[0], options, bool(second))):
        roll = second and sheets_of(second, options, "node_sheet", doubts)
        if roll or not second:
            grid = (roll or sheets).grid(options, doubts)
            register = from_sheets(
                grid, sheets.grid(options, doubts) if roll else None, asked, doubts
            )
            register.title = first.path.name
            if (roll or sheets).tables[0].origin.delimiter == ";":  # as commas are for decimals
                register.decimal = options.decimal or ","
            register.original = _of_sheets(roll or sheets, grid)
            return register
    options = replace(options, for_placing=True)
    if sheets and options.directed is None and is_long_list(sheets.tables[0], options):
        options = replace(options, directed=True)
    sources = [source for source in (second, first) if source]
    held, sheet = reading.read_sources(replace(first), second and replace(second), options)
    register = from_graph(Grid(first.path, [], [], []), held, sheet, asked, [])
    register.original = _of_node_table(sources, sheet, len(held.ids))
    return register
