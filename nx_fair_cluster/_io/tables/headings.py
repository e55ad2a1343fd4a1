"""What a column's heading says about the names in it."""

from __future__ import annotations

import re
from collections.abc import Callable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ..._vocabulary import ID_NAMES, LIMIT, mentions, pattern, unaccented
from .cells import name_key

_ASIDES = re.compile(r"\([^)]*\)|(?<=\w{3})[.?!] .*|[,;] *if .*|\bat least\b|\bnot (\w+ )?yourself")
_SHORT_ASIDE = 18  # letters, such as "(not with)"


class Sense(Enum):
    """The kind of tie that a heading gives the names below it."""

    FRIEND = auto()
    APART = auto()
    TOGETHER = auto()
    CHOSEN_BY = auto()
    BOTH_WAYS = auto()
    UNKNOWN = auto()


def _spaced(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[a-h]\b)|_", " ", heading).casefold()


def words(heading: str) -> str:
    """A heading as words in lower case, without what stands in brackets."""
    return re.sub(r"\([^)]*\)", " ", _spaced(heading)).strip() or _spaced(heading)


def is_negative(text: str) -> bool:
    return any(mentions(meaning, text) for meaning in ("negation", "separation", "trouble"))


class _Parts(NamedTuple):
    """A heading's main words, and its asides other than instructions on how to answer."""

    main: str
    asides: list[str]

    @classmethod
    def of(cls, heading: str) -> _Parts:
        text = LIMIT.sub(" ", unaccented(_spaced(heading)))
        asides = [found[0] for found in _ASIDES.finditer(text)]
        main = _ASIDES.sub(" ", text).strip() or text
        return cls(main, [aside for aside in asides if not mentions("instruction", aside)])

    def says(self, *meanings: str) -> bool:
        return any(mentions(meaning, self.main) for meaning in meanings)

    @property
    def negative_asides(self) -> list[str]:
        return [aside for aside in self.asides if is_negative(aside.strip("()"))]


def _negates_parting(h: _Parts) -> bool:
    """As in "do not separate from", but not in "not with, keep apart"."""
    clauses = re.split(r"[,;:/]| [-–] ", h.main)
    after = (pattern("negation").split(clause)[1:] for clause in clauses)
    return any(rest and mentions("parting", rest[-1] or "") for rest in after)


def _has_doubt_aside(h: _Parts) -> bool:
    return h.says("friend", "choice") and bool(h.negative_asides)


def _has_negative_aside(h: _Parts) -> bool:
    return any(len(aside) <= _SHORT_ASIDE or aside[0] != "(" for aside in h.negative_asides)


# The first rule that holds decides. tests/cases/headings.csv scores them.
_RULES: dict[str, tuple[Callable[[_Parts], bool], Sense]] = {
    "the names are the choosers": (lambda h: h.says("chosen by"), Sense.CHOSEN_BY),
    "a parting is negated": (_negates_parting, Sense.TOGETHER),
    "a friend, with a reservation": (
        lambda h: h.says("friend", "choice") and h.says("reservation") and not h.says("separation"),
        Sense.BOTH_WAYS,
    ),
    "a word of separation or trouble": (lambda h: h.says("separation", "trouble"), Sense.APART),
    "a minus sign or a sad face": (
        lambda h: any(not name_key(aside) for aside in h.negative_asides),
        Sense.APART,
    ),
    "a friend, and a negation of something else": (
        lambda h: h.says("negation") and h.says("friend") and not h.says("company"),
        Sense.BOTH_WAYS,
    ),
    "a negation": (lambda h: h.says("negation"), Sense.APART),
    "a friend, with a negative aside": (_has_doubt_aside, Sense.BOTH_WAYS),
    "a negative aside": (_has_negative_aside, Sense.APART),
    "a word of togetherness": (lambda h: h.says("togetherness"), Sense.TOGETHER),
    "a word for friend or choice": (
        lambda h: any(mentions(m, " ".join([h.main, *h.asides])) for m in ("friend", "choice")),
        Sense.FRIEND,
    ),
}


@lru_cache(maxsize=1024)
def sense(heading: str) -> Sense:
    parts = _Parts.of(heading)
    return next((found for holds, found in _RULES.values() if holds(parts)), Sense.UNKNOWN)


def says_tie(heading: str) -> bool:
    """Whether a column of numbers under this heading holds people, and does not count them."""
    text = words(heading)
    tied = any(mentions(meaning, text) for meaning in ("friend", "choice", "tie"))
    return tied and not mentions("count", text)


def says_no_choice(heading: str) -> bool:
    """Whether the names under this heading may be a warning or a rule, and so no friendship."""
    return sense(heading) in (Sense.APART, Sense.TOGETHER, Sense.BOTH_WAYS)


def says_name(heading: str) -> bool:
    return mentions("name", words(heading)) or says_id(heading)


def says_id(heading: str) -> bool:
    return mentions("id", words(heading)) or name_key(heading) in ID_NAMES[:4]


def series(heading: str) -> str:
    """What the headings of one series, such as Friend 1 and Friend 2, have in common."""
    plain = pattern("place in series").sub("", unaccented(words(heading)))
    return name_key(plain).removesuffix("s")
