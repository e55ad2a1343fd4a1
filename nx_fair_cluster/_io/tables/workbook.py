"""Rows from a workbook. calamine reads the cells, many times faster than openpyxl."""

from __future__ import annotations

import datetime
import re
import zipfile
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import polars as pl

from ..._messages import arg
from ..._network.groups import folded
from ..._text import show, show_some
from ..._vocabulary import CLASS_LISTS, SETTINGS_VERSION
from .. import archive, xml_tree
from ..files import failing_as, problem, suffix
from . import hollow
from .appearance import Appearance, appearances
from .dictionary import Dictionary
from .sheet_parts import sheet_parts, sheet_xml
from .table import Origin, Table

Values: TypeAlias = dict[int, list[Any]]  # a sheet's rows by their line, from column A on

_MOST_SETTINGS = 100_000  # rows that are searched for it
_MOST_CELLS = 50_000_000  # blank ones included
_CELL = r"""<(?:\w+:)?c\s(?:[^>]*[^/>])?>"""  # one that has content
_ERROR = r"""<(?:\w+:)?c\s[^>]*\bt=["']e["'][^>]*>(?s:.*?)</(?:\w+:)?c>"""


def cell_shown(value: Any) -> str:
    """A cell as it is shown: 7.0 is 7."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value)) if abs(value) < 1e15 else f"{value:.14E}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def _places(tags: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The rows and columns, from 0, of some cells' tags."""
    letters = tags.str.extract(r"""\br=["']([A-Za-z]+)""").fill_null("A")
    numbers = {
        name: min(sum(26**n * (ord(c) - 64) for n, c in enumerate(name.upper()[:7][::-1])), 2**31)
        for name in letters.unique()
    }
    rows = tags.str.extract(r"""\br=["'][A-Za-z]+([0-9]{1,12})""").cast(pl.Int64).fill_null(1)
    return rows - 1, letters.replace_strict(numbers).cast(pl.Int64) - 1


def _paddings(path: Path, book: zipfile.ZipFile) -> dict[str, int]:
    """The styles that show 7 as 007, with their number of digits."""
    if "xl/styles.xml" not in book.namelist():
        return {}
    styles = xml_tree.parse(path, book.read("xl/styles.xml"))
    codes = {f.get("numFmtId"): f.get("formatCode") for f in styles.descendants("numFmt")}
    used = [codes.get(x.get("numFmtId"), "") for xfs in styles.all("cellXfs") for x in xfs.children]
    return {str(style): len(code) for style, code in enumerate(used) if set(code) == {"0"}}


