"""Columns of text as numbers."""

from __future__ import annotations

import numpy as np
import polars as pl

from ..._core.types import Array
from ..._messages import arg
from ..._network.network import Values
from ..._text import show
from ..._vocabulary import NO, UNKNOWN_SPELLINGS, YES
from .cells import DECIMAL, INTEGER
from .table import Table

_OTHER = {".": ",", ",": "."}


def _grouped(mark: str) -> str:
    return f"[1-9][0-9]{{0,2}}([{mark}][0-9]{{3}})+"


def _fits(texts: pl.Series, pattern: str) -> pl.Series:
    return texts.str.contains(f"^(?:{pattern})$")


def as_numbers(texts: pl.Series, mark: str) -> Array:
    """Each text's value with this decimal mark, or NaN if it is no such number."""
    other = _OTHER[mark]
    number = f"[+-]?(([0-9]+|{_grouped(other)})([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][+-]?[0-9]+)?"
    plain = texts.str.replace_all(other, "", literal=True).str.replace(mark, ".", literal=True)
    values = plain.cast(pl.Float64, strict=False).to_numpy()
    return np.where(_fits(texts, number).to_numpy(), values, np.nan)


def decimal_mark(table: Table, texts: pl.Series) -> str:
    """Whether some texts' numbers have a decimal point or a decimal comma."""
    marked = texts.filter(_fits(texts, "[+-]?[0-9.,]*[.,][0-9]*([eE][+-]?[0-9]+)?"))
    marked = marked.filter(marked.str.contains("[0-9]"))
    if not len(marked):
        return "."
    for mark in ".,":
        last = marked.str.contains(f"[{mark}][^.,]*$")
        if (last & ~_fits(marked, f"[+-]?{_grouped(mark)}")).any():
            return mark
    for text in marked.filter(
        marked.str.contains("[.,]" if table.origin.delimiter == ";" else ",")
    ):
        raise table.fault(
            f"{show(text)} may have decimals or thousands. Pass {arg('decimal')} as . or ,"
        )
    return "."


def _spread(table: Table, distinct: Array, values: Array) -> Array:
    """The values of some codes, as an array over all codes, with NaN for the others."""
    result = np.full(len(table.texts), np.nan)
    result[distinct] = values
    return result


def ticks(texts: pl.Series) -> Array:
    """1 for a text that means yes, 0 for one that means no or unknown, and otherwise NaN."""
    meanings = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO | UNKNOWN_SPELLINGS | {"", "–", "—"}, 0.0)
    meanings |= {"1.0": 1.0, "0.0": 0.0}
    return texts.str.to_lowercase().replace_strict(meanings, default=np.nan).to_numpy()


def weights(
    table: Table, codes: Array, decimal: str | None, rows: Array | None = None, ticked: bool = False
) -> pl.Series:
    """The weights in some cells, with null for a blank. `rows` holds each cell's row.

    If `ticked`, a cell may also say yes, no or unknown.
    """
    distinct = table.distinct(codes)
    texts = table.texts.gather(distinct)
    mark = "." if table.origin.typed is not None and not decimal else decimal
    mark = mark or decimal_mark(table, texts)
    values = as_numbers(texts, mark)
    if ticked:
        values = np.where(np.isnan(values), ticks(texts), values)
    if len(bad := distinct[~((values >= 0) & (values < np.inf))]):
        cell = np.argmax(table.holds(bad)[codes])
        text = table.texts[int(codes[cell])]
        why = "is not a finite number. Correct it"
        if as_numbers(pl.Series([text]), mark)[0] < 0:
            why = "is negative, and signed ties cannot be clustered. Set it to 0 for no tie"
            why += "" if ticked else f", or ignore the weights with {arg('weight', None)}"
        elif as_numbers(pl.Series([text]), _OTHER[mark])[0] >= 0:
            why = f"lacks the decimal mark {show(mark)}. Correct it, or pass {arg('decimal')}"
        elif not ticked:
            why += f", or name another column with {arg('weight')}"
        raise table.fault(f"the weight {show(text)} {why}.", cell if rows is None else rows[cell])
    result = pl.Series(_spread(table, distinct, values)[codes], nan_to_null=True)
    whole = values.max(initial=0) < 1e15 and not texts.str.contains(f"[{mark}]|[0-9][eE]").any()
    return result.cast(pl.Int64) if whole else result


def typed(table: Table, texts: pl.Series, decimal: str | None) -> pl.Series:
    """Distinct texts as numbers, if all are plain numbers or mean unknown, else as they are."""
    if not len(texts) or not any(any(map(str.isdigit, text)) for text in texts.head(20)):
        return texts
    known = ~texts.str.to_lowercase().is_in(list(UNKNOWN_SPELLINGS))
    given = texts.filter(known)
    if _fits(given, INTEGER.pattern).all():
        return texts.cast(pl.Int64, strict=False)
    if _fits(given, DECIMAL.pattern).all():
        numbers = texts.cast(pl.Float64, strict=False).fill_nan(None)
        if numbers.filter(known).n_unique() == len(given):  # 1.1 and 1.10 are codes
            return numbers
    elif _fits(given, DECIMAL.pattern.replace(r"\.", ",")).all():
        separate = table.origin.delimiter not in (None, ",")
        sure = (
            table.origin.delimiter == ";" or not _fits(given, f"-?([0-9]+|{_grouped(',')})").all()
        )
        if decimal == "," or (decimal is None and separate and sure):
            return pl.Series(as_numbers(texts, ","), nan_to_null=True)
    return texts


def typed_column(table: Table, index: int, decimal: str | None) -> Values:
    """A column's values, with null for a blank."""
    if (given := table.typed(index)) is not None:
        return given
    codes = table.column(index)
    distinct = table.distinct(codes)
    values = table.texts.gather(distinct)
    if table.origin.typed is None:
        values = typed(table, values, decimal)
    place = np.full(len(table.texts), len(distinct), dtype=np.uint32)
    place[distinct] = np.arange(len(distinct))
    return values.extend_constant(None, 1).gather(place[codes])
