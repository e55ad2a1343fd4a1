"""The place command."""

from __future__ import annotations

import json
import warnings
from collections import Counter
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from .._errors import InputError, NoEdgesWarning, ResultWarning, warn
from .._io import files
from .._io.tables import own_sheet
from .._io.tables.cells import INTEGER
from .._io.write import ENDINGS, check_room, write_graph
from .._messages import arg
from .._methods.place import place
from .._methods.place_arguments import class_names
from .._network.adapter import adapt
from .._network.groups import UNKNOWN_SPELLINGS, folded
from .._network.network import Network
from .._results.placement import Placement
from .._results.rules import listed
from .._text import printable, show
from ..datasets._bundled import roster_path
from .inputs import Loaded, Options, attribute_named, check_destination, load
from .place_rules import RuleColumns

_HEADING = "class"
_SHOWN_PEOPLE = 20


def _load(options: Options) -> Loaded:
    """Without --group, gender is evened out if the sheet has it."""
    columns = [name for flag in ("apart", "together", "pin") for name in options.get(flag, [])]
    columns += [options["start"]] if "start" in options else []
    asked = [
        *options.get("group", ["gender"]),
        *(name for name, _ in options.get("none_or_two", [])),
    ]
    loaded = load(options, asked, placing=True, rules=columns)
    if "group" not in options and loaded.groups[0] not in adapt(loaded.graph).attribute_names():
        loaded.groups = []
        warn(
            "there is no column named gender, so no groups are evened out. Name some with --group."
        )
    return loaded


def _earlier_names(cells: list[str], options: Options) -> list[str]:
    """The classes in the column of --start. A slip of the pen must not become a class."""
    spelled = {folded(cell): cell for cell in reversed(cells)}
    sizes = Counter(key for key in map(folded, cells) if key not in UNKNOWN_SPELLINGS).most_common()
    if sizes and 3 * sizes[-1][1] < sizes[0][1] and not options.keys() & {"k", "classes", "size"}:
        raise InputError(
            f"In {show(options['start'])}, only {sizes[-1][1]} have the class "
            f"{show(spelled[sizes[-1][0]])}. Correct that, or say how many classes there are "
            "with -k."
        )
    return [spelled[key] for key, _ in sizes[: options.get("k")]]


def _placed(loaded: Loaded, options: Options) -> Placement:
    graph, columns = loaded.graph, RuleColumns(loaded)
    start = [options["start"]] if "start" in options else []
    if "classes" in options and options.get("k", len(options["classes"])) != len(
        options["classes"]
    ):
        raise InputError(
            f"-k is {options['k']}, but {arg('classes')} names {len(options['classes'])}."
        )
    if not options.keys() & {"k", "classes", "size", "start"}:
        raise InputError(
            f"Say how many classes with -k, or name them with {arg('classes')}, or give their "
            f"{arg('size')}."
        )
    earlier = _earlier_names(
        [cell for name in start for _, cell in columns.cells("start", name)], options
    )
    names = class_names(
        options.get("classes", options.get("k")), options.get("size"), len(graph), None, earlier
    )
    rules: Options = {
        flag: columns.pairs(flag, options.get(flag, [])) for flag in ("apart", "together")
    }
    rules["pinned"] = columns.classes("pin", options.get("pin", []), names)
    rules["start"] = columns.classes("start", start, names) if start else None
    columns.raise_faults()
    rules["scores"] = [attribute_named(graph, name) for name in options.get("score", [])]
    rules["none_or_two"] = [
        (attribute_named(graph, n), v) for n, v in options.get("none_or_two", [])
    ]
    plain = {
        name: options[name]
        for name in ("tolerance", "max_moves", "effort", "weight", "seed", "progress")
        if name in options
    }
    return place(graph, names, loaded.groups, community_attr=None, **rules, **plain)


def _heading(taken: list[str], options: Options) -> tuple[str, int | None]:
    """The new column's heading, and the column that it replaces: only ever that of --start."""
    keys = list(map(folded, taken))
    if folded(options.get("start", "")) in keys and folded(options["start"]).endswith(_HEADING):
        return taken[keys.index(folded(options["start"]))], keys.index(folded(options["start"]))
    heading = _HEADING
    while heading in keys:
        heading = f"new {heading}"
    if heading != _HEADING:
        warn(
            f"there is a column named {_HEADING} already, so the new classes are in "
            f"{show(heading)}."
        )
    return heading, None


