"""The user's own sheet again, cell for cell, with one more column."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any

from ..._text import counted
from .. import files
from ..formats.node_tables import new_workbook, saved
from . import workbook_edit
from .cells import INTEGER, guarded, is_number
from .node_table import Sheet
from .workbook import cell_shown, sheet_values

ENDINGS = ("csv", "tsv", "xlsx", "xlsm")


@dataclass(frozen=True)
class NewColumn:
    """A heading and a value for each node. It replaces column `index`, if there is one."""

    heading: str
    values: Sequence[Any]
    index: int | None = None

    def cells(self, sheet: Sheet) -> dict[int, Any]:
        """What goes on each line of the sheet."""
        table = sheet.table
        rows = zip(table.lines.tolist(), sheet.nodes.tolist(), strict=True)
        cells = {line: self.values[node] for line, node in rows if node >= 0}
        return cells | (
            {table.header_line: self.heading} if table.header_line and self.index is None else {}
        )


@dataclass
class _Grid:
    """A file's rows by their first line. One that is not part of the table stays as it was."""

    rows: dict[int, list[Any] | str]
    newline: str = "\r\n"
    encoding: str = "utf-8-sig"  # without the mark, Excel assumes a code page


def _text_grid(sheet: Sheet, content: bytes) -> _Grid:
    table, origin = sheet.table, sheet.table.origin
    encoding = origin.encoding or "utf-8"
    text = content.decode(encoding).rstrip("\x1a\0")
    ending = re.search("\r\n?|\n", text)
    lines = re.findall("[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text)
    starts, source = {table.header_line, *table.lines.tolist()}, iter(lines)
    reader = csv.reader(
        source, delimiter=origin.delimiter or ",", skipinitialspace=origin.delimiter == " "
    )
    rows: dict[int, list[Any] | str] = {}
    others = 0
    while (line := reader.line_num + others + 1) <= len(lines):
        if line not in starts:
            rows[line], others = next(source).rstrip("\r\n"), others + 1
        elif re.search(f'(^|{re.escape(origin.delimiter or ",")}) +"', lines[line - 1]):
            own = csv.reader(source, delimiter=origin.delimiter or ",", skipinitialspace=True)
            rows[line] = next(own)
            others += own.line_num
        else:
            rows[line] = next(reader)
    return _Grid(rows, ending[0] if ending else "\r\n", encoding)


def _grid(sheet: Sheet, content: bytes | None) -> _Grid:
    table, origin = sheet.table, sheet.table.origin
    if content is not None and origin.sheet is not None:
        return _Grid(dict(enumerate(sheet_values(origin.path, content)[origin.sheet], 1)))
    if content is not None and origin.encoding is not None:
        return _text_grid(sheet, content)
    rows = zip(
        [table.header_line, *table.lines.tolist()],
        [table.header, *table.rows(0, len(table))],
        strict=True,
    )
    return _Grid({line: [""] * origin.margin + list(row) for line, row in rows if line and row})


def _inert(cell: Any) -> str:
    """A cell that a spreadsheet will not run. A number or a lone dash is harmless."""
    text = cell_shown(cell)
    harmless = is_number(text.strip()) or text.startswith("'") or not text.strip("-+ ")
    return text if harmless else guarded(text)


def _as_text(path: Path, grid: _Grid, delimiter: str, own_delimiter: str) -> bytes:
    text, changed = StringIO(), 0
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\r\n")
    lines = []
    for row in grid.rows.values():
        cells = (
            next(csv.reader([row[:100_000]], delimiter=own_delimiter), [])
            if isinstance(row, str)
            else row
        )
        inert = list(map(_inert, cells))
        changed += sum(new != cell_shown(old) for new, old in zip(inert, cells, strict=True))
        if isinstance(row, str) and inert == cells and delimiter == own_delimiter:
            lines.append(row)
        elif not re.fullmatch('"?sep=."?', row if isinstance(row, str) else ""):
            writer.writerow(inert)
            lines.append(text.getvalue()[:-2])
            text.seek(0)
            text.truncate()
    if changed:
        files.note(
            path,
            f"{counted(changed, 'cell')} that a spreadsheet would run got a leading apostrophe.",
        )
    whole = "".join(line + grid.newline for line in lines)
    try:
        return codecs.encode(whole, grid.encoding)
    except UnicodeError:
        return whole.encode("utf-8-sig")


def _for_workbook(cell: Any) -> Any:
    """Text from a CSV becomes a number only if it would look just the same."""
    if not isinstance(cell, str):
        return cell
    if INTEGER.fullmatch(cell):
        return int(cell)
    return (
        float(cell)
        if re.fullmatch(r"-?(0|[1-9][0-9]{0,6})\.[0-9]{0,3}[1-9]", cell)
        else cell or None
    )


def with_column(
    path: Path, sheet: Sheet, content: bytes | None, column: NewColumn, lists: list[list[Any]]
) -> bytes:
    """The file to write at `path`. `content` is the sheet's own file, if it can be had.

    A workbook also gains a sheet with the rows of `lists`.
    """
    table, origin, form = sheet.table, sheet.table.origin, files.suffix(path)
    width = max(table.width, len(table.header or ()))
    place, cells = (
        origin.margin + (width if column.index is None else column.index),
        column.cells(sheet),
    )
    replacing = column.index is not None
    if content is not None and form in ("xlsx", "xlsm") and form == files.suffix(origin.path):
        return workbook_edit.edited(
            path, content, origin.sheet or "", place, cells, lists, replacing
        )
    grid, own = _grid(sheet, content), origin.delimiter or ","
    header = grid.rows.get(table.header_line)
    if (
        isinstance(header, list)
        and table.header
        and header[0].strip()
        and not table.header[0]
        and not origin.sheet
    ):
        header.insert(0, "")  # R leaves out the heading of its row names
    for line, value in cells.items():
        row = grid.rows[line]
        assert isinstance(row, list)
        row += [""] * (place + 1 - len(row))
        row[place] = value
    if form in ("csv", "tsv"):
        kept = form == "csv" and own in ",;" or form == files.suffix(origin.path)
        return _as_text(path, grid, own if kept else {"csv": ",", "tsv": "\t"}[form], own)
    sheets = sheet_values(origin.path, content) if content is not None and origin.sheet else {}
    split = (
        next(csv.reader([row[:100_000]], delimiter=own), []) if isinstance(row, str) else row
        for row in grid.rows.values()
    )
    title = origin.sheet or "People"
    sheets[title] = [row if origin.sheet else list(map(_for_workbook, row)) for row in split]
    return workbook_edit.edited(
        path, saved(new_workbook(dict(sheets))), title, place, {}, lists, replacing
    )
