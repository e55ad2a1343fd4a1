"""Refusing a reading that a table allows, but that is unlikely to be what its author meant."""

from __future__ import annotations

import numpy as np
import polars as pl

from .._core.types import Array
from .._messages import arg
from .._text import show
from .options import ReadOptions
from .tables.cells import is_number
from .tables.table import PREAMBLE, SAMPLE, Table

_FEWEST_COLUMNS = 5  # of a form, or of edges that run across
_FEWEST_QUESTIONS = 3
_NEARLY_ALL = 0.9


def check_upright(table: Table, options: ReadOptions) -> None:
    """Refuse an edge list that has a column for each edge, as an edge index is saved."""
    if options.shape or len(table) not in (2, 3) or table.widths.min() < _FEWEST_COLUMNS:
        return
    *above, first, second = (row[1:] for row in table.rows(0, 3))
    counts_columns = all(all(map(is_number, own)) and len(set(own)) == len(own) for own in above)
    values = {*first, *second}
    repeats = len(set(first)) < len(first) or len(set(second)) < len(second)
    if not (counts_columns and repeats and len(first) == len(second)) or "" in values:
        return
    if len(values) > 3 and set(first) & set(second):
        raise table.fault(
            "this looks like a list of edges in two rows, with a column for each edge. Transpose "
            "it, so that each edge has a row; in Python, save the transpose edge_index.T."
        )


def _is_a_form(table: Table, ends: tuple[int, int]) -> bool:
    """A form has questions for headings, or a grid of boxes of which many are left blank."""
    top = [table.header or (), *table.top[:PREAMBLE]]
    if any(cell.startswith('{"ImportId"') for row in top for cell in row):
        return True
    rows = table.rows(0, SAMPLE)
    others = [index for index in range(min(table.width, SAMPLE)) if index not in ends]
    columns = [[row[index] if index < len(row) else "" for row in rows] for index in others]
    boxes = sum(len(set(own)) == 2 and 4 * own.count("") > len(own) for own in columns)
    return max(boxes, sum("?" in heading for heading in top[0])) >= _FEWEST_QUESTIONS


def check_ends(table: Table, ends: tuple[int, int]) -> None:
    """Refuse two columns of a form's answers that were only guessed to be the edges' ends."""
    if table.width < _FEWEST_COLUMNS or not _is_a_form(table, ends):
        return
    below = table.rows(len(table) // 2, SAMPLE)
    if all(is_number(row[end]) for row in below for end in ends if end < len(row) and row[end]):
        raise table.fault(
            f"this looks like a form's answers, and columns {ends[0] + 1} and {ends[1] + 1} hold "
            "numbers that need not be ids. Put the people's names, in words, in a column headed "
            "Name, and head each column of ticks with one of those names. If it does list edges, "
            f"pass {arg('source')} and {arg('target')}."
        )


def check_join(table: Table, key: int, node_of: Array, ids: pl.Series) -> None:
    """Refuse a column of numbers that is not headed as ids, and that only overlaps the nodes'.

    A table may lack some nodes, or have some more. Where it does both, the match may be chance.
    """
    codes = table.distinct(table.column(key))
    matched = int(np.count_nonzero(node_of[codes] >= 0))
    if matched in (len(ids), len(codes)) or not all(map(is_number, table.words(codes[:SAMPLE]))):
        return
    if key == 0 and matched >= _NEARLY_ALL * min(len(ids), len(codes)):
        return
    name = table.names()[key]
    raise table.fault(
        f"no column is headed as ids, and the numbers in {show(name)} match only {matched:,} of "
        f"the {len(ids):,} nodes, which may be chance. Add a column of the nodes' ids, headed id; "
        f"or if these are the ids, pass {arg('node_id', name)}."
    )
