"""Pajek's networks (.net), projects (.paj), partitions (.clu) and vectors (.vec)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..._network.drawing import Drawing
from ..._network.network import Columns
from ..._text import show, show_some
from ..files import check_declared, note, problem
from ..options import ReadOptions
from ..tables.cells import typed
from ..text import as_utf8, encoding_of
from .builder import Builder, number, real
from .portable import Abilities, Portable, as_lines, words

COLUMN_FORMATS = ("clu", "vec")
_UNWRITABLE = re.compile(r'["\\\n\r]|&(?=#\d)')
CAN = Abilities(
    words("id name type color"),
    words("key color label"),
    graph_attributes=(),
    draws="",
    booleans=False,
    misread=_UNWRITABLE,
    misreader="every reader but Pajek and read_graph",
)
_NOT_BARE = re.compile(r"[^\w.(),+@:/-]")
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_ENTITY = re.compile(r"&#(\d{1,7});")
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OBJECTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")
_UNKNOWN = (9999998, 999999998)  # Pajek's codes for a missing value
# The drawing's parameters, and whether each is text.
_OF_VERTICES = dict.fromkeys(
    words("x_fact y_fact s_size phi r q bw la lr lphi fos"), False
) | dict.fromkeys(words("ic bc lc font"), True)
_OF_EDGES = dict.fromkeys(
    words("w s a h1 h2 a1 a2 k1 k2 ap lp lr lphi la fos"), False
) | dict.fromkeys(words("c p l lc font"), True)

_Line = tuple[int, list[str]]


@dataclass
class _Object:
    """A network, partition or other part of a file: its sections, each with its lines."""

    kind: str
    name: str
    sections: list[tuple[_Line, list[_Line]]] = field(default_factory=list)


def _character(entity: re.Match[str]) -> str:
    return chr(int(entity[1])) if int(entity[1]) <= 0x10FFFF else entity[0]


def _objects(path: Path, text: str, first: str) -> list[_Object]:
    objects: list[_Object] = []
    in_description = False
    for line, content in enumerate(text.split("\n"), 1):
        start = content.lstrip()[:1]
        if start in ("", "%", "#") or content.lstrip().startswith("/*"):
            continue
        tokens = [
            _ENTITY.sub(_character, quoted or bare) for quoted, bare in _TOKEN.findall(content)
        ]
        word = tokens[0][1:].lower() if start == "*" else None
        in_description = word == "description" or (in_description and word is None)
        if in_description:
            continue
        word = "edges" if word == "links" else word
        if word in _OBJECTS:
            name = re.sub(r"\.(net|clu|vec)$| *[\[(][^()\[\]]*[\])]$", "", " ".join(tokens[1:]))
            objects.append(_Object(word, re.sub(r"\.(net|clu|vec)$", "", name)))
            continue
        objects = objects or [_Object(first, "")]
        if word is not None:
            objects[-1].sections.append(((line, [*word.partition(":")[::2], *tokens[1:]]), []))
        elif objects[-1].sections:
            objects[-1].sections[-1][1].append((line, tokens))
        elif objects[-1].kind == "network":
            raise problem(path, f"{show(content)} is not a line of a Pajek network.", line)
        else:
            objects[-1].sections.append(((line, []), [(line, tokens)]))
    return objects


def _pairs(tokens: list[str]) -> dict[str, Any]:
    """Names and values in turn, and the times in brackets."""
    if tokens and len(tokens) % 2 and tokens[-1].startswith("["):
        tokens = [*tokens[:-1], "time", tokens[-1]]
    return dict(zip(tokens[::2], tokens[1::2], strict=False))


def _vertex(tokens: list[str]) -> dict[str, Any]:
    """The attributes after a vertex's label: up to three coordinates, a shape, then pairs."""
    data: dict[str, Any] = {}
    for axis in "xyz":
        if tokens and (value := real(tokens[0])) is not None:
            data[axis], tokens = value, tokens[1:]
    if tokens and tokens[0].lower() in _SHAPES:
        data["shape"], tokens = tokens[0], tokens[1:]
    if data == {"x": 0, "y": 0, "shape": "ellipse"}:  # what writers put when there is no layout
        data = {}
    return data | _pairs(tokens)


