"""The public function that reads a school's sheet."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import IO, Any

from ..._errors import InputError, RosterWarning, warn
from ..._io import after_fork
from ..._io.options import ReadOptions, texts
from ..._io.read import Edges, Nodes
from ..._io.sheets.sheet import Asked
from ..._io.sources import Source
from ..._libraries import load_polars, polars_may_hang
from ..._network.adapter import Graph, is_graph
from ..._text import counted
from ..wording import bullets
from .resuming import NOT_RESUMED, Resumed, resumed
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
        A name as typed to the person who was meant, or to None for nobody. With ``(row, name)`` or
        ``(writer, name)`` it applies in one row only.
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
    rules = {"apart": apart, "together": together, "pin": pin, "not_in": not_in}
    options |= {"choices": choices, "missing_values": missing_values}
    options |= {"sheet": sheet, "node_sheet": node_sheet}
    if polars_may_hang():
        given = {"path": path, "nodes": nodes, "name": name, "corrections": corrections}
        return after_fork.elsewhere(read_roster, given | rules | options)
    load_polars()
    from .sources import of_graph

    options.pop("progress", None)  # a roster is read at once
    columns = {role: texts(role, headings) or [] for role, headings in rules.items()}
    asked = Asked(ReadOptions(**options), texts("name", name), columns, corrections)
    if is_graph(path) and nodes is None:
        roster = Roster(of_graph(path, asked))
    else:
        roster = _of_files(path, nodes, asked)
    if doubts := _open_doubts(roster):
        warn(f"{counted(len(doubts), 'thing')} to check:{bullets(doubts)}", RosterWarning)
    return roster


def _open_doubts(roster: Roster) -> list[str]:
    """The doubts that hold whether or not the caller goes on to use the saved settings."""
    doubts = [doubt for doubt in roster._sheet.doubts if doubt != NOT_RESUMED]
    if isinstance(roster._resumed, Resumed):
        return [doubt for doubt in doubts if doubt in roster._resumed.sheet.doubts]
    return doubts


def _of_files(path: Any, nodes: Any, asked: Asked) -> Roster:
    """A workbook that has saved settings is read twice: as it is asked for, and under those."""
    from . import sources

    first = Source.of("path", path, asked.options.format)
    second = None if nodes is None else Source.of("nodes", nodes)
    again: Resumed | InputError | None = None
    try:
        if saved := sources.saved_in(second or first, asked.options):
            again = resumed(saved, first, second, asked)
    except InputError as error:  # which matters only to a caller who asks for the settings
        again = error
    try:
        sheet = sources.of_sources(first, second, asked)
    except InputError:
        if not isinstance(again, Resumed):
            raise
        sheet = again.sheet  # only the settings tell how it can be read
    paths = (given for given in (path, nodes) if isinstance(given, str | os.PathLike))
    inputs = [os.path.realpath(os.path.expanduser(given)) for given in paths]
    for own in (sheet, *([again.sheet] if isinstance(again, Resumed) else [])):
        own.original.inputs = inputs
    return Roster(replace(sheet, doubts=sheet.doubts + [NOT_RESUMED] * bool(again)), again)
