"""The settings that a workbook remembers, as a record and as the rows of a sheet.

Every row stands on its own, so the sheet may be sorted and rows may be inserted. People are
named, never numbered, and their ids are noted so that a name may be corrected. The cells
are only ever read as text.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .._errors import InputError
from .._io.sheets.sheet import Correction
from .._network.groups import folded
from .._text import show
from .._vocabulary import CLASS_SETTINGS, SETTINGS_VERSION
from .place_rules import PlaceRules

_VERSION = 5  # of all that the package stores
_EARLIEST = 4  # that had settings. It lacks only the rows for the people
_HEADINGS = ["Setting", "Name", "Value", "Detail"]
_ABOUT = "The classes were made under these settings. The program reads them when you come back."
# The roles that say how the sheet is read, as the settings word them.
_READING = {
    "name": "name",
    "id": "id",
    "friend": "friend",
    "apart": "keep apart",
    "together": "keep together",
    "pin": "must be in",
    "not_in": "not in",
}
_EVEN, _SCORE, _SEPARATE, _CLASSES = "even out", "score", "never mix", "classes"
_OPTIONS = ("sheet", "node_sheet", "header", "decimal", "missing_values")

Row = list[str]


@dataclass(frozen=True)
class Saved:
    """How a sheet was read, and the rules. Columns are headings, and people are names."""

    rules: PlaceRules
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # each role's headings
    corrections: Sequence[Correction] = ()
    locked: Sequence[str] = ()
    options: Sequence[tuple[str, str]] = ()  # of reading
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # from a form
    ties_from: str = ""  # the file that has the choices, if the sheet does not
    people: Mapping[str, str] = field(default_factory=dict)  # each name, with its id or a blank

    def roles(self) -> dict[str, str]:
        """Each column's role: those of reading, and "even", "score", "separate" and "start"."""
        rules = self.rules
        columns = {role: own for role, own in self.columns.items() if role != "id"}
        columns |= {"even": rules.group_attr, "score": rules.scores}
        columns |= {"separate": [rules.separate], "start": [rules.start]}
        return {heading: role for role, own in columns.items() for heading in own if heading}

    def headings(self) -> list[str]:
        """Every column that the settings rely on."""
        rules = self.rules
        own = [*rules.group_attr, *rules.scores, rules.separate, rules.start]
        named = [heading for headings in self.columns.values() for heading in headings]
        return list(filter(None, [*named, *own, *dict(rules.none_or_two)]))

    def _column_rows(self) -> Iterator[Row]:
        rules = self.rules
        roles = {_READING[role]: headings for role, headings in self.columns.items()}
        roles |= {_EVEN: rules.group_attr, _SCORE: rules.scores}
        roles |= {_SEPARATE: [rules.separate], _CLASSES: [rules.start]}
        for role, headings in roles.items():
            for place, heading in enumerate(filter(None, headings), 1):
                yield ["column", heading, role, str(place)]

    def _rule_rows(self) -> Iterator[Row]:
        rules = self.rules
        for place, name in enumerate(rules.capacity or rules.k, 1):
            yield ["class", name, str(place), str((rules.capacity or {}).get(name, ""))]
        if rules.size is not None:
            yield ["largest size", "", str(rules.size)]
        yield ["tolerance", "", str(rules.tolerance)]
        if rules.weight != "weight":
            yield ["weight", str(rules.weight or ""), "used" if rules.weight else "ignored"]
        yield from (["none or two", name, str(value)] for name, value in rules.none_or_two)
        for role, sets in (("apart", rules.apart), ("together", rules.together)):
            for number, people in enumerate(sets, 1):
                yield from ([_READING[role], person, str(number)] for person in people)
        for role, given in (("pin", rules.pinned), ("not_in", rules.not_in)):
            for person, classes in (given or {}).items():
                yield from ([_READING[role], person, name] for name in classes)

    def rows(self) -> list[Row]:
        rows = [_HEADINGS, ["about", _ABOUT], [SETTINGS_VERSION, "", str(_VERSION)]]
        rows += [*self._column_rows(), *self._rule_rows()]
        rows += [["locked", person] for person in sorted(self.locked)]
        rows += [["correction", c.typed, c.meant or "", c.person or ""] for c in self.corrections]
        rows += [["reading", name, value] for name, value in self.options]
        rows += [["choices are in", self.ties_from]] * bool(self.ties_from)
        for heading, cells in self.answers.items():
            rows += [["answer", person, text, heading] for person, text in cells.items()]
        rows += [["person", name, key] for name, key in self.people.items()]
        return [[*row, "", ""][: len(_HEADINGS)] for row in rows]


