"""The one table of graph formats, and what follows the reading of any of them."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..._network.network import Columns, as_list
from ..._network.weights import note_unused_weight, unknown_weight
from .. import relations
from ..merging import both_ways, merge_rows
from ..options import ReadOptions
from ..tables.cells import typed
from ..text import as_utf8, encoding_of
from . import cytoscape, dl, gexf, gml, graphml, node_link, node_tables, pajek, sif, xgmml
from .builder import Builder
from .portable import Abilities, Portable


class Format(NamedTuple):
    """A reader takes UTF-8 text, and a writer what `can` allows."""

    read: Callable[[Builder, bytes], Columns] | None
    write: Callable[[Portable], bytes] | None = None
    can: Abilities = Abilities()


FORMATS = {
    "graphml": Format(graphml.read, graphml.write, graphml.CAN),
    "gexf": Format(gexf.read, gexf.write, gexf.CAN),
    "gml": Format(gml.read, gml.write, gml.CAN),
    "net": Format(pajek.read, pajek.write, pajek.CAN),
    "pajek": Format(pajek.read, pajek.write, pajek.CAN),
    "paj": Format(pajek.read, pajek.write_project, pajek.CAN),
    "json": Format(node_link.read, node_link.write, node_link.CAN),
    "cyjs": Format(node_link.read, cytoscape.write, cytoscape.CAN),
    "xgmml": Format(xgmml.read, xgmml.write, xgmml.CAN),
    "dl": Format(dl.read),
    "sif": Format(sif.read),
    "csv": Format(None, partial(node_tables.write_delimited, ","), node_tables.CAN),
    "tsv": Format(None, partial(node_tables.write_delimited, "\t"), node_tables.CAN),
    "xlsx": Format(None, node_tables.write_workbook, node_tables.WORKBOOK_CAN),
}
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)""")
_DECLARATION = re.compile(rb"(\s*)<\?xml[^>]*\?>")


def _choose_weight(path: Path, held: Columns, options: ReadOptions) -> None:
    columns, weight = held.of_edges, options.weight
    note_unused_weight(weight, columns)
    if options.names_weight and weight not in columns:
        raise unknown_weight(weight, columns)
    chosen = as_list(columns.pop(weight, []))
    columns.pop("weight", None)
    if chosen:
        numbers = typed({value for value in chosen if isinstance(value, str)})
        columns["weight"] = [numbers[v] if isinstance(v, str) else v for v in chosen]


def read_graph_file(path: Path, form: str, content: bytes, options: ReadOptions) -> Columns:
    """The graph in a file of one of the formats that have a reader."""
    declared = _DECLARED_ENCODING.match(content)
    encoding = options.encoding or (declared[1].decode() if declared else None)
    content = as_utf8(path, content, encoding_of(path, content, encoding))
    if declaration := _DECLARATION.match(content):  # it may name the encoding that the text had
        content = declaration[1] + content[declaration.end() :]
    reader = FORMATS[form].read
    assert reader is not None
    held = reader(graph := Builder(path, options), content)
    _choose_weight(path, held, options)
    relations.weigh(held, graph.relation_weights)
    if options.directed and not held.directed:
        both_ways(held)
    elif options.directed is False and held.directed:
        held.directed = False
        merge_rows(path, held, options)
    return held
