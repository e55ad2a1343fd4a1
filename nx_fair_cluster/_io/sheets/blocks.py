"""Finding the headings and the rows of a table, or of several sheets that are one list."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from ..._messages import arg
from ..._network.groups import folded
from ..._network.network import as_list
from ..._text import show
from ..._vocabulary import means, mentions
from ..tables import headings
from ..tables.appearance import Appearance
from ..tables.cells import is_number, name_key
from ..tables.table import PREAMBLE, Table
from ..tables.table import Row as Cells
from .block import Block, Column, Part, Row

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


def _named_rows(rows: list[Cells], filled: list[int], usual: int, first: int) -> list[int]:
    """The rows that read like headings. Only a plain one may lie below rows that are full."""
    wide = [n for n in range(min(len(rows), PREAMBLE)) if filled[n] >= min(usual, 2)]
    named = [n for n in wide if _kinds(rows[n]) and not _recurs(rows[n], rows[n + 1 :], 1)]
    return [n for n in named if n <= first or _kinds(rows[n]) > 1 or filled[n] > filled[first]]


def header_row(table: Table, header: bool | None) -> int | None:
    """The index of the row of headings, if there is one. Titles and notes may stand above it."""
    if table.origin.typed is not None or header is False:
        return None if header is False else 0
    rows = table.rows(0, 10 * PREAMBLE)
    filled = [sum(map(bool, row)) for row in rows]
    usual = sorted(filled)[len(filled) // 2]
    first = next(n for n, cells in enumerate(filled) if cells >= min(usual, 0.6 * max(filled)))
    if named := _named_rows(rows, filled, usual, first):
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
    # Headings that span others do not give values, as "Teacher: Mrs Oh" does, or name a pair.
    labelled = any(re.search(r"\w:( \S|$)", cell) for cell in upper[:1]) or (
        upper[0] and headings.says_no_choice(upper[0])
    )
    return [top] if is_title or labelled else [top - 1, top]


def _spread(upper: list[str], lower: list[str], spans: Mapping[int, int]) -> list[str]:
    """Each column's upper heading. One that is merged, or has blanks after it, covers several."""
    covered, start = list(upper), 0
    for index, cell in enumerate(upper):
        if cell:
            start = index
        elif index < start + spans.get(start, 0) or (not spans and lower[start] and lower[index]):
            covered[index] = upper[start]
    return covered


def _columns(header: list[list[str]], spans: Mapping[int, int], used: set[int]) -> list[Column]:
    """`used` are the places of the columns that have any cell below the headings."""
    lower, beside = header[-1], False
    upper = _spread(header[0], lower, spans) if len(header) > 1 else [""] * len(lower)
    repeats, columns = Counter(map(folded, lower)), list[Column]()
    for index, (over, own) in enumerate(zip(upper, lower, strict=True)):
        both, before = f"{over} {own}".strip(), columns[-1].heading if columns else ""
        vague = not headings.series(own) or repeats[folded(own)] > 1 or means("summary", own)
        heading = both if over and vague else own
        beside = not heading and (beside or index not in used)
        if not (heading or beside) and (
            headings.says_tie(before) or headings.says_no_choice(before)
        ):
            heading = columns[-1].aliases[0]  # a merged heading leaves blanks after it
        heading = " ".join(heading.split()) or f"column{index + 1}"
        aliases = (heading, own, both, over)
        columns.append(Column(heading, over if heading == own else "", aliases, beside))
        make_unique(columns)
    return columns


def make_unique(columns: list[Column]) -> None:
    """Number the last column's heading, if an earlier one has the same."""
    taken, heading = {folded(column.heading) for column in columns[:-1]}, columns[-1].heading
    numbered = (heading if n == 1 else f"{heading} {n}" for n in count(1))
    columns[-1].heading = next(text for text in numbered if folded(text) not in taken)


def _titles(table: Table, cells: list[Cells], heads: list[int], start: int) -> list[list[str]]:
    """The rows of headings, as wide as the table."""
    titles = [list(cells[n]) for n in heads] or [[]]
    # A header that ends in delimiters has room for more cells than it names.
    text_below = heads and table.origin.delimiter and start < len(table)
    if text_below and table.starts[start] - table.starts[start - 1] < table.width:
        widths = {len(row) for row in cells[start:]}
        if widths == {len(titles[0]) + 1} and table.only(slice(start, None)).is_key(0):
            titles[0].insert(0, "")  # R writes a name before each row, and no heading for it
        _refuse_wide_rows(table, start, titles)
    width = max(table.width, *map(len, titles))
    return [row + [""] * (width - len(row)) for row in titles]


