"""All that was read from a sheet of people, as plain values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..._errors import InputError, InputTypeError
from ..._messages import arg
from ..._network.network import Network
from ..._public import public
from ..._text import show
from ..options import ReadOptions
from ..tables.names import People, name_code
from .original import Original

RULE_ROLES = ("apart", "together", "pin", "not_in")


@dataclass(frozen=True)
class Asked:
    """What the caller said of the columns."""

    options: ReadOptions
    name: Sequence[str] | None = None
    rules: Mapping[str, Sequence[str]] = field(default_factory=dict)  # each role's headings
    corrections: Any = None
    # Cells that are not in the sheet itself: heading to person to text.
    more_cells: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


@public
@dataclass(frozen=True)
class Unmatched:
    """A name that matches nobody, or several. `person` wrote it, unless it signs an answer."""

    row: int
    person: str | None
    name: str
    candidates: tuple[str, ...]
    column: str
    _is_ambiguous: bool = field(default=False, repr=False, compare=False)  # it fits somebody


class Correction(NamedTuple):
    """Whom a name as typed stands for. It goes by names, so it outlasts any change of the rows."""

    person: str | None  # who wrote it; None for anybody
    typed: str
    meant: str | None  # None for nobody


class Corrections:
    """The caller's corrections. A key is a name as typed, or that with its row or its writer."""

    def __init__(self, given: Any, people: People) -> None:
        if not isinstance(given, Mapping | None):
            raise InputTypeError(f"corrections must map names to people, not {show(given)}.")
        self._meant: dict[tuple[Any, str], list[int]] = {}
        self._shown, self.applied = people.shown, dict[Correction, None]()
        for typed, person in (given or {}).items():
            where, name = typed if isinstance(typed, tuple) and len(typed) == 2 else (None, typed)
            found = [] if person is None else people.find(str(person))
            if person is not None and len(found) != 1:
                raise InputError(
                    f"{arg('corrections')} takes {show(name)} for {show(person)}, which is the "
                    f"name of {'several' if found else 'nobody on the list'}."
                )
            self._meant[
                name_code(where) if isinstance(where, str) else where, name_code(str(name))
            ] = found

    def meant(self, line: int, writer: int | None, name: str) -> list[int] | None:
        """One person, or none if the name is to be passed over. None if it was not corrected."""
        if not self._meant:
            return None
        person = None if writer is None else self._shown[writer]
        for where in (line, person and name_code(person), None):
            if (found := self._meant.get((where, name_code(name)))) is not None:
                meant = self._shown[found[0]] if found else None
                self.applied[Correction(None if where is None else person, name, meant)] = None
                return found
        return None


class Fault(NamedTuple):
    """A cell of a rule that cannot be followed."""

    person: int
    column: str
    text: str
    why: str
    nearest: tuple[str, ...] = ()


@dataclass
class Sheet:
    """People are indices. The fields are part of a pickle's format: only add to them."""

    title: str
    network: Network  # the people and their choices, with the other columns as attributes
    names: list[str]
    surnames: list[str]
    rows: list[str]  # such as "row 7"; blank where there is no sheet
    cells: dict[str, list[Any]]  # by heading: text, a frame's own value, or None
    spellings: dict[str, tuple[str, ...]]  # of each heading
    roles: dict[str, str]
    pairs: dict[str, list[tuple[int, int]]]  # of "apart" and of "together"
    faults: list[Fault]
    unmatched: list[Unmatched]
    doubts: list[str]  # with the marks of `_messages.arg`
    uncalculated: dict[str, str] = field(default_factory=dict)  # by heading, the first such row
    missing_values: list[str] | None = None
    decimal: str | None = None
    original: Original = field(default_factory=lambda: Original("", []))
    name_columns: list[str] = field(default_factory=list)  # without those of nicknames
    naming: list[str] = field(default_factory=list)  # unused headings with names below them
    corrections: list[Correction] = field(default_factory=list)  # those that applied
    from_form: list[str] = field(default_factory=list)  # headings that a form's answers filled
    tabs: dict[str, str] = field(default_factory=dict)  # what each tab of a workbook was taken for
    options: dict[str, Any] = field(default_factory=dict)  # of reading, that the caller gave

    @property
    def ids(self) -> list[Any]:
        """The node that stands for each person."""
        return self.network._columns.ids

    def pairs_of_ids(self) -> dict[str, list[set[Any]]]:
        """`pairs`, as `place` takes them."""
        ids = self.ids
        return {kind: [{ids[u], ids[v]} for u, v in own] for kind, own in self.pairs.items()}

    def stored(self) -> dict[str, Any]:
        """Plain values, so that a pickle names no private class."""
        plain = {name: list(map(tuple, getattr(self, name))) for name in ("faults", "corrections")}
        return vars(self) | plain | {"original": self.original.stored()}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Sheet:
        original = Original.restored(stored["original"])
        faults = list(map(Fault._make, stored["faults"]))
        corrections = list(map(Correction._make, stored.get("corrections", ())))
        return replace(cls(**stored), faults=faults, corrections=corrections, original=original)
