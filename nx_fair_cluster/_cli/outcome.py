"""What the commands that cluster have in common: the call, its files, and what is printed."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from .. import NoEdgesWarning, Partition, Report, write_graph
from .._errors import InputError
from .._io.write import ENDINGS, check_room
from .._messages import arg
from .._network.adapter import adapt
from .._results.explanation import Explanation
from .._text import show_some
from .destinations import check_destination, outputs, written
from .inputs import Loaded, load, shows_progress
from .node_rules import explained_nodes, node_rules
from .options import Options
from .wording import as_flag

_CERTAINTY = "certainty"  # the attribute
_UNSURE = 0.5


@dataclass(frozen=True)
class Outcome:
    options: Options
    loaded: Loaded
    parts: Partition
    explanations: list[Explanation]
    certainty: dict[Any, float] | None

    @classmethod
    def of(
        cls, function: Callable[..., Partition], k: Any, options: Options, **defaults: Any
    ) -> Outcome:
        check_destination(options, "output", options.output, ENDINGS)
        loaded = load(options)
        graph, view, seed = loaded.graph, adapt(loaded.graph), options.seed
        check_room(Path(options.output or ""), graph)
        asked = explained_nodes(view, options)
        arguments = defaults | loaded.arguments(options) | node_rules(view, options)
        arguments |= {"community_attr": options.community_attr, "progress": shows_progress()}
        parts = function(graph, k, loaded.groups, seed=seed, **arguments)
        explanations, certainty = [parts.explain(graph, node) for node in asked], None
        if options.certainty:
            if _CERTAINTY in (options.community_attr, *parts._known_rules().attributes()):
                raise InputError(f"{arg('certainty')} would overwrite an attribute that is in use.")
            certainty = parts.certainty(graph, seed=seed)
            view.write(_CERTAINTY, list(map(certainty.get, view.nodes)))
        return cls(options, loaded, parts, explanations, certainty)

    @property
    def report(self) -> Report:
        return self.parts._first_report()

    def save(self, method: str) -> None:
        options, loaded = self.options, self.loaded
        with outputs() as done:
            if options.output is not None:
                warnings.simplefilter("ignore", NoEdgesWarning)  # a node table was asked for
                write_graph(loaded.graph, options.output, community_attr=options.community_attr)
                done.append(options.output)
            if options.plot is not None:
                from .pictures import save_communities

                title = f"{loaded.title}; {method}"
                save_communities(loaded, self.parts, self.report, title, options)

    def as_json(self, method: str, **more: Any) -> str:
        result = {
            "graph": self.loaded.title,
            "read": self.loaded.read,
            "method": method,
            "k": len(self.parts),
            "seed": self.options.seed,
            "report": self.report.to_dict(),
            **more,
            "labels": {str(node): label for node, label in self.parts.labels.items()},
            "excluded": {str(node): reason for node, reason in self.parts.excluded.items()},
        }
        if self.explanations:
            result["explanations"] = [own.to_dict() for own in self.explanations]
        if self.certainty is not None:
            result["certainty"] = {str(node): share for node, share in self.certainty.items()}
        return json.dumps(result, indent=2)

    def _how_sure(self) -> str:
        if not (shares := self.certainty):
            return ""
        unsure = sorted((node for node in shares if shares[node] < _UNSURE), key=shares.__getitem__)
        some = f" ({show_some(unsure)})" if unsure else ""
        return (
            f"In reruns with a tenth of the edges removed, a node keeps its community "
            f"{fmean(shares.values()):.0%} of the time. {len(unsure):,} of the nodes keep it less "
            f"than half of the time{some}."
        )

    def as_text(self, heading: str, *more: str) -> str:
        messages = [self.report._message(), *(own._message() for own in self.explanations)]
        worded = [message.worded(as_flag) for message in messages]
        first = f"{self.loaded.heading}\n{heading}, seed {self.options.seed}"
        last = written(self.options.output, self.options.plot)
        return "\n\n".join(
            filter(None, [first, worded[0], *more, self._how_sure(), *worded[1:], last])
        )
