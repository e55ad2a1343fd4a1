"""A form's answers: the last of each person's, joined to the class list."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime

from ..._network.groups import folded
from ..._text import counted, listed, printable, show_some
from ..tables import headings
from ..tables.names import name_code
from .block import Block, Column, Row, Who
from .blocks import make_unique
from .matching import Matcher
from .sheet import Corrections, Unmatched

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


def in_time_order(rows: list[Row], who: Who) -> list[Row]:
    """The answers as they came in. Of the ways to read the dates, the shortest span is taken."""
    readings = []
    for order in _ORDERS if who.time else ():
        with suppress(ValueError, OverflowError):
            readings.append([_moment(row[who.time], order) for row in rows if who.time])
    if not readings:
        return rows
    times = min(readings, key=lambda moments: max(moments) - min(moments))
    return [rows[n] for n in sorted(range(len(rows)), key=times.__getitem__)]


def _repeats(names: list[str], answers: list[list[Row]]) -> list[str]:
    pairs = zip(names, answers, strict=True)
    repeats = [f"{name} ({rows[-1].where})" for name, rows in pairs if len(rows) > 1]
    return [
        f"Some answered more than once, and their last answer counts: {listed(repeats, _LISTED)}."
    ] * bool(repeats)


def _same_person(a: Row, b: Row, who: Who) -> bool:
    """For answers that share a name or an id. Twins may share a parent's address."""
    ids = [folded(a[c]) == folded(b[c]) for c in who.ids if a[c] and b[c]]
    if name_code(who.name(a)) == name_code(who.name(b)):
        return any(ids) or not ids
    from rapidfuzz import fuzz, utils

    return fuzz.token_set_ratio(who.name(a), who.name(b), processor=utils.default_process) >= 88


def last_answers(rows: list[Row], who: Who) -> tuple[list[Row], list[str]]:
    """A row for each person who answered, and a doubt about those who answered twice."""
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
    doubts = _repeats([who.name(own[-1]) for own in people], people)
    kept = {own[-1] for own in people}
    return [row for row in rows if row in kept], doubts


def _author(row: Row, who: Who, people: Matcher) -> tuple[list[int], list[str]]:
    """Those on the list who may have given an answer. An address or an id outranks a name."""
    by_name = people.fitting(who.name(row))
    by_id = next(filter(None, (people.find(row[column]) for column in who.ids if row[column])), [])
    if both := [person for person in by_id if person in by_name]:
        return both, []
    if len(by_id) == 1 and len(by_name) == 1:
        return by_id, [
            f"The answer in {row.where} has the address or id of "
            f"{printable(people.names[by_id[0]])}, but the name of "
            f"{printable(people.names[by_name[0]])}. It was taken for the first."
        ]
    mailboxes = (row[column].partition("@")[0] for column in who.ids if "@" in row[column])
    return by_id or by_name or next(filter(None, map(people.find, mailboxes)), []), []


def _absences(names: list[str], answers: list[list[Row]], strays: list[Unmatched]) -> list[str]:
    doubts = _repeats(names, answers)
    if strays:
        some = listed([f"{stray.name} (row {stray.row})" for stray in strays], _LISTED)
        doubts.append(
            f"{counted(len(strays), 'answer')} from nobody on the list, or from a name that "
            f"several have, {'was' if len(strays) == 1 else 'were'} not used: {some}."
        )
    if silent := [name for name, own in zip(names, answers, strict=True) if not own]:
        doubts.append(f"{len(silent):,} did not answer: {listed(silent, _LISTED)}.")
    return doubts


def join(
    roll: Block, people: Matcher, form: Block, who: Who, corrections: Corrections
) -> tuple[list[Unmatched], list[str]]:
    """Add a form's columns to the class list. Gives the answers from strangers, and the doubts."""
    answers: list[list[Row]] = [[] for _ in roll.rows]
    strays, doubts = [], []
    for row in in_time_order(form.rows, who):
        name = who.name(row) or next((row[column] for column in who.ids if row[column]), "")
        meant = corrections.meant(row.line, None, name)
        found, unsure = _author(row, who, people) if meant is None else (meant, [])
        doubts += unsure
        if len(found) == 1:
            answers[found[0]].append(row)
        elif meant is None:
            near = tuple(people.names[person] for person in found) or people.nearest(name)
            strays.append(
                Unmatched(
                    row.line, None, name, near, (who.names or who.ids)[0].heading, bool(found)
                )
            )
    if not any(answers):
        raise form.fault(
            f"none of those who answered ({show_some([s.name for s in strays], 3)}) is in "
            f"{printable(roll.path.name)}. The two need a column in common: names, addresses or "
            "ids."
        )
    doubts += _absences(list(people.names), answers, strays)
    last = [own[-1] if own else None for own in answers]
    return strays, doubts + _add_columns(roll, form, who, last)


def _add_columns(roll: Block, form: Block, who: Who, last: list[Row | None]) -> list[str]:
    """Put the answer that counts, one for each row of the list, into that row."""
    known, doubts = list(roll.columns), []
    for column in form.columns:
        shared = next((c for c in known if folded(c.heading) == folded(column.heading)), None)
        if shared is None:
            roll.columns.append(column)
            make_unique(roll.columns)
        if shared is None or column not in (*who.names, *who.ids):
            doubts += _fill(roll, last, column, shared or column)
    return doubts


def _fill(roll: Block, answers: list[Row | None], column: Column, target: Column) -> list[str]:
    """In a column that both have, the form only fills blanks; but its choices always count."""
    differing, is_tie = [], headings.says_tie(column.heading)
    for row, answer in zip(roll.rows, answers, strict=True):
        if answer and column in answer.uncalculated:
            row.uncalculated.add(target)
        if not (answer and answer[column]):
            continue
        if row[target] and folded(row[target])[0] != folded(answer[column])[0]:
            differing.append(row.where)
        if not row[target] or is_tie:
            row.cells[target], row.answer_line[target] = answer[column], answer.line
    return [
        f"The list and the form differ on {show_some([column.heading])} in the list's "
        f"{listed(differing)}. The {'form' if is_tie else 'list'} counts."
    ] * bool(differing)
