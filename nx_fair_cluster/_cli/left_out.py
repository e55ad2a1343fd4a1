"""The lines that say who is in no community."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._text import counted, show_some


def left_out(excluded: Mapping[Any, str]) -> list[str]:
    by_reason: dict[str, list[Any]] = {}
    for node, reason in excluded.items():
        by_reason.setdefault(reason, []).append(node)
    lines = [
        f"  {len(nodes):,} {reason} ({show_some(nodes)})" for reason, nodes in by_reason.items()
    ]
    return ["\n".join([f"Left out: {counted(len(excluded), 'node')}", *lines])] if lines else []
