"""The public function that reads a graph from files."""

from __future__ import annotations

import gc
import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import networkx as nx

from .. import _options
from .._errors import InputError, InputTypeError
from .._text import show
from . import files
from .formats.graph_files import PARSERS, read_graph_file
from .group_values import GroupOptions, tidy_graph
from .tables.delimited import read_delimited
from .tables.edge_table import EdgeOptions, graph_from_table
from .tables.node_table import NodeOptions, add_node_table
from .tables.table import Table
from .tables.workbook import Workbook

FORMATS = (*PARSERS, "csv", "tsv", "txt", "tab", "dat", "edges", "edgelist", "xlsx")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of new containers make Python's cycle collector half of the work."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _texts(name: str, value: Any) -> list[str] | None:
    if value is None:
        return None
    items = [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)
    if not all(isinstance(item, str | int | float) for item in items):
        raise InputTypeError(f"{name} must be a string or a list of strings, not {show(value)}.")
    return list(map(str, items))


def _check_text_options(encoding: Any, delimiter: Any, decimal: Any) -> None:
    try:
        "".encode("utf-8" if encoding is None else encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"`encoding` is {show(encoding)}, which is not one, such as cp1252."
        ) from None
    single = isinstance(delimiter, str) and len(delimiter) == 1 and delimiter not in '"\r\n'
    if delimiter is not None and not single:
        raise InputError(f"`delimiter` must be one character, not {show(delimiter)}.")
    if decimal is not None:
        _options.choice("decimal", decimal, (".", ","))


def format_of(path: Path, format: str | None) -> str:
    """The format that was asked for, or else the one that the file's name gives."""
    if format is None:
        return files.ending(path, FORMATS, " Rename the file, or pass `format`.")
    return _options.choice("format", format, FORMATS)


def read_graph(
    path: str | os.PathLike[str],
    nodes: str | os.PathLike[str] | None = None,
    *,
    group_attr: str | Sequence[str] | None = None,
    missing_values: Collection[str] | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: bool | None = None,
    header: bool | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = "weight",
    node_id: str | int | None = None,
    node_columns: Sequence[str] | None = None,
    sheet: str | None = None,
    node_sheet: str | None = None,
) -> nx.Graph:
    """Read a graph file, or an edge list or labelled adjacency matrix, and a node table.

    Most files need no options. Where one is ambiguous, the error names the option that settles
    it; what was tidied or assumed is reported as a FairClusterWarning. A table gives an undirected
    graph whose ids are text and whose attribute names are in lower case.

    Parameters
    ----------
    path : path
        GraphML, GEXF, GML, Pajek (.net), node-link or Cytoscape JSON, or a table (CSV, TSV, space
        separated, xlsx). Text may be gzipped.
    nodes : path, optional
        A table with one row for each node.
    group_attr : name or list of names, optional
        Attributes to tidy as groups and to spell as given here. A node table's columns with few
        values are tidied anyway.
    missing_values : list of str, optional
        The group values that mean unknown, in place of the usual spellings. Blank always does.
    format : str, optional
        An ending such as "csv", where the file's own does not tell.
    encoding : str, optional
        The code page of text that is not Unicode.
    delimiter, decimal : str, optional
        What separates cells, and the weights' decimal mark.
    comments : bool, optional
        Whether every line that starts with #, % or // is a comment, or none is.
    header : bool, optional
        Whether the edge list has a header.
    source, target, node_id : column name, or number from 1, optional
        The columns with an edge's ends, and with the node table's ids.
    weight : column name, number from 1, or None
        The column or edge attribute that becomes `weight`. None reads no weights.
    node_columns : list of str, optional
        Names for the columns of a node table that has no header.
    sheet, node_sheet : str, optional
        The workbook's sheets with the edges and with the nodes.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("edges.csv").write_text("Source;Target;Weight\\n007;7;1,5\\n")
    >>> _ = Path("people.csv").write_text("Id,Gender\\n007,F\\n7,M\\n")
    >>> G = read_graph("edges.csv", "people.csv")
    >>> G.nodes["007"], G.edges["007", "7"]
    ({'gender': 'F'}, {'weight': 1.5})
    """
    path = files.as_path("path", path)
    form = format_of(path, format)
    _check_text_options(encoding, delimiter, decimal)
    header = None if header is None else _options.flag("header", header)
    comments = None if comments is None else _options.flag("comments", comments)
    groups = GroupOptions(
        _texts("group_attr", group_attr) or [], _texts("missing_values", missing_values)
    )
    node_options = NodeOptions(node_id, _texts("node_columns", node_columns))

    def text_table(path: Path) -> Table:
        text = files.decode(path, files.read_bytes(path), encoding)
        return read_delimited(path, text, delimiter, comments)

    with _collector_paused():
        book = Workbook(path, comments) if form == "xlsx" else None
        people = None
        if nodes is not None and files.as_path("nodes", nodes).suffix.lower() != ".xlsx":
            people = text_table(files.as_path("nodes", nodes))
        elif nodes is not None or node_sheet is not None:
            node_book = Workbook(files.as_path("nodes", nodes or path), comments)
            people = node_book.sheet("node_sheet", node_sheet, "nodes")

        if form in PARSERS:
            graph = read_graph_file(path, form, encoding, weight)
            tidy_graph(path, graph, groups)
        else:
            edges = book.sheet("sheet", sheet, "edges") if book else text_table(path)
            if book and people is None and book.named("nodes") is not edges:
                people = book.named("nodes")
            cells = {cell for row in people.rows[1:] for cell in row} if people else set()
            options = EdgeOptions(header, source, target, weight, decimal)
            graph = graph_from_table(edges, options, cells)
        if people is not None:
            add_node_table(graph, people, node_options, groups)
    return graph
