"""GraphML, as its specification has it and as Gephi, yEd, igraph and Neo4j write it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..._network.drawing import Drawing, channels
from ..._network.network import Columns, Values
from .. import xml_tree
from ..xml_tree import Element, escaped, tag
from . import yed
from .builder import Builder
from .portable import NOT_XML, Abilities, Portable, as_lines, words

CAN = Abilities(
    words("id"),
    words("key"),
    words("id node_default edge_default"),
    draws="viz",
    misread_in_ids="&",
    misreader="igraph",
    bad_characters=NOT_XML,
)
_ID = ("id",)  # holds an edge's own id for a while, and cannot clash with an attribute
_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}


class _Keys:
    """The attributes that a file declares."""

    def __init__(self, root: Element, graph: Builder) -> None:
        self._graph = graph
        self._keys = {(key.get("for", "all"), key.get("id")): key for key in root.all("key")}
        self._keys |= {("all", name): key for (_, name), key in self._keys.items()}
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}, "graph": {}}
        for key in root.all("key"):
            for default in key.all("default"):
                for scope, values in self._defaults.items():
                    if key.get("for", "all") in (scope, "all") and not key.get("yfiles.type"):
                        values.update(self._read(key, key.get("id"), default.text))

    def _read(self, key: Element | None, name: str, text: str) -> dict[str, Any]:
        name = key.get("attr.name", name) if key else name
        return {name: self._graph.value(name, text, key.get("attr.type") if key else "")}

    def data(self, element: Element) -> dict[str, Any]:
        values = dict(self._defaults[element.tag])
        drawn: dict[str, Any] = {}
        for data in element.all("data"):
            name = data.get("key")
            key = self._keys.get((element.tag, name)) or self._keys.get(("all", name))
            if data.children and data.children[0].prefix == "y":
                drawn |= yed.attributes(data)
            elif not (data.children or (key and key.get("yfiles.type"))):
                values.update(self._read(key, name, data.text))
        if "label" in values:
            drawn.pop("label", None)
        return values | drawn


def _graphs(graph: Element) -> Iterator[Element]:
    yield graph
    yield from graph.descendants("graph")


def read(graph: Builder, content: bytes) -> Columns:
    """Nested graphs, such as yEd's groups, are read as part of the one around them."""
    root = xml_tree.parse(graph.path, content, "utf-8")
    tops = root.all("graph")
    if root.tag != "graphml" or not tops:
        raise graph.fault("there is no GraphML graph in it.")
    top, keys = tops[graph.one_of(top.get("id") for top in tops)], _Keys(root, graph)
    for hyperedge in top.descendants("hyperedge"):
        raise graph.fault(
            "a hyperedge joins more than two nodes. Save it as edges.", hyperedge.line
        )
    graph.about, graph.directed = keys.data(top), top.get("edgedefault") == "directed"
    for resources in root.descendants("Resources"):  # the pictures that yEd's nodes refer to
        if resources.children:
            graph.about["viz"] = {"yed": yed.stored(resources)}
    for node in top.descendants("node"):
        if "id" not in node.attributes:
            raise graph.fault("a node has no id.", node.line)
        labels = {"labels": node.get("labels")} if node.get("labels") else {}
        graph.node(node.get("id"), labels | keys.data(node), node.line)
    for part in _graphs(top):
        default = part.get("edgedefault", top.get("edgedefault")) == "directed"
        for edge in part.all("edge"):
            u, v = (graph.end(edge.attributes.get(end), edge.line) for end in ("source", "target"))
            directed = edge.get("directed", str(default)).lower() in ("true", "1")
            data = keys.data(edge) | {_ID: edge.attributes.get("id")}
            graph.edge(u, v, data, directed, edge.get("label"))
    if b"Created by igraph" in content[:1000]:  # its ids are n0, n1 and so on
        graph.name_by("name")
    held = graph.finish()
    if (ids := held.of_edges.pop(_ID, None)) and not held.has_parallel_edges():
        held.of_edges.setdefault("id", ids)
    return held


def _add_gephi_keys(held: Portable, drawings: list[Drawing]) -> None:
    for name in ("x", "y", "z", "size"):
        values = [getattr(drawing, name) for drawing in drawings]
        if name != "z" or any(values):
            held.set_drawn(name, values)
    for part in "rgb":
        held.set_drawn(part, [d.colour and channels(d.colour)[part] for d in drawings])


def _lines(held: Portable) -> Iterator[str]:
    drawings = held.drawings or [Drawing()] * len(held.ids)
    _add_gephi_keys(held, held.drawings or [])
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    spaces = {"xmlns": "http://graphml.graphdrawing.org/xmlns"}
    drawn = bool(held.drawings) or any(held.edge_looks)
    yield tag("graphml", spaces | yed.NAMESPACES if drawn else spaces, None)
    keys: dict[tuple[str, str], str] = {}
    about: dict[Any, Values] = {name: [value] for name, value in held.of_graph.items()}
    for scope, columns in (("graph", about), ("node", held.of_nodes), ("edge", held.of_edges)):
        for name, column in columns.items():
            # Gephi finds a drawing by the key's id.
            is_look = scope == "node" and name in ("x", "y", "z", "size", "r", "g", "b")
            keys[scope, name] = name if is_look else f"d{len(keys)}"
            kind = _TYPES[held.kind_of(column)]
            yield tag(
                "key", {"id": keys[scope, name], "for": scope, "attr.name": name, "attr.type": kind}
            )
    for scope, kind in (
        ("node", "nodegraphics"),
        ("edge", "edgegraphics"),
        ("graphml", "resources"),
    ) * drawn:
        yield tag("key", {"id": kind, "for": scope, "yfiles.type": kind})

    def data(scope: str, values: dict[str, Any], graphics: str = "") -> str:
        own = "".join(tag("data", {"key": keys[scope, n]}, escaped(v)) for n, v in values.items())
        return own + (graphics and tag("data", {"key": f"{scope}graphics"}, graphics))

    yield tag("graph", {"edgedefault": "directed" if held.directed else "undirected"}, None)
    yield data("graph", held.of_graph)
    for (node, values), look, drawing in zip(
        held.node_rows(), held.node_looks, drawings, strict=True
    ):
        graphics = yed.node_graphics(look, drawing, values.get("label", node)) if drawn else ""
        yield tag("node", {"id": node}, data("node", values, graphics))
    parallel = held.has_parallel_edges()
    for place, (u, v, values) in enumerate(held.edge_rows()):
        inner = data("edge", values, yed.restored(held.edge_looks[place].get("yed")))
        yield tag(
            "edge", {"id": f"e{place}" if parallel else None, "source": u, "target": v}, inner
        )
    yield "</graph>"
    if drawn and (resources := yed.restored(held.graph_look.get("yed"))):
        yield tag("data", {"key": "resources"}, resources)
    yield "</graphml>"


def write(held: Portable) -> bytes:
    return as_lines(filter(None, _lines(held)))
