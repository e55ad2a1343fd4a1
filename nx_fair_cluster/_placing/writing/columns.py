"""Setting a column of a worksheet, and bringing it into the sheet's table, filter and print area.

A column outside a table stays behind when the table is sorted, and everybody gets another's class.
Here columns count from 1, as in the file.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import count
from typing import Any

from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries

from ..._io.formats.node_tables import escaped_text
from .original import NewColumn
from .package import BOOK, Package, child, elements, new, set_text, text_of

_RANGE = re.compile(r"(\$?[A-Z]{1,3}\$?(\d*):\$?)([A-Z]{1,3})(\$?(\d*))(?=,|$)")
_BEFORE_COLS = ("sheetPr", "dimension", "sheetViews", "sheetFormatPr")
_OWN_RANGES = ("_xlnm._FilterDatabase", "_xlnm.Print_Area")


def cells_of(sheet: Any) -> dict[int, tuple[Any, dict[int, Any]]]:
    """Each line's row, and its cells by column."""
    rows, line = {}, 0
    for row in elements(sheet, "row"):
        line, column, cells = int(row.getAttribute("r") or line + 1), 0, {}
        for cell in elements(row, "c"):
            named = re.match("[A-Z]+", cell.getAttribute("r"))
            column = column_index_from_string(named[0]) if named else column + 1
            cells[column] = cell
        rows[line] = (row, cells)
    return rows


def _set_cell(row: Any, cells: dict[int, Any], line: int, at: int, value: Any) -> None:
    """Text is stored as text, so that it is never a formula."""
    cell = new(row, "c", r=f"{get_column_letter(at)}{line}")
    if isinstance(value, str):
        cell.setAttribute("t", "inlineStr")
        set_text(cell.appendChild(new(row, "is")).appendChild(new(row, "t")), escaped_text(value))
    else:
        set_text(cell.appendChild(new(row, "v")), str(value))
    # A number takes no neighbour's style, which might show it as a date.
    model = cells.get(at) or (cells.get(at - 1) if isinstance(value, str) else None)
    if model is not None and model.hasAttribute("s"):
        cell.setAttribute("s", model.getAttribute("s"))
    row.insertBefore(cell, next((cells[other] for other in sorted(cells) if other >= at), None))
    if at in cells:
        row.removeChild(cells[at])
    cells[at] = cell
    if row.hasAttribute("spans"):
        row.removeAttribute("spans")


def _show(sheet: Any, at: int, width: int) -> None:
    """Give one column an entry of its own, which does not hide it."""
    entries = child(sheet, "cols", _BEFORE_COLS)
    own = new(sheet, "col", min=at, max=at, width=width, customWidth=1)
    for entry in elements(entries, "col"):
        low, high = (int(entry.getAttribute(end)) for end in ("min", "max"))
        if not low <= at <= high:
            continue
        if (
            entry.getAttribute("hidden") not in ("1", "true")
            and float(entry.getAttribute("width") or 0) >= width
        ):
            return
        for start, end in ((low, at - 1), (at + 1, high)):
            if start <= end:
                piece = entries.insertBefore(entry.cloneNode(False), entry)
                piece.setAttribute("min", str(start))
                piece.setAttribute("max", str(end))
        entries.removeChild(entry)
    later = (entry for entry in elements(entries, "col") if int(entry.getAttribute("min")) > at)
    entries.insertBefore(own, next(later, None))


def _widened(ranges: str, at: int, lines: Collection[int]) -> str:
    """Ranges that reach column `at`, where they cover any of the lines."""

    def widen(found: re.Match[str]) -> str:
        start, top, right, end, bottom = found.groups()
        covers = not top or any(int(top) <= line <= int(bottom) for line in lines)
        short = column_index_from_string(right) < at
        return start + get_column_letter(at) + end if covers and short else found[0]

    return _RANGE.sub(widen, ranges)


def _tables(package: Package, part: str, lines: Collection[int]) -> list[str]:
    """The sheet's tables that hold most of the people, from left to right."""
    found = {}
    for link, other in package.links(part):
        if link.getAttribute("Type").endswith("/table"):
            left, top, _, bottom = range_boundaries(package.read(other).getAttribute("ref"))
            if 2 * sum(top <= line <= bottom for line in lines) > len(lines):
                found[other] = left
    return sorted(found, key=found.__getitem__)


def _extend(table: Any, rows: dict[int, Any], at: int, column: NewColumn) -> None:
    """Add the columns up to `at` to a table. Each needs a heading of its own, in its cell too."""
    _, top, right, bottom = range_boundaries(table.getAttribute("ref"))
    (holder,) = elements(table, "tableColumns")
    headings = {place + 1: heading for heading, place in column.layout.places.items()}
    for place in range(right + 1, at + 1):
        entries = elements(holder, "tableColumn")
        taken = {entry.getAttribute("name").casefold() for entry in entries}
        heading = column.heading if place == at else headings.get(place, f"column{place}")
        name = next(
            t
            for n in count(1)
            if (t := heading + (str(n) if n > 1 else "")).casefold() not in taken
        )
        serial = 1 + max(int(entry.getAttribute("id")) for entry in entries)
        holder.appendChild(new(table, "tableColumn", id=serial, name=escaped_text(name)))
        holder.setAttribute("count", str(len(entries) + 1))
        if table.getAttribute("headerRowCount") != "0" and top in rows:
            _set_cell(rows[top][0], rows[top][1], top, place, name)
    for element in (table, *elements(table, "autoFilter"), *elements(table, "sortState")):
        element.setAttribute(
            "ref", _widened(element.getAttribute("ref"), at, range(top, bottom + 1))
        )


def set_column(package: Package, title: str, column: NewColumn) -> int:
    """Write the column, and return its number."""
    part, people = package.sheets[title], column.values.keys()
    sheet, tables = package.edit(part), _tables(package, part, people)
    rows, at = cells_of(sheet), column.place + 1
    if tables and column.existing is None:  # beside the table, if notes further right leave room
        _, top, right, bottom = range_boundaries(package.read(tables[0]).getAttribute("ref"))
        beside = (
            rows[n][1].get(right + 1) for n in {*range(top, bottom + 1), *people} if n in rows
        )
        at = at if any(cell and cell.childNodes for cell in beside) else right + 1
    for line, value in column.cells.items():
        _set_cell(rows[line][0], rows[line][1], line, at, value)
    _show(sheet, at, 4 + min(max(len(str(value)) for value in column.cells.values()), 40))
    before = [t for t in tables if range_boundaries(package.read(t).getAttribute("ref"))[0] <= at]
    for table in before[-1:]:
        _extend(package.edit(table), rows, at, column)
    lines = column.cells.keys()
    for name in ("dimension", "autoFilter", "sortState"):
        for element in elements(sheet, name):
            element.setAttribute("ref", _widened(element.getAttribute("ref"), at, lines))
    index = str(list(package.sheets).index(title))
    for name in elements(package.edit(BOOK), "definedName"):
        if name.getAttribute("name") in _OWN_RANGES and name.getAttribute("localSheetId") == index:
            set_text(name, _widened(text_of(name), at, lines))
    return at
