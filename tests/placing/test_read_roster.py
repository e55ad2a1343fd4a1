"""Sheets as schools keep them: what is read, what is doubted, and what is refused."""

import io
import pickle
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from openpyxl.styles import Font
from placing.sheets import (
    CHOICES,
    HEADER,
    NAMES,
    body,
    book_of,
    choices_of,
    doubts_of,
    placed,
    saved,
    with_column,
)

import nx_fair_cluster as nfc

FIRST, LAST = zip(*(name.split() for name in NAMES), strict=True)
MAIL = [f"p{i}@school.example" for i in range(8)]
REST = [row[1:] for row in body()]


def split(headings, turned=False):
    pairs = zip(*((LAST, FIRST) if turned else (FIRST, LAST)), REST, strict=True)
    return [[*headings, *HEADER[1:]], *([a, b, *rest] for a, b, rest in pairs)]


def by_id(heading, ids):
    return with_column(heading, ids, [HEADER, *body(lambda name: ids[NAMES.index(name)])])


CLEAN = {
    "tidy": [HEADER, *body()],
    "title": [["Year 3 pupil names and friends"], [], ["Teacher", "Mrs Reed"], [], HEADER, *body()],
    "first names": [HEADER, *body(lambda name: name.split()[0].lower())],
    "initials": [HEADER, *body(lambda name: f"{name[: name.index(' ') + 2]}.")],
    "initial first": [HEADER, *body(lambda name: f"{name[0]}. {name.split()[1]}")],
    "surname first": [HEADER, *body(lambda name: " ".join(name.split()[::-1]))],
    "comma": [HEADER, *body(lambda name: ", ".join(name.split()[::-1]))],
    "two columns": split(["Forename", "Surname"]),
    "turned": split(["Last Name", "First Name"], True),
    "german": split(["Name", "Vorname"], True),
    "french": split(["Nom", "Prénom"], True),
    "spanish": split(["Apellidos", "Nombre"], True),
    "name and surname": split(["Name", "Surname"]),
    "ids": by_id("Student ID", [f"S{i:03}" for i in range(8)]),
    "numbers": by_id("No.", [str(i + 1) for i in range(8)]),
    "addresses": by_id("E-mail", MAIL),
    "one cell": [
        ["Pupil", "Sex", "Friends"],
        *([n, g, f"{a.split()[0]} and {b}"] for n, g, a, b in body()),
    ],
    "same heading": [["Name", "M/F", "Friend", "Friend"], *body()],
    "merged heading": [["Name", "Boy/Girl", "Friends", ""], *body()],
    "two rows": [["", "", "Friends", ""], ["Name", "Gender", "1", "2"], *body()],
    "rows below": [["Name", "Gender", "Choices", ""], ["", "", "First", "Second"], *body()],
    "repeated header": [HEADER, *body()[:4], HEADER, *body()[4:]],
    "nobody": with_column("Friend 3", ["nobody", "None", "-", "n/a", "no one", "niemand"]),
    "parents": with_column("Parent name", [f"Pat {last}" for last in LAST]),
    "relatives": with_column("Contact", [f"Pat {last}" for last in LAST]),
    "towns": with_column("Town", ["Ashby", "Bolton", "Corby", "Dover"]),
    "numbered choices": [HEADER[:3], *([n, g, f"1) {a} 2. {b}"] for n, g, a, b in body())],
    "a friend's gender": with_column("Friend gender", list("FFFFFFFM")),
    "medical": with_column("Medical issues", ["asthma", "", "nuts"]),
    "counts": with_column("Number of friends", list("12312312")),
    "subjects": with_column("Language choice", ["French", "German"] * 4),
    "houses": with_column("House", ["Ada", "Hugo"] * 4),
    "preferred": with_column("Preferred name", FIRST),
}


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", CLEAN)
def test_a_clean_sheet_is_read_without_a_doubt(kind, ending):
    result = placed(saved(CLEAN[kind], f"sheet.{ending}"))
    assert choices_of(result) == CHOICES and len(result.labels) == 8 and result.to_check == []
    assert list(result.report.group_counts) == [{"F": 2, "M": 2}] * 2


