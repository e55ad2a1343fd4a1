"""What place takes from a roster: its groups and scores, tidied, and its columns of rules."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ... import _options
from ..._errors import InputError
from ..._io.tables.cells import cell_text
from ..._io.tables.names import People
from ..._io.tables.vocabulary import means
from ..._messages import arg
from ..._network.adapter import Adapter, adapt
from ..._network.groups import UNKNOWN_SPELLINGS, folded
from ..._network.network import Network
from ..._text import printable, show, show_some
from ..setting import Setting
from ..wording import bullets, title_of
from . import values
from .grid import headings_named, uncalculated_error
from .register import Fault, Register

_CLASS_WORD = re.compile(r"^(class|team|group|room|klasse|classe|clase) ")
_NO_GENDER = (
    "No column gives a gender, so no groups are evened out (to even out another column, name it "
    f"with {arg('group_attr')})."
)


def _is_blank(cell: str) -> bool:
    return folded(cell) in UNKNOWN_SPELLINGS or means("nobody", cell)


class RosterInUse:
    """One call's view of a roster, which itself stays as it is."""

    def __init__(self, register: Register) -> None:
        self._register, self.names = register, register.names
        self._held = adapt(register.network).columns()
        self._faults, self._doubts = list(register.faults), list(register.doubts)
        self._used: set[str] = set()

    def _heading(self, argument: str, name: Hashable) -> str:
        register, text = self._register, str(name)
        gender = [heading for heading, role in register.roles.items() if role == "gender"]
        if folded(text) == "gender" and gender:
            found = gender
        else:
            found = headings_named(register.spellings, argument, text)
        if len(found) != 1:
            raise InputError(
                f"{arg(argument, name)} must be one column, but fits {show_some(found, 12)}."
            )
        if where := register.uncalculated.get(found[0]):
            raise uncalculated_error(found[0], where)
        self._used.add(found[0])
        return found[0]

    def graph_for(self, asked: dict[str, Any], default_gender: bool) -> Adapter:
        """The people with the attributes that the arguments name, under the caller's spelling."""
        register = self._register
        if default_gender and "gender" not in register.roles.values():
            asked["group_attr"] = None
            self._doubts += [] if asked["separate"] else [_NO_GENDER]
        elif default_gender:
            asked["group_attr"] = "gender"
        spelled: dict[str, Hashable] = {}  # one name for each column of groups

        def named(argument: str, name: Hashable) -> Hashable:
            return spelled.setdefault(self._heading(argument, name), name)

        for argument in ("group_attr", "separate"):
            names = [
                named(argument, n) for n in _options.group_names(asked[argument], required=False)
            ]
            asked[argument] = (
                names[0] if argument == "separate" and len(names) == 1 else names or None
            )
        asked["none_or_two"] = [(named("none_or_two", n), v) for n, v in asked["none_or_two"]]
        found: dict[Any, Any] = {}
        for heading, name in spelled.items():
            cells = register.cells[heading]
            found[name] = values.groups(
                heading, cells, self.names, register.missing_values, self._doubts
            )
            if default_gender and name == "gender" and not values.says_gender(heading):
                self._doubts.append(f"{show(heading)} was taken for gender, by what it holds.")
        for name in _options.group_names(asked["scores"], required=False):
            heading = self._heading("scores", name)
            own = values.scores(
                heading, register.cells[heading], self.names, register.decimal, self._doubts
            )
            found.setdefault(name, own)
        asked["none_or_two"] = [
            (name, values.spelled_as(value, found[name])) for name, value in asked["none_or_two"]
        ]
        return adapt(Network(replace(self._held, of_nodes=found)))

    def _cells(self, heading: str) -> Iterator[tuple[int, str]]:
        for person, value in enumerate(self._register.cells[heading]):
            if text := cell_text(value).strip():
                yield person, text

    def earlier_classes(self, start: str, k: Any, size: Any) -> list[Any]:
        """The classes in the column of `start`. A slip of the pen must not become a class."""
        cells = [cell for _, cell in self._cells(self._heading("start", start))]
        spelled = {folded(cell): cell for cell in reversed(cells)}
        sizes = Counter(folded(cell) for cell in cells if not _is_blank(cell)).most_common()
        if sizes and 3 * sizes[-1][1] < sizes[0][1] and k is None and size is None:
            raise InputError(
                f"In {show(start)}, only {sizes[-1][1]} have the class "
                f"{show(spelled[sizes[-1][0]])}. Correct that, or say how many classes there are "
                f"with {arg('k', text='k')}."
            )
        return [spelled[key] for key, _ in sizes[: k if isinstance(k, int) else None]]

    def _classes(self, heading: str, classes: Sequence[str], several: bool) -> dict[int, list[int]]:
        """The classes that each person's cell names."""
        known, found = People(classes), dict[int, list[int]]()

        def find(text: str) -> list[int]:
            return known.find(text) or known.find(_CLASS_WORD.sub("", folded(text)))

        for person, cell in self._cells(heading):
            for text in known.split(cell) if several and not find(cell) else [cell]:
                if matches := find(text):
                    found.setdefault(person, []).append(matches[0])
                elif not _is_blank(text):
                    naming = f"{arg('classes', text='k')} names them"
                    why = f"is not one of the classes ({show_some(classes, 12)}; {naming})"
                    self._faults.append(Fault(person, heading, text, why, known.nearest(text)))
        return found

    def classes_in(self, start: str, classes: Sequence[str]) -> list[int | None]:
        found = self._classes(self._heading("start", start), classes, several=False)
        return [found[person][0] if person in found else None for person in range(len(self.names))]

    def rules(self, classes: Sequence[str]) -> dict[str, list[Any]]:
        """What the sheet adds to each argument of place."""
        ids = self._held.ids
        found: dict[str, list[Any]] = {
            kind: [{ids[u], ids[v]} for u, v in pairs]
            for kind, pairs in self._register.pairs.items()
        }
        for heading, role in self._register.roles.items():
            if role in ("pin", "not_in"):
                own = self._classes(heading, classes, several=True).items()
                argument = "pinned" if role == "pin" else role
                found.setdefault(argument, []).extend((ids[person], c) for person, c in own)
        return found

    def raise_faults(self) -> None:
        lines = []
        for person, column, text, why, nearest in self._faults:
            where = ", ".join(filter(None, [self._register.rows[person], self.names[person]]))
            hint = f" Nearest: {show_some(nearest)}." if nearest else ""
            lines.append(f"{printable(where, 120)}: {show(text)} in {show(column)} {why}.{hint}")
        if lines:
            raise InputError(f"A rule must not be guessed at. Correct the sheet:{bullets(lines)}")

    def described(self, setting: Setting, start: Any) -> Setting:
        """The setting, with what the report and the written sheet need."""
        register = self._register
        return replace(
            setting,
            surnames=register.surnames,
            skipped=[
                (name.row, name.person, name.name, name.candidates)
                for name in register.unmatched
                if name.person and register.roles.get(name.column) == "friend"
            ],
            doubts=list(dict.fromkeys(self._doubts)),
            title=title_of(register.title, self._held),
            start_column=self._heading("start", start) if isinstance(start, str) else None,
            unused=[
                h
                for h, role in register.roles.items()
                if role in ("unused", "gender") and h not in self._used
            ],
            original=register.original,
            network=register.network,
        )
