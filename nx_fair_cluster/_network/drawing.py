"""The nodes' places, sizes and colours, under whichever names a tool keeps them."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from numbers import Real
from typing import Any, NamedTuple

_HEX = re.compile(r"(?:#|RGB)([0-9A-Fa-f]{6})(?:[0-9A-Fa-f]{2})?")
_TRIPLE = re.compile(r"rgba?\((\d{1,3}), ?(\d{1,3}), ?(\d{1,3})[^)]*\)", re.IGNORECASE)
_NAMED = {
    "black": "#000000",
    "white": "#FFFFFF",
    "red": "#FF0000",
    "green": "#00FF00",
    "blue": "#0000FF",
    "yellow": "#FFFF00",
    "cyan": "#00FFFF",
    "magenta": "#FF00FF",
    "orange": "#FFA500",
    "gray": "#808080",
}
_PLAIN_NAMES = ("x", "y", "z", "pos", "size", "x_fact", "r", "g", "b", "ic")


class Drawing(NamedTuple):
    """One node's look. Coordinates are in its tool's own units."""

    x: float | None = None
    y: float | None = None
    z: float | None = None
    size: float | None = None
    colour: str | None = None  # as #RRGGBB


def finite(value: Any) -> float | None:
    """`value` as a float, if it is a finite number."""
    usable = isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e300  # type: ignore[operator]
    return float(value) if usable else None


def colour_of(value: Any) -> str | None:
    """A colour as #RRGGBB, from text or from a dict of r, g and b."""
    if isinstance(value, dict):
        parts = [finite(value.get(part)) for part in "rgb"]
        levels = [int(part) for part in parts if part is not None and 0 <= part <= 255]
        return "#{:02X}{:02X}{:02X}".format(*levels) if len(levels) == 3 else None
    if not isinstance(value, str):
        return None
    if triple := _TRIPLE.fullmatch(value):
        return colour_of(dict(zip("rgb", map(int, triple.groups()), strict=True)))
    return "#" + found[1].upper() if (found := _HEX.fullmatch(value)) else _NAMED.get(value.lower())


def channels(colour: str) -> dict[str, int]:
    """The r, g and b of #RRGGBB."""
    return dict(zip("rgb", bytes.fromhex(colour[1:]), strict=True))


def part_of(whole: Any, name: str) -> dict[str, Any]:
    """The dict that another holds under a name, or an empty one."""
    found = whole.get(name) if isinstance(whole, dict) else None
    return found if isinstance(found, dict) else {}


def _drawing(data: dict[str, Any]) -> Drawing:
    viz, graphics, pos = part_of(data, "viz"), part_of(data, "graphics"), data["pos"]
    pair = (
        dict(zip("xyz", pos, strict=False))
        if getattr(pos, "ndim", isinstance(pos, tuple | list))
        else {}
    )
    places = (
        [finite(p.get(axis)) for axis in "xyz"]
        for p in (part_of(viz, "position"), graphics, data, pair)
    )
    x, y, z = next((place for place in places if None not in place[:2]), [None] * 3)
    sizes = (
        viz.get("size"),
        graphics.get("w"),
        data["x_fact"],
        data["size"] if x is not None else None,
    )
    colours = (viz.get("color"), graphics.get("fill"), data, data["ic"])
    size = next((size for size in map(finite, sizes) if size is not None), None)
    return Drawing(x, y, z, size, next(filter(None, map(colour_of, colours)), None))


def drawings(names: list[Hashable], values: Callable[[Any], list[Any]]) -> list[Drawing] | None:
    """Each node's Drawing, or None if none has any. `values` gives an attribute of `names`."""
    wanted = ("viz", "graphics", *_PLAIN_NAMES)
    given = [name for name in wanted if name in names]
    blank = dict.fromkeys(wanted)
    rows = zip(*map(values, given), strict=True)
    found = [_drawing(blank | dict(zip(given, row, strict=True))) for row in rows]
    return found if any(drawing != Drawing() for drawing in found) else None
