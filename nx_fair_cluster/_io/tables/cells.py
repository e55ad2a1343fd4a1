"""What the text in a table's cells means."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from ..._network.groups import folded

BLANKS = " \t\n\r\f\v\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"
FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]|'*[\t\r\n]")
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
DECIMAL = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-][0-9]+)?")
MOMENT = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}($|[ T])|\d\d?:\d\d")  # a date or a time of day


def trimmed(text: str) -> str:
    """Text without the spaces around it, invisible ones included."""
    return text.strip(BLANKS)


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if FORMULA.match(text) else text


def is_number(text: str) -> bool:
    """Whether text is a number in any of the usual spellings."""
    return bool(_NUMBER.fullmatch(text))


def name_key(text: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", folded(text))


def typed(texts: Collection[str]) -> dict[str, Any]:
    """Each of a column's distinct texts as a number if all are plain numbers, else as itself."""
    if all(map(INTEGER.fullmatch, texts)):
        return {text: int(text) for text in texts}
    if all(map(DECIMAL.fullmatch, texts)) and len(set(map(float, texts))) == len(texts):
        return {text: float(text) for text in texts}
    return {text: text for text in texts}


def cell_text(value: Any) -> str:
    """A value as a cell. 7.0 is 7, as one gap makes a column of ids floats."""
    if isinstance(value, np.ndarray | list):
        return "; ".join(map(cell_text, value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return "" if value is None else str(value)
