"""Graph files as their tools write them, and their drawings."""

import json
import random
import re
from itertools import product
from pathlib import Path

import igraph
import networkx as nx
import pytest
from helpers import exhaustive
from hypothesis import given, settings
from hypothesis import strategies as st
from table_helpers import read, save, weights

from nx_fair_cluster import FairClusterError, read_graph, write_graph
from nx_fair_cluster._io.formats.known import FORMATS
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.drawing import drawings

pytestmark = pytest.mark.filterwarnings("ignore")  # igraph warns that it passes over drawings

CASES = Path(__file__).parents[1] / "cases"
PATH = {"a b": 1, "b c": 1}
DRAWN = ["graphml", "gexf", "gml", "net", "paj", "cyjs", "xgmml"]
GEXF = '<gexf><graph>{}<nodes><node id="a">{}</node><node id="b"/></nodes><edges>{}</edges></graph></gexf>'


@pytest.mark.parametrize(
    "name, text, expected",
    [
        ("g.dl", "DL n=3 format=lowerhalf diagonal absent labels: a b c data: 1 0 1", PATH),
        ("g.dl", "dl N = 3, FORMAT = UPPERHALF DIAGONAL PRESENT\nlabels:\na\nb\nc\ndata:\n0 1 0\n0 1\n0", PATH),
        ("g.dl", "dl n=3 labels embedded data:\na b c\nc 0 1 0\na 0 1 0\nb 1 0 1", PATH),
        ("g.dl", "dl n=3 format=nodelist1 labels: a,b,c data:\n2 1 3", PATH),
        ("g.dl", 'dl n=2 format=el1\nlabels embedded:\ndata:\n"a x" b 2.5', {"a x b": 2.5}),
        ("g.dl", "dl nr=2 nc=1 row labels: a c col labels: b data: 1 1", PATH),
        ("g.sif", "a\tis with\tb\nb\tis with\ta\tc\nd e\n", PATH),
        ("g.net", '*Vertices 3\n1 a\n2 b\n3 c\n*Matrix\n0 1 0 0\n0 1\n0 0 0\n', PATH),
        ("g.net", '*vertices 3\n1 a [1-3]\n2 b\n3 c\n*arcs\n*edges\n1 2 1 [1]\n2 3 l "x y"\n', PATH),
        ("g.json", '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}', {"a b": 1}),
        ("g.json", '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": {"id": "a"}, "target": {"id": "b"}}]}', {"a b": 1}),
        ("g.json", json.dumps(nx.adjacency_data(nx.path_graph("abc"))), PATH),
        ("g.json", '{"type":"node","id":"a"}\n{"type":"node","id":"b"}\n{"type":"relationship","label":"KNOWS","start":{"id":"a"},"end":{"id":"b"}}', {"a b": 1}),
        ("g.graphml", '<graphml><graph><node id="a"><graph><node id="b"/><node id="c"/><edge source="b" target="c"/></graph></node><edge source="a" target="b"/></graph></graphml>', PATH),
        ("g.gml", 'Creator "x" graph [ # note\n node [ id 1 label "a" ] node [ id 2 label "b" ] edge [ source 1 target 2 weight 1e-05 ] ]', {"a b": 1e-5}),
    ],
)  # fmt: skip
def test_variants(name, text, expected):
    assert weights(read(text, name=name)[0]) == expected


@pytest.mark.parametrize(
    "name, text",
    [
        ("g.dl", "dl n=3 nm=2 labels: a b c matrix labels: likes hates data: 0 1 0 1 0 0 0 0 0 0 0 1 0 0 0 1 0 0"),
        ("g.dl", "dl n=3 nm=2 format=edgelist1 labels embedded matrix labels: likes hates data:\na b\n!\na c"),
        ("g.sif", "a likes b\na hates c"),
        ("g.net", '*Vertices 3\n1 a\n2 b\n*Arcs :1 "likes"\n*Arcs :2 "hates"\n*Arcs\n1: 1 2\n2: 1 3'),
        ("g.paj", "*Network likes.net\n*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n*Network hates\n*Vertices 1"),
        ("g.gexf", GEXF.format("", "", '<edge source="a" target="b" kind="likes"/><edge source="a" target="b" kind="hates"/>')),
        ("g.graphml", '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b" label="likes"/><edge source="a" target="b" label="hates"/></graph></graphml>'),
    ],
)  # fmt: skip
def test_relations_are_never_merged_in_silence(name, text):
    with pytest.raises(FairClusterError, match="'likes', 'hates'.*`relation`"):
        read(text, name=name)
    G = read(text, name=name, relation="Likes")[0]
    assert weights(G) == {"a b": 1} and G.size() == 1
    with pytest.raises(FairClusterError, match="relations are: 'likes'"):
        read(text, name=name, relation="loves")


def test_an_attribute_that_changes_takes_its_last_value():
    values = '<attvalue for="0" value="2" start="10"/><attvalue for="0" value="1" start="9"/>'
    declared = (
        '<attributes class="node"><attribute id="0" title="form" type="integer"/></attributes>'
    )
    G, notes = read(GEXF.format(declared, values, ""), name="g.gexf")
    assert G.nodes["a"] == {"form": 2} and "last value: 'form'" in notes


