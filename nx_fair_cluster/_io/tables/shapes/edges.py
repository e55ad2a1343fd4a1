"""A row for each edge."""

from __future__ import annotations

import ast
import re
from typing import Any

import numpy as np
import polars as pl

from ...._messages import arg
from ...._network.groups import UNKNOWN_SPELLINGS, folded
from ...._network.network import Columns, Values, columns_of, taken
from ...._text import counted, show, show_some
from ...files import note
from ...options import ReadOptions
from .. import headings, numbers
from ..cells import ID_NAMES, SUMS, is_number, name_key
from ..edge_header import WEIGHT_NAMES, named_ends
from ..table import SAMPLE, Table

_ROUNDED = r"^[0-9][.,][0-9]+E\+[0-9][0-9]$"
_GEPHI_TYPES = {"directed", "undirected"}
_NUMPY_VALUE = re.compile(r"\bnp\.\w+\(([^()]*)\)")
_LONGEST_WORD = 12  # of those that mean unknown or a sum


def find_ends(table: Table, names: list[str], options: ReadOptions) -> tuple[int, int]:
    """The columns of an edge's two ends."""
    if len(names) < 2:
        raise table.fault(f"an edge list needs two columns. Pass {arg('delimiter')}.")
    usual = named_ends(table.header or ())
    start = int(bool(table.header and not table.header[0] and len(names) > 2))  # row names
    source, target = usual or (start, start + 1)
    if options.source is not None:
        source = table.find(names, "source", options.source)
    if options.target is not None:
        target = table.find(names, "target", options.target)
    if source == target:
        raise table.fault(f"{arg('source')} and {arg('target')} are the same column. Pass both.")
    if options.target is None and names[target] in WEIGHT_NAMES:
        raise table.fault(
            f"one end of the edges is missing. Pass {arg('source')} and {arg('target')}."
        )
    if not table.header or usual or options.source is not None:
        return source, target
    sources = table.holds(table.column(source))
    if options.target is None and not sources[table.column(target)].any():
        tied = (i for i in range(target, len(names)) if headings.says_tie(table.header[i]))
        target = next((i for i in tied if sources[table.column(i)].mean() > 0.5), target)
    is_id = options.shape is None and name_key(names[source]) in ID_NAMES
    if is_id and not sources[table.column(target)].any() and table.is_key(source):
        raise table.fault(
            f"this looks like a node table: pass it as {arg('nodes')}, beside the edges. If it "
            f"does list edges, pass {arg('source')} and {arg('target')}."
        )
    if table.origin.typed is None or len(names) > 2:
        note(
            table.path,
            f"the first row was taken for a header, with the edges' ends in {show(names[source])} "
            f"and {show(names[target])}. If that is wrong, pass {arg('header')}, or "
            f"{arg('source')} and {arg('target')}.",
        )
    return source, target


def check_ids(table: Table, ids: pl.Series, people: pl.Series) -> None:
    """Refuse ids that a spreadsheet has rounded, and name those that read like something else."""
    for node in ids.filter(ids.str.contains(_ROUNDED)):
        raise table.fault(f"a spreadsheet has rounded the id {node}. Store ids as text.")
    words = ids.filter(~ids.str.contains(f"[0-9]|.{{{_LONGEST_WORD + 1}}}")).to_list()
    doubtful = [w for w in words if w.lower() in UNKNOWN_SPELLINGS or SUMS.fullmatch(w)]
    if doubtful := [word for word in doubtful if word not in people]:
        note(table.path, f"ids are text, so these are nodes too: {show_some(doubtful)}.")


def _dictionaries(table: Table) -> dict[Any, Values]:
    """The attributes that networkx writes in braces after an edge."""
    codes = table.column(2)
    distinct, place = np.unique(codes, return_inverse=True)
    found = []
    for code, text in zip(distinct, table.words(distinct), strict=True):
        try:
            data = ast.literal_eval(_NUMPY_VALUE.sub(r"\1", text) if "np." in text else text)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            data = None
        if not isinstance(data, dict):
            message = "this is not two ids without spaces, then attributes in braces."
            raise table.fault(message, np.argmax(codes == code))
        found.append(data)
    return {name: taken(values, place) for name, values in columns_of(found).items()}


def _weight_column(
    table: Table, names: list[str], ends: tuple[int, int], options: ReadOptions
) -> int | None:
    others = [index for index in range(len(names)) if index not in ends]
    if options.weight is None:
        return None
    if options.names_weight:
        weight = table.find(names, "weight", options.weight)
        if weight in ends:
            raise table.fault(f"{arg('weight')} is {show(options.weight)}, an end of the edges.")
        return weight
    if others and not table.header:
        number = others[0] + 1
        raise table.fault(
            f"column {number} has no name, and may or may not be a weight. Pass "
            f"{arg('weight', number, text=f'`weight` as {number}')} to use it, or "
            f"{arg('weight', None, text='as None')} to ignore it.",
            np.argmax(table.widths > 2),
        )
    return next((index for index in others if names[index] in WEIGHT_NAMES), None)


def _attributes(
    table: Table, names: list[str], ends: tuple[int, int], options: ReadOptions
) -> dict[Any, Values]:
    if not table.header and len(table) and re.fullmatch(r"\{.*\}", table.top[0][-1]):
        columns = _dictionaries(table)
        chosen = "weight" if str(options.weight) == "3" else options.weight
        if chosen not in (*columns, "weight", None):
            raise table.fault(
                f"{arg('weight')} is {show(chosen)}, but the attributes are {show_some(columns)}."
            )
        weights = columns.pop(chosen, None)
        columns.pop("weight", None)
        return columns if weights is None else {"weight": weights} | columns
    weight, columns = _weight_column(table, names, ends, options), {}
    for index, name in enumerate(names):
        if index == weight:
            columns["weight"] = numbers.weights(table, table.column(index), options.decimal)
        elif (
            index not in ends and table.header and table.header[index] and name not in WEIGHT_NAMES
        ):
            some = table.words(table.distinct(table.column(index))[:SAMPLE])
            if name_key(name) == "type" and set(map(folded, some)) <= _GEPHI_TYPES:
                continue
            columns[name] = numbers.typed_column(table, index, options.decimal)
            if any(map(is_number, some)) and name != "id" and weight is None and options.weight:
                note(
                    table.path,
                    f"{show(name)} is not used as a weight; to use it, pass {arg('weight')}.",
                )
    return columns


def ends_as_nodes(table: Table, ends: tuple[int, int], people: pl.Series) -> Columns:
    """An edge for each row. A blank end is -1."""
    source, target = map(table.column, ends)
    codes = table.in_order(source, target)
    check_ids(table, table.texts.gather(codes), people)
    node_of = np.full(len(table.texts), -1, dtype=np.int32)
    node_of[codes] = np.arange(len(codes))
    return Columns(table.ids(codes, *ends), node_of[source], node_of[target])


def read(table: Table, ends: tuple[int, int], options: ReadOptions, people: pl.Series) -> Columns:
    """The graph of a table whose header has been found."""
    names = table.names()
    held = ends_as_nodes(table, ends, people)
    held.of_edges = _attributes(table, names, ends, options)
    if (blank := (held.source < 0) | (held.target < 0)).any():
        lines = table.lines[blank].tolist()
        note(
            table.path,
            f"an end is blank on {counted(len(lines), 'line')} ({show_some(lines)}), so there is "
            "no edge, and the other end is a node.",
        )
        held.keep_edges(np.flatnonzero(~blank))
    return held