def _check_ods_size(path: Path, book: zipfile.ZipFile) -> None:
    """Refuse sheets that span too many cells. In ODS a few bytes repeat a row a million times."""
    earlier = rows = columns = height = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal earlier, rows, columns, height, width
        own = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "table":
            earlier, rows, height, width = earlier + height * width, 0, 0, 0
        elif tag == "table-row":
            rows, columns = rows + int(own.get("number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            columns += int(own.get("number-columns-repeated", 1))
            if any("value" in name or name == "formula" for name in own):
                height, width = rows, max(width, columns)
            if earlier + height * width > _MOST_CELLS:
                raise problem(path, f"it is past the limit of {_MOST_CELLS:,} cells.")

    with book.open("content.xml") as stream:
        xml_tree.scan(path, stream, start)


def is_settings(rows: Iterable[Sequence[Any]]) -> bool:
    """Whether a sheet holds the settings that a placement saved, under whatever name."""
    starts = {tuple(row[:1]) for row in islice(rows, _MOST_SETTINGS)}
    return {("Setting",), (SETTINGS_VERSION,)} <= starts


def holds_settings(table: Table) -> bool:
    return SETTINGS_VERSION in table.texts and is_settings(table.rows(0, _MOST_SETTINGS))


def is_ours(table: Table) -> bool:
    """Whether a sheet looks like one that a placement adds, and so is no table to read."""
    title, starts = table.origin.sheet or "", ("Class ", "Team ")
    if title.startswith(CLASS_LISTS) and all(cell.startswith(starts) for cell in table.row(0)):
        return True
    return holds_settings(table)


def _solid(
    path: Path, content: bytes, book: zipfile.ZipFile
) -> tuple[bytes, dict[str, dict[int, int]]]:
    """An xlsx file without hollow sheets, and for each sheet the true lines of rows that moved."""
    parts, true_lines = {}, {}
    for sheet, part in sheet_parts(path, book):
        xml = sheet_xml(path, book, part)
        if len(xml) < book.getinfo(part).file_size or hollow.is_hollow(xml):
            parts[part], true_lines[sheet.get("name")] = hollow.closed_up(xml)
    if not parts:
        return content, {}
    with zipfile.ZipFile(smaller := BytesIO(), "w") as other:
        for name in book.namelist():
            other.writestr(name, parts.get(name) or book.read(name))
    return smaller.getvalue(), true_lines


def _special_cells(
    path: Path, book: zipfile.ZipFile
) -> dict[str, dict[tuple[int, int], str | int]]:
    """For each sheet of an xlsx file, the cells that calamine does not give as they are shown.

    These are errors such as #N/A, and numbers that are padded to some digits. A sheet that spans
    too many cells is refused here, as calamine would allocate them all.
    """
    paddings, special = _paddings(path, book), {}
    for sheet, part in sheet_parts(path, book):
        text = pl.Series([book.read(part).decode(errors="replace")])
        tags = text.str.extract_all(_CELL).explode().drop_nulls()
        rows, columns = _places(tags)
        if len(tags) and (rows.to_numpy().max() + 1) * (columns.to_numpy().max() + 1) > _MOST_CELLS:
            raise problem(
                path, f"{show(sheet.get('name'))} is past the limit of {_MOST_CELLS:,} cells."
            )
        cells: dict[tuple[int, int], str | int] = {}
        if paddings:
            styles = tags.str.extract(r"""\bs=["']([0-9]+)""")
            for row, column, style in zip(rows, columns, styles, strict=True):
                if style in paddings:
                    cells[row, column] = paddings[style]
        errors = text.str.extract_all(_ERROR).explode().drop_nulls()
        for row, column, cell in zip(*_places(errors), errors, strict=True):
            shown = re.search(r"v>([^<]+)<", cell)
            cells[row, column] = shown[1] if shown else "#N/A"
        special[sheet.get("name")] = cells
    return special


def _table(origin: Origin, values: Values, comments: bool | None) -> Table:
    rows, numbers = list(values.values()), np.fromiter(values, np.int64)
    dictionary, width = Dictionary(), len(rows[0]) if rows else 0
    cells = [cell if type(cell) is str else cell_shown(cell) for row in rows for cell in row]
    codes = dictionary.encode(pl.Series(cells, dtype=pl.String)).reshape(len(rows), width)
    filled = (dictionary.texts.str.strip_chars() != "").to_numpy()[codes]
    if width and comments is not False:
        marked = dictionary.texts.str.starts_with("#").to_numpy()[codes[:, 0]]
        filled[marked & (bool(comments) | (filled.sum(axis=1) == 1))] = False
    lines = np.flatnonzero(filled.any(axis=1))
    margin = int(filled.any(axis=0).argmax()) if len(lines) else 0
    widths = np.full(len(lines), width - margin, dtype=np.int32)
    origin = Origin(origin.path, sheet=origin.sheet, margin=margin)
    return Table.of(origin, dictionary.texts, codes[lines, margin:].ravel(), widths, numbers[lines])


def sheet_values(path: Path, content: bytes) -> dict[str, Values]:
    """Each sheet's values."""
    import python_calamine as calamine

    kind, special, true_lines = (
        f"{suffix(path) or 'xlsx'} workbook",
        {},
        dict[str, dict[int, int]](),
    )
    if not content.startswith(b"\xd0\xcf\x11\xe0"):  # .xls, whose sheets are small
        with archive.opened(path, content, kind, parsed=True) as book:
            for part in book.infolist():
                with book.open(part) as stream:
                    xml_tree.refuse_entities(path, stream)
            if "content.xml" not in book.namelist():
                content, true_lines = _solid(path, content, book)
                special = _special_cells(path, zipfile.ZipFile(BytesIO(content)))
            else:
                _check_ods_size(path, book)
    sheets: dict[str, list[list[Any]]] = {}
    with failing_as(path, f"not a readable {kind}: it is cut, corrupt or locked."):
        loaded = calamine.load_workbook(BytesIO(content))
        for about in loaded.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = loaded.get_sheet_by_name(about.name, load_merged_cells=False)
                sheets[about.name] = sheet.to_python(skip_empty_area=False)
    return {
        title: _as_shown(rows, special.get(title, {}), true_lines.get(title, {}))
        for title, rows in sheets.items()
    }


def _as_shown(
    rows: list[list[Any]], special: dict[tuple[int, int], str | int], true_lines: dict[int, int]
) -> Values:
    for (row, column), shown in special.items():
        if row < len(rows) and column < len(rows[row]):
            value = rows[row][column]
            if isinstance(shown, str):
                rows[row][column] = shown
            elif type(value) in (int, float) and value % 1 == 0:
                rows[row][column] = cell_shown(value).zfill(shown)
    values, line = {}, 0
    for number, cells in enumerate(rows, 1):
        values[line := true_lines.get(number, line + 1)] = cells
    return values


class Workbook:
    """The sheets of a workbook that are not empty."""

    def __init__(self, path: Path, content: bytes, comments: bool | None) -> None:
        self._path, self._content = path, content
        tables = {
            title: _table(Origin(path, sheet=title), rows, comments)
            for title, rows in sheet_values(path, content).items()
        }
        self.sheets = {title: table for title, table in tables.items() if len(table)}

    @cached_property
    def looks(self) -> dict[str, Appearance]:
        return appearances(self._path, self._content)

    def named(self, *titles: str) -> Table | None:
        """The sheet with the first of these titles that one has, in any case."""
        sheets = {folded(name): table for name, table in reversed(self.sheets.items())}
        return next((sheets[folded(title)] for title in titles if folded(title) in sheets), None)

    def sheet(
        self, option: str, title: str | None, usual: tuple[str, ...], headings: Collection[str] = ()
    ) -> Table:
        """The sheet asked for, the only table, the usual one, or the one with some headings."""
        tables = [
            table
            for table in self.sheets.values()
            if (table.width > 1 or len(self.sheets) == 1) and not is_ours(table)
        ]
        if title is None and len(tables) == 1:
            return tables[0]
        if table := self.named(*usual if title is None else [str(title)]):
            return table
        if not self.sheets:
            raise problem(self._path, "it is empty: none of its sheets has anything in it.")
        needed = set(map(folded, headings))
        tables = [t for t in tables if any(needed <= set(map(folded, row)) for row in t.top)]
        if title is None and needed and len(tables) == 1:
            return tables[0]
        wanted = f"{show(usual[0] if title is None else title)} is not among"
        sheets = show_some(self.sheets, 12)
        raise problem(self._path, f"{wanted} the sheets with data ({sheets}). Pass {arg(option)}.")
