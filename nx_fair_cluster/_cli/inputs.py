"""The graph that a command works on, and checks of the files that it will write."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import datasets
from .._errors import InputError
from .._io import files, reading
from .._io.options import ReadOptions
from .._io.read import read_network
from .._messages import arg
from .._network.adapter import adapt
from .._network.groups import folded
from .._network.network import Columns, Network
from .._progress import progress_bar
from .._text import counted, printable
from ..datasets._bundled import ROSTER, roster_path

if TYPE_CHECKING:
    from .._io.tables.node_table import Sheet

Options = dict[str, Any]
PICTURES = ("png", "svg", "pdf")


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
        raise InputError(f"{arg(name)} {reason}.")


def check_destination(options: Options, name: str, endings: Collection[str]) -> None:
    """Find what is wrong with a file to write before the work, not after it."""
    if options.get(name) is None:
        return
    path = files.as_path(name, options[name])
    files.ending(path, endings)
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {printable(path)}: its folder does not exist.")
    sources = [Path(options[key]).expanduser() for key in ("file", "nodes") if options.get(key)]
    if path.is_dir():
        raise InputError(f"Cannot write {printable(path)}: it is a folder.")
    sources += [roster_path()] * ("dataset" in options)
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(
            f"{arg(name)} would overwrite the input {printable(path)}. Choose another name."
        )


def attribute_named(graph: Network, name: str) -> str:
    """The node attribute with this name, in whatever case the file has it."""
    existing = [key for key in adapt(graph).attribute_names() if isinstance(key, str)]
    alike = (key for key in existing if folded(str(key)) == folded(name))
    return name if name in existing else next(alike, name)


@dataclass
class Loaded:
    """A command's graph."""

    graph: Network
    groups: list[str]
    name: str
    title: str  # a line about it
    sheet: Sheet | None


def _dataset(options: Options, asked: Options) -> tuple[Columns, str]:
    refuse((asked.keys() | options.keys() & {"nodes"}) - {"weight"}, "is for files only")
    name = options["dataset"].replace("-", "_")
    graph = getattr(datasets, f"load_{name}" if name.endswith("like") else f"fetch_{name}")()
    return adapt(graph).columns(), graph.name


def load(options: Options, tidied: Collection[str] = (), **special: Any) -> Loaded:
    """Read what the options name. Leaves `weight` and `progress` as clustering needs them.

    `tidied` are further attributes to read as groups, and `special` are further ReadOptions.
    """
    if options.get("plot") is not None:
        check_destination(options, "plot", PICTURES)
    if ("dataset" in options) == (options["file"] is not None):
        raise InputError("Give either a file or --dataset.")
    asked, sheet = accepted(read_network, options), None
    options["progress"] = sys.stderr.isatty()
    groups = options.get("group", ["country" if options.get("dataset") == "lastfm" else "gender"])
    if options.get("dataset", ROSTER) != ROSTER:
        held, name = _dataset(options, asked)
    else:
        path = options["file"] or roster_path()
        name = Path(path).name if options["file"] else f"{ROSTER} (synthetic)"
        with progress_bar(options["progress"]) as progress:
            settings = ReadOptions(
                group_attr=list(dict.fromkeys([*groups, *tidied])),
                progress=progress,
                **asked,
                **special,
            )
            held, sheet = reading.read(path, options.get("nodes"), settings)
        options.pop("weight", None)
        if held.ids and not held.of_nodes and groups and not special:
            raise InputError(
                "The nodes have no attributes, so no groups. Give a table of them as "
                f"{arg('nodes')}."
            )
    graph = Network(held)
    size = f"{counted(len(graph), 'node')}, {counted(len(held.source), 'edge')}"
    synthetic = held.of_graph.get("synthetic") and "synthetic" not in name
    name = printable(name) + " (synthetic)" * bool(synthetic)
    return Loaded(
        graph, [attribute_named(graph, group) for group in groups], name, f"{name}: {size}", sheet
    )
