"""JSON lists of nodes and links: networkx, d3, vis.js, graphology, JSON Graph and Neo4j."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable
from typing import Any

from ..._network.network import Columns
from ..._text import show
from ..files import MOST_NESTING, note
from . import cytoscape
from .builder import Builder
from .portable import Abilities, Portable, as_lines, words

CAN = Abilities(words("id"), words("source target key"), nested=True)
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+(?:"|\\?\Z)', re.DOTALL)
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("start", "end"),
    ("startNode", "endNode"),
    ("v", "w"),
)
_WRAPPERS = ("attributes", "properties", "metadata")
_Record = dict[str, Any]


def _load(graph: Builder, text: str) -> Any:
    depth = 0
    for bracket in re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text)):
        depth += 1 if bracket in "[{" else -1
        if depth > MOST_NESTING:
            raise graph.fault(f"it is nested past the limit of {MOST_NESTING} levels.")
    try:
        if re.match(r'\{"type": ?"node".*\}\n\{', text):  # Neo4j writes an object a line
            items = [json.loads(line) for line in text.split("\n") if line.strip()]
            kinds = {"nodes": "node", "rels": "relationship"}
            return {
                key: [i for i in items if isinstance(i, dict) and i.get("type") == kind]
                for key, kind in kinds.items()
            }
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise graph.fault(
            f"the JSON is cut or corrupt at character {error.colno}.", error.lineno
        ) from None
    except ValueError:
        raise graph.fault("a number in it has thousands of digits.") from None


def _records(graph: Builder, kind: str, items: Any) -> list[_Record]:
    """A list of objects, or an object of them by id. A bare node or pair stands for an object."""
    if isinstance(items, dict):
        items = [
            {"id": key} | item if isinstance(item, dict) else item for key, item in items.items()
        ]
    if not isinstance(items, list):
        raise graph.fault(f'its "{kind}" are not a list.')

    def bare(item: Any) -> _Record:
        parts = item if isinstance(item, list) else []
        return (
            {"id": item}
            if kind == "nodes"
            else dict(zip((*_ENDS[0], "weight"), parts, strict=False))
        )

    return [item if isinstance(item, dict) else bare(item) for item in items]


def _hashable(node: Any) -> Hashable:
    if isinstance(node, dict):  # d3 puts the node itself at a link's end, and Neo4j a part of it
        return _hashable(next((node[key] for key in ("id", "name", "index") if key in node), None))
    return tuple(_hashable(part) for part in node) if isinstance(node, list) else node


def _unwrapped(record: _Record, wrappers: tuple[str, ...]) -> _Record:
    for name in wrappers:
        if isinstance(record.get(name), dict):
            record |= record.pop(name)
    return record


def _by_name(graph: Builder, ends: list[Hashable], named: bool) -> dict[Hashable, int] | None:
    for key in ("name", "label"):
        names = {str(data.get(key)): place for place, data in enumerate(graph.nodes)}
        distinct = len(names) == len(graph.places)
        if distinct and all(isinstance(end, str) and end in names for end in ends):
            if not named:
                graph.name_by(key)
            return {end: names[str(end)] for end in ends}
    return None


def _resolver(graph: Builder, ends: list[Hashable], named: bool) -> dict[Hashable, int]:
    """What the links' ends are: ids, names, or positions in the list of nodes."""
    places = graph.places
    as_text: dict[Hashable, int] = {str(node): place for node, place in places.items()}
    if all(end in places for end in ends):
        return places
    if all(str(end) in as_text for end in ends):
        return {end: as_text[str(end)] for end in ends}
    if found := _by_name(graph, ends, named):
        return found
    if all(type(end) is int and 0 <= end < len(places) for end in ends):
        if any(end in places for end in ends):
            note(
                graph.path,
                "the links' ends are not all ids, so they were read as positions from 0.",
            )
        return {place: place for place in range(len(places))}
    stranger = next(end for end in ends if end not in places)
    raise graph.fault(f"an edge ends at {show(stranger)}, which is not the id of any node.")


def _one_graph(graph: Builder, stored: Any) -> Any:
    """JSON Graph may hold a list of graphs."""
    if not (isinstance(stored, dict) and isinstance(tops := stored.get("graphs"), list) and tops):
        return stored
    names = (str(t.get("label", t.get("id", ""))) if isinstance(t, dict) else "" for t in tops)
    return {"graph": tops[graph.one_of(names)]}


