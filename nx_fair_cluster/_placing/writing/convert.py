"""An xlsx workbook with the values of a text file, a frame, or another workbook."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from ..._io import files
from ..._io.formats.new_workbook import NewSheet, new_workbook
from ..._io.sheets.original import Original
from ..._io.tables.appearance import appearances
from ..._io.tables.cells import INTEGER
from ..._io.tables.workbook import sheet_values
from .text import lines_of, split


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


def as_workbook(original: Original) -> bytes:
    """Every cell keeps its line and column, and what was hidden stays so."""
    if not original.is_workbook:
        rows, mark = lines_of(original).rows, original.delimiter or ","
        cells = ((line, list(map(_for_workbook, split(row, mark)))) for line, row in rows.items())
        return new_workbook({"People": NewSheet(cells)})
    source, content = Path(original.name), original.content or b""
    values, looks = sheet_values(source, content), appearances(source, content)
    if any(re.search(r"[\\*?:/\[\]]|^'|'$|.{32}", title) for title in values):
        raise files.problem(source, "a sheet has a name that .xlsx does not allow. Shorten it.")
    return new_workbook(
        {
            title: NewSheet(own.items(), look.hidden, look.hidden_rows, look.hidden_columns)
            for title, own in values.items()
            for look in [looks[title]]
        }
    )
