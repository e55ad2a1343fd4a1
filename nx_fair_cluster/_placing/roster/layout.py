"""Finding the headings and the rows of a table, or of several sheets that are one list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from ..._io.tables import headings
from ..._io.tables.appearance import Appearance
from ..._io.tables.cells import is_number, name_key
from ..._io.tables.table import PREAMBLE, Table
from ..._io.tables.table import Row as Cells
from ..._io.tables.vocabulary import means, mentions
from ..._messages import arg
from ..._network.groups import folded
from ..._network.network import as_list
from ..._text import show
from .grid import Column, Grid, Part, Row

_KNOWN = ("name", "first name", "last name", "id", "time", "gender", "friend", "choice")
_LONGEST_OWN_HEADING = 60  # letters; a longer text that mentions a name is a title or a note


def _kinds(row: Cells) -> int:
    """How many kinds of heading a row has. No cell counts as more than one."""
    found = [
        {kind for kind in _KNOWN if mentions(kind, headings.words(cell))}
        for cell in row
        if cell and "@" not in cell and (len(cell) < _LONGEST_OWN_HEADING or "?" in cell)
    ]
    return min(len(set().union(*found)), sum(map(bool, found)))


def _recurs(row: Cells, below: Sequence[Cells], width: int | None = None) -> bool:
    """Whether a row is like those below it: its cells recur in their columns, or are numbers."""
    others = [other for other in below if other != row]
    for index, cell in enumerate(row[:width]):
        column = [other[index] for other in others if index < len(other) and other[index]]
        if cell and (cell in column or (is_number(cell) and all(map(is_number, column)))):
            return True
    return bool(row[0]) and any(row[0] in other[1:] for other in others)


def header_row(table: Table, header: bool | None) -> int | None:
    """The index of the row of headings, if there is one. Titles and notes may stand above it."""
    if table.origin.typed is not None or header is False:
        return None if header is False else 0
    rows = table.rows(0, 10 * PREAMBLE)
    filled = [sum(map(bool, row)) for row in rows]
    usual = sorted(filled)[len(filled) // 2]
    first = next(n for n, cells in enumerate(filled) if cells >= min(usual, 0.6 * max(filled)))
    wide = [n for n in range(min(len(rows), PREAMBLE)) if filled[n] >= min(usual, 2)]
    named = [n for n in wide if _kinds(rows[n]) and not _recurs(rows[n], rows[n + 1 :], 1)]
    # Only a row that is plainly one of headings may lie below rows that are full.
    named = [n for n in named if n <= first or _kinds(rows[n]) > 1 or filled[n] > filled[first]]
    if named:
        return max(named, key=lambda n: (_kinds(rows[n]), min(filled[n], usual), -n))
    lone_name = table.width == 1 and " " in rows[0][0]
    return None if not header and (lone_name or _recurs(rows[first], rows[first + 1 :])) else first


def _is_lower(upper: Cells, lower: Cells, below: Sequence[Cells]) -> bool:
    """Whether a row goes on with the headings above it: it leaves the name's column blank."""
    own = [i for i, cell in enumerate(upper) if headings.says_name(cell)][:2]
    cells = [(i, cell) for i, cell in enumerate(lower) if cell]
    gaps = [i for i, _ in cells if i >= len(upper) or not upper[i]]
    if not (own and gaps) or any(i in own and not _kinds((cell,)) for i, cell in cells):
        return False
    return not any(
        i < len(other) and other[i] == cell and not is_number(cell)
        for i, cell in cells
        for other in below
    )


def _header_rows(table: Table, top: int, look: Appearance) -> list[int]:
    """The one or two rows of headings."""
    rows = table.rows(0, top + PREAMBLE)
    if table.origin.typed is not None:
        return [top]
    if top + 2 < len(rows) and rows[top + 2][-1].startswith('{"ImportId"'):  # Qualtrics
        return [top, top + 1]
    if top + 1 < len(rows) and _is_lower(rows[top], rows[top + 1], rows[top + 2 :]):
        return [top, top + 1]
    if not top or table.lines[top - 1] != table.lines[top] - 1:
        return [top]
    upper, line = rows[top - 1], int(table.lines[top - 1])
    spans = [width for (at, _), width in look.merged.items() if at == line]
    is_title = sum(map(bool, upper)) == 1 and (upper[0] or max(spans, default=0) >= table.width - 1)
    return [top] if is_title else [top - 1, top]


def _spread(upper: list[str], lower: list[str], spans: Mapping[int, int]) -> list[str]:
    """Each column's upper heading. One that is merged, or has blanks after it, covers several."""
    covered, start = list(upper), 0
    for index, cell in enumerate(upper):
        if cell:
            start = index
        elif index < start + spans.get(start, 0) or (not spans and lower[start] and lower[index]):
            covered[index] = upper[start]
    return covered


def _columns(header: list[list[str]], spans: Mapping[int, int]) -> list[Column]:
    lower = header[-1]
    upper = _spread(header[0], lower, spans) if len(header) > 1 else [""] * len(lower)
    repeats, columns = Counter(map(folded, lower)), list[Column]()
    for index, (over, own) in enumerate(zip(upper, lower, strict=True)):
        both, before = f"{over} {own}".strip(), columns[-1].heading if columns else ""
        vague = not headings.series(own) or repeats[folded(own)] > 1 or means("summary", own)
        heading = both if over and vague else own
        if not heading and (headings.says_tie(before) or headings.says_no_choice(before)):
            heading = columns[-1].aliases[0]  # a merged heading leaves blanks after it
        heading = " ".join(heading.split()) or f"column{index + 1}"
        columns.append(Column(heading, over if heading == own else "", (heading, own, both, over)))
        make_unique(columns)
    return columns


