"""A copy of a graph that holds only what a file format can, and a list of what that costs."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ..._errors import InputError
from ..._network.drawing import Drawing, drawings
from ..._network.groups import is_missing, plain
from ..._network.network import Columns, Values, as_list
from ..._text import show, show_some

NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS = ("viz", "graphics")  # the attributes that hold a whole drawing
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def as_lines(lines: Iterable[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode()


@dataclass(frozen=True)
class Abilities:
    """What a format can hold. The reserved names have a meaning of their own in it."""

    reserved_for_nodes: frozenset[str] = frozenset()
    reserved_for_edges: frozenset[str] = frozenset()
    reserved_for_graph: frozenset[str] = frozenset()
    edges: bool = True
    graph_attributes: Sequence[str] | None = None  # the only ones it holds; None for any
    nested: bool = False  # lists, dicts and mixed types
    draws: str | None = None  # where its reader puts a drawing; None if it holds none
    blocks: bool = False  # dicts of plain values, as GML has them
    booleans: bool = True
    largest_integer: float = 2**53  # igraph reads integers as doubles
    most_cells: tuple[int, int] | None = None  # rows and columns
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

    def _is_clean(self, texts: Iterable[str]) -> bool:
        """Whether no text needs a change. One search of them all is quicker than one of each."""
        can, joined = self.can, " ".join(texts)
        marks = (pattern.search(joined) for pattern in (can.bad_characters, can.misread) if pattern)
        return not (
            can.longest_text or any(marks) or any(map(joined.__contains__, can.misread_in_ids))
        )

    def _is_block(self, value: Any) -> bool:
        """Whether a JSON value is a dict that GML can hold."""
        return isinstance(value, dict) and all(
            re.fullmatch("[A-Za-z][0-9A-Za-z_]*", name)
            and all(
                type(item) in (int, float, str) or self._is_block(item)
                for item in (part if isinstance(part, list) and len(part) > 1 else [part])
            )
            for name, part in value.items()
        )

    def _numbers(self, values: list[Any], kinds: set[type]) -> list[Any] | None:
        """The values as integers or as floats, if the format holds them exactly."""
        if bool not in kinds and all(issubclass(kind, Real | Decimal) for kind in kinds):
            whole = [value for value in values if isinstance(value, int)]
            if len(whole) == len(values) and max(map(abs, whole)) <= self.can.largest_integer:
                return list(map(int, values))
            if max(map(abs, whole), default=0) <= 2**53 and all(map(math.isfinite, values)):
                return list(map(float, values))
        return None

    def _column(self, name: Hashable, values: list[Any]) -> list[Any]:
        """An attribute's values, all of one type."""
        kinds = set(map(type, values))
        if kinds == {str} and self._is_clean(values):
            return values
        if kinds == {int} and max(max(values), -min(values)) <= self.can.largest_integer:
            return values
        if self.can.nested or (self.can.blocks and kinds == {dict}):
            with suppress(TypeError, RecursionError):
                nested = [_json_value(value) for value in values]
                if self.can.nested or all(map(self._is_block, nested)):
                    return nested
        values = list(map(plain, values))
        kinds = set(map(type, values))
        if kinds == {bool}:
            if self.can.booleans:
                return values
            self.losses.add("true and false became 1 and 0 in", name)
            return list(map(int, values))
        if (numbers := self._numbers(values, kinds)) is not None:
            return numbers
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

    def columns(self, columns: dict[Any, Values], reserved: Iterable[str]) -> dict[Any, Values]:
        """The attributes of nodes or edges. NaN becomes None, as it means missing."""
        result: dict[Any, Values] = {}
        taken: set[Hashable] = set(reserved)
        for name, given in columns.items():
            values = as_list(given)
            whole = set(map(type, values)) <= {str, int}
            absent = [] if whole else list(map(_is_absent, values))
            present = (
                values if whole else [v for v, no in zip(values, absent, strict=True) if not no]
            )
            if present:
                new = self._name(name, taken)
                taken.add(new)
                converted = iter(self._column(name, present))
                result[new] = (
                    list(converted) if whole else [None if no else next(converted) for no in absent]
                )
        return result

    def nodes(self, nodes: list[Hashable]) -> list[Hashable]:
        """Ids that are text or, where they all are whole numbers, numbers."""
        kinds = set(map(type, nodes))
        if kinds == {int} or (kinds == {str} and self._is_clean(map(str, nodes))):
            return nodes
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


