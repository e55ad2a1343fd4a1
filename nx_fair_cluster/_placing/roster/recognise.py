"""Telling a list of people from a table that holds a graph, and picking a workbook's sheets."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ..._errors import FairClusterError, collected_warnings
from ..._io.formats import sparse_matrix
from ..._io.options import ReadOptions
from ..._io.sources import COLUMNAR, TEXT_TABLES, WORKBOOKS, Source
from ..._io.tables import headings
from ..._io.tables.appearance import Appearance, appearances
from ..._io.tables.cells import name_key
from ..._io.tables.edge_header import WEIGHT_NAMES, named_ends
from ..._io.tables.names import name_code
from ..._io.tables.shapes import matrix, neighbours, roster
from ..._io.tables.table import Table
from ..._io.tables.vocabulary import mentions
from ..._io.tables.workbook import is_class_lists
from ..._messages import arg
from ..._text import show, show_some
from .grid import Grid
from .identity import identity_of
from .layout import alike, grid_of, header_row, stacked
from .values import says_gender

_LEAST_DISTINCT = 0.7  # share of the rows that have a name of their own


@dataclass
class Sheets:
    """The tables that one list is made of."""

    source: Source
    tables: list[Table]
    looks: dict[str | None, Appearance]

    def grid(self, options: ReadOptions, doubts: list[str]) -> Grid:
        grids = [
            grid_of(table, options.header, self.looks.get(table.origin.sheet, Appearance()), doubts)
            for table in self.tables
        ]
        return grids[0] if len(grids) == 1 else stacked(grids)


def _header(table: Table, options: ReadOptions) -> tuple[str, ...]:
    top = header_row(table, options.header)
    return () if top is None else table.top[top]


def _names_people(header: tuple[str, ...]) -> bool:
    """Whether a heading is that of a name or an id, and not one of a pair such as id1 and id2."""
    series = list(map(headings.series, header))
    own = (h for h in header if headings.says_name(h) and not mentions("friend", headings.words(h)))
    return any(series.count(headings.series(heading)) == 1 for heading in own)


def is_long_list(table: Table, options: ReadOptions) -> bool:
    """Whether each row is one choice, so that a person has several rows."""
    header = _header(table, options)
    if not _names_people(header) or not any(map(headings.says_tie, header)):
        return False
    if any(mentions("time", headings.words(heading)) for heading in header):
        return False
    own = [i for i, h in enumerate(header) if headings.says_name(h) and not headings.says_tie(h)]
    body = table.rows((header_row(table, options.header) or 0) + 1, len(table))
    names = [tuple(row[i] for i in own if i < len(row)) for row in body if len(row) > 1]
    distinct, full = len(set(filter(any, names))), sum(map(any, names))
    pairs = len([h for h in header if name_key(h) not in WEIGHT_NAMES]) == 2
    single = sum(map(headings.says_tie, header)) == 1
    return bool(own) and single and distinct < (1 if pairs else _LEAST_DISTINCT) * full


def holds_a_graph(table: Table, options: ReadOptions, has_list: bool) -> bool:
    """Whether a table is edges, a matrix or lists of neighbours. `has_list`: nodes were given."""
    if options.shape == "roster" or options.choices is not None or not len(table):
        return False
    body, header = table.only(slice(table.title_rows(), None)), _header(table, options)
    square = matrix.layout(body, options)
    named = _names_people(header) or any(map(says_gender, header))
    if square and (square.sure or not named) and not _has_only_flags(square, header):
        return True
    if named and not named_ends(header):
        return is_long_list(table, options)
    if neighbours.fits(table) and not header:
        return True
    if found := roster.layout(body, options):
        return not found.sure
    if table.width < 2:
        return False
    shared = body.holds(body.column(0))[body.column(1)].any()
    return bool(has_list or named_ends(header) or shared or not body.is_key(0))


def _has_only_flags(square: matrix.Layout, header: tuple[str, ...]) -> bool:
    """Names and columns of ticks make a two-mode matrix, but here they are people with flags."""
    return (
        len(square.ids) > len(square.body) + 1
        and "two-mode" in square.said
        and _names_people(header)
    )


def _chosen_sheets(
    sheets: Sheets, options: ReadOptions, argument: str, doubts: list[str]
) -> list[Table]:
    """The first visible sheet of people, and those with the same headings."""
    tables = [t for t in sheets.tables if not is_class_lists(t.origin.sheet or "", t)]
    people = [t for t in tables if _names_people(_header(t, options)) and len(t) > 1]
    people = [t for t in people if t.width > 1] or people
    shown = [t for t in people if not sheets.looks[t.origin.sheet].hidden] or people
    if not shown:
        return [sheets.source.workbook(options).sheet(argument, None, ("people",))]
    grids = {t: replace(sheets, tables=[t]).grid(options, []) for t in shown}
    kinds = [[t for t in shown if alike(grids[first], grids[t])] or [first] for first in shown]

    def worth(kind: list[Table]) -> tuple[bool, bool, int]:
        header = _header(kind[0], options)
        rows = sum(len(grids[table].rows) for table in kind)
        return any(map(headings.says_tie, header)), any(map(says_gender, header)), rows

    chosen = max(kinds, key=worth)
    if len(chosen) > 1:
        _refuse_overlap([grids[table] for table in chosen], argument)
    if others := [table.origin.sheet for table in people if table not in chosen]:
        doubts.append(
            f"Only {show_some([table.origin.sheet for table in chosen], 12)} was read, though "
            f"{show_some(others)} may list people too (to read another sheet, pass "
            f"{arg(argument)})."
        )
    return chosen


def _refuse_overlap(grids: list[Grid], argument: str) -> None:
    """Sheets of the same people are versions of one list, and only the user knows which counts."""
    seen: dict[str, str | None] = {}
    for grid in grids:
        who, sheet = identity_of(grid, None, None), grid.parts[0].sheet
        names = {name_code(who.name(row)) for row in grid.rows if len(row.cells) > 1}
        again = [seen[name] for name in sorted(names) if name in seen]
        if 2 * len(again) > len(names):
            raise grid.fault(
                f"the sheets {show(again[0])} and {show(sheet)} list the same people. Say which "
                f"counts with {arg(argument)}."
            )
        seen |= dict.fromkeys(names, sheet)


def _is_one_column(source: Source, options: ReadOptions) -> bool:
    """Whether each line is a name, so that its spaces or its comma separate no cells."""
    try:
        with collected_warnings():
            table = replace(source).table(replace(options, delimiter="\t"))
    except FairClusterError:
        return False
    if table.width != 1 or len(table) < 2:
        return False
    first, *lines = (row[0] for row in table.top if row)
    if any(re.search(r"[;|\d]|,(?! )", line) for line in (first, *lines)):
        return False
    if headings.says_name(first):
        more = headings.says_tie(first) or any(map(says_gender, first.split()))
        return "," not in first and not more and (source.form == "csv" or " " not in first)
    words = [line.split() or [""] for line in lines]
    shared = {own[0] for own in words} & {word for own in words for word in own[1:]}
    plain = source.form == "csv" and "," not in "".join([first, *lines])
    return plain and 4 * len(shared) < len(words)  # the two ends of edges would share names


def sheets_of(
    source: Source, options: ReadOptions, argument: str, doubts: list[str]
) -> Sheets | None:
    """A source's tables of people; None for a graph file. `argument` is "sheet" or "node_sheet"."""
    if source.form in WORKBOOKS:
        book, title = source.workbook(options), getattr(options, argument)
        if title is None and argument == "sheet" and book.named("edges"):
            return None
        looks: dict[str | None, Appearance] = dict(appearances(source.path, source.content).items())
        found = Sheets(
            source, [table.respaced(quietly=True) for table in book.sheets.values()], looks
        )
        if title is not None:
            return replace(found, tables=[book.sheet(argument, title, ()).respaced(quietly=True)])
        return replace(found, tables=_chosen_sheets(found, options, argument, doubts))
    if argument == "sheet" and source.form not in (*TEXT_TABLES, *COLUMNAR, "frame"):
        return None
    if source.form in ("adjlist", "clu", "vec") or (
        source.form in TEXT_TABLES
        and (
            sparse_matrix.MARKET.match(source.content) or sparse_matrix.KONECT.match(source.content)
        )
    ):
        return None
    if source.form in TEXT_TABLES and options.delimiter is None and _is_one_column(source, options):
        options = replace(options, delimiter=";" if b"," in source.content else ",")
    return Sheets(source, [replace(source).table(options).respaced(quietly=True)], {})
