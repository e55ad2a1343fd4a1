"""Tables as people really save them."""

import gzip

import networkx as nx
import pytest
from table_helpers import read, save, weights, workbook

from nx_fair_cluster import FairClusterError, FairClusterWarning, datasets, read_graph

EDGES = "source,target,weight\n007,7,1.5\n7,NA,2\nNA,Zoë,1\nZoë,123456789012345678,0.25\n"
PEOPLE = "id,gender\n007,F\n7,M\nNA,F\nZoë,F\n123456789012345678,M\n"
IDS = ["007", "7", "NA", "Zoë", "123456789012345678"]


def upper_header(text):
    header, rest = text.split("\n", 1)
    return f" {header.upper().replace(',', ' , ')} \n{rest}"


HABITS = {
    "clean": lambda t: t,
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16 without a mark": lambda t: t.encode("utf-16-be"),
    "windows": lambda t: t.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda t: t.replace("\n", "\r"),
    "semicolons": lambda t: t.replace(",", ";").replace(".", ","),
    "declared": lambda t: "sep=|\n" + t.replace(",", "|"),
    "tabs": lambda t: t.replace(",", "\t"),
    "tabs, decimal commas": lambda t: t.replace(",", "\t").replace(".", ","),
    "spaces": lambda t: t.replace(",", "   "),
    "quoted": lambda t: "".join('"' + r.replace(",", '","') + '"\n' for r in t.split()),
    "title": lambda t: "Our class, autumn term\nsecond line,,\n\n" + t,
    "comments": lambda t: "# made by hand, it's 5\" long\n" + t.replace("\n7", "\n% later\n7"),
    "marked header": lambda t: "#" + t,
    "empty rows": lambda t: "\n" + t.replace("\n", "\n,,\n\n"),
    "empty columns": lambda t: t.replace("\n", ",,\n"),
    "header case": upper_header,
    "stray spaces": lambda t: t.replace(",", "\xa0, "),
    "repeated header": lambda t: t + t.split()[0],
    "gzip": lambda t: gzip.compress(t.encode()),
}


@pytest.mark.parametrize("habit", HABITS)
def test_a_saved_file_reads_like_a_clean_one(habit):
    G, notes = read(HABITS[habit](EDGES), HABITS[habit](PEOPLE))
    assert type(G) is nx.Graph
    assert dict(G.nodes(data=True)) == {n: {"gender": g} for n, g in zip(IDS, "FMFFM", strict=True)}
    assert [data for *_, data in G.edges(data=True)] == [{"weight": w} for w in (1.5, 2, 1, 0.25)]
    assert bool(notes) == (habit in ("windows", "title"))


@pytest.mark.parametrize(
    "text, expected",
    [
        ("1 2\n2 3\n", {"1 2": 1, "2 3": 1}),
        ("ann,bob\nbob,cy\n", {"ann bob": 1, "bob cy": 1}),
        ("p1,p2\np3,p4\n", {"p1 p2": 1, "p3 p4": 1}),
        ("pupil,friend\n1,2\n", {"1 2": 1}),
        ("Ties, 2024\npupil,friend\n1,2\n2,3\n", {"1 2": 1, "2 3": 1}),
        ("# FromNodeId\tToNodeId\n1\t2\n", {"1 2": 1}),
        (",target,source\n0,a,b\n", {"a b": 1}),
        ("Source,Target,Type,Id,Label,Weight\na,b,Directed,0,,2.0\n", {"a b": 2}),
        ("source,target\nann lee,bob ray\n", {"ann lee bob ray": 1}),
        ('source,target\n"Lee, A","x\n# y"\n', {"Lee, A x\n# y": 1}),
        ("source;target\nLee, A;Ray, B\n", {"Lee, A Ray, B": 1}),
        ("source;target;weight\na;b;1.234,5\n", {"a b": 1234.5}),
        ("source,target\na,b\nb,a\n", {"a b": 1}),
        ("source,target,weight\nb,a,1\na,b,2\nb,a,3\nb,c,0\nc,d,\n", {"a b": 4, "c d": 1}),
        (",a,b,c\na,-,1,0\nb,0,-,1\nc,0,1,-\n", {"a b": 1, "b c": 1}),
        (",A,B\na,0,1\nb,1,0\n", {"a b": 1}),
        ("who;a;b;c\nc;0,5;0;0\nb;0;0;0\na;0;2;0\n", {"a b": 2, "a c": 0.5}),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 0\n"c" 0 0 0\n', {"a b": 1}),
    ],
)
def test_layouts(text, expected):
    assert weights(read(text)[0]) == expected


