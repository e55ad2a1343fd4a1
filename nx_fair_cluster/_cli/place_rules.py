"""The rules that a sheet's columns hold, with errors that give the row."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._errors import InputError
from .._io.tables.frames import cell_text
from .._io.tables.names import People
from .._methods.place_arguments import shown_names
from .._network.adapter import adapt
from .._network.groups import UNKNOWN_SPELLINGS, folded
from .._network.selection import unknown_attribute
from .._text import printable, show, show_some
from .inputs import Loaded, attribute_named

_SHOWN_FAULTS = 10


class RuleColumns:
    """Reads columns of names and of classes. All faults are gathered, and raised together."""

    def __init__(self, loaded: Loaded) -> None:
        self._loaded, self._graph = loaded, adapt(loaded.graph)
        self.names = shown_names(self._graph)
        ids, sheet = list(map(str, self._graph.nodes)), loaded.sheet
        own = (
            sheet.labels if sheet and sheet.labels and len(sheet.labels) == len(ids) else self.names
        )
        tags = sheet.tags if sheet and sheet.tags and len(sheet.tags) == len(ids) else ids
        self._people = People(own, ids, tags, self.names)
        self._lines = (
            dict(zip(sheet.nodes.tolist(), sheet.table.lines.tolist(), strict=True))
            if sheet
            else {}
        )
        self._faults: list[str] = []

    def cells(self, flag: str, column: str) -> Iterator[tuple[int, str]]:
        """The people who have something in a column, with what it is."""
        name = attribute_named(self._loaded.graph, column)
        if name not in self._graph.attribute_names():
            raise unknown_attribute(self._graph, flag, column)
        for person, value in enumerate(self._graph.values(name)):
            if text := cell_text(value).strip():
                yield person, text

    def _fault(
        self, person: int, column: str, text: str, why: str, nearest: tuple[str, ...]
    ) -> None:
        row = f"row {self._lines[person]}, " if person in self._lines else ""
        hint = f" Nearest: {show_some(nearest)}." * bool(nearest)
        self._faults.append(
            f"{row}{printable(self.names[person], 60)}: {show(text)} in {show(column)} {why}.{hint}"
        )

    def pairs(self, flag: str, columns: list[str]) -> list[set[Any]]:
        """Each person with each of those whom their cell names."""
        nodes, found = self._graph.nodes, []
        for column in columns:
            for person, cell in self.cells(flag, column):
                for name in self._people.split(cell):
                    matches = self._people.find(name)
                    others = [other for other in matches if other != person]
                    if len(others) == 1:
                        found.append({nodes[person], nodes[others[0]]})
                    elif others:
                        self._fault(
                            person,
                            column,
                            name,
                            "is the name of several",
                            tuple(self.names[o] for o in others),
                        )
                    elif matches:
                        self._fault(person, column, name, "is this same person", ())
                    else:
                        self._fault(
                            person, column, name, "matches nobody", self._people.nearest(name)
                        )
        return found

    def classes(self, flag: str, columns: list[str], names: list[str]) -> dict[Any, int]:
        """The class that each person's cell names."""
        known = People(names)
        found: dict[Any, int] = {}
        for column in columns:
            for person, cell in self.cells(flag, column):
                matches = known.find(cell) or known.find(folded(cell).removeprefix("class "))
                if (
                    matches
                    and found.setdefault(self._graph.nodes[person], matches[0]) != matches[0]
                ):
                    self._fault(
                        person, column, cell, "differs from their class in another column", ()
                    )
                elif not matches and folded(cell) not in UNKNOWN_SPELLINGS:
                    why = (
                        f"is not one of the classes ({show_some(names, 12)}; --classes names them)"
                    )
                    self._fault(person, column, cell, why, known.nearest(cell))
        return found

    def raise_faults(self) -> None:
        if self._faults:
            more = len(self._faults) - _SHOWN_FAULTS
            lines = self._faults[:_SHOWN_FAULTS] + [f"and {more:,} more"] * (more > 0)
            raise InputError(
                "A rule must not be guessed at. Correct the sheet:"
                + "".join(f"\n  {line}" for line in lines)
            )
