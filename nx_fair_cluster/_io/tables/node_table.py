"""Adding a node table's columns to a graph."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from ..._core.types import Array
from ..._messages import arg
from ..._network.groups import folded
from ..._network.network import Columns, as_list
from ..._text import counted, show, show_some
from ..files import note
from ..group_values import looks_like_groups, tidy_groups
from ..options import ReadOptions
from .cells import ID_NAMES, cell_text, is_number, name_key
from .dictionary import Dictionary, positions
from .frames import ROW_NUMBERS
from .numbers import typed
from .table import NO_BREAK, SAMPLE, Table

_MOST_SPELLINGS = 10_000  # in a column of groups


@dataclass(frozen=True)
class Sheet:
    """A table with a row for each person, and who is in each row."""

    table: Table
    nodes: Array  # for each row, the index of its node, or -1


def _with_header(table: Table, ids: pl.Series, options: ReadOptions) -> Table:
    """The table, split into title, header and people."""
    is_frame = table.origin.typed is not None
    if columns := options.node_columns:
        repeats_names = list(map(folded, table.top[0])) == list(map(folded, columns))
        return replace(
            table.headed(0) if repeats_names or is_frame else table, header=tuple(columns)
        )
    if is_frame:
        return table.headed(0)
    wanted = {*ID_NAMES, name_key(str(options.node_id or "id"))}
    rows, candidates = table.rows(0, SAMPLE), []
    for number, row in enumerate(table.top):
        is_named = any(name_key(cell) in wanted and cell not in ids for cell in row)
        below = (other for other in rows[number + 1 :] if other != row)
        recurs = any(a and a == b for other in below for a, b in zip(row, other, strict=False))
        if is_named and not recurs:
            return table.headed(number)
        if recurs or is_number(row[0]) or ids.is_in(list(row)).any():
            break
        candidates.append(number)
    if candidates:  # a title is narrower than the header
        return table.headed(max(candidates, key=lambda number: len(rows[number])))
    note(
        table.path,
        "there is no header, so the columns are column1, column2 and so on. Name them with "
        f"{arg('node_columns')}.",
    )
    return table


def _nodes_of(texts: pl.Series, ids: pl.Series) -> Array:
    """Each text's node, or -1. Some systems store é as two characters, or paste no-break spaces."""
    dictionary, found = Dictionary(), np.full(len(texts), -1)
    for loosely in (False, True):
        if loosely:
            if not any(part.str.contains("[^ -~]").any() for part in (texts, ids)):
                break
            texts, ids = (
                p.str.normalize("NFC").str.replace_all(NO_BREAK, " ") for p in (texts, ids)
            )
        known, asked = dictionary.encode(ids), dictionary.encode(texts)
        place = np.full(len(dictionary.texts), -1)
        place[known] = np.arange(len(known))
        found = np.where(found < 0, place[asked], found)
    found[0] = -1
    return found


def _id_column(table: Table, names: list[str], node_of: Array, options: ReadOptions) -> int:
    if options.node_id is not None:
        return table.find(names, "node_id", options.node_id)
    keys = list(map(name_key, names))
    usual = [0] * (names[0] == "# index") + [keys.index(n) for n in ID_NAMES if n in keys] + [0]
    matches = [(node_of[table.distinct(table.column(i))] >= 0).sum() for i in range(len(names))]
    best = max(range(len(names)), key=lambda index: (matches[index], index in usual))
    chosen = next((index for index in usual if 2 * matches[index] >= matches[best]), best)
    if chosen != usual[0] or matches[chosen] < matches[best]:
        note(
            table.path,
            f"the ids were taken from {show(names[chosen])}; if not, pass {arg('node_id')}.",
        )
    return chosen


def _values(table: Table, index: int, name: str, options: ReadOptions, verbatim: bool) -> Array:
    """A column's values as objects, with None for the missing ones."""
    codes = table.column(index)
    counts = np.bincount(codes, minlength=len(table.texts))
    distinct, groups = table.distinct(codes), options.groups
    texts, given = table.texts.gather(distinct), table.typed(index)
    few = len(distinct) <= _MOST_SPELLINGS and not verbatim
    if groups.names(name) or (few and looks_like_groups(name, texts.to_list(), len(table))):
        seen = dict(zip(texts, counts[distinct].tolist(), strict=True))
        tidy = tidy_groups(table.path, name, seen | ({"": counts[0]} if counts[0] else {}), groups)
        spelled = pl.Series([tidy.get(text) for text in seen], dtype=pl.String)
        distinct, texts = distinct[spelled.is_not_null().to_numpy()], spelled.drop_nulls()
    meanings: Array = np.full(len(table.texts), None, dtype=object)
    if given is not None:
        values = np.fromiter(as_list(given), object, len(table))
        values[~table.holds(distinct)[codes]] = None
        return values
    if not (verbatim or table.origin.typed is not None) and len(texts):
        unique = texts.unique(maintain_order=True) if few else texts
        numbers = typed(table, unique, options.decimal)
        texts = numbers if len(unique) == len(texts) else numbers[positions(texts, unique)]
    meanings[distinct] = np.fromiter(texts.to_list(), object, len(texts))
    return meanings[codes]


