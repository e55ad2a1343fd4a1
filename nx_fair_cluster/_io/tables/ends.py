"""Which two columns of an edge list are its ends: those that draw on the same values."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations

import polars as pl

from ..._errors import InputError
from ..._messages import arg
from ..._text import show, show_some
from ..._vocabulary import ID_NAMES, WEIGHT_NAMES
from ..account import account
from ..options import ReadOptions
from ..plausibility import check_ends, check_one_table
from .cells import is_number, name_key
from .dictionary import Dictionary
from .edge_header import named_ends
from .headings import says_name
from .ids import whole_numbers
from .profiles import FEW_ROWS, Profile
from .table import Table

_MOST_COLUMNS = 24  # that are compared
_SHARED = 0.2  # the Jaccard index from which two columns draw on the same values
_FEW_VALUES = 10  # as a rating has


def _unclear(table: Table, names: list[str], columns: list[Profile]) -> InputError:
    some = "; ".join(
        f"{show(names[c.index]) if table.header else c.index + 1} ({show_some(c.sample[:2])})"
        for c in columns[:6]
    )
    return table.fault(
        f"it is unclear which columns are the edges' ends: {some}. Pass {arg('source')} and "
        f"{arg('target')}."
    )


def _without_counter(columns: list[Profile]) -> list[Profile]:
    """Without a first column of times or running numbers, if two after it can be the ends."""
    first, second, third = columns[:3]
    if first.is_running:
        counts = second.jaccard(third) > first.jaccard(second) or not first.shared(second)
    else:
        counts = first.is_rising and first.may_be_time and first.jaccard(second) < _SHARED
    is_rating = third.numbers is not None and (third.is_measure or third.count <= _FEW_VALUES)
    ends = second.jaccard(third) >= _SHARED or not is_rating and third.count > 2
    return columns[1:] if counts and ends else columns


def _sharing(columns: list[Profile], people: pl.Series) -> list[tuple[Profile, Profile]]:
    """The pairs of columns that share their values, and that are most like ends."""
    first = (columns[0], columns[1])
    pairs = [(a, b) for a, b in combinations(columns, 2) if a.jaccard(b) >= _SHARED]
    # Columns of small numbers share values by chance, but then they are equal in some rows too.
    pairs = [(a, b) for a, b in pairs if (a, b) == first or a.numbers is None or a.avoids(b)]
    for suits in (
        lambda a, b: not (a.is_measure or b.is_measure),
        lambda a, b: all(pl.Series(c.sample).is_in(people.implode()).any() for c in (a, b)),
        lambda a, b: not (a.may_be_time and b.may_be_time),
    ):
        pairs = [pair for pair in pairs if suits(*pair)] or pairs
    return pairs


def _one_mode(
    table: Table, names: list[str], columns: list[Profile], people: pl.Series
) -> list[Profile] | None:
    """The pair that shares its values, if one does."""
    first, pairs = (columns[0], columns[1]), _sharing(columns, people)
    if not pairs:
        return None
    # The classes of the two ends share their values too, but those are fewer.
    worth = {(a, b): a.jaccard(b) * a.shared(b) for a, b in pairs}
    best = max(pairs, key=worth.__getitem__)
    near = [pair for pair in pairs if 2 * worth[pair] >= worth[best]]
    near = [pair for pair in near if pair == best or not all(map(Profile.describes, pair, best))]
    if first in pairs and all(set(pair) & set(first) for pair in near):
        steps = first[0].is_rising and first[0].agrees(first[1]) and tuple(columns[1:3]) in pairs
        return columns[1:3] if steps else list(first)  # else a weight ranges like the ids
    if len(near) > 1:
        raise _unclear(table, names, [c for c in columns if any(c in pair for pair in near)])
    return list(best)


def _two_mode(table: Table, names: list[str], columns: list[Profile]) -> list[Profile]:
    """Without shared values, the first two columns, unless the second is a predicate."""
    first, second, third = columns[:3]
    if second.numbers is None and third.numbers is None and not first.shared(second):
        if second.count == 1 < third.count:
            return [first, third]
        if not table.header and 3 * second.count < min(first.count, third.count):
            raise _unclear(table, names, columns)
    return [first, second]


class Ends:
    """An edge list's columns, and the two that are its ends."""

    def __init__(self, table: Table, options: ReadOptions, people: pl.Series) -> None:
        self._table, self._names, self._options = table, table.names(), options
        if len(self._names) < 2:
            raise table.fault(f"an edge list needs two columns. Pass {arg('delimiter')}.")
        named = named_ends(table.header or ())
        given = [
            None if column is None else table.find(self._names, option, column)
            for option, column in (("source", options.source), ("target", options.target))
        ]
        found = list(named or (self._by_evidence(given, people) if None in given else (0, 1)))
        self.source, self.target = (
            own if index is None else index for index, own in zip(given, found, strict=True)
        )
        if self.source == self.target:
            raise table.fault(
                f"{arg('source')} and {arg('target')} are the same column. Pass both."
            )
        if options.target is None and self._names[self.target] in WEIGHT_NAMES:
            raise table.fault(
                f"one end of the edges is missing. Pass {arg('source')} and {arg('target')}."
            )
        check_one_table(table, self.pair, options)
        guess = self._check_guess() if not named and options.source is None else ""
        account(table.path, f"a table with the ends in {self.shown}", guess)

    @property
    def pair(self) -> tuple[int, int]:
        return self.source, self.target

    @cached_property
    def _columns(self) -> list[Profile]:
        table = self._table
        plain = whole_numbers(table.texts)
        spelled = None if plain is table.texts else Dictionary().encode(plain)
        return [Profile(table, index, spelled) for index in range(len(self._names))]

    def _candidates(self) -> list[Profile]:
        """The columns that are no row names, times or weights, if two are left."""
        header, names = self._table.header, self._names
        row_names = bool(header and not header[0])
        everything = [c for c in self._columns[row_names:_MOST_COLUMNS] if c.count or c.index == 1]
        columns = [c for c in everything if not (c.is_time or names[c.index] in WEIGHT_NAMES)]
        return columns if len(columns) > 1 else everything

    def _narrowed(self, columns: list[Profile], people: pl.Series) -> list[Profile]:
        """The candidates, with the two ends first."""
        table, names = self._table, self._names
        if len(table) < FEW_ROWS and all(column.numbers is not None for column in columns):
            return columns
        columns = _without_counter(columns) if len(columns) > 2 else columns
        if len(columns) > 2 and self._options.names_weight:
            weight = table.find(names, "weight", self._options.weight or "")
            columns = [column for column in columns if column.index != weight]
        if len(columns) < 3:
            return columns
        return _one_mode(table, names, columns, people) or _two_mode(table, names, columns)

    def _by_evidence(self, given: list[int | None], people: pl.Series) -> list[int]:
        if len(self._names) == 2 or not len(self._table):
            return [1, 0] if given[0] == 1 or given[1] == 0 else [0, 1]
        if len(columns := self._candidates()) < 2:
            return [0, 1]
        if known := [self._columns[index] for index in given if index is not None]:
            others = [column for column in columns if column is not known[0]]
            return [max(others, key=lambda c: max(c.jaccard(known[0]), _SHARED / 2)).index] * 2
        return [column.index for column in self._narrowed(columns, people)[:2]]

    @property
    def shown(self) -> str:
        """The two columns, as a message names them."""
        if not self._table.header:
            return f"columns {self.source + 1} and {self.target + 1}"
        return f"{show(self._names[self.source])} and {show(self._names[self.target])}"

    def _check_guess(self) -> str:
        """Refuse ends that are unlikely. Gives a note, unless there was no other way to read it."""
        table, names = self._table, self._names
        if table.width > 2:
            check_ends(table, *(self._columns[end] for end in self.pair))
        either = f"{arg('source')} and {arg('target')}"
        if not table.header:
            guess = f"{self.shown} were taken for the edges' ends. If that is wrong, pass {either}."
            return guess if self.pair != (0, 1) else ""
        is_id = self._options.shape is None and name_key(names[self.source]) in ID_NAMES
        if (
            is_id
            and not table.holds(table.column(self.source))[table.column(self.target)].any()
            and table.is_key(self.source)
        ):
            raise table.fault(
                f"this looks like a node table: pass it as {arg('nodes')}, beside the edges. If it "
                f"does list edges, pass {either}."
            )
        is_frame = table.origin.typed is not None
        is_plain = is_frame or all(map(says_name, (names[end] for end in self.pair)))
        if is_plain:
            guess = (
                f"the edges' ends were taken from {self.shown}. If that is wrong, pass {either}."
            )
            return guess if len(names) > 2 else ""
        return (
            f"the first row was taken for a header, with the edges' ends in {self.shown}. If that "
            f"is wrong, pass {arg('header')}, or {either}."
        )

    def may_weigh(self, index: int) -> bool:
        """Whether a column that has no name may be the weight."""
        column, ends = self._columns[index], [self._columns[end] for end in self.pair]
        if not any(map(is_number, column.sample)) or column.is_time:
            return not column.sample and bool(column.count)  # it may start below the sample
        if index < min(self.pair) and column.is_rising or column.is_epoch:
            return False
        others = [c for c in self._columns[:_MOST_COLUMNS] if c not in (column, *ends)]
        is_class = any(
            column.describes(end) and other.describes(opposite) and column.shared(other)
            for end, opposite in (ends, ends[::-1])
            for other in others
        )
        return not is_class
