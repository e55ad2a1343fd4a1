"""An edge list's ends and its node table are found by evidence, and not by position."""

import gzip
import lzma
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import io, sparse
from table_helpers import read, save, weights, workbook

from nx_fair_cluster import FairClusterError, FairClusterWarning, read_graph, write_graph

KARATE = [(u + 1, v + 1) for u, v in nx.karate_club_graph().edges]
TIES = {frozenset(map(str, pair)) for pair in KARATE}
RNG = np.random.default_rng(0)
CONTACTS = [KARATE[i % 78] for i in RNG.permutation(78 * 5)]


def text(rows, header="", mark=" "):
    return "\n".join(filter(None, [header, *(mark.join(map(str, row)) for row in rows)])) + "\n"


def ties(G):
    return set(map(frozenset, G.edges))


LISTS = {
    "time first": text((20 * (t // 3), u, v) for t, (u, v) in enumerate(CONTACTS)),
    "steps like ids": text((1 + t // 12, u, v) for t, (u, v) in enumerate(CONTACTS)),
    "with classes": text(
        (1385982020 + 20 * t, u, v, f"{u % 3}A", f"{v % 3}A") for t, (u, v) in enumerate(CONTACTS)
    ),
    "numbered classes": text(
        (31220 + 20 * t, u, v, u % 3, v % 3) for t, (u, v) in enumerate(CONTACTS)
    ),
    "time last": text((u, v, 1385982020 + 7 * t) for t, (u, v) in enumerate(CONTACTS)),
    "spells": text(
        ((20 * t, 20 * t + 40, u, v) for t, (u, v) in enumerate(CONTACTS)), "begin,finish,a,b", ","
    ),
    "dates": text(
        ((f"2024-03-{1 + t % 28:02}", u, v) for t, (u, v) in enumerate(CONTACTS)), mark=","
    ),
    "running number": text((t, u, v) for t, (u, v) in enumerate(KARATE, 1)),
    "id of the edge": text(
        ((t, u, v) for t, (u, v) in enumerate(KARATE, 1)), "id,giver,taker", ","
    ),
    "predicate": text((u, ["knows", "likes"][u % 2], v) for u, v in KARATE),
    "attribute between": text(
        ((u, 40 + u % 9, v, 40 + v % 9) for u, v in KARATE), "caller,age,callee,their age", ","
    ),
    "fence": "```csv\n" + text(KARATE, "from,to", ",") + "```\n",
    "markdown": "| a | b |\n|---|---|\n" + text((("", *pair, "") for pair in KARATE), mark="|"),
}


@pytest.mark.parametrize("kind", LISTS)
def test_the_ends_are_found(kind):
    G, notes = read(LISTS[kind])
    assert ties(G) == TIES and len(G) == 34 and notes


def test_a_weight_that_ranges_like_the_ids_is_asked_about():
    rows = text((u, v, 1 + (u * v) % 34) for u, v in KARATE)
    with pytest.raises(FairClusterError, match="`weight` as 3"):
        read(rows)
    assert ties(read(rows, weight=3)[0]) == TIES
    with pytest.raises(FairClusterError, match="an end of the edges"):
        read(LISTS["time first"], weight=3)


def test_where_it_is_unclear_the_candidates_are_shown():
    rows = text(
        (
            (f"p{u}", f"p{v}", f"q{a}", f"q{b}")
            for (u, v), (a, b) in zip(KARATE, KARATE[::-1], strict=True)
        ),
        "a,b,c,d",
        ",",
    )
    with pytest.raises(FairClusterError, match="'a' .*'d' .*`source` and `target`"):
        read(rows, header=True)
    assert read(rows, source="c")[0].has_edge("q1", "q2")


@pytest.mark.parametrize(
    "rows, options",
    [
        (text(((f"u{u}", f"e{v}", u % 5 + 1) for u, v in KARATE), "person,event,rating", ","), {}),
        (text((("2024-01-02", f"u{u}", f"e{v}") for u, v in KARATE), "day,person,event", ","), {}),
        (text((f"u{u}", "attends", f"e{v}") for u, v in KARATE), {}),
        (text((u + 100, v, v % 5 + 1) for u, v in KARATE), {"weight": 3}),
    ],
)
def test_a_two_mode_list(rows, options):
    G = read(rows, **options)[0]
    assert G.size() == 78 and nx.is_bipartite(G)


def test_many_notes_of_one_kind_are_one():
    people = (
        "id,"
        + ",".join(f"c{i}" for i in range(9))
        + "\n"
        + "".join(f"{n}{f',{v}' * 9}\n" for n, v in zip("abcd", "FF?M", strict=True))
    )
    notes = read("from,to,x,y,z\na,b,1,2,3\nc,d,4,5,6\n", people)[1].split("\n")
    assert len(notes) == 2 and "'x', 'y', 'z' are not" in notes[0] and "4 more" in notes[1]


def test_spellings_of_ids():
    G, notes = read("from,to\n8.38e+02,2\n838,007\n7,2.0\n1.10,1.1\n12e3,12000\nAna,ana\n")
    assert list(G) == ["838", "2", "007", "7", "1.10", "1.1", "12e3", "12000", "Ana", "ana"]
    assert "one node in each of its spellings" in notes and "('Ana', 'ana')" in notes
    assert list(read("from,to\n1.0,2.0\n")[0]) == ["1.0", "2.0"]
    G, _ = read("from,to\n11.0,12.0\n", "id,gender\n11,F\n12,M\n13,M\n")
    assert dict(G.nodes(data="gender")) == {"11": "F", "12": "M", "13": "M"}


def test_spellings_with_a_decimal_comma():
    G, notes = read("from;to\n1;2,0\n2;1,5e+05\n150000;1,000\n1;1,5e+05\n2;1,000\n")
    assert list(G) == ["1", "2", "150000", "1,000"] and "each of its spellings" in notes


def test_a_name_in_two_cases_does_not_make_a_log_a_roster():
    pairs = ["ANA,Ben", "Ana,Cy", "Ben,Cy", "Cy,Dee", "Dee,Eli"]
    rows = [f"2024-03-0{day} 09:00,{pair}" for day, pair in enumerate(pairs, 1)]
    G, notes = read("\n".join(["When,Actor,Recipient", *rows]))
    assert ties(G) == {frozenset(pair.split(",")) for pair in pairs} and "('ANA', 'Ana')" in notes


PATH = "0,1,0,0,0\n1,0,1,0,0\n0,1,0,1,0\n0,0,1,0,1\n0,0,0,1,0\n"


@pytest.mark.parametrize(
    "edges, people, ids",
    [
        ("3 2\n2 1\n3 4\n4 5\n", "gender\nF\nF\nM\nX\nM\n", "12345"),
        ("3 2\n2 1\n3 4\n4 5\n", "name,age,gender\nA,3,F\nB,4,F\nC,5,M\nD,6,X\nE,7,M\n", "12345"),
        (PATH, "name,gender\nA,F\nB,F\nC,M\nD,X\nE,M\n", "ABCDE"),
        (PATH, "id,gender\n4,M\n0,F\n1,F\n2,M\n3,X\n", "01234"),
        (PATH, "id,gender\n5,M\n1,F\n2,F\n3,M\n4,X\n", "12345"),
        (PATH, "id,gender\n2,F\n3,F\n5,M\n7,X\n9,M\n", "23579"),
    ],
)
def test_a_node_table_in_row_order(edges, people, ids):
    G, _ = read(edges, people)
    assert [G.nodes[node]["gender"] for node in ids] == list("FFMXM") and nx.is_path(G, ids)


@pytest.mark.parametrize(
    "people, said",
    [
        ("sex\n1\n2\n2\n1\n", "values repeat"),
        ("id,sex\n0,F\n1,F\n2,M\n3,M\n4,M\n", "counts from 0"),
    ],
)
def test_a_join_that_would_be_a_guess_is_refused(people, said):
    with pytest.raises(FairClusterError, match=said):
        read("1 2\n2 3\n3 4\n4 5\n", people)


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
@pytest.mark.parametrize("name", ["g.txt", "g.xml", "g", "g.gml"])
@pytest.mark.parametrize("ending", ["graphml", "gexf", "gml", "net", "json", "xgmml", "xlsx"])
def test_first_bytes_outrank_the_ending(ending, name):
    if ending == "xlsx":
        workbook("a.xlsx", edges=[["from", "to"], *KARATE])
    else:
        write_graph(nx.Graph(KARATE), f"a.{ending}")
    assert ties(nx.relabel_nodes(read_graph(Path(f"a.{ending}").rename(name)), str)) == TIES


@pytest.mark.parametrize(
    "name, content, said",
    [
        ("net.RData", gzip.compress(b"RDX3\nX\n"), "R data file.*write.csv"),
        ("net.dat", lzma.compress(b"RDX2\nX\n"), "R data file"),
        ("net.csv", b"<stata_dta><header>", "Stata.*export delimited"),
        ("NET.##H", b"DATE:", "UCINET.*DL"),
        ("net.mat", b"MATLAB 7.3 MAT-file\0", "-v7"),
        ("net.mat", b"MATLAB 5.0 MAT-file\0", "cut or corrupt"),
    ],
)
def test_other_formats_are_named(name, content, said):
    with pytest.raises(FairClusterError, match=said):
        read_graph(save(name, content))


@pytest.mark.parametrize("matrix", [np.array, sparse.csc_array])
def test_matlab(matrix):
    A = matrix(nx.to_numpy_array(nx.path_graph(4)))
    variables = {"A": A, "info": [[1, 7], [2, 7], [0, 8], [1, np.nan]], "sex": list("FMMF"), "k": 2}
    io.savemat(
        "a.mat",
        variables | {"name": np.array(["Al", "Bea", "Cy", "Di"], dtype=object)},
        do_compression=True,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        G = read_graph("a.mat")
    assert weights(G) == {"1 2": 1, "2 3": 1, "3 4": 1}
    assert G.nodes["2"] == {"info_1": 2, "info_2": 7, "sex": "M", "name": "Bea"}
    io.savemat("b.mat", {"Problem": {"A": A, "B": 2 * A}})
    with pytest.raises(FairClusterError, match="'Problem.A', 'Problem.B'.*`relation`"):
        read_graph("b.mat")
    assert read_graph("b.mat", relation="Problem.B").size("weight") == 6


def test_smaller_faults():
    assert "blank in 1 row" in read("from,to,weight\na,b,2\nb,c,\n")[1]
    with pytest.raises(FairClusterError, match="is negative") as caught:
        read(",a,b,c\na,0,-1,1\nb,-1,0,1\nc,1,1,0\n")
    assert not caught.value.arguments
    G, notes = read("from,to\na,b\nc,d\n", "id,sex\na,Female\nb,Female.\nc,Female\nd,Male\n")
    assert G.nodes["b"]["sex"] == "Female" and "'Female.'" in notes
    for frame in (pd.DataFrame, pl.DataFrame):
        with pytest.raises(FairClusterError, match="explode"):
            read_graph(frame({"source": [[1], [2]], "target": [[2, 3], [4]]}))


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
def test_what_other_programs_need_of_our_files():
    G = nx.Graph([("a_x0041_b", "c")])
    G.nodes["c"].update(serial=4000000001, note="C:\\new\ttab a_x0041_b")
    G.nodes["a_x0041_b"].update(serial=1)
    write_graph(G, "g.xgmml")
    written = Path("g.xgmml").read_text("utf-8")
    assert written.count('cy:type="Long"') == 2 and "integer" not in written
    assert r"C:\\new\ttab" in written
    write_graph(G, "g.xlsx")
    for back in (
        read_graph("g.xgmml"),
        read_graph(save("e.csv", "from,to\na_x0041_b,c\n"), "g.xlsx"),
    ):
        assert dict(back.nodes(data=True)) == dict(G.nodes(data=True))


def test_a_placed_pajek_vertex_has_one_quotation():
    G = nx.Graph([("Ana B", "Cy")])
    for node in G:
        G.nodes[node].update(
            {"x": 0.25, "y": 0.5, "gender": "F", "home town": "Los Andes", "set": "r"}
        )
    with pytest.warns(FairClusterWarning, match="Gephi"):
        write_graph(G, "g.net")
    assert [line.count('"') for line in Path("g.net").read_text().split("\n")[1:3]] == [2, 2]
    assert G.nodes["Cy"].items() <= read_graph("g.net").nodes["Cy"].items()
    assert nx.read_pajek("g.net").nodes["Cy"]["gender"] == "F"


@pytest.mark.parametrize(
    "line", ["({}, {})", "[{}, {}]", "('n{}', 'n{}')", "({} {})", "[{},{}],", "({}, 0) ({}, 1)"]
)
def test_brackets_around_an_edge_never_join_its_ids(line):
    with pytest.raises(FairClusterError, match="half of a pair of brackets"):
        read("\n".join(line.format(*pair) for pair in KARATE))


def test_ids_with_whole_brackets_are_kept():
    assert list(read('from,to\n"(0, 0)","(0, 1)"\n')[0]) == ["(0, 0)", "(0, 1)"]
