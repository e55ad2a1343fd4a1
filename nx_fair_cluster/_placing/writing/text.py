"""The user's own sheet as text, cell for cell, with one more column."""

from __future__ import annotations

import codecs
import csv
import re
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any

from ..._io import files
from ..._io.sheets.original import Original
from ..._io.tables.appearance import appearances
from ..._io.tables.cells import guarded, is_number
from ..._io.tables.workbook import cell_shown, sheet_values
from ..._text import counted, show_some
from .columns import NewColumn


@dataclass
class Lines:
    """A file's rows by their first line. One that is not part of the table stays as it was."""

    rows: dict[int, list[Any] | str]
    newline: str = "\r\n"
    encoding: str = "utf-8-sig"  # without the mark, Excel assumes a code page


def split(row: list[Any] | str, delimiter: str) -> list[Any]:
    if isinstance(row, list):
        return row
    return next(csv.reader([row[:100_000]], delimiter=delimiter), [])


def lines_of(original: Original) -> Lines:
    """The rows of a text file or a frame."""
    (layout,) = original.layouts
    if original.content is None:
        margin = [""] * min(layout.places.values())
        return Lines({line: [*margin, *row] for line, row in (original.rows or {}).items()})
    encoding, mark = original.encoding or "utf-8", original.delimiter or ","
    text = original.content.decode(encoding).rstrip("\x1a\0")
    ending = re.search("\r\n?|\n", text)
    lines = re.findall("[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text)
    starts, source = {*layout.header_lines, *layout.lines}, iter(lines)
    reader = csv.reader(source, delimiter=mark, skipinitialspace=mark == " ")
    rows: dict[int, list[Any] | str] = {}
    others = 0
    while (line := reader.line_num + others + 1) <= len(lines):
        if line not in starts:
            rows[line], others = next(source).rstrip("\r\n"), others + 1
        elif re.search(f'(^|{re.escape(mark)}) +"', lines[line - 1]):
            own = csv.reader(source, delimiter=mark, skipinitialspace=True)
            rows[line] = next(own)
            others += own.line_num
        else:
            rows[line] = next(reader)
    for line in layout.header_lines[:1]:
        header = rows[line]
        short = "column1" in layout.places and len(header) == len(layout.places) - 1
        if short and isinstance(header, list) and header[0].strip():
            header.insert(0, "")  # R leaves out the heading of its row names
    return Lines(rows, ending[0] if ending else "\r\n", encoding)


def _set(rows: dict[int, Any], column: NewColumn) -> None:
    for line, value in column.cells.items():
        rows[line] += [""] * (column.place + 1 - len(rows[line]))
        rows[line][column.place] = value


def _of_workbook(path: Path, original: Original, columns: list[NewColumn]) -> Lines:
    """The people's sheets as one table. What was hidden does not come to light."""
    source, content = Path(original.name), original.content or b""
    values, looks = sheet_values(source, content), appearances(source, content)
    sheets, hidden = [], set()
    for column in columns:
        layout = column.tab
        rows = values[layout.sheet or ""]
        _set(rows, column)
        unseen = looks[layout.sheet or ""].hidden_columns - {column.place}
        hidden |= {heading for heading, place in layout.places.items() if place in unseen}
        sheets.append((column, rows, unseen))
    if hidden:
        files.note(path, f"the hidden columns were left out ({show_some(sorted(hidden))}).")
    if len(sheets) == 1:
        _, rows, unseen = sheets[0]
        return Lines(
            {n: [c for i, c in enumerate(row) if i not in unseen] for n, row in rows.items()}
        )
    heading = columns[0].heading
    titles = [h for c in columns for h in c.tab.places if h not in (*hidden, heading)]
    titles = [*dict.fromkeys(titles), heading]
    table: list[Any] = [["sheet", *titles]]
    for column, rows, _ in sheets:
        places = column.tab.places | {heading: column.place}
        for line in column.tab.people:
            cells = (rows[line][places[h]] if h in places else "" for h in titles)
            table.append([column.tab.sheet, *cells])
    return Lines(dict(enumerate(table, 1)))


def _inert(cell: Any) -> str:
    """A cell that a spreadsheet will not run. A number or a lone dash is harmless."""
    text = cell_shown(cell)
    harmless = is_number(text.strip()) or text.startswith("'") or not text.strip("-+ ")
    return text if harmless else guarded(text)


def _as_text(path: Path, grid: Lines, delimiter: str, own_delimiter: str) -> bytes:
    text, changed = StringIO(), 0
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\r\n")
    lines = []
    for row in grid.rows.values():
        cells = split(row, own_delimiter)
        inert = list(map(_inert, cells))
        changed += sum(new != cell_shown(old) for new, old in zip(inert, cells, strict=True))
        if isinstance(row, str) and inert == cells and delimiter == own_delimiter:
            lines.append(row)
        elif not re.fullmatch('"?sep=."?', row if isinstance(row, str) else ""):
            writer.writerow(inert)
            lines.append(text.getvalue()[:-2])
            text.seek(0)
            text.truncate()
    if changed:
        files.note(
            path,
            f"{counted(changed, 'cell')} that a spreadsheet would run got a leading apostrophe.",
        )
    whole = "".join(line + grid.newline for line in lines)
    try:
        return codecs.encode(whole, grid.encoding)
    except UnicodeError:
        return whole.encode("utf-8-sig")


def written(path: Path, original: Original, columns: list[NewColumn]) -> bytes:
    """The CSV or TSV file to write at `path`."""
    form, own = files.suffix(path), original.delimiter or ","
    if original.is_workbook:
        lines = _of_workbook(path, original, columns)
    else:
        lines = lines_of(original)
        _set(lines.rows, columns[0])
    kept = form == "csv" and own in ",;" or form == files.suffix(Path(original.name))
    return _as_text(path, lines, own if kept else {"csv": ",", "tsv": "\t"}[form], own)
