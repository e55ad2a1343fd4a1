"""Adding the classes to an xlsx or xlsm workbook, and leaving all else in it as it is."""

from __future__ import annotations

from pathlib import Path

from ..._io import files
from ..._io.tables.workbook import CLASS_LISTS, sheet_values
from .columns import set_column
from .formulas import Changed, recalculate
from .lists import add_lists
from .original import NewColumn
from .package import TYPES, Package, elements

_MOST_COLUMNS = 2**14
_BOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"


def _without_macros(path: Path, package: Package) -> None:
    for entry in (
        *elements(package.read(TYPES), "Override"),
        *elements(package.read(TYPES), "Default"),
    ):
        if "macroEnabled.main" in entry.getAttribute("ContentType"):
            package.edit(TYPES)
            entry.setAttribute("ContentType", _BOOK_TYPE)
    if package.remove("vbaProject"):
        files.note(path, "it has no macros. To keep them, write .xlsm.")


def edited(
    path: Path, content: bytes, columns: list[NewColumn], lists: list[list[str]], renew: bool
) -> bytes:
    """The workbook with the columns, and a sheet of class lists. `renew` replaces earlier lists."""
    if max(len(lists[0]), *(column.place + 1 for column in columns)) > _MOST_COLUMNS:
        raise files.problem(
            path, f"a sheet holds at most {_MOST_COLUMNS:,} columns. Write .csv instead."
        )
    package, changed = Package(path, content), Changed()
    for column in columns:
        title = column.layout.sheet or next(iter(package.sheets))
        changed[title] = {set_column(package, title, column): set(column.cells)}
    recalculate(package, changed, columns[0].heading)
    values = sheet_values(path, content) if renew else {}
    add_lists(package, lists, {t: v for t, v in values.items() if t.startswith(CLASS_LISTS)})
    if files.suffix(path) == "xlsx":
        _without_macros(path, package)
    return package.saved()
