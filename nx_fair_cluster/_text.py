"""Users' values as short, inert text for messages, terminals and notebooks."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import islice


def printable(value: object, limit: int | None = None) -> str:
    """str(value) with control characters spelled out, cut to `limit` characters."""
    text = str(value)
    if limit is not None and len(text) > limit:
        text = text[: limit - 3] + "..."
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def show(value: object, limit: int = 60) -> str:
    """A value as it appears in a message. A text that is cut keeps its closing quotation mark."""
    text = repr(value)
    if isinstance(value, str) and len(text) > limit:
        return printable(text, limit - 1) + text[-1]
    return printable(text, limit)


def show_some(values: Collection[object], limit: int = 5, total: int = 0) -> str:
    """The first few values, and how many more there are, of `total` if these are not all."""
    shown = ", ".join(show(value) for value in islice(values, limit))
    more = max(len(values), total) - min(len(values), limit)
    return f"{shown} and {more:,} more" if more else shown or "none"


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as '1 node' or '2 nodes'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def amount(value: float) -> str:
    """A number of people, which need not be whole."""
    if float(value).is_integer():
        return f"{value:,.0f}"
    return f"{value:,.1f}" if abs(value) >= 100 else f"{value:.4g}"


def figure(value: float | None) -> str:
    """A measure at the precision that tables use."""
    if value is None:
        return "-"
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:.3f}" if value == 0 or 5e-4 <= abs(value) < 1e6 else f"{value:.1e}"


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )


def text_table(rows: Sequence[Sequence[object]]) -> str:
    """Rows as right-aligned columns; the first row is the header."""
    cells = [[printable(cell, 40) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(" " * (w - _width(cell)) + cell for cell, w in zip(row, widths, strict=True))
        for row in cells
    )


def html_text(value: object) -> str:
    """A value as HTML text. The span keeps a notebook from reading `$` as mathematics."""
    return html.escape(printable(value)).replace("$", "<span>$</span>")


def html_table(rows: Sequence[Sequence[object]]) -> str:
    """Rows as an escaped HTML table; the first row is the header."""
    lines = []
    for number, row in enumerate(rows):
        tag = "td" if number else "th"
        lines.append("<tr>" + "".join(f"<{tag}>{html_text(c)}</{tag}>" for c in row) + "</tr>")
    return '<table class="tex2jax_ignore mathjax_ignore">' + "".join(lines) + "</table>"


def natural_order(text: str) -> list[tuple[int, int, str]]:
    """A key that sorts 2 before 10, and É beside e."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    parts = re.findall(r"[0-9]+|[^0-9]+", plain.casefold())
    return [
        (0, len(p.lstrip("0")), p.lstrip("0")) if p[0] in "0123456789" else (1, 0, p) for p in parts
    ]


def listed(names: Sequence[object], most: int = 6, last: str = "and") -> str:
    """People or classes as a sentence lists them."""
    shown = [printable(name, 90) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def comma_list(text: str, marks: str = ",") -> list[str]:
    """The items of a list. One that holds a mark stands in double quotation marks."""
    items = [""]
    for quoted, piece in re.findall(r'"((?:[^"]|"")*)"(?=[\s\d=:,;]|$)|(.)', text, re.S):
        if piece and piece in marks:
            items.append("")
        else:
            items[-1] += piece or quoted.replace('""', '"')
    return [item.strip() for item in items]


def in_comma_list(item: str) -> str:
    """The reverse of `comma_list`, for one item."""
    return '"' + item.replace('"', '""') + '"' if re.search('[,;"]', item) else item