def test_directed_overrides_what_a_file_declares():
    write_graph(nx.DiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 3})]), "d.gexf")
    assert list(read_graph("d.gexf", directed=False).edges(data="weight")) == [("a", "b", 3)]
    write_graph(nx.Graph([("a", "b")]), "u.gexf")
    assert set(read_graph("u.gexf", directed=True).edges) == {("a", "b"), ("b", "a")}


@pytest.mark.parametrize("first, second", list(product(DRAWN, DRAWN)))
def test_a_drawing_carries_across_formats(first, second):
    G = nx.Graph([("a", "b")])
    for node, x in (("a", 112.5), ("b", 0.0)):
        colour = {"r": 217, "g": 95, "b": 2}
        G.nodes[node]["viz"] = {"position": {"x": x, "y": -40.25}, "size": 7.5, "color": colour}
    for ending in (first, second):
        write_graph(G, f"g.{ending}")
        G = read_graph(f"g.{ending}")
    view = adapt(G)
    found = [(d.x, d.y, d.size, d.colour) for d in drawings(view.attribute_names(), view.values)]
    assert found == [(x, -40.25, 7.5, "#D95F02") for x in (112.5, 0.0)]
    if second in ("graphml", "gml", "net"):
        assert igraph.Graph.Read(f"g.{second}").ecount() == 1
    if second in ("graphml", "gexf", "gml"):
        assert getattr(nx, f"read_{second}")(f"g.{second}").size() == 1


def test_coordinates_that_are_not_the_drawing_are_kept():
    G = nx.Graph()
    G.add_node("a", x=51.5, y=0.1, viz={"position": {"x": 1.0, "y": 2.0}})
    write_graph(G, "g.graphml")
    assert {"x": 1, "y": 2, "x_": 51.5, "y_": 0.1}.items() <= read_graph("g.graphml").nodes[
        "a"
    ].items()


def test_cytoscape_can_join_the_edges_to_the_nodes():
    write_graph(nx.path_graph(3), "g.cyjs")
    elements = json.loads(Path("g.cyjs").read_text())["elements"]
    ends = {edge["data"][end] for edge in elements["edges"] for end in ("source", "target")}
    assert ends == {node["data"]["id"] for node in elements["nodes"]} == {"0", "1", "2"}
    assert list(read_graph("g.cyjs").edges) == [(0, 1), (1, 2)]


@pytest.mark.parametrize("ending", ["graphml", "gexf"])
def test_a_multigraphs_edge_ids_are_unique(ending):
    write_graph(nx.MultiGraph([(0, 1), (0, 1), (1, 2), (1, 2)], name=7), f"g.{ending}")
    assert len(set(re.findall('<edge id="(.*?)"', Path(f"g.{ending}").read_text()))) == 4


def test_a_sheet_that_would_be_too_large_is_refused():
    G = nx.Graph()
    G.add_node(0, **{f"a{n}": n for n in range(2**14)})
    for graph, limit in ((G, "16,384 columns"), (igraph.Graph(2**20), "1,048,576 rows")):
        with pytest.raises(FairClusterError, match=limit):
            write_graph(graph, "g.xlsx")


@pytest.mark.parametrize(
    "name, text",
    [
        ("g.net", "*Vertices 20000000\n*Edges\n"),
        ("g.dl", "dl n=20000000 format=el1 data:"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n20000000 20000000 0\n"),
    ],
)
def test_a_small_file_cannot_declare_a_huge_graph(name, text):
    with pytest.raises(FairClusterError, match="past the limit"):
        read(text, name=name)


def test_a_long_run_of_digits_is_a_value():
    long = "1" * 250_000 + "x"
    assert read(f"*Vertices 1\n1 a {long} b\n", name="g.net")[0].nodes["a"] == {long: "b"}


def read_or_refuse(name, content):
    try:
        G = read_graph(save(name, content))
    except FairClusterError as error:
        assert not re.search("Error|Traceback", str(error))
    else:
        assert isinstance(G, nx.Graph)


@pytest.mark.parametrize("path", sorted(CASES.glob("*/*")), ids=lambda path: path.name)
@pytest.mark.parametrize("rounds", [3, *exhaustive(25)])
def test_a_damaged_file_gives_a_graph_or_our_own_error(path, rounds):
    rng = random.Random(path.name)
    parts = re.findall(rb"\w+|\s+|.", path.read_bytes(), re.DOTALL)
    others = [
        b"",
        b"-1",
        b"0",
        b"9" * 30,
        b"1e999",
        b"null",
        b"[]",
        b"{}",
        b'"',
        b"\n",
        "²".encode(),
    ]
    for _ in range(rounds):
        changed = list(parts)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(changed))
            changed[start : start + rng.choice([0, 1, 1, 3, 20])] = [
                rng.choice(rng.choice([parts, others]))
            ]
        read_or_refuse(path.name, b"".join(changed))


@settings(max_examples=25)
@given(content=st.binary(max_size=60) | st.text('0123 ,\n"a[]{}:*<>', max_size=40).map(str.encode))
@pytest.mark.parametrize("ending", [*FORMATS, "txt", "adjlist", "mtx", "npz", "zip", "parquet"])
def test_any_bytes_give_a_graph_or_our_own_error(ending, content):
    read_or_refuse(f"g.{ending}", content)
