"""The graph that a command works on."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import Network, datasets, read_network
from .._errors import InputError
from .._messages import arg
from .._network.adapter import adapt
from .._network.groups import folded
from .._placing.wording import title_of
from .._text import printable
from .destinations import PICTURES, check_destination
from .options import Options, refuse

ROSTER = "roster-like"


def shows_progress() -> bool:
    return sys.stderr.isatty()


def source(options: Options) -> tuple[Any, str]:
    """The file or the graph that the options name, and what to call it."""
    if (options.dataset is None) == (options.file is None):
        raise InputError("Give either a file or --dataset.")
    if options.file is not None:
        return options.file, printable(Path(options.file).name)
    if options.dataset == ROSTER:
        return datasets.roster_like_path(), f"{ROSTER} (synthetic)"
    refuse([*options.reading, *(["nodes"] if options.nodes else [])], "is for files only")
    name = str(options.dataset).replace("-", "_")
    graph = getattr(datasets, f"load_{name}" if name.endswith("like") else f"fetch_{name}")()
    return graph, graph.name


def attribute_named(graph: Network, name: str) -> str:
    """The node attribute with this name, in whatever case the file has it."""
    existing = [key for key in adapt(graph).attribute_names() if isinstance(key, str)]
    alike = (key for key in existing if folded(str(key)) == folded(name))
    return name if name in existing else next(alike, name)


@dataclass(frozen=True)
class Loaded:
    graph: Network
    groups: list[str]
    title: str  # a line about it

    def _named(self, min_ratio: Any) -> Any:
        if isinstance(min_ratio, list):
            return list(map(self._named, min_ratio))
        if isinstance(min_ratio, dict):
            return {attribute_named(self.graph, name): r for name, r in min_ratio.items()}
        return min_ratio

    def arguments(self, options: Options) -> dict[str, Any]:
        """The arguments for the command's function, with attributes named as the graph has them."""
        arguments = dict(options.passed)
        for name, value, limits in options.shares:
            own = arguments.setdefault("shares", {})
            own.setdefault(attribute_named(self.graph, name), {})[value] = limits
        if "min_ratio" in arguments:
            arguments["min_ratio"] = self._named(arguments["min_ratio"])
        if "truth" in arguments:
            arguments["truth"] = attribute_named(self.graph, arguments["truth"])
        if options.file and "weight" not in adapt(self.graph).columns().of_edges:
            arguments["weight"] = None  # reading has said all there is to say about the weights
        return arguments


def load(options: Options) -> Loaded:
    check_destination(options, "plot", options.plot, PICTURES)
    given, name = source(options)
    groups = list(options.group or ["country" if options.dataset == "lastfm" else "gender"])
    if isinstance(given, str | Path):
        graph = read_network(
            given, options.nodes, group_attr=groups, progress=shows_progress(), **options.reading
        )
    else:
        graph = Network(adapt(given).columns())
    held = adapt(graph).columns()
    if held.ids and not held.of_nodes:
        raise InputError(
            f"The nodes have no attributes, so no groups. Give a table of them as {arg('nodes')}."
        )
    return Loaded(graph, [attribute_named(graph, group) for group in groups], title_of(name, held))
