"""Reading a workbook again under the settings that it remembers, for `place` and for the page."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..._errors import InputError
from ..._io.sheets.block import headings_like
from ..._io.sheets.sheet import RULE_ROLES, Asked, Fault, Sheet
from ..._io.sources import Source
from ..._io.tables.cells import cell_text
from ..._io.tables.names import People
from ..._messages import arg
from ..._methods.node_rules import checked_sets
from ..._text import listed, show, show_some
from ..place_rules import PlaceRules
from ..saved import Saved, no_longer_fits
from .mending import mended
from .same_people import listed_on, may_be_same, people_of, stayed

# The `resume` in `Roster.saved`: the sheet is read as it was saved, but the rules are the caller's
# keywords alone, so that one which the caller has taken out stays out.
AS_SAVED = "read as saved"
NOT_RESUMED = (
    "This workbook has saved settings, which were not used (to place people under them, pass "
    f"{arg('resume', text='resume=True to place')})."
)


def reading_options(saved: Saved) -> dict[str, Any]:
    stored: dict[str, Any] = dict(saved.options)
    if unknown := [value for name, value in saved.options if name == "missing_values"]:
        stored["missing_values"] = unknown
    if "header" in stored:
        stored["header"] = stored["header"].casefold() == "true"
    return stored | {"node_id": next(iter(saved.columns.get("id", ())), None)}


def _asked_again(saved: Saved, asked: Asked, on_list: People | None) -> Asked:
    """The saved reading, with the caller's changes. Corrections need the people `on_list`."""
    given, columns = asked.options, saved.columns
    taken = [*(given.choices or ()), *(h for own in asked.rules.values() for h in own)]

    def free(role: str) -> list[str]:
        return [
            h for h in columns.get(role, ()) if not any(headings_like({h: ()}, t) for t in taken)
        ]

    stored = reading_options(saved)
    stored["choices"] = None if saved.ties_from else free("friend")
    corrections = {
        own.typed if own.person is None else (own.person, own.typed): own.meant
        for own in saved.corrections
        if on_list and (own.meant is None or len(on_list.find(own.meant)) == 1)
    }
    return Asked(
        options=replace(given, **{n: v for n, v in stored.items() if getattr(given, n) is None}),
        name=asked.name or columns.get("name") or None,
        rules={role: asked.rules.get(role) or free(role) for role in RULE_ROLES},
        corrections=corrections | dict(asked.corrections or {}),
        more_cells=saved.answers,
    )


def _if_the_same(old: str, new: str) -> str:
    return f"(if this is the same pupil, pass {arg('corrections', {old: new})})"


@dataclass(frozen=True)
class Resumed:
    """A sheet as its saved settings read it."""

    sheet: Sheet
    saved: Saved
    assumed: tuple[str, ...] = ()  # about what was renamed since

    @cached_property
    def _people(self) -> People:
        return people_of(self.sheet)

    def _strangers(self) -> list[str]:
        rules, people = self.saved.rules, self._people
        sets = [*rules.apart, *rules.together, rules.pinned, rules.not_in, self.saved.locked]
        return sorted({name for own in sets for name in own if len(people.find(name)) != 1})

    def may_be_same(self) -> list[tuple[str, str]]:
        """Those who were saved and are gone, each with a newcomer who may be they."""
        before, now = self.saved.people, listed_on(self.sheet)
        return may_be_same(before, now, stayed(before, now, {}))

    def doubts(self) -> list[str]:
        return self._of_rules() + [
            f"{show(old)} is gone and {show(new)} is new {_if_the_same(old, new)}."
            for old, new in self.may_be_same()
        ]

    def faults(self) -> list[Fault]:
        """The sheet's, with the way out where a rule names somebody who may have been respelt."""
        pairs = dict(self.may_be_same())
        return [
            own._replace(why=f"{own.why} {_if_the_same(own.text, pairs[own.text])}")
            if own.text in pairs
            else own
            for own in self.sheet.faults
        ]

    def _of_rules(self) -> list[str]:
        strangers = self._strangers()
        return [
            f"The saved rules or locks for {listed(strangers, 12)} were dropped, as the list no "
            "longer has one person of that name."
        ] * bool(strangers) + [
            f"The saved correction takes {show(own.typed)} for {show(own.meant or 'nobody')}, "
            "though somebody on the list has that name. If it is out of date, delete it from the "
            "settings."
            for own in self.saved.corrections
            if own.person is None and own in self.sheet.corrections
            if self._people.find(own.typed)
        ]

    def persons(self, names: Iterable[str]) -> dict[str, int]:
        """The places on the list of those who are still on it."""
        return {name: found[0] for name in names if len(found := self._people.find(name)) == 1}

    def locks(self) -> dict[int, str]:
        """Each locked person's class, as the sheet has it now."""
        (heading, *_) = headings_like(self.sheet.spellings, self.saved.rules.start)
        cells = self.sheet.cells[heading]
        return {
            p: cell_text(cells[p]) for p in self.persons(self.saved.locked).values() if cells[p]
        }

    def rules(self) -> PlaceRules:
        """The saved rules that no column holds, about the sheet's own nodes."""
        rules, ids = self.saved.rules, self.sheet.ids

        def sets(given: list[list[str]]) -> list[set[Any]]:
            return [{ids[person] for person in self.persons(own).values()} for own in given]

        def classes(given: Mapping[str, list[str]]) -> dict[Any, list[str]]:
            return {ids[person]: given[name] for name, person in self.persons(given).items()}

        return replace(
            rules,
            apart=sets(rules.apart),
            together=sets(rules.together),
            pinned=classes(rules.pinned),
            not_in=classes(rules.not_in),
        )

    def roles(self) -> dict[str, str]:
        """The saved roles, under the headings as the sheet spells them now."""
        return {
            next(iter(headings_like(self.sheet.spellings, heading)), heading): role
            for heading, role in self.saved.roles().items()
        }

    def beside(self, own: PlaceRules) -> PlaceRules:
        """Somebody's own classes and columns, with the saved rules about single people."""
        saved = self.rules()
        return replace(
            own,
            apart=saved.apart,
            together=saved.together,
            pinned=saved.pinned,
            not_in=saved.not_in,
            weight=saved.weight,
            none_or_two=[pair for pair in saved.none_or_two if pair[0] in self.sheet.cells],
        )

    def keywords(self) -> dict[str, Any]:
        """All the rules as keywords for place. A lock becomes a pin."""
        rules, ids = self.rules(), self.sheet.ids
        pairs = self.sheet.pairs_of_ids()
        locks = {ids[person]: [name] for person, name in self.locks().items()}
        return deepcopy(vars(rules)) | {
            "resume": AS_SAVED,
            "apart": rules.apart + pairs["apart"],
            "together": rules.together + pairs["together"],
            "pinned": locks | rules.pinned,
        }


