"""Adding the classes to an xlsx or xlsm workbook, and leaving all else in it as it is."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..._io import files
from ..._io.sheets.original import Original
from ..._io.tables.workbook import sheet_values
from . import convert, invariants
from .columns import NewColumn, set_column
from .formulas import Changed, recalculate
from .own_sheets import add_lists, add_settings
from .package import BOOK, TYPES, Package, elements, new

_MOST_COLUMNS = 2**14
_BOOK_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    "xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}


class Additions(NamedTuple):
    """What a placement adds to a workbook."""

    columns: list[NewColumn]  # one for each sheet of people
    lists: list[list[str]]
    settings: list[list[str]]
    renew: bool  # the class lists replace earlier ones


def _set_kind(path: Path, package: Package) -> None:
    """Make the workbook what its ending says, also if it was a template or had macros."""
    types = package.edit(TYPES)
    for entry in elements(types, "Override"):
        if entry.getAttribute("PartName") == f"/{BOOK}":
            types.removeChild(entry)
    kind = _BOOK_TYPES[files.suffix(path)]
    types.appendChild(new(types, "Override", PartName=f"/{BOOK}", ContentType=kind))
    for entry in elements(types, "Default"):
        if entry.getAttribute("ContentType").endswith(".main+xml"):
            entry.setAttribute("ContentType", "application/xml")
    if files.suffix(path) == "xlsx" and package.remove("vbaProject"):
        files.note(path, "it has no macros. To keep them, write .xlsm.")


def _edited(path: Path, content: bytes, added: Additions) -> tuple[bytes, list[str]]:
    """The workbook with the additions, and what would be wrong with it that was not before."""
    package, values = Package(path, content), sheet_values(path, content)
    known, changed, places = invariants.faults(package, values), Changed(), {}
    for column in added.columns:
        title = column.tab.sheet or next(iter(package.sheets))
        at = set_column(package, title, column)
        changed[title], places[title] = {at: set(column.cells)}, (at, column.cells)
    recalculate(package, changed)
    add_lists(package, added.lists, values if added.renew else {})
    add_settings(package, added.settings, values)
    _set_kind(path, package)
    content = package.saved()
    package, values = Package(path, content), sheet_values(path, content)
    found = [fault for fault in invariants.faults(package, values) if fault not in known]
    for title, (at, cells) in places.items():
        found += invariants.unreadable(package, title, values[title], at, cells)
    return content, found


def written(path: Path, original: Original, added: Additions) -> bytes:
    """The user's own workbook if it can be kept safely, and otherwise one with its values."""
    if max(len(added.lists[0]), *(column.place + 1 for column in added.columns)) > _MOST_COLUMNS:
        raise files.problem(
            path, f"a sheet holds at most {_MOST_COLUMNS:,} columns. Write .csv instead."
        )
    why, content = "", original.content or b""
    if content.startswith(b"PK") and BOOK.encode() in content:
        content, faults = _edited(path, content, added)
        if not faults:
            return content
        why = f"The original could not be kept safely, as {faults[0]}."
    elif original.is_workbook:
        why = f"To keep those, save the .{files.suffix(Path(original.name))} file as .xlsx first."
    content, faults = _edited(path, convert.as_workbook(original), added)
    if faults:
        raise files.problem(path, f"it was not written, as {faults[0]}. Write .csv instead.")
    if why:
        files.note(path, f"it has the values, but not the formulas, formatting or pictures. {why}")
    return content
