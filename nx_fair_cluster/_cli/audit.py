"""The audit command."""

from __future__ import annotations

import json

from .._methods.audit import fairness_report
from .._network.adapter import adapt
from .._network.membership import read_membership
from .inputs import Options, accepted, attribute_named, load
from .left_out import left_out


def run(options: Options) -> str:
    loaded = load(options)
    graph, groups, title = loaded.graph, loaded.groups, loaded.title
    labels = attribute_named(graph, options["communities"])
    report = fairness_report(graph, labels, groups, **accepted(fairness_report, options))
    view = adapt(graph)
    codes = read_membership(view, labels)[1]
    excluded = {str(n): "in no community" for n, c in zip(view.nodes, codes, strict=True) if c < 0}
    if options["plot"] is not None:
        from .pictures import save_communities

        save_communities(graph, labels, report, groups, title, options)
    if options["json"]:
        return json.dumps(
            {"graph": title, "report": report.to_dict(), "excluded": excluded}, indent=2
        )
    return "\n\n".join([title, str(report), *left_out(excluded)])
