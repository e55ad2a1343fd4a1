"""Rows from text with commas, semicolons, tabs, bars or spaces between the cells."""

from __future__ import annotations

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from ..._text import show
from ..files import problem
from .cells import is_number, name_key, trimmed, unguarded
from .table import SAMPLE, Row, Table

_MARKED = re.compile(r"[ \t]*(#|%|//)")
_PLAINLY_COMMENT = re.compile(r"[ \t]*(#|%|//)([ #%!=*-]|$)")
_HEADER_WORDS = {"", "id", "source", "from", "node", "node1", "name"}
_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)


class _Cells(dict[str, str]):
    """Cleans each distinct text once, and keeps one copy of it."""

    def __missing__(self, text: str) -> str:
        self[text] = clean = unguarded(trimmed(text))
        return clean


def _split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _shape(sample: list[str], delimiter: str) -> tuple[int, float]:
    """The commonest number of cells above 1 in a line, and the share of lines with several."""
    widths = [len(next(_split([line], delimiter), ())) for line in sample]
    several = Counter(width for width in reversed(widths) if width > 1)
    return (several.most_common(1)[0][0], several.total() / len(widths)) if several else (1, 0.0)


def _sniff(path: Path, sample: list[str]) -> str:
    """The delimiter that splits the most lines. Commas and spaces also occur inside cells."""
    shares = {delimiter: _shape(sample, delimiter)[1] for delimiter in "\t;|, "}
    best = max("\t;|,", key=shares.__getitem__)
    spaced = (cell for line in sample[1:] for cell in line.split() if "," in cell)
    if best == "," and shares[" "] > shares[","] and all(map(is_number, spaced)):
        return " "
    if best == "\t" and shares[" "] > shares["\t"] and shares["\t"] < 0.5:
        return " "
    if shares[best] >= 0.4:
        return best
    if shares[" "] >= 0.5 or not shares[best]:
        return " "
    raise problem(path, "it is unclear what separates the cells. Pass `delimiter`.")


def _is_comment(
    path: Path, line: str, number: int, delimiter: str, width: int, first: bool
) -> bool:
    """Whether a line that starts like a comment is one. An id can start with # too."""
    cells = next(_split([line], delimiter))
    if first and len(cells) == width and name_key(cells[0]) in _HEADER_WORDS:
        return delimiter == " " and not name_key(cells[0])
    if _PLAINLY_COMMENT.match(line) or len(cells) != width:
        return True
    raise problem(
        path,
        f"{show(line.strip())} may be a comment or data. Pass `comments` as true to skip such "
        "lines, or as false to read them.",
        number,
    )


def read_delimited(path: Path, text: str, delimiter: str | None, comments: bool | None) -> Table:
    """The rows of a text table."""
    lines = text.split("\n")
    if declared := _DECLARED.match(lines[0]):  # Excel's own convention
        delimiter, lines[0] = delimiter or declared[1], ""
    filled = [*islice((line for line in lines if trimmed(line)), 5 * SAMPLE)]
    sample = ([line for line in filled if not _MARKED.match(line)] or filled)[:SAMPLE]
    rows: list[Row] = []
    numbers, clean = array("q"), _Cells().__getitem__
    start = 0  # the line on which the row being read began, or 0 between rows

    def uncommented(delimiter: str, width: int) -> Iterator[str]:
        nonlocal start
        for number, line in enumerate(lines, 1):
            if not start and comments is not False and _MARKED.match(line):
                first = not rows or len(rows[-1]) == 1
                if comments or _is_comment(path, line, number, delimiter, width, first):
                    continue
            start = start or number
            yield line + "\n"
        if start:
            raise problem(path, "a quotation mark opens a cell, and none closes it.", start)

    try:
        delimiter = delimiter or _sniff(path, sample)
        for cells in _split(uncommented(delimiter, _shape(sample, delimiter)[0]), delimiter):
            row = tuple(map(clean, cells))
            while row and not row[-1]:
                row = row[:-1]
            if row:
                rows.append(row)
                numbers.append(start)
            start = 0
    except csv.Error as error:
        raise problem(path, f"{error}. Is a quotation mark left open?", start) from None
    return Table(path, rows, numbers, delimiter)
