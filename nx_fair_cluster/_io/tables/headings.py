"""What a column's heading says about the names in it."""

from __future__ import annotations

import re

from .cells import ID_NAMES, name_key
from .vocabulary import mentions

_ASIDES = re.compile(
    r"\([^)]*\)|\bat least\b|\b(do )?not (\w+ )?yourself|[,.;] *if (not|no|none)\b.*"
)
_PLACE_IN_SERIES = re.compile(
    r"\d+(st|nd|rd|th|er|e|o|a)?|\b([a-h]|i{1,3}|iv|one|two|three|four|five|six|first|second|third|fourth"
    r"|fifth|sixth|best|closest|other|another|next|else|more|no|optional|erste[rs]?|zweite[rs]?"
    r"|dritte[rs]?|premi[eè]re?|deuxi[eè]me|troisi[eè]me|primer[oa]?|segund[oa]|tercer[oa]?)\b"
)


def words(heading: str) -> str:
    """A heading as words in lower case, without its asides."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[a-h]\b)|_", " ", heading).casefold()
    return _ASIDES.sub(" ", spaced).strip() or spaced


def says_tie(heading: str) -> bool:
    """Whether a column of numbers under this heading holds people, and does not count them."""
    text = words(heading)
    tied = any(mentions(meaning, text) for meaning in ("friend", "choice", "tie"))
    return tied and not mentions("count", text)


def says_separation(heading: str) -> bool:
    aside = re.fullmatch(r".*\(([^)]{1,16})\)", heading)
    texts = [words(heading), aside[1] if aside else ""]
    return any(mentions(meaning, text) for meaning in ("separation", "trouble") for text in texts)


def says_no_choice(heading: str) -> bool:
    """Whether the names under this heading are a warning or a rule, and so no friendship."""
    return says_separation(heading) or mentions("togetherness", words(heading))


def says_name(heading: str) -> bool:
    return mentions("name", words(heading)) or says_id(heading)


def says_id(heading: str) -> bool:
    return mentions("id", words(heading)) or name_key(heading) in ID_NAMES[:4]


def series(heading: str) -> str:
    """What the headings of one series, such as Friend 1 and Friend 2, have in common."""
    return name_key(_PLACE_IN_SERIES.sub("", words(heading))).removesuffix("s")


def first_and_last(headings: list[str]) -> tuple[int, int] | None:
    """The columns of a name that is in two parts."""
    first, last = (
        [i for i, heading in enumerate(headings) if mentions(meaning, words(heading))]
        for meaning in ("first name", "last name")
    )
    return (first[0], last[0]) if first and last and first[0] != last[0] else None
