"""A matrix: square, with labels on both sides, one or none; or two-mode."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from ...._core.types import Array
from ...._messages import arg
from ...._network.groups import UNKNOWN_SPELLINGS
from ...._network.network import Columns
from ...._text import counted, show_some
from ...files import note
from ...options import ReadOptions
from .. import numbers
from ..cells import SUMS, is_number
from ..edge_header import named_ends
from ..ids import Positions, check_ids
from ..names import name_code
from ..node_table import Sheet, add_attributes
from ..table import SAMPLE, Table

_SURELY_SQUARE = 5  # rows from which a square of numbers is no edge list by chance


@dataclass
class Layout:
    """Where the values are, and whose they are."""

    body: Table
    ids: list[Any]  # the rows' nodes come first
    targets: Array  # each column's node, or -1 for labels, totals and attributes
    said: str
    sure: bool = True
    attributes: list[int] = field(default_factory=list)


def _worth(table: Table, codes: Array) -> Array:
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
    return _worth(body, codes.ravel()).reshape(codes.shape)


def _is_binary(values: Array) -> bool:
    return bool(np.isin(values, (0, 1)).all())


def _is_adjacency(values: Array) -> bool:
    """Whether a square of values has what few other tables have."""
    n = min(values.shape)
    square = values[:n, :n]
    return _is_binary(square) or not square.diagonal().any() or bool((square == square.T).all())


def _unlabelled(table: Table, forced: bool) -> Layout | None:
    """A square with labels on one side or none, or a bare two-mode block of 0 and 1."""
    n, width, top = len(table), table.width, table.top[0]
    is_frame = table.origin.typed is not None
    ids: list[Any]
    if n == width + 1 and len(set(top)) == width and all(top):
        body, start, ids, labels = table.only(slice(1, None)), 0, list(top), "its columns"
    elif width == n + 1 and table.is_key(0) and not is_frame:
        body, start, ids, labels = table, 1, table.words(table.column(0)), "its rows"
    elif n == width and not is_frame:
        body, start, ids, labels = table, 0, Positions(str(node + 1) for node in range(n)), ""
    else:
        body = None
    if body is not None and not np.isnan(values := _corner(body, start)).any():
        size, telling = len(ids), _is_adjacency(values)
        if named_ends(top) and not all(re.search(r"\d$", label) for label in top):
            size = 0
        if body.widths.min() < body.width and not _is_binary(values):  # lists of neighbours
            size = 0
        if forced or size >= _SURELY_SQUARE or (size > 2 and telling):
            said = f"an adjacency matrix with labels on {labels}"
            if not labels:
                said = "an adjacency matrix without labels, whose rows count from 1"
            if is_frame and all(label.isdecimal() for label in top) and body.typed(0) is not None:
                ids = list(map(int, top))
            sure = size > 3 or _is_binary(values) or not all(map(is_number, top))
            return Layout(body, ids, np.arange(-start, len(ids)), said, sure)
    values = _corner(table, 0)
    bare = not (is_frame or np.isnan(values).any())
    if bare and (forced or (min(n, width) > 2 and _is_binary(values))):
        ids = [f"row {i + 1}" for i in range(n)] + [f"column {i + 1}" for i in range(width)]
        return Layout(table, ids, n + np.arange(width), "a two-mode matrix without labels")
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


def _two_sets(table: Table, body: Table, labels: list[str], forced: bool) -> Layout | None:
    """Rows and columns that have no label in common."""
    top, n, values = table.top[0], len(body), _corner(body, 1)[:, : len(labels)]
    if np.isnan(values).any() or len(labels) < 2 or (named_ends(top) and not forced):
        return None
    side, ids = body.words(body.column(0)), body.ids(body.column(0), 0)
    counting = [re.sub(r"^\D+", "", label) for label in labels] == [
        str(i + 1) for i in range(len(labels))
    ]
    if n == len(labels) > 2 and not values.diagonal().any():
        symmetric = values.shape[0] == values.shape[1] and (values == values.T).all()
        if (counting and re.match(r"[VX]?1$", labels[0])) or symmetric:
            said = "an adjacency matrix whose columns are its rows, in the same order"
            return Layout(body, ids, np.arange(-1, n), said)
        if not (forced or top[0]) and n > 3:
            raise table.fault(
                "this looks like an adjacency matrix, but its rows and columns have different "
                "labels. Give them the same, or if they are different things pass "
                f"{arg('shape', 'matrix', text='`shape` as matrix')}."
            )
    numbered = all(map(str.isdecimal, side)) and len(labels) < 5
    corner_is_blank = not top[0] or len(top) == len(labels)
    if not (forced or (_is_binary(values) and values.any()) or (corner_is_blank and not numbered)):
        return None
    if len(set(labels)) < len(labels) or not all(labels):
        return None
    said = f"a two-mode matrix, which ties {counted(n, 'row')} to {counted(len(labels), 'column')}"
    return Layout(body, [*ids, *labels], np.append(-1, n + np.arange(len(labels))), said)


def _labelled(table: Table, forced: bool) -> Layout | None:
    """A matrix with labels in its first row and its first column."""
    top, body = table.top[0], table.only(slice(1, None))
    short = len(top) == body.width - 1 and top[0]  # R leaves the corner cell out
    labels = list(top if short else top[1:])
    few = len(body.distinct(body.only(slice(SAMPLE)).column(0))) < 0.8 * min(len(body), SAMPLE)
    if len(labels) < 2 or few or (named_ends(top) and len(body) > 2 * len(top)):
        return None
    if len(body) > SAMPLE * len(top) and np.isnan(_corner(body, 1)).any():
        return None
    side = body.words(body.column(0))
    while SUMS.fullmatch(side[-1]) and len(side) > 2:
        side.pop()
    while SUMS.fullmatch(labels[-1]) and len(labels) > 2:
        labels.pop()
    totals = (
        "; its totals were skipped"
        if len(side) + len(labels) < len(body) + len(top) - (not short)
        else ""
    )
    body = replace(body.only(slice(len(side))), header=("",) * bool(short) + top)
    found = _matched(labels, side)
    matched = found >= 0
    if matched.sum() < 2 or 2 * matched.sum() < min(len(side), len(labels)):
        layout = (
            _two_sets(table, body, labels, forced) if body.is_key(0) and not matched.any() else None
        )
        return layout and replace(layout, said=layout.said + totals)
    values = [
        _worth(body, body.only(slice(SAMPLE)).column(i + 1)) for i in np.flatnonzero(matched)[:20]
    ]
    square = matched.all() and len(side) == len(labels)
    if not forced and np.isnan(values).mean() > (0.5 if square else 0.1):
        return None
    small = len(side) < 4 and top[0] and not (square and body.width > 2)
    if not forced and (small or (all(map(is_number, top)) and not _is_adjacency(np.array(values)))):
        return None
    attributes = [
        index
        for index in np.flatnonzero(~matched).tolist()
        if not np.isin(
            _worth(body, body.only(slice(SAMPLE)).column(index + 1)), np.append(values, 0)
        ).all()
        or (
            index < matched.argmax()
            and re.search("gender|sex|class|group|grade", labels[index].lower())
        )
    ]
    strangers = [i for i in np.flatnonzero(~matched).tolist() if i not in attributes]
    silent = [side[row] for row in np.setdiff1d(np.arange(len(side)), found)]
    unmatched = sorted([*silent, *(labels[i] for i in strangers)])
    twice = [
        text for texts in (side, labels) for text, count in Counter(texts).items() if count > 1
    ]
    far = len(unmatched) > matched.sum() and all(map(str.isdecimal, unmatched))
    if twice or "" in side or "" in unmatched or (not forced and ((silent and strangers) or far)):
        raise table.fault(
            "this looks like an adjacency matrix, but rows and columns must have the same labels, "
            f"each once. Unmatched: {show_some(twice or unmatched)}. Correct the labels."
        )
    found[strangers] = len(side) + np.arange(len(strangers))
    said = "an adjacency matrix" + totals
    if unmatched:
        said += f", in which these have only a row or only a column: {show_some(unmatched)}"
    if attributes:
        said += f", with the attributes {show_some([labels[i] for i in attributes])}"
    ids = body.ids(body.column(0), 0) + [labels[index] for index in strangers]
    return Layout(body, ids, np.append(-1, found), said, True, [i + 1 for i in attributes])


def layout(table: Table, options: ReadOptions) -> Layout | None:
    """How the table is a matrix, if it is one."""
    forced = options.shape == "matrix"
    if len(table) < 2 or table.width < 2:
        return None
    bare = not np.isnan(_worth(table, table.row_codes(0))).any() and table.top[0][0]
    if options.header is False:
        return _unlabelled(table, forced)
    first = (bare and not options.header) or len(table) == table.width + 1
    if first and (found := _unlabelled(table, forced)):
        return found
    return _labelled(table, forced) or _unlabelled(table, forced)


def read(found: Layout, options: ReadOptions, people: pl.Series) -> Columns:
    """The graph that has an edge for each value that is not 0."""
    body = found.body
    width = max(len(found.targets), len(body.header or ()))
    if body.width > width:
        row = np.argmax(body.widths > width)
        raise body.fault(f"{body.widths[row] - 1} values for {width - 1} columns.", row)
    check_ids(body, pl.Series(list(map(str, found.ids)), dtype=pl.String), people)
    rows, columns, codes = body.cells()
    targets = np.append(found.targets, np.full(width, -1))[columns]
    unknown = (
        body.texts.str.to_lowercase().is_in(list(UNKNOWN_SPELLINGS - {"-", "--", "."})).to_numpy()
    )
    gaps = np.count_nonzero(unknown[codes] & (targets >= 0) & (targets != rows))
    # A diagonal is often filled with a mark of its own.
    is_digits = body.texts.str.contains("^[0-9]").to_numpy()
    wanted = (targets >= 0) & (codes > 0) & ((targets != rows) | is_digits[codes])
    rows, targets = rows[wanted], targets[wanted]
    values = numbers.weights(body, codes[wanted], options.decimal, rows, ticked=True)
    held = Columns(found.ids, rows, targets)
    if options.weight is not None and not _is_binary(values.to_numpy()):
        held.of_edges["weight"] = values
    held.keep_edges(np.flatnonzero(values.to_numpy()))
    if options.for_placing and options.directed is None:  # one triangle lists each pair once
        in_both = (held.source < held.target).any() and (held.source > held.target).any()
        held.directed = bool(in_both and held.returned_share() < 1)
    lacking = f" {counted(int(gaps), 'cell')} without an answer count as no tie." if gaps else ""
    choosers = " Each row chooses among the columns." if held.directed else ""
    note(body.path, f"read as {found.said}.{choosers}{lacking}")
    if found.attributes:
        others = set(range(width)) - set(found.attributes)
        add_attributes(held, Sheet(body, np.arange(len(body))), options, others)
    return held