DOUBTED = {
    "subheadings": ([HEADER, ["Robins"], *body()[:4], ["Class 3B"], *body()[4:]], "'Robins'"),
    "sums": ([HEADER, *body(), ["Total", 8], ["Girls", 4], ["", "4/4"]], "3 rows"),
    "maxima": (
        with_column("Test", [50, *range(8)], [HEADER, ["Max", "", "", ""], *body()]),
        "'Max'",
    ),
    "canvas": (
        [HEADER, ["    Points Possible", "(read only)"], *body(), ["Student, Test"]],
        "2 rows",
    ),
    "note": ([HEADER, *body(), ["Please hand this in to the office by the end of term"]], "Please"),
    "unknown heading": ([["Name", "Gender", "A", "B"], *body()], "taken for choices"),
    "no headings": (body(), "no headings"),
    "unused names": (with_column("Mentor", NAMES[::-1]), "'Mentor' holds names"),
    "notes": (with_column("Notes", ["Keep well away from Dev Pine"]), "'Notes' mentions"),
    "first name in a note": (with_column("Request", ["Not with Dev"]), "'Request' mentions"),
    "two lists side by side": (
        with_column("3B", ["Ivo Reed", "Jo de Vries", "Kai O'Neil"]),
        "'3B' may list more",
    ),
    "leaving": (with_column("Status", ["", "Leaving in July"]), f"any other: {NAMES[1]} (row 3)."),
    "prose": (with_column("Friendship notes", ["is happy to be with just about all"]), "not used"),
    "a second row": ([HEADER, *body(), ["", "", "Dev Pine"]], "left out: row 10"),
    "chosen by": (with_column("Chosen by", NAMES[::-1]), "the person's own choices"),
    "two kinds": ([["Name", "Gender", "Friend", "Partner in crime"], *body()], "headings differ"),
    "letters": (with_column("Keep apart", list("AAB")), "'Keep apart' was not used"),
    **{
        name: ([HEADER, *body(), [name, "F"]], "left out: row 10")
        for name in ["TestStudent", "Student,Test", "Test-Student"]
    },
    "example": ([HEADER, ["e.g. Jo Bloggs", "F", "Al Roe"], *body()], "left out: row 2"),
    "misspelt": (with_column("Friend 3", ["Gya Elm"]), "nearest: 'Gia Elm'"),
    **{
        heading: (with_column(heading, ["Dev Pine"]), "keep apart")
        for heading in [
            "Not friends with",
            "Avoid",
            "Nicht mit",
            "À séparer de",
            "Separar de",
            "Friend to avoid",
            "Friends (-)",
            "Friend ☹",
            "Unsuitable partner",
            "Picked on by",
            "Friends to break up",
            "Unerwünschter Partner",
            "Friendship issues",
            "Friendship concerns",
            "Friends they fall out with",
            "Who would you rather not work with?",
        ]
    },
}


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", DOUBTED)
def test_an_awkward_sheet_is_read_and_says_so(kind, ending):
    rows, said = DOUBTED[kind]
    result = placed(saved(rows, f"sheet.{ending}"))
    assert choices_of(result) == CHOICES and len(result.labels) == 8 and said in doubts_of(result)
    assert "Every rule" not in repr(result.report) + result.to_html()


@pytest.mark.parametrize("name", ["Iris Vale", "Max Stone", "Sum Yee Chan, Jr"])
def test_a_row_with_only_a_name_is_a_person(name):
    rows = [HEADER, *body(), [name, "F"] if "Sum" in name else [name]]
    assert name in placed(saved(rows)).labels


def test_what_fits_several_is_never_guessed_but_can_be_corrected():
    path = saved([HEADER, *body(), ["Ada Birch", "F"], ["Ivo Reed", "M", "Ada", "Ada B"]])
    with pytest.warns(nfc.RosterWarning, match="1 choice was skipped"):
        (name,) = nfc.read_roster(path).unmatched
    assert (name.row, name.name, name.candidates) == (11, "Ada", ("Ada Hazel", "Ada Birch"))
    for typed in ("ada", (11, "Ada")):
        result = placed(path, read={"corrections": {typed: "Ada Hazel"}})
        assert choices_of(result) - CHOICES == {
            ("Ivo Reed", "Ada Hazel"),
            ("Ivo Reed", "Ada Birch"),
        }
        assert not result.to_check
    with pytest.raises(nfc.FairClusterError, match="nobody on the list"):
        nfc.read_roster(path, corrections={"Ada": "Ada Nobody"})


def test_namesakes_need_ids():
    rows = [HEADER, *body(), ["Ada Hazel", "F"]]
    with pytest.raises(nfc.FairClusterError, match="row 2 and row 10"):
        nfc.read_roster(saved(rows))
    result = placed(saved(with_column("UPN", range(101, 110), rows)))
    assert result.to_dict()["people"]["109"]["name"] == "Ada Hazel (109)"


@pytest.mark.parametrize(
    "girls, boys",
    [
        ("F f Female girl", "M Boy male M."),
        ("G G g Girl", "B B B b"),
        ("w W weiblich w", "m m m männlich"),
        ("M M M Mädchen", "J J J j"),
        ("F F Fille F", "G G G garçon"),
        ("M M mujer M", "H H H H"),
    ],
)
def test_spellings_of_gender(girls, boys):
    cells = [cell for pair in zip(girls.split(), boys.split(), strict=True) for cell in pair]
    result = placed(saved([["Name", "Sex"], *zip(NAMES, cells, strict=True)]))
    values = [own["values"]["gender"] for own in map(result.to_dict()["people"].get, NAMES)]
    assert len(set(values)) == 2 and len(set(values[::2])) == 1 and "one group" in doubts_of(result)


