"""People and numbers, as a sentence lists them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._network.network import Columns
from .._text import counted, printable
from .._vocabulary import means

_BULLETS = 15


def between(low: int, high: int) -> str:
    return str(low) if low == high else f"{low} {'or' if high == low + 1 else 'to'} {high}"


def bullets(lines: Sequence[str]) -> str:
    more = [f"and {len(lines) - _BULLETS:,} more"] if len(lines) > _BULLETS else []
    return "".join(f"\n  {line}" for line in [*lines[:_BULLETS], *more])


def count_heading(attribute: Any, value: Any, flag: bool) -> str | None:
    """What to call the count of a value. Of a flag, only those who have it are worth showing."""
    if not flag:
        return f"{attribute}: {value}"
    return str(attribute) if means("yes", str(value)) else None


def title_of(name: str, held: Columns) -> str:
    """A line about a graph."""
    if held.of_graph.get("synthetic") and "synthetic" not in name:
        name += " (synthetic)"
    return (
        f"{printable(name)}: {counted(len(held.ids), 'node')}, {counted(len(held.source), 'edge')}"
    )
