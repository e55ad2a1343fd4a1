"""What the text in a table's cells means."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from ..._network.groups import folded
from ..._text import show
from ..files import problem

_BLANKS = " \t\n\r\f\v\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"
_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]|'*[\t\r\n]")
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?(e[+-][0-9]+)?")
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def trimmed(text: str) -> str:
    """Text without the spaces around it, invisible ones included."""
    return text.strip(_BLANKS)


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The reverse of `guarded`."""
    return text[1:] if text[:1] == "'" and _FORMULA.match(text, 1) else text


def is_number(text: str) -> bool:
    """Whether text is a number in any of the usual spellings."""
    return bool(_NUMBER.fullmatch(text))


def name_key(text: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", folded(text))


def typed(texts: Collection[str]) -> dict[str, Any]:
    """Each of a column's distinct texts as a number if all are plain numbers, else as itself."""
    if all(map(_INTEGER.fullmatch, texts)):
        return {text: int(text) for text in texts}
    if all(map(_DECIMAL.fullmatch, texts)) and len(set(map(float, texts))) == len(texts):
        return {text: float(text) for text in texts}
    return {text: text for text in texts}


def decimal_mark(path: Path, texts: Iterable[str], delimiter: str | None) -> str:
    """Whether a column's numbers have a decimal point or a decimal comma."""
    numbers = [text for text in texts if is_number(text)]
    for mark in ".,":
        for text in numbers:
            last = text.rfind(mark) > text.rfind(",."[mark == ","])
            if last and not _THOUSANDS[mark].fullmatch(text):
                return mark
    doubtful = ",." if delimiter == ";" else ","
    for text in numbers:
        if any(mark in text for mark in doubtful):
            raise problem(
                path,
                f"{show(text)} may have decimals or thousands. Pass `decimal` as . or ,",
            )
    return "."


def as_number(text: str, mark: str) -> float | None:
    """The value of text with this decimal mark; None if it is no such number."""
    if not is_number(text):
        return None
    other = ",."[mark == ","]
    whole, point, fraction = text.partition(mark)
    if other in whole and _THOUSANDS[other].fullmatch(whole):
        whole = whole.replace(other, "")
    try:
        plain = whole + "." * len(point) + fraction
        return None if other in whole + fraction else float(plain) if point else _whole(plain)
    except ValueError:
        return None


def _whole(text: str) -> float:
    return int(text) if text.isdecimal() and len(text) < 16 else float(text)
