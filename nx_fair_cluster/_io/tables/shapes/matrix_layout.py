"""Whether a table is a matrix: square, with labels on both sides, one or none; or two-mode."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...._core.types import Array
from ...._messages import arg
from ...._text import counted, show_some
from ...._vocabulary import SUMS, mentions
from ...options import ReadOptions
from .. import numbers
from ..cells import is_number
from ..edge_header import named_ends
from ..ids import Positions
from ..names import name_code
from ..table import SAMPLE, Table

_SURELY_SQUARE = 5  # rows from which a square of numbers is no edge list by chance


@dataclass
class Matrix:
    """Where the values are, and whose they are."""

    body: Table
    ids: list[Any]  # the rows' nodes come first
    targets: Array  # each column's node, or -1 for labels, totals and attributes
    said: str
    sure: bool = True
    attributes: list[int] = field(default_factory=list)


def worth(table: Table, codes: Array) -> Array:
    """Each cell's value, or NaN for one that cannot be in a matrix."""
    distinct, place = np.unique(codes, return_inverse=True)
    texts = table.texts.gather(distinct)
    either = np.fmax(*(numbers.as_numbers(texts, mark) for mark in ".,"))
    return np.fmax(either, numbers.ticks(texts))[place]


def _corner(body: Table, start: int) -> Array:
    """The values at the top left of a block that starts in some column."""
    part = body.only(slice(SAMPLE))
    columns = range(start, max(start + 1, min(body.width, start + SAMPLE)))
    codes = np.column_stack([part.column(index) for index in columns])
    return worth(body, codes.ravel()).reshape(codes.shape)


def is_binary(values: Array) -> bool:
    return bool(np.isin(values, (0, 1)).all())


def _is_adjacency(values: Array) -> bool:
    """Whether a square of values has what few other tables have."""
    n = min(values.shape)
    square = values[:n, :n]
    return is_binary(square) or not square.diagonal().any() or bool((square == square.T).all())


def _square(table: Table) -> tuple[Table, int, list[Any], str] | None:
    """The values, their first column, the ids and their source, if the table is square."""
    n, width, top = len(table), table.width, table.top[0]
    if n == width + 1 and len(set(top)) == width and all(top):
        body, ids = table.only(slice(1, None)), list[Any](top)
        if all(label.isdecimal() for label in top) and body.typed(0) is not None:
            ids = list(map(int, top))
        return body, 0, ids, "with labels on its columns"
    if table.origin.typed is not None:
        return None
    if width == n + 1 and table.is_key(0):
        return table, 1, table.words(table.column(0)), "with labels on its rows"
    if n != width:
        return None
    positions = Positions(str(node + 1) for node in range(n))
    return table, 0, positions, "without labels, whose rows count from 1"


def _unlabelled_square(table: Table, forced: bool) -> Matrix | None:
    if not (square := _square(table)):
        return None
    (body, start, ids, labels), top = square, table.top[0]
    if np.isnan(values := _corner(body, start)).any():
        return None
    are_ends = named_ends(top) and not all(re.search(r"\d$", label) for label in top)
    are_lists = body.widths.min() < body.width and not is_binary(values)
    size = 0 if are_ends or are_lists else len(ids)
    if not (forced or size >= _SURELY_SQUARE or (size > 2 and _is_adjacency(values))):
        return None
    sure = size > 3 or is_binary(values) or not all(map(is_number, top))
    return Matrix(body, ids, np.arange(-start, len(ids)), f"an adjacency matrix {labels}", sure)


def _unlabelled(table: Table, forced: bool) -> Matrix | None:
    """A square with labels on one side or none, or a bare two-mode block of 0 and 1."""
    if found := _unlabelled_square(table, forced):
        return found
    n, width, values = len(table), table.width, _corner(table, 0)
    bare = table.origin.typed is None and not np.isnan(values).any()
    if bare and (forced or (min(n, width) > 2 and is_binary(values))):
        ids = [f"row {i + 1}" for i in range(n)] + [f"column {i + 1}" for i in range(width)]
        return Matrix(table, ids, n + np.arange(width), "a two-mode matrix without labels")
    return None