def _mark(rows: list[Row], places: dict[Column, int], look: Appearance) -> list[Row]:
    """The rows with their appearance. A row of nothing but formulas looks empty, and is added."""
    by_line, columns = {row.line: row for row in rows}, {p: c for c, p in places.items()}
    for line, place in sorted(look.uncalculated):
        if rows and line > rows[0].line and place in columns:
            by_line.setdefault(line, Row(line, {}))
    for kind in ("struck", "uncalculated", "covered"):
        for line, place in getattr(look, kind):
            if line in by_line and place in columns:
                getattr(by_line[line], kind).add(columns[place])
    spanning = {line for (line, _), width in look.merged.items() if width > 1}
    for line, row in by_line.items():
        row.hidden, row.spans = line in look.hidden_rows, line in spanning
    return list(by_line.values())


def _rows(table: Table, cells: list[Cells], columns: list[Column], which: list[int]) -> list[Row]:
    given = {c: as_list(v) for i, c in enumerate(columns) if (v := table.typed(i)) is not None}
    lines = table.lines.tolist()
    return [
        Row(
            lines[n],
            {column: cell for column, cell in zip(columns, cells[n], strict=False) if cell},
            typed={column: values[n] for column, values in given.items()},
        )
        for n in which
    ]


def block_of(table: Table, header: bool | None, look: Appearance) -> tuple[Block, list[str]]:
    """One table's rows under its headings, and the doubts about them."""
    if not len(table):
        raise table.fault("there are no rows in it.")
    top, margin, lines = header_row(table, header), table.origin.margin, table.lines.tolist()
    heads, cells = [] if top is None else _header_rows(table, top, look), table.rows(0, len(table))
    start = heads[-1] + 1 if heads else table.title_rows() * (header is None)
    start = max(start, int(table.origin.typed is not None))
    first_line = lines[heads[0]] if heads else 0
    merged = {at - margin: n for (line, at), n in look.merged.items() if line == first_line}
    _, at, codes = table.only(slice(start, None)).cells()
    columns = _columns(_titles(table, cells, heads, start), merged, set(at[codes > 0].tolist()))
    places = {column: margin + index for index, column in enumerate(columns)}
    body = [n for n in range(start, len(cells)) if not _repeats(cells, n, heads)]
    block = Block(
        path=table.path,
        columns=columns,
        rows=_mark(_rows(table, cells, columns, body), places, look),
        parts=[Part(table.origin.sheet, [lines[n] for n in heads], places, lines[start:])],
        around=_rows(table, cells, columns, list(range(heads[0] if heads else start))),
    )
    if heads or header is not None:
        return block, []
    return block, [
        f"There are no headings, so {show(cells[start][0])} is the first person, and the columns "
        f"are column1, column2 and so on (if not, pass {arg('header')})."
    ]


def _repeats(cells: list[Cells], row: int, heads: list[int]) -> bool:
    """Whether a row only repeats the headings, as it is or in the code that Qualtrics adds."""
    return cells[row][-1].startswith('{"ImportId"') or any(cells[row] == cells[n] for n in heads)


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


def alike(block: Block, other: Block) -> bool:
    """Whether two sheets have the same headings, or all but a few."""
    a, b = ({name_key(column.heading) for column in own.columns} for own in (block, other))
    return bool(block.parts[0].header_lines) and 3 * len(a & b) >= 2 * max(len(a), len(b))


def stacked(blocks: list[Block]) -> Block:
    """Several sheets as one list, with a column that says which sheet a row is from."""
    columns: dict[str, Column] = {}
    rows, parts, source = [], [], Column("sheet")
    for block in blocks:
        shared = {c: columns.setdefault(folded(c.heading), c) for c in block.columns}
        (part,) = block.parts
        part.places = {shared[column]: place for column, place in part.places.items()}
        for row in (*block.rows, *block.around):
            row.cells = {shared[column]: cell for column, cell in row.cells.items()}
            for marked in (row.struck, row.uncalculated, row.covered):
                own = {shared[column] for column in marked}
                marked.clear()
                marked.update(own)
            row.sheet = part.sheet
        rows += block.rows
        parts.append(part)
    around = [row for block in blocks for row in block.around]
    whole = Block(blocks[0].path, [*columns.values(), source], rows, parts, around)
    make_unique(whole.columns)
    return whole
