"""Finding people by the short forms of their names. What fits several is never guessed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ..tables.headings import is_negative
from ..tables.names import NUMBERING, WORD, People, name_code, remarks, without_remarks
from .block import Row, Who

Parts = tuple[list[str], list[str]]  # the words of a first name, and those of a surname

_TRAILING_CLASS = re.compile(r"(?<=[^\W\d]) [-–]? ?(?=\w{1,4}$)(?=\w*\d)(?=\w*[^\W\d])\w+$")
_MOST_LETTERS = 3  # of a surname, that tell two with one first name apart


def _words(text: str) -> list[str]:
    return [code for word in re.split(r"[\s.,*†]+", text) if (code := name_code(word))]


def bare(name: str) -> str:
    """A name without the class or remark that a list puts after it, as in "Ada Fir (7A)"."""
    return _TRAILING_CLASS.sub("", without_remarks(name)) or name


def name_parts(name: str, surname_first: bool = False) -> tuple[str, str]:
    """A whole name as a first name and a surname, as far as its spelling tells."""
    name = re.sub(NUMBERING, "", bare(name))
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


def _parts(rows: list[Row], who: Who, names: list[str]) -> list[tuple[str, str]]:
    """Each row's first name and surname."""
    if who.first and who.last:
        return [(row[who.first], who.surname(row)) for row in rows]
    own = {*who.names, *who.also}
    typed = (cell for row in rows for c, cell in row.cells.items() if c not in own)
    turned = _surname_first(names, typed)
    return [name_parts(name, turned) for name in names]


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
        super().__init__(names, *aliases, turned, list(map(bare, names)))
        self._splits: dict[str, list[str]] = {}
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
    def of(cls, rows: list[Row], who: Who, shown: list[str] | None = None) -> Matcher:
        names = list(map(who.name, rows))
        parts = _parts(rows, who, names)
        ids = [[row[column] for row in rows] for column in who.ids]
        mailboxes = [[cell.partition("@")[0] if "@" in cell else "" for cell in c] for c in ids]
        others = list(zip(*map(who.other_names, rows), strict=True))
        whole = [[name if " " in name else "" for name in column] for column in others]
        found = cls(names, parts, *ids, shown or names, *whole, *mailboxes)
        found.shown = shown or names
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

    def _in_piece(self, piece: str) -> list[str]:
        """Names are found beside remarks and classes, but not beside a "not" or half a name."""
        if self.fitting(piece) or is_negative(piece):
            return [piece]
        if (plain := bare(piece)) != piece and self.fitting(plain):
            return [plain, *(remark for remark in remarks(piece) if self.named_in(remark))]
        words, names, rest, end = WORD.findall(plain), [], [], 0
        for start, stop in self._full_names(words):
            names.append(" ".join(words[start:stop]))
            rest.append(words[end:start])
            end = stop
        strangers = [
            [w for w in run if w.istitle() and w.isalpha()] for run in (*rest, words[end:])
        ]
        if not names or any(len(run) == 1 for run in strangers):
            return super()._in_piece(piece)
        return names + [" ".join(run) for run in strangers if run]

    def names_in(self, cell: str) -> list[str]:
        """`split`, remembered for cells that recur."""
        if cell not in self._splits:
            self._splits[cell] = self.split(cell) if cell else []
        return self._splits[cell]

    def mentioned(self, text: str) -> set[int]:
        """Those whom a sentence names in full, or by first name as in "not with Ada"."""
        words = WORD.findall(text)
        called = (word for before, word in pairwise(words) if before.islower() and word.istitle())
        by_first_name = {p for word in called for p in self._short.get((name_code(word),), ())}
        return by_first_name | self.named_in(text)
