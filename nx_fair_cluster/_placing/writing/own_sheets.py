"""The two sheets that a placement adds to a workbook: the class lists and the settings."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterable
from itertools import count
from typing import Any
from xml.dom import minidom

from openpyxl.utils import get_column_letter

from ..._io.formats.node_tables import escaped_text
from ..._io.formats.portable import NOT_XML
from ..._io.tables.workbook import Values, is_settings
from ..._io.xml_tree import escaped, tag
from ..._vocabulary import CLASS_LISTS, CLASS_SETTINGS
from .formulas import BEFORE_NAMES
from .package import BOOK, TYPES, Package, child, elements, new, set_text, text_of

_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_CHECKSUM = "class_lists_checksum"  # a hidden name, which outlives saving in another program


def _checksum(rows: Iterable[list[Any]]) -> str:
    cells = [
        (line, at, NOT_XML.sub("", str(cell)).strip())
        for line, row in enumerate(rows)
        for at, cell in enumerate(row)
        if cell != ""
    ]
    return f'"{hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:20]}"'


def _sheet(namespace: str, rows: list[list[str]]) -> bytes:
    def cell(line: int, column: int, value: str) -> str:
        text = tag("is", {}, tag("t", {}, escaped(escaped_text(value))))
        return tag("c", {"r": f"{get_column_letter(column)}{line}", "t": "inlineStr"}, text)

    lines = (
        tag("row", {"r": line}, "".join(cell(line, at, v) for at, v in enumerate(row, 1) if v))
        for line, row in enumerate(rows, 1)
    )
    widths = (2 + min(max(map(len, cells)), 50) for cells in zip(*rows, strict=True))
    columns = "".join(
        tag("col", {"min": at, "max": at, "width": width, "customWidth": 1})
        for at, width in enumerate(widths, 1)
    )
    body = tag("cols", {}, columns) + tag("sheetData", {}, "".join(lines))
    return tag("worksheet", {"xmlns": namespace}, body).encode()


def _add_sheet(package: Package, name: str, stem: str) -> str:
    """Enter a new sheet in the workbook's three lists. Returns the name of its part."""
    taken = set(map(str.casefold, package.entries))
    titles = (f"{name} {n}".removesuffix(" 1") for n in count(1))
    title = next(title for title in titles if title.casefold() not in taken)
    number = next(n for n in count(1) if f"xl/worksheets/{stem}{n}.xml" not in package.parts)
    part, link = f"xl/worksheets/{stem}{number}.xml", f"{stem}{number}"
    *_, last = entries = package.entries.values()
    entry = last.parentNode.appendChild(last.cloneNode(False))
    serial = 1 + max(int(other.getAttribute("sheetId")) for other in entries)
    given = {"name": title, "sheetId": str(serial), "state": "visible", package.link_name: link}
    for key, value in given.items():
        entry.setAttribute(key, value)
    package.entries[title], package.sheets[title] = entry, part
    kinds = (other.getAttribute("Type") for other, _ in package.links(BOOK))
    kind = next(kind for kind in kinds if kind.endswith("/worksheet"))
    links, types = package.edit(package.links_part(BOOK)), package.edit(TYPES)
    links.appendChild(new(links, "Relationship", Id=link, Type=kind, Target=part[3:]))
    types.appendChild(new(types, "Override", PartName=f"/{part}", ContentType=_SHEET_TYPE))
    return part


def _has_notes(package: Package, part: str) -> bool:
    return any("comment" in link.getAttribute("Type").lower() for link, _ in package.links(part))


def _replace_cells(sheet: Any, content: bytes) -> None:
    """Give a sheet the cells and widths of another, and keep the rest, such as its page set-up."""
    other, (cells,) = minidom.parseString(content), elements(sheet, "sheetData")
    for stale in (*elements(sheet, "cols"), *elements(sheet, "dimension")):
        sheet.removeChild(stale)
    for name in ("cols", "sheetData"):
        own = sheet.ownerDocument.importNode(elements(other, name)[0], True)
        if sheet.prefix:
            own.setAttribute("xmlns", sheet.namespaceURI)
        sheet.insertBefore(own, cells)
    sheet.removeChild(cells)


def add_lists(package: Package, rows: list[list[str]], earlier: dict[str, Values]) -> None:
    """Add the class lists. Of the `earlier` sheets they replace only ours, if nobody changed it."""
    book = package.edit(BOOK)
    names = child(book, "definedNames", BEFORE_NAMES)
    stored = [
        name for name in elements(names, "definedName") if name.getAttribute("name") == _CHECKSUM
    ]
    ours = [
        package.sheets[title]
        for title, values in earlier.items()
        if title.startswith(CLASS_LISTS)
        if _checksum(values.values()) in map(text_of, stored)
        or (not stored and re.fullmatch(r"xl/worksheets/lists\d+\.xml", package.sheets[title]))
    ]
    content = _sheet(book.namespaceURI or "", rows)
    # A note belongs to the name in its cell, so a sheet with notes is left as it is.
    if ours and not _has_notes(package, ours[-1]):
        _replace_cells(package.edit(ours[-1]), content)
    else:
        package.put(_add_sheet(package, CLASS_LISTS, "lists"), content)
    own = (
        stored[0]
        if stored
        else names.appendChild(new(book, "definedName", name=_CHECKSUM, hidden=1))
    )
    set_text(own, _checksum(rows))


def add_settings(package: Package, rows: list[list[str]], earlier: dict[str, Values]) -> None:
    """Add the settings, in place of any earlier ones. Without any, those would be out of date."""
    ours = [package.sheets[title] for title, own in earlier.items() if is_settings(own.values())]
    if rows or ours:
        part = ours[0] if ours else _add_sheet(package, CLASS_SETTINGS, "settings")
        package.put(part, _sheet(package.read(BOOK).namespaceURI or "", rows or [["No settings"]]))
