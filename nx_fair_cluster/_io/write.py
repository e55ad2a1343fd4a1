"""The public function that writes a graph to a file."""

from __future__ import annotations

import os
from collections.abc import Hashable
from numbers import Real
from pathlib import Path

from .._errors import InputError, NoEdgesWarning
from .._network.adapter import Adapter, Graph, adapt, unknown_attribute
from .._network.groups import is_missing
from .._text import counted, show
from . import files
from .formats.known import FORMATS
from .formats.portable import as_lines, portable

ENDINGS = (*(name for name, form in FORMATS.items() if form.write), "clu")


def _partition(view: Adapter, community_attr: Hashable) -> tuple[bytes, list[str]]:
    """A .clu file, and what it lacks."""
    labels = view.values(community_attr)
    if all(label is None for label in labels):
        raise unknown_attribute(view, "community_attr", community_attr)
    for node, label in zip(view.nodes, labels, strict=True):
        if not (
            is_missing(label) or (isinstance(label, Real) and label % 1 == 0 and not label < -1)
        ):
            raise InputError(
                f"Node {show(node)} has {show(community_attr)} = {show(label)}, but a .clu file "
                "holds only whole numbers from 0 up."
            )
    numbers = [-1 if is_missing(label) else int(label) for label in labels]
    spare = max(numbers) + 1
    lacking = []
    if -1 in numbers:
        lacking.append(f"class {spare} stands for left out ({counted(numbers.count(-1), 'node')})")
    return as_lines(
        [f"*Vertices {len(numbers)}", *(str(spare if n < 0 else n) for n in numbers)]
    ), lacking


def check_room(path: Path, G: Graph) -> None:
    """Refuse a graph that has more nodes or attributes than a sheet has rows or columns."""
    form, view = FORMATS.get(files.suffix(path)), adapt(G)
    if form and form.can.most_cells:
        needed = (len(view.nodes) + 1, len(view.attribute_names()) + 1)
        for count, most, kind in zip(needed, form.can.most_cells, ("rows", "columns"), strict=True):
            if count > most:
                message = (
                    f"a sheet holds at most {most:,} {kind}, not {count:,}. Write .csv instead."
                )
                raise files.problem(path, message)


def write_graph(
    G: Graph, path: str | os.PathLike[str], *, community_attr: Hashable = "community"
) -> None:
    """Write a graph in the format that the file's ending names.

    G is not changed, and a file already at `path` is replaced only by a complete new one. What the
    format cannot hold is named in a FairClusterWarning.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
        An igraph vertex is written under its `name`, if each has its own, or else its index.
    path : path
        A graph (.graphml, .gexf, .gml, .net or .paj for Pajek, .json for node-link JSON, .cyjs or
        .xgmml for Cytoscape), a node table (.csv, .tsv, .xlsx) or a Pajek partition (.clu). Add .gz
        to gzip.
    community_attr : attribute name
        The labels that a .clu file gets.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.Graph([("=SUM(A1)", "b")])
    >>> G.nodes["b"]["gender"] = None
    >>> write_graph(G, "pair.graphml")
    >>> list(nx.read_graphml("pair.graphml").edges)
    [('=SUM(A1)', 'b')]
    """
    path = files.as_path("path", path)
    files.write_bytes(path, graph_bytes(G, path, community_attr))


def graph_bytes(G: Graph, path: Path, community_attr: Hashable) -> bytes:
    """What `write_graph` writes. It warns first, as a caller may have made warnings errors."""
    form = files.ending(path, ENDINGS)
    if form == "clu":
        content, lacking = _partition(adapt(G), community_attr)
        files.note(path, "this format holds no edges, ids or other attributes.", NoEdgesWarning)
    else:
        _, write, can = FORMATS[form]
        check_room(path, G)
        held = adapt(G).columns()
        copy = portable(held, can)
        assert write is not None
        content = write(copy)
        lacking = [str(copy.losses)] if copy.losses.kinds else []
        if not can.edges and len(held.source):
            files.note(path, "this format holds no edges.", NoEdgesWarning)
    for text in lacking:
        files.note(path, text + ".")
    return content
