"""What the page asks about a sheet's columns."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from .._io.sheets import values
from .._io.sheets.sheet import Sheet
from .._io.tables import headings
from .._io.tables.cells import cell_text, is_number
from .._io.tables.headings import Sense
from .._text import show, show_some
from .._vocabulary import means, mentions
from .state import State


class Answer(NamedTuple):
    """A button, and the action that it sends."""

    label: str
    action: str
    values: dict[str, Any]


class Question(NamedTuple):
    text: str
    answers: list[Answer]
    details: tuple[str, ...] = ()
    is_about_rule: bool = False  # while it is open, no board can be said to meet every rule

    def shown(self) -> dict[str, Any]:
        return self._asdict() | {"answers": [answer._asdict() for answer in self.answers]}


def _of_rule(heading: str, sheet: Sheet) -> tuple[str, dict[str, str]] | None:
    """The question about an unused column that names pupils under a heading such as "Not with"."""
    if heading not in sheet.naming or not headings.says_no_choice(heading):
        return None
    text = f"{show(heading)} names other pupils, and is not used."
    labels = {"apart": "Keep them apart", "together": "Keep them together"}
    role = {Sense.APART: "apart", Sense.TOGETHER: "together"}.get(headings.sense(heading))
    return text, {role: labels[role]} if role else labels


def _of_column(heading: str, cells: list[Any]) -> tuple[str, dict[str, str]] | None:
    """The question about an unused column, with a label for each role that it may have."""
    if not (filled := list(filter(None, map(cell_text, cells)))):
        return None
    if mentions("class column", heading) and 2 * len(set(filled)) <= len(filled):
        return f"What does {show(heading)} hold ({show_some(sorted(set(filled)), 4)})?", {
            "start": "The classes to carry on from",
            "even": "Earlier classes, to be mixed evenly",
        }
    if values.is_flag_column(filled):
        return f"{show(heading)} marks some pupils, and is not used.", {
            "even": "Spread them evenly"
        }
    numbers = sum(is_number(cell.rstrip("% ")) for cell in filled)
    counts_rows = filled == [str(row + 1) for row in range(len(filled))]
    if numbers > 0.8 * len(filled) and len(set(filled)) > 2 and not counts_rows:
        return f"{show(heading)} may be a score, and is not used.", {"score": "Even out its mean"}
    if len(set(filled)) > 1 and all(means("level", cell) for cell in filled):
        return f"{show(heading)} holds levels, and is not used.", {"even": "Spread each evenly"}
    return None


def about_columns(state: State) -> Iterator[Question]:
    """A column is asked about until the user gives it a role, or leaves it unused."""
    settings = state.settings
    for heading in settings.headings("unused"):
        if heading in settings.chosen or headings.says_id(heading):
            continue
        of_rule = _of_rule(heading, state.sheet)
        if found := of_rule or _of_column(heading, state.sheet.cells.get(heading, [])):
            labels = found[1] | {"unused": "Leave it unused"}
            answers = [
                Answer(text, "role", {"heading": heading, "role": r}) for r, text in labels.items()
            ]
            yield Question(found[0], answers, is_about_rule=bool(of_rule))
