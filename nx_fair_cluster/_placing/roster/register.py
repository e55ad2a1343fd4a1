"""All that was read from a roster, as plain values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..._errors import InputError, InputTypeError
from ..._io.tables.names import People, name_code
from ..._messages import arg
from ..._network.network import Network
from ..._public import public
from ..._text import show
from ..writing.original import Original


@public
@dataclass(frozen=True)
class Unmatched:
    """A name that matches nobody, or several. `person` wrote it, unless it signs an answer."""

    row: int
    person: str | None
    name: str
    candidates: tuple[str, ...]
    column: str


class Corrections:
    """Whom the caller says that some names stand for."""

    def __init__(self, given: Any, people: People) -> None:
        if not isinstance(given, Mapping | None):
            raise InputTypeError(f"corrections must map names to people, not {show(given)}.")
        self._meant: dict[tuple[int | None, str], list[int]] = {}
        for typed, person in (given or {}).items():
            row, name = typed if isinstance(typed, tuple) and len(typed) == 2 else (None, typed)
            found = [] if person is None else people.find(str(person))
            if person is not None and len(found) != 1:
                raise InputError(
                    f"{arg('corrections')} takes {show(name)} for {show(person)}, which is the "
                    f"name of {'several' if found else 'nobody on the list'}."
                )
            self._meant[row, name_code(str(name))] = found

    def meant(self, row: int, name: str) -> list[int] | None:
        """One person, or none if the name is to be passed over. None if it was not corrected."""
        if not self._meant:
            return None
        return self._meant.get((row, name_code(name)), self._meant.get((None, name_code(name))))

    def has(self, row: int, name: str) -> bool:
        return self.meant(row, name) is not None


class Fault(NamedTuple):
    """A cell of a rule that cannot be followed."""

    person: int
    column: str
    text: str
    why: str
    nearest: tuple[str, ...] = ()


@dataclass
class Register:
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

    def stored(self) -> dict[str, Any]:
        """Plain values, so that a pickle names no private class."""
        faults = list(map(tuple, self.faults))
        return vars(self) | {"faults": faults, "original": self.original.stored()}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Register:
        original = Original.restored(stored["original"])
        faults = list(map(Fault._make, stored["faults"]))
        return replace(cls(**stored), faults=faults, original=original)
