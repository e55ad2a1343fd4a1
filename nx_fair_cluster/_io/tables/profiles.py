"""What a column of an edge list holds, and how two columns compare."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from ..._core.types import Array
from ..._vocabulary import TIME_HEADING
from . import headings
from .cells import MOMENT
from .table import SAMPLE, Table

FEW_ROWS = 4  # are evidence of nothing
_SECONDS = (10**8, 2**31)  # since 1970; or a thousand times as many


@dataclass(eq=False)
class Profile:
    """What one column holds."""

    table: Table
    index: int
    spelled: Array | None  # for each of the table's codes, one that equal numbers share

    @cached_property
    def codes(self) -> Array:
        own = self.table.column(self.index)
        return own if self.spelled is None else self.spelled[own]

    @cached_property
    def holds(self) -> Array:
        return self.table.holds(self.codes)

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(self.holds))

    @cached_property
    def sample(self) -> list[str]:
        return list(
            filter(None, self.table.words(self.table.only(slice(SAMPLE)).column(self.index)))
        )

    @cached_property
    def numbers(self) -> Array | None:
        """The sample as numbers, if all of it is."""
        found = pl.Series(self.sample, dtype=pl.String).cast(pl.Float64, strict=False)
        return (
            None
            if not len(found) or not found.is_finite().fill_null(False).all()
            else found.to_numpy()
        )

    @property
    def is_rising(self) -> bool:
        return self.numbers is not None and bool((np.diff(self.numbers) >= 0).all())

    @cached_property
    def is_time(self) -> bool:
        header = self.table.header or ()
        heading = headings.words(header[self.index]) if self.index < len(header) else ""
        if any(map(str.isdigit, "".join(self.sample))) and TIME_HEADING.search(heading):
            return True
        return bool(self.sample) and all(map(MOMENT.match, self.sample))

    @property
    def is_epoch(self) -> bool:
        """Whether the numbers may be seconds since 1970. Long ids look like that too."""
        if (values := self.numbers) is None:
            return False
        low, high = _SECONDS
        return any(low * n <= values.min() and values.max() < high * n for n in (1, 1000))

    @property
    def may_be_time(self) -> bool:
        """The same, or rising multiples of one step, as a sensor's readings are."""
        if self.numbers is None or not self.is_rising:
            return self.is_epoch
        return self.is_epoch or np.gcd.reduce(np.diff(self.numbers).clip(0, 2**62).astype(int)) >= 5

    @property
    def is_running(self) -> bool:
        values = self.numbers
        counts = values is not None and len(values) >= FEW_ROWS and (np.diff(values) == 1).all()
        return bool(counts) and self.count == len(self.table)

    @property
    def is_measure(self) -> bool:
        return self.numbers is not None and bool((self.numbers % 1).any())

    def describes(self, end: Profile) -> bool:
        """Whether each value of `end` always comes with the same value of this column."""
        own = np.zeros(len(self.table.texts), dtype=np.int32)
        own[end.codes] = self.codes
        return end.count < len(self.table) and bool((own[end.codes] == self.codes).all())

    def shared(self, other: Profile) -> int:
        return int(np.count_nonzero(self.holds & other.holds))

    def jaccard(self, other: Profile) -> float:
        shared = self.shared(other)
        return shared and shared / (self.count + other.count - shared)

    def _equal_rows(self, other: Profile) -> tuple[int, float]:
        """In how many rows two columns are equal, and in how many they would be by chance."""
        size = len(self.table.texts)
        ours, theirs = (np.bincount(c.codes, minlength=size)[1:] for c in (self, other))
        equal = np.count_nonzero((self.codes == other.codes) & (self.codes > 0))
        return int(equal), float(ours @ theirs / len(self.table))

    def agrees(self, other: Profile) -> bool:
        """Whether two columns are equal about as often as unrelated ones would be."""
        equal, expected = self._equal_rows(other)
        return expected >= 3 and 0.4 < equal / expected < 2.5

    def often_equals(self, other: Profile) -> bool:
        """Whether two columns are equal by chance or more often, but not in nearly every row."""
        equal, expected = self._equal_rows(other)
        return equal >= 3 and 0.4 * expected < equal < 0.9 * len(self.table)

    def avoids(self, other: Profile) -> bool:
        """Whether two columns are seldom equal, as an edge's ends are."""
        equal, expected = self._equal_rows(other)
        if equal > expected / 10:  # some networks have loops, but in few of their rows
            return expected * 2.5 < equal < len(self.table) / 10
        return expected >= 3 or self.jaccard(other) > 0.4
