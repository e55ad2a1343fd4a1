"""What a column's heading says about the names in it."""

from __future__ import annotations

import re

from .cells import ID_NAMES, name_key

# A tie between two people, in the languages whose words cannot be taken for other things.
TIE = re.compile(
    r"friend|nomin|\bnom ?\d|choi|cho[os]s?e|alter|pick|prefer|partner|budd(y|ie)|neighbo|mates?\b"
    r"|contacts?\b(?! ?(n|e|p|d))|advi[cs]|\bties?\b|\btied|link|connect|\bknows?\b|\bedge"
    r"|adjacen|\blikes?\b|\bwho|\bwith\b|peer|follow|freund|\bami(e?s?|g[oa]s?)\b|vriend|wunsch"
)
# Names that are a warning or a rule, and so no friendship.
NOT_CHOICE = re.compile(
    r"\bnot\b|n['’]t\b|\b(dont|cannot|notwith)|\bno\b(?!\W*\d)|avoid|apart\b|separat|dislik|enem"
    r"|least|conflict|bull(y|ie)|away|never|without|exclu|reject|negativ|\bhate|worst|clash"
    r"|together|\bmust\b|twin|sibling|\b(nicht|pas|niet|sin|non)\b"
)
_COUNT = re.compile(r"\b(n|num|number|count|total|how many)\b(?!\W*\d)|degree|score|rating")
_ASIDES = re.compile(
    r"\([^)]*\)|\bat least\b|\b(do )?not (\w+ )?yourself|[,.;] *if (not|no|none)\b.*"
)
_PLACE_IN_SERIES = re.compile(
    r"\d+(st|nd|rd|th)?|\b([a-h]|i{1,3}|iv|one|two|three|four|five|six|first|second|third|fourth"
    r"|fifth|sixth|best|closest|other|another|next|else|more|no|optional)\b"
)


def words(heading: str) -> str:
    """A heading as words in lower case, without its asides."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[a-h]\b)|_", " ", heading).casefold()
    return _ASIDES.sub(" ", spaced).strip() or spaced


def says_tie(heading: str) -> bool:
    """Whether a column of numbers under this heading holds people, and does not count them."""
    return bool(TIE.search(words(heading))) and not _COUNT.search(words(heading))


def says_no_choice(heading: str) -> bool:
    whole = re.fullmatch(r".*\((not|avoid|apart|dislike)[^)]{0,6}\)", heading.casefold())
    return bool(whole or NOT_CHOICE.search(words(heading)))


def says_name(heading: str) -> bool:
    found = re.search(
        r"name|pupil|student|child|person|respondent|member|\bego\b|are you", words(heading)
    )
    return bool(found) or says_id(heading)


def says_id(heading: str) -> bool:
    found = re.search(r"\b(id|upn|uid|number|no|nr|code|e-?mail)\b|^#$|id$", words(heading))
    return bool(found) or name_key(heading) in ID_NAMES[:4]


def series(heading: str) -> str:
    """What the headings of one series, such as Friend 1 and Friend 2, have in common."""
    return name_key(_PLACE_IN_SERIES.sub("", words(heading))).removesuffix("s")


def first_and_last(headings: list[str]) -> tuple[int, int] | None:
    """The columns of a name that is in two parts."""
    patterns = (
        r"(first|given|fore|preferred|vor) ?name|^first$|prénom",
        r"(last|family|sur|nach) ?name|^last$|^nom$",
    )
    found = [[i for i, h in enumerate(headings) if re.search(p, words(h))] for p in patterns]
    return (found[0][0], found[1][0]) if all(found) and found[0][0] != found[1][0] else None
