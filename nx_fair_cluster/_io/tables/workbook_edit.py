"""Adding a column and a sheet to an xlsx workbook, and leaving all else in it as it is.

Its XML is edited in place. A library that loads and saves the workbook would drop its charts, its
pictures and the results of its formulas.
"""

from __future__ import annotations

import posixpath
import re
import zipfile
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import Any
from xml.dom import minidom

from openpyxl.utils import column_index_from_string, get_column_letter

from .. import archive, files
from ..formats.portable import NOT_XML
from ..xml_tree import escaped, tag
from .workbook import CLASS_LISTS

_BOOK, _LINKS, _TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_MOST_COLUMNS = 2**14


def _all(parent: Any, name: str) -> list[Any]:
    return list(parent.getElementsByTagNameNS("*", name))


def _new(like: Any, name: str, **attributes: str) -> Any:
    """An element in the namespace of another."""
    element = like.ownerDocument.createElementNS(
        like.namespaceURI, f"{like.prefix}:{name}" if like.prefix else name
    )
    for key, value in attributes.items():
        element.setAttribute(key, value)
    return element


def _cell(row: Any, reference: str, value: Any) -> Any:
    """Text is stored as text, so that it is never a formula."""
    cell = _new(row, "c", r=reference)
    if isinstance(value, str):
        cell.setAttribute("t", "inlineStr")
        holder = cell.appendChild(_new(row, "is")).appendChild(_new(row, "t"))
    else:
        holder = cell.appendChild(_new(row, "v"))
    holder.appendChild(row.ownerDocument.createTextNode(NOT_XML.sub("", str(value))))
    return cell


def _set_column(sheet: Any, place: int, values: dict[int, Any]) -> None:
    letters, line = get_column_letter(place + 1), 0
    for row in _all(sheet, "row"):
        line = int(row.getAttribute("r") or line + 1)
        if line not in values:
            continue
        cells, column = {}, 0
        for cell in _all(row, "c"):
            named = re.match("[A-Z]+", cell.getAttribute("r"))
            column = column_index_from_string(named[0]) if named else column + 1
            cells[column - 1] = cell
        new = _cell(row, f"{letters}{line}", values[line])
        # A number takes no neighbour's style, which might show it as a date.
        model = cells.get(place) or (
            cells.get(place - 1) if isinstance(values[line], str) else None
        )
        if model is not None and model.hasAttribute("s"):
            new.setAttribute("s", model.getAttribute("s"))
        row.insertBefore(new, next((cell for at, cell in cells.items() if at >= place), None))
        if place in cells:
            row.removeChild(cells[place])
        if row.hasAttribute("spans"):
            row.removeAttribute("spans")
    for dimension in _all(sheet, "dimension"):
        last = re.fullmatch("(.*:)([A-Z]+)([0-9]+)", dimension.getAttribute("ref"))
        if last and column_index_from_string(last[2]) <= place:
            dimension.setAttribute("ref", last[1] + letters + last[3])


def _lists_sheet(namespace: str, rows: list[list[Any]]) -> bytes:
    def cell(line: int, column: int, value: Any) -> str:
        text = tag("is", {}, tag("t", {}, escaped(NOT_XML.sub("", str(value)))))
        return tag("c", {"r": f"{get_column_letter(column)}{line}", "t": "inlineStr"}, text)

    lines = (
        tag("row", {"r": line}, "".join(cell(line, at, v) for at, v in enumerate(row, 1) if v))
        for line, row in enumerate(rows, 1)
    )
    width = 2 + min(max(len(str(value)) for row in rows for value in row), 50)
    columns = tag(
        "cols", {}, tag("col", {"min": 1, "max": len(rows[0]), "width": width, "customWidth": 1})
    )
    return tag(
        "worksheet", {"xmlns": namespace}, columns + tag("sheetData", {}, "".join(lines))
    ).encode()


def _add_sheet(
    documents: dict[str, Any], parts: dict[str, bytes], link_name: str, link_type: str
) -> str:
    """Enter a new sheet in the workbook's three lists. Returns the name of its part."""
    sheets, links = _all(documents[_BOOK], "sheet"), documents[_LINKS].documentElement
    titles = {sheet.getAttribute("name").casefold() for sheet in sheets}
    title = next(
        t
        for n in count(1)
        if (t := f"{CLASS_LISTS} {n}".removesuffix(" 1")).casefold() not in titles
    )
    number = next(n for n in count(1) if f"xl/worksheets/lists{n}.xml" not in parts)
    part, link = f"xl/worksheets/lists{number}.xml", f"lists{number}"
    serial = 1 + max(int(sheet.getAttribute("sheetId")) for sheet in sheets)
    entry = sheets[-1].parentNode.appendChild(sheets[-1].cloneNode(False))
    for name, value in {
        "name": title,
        "sheetId": str(serial),
        "state": "visible",
        link_name: link,
    }.items():
        entry.setAttribute(name, value)
    links.appendChild(_new(links, "Relationship", Id=link, Type=link_type, Target=part[3:]))
    types = documents[_TYPES].documentElement
    types.appendChild(_new(types, "Override", PartName=f"/{part}", ContentType=_SHEET_TYPE))
    return part


def edited(
    path: Path,
    content: bytes,
    title: str,
    place: int,
    values: dict[int, Any],
    lists: list[list[Any]],
    renew: bool,
) -> bytes:
    """A workbook with `values` in a sheet's column, by line, and with a sheet of class lists.

    If `renew`, those take the place of earlier lists.
    """
    if max(place + 1, len(lists[0])) > _MOST_COLUMNS:
        raise files.problem(
            path, f"a sheet holds at most {_MOST_COLUMNS:,} columns. Write .csv instead."
        )
    with archive.opened(path, content, "xlsx workbook", parsed=True) as book:
        parts = {name: book.read(name) for name in book.namelist()}
        documents = {name: minidom.parseString(parts[name]) for name in (_BOOK, _LINKS, _TYPES)}
        links = {link.getAttribute("Id"): link for link in _all(documents[_LINKS], "Relationship")}
        sheets = {sheet.getAttribute("name"): sheet for sheet in _all(documents[_BOOK], "sheet")}
        link_name = next(
            name for name, _ in sheets[title].attributes.items() if name.endswith(":id")
        )
        own = {name: links[sheet.getAttribute(link_name)] for name, sheet in sheets.items()}
        where = {
            name: posixpath.join("/xl", link.getAttribute("Target"))[1:]
            for name, link in own.items()
        }
        sheet = documents[where[title]] = minidom.parseString(parts[where[title]])
        _set_column(sheet, place, values)
    if renew and CLASS_LISTS in where:
        part = where[CLASS_LISTS]
    else:
        part = _add_sheet(documents, parts, link_name, own[title].getAttribute("Type"))
    parts[part] = _lists_sheet(getattr(sheet.documentElement, "namespaceURI", None) or "", lists)
    # The order of calculation may name a cell that was replaced. Excel makes it anew.
    parts.pop("xl/calcChain.xml", None)
    for entry in (*links.values(), *_all(documents[_TYPES], "Override")):
        if (entry.getAttribute("Target") or entry.getAttribute("PartName")).endswith(
            "calcChain.xml"
        ):
            entry.parentNode.removeChild(entry)
    result = BytesIO()
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as book:
        for name, original in parts.items():
            book.writestr(name, documents[name].toxml("UTF-8") if name in documents else original)
    return result.getvalue()
