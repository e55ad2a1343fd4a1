"""What a workbook hides, strikes out or has not calculated, which its values do not tell."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import StringIO
from pathlib import Path

from .. import archive, files, xml_tree
from ..xml_tree import Element
from .sheet_parts import sheet_parts, sheet_xml

_TRUE = ("1", "true")
_MOST_COLUMNS = 2**14
_MOST_COVERED = 100  # rows of one merged cell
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
    covered: set[tuple[int, int]] = field(default_factory=set)  # by a cell above, merged down

    def merge(self, line: int, column: int, width: int, height: int) -> None:
        self.merged[line, column] = width
        self.covered.update((line + n, column) for n in range(1, min(height, _MOST_COVERED)))


def _is_struck(font: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in font.descendants("strike"))


def _xlsx_cells(sheet: Element, found: Appearance) -> Iterator[tuple[tuple[int, int], Element]]:
    from openpyxl.utils import coordinate_to_tuple

    line = 0
    for row in sheet.descendants("row"):
        line, column = int(row.get("r") or line + 1), 0
        if row.get("hidden") in _TRUE or row.get("ht") == "0":
            found.hidden_rows.add(line)
        for cell in row.all("c"):
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            yield (line, column - 1), cell


def _struck_styles(styles: Element) -> set[str]:
    fonts = [font for fonts in styles.all("fonts") for font in fonts.children]
    struck = {str(number) for number, font in enumerate(fonts) if _is_struck(font)}
    formats = [style for own in styles.all("cellXfs") for style in own.children]
    return {str(n) for n, style in enumerate(formats) if style.get("fontId") in struck}


def _xlsx_sheet(
    sheet: Element, found: Appearance, struck_styles: set[str], struck_texts: set[str]
) -> dict[tuple[int, int], str]:
    """Fill in a sheet's appearance. Gives the stored result of each formula."""
    from openpyxl.utils import range_boundaries

    for columns in sheet.descendants("col"):
        if columns.get("hidden") in _TRUE or columns.get("width") == "0":
            last = min(int(columns.get("max")), _MOST_COLUMNS)
            found.hidden_columns.update(range(int(columns.get("min")) - 1, last))
    for merge in sheet.descendants("mergeCell"):
        left, top, right, bottom = range_boundaries(merge.get("ref"))
        found.merge(top, left - 1, right - left + 1, bottom - top + 1)
    results = {}
    for place, cell in _xlsx_cells(sheet, found):
        value = "".join(v.text for v in cell.all("v"))
        shared = cell.get("t") == "s" and value in struck_texts
        if cell.get("s") in struck_styles or shared or _is_struck(cell):
            found.struck.add(place)
        if cell.all("f"):
            results[place] = value
            if not (value or cell.get("t") in ("str", "inlineStr") and len(cell.children) > 1):
                found.uncalculated.add(place)
    return results


def _xlsx(path: Path, book: zipfile.ZipFile) -> dict[str, Appearance]:
    def part(name: str) -> Element:
        return xml_tree.parse(path, book.read(name) if name in book.namelist() else b"<none/>")

    styles, texts = _struck_styles(part("xl/styles.xml")), part("xl/sharedStrings.xml").all("si")
    struck_texts = {str(number) for number, text in enumerate(texts) if _is_struck(text)}
    sheets, results = {}, {}
    for entry, name in sheet_parts(path, book):
        title, sheet = entry.get("name"), xml_tree.parse(path, sheet_xml(path, book, name))
        sheets[title] = Appearance(entry.get("state", "visible") != "visible")
        results[title] = _xlsx_sheet(sheet, sheets[title], styles, struck_texts)
    stale = any(c.get("fullCalcOnLoad") in _TRUE for c in part("xl/workbook.xml").all("calcPr"))
    if stale and {value for own in results.values() for value in own.values()} == {"0"}:
        for title, own in results.items():  # some libraries store 0 for every formula
            sheets[title].uncalculated.update(own)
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
                    found.merge(line, column, int(span), int(own(cell, "number-rows-spanned", "1")))
                column += int(own(cell, "number-columns-repeated", "1"))
            line += repeats
    return sheets


def _xls(path: Path, content: bytes) -> dict[str, Appearance]:
    import xlrd

    with files.failing_as(path, "its hidden rows cannot be told. Save it as .xlsx."):
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=StringIO())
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
