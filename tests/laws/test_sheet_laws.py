"""The laws of reading a sheet of people, and of writing it back."""

import copy
import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from drawing import people, pick
from helpers import exhaustive
from sheets import HEADER, NAMES, body, book_of, saved, with_column
from test_placing_laws import drawn_case
from test_roster_cases import CASES

import nx_fair_cluster as nfc
from nx_fair_cluster._io.write import ENDINGS

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")


def choices_in(roster):
    found = nfc.place(roster, 1, None, effort=0.01).to_dict()["people"]
    return set(found), {(person, other) for person in found for other in found[person]["choices"]}


@pytest.mark.parametrize(
    "path", [*CASES, nfc.datasets.roster_like_path()], ids=lambda path: path.name
)
def test_one_reading(path):
    flags = CASES.get(path, {}).get("flags", [])
    nodes = path.parent / flags[flags.index("--nodes") + 1] if "--nodes" in flags else None
    try:
        roster = nfc.read_roster(path, nodes)
    except nfc.FairClusterError as error:
        with pytest.raises(nfc.FairClusterError) as same:
            nfc.read_graph(path, nodes)
        assert str(same.value) == str(error)
        return
    shape = None
    if path.name == "alarm_numbers.csv":  # only the caller knows that rows of numbers are people
        with pytest.raises(nfc.FairClusterError, match="`shape` as roster"):
            nfc.read_graph(path)
        shape = "roster"
    G = nfc.read_graph(path, nodes, directed=True, shape=shape)
    assert (set(G), set(G.edges)) == choices_in(roster)


def put_names(book, rng):
    """Put some names somewhere. Gives them, and what a doubt about them would mention."""
    sheet, names = book["Year"], rng.choice(NAMES[1:], 4, replace=False).tolist()
    title = pick(
        rng, "Keep apart", "Notes", "Twins", "Kompisar", "Needs a word", "Friends too", None
    )
    text = pick(rng, "{}", "{} (7B)", "ask about {}", "{}; and see office")
    cells = [[text.format(name) for name in names[:2]], [text.format(name) for name in names[2:]]]
    cells = pick(rng, cells, cells[:1], [cells[0][:1]], [[cell] for cell in cells[0]])
    where = pick(rng, "tab", "hidden tab", "column", "beside", "below", "below, right", "above")
    top, left = {"column": (1, 5), "beside": (1, 7), "below": (12, 1), "below, right": (12, 3)}.get(
        where, (1, 1)
    )
    if where.endswith("tab"):
        sheet = book.create_sheet(title or "Sheet2", pick(rng, 0, 1))
        sheet.sheet_state = "hidden" if where == "hidden tab" else "visible"
        book.active = book["Year"]
    if where == "above":
        sheet.insert_rows(1, 5)
    for line, row in enumerate([[title], *cells], top):
        for column, cell in enumerate(row, left):
            sheet.cell(line, column, cell)
    return names[0], [
        names[0],
        title or "column",
        "column",
        sheet.title if "tab" in where else "column",
    ]


@pytest.mark.parametrize("seed", range(8))
def test_every_name_is_accounted_for(seed):
    rng = np.random.default_rng(seed)
    tidy = nfc.read_roster(saved([HEADER, *body()], "tidy.xlsx"))
    assert not tidy.to_check
    for _ in range(15):
        name, words = put_names(book := book_of(Year=[HEADER, *body()]), rng)
        roster = nfc.read_roster(saved(book, "more.xlsx"))
        where = [[cell.value for cell in row] for sheet in book for row in sheet]
        assert roster.people == NAMES, where
        first = roster.to_records()[0]
        used = any(
            name in first[h] for h, role in list(roster.columns.items())[4:] if role == "friend"
        )
        assert used or any(word in doubt for doubt in roster.to_check for word in words), where


def test_a_house_that_shares_a_first_name_is_no_mention():
    rows = with_column("House", ["Ada", "Curie", "Turing"] * 2 + ["Curie", "Ada"])
    book = book_of(Year=rows, Houses=[["House", "Colour"], ["Ada", "red"], ["Curie", "blue"]])
    assert not nfc.read_roster(saved(book, "houses.xlsx")).to_check


