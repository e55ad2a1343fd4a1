"""The named steps. Each gives a new state, and one that fails leaves the old state as it is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from .. import datasets
from .._io.options import ReadOptions
from .._io.sheets.sheet import Asked, Sheet
from .._io.tables.cells import cell_text
from .._network.groups import folded
from .._placing.board import Seat, with_seats
from .._placing.roster.mending import respellings, with_names
from .._placing.roster.recording import filled_cells
from .._placing.roster.resuming import Resumed, reopened
from .._placing.roster.same_people import listed_on, people_of, stayed
from .._placing.saved import Saved
from .._text import counted, listed, natural_order, show, show_some
from .._vocabulary import means
from .settings import ROLES, Settings
from .state import State
from .upload import Upload
from .wording import CLASSES_BY, ROLE_TITLES, Mistake

_ONE_COLUMN = ("separate", "start")  # roles that only one column can have
_NO_ANSWERS = ("name", "id", "time", "unused")  # the roles of a form's columns that are not kept


def _persons(sheet: Sheet) -> list[tuple[str, object]]:
    return list(zip(sheet.names, sheet.ids, strict=True))


def _fitting(settings: Settings, sheet: Sheet) -> Settings:
    """With only the roles and corrections that still fit a sheet."""
    own, people = {folded(heading): heading for heading in settings.found}, people_of(sheet)
    chosen = {own[folded(h)]: role for h, role in settings.chosen.items() if folded(h) in own}
    corrections = {
        (where, typed): meant
        for (where, typed), meant in settings.corrections.items()
        if meant is None or len(people.find(meant)) == 1
        if where is not None or len(people.find(typed)) != 1
    }
    return replace(settings, chosen=chosen, corrections=corrections)


def _found(settings: Settings) -> tuple[Settings, Sheet]:
    sheet = settings.first_sheet()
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


def _resumed(upload: Upload, tab: str, saved: Saved, said: Mapping[str, str]) -> State:
    """A workbook of ours, as it was left."""
    if saved.ties_from:
        raise Mistake(
            f"The choices for this workbook are in {show(saved.ties_from)}, which the page cannot "
            "read beside it. Carry on with the command: nx-fair-cluster place --resume."
        )
    asked = Asked(ReadOptions(sheet=tab or None), corrections=said)
    again = reopened(saved, upload.source(), None, asked)
    saved, names = again.saved, dict.fromkeys(again.sheet.name_columns, "name")
    tab = tab or dict(saved.options).get("sheet", "")
    settings = Settings(upload, chosen=names, tab=tab, saved=saved, kept_answers=saved.answers)
    settings, sheet = _found(settings)
    settings = _fitting(settings.showing(again), sheet)
    news = [*again.assumed] + [
        f"The column {show(heading)} is gone, and with it the role “{ROLE_TITLES[role]}”. If it "
        "has a new heading, give it the role again."
        for heading, role in again.roles().items()
        if heading not in settings.chosen and role != "name"  # the reader finds the names anew
    ]
    state = State(settings, sheet).with_settings(settings)
    if column := settings.headings("start"):
        seats = _with_saved_locks(state, _seats_in(state.sheet, column[0]))
        state = _seated(state, seats, saved.rules.k or saved.rules.capacity)
        state = state.with_settings(settings, reread=False)
    placed = state.board.seats if state.board else ()
    if new := [seat.name for seat in placed if seat.new]:
        news.append(f"Given a class, for lack of one in the workbook: {listed(new, 20)}.")
    if not (news or state.fault or state.board and state.board.unseated):
        news = ["The roles, the rules and the classes are those that this workbook was saved with."]
    return replace(state, news=tuple(news))


def _with_saved_locks(state: State, seats: list[Seat]) -> list[Seat]:
    if not (saved := state.settings.saved):
        return seats
    locked = Resumed(state.sheet, saved).persons(saved.locked).values()
    names = {state.sheet.names[person] for person in locked}
    return [seat._replace(locked=seat.name in names) for seat in seats]


def opened(upload: Upload, tab: str = "", said: Mapping[str, str] | None = None) -> State:
    """A list on its own, with nothing carried over. `said` has the new names of saved pupils."""
    if upload.saved:
        return _resumed(upload, tab, upload.saved, said or {})
    settings, sheet = _found(Settings(upload, tab=tab))
    return State(settings, sheet).with_settings(settings)


def sample() -> State:
    content = datasets.roster_like_path().read_bytes()
    state = opened(Upload("synthetic year group.csv", content, is_sample=True))
    chosen = {"Support plan": "even", "Reading score": "score", "Not with": "apart"}
    return state.with_settings(replace(state.settings, chosen=chosen, classes="4"))


def _with_names(state: State, same: Mapping[str, str], sheet: Sheet) -> State:
    """The user's work, with the pupils under the names that another list gives them."""

    def name(old: Any) -> Any:
        return same.get(old, old)

    settings = state.settings
    corrections = {(name(by), typed): name(to) for (by, typed), to in settings.corrections.items()}
    corrections |= {(None, own.typed): own.meant for own in respellings(same, sheet)}
    kept = {
        h: {name(p): text for p, text in own.items()} for h, own in settings.kept_answers.items()
    }
    saved = settings.saved and with_names(settings.saved, same)
    return replace(
        state,
        settings=replace(settings, corrections=corrections, kept_answers=kept, saved=saved),
        seats=tuple(seat._replace(name=name(seat.name)) for seat in state.seats),
    )


