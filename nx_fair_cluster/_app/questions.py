"""What the page asks about a sheet's columns, and about a file that may be the wrong one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from .._io.sheets import values
from .._io.sheets.sheet import Sheet
from .._io.tables import headings
from .._io.tables.cells import cell_text, is_number
from .._text import show, show_some
from .._vocabulary import means, mentions
from .state import State
from .steps import stayed


class Answer(NamedTuple):
    """A button, and the action that it sends."""

    label: str
    action: str
    values: dict[str, Any]


class Question(NamedTuple):
    text: str
    answers: list[Answer]

    def shown(self) -> dict[str, Any]:
        return {"text": self.text, "answers": [answer._asdict() for answer in self.answers]}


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
        asked = heading not in settings.chosen and not headings.says_id(heading)
        if asked and (found := _of_column(heading, state.sheet.cells.get(heading, []))):
            labels = found[1] | {"unused": "Leave it unused"}
            answers = [
                Answer(text, "role", {"heading": heading, "role": r}) for r, text in labels.items()
            ]
            yield Question(found[0], answers)


def _is_about_people(sheet: Sheet) -> bool:
    named = any(mentions("name", headings.words(heading)) for heading in sheet.name_columns)
    return named or bool({"gender", "friend"} & set(sheet.roles.values())) or not sheet.cells


def about_file(before: State | None, now: State) -> Question | None:
    """A file is questioned if it has few of the present pupils, or does not seem to list people."""
    name, sheet = show(now.settings.people.name), now.sheet
    use, drop = Answer("Use it", "accept", {}), Answer("Leave it out", "dismiss", {})
    if before and not before.settings.people.is_sample:
        both = len(stayed(before.sheet, sheet))
        if 2 * both < min(len(before.sheet.names), len(sheet.names)):
            return Question(
                f"{name} has {both or 'none'} of the {len(before.sheet.names):,} pupils that you "
                f"are working on. It lists {show_some(sheet.names, 3)}. Is it the right file?",
                [
                    drop._replace(label="No, keep my list"),
                    use._replace(label="Yes, start anew with it"),
                ],
            )
    if _is_about_people(sheet) or len(sheet.cells) == 1:
        return None
    return Question(
        f"{name} has no column of names, genders or friends. Its rows would be "
        f"{show_some(sheet.names, 3)}. Is it a list of pupils?",
        [drop, use],
    )
