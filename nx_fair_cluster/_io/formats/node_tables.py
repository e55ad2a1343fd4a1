"""A row for each node, as CSV, TSV or a workbook. Text never becomes a formula."""

from __future__ import annotations

import csv
import re
from dataclasses import replace
from io import StringIO
from typing import Any

from ..._network.network import as_list
from ..tables.cells import guarded
from .new_workbook import NewSheet, new_workbook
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


def write_workbook(held: Portable) -> bytes:
    return new_workbook({"nodes": NewSheet(enumerate(zip(*_columns(held), strict=True), 1))})
