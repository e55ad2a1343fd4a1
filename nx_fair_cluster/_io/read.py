"""The public functions that read a graph from files and frames."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

from .._libraries import polars_may_hang
from .._network.network import Network
from .._progress import progress_bar
from . import after_fork, reading
from .options import ReadOptions

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    import polars as pl
    from scipy import sparse

Nodes: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pl.DataFrame | pl.LazyFrame"
Edges: TypeAlias = "Nodes | sparse.sparray | sparse.spmatrix"
Shape: TypeAlias = Literal["edges", "pairs", "matrix", "roster", "neighbours"]


def read_network(
    path: Edges,
    nodes: Nodes | None = None,
    *,
    directed: bool | None = None,
    shape: Shape | None = None,
    choices: str | Sequence[str] | None = None,
    relation: str | int | Sequence[str] | Mapping[str, float] | None = None,
    reciprocal: Literal["max", "sum"] = "max",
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
    progress: bool = False,
) -> Network:
    """Read a graph file, a table of any shape, a frame or a sparse matrix, and a node table.

    Most files need no options. Where one is ambiguous, the error names the option that settles
    it; what was tidied or assumed is reported as a FairClusterWarning. A table's attribute names
    become lower case. Ids from text are text, and those of a frame keep their type.

    Parameters
    ----------
    path : path, pandas or polars frame, or SciPy sparse matrix
        docs/files.md lists the formats. Text may be gzipped.
    nodes : path or frame, optional
        A table with one row for each node, or a Pajek .clu or .vec file.
    directed : bool, optional
        By default a table is undirected, and a graph file is what it declares.
    shape : "edges", "pairs", "matrix", "roster" or "neighbours", optional
        By default it is recognised from the content.
    choices : column name or list of them, optional
        A roster's columns that hold choices of friends.
    relation : name, list of names, or mapping from name to weight, optional
        Which of a file's several relations or waves to read. A pair's weights in them add up.
    reciprocal : "max" or "sum"
        Whether an undirected pair that is listed in both directions has the larger of their
        weights, as suits a survey, or their sum, as suits a log of mails.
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
        The workbook's sheets, or the archive's files, with the edges and with the nodes.
    progress : bool
        Show a progress bar on standard error.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("edges.csv").write_text("Source,Target\\nAna,Ben\\nBen,Cy\\n")
    >>> _ = Path("people.csv").write_text("Name,Gender\\nAna,F\\nBen,M\\nCy,M\\n")
    >>> read_network("edges.csv", "people.csv")
    <Network of 3 nodes and 2 edges, with 'gender'>
    """
    options = dict(locals())
    if polars_may_hang():
        return after_fork.elsewhere(read_network, options)
    del options["path"], options["nodes"]
    with progress_bar(progress) as options["progress"]:
        return Network(reading.read(path, nodes, ReadOptions(**options)))


def read_graph(
    path: Edges,
    nodes: Nodes | None = None,
    *,
    directed: bool | None = None,
    shape: Shape | None = None,
    choices: str | Sequence[str] | None = None,
    relation: str | int | Sequence[str] | Mapping[str, float] | None = None,
    reciprocal: Literal["max", "sum"] = "max",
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
    progress: bool = False,
) -> nx.Graph:
    """Read what `read_network` reads, with the same options, as a networkx graph.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("edges.csv").write_text("Source;Target;Weight\\n007;7;1,5\\n")
    >>> _ = Path("people.csv").write_text("Id,Gender\\n007,F\\n7,M\\n")
    >>> G = read_graph("edges.csv", "people.csv")
    >>> G.nodes["007"], G.edges["007", "7"]
    ({'gender': 'F'}, {'weight': 1.5})
    """
    network = read_network(**locals())
    with reading.collector_paused():
        return network.to_networkx()
