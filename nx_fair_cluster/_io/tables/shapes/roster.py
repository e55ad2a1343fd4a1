"""A row for each person, with attributes, and choices in several columns or in one cell."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...._messages import arg
from ...._network.groups import folded
from ...._network.network import Columns, Skipped
from ...._text import counted, show, show_some
from ...files import note
from ...options import ReadOptions
from .. import headings
from ..cells import is_number
from ..edge_header import named_ends
from ..names import People, name_code
from ..node_table import Sheet, add_attributes
from ..table import SAMPLE, Table

_MOST_KEYS = 6  # columns that are tried as the one with the names
_LEAST_DISTINCT = 0.7  # share of the rows that have a name of their own in such a column
_MANY_ROWS = 50_000  # from which only a heading that speaks of ties makes a table worth the look
_SHOWN_SKIPPED = 10


@dataclass(frozen=True)
class Layout:
    """Who is in each row, and which columns name others."""

    table: Table  # its first row is the header, unless it has none
    top: int | None  # the row that is the header
    key: tuple[int, ...]  # the columns of the name
    naming: dict[int, bool]  # the columns that name others, and whether any cell names several
    sure: bool = True


def _names(table: Table, key: tuple[int, ...]) -> list[str]:
    parts = [table.words(table.column(index)) for index in key]
    return parts[0] if len(key) == 1 else [" ".join(p).strip() for p in zip(*parts, strict=True)]


def _titles(header: tuple[str, ...], width: int) -> list[str]:
    """The headings. A merged heading leaves blanks above the columns after its first."""
    titles = [*header, *[""] * (width - len(header))]
    for index in range(1, len(titles)):
        if not titles[index] and headings.says_tie(titles[index - 1]):
            titles[index] = f"{titles[index - 1]} {index + 1}"
    return titles


def _keys(body: Table, titles: list[str], options: ReadOptions) -> list[tuple[int, ...]]:
    """The columns that may hold each row's own name, likeliest first."""
    series = Counter(map(headings.series, titles))
    keys: list[tuple[int, ...]] = [pair] if (pair := headings.first_and_last(titles)) else []
    plain = [
        index
        for index, title in enumerate(titles[:SAMPLE])
        if (not index or series[headings.series(title)] == 1)
        and (not index or headings.says_name(title) or not headings.says_tie(title))
        and folded(title) not in map(folded, options.choices or ())
    ]
    plain.sort(key=lambda i: (not headings.says_name(titles[i]), headings.says_id(titles[i])))
    distinct = (
        i for i in plain if len(body.distinct(body.column(i))) >= _LEAST_DISTINCT * len(body)
    )
    return keys + [(index,) for index, _ in zip(distinct, range(_MOST_KEYS), strict=False)]


def _naming(
    body: Table, titles: list[str], key: tuple[int, ...]
) -> tuple[dict[int, bool], int, bool]:
    """The columns that name other rows, how many such names a sample has, and whether it is sure.

    Any column of small numbers matches ids that are numbers, so there the heading has to agree.
    """
    people, found, total, unsure = People(_names(body, key)), {}, 0, {}
    series = Counter(map(headings.series, titles))
    for index, title in enumerate(titles[:SAMPLE]):
        codes = body.column(index)
        rows = np.flatnonzero(codes)[:SAMPLE]
        cells = [] if index in key else list(map(people.split, body.words(codes[rows])))
        named = [(row, name) for row, names in zip(rows, cells, strict=False) for name in names]
        hits = [name for row, name in named if people.find(name) not in ([], [row])]
        ties, several = headings.says_tie(title), any(len(names) > 1 for names in cells)
        if not hits or len(hits) < (0.2 if ties else 0.5) * len(named):
            continue
        if ties or headings.says_no_choice(title) or not all(map(is_number, hits)):
            found[index], total = several, total + len(hits)
        elif several or (series[headings.series(title)] > 1 and 3 * len(set(hits)) > len(hits)):
            unsure[index] = several
    return (found, total, True) if found or not unsure else (unsure, 0, False)


