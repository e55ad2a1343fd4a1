"""From sheets, or from a graph, to a register."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._io.options import ReadOptions
from ..._io.tables.cells import cell_text, is_number, typed
from ..._io.tables.names import People
from ..._io.tables.node_table import Sheet
from ..._io.tables.vocabulary import mentions
from ..._network.adapter import adapt
from ..._network.groups import folded
from ..._network.network import Columns, Network, as_list
from ..._text import show
from ..arguments import shown_names
from ..wording import listed
from . import answers, values
from .grid import Column, Grid, Row, uncalculated_error
from .identity import Identity, identity_of
from .links import Links, skipped_doubt
from .matching import Matcher, name_parts
from .register import Corrections, Register, Unmatched
from .roles import friend_columns
from .rows import people_rows

RULE_ROLES = ("apart", "together", "pin", "not_in")


@dataclass(frozen=True)
class Asked:
    """What the caller said of the columns."""

    options: ReadOptions
    name: Sequence[str] | None
    rules: Mapping[str, Sequence[str]]
    corrections: Any


def _people(grid: Grid, asked: Asked, doubts: list[str], own: bool = True) -> Identity:
    """Leave only the people's rows in a grid. Unless it is their `own` list, it is a form."""
    known = {folded(text) for column in grid.columns for text in (column.heading, *column.aliases)}
    name = asked.name if not asked.name or folded(asked.name[0]) in known else None
    node_id = asked.options.node_id if own else None
    who = identity_of(grid, name, None if node_id is None else str(node_id))
    grid.rows = people_rows(grid, who, doubts, of_form=not own)
    if len(grid.parts) > 1:
        for row in grid.rows:
            row.cells[grid.columns[-1]] = row.sheet or ""
    return who


def _key(grid: Grid, who: Identity, people: People, asked: Asked) -> Column | None:
    """A column that has an id for everybody. Without one, nobody may have a namesake."""
    keys = [c for c in who.ids if len(set(grid.filled(c))) == len(grid.rows)]
    if asked.options.node_id is not None and keys[:1] != who.ids[:1]:
        raise grid.fault(f"{show(who.ids[0].heading)} does not give each row an id of its own.")
    if not keys and (namesakes := people.namesakes()):
        lines = [
            f"{show(people.names[same[0]])} in {listed([grid.rows[p].where for p in same])}"
            for same in namesakes[:3]
        ]
        raise grid.fault(
            f"several people have one name: {'; '.join(lines)}. Tell them apart, or add a column "
            "of ids."
        )
    return keys[0] if keys else None


def _are_ids(grid: Grid, key: Column, friends: list[Column], people: Matcher) -> bool:
    """Whether the choices are mostly written as ids."""
    ids = set(map(folded, grid.filled(key)))
    names = [n for column in friends for cell in grid.filled(column) for n in people.split(cell)]
    return 2 * sum(folded(name) in ids for name in names) > len(names)


