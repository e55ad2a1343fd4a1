"""Telling a sheet with a row for each person from a table of edges, a matrix or lists."""

from __future__ import annotations

from ..._errors import FairClusterError
from ..._messages import arg
from ..._vocabulary import WEIGHT_NAMES, mentions
from ..options import ReadOptions
from ..tables import headings
from ..tables.appearance import Appearance
from ..tables.cells import is_number, name_key
from ..tables.edge_header import named_ends
from ..tables.names import name_code
from ..tables.shapes import matrix_layout, metis, neighbours
from ..tables.table import PREAMBLE, SAMPLE, Table
from .block import Block, Column, Who
from .blocks import block_of, header_row
from .evidence import Evidence
from .grid import mark_grid
from .matching import Matcher
from .people import who_of
from .roles import numbered_choices
from .values import says_gender

_LEAST_DISTINCT = 0.7  # share of the rows that have a name of their own
_NEARLY_ALL = 0.95
_MANY_ROWS = 50_000  # from which only a heading that speaks of ties makes a table worth the look
_SEVERAL = r"[;,|\n、，]|\S \S"  # may part the names in a cell


def header_of(table: Table, options: ReadOptions) -> tuple[str, ...]:
    top = header_row(table, options.header)
    return () if top is None else table.top[top]


def names_people(header: tuple[str, ...]) -> bool:
    """Whether a heading is that of a name or an id, and not one of a pair such as id1 and id2."""
    series = list(map(headings.series, header))
    own = (h for h in header if headings.says_name(h) and not mentions("friend", headings.words(h)))
    return any(series.count(headings.series(heading)) == 1 for heading in own)


def _speaks_of_people(header: tuple[str, ...]) -> bool:
    return names_people(header) or any(map(says_gender, header))


def is_long_list(table: Table, options: ReadOptions) -> bool:
    """Whether each row is one choice, so that a person has several rows."""
    header = header_of(table, options)
    if not names_people(header) or sum(map(headings.says_tie, header)) != 1:
        return False
    if any(mentions("time", headings.words(heading)) for heading in header):
        return False
    own = [i for i, h in enumerate(header) if headings.says_name(h) and not headings.says_tie(h)]
    body = table.only(slice((header_row(table, options.header) or 0) + 1, None))
    body = body.only(body.widths > 1)
    names = list(filter(any, zip(*(body.column(index).tolist() for index in own), strict=True)))
    pairs = len([h for h in header if name_key(h) not in WEIGHT_NAMES]) == 2
    return bool(own) and len(set(names)) < (1 if pairs else _LEAST_DISTINCT) * len(names)


def _is_matrix(table: Table, header: tuple[str, ...], options: ReadOptions) -> bool:
    """Names and columns of ticks would be a two-mode matrix, but are people with flags."""
    if not (found := matrix_layout.layout(table.only(slice(table.title_rows(), None)), options)):
        return False
    flags = len(found.ids) > len(found.body) + 1 and "two-mode" in found.said
    return (found.sure or not _speaks_of_people(header)) and not (flags and names_people(header))


