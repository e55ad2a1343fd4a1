"""Readings that are refused as unlikely, with advice that leads to the right graph."""

import csv
import json
import re
import shlex
import zipfile
from io import BytesIO
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import polars as pl
import pytest
from openpyxl.comments import Comment

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

CASES = Path(__file__).parents[1] / "cases"
PATH = "source,target\n1,2\n2,3\n3,4\n4,5\n"
NAMES = ["Ana Oak", "Ben Reed", "Cy Hill", "Dee Lane"]


def saved(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def test_numbers_that_only_overlap_the_ids_are_not_joined_on():
    edges = saved("e.csv", PATH)
    nodes = saved("n.csv", "town,gender,code\nA,F,2\nB,M,3\nC,F,4\nD,M,9\n")
    with pytest.raises(nfc.FairClusterError, match="match only 3 of the 5 nodes.*node_id='code'"):
        nfc.read_graph(edges, nodes)
    assert nfc.read_graph(edges, nodes, node_id="code").nodes["3"]["town"] == "B"


@pytest.mark.parametrize(
    "text, advice",
    [
        ("#TYPE\nmultiplex\n\n#ACTORS\na,F\nb,M\n\n#EDGES\na,b,work\n", "multinet.*write_ml"),
        ("nodedef>name,gender\na,F\nedgedef>node1,node2\na,a\n", "GDF.*Gephi"),
        ("0,1,2,3,4\nAna,Ana,Ben,Cy,Dee\nBen,Cy,Cy,Dee,Eli\n", "Transpose"),
        (
            "When,Age,Seat,Who? 1,Who? 2,Who? 3\n" + "Mon,1,2,x,,\nMon,2,3,,x,\nTue,3,1,,,x\n" * 4,
            "a form's answers",
        ),
        (
            "Submitted,Q1,Q2,Sex,Town\n"
            + "".join(f"9:0{n},{20 + n},{22 + n},F,A\n" for n in range(9)),
            "a form's",
        ),
        ("Taste,Price,Shop\n" + "1,1,A\n2,3,B\n3,3,A\n2,1,C\n3,2,A\n" * 4, "a form's answers"),
        ("[Nodes]\n1,F\n2,M\n3,F\n[Edges]\n1,2\n2,3\n", "in sections"),
        ("# edge list\n1 2\n2 3\n\n# vertices:\n1 0\n2 0\n3 1\n", "in sections"),
        (
            "id,age\n"
            + "".join(f"{n},{n % 7}\n" for n in range(60))
            + "\nFrom,To\n"
            + "1,2\n2,3\n" * 60,
            "line 63.*second",
        ),
        ("a,b,kind\n" + "1.5,2.5,x\n2.5,3.1,y\n3.1,1.5,x\n" * 3, "hold measurements"),
        ("from,1,2,3,4\nto,2,3,4,5\nweight,1,1,2,1\n", "Transpose"),
        (PATH + "\nID,Gender\n1,F\n2,M\n", "line 7.*second table"),
    ],
)
def test_other_things_are_refused_by_name(text, advice):
    with pytest.raises(nfc.FairClusterError, match=advice):
        nfc.read_graph(saved("data.txt", text))


@pytest.mark.parametrize(
    "text, edges",
    [
        ("# Nodes\n# Edges\n1 2\n2 3\n", 2),
        ("source,target\nfrom,to\nto,name\nname,id\nid,from\n", 4),  # a network of words
        ("Var1,Var2,Freq\n" + "".join(f"{n // 4},{n % 4},{n + 20}\n" for n in range(16)), 10),
        ("time,i,j\n" + "20,1,2\n40,2,3\n60,3,1\n" * 9, 3),
    ],
)
def test_what_only_resembles_those_is_read(text, edges):
    assert nfc.read_graph(saved("data.txt", text)).size() == edges


@pytest.mark.parametrize(
    "rows, said",
    [("A,2\nB,4\n", "only 2 of the 5"), ("A,1\nB,2\nC,2\nD,3\nE,4\nF,5\nG,5\n", "repeat")],
)
def test_ages_that_are_all_ids_by_chance_are_not_joined_on(rows, said):
    with pytest.raises(nfc.FairClusterError, match=said):
        nfc.read_graph(saved("e.csv", PATH), saved("n.csv", "town,age\n" + rows))


def test_recipients_in_brackets():
    text = """from,to\nAna,"['Ben', 'Cy']"\nBen,['Ana']\nCy,"[""Brook, Arlo"", ""Ben""]"\n"""
    G = nfc.read_graph(saved("mail.csv", text), directed=True)
    assert {u: set(G[u]) for u in G if G[u]} == {
        "Ana": {"Ben", "Cy"},
        "Ben": {"Ana"},
        "Cy": {"Brook, Arlo", "Ben"},
    }


def test_a_row_like_a_header_can_be_declared_an_edge():
    assert nfc.read_graph(saved("e.csv", PATH + "from,to\n"), shape="edges").has_edge("from", "to")


@pytest.mark.parametrize(
    "text, nodes, weights",
    [
        ("4 2 10\n5 2\n6 1 3\n7 2\n8\n", {"weight": [5, 6, 7, 8]}, [None, None]),
        ("% c\n3 2 011\n5 2 9\n% c\n0 1 9 3 4\n7 2 4\n", {"weight": [5, 0, 7]}, [9, 4]),
        (
            "3 2 110 2\n1 5 6 2\n1 7 8 1 3\n2 9 9 2\n",
            {"size": [1, 1, 2], "weight2": [6, 8, 9]},
            [None] * 2,
        ),
    ],
)
def test_metis_weights(text, nodes, weights):
    G = nfc.read_graph(saved("g.graph", text))
    assert list(G.edges(data="weight")) == [("1", "2", weights[0]), ("2", "3", weights[1])]
    assert {name: [own for _, own in G.nodes(data=name)] for name in nodes} == nodes


def test_a_description_and_modules_by_node():
    text = '*Description\nOf 3 people.\n*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Links\n1 2\n2 3\n'
    G = nfc.read_graph(
        saved("g.net", text), saved("m.clu", "# node module\n3 1 .5\n1 2 .3\n2 1 .2\n")
    )
    assert dict(G.nodes(data="m")) == {"a": 2, "b": 1, "c": 1} and G.size() == 2


def test_an_attribute_called_data_survives_our_own_json():
    (G := nx.Graph()).add_edge("a", "b", data={"kind": "x"})
    nfc.write_graph(G, "g.json")
    assert nfc.read_graph("g.json").edges["a", "b"] == {"data": {"kind": "x"}}


def test_the_command_says_what_it_read_once(capsys):
    edges = saved("e.csv", "a,b\n1,2\n2,3\n3,4\n")
    nodes = saved("n.csv", "gender,who\nF,1\nM,2\nF,3\nM,4\n")
    assert main(["cluster", edges, "--nodes", nodes, "-k", "2"]) == 0
    out, err = capsys.readouterr()
    assert "ends in 'a' and 'b'; n.csv is joined on 'who', which matches 4 of 4 nodes.\n" in out
    assert "taken" not in err


def test_advice_on_a_long_heading_can_be_pasted(capsys):
    line = ["place", str(CASES / "doubtful_sheets" / "cut_heading.csv"), "-k", "2"]
    assert main(line) == 0
    advice = capsys.readouterr().out.partition("to use it, pass ")[2].partition(").")[0]
    assert main([*line, *shlex.split(advice), "--json"]) == 0
    labels = json.loads(capsys.readouterr().out)["labels"]
    assert labels["Ana Oak"] != labels["Fay Brook"] and labels["Cy Hill"] != labels["Eli Marsh"]


def test_a_file_of_an_archive_can_be_named_whatever_its_ending():
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("one.xyz", PATH)
        archive.writestr("two.xyz", "source,target\n1,2\n")
    with pytest.raises(nfc.FairClusterError, match="Pass `sheet`"):
        nfc.read_graph("a.zip")
    assert nfc.read_graph("a.zip", sheet="one.xyz").size() == 4
    with pytest.raises(nfc.FairClusterError, match="is none of its files"):
        nfc.read_graph("a.zip", sheet="three")


def test_names_by_their_columns_numbers():
    sheet = saved("s.csv", "x,y,Name\nAna,Oak,p\nBen,Reed,q\nCy,Hill,r\n")
    assert nfc.read_roster(sheet, name=["1", "2"])._sheet.names == NAMES[:3]


@pytest.mark.parametrize(
    "question, choices", [("Your friends", 4), ("Who should be kept apart", 0)]
)
def test_a_grid_of_ticks_goes_by_its_question(question, choices):
    header = ["Timestamp", "Name", *(f"{question} [{name}]" for name in NAMES)]
    rows = [
        [f"2024-03-04 09:0{p}:00", name, *("x" * (other == (p + 1) % 4) for other in range(4))]
        for p, name in enumerate(NAMES)
    ]
    roster = nfc.read_roster(saved("f.csv", "\n".join(map(",".join, [header, *rows]))))
    assert f"{choices} choices" in repr(roster) and bool(roster.to_check) != bool(choices)


@pytest.mark.parametrize("other", ["nonbinary", "Non binary", "ｎｏｎ-binary"])
def test_spellings_of_a_group_get_a_note(other):
    G = nx.path_graph(6)
    nx.set_node_attributes(G, dict(enumerate(["f", "f", "m", "m", "non-binary", other])), "gender")
    with pytest.warns(nfc.FairClusterWarning, match="differ only by"):
        nfc.fairness_report(G, [{0, 1, 2}, {3, 4, 5}])


def test_a_graph_without_edges_is_called_that():
    nx.set_node_attributes(G := nx.empty_graph(4), dict(enumerate("FMFM")), "gender")
    with pytest.raises(nfc.FairClusterError, match="has no edges"):
        nfc.proportional_communities(G, 2)


def workbook(change=lambda name, content: (name, content)):
    book = openpyxl.Workbook()
    for row in [["Name", "Gender"], *zip(NAMES, "FMMF", strict=True)]:
        book.active.append(row)
    book.save(stream := BytesIO())
    with zipfile.ZipFile(stream) as source, zipfile.ZipFile("in.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(*change(name, source.read(name)))
    return "in.xlsx"


@pytest.mark.parametrize("old, new", [("sheet1", "Sheet1"), ("/", "\\"), ("workbook", "Workbook")])
def test_the_names_of_a_workbooks_parts(old, new):
    sheet = workbook(lambda name, content: (name.replace(old, new), content))
    assert main(["place", sheet, "-k", "2", "-o", "out.xlsx"]) == 0
    assert [row[0] for row in openpyxl.load_workbook("out.xlsx").active.values][1:] == NAMES


def test_a_workbook_with_indirect_formulas_can_be_resumed():
    formula = b'<c r="B2" t="str"><f>INDIRECT("B5")</f><v>F</v></c>'

    def change(name, content):
        return name, re.sub(rb'<c r="B2".*?</c>', formula, content)

    assert main(["place", workbook(change), "-k", "2", "-o", "out.xlsx"]) == 0
    assert openpyxl.load_workbook("out.xlsx").active["B2"].value.startswith("=INDIRECT")
    assert main(["place", "out.xlsx", "--resume"]) == 0


@pytest.mark.parametrize("with_note", [False, True])
def test_what_was_added_to_the_class_lists_is_kept(with_note):
    assert main(["place", workbook(), "-k", "2", "-o", "out.xlsx"]) == 0
    lists = (book := openpyxl.load_workbook("out.xlsx"))["Class lists"]
    lists.page_setup.orientation = "landscape"
    lists["A2"].comment = Comment("Sits in front", "Teacher") if with_note else None
    book.save("out.xlsx")
    assert main(["place", "out.xlsx", "--resume", "-o", "again.xlsx"]) == 0
    lists = (book := openpyxl.load_workbook("again.xlsx"))["Class lists"]
    assert lists.page_setup.orientation == "landscape" and lists["A2"].value in NAMES
    assert bool(lists["A2"].comment) == ("Class lists 2" in book.sheetnames) == with_note


def test_a_column_of_ticks_for_nobody_is_named():
    text = (CASES / "doubtful_sheets" / "form_grid.csv").read_text().replace(",Cy,Dee", ",Si,Dee")
    assert "'Si' has ticks like" in " ".join(nfc.read_roster(saved("f.csv", text)).to_check)


@pytest.mark.parametrize("name", ["edge_index.csv", "form_as_edges.csv"])
def test_advice_that_is_followed_by_hand_gives_the_right_graph(name):
    rows = list(csv.reader((CASES / "doubtful" / name).read_text().splitlines()))
    expected = json.loads((CASES / "doubtful" / "expected.json").read_text())[name]["edges"]
    if name == "edge_index.csv":
        rows = list(zip(*rows, strict=True))
    else:
        names = dict(zip("123456", [*NAMES, "Eli Marsh", "Fay Brook"], strict=True))
        expected = [[names[u], names[v]] for u, v in expected]
        rows = [[*row[:2], names[row[2]], *row[3:]] for row in rows[3:]]
        rows.insert(0, ["Started", "Minutes", "Name", *names.values()])
    G = nfc.read_graph(saved("mended.csv", "\n".join(map(",".join, rows))))
    assert sorted(sorted(map(str, edge)) for edge in G.edges) == expected


@pytest.mark.parametrize(
    "options", [{}, {"shape": "pairs", "weight": "weight"}, {"source": "source"}]
)
def test_a_long_column_of_weights_arrives_as_it_is(options):
    n = 70_000
    weights = np.random.default_rng(0).lognormal(size=n)
    frame = pl.DataFrame({"source": np.arange(n), "target": np.arange(n) + 1, "weight": weights})
    assert np.array_equal(nfc.read_network(frame, **options).edges["weight"], weights)
    with pytest.raises(nfc.FairClusterError, match="is negative"):
        nfc.read_network(frame.with_columns(weight=np.append(weights[1:], -1.5)))