def _only_people(saved: Saved, first: Source, second: Source | None, asked: Asked) -> Sheet:
    """The sheet with no roles but the names, since any other saved column may be gone."""
    from .sources import of_sources  # which imports polars

    columns = {role: saved.columns.get(role, ()) for role in ("name", "id")}
    asked = _asked_again(replace(saved, columns=columns), asked, None)
    try:
        return of_sources(first, second, asked)
    except InputError as error:
        try:
            return of_sources(first, second, replace(asked, name=None))
        except InputError:
            raise error from None


def reopened(saved: Saved, first: Source, second: Source | None, asked: Asked) -> Resumed:
    """The settings, fitted to the people, the classes and the columns that the sheet has now."""
    sheet = _only_people(saved, first, second, asked)
    saved, assumed = mended(saved, sheet, asked.corrections or {})
    return Resumed(sheet, saved, tuple(assumed))


def _check_columns(saved: Saved, sheet: Sheet) -> None:
    present = dict.fromkeys(sheet.cells, ())
    for heading in saved.headings():
        if heading not in saved.answers and not headings_like(present, heading):
            columns = show_some(sheet.cells, 20)
            raise InputError(f"it names the column {show(heading)}, but the columns are {columns}.")


def resumed(saved: Saved, first: Source, second: Source | None, asked: Asked) -> Resumed:
    """The sources as their saved settings read them.

    A column that is gone is an error here. The page goes on instead, as it shows each role.
    """
    from .sources import of_sources

    if second:  # the tab that was saved is then that of the second file
        options = [("node_sheet" if name == "sheet" else name, v) for name, v in saved.options]
        saved = replace(saved, options=options)
    if saved.ties_from and not second and asked.options.node_sheet is None:
        raise no_longer_fits(
            f"the choices are in {show(saved.ties_from)}, so give that file, with this workbook "
            f"as {arg('nodes')}."
        )
    try:
        found = reopened(saved, first, second, asked)
        _check_columns(saved, found.sheet)
        sheet = of_sources(first, second, _asked_again(found.saved, asked, people_of(found.sheet)))
    except InputError as error:
        raise no_longer_fits(error.message.marked) from None
    found = replace(found, sheet=sheet)
    doubts = [*sheet.doubts, *found.assumed, *found.doubts()]
    return replace(found, sheet=replace(sheet, doubts=doubts, faults=found.faults()))


def resumed_rules(saved: dict[str, Any] | None, given: dict[str, Any]) -> dict[str, Any]:
    """The saved keywords of place, with the caller's. Rules about people add to the saved ones."""
    if saved is None:
        raise InputError(
            f"{arg('resume', True)} needs a workbook that this program wrote, with its settings. "
            f"To go on from a column of classes, pass {arg('start')} and the rules."
        )
    rules, names = saved | given, saved["k"] or list(saved["capacity"])
    if classes := {n: given[n] for n in ("k", "size", "capacity") if given.get(n) is not None}:
        rules |= {"k": None, "size": None, "capacity": None} | classes
        rules["k"] = (
            names if isinstance(rules["k"], int) and rules["k"] == len(names) else rules["k"]
        )
    else:
        rules |= {name: saved[name] for name in ("k", "size", "capacity")}
    for name in given.keys() & {"apart", "together"}:
        rules[name] = [*saved[name], *checked_sets(name, given[name])]
    for name in given.keys() & {"pinned", "not_in"}:
        if isinstance(given[name], Mapping | None):  # anything else is refused later
            rules[name] = saved[name] | dict(given[name] or {})
    return rules | {"resume": AS_SAVED}
