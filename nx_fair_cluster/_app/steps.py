"""The named steps. Each gives a new state, and one that fails leaves the old state as it is."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from .. import datasets
from .._io.sheets.sheet import Sheet
from .._io.tables.cells import cell_text
from .._network.groups import folded
from .._placing.board import Seat, same_people, with_seats
from .._placing.roster.resuming import Resumed, people_of
from .._placing.saved import Saved
from .._text import counted, listed, natural_order, show, show_some
from .._vocabulary import means
from . import reading
from .settings import ROLES, Settings, Upload
from .state import State
from .wording import CLASSES_BY, ROLE_TITLES, Mistake

_ONE_COLUMN = ("separate", "start")  # roles that only one column can have
_NAMED = 20  # people in one piece of news


def _persons(sheet: Sheet) -> list[tuple[str, object]]:
    return list(zip(sheet.names, sheet.ids, strict=True))


def stayed(before: Sheet, now: Sheet) -> dict[int, int]:
    """For each person on both lists, their place on the earlier one."""
    return same_people(now.names, now.ids, _persons(before))


def _who_changed(before: Sheet, now: Sheet) -> list[str]:
    places = stayed(before, now)
    joined = [name for person, name in enumerate(now.names) if person not in places]
    left = [before.names[p] for p in sorted(set(range(len(before.names))) - set(places.values()))]
    changes = {"New on the list": joined, "No longer on the list": left}
    news = [f"{what}: {listed(names, _NAMED)}." for what, names in changes.items() if names]
    return news or ["The list has the same pupils as before."]


def _fitting(settings: Settings, sheet: Sheet) -> tuple[Settings, list[str]]:
    """The roles and corrections that still fit a sheet, and news of those that do not."""
    own, people = {folded(heading): heading for heading in settings.found}, people_of(sheet)
    chosen = {own[folded(h)]: role for h, role in settings.chosen.items() if folded(h) in own}
    news = [
        f"There is no column {show(heading)} any more, so its role “{ROLE_TITLES[role]}” was "
        "dropped. If it has a new heading, give it the role again."
        for heading, role in settings.chosen.items()
        if folded(heading) not in own and role not in ("unused", "start")
    ]
    corrections = {}
    for (where, typed), meant in settings.corrections.items():
        if meant is not None and len(people.find(meant)) != 1:
            news.append(f"{show(typed)} stood for {show(meant)}, who is no longer on the list.")
        elif where is None and len(people.find(typed)) == 1:
            news.append(f"{show(typed)} is now a pupil's name, so its correction was dropped.")
        else:
            corrections[where, typed] = meant
    return replace(settings, chosen=chosen, corrections=corrections), news


def _found(settings: Settings) -> tuple[Settings, Sheet]:
    sheet = reading.first_reading(settings)
    found = {h: "even" if role == "gender" else role for h, role in sheet.roles.items()}
    return replace(settings, found=found), sheet


def _seats_in(sheet: Sheet, heading: str) -> list[Seat]:
    cells = (cell_text(cell).strip() for cell in sheet.cells[heading])
    seats = (Seat(*person, cell) for person, cell in zip(_persons(sheet), cells, strict=True))
    return [seat for seat in seats if not means("nobody", seat.class_name)]


def _seated(state: State, seats: list[Seat], classes: Iterable[str]) -> State:
    """With some seats from a column, whose cells may spell a class in another case."""
    spelled = {folded(name): name for name in classes}
    seats = [s._replace(class_name=spelled.get(folded(s.class_name), s.class_name)) for s in seats]
    return replace(state, seats=tuple(seats), classes=tuple(spelled.values()), board=None)


def _resumed(settings: Settings, saved: Saved) -> State:
    """A workbook of ours, as it was left."""
    if saved.ties_from:
        raise Mistake(
            f"The choices for this workbook are in {show(saved.ties_from)}, which the page cannot "
            "read beside it. Carry on with the command: nx-fair-cluster place --resume."
        )
    names = dict.fromkeys(saved.columns["name"], "name")
    tab = settings.tab or dict(saved.options).get("sheet", "")
    settings, sheet = _found(replace(settings, chosen=names, tab=tab))
    settings, news = _fitting(reading.as_saved(settings, saved, sheet), sheet)
    state = State(settings, sheet).with_settings(settings)
    if not (column := settings.headings("start")):
        news.append(
            f"The column {show(saved.rules.start)}, which held the classes, is gone. If it has a "
            f"new heading, give it the role “{ROLE_TITLES['start']}”."
        )
        return replace(state, news=tuple(news))
    locked = {
        state.sheet.names[p] for p in Resumed(state.sheet, saved).persons(saved.locked).values()
    }
    seats = [s._replace(locked=s.name in locked) for s in _seats_in(state.sheet, column[0])]
    state = _seated(state, seats, saved.rules.k or saved.rules.capacity)
    news.insert(
        0, "The roles, the rules and the classes are those that this workbook was saved with."
    )
    return replace(state.with_settings(settings, reread=False), news=tuple(news))


def opened(upload: Upload, tab: str = "") -> State:
    """A list on its own, with nothing carried over."""
    if saved := reading.saved_in(upload):
        return _resumed(Settings(upload, tab=tab, saved=saved), saved)
    settings, sheet = _found(Settings(upload, tab=tab))
    return State(settings, sheet).with_settings(settings)


def sample() -> State:
    content = datasets.roster_like_path().read_bytes()
    state = opened(Upload("synthetic year group.csv", content, is_sample=True))
    chosen = {"Support plan": "even", "Reading score": "score", "Not with": "apart"}
    return state.with_settings(replace(state.settings, chosen=chosen, classes="4"))


def _with_files(state: State, settings: Settings) -> State:
    """Other files, with all that still fits them."""
    settings, sheet = _found(settings)
    before = state.settings
    # A column that the reader had found counts as a rule that the user relies on.
    lost = {
        h: r for h, r in before.roles.items() if r in ("even", "friend") and h not in before.chosen
    }
    _, news = _fitting(replace(settings, chosen=lost, corrections={}), sheet)
    settings, more = _fitting(settings, sheet)
    return replace(replace(state, sheet=sheet).with_settings(settings), news=(*news, *more))


def corrected_list(state: State, upload: Upload, tab: str) -> State:
    settings = replace(state.settings, people=upload, tab=tab)
    now = _with_files(state, settings)
    return replace(now, news=(*_who_changed(state.sheet, now.sheet), *now.news))


def answers(state: State, upload: Upload | None) -> State:
    """A correction for one row of the answers goes with them."""
    given = state.settings.corrections.items()
    kept = {key: meant for key, meant in given if not isinstance(key[0], int)}
    return _with_files(state, replace(state.settings, answers=upload, corrections=kept))


def _carried_on(state: State, settings: Settings, heading: str) -> State:
    """The board starts from the classes in a column."""
    if not (seats := _seats_in(state.sheet, heading)):
        raise Mistake(f"{show(heading)} is empty, so there are no classes to carry on from.")
    spelled = {folded(seat.class_name): seat.class_name for seat in reversed(seats)}
    classes = sorted(spelled.values(), key=natural_order)
    if 2 * len(classes) > len(seats) + 1:
        raise Mistake(f"{show(heading)} holds no classes: it has {show_some(classes, 3)}.")
    if state.setting and set(spelled) <= set(map(folded, state.setting.classes)):
        classes = state.setting.classes
    else:
        settings = settings.with_classes(classes)
    return _seated(state, seats, classes).with_settings(settings)


def role(state: State, heading: str, role: str) -> State:
    settings = state.settings
    if heading not in settings.found or role not in (*ROLES, settings.found[heading]):
        raise Mistake("That column is not in this sheet. Reload the page.")
    others = dict.fromkeys(settings.headings(role) if role in _ONE_COLUMN else (), "unused")
    settings = replace(settings, chosen=settings.chosen | others | {heading: role})
    return (
        _carried_on(state, settings, heading) if role == "start" else state.with_settings(settings)
    )


def no_friends(state: State) -> State:
    return state.with_settings(replace(state.settings, no_friends=True))


def correct(state: State, where: str | int | None, name: str, meant: str | None) -> State:
    if meant is not None and len(people_of(state.sheet).find(meant)) != 1:
        raise Mistake(f"{show(meant)} is not the name of one pupil on the list.")
    corrections = state.settings.corrections | {(where, name): meant}
    return state.with_settings(replace(state.settings, corrections=corrections))


def uncorrect(state: State, where: str | int | None, name: str) -> State:
    kept = {key: own for key, own in state.settings.corrections.items() if key != (where, name)}
    return state.with_settings(replace(state.settings, corrections=kept))


def classes(state: State, by: str, text: str, uneven: bool) -> State:
    if by not in CLASSES_BY:
        raise Mistake("That is no way to give the classes. Reload the page.")
    tolerance = max(state.settings.tolerance, 1) if uneven else 0
    settings = replace(state.settings, classes_by=by, classes=str(text), tolerance=tolerance)
    return state if settings == state.settings else state.with_settings(settings, reread=False)


def _with_changes(state: State, people: Iterable[str], **changes: object) -> State:
    """The page knows a person by the text of their id."""
    board, keys = state.current_board(), set(people)
    if not keys <= {str(seat.node) for seat in board.seats}:
        raise Mistake("That pupil is not on this board. Reload the page.")
    seats = [s._replace(**changes) if str(s.node) in keys else s for s in board.seats]  # type: ignore[arg-type]
    return state if tuple(seats) == board.seats else state.with_board(with_seats(board, seats))


def move(state: State, person: str, to: int) -> State:
    names = state.current_board().placement.names
    if to not in range(len(names)):
        raise Mistake(f"There are only {counted(len(names), 'place')} to move to. Reload the page.")
    return _with_changes(state, [person], class_name=names[to])


def lock(state: State, people: Iterable[str], locked: bool) -> State:
    return _with_changes(state, people, locked=bool(locked))
