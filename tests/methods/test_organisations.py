"""Directed and two-mode graphs, mail logs, and several relations."""

import json
import warnings
from pathlib import Path

import igraph
import networkx as nx
import pytest
from helpers import with_groups
from scipy import io
from test_advice import advice, complaint, quietly, two_mode

import nx_fair_cluster as nfc
from nx_fair_cluster import proportional_communities
from nx_fair_cluster._cli.main import main

BARBER = {"objective": "bipartite_modularity", "effort": 0.3, "seed": 0}


def read(text, name="e.csv", **options):
    """Each edge's weight by its ends, the graph, and the notes."""
    Path(name).write_text(text)
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        G = nfc.read_graph(name, **options)
    edges = {}
    for u, v, weight in G.edges(data="weight", default=1):
        ends = (u, v) if G.is_directed() else tuple(sorted((u, v)))
        edges[ends] = edges.get(ends, 0) + weight
    return edges, G, " ".join(str(note.message) for note in notes)


def test_the_report_says_which_modularity_it_gives():
    G = with_groups(nx.planted_partition_graph(3, 10, 0.5, 0.1, seed=0, directed=True))
    for objective in ("modularity", "directed_modularity"):
        parts = proportional_communities(G, objective=objective, effort=0.1, seed=0)
        directed, text = nx.community.modularity(G, parts), repr(parts.report)
        assert parts.report.to_dict()["directed_modularity"] == pytest.approx(directed)
        assert f"is {directed:.3f}." in text and "takes each pair as one tie" in text
        assert parts.report.modularity == pytest.approx(nx.community.modularity(nx.Graph(G), parts))


def test_the_southern_women():
    report = proportional_communities(two_mode(), min_ratio=0, **BARBER).report
    assert round(report.to_dict()["objective"]["value"], 4) == 0.3455 and "is 0.346" in repr(report)


def unmarked():
    G = two_mode()
    for _, data in G.nodes(data=True):
        del data["bipartite"]
    return G


def with_types():
    g = igraph.Graph.from_networkx(two_mode())
    g.vs["type"] = list(map(bool, g.vs["bipartite"]))
    del g.vs["bipartite"]
    return g


@pytest.mark.parametrize("make", [two_mode, unmarked, with_types])
def test_events_get_labels_but_do_not_count(make):
    G, rules = make(), {"k": 6, "equal_sizes": True, "slack": 1, "allow_alone": True}
    for missing in ("warn", "keep"):
        message = complaint(proportional_communities, G, missing=missing, effort=0.05, **rules)
        assert advice(message, "objective") == {"objective": "bipartite_modularity"}
    with quietly():
        parts = proportional_communities(G, **rules, **BARBER)
    assert parts.report.sizes == (3,) * 6 == nfc.fairness_report(G, parts).sizes
    assert len(parts.labels) == 32 and parts.updated(G) == parts


def test_barbers_objective_needs_two_sides():
    assert "cycle of odd length" in str(
        complaint(proportional_communities, with_groups(nx.cycle_graph(5)), **BARBER)
    )


def test_a_two_mode_table_from_the_command(capsys):
    G = two_mode()
    Path("e.csv").write_text("person,event\n" + "".join(f"{u},{v}\n" for u, v in G.edges))
    Path("n.csv").write_text(
        "id,gender\n" + "".join(f"{n},{G.nodes[n]['gender']}\n" for n in G.graph["top"])
    )
    line = ["cluster", "e.csv", "--nodes", "n.csv", "-k", "2", "--method", "proportional", "--json"]
    assert main(line) == 2 and "--objective bipartite_modularity" in capsys.readouterr().err
    assert main([*line, "--objective", "bipartite_modularity", "--effort", "0.1"]) == 0
    assert sum(json.loads(capsys.readouterr().out)["report"]["sizes"]) == 18


