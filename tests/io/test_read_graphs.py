"""Graph formats from other writers, and the limits."""

import gzip
import json
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import pytest

from nx_fair_cluster import FairClusterError, FairClusterWarning, read_graph
from nx_fair_cluster._io import files

GRAPHML = """<?xml version="1.0" encoding="{}"?>{}
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="g" for="node" attr.name="Gender" attr.type="string"><default>F</default></key>
<graph edgedefault="undirected"><node id="Zoë"/><node id="b"><data key="g">M</data></node>{}
<edge source="Zoë" target="b"/></graph></graphml>"""
ENTITY = '<!DOCTYPE x [<!ENTITY a "b">]>'


def read(name, content, **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_graph(name, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
def test_graphml_encodings_and_defaults(encoding):
    G = read("g.graphml", GRAPHML.format(encoding, "", "").encode(encoding), group_attr="gender")
    assert dict(G.nodes(data=True)) == {"Zoë": {"gender": "F"}, "b": {"gender": "M"}}


@pytest.mark.parametrize("ending", ["graphml", "gml"])
def test_igraphs_own_files(ending):
    g = igraph.Graph([(0, 1), (0, 1), (1, 2)], edge_attrs={"weight": [1e-5, 2, 3]})
    g.vs["name"], g.vs["gender"] = ["a", "b", "c"], ["F", None, "M"]
    g.write(f"g.{ending}")
    with pytest.warns(FairClusterWarning, match="missing on 1 node"):
        G = read_graph(f"g.{ending}", group_attr="gender")
    assert dict(G.nodes(data="gender")) == {"a": "F", "b": None, "c": "M"}
    assert list(G.edges(data="weight")) == [("a", "b", 1e-5), ("a", "b", 2), ("b", "c", 3)]


def test_gephis_gexf():
    G = read(
        "g.gexf",
        """<gexf xmlns="http://gexf.net/1.3" version="1.3" xmlns:viz="http://gexf.net/1.3/viz">
        <graph defaultedgetype="directed" mode="static"><attributes class="node">
        <attribute id="0" title="gender" type="string"/></attributes><nodes>
        <node id="1" label="Ann"><attvalues><attvalue for="0" value="F"/></attvalues>
        <viz:size value="3"/></node><node id="2"/></nodes>
        <edges><edge id="0" source="1" target="2" weight="2"/></edges></graph></gexf>""",
    )
    assert G.nodes["1"] == {"gender": "F", "label": "Ann", "viz": {"size": 3}}
    assert G.is_directed() and list(G.edges(data="weight")) == [("1", "2", 2)]


@pytest.mark.parametrize(
    "body",
    [
        "*Edges\n1 2\n\n% note\n2 3 1\n",
        "*Arcs\n1 2\n*Edges\n2 3\n",
        "*Edgeslist\n2 1 3\n",
        "*Matrix\n0 1.0 0\n0 0 1\n0 0 0\n",
    ],
)
def test_pajek_sections(body):
    G = read("g.net", '*Network x\n*Vertices 3\n1 "O\'Neil A" 0.1 0.2 0.5\n2 b gender F\n' + body)
    assert set(map(frozenset, G.edges)) == {frozenset(["O'Neil A", "b"]), frozenset(["b", "3"])}
    assert G.nodes["b"] == {"gender": "F"}


def test_json_links_a_node_table_and_a_named_weight():
    stored = {"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2, "value": "4"}]}
    Path("people.csv").write_text("id,gender\n1,F\n2,M\n")
    with pytest.warns(FairClusterWarning, match="'value' but no 'weight'"):
        read("g.json", json.dumps(stored))
    G = read_graph("g.json", "people.csv", weight="value")
    assert dict(G.nodes(data="gender")) == {1: "F", 2: "M"} and G.edges[1, 2] == {"weight": 4}


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("g.graphml", GRAPHML.format("utf-8", ENTITY, ""), "entities"),
        ("g.gexf", GRAPHML.format("utf-16", ENTITY, "").encode("utf-16"), "entities"),
        ("g.graphml", GRAPHML.format("utf-8", "", '<node id="b"/>'), "each id occurs once"),
        ("g.graphml", GRAPHML.format("utf-8", "", "")[:-30], "cut or corrupt"),
        ("g.graphml", "<a>" * 999, "nested past"),
        ("g.json", "[" * 99_999, "nested past"),
        ("g.gml", "graph [ " + "a [ " * 999, "nested past"),
        ("g.json", '{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": 2}]}', "ends at 2"),
        ("g.json", '{"nodes": [{"id": 1}, {"id": 1}], "edges": []}', "same id"),
        ("g.json", "[1]", "needs a list"),
        ("g.gml", "graph [ node [ id 1 ] edge [ source 1 ] ]", "cannot be read as gml"),
        ("g.net", "*Vertices 99999999999\n", "past the limit"),
        ("g.net", "*Vertices 2\n*Edges\n1 3\n", "line 3"),
        ("g.net", "*Vertices 2\n*Edges\n1 2 1,5\n", "line 3"),
        ("g.net", "", "no network"),
        ("g.pickle", "x", "the ending must be"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(name, content, message):
    with pytest.raises(FairClusterError, match=message):
        read(name, content)


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 10_000)
    with pytest.raises(FairClusterError, match="past the limit"):
        read("g.csv.gz", gzip.compress(b"1,2\n" * 3000))
    for content, message in ((" " * 20_000, "past the limit"), (ENTITY + "<x/>", "entities")):
        with zipfile.ZipFile("g.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", content)
        with pytest.raises(FairClusterError, match=message):
            read_graph("g.xlsx")


def test_a_missing_file():
    with pytest.raises(FileNotFoundError, match="Cannot read absent.csv") as caught:
        read_graph("absent.csv")
    assert isinstance(caught.value, FairClusterError)


def test_networkxs_own_pajek():
    nx.write_pajek(nx.karate_club_graph(), "g.net")
    G = read_graph("g.net")
    assert G.nodes["0"] == {"club": "Mr. Hi"} and G.size("weight") == 231
