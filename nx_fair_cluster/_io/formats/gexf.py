"""GEXF 1.1 to 1.3, Gephi's format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..._network.drawing import Drawing, channels, colour_of, finite
from ..._network.network import Columns
from ..._text import show_some
from .. import xml_tree
from ..files import note
from ..xml_tree import Element, tag
from .builder import Builder, number, real
from .portable import NOT_XML, Abilities, Portable, as_lines, words

CAN = Abilities(
    words("id pid start end viz spells slices parents"),
    words("id key type start end viz spells slices networkx_key"),
    graph_attributes=["name"],
    draws="viz",
    bad_characters=NOT_XML,
)
_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
_ADDRESS = "http://www.gexf.net/1.2draft"  # the newest that every reader knows
_LIST_ITEM = re.compile(r"""\s*+(?:"([^"]*)"|'([^']*)'|([^,]+))""")


def _time(text: str) -> Any:
    return text if (value := number(text)) is None else value


def _moment(value: Element) -> tuple[int, Any]:
    """When a value begins, in an order of time. Dates sort as text."""
    times = (value.get(name) for name in ("timestamp", "start", "startopen"))
    time = _time(next(filter(None, times), "-inf"))
    return isinstance(time, str), time


def _viz(element: Element) -> dict[str, Any]:
    viz: dict[str, Any] = {}
    for part in element.children:
        if part.tag == "position":
            viz["position"] = {axis: real(part.get(axis)) or 0.0 for axis in "xyz"}
        elif part.tag in ("size", "thickness"):
            viz[part.tag] = real(part.get("value"))
        elif part.tag == "shape":
            viz["shape"] = part.get("uri") or part.get("value") or part.get("shape")
        elif part.tag == "color":
            levels = {level: number(part.get(level)) for level in "rgb"}
            if colour := colour_of(levels) or colour_of("#" + part.get("hex").lstrip("#")):
                alpha = real(part.get("a") or part.get("alpha"))
                viz["color"] = channels(colour) | {"a": 1.0 if alpha is None else alpha}
    return viz


class _Attributes:
    """The attributes that a graph declares for its nodes or its edges."""

    def __init__(self, top: Element, scope: str, graph: Builder) -> None:
        self._graph, self._declared = graph, {}
        self.changing: dict[str, None] = {}
        self._defaults: dict[str, Any] = {}
        for group in top.all("attributes"):
            for declared in group.all("attribute") if group.get("class", "node") == scope else ():
                name = declared.get("title") or declared.get("id")
                name = "weight" if (scope, declared.get("id")) == ("edge", "weight") else name
                self._declared[declared.get("id")] = name, declared.get("type")
                for default in declared.all("default"):
                    self._defaults[name] = self._value(name, default.text, declared.get("type"))

    def _value(self, name: str, text: str, kind: str) -> Any:
        if not (kind.startswith("list") and text.startswith("[") and text.endswith("]")):
            return self._graph.value(name, text, kind)
        items = (a or b or c.strip() for a, b, c in _LIST_ITEM.findall(text[1:-1]))
        return [self._graph.value(name, item, kind[4:]) for item in items]

    def _given(self, element: Element) -> dict[str, Any]:
        """An element's own values. Of one that changes over time, the last counts."""
        values = [
            value for part in (element, *element.all("attvalues")) for value in part.all("attvalue")
        ]
        given: dict[str, Any] = {}
        for entry in sorted(values, key=_moment):
            key = entry.get("for") or entry.get("id")
            name, kind = self._declared.get(key, (key, "double" if key == "weight" else ""))
            value = self._value(name, entry.get("value"), kind)
            if name in given and given[name] != value:
                self.changing[name] = None
            given[name] = value
        return given

    def of(self, element: Element) -> dict[str, Any]:
        data = dict(self._defaults)
        if "label" in element.attributes and (element.tag, element.get("label")) != (
            "node",
            element.get("id"),
        ):
            data["label"] = element.get("label")
        if "weight" in element.attributes:
            data["weight"] = self._graph.value("weight", element.get("weight"), "double")
        data |= self._given(element)
        data.pop("networkx_key", None)
        data |= {
            name: _time(element.get(name))
            for name in ("start", "end", "timestamp")
            if element.get(name)
        }
        spells = [
            spell
            for name in ("spells", "slices")
            for group in element.all(name)
            for spell in group.children
        ]
        spans = [
            tuple(_time(s.get(end) or s.get("timestamp")) for end in ("start", "end"))
            for s in spells
        ]
        parents = [
            parent.get("for") for group in element.all("parents") for parent in group.children
        ]
        parts = {
            "spells": spans,
            "parents": parents,
            "pid": element.get("pid"),
            "viz": _viz(element),
        }
        return data | {name: part for name, part in parts.items() if part}


