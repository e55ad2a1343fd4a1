"""The cluster command."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .._errors import ConvergenceError, FairClusterWarning, InputError, NoEdgesWarning
from .._io.write import ENDINGS, check_room, write_graph
from .._methods.proportional import proportional_communities
from .._methods.spectral import fair_spectral_communities, spectral_communities
from .._network.network import Network
from .._results.partition import Partition
from .._results.report import FIGURES, Report
from .._text import figure, printable, text_table
from .inputs import Options, accepted, check_destination, load, refuse
from .left_out import left_out

_FUNCTIONS: dict[str, Callable[..., Partition]] = {
    "standard": spectral_communities,
    "fair": fair_spectral_communities,
    "proportional": proportional_communities,
}


def _baseline(graph: Network, groups: list[str], options: Options) -> Report | None:
    """How standard spectral clustering does on the same nodes, if it has an answer."""
    settings: Options = accepted(spectral_communities, options) | {"community_attr": None}
    with warnings.catch_warnings(), suppress(InputError, ConvergenceError):
        warnings.simplefilter("ignore", FairClusterWarning)  # they were given once already
        return spectral_communities(graph, options["k"], groups, **settings).report
    return None


def run(options: Options) -> str:
    method = options["method"]
    settings = set().union(*(accepted(function, options) for function in _FUNCTIONS.values()))
    refuse(
        settings - set(accepted(_FUNCTIONS[method], options)),
        f"is not an option of --method {method}",
    )
    if options["k"] is None and method != "proportional":
        raise InputError(f"--method {method} needs -k. Only --method proportional can choose it.")
    check_destination(options, "output", ENDINGS)
    loaded = load(options)
    graph, groups, title = loaded.graph, loaded.groups, loaded.title
    check_room(Path(options["output"] or ""), graph)
    function, labels = _FUNCTIONS[method], options["community_attr"]
    parts = function(graph, options["k"], groups, **accepted(function, options))
    wanted = options["baseline"] and method != "standard"
    standard = _baseline(graph, groups, options | {"k": len(parts)}) if wanted else None

    if options["output"] is not None:
        warnings.simplefilter("ignore", NoEdgesWarning)  # a node table was asked for
        write_graph(graph, options["output"], community_attr=labels)
    if options["plot"] is not None:
        from .pictures import save_communities

        save_communities(graph, labels, parts.report, groups, f"{title}; {method}", options)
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
    sections += left_out(parts.excluded)
    if standard:
        rows = [FIGURES, [figure(getattr(standard, name)) for name in FIGURES]]
        sections.append(f"Standard spectral clustering would have given:\n{text_table(rows)}")
    elif wanted:
        sections.append(
            "Standard spectral clustering has no answer here; --method standard says why."
        )
    written = [f"Wrote {printable(options[key])}" for key in ("output", "plot") if options[key]]
    return "\n\n".join(filter(None, [*sections, "\n".join(written)]))
