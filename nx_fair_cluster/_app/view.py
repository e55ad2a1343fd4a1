"""The work as plain values, for the page to draw."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from .._io.sheets.sheet import Sheet
from .._io.tables.cells import cell_text
from .._messages import Message
from .._placing.board import Board, breaches
from .._text import listed
from . import questions
from .command import command, needs_workbook
from .opening import Fork
from .questions import Answer, Question
from .state import State
from .wording import for_page, place_of
from .work import Work

_PREVIEW_ROWS = 6


def _unmatched(sheet: Sheet) -> list[dict[str, Any]]:
    """One question for each misspelling, and one for each writer of a name that fits several."""
    found: dict[tuple[Any, str], dict[str, Any]] = {}
    for name in sheet.unmatched:
        where = (name.person or name.row) if name._is_ambiguous else None
        first = found.setdefault((where, name.name.casefold()), asdict(name) | {"where": where})
        first["times"] = first.get("times", 0) + 1
    return list(found.values())


def _fault(state: State) -> dict[str, Any] | None:
    """That no classes are given yet is no fault, until there is a board."""
    if not (fault := state.fault):
        return None
    if place_of(fault) == "classes" and not (state.settings.classes.strip() or state.seats):
        return None
    skip = any(argument.value == "[]" for argument in getattr(fault, "arguments", ()))
    return {"text": for_page(fault), "place": place_of(fault), "may_skip_friends": skip}


def _sheet(state: State) -> dict[str, Any]:
    settings, sheet = state.settings, state.sheet
    doubts = state.setting.doubts if state.setting else sheet.doubts
    return {
        "files": {
            "people": settings.people.name,
            "answers": settings.answers and settings.answers.name,
        },
        "tab": settings.tab,
        "tabs": [{"title": title, "taken_for": what} for title, what in sheet.tabs.items()],
        "people": sheet.names,
        "columns": [
            {
                "heading": heading,
                "role": role,
                "found": settings.found[heading],
                "cells": list(map(cell_text, sheet.cells.get(heading, [])[:_PREVIEW_ROWS])),
            }
            for heading, role in settings.roles.items()
        ],
        "fault": _fault(state),
        "questions": [question.shown() for question in questions.about_columns(state)],
        "to_check": [for_page(Message(doubt)) for doubt in doubts],
        "unmatched": _unmatched(sheet),
        "corrected": [
            {"where": where, "name": name, "meant": meant}
            for (where, name), meant in settings.corrections.items()
        ],
        "classes": {
            "by": settings.classes_by,
            "text": settings.classes,
            "uneven": bool(settings.tolerance),
        },
    }


def _board(work: Work, state: State, board: Board) -> dict[str, Any]:
    placement, seats = board.placement, board.seats
    data, setting = placement.to_dict(), placement._setting
    findings = setting.check(list(placement.labels.values()), setting.word)
    broken = {str(seats[person].node): kinds for person, kinds in breaches(placement).items()}
    unseated = listed([seats[person].name for person in board.unseated], 12)
    gone = f"These had a {setting.word} that does not exist, and were put where there is room"
    return data | {
        "word": setting.word,
        "people": [
            {"key": key, "breaks": broken.get(key, []), **person}
            for key, person in data["people"].items()
        ],
        "missed": [str(finding) for finding in findings if not finding.met],
        "may_be_mended": placement.report.edited,
        "to_check": [f"{gone}: {unseated}."] * bool(unseated)
        + list(map(for_page, placement.to_check)),
        "locked": [str(seat.node) for seat in seats if seat.locked],
        "new": [str(seat.node) for seat in seats if seat.new],
        "command": "" if state.fault else command(state.settings, work.download_name()),
        "command_needs_workbook": needs_workbook(state.settings),
        "undecided": [own.shown() for own in questions.about_columns(state) if own.is_about_rule],
        "unchecked": bool(state.fault),
    }


def _question(fork: Fork) -> dict[str, Any]:
    answers = [Answer(label, "accept", {"way": way}) for way, label in enumerate(fork.ways)]
    return Question(
        fork.text, [Answer(fork.refusal, "dismiss", {}), *answers], fork.details
    ).shown()


def progress(work: Work) -> dict[str, Any] | None:
    return vars(work.search) if work.search else None


def view(work: Work) -> dict[str, Any]:
    state, last = work.past[-1].state, work.past[-1].name if len(work.past) > 1 else None
    return {
        "sheet": state and _sheet(state),
        "board": state and state.board and _board(work, state, state.board),
        "news": list(state.news) if state else [],
        "question": work.waiting and _question(work.waiting),
        "undo": "the search" if work.search else last,
        "redo": work.undone[-1].name if work.undone else None,
        "unsaved": work.is_unsaved,
        "search": progress(work),
        "search_error": work.search_error,
    }
