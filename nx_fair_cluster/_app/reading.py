"""From the settings to a sheet and its checked rules, and from a workbook back to settings."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from .._errors import FairClusterError
from .._io.options import ReadOptions
from .._io.sheets.sheet import RULE_ROLES, Asked, Sheet
from .._io.sources import WORKBOOKS
from .._io.tables.workbook import is_ours
from .._placing.place import setting_of
from .._placing.roster import sources
from .._placing.roster.resuming import Resumed, reading_options
from .._placing.roster.roster import Roster
from .._placing.saved import Saved, from_rows
from .._placing.setting import Setting
from .._text import in_comma_list
from .settings import Settings, Upload
from .wording import Mistake

_SET_ON_THE_PAGE = (
    "k",
    "size",
    "capacity",
    "group_attr",
    "scores",
    "separate",
    "tolerance",
    "start",
)


def tabs_in(upload: Upload) -> list[str]:
    source = upload.source()
    tables = source.workbook(ReadOptions()).sheets if source.form in WORKBOOKS else {}
    return [title for title, table in tables.items() if not is_ours(table)]


def saved_in(upload: Upload) -> Saved | None:
    rows = sources.settings_in(upload.source(), Asked(ReadOptions()))
    return from_rows(rows) if rows else None


def _asked(settings: Settings) -> Asked:
    if (name := settings.if_chosen("name")) == []:
        raise Mistake("Give the role “Name” to the column, or two, with the pupils' names.")
    saved = settings.saved
    options: dict[str, Any] = reading_options(saved) if saved else {}
    options |= {"sheet": None, "choices": settings.if_chosen("friend")}
    options["node_sheet" if settings.answers else "sheet"] = settings.tab or None
    return Asked(
        options=ReadOptions(**options),
        name=name,
        rules={role: settings.headings(role) for role in RULE_ROLES},
        corrections={
            typed if where is None else (where, typed): meant
            for (where, typed), meant in settings.corrections.items()
        },
        more_cells=settings.kept_answers,
    )


def read(settings: Settings) -> Sheet:
    if not settings.answers:
        return sources.of_sources(settings.people.source(), None, _asked(settings))
    form, roll = settings.answers.source(), settings.people.source("nodes")
    return sources.of_sources(form, roll, _asked(settings))


def first_reading(settings: Settings) -> Sheet:
    """The sheet as the reader finds it. If that fails, it is read without friends."""
    plain = replace(settings, found={}, chosen={}, corrections={}, no_friends=False)
    names = {heading: "name" for heading, role in settings.chosen.items() if role == "name"}
    try:
        return read(plain)
    except FairClusterError as error:
        try:
            return read(replace(plain, no_friends=True, chosen=names))
        except FairClusterError:
            raise error from None


def _saved_classes(settings: Settings, saved: Saved, people: int) -> Settings:
    rules = saved.rules
    if rules.capacity:
        places = (f"{in_comma_list(name)} {most}" for name, most in rules.capacity.items())
        return replace(settings, classes_by="capacity", classes=", ".join(places))
    settings = settings.with_classes(rules.k)
    by_size = rules.size and len(rules.k) == math.ceil(people / rules.size)
    if by_size and settings.classes_by == "k":
        return replace(settings, classes_by="size", classes=str(rules.size))
    return settings


def as_saved(settings: Settings, again: Resumed) -> Settings:
    """The page's controls as a workbook sets them. A column that was unused then is unused now."""
    roles, saved = again.roles(), again.saved
    unused = (h for h, role in settings.found.items() if role in ("even", "friend"))
    return replace(
        _saved_classes(settings, saved, len(again.sheet.names)),
        chosen=roles | {heading: "unused" for heading in unused if heading not in roles},
        corrections={(own.person, own.typed): own.meant for own in saved.corrections},
        tolerance=saved.rules.tolerance,
    )


def checked(settings: Settings, sheet: Sheet) -> Setting:
    """The people, the classes and every rule, as `place` would take them."""
    rules, start = settings.rules(), next(iter(settings.headings("start")), None)
    if saved := settings.saved:
        again = Resumed(sheet, replace(saved, locked=(), people={}))
        own, sheet = again.rules(), replace(sheet, doubts=sheet.doubts + again.doubts())
        rules = replace(
            own,
            **{name: getattr(rules, name) for name in _SET_ON_THE_PAGE},
            none_or_two=[pair for pair in own.none_or_two if pair[0] in sheet.cells],
        )
    setting = setting_of(Roster(sheet), rules, 0)
    unused = [heading for heading in setting.unused if heading != start]
    return replace(setting, start_column=start, resumed=bool(saved and start), unused=unused)
