"""What place takes from a roster: its groups and scores, tidied, and its columns of rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ... import _options
from ..._errors import InputError
from ..._io.sheets import values
from ..._io.sheets.block import headings_named, uncalculated_error
from ..._io.sheets.sheet import Fault
from ..._io.tables.cells import cell_text
from ..._io.tables.names import People
from ..._messages import arg
from ..._network.adapter import Adapter, adapt
from ..._network.groups import folded
from ..._network.network import Network
from ..._text import printable, show, show_some
from ..._vocabulary import UNKNOWN_SPELLINGS, means, pattern
from ..place_rules import PlaceRules
from ..rules import Rule
from ..setting import Setting
from ..wording import bullets, title_of
from .recording import settings_of
from .resuming import Resumed
from .roster import Roster

_NO_GENDER = (
    "No column gives a gender, so no groups are evened out (to even out another column, name it "
    f"with {arg('group_attr')})."
)


def _is_blank(cell: str) -> bool:
    return folded(cell) in UNKNOWN_SPELLINGS or means("nobody", cell)


class RosterInUse:
    """One call's view of a roster, which itself stays as it is."""

    def __init__(self, roster: Roster, as_saved: bool) -> None:
        sheet, self._locks, self._resumed = roster._sheet, dict[int, str](), False
        if as_saved and isinstance(again := roster._resumed, Resumed):
            sheet, self._locks, self._resumed = again.sheet, again.locks(), True
        self._sheet, self.names = sheet, sheet.names
        self._held = adapt(sheet.network).columns()
        self._faults, self._doubts = list(sheet.faults), list(sheet.doubts)
        self._used: set[str] = set()

    def _heading(self, argument: str, name: Hashable) -> str:
        sheet, text = self._sheet, str(name)
        gender = [heading for heading, role in sheet.roles.items() if role == "gender"]
        if folded(text) == "gender" and gender and text not in sheet.cells:
            found = gender
        else:
            found = headings_named(sheet.spellings, argument, text)
        if len(found) != 1:
            raise InputError(
                f"{arg(argument, name)} must be one column, but fits {show_some(found, 12)}."
            )
        if where := sheet.uncalculated.get(found[0]):
            raise uncalculated_error(found[0], where)
        self._used.add(found[0])
        return found[0]

    def _with_gender(self, rules: PlaceRules) -> PlaceRules:
        """The default of `group_attr` is the column of genders, if there is one."""
        if rules.group_attr is not _options.GENDER:
            return rules
        gender = [heading for heading, role in self._sheet.roles.items() if role == "gender"]
        if not gender:
            self._doubts += [] if rules.separate else [_NO_GENDER]
        elif not values.says_gender(gender[0]):
            self._doubts.append(f"{show(gender[0])} was taken for gender, by what it holds.")
        return replace(rules, group_attr="gender" if gender else None)

    def graph_for(self, rules: PlaceRules) -> tuple[Adapter, PlaceRules]:
        """The people with the attributes that the rules name, and the rules in one spelling."""
        sheet, rules = self._sheet, self._with_gender(rules)
        spelled: dict[str, Hashable] = {}  # one name for each column of groups

        def named(argument: str, given: Any) -> list[Hashable]:
            names = _options.group_names(given, required=False)
            return [spelled.setdefault(self._heading(argument, name), name) for name in names]

        groups, separate = named("group_attr", rules.group_attr), named("separate", rules.separate)
        pairs = [(named("none_or_two", [name])[0], value) for name, value in rules.none_or_two]
        found: dict[Any, Any] = {}
        for heading, name in spelled.items():
            cells = sheet.cells[heading]
            found[name], doubts = values.groups(heading, cells, self.names, sheet.missing_values)
            self._doubts += doubts
        for name in _options.group_names(rules.scores, required=False):
            heading = self._heading("scores", name)
            own, doubts = values.scores(heading, sheet.cells[heading], self.names, sheet.decimal)
            found.setdefault(name, own)
            self._doubts += doubts
        return adapt(Network(replace(self._held, of_nodes=found))), replace(
            rules,
            group_attr=groups or None,
            separate=separate[0] if len(separate) == 1 else separate or None,
            none_or_two=[(name, values.spelled_as(value, found[name])) for name, value in pairs],
        )

    def _by_headings(self, rules: PlaceRules) -> PlaceRules:
        def headings(given: Any) -> list[str]:
            return [self._heading("", name) for name in _options.group_names(given, required=False)]

        return replace(
            rules,
            group_attr=headings(rules.group_attr),
            scores=headings(rules.scores),
            separate=next(iter(headings(rules.separate)), None),
            none_or_two=[
                (*headings([name]), cell_text(value)) for name, value in rules.none_or_two
            ],
            start=self._heading("start", rules.start) if isinstance(rules.start, str) else "class",
        )

    def _cells(self, heading: str) -> Iterator[tuple[int, str]]:
        for person, value in enumerate(self._sheet.cells[heading]):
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
            return known.find(text) or known.find(pattern("class").sub("", folded(text)))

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
        found: dict[str, list[Any]] = self._sheet.pairs_of_ids()
        for heading, role in self._sheet.roles.items():
            if role in ("pin", "not_in"):
                own = self._classes(heading, classes, several=True).items()
                argument = "pinned" if role == "pin" else role
                found.setdefault(argument, []).extend((ids[person], c) for person, c in own)
        return found

    def raise_faults(self) -> None:
        lines = []
        for person, column, text, why, nearest in self._faults:
            where = ", ".join(filter(None, [self._sheet.rows[person], self.names[person]]))
            hint = f" Nearest: {show_some(nearest)}." if nearest else ""
            lines.append(f"{printable(where, 120)}: {show(text)} in {show(column)} {why}.{hint}")
        if lines:
            raise InputError(f"A rule must not be guessed at. Correct the sheet:{bullets(lines)}")

    def described(self, setting: Setting, rules: PlaceRules, from_columns: list[Rule]) -> Setting:
        """The setting, with what the report and the written sheet need."""
        sheet, start = self._sheet, rules.start
        saved = settings_of(sheet, setting, self._by_headings(rules), from_columns, self._locks)
        return replace(
            setting,
            surnames=sheet.surnames,
            skipped=[
                (name.row, name.person, name.name, name.candidates)
                for name in sheet.unmatched
                if name.person and sheet.roles.get(name.column, "friend") == "friend"
            ],
            doubts=list(dict.fromkeys(self._doubts)),
            title=title_of(sheet.title, self._held),
            start_column=self._heading("start", start) if isinstance(start, str) else None,
            unused=[
                h
                for h, role in sheet.roles.items()
                if role in ("unused", "gender") and h not in self._used
            ],
            original=sheet.original,
            network=sheet.network,
            saved=saved.rows(),
            resumed=self._resumed,
        )
