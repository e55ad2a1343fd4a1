"""A new xlsx workbook of plain values. It is made in memory, and text never becomes a formula."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from io import BytesIO
from typing import Any, NamedTuple

from .portable import NOT_XML

_WIDTHS = (8, 42)  # of a column, in letters
_DATES = {
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "hh:mm:ss",
    datetime.timedelta: "[h]:mm:ss",
}


class NewSheet(NamedTuple):
    rows: Iterable[tuple[int, Sequence[Any]]]  # each with its line, from 1
    hidden: bool = False
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()  # from 0


def _fill(sheet: Any, given: NewSheet, formats: Mapping[type, Any]) -> None:
    widths: dict[int, int] = {}
    for line, row in given.rows:
        for column, value in enumerate(row):
            if value is None or value == "":
                continue
            widths[column] = max(widths.get(column, _WIDTHS[0]), 2 + len(str(value)))
            if not isinstance(value, str):
                sheet.write(line - 1, column, value, formats.get(type(value)))
            elif (text := NOT_XML.sub("", value)).startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for its own markup.
                sheet.write_rich_string(line - 1, column, "<", "r", text[2:], formats[str])
            else:
                sheet.write_string(line - 1, column, text, formats[str])
        if line in given.hidden_rows:
            sheet.set_row(line - 1, None, None, {"hidden": True})
    for column, width in widths.items():
        hidden = {"hidden": column in given.hidden_columns}
        sheet.set_column(column, column, min(width, _WIDTHS[1]), None, hidden)


def new_workbook(sheets: Mapping[str, NewSheet]) -> bytes:
    import xlsxwriter

    content = BytesIO()
    options = {"in_memory": True, "nan_inf_to_errors": True, "remove_timezone": True}
    with xlsxwriter.Workbook(content, options) as book:
        formats = {kind: book.add_format({"num_format": code}) for kind, code in _DATES.items()}
        formats[str] = book.add_format({"num_format": "@"})
        shown = next((title for title, sheet in sheets.items() if not sheet.hidden), None)
        for title, given in sheets.items():
            _fill(sheet := book.add_worksheet(title), given, formats)
            if title == shown:
                sheet.activate()
            elif given.hidden and shown:
                sheet.hide()
    return content.getvalue()
