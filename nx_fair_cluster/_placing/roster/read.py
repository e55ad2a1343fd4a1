"""The public function that reads a school's sheet."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from typing import IO, Any

from ..._errors import RosterWarning, collected_warnings, warn
from ..._io import after_fork
from ..._io.options import ReadOptions, texts
from ..._io.read import Edges, Nodes
from ..._io.sources import Source
from ..._libraries import load_polars, polars_may_hang
from ..._network.adapter import Graph, is_graph
from ..._text import counted
from ..wording import bullets
from .roster import Roster


def read_roster(
    path: Edges | IO[bytes] | Graph,
    nodes: Nodes | IO[bytes] | None = None,
    *,
    name: str | Sequence[str] | None = None,
    choices: str | Sequence[str] | None = None,
    apart: str | Sequence[str] = (),
    together: str | Sequence[str] = (),
    pin: str | Sequence[str] = (),
    not_in: str | Sequence[str] = (),
    corrections: Mapping[Any, Any] | None = None,
    missing_values: Collection[str] | None = None,
    sheet: str | None = None,
    node_sheet: str | None = None,
    **options: Any,
) -> Roster:
    """Read a sheet with a row for each person, as a school keeps it, to give to `place`.

    Whatever was guessed or left out is in the roster's `to_check`, and in one RosterWarning. A name
    that fits several people, or nobody, is never guessed. A graph, or any file that `read_network`
    reads, is taken too; an undirected edge is then a choice both ways.

    Parameters
    ----------
    path : path, frame, or binary file with a `name`
        The sheet; with `nodes`, the answers to a form. Sheets with the same headings are one list.
    nodes : the same, optional
        The list of people, which the answers are joined to by address, id or name.
    name : heading, or the headings of a first name and a surname
    choices : heading or list of them
        The columns of chosen friends; an empty list for none. Both are found if not given.
    apart, together : heading or list of them
        Columns that name those to keep out of a person's class, or in it.
    pin, not_in : heading or list of them
        Columns that name classes: a person must be in one of them, or in none.
    corrections : mapping
        A name as typed, or ``(row, name)``, to the person who was meant, or to None for nobody.
    missing_values : list of str, optional
        The group values that mean unknown, in place of the usual spellings.
    sheet, node_sheet : str, optional
        The one sheet to read of the workbook at `path`, and of that at `nodes`.
    **options
        Those of `read_network`, such as `encoding`, `delimiter`, `decimal` and `node_id`.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("year.csv").write_text(
    ...     "Pupil,Sex,Friend,Not with\\nAna Ash,F,Ben,Cy\\nBen Bay,M,Ana A,\\nCy Cove,M,,\\n"
    ... )
    >>> roster = read_roster("year.csv", apart="not with")
    >>> roster
    <Roster of 3 people and 2 choices>
    >>> roster.columns
    {'Pupil': 'name', 'Sex': 'gender', 'Friend': 'friend', 'Not with': 'apart'}
    """
    arguments = dict(locals())
    if polars_may_hang():
        return after_fork.elsewhere(read_roster, arguments.pop("options") | arguments)
    load_polars()
    from .build import RULE_ROLES, Asked
    from .sources import register_from, register_of_graph

    options.pop("progress", None)  # a roster is read at once
    known = ReadOptions(
        choices=texts("choices", choices),
        missing_values=texts("missing_values", missing_values),
        sheet=sheet,
        node_sheet=node_sheet,
        **options,
    )
    rules = {role: texts(role, arguments[role]) or [] for role in RULE_ROLES}
    asked = Asked(known, texts("name", name), rules, corrections)
    with collected_warnings() as notes:
        if is_graph(path) and nodes is None:
            register = register_of_graph(path, asked)
        else:
            second = None if nodes is None else Source.of("nodes", nodes)
            register = register_from(Source.of("path", path, known.format), second, asked)
    register.doubts = list(
        dict.fromkeys([*(note.message.marked for note in notes), *register.doubts])
    )
    paths = (given for given in (path, nodes) if isinstance(given, str | os.PathLike))
    register.original.inputs = [os.path.realpath(os.path.expanduser(given)) for given in paths]
    if register.doubts:
        warn(
            f"{counted(len(register.doubts), 'thing')} to check:{bullets(register.doubts)}",
            RosterWarning,
        )
    return Roster(register)
