"""The compare command."""

from __future__ import annotations

import json
from typing import Any

from .. import compare
from .._results.report import group_label
from .inputs import load, shows_progress
from .options import Options


def _plain(value: Any) -> Any:
    """JSON has no pairs for keys, as the groups of several attributes are."""
    return (
        {group_label(key): own for key, own in value.items()} if isinstance(value, dict) else value
    )


def run(options: Options) -> str:
    loaded = load(options)
    result = compare(
        loaded.graph,
        options.ks,
        loaded.groups,
        seed=options.seed,
        progress=shows_progress(),
        **loaded.arguments(options),
    )
    if options.plot is not None:
        from .pictures import save_tradeoff

        save_tradeoff(result, loaded.title, options.plot)
    if options.json:
        records = [{key: _plain(own) for key, own in r.items()} for r in result.to_records()]
        return json.dumps(
            {"graph": loaded.title, "read": loaded.read, "records": records}, indent=2
        )
    return f"{loaded.heading}\n\n{result}"
