"""A file's rows as text, and how to tell its header and title from its data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from ..._errors import InputTypeError
from ..._network.groups import folded
from ..._text import counted, show, show_some
from ..files import note, problem

Row: TypeAlias = tuple[str, ...]  # trimmed cells, without the blank ones at the end
Column: TypeAlias = str | int  # a name, or a number from 1

SAMPLE = 200  # rows that are looked at to learn a file's layout
PREAMBLE = 20  # rows within which the header must lie


@dataclass(frozen=True)
class Table:
    """The rows that are neither empty nor comments, each with its line number."""

    path: Path
    rows: list[Row]
    lines: Sequence[int]
    delimiter: str | None = None
    header: Row | None = None

    def skipping(self, count: int) -> Table:
        """Without some lines at the top."""
        if not count:
            return self
        first = show(" ".join(self.rows[0]))
        note(self.path, f"skipped {counted(count, 'line')} above the table, as a title ({first}).")
        return replace(self, rows=self.rows[count:], lines=self.lines[count:])

    def without_title(self) -> Table:
        """Without the leading rows that have a single cell."""
        filled = (sum(map(bool, row)) > 1 for row in self.rows[:PREAMBLE])
        return self.skipping(next((number for number, wide in enumerate(filled) if wide), 0))

    def headed(self, number: int) -> Table:
        """With row `number` as the header. Its repeats, as in joined files, are dropped."""
        table = self.skipping(number)
        header, rows, lines = table.rows[0], table.rows[1:], table.lines[1:]
        if header in rows:
            lines = [line for line, row in zip(lines, rows, strict=True) if row != header]
            rows = [row for row in rows if row != header]
        return replace(table, header=header, rows=rows, lines=lines)

    def names(self) -> list[str]:
        """The columns' names in lower case; one without a name is column1, column2 and so on."""
        header = self.header or ()
        width = max(len(header), max(map(len, self.rows), default=0))
        if header and width > len(header):
            place = next(i for i, row in enumerate(self.rows) if len(row) > len(header))
            raise problem(
                self.path,
                f"{len(self.rows[place])} cells, but the header names {len(header)}. Name every "
                "column, quote cells that hold the delimiter, or pass `delimiter`.",
                self.lines[place],
            )
        cells = [*header, *[""] * (width - len(header))]
        names = [folded(cell) or f"column{number}" for number, cell in enumerate(cells, 1)]
        for name, count in Counter(names).items():
            if count > 1:
                raise problem(self.path, f"{count} columns are named {show(name)}. Rename them.")
        return names

    def column(self, index: int) -> list[str]:
        """One cell of each row."""
        return [row[index] if index < len(row) else "" for row in self.rows]

    def find(self, names: list[str], option: str, column: Column) -> int:
        """The index of the column that an option asks for."""
        if isinstance(column, bool) or not isinstance(column, str | int):
            raise InputTypeError(f"{option} must be a column's name or number, not {show(column)}.")
        if isinstance(column, str) and folded(column) in names:
            return names.index(folded(column))
        if str(column).isdecimal() and 1 <= int(column) <= len(names):
            return int(column) - 1
        raise problem(
            self.path,
            f"`{option}` is {show(column)}, but the columns are {show_some(names, 12)}. Give a "
            "name, or a number from 1.",
        )
