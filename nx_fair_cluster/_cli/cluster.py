"""The cluster command."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import (
    ConvergenceError,
    FairClusterWarning,
    NoEdgesWarning,
    Partition,
    Report,
    fair_spectral_communities,
    proportional_communities,
    spectral_communities,
    write_graph,
)
from .._errors import InputError
from .._io.tables.cells import cell_text
from .._io.write import ENDINGS, check_room
from .._network.adapter import adapt
from .._network.selection import unknown_attribute
from .._results.report import FIGURES
from .._text import figure, text_table
from .destinations import check_destination, outputs, written
from .inputs import Loaded, attribute_named, load, shows_progress
from .left_out import left_out
from .options import Options, keywords, refuse

_FUNCTIONS: dict[str, Callable[..., Partition]] = {
    "standard": spectral_communities,
    "fair": fair_spectral_communities,
    "proportional": proportional_communities,
}


def _baseline(loaded: Loaded, k: int, options: Options) -> Report | None:
    """How standard spectral clustering does on the same nodes, if it has an answer."""
    settings: dict[str, Any] = options.passed_to(spectral_communities) | {"community_attr": None}
    with warnings.catch_warnings(), suppress(InputError, ConvergenceError):
        warnings.simplefilter("ignore", FairClusterWarning)  # they were given once already
        return spectral_communities(
            loaded.graph, k, loaded.groups, seed=options.seed, **settings
        )._first_report()
    return None


def _from_attributes(loaded: Loaded, options: Options) -> dict[str, Any]:
    """The function's arguments, with those whose flags name node attributes."""
    settings, view = loaded.arguments(options), adapt(loaded.graph)
    if options.start is not None:
        settings["start"] = attribute_named(loaded.graph, options.start)
    for column in options.pin:
        if (name := attribute_named(loaded.graph, column)) not in view.attribute_names():
            raise unknown_attribute(view, "pin", column)
        for node, cell in zip(view.nodes, map(cell_text, view.values(name)), strict=True):
            if numbers := re.findall(r"[^\s,;]+", cell):
                pins = [int(number) if number.isdecimal() else number for number in numbers]
                settings.setdefault("pinned", {})[node] = pins
    return settings


def run(options: Options) -> str:
    method, function = options.method, _FUNCTIONS[options.method]
    named = {"shares": options.shares, "start": options.start, "pinned": options.pin}
    given = {*options.passed, *filter(named.get, named)}
    refuse(given - keywords(function), f"is not an option of --method {method}")
    if options.k is None and method != "proportional":
        raise InputError(f"--method {method} needs -k. Only --method proportional can choose it.")
    check_destination(options, "output", options.output, ENDINGS)
    loaded = load(options)
    graph, groups, title, labels = loaded.graph, loaded.groups, loaded.title, options.community_attr
    check_room(Path(options.output or ""), graph)
    parts = function(
        graph,
        options.k,
        groups,
        community_attr=labels,
        seed=options.seed,
        progress=shows_progress(),
        **_from_attributes(loaded, options),
    )
    report, wanted = parts._first_report(), options.baseline and method != "standard"
    standard = _baseline(loaded, len(parts), options) if wanted else None

    with outputs() as done:
        if options.output is not None:
            warnings.simplefilter("ignore", NoEdgesWarning)  # a node table was asked for
            write_graph(graph, options.output, community_attr=labels)
            done.append(options.output)
        if options.plot is not None:
            from .pictures import save_communities

            save_communities(graph, labels, report, groups, f"{title}; {method}", options)
    if options.json:
        result = {
            "graph": title,
            "method": method,
            "k": len(parts),
            "seed": options.seed,
            "report": report.to_dict(),
            "standard": standard and standard.to_dict(),
            "labels": {str(node): label for node, label in parts.labels.items()},
            "excluded": {str(node): reason for node, reason in parts.excluded.items()},
        }
        return json.dumps(result, indent=2)

    sections = [
        f"{title}\n{method} method, k={len(parts)}, seed {options.seed}",
        str(report),
    ]
    sections += left_out(parts.excluded)
    if standard:
        rows = [FIGURES, [figure(getattr(standard, name)) for name in FIGURES]]
        sections.append(f"Standard spectral clustering would have given:\n{text_table(rows)}")
    elif wanted:
        sections.append(
            "Standard spectral clustering has no answer here; --method standard says why."
        )
    return "\n\n".join(filter(None, [*sections, written(options.output, options.plot)]))
