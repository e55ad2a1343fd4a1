"""What a workbook hides, strikes out or has not calculated, which its values do not tell."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import StringIO
from pathlib import Path

from openpyxl.utils import coordinate_to_tuple, range_boundaries

from .. import archive, files, xml_tree
from ..xml_tree import Element
from .workbook import sheet_parts

_TRUE = ("1", "true")
_MOST_COLUMNS = 2**14
_MOST_REPEATS = 20_000  # of an ODS row: more are the empty rest of the sheet


@dataclass
class Appearance:
    """One sheet. Rows count from 1 and columns from 0."""

    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    uncalculated: set[tuple[int, int]] = field(default_factory=set)  # formulas with no result
    merged: dict[tuple[int, int], int] = field(default_factory=dict)  # first cell to its width


def _is_struck(font: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in font.descendants("strike"))


def _xlsx_cells(sheet: Element, found: Appearance) -> Iterator[tuple[tuple[int, int], Element]]:
    line = 0
    for row in sheet.descendants("row"):
        line, column = int(row.get("r") or line + 1), 0
        if row.get("hidden") in _TRUE or row.get("ht") == "0":
            found.hidden_rows.add(line)
        for cell in row.all("c"):
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            yield (line, column - 1), cell


def _xlsx(path: Path, book: zipfile.ZipFile) -> dict[str, Appearance]:
    def part(name: str) -> Element:
        return xml_tree.parse(path, book.read(name) if name in book.namelist() else b"<none/>")

    styles = part("xl/styles.xml")
    fonts = [font for fonts in styles.all("fonts") for font in fonts.children]
    struck_fonts = {str(number) for number, font in enumerate(fonts) if _is_struck(font)}
    formats = [style for styles_ in styles.all("cellXfs") for style in styles_.children]
    struck = {str(n) for n, style in enumerate(formats) if style.get("fontId") in struck_fonts}
    texts = enumerate(part("xl/sharedStrings.xml").all("si"))
    struck_texts = {str(number) for number, text in texts if _is_struck(text)}
    stale = any(c.get("fullCalcOnLoad") in _TRUE for c in part("xl/workbook.xml").all("calcPr"))
    sheets, results = {}, {}
    for entry, name in sheet_parts(path, book):
        sheet = part(name)
        found = sheets[entry.get("name")] = Appearance(entry.get("state", "visible") != "visible")
        for columns in sheet.descendants("col"):
            if columns.get("hidden") in _TRUE or columns.get("width") == "0":
                last = min(int(columns.get("max")), _MOST_COLUMNS)
                found.hidden_columns.update(range(int(columns.get("min")) - 1, last))
        for merge in sheet.descendants("mergeCell"):
            left, top, right, _ = range_boundaries(merge.get("ref"))
            found.merged[top, left - 1] = right - left + 1
        for place, cell in _xlsx_cells(sheet, found):
            value = "".join(v.text for v in cell.all("v"))
            shared = cell.get("t") == "s" and value in struck_texts
            if cell.get("s") in struck or shared or _is_struck(cell):
                found.struck.add(place)
            if cell.all("f"):
                results[entry.get("name"), place] = value
                is_text = cell.get("t") in ("str", "inlineStr") and len(cell.children) > 1
                if not (value or is_text):
                    found.uncalculated.add(place)
    if stale and set(results.values()) == {"0"}:  # some libraries store 0 for every formula
        for title, place in results:
            sheets[title].uncalculated.add(place)
    return sheets


def _ods(path: Path, book: zipfile.ZipFile) -> dict[str, Appearance]:
    def own(element: Element, name: str, default: str = "") -> str:
        return next((v for n, v in element.attributes.items() if n.endswith(f":{name}")), default)

    def styles(name: str, pattern: str) -> set[str]:
        return {
            own(style, "name")
            for style in root.descendants("style")
            if any(re.fullmatch(pattern, own(part, name)) for part in style.children)
        }

    root, sheets = xml_tree.parse(path, book.read("content.xml")), {}
    hidden, struck = styles("display", "false"), styles("text-line-through-style", "(?!none).+")
    for table in root.descendants("table"):
        found = sheets[own(table, "name")] = Appearance(own(table, "style-name") in hidden)
        column, line = 0, 1
        for columns in table.descendants("table-column"):
            end = min(column + int(own(columns, "number-columns-repeated", "1")), _MOST_COLUMNS)
            if own(columns, "visibility", "visible") != "visible":
                found.hidden_columns.update(range(column, end))
            column = end
        for row in table.descendants("table-row"):
            repeats, column = int(own(row, "number-rows-repeated", "1")), 0
            if own(row, "visibility", "visible") != "visible":
                found.hidden_rows.update(range(line, line + min(repeats, _MOST_REPEATS)))
            for cell in row.children:
                if any(own(e, "style-name") in struck for e in (cell, *cell.descendants("span"))):
                    found.struck.add((line, column))
                if own(cell, "formula") and not (own(cell, "value-type") or cell.children):
                    found.uncalculated.add((line, column))
                if span := own(cell, "number-columns-spanned"):
                    found.merged[line, column] = int(span)
                column += int(own(cell, "number-columns-repeated", "1"))
            line += repeats
    return sheets


def _xls(path: Path, content: bytes) -> dict[str, Appearance]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=StringIO())
    except Exception:  # xlrd raises many kinds
        raise files.problem(path, "its hidden rows cannot be told. Save it as .xlsx.") from None
    struck = {n for n, xf in enumerate(book.xf_list) if book.font_list[xf.font_index].struck_out}
    return {
        sheet.name: Appearance(
            hidden=bool(sheet.visibility),
            hidden_rows={row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden},
            hidden_columns={column for column, about in sheet.colinfo_map.items() if about.hidden},
            struck={
                (row + 1, column)
                for row in range(sheet.nrows)
                for column, cell in enumerate(sheet.row(row))
                if cell.xf_index in struck
            },
            merged={(top + 1, left): right - left for top, _, left, right in sheet.merged_cells},
        )
        for sheet in book.sheets()
    }


def appearances(path: Path, content: bytes) -> dict[str, Appearance]:
    """Each sheet's appearance, for a workbook whose values have been read."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _xls(path, content)
    with archive.opened(path, content, "workbook", parsed=True) as book:
        return (_ods if "content.xml" in book.namelist() else _xlsx)(path, book)
