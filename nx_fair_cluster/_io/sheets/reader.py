"""The steps from tabs, or from a graph, to a sheet of people."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._network.groups import folded
from ..._network.network import Columns, Network, Skipped, as_list
from ..._text import listed, show
from ..._vocabulary import mentions
from ..options import ReadOptions
from ..tables.cells import cell_text, is_number, typed
from ..tables.names import People
from . import answers, values
from .block import Block, Column, Row, Who, uncalculated_error
from .grid import mark_grid
from .matching import Matcher, name_parts
from .mentions import Links, around_doubts, join_split_names, links, skipped_doubt
from .original import Original, Tab
from .people import who_of
from .roles import friend_columns
from .rows import listed_twice, people_rows
from .sheet import RULE_ROLES, Asked, Corrections, Sheet, Unmatched
from .tabs import Tabs


class _Listed(NamedTuple):
    """A block that has only people's rows left."""

    block: Block
    who: Who
    doubts: list[str]


def _listed(tabs: Tabs, asked: Asked, is_form: bool) -> _Listed:
    block, doubts = tabs.block(asked.options)
    known = {folded(text) for column in block.columns for text in (column.heading, *column.aliases)}
    first = asked.name[0] if asked.name else ""
    # A number counts the columns of the list, and a heading may be of the list or of the form.
    is_here = folded(first) in known or not is_form and bool(re.fullmatch(r"[\d, ]+", first))
    name = asked.name if is_here or folded(first.partition(",")[0]) in known else None
    node_id = None if is_form or asked.options.node_id is None else str(asked.options.node_id)
    who = who_of(block, name, node_id)
    rows, unsure = people_rows(block, who, is_form)
    for row in rows if len(block.parts) > 1 else ():
        row.cells[block.columns[-1]] = row.sheet or ""
    return _Listed(replace(block, rows=rows), who, doubts + unsure)


def _key(block: Block, who: Who, namesakes: list[list[int]], asked: Asked) -> Column | None:
    """A column that has an id for everybody. Without one, nobody may have a namesake."""
    keys = [c for c in who.ids if len(set(block.filled(c))) == len(block.rows)]
    if asked.options.node_id is not None and keys[:1] != who.ids[:1]:
        raise block.fault(f"{show(who.ids[0].heading)} does not give each row an id of its own.")
    if not keys and namesakes:
        lines = [
            f"{show(who.name(block.rows[same[0]]))} in "
            + listed([block.rows[person].where for person in same])
            for same in namesakes[:3]
        ]
        raise block.fault(
            f"several people have one name: {'; '.join(lines)}. Tell them apart, or add a column "
            "of ids."
        )
    return keys[0] if keys else None


class _Known(NamedTuple):
    """Who is on a list."""

    people: Matcher
    key: Column | None
    has_namesakes: bool
    doubts: list[str]


def _known(block: Block, who: Who, asked: Asked) -> _Known:
    """Those who share a name are shown with their ids."""
    shown = list(map(who.name, block.rows))
    namesakes = People(list(shown)).namesakes()
    key, alike = _key(block, who, namesakes, asked), [p for same in namesakes for p in same]
    for person in alike:
        assert key is not None
        shown[person] += f" ({block.rows[person][key]})"
    doubt = f"These are taken for different people: {listed([shown[p] for p in alike])}."
    return _Known(
        Matcher.of(block.rows, who, shown), key, bool(alike), [doubt] * bool(who.time and alike)
    )


def _add_cells(block: Block, people: Matcher, cells: Mapping[str, Mapping[str, str]]) -> None:
    for heading, own in cells.items():
        column = next((c for c in block.columns if c.heading == heading), None)
        if column is None:
            block.columns.append(column := Column(heading))
        for name, text in own.items():
            for row in (block.rows[person] for person in people.find(name)[:1]):
                row.cells[column] = row[column] or text
                row.answer_line[column] = row.line


def _id_column(
    block: Block, who: Who, known: _Known, friends: list[Column], asked: Asked
) -> Column | None:
    """The one column whose cells stand for the people; None if their names take two."""
    if key := known.key:
        ids = set(map(folded, block.filled(key)))
        names = [
            n for c in friends for cell in block.filled(c) for n in known.people.names_in(cell)
        ]
        mostly_ids = 2 * sum(folded(name) in ids for name in names) > len(names)
        if known.has_namesakes or asked.options.node_id is not None or mostly_ids:
            return key
    if not who.first:
        return who.ids[0]
    return None if who.last else who.first


