"""Saved settings, following the pupils, classes and columns that were renamed in the workbook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..._io.sheets.block import headings_like
from ..._io.sheets.sheet import Correction, Sheet
from ..._io.tables.cells import cell_text
from ..._io.tables.names import People
from ..._network.groups import folded
from ..._text import listed, natural_order, show
from ..._vocabulary import means
from ..saved import Saved
from .same_people import listed_on, stayed


def respellings(same: Mapping[str, str], sheet: Sheet) -> list[Correction]:
    """Corrections that keep the cells with somebody's earlier name pointing to them."""
    people = People([*sheet.names, *(name.rpartition(" (")[0] for name in sheet.names)])
    changed = ((old, new) for old, new in same.items() if old.rpartition(" (")[0] != new)
    return [Correction(None, old, new) for old, new in changed if not people.find(old)]


def with_names(saved: Saved, same: Mapping[str, str]) -> Saved:
    """The settings, with people under their present names."""

    def name(old: Any) -> Any:
        return same.get(old, old)

    def keyed(given: Mapping[str, Any] | None) -> dict[str, Any]:
        return {name(old): value for old, value in (given or {}).items()}

    rules = saved.rules
    return replace(
        saved,
        rules=replace(
            rules,
            apart=[list(map(name, own)) for own in rules.apart],
            together=[list(map(name, own)) for own in rules.together],
            pinned=keyed(rules.pinned),
            not_in=keyed(rules.not_in),
        ),
        corrections=[Correction(name(c.person), c.typed, name(c.meant)) for c in saved.corrections],
        locked=list(map(name, saved.locked)),
        answers={heading: keyed(cells) for heading, cells in saved.answers.items()},
        people=keyed(saved.people),
    )


def _classes_in(cells: list[Any]) -> Counter[str]:
    texts = [text for cell in cells if (text := cell_text(cell)) and not means("nobody", text)]
    spelled = {folded(text): text for text in reversed(texts)}
    return Counter(spelled[folded(text)] for text in texts)


def _with_class_column(saved: Saved, sheet: Sheet) -> tuple[Saved, list[str]]:
    """If the column of classes is gone, it is the one other that holds just those classes."""
    old, names = saved.rules.start, set(map(folded, saved.rules.k or saved.rules.capacity))
    if headings_like(sheet.spellings, old):
        return saved, []
    free = (heading for heading in sheet.cells if heading not in saved.headings())
    found = [h for h in free if set(map(folded, _classes_in(sheet.cells[h]))) == names]
    if len(found) != 1:
        return saved, []
    said = f"The column {show(old)} is gone, so the classes were taken from {show(found[0])}."
    return replace(saved, rules=replace(saved.rules, start=found[0])), [said]


def _with_class_names(saved: Saved, sheet: Sheet) -> tuple[Saved, list[str]]:
    """If as many classes are new in the column as are missing from it, they were renamed."""
    rules = saved.rules
    if not (column := headings_like(sheet.spellings, rules.start)):
        return saved, []
    sizes, before = _classes_in(sheet.cells[column[0]]), list(rules.k or rules.capacity)
    gone = [name for name in before if folded(name) not in map(folded, sizes)]
    new = sorted((n for n in sizes if folded(n) not in map(folded, before)), key=natural_order)
    if not gone or len(gone) != len(new):
        return saved, []
    if len(gone) > 1 and (rules.pinned or rules.not_in):  # a wrong guess would change those rules
        return replace(saved, rules=replace(rules, k=rules.k and list(sizes))), []
    if rules.capacity:
        gone.sort(key=rules.capacity.__getitem__)
        new.sort(key=sizes.__getitem__)
    names = dict(zip(before, before, strict=True)) | dict(zip(gone, new, strict=True))

    def renamed(given: Mapping[str, list[str]] | None) -> dict[str, list[str]]:
        return {person: [names.get(c, c) for c in own] for person, own in (given or {}).items()}

    rules = replace(
        rules,
        k=rules.k and list(names.values()),
        capacity=rules.capacity and {names[name]: most for name, most in rules.capacity.items()},
        pinned=renamed(rules.pinned),
        not_in=renamed(rules.not_in),
    )
    said = f"The classes were renamed in the workbook, and are now {listed([*names.values()], 12)}."
    return replace(saved, rules=rules), [said]


def mended(saved: Saved, sheet: Sheet, said: Mapping[Any, Any]) -> tuple[Saved, list[str]]:
    """The settings as they apply to the sheet, and what was assumed. `said` is as in `stayed`."""
    same = stayed(saved.people, listed_on(sheet), said)
    saved = with_names(saved, same)
    saved = replace(saved, corrections=[*saved.corrections, *respellings(same, sheet)])
    saved, of_column = _with_class_column(saved, sheet)
    saved, of_names = _with_class_names(saved, sheet)
    return saved, of_column + of_names
