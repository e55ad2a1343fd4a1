"""Every kind of saved setting, through corrected names and renamed classes, by both ways in."""

from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
from working import Page

import nx_fair_cluster as nfc
from nx_fair_cluster._io.sheets.sheet import Correction
from nx_fair_cluster._placing.place_rules import PlaceRules
from nx_fair_cluster._placing.roster.mending import with_names
from nx_fair_cluster._placing.roster.same_people import may_be_same, stayed
from nx_fair_cluster._placing.saved import Saved, from_rows

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

NAMES = [
    "Ana Oak",
    "Ben Reed",
    "Cy Hill",
    "Dee Lane",
    "Eli Moss",
    "Fay Park",
    "Gus Vale",
    "Hal Way",
]
RULES = {
    "apart": [{"Ana Oak", "Ben Reed"}],
    "together": [{"Cy Hill", "Dee Lane"}],
    "pinned": {"Eli Moss": ["Red"]},
    "not_in": {"Fay Park": ["Red"]},
    "none_or_two": [("Plan", "yes")],
    "tolerance": 1,
    "weight": None,
}


def book_of(names, title="Sheet"):
    book = openpyxl.Workbook()
    book.active.title = title
    book.active.append(["ID", "Name", "Gender", "Plan", "Friend"])
    for p, name in enumerate(names):
        book.active.append([f"P{p}", name, "FM"[p % 2], "yes" * (p > 5), names[p - 1]])
    return book


def write(rules=RULES, **classes):
    book_of(NAMES).save("year.xlsx")
    nfc.place(nfc.read_roster("year.xlsx"), **classes, **rules, effort=0.05, seed=0).write("s.xlsx")


def retype(changes):
    book = openpyxl.load_workbook("s.xlsx")
    for cell in (cell for row in book.worksheets[0] for cell in row):
        cell.value = changes.get(cell.value, cell.value)
    book.save("s.xlsx")


def saved_by_the_function():
    return nfc.read_roster("s.xlsx").saved


def saved_by_the_page():
    (page := Page()).open("s.xlsx", Path("s.xlsx").read_bytes())
    (again := BytesIO(page.download())).name = "again.xlsx"
    return nfc.read_roster(again).saved


@pytest.mark.parametrize("reopened", [saved_by_the_function, saved_by_the_page])
def test_every_rule_follows_its_pupils_and_its_class(reopened):
    write(capacity={"Red": 4, "Blue": 5})
    retype({name: f"{name}s" for name in NAMES} | {"Red": "Rose"})
    saved = reopened()
    assert saved["capacity"] == {"Rose": 4, "Blue": 5}
    assert {name: saved[name] for name in RULES} == RULES | {
        "apart": [{"Ana Oaks", "Ben Reeds"}],
        "together": [{"Cy Hills", "Dee Lanes"}],
        "pinned": {"Eli Mosss": ["Rose"]},
        "not_in": {"Fay Parks": ["Rose"]},
    }


def test_rules_about_a_leaver_go_with_a_word():
    write(k=["Red", "Blue"])
    book = openpyxl.load_workbook("s.xlsx")
    book.worksheets[0].delete_rows(4, 4)
    book.save("s.xlsx")
    saved = saved_by_the_function()
    assert (saved["together"], saved["pinned"], saved["not_in"]) == ([set()], {}, {})
    doubts = nfc.place(nfc.read_roster("s.xlsx"), resume=True, effort=0.05).to_check
    assert any("Cy Hill, Dee Lane, Eli Moss and Fay Park were dropped" in own for own in doubts)


@pytest.mark.parametrize("kind", ["pinned", "not_in"])
def test_a_rule_is_not_guessed_among_several_renamed_classes(kind):
    write({kind: RULES[kind]}, k=["Red", "Blue"])
    retype({"Red": "Zinc", "Blue": "Iron"})
    saved = saved_by_the_function()
    assert sorted(saved["k"]) == ["Iron", "Zinc"] and saved[kind] == RULES[kind]
    with pytest.raises(nfc.FairClusterError, match="'Red'"):
        nfc.place(nfc.read_roster("s.xlsx"), resume=True, effort=0.05)


def test_a_renamed_class_is_known_beside_a_pupil_without_one():
    write({}, k=["Red", "Blue"])
    book = openpyxl.load_workbook("s.xlsx")
    next(own for own in book.worksheets[0].columns if own[0].value == "class")[1].value = "none"
    book.save("s.xlsx")
    retype({"Red": "Rose"})
    assert saved_by_the_function()["k"] == ["Rose", "Blue"]
    assert len(nfc.place(nfc.read_roster("s.xlsx"), 3, resume=True, effort=0.05)) == 3


def test_a_pin_that_only_repeats_a_lock_is_saved_as_the_lock():
    write({}, k=["Red", "Blue"])
    (page := Page()).open("s.xlsx", Path("s.xlsx").read_bytes())
    page.do("lock", people=["Ana Oak"], locked=True)
    Path("s.xlsx").write_bytes(page.download())
    nfc.place(nfc.read_roster("s.xlsx"), resume=True, effort=0.05).write("again.xlsx")
    settings = [row[:2] for row in openpyxl.load_workbook("again.xlsx")["Class settings"].values]
    assert ("locked", "Ana Oak") in settings and ("must be in", "Ana Oak") not in settings


