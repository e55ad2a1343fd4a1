"""The columns that say who a row is: a name in one column or two, ids and addresses."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._io.tables import headings
from ..._io.tables.cells import is_number, name_key
from ..._io.tables.names import name_code
from ..._io.tables.vocabulary import means, mentions
from ..._messages import arg
from ..._text import show
from .grid import Column, Grid, Row

_LEAST_DISTINCT = 0.6  # of the rows. Some rows are no people, and some people answer twice
_OF_THE_ANSWER = re.compile("respon|submi|collector|entry|^ip")
_RUNNING = ("", "id", "no", "nr", "n", "number", "nummer", "numero")


@dataclass
class Identity:
    first: Column | None = None  # the whole name, unless there are `last` columns
    last: list[Column] = field(default_factory=list)
    also: list[Column] = field(default_factory=list)  # other names of the same person
    ids: list[Column] = field(default_factory=list)
    time: Column | None = None  # a form has one

    @property
    def names(self) -> list[Column]:
        return [self.first, *self.last] if self.first else []

    def surname(self, row: Row) -> str:
        return " ".join(filter(None, map(row.__getitem__, self.last)))

    def name(self, row: Row) -> str:
        """A row's name, or its id on a sheet without names."""
        return " ".join(filter(None, map(row.__getitem__, self.names or self.ids[:1])))

    def other_names(self, row: Row) -> list[str]:
        """A name from each of the `also` columns, with the surname if that stands apart."""
        surname = self.surname(row)
        return [
            row[c] if not row[c] or surname in row[c] else f"{row[c]} {surname}" for c in self.also
        ]


def _says(meaning: str, column: Column) -> bool:
    return mentions(meaning, headings.words(column.heading))


def _is_own(column: Column) -> bool:
    """Whether a column may be about the person of its row, and not about others."""
    text = f"{column.context} {column.heading}"
    chosen = mentions("choice", headings.words(text)) and not _says("first name", column)
    others = any(mentions(meaning, headings.words(text)) for meaning in ("friend", "somebody else"))
    return not (chosen or others or headings.says_no_choice(text))


def _distinct(grid: Grid, column: Column) -> float:
    return len(set(grid.filled(column))) / max(len(grid.rows), 1)


def _mostly(pattern: str, cells: Sequence[str]) -> bool:
    return 2 * sum(bool(re.search(pattern, cell)) for cell in cells) > len(cells)


def _is_wordy(cells: Sequence[str]) -> bool:
    words = (cell for cell in cells if not (is_number(cell) or "@" in cell or means("yes", cell)))
    return 2 * sum(len(cell) > 1 and not means("no", cell) for cell in words) > len(cells)


def _holds(grid: Grid, whole: Column, part: Column) -> bool:
    """Whether one column mostly has the other's text in it."""
    rows = [row for row in grid.rows if row[whole] and row[part]]
    return 2 * sum(name_code(r[part]) in name_code(r[whole]) for r in rows) > len(rows)


def _is_time(grid: Grid, column: Column) -> bool:
    """A class list may have a start date, but only a form has the time of day."""
    dated = "date" in column.heading.casefold()
    return _mostly(r"\d:\d\d" if dated else r"\d:\d\d|\d{4}", grid.filled(column))


def _numbers_the_answers(grid: Grid, column: Column) -> bool:
    cells, key = grid.filled(column), name_key(column.heading)
    counting = key in _RUNNING and all(cell.isdecimal() and len(cell) < 5 for cell in cells)
    return counting or bool(_OF_THE_ANSWER.search(key))


def _name_columns(grid: Grid, own: list[Column], ids: list[Column]) -> Identity:
    wordy = [column for column in own if _is_wordy(grid.filled(column)) and column not in ids]
    first = [c for c in wordy if _says("first name", c) and not _says("last name", c)]
    last = [c for c in wordy if _says("last name", c) and not _says("first name", c)]
    if last:  # two surnames may have a column each
        last = [c for c in last if headings.series(c.heading) == headings.series(last[0].heading)]
    first.sort(key=lambda column: len(grid.filled(column)) < len(grid.rows) / 2)
    whole = [c for c in wordy if _says("name", c) and c not in (*first, *last)]
    varied = [c for c in whole if _distinct(grid, c) >= _LEAST_DISTINCT]
    varied.sort(key=lambda column: not re.search("na[am]|nom", column.heading.casefold()))
    bare = [c for c in whole if name_key(c.heading) in ("name", "nombre", "naam")]
    if first and last:
        full = [column for column in varied if _holds(grid, column, last[0])]
        return Identity(first[0], last, [*first[1:], *full])
    if last and bare and not _holds(grid, bare[0], last[0]):
        return Identity(bare[0], last)
    one_word = bare and not _mostly(" ", grid.filled(bare[0]))
    if first and one_word and not _holds(grid, bare[0], first[0]):  # German: Name and Vorname
        return Identity(first[0], bare[:1], first[1:])
    if named := varied or first or last or bare:
        return Identity(named[0], also=[column for column in first if column is not named[0]])
    # Under a heading that we do not know, a name is a text of its own in nearly every row.
    unknown = [c for c in wordy if _distinct(grid, c) >= _LEAST_DISTINCT]
    spaced = [c for c in unknown[:2] if _mostly(r"^\D+ \D+$", grid.filled(c))]
    found = spaced or ([] if ids else unknown)
    return Identity(found[0] if found else None)


def identity_of(grid: Grid, name: Sequence[str] | None, node_id: str | None) -> Identity:
    """`name` is one column, or those of the first and the last name."""
    if not grid.rows:
        raise grid.fault("there are no rows below its headings.")
    timed = (c for c in grid.columns if _says("time", c) and _is_time(grid, c))
    time = next(timed, None)
    own = [c for c in grid.columns if _is_own(c) and not _says("time", c)]
    ids = [
        column
        for column in grid.columns
        if (
            column in own or "user" in column.heading.casefold() or name_key(column.heading) == "no"
        )
        and (headings.says_id(column.heading) or _mostly("@", grid.filled(column)))
        and not (name_key(column.heading) in ("node", "vertex") and _is_wordy(grid.filled(column)))
        and _distinct(grid, column) >= _LEAST_DISTINCT
    ]
    if name:
        parts = sorted(grid.find("name", name), key=lambda column: _says("last name", column))
        parts.sort(key=lambda column: not _says("first name", column))
        found = Identity(parts[0], parts[1:])
    else:
        found = _name_columns(grid, own, ids)
    if time and (found.first or len(ids) > 1):
        ids = [column for column in ids if not _numbers_the_answers(grid, column)]
    asked = grid.find("node_id", [node_id] if node_id else [])
    found.ids = [*asked, *(c for c in ids if c not in (*asked, *found.names))]
    found.time = time
    if not (found.first or found.ids):
        if _distinct(grid, grid.columns[0]) < _LEAST_DISTINCT:
            raise grid.fault(
                f"no column has a name for each row; the first is {show(grid.columns[0].heading)}. "
                f"Say which has the names with {arg('name')}."
            )
        found.ids = grid.columns[:1]
    return found
