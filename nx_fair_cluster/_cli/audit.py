"""The audit command."""

from __future__ import annotations

import json
import warnings

from .. import FairClusterWarning, fairness_report, segregation
from .._network.adapter import adapt
from .._network.membership import read_membership
from .inputs import attribute_named, load
from .left_out import left_out
from .options import Options

_SHUFFLED_CELLS = 20_000_000  # some seconds of work, to which the default number of shuffles is cut


def run(options: Options) -> str:
    loaded = load(options)
    graph, groups, title = loaded.graph, loaded.groups, loaded.title
    labels = attribute_named(graph, options.communities)
    report = fairness_report(graph, labels, groups, **loaded.arguments(options))
    cells = len(report.sizes) * max(len(set(adapt(graph).values(group))) for group in groups)
    shuffles = options.permutations
    if shuffles is None:
        shuffles = min(9999, max(99, _SHUFFLED_CELLS // cells))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FairClusterWarning)  # they were given once already
        tests = [
            segregation(graph, labels, g, permutations=shuffles, seed=options.seed) for g in groups
        ]
    view = adapt(graph)
    codes = read_membership(view, labels).labels
    excluded = {str(n): "in no community" for n, c in zip(view.nodes, codes, strict=True) if c < 0}
    if options.plot is not None:
        from .pictures import save_communities

        save_communities(graph, labels, report, groups, title, options)
    if options.json:
        result = {"graph": title, "report": report.to_dict(), "excluded": excluded}
        return json.dumps(result | {"segregation": [test.to_dict() for test in tests]}, indent=2)
    return "\n\n".join([title, str(report), *left_out(excluded), *map(str, tests)])
