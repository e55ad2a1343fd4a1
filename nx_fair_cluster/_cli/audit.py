"""The audit command."""

from __future__ import annotations

import json
import warnings

from .. import FairClusterWarning, fairness_report, segregation
from .._network.adapter import adapt
from .._network.membership import read_membership
from .inputs import load
from .options import Options
from .wording import as_flag

_SHUFFLED_CELLS = 20_000_000  # some seconds of work, to which the default number of shuffles is cut


def run(options: Options) -> str:
    loaded = load(options)
    graph, groups, title = loaded.graph, loaded.groups, loaded.title
    labels = options.communities
    report = fairness_report(graph, labels, groups, **loaded.arguments(options))
    cells = len(report.sizes) * max(len(own.groups) for own in report.attributes.values())
    cells = max(cells, report._nodes or 0)  # a shuffle of nodes with weights reads them all
    shuffles = options.permutations
    if shuffles is None:
        shuffles = min(9999, max(99, _SHUFFLED_CELLS // cells))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FairClusterWarning)  # they were given once already
        tests = [
            segregation(
                graph,
                labels,
                own,
                permutations=shuffles,
                seed=options.seed,
                **options.passed_to(segregation),
            )
            for own in groups
        ]
    view = adapt(graph)
    codes = read_membership(view, labels).labels
    excluded = {str(n): "in no community" for n, c in zip(view.nodes, codes, strict=True) if c < 0}
    if options.plot is not None:
        from .pictures import save_communities

        save_communities(loaded, labels, report, title, options)
    if options.json:
        result = {
            "graph": title,
            "read": loaded.read,
            "report": report.to_dict(),
            "excluded": excluded,
        }
        return json.dumps(result | {"segregation": [test.to_dict() for test in tests]}, indent=2)
    return "\n\n".join([loaded.heading, report._message().worded(as_flag), *map(str, tests)])