def _describe(graph: Builder, stored: Any) -> str:
    """Set what is said of the whole graph, and give the key of its edges."""
    lists = ("edges", "links", "rels", "relationships", "adjacency")
    key = next((name for name in lists if isinstance(stored, dict) and name in stored), None)
    if key is None or "nodes" not in stored:
        raise graph.fault('node-link JSON needs a list of "nodes" and one of "edges" or "links".')
    about, options = stored.get("graph", stored.get("attributes")), stored.get("options")
    graph.about = dict(about) if isinstance(about, dict) else {}
    kind = options.get("type", "mixed") if isinstance(options, dict) else None
    usually = kind in ("directed", "mixed") or key.startswith("rel")
    graph.directed = stored.get("directed", usually) is True
    return key


def _add_nodes(graph: Builder, stored: Any, wrappers: tuple[str, ...]) -> str | None:
    """Add the nodes, and give the key of their ids."""
    nodes = _records(graph, "nodes", stored)
    id_key = next((name for name in ("id", "key") if any(name in node for node in nodes)), None)
    for place, node in enumerate(nodes):
        own = _hashable(node.pop(id_key, place)) if id_key else place
        if own is None:
            raise graph.fault(f"node {place + 1} of the list has no id.")
        graph.node(own, _unwrapped(node, wrappers))
    return id_key


def _edge_records(graph: Builder, key: str, stored: Any) -> list[dict[str, Any]]:
    if key != "adjacency":
        return _records(graph, key, stored)
    rows = zip(graph.places, stored if isinstance(stored, list) else (), strict=False)
    return [
        {n: v for n, v in edge.items() if n != "id"} | {"source": u, "target": edge.get("id")}
        for u, row in rows
        for edge in _records(graph, key, row)
    ]


def _pop_ends(graph: Builder, edge: dict[str, Any], place: int) -> list[Hashable]:
    for pair in _ENDS:
        if pair[0] in edge and pair[1] in edge:
            return [_hashable(edge.pop(name)) for name in pair]
    raise graph.fault(f'edge {place} of the list has no "source" and "target", or "from" and "to".')


def _has_nested_weights(edges: list[_Record]) -> bool:
    return any(isinstance(edge.get("data"), dict) and "weight" in edge["data"] for edge in edges)


def read(graph: Builder, content: bytes) -> Columns:
    stored = _one_graph(graph, _load(graph, content.decode()))
    if cytoscape.holds_elements(stored):
        return cytoscape.read(graph, stored)
    wrapped = isinstance(stored, dict) and "multigraph" not in stored  # networkx nests nothing
    if wrapped and "nodes" not in stored and isinstance(stored.get("graph"), dict):
        stored = {"directed": True} | stored["graph"]  # JSON Graph
    key = _describe(graph, stored)
    # In a file that networkx wrote, which has a "graph", "data" is an attribute like any other.
    wrappers = _WRAPPERS * wrapped + ("data",) * (wrapped or "graph" not in stored)
    id_key = _add_nodes(graph, stored["nodes"], wrappers)
    edges = _edge_records(graph, key, stored[key])
    if "data" not in wrappers and _has_nested_weights(edges):
        note(graph.path, 'the weights inside "data" were not used. Move them beside "source".')
    pairs = [_pop_ends(graph, edge, place) for place, edge in enumerate(edges, 1)]
    index = _resolver(graph, [end for pair in pairs for end in pair], id_key is not None)
    for (u, v), edge in zip(pairs, edges, strict=True):
        edge.pop("key", None)
        directed = graph.directed
        if wrapped:
            directed = (
                edge.pop("directed", directed) is True and edge.pop("undirected", False) is not True
            )
        relation = edge.get("label", edge.get("type")) if key.startswith("rel") else None
        if key != "adjacency" or directed or index[u] <= index[v]:
            graph.edge(
                index[u], index[v], _unwrapped(edge, wrappers), directed, str(relation or "")
            )
    return graph.finish()


def write(held: Portable) -> bytes:
    for axis in "xy":  # where d3, vis.js and sigma look for a position
        if axis not in held.of_nodes:
            held.set_drawn(axis, [getattr(drawing, axis) for drawing in held.drawings or ()])
    parallel = held.has_parallel_edges()
    edges = [data | {"source": u, "target": v} for u, v, data in held.edge_rows()]
    stored = {
        "directed": held.directed,
        "multigraph": parallel,
        "graph": held.of_graph,
        "nodes": [data | {"id": node} for node, data in held.node_rows()],
        "edges": [edge | {"key": key} for edge, key in zip(edges, held.edge_keys(), strict=True)]
        if parallel
        else edges,
    }
    return as_lines([json.dumps(stored, allow_nan=False)])
