"""What write_graph writes reads back, and nothing is lost on the way."""

import csv
import json
import os
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pytest
from helpers import snapshot, to_igraph
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_fair_cluster import FairClusterError, FairClusterWarning, read_graph, write_graph

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

NETWORKX = {
    "graphml": nx.read_graphml,
    "gexf": nx.read_gexf,
    "gml": nx.read_gml,
    "net": nx.read_pajek,
    "json": lambda path: nx.node_link_graph(json.loads(Path(path).read_text()), edges="edges"),
    "cyjs": lambda path: nx.cytoscape_graph(json.loads(Path(path).read_text())),
}
IGRAPH = {"graphml": "id", "gml": "label", "net": "name"}
NAMES = ["=SUM(A1)", "007", "a b", "it's <x>"]


def labelled():
    G = nx.Graph([(NAMES[0], NAMES[1], {"weight": 2.5}), (NAMES[1], NAMES[2])])
    G.add_node(NAMES[3])
    nx.set_node_attributes(
        G, dict(zip(NAMES, ["F", np.str_("M"), None, "F"], strict=True)), "gender"
    )
    nx.set_node_attributes(G, dict(zip(NAMES, [0, np.int64(1), 1, -1], strict=True)), "community")
    return G


def untidy():
    G = labelled()
    G.graph.update(settings={"k": 2}, nothing=None, id=1, directed="yes")
    G.add_edge((1, 2), 5, key="x", source=0, type="tie", c="x", weight=np.float32(1))
    odd = [1, "one", float("nan"), [1, 2], {"a": None}, np.arange(2)]
    for node, value in zip(G, odd, strict=True):
        G.nodes[node].update(
            {"mixed": value, "id": 3, "school class": np.True_, "7": 2**70, "r": "x"}
        )
    G.nodes[5].update(note="bell\a", nothing=None, viz=1, start="x", score=float("inf"))
    return G


def check(ids, genders, communities, edges):
    place = {node: number for number, node in enumerate(ids)}
    assert [genders[place[name]] or None for name in NAMES] == ["F", "M", None, "F"]
    assert [int(communities[place[name]]) for name in NAMES] == [0, 1, 1, -1]
    found = {(frozenset([u, v]), weight) for u, v, weight in edges if u in NAMES}
    assert found == {(frozenset(NAMES[:2]), 2.5), (frozenset(NAMES[1:3]), 1)}


@pytest.mark.parametrize("make", [labelled, untidy])
@pytest.mark.parametrize("ending", NETWORKX)
def test_graphs_read_back_everywhere(ending, make, library):
    G = make()
    if library(G) is not G:
        G.remove_nodes_from([(1, 2), 5])
        names, G = list(G), library(G)
        G.vs["name"] = names
    before = snapshot(G)
    write_graph(G, f"g.{ending}")
    assert snapshot(G) == before
    for back in (NETWORKX[ending](f"g.{ending}"), read_graph(f"g.{ending}")):
        columns = [[value for _, value in back.nodes(data=n)] for n in ("gender", "community")]
        check(list(back), *columns, back.edges(data="weight"))
        assert type(back.nodes["007"]["community"]) is int or ending == "net"
    if ending in IGRAPH:
        g = igraph.Graph.Read(f"g.{ending}")
        ids = g.vs[IGRAPH[ending]]
        edges = [(ids[e.source], ids[e.target], e["weight"]) for e in g.es]
        check(ids, g.vs["gender"], g.vs["community"], edges)


@pytest.mark.parametrize("ending", [*NETWORKX, "graphml.gz"])
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_directions_and_parallel_edges(ending, kind):
    G = kind([("a", "b"), ("b", "a"), ("a", "b"), ("c", "c")])
    write_graph(G, f"g.{ending}")
    back = read_graph(f"g.{ending}")
    assert type(back) is kind and sorted(back.edges()) == sorted(G.edges())


