"""The people whom the cells of some columns name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..._text import counted, printable, show, show_some
from .grid import Column, Row
from .matching import Matcher
from .register import Corrections, Fault, Unmatched

_LISTED = 10


def skipped_doubt(skipped: Sequence[Any]) -> str:
    """`skipped` has a row, a person, a name and its nearest for each choice that was not read."""
    some = [
        f"{show(name)} in row {row} ({printable(person, 60)}"
        + (f"; nearest: {show_some(nearest, 4)})" if nearest else ")")
        for row, person, name, nearest in skipped[:_LISTED]
    ]
    more = [f"and {len(skipped) - _LISTED:,} more"] if len(skipped) > _LISTED else []
    were = "was" if len(skipped) == 1 else "were"
    return (
        f"{counted(len(skipped), 'choice')} {were} skipped, as the name matches nobody or "
        f"several: {', '.join(some + more)}."
    )


class Links:
    """Reads columns of names. What is not one other person is kept in `unmatched`."""

    def __init__(
        self, rows: list[Row], people: Matcher, shown: list[str], corrections: Corrections
    ) -> None:
        self._rows, self._people, self._shown = rows, people, shown
        self._corrections = corrections
        self.lines: dict[Column, list[int]] = {}  # of the columns that came from a form
        self.unmatched: list[Unmatched] = []
        self.faults: list[Fault] = []

    def _names(self, columns: list[Column]) -> Iterator[tuple[int, Column, int, str]]:
        for person, row in enumerate(self._rows):
            for column in columns:
                line = self.lines[column][person] if column in self.lines else row.line
                whole = self._corrections.has(line, row[column])
                for name in [row[column]] if whole else self._people.split(row[column]):
                    yield person, column, line, name

    def pairs(self, columns: list[Column], of_rule: bool) -> list[tuple[int, int]]:
        """Each person with each of those whom their cells name, once."""
        pairs: dict[tuple[int, int], None] = {}
        for person, column, line, name in self._names(columns):
            meant = self._corrections.meant(line, name)
            found = self._people.others(name, person) if meant is None else meant
            if len(found) == 1 and found != [person]:
                pairs[person, found[0]] = None
                continue
            own_name = found == [person] and bool(meant or self._people.find(name))
            if meant == [] or (own_name and not of_rule):
                continue
            several = len(found) > 1
            near = (
                tuple(self._shown[other] for other in found)
                if several
                else self._people.nearest(name)
            )
            near = tuple(text for text in near if text != self._shown[person])
            self.unmatched.append(Unmatched(line, self._shown[person], name, near, column.heading))
            if of_rule:
                why = (
                    "is the name of several"
                    if several
                    else "is this same person"
                    if found
                    else "matches nobody"
                )
                self.faults.append(Fault(person, column.heading, name, why, near))
        return list(pairs)
