"""Finding people by name, as others spell it. Nobody is ever guessed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence

from ..._network.groups import UNKNOWN_SPELLINGS
from .vocabulary import means

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "ð": "d"})
_INSIDE_NAMES = re.compile(r"[\u0300-\u036f\s\u200b'’`´()]|(?<!\d)[-‐–.](?!\d)")
_NOBODY = UNKNOWN_SPELLINGS | {"0", "[]"}
NUMBERING = r"(?:^|\s)\d{1,3}(?:\) ?|\. )(?=[^\W\d])"  # as in "1) Ada 2) Ben"
_SEPARATORS = (rf"[;|\n]|{NUMBERING}", ",", r"/|&|\+|\band\b|\s(?:or|und|oder|et|ou|y)\s")
_LEAST_LIKENESS = 60  # of 100, for a name to be offered as near


def name_code(name: str) -> str:
    """What is left of a name without case, spacing and accents, with "Last, First" turned round."""
    last, comma, first = name.partition(",")
    if comma and "," not in first and not any(map(str.isdigit, name)):
        name = f"{first} {last}"
    return _INSIDE_NAMES.sub("", unicodedata.normalize("NFKD", name.casefold())).translate(_LETTERS)


class People:
    """Some people's names, and the other texts, such as ids, that stand for them."""

    def __init__(self, names: Sequence[str], *aliases: Sequence[str]) -> None:
        self.names = names
        self._exact: dict[str, list[int]] = {}
        self._loose: dict[str, list[int]] = {}
        self._commas = 2 * sum("," in name for name in names) > len(names)
        unturned = [[name.replace(",", " ") for name in names]] * self._commas
        for texts in (names, *aliases, *unturned):
            for table, keys in ((self._exact, texts), (self._loose, map(name_code, texts))):
                new: dict[str, list[int]] = {}
                for person, key in enumerate(keys):
                    if key and key not in table:
                        new.setdefault(key, []).append(person)
                table.update(new)
            if texts is names:  # namesakes are not told apart by their case or accents
                self._exact = {
                    n: p for n, p in self._exact.items() if p == self._loose.get(name_code(n))
                }

    def namesakes(self) -> list[list[int]]:
        """The groups of people who have one name."""
        groups: dict[str, list[int]] = {}
        for person, name in enumerate(self.names):
            groups.setdefault(name_code(name), []).append(person)
        return [people for people in groups.values() if len(people) > 1]

    def find(self, name: str) -> list[int]:
        """Everybody who has this name."""
        return self._exact.get(name) or self._loose.get(name_code(name), [])

    def fitting(self, name: str) -> list[int]:
        """Everybody whom this name can stand for. A subclass may know of short forms."""
        return self.find(name)

    def _comma_parts(self, parts: list[str]) -> Iterable[str]:
        """The parts between commas, of which two may be one "Last, First"."""
        while parts:
            pair = ", ".join(parts[:2])
            alone = bool(self.find(parts[0]) or len(parts) < 2 or self.find(parts[1]))
            alone = alone or all(map(self.fitting, parts[:2]))
            both = self.find(parts[0]) and self.find(parts[-1] if len(parts) < 2 else parts[1])
            joined = (self.find(pair) and not both) or (self._commas and not alone)
            yield pair if joined else parts[0]
            parts = parts[2 if joined else 1 :]

    def split(self, cell: str, level: int = 0) -> list[str]:
        """The names in a cell."""
        cell = cell.strip()
        if cell in self._exact:
            return [cell]
        cell = cell.strip("[]{}'\" ")
        if level > 1 and self.find(cell):
            return [cell]
        if cell.casefold() in _NOBODY or means("nobody", cell) or means("no", cell):
            return [cell] if self.find(cell) else []
        if level < len(_SEPARATORS):
            parts = [part.strip(" '\"") for part in re.split(_SEPARATORS[level], cell)]
            pieces = self._comma_parts(list(filter(None, parts))) if level == 1 else parts
            return [name for piece in pieces for name in self.split(piece, level + 1)]
        words = cell.split()
        all_ids = all(map(self.find, words)) or all(map(str.isdecimal, words))
        return words if all_ids else [cell]

    def nearest(self, name: str) -> tuple[str, ...]:
        """The names that a name that matches nobody may have meant."""
        if name.isdecimal():
            return ()
        from rapidfuzz import fuzz, process, utils

        found = process.extract(
            name,
            self.names,
            scorer=fuzz.WRatio,
            processor=utils.default_process,
            limit=30,
            score_cutoff=_LEAST_LIKENESS,
        )
        likeness = {
            t: max(score, fuzz.ratio(name_code(name), name_code(t))) for t, score, _ in found
        }
        return tuple(sorted(likeness, key=lambda text: -likeness[text])[:3])