def _attribute(cells: list[Any], decimal: str | None) -> list[Any]:
    """A column as a graph's attribute: numbers if all of it is."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    if not all(map(is_number, texts)):
        return cells
    if any("," in text for text in texts):
        return values.numbers(cells, decimal)
    numbers = typed(texts)
    return [numbers[cell] if isinstance(cell, str) else cell for cell in cells]


def _register(
    grid: Grid,
    held: Columns,
    shown: list[str],
    people: Matcher,
    links: Links,
    roles: dict[Column, str],
    doubts: list[str],
    options: ReadOptions,
) -> Register:
    """The steps that sheets and graphs share."""
    columns = {role: [c for c in grid.columns if roles.get(c) == role] for role in RULE_ROLES}
    pairs = {kind: links.pairs(columns[kind], of_rule=True) for kind in ("apart", "together")}
    cells = {
        column.heading: [row.typed.get(column, row.cells.get(column)) for row in grid.rows]
        for column in grid.columns
    }
    uncalculated = {c.heading: row.where for row in reversed(grid.rows) for c in row.uncalculated}
    for column in roles:
        if column.heading in uncalculated and roles[column] not in ("id", "time"):
            raise uncalculated_error(column.heading, uncalculated[column.heading])
    free = {column.heading: cells[column.heading] for column in grid.columns if column not in roles}
    gender = values.gender_column(free)
    return Register(
        title=grid.path.name,
        network=Network(held),
        names=shown,
        surnames=people.surnames,
        rows=[row.where if row.line else "" for row in grid.rows],
        cells=cells,
        spellings={column.heading: (*column.aliases, column.context) for column in grid.columns},
        roles={
            c.heading: roles.get(c, "gender" if c.heading == gender else "unused")
            for c in grid.columns
        },
        pairs=pairs,
        faults=links.faults,
        unmatched=links.unmatched,
        doubts=doubts,
        uncalculated=uncalculated,
        missing_values=None if options.missing_values is None else list(options.missing_values),
        decimal=options.decimal,
    )


def _rule_roles(grid: Grid, asked: Asked) -> dict[Column, str]:
    roles: dict[Column, str] = {}
    for role in RULE_ROLES:
        for column in grid.find(role, asked.rules[role]):
            if roles.setdefault(column, role) != role:
                raise grid.fault(
                    f"{show(column.heading)} cannot be both {roles[column]} and {role}."
                )
    return roles


def from_sheets(grid: Grid, form: Grid | None, asked: Asked, doubts: list[str]) -> Register:
    """The register of a list, and of a form beside it. Only people's rows remain in `grid`."""
    options, who = asked.options, _people(grid, asked, doubts)
    if who.time and not form:
        grid.rows = answers.last_answers(grid.rows, who, doubts)
    names = list(map(who.name, grid.rows))
    key = _key(grid, who, plain := People(names), asked)
    shown, namesakes = list(names), [person for same in plain.namesakes() for person in same]
    for person in namesakes if key else ():
        shown[person] = f"{names[person]} ({grid.rows[person][key]})" if key else ""
    if who.time and namesakes and not form:
        doubts.append(
            f"These are taken for different people: {listed([shown[p] for p in namesakes])}."
        )
    people = Matcher.of(grid.rows, who, shown)
    links = Links(grid.rows, people, shown, corrections := Corrections(asked.corrections, people))
    roles = dict.fromkeys(who.ids, "id") | dict.fromkeys([*who.names, *who.also], "name")
    if form:
        author, before = _people(form, asked, doubts, own=False), len(grid.columns)
        given, links.unmatched = answers.join(grid, people, form, author, corrections, doubts)
        lines = [row.line if row else 0 for row in given]
        links.lines = dict.fromkeys(grid.columns[before:], lines)
        roles |= dict.fromkeys(author.ids, "id") | dict.fromkeys(
            [*author.names, *author.also], "name"
        )
    grid.find("name", asked.name or [])  # it must be a column of one of the two
    timed = [c for c in grid.columns if mentions("time", c.heading) and (who.time or form)]
    roles |= dict.fromkeys(timed, "time") | _rule_roles(grid, asked)
    named = None if options.choices is None else grid.find("choices", options.choices)
    free = [column for column in grid.columns if column not in (*roles, *(named or ()))]
    friends = friend_columns(grid, free, named, people, doubts)
    roles |= dict.fromkeys(friends, "friend")
    strays = len(links.unmatched)
    arcs = np.array(links.pairs(friends, of_rule=False), dtype=np.int32).reshape(-1, 2)
    if skipped := links.unmatched[strays:]:
        doubts.append(skipped_doubt([(s.row, s.person, s.name, s.candidates) for s in skipped]))
    struck = [
        f"{row[c]} ({row.where})"
        for row in grid.rows
        for c in grid.columns
        if c in row.struck
        and row[c]
        and roles.get(c) in ("friend", *RULE_ROLES)
        and not row.struck & {*who.names}
    ]
    if struck:
        doubts.append(f"Struck-out cells count like any other: {listed(struck, 12)}.")

    by_id = key and (
        namesakes or options.node_id is not None or _are_ids(grid, key, friends, people)
    )
    own = key if by_id else who.ids[0] if not who.first else None if who.last else who.first
    ids = names if own is None else [row.typed.get(own, row[own]) for row in grid.rows]
    held = Columns(ids, arcs[:, 0], arcs[:, 1], directed=True)
    register = _register(grid, held, shown, people, links, roles, doubts, options)
    for column in grid.columns:
        if column is not own and column not in friends:
            cells = _attribute(register.cells[column.heading], options.decimal)
            held.of_nodes[folded(column.heading)] = cells
    return register


def from_graph(
    grid: Grid, held: Columns, sheet: Sheet | None, asked: Asked, doubts: list[str]
) -> Register:
    """The register of a graph. Its attributes become the columns of the empty `grid`."""
    shown, ids = shown_names(adapt(Network(held))), list(map(cell_text, held.ids))
    lines = (
        dict(zip(sheet.nodes.tolist(), sheet.table.lines.tolist(), strict=True)) if sheet else {}
    )
    grid.rows = [Row(lines.get(person, 0), {}) for person in range(len(ids))]
    for name, column_values in held.of_nodes.items():
        grid.columns.append(column := Column(str(name)))
        for row, value in zip(grid.rows, as_list(column_values), strict=True):
            if value is not None:
                row.cells[column], row.typed[column] = cell_text(value), value
    people = Matcher(shown, list(map(name_parts, shown)), ids)
    links = Links(grid.rows, people, shown, Corrections(asked.corrections, people))
    if held.skipped:
        links.unmatched = [Unmatched(s.line, s.person, s.name, s.nearest, "") for s in held.skipped]
    roles = _rule_roles(grid, asked)
    friend_columns(grid, [c for c in grid.columns if c not in roles], [], people, doubts)
    attributes: dict[Any, Any] = (
        {
            name: _attribute(as_list(own), asked.options.decimal)
            for name, own in held.of_nodes.items()
        }
        if sheet
        else held.of_nodes
    )
    held = replace(held, of_nodes=attributes)
    return _register(grid, held, shown, people, links, roles, doubts, asked.options)
