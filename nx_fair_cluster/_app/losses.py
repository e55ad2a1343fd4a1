"""What a step takes away, found by comparing the states before and after it.

No step reports its own losses, so none can forget one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .._io.sheets.sheet import Sheet
from .._network.groups import folded
from .._placing.board import people_in, renamed
from .._placing.roster.same_people import listed_on, people_of, stayed
from .._placing.setting import Setting
from .._text import counted, listed, show
from .state import State
from .wording import ROLE_TITLES

_NAMED = 20  # people in one sentence
_USUAL_LEAVERS = 0.1  # the share that a corrected list may lack without a question
_ROLE_OF_RULE = {"pinned": "pin"}

Same = Mapping[str, str]  # the present name of each pupil who stayed


class Loss(NamedTuple):
    kind: (
        str  # "pupils", "locks", "seats", "choices", "rules", "corrections", or "role of" a column
    )
    text: str
    needs_consent: bool = True


def same_pupils(before: State, now: State) -> dict[str, str]:
    said = {typed: meant for (by, typed), meant in now.settings.corrections.items() if by is None}
    return stayed(listed_on(before.sheet), listed_on(now.sheet), said)


def _pupils(before: State, now: State, same: Same) -> Iterator[Loss]:
    if left := [name for name in before.sheet.names if name not in same]:
        are_many = len(left) > max(2, _USUAL_LEAVERS * len(before.sheet.names))
        yield Loss("pupils", f"No longer on the list: {listed(left, _NAMED)}.", are_many)


def _board(before: State, now: State, same: Same) -> Iterator[Loss]:
    if before.board is None or now.board is before.board:
        return
    seats = {seat.name: seat for seat in now.board.seats} if now.board else {}
    pairs = [(was, seats.get(same.get(was.name, was.name))) for was in before.board.seats]
    if unlocked := [was.name for was, seat in pairs if was.locked and not (seat and seat.locked)]:
        yield Loss("locks", f"No longer locked: {listed(unlocked, _NAMED)}.")
    if now.board is None:
        yield Loss("seats", "The classes on the board are given up.")
        return
    names = now.board.placement.names
    places = renamed(before.board.placement.names, names)
    moved = [
        f"{seat.name} (from {was.class_name} to {seat.class_name})"
        for was, seat in pairs
        if seat and places.get(was.class_name) != names.index(seat.class_name)
    ]
    if moved:
        yield Loss("seats", f"{len(moved):,} in another class: {listed(moved, _NAMED)}.")


def _roles(before: State, now: State, same: Same) -> Iterator[Loss]:
    roles = {folded(heading): role for heading, role in now.settings.roles.items()}
    for heading, role in before.settings.roles.items():
        if role in ("unused", "name", "id", "time", "start") or roles.get(folded(heading)) == role:
            continue
        why = "no longer has" if folded(heading) in roles else "is gone, and with it"
        text = f"The column {show(heading)} {why} the role “{ROLE_TITLES[role]}”."
        yield Loss(f"role of {heading}", text)


def _corrections(before: State, now: State, same: Same) -> Iterator[Loss]:
    kept = {(typed, meant) for (_, typed), meant in now.settings.corrections.items()}
    for (_, typed), meant in before.settings.corrections.items():
        if (typed, meant and same.get(meant, meant)) not in kept:
            text = f"{show(typed)} is no longer taken for {show(meant) if meant else 'nobody'}."
            yield Loss("corrections", text, not people_of(now.sheet).find(typed))


def _choices_on(sheet: Sheet) -> set[tuple[str, str]]:
    held = sheet.network._columns
    pairs = zip(held.source.tolist(), held.target.tolist(), strict=True)
    return {(sheet.names[u], sheet.names[v]) for u, v in pairs}


def _choices(before: State, now: State, same: Same) -> Iterator[Loss]:
    was = {(same[u], same[v]) for u, v in _choices_on(before.sheet) if u in same and v in same}
    if gone := was - _choices_on(now.sheet):
        choosers = listed(sorted({chooser for chooser, _ in gone}), _NAMED)
        text = f"Gone: {len(gone):,} of {counted(len(was), 'choice')} of friends, by {choosers}."
        yield Loss("choices", text)


def _rules_in(setting: Setting) -> set[tuple[str, frozenset[str]]]:
    rules = ((rule.kind, people_in(rule)) for rule in setting.rules)
    return {(kind, frozenset(setting.names[p] for p in own)) for kind, own in rules if own}


def _rules(before: State, now: State, same: Same) -> Iterator[Loss]:
    """While a state has a fault, its board still has the last rules that could be checked."""
    was, present = (
        state.setting or (state.board and state.board.placement._setting) for state in (before, now)
    )
    if not (was and present):
        return
    kept, gone = _rules_in(present), []
    for kind, people in _rules_in(was):
        staying = frozenset(same[name] for name in people if name in same)
        if len(staying) >= min(len(people), 2) and (kind, staying) not in kept:
            title = ROLE_TITLES[_ROLE_OF_RULE.get(kind, kind)]
            gone.append(f"“{title}” for {listed(sorted(staying))}")
    if gone:
        yield Loss("rules", f"Rules that are gone: {listed(sorted(gone), _NAMED)}.")


def between(before: State, now: State) -> list[Loss]:
    """All that the first state has and the second lacks."""
    same = same_pupils(before, now)
    finders = (_pupils, _board, _roles, _corrections, _choices, _rules)
    return [loss for find in finders for loss in find(before, now, same)]