@pytest.mark.parametrize("ending", sorted(set(ENDINGS) - {"csv", "tsv", "xlsx", "clu"}))
def test_we_read_the_graphs_that_we_write(ending):
    G = nx.relabel_nodes(people(np.random.default_rng(0)), "p{}".format)
    nfc.proportional_communities(G, 2, slack=1, seed=0, effort=0.03)
    nfc.write_graph(G, f"first.{ending}")
    back = nfc.read_graph(f"first.{ending}")
    assert nfc.fairness_report(back, "community") == nfc.fairness_report(G, "community")
    nfc.write_graph(back, f"second.{ending}")
    assert nx.utils.graphs_equal(nfc.read_graph(f"second.{ending}"), back)


def check_saved(saved, rules, result):
    """Rules are kept whole: every argument that was drawn comes back from the workbook."""
    expected = {name: own for name, own in rules.items() if name != "seed"}
    expected["k"] = None if rules["capacity"] else result.names
    expected["group_attr"], expected["scores"] = rules["group_attr"] or [], list(rules["scores"])
    expected["none_or_two"] = list(rules["none_or_two"])
    for kind in ("pinned", "not_in"):
        expected[kind] = {person: list(own) for person, own in rules[kind].items()}
    for kind, in_column in (("apart", [{NAMES[0], NAMES[5]}]), ("together", [])):
        assert set(map(frozenset, saved[kind])) == set(
            map(frozenset, expected.pop(kind) + in_column)
        )
    assert {name: saved[name] for name in expected} == expected


def cells_of(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


@pytest.mark.parametrize("seed", [*range(10), *exhaustive(*range(10, 40))])
def test_we_read_the_workbooks_that_we_write(seed):
    """With the same people, values and rules; and writing again changes nothing more."""
    rng, result = np.random.default_rng(seed), None
    while result is None:
        G, rules = drawn_case(rng)
        name = [*NAMES, "Zoë Yew"].__getitem__
        rows = [["Name", "gender", "flag", "house", "score", "Friends", "Not with"]]
        for person, data in G.nodes.items():
            friends = "; ".join(map(name, G[person])).replace("Ben Oak", "Ben Oka")
            rows.append([name(person), *data.values(), friends, name(0) * (person == 5)])
        for kind in ("apart", "together"):
            rules[kind] = [set(map(name, own)) for own in rules[kind]]
        for kind in ("pinned", "not_in"):
            rules[kind] = {name(person): own for person, own in (rules[kind] or {}).items()}
        reading = {"apart": "not with", "choices": "friends", "corrections": {"Ben Oka": "Ben Oak"}}
        try:
            roster = nfc.read_roster(saved(rows, pick(rng, "in.csv", "in.xlsx")), **reading)
            result = nfc.place(roster, effort=0.02, **rules)
        except nfc.FairClusterError:
            continue
    assert roster.saved is None
    pickle.loads(pickle.dumps(result)).write("first.xlsx")
    roster = pickle.loads(pickle.dumps(nfc.read_roster("first.xlsx")))
    check_saved(roster.saved, rules, result)
    keywords = copy.deepcopy(roster.saved) if seed % 2 else {"resume": True}
    again = nfc.place(roster, **keywords, seed=0, effort=0.02)
    if not result.report.bounds_met:  # the search may now come nearer to the rules
        again = again.edited(result.labels)
    was, now = (json.loads(json.dumps(own.to_dict())) for own in (result, again))
    for key in ("names", "labels", "choices", "friendless"):
        assert was[key] == now[key], key
    assert sorted(map(str, result.report.rules)) == sorted(map(str, again.report.rules))
    assert set(now["to_check"]) <= set(was["to_check"])
    again.write("second.xlsx")
    assert cells_of("first.xlsx") == cells_of("second.xlsx")
    assert Path("second.xlsx").stat().st_size < 20_000
