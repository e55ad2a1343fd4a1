"""Colours, markers and text that the plots share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.patches import Patch

from .._text import printable

# Both palettes are designed for colour-blind readers: Okabe and Ito's, and Paul Tol's "muted".
_FEW = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
_MANY = (
    "#332288",
    "#DDCC77",
    "#117733",
    "#CC6677",
    "#88CCEE",
    "#882255",
    "#44AA99",
    "#999933",
    "#AA4499",
)
MARKERS = ("o", "^", "s", "P", "D", "*", "v", "X", "p", "<", ">", "h")
GREY = "#BBBBBB"
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def colours(count: int) -> list[str]:
    """Colours for `count` things. Past nine they repeat, so the things need labels too."""
    palette = _FEW if count <= len(_FEW) else _MANY
    return [palette[number % len(palette)] for number in range(count)]


def group_colours(count: int) -> list[str]:
    """Colours for up to nine groups, unlike those of a few communities beside them."""
    return list(_MANY[:count])


def patches(fills: Sequence[str]) -> list[Any]:
    """A legend's handles for some colours."""
    return [Patch(facecolor=fill) for fill in fills]


def label(ax: Any, above: complex, text: str) -> Any:
    """A community's name, just above a point."""
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.8}
    place = {"ha": "center", "va": "bottom", "fontweight": "bold"}
    return ax.text(above.real, above.imag, text, bbox=box, **place, **AS_TEXT)


def caption(ax: Any, parts: Sequence[str]) -> None:
    """What the picture's sizes and shades mean, below it."""
    if parts:
        place = {"transform": ax.transAxes, "ha": "center", "va": "top"}
        ax.text(0.5, 0, "; ".join(parts), size=8, color="0.3", **place)


def short(value: object) -> str:
    """A user's value as a label."""
    return printable(value, 24)


def axes(ax: Any, size: tuple[float, float]) -> Any:
    """`ax`, or new axes in a figure of this size."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def legend(
    ax: Any, handles: Sequence[Any], labels: Sequence[object], title: object, longest: int = 24
) -> None:
    """A legend to the right of the axes, in which every label is plain text."""
    box = ax.legend(
        handles,
        ["x"] * len(handles),  # matplotlib would drop a label that starts with an underscore
        title="x" if title is not None else None,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        alignment="left",
        ncols=1 + len(handles) // 17,
    )
    for text, value in zip([*box.get_texts(), box.get_title()], [*labels, title], strict=True):
        text.set(text=printable(value, longest), **AS_TEXT)
