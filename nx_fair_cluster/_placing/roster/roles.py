"""Which columns hold choices of friends, and what is to be said of other columns of names."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from ..._io.tables import headings
from ..._io.tables.cells import is_number
from ..._io.tables.names import name_code
from ..._io.tables.vocabulary import means, mentions
from ..._messages import arg
from ..._text import show, show_some
from .grid import Column, Grid
from .matching import Matcher

_SAMPLE = 400  # filled cells of a column that are looked at
_LONGEST_NAME = 5  # words
_SHORTEST_LIST = 3  # names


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
    return len(strangers) >= max(_SHORTEST_LIST, 0.75 * len(cells))


@dataclass(frozen=True)
class _Evidence:
    """What a column's heading says, and how its cells compare with the people."""

    column: Column
    heading: str  # with the heading above it
    typed: list[str]
    hits: list[str]  # those of `typed` that fit somebody else
    in_sentences: bool  # some cell mentions somebody else among other words
    strangers: bool  # the cells may be a second list of people
    sparse: bool  # most cells are blank

    @classmethod
    def of(cls, grid: Grid, column: Column, people: Matcher) -> _Evidence:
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


def _guessed(grid: Grid, found: list[_Evidence], doubts: list[str]) -> list[_Evidence]:
    naming = [e for e in found if e.holds_names and not e.is_rule]
    if chosen := [e for e in naming if e.is_chosen]:
        if len({headings.series(e.heading) for e in chosen}) > 1:
            doubts.append(
                f"{show_some([e.column.heading for e in chosen], 8)} were all taken for choices of "
                f"friends, though their headings differ (if one is not, pass {arg('apart')} or "
                f"{arg('choices')})."
            )
        return chosen
    series = Counter(headings.series(e.heading) for e in found)
    hopeless = [
        e.column.heading
        for e in found
        if e.is_chosen and e.is_varied and len(e.typed) > 2
        if e.says("friend") or e.says("tie") or series[headings.series(e.heading)] > 1
    ]
    if hopeless:
        typed = next(e.typed for e in found if e.column.heading == hopeless[0])
        raise grid.fault(
            f"next to nothing in {show_some(hopeless)} matches a person ({show_some(typed, 3)}). "
            "Write names there, or add a column with these ids; or say which columns are the "
            f"friends with {arg('choices')}, or that there are none with {arg('choices', [])}."
        )
    naming = [e for e in naming if not (e.says("somebody else") or e.says("name"))]
    if len({headings.series(e.heading) for e in naming}) != 1:
        return []
    doubts.append(
        f"The names in {show_some([e.column.heading for e in naming], 8)} were taken for choices "
        f"of friends, though the heading does not say so (if they are not, pass {arg('apart')} or "
        f"{arg('choices')})."
    )
    return naming


def _note_unused(evidence: _Evidence, by_id: bool, doubts: list[str]) -> None:
    heading, typed = show(evidence.column.heading), evidence.typed
    if headings.says_separation(evidence.heading) and (evidence.hits and evidence.holds_names):
        doubts.append(
            f"{heading} seems to name people to keep apart, but it was not used (to use it, pass "
            f"{arg('apart', evidence.column.heading)})."
        )
    elif evidence.holds_names and evidence.says("chosen by"):
        doubts.append(f"{heading} was not used, as a row must list the person's own choices.")
    elif evidence.holds_names:
        doubts.append(
            f"{heading} holds names, but it was not used (to use it, pass it as {arg('choices')}, "
            f"{arg('apart')} or {arg('together')})."
        )
    elif evidence.in_sentences:
        doubts.append(f"{heading} mentions other people, but it was not used. Read it yourself.")
    elif evidence.may_mean_people:
        doubts.append(f"{heading} was not used, and what it holds matches nobody.")
    elif evidence.strangers and not evidence.says("somebody else"):
        doubts.append(
            f"{heading} may list more people ({show_some(typed, 2)}), who were not placed. If it "
            "does, put all of the names in one column."
        )
    elif by_id and evidence.is_varied and len(evidence.hits) == len(typed):
        doubts.append(
            f"{heading} may hold ids, but it was not used (if they are friends, pass "
            f"{arg('choices')})."
        )


def friend_columns(
    grid: Grid,
    free: list[Column],
    asked: list[Column] | None,
    people: Matcher,
    doubts: list[str],
) -> list[Column]:
    """The columns of choices: those `asked` for, or else those of the `free` ones that are."""
    found = [_Evidence.of(grid, column, people) for column in [*free, *(asked or ())]]
    if asked is None:
        chosen = _guessed(grid, found, doubts)
        # A later column of a series may be blank, or hold nothing but misspelt names.
        series = {headings.series(e.heading) for e in chosen} - {""}
        chosen += [
            e
            for e in found
            if not e.is_rule
            and (headings.series(e.heading) in series or e.says("friend") and not e.typed)
        ]
    else:
        chosen = [e for e in found if e.column in asked]
        typed = [name for e in chosen for name in e.typed]
        if len(typed) > 2 and not any(e.hits for e in chosen):
            raise grid.fault(
                f"nothing in {show_some([column.heading for column in asked])} matches a person "
                f"({show_some(typed, 3)}). Write names there, or add a column with these ids."
            )
        for evidence in chosen:
            if headings.says_separation(evidence.heading):
                doubts.append(
                    f"{show(evidence.column.heading)} reads like people to keep apart, but was "
                    "taken for friends, as asked."
                )
    columns = {evidence.column for evidence in chosen}
    by_id = all(map(is_number, people.names))
    unused = [evidence for evidence in found if evidence.column not in columns]
    for evidence in unused:
        _note_unused(evidence, by_id, doubts)
    ticked = [e.column.heading for e in unused if e.typed and people.mentioned(e.column.heading)]
    if len(ticked) >= _SHORTEST_LIST:
        doubts.append(
            f"{len(ticked)} headings name a person, as {show(ticked[0])} does, and were not used. "
            "If their cells are choices, put only the person's name in each heading."
        )
    return [column for column in grid.columns if column in columns]
