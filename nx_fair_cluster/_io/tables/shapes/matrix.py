"""The graph in a matrix, and what is to be said of cells that may be no ties."""

from __future__ import annotations

import numpy as np
import polars as pl

from ...._core.types import Array
from ...._messages import arg
from ...._network.network import Columns
from ...._text import counted, show_some
from ...._vocabulary import UNKNOWN_CODES, UNKNOWN_SPELLINGS
from ...account import account
from ...files import note
from ...options import ReadOptions
from .. import numbers
from ..cells import is_number
from ..ids import check_ids
from ..node_table import NodeRows, add_attributes
from ..table import Table
from .matrix_layout import Matrix, is_binary, worth

_MOST_CODES = 3  # for missing answers, in one matrix


def _missing_codes(found: Matrix, cells: tuple[Array, ...], options: ReadOptions) -> Array:
    """Which cells of a matrix of 0 and 1 hold one of the caller's `missing_values`.

    Without those, there is a note about numbers that may be such codes, as RSiena's 9 and 10 are.
    """
    (rows, targets, codes), body = cells, found.body
    values, none = worth(body, codes), np.zeros(len(codes), dtype=bool)
    odd = (values != 1) & ~np.isnan(values)
    texts = body.words(body.distinct(codes[odd]))
    if not (0 < len(texts) <= _MOST_CODES and (values == 1).any()):
        return none
    if (asked := options.missing_values) is not None:
        if missing := [text for text in texts if text in asked]:
            note(body.path, f"{show_some(missing)} in the matrix counts as no tie.")
        return odd & body.texts.is_in(missing).to_numpy()[codes]
    others = int(np.count_nonzero(found.targets >= 0)) - 1, len(body) - 1
    whole = [np.bincount(at, odd)[at] >= max(n, 3) for at, n in zip(cells, others, strict=False)]
    in_whole_lines = (whole[0] | whole[1] | (rows == targets))[odd].all()
    if (in_whole_lines and (rows != targets)[odd].any()) or np.isin(
        values[odd], UNKNOWN_CODES
    ).all():
        note(
            body.path,
            f"the matrix holds 0 and 1, and also {show_some(texts)}, which look like codes for "
            f"missing answers but were read as ties. To count them as none, pass "
            f"{arg('missing_values', texts)}.",
        )
    return none


def _note_marks(body: Table, codes: Array) -> None:
    """A cross beside ticks or numbers may mean the opposite of a tie."""
    texts = body.words(body.distinct(codes))
    marks = [text for text in texts if not is_number(text)]
    if len({mark.casefold() for mark in marks}) + (len(marks) < len(texts)) > 1:
        note(
            body.path,
            f"its cells hold several kinds of mark ({show_some(sorted(texts, key=is_number))}), "
            "and each was taken for a tie. If one means 'not with', clear those cells.",
        )


def _note_ranks(body: Table, rows: Array, values: Array) -> None:
    """Rows that each count 1, 2, 3 are ranks, in which the smallest number is the best friend."""
    counts, sums, squares = (np.bincount(rows, values**power) for power in range(3))
    triangle = counts * (counts + 1) / 2
    ranked = (sums == triangle) & (squares == triangle * (2 * counts + 1) / 3)
    if np.count_nonzero(counts > 1) > 2 and ranked[counts > 1].mean() > 0.8:
        note(
            body.path,
            "the numbers look like ranks, but were read as weights, so a first choice is the "
            f"weakest tie. To count all alike, pass {arg('weight', None)}.",
        )


def read(found: Matrix, options: ReadOptions, people: pl.Series) -> Columns:
    """The graph that has an edge for each value that is not 0."""
    body = found.body
    width = max(len(found.targets), len(body.header or ()))
    if body.width > width:
        row = np.argmax(body.widths > width)
        raise body.fault(f"{body.widths[row] - 1} values for {width - 1} columns.", row)
    check_ids(body, pl.Series(list(map(str, found.ids)), dtype=pl.String), people)
    rows, columns, codes = body.cells()
    targets = np.append(found.targets, np.full(width, -1))[columns]
    unknown = body.texts.str.to_lowercase().is_in(list(UNKNOWN_SPELLINGS - {"-", "--", "."}))
    gaps = np.count_nonzero(unknown.to_numpy()[codes] & (targets >= 0) & (targets != rows))
    # A diagonal is often filled with a mark of its own.
    is_digits = body.texts.str.contains("^[0-9]").to_numpy()
    wanted = (targets >= 0) & (codes > 0) & ((targets != rows) | is_digits[codes])
    wanted &= (worth(body, np.arange(len(body.texts))) != 0)[codes]
    wanted[wanted] = ~_missing_codes(found, (rows[wanted], targets[wanted], codes[wanted]), options)
    rows, targets, codes = rows[wanted], targets[wanted], codes[wanted]
    values = numbers.weights(body, codes, options.decimal, rows, ticked=True)
    held = Columns(found.ids, rows, targets)
    lacking = f" {counted(int(gaps), 'cell')} without an answer count as no tie." if gaps else ""
    if lacking:
        note(body.path, f"read as {found.said}.{lacking}")
    account(body.path, found.said, "" if lacking else f"read as {found.said}.")
    _note_marks(body, codes)
    if options.weight is not None and not is_binary(values.to_numpy()):
        held.of_edges["weight"] = values
        _note_ranks(body, rows, values.to_numpy().astype(float))
    if found.attributes:
        others = set(range(width)) - set(found.attributes)
        add_attributes(held, NodeRows(body, np.arange(len(body))), options, others)
    return held
