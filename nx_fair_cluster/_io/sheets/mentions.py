"""The people whom the cells of some columns name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ..._text import counted, listed, printable, show, show_some
from ..tables.names import People
from .block import Block, Column, Row
from .matching import Matcher
from .sheet import Corrections, Fault, Unmatched

_LISTED = 10


class Mention(NamedTuple):
    """One name in one cell."""

    person: int  # who wrote it
    column: Column
    line: int
    name: str
    found: list[int]  # whom it can stand for
    corrected: bool


class Links(NamedTuple):
    """What some columns say. A name that is not one other person is in `unmatched`."""

    pairs: list[tuple[int, int]]
    unmatched: list[Unmatched]
    faults: list[Fault]  # the same, for a column of rules


def join_split_names(block: Block, free: list[Column], people: Matcher) -> None:
    """Where two columns hold the first name and the surname of one other person, link them."""
    for first, second in pairwise(block.columns):
        if first not in free or second not in free:
            continue
        rows = [row for row in block.rows if row[first] and row[second]]
        whole = [row for row in rows if people.find(f"{row[first]} {row[second]}")]
        apart = sum(
            bool(people.fitting(row[first]) and people.fitting(row[second])) for row in whole
        )
        if 2 * (len(whole) - apart) > len(rows):
            first.second = second


def _mentions(
    rows: list[Row], columns: list[Column], people: Matcher, corrections: Corrections
) -> Iterator[Mention]:
    for person, row in enumerate(rows):
        for column in columns:
            cell, line = row.naming(column), row.answer_line.get(column, row.line)
            whole = cell and corrections.meant(line, person, cell) is not None
            for name in [cell] if whole else people.names_in(cell):
                meant = corrections.meant(line, person, name)
                found = people.others(name, person) if meant is None else meant
                yield Mention(person, column, line, name, found, meant is not None)


def _why_unmatched(found: list[int]) -> str:
    if len(found) > 1:
        return "is the name of several"
    return "is this same person" if found else "matches nobody"


def links(
    rows: list[Row],
    columns: list[Column],
    people: Matcher,
    corrections: Corrections,
    of_rule: bool,
) -> Links:
    """Each person with each of those whom their cells name, once."""
    pairs: dict[tuple[int, int], None] = {}
    unmatched, faults, shown = [], [], people.shown
    for person, column, line, name, found, corrected in _mentions(
        rows, columns, people, corrections
    ):
        if len(found) == 1 and found != [person]:
            pairs[person, found[0]] = None
            continue
        own_name = found == [person] and (corrected or people.find(name))
        if (corrected and not found) or (own_name and not of_rule):
            continue
        near = [shown[other] for other in found] if len(found) > 1 else people.nearest(name)
        candidates = tuple(text for text in near if text != shown[person])
        unmatched.append(
            Unmatched(line, shown[person], name, candidates, column.heading, bool(found))
        )
        faults.append(Fault(person, column.heading, name, _why_unmatched(found), candidates))
    return Links(list(pairs), unmatched, faults if of_rule else [])


def skipped_doubt(skipped: Sequence[Any]) -> str:
    """`skipped` has a row, a person, a name and its nearest for each choice that was not read."""
    some = [
        f"{show(name)} in row {row} ({printable(person, 60)}"
        + (f"; nearest: {show_some(nearest, 4)})" if nearest else ")")
        for row, person, name, nearest in skipped[:_LISTED]
    ]
    more = [f"and {len(skipped) - _LISTED:,} more"] if len(skipped) > _LISTED else []
    were = "was" if len(skipped) == 1 else "were"
    return (
        f"{counted(len(skipped), 'choice')} {were} skipped, as the name matches nobody or "
        f"several: {', '.join(some + more)}."
    )


def named_in(texts: Sequence[str], people: People) -> str:
    """Those whom some texts name in full, as a sentence lists them; blank if there are none."""
    found = {person for text in texts if len(text) > 2 for person in people.named_in(text)}
    return listed([people.shown[person] for person in sorted(found)], 4)


def around_doubts(block: Block, people: Matcher) -> list[str]:
    """Doubts about people who are named above the headings."""
    return [
        f"Above the headings, {row.where} names {names}, but it was not used. Read it yourself."
        for row in block.around
        if (names := named_in(list(row.cells.values()), people))
    ]
