"""A file's rows as text, and how to tell its header and title from its data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import polars as pl

from ..._core.types import Array
from ..._errors import InputError, InputTypeError
from ..._messages import arg
from ..._network.groups import folded
from ..._network.network import Values, as_list, taken
from ..._text import counted, show, show_some
from ..._vocabulary import SUMS
from ..files import note, problem
from ..options import Column
from .cells import BLANKS
from .dictionary import Dictionary

Row: TypeAlias = tuple[str, ...]  # trimmed cells, without the blank ones at the end

SAMPLE = 200  # rows that are looked at to learn a file's layout
PREAMBLE = 20  # rows within which the header must lie
_RUN = 2**20  # rows at a time, so that temporary arrays stay small
NO_BREAK = "[\xa0\u2007\u202f]"


@dataclass(frozen=True)
class Origin:
    """Where a table came from: enough to write it out again as it was."""

    path: Path
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    margin: int = 0  # blank columns to the left of a sheet's table
    lists: bool = False  # each line is a node, a colon, and its neighbours
    # A frame's first row is its header. Its columns that are not text, as they were given:
    typed: Mapping[int, Values] | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """The rows that are neither empty nor comments. Cells are codes of `texts`, and 0 is blank."""

    origin: Origin
    texts: pl.Series
    codes: Array = field(repr=False)  # all cells, row after row
    starts: Array
    widths: Array  # up to the last cell that is not blank
    lines: Array
    header: Row | None = None
    header_line: int = 0

    @classmethod
    def of(
        cls, origin: Origin, texts: pl.Series, codes: Array, widths: Array, lines: Array
    ) -> Table:
        """A table of cells as they were split: it trims them, and drops the empty rows."""
        starts: Array = np.cumsum(widths, dtype=np.int64 if len(codes) >= 2**31 else np.int32)
        starts -= widths
        table = cls(origin, texts, codes, starts, widths, lines)
        table = table.reworded(texts.str.strip_chars(BLANKS))
        if table.codes.all() and widths.all():
            return table
        filled = np.append(-1, np.flatnonzero(table.codes))
        last = filled[np.searchsorted(filled, starts + widths) - 1]
        widths = np.maximum(last + 1 - starts, 0).astype(np.int32)
        return replace(table, widths=widths).only(widths > 0)

    def reworded(self, texts: pl.Series) -> Table:
        """With other texts for the codes. Texts that have become equal share a code."""
        if texts.equals(self.texts):
            return self
        dictionary = Dictionary()
        codes = dictionary.encode(texts)[self.codes]
        return replace(self, texts=dictionary.texts, codes=codes)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def path(self) -> Path:
        return self.origin.path

    @cached_property
    def width(self) -> int:
        return int(self.widths.max(initial=0))

    def fault(self, message: str, row: Any = None) -> InputError:
        """The error for this table, or for one of its rows."""
        return problem(self.path, message, None if row is None else int(self.lines[row]))

    def only(self, rows: Array | slice) -> Table:
        return replace(
            self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def words(self, codes: Array) -> list[str]:
        return self.texts.gather(codes).to_list()

    def row_codes(self, number: Any) -> Array:
        return self.codes[self.starts[number] :][: self.widths[number]]

    def row(self, number: Any) -> Row:
        return tuple(self.words(self.row_codes(number)))

    def rows(self, start: int = 0, count: int = PREAMBLE) -> list[Row]:
        part = self.only(slice(start, start + count))
        words = iter(self.words(part.cells()[2]))
        return [tuple(next(words) for _ in range(width)) for width in part.widths.tolist()]

    @cached_property
    def top(self) -> list[Row]:
        """The rows among which a header may be."""
        return self.rows()

    def column(self, index: int) -> Array:
        """One cell of each row."""
        codes = np.empty(len(self), dtype=self.codes.dtype)
        for run in (slice(start, start + _RUN) for start in range(0, len(self), _RUN)):
            self.codes.take(self.starts[run] + index, mode="clip", out=codes[run])
        codes[self.widths <= index] = 0
        return codes

    def cells(self) -> tuple[Array, Array, Array]:
        """Every cell's row, column and code."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.widths)
        columns = np.arange(len(rows)) - (np.cumsum(self.widths) - self.widths)[rows]
        return rows, columns, self.codes[self.starts[rows] + columns]

    def holds(self, codes: Array) -> Array:
        """For each text, whether it is among some codes and not blank."""
        present = np.zeros(len(self.texts), dtype=bool)
        present[codes] = True
        present[0] = False
        return present

    def distinct(self, codes: Array) -> Array:
        """Some codes, each once and without the blank."""
        return np.flatnonzero(self.holds(codes))

    def in_order(self, *columns: Array) -> Array:
        """The codes of some columns, without the blank, as they first appear row by row."""
        count, never = len(columns), np.iinfo(np.int64).max
        first, seen = np.full(len(self.texts), never), np.zeros(len(self.texts), dtype=bool)
        for start in range(0, max(map(len, columns)), _RUN):
            runs = [codes[start : start + _RUN] for codes in columns]
            news = [np.flatnonzero(~seen.take(run)) for run in runs]  # soon there are few
            for place, (run, new) in enumerate(zip(runs, news, strict=True)):
                np.minimum.at(first, run[new], (start + new) * count + place)
                seen[run[new]] = True
        found = np.flatnonzero(seen[1:]) + 1
        return found[np.argsort(first[found])]

    def respaced(self, quietly: bool = False) -> Table:
        """With plain spaces for the no-break ones that are pasted from web pages."""
        odd = self.texts.filter(self.texts.str.contains(NO_BREAK))
        if not len(odd):
            return self
        if not quietly:
            note(self.path, f"no-break spaces were read as plain ones ({show_some(odd, 3)}).")
        return self.reworded(self.texts.str.replace_all(NO_BREAK, " "))

    def is_key(self, index: int) -> bool:
        """Whether each row has a value of its own in a column."""
        return len(self) < len(self.texts) and len(self.distinct(self.column(index))) == len(self)

    def typed(self, index: int) -> Values | None:
        """A frame's column as it was given, unless that is text."""
        given = (self.origin.typed or {}).get(index)
        return None if given is None else taken(given, self.lines - 2)

    def ids(self, codes: Array, *columns: int) -> list[Any]:
        """The nodes that some codes stand for: text, or what a frame has in these columns."""
        kinds = {getattr((self.origin.typed or {}).get(i), "dtype", None) for i in columns}
        if len(kinds) == 1 and (kind := kinds.pop()) is not None and kind.is_integer():
            numbers = self.texts.gather(codes).cast(kind, strict=False)
            if not numbers.null_count():
                return numbers.to_list()
        ids: list[Any] = self.words(codes)
        for index in columns[::-1]:
            if (given := self.typed(index)) is not None:
                row = np.full(len(self.texts), -1)
                row[self.column(index)] = np.arange(len(self))
                found = np.flatnonzero(row[codes] >= 0)
                values = as_list(taken(given, row[codes[found]]))
                for place, value in zip(found.tolist(), values, strict=True):
                    if not isinstance(value, Hashable):
                        raise self.fault(
                            f"{show(value)} cannot be an id. Give each item of a list a row of its "
                            "own, as a frame's explode() does."
                        )
                    ids[place] = value
        return ids

    def skipping(self, count: int) -> Table:
        """Without some lines at the top."""
        if not count:
            return self
        first = show(" ".join(filter(None, self.row(0))))
        note(self.path, f"skipped {counted(count, 'line')} above the table, as a title ({first}).")
        return self.only(slice(count, None))

    def title_rows(self) -> int:
        """How many leading rows have a single cell."""
        if self.origin.typed is not None:
            return 0
        # A frame with an index and one column is saved under a header such as ",gender".
        full = (sum(map(bool, row)) > 1 or len(row) == self.width == 2 for row in self.top)
        return next((number for number, is_full in enumerate(full) if is_full), 0)

    def headed(self, number: int) -> Table:
        """With row `number` as the header. Its repeats, as in joined files, are dropped."""
        table = self.skipping(number)
        header, body = table.row_codes(0), table.only(slice(1, None))
        alike = np.flatnonzero(body.column(0) == header[0])
        for index, code in enumerate(header[:SAMPLE]):
            alike = alike[body.only(alike).column(index) == code]
        alike = alike[body.widths[alike] == len(header)]
        if len(alike) and self.origin.typed is None:
            body = body.only(np.delete(np.arange(len(body)), alike))
        return replace(body, header=table.row(0), header_line=int(table.lines[0]))

    def sums_row(self, index: int) -> bool:
        """Whether the last row is one of totals: it says so in a column, and nothing else does."""
        codes = self.only(slice(-1, None)).column(index)
        is_named = len(self) > 1 and SUMS.fullmatch(self.words(codes)[0])
        return bool(is_named) and np.count_nonzero(self.only(slice(-1)).cells()[2] == codes[0]) == 0

    def without_sums(self, index: int) -> Table:
        """Without the rows of totals at the end."""
        table = self
        while table.sums_row(index):
            word = show(table.row(-1)[index])
            note(self.path, f"line {table.lines[-1]} ({word}) is a row of totals, and was skipped.")
            table = table.only(slice(-1))
        return table

    def with_row_names(self) -> Table:
        """R writes a name before each row, and none for it in the header."""
        header = self.header
        if not (header and len(self) and (self.widths == len(header) + 1).all() and self.is_key(0)):
            return self
        note(self.path, "each row starts with a row name, as R writes them.")
        return replace(self, header=("", *header))

    def names(self) -> list[str]:
        """The columns' names in lower case; one without a name is column1, column2 and so on."""
        header = self.header or ()
        if header and self.width > len(header):
            row = np.argmax(self.widths > len(header))
            raise self.fault(
                f"{self.widths[row]} cells, but the header names {len(header)}. Name every "
                f"column, quote cells that hold the delimiter, or pass {arg('delimiter')}.",
                row,
            )
        cells = [*header, *[""] * (self.width - len(header))]
        names = [folded(cell) or f"column{number}" for number, cell in enumerate(cells, 1)]
        for name, count in Counter(names).items():
            if count > 1:
                raise self.fault(f"{count} columns are named {show(name)}. Rename them.")
        return names

    def find(self, names: list[str], option: str, column: Column) -> int:
        """The index of the column that an option asks for."""
        if isinstance(column, bool) or not isinstance(column, str | int):
            raise InputTypeError(f"{option} must be a column's name or number, not {show(column)}.")
        if isinstance(column, str) and folded(column) in names:
            return names.index(folded(column))
        if str(column).isdecimal() and len(str(column)) < 10 and 1 <= int(column) <= len(names):
            return int(column) - 1
        raise problem(
            self.path,
            f"{arg(option)} is {show(column)}, but the columns are {show_some(names, 12)}. Give a "
            "name, or a number from 1.",
        )
