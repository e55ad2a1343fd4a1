"""The public function that writes a graph to a file."""

from __future__ import annotations

import csv
import json
import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from io import BytesIO, StringIO
from numbers import Real
from pathlib import Path
from typing import Any

import networkx as nx

from .._errors import InputError
from .._network.adapter import adapt
from .._network.groups import is_missing
from .._network.selection import unknown_attribute
from .._text import counted, show
from . import files
from .formats import pajek
from .formats.portable import Abilities, portable
from .tables.cells import guarded
from .tables.workbook import workbook_bytes

_NOT_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode()


def _xml(writer: Callable[..., None], graph: nx.Graph, _: Path) -> bytes:
    content = BytesIO()
    writer(graph, content)
    return content.getvalue()


def _gml(graph: nx.Graph, _: Path) -> bytes:
    # Of all codes for characters, igraph knows only these named ones.
    return _lines(nx.generate_gml(graph)).replace(b"&#34;", b"&quot;").replace(b"&#38;", b"&amp;")


def _node_link(graph: nx.Graph, _: Path) -> bytes:
    return _lines([json.dumps(nx.node_link_data(graph, edges="edges"), allow_nan=False)])


def _cytoscape(graph: nx.Graph, _: Path) -> bytes:
    return _lines([json.dumps(nx.cytoscape_data(graph) | {"data": graph.graph}, allow_nan=False)])


def _rows(graph: nx.Graph) -> Iterator[list[Any]]:
    names = list(dict.fromkeys(name for data in graph.nodes.values() for name in data))
    yield ["id", *names]
    for node, data in graph.nodes(data=True):
        yield [node if type(node) is int and abs(node) < 1e15 else str(node), *map(data.get, names)]


def _delimited(delimiter: str, graph: nx.Graph, _: Path) -> bytes:
    text = StringIO()
    # All text is quoted: a bare # would start a comment, and a bare ; a cell in some spreadsheets.
    writer = csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([guarded(c) if isinstance(c, str) else c for c in row] for row in _rows(graph))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


_TABLE = Abilities(_words("id"), edges=False, graph_attributes=(), largest_integer=10**15 - 1)
_PAJEK = Abilities(
    _words("id name type color shape q r z bc bw ic la lc lr x_fact y_fact phi fos lphi"),
    _words("key a c l p s w ap a1 a2 h1 h2 k1 k2 la lc lp lr fos lphi color label"),
    graph_attributes=(),
    booleans=False,
    misread=pajek.UNWRITABLE,
    misreader="every reader but Pajek and read_graph",
)
_WRITERS: dict[str, tuple[Abilities, Callable[[nx.Graph, Path], bytes]]] = {
    "graphml": (
        Abilities(
            _words("id"),
            _words("key"),
            _words("id node_default edge_default"),
            misread_in_ids="&",
            misreader="igraph",
            bad_characters=_NOT_XML,
        ),
        partial(_xml, nx.write_graphml_xml),
    ),
    "gexf": (
        Abilities(
            _words("id pid start end viz spells slices parents"),
            _words("id key type start end viz spells slices"),
            graph_attributes=["name"],
            layout=True,
            bad_characters=_NOT_XML,
        ),
        partial(_xml, nx.write_gexf),
    ),
    "gml": (
        Abilities(
            _words("id label"),
            _words("source target key"),
            _words("directed multigraph node edge"),
            booleans=False,
            largest_integer=2**31 - 1,
            bad_in_names=re.compile("[^0-9A-Za-z_]"),
            misread=re.compile("[^ -~]"),
            misreader="igraph",
        ),
        _gml,
    ),
    "net": (_PAJEK, lambda graph, _: _lines(pajek.pajek_lines(graph))),
    "pajek": (_PAJEK, lambda graph, _: _lines(pajek.pajek_lines(graph))),
    "json": (Abilities(_words("id"), _words("source target key"), nested=True), _node_link),
    "cyjs": (
        Abilities(_words("id value"), _words("id source target key"), nested=True),
        _cytoscape,
    ),
    "csv": (_TABLE, partial(_delimited, ",")),
    "tsv": (_TABLE, partial(_delimited, "\t")),
    "xlsx": (
        replace(_TABLE, bad_characters=_NOT_XML, longest_text=32_767),
        lambda graph, path: workbook_bytes(path, _rows(graph)),
    ),
}
ENDINGS = (*_WRITERS, "clu")
NODES_ONLY = "this format holds no edges"


def _partition(graph: Any, community_attr: Hashable) -> tuple[bytes, list[str]]:
    """A .clu file, and what it lacks."""
    view = adapt(graph)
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
    lacking = [f"{NODES_ONLY}, ids or other attributes"]
    if -1 in numbers:
        lacking.append(f"class {spare} stands for left out ({counted(numbers.count(-1), 'node')})")
    return _lines(
        [f"*Vertices {len(numbers)}", *(str(spare if n < 0 else n) for n in numbers)]
    ), lacking


def write_graph(
    G: Any, path: str | os.PathLike[str], *, community_attr: Hashable = "community"
) -> None:
    """Write a networkx or igraph graph in the format that the file's ending names.

    G is not changed, and a file already at `path` is replaced only by a complete new one. What the
    format cannot hold is named in a FairClusterWarning.

    Parameters
    ----------
    G : networkx or igraph graph
        An igraph vertex is written under its `name`, if each has its own, or else its index.
    path : path
        A graph (.graphml, .gexf, .gml, .net for Pajek, .json for node-link JSON, .cyjs for
        Cytoscape), a node table (.csv, .tsv, .xlsx) or a Pajek partition (.clu). Add .gz to gzip.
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
    form = files.ending(path, ENDINGS)
    if form == "clu":
        content, lacking = _partition(G, community_attr)
    else:
        can, encode = _WRITERS[form]
        graph, losses = portable(G, can)
        content = encode(graph, path)
        lacking = [str(losses)] if losses.kinds else []
        if not can.edges and (G.ecount() if hasattr(G, "ecount") else G.number_of_edges()):
            lacking.append(NODES_ONLY)
    for text in lacking:  # before writing, as a caller may have made warnings errors
        files.note(path, text + ".")
    files.write_bytes(path, content)
