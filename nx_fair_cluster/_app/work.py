"""The history of states, in memory only, and the search that may be running."""

from __future__ import annotations

import io
import itertools
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .._errors import FairClusterError
from .._placing import board as boards
from .._text import listed
from . import questions, reading, steps
from .questions import Answer, Question
from .settings import Upload
from .state import State
from .wording import Mistake, for_page

_UNDO_STEPS = 200


class _Cancelled(Exception):
    pass


class Done(NamedTuple):
    """A step's name, as Undo shows it, and the state after it."""

    name: str
    state: State | None


class Waiting(NamedTuple):
    """A file that is not used until a question is answered."""

    question: Question
    upload: Upload
    state: State | None = None


@dataclass
class Search:
    stage: str = "getting ready"
    done: float = 0.0
    cancelled: bool = False

    def report(self, stage: str, done: float) -> None:
        if self.cancelled:
            raise _Cancelled
        self.stage, self.done = stage, done


def _moves(before: boards.Board, now: boards.Board) -> str:
    moved = [
        f"{seat.name} (from {was.class_name} to {seat.class_name})"
        for was, seat in zip(before.seats, now.seats, strict=True)
        if was.class_name != seat.class_name
    ]
    return f"{len(moved):,} moved: {listed(moved, 30)}." if moved else "Nobody was moved."


class Work:
    """The server holds `lock` during each request."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.past: deque[Done] = deque([Done("", None)], maxlen=_UNDO_STEPS)
        self.undone: list[Done] = []
        self.waiting: Waiting | None = None
        self.search: Search | None = None
        self.search_error: str | None = None
        self._kept: State | None = None  # the last that is in a workbook
        self._seeds = itertools.count(1)

    @property
    def state(self) -> State:
        if (state := self.past[-1].state) is None:
            raise Mistake("Open the class list first.")
        return state

    @property
    def is_unsaved(self) -> bool:
        """Whether closing the program would lose a board, or choices that the user made."""
        state = self.past[-1].state
        if state is None or state is self._kept:
            return False
        return bool(state.seats or state.settings.chosen or state.settings.corrections)

    def record(self, name: str, state: State) -> None:
        """A step that changes anything ends the search, whose result would be out of date."""
        if state is not self.past[-1].state:
            self.cancel()
            self.past.append(Done(name, state))
            self.undone.clear()
            self.waiting = None

    def undo(self) -> None:
        """A search that is running is the last step."""
        if not self.search and len(self.past) > 1:
            self.undone.append(self.past.pop())
        self.cancel()
        self.waiting = None

    def redo(self) -> None:
        if self.undone:
            self.cancel()
            self.past.append(self.undone.pop())
            self.waiting = None

    # The files.

    def _alone(self, upload: Upload, tab: str) -> State | None:
        """A file on its own; or None, once the user has been asked which of its tabs counts."""
        try:
            return steps.opened(upload, tab)
        except FairClusterError as error:
            if tab or len(tabs := reading.tabs_in(upload)) < 2:
                raise
            answers = [Answer(title, "accept", {"tab": title}) for title in tabs]
            answers.append(Answer("Leave this file out", "dismiss", {}))
            question = Question(f"{for_page(error)} Which tab is to be read?", answers)
            self.waiting = Waiting(question, upload)
            return None

    def _use(self, state: State) -> None:
        self.record(f"opening {state.settings.people.name}", state)
        if state.settings.saved:
            has_newcomers = state.board and any(seat.new for seat in state.board.seats)
            self._kept = None if has_newcomers else state

    def open_people(self, upload: Upload, tab: str = "") -> None:
        before = self.past[-1].state
        same_tab = before and before.settings.tab in reading.tabs_in(upload)
        tab = tab or (before.settings.tab if before and same_tab else "")
        if not (alone := self._alone(upload, tab)):
            return
        if question := questions.about_file(before, alone):
            self.waiting = Waiting(question, upload, alone)
        elif before and not (alone.settings.saved or before.settings.people.is_sample):
            self.record(f"opening {upload.name}", steps.corrected_list(before, upload, tab))
        else:
            self._use(alone)

    def accept(self, tab: str = "") -> None:
        if not (waiting := self.waiting):
            return
        if waiting.state:
            self._use(waiting.state)
        else:
            self.open_people(waiting.upload, tab)

    def dismiss(self) -> None:
        self.waiting = None

    # The searches.

    def _begin(self, name: str, job: Callable[[Search], State]) -> None:
        def run(search: Search) -> None:
            state, problem = None, None
            try:
                state = job(search)
            except _Cancelled:
                pass
            except FairClusterError as error:
                problem = for_page(error)
            except Exception:
                problem = "The search failed through a fault of this program. Your work is kept."
                raise
            finally:
                with self.lock:
                    if self.search is search:
                        self.record(name, state or self.state)
                        self.search, self.search_error = None, problem

        self.cancel()
        self.search = Search()
        threading.Thread(target=run, args=(self.search,), daemon=True).start()

    def cancel(self) -> None:
        if self.search:
            self.search.cancelled = True
        self.search = self.search_error = None

    def place(self, fewest_moves: bool = False) -> None:
        """The first search has the seed of the command, and each later one has a new seed."""
        state = self.state
        setting, size, before = state.usable(), state.settings.rules().size, state.board
        seed = next(self._seeds) if before else 0

        def job(search: Search) -> State:
            how: dict[str, Any] = {"fewest_moves": fewest_moves, "seed": seed}
            found = boards.search(setting, size, before, **how, progress=search.report)
            news = (_moves(before, found),) if before and fewest_moves else ()
            return replace(state.with_board(found), news=news)

        self._begin("moving as few as possible" if fewest_moves else "placing the pupils", job)

    # What is taken away.

    def download_name(self, as_csv: bool = False) -> str:
        original, state = self.state.settings.people, self.state
        ending = "xlsm" if original.name.lower().endswith(".xlsm") else "xlsx"
        teams = state.setting and state.setting.word == "team"
        return f"{original.stem} {'teams' if teams else 'classes'}.{'csv' if as_csv else ending}"

    def sheet_file(self, as_csv: bool) -> io.BytesIO:
        stream = io.BytesIO()
        stream.name = self.download_name(as_csv)
        boards.to_write(self.state.current_board()).write(stream)
        self._kept = self._kept if as_csv else self.state
        stream.seek(0)
        return stream

    def report(self) -> str:
        placement = self.state.current_board().placement
        title = f"{placement._setting.word.capitalize()} placement"
        return placement.to_html(f"{title}: {self.state.settings.people.name}")