@settings(max_examples=40)
@given(
    text=st.text(
        st.characters(exclude_categories=["Cs", "Cc", "Cn"]) | st.sampled_from("\"'\\&#;=%*"),
        min_size=1,
    )
)
@pytest.mark.parametrize("ending", NETWORKX)
def test_any_text_reads_back(ending, text):
    G = nx.Graph([(text + "1", "other")])
    G.nodes["other"]["note"] = "x" + text
    write_graph(G, f"g.{ending}")
    assert dict(read_graph(f"g.{ending}").nodes(data=True)) == dict(G.nodes(data=True))


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "csv.gz"])
def test_node_tables_read_back(ending):
    G = labelled()
    G.add_nodes_from(["'=quoted", "-x", "#tag", "@me", "a;b,c", 2**60], gender="M", community=0)
    write_graph(G, "g.json")
    write_graph(G, f"people.{ending}")
    write_graph(nx.Graph(list(G.edges)), "edges.json")
    back, whole = read_graph("edges.json", f"people.{ending}"), read_graph("g.json")
    assert dict(back.nodes(data=True)) == {str(n): data for n, data in whole.nodes(data=True)}


def test_a_formula_stays_text():
    write_graph(labelled(), "people.xlsx")
    cell = openpyxl.load_workbook("people.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")
    write_graph(labelled(), "people.csv")
    rows = list(csv.reader(Path("people.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][0] == "'=SUM(A1)" and rows[-1][-1] == "-1"


def test_pajek_partition(library):
    with pytest.warns(FairClusterWarning) as caught:
        write_graph(library(labelled()), "g.clu")
    assert Path("g.clu").read_text() == "*Vertices 4\n0\n1\n1\n2\n"
    assert "class 2 stands for left out" in str(caught[-1].message)
    with pytest.raises(FairClusterError, match="whole numbers"):
        write_graph(library(labelled()), "g.clu", community_attr="gender")


@pytest.mark.parametrize(
    "ending, loss",
    [
        ("graphml", r"nodes became text: \(1, 2\)"),
        ("graphml", "values became text in: 'settings', 'mixed'"),
        ("graphml", "control characters were spelled out in: 'note'"),
        ("gexf", "graph attributes were left out: 'settings'"),
        ("gml", "'school class', 'school_class'"),
        ("csv", "holds no edges"),
    ],
)
def test_losses_are_named(ending, loss):
    with pytest.warns(FairClusterWarning, match=loss):
        write_graph(untidy(), f"g.{ending}")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", NETWORKX)
def test_no_loss_no_warning(ending):
    G = nx.convert_node_labels_to_integers(labelled())
    write_graph(to_igraph(G), f"g.{ending}")
    assert read_graph(f"g.{ending}").size() == 2


def test_a_failure_leaves_the_old_file(monkeypatch):
    Path("g.gexf").write_text("mine")
    with pytest.raises(FairClusterError, match="the same id"):
        write_graph(nx.Graph([(1, "1")]), "g.gexf")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FairClusterError, match="No space left"):
        write_graph(labelled(), "g.gexf")
    assert os.listdir() == ["g.gexf"] and Path("g.gexf").read_text() == "mine"


def test_a_replaced_file_keeps_its_permissions_and_links():
    Path("private.csv").touch(0o600)
    os.symlink("private.csv", "link.csv")
    write_graph(labelled(), "link.csv")
    status = Path("private.csv").stat()
    assert status.st_size and status.st_mode & 0o777 == 0o600 and Path("link.csv").is_symlink()


@pytest.mark.parametrize("ending, node", [("graphml", "R&D"), ("gml", "Zoë"), ("net", 'a"b')])
def test_what_only_some_readers_get_right_is_named(ending, node):
    with pytest.warns(FairClusterWarning, match=node):
        write_graph(nx.Graph([(node, "b")]), f"g.{ending}")


def test_gephis_layout_survives_gexf():
    G = labelled()
    G.nodes["007"]["viz"] = {"size": 3.0, "position": {"x": 1.0, "y": 2.0, "z": 0.0}}
    write_graph(G, "g.gexf")
    assert read_graph("g.gexf").nodes["007"]["viz"] == G.nodes["007"]["viz"]
