"""What the user chose in the first step, as the library's arguments and as a command line."""

from __future__ import annotations

import io
import os
import re
import shlex
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, NamedTuple

from .. import Roster, datasets, read_roster
from .wording import Mistake

_RULE_ROLES = ("apart", "together", "pin", "not_in")
ROLES = ("name", "friend", "even", "score", *_RULE_ROLES, "separate", "start", "unused")
_SAVED_CLASSES = re.compile("(new )*class")  # the headings that Placement.write gives
_DOWNLOADED = re.compile(r" classes( ?\(\d+\))?$")  # a browser may add a number
_SAMPLE = "synthetic year group.csv"


class Upload(NamedTuple):
    name: str
    content: bytes

    @property
    def stem(self) -> str:
        """The name that a sheet shares with its download."""
        return _DOWNLOADED.sub("", PurePath(self.name).stem)

    def opened(self) -> io.BytesIO:
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


def _whole_number(text: str, what: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,8}", text.strip()):
        raise Mistake(f"Write {what} as a whole number from 1, not “{text}”.")
    return int(text)


@dataclass(frozen=True)
class Settings:
    people: Upload
    answers: Upload | None = None
    tab: str = ""
    found: dict[str, str] = field(default_factory=dict)  # each heading's role, as it was first read
    chosen: dict[str, str] = field(default_factory=dict)  # the roles that the user gave
    no_friends: bool = False  # none are to be looked for
    corrections: dict[tuple[int, str], str | None] = field(default_factory=dict)
    classes_by: str = "k"  # or "classes", "size", "capacity" or "start"
    classes: str = ""  # as typed
    uneven: bool = False

    @classmethod
    def sample(cls) -> Settings:
        people = Upload(_SAMPLE, datasets.roster_like_path().read_bytes())
        chosen = {"Support plan": "even", "Reading score": "score", "Not with": "apart"}
        return cls(people, chosen=chosen, classes="4")

    def with_roles_of(self, roster: Roster) -> Settings:
        """With the roles that a first reading found. A column of saved classes is resumed from."""
        found = {h: "even" if role == "gender" else role for h, role in roster.columns.items()}
        # A school's own "Class" holds last year's, unless it was empty and the page filled it.
        ours = _DOWNLOADED.search(PurePath(self.people.name).stem)
        fitting = (h for h in found if _SAVED_CLASSES.fullmatch(h.lower() if ours else h))
        saved = max(fitting, key=len, default=None)
        resumes = saved is not None and any(row[saved] for row in roster.to_records())
        chosen = {heading: role for heading, role in self.chosen.items() if heading in found}
        if saved and resumes and saved not in chosen:
            chosen = {heading: role for heading, role in chosen.items() if role != "start"}
            return replace(self, found=found | {saved: "start"}, chosen=chosen, classes_by="start")
        return replace(self, found=found, chosen=chosen)

    @property
    def roles(self) -> dict[str, str]:
        return self.found | self.chosen

    def headings(self, role: str) -> list[str]:
        return [heading for heading, own in self.roles.items() if own == role]

    def _if_chosen(self, role: str) -> list[str] | None:
        """A role's columns, or None while the user has left it to the reader to find them."""
        touched = any(
            role in (own, self.found.get(heading)) for heading, own in self.chosen.items()
        )
        return self.headings(role) if touched or (role == "friend" and self.no_friends) else None

    def read(self, **instead: Any) -> Roster:
        arguments: dict[str, Any] = {
            "name": self._if_chosen("name"),
            "choices": self._if_chosen("friend"),
            **{role: self.headings(role) for role in _RULE_ROLES},
            "corrections": self.corrections,
            "node_sheet" if self.answers else "sheet": self.tab or None,
        }
        if arguments["name"] == []:
            raise Mistake("Give the role “Name” to the column, or two, with the people's names.")
        files = [upload.opened() for upload in (self.answers, self.people) if upload]
        return read_roster(*files, **arguments | instead)

    def _classes(self) -> dict[str, Any]:
        parts = list(filter(None, map(str.strip, self.classes.split(","))))
        if self.classes_by == "start" and self.headings("start"):
            return {}
        if not parts or self.classes_by == "start":
            raise Mistake("Say which classes you want: their number, names, size or places.")
        if self.classes_by == "classes":
            return {"k": parts}
        if self.classes_by != "capacity":
            return {
                "size" if self.classes_by == "size" else "k": _whole_number(self.classes, "this")
            }
        pairs = [re.fullmatch(r"(.*[^\s=:])[\s=:]+([0-9]+)", part) for part in parts]
        places = {pair[1]: _whole_number(pair[2], "the places") for pair in pairs if pair}
        if len(places) < len(parts):
            raise Mistake("Write each class once, with its places, as in: Otter 8, Heron 6")
        return {"capacity": places}

    def rules(self) -> dict[str, Any]:
        """The arguments of place, besides the roster."""
        return self._classes() | {
            "group_attr": self.headings("even") or None,
            "scores": self.headings("score"),
            "separate": next(iter(self.headings("separate")), None),
            "start": next(iter(self.headings("start")), None),
            "tolerance": int(self.uneven),
        }

    def _flags(self) -> Iterator[tuple[str, Any]]:
        rules = self.rules()
        if self.tab:
            yield "--node-sheet" if self.answers else "--sheet", self.tab
        if "capacity" in rules:
            yield "--capacity", ",".join(f"{c}={places}" for c, places in rules["capacity"].items())
        elif self.classes_by == "classes":
            yield "--classes", ",".join(rules["k"])
        elif self.classes_by != "start":
            yield "--size" if "size" in rules else "-k", self.classes.strip()
        yield from (("--name", heading) for heading in self._if_chosen("name") or ())
        if (friends := self._if_chosen("friend")) is not None:
            numbers = {heading: str(place) for place, heading in enumerate(self.roles, 1)}
            yield "--choices", ",".join(numbers[h] if "," in h else h for h in friends)
        yield from (("--group", heading) for heading in self.headings("even") or [""])
        for role in ("score", *_RULE_ROLES, "separate", "start"):
            yield from ((f"--{role.replace('_', '-')}", heading) for heading in self.headings(role))
        if self.uneven:
            yield "--tolerance", "1"
        for (row, typed), meant in self.corrections.items():
            yield "--correct", f"row {row}: {typed}={meant or ''}"

    def command(self) -> str:
        """The command line that reads the same files under the same rules."""
        names = [upload.name for upload in (self.answers, self.people) if upload]
        names = [f"./{name}" if name.startswith("-") else name for name in names]
        words = ["--dataset", "roster-like"] if names == [_SAMPLE] else names[:1]
        words += ["--nodes", names[1]] if self.answers else []
        for flag, value in self._flags():
            words += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
        words = [
            "nx-fair-cluster",
            "place",
            *words,
            "-o",
            "classes.xlsx",
            "--report",
            "classes.html",
        ]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
