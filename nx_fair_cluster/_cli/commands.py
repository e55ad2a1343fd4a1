"""The three commands. Each takes the parsed options and returns what to print."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from .._errors import ConvergenceError, FairClusterWarning, InputError
from .._io.write import ENDINGS, NODES_ONLY, write_graph
from .._methods import compare as _compare
from .._methods.audit import fairness_report
from .._methods.proportional import proportional_communities
from .._methods.spectral import fair_spectral_communities, spectral_communities
from .._network.adapter import adapt
from .._network.membership import read_membership
from .._results.partition import Partition
from .._results.report import FIGURES, Report
from .._text import counted, figure, printable, show_some, text_table
from .inputs import Options, accepted, attribute_named, check_destination, load, refuse

_FUNCTIONS: dict[str, Callable[..., Partition]] = {
    "standard": spectral_communities,
    "fair": fair_spectral_communities,
    "proportional": proportional_communities,
}


def _start(options: Options) -> tuple[Any, list[str], str]:
    """The graph, its group attributes, and a line about it."""
    if options["plot"] is not None:
        from . import pictures

        check_destination(options, "plot", pictures.ENDINGS)
    options["progress"] = sys.stderr.isatty()
    graph, groups, name = load(options)
    size = f"{counted(len(graph), 'node')}, {counted(graph.number_of_edges(), 'edge')}"
    synthetic = graph.graph.get("synthetic") and "synthetic" not in name
    return graph, groups, f"{printable(name)}{' (synthetic)' * bool(synthetic)}: {size}"


def _left_out(excluded: Mapping[Any, str]) -> list[str]:
    by_reason: dict[str, list[Any]] = {}
    for node, reason in excluded.items():
        by_reason.setdefault(reason, []).append(node)
    lines = [
        f"  {len(nodes):,} {reason} ({show_some(nodes)})" for reason, nodes in by_reason.items()
    ]
    return ["\n".join([f"Left out: {counted(len(excluded), 'node')}", *lines])] if lines else []


def _baseline(graph: Any, groups: list[str], options: Options) -> Report | None:
    """How standard spectral clustering does on the same nodes, if it has an answer."""
    settings: Options = accepted(spectral_communities, options) | {"community_attr": None}
    with warnings.catch_warnings(), suppress(InputError, ConvergenceError):
        warnings.simplefilter("ignore", FairClusterWarning)  # they were given once already
        return spectral_communities(graph, options["k"], groups, **settings).report
    return None


def cluster(options: Options) -> str:
    method = options["method"]
    settings = set().union(*(accepted(function, options) for function in _FUNCTIONS.values()))
    refuse(
        settings - set(accepted(_FUNCTIONS[method], options)),
        f"is not an option of --method {method}",
    )
    check_destination(options, "output", ENDINGS)
    graph, groups, title = _start(options)
    function, labels = _FUNCTIONS[method], options["community_attr"]
    parts = function(graph, options["k"], groups, **accepted(function, options))
    wanted = options["baseline"] and method != "standard"
    standard = _baseline(graph, groups, options) if wanted else None

    if options["output"] is not None:
        warnings.filterwarnings("ignore", f".*: {NODES_ONLY}")  # a node table was asked for
        write_graph(graph, options["output"], community_attr=labels)
    if options["plot"] is not None:
        from .pictures import save_communities

        save_communities(graph, labels, parts.report, groups, f"{title}; {method}", options["plot"])
    if options["json"]:
        result = {
            "graph": title,
            "method": method,
            "k": len(parts),
            "seed": options["seed"],
            "report": parts.report.to_dict(),
            "standard": standard and standard.to_dict(),
            "labels": {str(node): label for node, label in parts.labels.items()},
            "excluded": {str(node): reason for node, reason in parts.excluded.items()},
        }
        return json.dumps(result, indent=2)

    sections = [
        f"{title}\n{method} method, k={len(parts)}, seed {options['seed']}",
        str(parts.report),
    ]
    sections += _left_out(parts.excluded)
    if standard:
        rows = [FIGURES, [figure(getattr(standard, name)) for name in FIGURES]]
        sections.append(f"Standard spectral clustering would have given:\n{text_table(rows)}")
    elif wanted:
        sections.append(
            "Standard spectral clustering has no answer here; --method standard says why."
        )
    written = [f"Wrote {printable(options[key])}" for key in ("output", "plot") if options[key]]
    return "\n\n".join(filter(None, [*sections, "\n".join(written)]))


def audit(options: Options) -> str:
    graph, groups, title = _start(options)
    labels = attribute_named(graph, options["communities"])
    report = fairness_report(graph, labels, groups, **accepted(fairness_report, options))
    view = adapt(graph)
    codes = read_membership(view, labels)[1]
    excluded = {str(n): "in no community" for n, c in zip(view.nodes, codes, strict=True) if c < 0}
    if options["plot"] is not None:
        from .pictures import save_communities

        save_communities(graph, labels, report, groups, title, options["plot"])
    if options["json"]:
        return json.dumps(
            {"graph": title, "report": report.to_dict(), "excluded": excluded}, indent=2
        )
    return "\n\n".join([title, str(report), *_left_out(excluded)])


def compare(options: Options) -> str:
    graph, groups, title = _start(options)
    result = _compare.compare(graph, options["k"], groups, **accepted(_compare.compare, options))
    if options["plot"] is not None:
        from .pictures import save_tradeoff

        save_tradeoff(result, title, options["plot"])
    if options["json"]:
        return json.dumps({"graph": title, "records": result.to_records()}, indent=2)
    return f"{title}\n\n{result}"
