"""Who on a list is who on an earlier one: by id, by name, or because the user says so."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..._io.sheets.sheet import Sheet
from ..._io.tables.cells import cell_text
from ..._io.tables.names import People, name_code
from ..._network.groups import folded

Listed = Mapping[str, str]  # each person's name, with their id or a blank

_IDS_KEPT = 0.9  # the share of people who must keep their ids, or the list was numbered anew
_NEARLY_ONE_NAME = 80  # of 100


def people_of(sheet: Sheet) -> People:
    return People(sheet.names, list(map(cell_text, sheet.ids)))


def listed_on(sheet: Sheet) -> dict[str, str]:
    """The people of a sheet, with the ids from the first column that has one for everybody."""
    columns = (sheet.cells[heading] for heading, role in sheet.roles.items() if role == "id")
    texts = (list(map(cell_text, cells)) for cells in columns)
    whole = (own for own in texts if len(set(own) - {""}) == len(own))
    return dict(zip(sheet.names, next(whole, [""] * len(sheet.names)), strict=True))


def _by_name(before: Listed, now: Listed) -> dict[str, str]:
    people = People(names := list(now))
    return {name: names[found[0]] for name in before if len(found := people.find(name)) == 1}


def _by_id(before: Listed, now: Listed) -> dict[str, str]:
    named = _by_name(before, now)
    if sum(before[old] == now[new] for old, new in named.items()) < _IDS_KEPT * len(named):
        return {}
    owners = {key: name for name, key in now.items() if key}
    return {name: owners[key] for name, key in before.items() if key in owners}


def _likeness(one: str, other: str) -> float:
    from rapidfuzz import fuzz

    return max(
        fuzz.ratio(name_code(one), name_code(other)),
        fuzz.token_set_ratio(folded(one), folded(other)),
    )


def stayed(before: Listed, now: Listed, said: Mapping[Any, Any]) -> dict[str, str]:
    """The present name of everybody who is on both lists.

    `said` maps names to the people who are meant by them. An id counts only if something of the
    name is left, as a newcomer may be given a leaver's number.
    """
    by_id = {
        old: new
        for old, new in _by_id(before, now).items()
        if set(folded(old).split()) & set(folded(new).split())
        or _likeness(old, new) >= _NEARLY_ONE_NAME
    }
    by_word = {old: said[old] for old in before if said.get(old) in now}
    found: dict[str, str] = {}  # the earlier names, by the present ones
    for pairs in (by_id, _by_name(before, now), by_word):
        taken = set(found.values())
        found |= {new: old for old, new in pairs.items() if new not in found and old not in taken}
    return {old: new for new, old in found.items()}


def may_be_same(before: Listed, now: Listed, same: Mapping[str, str]) -> list[tuple[str, str]]:
    """Leavers, each with a newcomer who has their id or nearly their name."""
    staying, by_id = set(same.values()), _by_id(before, now)
    joined: Sequence[str] = [name for name in now if name not in staying]
    pairs = []
    for old in (name for name in before if name not in same):
        new = by_id.get(old) or max(joined, key=lambda name: _likeness(old, name), default="")
        if new in joined and (old in by_id or _likeness(old, new) >= _NEARLY_ONE_NAME):
            pairs.append((old, new))
            joined = [name for name in joined if name != new]
    return pairs
