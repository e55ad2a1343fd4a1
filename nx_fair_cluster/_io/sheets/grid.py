"""A form's grid of ticks, which has a column for each person who can be chosen."""

from __future__ import annotations

import re
from collections import defaultdict

from ..._network.groups import folded
from ..._vocabulary import means
from ..tables import headings
from .block import Block, Column, is_tick
from .evidence import SHORTEST_LIST
from .matching import Matcher

# Forms put the person after the question, in brackets or after a dash.
_HEADING = re.compile(r"(?:(.*)(?:\s*\[|\s[-–]\s))?([^\[\]]+)\]?")


def question_of(column: Column) -> str:
    found = _HEADING.fullmatch(column.heading)
    return f"{column.context} {found and found[1] or ''}".strip()


def mark_grid(block: Block, free: list[Column], people: Matcher) -> None:
    """Set `ticks` on the columns of each question that has boxes for half of the people or more."""
    questions: dict[str, dict[Column, int]] = defaultdict(dict)
    for column in free:
        found = _HEADING.fullmatch(column.heading)
        if found and len(named := people.find(found[2].strip())) == 1:
            questions[question_of(column)][column] = named[0]
    for columns in questions.values():
        marks = {folded(cell) for own in columns for cell in block.filled(own) if is_tick(cell)}
        # Marks of several kinds are ratings, of which some may mean the opposite of a choice.
        is_plain = len(marks) == 1 or all(means("yes", mark) for mark in marks)
        if not is_plain or any(map(headings.says_no_choice, marks)):
            continue
        if len(set(columns.values())) >= max(SHORTEST_LIST, len(block.rows) / 2):
            for column, person in columns.items():
                column.ticks = people.shown[person]


def chosen_grid(columns: list[Column]) -> list[Column]:
    """The grid's columns that are choices: under a question about friends, or under none."""
    grid = [column for column in columns if column.ticks]
    senses = {column: headings.sense(question_of(column)) for column in grid}
    return [c for c in grid if senses[c] is headings.Sense.FRIEND or not question_of(c)]


def strays(block: Block, unused: list[Column]) -> list[Column]:
    """The columns that are ticked like a grid's and stand in it, but whose heading is nobody."""
    places = [place for place, column in enumerate(block.columns) if column.ticks]
    if not places:
        return []
    grid = [block.columns[place] for place in places]
    marks, questions = {cell for own in grid for cell in block.filled(own)}, map(question_of, grid)
    near, asked = block.columns[max(places[0] - 1, 0) : places[-1] + 2], set(questions)
    return [
        column
        for column in unused
        if column in near and not column.ticks and question_of(column) in asked
        if (cells := set(block.filled(column))) and cells <= marks
    ]
