"""The page's one state: a sheet, its settings, and the board as it was left."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .._errors import FairClusterError
from .._io.sheets.sheet import Sheet
from .._placing.board import Board, Seat, as_it_stands
from .._placing.place import setting_of
from .._placing.roster.resuming import Resumed
from .._placing.roster.roster import Roster
from .._placing.setting import Setting
from .settings import Settings
from .wording import Mistake


def _checked(settings: Settings, sheet: Sheet) -> Setting:
    """The people, the classes and every rule, as `place` would take them."""
    rules, start = settings.rules(), next(iter(settings.headings("start")), None)
    if saved := settings.saved:  # the board has its locks, and the user was asked who stayed
        again = Resumed(sheet, replace(saved, locked=(), people={}))
        rules, sheet = again.beside(rules), replace(sheet, doubts=sheet.doubts + again.doubts())
    setting = setting_of(Roster(sheet), rules, 0)
    unused = [heading for heading in setting.unused if heading != start]
    return replace(setting, start_column=start, resumed=bool(saved and start), unused=unused)


@dataclass(frozen=True)
class State:
    """Only `settings`, `seats` and `classes` are the user's work. The rest follows from them."""

    settings: Settings
    sheet: Sheet  # the last that could be read
    seats: tuple[Seat, ...] = ()  # as the last move or search left them
    classes: tuple[str, ...] = ()  # in which the seats are
    setting: Setting | None = None  # None while there is a fault
    fault: Exception | None = None  # why the sheet or the rules cannot be used as they are
    board: Board | None = None  # while there is a fault, the last that could be checked
    news: tuple[str, ...] = ()  # what the last step did that the user may not expect

    def with_settings(self, settings: Settings, *, reread: bool = True) -> State:
        """Settings that fail are kept too, as the user may be halfway through changing them."""
        state = replace(self, settings=settings, setting=None, fault=None, news=())
        try:
            if reread or self.fault:
                state = replace(state, sheet=settings.sheet())
            setting = _checked(settings, state.sheet)
        except (FairClusterError, Mistake) as error:
            return replace(state, fault=error)
        board = as_it_stands(setting, self.seats, self.classes) if self.seats else None
        return replace(state, setting=setting, board=board)

    def with_board(self, board: Board) -> State:
        """The seats of those who are off the list are kept, in case that they come back."""
        here = {seat.name for seat in board.seats}
        classes = tuple(board.placement.names)
        away = [s for s in self.seats if s.name not in here and classes == self.classes]
        return replace(self, seats=(*board.seats, *away), classes=classes, board=board, news=())

    def usable(self) -> Setting:
        if self.setting is None:
            raise self.fault or Mistake("Say which classes you want.")
        return self.setting

    def current_board(self) -> Board:
        """The board, if it has been checked against the present sheet and rules."""
        if self.board is None:
            raise Mistake("Make the classes first.")
        if self.fault:
            raise Mistake("First put right what is marked in red in step 1, or press Undo.")
        return self.board
