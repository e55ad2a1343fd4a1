"""GML, as its specification has it and as networkx, igraph, Gephi and yEd write it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html.entities import name2codepoint
from typing import Any

from ..._network.drawing import Drawing
from ..._network.network import Columns
from ..._text import show
from ..files import MOST_NESTING
from .builder import Builder, number
from .portable import Abilities, Portable, as_lines, words

CAN = Abilities(
    words("id label"),
    words("source target key"),
    words("directed multigraph node edge"),
    draws="graphics",
    blocks=True,
    booleans=False,
    largest_integer=2**31 - 1,
    bad_in_names=re.compile("[^0-9A-Za-z_]"),
    misread=re.compile("[^ -~]"),
    misreader="igraph",
)
_TOKEN = re.compile(r'"[^"]*+"?|#.*|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6})|(\w{1,10}));")
_UNWRITABLE = re.compile('[^ -~]|[&"]')
_LIST_START = "_networkx_list_start"  # marks a list of one item


class _Block(dict[str, list[Any]]):
    """Each key's values, and where the block starts in the text."""

    start = 0

    def plain(self) -> dict[str, Any]:
        """Repeated keys become lists."""
        data = {}
        for key, values in self.items():
            items = [value.plain() if isinstance(value, _Block) else value for value in values]
            data[key] = items[0] if len(items) == 1 else items[items[0] == _LIST_START :]
        return data


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    code = name2codepoint.get(name) if name else int(decimal) if decimal else int(hexadecimal, 16)
    return entity[0] if code is None or code > 0x10FFFF else chr(code)


def _parse(graph: Builder, text: str) -> _Block:
    blocks, key = [_Block()], None
    for match in _TOKEN.finditer(text):
        token, wrong = match[0], ""
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(blocks) > 1:
            blocks.pop()
        elif key is None:
            key, wrong = (
                token,
                "" if _KEY.fullmatch(token) else f"{show(token)} stands where a name should.",
            )
        elif token == "]" or (token[0] == '"' and (len(token) < 2 or token[-1] != '"')):
            wrong = f"{show(key)} has no value, or its quotation mark is left open."
        else:
            if token == "[":
                value: Any = _Block()
                value.start = match.start()
            elif token[0] == '"':
                value = _ENTITY.sub(_character, token[1:-1])
            elif (value := number(token)) is None:
                value = token
            blocks[-1].setdefault(key, []).append(value)
            key = None
            blocks += [value] * (token == "[")
            wrong = (
                f"it is nested past the limit of {MOST_NESTING} levels."
                if len(blocks) > MOST_NESTING
                else ""
            )
        if wrong:
            raise graph.fault(wrong, text.count("\n", 0, match.start()) + 1)
    if key is not None or len(blocks) > 1:
        raise graph.fault("the file is cut: it ends before its last ].")
    return blocks[0]


def read(graph: Builder, content: bytes) -> Columns:
    """The nodes' labels or names are their ids, if they tell the nodes apart."""
    text = content.decode()
    root = _parse(graph, text)
    tops = [top for top in root.get("graph", []) if isinstance(top, _Block)]
    if not tops:
        raise graph.fault("there is no GML graph in it.")
    top = tops[graph.one_of(str(top.get("label", top.get("name", [""]))[0]) for top in tops)]
    creator = str(root.get("Creator", [""])[0]).lower()

    def items(kind: str, *needed: str) -> Iterator[tuple[list[Any], dict[str, Any]]]:
        for block in top.pop(kind, []):
            data = block.plain() if isinstance(block, _Block) else {}
            found = [data.pop(name, None) for name in needed]
            for name, value in zip(needed, found, strict=True):
                known = (
                    kind == "node"
                    or not isinstance(value, int | float | str)
                    or value in graph.places
                )
                if not (isinstance(value, int | float | str) and known):
                    what = (
                        f"no single {name}"
                        if known
                        else f"the {name} {show(value)}, which is no node's id"
                    )
                    line = text.count("\n", 0, getattr(block, "start", 0)) + 1
                    raise graph.fault(
                        f"this cannot be read as gml: {'an' if kind == 'edge' else 'a'} {kind} "
                        f"has {what}.",
                        line,
                    )
            yield found, data

    graph.directed = top.pop("directed", [0])[0] in (1, "1", "true")
    top.pop("multigraph", None)
    for (node,), data in items("node", "id"):
        graph.node(node, data)
    for (u, v), data in items("edge", "source", "target"):
        data.pop("key", None)
        directed = (
            data.pop("directed", graph.directed) == 1 if "gephi" in creator else graph.directed
        )
        graph.edge(graph.places[u], graph.places[v], data, directed)
    graph.about = top.plain()
    graph.name_by(*(("name", "label") if creator.startswith("igraph") else ("label", "name")))
    return graph.finish()


def graphics_of(own: dict[str, Any], drawing: Drawing) -> dict[str, Any]:
    """A node's graphics block: its own, filled in from its drawing."""
    size = drawing.size
    drawn = {
        "x": drawing.x,
        "y": drawing.y,
        "z": drawing.z,
        "w": size,
        "h": size,
        "fill": drawing.colour,
    }
    return {name: value for name, value in drawn.items() if value is not None} | own


def _escaped(match: re.Match[str]) -> str:
    """Of all codes for characters, igraph knows only these named ones."""
    return {'"': "&quot;", "&": "&amp;"}.get(match[0], f"&#{ord(match[0])};")


def _block(name: str, value: Any, indent: str) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _block(name, item, indent)
    elif value is None or not re.fullmatch("[A-Za-z][0-9A-Za-z_]*", name):
        return
    elif isinstance(value, dict):
        yield f"{indent}{name} ["
        for key, part in value.items():
            yield from _block(key, part, indent + "  ")
        yield f"{indent}]"
    elif isinstance(value, str):
        yield f'{indent}{name} "{_UNWRITABLE.sub(_escaped, value)}"'
    else:  # a real number must have a point
        yield f"{indent}{name} " + re.sub("^(-?[0-9]+)e", r"\1.0e", repr(value + 0))


def _lines(held: Portable) -> Iterator[str]:
    yield "graph ["
    flags = {"directed": held.directed, "multigraph": held.has_parallel_edges()}
    about = {name: 1 for name, true in flags.items() if true} | held.of_graph
    for name, value in (about | {"graphics": held.graph_look or about.get("graphics")}).items():
        yield from _block(name, value, "  ")
    for place, (node, data) in enumerate(held.node_rows()):
        look = graphics_of(
            held.node_looks[place], held.drawings[place] if held.drawings else Drawing()
        )
        own = {"id": place, "label": str(node)}
        yield from _block("node", own | data | ({"graphics": look} if look else {}), "  ")
    for place, (*_, data) in enumerate(held.edge_rows()):
        own, look = (
            {"source": int(held.source[place]), "target": int(held.target[place])},
            held.edge_looks[place],
        )
        yield from _block("edge", own | data | ({"graphics": look} if look else {}), "  ")
    yield "]"


def write(held: Portable) -> bytes:
    return as_lines(_lines(held))
