"""Making a spreadsheet calculate again what depends on some cells.

Excel heeds a flag for that. LibreOffice calculates only the formulas that have no stored result.
"""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from typing import Any

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils import get_column_letter, range_boundaries

from .columns import cells_of
from .package import BOOK, Package, child, elements, text_of

Changed = dict[str, dict[int, set[int]]]  # sheet to column to lines

BEFORE_NAMES = (  # the elements of a workbook that precede its defined names
    *("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr"),
    *("workbookProtection", "bookViews", "sheets", "functionGroups", "externalReferences"),
)
_REFERENCE = re.compile(
    r"(?:(?:'((?:[^']|'')+)'|([\w.]+))!)?(?<![\w.])"
    r"(\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)(?![\w(])"
)
_UNTRACEABLE = re.compile(r"\b(INDIRECT|OFFSET)\(|\[(?!@|\[#This Row\])")  # or a table's column


def _depends(formula: str, title: str, changed: Changed, heading: str) -> bool:
    if f"[{heading}]" in formula or _UNTRACEABLE.search(re.sub(r"\[#This Row\],\[", "@", formula)):
        return True
    for quoted, plain, cells in _REFERENCE.findall(formula):
        left, top, right, bottom = range_boundaries(cells)
        for column, lines in changed.get(quoted.replace("''", "'") or plain or title, {}).items():
            inside = (left or 1) <= column <= (right or column)
            if inside and any((top or 1) <= line <= (bottom or line) for line in lines):
                return True
    return False


def _formulas(package: Package, title: str) -> list[tuple[int, int, str, Any]]:
    """A sheet's formulas: column, line, text and cell. Shared ones are spelled out."""
    found, shared = [], dict[str, tuple[str, str]]()
    for line, (_, cells) in cells_of(package.read(package.sheets[title])).items():
        for column, cell in cells.items():
            for formula in elements(cell, "f"):
                text, at = text_of(formula), f"{get_column_letter(column)}{line}"
                if formula.getAttribute("t") == "shared":
                    model, origin = shared.setdefault(formula.getAttribute("si"), (text, at))
                    text = "INDIRECT("
                    with suppress(TranslatorError, TokenizerError, IndexError):
                        text = Translator(f"={model}", origin).translate_formula(at)
                found.append((column, line, text, cell))
    return found


def recalculate(package: Package, changed: Changed, heading: str) -> None:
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
    waiting = [
        (title, column, line, re.sub(r"[\w.]+", lambda m: names.get(m[0], m[0]), text), cell)
        for title in titles
        for column, line, text, cell in _formulas(package, title)
    ]
    changed = defaultdict(dict, changed)
    while True:
        before, waiting = waiting, []
        for title, column, line, text, cell in before:
            if not _depends(text, title, changed, heading):
                waiting.append((title, column, line, text, cell))
                continue
            changed[title].setdefault(column, set()).add(line)
            for result in elements(cell, "v"):
                package.edit(package.sheets[title])
                cell.removeChild(result)
        if len(waiting) == len(before):
            return
