"""The result of read_roster."""

from __future__ import annotations

from typing import Any

from ..._io.tables.cells import cell_text
from ..._messages import Message
from ..._network.adapter import adapt
from ..._public import public
from ..._text import counted
from .register import Register, Unmatched


@public
class Roster:
    """A sheet of people as it was read, to give to `place`. ``len()`` is the number of people.

    Attributes
    ----------
    people : list
        Their names, in the order of the rows; or their ids, where two have one name or the choices
        are written as ids. These are the people of `place` and of its result.
    columns : dict
        Every heading, with the role that it was given: "name", "id", "time", "friend", "apart",
        "together", "pin", "not_in", "gender" or "unused". `place` can even out any column.
    unmatched : list
        The names that match nobody or several. Each has `name`, `row`, `column`, `candidates`, and
        the `person` who wrote it.
    to_check : list of str
        What the reading was unsure of, or left out.
    """

    def __init__(self, _register: Register) -> None:
        self._register = _register
        self.people: list[Any] = list(adapt(_register.network).nodes)
        self.columns: dict[str, str] = dict(_register.roles)
        self.unmatched: list[Unmatched] = list(_register.unmatched)
        self.to_check: list[str] = list(map(Message, _register.doubts))

    def to_records(self) -> list[dict[str, Any]]:
        """A dict for each person, from heading to the text of their cell."""
        cells = self._register.cells
        return [{h: cell_text(cells[h][person]) for h in cells} for person in range(len(self))]

    def __len__(self) -> int:
        return len(self.people)

    def __repr__(self) -> str:
        choices = counted(len(adapt(self._register.network).columns().source), "choice")
        doubts = f", with {counted(len(self.to_check), 'thing')} to check" if self.to_check else ""
        return f"<Roster of {len(self):,} people and {choices}{doubts}>"

    def __getstate__(self) -> dict[str, Any]:
        return self._register.stored()

    def __setstate__(self, state: dict[str, Any]) -> None:
        Roster.__init__(self, Register.restored(state))


def register_of(roster: Roster) -> Register:
    return roster._register