@pytest.mark.parametrize(
    "text, option, value, expected",
    [
        ("1 2 5\n2 3 1\n", "weight", 3, {"1 2": 5, "2 3": 1}),
        ("1 2 5\n2 3 1\n", "weight", None, {"1 2": 1, "2 3": 1}),
        ("ann,bob\ncy,di\n", "header", False, {"ann bob": 1, "cy di": 1}),
        ("pupil,friend\ncy,di\n", "header", True, {"cy di": 1}),
        ("from;to;weight\na;b;1.500\n", "decimal", ",", {"a b": 1500}),
        ("from\tto\tweight\na\tb\t1,500\n", "decimal", ",", {"a b": 1.5}),
        ("from,to\n#py,#r\na,b\n", "comments", False, {"#py #r": 1, "a b": 1}),
        ("from,to\n#py,#r\na,b\n", "comments", True, {"a b": 1}),
        ("from,to\nИван,Ольга\n".encode("cp1251"), "encoding", "cp1251", {"Иван Ольга": 1}),
        ("from,to\nMałgorzata,a\n".encode("cp1250"), "encoding", "cp1250", {"Małgorzata a": 1}),
        ("id,friend\n3,4\n1,2\n", "source", "id", {"3 4": 1, "1 2": 1}),
        ("1:2\n2:3\n", "delimiter", ":", {"1 2": 1, "2 3": 1}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, value, expected):
    with pytest.raises(FairClusterError, match=f"`{option}`"):
        read(text)
    assert weights(read(text, **{option: value})[0]) == expected


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "no rows"),
        ("source,target,weight\na,b,1\nb,c,-2\n", "line 3: the weight '-2'"),
        ("source,target,weight\na,b,nan\n", "line 2: the weight 'nan'"),
        ("source,target,weight\na,b,1,5\n", "line 2: 4 cells"),
        ('source,target\na,"b\nc,d\n', "line 2: a quotation mark"),
        ("source,target\n1.23457E+17,5\n", "rounded the id"),
        ("source,target,Target\na,b,c\n", "2 columns are named"),
        (",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nc,0,0,0,0\nx,0,0,0,0\n", "Unmatched: 'd', 'x'"),
        ("id,gender\n1,F\n2,M\n", "looks like a node table"),
        (gzip.compress(EDGES.encode())[:-9], "cut or corrupt"),
        ("target,weight\na,1\nb,2\n", "one end of the edges is missing"),
        ("from,to\nZoë,René\n".encode() + b"\xff,a\n", "line 3: a stray byte"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(FairClusterError, match=message):
        read(text)


def test_a_named_third_column_is_no_weight_unless_asked_for():
    G, notes = read("source,target,Year\na,b,2019\n")
    assert G.edges["a", "b"] == {"year": 2019} and "not used as a weight" in notes
    assert weights(read("source,target,Year\na,b,2019\n", weight="Year")[0]) == {"a b": 2019}


def test_groups_are_tidied_with_notes():
    edges = "from,to\n" + "".join(f"{n},{n + 1}\n" for n in range(1, 7))
    people = "id,name,Gender\n1,NA,F\n2,b, F\n3,c,f\n4,d,M\n5,e,\n6,f,n/a\n7,g,X\n"
    G, notes = read(edges, people)
    assert [g for _, g in G.nodes(data="gender")] == ["F", "F", "F", "M", None, None, "X"]
    assert G.nodes["1"]["name"] == "NA"
    assert "one group each: ('F', 'f')" in notes and "missing on 2 nodes" in notes
    G, _ = read(edges, people, missing_values=["x"], group_attr="Gender")
    assert [g for _, g in G.nodes(data="Gender")][4:] == [None, "n/a", None]


def test_mismatches_between_the_tables_are_reported():
    G, notes = read("from,to\na,b\nb,c\n", "id,gender\na,F\nb,M\nb,F\na,F\nd,M\n")
    assert dict(G.nodes(data="gender")) == {"a": "F", "b": None, "c": None, "d": "M"}
    for part in ("no row for 1 node ('c')", "no edge for 1 id ('d')", "conflict on 'gender'"):
        assert part in notes
    with pytest.raises(FairClusterError, match="`node_id`"):
        read("from,to\na,b\n", "id,gender\n1,F\n")


@pytest.mark.parametrize(
    "people, options",
    [
        ("Id,Label,gender\na,Ann,F\nb,Bob,M\n", {}),
        ("gender,pupil\nF,a\nM,b\n", {}),
        ("#,name,gender\n1,a,F\n2,b,M\n", {}),
        ("id,name,gender\n1,a,F\n2,b,M\n", {}),
        ("z\tF\na\tF\nb\tM\n", {"node_columns": ["id", "gender"]}),
    ],
)
def test_node_table_layouts(people, options):
    G, _ = read("from,to\na,b\n", people, **options)
    assert (G.nodes["a"]["gender"], G.nodes["b"]["gender"]) == ("F", "M")


def test_ids_match_whether_accents_are_composed_or_not():
    G, notes = read("from,to\nZoë,b\n", "id,gender\nZoe\u0308,F\nb,M\n")
    assert dict(G.nodes(data="gender")) == {"Zoë": "F", "b": "M"} and not notes


def test_workbooks():
    edges = [["Friends"], [], ["Source", "Target"], [7.0, "007"], [7, 2.5]]
    people = [[None, "id", "gender"], [None, "7", "F"], [None, "007", "M"], [None, 2.5, "F"]]
    with pytest.warns(FairClusterWarning, match="as a title"):
        G = read_graph(workbook("school.xlsx", Edges=edges, Nodes=people))
    assert dict(G.nodes(data="gender")) == {"7": "F", "007": "M", "2.5": "F"} and G.size() == 2
    workbook("two.xlsx", spring=edges[2:], autumn=edges[2:4])
    with pytest.raises(FairClusterError, match="'spring', 'autumn'.*`sheet`"):
        read_graph("two.xlsx")
    assert read_graph("two.xlsx", sheet="autumn").size() == 1
    assert read_graph(workbook("one.xlsx", about=[["Read me"]], ties=edges[2:])).size() == 2
    with pytest.raises(FairClusterError, match="not a readable xlsx"):
        read_graph(save("text.xlsx", EDGES))


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
@pytest.mark.parametrize(
    "name, edges, people, options",
    [
        ("drugnet", "DRUGNET.csv", "DRUGATTR.csv", {"missing_values": [0]}),
        ("lastfm", "lastfm_asia_edges.csv", "lastfm_asia_target.csv", {}),
        (
            "friendship",
            "HighSchool2013_friendship_network.csv.gz",
            "HighSchool2013_metadata.txt",
            {},
        ),
        (
            "facebook",
            "HighSchool2013_facebook_known_pairs.csv.gz",
            "HighSchool2013_metadata.txt",
            {"weight": 3},
        ),
    ],
)
def test_the_publishers_files(name, edges, people, options, real_data):
    G = read_graph(real_data / edges, real_data / people, **options)
    known = nx.relabel_nodes(getattr(datasets, f"fetch_{name}")(), str)
    assert weights(G) == weights(known)
    ours = {"drugnet": "gender", "lastfm": "target"}.get(name, "column3")
    theirs = "country" if name == "lastfm" else "gender"
    pairs = {(G.nodes[node].get(ours), value) for node, value in known.nodes(data=theirs)}
    assert len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})
    assert all((a is None) == (b is None) for a, b in pairs)


