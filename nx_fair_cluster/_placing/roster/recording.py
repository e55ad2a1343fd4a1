"""Recording the settings that a workbook is to remember."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..._io.sheets.sheet import RULE_ROLES, Sheet
from ..._io.tables.cells import cell_text
from ..place_rules import PlaceRules
from ..rules.people import Apart, NotIn, Pinned, Together
from ..saved import Saved
from ..setting import Setting
from .same_people import listed_on


def _about_people(
    setting: Setting, from_columns: list[Any], locks: dict[int, str]
) -> dict[str, Any]:
    """The rules about people that no column holds, by name."""
    found: dict[str, Any] = {"apart": [], "together": [], "pinned": {}, "not_in": {}}
    known = set(map(repr, from_columns))
    for rule in (rule for rule in setting.rules if repr(rule) not in known):
        if isinstance(rule, Apart | Together):
            found[rule.kind].append(sorted(setting.names[person] for person in rule.people))
        elif isinstance(rule, Pinned | NotIn):
            classes = [setting.classes[c] for c in rule.classes]
            if not (rule.kind == "pinned" and classes == [locks.get(rule.person)]):
                found[rule.kind][setting.names[rule.person]] = classes
    return found | {kind: sorted(found[kind]) for kind in ("apart", "together")}


def settings_of(
    sheet: Sheet,
    setting: Setting,
    rules: PlaceRules,
    from_columns: list[Any],
    locks: dict[int, str],
) -> Saved:
    """What a workbook is to remember. The columns in `rules` are headings."""
    roles = ("friend", *RULE_ROLES)
    columns = {role: [h for h, own in sheet.roles.items() if own == role] for role in roles}
    columns["name"] = sheet.name_columns
    columns["id"] = [str(h) for name, h in sheet.options.items() if name == "node_id"]
    capacity = setting.capacity and dict(zip(setting.classes, setting.capacity, strict=True))
    stored = replace(
        rules,
        k=None if capacity else setting.classes,
        capacity=capacity,
        **_about_people(setting, from_columns, locks),
    )
    options = [(n, str(v)) for n, v in sheet.options.items() if n in ("sheet", "header", "decimal")]
    saved = Saved(
        rules=stored,
        columns=columns,
        corrections=sorted(sheet.corrections, key=str),
        locked=[setting.names[person] for person in locks],
        options=options + [("missing_values", value) for value in sheet.missing_values or ()],
        ties_from=sheet.options.get("ties_from", ""),
        people=dict(sorted(listed_on(sheet).items())),
    )
    return replace(saved, answers=_answers(sheet, saved))


def filled_cells(sheet: Sheet, heading: str) -> dict[str, str]:
    """The texts in a column that are not blank, by the name of their row's person."""
    texts = map(cell_text, sheet.cells[heading])
    return {name: text for name, text in zip(sheet.names, texts, strict=True) if text}


def _answers(sheet: Sheet, saved: Saved) -> dict[str, dict[str, str]]:
    """The cells in use that came from a form, and so are not in the sheet that is written."""
    return {h: filled_cells(sheet, h) for h in saved.headings() if h in sheet.from_form}
