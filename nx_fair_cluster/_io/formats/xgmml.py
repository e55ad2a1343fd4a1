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
_TYPES = {bool: "boolean", int: "integer", float: "real", str: "string"}
_MEASURES = ("x", "y", "z", "w", "h", "width")
_PROPERTIES = "att"  # in `graphics`, holds Cytoscape's other visual properties


def _attributes(graph: Builder, element: Element) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for att in element.all("att"):
        name = att.get("name") or att.get("label")
        if att.get("type") == "list":
            data[name] = [graph.value(name, a.get("value"), a.get("type")) for a in att.all("att")]
        elif name and "value" in att.attributes:
            data[name] = graph.value(name, att.get("value"), att.get("type"))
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
    graph.directed = root.get("directed") in ("1", "true")
    graph.about = ({"name": root.get("label")} if root.get("label") else {}) | _attributes(
        graph, root
    )

    def own(name: str) -> Iterator[Element]:
        """A group lists its members again, as links."""
        return (
            e for e in root.descendants(name) if not any(n.endswith("href") for n in e.attributes)
        )

    for node in own("node"):
        if not node.attributes.keys() & {"id", "label"}:
            raise graph.fault("a node has no id.", node.line)
        data = {"label": node.attributes.get("label")} | _attributes(graph, node)
        graph.node(node.get("id", node.get("label")), data, node.line)
    for edge in own("edge"):
        u, v = (
            graph.end(edge.attributes.get(end), edge.line, True) for end in ("source", "target")
        )
        data = {"label": edge.attributes.get("label"), "weight": real(edge.get("weight"))}
        data |= _attributes(graph, edge)
        directed = edge.get("cy:directed", root.get("directed")) in ("1", "true")
        graph.edge(u, v, data, directed, str(data.get("interaction") or ""))
    graph.name_by("label")
    return graph.finish()


def _inner(data: dict[str, Any], look: dict[str, Any]) -> str:
    inner = "".join(
        tag("att", {"name": n, "type": _TYPES[type(v)], "value": v}) for n, v in data.items()
    )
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
    yield _inner(held.of_graph, held.graph_look)
    for place, (node, data) in enumerate(held.node_rows()):
        look = graphics_of(
            held.node_looks[place], held.drawings[place] if held.drawings else Drawing()
        )
        yield tag("node", {"id": place + 1, "label": node}, _inner(data, look))
    for place, (*_, data) in enumerate(held.edge_rows()):
        ends = {"source": held.source[place] + 1, "target": held.target[place] + 1}
        yield tag(
            "edge", ends | {"cy:directed": int(held.directed)}, _inner(data, held.edge_looks[place])
        )
    yield "</graph>"


def write(held: Portable) -> bytes:
    return as_lines(filter(None, _lines(held)))