def add_attributes(
    held: Columns,
    sheet: Sheet,
    options: ReadOptions,
    skip: Collection[int],
    verbatim: Collection[int] = (),
) -> None:
    """Set a sheet's columns on its nodes. Those in `verbatim` are neither tidied nor numbers."""
    table = sheet.table
    repeats = np.bincount(sheet.nodes[sheet.nodes >= 0]).max(initial=0) > 1
    for index, name in enumerate(table.names()):
        if index in skip:
            continue
        values = _values(table, index, name, options, index in verbatim or options.for_placing)
        rows = np.flatnonzero(
            (sheet.nodes >= 0) & np.fromiter((v is not None for v in values), bool)
        )
        nodes, title = sheet.nodes[rows], options.groups.names(name) or name
        column: Array = np.full(len(held.ids), None, dtype=object)
        before = as_list(held.of_nodes.get(title, []))
        column[: len(before)] = np.fromiter(before, object, len(before))
        column[nodes] = values[rows]
        if repeats and len(clash := np.unique(nodes[column[nodes] != values[rows]])):
            column[clash] = None
            some = show_some([held.ids[node] for node in clash[:5]], total=len(clash))
            note(
                table.path,
                f"duplicate rows conflict on {show(name)} for {counted(len(clash), 'id')} "
                f"({some}); it counts as missing.",
            )
        if len(rows) or options.for_placing or options.groups.names(name):
            held.of_nodes[title] = column.tolist()


def _as_texts(ids: list[Any]) -> pl.Series:
    plain = set(map(type, ids)) <= {str}
    return pl.Series(ids if plain else list(map(cell_text, ids)), dtype=pl.String)


def add_node_table(held: Columns, table: Table, options: ReadOptions) -> Sheet:
    """Set the table's columns as node attributes. People without edges become isolated nodes."""
    path, ids = table.path, _as_texts(held.ids)
    if not len(table):
        raise table.fault("there are no rows in it.")
    table = _with_header(table.skipping(table.title_rows()), ids, options).with_row_names()
    names, node_of = table.names(), _nodes_of(table.texts, ids)
    key = _id_column(table, names, node_of, options)
    if len(table) and node_of[table.column(key)[-1]] < 0:
        table = table.without_sums(key)
    codes = table.column(key)
    if len(ids) and not (node_of[codes] >= 0).any():
        raise table.fault(
            f"no id in {show(names[key])} ({show_some(table.words(codes), 3)}) is a node of the "
            f"graph ({show_some(ids, 3)}). Ids are compared as text. Correct them, or pass "
            f"{arg('node_id')}.",
        )
    if lines := table.lines[codes == 0].tolist():
        note(path, f"skipped {counted(len(lines), 'line')} with no id ({show_some(lines)}).")
    listed = np.zeros(len(ids) + 1, dtype=bool)
    listed[node_of[codes]] = True
    if len(absent := ids.filter(~listed[:-1])):
        note(path, f"there is no row for {counted(len(absent), 'node')} ({show_some(absent)}).")
    if len(extra := table.in_order(codes[node_of[codes] < 0])):
        people = table.ids(extra, key)
        some = f"{counted(len(extra), 'id')} ({show_some(people)})"
        note(path, f"there is no edge for {some}; they are isolated nodes.")
        node_of[extra] = len(ids) + np.arange(len(extra))
        held.ids = held.ids + people
        held.of_nodes = {n: as_list(v) + [None] * len(extra) for n, v in held.of_nodes.items()}
    sheet = Sheet(table, node_of[codes])
    unnamed = [i for i, name in enumerate(table.header or ()) if name == ROW_NUMBERS]
    add_attributes(held, sheet, options, [key, *unnamed])
    return sheet
