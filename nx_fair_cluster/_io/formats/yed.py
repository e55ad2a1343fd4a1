"""The drawing that yEd keeps inside GraphML."""

from __future__ import annotations

import re
from typing import Any

from ..._network.drawing import Drawing, channels, colour_of
from ..xml_tree import Element, escaped, tag
from .builder import real
from .portable import NOT_XML

NAMESPACES = {
    "xmlns:y": "http://www.yworks.com/xml/graphml",
    "xmlns:yed": "http://www.yworks.com/xml/yed/3",
    "xmlns:java": "http://www.yworks.com/xml/yfiles-common/1.0/java",
    "xmlns:sys": "http://www.yworks.com/xml/yfiles-common/markup/primitives/2.0",
    "xmlns:x": "http://www.yworks.com/xml/yfiles-common/markup/2.0",
}
_NAME = re.compile(r"((y|yed|java|sys|x|xml):)?(?!xmlns)[A-Za-z_][\w.-]*", re.ASCII)
_SIZE = 30.0  # yEd's own, for a node that has none


def stored(element: Element) -> list[Any]:
    """An element as plain values: its name, attributes, text and children."""
    name = f"{element.prefix}:{element.tag}" if element.prefix else element.tag
    return [name, element.attributes, element.text, list(map(stored, element.children))]


def restored(kept: Any, geometry: dict[str, Any] | None = None) -> str:
    """The reverse of `stored`, with new values in the Geometry. What is not XML is left out."""
    match kept:
        case [str(name), dict(given), str(text), list(children)] if _NAME.fullmatch(name):
            given = given | (geometry or {}) if name == "y:Geometry" else given
            attributes = {key: value for key, value in given.items() if _NAME.fullmatch(key)}
            inner = escaped(text) + "".join(restored(child, geometry) for child in children)
            return NOT_XML.sub("", tag(name, attributes, inner))
    return ""


def attributes(data: Element) -> dict[str, Any]:
    """What a node's or an edge's graphics say. `viz` holds them whole, to be written back."""
    viz: dict[str, Any] = {}
    found: dict[str, Any] = {"viz": viz}
    for label in (*data.descendants("NodeLabel"), *data.descendants("EdgeLabel")):
        if label.text.strip():
            found.setdefault("label", label.text)
    if geometry := next(data.descendants("Geometry"), None):
        found |= {axis: real(geometry.get(axis)) for axis in "xy"}
        viz["size"] = real(geometry.get("width"))
    if shape := next(data.descendants("Shape"), None) or next(
        data.descendants("GenericNode"), None
    ):
        found["shape_type"] = shape.get("type") or shape.get("configuration")
    if (fill := next(data.descendants("Fill"), None)) and (colour := colour_of(fill.get("color"))):
        viz["color"] = channels(colour)
    viz["yed"] = stored(data.children[0])
    return found


def node_graphics(look: dict[str, Any], drawing: Drawing, label: object) -> str:
    """A node's own graphics, or else a shape that shows its drawing."""
    place = {} if drawing.x is None else {"x": drawing.x, "y": drawing.y}
    if own := restored(look.get("yed"), place):
        return own
    if drawing == Drawing():
        return ""
    size = drawing.size or _SIZE
    parts = tag("y:Geometry", place | {"width": size, "height": size})
    parts += tag("y:Fill", {"color": drawing.colour}) if drawing.colour else ""
    parts += tag("y:NodeLabel", {}, escaped(label)) + tag("y:Shape", {"type": "ellipse"})
    return tag("y:ShapeNode", {}, parts)