def _matched(labels: list[str], side: list[str]) -> Array:
    """Each label's row, or -1. R puts X before a number, and a dot for a space."""
    exact = {text: row for row, text in enumerate(side)}
    found = np.array([exact.get(label, -1) for label in labels], dtype=int)
    if (found < 0).any():
        codes = [re.sub(r"[\W_]", "", name_code(text)) for text in (*side, *labels)]
        counts = Counter(codes[: len(side)])
        loose = {code: row for row, code in enumerate(codes[: len(side)]) if counts[code] == 1}
        for index, code in enumerate(codes[len(side) :]):
            if found[index] < 0 and code:
                found[index] = loose.get(code, loose.get(re.sub(r"^x(?=\d)", "", code), -1))
    return found


def _columns_are_rows(labels: list[str], values: Array) -> bool:
    """Whether columns are only numbered, as R's V1, V2 are, or mirror the rows."""
    counting = all(re.sub(r"^\D+", "", label) == str(n) for n, label in enumerate(labels, 1))
    symmetric = values.shape[0] == values.shape[1] and (values == values.T).all()
    return bool((counting and re.match(r"[VX]?1$", labels[0])) or symmetric)


def _looks_two_mode(table: Table, side: list[str], labels: list[str], values: Array) -> bool:
    numbered = all(map(str.isdecimal, side)) and len(labels) < 5
    corner_is_blank = not table.top[0][0] or len(table.top[0]) == len(labels)
    return bool(is_binary(values) and values.any()) or (corner_is_blank and not numbered)


def _two_sets(table: Table, body: Table, labels: list[str], forced: bool) -> Matrix | None:
    """Rows and columns that have no label in common."""
    top, n, values = table.top[0], len(body), _corner(body, 1)[:, : len(labels)]
    if np.isnan(values).any() or len(labels) < 2 or (named_ends(top) and not forced):
        return None
    side, ids = body.words(body.column(0)), body.ids(body.column(0), 0)
    if n == len(labels) > 2 and not values.diagonal().any():
        if _columns_are_rows(labels, values):
            said = "an adjacency matrix whose columns are its rows, in the same order"
            return Matrix(body, ids, np.arange(-1, n), said)
        if not (forced or top[0]) and n > 3:
            raise table.fault(
                "this looks like an adjacency matrix, but its rows and columns have different "
                "labels. Give them the same, or if they are different things pass "
                f"{arg('shape', 'matrix', text='`shape` as matrix')}."
            )
    distinct = len(set(labels)) == len(labels) and all(labels)
    if not (distinct and (forced or _looks_two_mode(table, side, labels, values))):
        return None
    said = f"a two-mode matrix, which ties {counted(n, 'row')} to {counted(len(labels), 'column')}"
    return Matrix(body, [*ids, *labels], np.append(-1, n + np.arange(len(labels))), said)


def _sums_the_rows_above(body: Table, row: int, columns: list[int]) -> bool:
    """Whether a row holds the sums or the counts of its columns, whatever its label is."""
    if row < 3 or not columns:
        return False
    values = np.nan_to_num([worth(body, body.column(index)[: row + 1]) for index in columns])
    above, last = values[:, :-1], values[:, -1]
    sums = (above.sum(axis=1), np.count_nonzero(above, axis=1))
    return last.max() > 1 and any(np.allclose(own, last) for own in sums)


def _without_totals(body: Table, labels: list[str]) -> tuple[list[str], list[str], list[str]]:
    """The labels of the rows and of the columns, and those of the totals that follow them."""
    side, labels, totals = body.words(body.column(0)), list(labels), []
    while SUMS.fullmatch(labels[-1]) and len(labels) > 2:
        totals.append(labels.pop())
    people = [index + 1 for index in np.flatnonzero(_matched(labels, side) >= 0)[:20].tolist()]
    while len(side) > 2 and (
        SUMS.fullmatch(side[-1])
        or (side[-1] not in labels and _sums_the_rows_above(body, len(side) - 1, people))
    ):
        totals.append(side.pop())
    return side, labels, totals


def _attribute_columns(body: Table, labels: list[str], matched: Array, values: Array) -> list[int]:
    """The columns that are no row, and that hold other values than the matrix or come before it."""
    return [
        index
        for index in np.flatnonzero(~matched).tolist()
        if not np.isin(_sample(body, index + 1), np.append(values, 0)).all()
        or (index < matched.argmax() and mentions("attribute", labels[index]))
    ]


