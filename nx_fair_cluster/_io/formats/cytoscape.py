"""Cytoscape's JSON: nodes and edges in two lists, or in one list of elements."""

from __future__ import annotations

import json
from typing import Any

from ..._network.drawing import Drawing, channels, colour_of, finite, part_of
from ..._network.network import Columns
from .builder import Builder, number
from .portable import Abilities, Portable, as_lines, words

CAN = Abilities(words("id value"), words("id source target key"), nested=True, draws="")
_WHOLE = "integer_id"  # Cytoscape's ids are text, so this marks one that was a number


def _is_element(item: Any) -> bool:
    return isinstance(item, dict) and isinstance(item.get("data"), dict)


def holds_elements(stored: Any) -> bool:
    """Whether some JSON is Cytoscape's."""
    if isinstance(stored, dict) and "elements" in stored:
        return True
    items = stored.get("nodes") if isinstance(stored, dict) else stored
    return (
        isinstance(items, list)
        and bool(items)
        and all(_is_element(i) and "id" not in i for i in items)
    )


def _viz(element: dict[str, Any], data: dict[str, Any]) -> dict[str, Any]:
    place, style = part_of(element, "position"), part_of(element, "style")
    viz: dict[str, Any] = {}
    if place and any(place.get(axis) != data.get(axis) for axis in "xy"):
        viz["position"] = {axis: finite(place.get(axis)) or 0.0 for axis in "xyz"}
    if style and (size := finite(style.get("width"))) is not None:
        viz["size"] = size
    if style and (colour := colour_of(style.get("background-color"))):
        viz["color"] = channels(colour)
    return {"viz": viz} if viz else {}


def _nodes_and_edges(graph: Builder, given: Any) -> list[Any]:
    """The elements stand in two lists, or in one."""
    lists = (
        [given.get(name, []) for name in ("nodes", "edges")] if isinstance(given, dict) else [given]
    )
    if not all(isinstance(items, list) and all(map(_is_element, items)) for items in lists):
        raise graph.fault('each of Cytoscape\'s elements needs an object named "data".')
    if len(lists) == 1:
        is_edge = [
            item.get("group", "edges") == "edges" and {"source", "target"} <= item["data"].keys()
            for item in given
        ]
        lists = [
            [item for item, edge in zip(given, is_edge, strict=True) if edge == kind]
            for kind in (False, True)
        ]
    return lists


def read(graph: Builder, stored: Any) -> Columns:
    top = stored if isinstance(stored, dict) else {}
    given = top.get("elements", stored)
    lists = _nodes_and_edges(graph, given)
    graph.about = dict(top["data"]) if isinstance(top.get("data"), dict) else {}
    graph.directed, ids = top.get("directed") is True, {}
    for place, element in enumerate(lists[0], 1):
        data = element["data"]
        node = data.pop("id", None)
        if not isinstance(node, str | int | float):
            raise graph.fault(f"node {place} of the list has no id.")
        if "value" in data and str(data["value"]) == node:  # networkx keeps the node itself there
            node = value if isinstance(value := data.pop("value"), int | float) else node
            if data.get("name") == str(node):
                del data["name"]
        if element.get(_WHOLE) is True and isinstance(whole := number(str(node)), int):
            node = whole
        ids[str(node)] = node
        graph.node(node, data | _viz(element, data))
    for element in lists[1]:
        data = element["data"]
        ends = (data.pop(name, None) for name in ("source", "target"))
        u, v = (
            graph.end(None if e is None else ids.get(str(e), str(e)), strict=True) for e in ends
        )
        data.pop("key", None)
        graph.edge(u, v, data, graph.directed)
    return graph.finish()


def _node(node: Any, data: dict[str, Any], drawing: Drawing) -> dict[str, Any]:
    element: dict[str, Any] = {
        "data": {"name": str(node)} | data | {"id": str(node), "value": str(node)}
    }
    if isinstance(node, int):
        element[_WHOLE] = True
    if drawing.x is not None:
        element["position"] = {"x": drawing.x, "y": drawing.y}
    style = {"background-color": drawing.colour, "width": drawing.size, "height": drawing.size}
    if style := {name: value for name, value in style.items() if value is not None}:
        element["style"] = style
    return element


def write(held: Portable) -> bytes:
    drawings = held.drawings or [Drawing()] * len(held.ids)
    nodes = [_node(*row, drawing) for row, drawing in zip(held.node_rows(), drawings, strict=True)]
    parallel = held.has_parallel_edges()
    edges = [
        {"data": data | {"source": str(u), "target": str(v)} | ({"key": key} if parallel else {})}
        for (u, v, data), key in zip(held.edge_rows(), held.edge_keys(), strict=True)
    ]
    stored = {"data": held.of_graph, "directed": held.directed, "multigraph": parallel}
    return as_lines(
        [json.dumps(stored | {"elements": {"nodes": nodes, "edges": edges}}, allow_nan=False)]
    )