@pytest.mark.parametrize(
    "ana, ben, cy, mark",
    [
        ("Ana", "Ben", "Cy", "; "),
        ("Ana", "Ben", "Cy", ","),
        ("a@x.org", "b@x.org", "c@x.org", ", "),
        ("Oak, Ana", "Reed, Ben", "Hill, Cy", "; "),
        ("1", "2", "3", ";"),
    ],
)
def test_cells_of_recipients(ana, ben, cy, mark):
    rows = [(ana, [ben, cy]), (ana, [cy]), (ben, [ana]), (ben, [cy, ana]), (ana, [ben])]
    text = "from,to\n" + "".join(f'"{sender}","{mark.join(to)}"\n' for sender, to in rows)
    edges, _, said = read(text, directed=True)
    assert edges == {(ana, ben): 2, (ana, cy): 2, (ben, ana): 2, (ben, cy): 1}
    assert "names several people in 2 rows" in said


def test_a_name_with_a_comma_stays_one_person():
    text = 'from,to\nAna,"Brook, Arlo"\nAna,Ben\nBen,Ana\nBen,"Ana; Zed"\nBen,Arlo\n'
    assert set(read(text)[1]) == {"Ana", "Ben", "Brook, Arlo", "Arlo", "Zed"}


def test_the_note_says_what_became_of_two_directions():
    text = "from,to\n" + "a,b\nb,a\n" * 5 + "a,c\n" * 6
    edges, _, said = read(text)
    assert edges == {("a", "b"): 5, ("a", "c"): 6} and "reciprocal='sum'" in said
    edges, _, said = read(text, reciprocal="sum")
    assert edges == {("a", "b"): 10, ("a", "c"): 6} and said.endswith("their weights add up.")
    assert "keeps them apart" in str(
        complaint(nfc.read_graph, "e.csv", reciprocal="sum", directed=True)
    )


@pytest.mark.parametrize("second", ["a,b", "b,a"])
def test_relations_add_up_whichever_end_is_first(second):
    text = f"from,to,relation\na,b,advice\nb,a,advice\n{second},friend\nb,c,friend\nc,d,trouble\n"
    edges, G, said = read(text)
    assert edges == {("a", "b"): 2, ("b", "c"): 1, ("c", "d"): 1} and "repeated" not in said
    assert G.edges["a", "b"]["relation"] == "advice, friend"
    assert read(text, relation={"Advice": 2, "friend": 0.5})[0] == {
        ("a", "b"): 2.5,
        ("b", "c"): 0.5,
    }


def test_relations_have_weights_in_every_kind_of_file():
    weights, expected = {"advice": 2, "friend": 0.5}, {("1", "2"): 2.5, ("2", "3"): 0.5}
    pajek = '*Vertices 3\n*Edges :1 "advice"\n1 2\n*Edges :2 "friend"\n2 1\n2 3\n'
    assert read(pajek, "g.net", relation=weights)[0] == expected
    pairs = "from,to,advice,friend\n1,2,1,0\n2,1,0,1\n1,3,0,0\n3,1,0,0\n2,3,0,1\n3,2,0,0\n"
    assert read(pairs, relation=weights)[0] == expected
    io.savemat(
        "g.mat",
        {"advice": [[0, 1, 0], [0, 0, 0], [0, 0, 0]], "friend": [[0, 0, 0], [1, 0, 1], [0, 0, 0]]},
    )
    assert nfc.read_graph("g.mat", relation=weights).size("weight") == 3
    assert "not negative" in str(complaint(nfc.read_graph, "g.mat", relation={"advice": -1}))


@pytest.mark.parametrize("heading", ["wave", "Year", "t"])
def test_a_wave_can_be_picked(heading, capsys):
    text = f"from,to,{heading}\na,b,2\na,b,3\nb,c,3\nc,d,4\n"
    assert (
        read(text, relation=3)[0] == read(text, relation="3")[0] == {("a", "b"): 1, ("b", "c"): 1}
    )
    assert heading == "t" or "several waves ('2', '3', '4')" in read(text)[2]
    with pytest.raises(nfc.FairClusterError, match="the relations are"):
        read(text, relation="1")
    line = "partition e.csv -k 4 --imbalance 0 --relation 3=2 --relation 4 --reciprocal sum --json"
    assert main(line.split()) == 0 and json.loads(capsys.readouterr().out)["report"]["cut"] == 5
