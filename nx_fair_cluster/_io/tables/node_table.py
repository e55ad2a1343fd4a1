"""Adding a node table's columns to a graph."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from unicodedata import normalize

import networkx as nx

from ..._network.groups import folded
from ..._text import counted, show, show_some
from ..files import note, problem
from ..group_values import GroupOptions, looks_like_groups, tidy_groups
from .cells import is_number, name_key, typed
from .table import PREAMBLE, SAMPLE, Column, Table

ID_NAMES = ("id", "nodeid", "node", "vertex", "name", "label")


@dataclass(frozen=True)
class NodeOptions:
    """What the caller said about a node table."""

    node_id: Column | None
    columns: Sequence[str] | None


def _with_header(table: Table, ids: Collection[str], options: NodeOptions) -> Table:
    """The table, split into title, header and people."""
    if options.columns:
        named = replace(table, header=tuple(options.columns))
        repeats_names = list(map(folded, table.rows[0])) == list(map(folded, options.columns))
        return table.headed(0) if repeats_names else named
    wanted = {*ID_NAMES, name_key(str(options.node_id or "id"))}
    candidates = []
    for number, row in enumerate(table.rows[:PREAMBLE]):
        below = table.rows[number + 1 : number + SAMPLE]
        is_named = any(name_key(cell) in wanted and cell not in ids for cell in row)
        recurs = any(
            a and a == b
            for other in below
            if other != row
            for a, b in zip(row, other, strict=False)
        )
        if is_named and not recurs:
            return table.headed(number)
        if recurs or is_number(row[0]) or any(cell in ids for cell in row):
            break
        candidates.append(number)
    if candidates:
        # A title is narrower than the header.
        widest = max(len(table.rows[number]) for number in candidates)
        return table.headed(next(n for n in candidates if len(table.rows[n]) == widest))
    note(
        table.path,
        "there is no header, so the columns are column1, column2 and so on. Name them with "
        "`node_columns`.",
    )
    return table


def _id_column(table: Table, names: list[str], ids: Collection[str], asked: Column | None) -> int:
    if asked is not None:
        return table.find(names, "node_id", asked)
    keys = list(map(name_key, names))
    usual = [keys.index(name) for name in ID_NAMES if name in keys] + [0]
    matches = [sum(cell in ids for cell in set(table.column(i))) for i in range(len(names))]
    best = max(range(len(names)), key=lambda index: (matches[index], index in usual))
    chosen = next((index for index in usual if 2 * matches[index] >= matches[best]), best)
    if chosen != usual[0] or matches[chosen] < matches[best]:
        note(table.path, f"the ids were taken from {show(names[chosen])}; if not, pass `node_id`.")
    return chosen


def _tidy_column(table: Table, name: str, texts: list[str], groups: GroupOptions) -> list[object]:
    """A column's values, with None for the missing ones."""
    values: Sequence[str | None] = texts
    if groups.names(name) or looks_like_groups(name, texts):
        values = tidy_groups(table.path, name, texts, groups)
    meanings = typed({text for text in values if text})
    return [meanings[text] if text else None for text in values]


def add_node_table(
    graph: nx.Graph, table: Table, options: NodeOptions, groups: GroupOptions
) -> None:
    """Set the table's columns as node attributes. People without edges become isolated nodes."""
    path = table.path
    if not table.rows:
        raise problem(path, "there are no rows in it.")
    nodes: dict[str, Hashable] = {str(node): node for node in graph}
    table = _with_header(table.without_title(), nodes, options)
    names = table.names()
    key = _id_column(table, names, nodes, options.node_id)
    # Some systems store é as two characters.
    composed = {normalize("NFC", text): text for text in nodes if not text.isascii()}
    ids = [
        person if person in nodes else composed.get(normalize("NFC", person), person)
        for person in table.column(key)
    ]
    if nodes and not any(person in nodes for person in ids):
        raise problem(
            path,
            f"no id in {show(names[key])} ({show_some(ids, 3)}) is a node of the graph "
            f"({show_some(nodes, 3)}). Ids are compared as text. Correct them, or pass `node_id`.",
        )
    if "" in ids:
        lines = [line for line, person in zip(table.lines, ids, strict=True) if not person]
        note(path, f"skipped {counted(len(lines), 'line')} with no id ({show_some(lines)}).")
    listed = dict.fromkeys(filter(None, ids))
    if absent := [text for text in nodes if text not in listed]:
        note(path, f"there is no row for {counted(len(absent), 'node')} ({show_some(absent)}).")
    if extra := [person for person in listed if person not in nodes]:
        people = f"{counted(len(extra), 'id')} ({show_some(extra)})"
        note(path, f"there is no edge for {people}; they are isolated nodes.")
        graph.add_nodes_from(extra)

    for index, name in enumerate(names):
        if index == key:
            continue
        values: dict[str, object] = {}
        conflicts: dict[str, None] = {}
        for person, value in zip(
            ids, _tidy_column(table, name, table.column(index), groups), strict=True
        ):
            if person and value is not None and values.setdefault(person, value) != value:
                conflicts[person] = None
        if conflicts:
            people = f"{counted(len(conflicts), 'id')} ({show_some(conflicts)})"
            note(
                path, f"duplicate rows conflict on {show(name)} for {people}; it counts as missing."
            )
        known = {nodes.get(p, p): value for p, value in values.items() if p not in conflicts}
        nx.set_node_attributes(graph, known, groups.names(name) or name)
