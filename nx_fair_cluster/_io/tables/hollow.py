"""The XML of a worksheet that is mostly formatting, cut down to the cells that hold something.

Styling a whole column or row can write a million empty cells, and one stray space can lie a million
rows down. Readers allocate for all of that, so it is taken out by searching the bytes first.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator

_CONTENT = re.compile(rb"<(?:\w+:)?(?:v|f|is)[ >]")
_ROW_START = re.compile(rb"<(?:\w+:)?row[ >]")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_ROW_NUMBER = re.compile(rb"""(<(?:\w+:)?row\s[^>]*?\br=["'])(\d+)""")
_CELL_ROW = re.compile(rb"""(<(?:\w+:)?c\s[^>]*?\br=["'][A-Z]+)\d+""")
_NAMED_CELL = rb"""<(?:\w+:)?c\s(?=[^>]*?\br=["'])[^>]*"""
_EMPTY_CELL = rb"(?:" + _NAMED_CELL + rb"(?:(?<=/)>|></(?:\w+:)?c>)\s*+)"
_LONG_RUN = re.compile(rb"(" + _EMPTY_CELL + rb"{64})(" + _EMPTY_CELL + rb"++)")
_FILLED_CELL = re.compile(_NAMED_CELL + rb"(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FAR_COLUMN = re.compile(rb"""r=["'][A-Z]{3}\d""")
_SPARE_CELLS = 20_000  # beyond a few for each value, from which a sheet counts as hollow
_LONGEST_GAP = 1000  # blank rows that keep their place


def _numbers_rows(xml: bytes) -> bool:
    """Whether rows and cells say where they are. Without that, none can be taken out."""
    return b" r=" in xml and not re.search(rb"<(?:\w+:)?(?:row|c)>", xml[:100_000])


def is_hollow(xml: bytes) -> bool:
    """Whether a sheet has far more cells, rows or columns than values."""
    values = xml.count(b"v>") // 2 + xml.count(b"is>") // 2
    last = [int(found[2]) for found in _ROW_NUMBER.finditer(xml, max(xml.rfind(b"row "), 20) - 20)]
    extent = max([xml.count(b"c r="), *last]) > 4 * values + _SPARE_CELLS
    return (extent or values < _SPARE_CELLS and bool(_FAR_COLUMN.search(xml))) and _numbers_rows(
        xml
    )


def _filled_rows(xml: bytes) -> Iterator[tuple[int, int]]:
    """Where each row with a value or a formula begins and ends."""
    end, limit = xml.find(b"sheetData"), xml.rfind(b"sheetData>")
    while content := _CONTENT.search(xml, end, limit):
        start = content.start()
        while (start := xml.rfind(b"<", end, start)) >= 0 and not _ROW_START.match(xml, start):
            pass
        if start < 0 or not (closing := _ROW_END.search(xml, content.end())):
            return
        yield start, (end := closing.end())


def _around_rows(xml: bytes) -> tuple[int, int]:
    """Where the rows begin and end."""
    return xml.index(b">", xml.index(b"sheetData")) + 1, xml.rindex(
        b"<", 0, xml.rindex(b"sheetData")
    )


def set_aside(xml: bytes, keep: Callable[[bytes], bytes]) -> bytes:
    """The sheet with each run of empty rows or cells replaced by what `keep` makes of it."""
    (end, last), pieces = _around_rows(xml), []
    pieces.append(xml[:end])
    for start, stop in _filled_rows(xml):
        pieces += [keep(xml[end:start]) if start > end else b""]
        pieces += [_LONG_RUN.sub(lambda run: run[1] + keep(run[2]), xml[start:stop])]
        end = stop
    return b"".join([*pieces, keep(xml[end:last]), xml[last:]])


def without_blanks(xml: bytes, blank_strings: Collection[bytes]) -> bytes:
    """The sheet without its empty rows, and without the cells that hold only spaces."""

    def cell(found: re.Match[bytes]) -> bytes:
        text = re.sub(rb"<[^>]*>|&#(?:10|13|9|32|160);|\xc2\xa0", b"", found[1]).strip()
        shared = re.search(rb"""\bt=["']s["']""", found[0]) and text in blank_strings
        return b"" if shared or not (text or re.search(rb"<(\w+:)?f", found[1])) else found[0]

    filled = _FILLED_CELL.sub(cell, set_aside(xml, lambda _: b""))
    return set_aside(filled, lambda _: b"")


def closed_up(xml: bytes) -> tuple[bytes, dict[int, int]]:
    """The sheet with long gaps between its rows closed, and the true number of each row moved."""
    (first, last), rows, true, line, shift = _around_rows(xml), [], {}, 0, 0
    for start, end in _filled_rows(xml):
        row = xml[start:end]
        before, line = line, int(found[2]) if (found := _ROW_NUMBER.match(row)) else line + 1
        shift += line - before - 2 if line - before > _LONGEST_GAP else 0
        if shift:
            true[line - shift], number = line, rb"\g<1>%d" % (line - shift)
            row = _CELL_ROW.sub(number, _ROW_NUMBER.sub(number, row))
        rows.append(row)
    return b"".join([xml[:first], *rows, xml[last:]]), true
