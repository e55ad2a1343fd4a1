"""A copy of a graph that holds only what a file format can, and a list of what that costs."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from ..._errors import InputError
from ..._network.adapter import adapt, is_instance
from ..._network.from_networkx import ordered_nodes
from ..._network.groups import is_missing, plain
from ..._text import show, show_some

_Record = dict[Any, Any]
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


@dataclass(frozen=True)
class Abilities:
    """What a format can hold. The reserved names have a meaning of their own in it."""

    reserved_for_nodes: frozenset[str] = frozenset()
    reserved_for_edges: frozenset[str] = frozenset()
    reserved_for_graph: frozenset[str] = frozenset()
    edges: bool = True
    graph_attributes: Sequence[str] | None = None  # the only ones it holds; None for any
    nested: bool = False  # lists, dicts and mixed types
    layout: bool = False  # Gephi's `viz`, as networkx reads it
    booleans: bool = True
    largest_integer: float = 2**53  # igraph reads integers as doubles
    longest_text: int | None = None
    bad_characters: re.Pattern[str] = _NOT_TEXT
    bad_in_names: re.Pattern[str] | None = None
    misread: re.Pattern[str] | None = None  # is written as a code, which `misreader` shows as such
    misread_in_ids: str = ""  # the same, for a character in ids alone
    misreader: str = ""


@dataclass
class Losses:
    """Each kind of loss, with the names that it befell."""

    kinds: dict[str, dict[Hashable, None]] = field(default_factory=dict)

    def add(self, kind: str, name: Hashable) -> None:
        self.kinds.setdefault(kind, {})[name] = None

    def __str__(self) -> str:
        return "; ".join(f"{kind}: {show_some(names)}" for kind, names in self.kinds.items())


def _is_absent(value: Any) -> bool:
    return (
        not isinstance(value, str | bytes | np.ndarray) and _is_scalar(value) and is_missing(value)
    )


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, Iterable)


def _is_layout(value: Any) -> bool:
    parts = {"color": "rgb", "position": "xyz"}
    return isinstance(value, dict) and all(
        isinstance(part, dict) and all(isinstance(part.get(axis), Real) for axis in parts[name])
        if name in parts
        else name in ("size", "thickness") and isinstance(part, Real)
        for name, part in value.items()
    )


def _json_value(value: Any) -> Any:
    """`value` in JSON's own types. Raises TypeError where there is none."""
    value = value.tolist() if isinstance(value, np.ndarray) else plain(value)
    if isinstance(value, list | tuple):
        return [_json_value(item) for item in value]
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        return {key: _json_value(item) for key, item in value.items()}
    if isinstance(value, float) and not math.isfinite(value):
        raise TypeError
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError


def _as_text(value: Any) -> str:
    try:
        nested = isinstance(value, list | dict | np.ndarray)
        return json.dumps(_json_value(value), ensure_ascii=False) if nested else str(plain(value))
    except (TypeError, RecursionError):
        return str(value)


def _parts(
    graph: Any,
) -> tuple[list[Hashable], list[_Record], list[tuple[int, int]], list[_Record], _Record]:
    """Nodes, their attributes, edges by position, their attributes, and the graph's; all copies."""
    adapt(graph)
    if is_instance(graph, "networkx", "Graph"):
        nodes = ordered_nodes(graph)
        place = {node: number for number, node in enumerate(nodes)}
        ends = [(place[u], place[v]) for u, v in graph.edges()]
        edge_records = [dict(data) for *_, data in graph.edges(data=True)]
        return nodes, [dict(graph.nodes[n]) for n in nodes], ends, edge_records, dict(graph.graph)

    def records(items: Any) -> list[_Record]:
        blank = (item.attributes().items() for item in items)
        return [{n: v for n, v in pairs if not (isinstance(v, str) and not v)} for pairs in blank]

    nodes, node_records = list(range(graph.vcount())), records(graph.vs)
    for key in ("_nx_name", "name", "id"):
        names = [record.get(key) for record in node_records]
        usable = all(isinstance(name, Hashable) and not is_missing(name) for name in names)
        if usable and len(set(names)) == len(names):
            nodes = [record.pop(key) for record in node_records]
            break
    edge_records = records(graph.es)
    for record in edge_records:
        record.pop("_nx_multiedge_key", None)
    about = {name: graph[name] for name in graph.attributes()}
    return nodes, node_records, graph.get_edgelist(), edge_records, about


