"""What a column's heading and cells show about the names in it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from ..._vocabulary import means, mentions
from ..tables import headings
from ..tables.cells import is_number
from ..tables.headings import Sense
from ..tables.names import name_code
from .block import Block, Column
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


def _mentions_others(cells: list[tuple[int, str]], people: Matcher) -> bool:
    """A word that many rows have is a house or a teacher, even if a child has that first name."""
    repeats = Counter(cell for _, cell in cells)
    for person, cell in cells:
        is_label = repeats[cell] >= SHORTEST_LIST
        if not any(map(str.isalpha, cell)):  # numbers match ids by chance
            continue
        if " " not in cell and (is_label or len(cell) < SHORTEST_LIST):
            continue
        found = (
            people.mentioned(cell)
            if cell.count(" ") > 1 and not is_label
            else people.named_in(cell)
        )
        if found and person not in found or len(found) > 1 and not people.find(cell):
            return True
    return False


@dataclass(frozen=True)
class Evidence:
    """What a column's heading says, and how its cells compare with the people."""

    column: Column
    heading: str  # with the heading above it
    typed: list[str]
    hits: list[str]  # those of `typed` that fit somebody else
    mentions_others: bool  # some cell names somebody else, perhaps among other words
    strangers: bool  # the cells may be a second list of people
    lists_several: bool  # in some cell
    sparse: bool  # most cells are blank

    @classmethod
    def of(cls, block: Block, column: Column, people: Matcher) -> Evidence:
        every = [(p, cell) for p, row in enumerate(block.rows) if (cell := row.naming(column))]
        cells = every[:_SAMPLE]
        typed = [(p, name) for p, cell in cells for name in people.names_in(cell)]
        hits = [name for p, name in typed if people.others(name, p) not in ([], [p])]
        over = column.context
        if headings.says_no_choice(over) and mentions("friend", over):  # it covers both kinds
            over = ""
        return cls(
            column=column,
            heading=f"{over} {column.heading}".strip(),
            typed=[name for _, name in typed],
            hits=hits,
            mentions_others=_mentions_others(every, people),
            strangers=_lists_strangers(cells, people),
            lists_several=any(len(people.names_in(cell)) > 1 for _, cell in cells),
            sparse=2 * len(block.filled(column)) < len(block.rows),
        )

    def says(self, meaning: str) -> bool:
        return mentions(meaning, headings.words(self.heading))

    @property
    def sense(self) -> Sense:
        return headings.sense(self.heading)

    @property
    def is_rule(self) -> bool:
        """Whether the heading rules out that these are the person's own choices."""
        return self.sense not in (Sense.FRIEND, Sense.UNKNOWN)

    @property
    def holds_names(self) -> bool:
        """Small numbers match ids by chance, and a house or a teacher may share a child's name."""
        spoken = headings.says_tie(self.heading) or self.is_rule
        if not self.hits or len(self.hits) < (0.2 if spoken else 0.5) * len(self.typed):
            return False
        if all(map(is_number, self.hits)):
            return spoken and not (
                self.says("count") or self.says("unit") and not self.says("friend")
            )
        is_house = len(set(self.hits)) < SHORTEST_LIST < len(self.hits)
        return spoken or (self.is_varied and not is_house) or any(" " in name for name in self.hits)

    @property
    def is_varied(self) -> bool:
        """Whether the cells are like names: short, mostly different, and no grades or ticks."""
        short = {n for n in self.typed if len(n.split()) <= _LONGEST_NAME and len(n) > 1}
        names = [n for n in short if not (means("yes", n) or means("level", n))]
        return 4 * len(names) > len(self.typed) > 0 and not self.says("count")

    @property
    def is_spread(self) -> bool:
        """Whether the names are many different ones, as choices are and ratings are not."""
        return 3 * len(set(self.hits)) > len(self.hits)

    @property
    def may_mean_people(self) -> bool:
        """Whether a heading for friends or a rule has names, prose or a few letters below it."""
        rule = self.is_rule and not self.says("trouble")
        if not (rule or self.says("friend")) or all(map(is_number, self.typed)):
            return False
        prose = any(len(name.split()) > _LONGEST_NAME for name in self.typed)
        marks = rule and self.sparse and not all(means("yes", name) for name in self.typed)
        return self.is_varied or prose or marks