def _sample(body: Table, column: int) -> Array:
    return worth(body, body.only(slice(SAMPLE)).column(column))


def _looks_one_mode(top: tuple[str, ...], body: Table, matched: Array, values: Array) -> bool:
    square = matched.all() and len(body) == len(matched)
    if np.isnan(values).mean() > (0.5 if square else 0.1):
        return False
    small = len(body) < 4 and top[0] and not (square and body.width > 2)
    return not (small or (all(map(is_number, top)) and not _is_adjacency(values)))


def _check_labels(table: Table, side: list[str], labels: list[str], unmatched: list[str]) -> None:
    twice = [text for texts in (side, labels) for text, n in Counter(texts).items() if n > 1]
    if twice or "" in side or unmatched:
        raise table.fault(
            "this looks like an adjacency matrix, but rows and columns must have the same labels, "
            f"each once. Unmatched: {show_some(twice or unmatched or [''])}. Correct the labels."
        )


def _one_set(
    table: Table, body: Table, labels: list[str], found: Array, forced: bool
) -> Matrix | None:
    """Rows and columns that are mostly the same nodes. `found` has each column's row, or -1."""
    side, matched = body.words(body.column(0)), found >= 0
    values = np.array([_sample(body, index + 1) for index in np.flatnonzero(matched)[:20]])
    if not (forced or _looks_one_mode(table.top[0], body, matched, values)):
        return None
    attributes = _attribute_columns(body, labels, matched, values)
    strangers = np.setdiff1d(np.flatnonzero(~matched), attributes).astype(int).tolist()
    silent = [side[row] for row in np.setdiff1d(np.arange(len(side)), found)]
    unmatched = sorted([*silent, *(labels[i] for i in strangers)])
    far = len(unmatched) > matched.sum() and all(map(str.isdecimal, unmatched))
    misspelt = "" in unmatched or (not forced and ((silent and strangers) or far))
    _check_labels(table, side, labels, unmatched if misspelt else [])
    found[strangers] = len(side) + np.arange(len(strangers))
    said = "an adjacency matrix"
    if unmatched:
        said += f", in which these have only a row or only a column: {show_some(unmatched)}"
    if attributes:
        said += f", with the attributes {show_some([labels[i] for i in attributes])}"
    ids = body.ids(body.column(0), 0) + [labels[index] for index in strangers]
    return Matrix(body, ids, np.append(-1, found), said, True, [i + 1 for i in attributes])


def _labelled(table: Table, forced: bool) -> Matrix | None:
    """A matrix with labels in its first row and its first column."""
    top, body = table.top[0], table.only(slice(1, None))
    short = len(top) == body.width - 1 and top[0]  # R leaves the corner cell out
    labels = list(top if short else top[1:])
    few = len(body.distinct(body.only(slice(SAMPLE)).column(0))) < 0.8 * min(len(body), SAMPLE)
    if len(labels) < 2 or few or (named_ends(top) and len(body) > 2 * len(top)):
        return None
    if len(body) > SAMPLE * len(top) and np.isnan(_corner(body, 1)).any():
        return None
    side, labels, totals = _without_totals(body, labels)
    body = replace(body.only(slice(len(side))), header=("",) * bool(short) + top)
    found, matrix = _matched(labels, side), None
    if (matches := np.count_nonzero(found >= 0)) >= max(2, min(len(side), len(labels)) / 2):
        matrix = _one_set(table, body, labels, found, forced)
    elif not matches and body.is_key(0):
        matrix = _two_sets(table, body, labels, forced)
    if matrix and totals:
        matrix.said += f"; its totals were skipped ({show_some(list(dict.fromkeys(totals)))})"
    return matrix


def layout(table: Table, options: ReadOptions) -> Matrix | None:
    """How the table is a matrix, if it is one."""
    forced = options.shape == "matrix"
    if len(table) < 2 or table.width < 2:
        return None
    bare = not np.isnan(worth(table, table.row_codes(0))).any() and table.top[0][0]
    if options.header is False:
        return _unlabelled(table, forced)
    first = (bare and not options.header) or len(table) == table.width + 1
    if first and (found := _unlabelled(table, forced)):
        return found
    return _labelled(table, forced) or _unlabelled(table, forced)
