"""Making a spreadsheet calculate again what depends on some cells.

Excel heeds a flag for that. LibreOffice calculates only the formulas that have no stored result,
and those that are volatile, such as INDIRECT and OFFSET, whose stored results can therefore stay.
"""

from __future__ import annotations

import re
from collections import defaultdict
from typing import NamedTuple

from .columns import spelled_out
from .package import BOOK, Area, Package, child, elements, text_of

Changed = dict[str, dict[int, set[int]]]  # sheet to column to lines

BEFORE_NAMES = (  # the elements of a workbook that precede its defined names
    *("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr"),
    *("workbookProtection", "bookViews", "sheets", "functionGroups", "externalReferences"),
)
_REFERENCE = re.compile(
    r"(?:(?:'((?:[^']|'')+)'|([\w.]+))!)?(?<![\w.])"
    r"(\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)(?![\w(])"
)
_STRUCTURED = re.compile(r"([\w.]*)(\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\])")


class _Table(NamedTuple):
    title: str  # of its sheet
    area: Area
    columns: dict[str, int]  # by heading, in lower case

    def part(self, inside: str, line: int) -> Area:
        """The cells that a structured reference, such as [[#This Row],[A]:[B]], stands for."""
        items = re.findall(r"\[@?((?:'.|[^\[\]'])*)\]", inside)
        names = (" ".join(re.sub("'(.)", r"\1", item).casefold().split()) for item in items)
        named = [self.columns[name] for name in names if name in self.columns]
        area = self.area._replace(left=min(named), right=max(named)) if named else self.area
        this_row = inside.startswith("[@") or "[#this row]" in inside.casefold()
        return area._replace(top=line, bottom=line) if this_row else area


def _tables(package: Package) -> dict[str, _Table]:
    found = {}
    for title in package.sheets:
        for table in map(package.read, package.tables(title)):
            names = (own.getAttribute("name") for own in elements(table, "tableColumn"))
            keys = (" ".join(re.sub("(?i)_x000[ad]_", " ", n).casefold().split()) for n in names)
            columns = {key: place for place, key in enumerate(keys, Area.of(table).left)}
            found[table.getAttribute("displayName").casefold()] = _Table(
                title, Area.of(table), columns
            )
    return found


def _precedents(
    formula: str, title: str, line: int, tables: dict[str, _Table]
) -> list[tuple[str, Area]] | None:
    """The ranges that a formula reads, each with its sheet; None if they cannot be told."""
    if not formula:
        return None
    formula, found = re.sub(r'"[^"]*"', "", formula), []
    for name, inside in _STRUCTURED.findall(formula):
        here = [own for own in tables.values() if own.title == title and not name]
        for table in [tables[name.casefold()]] if name.casefold() in tables else here:
            found.append((table.title, table.part(inside, line)))
    formula = _STRUCTURED.sub("", formula)
    whole = (tables[word] for word in re.findall(r"[\w.]+", formula.casefold()) if word in tables)
    found += [(table.title, table.area) for table in whole]
    for quoted, plain, cells in _REFERENCE.findall(formula):
        found.append((quoted.replace("''", "'") or plain or title, Area.named(cells)))
    return found


def _reads(precedents: list[tuple[str, Area]] | None, changed: Changed) -> bool:
    return precedents is None or any(
        area.left <= column <= area.right and area.covered(lines)
        for title, area in precedents
        for column, lines in changed.get(title, {}).items()
    )


def recalculate(package: Package, changed: Changed) -> None:
    """Drop the stored results of the formulas that depend on `changed`, however indirectly."""
    book = package.edit(BOOK)
    titles = [
        t for t, part in package.sheets.items() if re.search(rb"<(\w+:)?f[ >]", package.parts[part])
    ]
    if not titles:
        return
    child(book, "calcPr", (*BEFORE_NAMES, "definedNames")).setAttribute("fullCalcOnLoad", "1")
    package.remove("calcChain.xml")  # it may name a cell that was replaced, and Excel makes it anew
    names = {name.getAttribute("name"): text_of(name) for name in elements(book, "definedName")}
    tables, waiting = _tables(package), []
    for title in titles:
        for column, line, formula, text in spelled_out(package.read(package.sheets[title])):
            text = re.sub(r"(?<![\[\w.])[\w.]+", lambda m: names.get(m[0], m[0]), text or "")
            waiting.append((title, column, line, _precedents(text, title, line, tables), formula))
    changed = defaultdict(dict, changed)
    while stale := [own for own in waiting if _reads(own[3], changed)]:
        waiting = [own for own in waiting if not _reads(own[3], changed)]
        for title, column, line, _, formula in stale:
            changed[title].setdefault(column, set()).add(line)
            for result in elements(formula.parentNode, "v"):
                package.edit(package.sheets[title])
                formula.parentNode.removeChild(result)
