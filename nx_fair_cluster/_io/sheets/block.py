"""A sheet's rows under their headings, and finding a column by its heading."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ..._messages import arg
from ..._network.groups import folded
from ..._text import printable, show, show_some
from ..._vocabulary import means
from ..files import problem
from ..tables.cells import name_key


def is_tick(cell: str) -> bool:
    return bool(cell) and not means("no", cell)


@dataclass(eq=False)
class Column:
    """One column. Its heading is the only one of that name in its block."""

    heading: str
    context: str = ""  # the heading that spans it and its neighbours, in the row above
    aliases: tuple[str, ...] = ()  # other texts that find it
    beside: bool = False  # it has no heading, and a blank column parts it from the table
    second: Column | None = None  # has the rest of the name of another person that begins here
    ticks: str = ""  # in a grid of ticks, the person whom a tick in this column chooses


@dataclass(eq=False)
class Row:
    """One row. A blank cell is absent from `cells`."""

    line: int
    cells: dict[Column, str]
    sheet: str | None = None  # only where there are several
    typed: dict[Column, Any] = field(default_factory=dict)  # a frame's values that are not text
    hidden: bool = False
    spans: bool = False  # it has a cell that is merged over several columns
    covered: set[Column] = field(default_factory=set)  # by a cell that is merged down from above
    answer_line: dict[Column, int] = field(default_factory=dict)  # of cells that came from a form
    struck: set[Column] = field(default_factory=set)
    uncalculated: set[Column] = field(default_factory=set)

    def __getitem__(self, column: Column) -> str:
        return self.cells.get(column, "")

    def naming(self, column: Column) -> str:
        """A cell that may name others, with the next cell if a name runs over both."""
        if column.ticks:
            return column.ticks if is_tick(self[column]) else ""
        return f"{self[column]} {self[column.second]}".strip() if column.second else self[column]

    @property
    def where(self) -> str:
        return f"row {self.line}" + (f" of {printable(self.sheet, 40)}" if self.sheet else "")


@dataclass
class Who:
    """The columns that say who a row is."""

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


@dataclass
class Part:
    """Where a block lies on one sheet."""

    sheet: str | None
    header_lines: list[int]
    places: dict[Column, int]  # counted from 0
    lines: list[int]  # of all rows below the headings


@dataclass
class Block:
    """A table of people, which may be made of several tabs."""

    path: Path
    columns: list[Column]
    rows: list[Row]
    parts: list[Part]
    around: list[Row] = field(default_factory=list)  # titles and notes above the headings

    def filled(self, column: Column) -> list[str]:
        return [row.cells[column] for row in self.rows if column in row.cells]

    def fault(self, message: str) -> InputError:
        return problem(self.path, message)

    def find(self, argument: str, asked: Sequence[str]) -> list[Column]:
        """The columns that an argument names."""
        spellings = {column.heading: (*column.aliases, column.context) for column in self.columns}
        own = {column.heading: column for column in self.columns}
        found = (own[h] for text in asked for h in headings_named(spellings, argument, text))
        return list(dict.fromkeys(found))


def headings_like(spellings: Mapping[str, Sequence[str]], text: str) -> list[str]:
    """The headings that some text stands for. `spellings` maps each to its other spellings."""
    for key in (str, folded, name_key):
        if found := [heading for heading in spellings if key(heading) == key(text) != ""]:
            return found
    return [h for h, others in spellings.items() if text and folded(text) in map(folded, others)]


def headings_named(spellings: Mapping[str, Sequence[str]], argument: str, text: str) -> list[str]:
    """The same for an argument, which may also be a number from 1 or a list with commas."""
    if found := headings_like(spellings, text):
        return found
    if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(spellings):
        return [list(spellings)[int(text) - 1]]
    if "," in text or not text:
        parts = filter(None, map(str.strip, text.split(",")))
        return [heading for part in parts for heading in headings_named(spellings, argument, part)]
    raise InputError(
        f"{arg(argument, text)} is not a column. The columns are {show_some(spellings, 20)}."
    )


def uncalculated_error(heading: str, where: str) -> InputError:
    return InputError(
        f"In {show(heading)}, {where} has a formula with no stored result. Open the workbook in a "
        "spreadsheet program and save it, which calculates the formulas."
    )
