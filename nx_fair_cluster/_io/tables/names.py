"""Finding people by name, as others spell it. Nobody is ever guessed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

from ..._vocabulary import UNKNOWN_SPELLINGS, means, pattern

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "ð": "d"})
_INSIDE_NAMES = re.compile(r"[\u0300-\u036f\s\u200b'’`´()]|(?<!\d)[-‐–.](?!\d)")
_NOBODY = UNKNOWN_SPELLINGS | {"0", "[]"}
NUMBERING = r"(?:^|\s)\d{1,3}(?:\) ?|\. )(?=[^\W\d])"  # as in "1) Ada 2) Ben"
_SEPARATORS = (  # from the surest to those that can also stand inside a name
    re.compile(rf"[;|\n\t、，；。·•・\\]|{NUMBERING}"),
    re.compile(","),
    re.compile(rf"[/&+]|\s[-–—]\s|{pattern('and').pattern}"),
)
_REMARK = re.compile(r"[(（][^()（）]*[)）]|(?<=\w )\[[^\[\]]*\]")
WORD = re.compile(r"[^\W_][\w'’\u0300-\u036f-]*")
_LONGEST_NAME = 5  # words
_LEAST_LIKENESS = 60  # of 100, for a name to be offered as near
_FEW_PEOPLE = 500  # are all compared with a misspelt name; of more, only those who may be near
_MOST_CANDIDATES = 50  # for one word of it


@lru_cache(maxsize=4096)
def name_code(name: str) -> str:
    """What is left of a name without case, spacing and accents, with "Last, First" turned round."""
    last, comma, first = name.partition(",")
    if comma and "," not in first and not any(map(str.isdigit, name)):
        name = f"{first} {last}"
    return _INSIDE_NAMES.sub("", unicodedata.normalize("NFKD", name.casefold())).translate(_LETTERS)


def without_remarks(text: str) -> str:
    """Text without what stands in brackets."""
    return " ".join(_REMARK.sub(" ", text).split())


def remarks(text: str) -> list[str]:
    return [remark[1:-1].strip() for remark in _REMARK.findall(text)]


def slips(code: str) -> set[str]:
    """A text, and the text less each letter. Two texts a slip of the pen apart share one."""
    return {code, *(code[:at] + code[at + 1 :] for at in range(len(code)))}


def _keys_of(name: str) -> set[str]:
    return slips(name_code(name)) | set(map(name_code, name.split()))


def _cut(separator: re.Pattern[str], text: str) -> list[str]:
    """`re.split`, without the groups that the pattern has."""
    return separator.split(text)[:: separator.groups + 1]


class People:
    """Some people's names, and the other texts, such as ids, that stand for them."""

    def __init__(self, names: Sequence[str], *aliases: Sequence[str]) -> None:
        self.names = names
        self.shown = list(names)  # as people are told apart: with their ids, if they share a name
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
        for name in names:  # namesakes are not told apart by their case or accents
            if self._exact.get(name) != self._loose.get(name_code(name)):
                self._exact.pop(name, None)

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

    def _full_names(self, words: list[str]) -> Iterator[tuple[int, int]]:
        """Where the runs of words that are somebody's whole name begin and end."""
        start = 0
        while start < len(words) - 1:
            ends = range(min(start + _LONGEST_NAME, len(words)), start + 1, -1)
            if end := next((end for end in ends if self.find(" ".join(words[start:end]))), 0):
                yield start, end
            start = end or start + 1

    def named_in(self, text: str) -> set[int]:
        """Those whose whole name stands anywhere in a text."""
        words = WORD.findall(re.sub(r"['’]s\b", "", text))
        runs = (" ".join(words[start:end]) for start, end in self._full_names(words))
        whole = text if any(map(str.isalpha, text)) else ""
        return {person for name in (whole, *runs) for person in self.find(name)}

    def _in_piece(self, piece: str) -> list[str]:
        """The names in a text that has no separator."""
        words = piece.split()
        all_ids = all(map(self.find, words)) or all(map(str.isdecimal, words))
        return words if all_ids else [piece]

    def split(self, cell: str, level: int = 0) -> list[str]:
        """The names in a cell."""
        cell = cell.strip()
        if cell in self._exact:
            return [cell]
        if not level:  # a separator inside a remark separates no names
            cell = _REMARK.sub(lambda r: re.sub(r"[;,/&+|\n]", " ", r[0]), cell)
        cell = cell.strip("{}'\" " if _REMARK.search(cell) else "[]{}'\" ")
        if level > 1 and self.find(cell):
            return [cell]
        if cell.casefold() in _NOBODY or means("nobody", cell) or means("no", cell):
            return [cell] if self.find(cell) else []
        if level == len(_SEPARATORS):
            return self._in_piece(cell)
        parts = [part.strip(" '\"") for part in _cut(_SEPARATORS[level], cell)]
        pieces = self._comma_parts(list(filter(None, parts))) if level == 1 else parts
        return [name for piece in pieces for name in self.split(piece, level + 1)]

    @cached_property
    def _near_keys(self) -> dict[str, list[int]]:
        index: dict[str, list[int]] = {}
        for person, name in enumerate(self.names):
            for key in _keys_of(name):
                index.setdefault(key, []).append(person)
        return index

    def _candidates(self, name: str) -> Sequence[str]:
        if len(self.names) <= _FEW_PEOPLE:
            return self.names
        near = {
            p for key in _keys_of(name) for p in self._near_keys.get(key, ())[:_MOST_CANDIDATES]
        }
        return [self.names[person] for person in sorted(near)]

    def nearest(self, name: str) -> tuple[str, ...]:
        """The names that a name that matches nobody may have meant."""
        if name.isdecimal():
            return ()
        from rapidfuzz import fuzz, process, utils

        found = process.extract(
            name,
            self._candidates(name),
            scorer=fuzz.WRatio,
            processor=utils.default_process,
            limit=30,
            score_cutoff=_LEAST_LIKENESS,
        )
        likeness = {
            t: max(score, fuzz.ratio(name_code(name), name_code(t))) for t, score, _ in found
        }
        return tuple(sorted(likeness, key=lambda text: -likeness[text])[:3])