def _write(loaded: Loaded, result: Placement, options: Options) -> None:
    path, graph, sheet = (
        files.as_path("output", options["output"]),
        adapt(loaded.graph),
        loaded.sheet,
    )
    names: list[Any] = (
        list(map(int, result.names)) if all(map(INTEGER.fullmatch, result.names)) else result.names
    )
    values = [names[result.labels[node]] for node in graph.nodes]
    whole = sheet is not None and len(set(sheet.nodes.tolist()) - {-1}) == len(values)
    if sheet is not None and whole and files.suffix(path) in own_sheet.ENDINGS:
        given = (
            options.get("nodes"),
            options["file"],
            roster_path() if "dataset" in options else None,
        )
        is_file = any(other and files.as_path("file", other) == sheet.table.path for other in given)
        content = (
            files.read_bytes(sheet.table.path) if is_file and sheet.table.path.is_file() else None
        )
        heading, index = _heading(sheet.table.names(), options)
        members = ([name for name, _ in result._listing(people)] for people in result)
        lists = [
            [f"Class {name}" for name in result.names],
            *map(list, zip_longest(*members, fillvalue="")),
        ]
        column = own_sheet.NewColumn(heading, values, index)
        files.write_bytes(path, own_sheet.with_column(path, sheet, content, column, lists))
        return
    held = graph.columns()
    heading, _ = _heading(list(map(str, held.of_nodes)), options)
    if files.suffix(path) == "clu":
        values = [result.labels[node] + 1 for node in graph.nodes]
    warnings.simplefilter("ignore", NoEdgesWarning)  # a node table was asked for
    labelled = Network(replace(held, of_nodes=held.of_nodes | {heading: values}))
    write_graph(labelled, path, community_attr=heading)


def _summary(result: Placement, options: Options) -> list[str]:
    def some(people: set[Any]) -> str:
        return (
            f"{len(people):,}"
            + f" ({listed([n for n, _ in result._listing(people)], _SHOWN_PEOPLE)})" * bool(people)
        )

    lines = []
    if result.choices:
        lines.append(f"Choices kept: {result.choices_kept:,} of {result.choices:,}")
        lines.append(f"With none of their choices: {some(result.friendless)}")
        lines.append(f"Chosen by nobody: {len(result._unchosen):,}")
    if "start" in options:
        lines.append(f"Moved: {len(result.moved):,}")
        for name, person in result._listing(result.moved):
            before, after = (
                result.names[result._before[person]],
                result.names[result.labels[person]],
            )
            lines.append(printable(f"  {name}: from {before} to {after}"))
    return ["\n".join(lines)] if lines else []


def _as_json(result: Placement, title: str, options: Options) -> str:
    def ids(people: set[Any]) -> list[str]:
        return [str(person) for _, person in result._listing(people)]

    stored = {
        "graph": title,
        "k": len(result),
        "seed": options["seed"],
        "names": result.names,
        "labels": {str(person): label for person, label in result.labels.items()},
        "report": result.report.to_dict(),
        "choices": result.choices,
        "choices_kept": result.choices_kept,
        "friendless": ids(result.friendless),
        "chosen_by_nobody": ids(result._unchosen),
        "moved": ids(result.moved),
        "skipped": [
            dict(zip(("row", "person", "name", "nearest"), s, strict=True)) for s in result._skipped
        ],
    }
    return json.dumps(stored, indent=2)


def run(options: Options) -> str:
    macros = files.suffix(Path(options.get("nodes") or options["file"] or "")) == "xlsm"
    check_destination(options, "output", (*ENDINGS, *["xlsm"] * macros))
    check_destination(options, "report", ("html", "htm"))
    loaded = _load(options)
    check_room(Path(options.get("output", "")), loaded.graph)
    with warnings.catch_warnings():
        if not options["json"]:  # the summary says the same
            warnings.simplefilter("ignore", ResultWarning)
        result = _placed(loaded, options)
    if "output" in options:
        _write(loaded, result, options)
    if "report" in options:
        page = result.to_html(f"Class placement: {loaded.name}")
        files.write_bytes(files.as_path("report", options["report"]), page.encode())
    if options["json"]:
        return _as_json(result, loaded.title, options)
    written = "\n".join(
        f"Wrote {printable(options[key])}" for key in ("output", "report") if key in options
    )
    title = (
        f"{loaded.name}: {len(result.labels):,} people in {len(result):,} classes, seed "
        f"{options['seed']}"
    )
    return "\n\n".join(
        filter(None, [title, str(result.report), *_summary(result, options), written])
    )
