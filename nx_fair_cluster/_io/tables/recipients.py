"""Cells of an edge list that name several people, as the recipients of a mail do."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import numpy as np
import polars as pl

from ..._network.network import Columns, as_list
from ..._text import counted, show, show_some
from ..files import note

_MARKS = (";", "|", "\n", ",")  # a comma comes last, as it also stands inside names
_SIGNS = (*_MARKS, "[")  # of which a list has one
_ADDRESS = re.compile(r"[^\s@]+@[^\s@]+")
_COPIES = ("cc", "bcc")


def _parts(text: str, mark: str) -> list[str]:
    return [part for part in map(str.strip, text.split(mark)) if part]


def _in_brackets(cell: str) -> list[str]:
    """The people in a list as pandas or JSON writes it, such as ['Ana', 'Ben']."""
    with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        if cell.startswith("[") and isinstance(parts := ast.literal_eval(cell), list):
            return [str(part) for part in parts if isinstance(part, str | int)]
    return []


def _lists(cells: list[str], known: Collection[str], mark: str) -> dict[str, list[str]]:
    """Those of some cells that are lists with this mark, each with its parts.

    One is a list if all of its parts are people. Where that shows the mark to part people, and it
    stands in nobody's name, so are the others, as some recipients may occur nowhere else.
    """
    split = {cell: _parts(cell, mark) for cell in cells if mark in cell}
    is_person = {
        p: p in known or bool(_ADDRESS.fullmatch(p)) for own in split.values() for p in own
    }
    sure = {
        cell: own for cell, own in split.items() if own and all(map(is_person.__getitem__, own))
    }
    if any(mark in name for name in known if name not in split):
        return sure
    if mark == ",":
        likely = {cell: own for cell, own in split.items() if any(map(is_person.__getitem__, own))}
        return likely if 2 * len(sure) > len(split) else sure
    return {cell: own for cell, own in split.items() if own} if any(is_person.values()) else {}


def _replace_cells(held: Columns, lists: dict[str, list[str]]) -> None:
    ids = list(dict.fromkeys(part for node in held.ids for part in lists.get(node, [node])))
    place = dict(zip(ids, range(len(ids)), strict=True))
    parts = [[place[part] for part in dict.fromkeys(lists.get(node, [node]))] for node in held.ids]
    counts, flat = np.array(list(map(len, parts))), np.concatenate(parts)
    starts, each = np.cumsum(counts) - counts, counts[held.target]
    held.keep_edges(np.repeat(np.arange(len(each)), each))
    within = np.arange(each.sum()) - np.repeat(np.cumsum(each) - each, each)
    held.ids, held.source, held.target = (
        ids,
        flat[starts[held.source]],
        flat[starts[held.target] + within],
    )


def _cells_and_lists(held: Columns, people: pl.Series) -> tuple[list[str], dict[str, list[str]]]:
    """The cells that have a separator in them, and the people in those that are lists."""
    texts = [node for node in held.ids if isinstance(node, str)]
    senders = {held.ids[v] for v in np.flatnonzero(np.bincount(held.source))}
    whole = senders.intersection(texts) | set(people.to_list())
    cells = [text for text in texts if text not in whole and any(m in text for m in _SIGNS)]
    known = whole | set(texts).difference(cells)
    lists = {cell: parts for cell in cells if (parts := _in_brackets(cell))}
    if not any(part in known for parts in lists.values() for part in parts):
        lists = {}
    for mark in _MARKS:
        known |= {part for own in lists.values() for part in own}
        rest = [cell for cell in cells if cell not in lists]
        lists |= _lists(rest, known | {c for c in rest if mark not in c}, mark)
    return cells, lists


def split_recipients(path: Path, held: Columns, texts: pl.Series, people: pl.Series) -> None:
    """Give each of a cell's people an edge. A sender, or one of the `people`, is never split."""
    for name in (n for n in _COPIES if any(as_list(held.of_edges.get(n, [])))):
        note(
            path, f"{show(name)} gives no edges. To count them, put its people with the recipients."
        )
    if not texts.str.contains_any(list(_SIGNS)).any():
        return
    cells, lists = _cells_and_lists(held, people)
    if doubtful := [cell for cell in cells if ";" in cell and cell not in lists]:
        note(
            path,
            f"{show_some(doubtful, 3)} may be lists of people, but their parts occur nowhere else, "
            "so each is one node. If they are lists, give each person a row.",
        )
    if lists:
        rows = np.isin(held.target, [v for v, node in enumerate(held.ids) if node in lists]).sum()
        _replace_cells(held, lists)
        note(
            path,
            f"a cell names several people in {counted(int(rows), 'row')} ({show_some(lists, 2)}), "
            "and each of them gets an edge.",
        )