def _header_row(table: Table) -> int:
    """A title or a row of headings above the header has fewer cells than it."""
    filled = [sum(map(bool, row)) for row in table.top]
    if len(filled) > 2 and table.top[2][-1].startswith('{"ImportId"'):  # Qualtrics
        return 1
    if table.origin.typed is not None:
        return 0
    usual = sorted(filled)[len(filled) // 2]
    first = next(n for n, count in enumerate(filled) if count >= min(usual, 0.6 * max(filled)))
    named = (n for n in range(first, min(first + 3, len(filled))) if filled[n] == table.width)
    return next(
        (n for n in named if n == first or any(map(headings.says_name, table.top[n]))), first
    )


def _body(table: Table, top: int | None) -> Table:
    if top is None:
        return table
    rest = table.only(slice(top + 1, None))
    return (
        rest.only(slice(1, None))
        if rest.top and rest.top[0][-1].startswith('{"ImportId"')
        else rest
    )


def layout(table: Table, options: ReadOptions) -> Layout | None:
    """How the table is a roster, if it is one."""
    forced = options.shape == "roster" or options.choices is not None
    top = None if options.header is False else _header_row(table)
    header, body = () if top is None else table.top[top], _body(table, top)
    if len(body) and len(header) + 1 == body.widths.min() == body.width:
        header = ("", *header)
    titles = _titles(header, max(body.width, len(header)))
    ends, spoken = named_ends(header), any(map(headings.says_tie, titles))
    if not len(body) or (len(body) > _MANY_ROWS and not (forced or (spoken and not ends))):
        return None
    keys = _keys(body, titles, options)
    if forced and not keys:
        keys = [(next((i for i, title in enumerate(titles) if headings.says_name(title)), 0),)]
    tried = [(key, *_naming(body, titles, key)) for key in keys]
    if not tried:
        return None
    key, naming, _, sure = max(tried, key=lambda result: (result[2], bool(result[1])))
    if top is not None and options.header is None and table.origin.typed is None:
        people = People(_names(table.only(slice(top, None)), key))
        if any(people.find(n) for i in naming if i < len(header) for n in people.split(header[i])):
            return layout(table, replace(options, header=False))
    found = Layout(table, top, key, naming, sure or forced)
    if forced:
        return found
    if not naming:
        return None
    if ends and set(ends) <= {*key, *naming}:
        return found if any(naming.values()) and body.is_key(key[0]) else None
    if top is None and len(naming) + 1 == table.width:
        return None  # lists of neighbours, or edges
    if len(naming) == 1 and not any(naming.values()):
        (only,) = naming
        once = len(set(map(name_code, _names(body, key)))) >= 0.95 * len(body)
        is_edge = len(titles) == 2 or ((*key, only) == (0, 1) and not headings.says_tie(titles[1]))
        return found if once and not is_edge else None
    return found


def _choice_columns(table: Table, found: Layout, options: ReadOptions) -> list[int]:
    names, titles = table.names(), table.header or [""] * table.width
    if options.choices is not None:
        wanted: list[str] = []
        for text in options.choices:  # a heading can hold commas itself
            wanted += (
                [text] if folded(text) in names else filter(None, map(str.strip, text.split(",")))
            )
        return [table.find(names, "choices", text) for text in wanted]
    free = list(found.naming)
    kind = [index for index in free if not headings.says_no_choice(titles[index])]
    kinds = {headings.series(titles[index]) for index in kind}
    if len(kinds) > 1 or (free and not kind and options.shape is None):
        raise table.fault(
            f"these columns hold names: {show_some([names[i] for i in free], 12)}. Pass "
            f"{arg('choices')} to say which of them are choices of friends."
        )
    # A later column of the series may be blank, or hold nothing but misspelt names.
    rest = (i for i, title in enumerate(titles) if title and i not in (*found.key, *found.naming))
    return sorted([*kind, *(i for i in rest if headings.series(titles[i]) in kinds - {""})])


def _id_column(
    table: Table, found: Layout, people: People, options: ReadOptions
) -> tuple[int | None, bool]:
    """The column of ids, if there is one, and whether they are the nodes in place of the names."""
    names = table.names()
    if options.node_id is not None:
        index = table.find(names, "node_id", options.node_id)
        if not table.is_key(index):
            raise table.fault(f"{show(names[index])} does not give each row an id of its own.")
        return index, True
    ids = (i for i, name in enumerate(names) if headings.says_id(name) and i not in found.naming)
    key = next((index for index in ids if table.is_key(index)), None)
    namesakes = people.namesakes()
    if namesakes and key is None:
        lines = [
            f"{show(people.names[same[0]])} on lines {show_some(table.lines[same].tolist())}"
            for same in namesakes[:3]
        ]
        raise table.fault(
            f"several people have one name: {'; '.join(lines)}. Tell them apart, or add a "
            "column of ids."
        )
    return key, bool(namesakes)


def _note_skipped(table: Table, skipped: list[Skipped]) -> None:
    lines = [
        f"\n  line {line}: {show(name)}" + (f" (nearest: {show_some(nearest)})" if nearest else "")
        for line, _, name, nearest in skipped[:_SHOWN_SKIPPED]
    ]
    if more := skipped[_SHOWN_SKIPPED:]:
        lines.append(
            f"\n  and {len(more):,} more, on lines {show_some(sorted({s.line for s in more}), 20)}"
        )
    count = counted(len(skipped), "choice")
    note(
        table.path,
        f"skipped {count} of nobody in the table, or of a name that several have:{''.join(lines)}",
    )


def _headed(found: Layout) -> Table:
    """The rows that have a name, under their headings."""
    table = found.table
    if found.top is not None:
        table = table.headed(found.top)
        table = _body(table, 0) if table.top[0][-1].startswith('{"ImportId"') else table
        table = table.with_row_names()
        table = replace(table, header=tuple(_titles(table.header or (), table.width)))
    for index in {0, found.key[0]}:
        table = table.without_sums(index)
    named = np.array(list(map(bool, _names(table, found.key))), dtype=bool)
    if lines := table.lines[~named].tolist():
        note(
            table.path, f"skipped {counted(len(lines), 'line')} with no name ({show_some(lines)})."
        )
    return table.only(named)


def read(found: Layout, options: ReadOptions) -> tuple[Columns, Sheet]:
    """The graph with an edge from each person to each of their choices."""
    table = _headed(found)
    names, labels = table.names(), _names(table, found.key)
    choices = _choice_columns(table, found, options)
    key, by_id = _id_column(table, found, People(labels), options)
    own = key if by_id else found.key[0] if len(found.key) == 1 else None
    ids = labels if own is None else table.ids(table.column(own), own)
    tags = labels if key is None else table.words(table.column(key))
    shown = [
        f"{n} ({tag})" if by_id and n != tag else n for n, tag in zip(labels, tags, strict=True)
    ]
    people = People(labels, list(tags), shown) if key is not None else People(labels)
    arcs: dict[tuple[int, int], None] = {}
    skipped = []
    cells = zip(*(table.words(table.column(index)) for index in choices), strict=True)
    for person, row in enumerate(cells):
        for name in (name for cell in row if cell for name in people.split(cell)):
            others = people.find(name)
            if len(others) > 1:
                others = [other for other in others if other != person]
            if len(others) != 1:
                near = tuple(shown[other] for other in others) or people.nearest(name)
                skipped.append(Skipped(int(table.lines[person]), shown[person], name, near))
            elif others[0] != person:
                arcs[person, others[0]] = None
    source, target = np.array(list(arcs), dtype=np.int32).reshape(-1, 2).T
    held = Columns(ids, source, target, skipped=skipped)
    said = f"choices in {show_some([names[i] for i in choices], 8)}" if choices else "no choices"
    others_named = [names[i] for i in found.naming if i not in choices]
    aside = f" The names in {show_some(others_named)} are not choices." if others_named else ""
    note(table.path, f"read as a roster of {len(ids):,} people, with {said}.{aside}")
    if skipped:
        _note_skipped(table, skipped)
    sheet = Sheet(table, np.arange(len(table)))
    add_attributes(
        held, sheet, options, [*choices, -1 if own is None else own], [*found.naming, *found.key]
    )
    return held, sheet