def test_the_way_of_reading_is_remembered():
    book = book_of([f"Other {name}" for name in [*NAMES, "Ivy Zed"]], "Year 6")
    tab = book.create_sheet("Year 7")
    tab.append(["Key", "Name", "Known as", "Gender"])
    for p, name in enumerate(NAMES):
        tab.append([f"K{p}", name, name.split()[0], ["F", "M", "X"][p % 3]])
    book.save("year.xlsx")
    reading = {"sheet": "Year 7", "node_id": "Key", "name": "Known as", "missing_values": ["X"]}
    first = nfc.place(nfc.read_roster("year.xlsx", **reading), 2, effort=0.05, seed=0)
    first.write("s.xlsx")
    again = nfc.place(nfc.read_roster("s.xlsx"), resume=True, effort=0.05, seed=0)
    assert again.labels == first.labels and "K0" in again.labels
    assert list(again.report.group_counts[0]) == ["F", "M"]
    assert "Ana" in again.to_html() and "Ana Oak" not in again.to_html()


def test_corrections_and_answers_follow_their_pupils():
    def naming(ana, ben):
        rules = PlaceRules(pinned={}, not_in={}, apart=[], together=[])
        said = {"corrections": [Correction(ana, "B", ben)], "answers": {"Friend": {ana: "B"}}}
        return Saved(rules, locked=[ben], people={ana: "1"}, **said)

    assert with_names(naming("Ana", "Ben"), {"Ana": "Anna", "Ben": "Benn"}) == naming(
        "Anna", "Benn"
    )


def test_places_for_only_some_classes_are_refused():
    rows = Saved(PlaceRules(capacity={"A": 3, "B": 3}, start="class", group_attr=[])).rows()
    with pytest.raises(nfc.FairClusterError, match="'class B' has ''"):
        from_rows([[*row[:3], ""] if row[1] == "B" else row for row in rows])


@pytest.mark.parametrize(
    "now, same",
    [
        ({"Ana Whitfield": "1"}, "Ana Whitfield"),  # a new surname
        ({"Anna Oaks": "1"}, "Anna Oaks"),  # no word is left, but nearly every letter is
        ({"Zed Quill": "1"}, None),  # a newcomer with a leaver's number
        ({"Ana Oaks": "1", "Ana Oak": "11"}, "Ana Oaks"),  # the id outranks a namesake
    ],
)
def test_an_id_counts_where_something_of_the_name_is_left(now, same):
    others = {f"Pupil {letter}": str(p) for p, letter in enumerate("ABCDEFGHIJKL", 20)}
    found = stayed({"Ana Oak": "1"} | others, now | others, {})
    assert found.get("Ana Oak") == same and len(found) == len(others) + bool(same)


def test_each_leaver_is_offered_the_likest_newcomer_who_is_left():
    before = dict.fromkeys(["Ana Oak", "Ana Oke", "Ben Reed"], "")
    now = dict.fromkeys(["Zed Quill", "Ana Oake", "Reed Ben Jo"], "")
    assert may_be_same(before, now, {}) == [("Ana Oak", "Ana Oake"), ("Ben Reed", "Reed Ben Jo")]


def resumed(*files):
    return nfc.place(nfc.read_roster(*files), resume=True, effort=0.05, seed=0)


def test_a_column_that_is_gone_does_not_stop_the_page():
    write({}, k=2)
    retype({"Name": "Pupil", "Friend": "Notes"})
    now = Page().open("s.xlsx", Path("s.xlsx").read_bytes())
    assert len(now["board"]["people"]) == 8 and "'Friend' is gone" in now["news"][0]


def test_a_saved_correction_of_a_name_that_somebody_now_has_is_questioned():
    (book := book_of(NAMES)).active["E2"] = "Zed Quill"
    book.save("year.xlsx")
    roster = nfc.read_roster("year.xlsx", corrections={"Zed Quill": "Cy Hill"})
    nfc.place(roster, 2, effort=0.05, seed=0).write("s.xlsx")
    assert not resumed("s.xlsx").to_check
    (book := openpyxl.load_workbook("s.xlsx")).worksheets[0].append(["P9", "Zed Quill", "M"])
    book.save("s.xlsx")
    assert "takes 'Zed Quill' for 'Cy Hill', though" in " ".join(resumed("s.xlsx").to_check)


def test_a_rule_about_somebody_who_was_respelt_gets_the_way_out():
    Path("year.csv").write_text(
        "Name,Gender,Not with\nAna Oak,F,\nBen Reed,M,Ana Oak\nCy Hill,M,\n"
    )
    roster = nfc.read_roster("year.csv", apart="Not with")
    nfc.place(roster, 2, None, effort=0.05).write("s.xlsx")
    (book := openpyxl.load_workbook("s.xlsx")).worksheets[0]["A2"] = "Anna Oakes"
    book.save("s.xlsx")
    with pytest.raises(nfc.FairClusterError, match="same pupil.*'Ana Oak': 'Anna Oakes'"):
        resumed("s.xlsx")


def test_the_saved_tab_and_header_are_those_of_the_list_beside_new_answers():
    book = book_of([f"Other {name}" for name in [*NAMES, "Ivy Zed"]], "Year 6")
    tab = book.create_sheet("Year 7")
    for row in book_of(NAMES).active.values:
        tab.append(row)
    book.save("year.xlsx")
    roster = nfc.read_roster("year.xlsx", sheet="Year 7", header=True)
    nfc.place(roster, 2, effort=0.05, seed=0).write("s.xlsx")
    Path("form.csv").write_text("Name,Mood\n" + "".join(f"{name},fine\n" for name in NAMES))
    assert set(resumed("form.csv", "s.xlsx").labels) == set(NAMES)