def _attribute(cells: list[Any], decimal: str | None) -> list[Any]:
    """A column as a graph's attribute: numbers if all of it is."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    if not all(map(is_number, texts)):
        return cells
    if any("," in text for text in texts):
        return values.numbers(cells, decimal)
    numbers = typed(texts)
    return [numbers[cell] if isinstance(cell, str) else cell for cell in cells]


def _rule_roles(block: Block, asked: Asked) -> dict[Column, str]:
    roles: dict[Column, str] = {}
    for role in RULE_ROLES:
        for column in block.find(role, asked.rules.get(role, ())):
            if roles.setdefault(column, role) != role:
                raise block.fault(
                    f"{show(column.heading)} cannot be both {roles[column]} and {role}."
                )
    return roles


def _own_roles(who: Who) -> dict[Column, str]:
    return dict.fromkeys(who.ids, "id") | dict.fromkeys([*who.names, *who.also], "name")


def _uncalculated(block: Block, roles: dict[Column, str]) -> dict[str, str]:
    """The first row of each column that has a formula without a result. None may be in use."""
    found = {c.heading: row.where for row in reversed(block.rows) for c in row.uncalculated}
    for column, role in roles.items():
        if column.heading in found and role not in ("id", "time", "names"):
            raise uncalculated_error(column.heading, found[column.heading])
    return found


def _with_role(block: Block, roles: dict[Column, str], role: str) -> list[Column]:
    """A column that only holds the rest of a name is read with the one before it."""
    seconds = {column.second for column in roles}
    return [c for c in block.columns if roles.get(c) == role and c not in seconds]


def _shown_roles(block: Block, roles: dict[Column, str], cells: dict[str, Any]) -> dict[str, str]:
    """Each heading's role, as `Roster.columns` gives it."""
    seconds = {c.second: roles[c] for c in block.columns if c.second and c in roles}
    named = {column.heading: role for column, role in (roles | seconds).items() if role != "names"}
    gender = values.gender_column({h: own for h, own in cells.items() if h not in named})
    return {h: named.get(h, "gender" if h == gender else "unused") for h in cells}


def _sheet(
    block: Block,
    held: Columns,
    people: Matcher,
    corrections: Corrections,
    roles: dict[Column, str],
    options: ReadOptions,
) -> Sheet:
    """The last step, which sheets and graphs share. It reads the columns of rules."""
    rules = {
        kind: links(block.rows, _with_role(block, roles, kind), people, corrections, of_rule=True)
        for kind in ("apart", "together")
    }
    cells = {
        column.heading: [row.typed.get(column, row.cells.get(column)) for row in block.rows]
        for column in block.columns
    }
    return Sheet(
        title=block.path.name,
        network=Network(held),
        names=people.shown,
        surnames=people.surnames,
        rows=[row.where if row.line else "" for row in block.rows],
        cells=cells,
        spellings={column.heading: (*column.aliases, column.context) for column in block.columns},
        roles=_shown_roles(block, roles, cells),
        pairs={kind: own.pairs for kind, own in rules.items()},
        faults=[fault for own in rules.values() for fault in own.faults],
        unmatched=[name for own in rules.values() for name in own.unmatched],
        doubts=[],
        uncalculated=_uncalculated(block, roles),
        missing_values=None if options.missing_values is None else list(options.missing_values),
        decimal=options.decimal,
        naming=[column.heading for column, role in roles.items() if role == "names"],
        corrections=list(corrections.applied),
    )


def _struck(block: Block, who: Who, roles: dict[Column, str]) -> list[str]:
    used = [column for column in block.columns if roles.get(column) in ("friend", *RULE_ROLES)]
    rows = [row for row in block.rows if row.struck and row.struck.isdisjoint(who.names)]
    struck = [f"{row[c]} ({row.where})" for row in rows for c in used if c in row.struck and row[c]]
    return [f"Struck-out cells count like any other: {listed(struck, 12)}."] * bool(struck)


def _roles(
    block: Block, people: Matcher, roles: dict[Column, str], asked: Asked, timed: bool
) -> tuple[dict[Column, str], list[str]]:
    """Every column's role, given those of the columns that say who a row is."""
    block.find("name", asked.name or [])  # it must be a column of the list or of the form
    roles = roles | {c: "time" for c in block.columns if timed and mentions("time", c.heading)}
    mark_grid(block, [column for column in block.columns if column not in roles], people)
    plain = [column for column in block.columns if column not in roles and not column.ticks]
    join_split_names(block, plain, people)
    roles |= _rule_roles(block, asked)
    choices = asked.options.choices
    named = None if choices is None else block.find("choices", choices)
    free = [column for column in block.columns if column not in (*roles, *(named or ()))]
    found, doubts = friend_columns(block, free, named, people, asked.options.shape == "roster")
    return roles | found, doubts


def _network(block: Block, who: Who, own: Column | None, chosen: Links) -> Columns:
    ids = [row.typed.get(own, row[own]) if own else who.name(row) for row in block.rows]
    arcs = np.array(chosen.pairs, dtype=np.int32).reshape(-1, 2)
    skipped = [Skipped(s.row, s.person or "", s.name, s.candidates) for s in chosen.unmatched]
    return Columns(ids, arcs[:, 0], arcs[:, 1], directed=True, skipped=skipped)


