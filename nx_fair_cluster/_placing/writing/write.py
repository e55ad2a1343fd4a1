"""Which column gets the classes, and in which format."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ..._errors import InputError, InputTypeError, NoEdgesWarning, collected_warnings, warn
from ..._io import after_fork, files
from ..._io.sheets.original import Original
from ..._io.tables.cells import INTEGER
from ..._io.write import ENDINGS, graph_bytes
from ..._libraries import load_polars, polars_may_hang
from ..._messages import arg
from ..._network.adapter import adapt
from ..._network.groups import folded
from ..._network.network import Columns, Network, as_list
from ..._text import printable, show
from ..saved import from_rows
from ..setting import Setting

SHEETS = ("csv", "tsv", "xlsx", "xlsm")


def _heading(setting: Setting, asked: str, taken: dict[str, bool]) -> tuple[str, bool]:
    """The column's heading, and whether it exists. `taken` says of each whether it is empty."""
    own, start = {folded(heading): heading for heading in taken}, folded(setting.start_column or "")
    # Each run that finds its heading taken adds a "new". Only the latest may be replaced.
    family = re.compile(f"(new )*{re.escape(folded(asked))}")
    latest = max(filter(family.fullmatch, own), key=len, default="")
    if setting.resumed and asked == "class" and start in own:
        return own[start], True
    if start == latest != "" or (start == folded(asked) and asked != "class"):
        return own[start], True
    if (empty := own.get(folded(asked))) and taken[empty]:
        return empty, True
    heading = asked
    while folded(heading) in own:
        heading = f"new {heading}"
    if heading != asked:
        warn(
            f"There is a column named {show(asked)} already, so the new classes are in "
            f"{show(heading)}. Name another with {arg('column')}."
        )
    return heading, False


def _class_lists(setting: Setting, labels: list[int]) -> list[list[str]]:
    members: list[list[str]] = [[] for _ in setting.classes]
    for person in setting.in_order():
        members[labels[person]].append(setting.names[person])
    titles = [f"{setting.word.capitalize()} {name}" for name in setting.classes]
    return [titles, *map(list, zip_longest(*members, fillvalue=""))]


def _as_sheet(
    setting: Setting,
    original: Original,
    values: list[Any],
    labels: list[int],
    path: Path,
    asked: str,
) -> bytes:
    load_polars()
    from . import text, workbook
    from .columns import NewColumn

    filled = {folded(str(name)) for name in _filled(setting)}
    known = adapt(setting.network).attribute_names() if setting.network else []
    empty = {folded(str(name)) for name in known} - filled
    taken = {h: folded(h) in empty for layout in original.layouts for h in layout.places}
    heading, exists = _heading(setting, asked, taken)
    columns = [
        NewColumn(
            layout,
            heading,
            {line: values[person] for line, person in layout.people.items()},
            layout.places.get(heading) if exists else None,
        )
        for layout in original.layouts
    ]
    if files.suffix(path) in ("csv", "tsv"):
        return text.written(path, original, columns)
    settings = _settings(setting, columns[0].found_again_as)
    added = workbook.Additions(columns, _class_lists(setting, labels), settings, renew=exists)
    return workbook.written(path, original, added)


def _settings(setting: Setting, heading: str) -> list[list[str]]:
    """The rows of the sheet of settings; none for a placement that an earlier version stored."""
    if setting.saved is None:
        return []
    saved = from_rows(setting.saved)
    return replace(saved, rules=replace(saved.rules, start=heading)).rows()


def _filled(setting: Setting) -> list[Any]:
    held = adapt(setting.network).columns().of_nodes if setting.network else {}
    return [name for name, own in held.items() if any(v not in (None, "") for v in as_list(own))]


def _columns(setting: Setting) -> Columns:
    """The roster's graph; or else the people with what the rules drew on."""
    if setting.network:
        return adapt(setting.network).columns()
    arcs = setting.arcs().tocoo()
    named = {} if setting.names == list(map(str, setting.nodes)) else {"name": setting.names}
    weights = {"weight": arcs.data.tolist()} if (arcs.data != 1).any() else {}
    attributes: dict[Any, Any] = {**named, **setting.groups, **setting.scores}
    return Columns(setting.nodes, arcs.row, arcs.col, True, attributes, {**weights})


def _as_graph(setting: Setting, values: list[Any], path: Path, asked: str) -> bytes:
    held, filled = _columns(setting), _filled(setting)
    taken = {str(name): bool(setting.network) and name not in filled for name in held.of_nodes}
    heading, _ = _heading(setting, asked, taken)
    labelled = Network(replace(held, of_nodes=held.of_nodes | {heading: values}))
    with collected_warnings() as notes:
        content = graph_bytes(labelled, path, heading)
    for note in notes:
        if not isinstance(note, NoEdgesWarning):  # a table of people was asked for
            warn(note.message, type(note))
    return content


def write(setting: Setting, labels: list[int], target: Any, column: str) -> None:
    if not isinstance(column, str) or not column.strip():
        raise InputTypeError(f"column must be a heading, not {show(column)}.")
    stream, original = files.stream_name(target), setting.original or Original("", [])
    path = stream or files.as_path("path", target)
    macros = ["xlsm"] if files.suffix(Path(original.name)) == "xlsm" else []
    form = files.ending(path, (*ENDINGS, *macros))
    inputs = filter(os.path.exists, original.inputs)
    if not stream and path.exists() and any(map(path.samefile, inputs)):
        raise InputError(f"That would overwrite the input {printable(path)}. Choose another name.")
    numbered = all(map(INTEGER.fullmatch, setting.classes))
    names: list[Any] = list(map(int, setting.classes)) if numbered else setting.classes
    values = [label + 1 if form == "clu" else names[label] for label in labels]
    if form in SHEETS and original.layouts:
        given: dict[str, Any] = {
            "setting": setting,
            "original": original,
            "values": values,
            "labels": labels,
            "path": path,
            "asked": column.strip(),
        }
        content = (
            after_fork.elsewhere(_as_sheet, given) if polars_may_hang() else _as_sheet(**given)
        )
    else:
        content = _as_graph(setting, values, path, column.strip())
    if stream:
        target.write(content)
    else:
        files.write_bytes(path, content)
