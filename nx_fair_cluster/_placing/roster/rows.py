"""Telling people from subheadings, sums and other rows."""

from __future__ import annotations

from ..._io.tables.cells import is_number
from ..._io.tables.names import name_code
from ..._io.tables.vocabulary import means, mentions
from ..._text import counted, printable, show
from ..wording import listed
from .grid import Grid, Row, uncalculated_error
from .identity import Identity
from .values import sexed

_LONGEST_NAME = 7  # words
_NEARLY_ALL = 0.8
_LISTED = 30
_FEWEST_PEOPLE = 4  # side by side, for a sheet to be taken for one that lies on its side
_MOST_FIELDS = 30  # the rows of such a sheet that are looked at


class _Usual:
    """What the rows of a sheet are like."""

    def __init__(self, grid: Grid, who: Identity) -> None:
        self._who, self._own = who, {*who.names, *who.ids, *who.also}
        full = [row for row in grid.rows if self.others(row) and who.name(row)] or grid.rows
        names = list(map(who.name, full))
        most = _NEARLY_ALL * len(names)
        self.digits = sum(any(map(str.isdigit, name)) for name in names) > len(names) / 2
        self.two_words = sum(" " in name or "," in name for name in names) >= most
        self.has_others = sum(bool(self.others(row)) for row in full) >= most
        cells = (cell for row in grid.rows for c, cell in row.cells.items() if c not in self._own)
        self.mentioned = {name_code(part) for cell in cells for part in cell.split(";")}

    def others(self, row: Row) -> list[str]:
        return [cell for column, cell in row.cells.items() if column not in self._own]

    def is_person(self, row: Row) -> bool:
        name, others = self._who.name(row), self.others(row)
        if not name or means("example", name):
            return False
        words = [cell for cell in others if any(map(str.isalpha, cell)) and cell[0] != "("]
        has_gender = any(len(w) == 1 or means("female", w) or means("male", w) for w in words)
        if means("summary", name):
            return has_gender
        if words:
            return True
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


def _refuse_people_across(grid: Grid, who: Identity) -> None:
    """A row full of genders, or of the headings, shows that each column is a person."""
    headings = {name_code(column.heading) for column in grid.columns}
    for row in grid.rows[:_MOST_FIELDS]:
        name, cells = who.name(row), list(row.cells.values())[1:]
        if len(cells) < _FEWEST_PEOPLE or name_code(name) in headings:
            continue
        genders = mentions("gender", name) and sexed(cells) > 0.5
        choices = mentions("friend", name) and 2 * sum(
            name_code(cell) in headings for cell in cells
        ) > len(cells)
        if genders or choices:
            raise grid.fault(
                f"each column seems to be a person, as {row.where} is {show(name)}. Give each "
                "person a row: copy the table, and paste it with Transpose."
            )


def people_rows(grid: Grid, who: Identity, doubts: list[str], of_form: bool) -> list[Row]:
    """The rows that are people. The others are listed, and so are hidden and struck-out ones."""
    for row in grid.rows:
        for column in row.uncalculated.intersection(who.names or who.ids[:1]):
            raise uncalculated_error(column.heading, row.where)
    _refuse_people_across(grid, who)
    usual, people, left_out = _Usual(grid, who), [], []
    for row in grid.rows:
        signed = of_form and not who.name(row) and any(row[column] for column in who.ids)
        if signed or usual.is_person(row):
            people.append(row)
        elif row.cells and not (list(row.cells) == who.ids[:1] and len(row[who.ids[0]]) < 4):
            label = who.name(row) or next(iter(row.cells.values()))
            left_out.append(f"{row.where} ({show(label)})")  # but not an empty, numbered line
    if not people:
        raise grid.fault("no row in it is a person.")
    if left_out:
        doubts.append(
            f"In {printable(grid.path.name)}, {counted(len(left_out), 'row')} with no person's "
            f"name {'was' if len(left_out) == 1 else 'were'} left out: {listed(left_out, _LISTED)}."
        )
    marked = {
        "Hidden rows": [row for row in people if row.hidden],
        "Struck-out rows": [row for row in people if row.struck.intersection(who.names or who.ids)],
        "Rows that speak of leaving": [
            row for row in people if any(mentions("leaving", cell) for cell in row.cells.values())
        ],
    }
    for how, rows in marked.items():
        if rows:
            names = listed([f"{who.name(row)} ({row.where})" for row in rows], _LISTED)
            doubts.append(f"{how} count like any other: {names}. Delete those who have left.")
    return people
