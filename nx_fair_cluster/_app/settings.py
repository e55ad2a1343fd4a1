"""What the user chose for a sheet: its files, its columns' roles and the classes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from io import BytesIO
from pathlib import PurePath
from typing import Any

from .._io.options import ReadOptions
from .._io.sheets.sheet import RULE_ROLES
from .._io.sources import WORKBOOKS, Source
from .._placing.place_rules import PlaceRules
from .._placing.saved import Saved
from .._text import comma_list, counted, in_comma_list, listed
from .wording import Mistake

ROLES = ("name", "friend", "even", "score", *RULE_ROLES, "separate", "start", "unused")
_DOWNLOADED = re.compile(r" (classes|teams)(?: ?\((\d{1,9})\))?$")  # a browser may add a number


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    is_sample: bool = False
    _parsed: dict[str, Source] = field(default_factory=dict, repr=False, compare=False)

    def source(self, argument: str = "path") -> Source:
        """The file as the readers take it. A workbook is parsed once, however often it is read."""
        known = self._parsed.get(argument) or self._parsed.get("workbook")
        if known is None:
            stream = BytesIO(self.content)
            stream.name = self.name
            known = Source.of(argument, stream)
            if known.form in WORKBOOKS:
                known.workbook(ReadOptions())
            self._parsed["workbook" if known.form in WORKBOOKS else argument] = known
        return replace(known)  # reading a table empties its source

    def download_name(self, words: str, ending: str) -> str:
        """A name for the result that is never this file's own, so that it is plain which is new."""
        name = f"{self.stem} {words}.{ending}"
        if not (found := _DOWNLOADED.search(PurePath(self.name).stem)):
            return name
        if found[1] != words or not self.name.lower().endswith(ending):
            return name
        return f"{self.stem} {words} ({int(found[2] or 1) + 1}).{ending}"

    @property
    def stem(self) -> str:
        """The name that a sheet shares with its download."""
        return _DOWNLOADED.sub("", PurePath(self.name).stem)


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
