"""A row for each node, as CSV, TSV or a workbook. Text never becomes a formula."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from io import BytesIO, StringIO
from typing import Any

from ..._network.network import as_list
from ..tables.cells import guarded
from .portable import NOT_XML, Abilities, Portable, words

CAN = Abilities(words("id"), edges=False, graph_attributes=(), largest_integer=10**15 - 1)
WORKBOOK_CAN = replace(CAN, bad_characters=NOT_XML, longest_text=32_767, most_cells=(2**20, 2**14))


def _columns(held: Portable) -> list[list[Any]]:
    ids = [node if type(node) is int and abs(node) < 1e15 else str(node) for node in held.ids]
    return [["id", *ids], *([name, *as_list(values)] for name, values in held.of_nodes.items())]


def write_delimited(delimiter: str, held: Portable) -> bytes:
    text = StringIO()
    columns = [
        [guarded(c) if type(c) is str and not c[:1].isalnum() else c for c in column]
        for column in _columns(held)
    ]
    # All text is quoted: a bare # would start a comment, and a bare ; a cell in some spreadsheets.
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC).writerows(
        zip(*columns, strict=True)
    )
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def escaped_text(value: str) -> str:
    """Text for a cell. A spreadsheet reads _x0041_ as A, unless the underscore is escaped."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", NOT_XML.sub("", value))


def set_cell(sheet: Any, row: int, column: int, value: Any) -> Any:
    """Set an openpyxl cell, in which text stays text."""
    cell = sheet.cell(row, column)
    cell.value = escaped_text(value) if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@"
    return cell


def new_workbook(sheets: dict[str, Iterable[Sequence[Any]]]) -> Any:
    """An openpyxl workbook with these rows."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                set_cell(sheet, number, column, value)
    return book


def saved(book: Any) -> bytes:
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def write_workbook(held: Portable) -> bytes:
    return saved(new_workbook({"nodes": zip(*_columns(held), strict=True)}))
