"""Finding the header of an edge list, and the columns that hold an edge's two ends."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import polars as pl

from ..._messages import arg
from ..._network.groups import folded
from ..._text import show
from ..._vocabulary import END_NAMES, mentions
from ..files import note
from ..options import ReadOptions
from . import headings
from .cells import MOMENT, is_number, name_key
from .dictionary import positions
from .table import PREAMBLE, SAMPLE, Row, Table


def named_ends(row: Row) -> tuple[int, int] | None:
    """Where a row has a usual pair of names for an edge's ends."""
    keys = [name_key(cell) for cell in row[:SAMPLE]]
    pairs = (pair for pair in END_NAMES if pair[0] in keys and pair[1] in keys)
    return next(((keys.index(source), keys.index(target)) for source, target in pairs), None)


def _pattern(text: str) -> str:
    return re.sub(r"\d+", "0", text)


def _looks_like_header(table: Table, number: int, people: pl.Series) -> bool | None:
    """Whether a row is no edge, going by the rows below it; None if they do not tell."""
    row, below = table.top[number], table.only(slice(number + 1, None))
    ends = set(row[:2])
    if not len(below) or all(end in people for end in ends) or all(map(is_number, ends)):
        return False
    codes = table.row_codes(number)[:2]
    first, second = below.column(0), below.column(1)
    repeats = (first == codes[0]) & (second == codes[-1])
    is_end = table.holds(codes)
    if ((is_end[first] | is_end[second]) & ~repeats).any():
        return False
    if len(ends) == 1 and mentions("id", headings.words(row[0])):  # one heading twice
        return True
    return _unlike(row, below.rows(len(below) // 2, SAMPLE), people)


def _heads_values(row: Row, sample: list[Row]) -> bool:
    """Whether a row has a word above a column of numbers or of times."""
    for index, cell in enumerate(row[:SAMPLE]):
        column = [other[index] for other in sample if index < len(other) and other[index]]
        for is_value in (is_number, MOMENT.match):
            if cell and column and not is_value(cell) and all(map(is_value, column)):
                return True
    return False


def _unlike(row: Row, sample: list[Row], people: pl.Series) -> bool | None:
    """Whether a row's cells are of another kind than those of some edges."""
    if _heads_values(row, sample):
        return True
    others = [end for other in sample for end in other[:2]]
    patterns = set(map(_pattern, others))
    if any(_pattern(end) in patterns and _pattern(end) != end for end in row[:2]):
        return False
    if all("0" in pattern for pattern in patterns):
        return True
    # In a two-mode table, the node table lists only those in one of the two columns.
    is_listed = positions(pl.Series(others), people) >= 0
    if len(others) == 2 * len(sample) and (is_listed[::2].all() or is_listed[1::2].all()):
        return True if not any(end in people for end in row[:2]) else None
    return True if is_listed.all() else None


def _without_counts(table: Table) -> Table:
    """Without a first line that gives the numbers of nodes and of edges."""
    row = table.top[0]
    if len(table) < 4 or len(row) > 3 or not all(re.fullmatch("[0-9]{1,12}", c) for c in row):
        return table
    n, m, body = int(row[0]), int(row[-1]), table.only(slice(1, None))
    if len(body) not in (m, 2 * m) or row[0] != row[-2:][0]:
        return table
    nodes = table.texts.gather(body.distinct(np.append(body.column(0), body.column(1))))
    largest = nodes.cast(pl.Int64, strict=False).fill_null(0).to_numpy().max(initial=0)
    if n == len(nodes) or (n > len(nodes) and n >= largest):
        note(
            table.path,
            f"line {table.lines[0]} was taken for a count of {n:,} nodes and {m:,} edges. If it "
            f"is an edge, pass {arg('header', False, text='`header` as false')}.",
        )
        return body
    return table


def _ends_apart(table: Table) -> Table:
    """Both ends may have one heading, and are then numbered."""
    first, second, *rest = (*(table.header or ()), "", "")
    if not first or folded(first) != folded(second):
        return table
    return replace(table, header=(f"{first} 1", f"{second} 2", *rest[:-2]))


def _named_header(table: Table, options: ReadOptions) -> int | None:
    """The row that names the ends, by their usual names or by those that were asked for."""
    asked = (options.source, options.target)
    wanted = {folded(c) for c in asked if isinstance(c, str) and not c.isdecimal()}
    for number, row in enumerate(table.top):
        if named_ends(row) or (wanted and wanted <= set(map(folded, row))):
            below = table.holds(table.only(slice(number + 1, None if number else 0)).cells()[2])
            for above, cells in enumerate(table.top[:number]):
                if (below[table.row_codes(above)] | [is_number(c) for c in cells]).sum() > 1:
                    message = "a header, below rows that look like edges. Move it to the top."
                    raise table.fault(message, number)
            return number
    return None


def with_header(table: Table, options: ReadOptions, people: pl.Series) -> Table:
    """The table, split into title, header and edges. `people` are the node table's cells."""
    if options.header is False:
        return table.only(slice(1, None)) if table.origin.typed is not None else table
    if table.origin.typed is not None:
        return table.headed(0)
    if (named := _named_header(table, options)) is not None:
        return table.headed(named)
    verdict = options.header or _looks_like_header(table, 0, people)
    if verdict is None:
        first = show(", ".join(table.top[0]))
        raise table.fault(
            (
                f"{first} may be a header or an edge. Pass "
                f"{arg('header', True, text='`header` as true')} or "
                f"{arg('header', False, text='false')}."
            ),
            0,
        )
    number = 0
    while verdict and number + 1 < min(PREAMBLE, len(table) - 1):
        row, following = table.top[number : number + 2]
        is_prose = " " in row[0] or len(row) != len(following) or any(map(is_number, row))
        if not (is_prose and _looks_like_header(table, number + 1, people)):
            break
        number += 1
    return _ends_apart(table.headed(number)) if verdict else _without_counts(table)