class Converter:
    """Turns names and values into those that a format can hold, and records the losses."""

    def __init__(self, can: Abilities) -> None:
        self.can, self.losses = can, Losses()

    def _text(self, text: str, owner: Hashable) -> str:
        can = self.can
        clean = can.bad_characters.sub(lambda m: m[0].encode("unicode_escape").decode(), str(text))
        if clean != text:
            self.losses.add("control characters were spelled out in", owner)
        if can.longest_text and len(clean) > can.longest_text:
            self.losses.add(f"text was cut to {can.longest_text:,} characters in", owner)
        if can.misread and can.misread.search(clean):
            self.losses.add(f"some characters became codes, which {can.misreader} shows, in", owner)
        return clean[: can.longest_text]

    def _column(self, name: Hashable, values: list[Any]) -> list[Any]:
        """An attribute's values, all of one type."""
        if self.can.nested:
            with suppress(TypeError, RecursionError):
                return [_json_value(value) for value in values]
        values = list(map(plain, values))
        kinds = set(map(type, values))
        if kinds == {bool}:
            if self.can.booleans:
                return values
            self.losses.add("true and false became 1 and 0 in", name)
            return list(map(int, values))
        if bool not in kinds and all(issubclass(kind, Real | Decimal) for kind in kinds):
            whole = [value for value in values if isinstance(value, int)]
            if len(whole) == len(values) and max(map(abs, whole)) <= self.can.largest_integer:
                return list(map(int, values))
            if max(map(abs, whole), default=0) <= 2**53 and all(map(math.isfinite, values)):
                return list(map(float, values))
        if not all(issubclass(kind, str) for kind in kinds):
            self.losses.add("values became text in", name)
        return [self._text(_as_text(value), name) for value in values]

    def _name(self, name: Hashable, taken: set[Hashable]) -> str:
        new = self._text(str(name), name) or "unnamed"
        if self.can.bad_in_names:
            new = self.can.bad_in_names.sub("_", new)
            new = new if new[0].isalpha() else "x" + new
        while new in taken:
            new += "_"
        if new != name:
            self.losses.add("attributes were renamed", (name, new))
        return new

    def records(self, records: list[_Record], reserved: Iterable[str]) -> list[_Record]:
        """The attributes of nodes or edges. None and NaN are left out, as they mean missing."""
        names = dict.fromkeys(name for record in records for name in record)
        result: list[_Record] = [{} for _ in records]
        taken: set[Hashable] = set(reserved)
        for name in names:
            owners = [i for i, record in enumerate(records) if not _is_absent(record.get(name))]
            if owners:
                new = self._name(name, taken)
                taken.add(new)
                values = self._column(name, [records[i][name] for i in owners])
                for owner, value in zip(owners, values, strict=True):
                    result[owner][new] = value
        return result

    def nodes(self, nodes: list[Hashable]) -> list[Hashable]:
        """Ids that are text or, where they all are whole numbers, numbers."""
        ids: list[Hashable] = []
        for node in map(plain, nodes):
            if type(node) is not int and not isinstance(node, str):
                self.losses.add("nodes became text", node)
            if not set(self.can.misread_in_ids).isdisjoint(str(node)):
                self.losses.add(f"{self.can.misreader} misreads a character of these ids", node)
            ids.append(node if type(node) is int else self._text(str(node), node))
        seen: dict[str, Hashable] = {}
        for node, new in zip(nodes, ids, strict=True):
            if seen.setdefault(str(new), node) is not node:
                raise InputError(
                    f"Nodes {show(seen[str(new)])} and {show(node)} would have the same id in a "
                    "file. Relabel one of them."
                )
        return ids


def portable(graph: Any, can: Abilities) -> tuple[nx.Graph, Losses]:
    """A new networkx graph that a writer for this format can take as it is."""
    nodes, node_records, ends, edge_records, about = _parts(graph)
    convert = Converter(can)
    ids = convert.nodes(nodes)
    for node, record in zip(ids, node_records, strict=True):
        for name in can.reserved_for_nodes & {"id", "label"}:
            if isinstance(record.get(name), str | int) and str(record[name]) == str(node):
                del record[name]  # the id says as much
    for name in [name for name in about if name not in (can.graph_attributes or ())]:
        if can.graph_attributes is not None:
            convert.losses.add("graph attributes were left out", name)
            del about[name]
    layouts = {
        node: record.pop("viz")
        for node, record in zip(ids, node_records, strict=True)
        if can.layout and _is_layout(record.get("viz"))
    }
    if not can.edges:
        ends, edge_records = [], []

    reserved = set(can.reserved_for_edges)
    weights: list[Any] = [record.get("weight") for record in edge_records]
    weights = [1 if _is_absent(weight) else plain(weight) for weight in weights]
    if not all(isinstance(weight, Real | Decimal) and math.isfinite(weight) for weight in weights):
        reserved.add("weight")
    elif any("weight" in record for record in edge_records):  # igraph reads an absent one as NaN
        for record, weight in zip(edge_records, weights, strict=True):
            record["weight"] = weight if type(weight) is int else float(weight)

    directed = graph.is_directed()
    parallel = len(ends) > len(set(ends) if directed else set(map(frozenset, ends)))
    copy = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]][directed][parallel]()
    copy.graph.update(convert.records([about], can.reserved_for_graph)[0])
    copy.add_nodes_from(
        zip(ids, convert.records(node_records, can.reserved_for_nodes), strict=True)
    )
    nx.set_node_attributes(copy, layouts, "viz")
    edges = zip(ends, convert.records(edge_records, reserved), strict=True)
    copy.add_edges_from((ids[u], ids[v], record) for (u, v), record in edges)
    return copy, convert.losses
