"""The one way from files and frames to columns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from .._libraries import collector_paused, load_polars
from .._messages import arg
from .._network.network import Columns
from .._text import counted
from . import files, relations
from .account import account
from .formats import pajek
from .formats.known import read_graph_file
from .group_values import tidy_graph
from .merging import merge_rows
from .options import ReadOptions
from .sources import READABLE, TEXT_TABLES, WORKBOOKS, Source

if TYPE_CHECKING:
    from .tables.node_table import NodeRows
    from .tables.table import Table

_NODE_SHEETS = ("nodes", "vertices")


def _node_table(nodes: Source | None, options: ReadOptions) -> Table | None:
    if nodes is None or nodes.form in pajek.COLUMN_FORMATS:
        return None
    if nodes.form in WORKBOOKS:
        return nodes.workbook(options).sheet("node_sheet", options.node_sheet, _NODE_SHEETS)
    return nodes.table(options, of_nodes=True)


def _entries(edges: Source, options: ReadOptions) -> Columns | None:
    """The graph of a matrix that is given by its entries, if this is one."""
    from .formats import sparse_matrix as entries

    form = edges.form
    if form in TEXT_TABLES and not (options.shape or options.source or options.names_weight):
        form = entries.announced_format(edges.content) or form
    readers: dict[str, Callable[..., Columns]] = {
        "mtx": entries.read_market,
        "konect": entries.read_konect,
        "npz": entries.read_npz,
        "sparse": entries.from_sparse,
    }
    if form == "mat":
        from .formats import matlab

        return matlab.read(edges.path, edges.content, options)
    if form not in readers:
        return None
    relations.chosen(edges.path, [], options.relation)
    return readers[form](edges.path, edges.content, options)


def _from_table(
    edges: Source, table: Table | None, people: Table | None, options: ReadOptions
) -> tuple[Columns, str, Table | None]:
    """The graph, its shape, and the node table, which a workbook may bring itself."""
    import polars as pl

    from .plausibility import check_upright
    from .tables.shapes.recognise import read_table

    if table is None:
        book, groups = edges.workbook(options), options.group_attr or ()
        table = book.sheet("sheet", options.sheet, ("edges",), groups if people is None else ())
        check_upright(table, options)
        if people is None and options.node_sheet is not None:
            people = book.sheet("node_sheet", options.node_sheet, _NODE_SHEETS)
        elif people is None and book.named(*_NODE_SHEETS) is not table:
            people = book.named(*_NODE_SHEETS)
    cells = pl.Series([], dtype=pl.String)
    if people is not None:
        cells = people.texts.gather(people.distinct(people.only(slice(1, None)).cells()[2]))
        options = replace(options, node_id=None)
    held, shape = read_table(table, options, cells)
    held.directed = bool(held.directed or options.directed)
    return held, shape, people


def _note_blank_weights(path: Path, held: Columns) -> None:
    weights = held.of_edges.get("weight", [])
    blank = weights.count(None) if isinstance(weights, list) else weights.null_count()
    if 0 < blank < len(weights):
        rows = counted(blank, "row")
        files.note(
            path, f"the weight is blank in {rows}, where it counts as 1. Write 0 for no tie."
        )


class Reading(NamedTuple):
    """A graph, and what it was read from."""

    held: Columns
    shape: str  # of a table; or "entries" for a sparse matrix, or "file" for a graph file
    rows: NodeRows | None = None  # a table with a row for each node


def read(path: Any, nodes: Any, options: ReadOptions) -> Columns:
    """The graph in what the caller handed over."""
    edges = Source.of("path", path, options.format)
    return read_sources(edges, None if nodes is None else Source.of("nodes", nodes), options).held


def _unpacked(
    edges: Source, second: Source | None, options: ReadOptions
) -> tuple[Source, Source | None, ReadOptions]:
    """The files inside an archive, if it is one, and the options as they then apply."""
    if edges.form == "zip":
        edges, inside = edges.members(options, second is None)
        options = replace(options, sheet=None, node_sheet=options.node_sheet if second else None)
        second = second or inside
    if options.node_sheet is not None and not {edges.form, second and second.form} & {*WORKBOOKS}:
        raise files.problem(edges.path, f"{arg('node_sheet')} is for a workbook or an archive.")
    if edges.form == "adjlist":
        options = replace(options, shape=options.shape or "neighbours")
    return edges, second, options


def _graph(
    edges: Source, second: Source | None, options: ReadOptions
) -> tuple[Columns, str, Table | None]:
    """The graph, its shape, and the node table that is yet to be joined to it."""
    if edges.form in READABLE:
        held = read_graph_file(edges.path, edges.form, edges.content, options)
        tidy_graph(edges.path, held, options.groups)
        account(edges.path, f"a .{edges.form} graph file")
        return held, "file", _node_table(second, options)
    if entries := _entries(edges, options):
        account(edges.path, "the entries of a sparse matrix")
        return entries, "entries", _node_table(second, options)
    from .plausibility import check_one_section, check_upright
    from .sheets.as_graph import sheet_graph

    if edges.form in TEXT_TABLES:
        check_one_section(edges.path, edges.content, options)
    table = None if edges.form in WORKBOOKS else edges.table(options)
    if table is not None:
        check_upright(table, options)
    if of_people := sheet_graph(edges, table, second, options):
        return of_people, "roster", None
    return _from_table(edges, table, _node_table(second, options), options)


def read_sources(edges: Source, second: Source | None, options: ReadOptions) -> Reading:
    """The graph in one source, with the attributes in a second."""
    if second is not None or edges.form not in READABLE:
        load_polars()
    with collector_paused():
        edges, second, options = _unpacked(edges, second, options)
        (held, shape, people), rows = _graph(edges, second, options), None
        if shape != "file":
            _note_blank_weights(edges.path, held)
            merge_rows(edges.path, held, options)
        if edges.form == "mat":
            tidy_graph(edges.path, held, options.groups)
        if people is not None:
            from .tables.node_table import add_node_table

            rows = add_node_table(held, people, options)
        elif second is not None and second.form in pajek.COLUMN_FORMATS:
            pajek.add_column(second.path, second.content, held, options)
            tidy_graph(second.path, held, options.groups)
        if people is not None or shape != "file":
            from .tables.ids import note_alike

            held.ids = list(held.ids)
            note_alike(edges.path, held.ids)
    return Reading(held, shape, rows)