def _with_files(state: State, settings: Settings) -> State:
    """Other files, with all that still fits them."""
    settings, sheet = _found(settings)
    return replace(state, sheet=sheet).with_settings(_fitting(settings, sheet))


def corrected_list(state: State, upload: Upload, tab: str, said: Mapping[str, str]) -> State:
    """Another list of the same pupils. `said` has new names that the user has confirmed."""
    sheet = _found(replace(state.settings, people=upload, tab=tab))[1]
    state = _with_names(state, stayed(listed_on(state.sheet), listed_on(sheet), said), sheet)
    return _with_files(state, replace(state.settings, people=upload, tab=tab))


def with_classes_of_list(before: State, now: State, same: Mapping[str, str]) -> State:
    """`now`, with the classes that were changed in its list's column of classes, if any were."""
    # A downloaded CSV file has the board in such a column, but no settings that say so.
    written = [h for h in now.settings.headings("unused") if folded(h) in ("class", "new class")]
    if not (now.board and (columns := now.settings.headings("start") or written)):
        return now
    spelled = {folded(name): name for name in now.board.placement.names}
    earlier = _seats_in(before.sheet, columns[0]) if columns[0] in before.sheet.cells else []
    unchanged = {(same.get(seat.name), seat.class_name) for seat in earlier}
    given = {
        seat.name: spelled.get(folded(seat.class_name))
        for seat in _seats_in(now.sheet, columns[0])
        if (seat.name, seat.class_name) not in unchanged
    }
    seats = [s._replace(class_name=given.get(s.name) or s.class_name) for s in now.board.seats]
    return now if tuple(seats) == now.board.seats else now.with_board(with_seats(now.board, seats))


def answers(state: State, upload: Upload | None) -> State:
    """Other answers, or none. A correction for one row of the answers goes with them."""
    settings = state.settings
    kept = {key: to for key, to in settings.corrections.items() if not isinstance(key[0], int)}
    saved = settings.saved.answers if settings.saved and not upload else {}
    return _with_files(
        state, replace(settings, answers=upload, kept_answers=saved, corrections=kept)
    )


def added_answers(before: State, now: State) -> State:
    """`now`, which has other answers, with the earlier ones of everybody who has no new answer."""
    answered = {name for h in now.sheet.from_form for name in filled_cells(now.sheet, h)}
    used = [h for h in before.sheet.from_form if before.settings.roles.get(h) not in _NO_ANSWERS]
    kept = {
        h: {
            name: text
            for name, text in filled_cells(before.sheet, h).items()
            if name not in answered
        }
        for h in used
    }
    chosen = before.settings.chosen
    return _with_files(before, replace(now.settings, kept_answers=kept, chosen=chosen))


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
    if state.board:  # a lock stays with a pupil who stays where they are
        locks = {(s.name, folded(s.class_name)) for s in state.board.seats if s.locked}
        seats = [s._replace(locked=(s.name, folded(s.class_name)) in locks) for s in seats]
    else:
        seats = _with_saved_locks(state, seats)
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
