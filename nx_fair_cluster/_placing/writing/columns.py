"""Setting a column of a worksheet, and bringing it into the sheet's table, filter and print area.

A column outside a table stays behind when the table is sorted, and everybody gets another's class.
Here columns count from 1, as in the file.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils import column_index_from_string, get_column_letter

from ..._io.formats.node_tables import escaped_text
from ..._io.sheets.original import Tab
from .package import BOOK, Area, Package, child, elements, new, set_text, text_of

_RANGE = re.compile(r"(\$?[A-Z]{1,3}\$?(\d*):\$?)([A-Z]{1,3})(\$?(\d*))(?=,|$)")
_BEFORE_COLS = ("sheetPr", "dimension", "sheetViews", "sheetFormatPr")
_OWN_RANGES = ("_xlnm._FilterDatabase", "_xlnm.Print_Area")


@dataclass
class NewColumn:
    """The column of classes on one sheet."""

    tab: Tab
    heading: str
    values: dict[int, Any]  # by line
    existing: int | None  # the place of a column to fill, in place of a new one

    @property
    def place(self) -> int:
        return max(self.tab.places.values()) + 1 if self.existing is None else self.existing

    @property
    def found_again_as(self) -> str:
        """Its heading when the sheet is next read. Without headings, columns are numbered."""
        first = min(self.tab.places.values())
        return self.heading if self.tab.header_lines else f"column{self.place - first + 1}"

    @property
    def cells(self) -> dict[int, Any]:
        """The values, and the heading of a new column."""
        lines = self.tab.header_lines[:1] if self.existing is None else []
        return dict.fromkeys(lines, self.heading) | self.values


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


def _tables(package: Package, title: str, lines: Collection[int]) -> list[str]:
    """The sheet's tables that hold most of the people, from left to right."""
    areas = {part: Area.of(package.read(part)) for part in package.tables(title)}
    holding = (part for part, area in areas.items() if 2 * area.covered(lines) > len(lines))
    return sorted(holding, key=areas.__getitem__)


def spelled_out(sheet: Any) -> Iterator[tuple[int, int, Any, str | None]]:
    """Each formula's column, line, element and own text; None if a shared one has no text."""
    shared: dict[str, tuple[str, str]] = {}
    for line, (_, cells) in cells_of(sheet).items():
        for column, formula in ((c, f) for c, cell in cells.items() for f in elements(cell, "f")):
            text: str | None = text_of(formula)
            if formula.getAttribute("t") == "shared":
                at = f"{get_column_letter(column)}{line}"
                (model, origin), text = (
                    shared.setdefault(formula.getAttribute("si"), (text or "", at)),
                    None,
                )
                with suppress(TranslatorError, TokenizerError, IndexError):
                    text = Translator(f"={model}", origin).translate_formula(at)[1:] or None
            yield column, line, formula, text


def _unshare(sheet: Any, at: int, lines: Collection[int]) -> None:
    """Give each cell its own formula, where the first of those that share one will be replaced."""
    formulas = [own for own in spelled_out(sheet) if own[2].getAttribute("t") == "shared"]
    going = {f.getAttribute("si") for c, line, f, _ in formulas if c == at and line in lines}
    for *_, formula, text in formulas:
        if text and formula.getAttribute("si") in going:
            for name in filter(formula.hasAttribute, ("t", "si", "ref")):
                formula.removeAttribute(name)
            set_text(formula, text)


def _free_column(sheet: Any, areas: list[Area], first: int, lines: Collection[int]) -> int:
    """The first column from `first` on that is blank in these lines, and in none of the areas."""
    rows = cells_of(sheet)
    areas = [
        area
        for area in areas + list(map(Area.of, elements(sheet, "mergeCell")))
        if area.covered(lines)
    ]
    for at in count(first):
        cells = (rows[line][1].get(at) for line in lines if line in rows)
        covered = any(area.left <= at <= area.right for area in areas)
        if not (covered or any(cell and cell.childNodes for cell in cells)):
            break
    return at


def _place(package: Package, title: str, table: str | None, column: NewColumn) -> int:
    """Where a new column goes: as near to the people's table as it can, or after the last."""
    areas = [Area.of(package.read(part)) for part in package.tables(title)]
    sheet, lines = package.read(package.sheets[title]), set(column.cells)
    if table is None:
        return _free_column(sheet, areas, column.place + 1, lines)
    own = Area.of(package.read(table))
    return _free_column(sheet, areas, own.right + 1, lines.union(range(own.top, own.bottom + 1)))


def _stop_calculating(table: Any, at: int) -> None:
    """A table would otherwise fill its column's formula in again, over the classes."""
    for place, entry in enumerate(elements(table, "tableColumn"), Area.of(table).left):
        for formula in elements(entry, "calculatedColumnFormula") if place == at else ():
            entry.removeChild(formula)


def _extend(table: Any, rows: dict[int, Any], at: int, column: NewColumn) -> None:
    """Add the columns up to `at` to a table. Each needs a heading of its own, in its cell too."""
    _, top, right, bottom = Area.of(table)
    (holder,) = elements(table, "tableColumns")
    headings = {place + 1: heading for heading, place in column.tab.places.items()}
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
    sheet, tables = package.edit(package.sheets[title]), _tables(package, title, column.values)
    rows, at = cells_of(sheet), column.place + 1
    if column.existing is None:
        at = _place(package, title, tables[0] if tables else None, column)
    _unshare(sheet, at, column.cells)
    for line, value in column.cells.items():
        _set_cell(rows[line][0], rows[line][1], line, at, value)
    _show(sheet, at, 4 + min(max(len(str(value)) for value in column.cells.values()), 40))
    for table in tables:
        _stop_calculating(package.edit(table), at)
    if tables and Area.of(package.read(tables[0])).left <= at:
        _extend(package.edit(tables[0]), rows, at, column)
    lines = column.cells.keys()
    for name in ("dimension", "autoFilter", "sortState"):
        for element in elements(sheet, name):
            element.setAttribute("ref", _widened(element.getAttribute("ref"), at, lines))
    index = str(list(package.sheets).index(title))
    for name in elements(package.edit(BOOK), "definedName"):
        if name.getAttribute("name") in _OWN_RANGES and name.getAttribute("localSheetId") == index:
            set_text(name, _widened(text_of(name), at, lines))
    return at