def test_flags_levels_and_scores():
    rows = with_column("SEN", ["Y", "yes", "x", "Y", "none", ""])
    rows = with_column("Level", ["Low", "Mid", "High", "Mid"] * 2, rows)
    path = saved(with_column("Mark", ["50%", "50%", "50,0", "absent", *["50"] * 4], rows))
    result = placed(path, group_attr="SEN", scores="Mark")
    assert list(result.report.group_counts) == [{"Y": 2}] * 2 and dict(result.report.means)[
        "Mark"
    ] == (50, 50)
    assert "'Mark' is blank for Dev Pine" in doubts_of(result)
    with pytest.raises(nfc.FairClusterError, match="use group_attr='level'"):
        placed(path, scores="level")
    assert placed(path, group_attr="level").report.group_counts[0]["Mid"] == 2


def test_without_gender_it_says_so():
    result = placed(saved([[row[0], *row[2:]] for row in [HEADER, *body()]]))
    assert "No column gives a gender" in doubts_of(result)
    assert not placed("sheet.csv", group_attr=None).to_check


def test_hidden_and_struck_rows_and_other_sheets():
    book = book_of(
        Old=[HEADER, *body()[:2]],
        A=[HEADER, *body()[:4]],
        B=[[h.upper() for h in HEADER], *body()[4:]],
    )
    book["Old"].sheet_state, book.active = "hidden", 1
    book["A"].row_dimensions[2].hidden = True
    book["B"]["A3"].font = Font(strike=True)
    result = placed(saved(book, "s.xlsx"), group_attr="sheet")
    assert choices_of(result) == CHOICES and result.report.group_counts[0] == {"A": 2, "B": 2}
    assert all(
        text in doubts_of(result) for text in ("Ada Hazel (row 2 of A)", "Finn Yew", "'Old'")
    )
    saved(book_of(Autumn=[HEADER, *body()], Spring=[HEADER, *body()]), "t.xlsx")
    with pytest.raises(nfc.FairClusterError, match="list the same people.*`sheet`"):
        placed("t.xlsx")
    assert not placed("t.xlsx", read={"sheet": "spring"}).to_check


@pytest.mark.parametrize(
    "key, cells",
    [
        ("Your name", NAMES),
        ("Email Address", [m.upper() for m in MAIL]),
        ("Student number", range(501, 509)),
        ("Username", MAIL),
        ("What is your name?", FIRST),
    ],
)
def test_a_form_is_joined_to_the_list(key, cells):
    roll = with_column(
        "ID", range(501, 509), with_column("Email", MAIL, [row[:2] for row in [HEADER, *body()]])
    )
    answers = [
        [f"13/06/2026 09:0{i}:00", cell, *row[2:]]
        for i, (cell, row) in enumerate(zip(cells, body(), strict=True))
    ]
    earlier = ["02/06/2026 18:00:00", answers[1][1], "Ada Hazel", ""]
    form = saved([["Timestamp", key, "Choice 1", "Choice 2"], *answers[1:], earlier], "form.csv")
    result = placed(form, saved(roll, "list.xlsx"))
    assert choices_of(result) == {pair for pair in CHOICES if pair[0] != "Ada Hazel"}
    assert "counts: Ben Oak (row 2)" in doubts_of(result) and "not answer: Ada Hazel" in doubts_of(
        result
    )
    result.write("out.csv")
    assert list(pd.read_csv("out.csv")) == [*roll[0], "class"]


def test_an_answer_from_a_stranger():
    form = saved(
        [
            ["Name", "Friend 1", "Friend 2"],
            *([r[0].replace("Ada", "Addy"), *r[2:]] for r in body()),
        ],
        "f.csv",
    )
    roll = saved([row[:2] for row in [HEADER, *body()]])
    assert "Addy Hazel (row 2)" in doubts_of(placed(form, roll))
    result = placed(form, roll, read={"corrections": {"Addy Hazel": "Ada Hazel"}})
    assert choices_of(result) == CHOICES and not result.to_check


def test_a_row_for_each_choice_goes_one_way():
    form = saved([["Pupil", "Friend"], *sorted(CHOICES)], "f.csv")
    assert choices_of(placed(form, saved([row[:2] for row in [HEADER, *body()]]))) == CHOICES


