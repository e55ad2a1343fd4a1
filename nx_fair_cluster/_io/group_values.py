"""Group values as people type them: other cases, stray spaces, spellings of unknown."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._messages import arg
from .._network.groups import folded, group_key, is_missing, whole
from .._network.network import Columns, as_list
from .._text import counted, show, show_some
from .._vocabulary import NOT_GROUPS, UNKNOWN_SPELLINGS, YES
from .files import Notes
from .tables.cells import trimmed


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
        usual = frozenset(map(_key, UNKNOWN_SPELLINGS))
        if self.missing_values is None:
            return usual
        given = frozenset(map(_key, self.missing_values))
        return given & usual if self.attributes and not self.names(column) else given


def _key(value: Any) -> str:
    return group_key(trimmed(str(whole(value))))


def looks_like_groups(name: str, texts: Collection[str], rows: int) -> bool:
    """Whether a column's distinct texts are few, and are not names."""
    if NOT_GROUPS.search(name):
        return False
    distinct = {folded(text) for text in texts} - UNKNOWN_SPELLINGS - {""}
    return len(distinct) < rows and len(distinct) <= max(10, rows / 2)


def _note_missing(
    notes: Notes, name: str, lacking: int, blank: bool, dropped: list[Any], options: GroupOptions
) -> None:
    how = ", ".join(["blank"] * blank + [show_some(dropped)] * bool(dropped))
    remedy = ""
    if dropped and options.missing_values is None:
        remedy = f" Pass {arg('missing_values')} to say which values mean unknown."
    notes.add("{}." + remedy, f"{show(name)} is missing on {counted(lacking, 'node')} ({how})")


def tidy_groups(
    notes: Notes, name: str, counts: Mapping[Any, int], options: GroupOptions
) -> dict[Any, Any]:
    """Each value's commonest spelling. The values that mean unknown are left out."""
    unknown = options.unknown(name)
    spellings: dict[str, list[Any]] = {}
    for value in sorted(counts, key=lambda value: (-counts[value], str(value))):
        if not is_missing(value):
            spellings.setdefault(_key(value), []).append(value)
    dropped = [value for key in sorted(unknown) for value in spellings.pop(key, [])]
    if joined := [tuple(same) for same in spellings.values() if len(same) > 1]:
        notes.add(
            "in {}.", f"{show(name)}, these spellings are one group each: {show_some(joined)}"
        )
    tidy = {
        value: trimmed(same[0]) if isinstance(same[0], str) else same[0]
        for same in spellings.values()
        for value in same
    }
    is_flag = spellings.keys() <= YES  # where a blank means no
    if dropped or ("" in counts and not is_flag):
        lacking = sum(count for value, count in counts.items() if value not in tidy)
        _note_missing(notes, name, lacking, "" in counts, dropped, options)
    return tidy


def tidy_graph(path: Path, held: Columns, options: GroupOptions) -> None:
    """Tidy the group attributes of a graph file's nodes, under the caller's spelling."""
    notes = Notes(path)
    for wanted in options.attributes:
        alike = (name for name in held.of_nodes if folded(str(name)) == folded(wanted))
        name = wanted if wanted in held.of_nodes else next(alike, wanted)
        values = as_list(held.of_nodes.get(name, []))
        if values and not any(isinstance(value, list | dict) for value in values):
            tidy = tidy_groups(notes, name, Counter(values), options)
            del held.of_nodes[name]
            held.of_nodes[wanted] = list(map(tidy.get, values))
    notes.give()
