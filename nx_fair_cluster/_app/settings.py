"""What the user chose for a sheet: its files, its columns' roles and the classes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .._errors import FairClusterError
from .._io.options import ReadOptions
from .._io.sheets.sheet import RULE_ROLES, Asked, Sheet
from .._placing.place_rules import PlaceRules
from .._placing.roster.resuming import Resumed, reading_options
from .._placing.roster.sources import of_sources
from .._placing.saved import Saved
from .._text import comma_list, counted, in_comma_list, listed
from .upload import Upload
from .wording import Mistake

ROLES = ("name", "friend", "even", "score", *RULE_ROLES, "separate", "start", "unused")


def _whole_number(text: str, what: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,8}", text.strip()):
        raise Mistake(f"Write {what} as a whole number from 1, not “{text}”.", "classes")
    return int(text)


@dataclass(frozen=True)
class Settings:
    people: Upload
    answers: Upload | None = None
    # Answers from a workbook's settings or from an earlier form: heading to person to text.
    kept_answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    tab: str = ""
    found: dict[str, str] = field(default_factory=dict)  # each heading's role, as it was first read
    chosen: dict[str, str] = field(default_factory=dict)  # the roles that the user gave
    no_friends: bool = False  # none are to be looked for
    # A name as typed, with its writer if it fits several, or its row if it signs an answer.
    corrections: dict[tuple[str | int | None, str], str | None] = field(default_factory=dict)
    classes_by: str = "k"
    classes: str = ""  # as typed
    tolerance: int = 0
    saved: Saved | None = None  # of a workbook of ours, for the rules that the page cannot set

    @property
    def roles(self) -> dict[str, str]:
        return self.found | self.chosen

    def headings(self, role: str) -> list[str]:
        """A role's columns, in the order in which they were given it."""
        roles = self.roles
        return [h for h in {**self.chosen, **self.found} if roles[h] == role]

    def if_chosen(self, role: str) -> list[str] | None:
        """A role's columns, or None while the user has left it to the reader to find them."""
        changes = ((own, self.found.get(h)) for h, own in self.chosen.items())
        touched = any(role in change and change[0] != change[1] for change in changes)
        return self.headings(role) if touched or (role == "friend" and self.no_friends) else None

    def _asked(self) -> Asked:
        if (name := self.if_chosen("name")) == []:
            raise Mistake("Give the role “Name” to the column, or two, with the pupils' names.")
        options: dict[str, Any] = reading_options(self.saved) if self.saved else {}
        options |= {"sheet": None, "choices": self.if_chosen("friend")}
        options["node_sheet" if self.answers else "sheet"] = self.tab or None
        return Asked(
            options=ReadOptions(**options),
            name=name,
            rules={role: self.headings(role) for role in RULE_ROLES},
            corrections={
                typed if where is None else (where, typed): meant
                for (where, typed), meant in self.corrections.items()
            },
            more_cells=self.kept_answers,
        )

    def sheet(self) -> Sheet:
        """The files, as these settings read them."""
        if not self.answers:
            return of_sources(self.people.source(), None, self._asked())
        return of_sources(self.answers.source(), self.people.source("nodes"), self._asked())

    def first_sheet(self) -> Sheet:
        """The sheet as the reader finds it. If that fails, it is read without friends."""
        plain = replace(self, found={}, chosen={}, corrections={}, no_friends=False)
        names = {heading: "name" for heading, role in self.chosen.items() if role == "name"}
        try:
            return plain.sheet()
        except FairClusterError as error:
            try:
                return replace(plain, no_friends=True, chosen=names).sheet()
            except FairClusterError:
                raise error from None

    def showing(self, again: Resumed) -> Settings:
        """With the controls as a workbook sets them. A column that was unused then stays so."""
        roles, saved = again.roles(), again.saved
        unused = (h for h, role in self.found.items() if role in ("even", "friend"))
        return replace(
            self._showing_classes(saved.rules, len(again.sheet.names)),
            chosen=roles | {heading: "unused" for heading in unused if heading not in roles},
            corrections={(own.person, own.typed): own.meant for own in saved.corrections},
            tolerance=saved.rules.tolerance,
        )

    def _showing_classes(self, rules: PlaceRules, people: int) -> Settings:
        if rules.capacity:
            places = (f"{in_comma_list(name)} {most}" for name, most in rules.capacity.items())
            return replace(self, classes_by="capacity", classes=", ".join(places))
        settings = self.with_classes(rules.k)
        by_size = rules.size and len(rules.k) == math.ceil(people / rules.size)
        if by_size and settings.classes_by == "k":
            return replace(settings, classes_by="size", classes=str(rules.size))
        return settings

    def with_classes(self, names: Iterable[str]) -> Settings:
        """With these classes, given by their number if they are 1, 2 and so on."""
        names = list(names)
        if names == [str(number + 1) for number in range(len(names))]:
            return replace(self, classes_by="k", classes=str(len(names)))
        return replace(self, classes_by="classes", classes=", ".join(map(in_comma_list, names)))

    def _classes(self) -> dict[str, Any]:
        if not (parts := list(filter(None, comma_list(self.classes, ",;\n")))):
            raise Mistake(
                "Say which classes you want: their number, names, size or places.", "classes"
            )
        if self.classes_by == "classes":
            return {"k": parts}
        if self.classes_by != "capacity":
            return {self.classes_by: _whole_number(self.classes, "this")}
        pairs = [re.fullmatch(r"(.*[^\s=:])[\s=:]+([0-9]+)", part) for part in parts]
        places = {pair[1]: _whole_number(pair[2], "the places") for pair in pairs if pair}
        if len(places) < len(parts):
            raise Mistake(
                "Write each class once, with its places, as in: Otter 8, Heron 6", "classes"
            )
        return {"capacity": places}

    def understood(self) -> str:
        """How the field for the classes is read, so that a slip shows before it has any effect."""
        try:
            given = self._classes()
        except Mistake:
            return ""
        if size := given.get("size"):
            return f"As few classes as can be, with at most {size:,} pupils in each."
        if places := given.get("capacity"):
            each = [f"“{name}” with {counted(most, 'place')}" for name, most in places.items()]
        elif isinstance(given["k"], list):
            each = [f"“{name}”" for name in given["k"]]
        else:
            return f"{given['k']:,} numbered {'class' if given['k'] == 1 else 'classes'}."
        return f"{len(each)} {'class' if len(each) == 1 else 'classes'}: {listed(each, 30)}."

    def rules(self) -> PlaceRules:
        """The rules that the page's controls give."""
        return PlaceRules(
            **self._classes(),
            group_attr=self.headings("even") or None,
            scores=self.headings("score"),
            separate=next(iter(self.headings("separate")), None),
            tolerance=self.tolerance,
        )