def _index(graph: Builder, token: str, n: int, line: int) -> int:
    if not (token.isdecimal() and len(token) < 12 and 1 <= int(token) <= n):
        raise graph.fault(f"{show(token)} is not the number of a vertex, from 1 to {n:,}.", line)
    return int(token) - 1


def _add_vertices(graph: Builder, head: _Line, lines: list[_Line], size: int) -> int:
    """Returns how many belong to the first mode of a two-mode network, or 0."""
    counts = [int(token[:12]) for token in head[1][2:4] if token.isdecimal()]
    if head[1][0] != "vertices" or not counts:
        raise graph.fault("a network starts with *Vertices and their number.", head[0])
    check_declared(graph.path, n := counts[0], size, head[0])
    given: dict[int, list[str]] = {}
    for line, tokens in lines:
        if given.setdefault(_index(graph, tokens[0], n, line), tokens) is not tokens:
            raise graph.fault(f"vertex {tokens[0]} is listed twice.", line)
    labels = [given[v][1] if len(given.get(v, ())) > 1 else str(v + 1) for v in range(n)]
    taken = Counter(labels)
    if shared := [label for label, count in taken.items() if count > 1]:
        note(
            graph.path,
            f"several vertices have one label, so their numbers were added: {show_some(shared)}.",
        )
    for v, label in enumerate(labels):
        data = _vertex(given[v][2:]) if v in given else {}
        if taken[label] > 1:
            data["label"], label = label, f"{label} ({v + 1})"
        graph.node(label, data)
    return counts[-1] if 0 < counts[-1] < n else 0


def _add_matrix(
    graph: Builder, head: _Line, lines: list[_Line], first_mode: int, relation: str
) -> None:
    n = len(graph.nodes)
    rows, width = first_mode or n, n - first_mode
    cells = [(line, token) for line, tokens in lines for token in tokens]
    if len(cells) != rows * width:
        raise graph.fault(
            f"the matrix has {len(cells):,} values, not {rows:,} by {width:,}.", head[0]
        )
    for place, (line, token) in enumerate(cells):
        if token != "0" and (weight := real(token)) != 0:
            if weight is None:
                raise graph.fault(f"{show(token)} in the matrix is not a number.", line)
            graph.edge(
                place // width,
                place % width + first_mode,
                {"weight": weight},
                not first_mode,
                relation,
            )


def _edge_values(graph: Builder, tokens: list[str], line: int) -> dict[str, Any]:
    """What follows the two ends: perhaps a weight, and then pairs of a name and a value."""
    if tokens and (weight := real(tokens[0])) is not None:
        return {"weight": weight} | _pairs(tokens[1:])
    if tokens and not re.match(r"[A-Za-z\[]", tokens[0]):
        raise graph.fault(f"the weight {show(tokens[0])} is not a number.", line)
    return _pairs(tokens)


def _add_edges(
    graph: Builder, sections: list[tuple[_Line, list[_Line]]], first_mode: int
) -> list[dict[str, Any]]:
    n, records = len(graph.nodes), []
    names: dict[str, str] = {}
    heads = [" ".join(head[1][1:]).lstrip(": ").partition(" ") for head, _ in sections]
    for key, _, name in heads:
        names[key] = name or names.get(key, key)
    for (head, lines), (key, _, _) in zip(sections, heads, strict=True):
        section = head[1][0]
        if section not in _EDGE_SECTIONS:
            raise graph.fault(
                f"{show('*' + section)} is not a section of a Pajek network.", head[0]
            )
        key = key if key.isdecimal() else ""
        if section == "matrix":
            _add_matrix(graph, head, lines, first_mode, names[key] if key else "")
            continue
        directed = section.startswith("arcs")
        graph.directed |= directed and len(sections) == 1
        for line, tokens in lines:
            own = key
            if ":" in tokens[0]:
                own, _, rest = tokens[0].partition(":")
                tokens = [rest] * bool(rest) + tokens[1:]
            relation = names.get(own, own) if own else ""
            if section.endswith("list"):
                u, *others = (_index(graph, t.lstrip("-"), n, line) for t in tokens or [""])
                for v in others:
                    graph.edge(u, v, {}, directed, relation)
                continue
            u, v = (_index(graph, token, n, line) for token in [*tokens, "", ""][:2])
            records.append(_edge_values(graph, tokens[2:], line))
            graph.edge(u, v, records[-1], directed, relation)
    return records


