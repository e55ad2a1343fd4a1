"""The result of read_roster."""

from __future__ import annotations

from typing import Any

from ..._errors import InputError
from ..._io.sheets.sheet import Sheet, Unmatched
from ..._io.tables.cells import cell_text
from ..._messages import Message
from ..._network.adapter import adapt
from ..._public import public
from ..._text import counted
from ..saved import from_rows
from .resuming import Resumed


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

    def __init__(self, _sheet: Sheet, _resumed: Resumed | InputError | None = None) -> None:
        self._sheet, self._resumed = _sheet, _resumed
        self.people: list[Any] = list(_sheet.ids)
        self.columns: dict[str, str] = dict(_sheet.roles)
        self.unmatched: list[Unmatched] = list(_sheet.unmatched)
        self.to_check: list[str] = list(map(Message, _sheet.doubts))

    @property
    def saved(self) -> dict[str, Any] | None:
        """The rules that a workbook of ours was made under, as keywords for `place`; else None.

        ``place(roster, **roster.saved)`` does what ``place(roster, resume=True)`` does. Each call
        gives a new dict, which you may copy and edit, to take a saved rule out for example. A
        setting that no longer fits the sheet, such as a column that was renamed, is an error.
        """
        if isinstance(self._resumed, InputError):
            raise InputError(self._resumed.message)
        return self._resumed.keywords() if self._resumed else None

    def to_records(self) -> list[dict[str, Any]]:
        """A dict for each person, from heading to the text of their cell."""
        cells = self._sheet.cells
        return [{h: cell_text(cells[h][person]) for h in cells} for person in range(len(self))]

    def __len__(self) -> int:
        return len(self.people)

    def __repr__(self) -> str:
        choices = counted(len(adapt(self._sheet.network).columns().source), "choice")
        doubts = f", with {counted(len(self.to_check), 'thing')} to check" if self.to_check else ""
        return f"<Roster of {len(self):,} people and {choices}{doubts}>"

    def __getstate__(self) -> dict[str, Any]:
        state, again = self._sheet.stored(), self._resumed
        if isinstance(again, Resumed):
            return state | {"resumed": (again.sheet.stored(), again.saved.rows())}
        return state | {"resumed": again and again.message.marked}

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored, again = dict(state), state.get("resumed")
        stored.pop("resumed", None)
        if isinstance(again, tuple):
            again = Resumed(Sheet.restored(again[0]), from_rows(again[1]))
        Roster.__init__(
            self, Sheet.restored(stored), InputError(again) if isinstance(again, str) else again
        )
