"""Ids as a table spells them: one number in two ways, or two ids nearly alike."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ..._core.types import Array
from ..._text import show_some
from ..._vocabulary import SUMS, UNKNOWN_SPELLINGS
from ..files import note
from .cells import cell_text
from .dictionary import Dictionary
from .table import Table

# As programs write a float. 007 is none, nor is the code 12e3, and 1,000 may be a thousand.
_FLOAT = (
    r"^-?(?:(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,20}|,00?)"
    r"|[0-9](?:[.,][0-9]{1,20})?[eE]\+0?(?:0[0-9]|1[0-4]))$"
)
_ROUNDED = r"^[0-9][.,][0-9]+E\+(?:1[1-9]|[2-9][0-9])$"  # as a spreadsheet shows 12 digits or more
_HALF_BRACKETED = r"[(\[{][^)\]}]*$|^[^(\[{]*[)\]}],?$"  # a piece of a pair such as (1, 2)
_LONGEST_WORD = 12  # of those that mean unknown or a sum


class Positions(list[Any]):
    """The ids of a matrix without labels, which only count its rows."""


def as_texts(ids: list[Any]) -> pl.Series:
    kinds = set(map(type, ids))
    if kinds == {int} and max(max(ids), -min(ids)) < 2**63:
        return pl.Series(list(ids), dtype=pl.Int64).cast(pl.String)
    plain = kinds <= {str}
    return pl.Series(list(ids) if plain else list(map(cell_text, ids)), dtype=pl.String)


def whole_numbers(texts: pl.Series) -> pl.Series:
    """The texts, with 2.0 and 2,0 as 2, and 1e+05 as 100000."""
    places = texts.str.contains(_FLOAT).arg_true()
    if not len(places):
        return texts
    pairs = ((text, Decimal(text.replace(",", "."))) for text in texts.gather(places))
    return texts.clone().scatter(places, [t if n % 1 else str(int(n)) for t, n in pairs])


def check_ids(table: Table, ids: pl.Series, people: pl.Series) -> None:
    """Refuse ids that are rounded or cut in two, and name those that read like something else."""
    for node in ids.filter(ids.str.contains(_ROUNDED)):
        raise table.fault(f"a spreadsheet has rounded the id {node}. Store ids as text.")
    if 2 * len(pieces := ids.filter(ids.str.contains(_HALF_BRACKETED))) > len(ids):
        raise table.fault(
            f"most ids hold half of a pair of brackets ({show_some(pieces, 2)}). Remove the "
            "brackets around each edge, or put quotation marks around each id."
        )
    words = ids.filter(~ids.str.contains(f"[0-9]|.{{{_LONGEST_WORD + 1}}}")).to_list()
    doubtful = [w for w in words if w.lower() in UNKNOWN_SPELLINGS or SUMS.fullmatch(w)]
    if doubtful := [word for word in doubtful if word not in people]:
        note(table.path, f"ids are text, so these are nodes too: {show_some(doubtful)}.")


def nodes_for(
    table: Table, codes: Array, columns: Sequence[int], people: pl.Series
) -> tuple[list[Any], Array]:
    """The nodes of some distinct codes from these columns, and each of the table's codes' node."""
    texts, node_of = table.texts.gather(codes), np.full(len(table.texts), -1, dtype=np.int32)
    check_ids(table, texts, people)
    plain = whole_numbers(texts)
    if plain is texts or plain.n_unique() == len(texts):
        node_of[codes] = np.arange(len(codes))
        return table.ids(codes, *columns), node_of
    twice = texts.filter(plain.is_duplicated() & (plain != texts))
    note(
        table.path, f"a number is one node in each of its spellings, such as {show_some(twice, 3)}."
    )
    first = plain.is_first_distinct().to_numpy()
    same = Dictionary().encode(plain)
    place = np.empty(same.max() + 1, dtype=np.int32)
    place[same[first]] = np.arange(np.count_nonzero(first))
    node_of[codes] = place[same]
    pairs = zip(table.ids(codes[first], *columns), plain.filter(first), strict=True)
    return [text if isinstance(node, str) else node for node, text in pairs], node_of


def note_alike(path: Path, ids: list[Any]) -> None:
    """Name the ids that differ only by case, spacing or Unicode form."""
    if set(map(type, ids)) <= {int}:
        return
    texts = as_texts(ids)
    texts = texts.filter(texts.str.contains("[^0-9]"))
    keys = texts.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"[\s\u200b]", "")
    if (shared := keys.is_duplicated()).any():
        groups: dict[str, list[str]] = {}
        for key, text in zip(keys.filter(shared), texts.filter(shared), strict=True):
            groups.setdefault(key, []).append(text)
        note(
            path,
            "these ids differ only by case, spacing or Unicode form, and are separate nodes: "
            f"{show_some(list(map(tuple, groups.values())), 3)}. Spell them alike to join them.",
        )