def _type_columns(records: list[dict[str, Any]]) -> None:
    texts: dict[str, set[str]] = {}
    for record in records:
        for name, value in record.items():
            if isinstance(value, str):
                texts.setdefault(name, set()).add(value)
    meanings = {name: typed(values) for name, values in texts.items()}
    for record in records:
        record.update({n: meanings[n][v] for n, v in record.items() if isinstance(v, str)})


def _numbers(path: Path, part: _Object) -> list[float | None]:
    values = []
    for line, tokens in (entry for _, lines in part.sections for entry in lines):
        for token in tokens:
            if (value := number(token)) is None:
                raise problem(path, f"{show(token)} is not a number.", line)
            values.append(None if value in _UNKNOWN else value)
    return values


def read(graph: Builder, content: bytes) -> Columns:
    """The vertices' labels are the nodes. A project's partitions and vectors become attributes."""
    objects = _objects(graph.path, content.decode(), "network")
    networks = [part for part in objects if part.kind == "network" and part.sections]
    if not networks:
        raise graph.fault("there is no network in it.")
    network = networks[graph.one_of(part.name for part in networks)]
    first_mode = _add_vertices(graph, *network.sections[0], len(content))
    _type_columns(_add_edges(graph, network.sections[1:], first_mode))
    _type_columns(graph.nodes)
    held = graph.finish()
    for part in (part for part in objects if part.kind in ("partition", "vector")):
        values, name = _numbers(graph.path, part), part.name or part.kind
        while name in held.of_nodes:
            name += "_"
        if len(values) == len(held.ids):
            held.of_nodes[name] = values
        elif len(networks) == 1:
            note(
                graph.path,
                f"{show(name)} has {len(values):,} values for {len(held.ids):,} vertices, and "
                "was skipped.",
            )
    return held


def _modules(path: Path, rows: list[list[str]], ids: list[Any]) -> list[float | None]:
    """Each node's value, from lines of a node and its module, as Infomap writes them."""
    given = {node: number(module) for node, module, *_ in rows}
    if len(given) < len(rows):
        raise problem(path, "a node is listed twice, but it can only have one module.")
    names, numbers = list(map(str, ids)), [str(place + 1) for place in range(len(ids))]
    # Where the vertices have labels that are no numbers, the file means their numbers.
    keys = names if given.keys() & set(names) else numbers
    if strangers := given.keys() - set(keys):
        raise problem(path, f"the graph has no node {show_some(sorted(strangers), 3)}.")
    if len(given) < len(ids):
        note(path, f"it has no line for {len(ids) - len(given):,} of the nodes.")
    return list(map(given.get, keys))


def add_column(path: Path, content: bytes, held: Columns, options: ReadOptions) -> None:
    """Add a .clu or .vec file's values, in the order of the nodes, under the file's name."""
    text = as_utf8(path, content, encoding_of(path, content, options.encoding)).decode()
    parts = _objects(path, text, "vector")
    name = (options.node_columns or [Path(path.name.removesuffix(".gz")).stem])[-1]
    values = [value for part in parts for value in _numbers(path, part)]
    rows = [tokens for part in parts for _, lines in part.sections for _, tokens in lines]
    if len(values) != len(held.ids) and rows and min(map(len, rows)) > 1:
        held.of_nodes[name] = _modules(path, rows, held.ids)
        return
    if len(values) != len(held.ids):
        raise problem(
            path, f"it has {len(values):,} values, but the graph has {len(held.ids):,} nodes."
        )
    numbers = [str(place + 1) for place in range(len(values))]
    if set(map(str, held.ids)) == set(numbers):  # then value i is that of the node named i
        values = [values[int(node) - 1] for node in held.ids]
    held.of_nodes[name] = values


