"""A form's answers: the last of each person's, joined to the class list."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime

from ..._io.tables import headings
from ..._io.tables.names import name_code
from ..._network.groups import folded
from ..._text import counted, printable, show_some
from ..wording import listed
from .grid import Column, Grid, Row
from .identity import Identity
from .layout import make_unique
from .matching import Matcher
from .register import Corrections, Unmatched

_TIME = re.compile(r"(\d+)[-/.](\d+)[-/.](\d+)\D+(\d+):(\d+)(?::(\d+))?\S* ?([ap]m)?", re.I)
_ORDERS = ((0, 1, 2), (2, 1, 0), (2, 0, 1))  # where a date has its year, month and day
_LISTED = 30


def _moment(text: str, order: tuple[int, int, int]) -> datetime:
    if not (found := _TIME.match(text)):
        raise ValueError(text)
    *date, hour, minute, second = (int(number or 0) for number in found.groups()[:6])
    if half := found[7]:
        hour = hour % 12 + (12 if half.lower() == "pm" else 0)
    year, month, day = (date[place] for place in order)
    return datetime(year, month, day, hour, minute, second)


def in_time_order(rows: list[Row], who: Identity) -> list[Row]:
    """The answers as they came in. Of the ways to read the dates, the shortest span is taken."""
    readings = []
    for order in _ORDERS if who.time else ():
        with suppress(ValueError, OverflowError):
            readings.append([_moment(row[who.time], order) for row in rows if who.time])
    if not readings:
        return rows
    times = min(readings, key=lambda moments: max(moments) - min(moments))
    return [rows[n] for n in sorted(range(len(rows)), key=times.__getitem__)]


def _note_repeats(names: list[str], answers: list[list[Row]], doubts: list[str]) -> None:
    pairs = zip(names, answers, strict=True)
    if repeats := [f"{name} ({rows[-1].where})" for name, rows in pairs if len(rows) > 1]:
        doubts.append(
            "Some answered more than once, and their last answer counts: "
            f"{listed(repeats, _LISTED)}."
        )


def _same_person(a: Row, b: Row, who: Identity) -> bool:
    """For answers that share a name or an id. Twins may share a parent's address."""
    ids = [folded(a[c]) == folded(b[c]) for c in who.ids if a[c] and b[c]]
    if name_code(who.name(a)) == name_code(who.name(b)):
        return any(ids) or not ids
    from rapidfuzz import fuzz, utils

    return fuzz.token_set_ratio(who.name(a), who.name(b), processor=utils.default_process) >= 88


def last_answers(rows: list[Row], who: Identity, doubts: list[str]) -> list[Row]:
    """A row for each person who answered."""
    people: list[list[Row]] = []
    known: dict[str, list[list[Row]]] = {}
    for row in in_time_order(rows, who):
        keys = [
            name_code(who.name(row)),
            *(f"{c.heading} {folded(row[c])}" for c in who.ids if row[c]),
        ]
        earlier = (own for key in keys for own in known.get(key, []))
        if (own := next((o for o in earlier if _same_person(o[-1], row, who)), None)) is None:
            people.append(own := [])
        own.append(row)
        for key in keys:
            known.setdefault(key, []).append(own)
    for own in people:  # the fullest name stands, however the last answer put it
        fullest = max(own, key=lambda row: len(who.name(row).split()))
        own[-1].cells |= {column: fullest[column] for column in who.names if fullest[column]}
    _note_repeats([who.name(own[-1]) for own in people], people, doubts)
    kept = {own[-1] for own in people}
    return [row for row in rows if row in kept]


def _author(row: Row, who: Identity, people: Matcher, doubts: list[str]) -> list[int]:
    """Those on the list who may have given an answer. An address or an id outranks a name."""
    by_name = people.fitting(who.name(row))
    by_id = next(filter(None, (people.find(row[column]) for column in who.ids if row[column])), [])
    if both := [person for person in by_id if person in by_name]:
        return both
    if len(by_id) == 1 and len(by_name) == 1:
        doubts.append(
            f"The answer in {row.where} has the address or id of "
            f"{printable(people.names[by_id[0]])}, but the name of "
            f"{printable(people.names[by_name[0]])}. It was taken for the first."
        )
    mailboxes = (row[column].partition("@")[0] for column in who.ids if "@" in row[column])
    return by_id or by_name or next(filter(None, map(people.find, mailboxes)), [])


def join(
    roll: Grid,
    people: Matcher,
    form: Grid,
    who: Identity,
    corrections: Corrections,
    doubts: list[str],
) -> tuple[list[Row | None], list[Unmatched]]:
    """Add a form's columns to the class list. Returns each person's answer, and the strays."""
    answers: list[list[Row]] = [[] for _ in roll.rows]
    strays = []
    for row in in_time_order(form.rows, who):
        name = who.name(row) or next((row[column] for column in who.ids if row[column]), "")
        found = corrections.meant(row.line, name)
        found = _author(row, who, people, doubts) if found is None else found
        if len(found) == 1:
            answers[found[0]].append(row)
        elif not corrections.has(row.line, name):
            near = tuple(people.names[person] for person in found) or people.nearest(name)
            strays.append(Unmatched(row.line, None, name, near, (who.names or who.ids)[0].heading))
    if not any(answers):
        raise form.fault(
            f"none of those who answered ({show_some([s.name for s in strays], 3)}) is in "
            f"{printable(roll.path.name)}. The two need a column in common: names, addresses or "
            "ids."
        )
    _note_repeats(list(people.names), answers, doubts)
    if strays:
        some = listed([f"{stray.name} (row {stray.row})" for stray in strays], _LISTED)
        doubts.append(
            f"{counted(len(strays), 'answer')} from nobody on the list, or from a name that "
            f"several have, {'was' if len(strays) == 1 else 'were'} not used: {some}."
        )
    if silent := [name for name, own in zip(people.names, answers, strict=True) if not own]:
        doubts.append(f"{len(silent):,} did not answer: {listed(silent, _LISTED)}.")
    last = [own[-1] if own else None for own in answers]
    _add_columns(roll, form, last, doubts, {*who.names, *who.ids})
    return last, strays


def _add_columns(
    roll: Grid, form: Grid, answers: list[Row | None], doubts: list[str], own: set[Column]
) -> None:
    """In a column that both have, the form only fills blanks; but its choices always count."""
    known = {folded(column.heading): column for column in roll.columns}
    for column in form.columns:
        shared, differing = known.get(folded(column.heading)), []
        if shared is None:
            roll.columns.append(column)
            make_unique(roll.columns)
        elif column in own:
            continue
        for row, answer in zip(roll.rows, answers, strict=True):
            target = shared or column
            if answer and column in answer.uncalculated:
                row.uncalculated.add(target)
            if not (answer and answer[column]):
                continue
            if row[target] and folded(row[target])[0] != folded(answer[column])[0]:
                differing.append(row.where)
            if not row[target] or headings.says_tie(column.heading):
                row.cells[target] = answer[column]
        if differing:
            winner = "form" if headings.says_tie(column.heading) else "list"
            doubts.append(
                f"The list and the form differ on {show_some([column.heading])} in the list's "
                f"{listed(differing)}. The {winner} counts."
            )
