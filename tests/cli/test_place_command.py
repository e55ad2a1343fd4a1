"""The place command, on sheets as schools keep them."""

import csv
import json
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font

from nx_fair_cluster import read_graph
from nx_fair_cluster._cli.main import main

RULES = [
    "--group",
    "gender",
    "--group",
    "support plan",
    "--score",
    "reading score",
    "--apart",
    "not with",
]
SMALL = """Year 7;;;;
Name;Gender;Friends;Twin;Wish
Ana;F;Ben;Cy;
"Ben ""B"" Öz";M;Ana;;Ash
=Cy();M;Dee;;
Dee;F;Eli;;
Eli;M;"Dee;
Fay";;
Fay;F;-;;
""".replace("Ana;F;Ben;Cy;", "Ana;F;Fay;=Cy();")


@pytest.fixture
def run(capsys):
    shutil.copy(Path(__file__).parents[1] / "cases" / "roster.csv", "roster.csv")

    def call(line, *more):
        status = main(["place", *line.split(), *more, "--effort", "0.1"])
        return status, *capsys.readouterr()

    return call


def rows(name, **options):
    with open(name, encoding=options.pop("encoding", "utf-8-sig"), newline="") as file:
        return list(csv.reader(file, **options))


def save(name, table):
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(table)


def test_a_year_group_then_changes(run):
    status, out, _ = run("roster.csv -k 4 -o classes.csv --report classes.html", *RULES)
    assert status == 0 and "Every rule is met" in out and "none of their choices: 0" in out
    placed = rows("classes.csv")
    assert [row[:-1] for row in placed] == rows("roster.csv") and placed[0][-1] == "class"
    assert {row[-1] for row in placed[1:]} == set("1234")
    assert "Moved: 0" in run("classes.csv --start class --max-moves 0", *RULES)[1]

    row = next(row for row in placed[1:] if row[8])
    row[-1] = next(other[-1] for other in placed if other[0] == row[8])
    save("edited.csv", placed)
    status, _, err = run("edited.csv --start class --max-moves 0", *RULES)
    assert status == 2 and "apart: they share class" in err and row[0] in err
    result = json.loads(run("edited.csv --start class -o mended.csv --json", *RULES)[1])
    changed = [old[0] for old, new in zip(placed, rows("mended.csv"), strict=True) if old != new]
    assert changed == result["moved"] == [row[0]]

    row[-1] = "44"
    save("slip.csv", placed)
    assert "only 1 have the class '44'" in run("slip.csv --start class")[2]
    assert f"row {placed.index(row) + 1}, {row[0]}: '44'" in run("slip.csv --start class -k 4")[2]


def test_a_text_sheet_comes_back_as_it_was(run):
    Path("s.csv").write_bytes(SMALL.replace("\n", "\r\n").encode("cp1252"))
    status, _, err = run("s.csv --classes Oak --classes Ash --together twin --pin wish -o out.csv")
    before, after = (rows(name, delimiter=";", encoding="cp1252") for name in ("s.csv", "out.csv"))
    assert status == 0 and after[0] == before[0] and "2 cells that a spreadsheet would run" in err
    assert [[cell.lstrip("'") for cell in row[:-1]] for row in after[1:]] == before[1:]
    classes = {row[0]: row[-1] for row in after}
    assert classes['Ben "B" Öz'] == "Ash" and classes["Ana"] == classes["'=Cy()"]


@pytest.mark.parametrize(
    "flag, cell, said",
    [
        ("apart", "Orla Brich", "Nearest: 'Orla Birch'"),
        ("together", "Nobody Here", "matches nobody"),
        ("pin", "Okk", "Nearest: 'Oak'"),
    ],
)
def test_a_rule_that_matches_nobody_is_an_error_with_its_row(run, flag, cell, said):
    table = [[*row, ""] for row in rows("roster.csv")]
    table[0][-1], table[5][-1] = "Rule", cell
    save("r.csv", table)
    status, _, err = run(f"r.csv --classes Oak,Ash --{flag} rule -o out.csv")
    assert status == 2 and "row 6" in err and said in err and not Path("out.csv").exists()


def test_a_workbook_keeps_all_that_it_had(run):
    book = openpyxl.Workbook()
    sheet, notes = book.active, book.create_sheet("Notes")
    sheet.append(["Year 7"])
    for row in rows("roster.csv"):
        sheet.append([None, *(int(c) if c.isdecimal() else c or None for c in row)])
    sheet["J2"].font = Font(bold=True)
    notes.append(["mean", "=AVERAGE(Sheet!E3:E122)"])
    chart = BarChart()
    chart.add_data(Reference(sheet, 5, 3, 5, 9))
    notes.add_chart(chart)
    book.save("y7.xlsx")
    assert run("y7.xlsx --classes =Oak(),Ash,Elm -o a.xlsx", *RULES)[0] == 0
    with zipfile.ZipFile("y7.xlsx") as old, zipfile.ZipFile("a.xlsx") as new:
        changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed == {
        "xl/worksheets/sheet1.xml",
        "xl/workbook.xml",
        "xl/_rels/workbook.xml.rels",
        "[Content_Types].xml",
    }
    assert run("a.xlsx --start class -o b.xlsx", *RULES)[0] == 0
    for name in ("a.xlsx", "b.xlsx"):
        result = openpyxl.load_workbook(name)
        assert result.sheetnames == ["Sheet", "Notes", "Class lists", "Class settings"]
        assert [row[:10] for row in result["Sheet"].values] == list(sheet.values)
        heading, *cells = result["Sheet"]["K"][1:]
        assert (heading.value, heading.font.bold) == ("class", True)
        assert {(c.value, c.data_type) for c in cells} == {
            (n, "s") for n in ("=Oak()", "Ash", "Elm")
        }
        assert result["Class lists"].max_row == 41


def test_between_workbooks_and_text(run):
    assert (
        run("roster.csv -k 4 -o a.xlsx", *RULES)[0] == run("a.xlsx -k 3 -o b.csv", *RULES)[0] == 0
    )
    assert [row[:-2] for row in rows("b.csv")] == rows("roster.csv")
    assert rows("b.csv")[0][-2:] == ["class", "new class"]


@pytest.mark.filterwarnings("ignore")
def test_other_inputs(run):
    save("plain.csv", [row[:4] for row in rows("roster.csv")])
    assert "Every rule is met" in run("plain.csv --size 25 --score", "Reading score")[1]
    assert run("--dataset friendship-like -k 5 -o out.gexf")[0] == 0
    assert {c for _, c in read_graph("out.gexf").nodes(data="class")} == {1, 2, 3, 4, 5}
    status, out, _ = run("--dataset roster-like -k 4 -o demo.csv --report demo.html", *RULES)
    assert (
        status == 0 and "synthetic" in out and "synthetic" in Path("demo.html").read_text("utf-8")
    )
    assert "would overwrite the input" in run("roster.csv -k 4 -o roster.csv")[2]


def test_a_flag_given_twice(run):
    status, out, err = run("roster.csv -k 3 -k 2")
    assert status == 0 and "2 classes" in out and "-k 2 takes the place of -k 3" in err
