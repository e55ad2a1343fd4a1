"""The compare command."""

from __future__ import annotations

import json

from .._methods.compare import compare
from .inputs import Options, accepted, load


def run(options: Options) -> str:
    loaded = load(options)
    graph, groups, title = loaded.graph, loaded.groups, loaded.title
    result = compare(graph, options["k"], groups, **accepted(compare, options))
    if options["plot"] is not None:
        from .pictures import save_tradeoff

        save_tradeoff(result, title, options["plot"])
    if options["json"]:
        return json.dumps({"graph": title, "records": result.to_records()}, indent=2)
    return f"{title}\n\n{result}"