def _is_worth_a_look(table: Table, header: tuple[str, ...]) -> bool:
    """A quick test that most lists of edges fail, so that they never become Python objects."""
    ends, body = named_ends(header), table.only(slice(1, None))
    if len(table) > _MANY_ROWS and (ends or not any(map(headings.says_tie, header))):
        return False
    if (ends or table.width == 2) and not table.texts.str.contains(_SEVERAL).any():
        return False

    def is_own(index: int) -> bool:
        codes = body.column(index)
        cells = list(filter(None, body.words(codes[:SAMPLE])))
        headed = index < len(header) and headings.says_name(header[index])
        could_be = not index or headed or not all(map(is_number, cells[PREAMBLE // 2 :] or cells))
        return could_be and len(body.distinct(codes)) >= (codes > 0).sum() / 2 > 0

    return any(map(is_own, range(min(table.width, PREAMBLE))))


def _choices_are_no_edges(block: Block, who: Who, naming: list[Column], several: bool) -> bool:
    """Whether columns that name other rows make a sheet of people, and not edges or lists."""
    header, key = tuple(c.heading for c in block.columns), who.names or who.ids[:1]
    names = list(filter(None, map(who.name, block.rows)))
    distinct = len(set(map(name_code, names))) / max(len(names), 1)
    if distinct < _LEAST_DISTINCT:
        return False
    if (ends := named_ends(header)) and {block.columns[end] for end in ends} <= {*key, *naming}:
        return several and distinct == 1
    if not block.parts[0].header_lines and len(naming) + 1 == len(header):
        return False
    if len(naming) > 1 or several:
        return True
    spoken = headings.says_tie(header[1]) or headings.says_no_choice(header[1])
    is_edge = len(header) == 2 or ([*key, *naming] == block.columns[:2] and not spoken)
    return (distinct >= _NEARLY_ALL or bool(who.time and who.first)) and not is_edge


def _shows_people(table: Table, header: tuple[str, ...], options: ReadOptions) -> bool | None:
    """Whether a table's content shows it to be a sheet of people; None if it may be."""
    if not _is_worth_a_look(table, header):
        return False
    try:
        block, _ = block_of(table, options.header, Appearance())
        who = who_of(block, None, None)
    except FairClusterError:
        return False
    people, own = Matcher.of(block.rows, who), {*who.names, *who.also, *who.ids}
    mark_grid(block, [column for column in block.columns if column not in own], people)
    if names_people(header) and any(column.ticks for column in block.columns):
        return True
    found = [Evidence.of(block, c, people) for c in block.columns[:SAMPLE] if c not in own]
    sure = [evidence for evidence in found if evidence.holds_names]
    if naming := sure or numbered_choices(found):
        columns, several = [e.column for e in naming], any(e.lists_several for e in naming)
        if not _choices_are_no_edges(block, who, columns, several):
            return False
        return True if sure else None
    once = len(set(map(who.name, block.rows))) >= _NEARLY_ALL * len(block.rows)
    return bool(who.first) and once and any(map(says_gender, header)) and not named_ends(header)


def _is_other(table: Table, header: tuple[str, ...], options: ReadOptions) -> bool:
    """Whether a table is plainly a matrix, a list of single choices, or lists of neighbours."""
    if _is_matrix(table, header, options) or is_long_list(table, options):
        return True
    return bool(not header and neighbours.fits(table))


def lists_people(table: Table, options: ReadOptions, *, expected: bool, has_nodes: bool) -> bool:
    """Whether a table has a row for each person.

    Where its content does not tell, it is taken for what the caller `expected`, if it can be.
    """
    if options.shape == "roster" or options.choices is not None or not len(table):
        return bool(len(table)) or expected
    if metis.fits(table):
        return False
    header = header_of(table, options)
    if not (expected or _is_worth_a_look(table, header)) or _is_other(table, header, options):
        return False
    if expected and _speaks_of_people(header) and not named_ends(header):
        return True
    if not expected and not options.header and neighbours.fits(table):
        return False
    if (shown := _shows_people(table, header, options)) is None:
        raise table.fault(
            "this may be a roster whose columns of numbers are choices, or a list of edges with "
            f"more columns. Pass {arg('shape', 'roster', text='`shape` as roster')} or "
            f"{arg('shape', 'edges', text='as edges')}."
        )
    return shown or (expected and not _may_be_edges(table, header, has_nodes))


def _may_be_edges(table: Table, header: tuple[str, ...], has_nodes: bool) -> bool:
    body = table.only(slice(table.title_rows(), None))
    if table.width < 2:
        return False
    shared = body.holds(body.column(0))[body.column(1)].any()
    return bool(has_nodes or named_ends(header) or shared or not body.is_key(0))
