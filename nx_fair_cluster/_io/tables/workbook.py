"""Rows from an xlsx workbook, and a workbook from rows."""

from __future__ import annotations

import datetime
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from ..._errors import FairClusterError
from ..._network.groups import folded
from ..._text import printable, show, show_some
from .. import files
from ..files import problem
from ..xml_guard import refuse_entities
from .cells import trimmed
from .table import Row, Table

_MOST_CELLS = 50_000_000  # blank ones included
_MOST_ROWS = 2**20


def _text(cell: Any) -> str:
    """A cell as it is shown: 7.0 is 7, and 7 in the format 000 is 007."""
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value) if abs(value) < 1e15 else f"{value:.14E}"
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else trimmed(str(value))


def _table(path: Path, sheet: Any, comments: bool | None) -> Table:
    sheet.reset_dimensions()  # the stored ones are often wrong
    rows: list[Row] = []
    lines, cells = [], 0
    for number, raw in enumerate(sheet.iter_rows(), 1):
        cells += len(raw)
        if cells > _MOST_CELLS or number > _MOST_ROWS:
            raise problem(path, f"past the limit of {_MOST_CELLS:,} cells or {_MOST_ROWS:,} rows.")
        row = list(map(_text, raw))
        while row and not row[-1]:
            row.pop()
        if row and not (
            row[0].startswith("#") and (len(row) == 1 if comments is None else comments)
        ):
            rows.append(tuple(row))
            lines.append(number)
    margin = min((next(i for i, cell in enumerate(row) if cell) for row in rows), default=0)
    return Table(path, [row[margin:] for row in rows], lines)


def _sheets(path: Path, content: bytes, comments: bool | None) -> dict[str, Table]:
    import openpyxl

    with zipfile.ZipFile(BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > files.MOST_BYTES:
            raise files.too_large(path)
        for part in archive.infolist():
            with archive.open(part) as stream:
                refuse_entities(path, stream)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True)
        tables = {sheet.title: _table(path, sheet, comments) for sheet in book.worksheets}
    return {title: table for title, table in tables.items() if table.rows}


class Workbook:
    """The sheets of an xlsx file that are not empty."""

    def __init__(self, path: Path, comments: bool | None) -> None:
        self._path = path
        try:
            self._sheets = _sheets(path, files.read_bytes(path), comments)
        except FairClusterError:
            raise
        except Exception as error:  # openpyxl has no error class of its own for a broken file
            raise problem(path, f"not a readable xlsx workbook ({printable(error, 99)}).") from None

    def named(self, title: str) -> Table | None:
        """The sheet with this title, in any case."""
        return next((t for name, t in self._sheets.items() if folded(name) == folded(title)), None)

    def sheet(self, option: str, title: str | None, usual: str) -> Table:
        """The sheet that `option` asks for, or else the only table, or else the usual one."""
        tables = [t for t in self._sheets.values() if any(len(row) > 1 for row in t.rows)]
        if title is None and len(tables) == 1:
            return tables[0]
        if table := self.named(usual if title is None else str(title)):
            return table
        wanted = f"{show(usual if title is None else title)} is not among"
        sheets = show_some(self._sheets, 12)
        raise problem(self._path, f"{wanted} the sheets with data ({sheets}). Pass `{option}`.")


def workbook_bytes(path: Path, rows: Iterable[Sequence[Any]]) -> bytes:
    """A workbook with one sheet, in which text is never a formula."""
    import openpyxl

    book = openpyxl.Workbook()
    sheet = book.create_sheet("nodes")
    book.remove(book.worksheets[0])
    for number, row in enumerate(rows, 1):
        if number > _MOST_ROWS:
            raise problem(path, f"a sheet holds at most {_MOST_ROWS:,} rows. Write .csv instead.")
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column, value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    content = BytesIO()
    book.save(content)
    return content.getvalue()
