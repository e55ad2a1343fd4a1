"""Telling people from subheadings, sums and other rows."""

from __future__ import annotations

import re
from itertools import pairwise

from ..._text import counted, listed, printable, show
from ..._vocabulary import means, mentions
from ..tables.cells import is_number
from ..tables.names import People, name_code, slips
from .block import Block, Column, Row, Who, uncalculated_error
from .values import sexed

_LONGEST_NAME = 7  # words
_NEARLY_ALL = 0.8
_LISTED = 30
_MOST_RUNS = 50  # of rows between blank ones
_SHORTEST_TYPO = 6  # letters; shorter names differ in one letter all the time
_FEWEST_PEOPLE = 4  # side by side, for a sheet to be taken for one that lies on its side
_MOST_FIELDS = 30  # the rows of such a sheet that are looked at


class _Usual:
    """What the rows of a sheet are like."""

    def __init__(self, block: Block, who: Who) -> None:
        self._who, self._own = who, {*who.names, *who.ids, *who.also}
        full = [row for row in block.rows if self.others(row) and who.name(row)] or block.rows
        names = list(map(who.name, full))
        most = _NEARLY_ALL * len(names)
        self.digits = sum(any(map(str.isdigit, name)) for name in names) > len(names) / 2
        self.two_words = sum(" " in name or "," in name for name in names) >= most
        self.has_others = sum(bool(self.others(row)) for row in full) >= most
        cells = (cell for row in block.rows for c, cell in row.cells.items() if c not in self._own)
        self.mentioned = {name_code(part) for cell in cells for part in cell.split(";")}

    def others(self, row: Row) -> list[str]:
        return [cell for column, cell in row.cells.items() if column not in self._own]

    def _is_example(self, name: str) -> bool:
        """ "e.g. Jo Smith" shows how to fill in the sheet, but "E.G. Smith" has initials."""
        initials = re.fullmatch(r"[A-Z]\. ?[A-Z]\.? \S+", name) or name_code(name) in self.mentioned
        return means("example", name) and not initials

    def is_person(self, row: Row) -> bool:
        name, others = self._who.name(row), self.others(row)
        if not name or self._is_example(name):
            return False
        words = [cell for cell in others if any(map(str.isalpha, cell)) and cell[0] != "("]
        has_gender = any(len(w) == 1 or means("female", w) or means("male", w) for w in words)
        if means("summary", name):
            return has_gender
        return bool(words) or self._is_person_without_words(row, name, others)

    def _is_person_without_words(self, row: Row, name: str, others: list[str]) -> bool:
        if means("name or summary", name):
            return not (others and self.two_words)
        if is_number(name.rstrip("%")) and not self.digits:
            return False
        if others or any(row[column] for column in self._who.ids):
            return not (name.endswith(":") or means("subheading", name) and name[-1].isdigit())
        return self._is_plausible(name) and not row.spans

    def _is_plausible(self, name: str) -> bool:
        """Whether the only cell of a row is a name."""
        if name.endswith(":") or len(name.split()) > _LONGEST_NAME:
            return False
        if name_code(name) in self.mentioned and not self.digits and not is_number(name[0]):
            return True
        if any(map(str.isdigit, name)):
            return self.digits and not means("subheading", name)
        lone_word = " " not in name and "," not in name and self.two_words and self.has_others
        return not (means("subheading", name) or lone_word or not any(map(str.isalpha, name)))


def _refuse_people_across(block: Block, who: Who) -> None:
    """A row full of genders, or of the headings, shows that each column is a person."""
    headings = {name_code(column.heading) for column in block.columns}
    for row in block.rows[:_MOST_FIELDS]:
        name, cells = who.name(row), list(row.cells.values())[1:]
        if len(cells) < _FEWEST_PEOPLE or name_code(name) in headings:
            continue
        genders = mentions("gender", name) and sexed(cells) > 0.5
        choices = mentions("friend", name) and 2 * sum(
            name_code(cell) in headings for cell in cells
        ) > len(cells)
        if genders or choices:
            raise block.fault(
                f"each column seems to be a person, as {row.where} is {show(name)}. Give each "
                "person a row: copy the table, and paste it with Transpose."
            )


def _continued(block: Block, who: Who) -> tuple[list[Row], list[str]]:
    """The rows, with each row that only goes on with the person above joined to theirs."""
    own, rows = who.names or who.ids[:1], list[Row]()
    known = {name_code(who.name(row)) for row in block.rows}

    def goes_on(above: Row, row: Row) -> bool:
        named = all(name_code(cell) in known for cell in row.cells.values())
        return not who.name(row) and row.line == above.line + 1 and named

    merged = {row for row in block.rows if row.covered.intersection(own) and not who.name(row)}
    loose = {row for above, row in pairwise(block.rows) if goes_on(above, row)} - merged
    loose = loose if len(loose) >= max(len(block.rows) / 5, 3) else set()
    for row in block.rows:
        if rows and (row in merged or row in loose):
            for column, cell in row.cells.items():
                same = rows[-1][column] in ("", cell)
                rows[-1].cells[column] = cell if same else f"{rows[-1][column]}; {cell}"
        else:
            rows.append(row)
    doubt = f"{len(loose):,} rows have no name, and were taken to go on with the person above."
    return rows, [doubt] * bool(loose)


