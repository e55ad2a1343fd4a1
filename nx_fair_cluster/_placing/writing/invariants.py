"""What must be true of a workbook for a spreadsheet program to open it whole.

The checks read the saved file afresh, and share nothing with the code that edited it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from openpyxl.utils import get_column_letter

from ..._io.tables.workbook import Values, cell_shown
from ..._text import show
from .package import TYPES, Area, Package, elements

_MOST_MERGES = 1000  # that are compared with each other


def _unescaped(text: str) -> str:
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)


def _of_table(table: Any, rows: Values) -> Iterator[str]:
    area, name = Area.of(table), show(table.getAttribute("displayName"))
    names = [_unescaped(own.getAttribute("name")) for own in elements(table, "tableColumn")]
    if len(names) != area.right - area.left + 1 or len(set(map(str.casefold, names))) < len(names):
        yield f"the table {name} would not have one heading for each column"
    elif table.getAttribute("headerRowCount") != "0":
        row = dict(enumerate(rows.get(area.top, []), 1))
        cells = [cell_shown(row.get(column, "")) for column in range(area.left, area.right + 1)]
        if [cell.split() for cell in cells] != [own.split() for own in names]:
            yield f"the headings of the table {name} would differ from its cells"


def _of_sheet(package: Package, title: str, rows: Values) -> Iterator[str]:
    sheet, tables = package.read(package.sheets[title]), package.tables(title)
    merges = list(map(Area.of, elements(sheet, "mergeCell")))
    for table in map(package.read, tables):
        yield from _of_table(table, rows)
        others = [Area.of(package.read(own)) for own in tables if package.read(own) is not table]
        if any(map(Area.of(table).overlaps, [*others, *merges])):
            name = show(table.getAttribute("displayName"))
            yield f"the table {name} would overlap another table or merged cells"
    if any(a.overlaps(b) for a, b in combinations(merges[:_MOST_MERGES], 2)):
        yield f"merged cells in {show(title)} would overlap"
    shared = [own for own in elements(sheet, "f") if own.getAttribute("t") == "shared"]
    masters = {own.getAttribute("si") for own in shared if own.childNodes}
    if any(own.getAttribute("si") not in masters for own in shared):
        yield f"a formula that is filled down in {show(title)} would lose its first cell"


def faults(package: Package, values: Mapping[str, Values]) -> list[str]:
    """The invariants of tables, merges, shared formulas and content types that do not hold."""
    found = [fault for title in values for fault in _of_sheet(package, title, values[title])]
    typed = {own.getAttribute("PartName") for own in elements(package.read(TYPES), "Override")}
    if any(f"/{part}" not in typed for part in package.sheets.values()):
        found.append("a sheet would have no content type")
    return found


def unreadable(
    package: Package, title: str, rows: Values, at: int, cells: Mapping[int, Any]
) -> Iterator[str]:
    """Why the classes in column `at` could not be seen, read back or left as they are."""
    sheet, letter = package.read(package.sheets[title]), get_column_letter(at)
    arrays = [own for own in elements(sheet, "f") if own.getAttribute("t") == "array"]
    for what, found in (("merged cells", elements(sheet, "mergeCell")), ("a formula", arrays)):
        for area in (area for area in map(Area.of, found) if area.left <= at <= area.right):
            hidden = (n for n in range(area.top, area.bottom + 1) if (at, n) != area[:2])
            if line := next((n for n in hidden if n in cells), None):
                yield f"the class in {letter}{line} would lie inside {what}"
    for line, value in cells.items():
        read = "".join(map(cell_shown, rows.get(line, [])[at - 1 : at]))
        if re.sub(r"\W", "", read) != re.sub(r"\W", "", str(value)):
            yield f"the class in {letter}{line} would not read back"
