"""What a column's heading and cells show about the names in it."""

from __future__ import annotations

from dataclasses import dataclass

from ..._io.tables import headings
from ..._io.tables.cells import is_number
from ..._io.tables.names import name_code
from ..._io.tables.vocabulary import means, mentions
from .grid import Column, Grid
from .matching import Matcher

_SAMPLE = 400  # filled cells of a column that are looked at
_LONGEST_NAME = 5  # words
SHORTEST_LIST = 3  # names


def _is_like_a_name(text: str) -> bool:
    words = text.split()
    plain = name_code(text).isalpha() and len(words) <= _LONGEST_NAME
    return plain and words[0][0].isupper() and words[-1][0].isupper()


def _lists_strangers(cells: list[tuple[int, str]], people: Matcher) -> bool:
    """Whether most cells look like the people's names, but are neither theirs nor a relative's."""
    whole = 2 * sum(" " in name for name in people.names) > len(people.names)
    strangers = {
        cell
        for person, cell in cells
        if (" " in cell) == whole and all(map(_is_like_a_name, (cell, people.names[person])))
        if not people.fitting(cell) and name_code(people.surnames[person]) not in name_code(cell)
    }
    return len(strangers) >= max(SHORTEST_LIST, 0.75 * len(cells))


@dataclass(frozen=True)
class Evidence:
    """What a column's heading says, and how its cells compare with the people."""

    column: Column
    heading: str  # with the heading above it
    typed: list[str]
    hits: list[str]  # those of `typed` that fit somebody else
    in_sentences: bool  # some cell mentions somebody else among other words
    strangers: bool  # the cells may be a second list of people
    sparse: bool  # most cells are blank

    @classmethod
    def of(cls, grid: Grid, column: Column, people: Matcher) -> Evidence:
        cells = [(p, row[column]) for p, row in enumerate(grid.rows) if row[column]][:_SAMPLE]
        typed = [(p, name) for p, cell in cells for name in people.split(cell)]
        hits = [name for p, name in typed if people.others(name, p) not in ([], [p])]
        sentences = ((p, cell) for p, cell in cells if cell.count(" ") > 1)
        over = column.context
        if headings.says_no_choice(over) and mentions("friend", over):  # it covers both kinds
            over = ""
        return cls(
            column=column,
            heading=f"{over} {column.heading}".strip(),
            typed=[name for _, name in typed],
            hits=hits,
            in_sentences=any(people.mentioned(cell) - {p} for p, cell in sentences),
            strangers=_lists_strangers(cells, people),
            sparse=2 * len(grid.filled(column)) < len(grid.rows),
        )

    def says(self, meaning: str) -> bool:
        return mentions(meaning, headings.words(self.heading))

    @property
    def is_rule(self) -> bool:
        """Whether the heading rules out that these are the person's own choices."""
        return headings.says_no_choice(self.heading) or self.says("chosen by")

    @property
    def is_chosen(self) -> bool:
        """Whether the heading speaks of friends or of choices."""
        return (self.says("friend") or self.says("choice")) and not self.is_rule

    @property
    def holds_names(self) -> bool:
        """Small numbers match ids by chance, and a house or a teacher may share a child's name."""
        spoken = headings.says_tie(self.heading) or self.is_rule
        if not self.hits or len(self.hits) < (0.2 if spoken else 0.5) * len(self.typed):
            return False
        if all(map(is_number, self.hits)):
            return spoken and not self.says("count")
        return spoken or self.is_varied or any(" " in name for name in self.hits)

    @property
    def is_varied(self) -> bool:
        """Whether the cells are like names: short, mostly different, and no grades or ticks."""
        short = {n for n in self.typed if len(n.split()) <= _LONGEST_NAME and len(n) > 1}
        names = [n for n in short if not (means("yes", n) or means("level", n))]
        return 4 * len(names) > len(self.typed) > 0 and not self.says("count")

    @property
    def may_mean_people(self) -> bool:
        """Whether a heading for friends or a rule has names, prose or a few letters below it."""
        rule = self.is_rule and not self.says("trouble")
        if not (rule or self.says("friend")) or all(map(is_number, self.typed)):
            return False
        prose = any(len(name.split()) > _LONGEST_NAME for name in self.typed)
        marks = rule and self.sparse and not all(means("yes", name) for name in self.typed)
        return self.is_varied or prose or marks
