"""A row for each edge."""

from __future__ import annotations

import ast
import re
from typing import Any

import numpy as np
import polars as pl

from ...._core.threads import shared_out
from ...._core.types import Array
from ...._messages import arg
from ...._network.groups import folded
from ...._network.network import Columns, Values, columns_of, taken
from ...._text import counted, show, show_some
from ...._vocabulary import UNKNOWN_SPELLINGS, WEIGHT_NAMES
from ...files import note
from ...options import ReadOptions
from ...relations import is_wave
from .. import numbers
from ..cells import is_number, name_key
from ..ends import Ends
from ..frames import are_many_weights
from ..ids import nodes_for
from ..recipients import split_recipients
from ..table import SAMPLE, Table

_GEPHI_TYPES = {"directed", "undirected"}
_NUMPY_VALUE = re.compile(r"\bnp\.\w+\(([^()]*)\)")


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


def _weight_column(table: Table, names: list[str], ends: Ends, options: ReadOptions) -> int | None:
    others = [index for index in range(len(names)) if index not in ends.pair]
    if options.weight is None:
        return None
    if options.names_weight:
        weight = table.find(names, "weight", options.weight)
        if weight in ends.pair:
            raise table.fault(f"{arg('weight')} is {show(options.weight)}, an end of the edges.")
        return weight
    if others and not table.header:
        if (number := next((i + 1 for i in others if ends.may_weigh(i)), None)) is None:
            unread = show_some([index + 1 for index in others])
            note(table.path, f"no column looks like a weight, so these were not read: {unread}.")
            return None
        raise table.fault(
            f"column {number} has no name, and may or may not be a weight. Pass "
            f"{arg('weight', number, text=f'`weight` as {number}')} to use it, or "
            f"{arg('weight', None, text='as None')} to ignore it.",
            np.argmax(table.widths > 2),
        )
    return next((index for index in others if names[index] in WEIGHT_NAMES), None)


def _in_braces(table: Table, options: ReadOptions) -> dict[Any, Values]:
    columns = _dictionaries(table)
    chosen = "weight" if str(options.weight) == "3" else options.weight
    if chosen not in (*columns, "weight", None):
        raise table.fault(
            f"{arg('weight')} is {show(chosen)}, but the attributes are {show_some(columns)}."
        )
    weights = columns.pop(chosen, None)
    columns.pop("weight", None)
    return columns if weights is None else {"weight": weights} | columns


def _weights(table: Table, index: int, options: ReadOptions) -> Values:
    """A frame's long column of plain weights is used as it is: its texts were never made."""
    if are_many_weights((table.origin.typed or {}).get(index)):
        return pl.Series(table.typed(index)).cast(pl.Float64)
    return numbers.weights(table, table.column(index), options.decimal)


def _attributes(
    table: Table, names: list[str], ends: Ends, options: ReadOptions
) -> dict[Any, Values]:
    if not table.header and len(table) and re.fullmatch(r"\{.*\}", table.top[0][-1]):
        return _in_braces(table, options)
    weight, unused = _weight_column(table, names, ends, options), []
    columns: dict[Any, Values] = {}
    for index, name in enumerate(names):
        if index == weight:
            columns["weight"] = _weights(table, index, options)
        elif (
            index not in ends.pair
            and table.header
            and table.header[index]
            and name not in WEIGHT_NAMES
        ):
            some = table.words(table.distinct(table.column(index))[:SAMPLE])
            if name_key(name) == "type" and set(map(folded, some)) <= _GEPHI_TYPES:
                continue
            columns[name] = numbers.typed_column(table, index, options.decimal)
            may_weigh = any(map(is_number, some)) and name != "id"
            if (
                may_weigh
                and not (is_wave(name) and len(some) > 1)
                and weight is None
                and options.weight
            ):
                unused.append(name)
    if unused:
        are, one = ("is", "it") if len(unused) == 1 else ("are", "one")
        note(
            table.path,
            f"{show_some(unused)} {are} not used as a weight; to use {one}, pass {arg('weight')}.",
        )
    return columns


def _without_unknown(table: Table, codes: Array) -> Array:
    """Among ids that are all numbers, a word such as R's NA is a missing value and no node."""
    texts = table.texts.gather(codes)
    worded = texts.str.contains("^[^0-9]*$").to_numpy()
    words = texts.filter(worded).head(SAMPLE).to_list()
    if not words or worded.all() or any(w.lower() not in UNKNOWN_SPELLINGS for w in words):
        return codes
    if texts.filter(~worded).cast(pl.Float64, strict=False).null_count():
        return codes
    note(table.path, f"the ids are numbers, so {show_some(words)} was taken for a blank.")
    return codes[~worded]


def ends_as_nodes(table: Table, ends: tuple[int, int], people: pl.Series) -> Columns:
    """An edge for each row. A blank end is -1."""
    source, target = map(table.column, ends)
    codes = _without_unknown(table, table.in_order(source, target))
    ids, node_of = nodes_for(table, codes, ends, people)
    source, target = shared_out(node_of.__getitem__, (source, target), parallel=len(table) > 2**20)
    return Columns(ids, source, target)


def read(table: Table, ends: Ends, options: ReadOptions, people: pl.Series) -> Columns:
    """The graph of a table whose header has been found."""
    names = table.names()
    if not len(table):
        note(table.path, "there are no rows below its header, so the graph has no edges.")
    held = ends_as_nodes(table, ends.pair, people)
    held.of_edges = _attributes(table, names, ends, options)
    if (blank := (held.source < 0) | (held.target < 0)).any():
        lines = table.lines[blank].tolist()
        note(
            table.path,
            f"an end is blank on {counted(len(lines), 'line')} ({show_some(lines)}), so there is "
            "no edge, and the other end is a node.",
        )
        held.keep_edges(np.flatnonzero(~blank))
    split_recipients(table.path, held, table.texts, people)
    return held
