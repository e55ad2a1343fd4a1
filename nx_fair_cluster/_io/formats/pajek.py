"""Pajek's .net format.

networkx's parser passes over what it does not know, so it only gets lines that were checked. Its
writer drops numbers and breaks on quotation marks, so the lines are written here.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx

from ..._text import show
from ..files import problem
from ..tables.cells import typed

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_ENTITY = re.compile(r"&#\d{1,7};")
_FLOAT = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_MOST_VERTICES = 20_000_000
UNWRITABLE = re.compile(r'["\\\n\r]|&(?=#\d)')


def _quoted(value: object) -> str:
    return '"' + UNWRITABLE.sub(lambda match: f"&#{ord(match[0])};", str(value)) + '"'


def _unescaped(text: str) -> str:
    return _ENTITY.sub(lambda m: "\r" if m[0] == "&#13;" else html.unescape(m[0]), text)


def _pairs(tokens: list[str]) -> dict[str, str]:
    return dict(zip(tokens[::2], tokens[1::2], strict=False))


def _vertex(tokens: list[str]) -> dict[str, Any]:
    """The attributes after a vertex's label: up to three coordinates, a shape, then pairs."""
    data: dict[str, Any] = {}
    for axis in "xyz":
        if tokens and _FLOAT.fullmatch(tokens[0]):
            data[axis] = float(tokens.pop(0))
    if tokens and tokens[0].lower() in _SHAPES:
        data["shape"] = tokens.pop(0)
    if data == {"x": 0, "y": 0, "shape": "ellipse"}:  # what writers put when there is no layout
        data = {}
    return data | _pairs(tokens)


def _type_columns(records: list[dict[str, Any]]) -> None:
    for name in {name for record in records for name in record}:
        values = typed({r[name] for r in records if isinstance(r.get(name), str)})
        for record in records:
            if name in record:
                record[name] = values.get(record[name], record[name])


def _edges(section: str, tokens: list[str], row: int) -> list[list[str]]:
    """A line of any edge section, as lines of a plain one."""
    if section == "*matrix":
        return [
            [str(row), str(j), w] for j, w in enumerate(tokens, 1) if not re.fullmatch("[0.]+", w)
        ]
    if section.endswith("list"):
        return [[tokens[0], other] for other in tokens[1:]]
    return [tokens]


def read_pajek(path: Path, text: str) -> nx.Graph:
    """The graph in a .net file, with the vertices' labels as nodes."""
    section, n, row, directed = "", 0, 0, False
    vertices: dict[str, list[str]] = {}
    edges = []

    def is_vertex(token: str) -> bool:
        return token.isdecimal() and len(token) < 10 and 1 <= int(token) <= n

    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip()[:1] in ("", "%", "#"):
            continue
        tokens = [_unescaped(quoted or bare) for quoted, bare in _TOKEN.findall(line)]
        if tokens[0].startswith("*"):
            section, row = tokens[0].lower(), 0
            if section == "*vertices" and not n and tokens[1:] and tokens[1].isdecimal():
                n = int(tokens[1][:10])
                if n > _MOST_VERTICES:
                    raise problem(path, f"past the limit of {_MOST_VERTICES:,} vertices.", number)
            elif section != "*network" and section not in _EDGE_SECTIONS:
                raise problem(path, f"{show(line)} is not part of a single network.", number)
        elif section == "*vertices" and is_vertex(tokens[0]) and tokens[0] not in vertices:
            vertices[str(int(tokens[0]))] = tokens[1:]
        elif section in _EDGE_SECTIONS:
            row += 1
            directed |= not section.startswith("*edges")
            for edge in _edges(section, tokens, row):
                if len(edge) < 2 or not all(
                    [*map(is_vertex, edge[:2]), *map(_FLOAT.fullmatch, edge[2:3])]
                ):
                    raise problem(path, f"{show(line)} is not two vertices and a weight.", number)
                parts = [str(int(edge[0])), str(int(edge[1])), *edge[2:3], *map(_quoted, edge[3:])]
                edges.append(" ".join(parts))
        else:
            raise problem(path, f"{show(line)} is not a line of a Pajek network.", number)

    if not section:
        raise problem(path, "there is no network in it.")
    numbers = [str(number) for number in range(1, n + 1)]
    labels = {number: (vertices.get(number) or [number])[0] for number in numbers}
    if len(set(labels.values())) < n:
        raise problem(path, "several vertices have the same label. Give each its own.")
    parsed = nx.parse_pajek(["*vertices 0", "*arcs" if directed else "*edges", *edges])
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from((labels[v], _vertex(vertices.get(v, [])[1:])) for v in numbers)
    graph.add_edges_from((labels[u], labels[v], data) for u, v, data in parsed.edges(data=True))
    _type_columns(list(graph.nodes.values()))
    _type_columns([data for *_, data in graph.edges(data=True)])
    return graph


def _attributes(data: dict[str, Any]) -> str:
    return "".join(f" {_quoted(name)} {_quoted(value)}" for name, value in data.items())


def pajek_lines(graph: nx.Graph) -> Iterator[str]:
    """A .net file with every attribute as a pair of words, which networkx and igraph read."""
    numbers = {node: number for number, node in enumerate(graph, 1)}
    yield f"*Vertices {len(graph)}"
    for node, data in graph.nodes(data=True):
        data = dict(data)
        place = [data.pop(a) if isinstance(data.get(a), int | float) else 0.0 for a in "xy"]
        yield f"{numbers[node]} {_quoted(node)} {place[0]} {place[1]} ellipse{_attributes(data)}"
    yield "*Arcs" if graph.is_directed() else "*Edges"
    for u, v, data in graph.edges(data=True):
        data = dict(data)
        weight = data.pop("weight", 1)
        yield f"{numbers[u]} {numbers[v]} {weight}{_attributes(data)}"
