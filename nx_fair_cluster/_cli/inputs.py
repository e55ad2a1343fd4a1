"""The graph that a command works on, and checks of the files that it will write."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from .. import datasets
from .._errors import InputError
from .._io import files
from .._io.read import read_graph
from .._network.groups import folded
from .._text import printable

Options = dict[str, Any]


def accepted(function: Callable[..., Any], options: Options) -> Options:
    """The options that are keyword arguments of `function`."""
    parameters = inspect.signature(function).parameters.values()
    return {
        p.name: options[p.name]
        for p in parameters
        if p.kind is p.KEYWORD_ONLY and p.name in options
    }


def refuse(names: Collection[str], reason: str) -> None:
    """Raise if there are any of these options, which would have no effect."""
    for name in sorted(names):
        raise InputError(f"`{'unnormalized' if name == 'normalized' else name}` {reason}.")


def check_destination(options: Options, name: str, endings: Collection[str]) -> None:
    """Find what is wrong with a file to write before the work, not after it."""
    if options.get(name) is None:
        return
    path = files.as_path(name, options[name])
    files.ending(path, endings)
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {printable(path)}: its folder does not exist.")
    sources = [Path(options[key]).expanduser() for key in ("file", "nodes") if options.get(key)]
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(
            f"`{name}` would overwrite the input {printable(path)}. Choose another name."
        )


def attribute_named(graph: Any, name: str) -> str:
    """The node attribute with this name, in whatever case the file has it."""
    existing = dict.fromkeys(key for data in graph.nodes.values() for key in data)
    alike = (key for key in existing if folded(str(key)) == folded(name))
    return name if name in existing else next(alike, name)


def load(options: Options) -> tuple[Any, list[str], str]:
    """The graph, its group attributes and its title. Leaves `weight` as clustering needs it."""
    if ("dataset" in options) == (options["file"] is not None):
        raise InputError("Give either a file or --dataset.")
    reading = accepted(read_graph, options)
    groups = options.get("group", ["country" if options.get("dataset") == "lastfm" else "gender"])
    if "dataset" in options:
        refuse((reading.keys() | options.keys() & {"nodes"}) - {"weight"}, "is for files only")
        name = options["dataset"].replace("-", "_")
        graph = getattr(datasets, f"load_{name}" if name.endswith("like") else f"fetch_{name}")()
        return graph, [attribute_named(graph, group) for group in groups], graph.name
    graph = read_graph(options["file"], options.get("nodes"), group_attr=groups, **reading)
    options.pop("weight", None)
    if len(graph) and not any(graph.nodes.values()):
        raise InputError(
            "The nodes have no attributes, so no groups. Give a table of them as `nodes`."
        )
    return graph, groups, Path(options["file"]).name