def make_unique(columns: list[Column]) -> None:
    """Number the last column's heading, if an earlier one has the same."""
    taken, heading = {folded(column.heading) for column in columns[:-1]}, columns[-1].heading
    numbered = (heading if n == 1 else f"{heading} {n}" for n in count(1))
    columns[-1].heading = next(text for text in numbered if folded(text) not in taken)


def grid_of(table: Table, header: bool | None, look: Appearance, doubts: list[str]) -> Grid:
    """One table's rows, under its headings."""
    if not len(table):
        raise table.fault("there are no rows in it.")
    top, margin, lines = header_row(table, header), table.origin.margin, table.lines.tolist()
    heads, cells = [] if top is None else _header_rows(table, top, look), table.rows(0, len(table))
    start = heads[-1] + 1 if heads else table.title_rows() if header is None else 0
    start = max(start, int(table.origin.typed is not None))
    titles = [list(cells[n]) for n in heads] or [[]]
    # A header that ends in delimiters has room for more cells than it names.
    if (
        heads
        and table.origin.delimiter
        and start < len(table)
        and table.starts[start] - table.starts[start - 1] < table.width
    ):
        widths = {len(row) for row in cells[start:]}
        if widths == {len(titles[0]) + 1} and table.only(slice(start, None)).is_key(0):
            titles[0].insert(0, "")  # R writes a name before each row, and no heading for it
        _refuse_wide_rows(table, start, titles)
    elif not heads and header is None:
        doubts.append(
            f"There are no headings, so {show(cells[start][0])} is the first person, and the "
            f"columns are column1, column2 and so on (if not, pass {arg('header')})."
        )
    width = max(table.width, *map(len, titles))
    merged = {
        at - margin: n for (line, at), n in look.merged.items() if heads and line == lines[heads[0]]
    }
    columns = _columns([row + [""] * (width - len(row)) for row in titles], merged)
    places = {column: margin + index for index, column in enumerate(columns)}
    for column, place in places.items():
        column.hidden = place in look.hidden_columns
    given = {c: as_list(v) for i, c in enumerate(columns) if (v := table.typed(i)) is not None}
    spanning = {line for (line, _), columns_ in look.merged.items() if columns_ > 1}
    rows = [
        Row(
            line,
            {column: cell for column, cell in zip(columns, cells[n], strict=False) if cell},
            typed={column: values[n] for column, values in given.items()},
            hidden=line in look.hidden_rows,
            spans=line in spanning,
            struck={c for c, place in places.items() if (line, place) in look.struck},
            uncalculated={c for c, place in places.items() if (line, place) in look.uncalculated},
        )
        for n, line in enumerate(lines)
        if n >= start and not (cells[n][-1].startswith('{"ImportId"') or _repeats(cells, n, heads))
    ]
    for line, place in sorted(look.uncalculated):  # a row of nothing but formulas looks empty
        if line > lines[start - 1] and line not in lines and 0 <= place - margin < width:
            rows.append(Row(line, {}, uncalculated={columns[place - margin]}))
    part = Part(table.origin.sheet, [lines[n] for n in heads], places, lines[start:])
    return Grid(table.path, columns, rows, [part])


def _repeats(cells: list[Cells], row: int, heads: list[int]) -> bool:
    return any(cells[row] == cells[head] for head in heads)


def _refuse_wide_rows(table: Table, start: int, titles: list[list[str]]) -> None:
    """In text, a cell beyond the headings may come from a delimiter that was not quoted."""
    widest = max(titles, key=len)
    if headings.says_tie(widest[-1]):
        return  # further friends
    for row, width in enumerate(table.widths.tolist()):
        if row >= start and width > len(widest):
            raise table.fault(
                f"{width} cells, but the header names {len(widest)}. Name every column, quote "
                f"cells that hold the delimiter, or pass {arg('delimiter')}.",
                row,
            )


def alike(grid: Grid, other: Grid) -> bool:
    """Whether two sheets have the same headings, or all but a few."""
    a, b = ({name_key(column.heading) for column in own.columns} for own in (grid, other))
    return bool(grid.parts[0].header_lines) and 3 * len(a & b) >= 2 * max(len(a), len(b))


def stacked(grids: list[Grid]) -> Grid:
    """Several sheets as one list, with a column that says which sheet a row is from."""
    columns: dict[str, Column] = {}
    rows, parts, source = [], [], Column("sheet")
    for grid in grids:
        shared = {c: columns.setdefault(folded(c.heading), c) for c in grid.columns}
        (part,) = grid.parts
        part.places = {shared[column]: place for column, place in part.places.items()}
        for row in grid.rows:
            row.cells = {shared[column]: cell for column, cell in row.cells.items()}
            row.struck = {shared[column] for column in row.struck}
            row.uncalculated = {shared[column] for column in row.uncalculated}
            row.sheet = part.sheet
        rows += grid.rows
        parts.append(part)
    whole = Grid(grids[0].path, [*columns.values(), source], rows, parts)
    make_unique(whole.columns)
    return whole
