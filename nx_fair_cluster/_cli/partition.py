"""The partition command."""

from __future__ import annotations

from .. import proportional_partition
from .._text import counted
from .options import Options
from .outcome import Outcome


def run(options: Options) -> str:
    outcome = Outcome.of(proportional_partition, options.parts, options)
    outcome.save("partition")
    if options.json:
        return outcome.as_json("partition")
    return outcome.as_text(counted(len(outcome.parts), "part"))
