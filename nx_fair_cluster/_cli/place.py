"""The place command."""

from __future__ import annotations

import json
import warnings
from pathlib import Path
from typing import Any

from .. import Placement, ResultWarning, Roster, RosterWarning, place, read_roster
from .._errors import InputError
from .._io import files
from .._io.account import accounting
from .._io.sources import READABLE
from .._io.write import ENDINGS
from .._messages import Message, arg
from .._text import listed, printable, show_some
from .destinations import check_destination, outputs, written
from .inputs import shows_progress, source
from .options import Options
from .wording import as_flag

_SHOWN_PEOPLE = 20


def _given(options: Options) -> dict[str, Any]:
    """The rules that flags give."""
    names, capacity = options.classes, dict(options.capacity)
    if names and options.k not in (None, len(names)):
        raise InputError(f"-k is {options.k}, but {arg('classes')} names {len(names)}.")
    if len(capacity) < len(options.capacity):
        raise InputError(f"{arg('capacity')} names a class twice.")
    given: dict[str, Any] = {}
    if names or capacity or options.k is not None or "size" in options.passed:
        given = {"k": names or options.k, "capacity": capacity or None, "size": None}
    if options.group is not None:
        given["group_attr"] = list(filter(None, options.group))
    if options.score:
        # As in every command, a table's attributes are reported in lower case.
        is_table = options.file and files.suffix(Path(options.file)) not in READABLE
        given["scores"] = [name.casefold() if is_table else name for name in options.score if name]
    if options.start is not None:
        given["start"] = options.start
    return given | dict(options.passed)


def _summary(result: Placement, data: dict[str, Any], options: Options) -> list[str]:
    people, lines = data["people"], []
    if result.choices:
        names = [people[person]["name"] for person in data["friendless"]]
        lines.append(f"Choices kept: {result.choices_kept:,} of {result.choices:,}")
        some = f" ({listed(names, _SHOWN_PEOPLE)})" if names else ""
        lines.append(f"With none of their choices: {len(names):,}{some}")
        if result.friendless_bound:
            lines.append(
                f"Under these rules, no placement can have fewer than {result.friendless_bound:,}."
            )
        lines.append(f"Chosen by nobody: {len(data['chosen_by_nobody']):,}")
    if options.start or options.resume:
        lines.append(f"Moved: {len(result.moved):,}")
        for person in map(people.get, data["moved"]):
            lines.append(printable("  {name}: from {earlier_class} to {class}".format_map(person)))
    if data["unused_columns"]:
        lines.append(f"Columns that were not used: {listed(data['unused_columns'], 12)}")
    doubts = (printable(Message(doubt).worded(as_flag)) for doubt in result.to_check)
    to_check = "".join(f"\n  - {doubt}" for doubt in doubts)
    return ["\n".join(lines), to_check and f"To check:{to_check}"]


def _how_it_was_read(roster: Roster, phrases: list[str]) -> str:
    sheet = roster._sheet
    friends = [heading for heading, role in sheet.roles.items() if role == "friend"]
    names = sheet.name_columns or [h for h, role in sheet.roles.items() if role == "id"][:1]
    choices = f"choices in {show_some(friends)}" if friends else "no choices"
    own = f"a sheet of people, with names in {show_some(names)} and {choices}"
    return f"Read as {own if names else '; '.join(dict.fromkeys(phrases))}."


def _write(result: Placement, name: str, options: Options) -> None:
    with outputs() as done:
        if options.output:
            result.write(options.output, options.column)
            done.append(options.output)
        if options.report:
            page = result.to_html(f"Class placement: {name}")
            files.write_bytes(files.as_path("report", options.report), page.encode())


def run(options: Options) -> str:
    macros = ["xlsm"] if files.suffix(Path(options.nodes or options.file or "")) == "xlsm" else []
    check_destination(options, "output", options.output, (*ENDINGS, *macros))
    check_destination(options, "report", options.report, ("html", "htm"))
    given, name = source(options)
    with warnings.catch_warnings(), accounting(keep_notes=True) as phrases:
        if not options.json:  # the summary says the same
            warnings.simplefilter("ignore", ResultWarning)
            warnings.simplefilter("ignore", RosterWarning)
        roster = read_roster(
            given,
            options.nodes,
            name=options.name,
            apart=options.apart,
            together=options.together,
            pin=options.pin,
            not_in=options.not_in,
            corrections=dict(options.correct),
            **options.reading,
        )
        rules: dict[str, Any] = _given(options) | {"resume": options.resume, "seed": options.seed}
        result = place(roster, **rules, progress=shows_progress())
    data = result.to_dict()
    if options.dataset:
        data["graph"] = f"{name}: {data['graph'].rpartition(': ')[2]}"
    name = printable(data["graph"].rpartition(": ")[0])
    _write(result, name, options)
    if options.json:
        return json.dumps(data, indent=2)
    classes = f"{len(result):,} classes"
    title = f"{name}: {len(result.labels):,} people in {classes}, seed {options.seed}"
    title += f"\n{_how_it_was_read(roster, phrases)}" if options.file else ""
    sections = [title, str(result.report), *_summary(result, data, options)]
    return "\n\n".join(filter(None, [*sections, written(options.output, options.report)]))