def _add_nodes(graph: Builder, holder: Element, attributes: _Attributes) -> None:
    for node in (node for group in holder.all("nodes") for node in group.all("node")):
        if "id" not in node.attributes:
            raise graph.fault("a node has no id.", node.line)
        parent = {"pid": holder.get("id")} if holder.tag == "node" else {}
        graph.node(node.get("id"), parent | attributes.of(node), node.line)
        _add_nodes(graph, node, attributes)


def read(graph: Builder, content: bytes) -> Columns:
    root = xml_tree.parse(graph.path, content, "utf-8")
    tops = root.all("graph")
    if root.tag != "gexf" or not tops:
        raise graph.fault("there is no GEXF graph in it.")
    top = tops[graph.one_of(top.get("name") for top in tops)]
    default = top.get("defaultedgetype", "undirected").lower()
    graph.directed = default == "directed"
    graph.about = {
        name: top.get(name) for name in ("name", "mode") if top.get(name) not in ("", "static")
    }
    of_nodes, of_edges = (_Attributes(top, scope, graph) for scope in ("node", "edge"))
    _add_nodes(graph, top, of_nodes)
    for edge in top.descendants("edge"):
        u, v = (graph.end(edge.attributes.get(end), edge.line) for end in ("source", "target"))
        kind, data = edge.get("type", default).lower(), of_edges.of(edge)
        graph.edge(u, v, data, kind == "directed", edge.get("kind"))
    if changing := of_nodes.changing | of_edges.changing:
        note(
            graph.path, f"these change over time, and take their last value: {show_some(changing)}."
        )
    return graph.finish()


def _viz_tags(look: dict[str, Any], drawing: Drawing) -> str:
    tags = []
    if colour := drawing.colour or colour_of(look.get("color")):
        alpha = finite(look["color"].get("a")) if isinstance(look.get("color"), dict) else None
        tags.append(tag("viz:color", channels(colour) | {"a": alpha}))
    if drawing.x is not None:
        tags.append(tag("viz:position", {"x": drawing.x, "y": drawing.y, "z": drawing.z or 0.0}))
    for name, value in (("size", drawing.size), ("thickness", finite(look.get("thickness")))):
        tags.append("" if value is None else tag(f"viz:{name}", {"value": value}))
    if isinstance(shape := look.get("shape"), str) and not NOT_XML.search(shape):
        tags.append(
            tag(
                "viz:shape",
                {"value": shape} if shape.isalpha() else {"value": "image", "uri": shape},
            )
        )
    return "".join(tags)


def _lines(held: Portable) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield tag("gexf", {"xmlns": _ADDRESS, "xmlns:viz": f"{_ADDRESS}/viz", "version": "1.2"}, None)
    kind = "directed" if held.directed else "undirected"
    yield tag(
        "graph",
        {"defaultedgetype": kind, "mode": "static", "name": held.of_graph.get("name")},
        None,
    )
    keys: dict[tuple[str, str], int] = {}
    for scope, columns in (("node", held.of_nodes), ("edge", held.of_edges)):
        declared = []
        for name, values in columns.items():
            if (name, held.kind_of(values)) != ("label", str) and (scope, name) != (
                "edge",
                "weight",
            ):
                keys[scope, name] = len(keys)
                about = {
                    "id": keys[scope, name],
                    "title": name,
                    "type": _TYPES[held.kind_of(values)],
                }
                declared.append(tag("attribute", about))
        if declared:
            yield tag("attributes", {"class": scope, "mode": "static"}, "\n".join(declared))

    def element(scope: str, own: dict[str, Any], data: dict[str, Any], viz: str) -> str:
        values = [
            tag("attvalue", {"for": keys[scope, n], "value": v})
            for n, v in data.items()
            if (scope, n) in keys
        ]
        own |= {name: value for name, value in data.items() if (scope, name) not in keys}
        return tag(scope, own, (tag("attvalues", {}, "".join(values)) if values else "") + viz)

    yield "<nodes>"
    for place, (node, data) in enumerate(held.node_rows()):
        viz = _viz_tags(
            held.node_looks[place], held.drawings[place] if held.drawings else Drawing()
        )
        yield element("node", {"id": node, "label": node}, data, viz)
    yield "</nodes>\n<edges>"
    for place, (u, v, data) in enumerate(held.edge_rows()):
        viz = _viz_tags(held.edge_looks[place], Drawing()) if held.edge_looks[place] else ""
        yield element("edge", {"id": place, "source": u, "target": v}, data, viz)
    yield "</edges>\n</graph>\n</gexf>"


def write(held: Portable) -> bytes:
    return as_lines(_lines(held))