def _entity(character: re.Match[str]) -> str:
    return f"&#{ord(character[0])};"


def _quoted(value: object) -> str:
    return f'"{_UNWRITABLE.sub(_entity, str(value))}"'


def _move_aside(held: Portable, columns: dict[Any, Any], own: dict[str, bool]) -> None:
    """Rename the attributes whose name Pajek takes for a parameter of another type."""
    for name in [name for name in columns if name in own]:
        values = {value for value in columns[name] if value is not None}
        if own[name] != (held.kind_of(columns[name]) is str) or (
            name == "shape" and not values <= _SHAPES
        ):
            aside = name + "_"
            while aside in columns:
                aside += "_"
            columns[aside] = columns.pop(name)
            held.losses.add("attributes were renamed", (name, aside))


def _word(held: Portable, name: str, value: object, placed: bool) -> str:
    """A name or a value. Gephi drops the position of a vertex that has a second quoted string."""
    text = str(value)
    is_keyword = text.lower() in _OF_VERTICES or text.lower() in _OF_EDGES
    if text and not (is_keyword or _NOT_BARE.search(text)):
        return text
    if not (placed and text):
        return _quoted(text)
    held.losses.add("so that Gephi keeps the positions, spaces and the like became codes in", name)
    return re.sub("^." if is_keyword else _NOT_BARE, _entity, text)


def _attributes(
    held: Portable, data: dict[str, Any], own: dict[str, bool], placed: bool = False
) -> str:
    """Pajek's own parameters, then every other attribute as a pair of words."""
    names = sorted(data, key=lambda name: name not in own)
    return "".join(
        f" {n if n in own else _word(held, n, n, placed)} {_word(held, n, data[n], placed)}"
        for n in names
    )


def _lines(held: Portable) -> Iterator[str]:
    _move_aside(held, held.of_nodes, _OF_VERTICES | {"shape": True, "z": False})
    _move_aside(held, held.of_edges, _OF_EDGES)
    drawings = held.drawings or [Drawing()] * len(held.ids)
    for axis in "xyz":
        held.set_drawn(axis, [getattr(drawing, axis) for drawing in drawings])
    if "x_fact" not in held.of_nodes:
        for name in ("x_fact", "y_fact"):
            held.set_drawn(name, [drawing.size for drawing in drawings])
    if "ic" not in held.of_nodes:
        held.set_drawn("ic", [d.colour and f"RGB{d.colour[1:]}" for d in drawings])
    yield f"*Vertices {len(held.ids)}"
    for place, (node, data) in enumerate(held.node_rows()):
        drawn = drawings[place].x is not None
        where = (
            " ".join(str(data.pop(axis)) for axis in "xyz" if axis in data) if drawn else "0.0 0.0"
        )
        shape = data.pop("shape", "ellipse")
        rest = _attributes(held, data, _OF_VERTICES, drawn)
        yield f"{place + 1} {_quoted(node)} {where} {shape}{rest}"
    yield "*Arcs" if held.directed else "*Edges"
    for u, v, (*_, data) in zip(
        held.source.tolist(), held.target.tolist(), held.edge_rows(), strict=True
    ):
        weight = data.pop("weight", 1)
        yield f"{u + 1} {v + 1} {weight}{_attributes(held, data, _OF_EDGES)}"


def write(held: Portable) -> bytes:
    return as_lines(_lines(held))


def write_project(held: Portable) -> bytes:
    return b"*Network network\n" + write(held)