def test_what_is_certainly_wrong_stops_it_and_the_advice_works():
    path = saved([HEADER, *body(lambda name: f"P{NAMES.index(name)}")])
    with pytest.raises(nfc.FairClusterError, match=r"'Friend 1'.*choices=\[\]"):
        nfc.read_roster(path)
    assert placed(path, read={"choices": []}).choices == 0
    path = saved(with_column("Total", ["=1+1"] * 8), "f.xlsx")
    assert not placed(path).to_check
    with pytest.raises(nfc.FairClusterError, match="'Total', row 2 has a formula"):
        placed(path, scores="total")


def test_frames_streams_and_pickles():
    stream = io.BytesIO(Path(saved([HEADER, *body()])).read_bytes())
    stream.name = "upload.csv"
    for given in (pd.read_csv("sheet.csv"), pl.read_csv("sheet.csv"), stream):
        roster = pickle.loads(content := pickle.dumps(nfc.read_roster(given)))
        assert roster.people == NAMES and b"nx_fair_cluster._" not in content
        assert list(roster.columns.values()) == ["name", "gender", "friend", "friend"]
        result = pickle.loads(content := pickle.dumps(nfc.place(roster, 2, seed=0, effort=0.02)))
        assert choices_of(result) == CHOICES and b"nx_fair_cluster._" not in content
        result.write("out.xlsx")
        assert pd.read_excel("out.xlsx", engine="openpyxl")["class"].tolist() == [
            result.labels[n] + 1 for n in NAMES
        ]


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.RosterWarning")
@pytest.mark.parametrize("heading", ["Name\n", "Student name\n", ""])
@pytest.mark.parametrize("second", ["Ben Bay", "Ben de Bay", "Ben", '"Bay, Ben"'])
def test_a_single_column_of_names_is_not_split_at_spaces(heading, second):
    if not heading and "," in second:
        second = "Ben O'Bay"
    Path("list.csv").write_text(f"{heading}Ana Ash\n{second}\nCy Cove\nDee Dale\n")
    assert nfc.read_roster("list.csv").people == [
        "Ana Ash",
        second.strip('"'),
        "Cy Cove",
        "Dee Dale",
    ]


@pytest.mark.parametrize("spelling", ["{name}*", "{number}. {name}"])
def test_marks_beside_a_name_do_not_hide_the_person(spelling):
    rows = [[spelling.format(name=r[0], number=n), *r[1:]] for n, r in enumerate(body(), 1)]
    result = placed(saved([HEADER, *rows]))
    assert len(choices_of(result)) == len(CHOICES) and result.to_check == []


@pytest.mark.parametrize("code", ['"', "2"])
def test_a_code_among_genders_is_doubted(code):
    rows = body()
    rows[3][1] = code
    assert f"{code}' stands beside" in doubts_of(placed(saved([HEADER, *rows])))


@pytest.mark.parametrize("kept", [[0, 1, 2, 3], [0, 1], [0, 2, 3]])
def test_a_sheet_on_its_side_is_refused(kept):
    rows = [[row[index] for row in [HEADER, *body()]] for index in kept]
    with pytest.raises(nfc.FairClusterError, match="each column seems to be a person"):
        nfc.read_roster(saved(rows))


def test_a_form_with_a_question_for_each_person_is_read_if_it_asks_for_friends():
    ticks = [[n, g, *("Yes" * (name in own) for name in NAMES)] for n, g, *own in body()]
    asked = [f"Who would you like to be with? [{name}]" for name in NAMES]
    assert choices_of(placed(saved([[*HEADER[:2], *asked], *ticks]))) == CHOICES
    asked = [f"Who is taller than you? [{name}]" for name in NAMES]
    assert "8 headings name a person" in doubts_of(placed(saved([[*HEADER[:2], *asked], *ticks])))
    assert choices_of(placed(saved([[*HEADER[:2], *NAMES], *ticks]))) == CHOICES


@pytest.mark.parametrize("cells", ["-10 0-1 10-", "-11 1-0 00-", "-11 0-0 00-", "-11 1-0 10-"])
def test_a_matrix_goes_one_way_unless_it_is_symmetric_or_a_triangle(cells):
    rows = [[name, *row] for name, row in zip(NAMES, cells.split(), strict=False)]
    ticks = {(r[0], NAMES[i]) for r in rows for i, cell in enumerate(r[1:]) if cell == "1"}
    back = {(v, u) for u, v in ticks} if cells == "-11 0-0 00-" else set()
    assert choices_of(placed(saved([["", *NAMES[:3]], *rows]))) == ticks | back


def test_an_edge_list_with_some_ties_returned_is_doubted_and_the_advice_works():
    ties = [("a", "b"), ("b", "a"), ("c", "a"), ("d", "c")]
    path = saved([["from", "to"], *ties])
    assert "pass directed=True" in doubts_of(placed(path))
    assert choices_of(placed(path, read={"directed": True})) == set(ties)
    assert "both ways" not in doubts_of(placed(saved([["from", "to"], *ties[1:]])))
