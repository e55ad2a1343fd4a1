"""A row for each node, as CSV, TSV or a workbook. Text never becomes a formula."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any

from ..._network.network import as_list
from ..tables.cells import guarded
from .new_workbook import NewSheet, new_workbook
from .portable import NOT_XML, Abilities, Portable, words

CAN = Abilities(words("id"), edges=False, graph_attributes=(), largest_integer=10**15 - 1)
WORKBOOK_CAN = replace(CAN, bad_characters=NOT_XML, longest_text=32_767, most_cells=(2**20, 2**14))


def _columns(held: Portable) -> dict[str, list[Any]]:
    ids = held.ids
    if set(map(type, ids)) != {int} or max(max(ids), -min(ids)) >= 1e15:
        ids = [node if type(node) is int and abs(node) < 1e15 else str(node) for node in ids]
    return {"id": ids} | {name: as_list(values) for name, values in held.of_nodes.items()}


def _cell(value: Any) -> str:
    """All text is quoted: a bare # would start a comment, and a bare ; a cell in some programs."""
    if value is not None and not isinstance(value, str):
        return str(value)
    text = value if value and value[:1].isalnum() else guarded(value or "")
    return '"' + text.replace('"', '""') + '"'


def _cells(values: list[Any]) -> Iterator[str]:
    kinds = set(map(type, values))
    if kinds == {int}:
        return map(str, values)
    repeats = kinds <= {str, type(None)} and len(set(values[:1000])) < 500
    return map(cache(_cell) if repeats else _cell, values)


def write_delimited(delimiter: str, held: Portable) -> bytes:
    columns = _columns(held)
    rows = zip(*map(_cells, columns.values()), strict=True)
    lines = map(delimiter.join, chain([map(_cell, columns)], rows, [()]))
    return "\r\n".join(lines).encode("utf-8-sig")  # without the mark, Excel assumes a code page


def escaped_text(value: str) -> str:
    """Text for a cell. A spreadsheet reads _x0041_ as A, unless the underscore is escaped."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", NOT_XML.sub("", value))


def write_workbook(held: Portable) -> bytes:
    columns = _columns(held)
    rows = chain([tuple(columns)], zip(*columns.values(), strict=True))
    return new_workbook({"nodes": NewSheet(enumerate(rows, 1))})
