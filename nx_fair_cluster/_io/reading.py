"""The one way from files and frames to columns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._libraries import collector_paused, load_polars
from .._messages import arg
from .._network.network import Columns
from .._text import counted
from . import files, relations
from .formats import pajek
from .formats.known import read_graph_file
from .group_values import tidy_graph
from .merging import merge_rows
from .options import ReadOptions
from .sources import READABLE, TEXT_TABLES, WORKBOOKS, Source

if TYPE_CHECKING:
    from .tables.node_table import Sheet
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
        banners = {"mtx": entries.MARKET, "konect": entries.KONECT}
        form = next((name for name, banner in banners.items() if banner.match(edges.content)), form)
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
    edges: Source, people: Table | None, options: ReadOptions
) -> tuple[Columns, Sheet | None, Table | None]:
    """The graph, a roster's rows, and the node table, which a workbook may bring itself."""
    import polars as pl

    from .tables.shapes.recognise import read_table

    if edges.form == "adjlist":
        options = replace(options, shape=options.shape or "neighbours")
    if edges.form in WORKBOOKS:
        book = edges.workbook(options)
        table = book.sheet(
            "sheet",
            options.sheet,
            ("edges",),
            (options.group_attr or ()) if people is None else (),
        )
        if people is None and options.node_sheet is not None:
            people = book.sheet("node_sheet", options.node_sheet, _NODE_SHEETS)
        elif people is None and book.named(*_NODE_SHEETS) is not table:
            people = book.named(*_NODE_SHEETS)
    else:
        table = edges.table(options)
    cells = pl.Series([], dtype=pl.String)
    if people is not None:
        cells = people.texts.gather(people.distinct(people.only(slice(1, None)).cells()[2]))
        options = replace(options, node_id=None)
    return *read_table(table, options, cells), people


def _note_one_way_choices(path: Path, held: Columns, options: ReadOptions) -> None:
    """A choice that is wrongly taken as returned would hide people who have no friend."""
    unsaid = options.for_placing and options.directed is None and not held.directed
    if unsaid and 0 < held.returned_share() < 1:
        files.note(
            path,
            "each tie counts as a choice both ways, though only some are listed so. If they say "
            f"who chose whom, pass {arg('directed', True)}.",
        )


def _note_blank_weights(path: Path, held: Columns) -> None:
    weights = held.of_edges.get("weight", [])
    blank = weights.count(None) if isinstance(weights, list) else weights.null_count()
    if 0 < blank < len(weights):
        rows = counted(blank, "row")
        files.note(
            path, f"the weight is blank in {rows}, where it counts as 1. Write 0 for no tie."
        )


def read(path: Any, nodes: Any, options: ReadOptions) -> Columns:
    """The graph in what the caller handed over."""
    edges = Source.of("path", path, options.format)
    return read_sources(edges, None if nodes is None else Source.of("nodes", nodes), options)[0]


def read_sources(
    edges: Source, second: Source | None, options: ReadOptions
) -> tuple[Columns, Sheet | None]:
    """The graph, and the table that has a row for each of its nodes, if there is one."""
    if second is not None or edges.form not in READABLE:
        load_polars()
    with collector_paused():
        if edges.form == "zip":
            edges, inside = edges.members(options, second is None)
            options = replace(
                options, sheet=None, node_sheet=options.node_sheet if second else None
            )
            second = second or inside
        if options.node_sheet is not None and not {edges.form, second and second.form} & {
            *WORKBOOKS
        }:
            raise files.problem(edges.path, f"{arg('node_sheet')} is for a workbook or an archive.")
        people, sheet = _node_table(second, options), None
        if edges.form in READABLE:
            held = read_graph_file(edges.path, edges.form, edges.content, options)
            tidy_graph(edges.path, held, options.groups)
        else:
            if not (found := _entries(edges, options)):
                found, sheet, people = _from_table(edges, people, options)
            held = found
            _note_blank_weights(edges.path, held)
            _note_one_way_choices(edges.path, held, options)
            merge_rows(edges.path, held)
            if edges.form == "mat":
                tidy_graph(edges.path, held, options.groups)
        if people is not None:
            from .tables.node_table import add_node_table

            sheet = add_node_table(held, people, options)
        elif second is not None:
            pajek.add_column(second.path, second.content, held, options)
            tidy_graph(second.path, held, options.groups)
        if people is not None or edges.form not in READABLE:
            from .tables.ids import note_alike

            held.ids = list(held.ids)
            note_alike(edges.path, held.ids)
    return held, sheet