@dataclass
class Portable(Columns):
    """A graph that a format's writer can take as it is."""

    drawings: list[Drawing] | None = None
    node_looks: list[dict[str, Any]] = field(default_factory=list)  # in the format's own terms
    edge_looks: list[dict[str, Any]] = field(default_factory=list)
    graph_look: dict[str, Any] = field(default_factory=dict)
    losses: Losses = field(default_factory=Losses)

    def kind_of(self, values: Values) -> type:
        """The one type of a column's values."""
        return type(next(value for value in as_list(values) if value is not None))

    def edge_keys(self) -> Iterator[int]:
        """Each edge's number among those that are parallel to it."""
        seen: Counter[int] = Counter()
        for pair in self.pair_codes().tolist():
            yield seen[pair]
            seen[pair] += 1

    def set_drawn(self, name: str, values: list[Any]) -> None:
        """Put a part of the drawing where a tool looks for it. Other values there move aside."""
        if any(value is not None for value in values):
            before = as_list(self.of_nodes.get(name, values))
            if any(old not in (None, new) for old, new in zip(before, values, strict=True)):
                aside = name
                while aside in self.of_nodes:
                    aside += "_"
                self.of_nodes[aside] = before
                self.losses.add("attributes were renamed", (name, aside))
            if before != values or name not in self.of_nodes:
                self.of_nodes[name] = values


def _as_look(value: Any) -> dict[str, Any] | None:
    with suppress(TypeError, RecursionError):
        return _json_value(value) if isinstance(value, dict) else None
    return None


def _take_looks(
    columns: dict[Any, Values], count: int, own: str
) -> tuple[list[dict[str, Any]], list[str]]:
    """Remove whole drawings from some columns. Gives those under `own`, and the others' names."""
    looks: list[dict[str, Any]] = [{}] * count
    foreign = []
    for name in filter(columns.__contains__, _LOOKS):
        values = as_list(columns[name])
        found = list(map(_as_look, values))
        columns[name] = [v if look is None else None for v, look in zip(values, found, strict=True)]
        if name == own:
            looks = [look or {} for look in found]
        elif any(found):
            foreign.append(name)
    return looks, foreign


def _with_weights(columns: dict[Any, Values]) -> bool:
    """Give every edge a weight if any has one, as igraph reads an absent one as NaN.

    False if they are not all numbers.
    """
    given = as_list(columns.get("weight", []))
    weights = [1 if _is_absent(weight) else plain(weight) for weight in given]
    if not all(isinstance(weight, Real | Decimal) and abs(weight) < 1e308 for weight in weights):  # type: ignore[operator]
        return False
    if given:
        columns["weight"] = [weight if type(weight) is int else float(weight) for weight in weights]
    return True


def portable(held: Columns, can: Abilities) -> Portable:
    """What a format can hold of a graph."""
    convert = Converter(can)
    ends = (held.source, held.target) if can.edges else (held.source[:0], held.target[:0])
    copy = Portable(convert.nodes(held.ids), *ends, held.directed, losses=convert.losses)
    of_nodes, of_edges = dict(held.of_nodes), dict(held.of_edges if can.edges else {})
    for name in (
        can.reserved_for_nodes & {"id", "label"} & of_nodes.keys()
    ):  # the id may say as much
        pairs = zip(as_list(of_nodes[name]), copy.ids, strict=True)
        of_nodes[name] = [
            None if isinstance(v, str | int) and str(v) == str(n) else v for v, n in pairs
        ]
    about: dict[Any, Values] = {name: [value] for name, value in held.of_graph.items()}
    if can.edges:
        copy.drawings = drawings(list(of_nodes), lambda name: as_list(held.of_nodes[name]))
    if can.draws is not None:
        copy.node_looks = _take_looks(of_nodes, len(copy.ids), can.draws)[0]
        copy.edge_looks, foreign = _take_looks(of_edges, len(copy.source), can.draws)
        copy.graph_look = _take_looks(about, 1, can.draws)[0][0]
        for name in foreign:
            copy.losses.add("the edges' drawing was left out", name)
    for name in [] if can.graph_attributes is None else list(about):
        if name not in (can.graph_attributes or ()) and about.pop(name)[0] is not None:
            copy.losses.add("graph attributes were left out", name)
    reserved = can.reserved_for_edges | (set() if _with_weights(of_edges) else {"weight"})
    copy.of_graph = {n: v[0] for n, v in convert.columns(about, can.reserved_for_graph).items()}
    copy.of_nodes = convert.columns(of_nodes, can.reserved_for_nodes)
    copy.of_edges = convert.columns(of_edges, reserved)
    return copy
