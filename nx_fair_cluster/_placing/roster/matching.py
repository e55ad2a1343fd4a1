"""Finding people by the short forms of their names. What fits several is never guessed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ..._io.tables.names import NUMBERING, People, name_code
from .grid import Row
from .identity import Identity

Parts = tuple[list[str], list[str]]  # the words of a first name, and those of a surname

_MOST_LETTERS = 3  # of a surname, that tell two with one first name apart


def _words(text: str) -> list[str]:
    return [code for word in re.split(r"[\s.,*†]+", text) if (code := name_code(word))]


def name_parts(name: str, surname_first: bool = False) -> tuple[str, str]:
    """A whole name as a first name and a surname, as far as its spelling tells."""
    name = re.sub(NUMBERING, "", name)
    last, comma, first = name.partition(",")
    if comma:
        return first.strip(), last.strip()
    words = name.split()
    capitals = [word for word in words if word.isupper() and len(word.strip(".")) > 1]
    if 0 < len(capitals) < len(words):
        return " ".join(word for word in words if word not in capitals), " ".join(capitals)
    if surname_first and len(words) > 1:
        return " ".join(words[1:]), words[0]
    small = (n for n, word in enumerate(words) if n and word.islower())  # van, de la
    cut = next(small, max(len(words) - 1, 1))
    return " ".join(words[:cut]), " ".join(words[cut:])


def _surname_first(names: Sequence[str], typed: Iterable[str]) -> bool:
    """Whether the single words by which people are called are the last words of their names."""
    called = {name_code(cell) for cell in typed if " " not in cell}
    words = [_words(name) for name in names if "," not in name]
    first, last = (len(called & {own[at] for own in words if len(own) > 1}) for at in (0, -1))
    return last > 2 * first + 2


def _short_forms(first: list[str], last: list[str]) -> Iterator[tuple[str, ...]]:
    if not first:
        return
    givens = {(first[0],), tuple(first)}
    yield from givens
    if not last:
        return
    family = {tuple(last), (last[0],), (last[-1],), *((word,) for word in first[1:])}
    initials = {(word[0],) for word in (*first[1:], *last)} | {tuple(word[0] for word in last)}
    for given in givens:
        yield from ((*given, *rest) for rest in family | initials)
        yield from ((*rest, *given) for rest in family)
    yield from ((first[0][0], *last), (*last, first[0][0]))


class Matcher(People):
    """The people of a sheet, by name, short form, id or address."""

    def __init__(self, names: list[str], parts: list[tuple[str, str]], *aliases: Sequence[str]):
        turned = [f"{last} {first}" if last else "" for first, last in parts]
        super().__init__(names, *aliases, turned)
        self.surnames = [last or first for first, last in parts]
        self._parts: list[Parts] = []
        self._short: dict[tuple[str, ...], list[int]] = {}
        for person, (first, last) in enumerate(parts):
            self._parts.append((_words(first), _words(last)))
            self.call(person, first, last)

    def call(self, person: int, first: str, last: str) -> None:
        """Let a person be known by the short forms of this name."""
        if not any(map(str.isdigit, first + last)) and "@" not in first + last:
            for form in set(_short_forms(_words(first), _words(last))):
                if person not in self._short.setdefault(form, []):
                    self._short[form].append(person)

    @classmethod
    def of(cls, rows: list[Row], who: Identity, shown: list[str] | None = None) -> Matcher:
        names, own = list(map(who.name, rows)), {*who.names, *who.also}
        if who.first and who.last:
            parts = [(row[who.first], who.surname(row)) for row in rows]
        else:
            typed = (cell for row in rows for c, cell in row.cells.items() if c not in own)
            turned = _surname_first(names, typed)
            parts = [name_parts(name, turned) for name in names]
        ids = [[row[column] for row in rows] for column in who.ids]
        mailboxes = [[cell.partition("@")[0] if "@" in cell else "" for cell in c] for c in ids]
        others = list(zip(*map(who.other_names, rows), strict=True))
        whole = [[name if " " in name else "" for name in column] for column in others]
        found = cls(names, parts, *ids, shown or names, *whole, *mailboxes)
        for person, row in enumerate(rows):
            for column in who.also:
                if parts[person][1] not in row[column]:
                    found.call(person, row[column], parts[person][1])
        return found

    def fitting(self, name: str) -> list[int]:
        if found := self.find(name):
            return found
        words = _words(name)
        if found := self._short.get(tuple(words), []):
            return found
        # Where a first name is shared, people add letters of the surname until it is clear.
        alike = self._short.get(tuple(words[:-1]), [])
        if len(words) < 2 or len(alike) < 2 or len(words[-1]) > _MOST_LETTERS:
            return []
        return [p for p in alike if "".join(self._parts[p][1]).startswith(words[-1])]

    def others(self, name: str, person: int) -> list[int]:
        """Those whom a person may mean by a name. Nobody means themselves if another fits."""
        found = self.fitting(name)
        return [other for other in found if other != person] if len(found) > 1 else found

    def mentioned(self, text: str) -> set[int]:
        """Those whom a sentence names in full, or by first name as in "not with Ada"."""
        words = re.findall(r"[^\W\d_][\w'’-]*", text)
        runs = (words[at : at + n] for n in (2, 3) for at in range(len(words) - n + 1))
        called = (word for before, word in pairwise(words) if before.islower() and word.istitle())
        by_first_name = {p for word in called for p in self._short.get((name_code(word),), ())}
        return by_first_name | {person for run in runs for person in self.find(" ".join(run))}
