"""Everything that the user has done. It is in memory only, and a failed step changes nothing."""

from __future__ import annotations

import io
import itertools
import threading
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from .. import FairClusterError, Placement, Roster, place
from .settings import ROLES, Settings, Upload
from .wording import Mistake, for_page

_PREVIEW_ROWS = 6
_UNDO_STEPS = 200
_ONE_COLUMN = ("separate", "start")  # roles that only one column can have


class _Cancelled(Exception):
    pass


@dataclass(frozen=True)
class Board:
    """Classes, and what they were made from."""

    settings: Settings
    roster: Roster
    placement: Placement
    locked: frozenset[Any] = frozenset()

    def person(self, key: str) -> Any:
        """The person whom the page knows by this text."""
        for person in self.roster.people:
            if str(person) == key:
                return person
        raise Mistake("That person is not on this board. Reload the page.")


@dataclass
class Search:
    stage: str = "getting ready"
    done: float = 0.0
    cancelled: bool = False

    def report(self, stage: str, done: float) -> None:
        if self.cancelled:
            raise _Cancelled
        self.stage, self.done = stage, done


class Work:
    """The server holds `lock` during each request."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._settings: Settings | None = None
        self._roster: Roster | None = None
        self._fault: Exception | None = None  # why the sheet cannot be read with its present roles
        self._boards: deque[Board] = deque(maxlen=_UNDO_STEPS)
        self._search: Search | None = None
        self._search_error: str | None = None
        self._seeds = itertools.count()

    @property
    def settings(self) -> Settings:
        if self._settings is None:
            raise Mistake("Open the class list first.")
        return self._settings

    @property
    def board(self) -> Board:
        if not self._boards:
            raise Mistake("Make the classes first.")
        return self._boards[-1]

    # The sheet.

    def _open(self, settings: Settings) -> None:
        plain = replace(settings, found={}, chosen={}, corrections={})
        try:
            first = plain.read()
        except FairClusterError as error:  # without the friends, the columns can still be shown
            try:
                first = plain.read(choices=[])
            except FairClusterError:
                raise error from None
        self._roster = first
        self._use(settings.with_roles_of(first))

    def _use(self, settings: Settings) -> None:
        """Keep roles that fail too, as the user may be halfway through changing them."""
        self._settings, self._search_error = settings, None
        try:
            self._roster, self._fault = settings.read(), None
        except (FairClusterError, Mistake) as error:
            self._fault = error

    def open_sample(self) -> None:
        self._open(Settings.sample())

    def open_people(self, upload: Upload, tab: str) -> None:
        """The roles and classes that were chosen carry over to a corrected sheet, or a download."""
        before = self._settings
        if before and before.people.stem == upload.stem:
            self._open(replace(before, people=upload, tab=tab))
        else:
            self._open(Settings(upload, tab=tab))

    def open_answers(self, upload: Upload | None) -> None:
        self._open(replace(self.settings, answers=upload))

    def set_role(self, heading: str, role: str) -> None:
        settings = self.settings
        if heading not in settings.roles or role not in (*ROLES, settings.found[heading]):
            raise Mistake("That column is not in this sheet. Reload the page.")
        others = dict.fromkeys(settings.headings(role) if role in _ONE_COLUMN else (), "unused")
        chosen = settings.chosen | others | {heading: role}
        settings = replace(
            settings, chosen={h: r for h, r in chosen.items() if r != settings.found[h]}
        )
        if role == "start" or (settings.classes_by == "start" and not settings.headings("start")):
            settings = replace(settings, classes_by="start" if role == "start" else "k")
        self._use(settings)

    def skip_friends(self) -> None:
        self._use(replace(self.settings, no_friends=True))

    def correct(self, row: int, name: str, meant: str | None) -> None:
        corrections = self.settings.corrections | {(int(row), name): meant}
        settings = replace(self.settings, corrections=corrections)
        if not self._fault:
            settings.read()  # refuses a person who is not on the list
        self._use(settings)

    def uncorrect(self, row: int, name: str) -> None:
        kept = {
            key: meant for key, meant in self.settings.corrections.items() if key != (row, name)
        }
        self._use(replace(self.settings, corrections=kept))

    def set_classes(self, by: str, text: str, uneven: bool) -> None:
        self._settings = replace(
            self.settings, classes_by=by, classes=str(text), uneven=bool(uneven)
        )

    # The searches.

    def _begin(self, job: Callable[[Search], Board]) -> None:
        def run(search: Search) -> None:
            board, problem = None, None
            try:
                board = job(search)
            except _Cancelled:
                pass
            except FairClusterError as error:
                problem = for_page(error)
            except Exception:
                problem = "The search failed through a fault of this program. Your work is kept."
                raise
            finally:
                with self.lock:
                    if self._search is search:
                        self._search, self._search_error = None, problem
                        self._boards.extend([board] if board else [])

        self.cancel()
        self._search = Search()
        threading.Thread(target=run, args=(self._search,), daemon=True).start()

    def cancel(self) -> None:
        if self._search:
            self._search.cancelled = True
        self._search = self._search_error = None

    def make(self) -> None:
        settings, roster, rules = self.settings, self._roster, self.settings.rules()
        if self._fault or roster is None:
            raise Mistake("First put right what is said beside the table above.")

        def job(search: Search) -> Board:
            found = place(roster, **rules, seed=0, progress=search.report)
            people = found.to_dict()["people"]
            saved = {person: people[str(person)]["earlier_class"] for person in found.moved}
            return Board(settings, roster, found.edited(saved) if saved else found)

        self._begin(job)

    def place_rest(self) -> None:
        board, seed = self.board, 1 + next(self._seeds)
        placement, rules = board.placement, board.settings.rules()
        rules["start"] = rules["size"] = None
        rules["k"] = None if "capacity" in rules else placement.names
        pinned = {person: placement.labels[person] for person in board.locked}

        def job(search: Search) -> Board:
            found = place(board.roster, **rules, pinned=pinned, seed=seed, progress=search.report)
            return replace(board, placement=placement.edited(found.labels))  # locks are no rules

        self._begin(job)

    # The board.

    def _change(self, **changes: Any) -> None:
        self.cancel()
        self._boards.append(replace(self.board, **changes))

    def move(self, person: str, to: int) -> None:
        self._change(placement=self.board.placement.edited({self.board.person(person): to}))

    def set_locks(self, people: Iterable[str], locked: bool) -> None:
        some, before = set(map(self.board.person, people)), self.board.locked
        self._change(locked=before | some if locked else before - some)

    def undo(self) -> None:
        self.cancel()
        if len(self._boards) > 1:
            self._boards.pop()

    # What the page shows and takes away.

    def sheet_file(self, as_csv: bool) -> io.BytesIO:
        original = self.board.settings.people
        ending = (
            ".csv" if as_csv else ".xlsm" if original.name.lower().endswith(".xlsm") else ".xlsx"
        )
        stream = Upload(f"{original.stem} classes{ending}", b"").opened()
        self.board.placement.write(stream)
        stream.seek(0)
        return stream

    def report(self) -> str:
        return self.board.placement.to_html(f"Class placement: {self.board.settings.people.name}")

    def progress(self) -> dict[str, Any] | None:
        return vars(self._search) if self._search else None

    def _sheet_state(self, settings: Settings, roster: Roster) -> dict[str, Any]:
        rows = roster.to_records()[:_PREVIEW_ROWS]
        return {
            "files": {
                "people": settings.people.name,
                "answers": settings.answers and settings.answers.name,
            },
            "people": list(map(str, roster.people)),
            "columns": [
                {
                    "heading": h,
                    "role": role,
                    "found": settings.found[h],
                    "cells": [row.get(h, "") for row in rows],
                }
                for h, role in settings.roles.items()
            ],
            "fault": self._fault and for_page(self._fault),
            "may_skip_friends": any(a.value == "[]" for a in getattr(self._fault, "arguments", ())),
            "to_check": list(map(for_page, roster.to_check)),
            "unmatched": list(map(vars, roster.unmatched)),
            "corrected": [
                {"row": row, "name": name, "meant": meant}
                for (row, name), meant in settings.corrections.items()
            ],
            "classes": {
                "by": settings.classes_by,
                "text": settings.classes,
                "uneven": settings.uneven,
            },
        }

    def _board_state(self, board: Board) -> dict[str, Any]:
        data = board.placement.to_dict()
        return data | {
            "people": [{"key": key, **person} for key, person in data["people"].items()],
            "to_check": list(map(for_page, board.placement.to_check)),
            "locked": list(map(str, board.locked)),
            "command": board.settings.command(),
            "outdated": board.settings != self._settings,
            "can_undo": len(self._boards) > 1,
        }

    def state(self) -> dict[str, Any]:
        settings, roster = self._settings, self._roster
        return {
            "sheet": self._sheet_state(settings, roster) if settings and roster else None,
            "board": self._board_state(self.board) if self._boards else None,
            "search": self.progress(),
            "search_error": self._search_error,
        }