@pytest.mark.parametrize(
    "text",
    [
        "source,target\na,b\nb,c\nTotal,2\n",
        ",a,b,c,Total\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nTotal,1,2,1,4\n",
    ],
)
def test_a_row_of_sums_is_no_node(text):
    G, notes = read(text)
    assert weights(G) == {"a b": 1, "b c": 1} and len(G) == 3 and "totals" in notes


def test_a_groups_code_for_unknown_stays_a_value_in_other_columns():
    people = "id,gender,siblings\na,1,0\nb,0,0\nc,2,1\nd,1,1\n"
    G, notes = read("source,target\na,b\nc,d\n", people, missing_values=[0], group_attr="Gender")
    assert dict(G.nodes(data="Gender")) == {"a": 1, "b": None, "c": 2, "d": 1}
    assert dict(G.nodes(data="siblings")) == {"a": 0, "b": 0, "c": 1, "d": 1}
    assert notes == "people.csv: 'gender' is missing on 1 node ('0')."


@pytest.mark.parametrize(
    "raised, seen", [(DeprecationWarning, DeprecationWarning), (BaseException, FairClusterError)]
)
def test_a_workbook_is_blamed_for_a_parsers_panic_but_not_for_its_warning(
    raised, seen, monkeypatch
):
    def load(_):
        raise raised

    monkeypatch.setattr("python_calamine.load_workbook", load)
    with pytest.raises(seen):
        read_graph(workbook("sound.xlsx", edges=[("source", "target"), ("a", "b")]))
