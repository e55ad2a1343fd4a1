"""A graph from an edge list or a labelled adjacency matrix."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

import networkx as nx

from ..._network.groups import UNKNOWN_SPELLINGS, folded
from ..._text import counted, show, show_some
from ..files import note, problem
from .cells import as_number, decimal_mark, is_number, name_key, typed
from .edge_header import WEIGHT_NAMES, named_ends, with_header
from .node_table import ID_NAMES
from .table import Column, Table

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")
_GEPHI_TYPES = {"directed", "undirected"}
_SUM_ROWS = {"total", "totals", "total:", "grand total", "subtotal", "sum"}
_Edge = tuple[str, str, dict[str, Any]]


@dataclass(frozen=True)
class EdgeOptions:
    """What the caller said about an edge table."""

    header: bool | None
    source: Column | None
    target: Column | None
    weight: Column | None
    decimal: str | None


def _weights(table: Table, texts: Iterable[str], decimal: str | None) -> dict[str, float]:
    """The value of each distinct text that is not blank."""
    distinct = [text for text in dict.fromkeys(texts) if text]
    mark = decimal or decimal_mark(table.path, distinct, table.delimiter)
    values = {}
    for text in distinct:
        value = as_number(text, mark)
        if value is None or not 0 <= value < math.inf:
            raise problem(
                table.path,
                f"the weight {show(text)} is not a finite number from 0 up with the decimal mark "
                f"{show(mark)}. Correct it, or pass `decimal` or `weight`.",
                next(n for n, row in zip(table.lines, table.rows, strict=True) if text in row),
            )
        values[text] = value
    return values


def _merged(table: Table, nodes: Iterable[str], edges: Iterable[_Edge]) -> nx.Graph:
    """Repeated rows add up, and a pair that is listed both ways takes the larger weight."""
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    for node in filter(_ROUNDED.fullmatch, graph):
        raise problem(table.path, f"a spreadsheet has rounded the id {node}. Store ids as text.")
    later: dict[tuple[str, str], float] = {}  # the weights of the rows after a pair's first
    backward = set()  # the edges whose first row names the greater id first
    for u, v, data in edges:
        if graph.has_edge(u, v):
            later[u, v] = later.get((u, v), 0) + data.get("weight", 1)
        elif data.get("weight") != 0:
            graph.add_edge(u, v)
            if data or u > v:
                stored = graph.get_edge_data(u, v)
                stored.update(data)
                if u > v:
                    backward.add(id(stored))
    repeated = []
    for (u, v), weight in later.items():
        stored = graph.get_edge_data(u, v)
        if (u > v) == (id(stored) in backward):
            stored["weight"] = stored.get("weight", 1) + weight
            repeated.append((u, v))
    for (u, v), weight in later.items():
        if weight > graph.get_edge_data(u, v).get("weight", 1):
            graph.get_edge_data(u, v)["weight"] = weight
    if repeated:
        pairs = f"{counted(len(repeated), 'pair')} ({show_some(repeated, 3)})"
        note(table.path, f"there are repeated rows for {pairs}; their weights add up.")
    return graph


def _matrix_labels(table: Table) -> tuple[str, ...] | None:
    """The column labels, if the table is an adjacency matrix."""
    top, n = table.rows[0], len(table.rows) - 1
    if n < 2 or named_ends(top):
        return None
    labels = top if len(top) == n and top[0] else top[1:]  # R leaves the corner cell out
    side = [row[0] for row in table.rows[1:]] if len(labels) > 1 and n < 2 * len(labels) else []
    if set(labels) != set(side) and len(set(map(folded, side))) == len(side):
        spelled = {folded(label): label for label in side}  # a header's case may differ
        labels = tuple(spelled.get(folded(label), label) for label in labels)
    unmatched = set(labels) ^ set(side)
    if not unmatched and len(side) == len(labels) == len(set(side)):
        cells = {cell for row in table.rows[1:] for cell in row[1:]}
        wide = max(map(len, table.rows[1:])) > 2
        return (
            labels if not top[0] or n > 3 or (wide and all(map(is_number, cells - {""}))) else None
        )
    if (
        side
        and len(labels) > 3
        and (len(unmatched) < len(labels) / 2 or (not top[0] and len(labels) == n))
    ):
        raise problem(
            table.path,
            "this looks like an adjacency matrix, but rows and columns must have the same labels, "
            f"each once. Unmatched: {show_some(sorted(unmatched))}. If it lists edges, pass "
            "`source`.",
        )
    return None


def _from_matrix(table: Table, labels: tuple[str, ...], options: EdgeOptions) -> nx.Graph:
    body = Table(table.path, table.rows[1:], table.lines[1:], table.delimiter)
    for row, line in zip(body.rows, body.lines, strict=True):
        if len(row) > len(labels) + 1:
            raise problem(table.path, f"{len(row) - 1} values for {len(labels)} columns.", line)
    cells = (
        cell
        for row in body.rows
        for label, cell in zip(labels, row[1:], strict=False)
        if label != row[0] or is_number(cell)  # a diagonal is often filled with - or NA
    )
    values = _weights(body, cells, options.decimal)
    weighted = options.weight is not None and not set(values.values()) <= {0, 1}
    edges = (
        (row[0], label, {"weight": values[cell]} if weighted else {})
        for row in body.rows
        for label, cell in zip(labels, row[1:], strict=False)
        if values.get(cell)
    )
    return _merged(table, body.column(0), edges)


def _ends(table: Table, names: list[str], options: EdgeOptions) -> tuple[int, int]:
    if len(names) < 2:
        raise problem(table.path, "an edge list needs two columns. Pass `delimiter`.")
    usual = named_ends(table.header or ())
    start = int(bool(table.header and not table.header[0] and len(names) > 2))  # row numbers
    source, target = usual or (start, start + 1)
    if options.source is not None:
        source = table.find(names, "source", options.source)
    if options.target is not None:
        target = table.find(names, "target", options.target)
    if source == target:
        raise problem(table.path, "`source` and `target` are the same column. Pass both.")
    if options.target is None and names[target] in WEIGHT_NAMES:
        raise problem(table.path, "one end of the edges is missing. Pass `source` and `target`.")
    if table.header and not usual and options.source is None:
        first, second = table.column(source), table.column(target)
        is_key = name_key(names[source]) in ID_NAMES and len(set(first)) == len(first)
        if is_key and set(first).isdisjoint(second):
            raise problem(
                table.path,
                "this looks like a node table: pass it as `nodes`, beside the edges. If it does "
                "list edges, pass `source` and `target`.",
            )
        note(
            table.path,
            "the first row was taken for a header, with the "
            f"edges' ends in {show(names[source])} and {show(names[target])}. If that is wrong, "
            "pass `header`, or `source` and `target`.",
        )
    return source, target


def _edge_data(
    table: Table, names: list[str], ends: tuple[int, int], options: EdgeOptions
) -> Iterator[dict[str, Any]]:
    """Each row's attributes."""
    others = [index for index in range(len(names)) if index not in ends]
    weight = next((index for index in others if names[index] in WEIGHT_NAMES), None)
    if options.weight not in (None, "weight"):
        weight = table.find(names, "weight", options.weight)
        if weight in ends:
            raise problem(table.path, f"`weight` is {show(options.weight)}, an end of the edges.")
    elif options.weight is None:
        weight = None
    elif weight is None and others and not table.header:
        place = next(i for i, row in enumerate(table.rows) if len(row) > 2)
        raise problem(
            table.path,
            f"column {others[0] + 1} has no name, and may or may not be a weight. Pass `weight` as "
            f"{others[0] + 1} to use it, or as None to ignore it.",
            table.lines[place],
        )
    columns = {}
    for index in others:
        texts = table.column(index)
        if index == weight:
            columns["weight"] = map(_weights(table, texts, options.decimal).get, texts)
        elif table.header and table.header[index] and names[index] not in WEIGHT_NAMES:
            distinct = set(texts) - {""}
            if name_key(names[index]) == "type" and set(map(folded, distinct)) <= _GEPHI_TYPES:
                continue
            columns[names[index]] = map(typed(distinct).get, texts)
            numeric = any(map(is_number, distinct)) and names[index] != "id"
            if numeric and weight is None and options.weight is not None:
                note(
                    table.path,
                    f"{show(names[index])} is not used as a weight; to use it, pass `weight`.",
                )
    if not columns:
        return repeat({}, len(table.rows))
    rows = zip(*columns.values(), strict=True)
    return ({n: v for n, v in zip(columns, row, strict=True) if v is not None} for row in rows)


