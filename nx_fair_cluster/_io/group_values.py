"""Group values as people type them: other cases, stray spaces, spellings of unknown."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx

from .._network.groups import UNKNOWN_SPELLINGS, folded, is_missing
from .._text import counted, show, show_some
from .files import note
from .tables.cells import trimmed

_NOT_GROUPS = re.compile(r"name|label|initial|(^|[\W_])id$")


@dataclass(frozen=True)
class GroupOptions:
    """The attributes that the caller named as groups, and the values that mean unknown."""

    attributes: Sequence[str]
    missing_values: Collection[str] | None

    def names(self, column: str) -> str | None:
        """The caller's spelling of a column, if it is one of the group attributes."""
        return next((name for name in self.attributes if folded(name) == folded(column)), None)

    def unknown(self, column: str) -> frozenset[str]:
        """The values that are missing in a column. A group's code for unknown is data elsewhere."""
        if self.missing_values is None:
            return UNKNOWN_SPELLINGS
        given = frozenset(map(_key, self.missing_values))
        return given & UNKNOWN_SPELLINGS if self.attributes and not self.names(column) else given


def _key(value: Any) -> str:
    whole = isinstance(value, float) and value.is_integer()
    return folded(unicodedata.normalize("NFC", trimmed(str(int(value) if whole else value))))


def looks_like_groups(name: str, texts: Collection[str]) -> bool:
    """Whether a column has a few values that repeat, and is not one of names."""
    distinct = {folded(text) for text in set(texts)} - UNKNOWN_SPELLINGS - {""}
    few = len(distinct) < len(texts) and len(distinct) <= max(10, len(texts) / 2)
    return few and not _NOT_GROUPS.search(name)


def tidy_groups(path: Path, name: str, values: Sequence[Any], options: GroupOptions) -> list[Any]:
    """Each value in its group's commonest spelling, or None if it means unknown."""
    unknown = options.unknown(name)
    counts = Counter(value for value in values if not is_missing(value))
    spellings: dict[str, list[Any]] = {}
    for value in sorted(counts, key=lambda value: (-counts[value], str(value))):
        spellings.setdefault(_key(value), []).append(value)
    dropped = [value for key in sorted(unknown) for value in spellings.pop(key, [])]
    if joined := [tuple(same) for same in spellings.values() if len(same) > 1]:
        note(path, f"in {show(name)}, these spellings are one group each: {show_some(joined)}.")
    tidy = {
        value: trimmed(same[0]) if isinstance(same[0], str) else same[0]
        for same in spellings.values()
        for value in same
    }
    result = list(map(tidy.get, values))
    if (lacking := result.count(None)) and (dropped or "" in values):
        how = show_some([""] * ("" in values) + dropped)
        guessed = bool(dropped) and options.missing_values is None
        remedy = " Pass `missing_values` to say which values mean unknown." * guessed
        note(path, f"{show(name)} is missing on {counted(lacking, 'node')} ({how}).{remedy}")
    return result


def tidy_graph(path: Path, graph: nx.Graph, options: GroupOptions) -> None:
    """Tidy the group attributes of a graph file's nodes, under the caller's spelling."""
    records = list(graph.nodes.values())
    existing = dict.fromkeys(name for record in records for name in record)
    for wanted in options.attributes:
        alike = (name for name in existing if folded(str(name)) == folded(wanted))
        name = wanted if wanted in existing else next(alike, wanted)
        values = [record.get(name) for record in records]
        if any(isinstance(value, list | dict) for value in values):
            continue  # clustering names the node
        for record, value in zip(records, tidy_groups(path, name, values, options), strict=True):
            if value is None or name != wanted:
                record.pop(name, None)
            if value is not None:
                record[wanted] = value
