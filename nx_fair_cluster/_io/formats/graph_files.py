"""Graph formats, through networkx's parsers, with checks for what those lose in silence."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import networkx as nx

from ..._errors import FairClusterError
from ..._network.groups import is_missing
from ..._network.weights import unknown_weight
from ..._text import printable, show
from ..files import MOST_NESTING, decode, note, problem, read_bytes
from ..tables.cells import typed
from ..xml_guard import count_elements
from .pajek import read_pajek

_DECLARATION = re.compile(r"\s*(<\?xml[^>]*\?>)?")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)""")
_GML_STRING = re.compile(r'"[^"]*"|#.*')
_JSON_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+(?:"|\\?\Z)', re.DOTALL)


def _check_nesting(path: Path, text: str, strings: re.Pattern[str]) -> None:
    depth = 0
    for bracket in re.sub(r"[^\[\]{}]+", "", strings.sub("", text)):
        depth += 1 if bracket in "[{" else -1
        if depth > MOST_NESTING:
            raise problem(path, f"it is nested past the limit of {MOST_NESTING} levels.")


def _named_by(graph: nx.Graph, attribute: str) -> nx.Graph | None:
    """The graph with an attribute's values as its nodes, if each node has its own."""
    names = dict(graph.nodes(data=attribute))
    usable = all(isinstance(name, str | int | float) for name in names.values())
    if not usable or len(set(names.values())) < len(graph):
        return None
    for data in graph.nodes.values():
        del data[attribute]
    return nx.relabel_nodes(graph, names)


def _xml(path: Path, text: str, parse: Callable[[BytesIO], nx.Graph]) -> nx.Graph:
    content = _DECLARATION.sub("", text, count=1).encode()
    counts = count_elements(path, content)
    graph = parse(BytesIO(content))
    if len(graph) < counts["node"] or graph.number_of_edges() < counts["edge"]:
        raise problem(
            path,
            f"it lists {counts['node']:,} nodes and {counts['edge']:,} edges, but its first graph "
            f"has {len(graph):,} and {graph.number_of_edges():,}. Save one flat graph in which "
            "each id occurs once.",
        )
    if graph.graph.get("mode") == "static":
        del graph.graph["mode"]
    for kind, records in (("node", graph.nodes), ("edge", graph.edges)):
        for name, default in graph.graph.pop(f"{kind}_default", {}).items():
            for data in records.values():
                data.setdefault(name, default)
    return graph


def _graphml(path: Path, text: str) -> nx.Graph:
    graph = _xml(path, text, nx.read_graphml)
    if "Created by igraph" in text[:1000]:  # its ids are n0, n1 and so on
        return _named_by(graph, "name") or graph
    return graph


def _gexf(path: Path, text: str) -> nx.Graph:
    # networkx knows each version under one address only.
    old = "http://www.gexf.net/1.2draft"
    text = re.sub(
        r'(?<=")https?://(www\.)?gexf\.net/1\.[23](draft)?(?=(/viz)?")', old, text, count=4
    )
    graph = _xml(path, text, nx.read_gexf)
    for node, data in graph.nodes(data=True):
        if data.get("label", node) in (None, node):
            data.pop("label", None)
    for data in graph.edges.values():
        data.pop("id", None)
    return graph


def _gml(path: Path, text: str) -> nx.Graph:
    _check_nesting(path, text, _GML_STRING)
    # Some writers leave out the word that allows parallel edges, or the point in 1e-05.
    if not re.search(r"\bmultigraph\s+1", text):
        text = re.sub(r"\bmultigraph\s+0", "", text, count=1)
        text = re.sub(r"(?m)^(\s*graph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    text = re.sub(
        r'("[^"]*")|(?<=\s)([+-]?\d+)(?=[eE][+-]?\d+\b)', lambda m: m[1] or m[2] + ".0", text
    )
    graph = nx.parse_gml(text.split("\n"), label=None)
    first, second = ("name", "label") if "igraph" in text[:100] else ("label", "name")
    return _named_by(graph, first) or _named_by(graph, second) or graph


def _from_cytoscape(stored: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape's JSON as node-link JSON."""
    nodes, edges = ([e["data"] for e in stored["elements"].get(k, [])] for k in ("nodes", "edges"))
    for node in nodes:
        if str(node.get("value")) == node["id"]:  # networkx keeps the node itself there
            node["id"] = node.pop("value")
            if node.get("name") == str(node["id"]):
                del node["name"]
    return {**stored, "graph": dict(stored.get("data", {})), "nodes": nodes, "edges": edges}


def _json(path: Path, text: str) -> nx.Graph:
    _check_nesting(path, text, _JSON_STRING)
    stored = json.loads(text)
    if isinstance(stored, dict) and "elements" in stored:
        stored = _from_cytoscape(stored)
    if not (isinstance(stored, dict) and "nodes" in stored and stored.keys() & {"edges", "links"}):
        raise problem(path, 'node-link JSON needs a list of "nodes" and one of "edges" or "links".')
    key = "edges" if "edges" in stored else "links"
    edges = [{name: v for name, v in edge.items() if name != "key"} for edge in stored[key]]
    listed = nx.node_link_graph({"nodes": stored["nodes"], "edges": []}, edges="edges")
    if len(listed) < len(stored["nodes"]):
        raise problem(path, "several nodes have the same id. Give each its own.")
    whole = {**stored, "multigraph": True, "graph": dict(stored.get("graph", {})), "edges": edges}
    graph = nx.node_link_graph(whole, edges="edges")
    for node in (node for node in graph if node not in listed):
        raise problem(path, f"an edge ends at {show(node)}, which is not the id of any node.")
    return graph


PARSERS = {
    "graphml": _graphml,
    "gexf": _gexf,
    "gml": _gml,
    "net": read_pajek,
    "pajek": read_pajek,
    "json": _json,
    "cyjs": _json,
}


def _tidy(graph: nx.Graph) -> nx.Graph:
    """Without None and NaN, and a multigraph only if it has parallel edges."""
    for data in graph.nodes.values():
        for name in [name for name, v in data.items() if not isinstance(v, str) and is_missing(v)]:
            del data[name]
    if graph.is_multigraph() and all(
        len(keys) == 1 for _, row in graph.adjacency() for keys in row.values()
    ):
        return nx.DiGraph(graph) if graph.is_directed() else nx.Graph(graph)
    return graph


def _choose_weight(path: Path, graph: nx.Graph, weight: str | int | None) -> None:
    records = [data for *_, data in graph.edges(data=True)]
    names = dict.fromkeys(name for data in records for name in data)
    if weight == "weight":
        for name in ("Weight", "WEIGHT", "value"):
            if name in names and "weight" not in names:
                note(path, f"{show(name)} is not used as a weight; to use it, pass `weight`.")
    elif weight is not None and weight not in names:
        raise unknown_weight(weight, names)
    chosen = [data.pop(weight, None) for data in records]
    numbers = typed({value for value in chosen if isinstance(value, str)})
    for data, value in zip(records, chosen, strict=True):
        data.pop("weight", None)
        if value is not None:
            data["weight"] = numbers[value] if isinstance(value, str) else value


def read_graph_file(
    path: Path, form: str, encoding: str | None, weight: str | int | None
) -> nx.Graph:
    """The graph in a file of one of the PARSERS' formats."""
    content = read_bytes(path)
    if not encoding and (declared := _DECLARED_ENCODING.match(content)):
        encoding = declared[1].decode()
    text = decode(path, content, encoding)
    del content
    try:
        graph = _tidy(PARSERS[form](path, text))
    except (FairClusterError, MemoryError, Warning):
        raise
    except Exception as error:  # on a broken file, the parsers raise whatever happens to go wrong
        cause = f"{'no ' * isinstance(error, KeyError)}{printable(error, 150)}"
        raise problem(path, f"this cannot be read as {form} ({cause}).") from None
    _choose_weight(path, graph, weight)
    return graph
