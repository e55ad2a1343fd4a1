"""The five shapes of table, in the variants that people make."""

import gzip
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
from scipy import io, sparse
from table_helpers import read, save, weights, workbook

from nx_fair_cluster import FairClusterError, read_graph

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

PATH = {"Ana Ben": 1, "Ben Cy": 1, "Cy Dee": 1}
NUMBERED = {"1 2": 1, "2 3": 1, "3 4": 1}
FORM = """Timestamp,What is your name?,What is your gender?,"Who would you like to be with? (up to 3, not yourself)"
2026/01/05 9:00,Ana,F,ben
2026/01/05 9:01,Ben,M,Ana;  CY
2026/01/05 9:02,Cy,M,Ben; Dée
2026/01/05 9:03,Dee,F,nobody
"""


@pytest.mark.parametrize(
    "text, said, expected",
    [
        (",Ana,Ben,Cy,Dee\nAna,,x\nBen,X,,x\nCy,,,,x\nDee\n", "matrix", PATH),
        (
            "who,Ana,Ben,Cy,Dee\nAna,FALSE,TRUE,FALSE,FALSE\nBen,,,TRUE\nCy,no,no,no,yes\nDee,NA\n",
            "matrix",
            PATH,
        ),
        ("Ana,0,1,0,0\nBen,1,0,1,0\nCy,0,1,0,1\nDee,0,0,1,0\n", "on its rows", PATH),
        (",1,2,3,4\nAna,0,1,0,0\nBen,0,0,1,0\nCy,0,0,0,1\nDee,0,0,0,0\n", "same order", PATH),
        (",Ana,Ben,Cy,Dee\nAna,0,1,0,0\nBen,1,0,1,0\nCy,0,1,0,1\n", "only a column: 'Dee'", PATH),
        (
            "Name,Gender,Ana,Ben,Cy,Dee\nAna,F,0,1,0,0\nBen,M,1,0,1,0\nCy,M,0,1,0,1\nDee,F,0,0,1,0\n",
            "'Gender'",
            PATH,
        ),
        (
            "Our "
            "class\n,Ana,Ben,Cy,Dee,Total\nAna,0,1,0,0,1\nBen,1,0,1,0,2\nCy,0,1,0,1,2\nDee,0,0,1,0,1\n",
            "totals",
            PATH,
        ),
        (",A.B,C.D,E.F\nA B,0,1,0\nC D,1,0,0\nE F,0,0,0\n", "matrix", {"A B C D": 1}),
        ("1,2,3,4\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "its columns", NUMBERED),
        (
            "0.0e+00 2.5e+00 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
            "count from 1",
            NUMBERED | {"1 2": 2.5},
        ),
        (
            "name,choir,chess\nAna,x,\nBen,x,x\n",
            "two-mode",
            {"Ana choir": 1, "Ben choir": 1, "Ben chess": 1},
        ),
        (FORM, "roster", PATH),
        ("Name,Best friend,Gender\nAna,Ben,F\nBen,Cy,M\nCy,Dee,M\nDee,,F\n", "roster", PATH),
        ("Name,Friends,,\nAna,Ben,,\nBen,Ana,Cy,\nCy,,,Dee\nDee\n", "roster", PATH),
        (
            "Name,First choice,Second choice,Not "
            "with\nAna,Ben,,Dee\nBen,Cy,Ana,\nCy,Dee,,Ana\nDee\n",
            "keep apart, but it was not used",
            PATH,
        ),
        ("Ana,F,Ben\nBen,M,Ana,Cy\nCy,M,Dee\nDee,F\n", "roster", PATH),
        ("id,age,gender,friends\n1,3,1,2\n2,4,2,1 3\n3,1,2,4\n4,2,1,0\n", "roster", NUMBERED),
        ("id,name,friend_1,friend_2\n1,Ana,2,\n2,Ben,3,1\n3,Cy,4,\n4,Dee,,\n", "roster", NUMBERED),
        (
            "Name,Friends\nAna,\"['Ben']\"\nBen,\"['Ana', 'Cy']\"\nCy,Ben and Dee\nDee,[]\n",
            "roster",
            PATH,
        ),
        (
            "Name,Friend,Mentor\nAna,Ben,Dee\nBen,Cy,Dee\nCy,Dee,Ana\nDee\n",
            "'Mentor' holds names",
            PATH,
        ),
        (
            'First name,Surname,Friends\nA,Lee,"Ray, B; Fox, C"\nB,Ray,a  lee\nC,Fox,\n',
            "roster",
            {"A Lee B Ray": 1, "A Lee C Fox": 1},
        ),
        (
            'Name,Friends\n"Lee, A","Ray, B, Fox, C"\n"Ray, B",A Lee\n"Fox, C",\n',
            "roster",
            {"Lee, A Ray, B": 1, "Fox, C Lee, A": 1},
        ),
        ("i,j,value\n1,2,yes\n1,3,no\n1,4,no\n2,3,yes\n2,4,no\n3,4,yes\n", "pairs", NUMBERED),
        ("1 2 1\n1 3 0\n1 4 0\n2 3 1\n2 4 0\n3 4 1\n", "pairs", NUMBERED),
        (
            "from,to,same sex,tie\n1,2,0,1\n1,3,1,\n1,4,0,\n2,3,0,1\n2,4,1,\n3,4,0,1\n",
            "pairs",
            NUMBERED,
        ),
        (
            "from,to,rating\n1,2,3\n1,3,0\n1,4,0\n2,3,1\n2,4,0\n3,4,1\n",
            "pairs",
            NUMBERED | {"1 2": 3},
        ),
        ("from,to,mutual\n1,2,1\n2,3,0\n3,4,0\n", "not used as a weight", NUMBERED),
        ("Ana: Ben\nBen: Ana, Cy\nCy: Dee\nDee:\n", "neighbours", PATH),
        ("Ana\nBen Ana Cy\nCy Dee\nDee\n", "neighbours", PATH),
        ("node,neighbours\nAna,Ben\nBen,Ana,Cy\nCy,Ben,Dee\nDee\n", "neighbours", PATH),
        ("4 3\n2\n1 3\n2 4\n3\n", "METIS", NUMBERED),
        ("4 4 3\n1 2\n2 3\n3 4\n", "count of 4 nodes", NUMBERED),
        ("1\t2,\n2\t3,\n3\t4,\n", "ends in ','", NUMBERED),
        ('"","from","to"\n"1","Ana","Ben"\n"2","Ben","Cy"\n"3","Cy","Dee"\n', "row names", PATH),
        (
            "name,age,friend\nAna,9,Ben\nBen,8,Cy\nBen,8,Ana\nCy,9,Dee\nCy,9,Ben\n",
            "'name' and 'friend'",
            PATH,
        ),
        ("from,to,relation\n1,2,a\n2,3,b\n3,4,a\n", "`relation`", NUMBERED),
    ],
)
def test_a_shape_is_recognised_and_said(text, said, expected):
    G, notes = read(text)
    assert weights(G) == expected and said in notes


@pytest.mark.parametrize(
    "text, named, options, expected",
    [
        (
            "1 2 3\n2 3\n3 4\n",
            "neighbours or as edges",
            {"shape": "neighbours"},
            NUMBERED | {"1 3": 1},
        ),
        ("1 2 3\n2 3\n3 4\n", "neighbours or as edges", {"weight": 3}, NUMBERED | {"1 2": 3}),
        ("0 2 0\n2 0 1\n0 1 0\n", "matrix or as edges", {"shape": "matrix"}, {"1 2": 2, "2 3": 1}),
        (
            "id,v1,v2\n1,2,\n2,1,3\n3,2,4\n4,3,\n",
            "roster or as edges",
            {"shape": "roster"},
            NUMBERED,
        ),
        (
            "from,to,friend,advice\n1,2,1,0\n1,3,0,1\n2,3,1,1\n",
            "`relation`",
            {"relation": "friend"},
            {"1 2": 1, "2 3": 1},
        ),
    ],
)
def test_where_two_readings_fit_the_error_names_what_settles_it(text, named, options, expected):
    with pytest.raises(FairClusterError, match=named):
        read(text)
    assert weights(read(text, **options)[0]) == expected


@pytest.mark.parametrize("options", [{"weight": None}, {"header": False, "weight": None}])
@pytest.mark.parametrize(
    "text",
    [
        "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n",
        "1 2\n2 1 3\n3 2 4\n4\n",
        "1 2 1\n1 3 0\n1 4 0\n2 3 1\n2 4 0\n3 4 1\n",
    ],
)
def test_options_for_edge_lists_do_not_hide_a_shape(text, options):
    assert weights(read(text, **options)[0]) == NUMBERED


def test_a_choice_of_nobody_is_skipped_and_listed():
    G, notes = read(
        "Name,Friend 1,Friend 2\nAna Ruiz,Ben Oak,\nBen Oak,Anna Ruis,Cy\nCy,Ben Oak,\n",
        directed=True,
    )
    assert set(G.edges) == {("Ana Ruiz", "Ben Oak"), ("Ben Oak", "Cy"), ("Cy", "Ben Oak")}
    assert "'Anna Ruis' in row 3 (Ben Oak; nearest: 'Ana Ruiz'" in notes and len(G) == 3


def test_two_people_of_one_name():
    rows = ["Name,Friend 1,Friend 2", "Sam,Ana,", "Ana,Sam,Ben", "sam,Ben,", "Ben,Ana,"]
    with pytest.raises(FairClusterError, match="'Sam' in row 2 and row 4"):
        read("\n".join(rows))
    G, notes = read("\n".join(f"{n or 'ID'},{row}" for n, row in enumerate(rows)), directed=True)
    assert set(G.edges) == {("1", "2"), ("2", "4"), ("3", "4"), ("4", "2")}
    assert G.nodes["3"]["name"] == "sam" and "'Sam (1)', 'sam (3)'" in notes


def test_other_columns_of_names_stay_as_they_were_typed():
    G, _ = read("id;friend 1;friend 2;not with\n1;2;;3,4\n2;3;1;\n3;4;;\n4;;;1\n")
    assert weights(G) == NUMBERED and G.nodes["1"] == {"not with": "3,4"}


@pytest.mark.parametrize("seed", range(8))
def test_what_networkx_and_numpy_write(seed, monkeypatch):
    monkeypatch.setattr("sys.argv", ["make.py", *["-v"] * (1 + seed % 4)])  # heads its lists
    G = nx.relabel_nodes(
        nx.gnm_random_graph(12 + seed, 30, seed), str if seed % 2 else "n{}".format
    )
    nx.write_adjlist(G, "lists.txt")
    nx.write_edgelist(G, "edges.txt")
    nx.to_pandas_adjacency(G).to_csv("both.csv")
    nx.to_pandas_adjacency(G).to_csv("top.csv", index=False)
    nx.to_pandas_adjacency(G).to_csv("side.csv", header=False)
    nx.to_pandas_edgelist(G).to_csv("rows.csv")
    for name in ("lists.txt", "edges.txt", "both.csv", "top.csv", "side.csv", "rows.csv"):
        assert weights(read_graph(name)) == weights(G), name


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market_and_npz(dense, symmetry):
    matrix = np.array([[0, 2.5, 0, 0], [2.5, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])
    io.mmwrite("m.mtx", matrix if dense else sparse.coo_array(matrix), symmetry=symmetry)
    G = read_graph("m.mtx")
    assert weights(G) == {"1 2": 2.5, "2 3": 1} and len(G) == 4
    assert read_graph("m.mtx", directed=True).size() == 4
    sparse.save_npz("m.npz", sparse.csr_array(matrix))
    assert (nx.to_numpy_array(read_graph("m.npz")) == matrix).all()


def test_konect():
    G, _ = read("% bip positive\n% 2 2 1\n1 1 3 999\n2 1 1 999\n", name="out.clubs")
    assert weights(G) == {"column 1 row 1": 3, "column 1 row 2": 1}


def test_archives():
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("x/README.txt", "Read me")
        archive.writestr("x/spring_edges.csv.gz", gzip.compress(b"from,to\na,b\n"))
        archive.writestr("x/autumn_edges.csv", "from,to\na,c\n")
        archive.writestr("x/people.csv", "id,gender\na,F\n")
    with pytest.raises(FairClusterError, match="`sheet`"):
        read_graph("a.zip")
    G = read_graph("a.zip", sheet="autumn_edges")
    assert list(G.edges) == [("a", "c")] and G.nodes["a"] == {"gender": "F"}
    with pytest.raises(FairClusterError, match="not a readable zip"):
        read_graph(save("b.zip", "text"))


def test_a_workbooks_cells_are_read_as_they_are_shown():
    book = openpyxl.load_workbook(workbook("a.xlsx", ties=[["from", "to", "weight"], [7, 8, 1]]))
    book["ties"]["A2"].number_format = "000"
    book.save("a.xlsx")
    assert list(read_graph("a.xlsx")) == ["007", "8"]
    book["ties"]["C2"] = "#DIV/0!"
    book.save("a.xlsx")
    with pytest.raises(FairClusterError, match="line 2: the weight '#DIV/0!'"):
        read_graph("a.xlsx")
    book["ties"]["XFD1048576"] = 1
    book.save("a.xlsx")
    with pytest.raises(FairClusterError, match="line 1048576: 16384 cells"):
        read_graph("a.xlsx")


@pytest.mark.parametrize("heading", ["friends", "q7"])
@pytest.mark.parametrize("slip", ["about 1", "#DIV/0!", "-9", "inf"])
def test_one_slip_does_not_turn_all_pairs_into_a_complete_graph(heading, slip):
    with pytest.raises(FairClusterError, match="line 3: .* whether the pair is tied"):
        read(f"from,to,{heading}\nA,B,1\nA,C,{slip}\nA,D,0\nB,C,1\nB,D,0\nC,D,1\n")
