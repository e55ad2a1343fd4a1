"""Collecting a graph file's nodes and edges, with the checks that every format needs."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import InputError
from ..._messages import arg
from ..._network.network import Columns, as_list, columns_of
from ..._text import counted, show, show_some
from .. import relations
from ..files import note, problem
from ..merging import both_ways
from ..options import ReadOptions

_WHOLE = re.compile(r"[+-]?[0-9]{1,400}")
_REAL = re.compile(
    r"[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?|inf(?:inity)?|nan)", re.I
)
_HEXADECIMAL = re.compile(r"[+-]?0x[0-9a-f]++(?:\.[0-9a-f]*+)?p[+-]?[0-9]++", re.I)
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_WHOLE_TYPES = ("int", "integer", "long", "short", "byte", "biginteger")
_REAL_TYPES = ("float", "double", "real", "bigdecimal")


def number(text: str) -> float | None:
    """The int or float that a text spells, or None."""
    return int(text) if _WHOLE.fullmatch(text) else float(text) if _REAL.fullmatch(text) else None


def real(text: str) -> float | None:
    """The float that a text spells, or None. graph-tool writes them in hexadecimal."""
    if _HEXADECIMAL.fullmatch(text.strip()):
        with suppress(OverflowError):
            return float.fromhex(text)
    return float(text) if _REAL.fullmatch(text.strip()) else None


def _known(records: list[dict[str, Any]]) -> dict[Any, Any]:
    """The records as columns, in which NaN is missing. A column without any value is left out."""
    columns = {
        name: [None if isinstance(v, float) and math.isnan(v) else v for v in as_list(values)]
        for name, values in columns_of(records).items()
    }
    return {name: own for name, own in columns.items() if any(v is not None for v in own)}


class Builder:
    """A graph that is being read."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path, self.options = path, options
        self.places: dict[Hashable, int] = {}
        self.nodes: list[dict[Any, Any]] = []
        self.about: dict[Any, Any] = {}
        self.directed = False  # what a graph without edges is
        self.relation_was_used = False
        self.relation_weights = np.ones(0)  # for each edge, once the graph is finished
        self._edges: list[tuple[int, int, dict[Any, Any], bool, str]] = []
        self._undeclared: list[Hashable] = []
        self._mistyped: dict[str, None] = {}

    def fault(self, message: str, line: int | None = None) -> InputError:
        return problem(self.path, message, line)

    def value(self, name: str, text: str, kind: str) -> Any:
        """Text as the type that its attribute declares. Text that does not fit stays text."""
        kind, bare = kind.lower(), text.strip()
        if kind in _WHOLE_TYPES:
            value: Any = number(bare)
        elif kind in _REAL_TYPES:
            value = real(bare)
        elif kind == "boolean":
            value = _BOOLEANS.get(bare.lower())
        else:
            return text
        if value is None and bare.lower() not in ("", "null", "na"):
            self._mistyped[name] = None
            return text
        return value

    def node(self, node: Hashable, data: dict[Any, Any], line: int | None = None) -> None:
        if node in self.places:
            raise self.fault(
                f"several nodes have the same id, {show(node)}. Save one graph in which each id "
                "occurs once.",
                line,
            )
        self.places[node] = len(self.nodes)
        self.nodes.append(data)

    def place(self, node: Hashable) -> int:
        """A node's index. One that is new is added."""
        if node not in self.places:
            self.node(node, {})
        return self.places[node]

    def end(self, node: Hashable, line: int | None = None, strict: bool = False) -> int:
        """The index of an edge's end, which ought to have been listed as a node."""
        if node is None or (strict and node not in self.places):
            why = (
                "lacks an end"
                if node is None
                else f"ends at {show(node)}, which is not the id of any node"
            )
            raise self.fault(f"an edge {why}.", line)
        if node not in self.places:
            self._undeclared.append(node)
        return self.place(node)

    def edge(
        self, u: int, v: int, data: dict[Any, Any], directed: bool, relation: str = ""
    ) -> None:
        self._edges.append((u, v, data, directed, relation))

    def one_of(self, names: Iterable[str]) -> int:
        """Which of a file's several whole graphs to read."""
        titles = [name or str(place) for place, name in enumerate(names, 1)]
        if len(set(titles)) < len(titles):
            titles = [f"{name} ({place})" for place, name in enumerate(titles, 1)]
        if len(titles) < 2:
            return 0
        self.relation_was_used = True
        first, *more = relations.chosen(self.path, titles, self.options.relation)
        if more:
            raise self.fault(f"these are separate graphs. Pass one of them as {arg('relation')}.")
        return titles.index(first)

    def name_by(self, *attributes: str) -> None:
        """Take the ids from the first of these attributes that tells all nodes apart."""
        for attribute in attributes:
            names = [data.get(attribute) for data in self.nodes]
            if all(isinstance(n, str | int | float) for n in names) and len(set(names)) == len(
                names
            ):
                self.places = {data.pop(attribute): i for i, data in enumerate(self.nodes)}
                return

    def finish(self) -> Columns:
        """The chosen relations' graph. If any edge is directed, the others go both ways."""
        edges, wanted = self._edges, None if self.relation_was_used else self.options.relation
        kinds = list(dict.fromkeys(edge[4] for edge in edges))
        if any(kinds):
            keep = relations.chosen(self.path, [kind or "unnamed" for kind in kinds], wanted)
            edges = [edge for edge in edges if keep.get(edge[4] or "unnamed")]
            if len(keep) > 1 or isinstance(wanted, Mapping):
                edges = [
                    (*e[:2], e[2] | {relations.KIND: e[4] or "unnamed"}, *e[3:]) for e in edges
                ]
            wanted = keep if isinstance(wanted, Mapping) else None
        source, target, arcs = (np.array([e[part] for e in edges], dtype=int) for part in (0, 1, 3))
        held = Columns(
            list(self.places), source, target, bool(arcs.any()) if edges else self.directed
        )
        held.of_nodes, held.of_edges = _known(self.nodes), _known([e[2] for e in edges])
        held.of_graph = self.about
        if held.directed and not arcs.all():
            both_ways(held, arcs == 0)
            note(self.path, "it mixes directed and undirected edges; the undirected go both ways.")
        if edges and (wanted or not (any(kinds) or self.relation_was_used)):
            self.relation_weights = relations.keep_kinds(self.path, held, wanted)
        if self._undeclared:
            nodes = f"{counted(len(self._undeclared), 'node')} ({show_some(self._undeclared)})"
            note(self.path, f"edges end at {nodes} that it does not list; they were added.")
        if self._mistyped:
            names = show_some(self._mistyped)
            note(self.path, f"some values of {names} are not of the declared type, and stay text.")
        return held