def _runs(rows: list[Row]) -> list[list[Row]]:
    """The rows, parted wherever a blank row lies between them."""
    runs = [rows[:1]]
    for before, row in pairwise(rows):
        if row.line > before.line + 1 and row.sheet == before.sheet:
            runs.append([])
        runs[-1].append(row)
    return runs


def _listed_again(rows: list[Row], people: set[Row], who: Who) -> list[Row]:
    """Rows below a gap that mostly repeat names from above: another list, such as one of pairs."""
    above, again, known = list[Row](), list[Row](), People([])
    for number, run in enumerate(_runs(rows)):
        if number <= _MOST_RUNS:  # beyond which the list is merely spaced out
            known = People(list(map(who.name, above)))
        body = run[len(run) > 1 and len(run[0].cells) == 1 :]  # it may have a title
        repeats = sum(
            bool(known.find(name) or known.named_in(name)) for name in map(who.name, body)
        )
        signed = who.first and any(row[c] for row in run for c in (who.time, *who.ids) if c)
        if 2 * repeats <= len(body) or signed or (len(run) == 1 and _is_as_full(run[0], above[0])):
            above += filter(people.__contains__, run)
        else:
            again += run
    return again


def _is_as_full(row: Row, other: Row) -> bool:
    return len(row.cells) >= len(other.cells) > 2


def _marked(people: list[Row], who: Who) -> list[str]:
    marked = {
        "Hidden rows": [row for row in people if row.hidden],
        "Struck-out rows": [row for row in people if row.struck.intersection(who.names or who.ids)],
        "Rows that speak of leaving": [
            row for row in people if any(mentions("leaving", cell) for cell in row.cells.values())
        ],
    }
    return [
        f"{how} count like any other: {_some(rows, who)}. Delete those who have left."
        for how, rows in marked.items()
        if rows
    ]


def _some(rows: list[Row], who: Who) -> str:
    return listed([f"{who.name(row)} ({row.where})" for row in rows], _LISTED)


def _left_out(block: Block, rows: list[Row], who: Who) -> list[str]:
    """The doubt about rows that are no people. An empty line that is only numbered needs none."""
    said = [
        f"{row.where} ({show(who.name(row) or next(iter(row.cells.values())))})"
        for row in rows
        if row.cells and not (list(row.cells) == who.ids[:1] and len(row[who.ids[0]]) < 4)
    ]
    return [
        f"In {printable(block.path.name)}, {counted(len(said), 'row')} with no person's name "
        f"{'was' if len(said) == 1 else 'were'} left out: {listed(said, _LISTED)}."
    ] * bool(said)


def people_rows(block: Block, who: Who, of_form: bool) -> tuple[list[Row], list[str]]:
    """The rows that are people, and doubts that list the others and hidden or struck-out ones."""
    for row in block.rows:
        for column in row.uncalculated.intersection(who.names or who.ids[:1]):
            raise uncalculated_error(column.heading, row.where)
    _refuse_people_across(block, who)
    (rows, doubts), usual = _continued(block, who), _Usual(block, who)

    def is_signed(row: Row) -> bool:
        return of_form and not who.name(row) and any(row[column] for column in who.ids)

    if not (people := [row for row in rows if is_signed(row) or usual.is_person(row)]):
        raise block.fault("no row in it is a person.")
    kept = set(people)
    if again := [] if of_form else _listed_again(rows, kept, who):
        doubts.append(
            f"Below the list, some are named again, and those rows were not used: "
            f"{_some(again, who)}. If they are rules, put them in a column of the list."
        )
    said = kept.union(again)
    doubts += _left_out(block, [row for row in rows if row not in said], who)
    kept.difference_update(again)
    people = [row for row in people if row in kept]
    return people, doubts + _marked(people, who)


def _is_slip(name: str, other: str) -> bool:
    """Whether two names are one letter apart. Short ones, such as Mia and Pia, do not count."""
    from rapidfuzz.distance import OSA, Hamming

    codes = name_code(name), name_code(other)
    changed = len(codes[0]) == len(codes[1]) and Hamming.distance(*codes) == 1
    short = any(len(word) < 5 for word in set(name.split()) ^ set(other.split()))
    return OSA.distance(*codes) == 1 and not (changed and short)


def listed_twice(rows: list[Row], who: Who, chosen: set[int], alike_in: list[Column]) -> list[str]:
    """Doubts about two nearly equal names whose rows agree, unless both were chosen by somebody."""
    first: dict[str, int] = {}
    pairs: dict[tuple[int, int], None] = {}
    for person, row in enumerate(rows):
        if len(code := name_code(who.name(row))) >= _SHORTEST_TYPO and code.isalpha():
            pairs |= {
                (first.setdefault(slip, person), person): None for slip in sorted(slips(code))
            }

    def may_be_one(a: Row, b: Row) -> bool:
        differ = any(a[c] and b[c] and a[c][0].lower() != b[c][0].lower() for c in alike_in)
        own_ids = any(a[c] and b[c] and a[c] != b[c] and len(a[c]) > 3 for c in who.ids)
        return not (differ or own_ids) and _is_slip(who.name(a), who.name(b))

    twice = [
        _some([rows[a], rows[b]], who)
        for a, b in pairs
        if a != b and not {a, b} <= chosen and may_be_one(rows[a], rows[b])
    ]
    return [
        f"These are taken for different people, but may be one who is listed twice: "
        f"{'; '.join(twice[:_LISTED])}. If so, delete one row."
    ] * bool(twice)
