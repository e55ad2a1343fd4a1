"""Going on from a workbook, with its settings as they are or edited."""

import copy
from pathlib import Path

import pytest

import nx_fair_cluster as nfc
from nx_fair_cluster._placing.place_rules import PlaceRules
from nx_fair_cluster._placing.saved import Saved, from_rows

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
SHEET = (
    "Name,Gender,Must be in\nAna,F,Oak\nBen,M,Oak\nCy,M,\nDee,F,\nEli,M,\nFay,F,\nGus,M,\nHal,F,\n"
)


@pytest.fixture
def roster():
    Path("year.csv").write_text(SHEET)
    rules = {"apart": [{"Gus", "Hal"}], "tolerance": 1, "effort": 0.05, "seed": 0}
    nfc.place(nfc.read_roster("year.csv", pin="must be in"), ["Oak", "Ash"], **rules).write(
        "saved.xlsx"
    )
    return nfc.read_roster("saved.xlsx")


def test_edited_settings_keep_the_saved_columns(roster):
    more = {"apart": [{"Ana", "Cy"}, {"Ben", "Dee"}], "pinned": {"Cy": "Ash", "Dee": "Ash"}}
    saved = copy.deepcopy(roster.saved)
    saved |= {
        "apart": [*saved["apart"], *more["apart"]],
        "pinned": saved["pinned"] | more["pinned"],
    }
    for rules in (saved, more | {"resume": True}):
        result = nfc.place(roster, **rules, effort=0.05)
        kinds = [rule.kind for rule in result.report.rules]
        assert (kinds.count("pinned"), kinds.count("apart")) == (4, 3) and result.to_check == []
        assert result[0] >= {"Ana", "Ben"} and result[1] >= {"Cy", "Dee"}


def test_the_settings_are_a_copy_and_a_rule_can_be_taken_out(roster):
    before, saved = copy.deepcopy(roster.saved), roster.saved
    saved["k"].append("Elm"), saved["group_attr"].clear()
    del saved["start"], saved["apart"]
    assert roster.saved == before
    result = nfc.place(roster, **saved, effort=0.05)
    assert result.names == ["Oak", "Ash", "Elm"] and not result.moved
    assert {rule.kind for rule in result.report.rules} == {"sizes", "pinned"}


def test_arguments_replace_the_saved_ones(roster):
    assert nfc.place(roster, 2, resume=True, max_moves=0).names == ["Oak", "Ash"]
    again = nfc.place(roster, capacity={"Oak": 5, "Ash": 5}, tolerance=0, resume=True, effort=0.05)
    again.write("again.xlsx")
    saved = nfc.read_roster("again.xlsx").saved
    assert (saved["tolerance"], saved["capacity"], saved["k"]) == (0, {"Oak": 5, "Ash": 5}, None)
    with pytest.raises(nfc.FairClusterError, match="needs a workbook that this program wrote"):
        nfc.place(nfc.read_roster("year.csv"), resume=True)


def test_settings_go_through_their_rows_whole():
    rules = PlaceRules(k=["A", "B"], start="class", weight="strength", group_attr=["Gender"])
    saved = Saved(rules, {"id": ["No"], "name": ["Name"]}, options=[("decimal", ",")])
    again = from_rows(saved.rows())
    assert (again.rules.weight, again.options) == ("strength", [("decimal", ",")])
    assert again.roles() == {"Name": "name", "Gender": "even", "class": "start"}
    for row, said in (
        (["class", "a", "3"], "each class once"),
        (["reading", "x", "1"], "no setting"),
    ):
        with pytest.raises(nfc.FairClusterError, match=said):
            from_rows([*saved.rows(), row])
