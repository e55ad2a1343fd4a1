"""Refusing a reading that a table allows, but that is unlikely to be what its author meant."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from .._core.types import Array
from .._messages import arg
from .._text import show
from .._vocabulary import END_NAMES, ID_NAMES, mentions
from .files import problem
from .options import ReadOptions
from .tables.cells import is_number, name_key
from .tables.edge_header import named_ends
from .tables.headings import says_name, says_tie, words
from .tables.profiles import Profile
from .tables.table import PREAMBLE, SAMPLE, Table

_FEWEST_COLUMNS = 5  # of a form, or of edges that run across
_FEWEST_QUESTIONS = 3
_NEARLY_ALL = 0.9
_MOST_RATINGS = 11  # values, as from 0 to 10
_NUMBERED_QUESTION = re.compile(r"(q|question|item|frage|pregunta)\d+")
_HEAD = 4096  # bytes, in which a file's first section begins
_SECTION = re.compile(
    rb"(?im)^[^\w\n]*(?:(nodes|vertices|actors|node ?(?:list|table))"
    rb"|edges|links|arcs|ties|edge ?(?:list|table))[^\w\n]*$"
)
_FIRST_HEADINGS = sorted({*ID_NAMES, *(name for pair in END_NAMES for name in pair)})
_LONGEST_HEADING = 16  # bytes, with any spaces or punctuation
_SPLIT_IT = "Save the edges and the nodes as two files, and pass the second as"


def check_one_section(path: Path, content: bytes, options: ReadOptions) -> None:
    """Refuse a text with a section titled as nodes and another as edges, each with some rows."""
    if options.shape or not _SECTION.search(content, 0, _HEAD):
        return
    titles = list(_SECTION.finditer(content))
    ends = [*(title.start() for title in titles[1:]), len(content)]
    filled = (
        title
        for title, end in zip(titles, ends, strict=True)
        if re.compile(rb"(?m)^[^#%\s]").search(content, title.end(), end)
    )
    if len({bool(title[1]) for title in filled}) == 2:
        raise problem(
            path,
            f"this file is in sections of nodes and of edges. {_SPLIT_IT} {arg('nodes')}. If it "
            f"is one list of edges, pass {arg('shape', 'edges')}.",
        )


def check_one_table(table: Table, ends: tuple[int, int], options: ReadOptions) -> None:
    """Refuse an edge list in which a second table begins, with headings that are no other ends."""
    if options.shape or table.origin.typed is not None:
        return
    short = np.flatnonzero((table.texts.str.len_bytes() <= _LONGEST_HEADING).to_numpy())
    keys = table.texts.gather(short).str.to_lowercase().str.replace_all(r"[\W_]+", "")
    is_heading = table.holds(short[keys.is_in(_FIRST_HEADINGS).to_numpy()])
    for number in np.flatnonzero(is_heading[table.column(0)])[:PREAMBLE]:
        row, columns = table.row(number), list(map(table.column, ends))
        heads_nodes = name_key(row[0]) in ID_NAMES[:2] and not any(map(is_number, row))
        uses = (np.count_nonzero(own == other[number]) for own in columns for other in columns)
        if (named_ends(row) or heads_nodes) and sum(uses) <= 2:
            raise table.fault(
                f"{show(', '.join(row))} looks like the header of a second table. {_SPLIT_IT} "
                f"{arg('nodes')}. If it is an edge, pass {arg('shape', 'edges')}.",
                number,
            )


def _could_be_ends(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two full rows repeat their values and share some, as sources and targets do."""
    values = {*first, *second}
    if len(first) != len(second) or "" in values or len(values) <= 3:
        return False
    repeats = len(set(first)) < len(first) or len(set(second)) < len(second)
    return repeats and not set(first).isdisjoint(second)


def check_upright(table: Table, options: ReadOptions) -> None:
    """Refuse an edge list that has a column for each edge, as an edge index is saved."""
    if options.shape or len(table) not in (2, 3) or table.widths.min() < _FEWEST_COLUMNS:
        return
    rows = table.rows(0, 3)
    *above, first, second = (row[1:] for row in rows)
    counts_columns = all(all(map(is_number, own)) and len(set(own)) == len(own) for own in above)
    is_titled = named_ends(tuple(row[0] for row in rows))
    if is_titled or (counts_columns and _could_be_ends(first, second)):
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
    questions = sum(map(_is_question, top[0]))
    is_timed = any(mentions("time", words(heading)) for heading in top[0])
    return max(boxes, questions + is_timed) >= _FEWEST_QUESTIONS


def _is_question(heading: str) -> bool:
    return "?" in heading or bool(_NUMBERED_QUESTION.match(name_key(heading)))


def _are_ratings(table: Table, first: Profile, second: Profile) -> bool:
    """Whether two columns have few numbers, and are equal as often as an edge's ends seldom are."""
    titles = [(table.header or ())[c.index : c.index + 1] for c in (first, second)]
    if not all(titles) or any(says_name(own[0]) or says_tie(own[0]) for own in titles):
        return False
    if not all(c.numbers is not None and c.count <= _MOST_RATINGS for c in (first, second)):
        return False
    pairs = np.unique(first.codes.astype(np.int64) * len(table.texts) + second.codes)
    return len(pairs) < len(table) and first.often_equals(second)  # a matrix has each pair once


def check_ends(table: Table, first: Profile, second: Profile) -> None:
    """Refuse two columns of answers or measurements that were guessed to be the edges' ends."""
    ends, below = (first.index, second.index), table.rows(len(table) // 2, SAMPLE)
    if not all(is_number(row[e]) for row in below for e in ends if e < len(row) and row[e]):
        return
    is_wide = table.width >= _FEWEST_COLUMNS
    if table.header and first.is_measure and second.is_measure:
        raise table.fault(
            f"no two columns look like the edges' ends: columns {ends[0] + 1} and {ends[1] + 1} "
            f"hold measurements. If this does list edges, pass {arg('source')} and {arg('target')}."
        )
    if _are_ratings(table, first, second) or (is_wide and _is_a_form(table, ends)):
        raise table.fault(
            f"this looks like a form's answers, and columns {ends[0] + 1} and {ends[1] + 1} hold "
            "numbers that need not be ids. Put the people's names, in words, in a column headed "
            "Name, and head each column of ticks with one of those names. If it does list edges, "
            f"pass {arg('source')} and {arg('target')}."
        )


def check_join(table: Table, key: int, node_of: Array, ids: pl.Series) -> None:
    """Refuse a column of numbers that is not headed as ids, and that only overlaps the nodes'.

    A table may lack some nodes, or have some more. Where it does both, the match may be chance. So
    may that of a later column whose numbers repeat, or are those of few nodes, as ages would be.
    """
    codes = table.distinct(table.column(key))
    if not all(map(is_number, table.words(codes[:SAMPLE]))):
        return
    matched = int(np.count_nonzero(node_of[codes] >= 0))
    if key == 0 and matched >= _NEARLY_ALL * min(len(ids), len(codes)):
        return
    name = table.names()[key]
    if matched not in (len(ids), len(codes)) or 2 * matched < len(ids):
        fault = f"match only {matched:,} of the {len(ids):,} nodes, which may be chance"
    elif len(codes) < _NEARLY_ALL * len(table):
        fault = "repeat, so they may match the nodes by chance"
    else:
        return
    raise table.fault(
        f"no column is headed as ids, and the numbers in {show(name)} {fault}. Add a column of the "
        f"nodes' ids, headed id; or if these are the ids, pass {arg('node_id', name)}."
    )
