"""XGMML, Cytoscape's XML format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..._network.drawing import Drawing
from ..._network.network import Columns
from .. import xml_tree
from ..xml_tree import Element, tag
from .builder import Builder, real
from .gml import graphics_of
from .portable import NOT_XML, Abilities, Portable, as_lines, words

CAN = Abilities(words("label"), draws="graphics", bad_characters=NOT_XML)
# Each type's name in XGMML and in Cytoscape, whose Integer has 32 bits.
_TYPES = {
    bool: ("boolean", "Boolean"),
    int: ("integer", "Integer"),
    float: ("real", "Double"),
    str: ("string", "String"),
}
_LONG = ("real", "Long")
_UNESCAPED = {"\\\\": "\\", "\\n": "\n", "\\t": "\t"}
_ESCAPES = str.maketrans({plain: code for code, plain in _UNESCAPED.items()})
_MEASURES = ("x", "y", "z", "w", "h", "width")
_PROPERTIES = "att"  # in `graphics`, holds Cytoscape's other visual properties


def _value(graph: Builder, name: str, att: Element, by_cytoscape: bool) -> Any:
    """Format version 2 wrote no cy:type, and left backslashes as they were."""
    text = att.get("value")
    if by_cytoscape or att.get("cy:type"):
        text = re.sub(r"\\[\\nt]", lambda found: _UNESCAPED[found[0]], text)
    return graph.value(name, text, "integer" if att.get("cy:type") == "Long" else att.get("type"))


def _attributes(graph: Builder, element: Element, by_cytoscape: bool) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for att in element.all("att"):
        name = att.get("name") or att.get("label")
        if att.get("type") == "list":
            data[name] = [_value(graph, name, a, by_cytoscape) for a in att.all("att")]
        elif name and "value" in att.attributes:
            data[name] = _value(graph, name, att, by_cytoscape)
    for graphics in element.all("graphics"):
        look: dict[str, Any] = {
            n: real(v) if n in _MEASURES else v for n, v in graphics.attributes.items()
        }
        for centre in graphics.all("center"):
            look |= {axis: real(centre.get(axis)) for axis in "xy"}
        properties = {att.get("name"): att.get("value") for att in graphics.all("att")}
        data["graphics"] = look | ({_PROPERTIES: properties} if properties else {})
    return data


def read(graph: Builder, content: bytes) -> Columns:
    """Cytoscape's ids are serial numbers, so labels are the ids if they tell the nodes apart."""
    root = xml_tree.parse(graph.path, content, "utf-8")
    if root.tag != "graph":
        raise graph.fault("there is no XGMML graph in it.")
    by_cytoscape = "documentVersion" in (
        *(a.get("name") for a in root.all("att")),
        *(n.removeprefix("cy:") for n in root.attributes),
    )
    graph.directed = root.get("directed") in ("1", "true")
    graph.about = ({"name": root.get("label")} if root.get("label") else {}) | _attributes(
        graph, root, by_cytoscape
    )

    def own(name: str) -> Iterator[Element]:
        """A group lists its members again, as links."""
        return (
            e for e in root.descendants(name) if not any(n.endswith("href") for n in e.attributes)
        )

    for node in own("node"):
        if not node.attributes.keys() & {"id", "label"}:
            raise graph.fault("a node has no id.", node.line)
        data = {"label": node.attributes.get("label")} | _attributes(graph, node, by_cytoscape)
        graph.node(node.get("id", node.get("label")), data, node.line)
    for edge in own("edge"):
        u, v = (
            graph.end(edge.attributes.get(end), edge.line, True) for end in ("source", "target")
        )
        data = {"label": edge.attributes.get("label"), "weight": real(edge.get("weight"))}
        data |= _attributes(graph, edge, by_cytoscape)
        directed = edge.get("cy:directed", root.get("directed")) in ("1", "true")
        graph.edge(u, v, data, directed, str(data.get("interaction") or ""))
    graph.name_by("label")
    return graph.finish()


def _longs(columns: dict[Any, Any]) -> set[str]:
    """The attributes that have a large integer. A column has one type in Cytoscape."""
    return {n for n, own in columns.items() if any(type(v) is int and abs(v) >= 2**31 for v in own)}


def _att(name: str, value: Any, is_long: bool) -> str:
    kind, own = _LONG if is_long and type(value) is int else _TYPES[type(value)]
    value = value.translate(_ESCAPES) if isinstance(value, str) else value
    return tag("att", {"name": name, "type": kind, "cy:type": own, "value": value})


def _inner(data: dict[str, Any], look: dict[str, Any], longs: set[str]) -> str:
    inner = "".join(_att(name, value, name in longs) for name, value in data.items())
    if look:
        plain = {
            n: v
            for n, v in look.items()
            if re.fullmatch("(cy:)?[A-Za-z]+", n) and type(v) in _TYPES
        }
        given = look.get(_PROPERTIES)
        properties = given.items() if isinstance(given, dict) else ()
        atts = "".join(tag("att", {"name": n, "value": v, "type": "string"}) for n, v in properties)
        inner += NOT_XML.sub("", tag("graphics", plain, atts))
    return inner


def _lines(held: Portable) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    spaces = {"xmlns": "http://www.cs.rpi.edu/XGMML", "xmlns:cy": "http://www.cytoscape.org"}
    yield tag(
        "graph", {"label": held.of_graph.get("name"), "directed": int(held.directed)} | spaces, None
    )
    yield _inner(held.of_graph, held.graph_look, _longs({n: [v] for n, v in held.of_graph.items()}))
    of_nodes, of_edges = _longs(held.of_nodes), _longs(held.of_edges)
    for place, (node, data) in enumerate(held.node_rows()):
        look = graphics_of(
            held.node_looks[place], held.drawings[place] if held.drawings else Drawing()
        )
        yield tag("node", {"id": place + 1, "label": node}, _inner(data, look, of_nodes))
    for place, (*_, data) in enumerate(held.edge_rows()):
        ends = {"source": held.source[place] + 1, "target": held.target[place] + 1}
        yield tag(
            "edge",
            ends | {"cy:directed": int(held.directed)},
            _inner(data, held.edge_looks[place], of_edges),
        )
    yield "</graph>"


def write(held: Portable) -> bytes:
    return as_lines(filter(None, _lines(held)))