def no_longer_fits(problem: str) -> InputError:
    return InputError(
        f"A setting in the sheet {show(CLASS_SETTINGS)} does not fit: {problem} Correct the "
        "setting or the list."
    )


def _number(text: str, setting: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 12):
        raise no_longer_fits(f"{show(setting)} has {show(text)}, which is not a whole number.")
    return int(text)


class _Rows:
    """A sheet's rows, by their setting. Those that were never asked for are `left`."""

    def __init__(self, rows: Iterable[Sequence[str]]) -> None:
        self.left: dict[str, list[Row]] = defaultdict(list)
        for setting, *cells in (row for row in rows if any(row[1:])):  # a lone cell is a remark
            self.left[folded(setting)].append([*cells, "", "", ""][:3])
        for ignored in ("setting", "about"):
            self.take(ignored)

    def take(self, setting: str) -> list[Row]:
        return self.left.pop(setting, [])

    def number(self, setting: str) -> int | None:
        return next((_number(value, setting) for _, value, _ in self.take(setting)), None)

    def grouped(self, setting: str, by: int) -> dict[str, list[str]]:
        """The names by their values, if `by` is 1; or the values by their names, if it is 0."""
        found = defaultdict(list)
        for row in self.take(setting):
            found[row[by]].append(row[1 - by])
        return dict(found)

    def columns(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {
            role: [] for role in (*_READING.values(), _EVEN, _SCORE, _SEPARATE, _CLASSES)
        }
        for heading, role, _ in sorted(self.take("column"), key=lambda row: row[2].zfill(9)):
            if folded(role) not in found:
                raise no_longer_fits(
                    f"the column {show(heading)} has the unknown role {show(role)}."
                )
            found[folded(role)].append(heading)
        return found

    def classes(self) -> tuple[list[str] | None, dict[str, int] | None]:
        """The names in order, or else each with its places."""
        rows = sorted(self.take("class"), key=lambda row: _number(row[1], f"class {row[0]}"))
        if not rows or len({folded(name) for name, *_ in rows}) < len(rows):
            raise no_longer_fits("it must name each class once.")
        if any(places for *_, places in rows):
            return None, {name: _number(places, f"class {name}") for name, _, places in rows}
        return [name for name, *_ in rows], None


def _rules(rows: _Rows, columns: dict[str, list[str]]) -> PlaceRules:
    k, capacity = rows.classes()
    if not columns[_CLASSES]:
        raise no_longer_fits(f"no column has the role {show(_CLASSES)}.")
    return PlaceRules(
        k=k,
        capacity=capacity,
        size=rows.number("largest size"),
        group_attr=columns[_EVEN],
        scores=columns[_SCORE],
        apart=list(rows.grouped(_READING["apart"], 1).values()),
        together=list(rows.grouped(_READING["together"], 1).values()),
        pinned=rows.grouped(_READING["pin"], 0),
        not_in=rows.grouped(_READING["not_in"], 0),
        separate=next(iter(columns[_SEPARATE]), None),
        none_or_two=[(name, value) for name, value, _ in rows.take("none or two")],
        tolerance=rows.number("tolerance") or 0,
        start=columns[_CLASSES][0],
        weight=next((name or None for name, *_ in rows.take("weight")), "weight"),
    )


def from_rows(cells: Iterable[Sequence[str]]) -> Saved:
    """The reverse of `Saved.rows`."""
    rows = _Rows(cells)
    if (version := rows.number(SETTINGS_VERSION)) not in range(_EARLIEST, _VERSION + 1):
        raise no_longer_fits(
            f"its {SETTINGS_VERSION} is {version}, and this release reads versions "
            f"{_EARLIEST} to {_VERSION}."
        )
    columns, answers = rows.columns(), defaultdict[str, dict[str, str]](dict)
    for person, text, heading in rows.take("answer"):
        answers[heading][person] = text
    saved = Saved(
        rules=_rules(rows, columns),
        columns={role: columns[words] for role, words in _READING.items()},
        corrections=[
            Correction(by or None, typed, meant or None)
            for typed, meant, by in rows.take("correction")
        ],
        locked=[person for person, *_ in rows.take("locked")],
        options=[(name, value) for name, value, _ in rows.take("reading")],
        answers=dict(answers),
        ties_from="".join(name for name, *_ in rows.take("choices are in")),
        people={name: key for name, key, _ in rows.take("person")},
    )
    for unknown in (*rows.left, *(name for name, _ in saved.options if name not in _OPTIONS)):
        raise no_longer_fits(f"{show(unknown)} is no setting that this release knows.")
    return saved
