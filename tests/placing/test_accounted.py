"""The reader goes by content, and asks about what it is unsure of."""

import csv
from pathlib import Path

import pytest
from sheets import CHOICES, HEADER, NAMES, body, book_of, choices_of, doubts_of, placed, saved

import nx_fair_cluster as nfc
from nx_fair_cluster._io.tables import names

with open(Path(__file__).parents[1] / "cases" / "headings.csv", encoding="utf-8") as file:
    HEADINGS = list(csv.reader(file))[1:]
# More headings, model-labelled like those in the file.
HEADINGS += [
    *([h, "friend"] for h in ("Don't split from", "Nicht trennen von", "Friend (not required)")),
    *(
        [h, "friend"]
        for h in ("Three friends, no more than that", "Happy with", "Ne pas séparer de")
    ),
    *([h, "apart"] for h in ("Winds up with", "Oil and water", "Best kept at a distance")),
    *([h, "apart"] for h in ("Friend (but not in lessons)", "Buddy? Not this one", "Anyone but")),
]


@pytest.mark.parametrize("heading, meaning", HEADINGS)
def test_headings(heading, meaning):
    result = placed(saved([["Name", "Gender", heading], *(row[:3] for row in body())]))
    advice = [a for doubt in result.to_check for a in doubt.parts if not isinstance(a, str)]
    if meaning == "apart":
        assert not result.choices and repr(heading)[:40] in doubts_of(result)
        assert not any(a.name == "choices" and a.value for a in advice)
    else:
        assert result.choices == 8 or repr(heading)[:40] in doubts_of(result)
        assert "keep apart" not in doubts_of(result)
        assert not any(a.name == "apart" and a.value for a in advice)


@pytest.mark.parametrize(
    "spell",
    [
        "{} (7A, Hillside); {} [new]".format,
        "{} 7A {} 7B".format,
        "{}，{}".format,
        "{} - {}".format,
        "1. {} 2. {} please".format,
        "{} • {}".format,
        "{}: {}".format,
        "{} {}".format,
    ],
)
def test_names_are_found_wherever_they_stand(spell):
    result = placed(saved([HEADER[:3], *([*row[:2], spell(*row[2:])] for row in body())]))
    assert choices_of(result) == CHOICES and not result.to_check


@pytest.mark.parametrize("cell", ["not Cleo Fir", "Cleo Fir (never again)", "Mary Cleo Fir"])
def test_a_name_beside_a_negation_or_half_a_name_is_no_choice(cell):
    rows = [HEADER, *body()]
    rows[1][2] = cell
    result = placed(saved(rows))
    assert ("Ada Hazel", "Cleo Fir") not in choices_of(result) and cell in doubts_of(result)


def test_tabs_are_merged_with_a_note_and_leavers_are_a_question():
    tabs = {"7A": [HEADER, *body()[:4]], "7B": [HEADER, *body()[4:]]}
    result = placed(saved(book_of(**tabs, Leavers=[HEADER, ["Zed Fern", "M"]]), "year.xlsx"))
    assert list(result.labels) == NAMES and "'7A', '7B' have the same" in doubts_of(result)
    assert "'Leavers' belong on the list?" in doubts_of(result)


def test_a_person_listed_twice_with_a_typo():
    result = placed(saved([HEADER, *body(), ["Ada Hazle", "F", "Ben Oak"]]))
    assert "listed twice: Ada Hazel (row 2) and Ada Hazle (row 10)" in doubts_of(result)


def test_initials_are_no_example():
    result = placed(saved([HEADER, ["e.g. Jo Smith", "F"], *body(), ["E.G. Smith", "M"]]))
    assert list(result.labels) == [*NAMES, "E.G. Smith"]


@pytest.mark.parametrize("marks, said", [("12", "ranks"), ("1X", "'X'"), ("✓x", "'x'")])
def test_a_sociogram_with_ranks_or_crosses_is_questioned(marks, said):
    cells = [dict(zip(row[2:], marks, strict=True)) for row in body()]
    rows = [
        [name, *(own.get(other, "") for other in NAMES)]
        for name, own in zip(NAMES, cells, strict=True)
    ]
    assert said in doubts_of(placed(saved([["", *NAMES], *rows])))


def test_in_a_long_list_only_likely_names_are_compared(monkeypatch):
    monkeypatch.setattr(names, "_FEW_PEOPLE", 0)
    people = names.People(NAMES)
    assert people._candidates("Ada Hazle") == ["Ada Hazel"] == people._candidates("Adda Hazel")
    assert people.nearest("Bne Oak") == ("Ben Oak",)


def test_a_correction_can_follow_its_writer():
    rows = [HEADER, *body()]
    rows[1][2] = rows[3][2] = "Bobby"
    with pytest.warns(nfc.RosterWarning):
        roster = nfc.read_roster(saved(rows), corrections={("Ada Hazel", "Bobby"): "Ben Oak"})
    assert [name.person for name in roster.unmatched] == ["Cleo Fir"]