def _note_doubtful(table: Table, nodes: Iterable[str], people: Collection[str]) -> None:
    """Name the ids that read like a missing value or a row of sums."""
    words = UNKNOWN_SPELLINGS | _SUM_ROWS
    if doubtful := [node for node in nodes if node.lower() in words and node not in people]:
        note(table.path, f"ids are text, so these are nodes too: {show_some(doubtful)}.")


def graph_from_table(table: Table, options: EdgeOptions, people: Collection[str]) -> nx.Graph:
    """The undirected graph that a table describes. `people` are the node table's cells."""
    if not table.rows:
        raise problem(table.path, "there are no rows in it.")
    table = table.without_title()
    asked = [column for column in (options.source, options.target) if column is not None]
    if not asked and options.header is not False and (labels := _matrix_labels(table)):
        _note_doubtful(table, labels, people)
        return _from_matrix(table, labels, options)
    table = with_header(table, options.header, asked, people)
    names = table.names()
    ends = _ends(table, names, options)
    sources, targets = map(table.column, ends)
    nodes = dict.fromkeys(chain.from_iterable(zip(sources, targets, strict=True)))
    edges: Iterable[_Edge] = zip(
        sources, targets, _edge_data(table, names, ends, options), strict=True
    )
    if "" in nodes:
        del nodes[""]
        rows = zip(table.lines, sources, targets, strict=True)
        lines = [line for line, u, v in rows if not (u and v)]
        note(
            table.path,
            f"an end is blank on {counted(len(lines), 'line')} ({show_some(lines)}), so there is "
            "no edge, and the other end is a node.",
        )
        edges = (edge for edge in edges if edge[0] and edge[1])
    _note_doubtful(table, nodes, people)
    return _merged(table, nodes, edges)
