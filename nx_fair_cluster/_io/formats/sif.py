"""SIF, Cytoscape's simple format: a node, a kind of tie, and the nodes at its other ends."""

from __future__ import annotations

from ..._network.network import Columns
from .builder import Builder


def read(graph: Builder, content: bytes) -> Columns:
    """If there is any tab, only tabs separate. A tie that is listed again counts once."""
    seen = set()
    separator = "\t" if b"\t" in content else None
    for number, line in enumerate(content.decode().split("\n"), 1):
        cells = list(filter(None, map(str.strip, line.split(separator))))
        if len(cells) == 2:
            raise graph.fault(
                "a line is a node alone, or a node, a kind of tie and other nodes.", number
            )
        nodes = list(map(graph.place, cells[:1] + cells[2:]))
        for other in nodes[1:]:
            if (tie := (cells[1], *sorted((nodes[0], other)))) not in seen:
                seen.add(tie)
                graph.edge(nodes[0], other, {"interaction": cells[1]}, False, cells[1])
    if not graph.nodes:
        raise graph.fault("there is no network in it.")
    return graph.finish()
