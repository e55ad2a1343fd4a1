"""What becomes of a file that is dropped on the page: a step, or first a question."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .._errors import FairClusterError
from .._io.sheets.sheet import Sheet
from .._io.tables import headings
from .._placing.roster.resuming import Resumed
from .._placing.roster.same_people import listed_on, may_be_same
from .._text import listed, show, show_some
from .._vocabulary import mentions
from . import losses, steps
from .state import State
from .upload import Upload
from .wording import Mistake, for_page

_NAMED = 20  # newcomers in the news


class Step(NamedTuple):
    """A state to go to. If that loses anything, the user is asked, and offered the `others` too."""

    name: str  # as Undo shows it
    state: State
    meant: tuple[str, ...] = ()  # the kinds of loss that are the step's purpose, and are only told
    others: tuple[tuple[str, State], ...] = ()  # each with the label of its button


class Fork(NamedTuple):
    """A question, and what follows from each answer. The user may also leave things as they are."""

    text: str
    ways: dict[str, Callable[[], Step | Fork]]
    details: tuple[str, ...] = ()
    refusal: str = "Leave this file out"


def _is_about_people(sheet: Sheet) -> bool:
    named = any(mentions("name", headings.words(heading)) for heading in sheet.name_columns)
    return named or bool({"gender", "friend"} & set(sheet.roles.values())) or len(sheet.cells) < 2


def _is_form(state: State) -> bool:
    return "time" in state.settings.found.values() and not state.settings.answers


def _wrong_file(before: State | None, alone: State) -> Fork | None:
    """A file is questioned if it has few of the present pupils, or does not seem to list people."""
    upload, sheet = alone.settings.people, alone.sheet
    name, anew = show(upload.name), Step(f"opening {upload.name}", alone, meant=("all",))
    if before:
        both, everybody = len(losses.same_pupils(before, alone)), len(before.sheet.names)
        if 2 * both < min(everybody, len(sheet.names)):
            return Fork(
                f"{name} has {both or 'none'} of the {everybody:,} pupils that you are working "
                f"on. It lists {show_some(sheet.names, 3)}. Is it the right file?",
                {"Yes, start anew with it": lambda: anew},
                tuple(loss.text for loss in losses.between(before, alone)),
                "No, keep my list",
            )
    if _is_about_people(sheet):
        return None
    return Fork(
        f"{name} has no column of names, genders or friends. Its rows would be "
        f"{show_some(sheet.names, 3)}. Is it a list of pupils?",
        {"Use it": lambda: anew},
    )


def _same_pupil(
    pairs: list[tuple[str, str]],
    said: Mapping[str, str],
    again: Callable[[Mapping[str, str]], Step | Fork],
) -> Fork | None:
    """The question about the first pair that is still open. In `said`, a blank means no."""
    for old, new in pairs:
        if old not in said:
            ways = {"Yes, the same pupil": new, "No, another pupil": ""}
            return Fork(
                f"{show(old)} is no longer on the list, and {show(new)} is new. Is this the same "
                "pupil?",
                {label: partial(again, {**said, old: meant}) for label, meant in ways.items()},
            )
    return None


def _corrected(before: State, upload: Upload, tab: str, said: Mapping[str, str]) -> Step | Fork:
    now = steps.corrected_list(before, upload, tab, said)
    same = losses.same_pupils(before, now)
    pairs = may_be_same(listed_on(before.sheet), listed_on(now.sheet), same)
    if fork := _same_pupil(pairs, said, partial(_corrected, before, upload, tab)):
        return fork
    staying = set(same.values())
    joined = [name for name in now.sheet.names if name not in staying]
    news = [f"New on the list: {listed(joined, _NAMED)}."] * bool(joined)
    news += [f"{old} is now {new}." for old, new in same.items() if old != new][:_NAMED]
    if not news and len(same) == len(before.sheet.names):
        news = ["The list has the same pupils as before."]
    changed = steps.with_classes_of_list(before, now, same)
    others = [("Use the list, but keep my classes", replace(now, news=tuple(news)))]
    name = "the choice of a tab" if upload is before.settings.people else f"opening {upload.name}"
    return Step(
        name, replace(changed, news=tuple(news)), others=tuple(others * (changed is not now))
    )


def _saved(state: State, tab: str, said: Mapping[str, str]) -> Step | Fork:
    """A workbook of ours, which is opened again after each answer about a pupil."""
    upload, saved = state.settings.people, state.settings.saved
    assert saved is not None
    fork = _same_pupil(
        Resumed(state.sheet, saved).may_be_same(),
        said,
        lambda more: _saved(steps.opened(upload, tab, more), tab, more),
    )
    return fork or Step(f"opening {upload.name}", state)


def other_tab(state: State, tab: str) -> Step | Fork:
    return _corrected(state, state.settings.people, tab, {})


def people(before: State | None, upload: Upload, tab: str = "") -> Step | Fork:
    """A file in the box for the class list."""
    if before and not tab and before.settings.tab in upload.tabs:
        tab = before.settings.tab
    try:
        alone = steps.opened(upload, tab)
    except FairClusterError as error:
        if tab or len(tabs := upload.tabs) < 2:
            raise
        ways = {title: partial(people, before, upload, title) for title in tabs}
        return Fork(f"{for_page(error)} Which tab is to be read?", dict(ways))
    if before and before.settings.people.is_sample:
        before = None
    if fork := _wrong_file(before, alone):
        return fork
    if alone.settings.saved:
        return _saved(alone, tab, {})
    if not before:
        return Step(f"opening {upload.name}", alone)
    as_list = partial(_corrected, before, upload, tab, {})
    if _is_form(before) or not _is_form(alone):
        return as_list()
    return Fork(
        f"{show(upload.name)} looks like a form's answers, but is in the box for the class list.",
        {"Use it as the answers": partial(_answers, before, upload), "Use it as the list": as_list},
    )


def _answers(before: State, upload: Upload) -> Step:
    blame = f"{show(upload.name)} cannot be used as a form's answers"
    try:
        now = steps.answers(before, upload)
    except FairClusterError as error:
        reason = for_page(error)
        if not reason.startswith(upload.name):  # the list was read before, so it is not at fault
            reason = "It needs a row for each answer, with the name of a pupil on the list."
        raise Mistake(f"{blame}. {reason.removeprefix(f'{upload.name}: ')}") from None
    others = []
    if before.sheet.from_form:
        with_both = steps.added_answers(before, now)
        others = [("Add them to the earlier answers", with_both)]
    return Step(f"opening {upload.name}", now, others=tuple(others))


def _swapped(before: State, alone: State) -> Step:
    """With the present list as the answers to another."""
    state = steps.answers(alone, before.settings.people)
    return Step("swapping the two files", state, meant=("pupils",))


def answers(before: State, upload: Upload) -> Step | Fork:
    """A file in the box for a form's answers."""
    try:
        alone = steps.opened(upload)
    except (FairClusterError, Mistake):
        return _answers(before, upload)
    has_friends = [bool(state.settings.headings("friend")) for state in (before, alone)]
    is_swapped = _is_form(before) and not _is_form(alone) or has_friends == [True, False]
    if before.sheet.from_form or not (is_swapped and _is_about_people(alone.sheet)):
        return _answers(before, upload)
    return Fork(
        f"{show(upload.name)} looks like a class list, and {show(before.settings.people.name)} "
        "like a form's answers. Are they in each other's boxes?",
        {
            "Yes, swap them": partial(_swapped, before, alone),
            "No, use them as they are": partial(_answers, before, upload),
        },
    )
