"""The compare command."""

from __future__ import annotations

import json

from .. import compare
from .inputs import load, shows_progress
from .options import Options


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
        return json.dumps({"graph": loaded.title, "records": result.to_records()}, indent=2)
    return f"{loaded.title}\n\n{result}"
