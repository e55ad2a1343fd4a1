"""A number for each distinct text, so that all later work is on integers.

polars hashes the cells, and the table is probed for a whole block of them at once. That is several
times faster than polars' own categories or a join.
"""

from __future__ import annotations

import numpy as np
import polars as pl

from ..._core.types import Array

_FREE = -1


def _hashes(cells: pl.Series) -> Array:
    return cells.hash().to_numpy().view(np.int64)


class Dictionary:
    """`texts[code]` is the text of a code. The blank text has code 0."""

    def __init__(self) -> None:
        self.texts = pl.Series([""])
        self._hashes = _hashes(self.texts)
        self._slots: Array = np.empty(0, dtype=np.int32)
        self._twins: dict[str, int] = {}  # texts whose hash another text had first

    def _make_room(self, more: int) -> None:
        """Keep the slots at most half full, even if all of the next cells are new."""
        needed = 2 * (len(self._hashes) + more)
        if needed <= len(self._slots):
            return
        self._slots = np.full(1 << needed.bit_length(), _FREE, dtype=np.int32)
        codes = np.setdiff1d(np.arange(len(self._hashes)), list(self._twins.values()), True)
        places = self._hashes[codes]
        while len(codes):
            places &= len(self._slots) - 1
            free = self._slots[places] == _FREE
            self._slots[places[free]] = codes[free]
            waiting = self._slots[places] != codes
            codes, places = codes[waiting], places[waiting] + 1

    def _probe(self, hashes: Array) -> tuple[Array, Array]:
        """Each hash's code, and for each new code a cell that has it."""
        slots, count = self._slots, len(self._hashes)
        known = np.concatenate([self._hashes, hashes])  # with room for every cell
        codes = np.empty(len(hashes), dtype=np.int32)
        waiting, places, news = np.arange(len(hashes)), hashes.copy(), []
        while len(waiting):
            places &= len(slots) - 1
            found = slots.take(places)
            free = np.flatnonzero(found == _FREE)
            wanted = places[free]
            slots[wanted] = free  # of several cells that want a slot, one stays
            winners = free[slots[wanted] == free]
            slots[places[winners]] = np.arange(count, count + len(winners))
            known[count : count + len(winners)] = hashes[winners]
            count += len(winners)
            news.append(waiting[winners])
            found[free] = slots[wanted]
            codes[waiting] = found
            missed = np.flatnonzero(known.take(found) != hashes)
            waiting, places, hashes = waiting[missed], places[missed] + 1, hashes[missed]
        self._hashes = known[:count]
        return codes, np.concatenate(news)

    def encode(self, cells: pl.Series) -> Array:
        """Each cell's code. There must be no nulls."""
        if not len(cells):
            return np.empty(0, dtype=np.int32)
        self._make_room(len(cells))
        codes, news = self._probe(_hashes(cells))
        if len(news):  # adding "" copies them, so that they do not keep their block alive
            self.texts = pl.concat([self.texts, cells.gather(news).alias("") + ""], rechunk=True)
        for cell in (self.texts.gather(codes) != cells).arg_true():
            if cells[cell] not in self._twins:
                self._twins[cells[cell]] = len(self.texts)
                self.texts = pl.concat([self.texts, pl.Series([cells[cell]])])
                self._hashes = np.append(self._hashes, 0)
            codes[cell] = self._twins[cells[cell]]
        return codes


def positions(wanted: pl.Series, among: pl.Series) -> Array:
    """Where each wanted text first is in another column, or -1."""
    dictionary = Dictionary()
    known, asked = dictionary.encode(among), dictionary.encode(wanted)
    place = np.full(len(dictionary.texts), -1)
    place[known[::-1]] = np.arange(len(known))[::-1]
    return place[asked]
