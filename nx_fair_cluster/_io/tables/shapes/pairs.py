"""A row for every pair, with a column that says whether they are tied."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import polars as pl

from ...._core import matrices
from ...._core.types import Array
from ...._messages import arg
from ...._network.network import Columns
from ...._text import show, show_some
from ...._vocabulary import ABOUT_A_TIE, WEIGHT_NAMES
from ... import relations
from ...files import note
from ...options import ReadOptions
from .. import headings, numbers
from ..table import SAMPLE, Table
from .edges import ends_as_nodes

_COMPLETE = 0.9  # the share of the pairs that must have a row
_MOST_RATINGS = 101  # distinct values in a column that rates a tie
_SLIPS = 0.2  # of its cells may be unreadable: they are then refused, and the column not ignored


def _is_complete(table: Table, ends: tuple[int, int]) -> bool:
    """Whether nearly all pairs have a row, at least within each class or other piece."""
    source, target = map(table.column, ends)
    graph = matrices.from_edges(len(table.texts), source, target, None, False)
    sizes = np.bincount(matrices.components(graph, likely_one=False)).astype(np.int64)
    return sizes.max() > 2 and graph.nnz >= _COMPLETE * (sizes * (sizes - 1)).sum()


def _values(table: Table, index: int) -> tuple[Array, Array]:
    """Codes of a column's cells, and what each is worth: NaN if it says nothing of a tie."""
    codes = np.flatnonzero(np.bincount(table.column(index)))
    if len(codes) > _MOST_RATINGS:
        codes = codes[:SAMPLE]
    texts = table.texts.gather(codes)
    values = np.fmax(numbers.ticks(texts), np.fmax(*(numbers.as_numbers(texts, m) for m in ".,")))
    return codes, np.where(values >= 0, values, np.nan)


def _answers(table: Table, index: int) -> Array | None:
    """What a column's distinct cells are worth, if all but a few slips say something of a tie."""
    codes, values = _values(table, index)
    slips = np.isnan(values)
    if slips.any() and (
        len(codes) > _MOST_RATINGS or table.holds(codes[slips])[table.column(index)].mean() > _SLIPS
    ):
        return None
    return values[~slips]


def _refuse_slips(table: Table, index: int) -> None:
    codes, values = _values(table, index)
    slipped = table.holds(codes[np.isnan(values)])[table.column(index)]
    if slipped.any():
        row = int(slipped.argmax())
        raise table.fault(
            f"{show(table.row(row)[index])} in {show(table.names()[index])} does not say whether "
            "the pair is tied. Correct it; or if every row is an edge, pass "
            f"{arg('shape', 'edges', text='`shape` as edges')}.",
            row,
        )


def _describes_an_end(table: Table, index: int, end: int) -> bool:
    people, codes = table.column(end), table.column(index)
    own = np.zeros(len(table.texts), dtype=np.int32)
    own[people] = codes
    return len(table) > 6 and bool((own[people] == codes).all())


def _flags_and_ratings(
    table: Table, ends: tuple[int, int], forced: bool
) -> tuple[list[int], list[int]]:
    """The columns that say yes or no to each pair, and those that rate it."""
    names, flags, ratings = table.names(), list[int](), list[int]()
    for index in (i for i in range(len(names)) if i not in ends and len(table)):
        values = _answers(table, index)
        if values is not None and (forced or values.any() and not values.all()):
            unnamed = table.header and not table.header[index]
            if forced or not (unnamed or ABOUT_A_TIE.search(headings.words(names[index]))):
                (flags if values.max() <= 1 and not (values % 1).any() else ratings).append(index)
    return flags, ratings


def _likeliest(found: list[int], names: list[str], flags: list[int]) -> list[int]:
    spoken = [index for index in found if headings.says_tie(names[index])]
    return spoken or [index for index in found if index in flags] or found


def _of_pairs(table: Table, ends: tuple[int, int], columns: list[int]) -> list[int]:
    return [i for i in columns if not any(_describes_an_end(table, i, end) for end in ends)]


def tie_columns(table: Table, ends: tuple[int, int], options: ReadOptions) -> list[int]:
    """The columns that may say who is tied; none if the table is a plain edge list."""
    names, forced = table.names(), options.shape == "pairs"
    if options.names_weight:
        return [table.find(names, "weight", options.weight or "")] * forced
    flags, ratings = _flags_and_ratings(table, ends, forced)
    stated = [index for index in flags if headings.says_tie(names[index])]
    weighted = {i for i, name in enumerate(names) if name in WEIGHT_NAMES}
    if weighted and not (stated or forced):
        flags, ratings = (
            sorted(weighted.intersection(flags)),
            sorted(weighted.intersection(ratings)),
        )
    if not flags + ratings:
        return []
    if not (forced or _is_complete(table, ends)):
        # One column that says "friends: no" is no list of friends, however few pairs it has.
        return stated if len(stated) == len(flags) == 1 and not weighted else []
    found = _of_pairs(table, ends, flags + ratings) or stated or (flags + ratings) * forced
    return found if options.relation else _likeliest(found, names, flags)


def read(
    table: Table, ends: tuple[int, int], ties: list[int], options: ReadOptions, people: pl.Series
) -> Columns:
    """The graph of the pairs that are tied. Everybody in the table is a node."""
    names = table.names()
    if not ties:
        raise table.fault(
            f"no column says who is tied. Pass {arg('weight')} to name it, or another "
            f"{arg('shape')}."
        )
    picked = relations.chosen(table.path, [names[index] for index in ties], options.relation)
    each = {}
    for name in picked:
        _refuse_slips(table, names.index(name))
        given = numbers.weights(
            table, table.column(names.index(name)), options.decimal, ticked=True
        )
        each[name] = given.fill_null(0).to_numpy().astype(float)
    values = np.max(list(each.values()), axis=0)
    held = ends_as_nodes(table, ends, people)
    for index, name in enumerate(names):
        if index not in ends and name not in picked and table.header and table.header[index]:
            if name not in WEIGHT_NAMES:
                held.of_edges[name] = numbers.typed_column(table, index, options.decimal)
            elif options.weight is not None:
                held.of_edges["weight"] = numbers.weights(
                    table, table.column(index), options.decimal
                )
    tied = np.count_nonzero((values > 0) & (held.source >= 0) & (held.target >= 0))
    factors = np.ones(len(table))
    if isinstance(options.relation, Mapping):  # then the relations add up, as rows of their own
        held.keep_edges(np.tile(np.arange(len(table)), len(each)))
        held.of_edges[relations.KIND] = [name for name in each for _ in range(len(table))]
        values, factors = (
            np.concatenate(list(each.values())),
            np.repeat(list(picked.values()), len(table)),
        )
    if options.weight is not None and not np.isin(values, (0, 1)).all():
        held.of_edges["weight"] = pl.Series(values)
    relations.weigh(held, factors)
    held.keep_edges(np.flatnonzero((values > 0) & (held.source >= 0) & (held.target >= 0)))
    note(
        table.path,
        f"read as a table of pairs: {show_some(picked)} ties {tied:,} of its "
        f"{len(table):,} rows. If every row is an edge, pass "
        f"{arg('shape', 'edges', text='`shape` as edges')}.",
    )
    return held
