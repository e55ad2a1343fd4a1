"""Finding the header of an edge list, and the columns that hold an edge's two ends."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..._network.groups import folded
from ..._text import show
from ..files import problem
from .cells import is_number, name_key
from .table import PREAMBLE, SAMPLE, Column, Row, Table

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("sourceid", "targetid"),
    ("fromid", "toid"),
    ("fromnodeid", "tonodeid"),
    ("sender", "receiver"),
    ("ego", "alter"),
    *((f"{word}1", f"{word}2") for word in ("node", "id", "name", "person", "vertex", "user")),
    *((f"{word}a", f"{word}b") for word in ("node", "id", "person")),
)
WEIGHT_NAMES = ("weight", "weights")


def named_ends(row: Row) -> tuple[int, int] | None:
    """Where a row has a usual pair of names for an edge's ends."""
    keys = [name_key(cell) for cell in row[:SAMPLE]]
    pairs = (pair for pair in _END_NAMES if pair[0] in keys and pair[1] in keys)
    return next(((keys.index(source), keys.index(target)) for source, target in pairs), None)


def _pattern(text: str) -> str:
    return re.sub(r"\d+", "0", text)


def _looks_like_header(table: Table, number: int, people: Collection[str]) -> bool | None:
    """Whether a row is no edge, going by the rows below it; None if they do not tell."""
    row, below = table.rows[number], table.rows[number + 1 :]
    ends = set(row[:2])
    if not below or all(end in people for end in ends) or all(map(is_number, ends)):
        return False
    if any(not ends.isdisjoint(other[:2]) and other != row for other in below):
        return False
    sample = below[len(below) // 2 :][:SAMPLE]
    for index, cell in enumerate(row[:SAMPLE]):
        column = [other[index] for other in sample if index < len(other) and other[index]]
        if cell and column and not is_number(cell) and all(map(is_number, column)):
            return True
    patterns = {_pattern(end) for other in sample for end in other[:2]}
    if any(_pattern(end) in patterns and _pattern(end) != end for end in ends):
        return False
    if all("0" in pattern for pattern in patterns):
        return True
    if people and all(end in people for other in sample for end in other[:2]):
        return True
    return None


def with_header(
    table: Table, header: bool | None, asked: list[Column], people: Collection[str]
) -> Table:
    """The table, split into title, header and edges. `people` are the node table's cells."""
    if header is False:
        return table
    wanted = {folded(c) for c in asked if isinstance(c, str) and not c.isdecimal()}
    for number, row in enumerate(table.rows[:PREAMBLE]):
        if named_ends(row) or (wanted and wanted <= set(map(folded, row))):
            below = {cell for edge in table.rows[number + 1 :] for cell in edge} if number else ()
            for above in table.rows[:number]:
                if sum(bool(cell) and (cell in below or is_number(cell)) for cell in above) > 1:
                    message = "a header, below rows that look like edges. Move it to the top."
                    raise problem(table.path, message, table.lines[number])
            return table.headed(number)
    verdict = header or _looks_like_header(table, 0, people)
    if verdict is None:
        raise problem(
            table.path,
            f"{show(', '.join(table.rows[0]))} may be a header or an edge. Pass `header` as true "
            "or false.",
            table.lines[0],
        )
    number = 0
    while verdict and number + 1 < min(PREAMBLE, len(table.rows) - 1):
        row, following = table.rows[number : number + 2]
        is_prose = " " in row[0] or len(row) != len(following) or any(map(is_number, row))
        if not (is_prose and _looks_like_header(table, number + 1, people)):
            break
        number += 1
    return table.headed(number) if verdict else table
