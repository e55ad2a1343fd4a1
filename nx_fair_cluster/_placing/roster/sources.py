"""Reading the caller's files as a sheet of people, or else as a graph."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._errors import collected_warnings
from ..._io import reading
from ..._io.merging import merge_rows
from ..._io.options import ReadOptions
from ..._io.sheets.block import Block
from ..._io.sheets.original import Original, Tab
from ..._io.sheets.reader import read_sheet, sheet_of_graph
from ..._io.sheets.recognise import is_long_list, lists_people
from ..._io.sheets.sheet import Asked, Sheet
from ..._io.sheets.tabs import Tabs, tabs_of
from ..._io.sources import READABLE, WORKBOOKS, Source
from ..._io.tables.node_table import NodeRows
from ..._io.tables.workbook import holds_settings
from ..._messages import arg
from ..._network.adapter import adapt
from ..._network.network import Columns, Network
from ..._text import printable
from ..arguments import shown_names
from ..saved import Saved, from_rows
from .same_people import people_of


def _of_node_table(sources: list[Source], rows: NodeRows | None, people: int) -> Original:
    """A node table is written back only if it has everybody."""
    if rows is None or len(set(rows.nodes.tolist()) - {-1}) < people:
        return Original("", [])
    table = rows.table
    lines = zip(table.lines.tolist(), rows.nodes.tolist(), strict=True)
    tab = Tab(
        sheet=table.origin.sheet,
        header_lines=[table.header_line] if table.header_line else [],
        places={name: table.origin.margin + index for index, name in enumerate(table.names())},
        lines=table.lines.tolist(),
        people={line: node for line, node in lines if node >= 0},
    )
    found = Original.of(next((s for s in sources if s.path == table.path), None), table, [tab])
    if found.rows is not None and table.header_line:
        found.rows = {table.header_line: table.header or (), **found.rows}
    return found


def _sheet_of(path: Path, held: Columns, rows: NodeRows | None, asked: Asked) -> Sheet:
    lines = dict(zip(rows.nodes.tolist(), rows.table.lines.tolist(), strict=True)) if rows else {}
    shown = shown_names(adapt(Network(held)))
    return sheet_of_graph(Block(path, [], [], []), held, shown, lines, asked)


def of_graph(graph: Any, asked: Asked) -> Sheet:
    held = adapt(graph).columns()
    sheet = _sheet_of(Path("the graph"), held, None, asked)
    return replace(sheet, title=str(held.of_graph.get("name") or sheet.title))


def _settle_direction(path: Path, held: Columns, shape: str, options: ReadOptions) -> list[str]:
    """Make ties that were read one way go both ways, unless the table shows who chose whom."""
    returned = held.returned_share()
    both_triangles = (held.source < held.target).any() and (held.source > held.target).any()
    if shape == "roster":
        return []
    if shape == "matrix" and both_triangles and returned < 1:
        return [f"{printable(path.name)}: Each row chooses among the columns."]
    held.directed = False
    merge_rows(path, held, options)
    # A choice that is wrongly taken as returned would hide people who have no friend.
    return [
        f"{printable(path.name)}: each tie counts as a choice both ways, though only some are "
        f"listed so. If they say who chose whom, pass {arg('directed', True)}."
    ] * (0 < returned < 1)


def _as_graph(first: Source, second: Source | None, asked: Asked, tabs: Tabs | None) -> Sheet:
    options, doubts = replace(asked.options, verbatim=True), []
    if tabs and not tabs.rivals and options.sheet is None:
        options = replace(options, sheet=tabs.chosen[0].origin.sheet)
    if tabs and options.directed is None and is_long_list(tabs.chosen[0], options):
        options = replace(options, directed=True)

    def read(**changes: Any) -> reading.Reading:
        sources = (replace(first), second and replace(second))
        return reading.read_sources(*sources, replace(options, **changes))

    unsaid = options.directed is None and first.form not in READABLE
    held, shape, rows = read(directed=True) if unsaid else read()
    if unsaid and shape == "file":  # a graph file in an archive declares its own direction
        held, shape, rows = read()
    elif unsaid:
        doubts = _settle_direction(first.path, held, shape, options)
    sheet = _sheet_of(first.path, held, rows, asked)
    if tabs and not tabs.rivals:
        doubts += tabs.unread(people_of(sheet), [rows.table] if rows else [])[1]
    return replace(
        sheet,
        doubts=doubts + sheet.doubts,
        original=_of_node_table([own for own in (second, first) if own], rows, len(held.ids)),
        options={"ties_from": first.path.name} if len(held.source) else {},
    )


def _read(first: Source, second: Source | None, asked: Asked) -> Sheet:
    options = asked.options
    tabs = tabs_of(first, options, "sheet") if options.may_be_people else None
    if second is None and options.node_sheet is not None and first.form in WORKBOOKS:
        second = first
    known = {"expected": True, "has_nodes": bool(second)}
    if not (tabs and (asked.name or lists_people(tabs.chosen[0], options, **known))):
        return _as_graph(first, second, asked, tabs)
    if not (roll := tabs_of(second, options, "node_sheet") if second else tabs):
        return _as_graph(first, second, asked, tabs)
    sheet = read_sheet(roll, tabs if second else None, asked)
    given = {"sheet": getattr(options, roll.argument), "header": options.header}
    given |= {"decimal": sheet.decimal, "node_id": options.node_id}
    if given["sheet"] is None and len(roll.chosen) == 1 and len(roll.rivals) > 1:
        given["sheet"] = roll.chosen[0].origin.sheet
    return replace(sheet, options={name: v for name, v in given.items() if v is not None})


def of_sources(first: Source, second: Source | None, asked: Asked) -> Sheet:
    """The sheet, with the warnings that reading it gave among its doubts."""
    with collected_warnings() as notes:
        sheet = _read(first, second, asked)
    doubts = [*(note.message.marked for note in notes), *sheet.doubts]
    return replace(sheet, doubts=list(dict.fromkeys(doubts)))


def saved_in(source: Source, options: ReadOptions) -> Saved | None:
    """A workbook's settings, if it has any."""
    if source.form not in WORKBOOKS:
        return None
    tables = filter(holds_settings, source.workbook(options).sheets.values())
    return next((from_rows(table.rows(0, len(table))) for table in tables), None)
