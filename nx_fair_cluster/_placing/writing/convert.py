"""An xlsx workbook with the values of a text file, a frame, or an xls or ods workbook."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter

from ..._io import files
from ..._io.formats.node_tables import new_workbook, saved
from ..._io.tables.appearance import appearances
from ..._io.tables.cells import INTEGER
from ..._io.tables.workbook import sheet_values
from .original import Original
from .text import lines_of, split

_WIDEST = 40  # letters of a column


def _for_workbook(cell: Any) -> Any:
    """Text from a CSV becomes a number only if it would look just the same."""
    if not isinstance(cell, str):
        return cell
    if INTEGER.fullmatch(cell):
        return int(cell)
    return (
        float(cell)
        if re.fullmatch(r"-?(0|[1-9][0-9]{0,6})\.[0-9]{0,3}[1-9]", cell)
        else cell or None
    )


def _fitted(book: Any) -> Any:
    for sheet in book:
        for cells in sheet.iter_cols():
            width = max(len(str(cell.value or "")) for cell in cells)
            sheet.column_dimensions[cells[0].column_letter].width = 2 + min(max(width, 6), _WIDEST)
    return book


def as_workbook(path: Path, original: Original) -> bytes:
    """Every cell keeps its line and column, and what was hidden stays so."""
    if not original.is_workbook:
        rows = lines_of(original).rows
        lines = (split(rows.get(n, []), original.delimiter or ",") for n in range(1, max(rows) + 1))
        return saved(
            _fitted(new_workbook({"People": [list(map(_for_workbook, r)) for r in lines]}))
        )
    source, content = Path(original.name), original.content or b""
    sheets = {
        title: [[None if cell == "" else cell for cell in row] for row in rows]
        for title, rows in sheet_values(source, content).items()
    }
    titles = {title: re.sub(r"[\\*?:/\[\]]", " ", title)[:31] for title in sheets}
    if list(titles.values()) != list(titles):
        raise files.problem(source, "a sheet has a name that .xlsx does not allow. Shorten it.")
    book = _fitted(new_workbook(dict(sheets)))
    for title, look in appearances(source, content).items():
        if title not in sheets:
            continue
        sheet = book[title]
        sheet.sheet_state = "hidden" if look.hidden else "visible"
        for line in look.hidden_rows & set(range(1, sheet.max_row + 1)):
            sheet.row_dimensions[line].hidden = True
        for place in look.hidden_columns & set(range(sheet.max_column)):
            sheet.column_dimensions[get_column_letter(place + 1)].hidden = True
    book.active = next((n for n, sheet in enumerate(book) if sheet.sheet_state == "visible"), 0)
    files.note(
        path,
        f"from .{files.suffix(source)} it has the values, but not the formulas, formatting or "
        "pictures. To keep those, save the original as .xlsx first.",
    )
    return saved(book)
