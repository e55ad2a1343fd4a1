"""The graph that a command works on."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import Bands, Counts, Network, datasets, read_network
from .._errors import InputError
from .._io.account import accounting
from .._messages import arg
from .._network.adapter import adapt, attribute_named
from .._network.derived_groups import name_of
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


@dataclass(frozen=True)
class Loaded:
    graph: Network
    groups: list[Any]  # as `group_attr` takes them
    title: str  # a line about it
    read: str  # a line on how its files were read, if it is from files

    @property
    def heading(self) -> str:
        return f"{self.title}\n{self.read}".strip()

    def _named(self, name: str) -> Any:
        """What the groups that a flag means are called, whatever its case."""
        alike = (own for own in map(name_of, self.groups) if folded(str(own)) == folded(name))
        return next(alike, name)

    def _ratios(self, min_ratio: Any) -> Any:
        if isinstance(min_ratio, list):
            return list(map(self._ratios, min_ratio))
        if isinstance(min_ratio, dict):
            return {self._named(name): ratio for name, ratio in min_ratio.items()}
        return min_ratio

    def arguments(self, options: Options) -> dict[str, Any]:
        """The arguments for the command's function, with groups named as the graph has them."""
        arguments = dict(options.passed)
        for name, value, limits in options.shares:
            arguments.setdefault("shares", {}).setdefault(self._named(name), {})[value] = limits
        if "min_ratio" in arguments:
            arguments["min_ratio"] = self._ratios(arguments["min_ratio"])
        if options.file and "weight" not in adapt(self.graph).columns().of_edges:
            arguments["weight"] = None  # reading has said all there is to say about the weights
        return arguments


def _derived_groups(options: Options) -> list[Any]:
    if options.total is not None and not options.counts:
        raise InputError(
            f"{arg('total')} is all the people of {arg('counts')}, which is not given."
        )
    several = len(options.counts) > 1
    counts = [
        Counts(*own, total=options.total, name="+".join(own) if several else None)
        for own in options.counts
    ]
    return [*counts, *(Bands(*own) for own in options.bands)]


def _default_groups(options: Options) -> list[str]:
    if options.command == "partition" or options.counts or options.bands:
        return []
    return ["country" if options.dataset == "lastfm" else "gender"]


def load(options: Options) -> Loaded:
    check_destination(options, "plot", options.plot, PICTURES)
    (given, name), derived = source(options), _derived_groups(options)
    groups, read = list(options.group or _default_groups(options)), ""
    if isinstance(given, str | Path):
        with accounting() as phrases:
            progress = shows_progress()
            graph = read_network(
                given, options.nodes, group_attr=groups, progress=progress, **options.reading
            )
        read = f"Read as {'; '.join(dict.fromkeys(phrases))}."
    else:
        graph = Network(adapt(given).columns())
    view = adapt(graph)
    if (groups or derived) and view.nodes and not view.attribute_names():
        raise InputError(
            f"The nodes have no attributes, so no groups. Give a table of them as {arg('nodes')}."
        )
    named = [attribute_named(view, group) for group in groups]
    return Loaded(graph, named + derived, title_of(name, view.columns()), read)