def _original(tabs: Tabs, block: Block) -> Original:
    places = [
        Tab(
            sheet=part.sheet,
            header_lines=part.header_lines,
            places={column.heading: place for column, place in part.places.items()},
            lines=part.lines,
            people={r.line: p for p, r in enumerate(block.rows) if r.sheet in (None, part.sheet)},
        )
        for part in block.parts
    ]
    return Original.of(tabs.source, tabs.chosen[0], places)


def _with_attributes(sheet: Sheet, held: Columns, skipped: list[Column | None]) -> None:
    headings = {column.heading for column in skipped if column}
    for heading, cells in sheet.cells.items():
        if heading not in headings:
            held.of_nodes[folded(heading)] = _attribute(cells, sheet.decimal)


def read_sheet(roll: Tabs, form: Tabs | None, asked: Asked) -> Sheet:
    """The people of a list, with the answers to a form if there is one."""
    block, who, doubts = _listed(roll, asked, is_form=False)
    if who.time and not form:
        block.rows, unsure = answers.last_answers(block.rows, who)
        doubts += unsure
    known, strays, roles = _known(block, who, asked), list[Unmatched](), _own_roles(who)
    people, corrections = known.people, Corrections(asked.corrections, known.people)
    doubts += [] if form else known.doubts
    if form:
        answered, author, unsure = _listed(form, asked, is_form=True)
        strays, joining = answers.join(block, people, answered, author, corrections)
        doubts += unsure + joining + around_doubts(answered, people)
        roles |= _own_roles(author)
    _add_cells(block, people, asked.more_cells)
    roles, unsure = _roles(block, people, roles, asked, timed=bool(who.time or form))
    friends = _with_role(block, roles, "friend")
    chosen = links(block.rows, friends, people, corrections, of_rule=False)
    own = _id_column(block, who, known, friends, asked)
    held = _network(block, who, own, chosen)
    sheet = _sheet(block, held, people, corrections, roles, asked.options)
    _with_attributes(sheet, held, [own, *friends, *(column.second for column in friends)])

    doubts += unsure + ([skipped_doubt(held.skipped)] if held.skipped else [])
    genders = [column for column in block.columns if sheet.roles[column.heading] == "gender"]
    doubts += listed_twice(block.rows, who, {other for _, other in chosen.pairs}, genders)
    doubts += _struck(block, who, roles) + around_doubts(block, people)
    sheet = replace(
        sheet,
        title=(form or roll).source.path.name,
        unmatched=strays + chosen.unmatched + sheet.unmatched,
        doubts=doubts,
        original=_original(roll, block),
        name_columns=[column.heading for column in who.names],
        from_form=list(dict.fromkeys(c.heading for row in block.rows for c in row.answer_line)),
    )
    return _with_tabs(sheet, roll, form, people)


def _with_tabs(sheet: Sheet, roll: Tabs, form: Tabs | None, people: Matcher) -> Sheet:
    """The sheet, with what was made of the tabs that were not read."""
    used = roll.chosen + (form.chosen if form else [])
    (taken, doubts), more = roll.unread(people, used), form.unread(people, used)[1] if form else []
    # Where semicolons part the cells, commas are for decimals.
    decimal = sheet.decimal or ("," if roll.chosen[0].origin.delimiter == ";" else None)
    return replace(sheet, tabs=taken, doubts=sheet.doubts + doubts + more, decimal=decimal)


def sheet_of_graph(
    block: Block, held: Columns, shown: list[str], lines: Mapping[int, int], asked: Asked
) -> Sheet:
    """A graph as a sheet. Its attributes become the columns of the empty `block`.

    `lines` says where each node is in a node table, if there is one.
    """
    block.rows = [Row(lines.get(person, 0), {}) for person in range(len(shown))]
    for name, cells in held.of_nodes.items():
        block.columns.append(column := Column(str(name)))
        for row, value in zip(block.rows, as_list(cells), strict=True):
            if value is not None:
                row.cells[column], row.typed[column] = cell_text(value), value
    people = Matcher(shown, list(map(name_parts, shown)), list(map(cell_text, held.ids)))
    roles, corrections = _rule_roles(block, asked), Corrections(asked.corrections, people)
    _, doubts = friend_columns(block, [c for c in block.columns if c not in roles], [], people)
    if lines:
        decimal = asked.options.decimal
        held = replace(
            held, of_nodes={n: _attribute(as_list(v), decimal) for n, v in held.of_nodes.items()}
        )
    sheet = _sheet(block, held, people, corrections, roles, asked.options)
    skipped = [Unmatched(s.line, s.person, s.name, s.nearest, "") for s in held.skipped]
    return replace(sheet, unmatched=skipped + sheet.unmatched, doubts=doubts)
