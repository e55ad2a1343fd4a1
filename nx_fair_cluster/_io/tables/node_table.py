"""Adding a node table's columns to a graph."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ..._core.types import Array
from ..._messages import arg
from ..._network.groups import folded
from ..._network.network import Columns, as_list
from ..._text import counted, show, show_some
from ..._vocabulary import ID_NAMES
from ..files import Notes, note
from ..group_values import looks_like_groups, tidy_groups
from ..options import ReadOptions
from .cells import is_number, name_key
from .dictionary import positions
from .frames import ROW_NUMBERS
from .ids import as_texts
from .joining import join
from .numbers import typed
from .table import SAMPLE, Table

_MOST_SPELLINGS = 10_000  # in a column of groups
_ORANGE_TYPES = ("continuous", "discrete", "string", "text", "time", "c", "d", "s", "t")
_ORANGE_ROLES = r"(?:(?:class|meta|weight|ignore|[cmwi]|\S+=\S+)(?: |$))*"


@dataclass(frozen=True)
class NodeRows:
    """A table with a row for each person, and who is in each row."""

    table: Table
    nodes: Array  # for each row, the index of its node, or -1


def _without_types(table: Table) -> Table:
    """Orange writes each column's type in the second row, and its role in the third."""
    if len(table) < 3 or table.origin.typed is not None:
        return table
    _, types, roles = table.rows(0, 3)
    has_types = any(cell in _ORANGE_TYPES for cell in types)
    if not has_types or not all(cell in ("", *_ORANGE_TYPES) or " " in cell for cell in types):
        return table
    has_roles = all(re.fullmatch(_ORANGE_ROLES, cell) for cell in roles)
    is_blank = table.lines[2] > table.lines[1] + 1  # a row without any role has no cells
    if not (has_roles or is_blank):
        return table
    return table.only(np.delete(np.arange(len(table)), [1] if is_blank else [1, 2]))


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


def _values(
    table: Table, index: int, name: str, options: ReadOptions, verbatim: bool, notes: Notes
) -> Array:
    """A column's values as objects, with None for the missing ones."""
    codes = table.column(index)
    counts = np.bincount(codes, minlength=len(table.texts))
    distinct, groups = table.distinct(codes), options.groups
    texts, given = table.texts.gather(distinct), table.typed(index)
    few = len(distinct) <= _MOST_SPELLINGS and not verbatim
    if groups.names(name) or (few and looks_like_groups(name, texts.to_list(), len(table))):
        seen = dict(zip(texts, counts[distinct].tolist(), strict=True))
        tidy = tidy_groups(notes, name, seen | ({"": counts[0]} if counts[0] else {}), groups)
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
    sheet: NodeRows,
    options: ReadOptions,
    skip: Collection[int],
    verbatim: Collection[int] = (),
) -> None:
    """Set a sheet's columns on its nodes. Those in `verbatim` are neither tidied nor numbers."""
    table, notes = sheet.table, Notes(sheet.table.path)
    repeats = np.bincount(sheet.nodes[sheet.nodes >= 0]).max(initial=0) > 1
    for index, name in enumerate(table.names()):
        if index in skip:
            continue
        values = _values(table, index, name, options, index in verbatim or options.verbatim, notes)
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
            notes.add(
                "duplicate rows conflict on {}; it counts as missing.",
                f"{show(name)} for {counted(len(clash), 'id')} ({some})",
            )
        if len(rows) or options.verbatim or options.groups.names(name):
            held.of_nodes[title] = column.tolist()
    notes.give()


def add_node_table(held: Columns, table: Table, options: ReadOptions) -> NodeRows:
    """Set the table's columns as node attributes. People without edges become isolated nodes."""
    if not len(table):
        raise table.fault("there are no rows in it.")
    ids = as_texts(held.ids)
    table = _with_header(_without_types(table.skipping(table.title_rows())), ids, options)
    table, nodes, key = join(held, ids, table.with_row_names(), options)
    sheet = NodeRows(table, nodes)
    unnamed = [i for i, name in enumerate(table.header or ()) if name == ROW_NUMBERS]
    add_attributes(held, sheet, options, unnamed if key is None else [key, *unnamed])
    return sheet
