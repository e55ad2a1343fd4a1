"""The history of states, in memory only, and the search that may be running."""

from __future__ import annotations

import atexit
import io
import itertools
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from .._errors import FairClusterError
from .._placing import board as boards
from .._text import listed
from . import losses
from .opening import Fork, Step
from .state import State
from .wording import Mistake, for_page

_UNDO_STEPS = 200
_STOPPED = "This change stopped the search that was running. Start it again when you are ready."


class _Cancelled(Exception):
    pass


class Done(NamedTuple):
    """A step's name, as Undo shows it, and the state after it."""

    name: str
    state: State | None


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


def _of_locks(error: FairClusterError, board: boards.Board | None) -> Exception:
    """The search takes locks for rules. The user can simply lift them, and is told so."""
    text = for_page(error)
    locked = [seat.name for seat in board.seats if seat.locked] if board else []
    if not locked:
        return error
    named = [name for name in locked if name in text] or locked
    return Mistake(
        f"No classes were found that keep the locks and meet the rules. Try unlocking "
        f"{listed(named, 8, 'or')}. {text.replace(' rules', ' rules and locks')}"
    )


class Work:
    """The server holds `lock` during each request."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.past: deque[Done] = deque([Done("", None)], maxlen=_UNDO_STEPS)
        self.undone: list[Done] = []
        self.waiting: Fork | None = None
        self.search: Search | None = None
        self.search_error: str | None = None
        self._kept: State | None = None  # the last that is in a workbook
        self._seeds = itertools.count(1)
        self._has_ended = False
        self._threads: list[threading.Thread] = []  # of the searches, cancelled ones too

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
        if state is self.past[-1].state:
            return
        if self.search:
            state = replace(state, news=(_STOPPED, *state.news))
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

    # Every step of the user's goes through `take`.

    def _agreed(self, step: Step) -> None:
        before, state = self.past[-1].state, step.state
        is_new_file = before is None or state.settings.people is not before.settings.people
        self.record(step.name, state)
        if is_new_file and state.settings.people.saved:
            has_newcomers = state.board and any(seat.new for seat in state.board.seats)
            self._kept = None if has_newcomers else self.state

    def _losses(self, step: Step) -> list[losses.Loss]:
        before = self.past[-1].state
        if before is None or before is step.state or "all" in step.meant:
            return []
        if before.settings.people.is_sample and not step.state.settings.people.is_sample:
            return []
        return [
            loss._replace(needs_consent=False) if loss.kind in step.meant else loss
            for loss in losses.between(before, step.state)
        ]

    def _told(self, step: Step, lost: list[losses.Loss]) -> Step:
        """The step, with its losses in the news."""
        if not lost:
            return step._replace(meant=("all",))
        state = replace(step.state, news=(*step.state.news, *(loss.text for loss in lost)))
        return step._replace(state=state, meant=("all",))

    def take(self, step: Step | Fork) -> None:
        """Go on, unless there is a question, or the step would lose work or data."""
        if isinstance(step, Fork):
            self.waiting = step
            return
        lost = self._losses(step)
        if not any(loss.needs_consent for loss in lost):
            self._agreed(self._told(step, lost))
        else:
            ways = {"Go ahead": partial(self._told, step, lost)}
            for label, state in step.others:
                other = Step(step.name, state)
                ways[label] = partial(self._told, other, self._losses(other))
            self.waiting = Fork(
                f"With {step.name}, you would lose this:",
                dict(ways),
                tuple(loss.text for loss in lost),
                "Keep things as they are",
            )

    def accept(self, way: int = 0) -> None:
        if self.waiting and way in range(len(self.waiting.ways)):
            follow, self.waiting = list(self.waiting.ways.values())[way], None
            self.take(follow())

    def refuse_while_searching(self) -> None:
        if self.search:
            raise Mistake("The pupils are being placed. Wait for that to end, or press Cancel.")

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
            except (FairClusterError, Mistake) as error:
                problem = for_page(error)
            except Exception:
                if self._has_ended:  # Python refuses to start threads while it shuts down
                    return
                problem = "The search failed through a fault of this program. Your work is kept."
                raise
            finally:
                with self.lock:
                    if self.search is search:
                        self.search = None
                        self.record(name, state or self.state)
                        self.search_error = problem

        self.cancel()
        self.search = Search()
        thread = threading.Thread(target=run, args=(self.search,), daemon=True)
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        thread.start()

    def cancel(self) -> None:
        if self.search:
            self.search.cancelled = True
        self.search = self.search_error = None

    def end(self) -> None:
        """Stop the search, and have Python wait for it before it exits.

        A thread that returns from C++ after Python has shut down aborts the process. The wait is
        put off until the exit, because only then is a running solver told to stop.
        """
        with self.lock:
            self._has_ended = True
            self.cancel()
            for thread in self._threads:
                atexit.register(thread.join)

    def place(self, fewest_moves: bool = False) -> None:
        """The first search has the seed of the command, and each later one has a new seed."""
        state = self.state
        setting, size, before = state.usable(), state.settings.rules().size, state.board
        seed = next(self._seeds) if before else 0

        def job(search: Search) -> State:
            how: dict[str, Any] = {"fewest_moves": fewest_moves, "seed": seed}
            try:
                found = boards.search(setting, size, before, **how, progress=search.report)
            except FairClusterError as error:
                raise _of_locks(error, before) from None
            news = (_moves(before, found),) if before and fewest_moves else ()
            return replace(state.with_board(found), news=news)

        self._begin("moving as few as possible" if fewest_moves else "placing the pupils", job)

    # What is taken away.

    def download_name(self, as_csv: bool = False) -> str:
        original, state = self.state.settings.people, self.state
        ending = "xlsm" if original.name.lower().endswith(".xlsm") else "xlsx"
        teams = state.setting and state.setting.word == "team"
        return original.download_name("teams" if teams else "classes", "csv" if as_csv else ending)

    def sheet_file(self, as_csv: bool) -> io.BytesIO:
        self.refuse_while_searching()
        stream = io.BytesIO()
        stream.name = self.download_name(as_csv)
        boards.to_write(self.state.current_board()).write(stream)
        self._kept = self._kept if as_csv else self.state
        stream.seek(0)
        return stream

    def report(self) -> str:
        self.refuse_while_searching()
        placement = self.state.current_board().placement
        title = f"{placement._setting.word.capitalize()} placement"
        return placement.to_html(f"{title}: {self.state.settings.people.name}")
