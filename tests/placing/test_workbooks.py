"""The workbook that place returns is whole, and remembers its rules."""

import json
import subprocess
import warnings
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from helpers import needs
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table
from sheets import HEADER, NAMES, body, book_of, placed, saved, with_column

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main

SAMPLES = Path(__file__).parents[1] / "cases" / "workbooks"
pytestmark = pytest.mark.filterwarnings("error::nx_fair_cluster.FairClusterWarning")


def written(path, **options):
    """The first sheet of the workbook that is written, from which the classes must read back."""
    (result := placed(path, **options)).write("out.xlsx")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nfc.RosterWarning)
        roster = nfc.read_roster("out.xlsx")
    assert nfc.place(roster, **roster.saved, max_moves=0).labels == result.labels
    return openpyxl.load_workbook("out.xlsx").worksheets[0]


def part(name, path="out.xlsx"):
    return zipfile.ZipFile(path).read(name).decode()


def through_libreoffice(path):
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    command = [needs("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*command, str(path)], check=True, capture_output=True, timeout=200)
    return Path("again", Path(path).name)


def test_classes_go_after_a_merged_column():
    sheet = written(SAMPLES / "merged_last_column.xlsx")
    assert sheet["H1"].value == "class" and len(sheet.merged_cells.ranges) == 25


def test_a_shared_formula_outlives_its_first_cell():
    sheet = written(SAMPLES / "shared_formula.xlsx")
    assert sheet["E2"].value in (1, 2) and sheet["E40"].value == '=IF(A40="x","1","")'


def test_line_breaks_in_attributes_stay():
    book = openpyxl.load_workbook(SAMPLES / "line_break_in_heading.xlsx")
    book.active.add_data_validation(DataValidation(sqref="B2", prompt="One\ntwo"))
    assert written(saved(book, "in.xlsx")).data_validations.dataValidation[0].prompt == "One\ntwo"
    written(SAMPLES / "line_break_in_heading.xlsx")
    (table,) = (sheet := openpyxl.load_workbook("out.xlsx").active).tables.values()
    assert table.column_names == [cell.value for cell in sheet[1]]
    assert any("\n" in name for name in table.column_names)


@pytest.mark.parametrize("resaved", [False, True])
def test_structured_references_keep_their_results(resaved):
    with xlsxwriter.Workbook("in.xlsx") as book:
        sheet, mean = book.add_worksheet(), "AVERAGE(Pupils[[#This Row],[Test 1]:[Test 2]])"
        headings = [{"header": h} for h in (*HEADER, "Test 1", "Test 2", "Mean", "Class")]
        data = [[*row, n, n + 2] for n, row in enumerate(body())]
        sheet.add_table("A1:H9", {"name": "Pupils", "columns": headings, "data": data})
        for n in range(8):
            sheet.write_formula(n + 1, 6, mean, None, n + 1)
        book.add_worksheet().write_formula("A1", "COUNTA(Pupils[Class])", None, 77)
    written(through_libreoffice("in.xlsx") if resaved else "in.xlsx", scores="mean", tolerance=1)
    book = openpyxl.load_workbook("out.xlsx", data_only=True)
    assert (book.worksheets[0]["G3"].value, book.worksheets[1]["A1"].value) == (2, None)


def test_a_table_that_cannot_grow_gives_a_plain_workbook():
    sheet = (book := book_of(Year=[HEADER, *body()])).active
    sheet["E3"], sheet["F1"], sheet["F2"] = "see office", "Room", "12a"
    sheet.add_table(Table(displayName="Pupils", ref="A1:D9"))
    sheet.add_table(Table(displayName="Rooms", ref="F1:F2"))
    with pytest.warns(nfc.FairClusterWarning, match="could not be kept safely.*would overlap"):
        sheet = written(saved(book, "in.xlsx"))
    assert not sheet.tables and (sheet["E3"].value, sheet["G1"].value) == ("see office", "class")


def test_a_template_becomes_a_workbook():
    (book := book_of(Year=[HEADER, *body()])).template = True
    book.save("in.xltx")
    written("in.xltx")
    assert "template" not in part("[Content_Types].xml")


@pytest.mark.parametrize("stray", [" ", "checked"])
def test_formatting_is_not_data(stray):
    book, bold = book_of(Pupils=[HEADER, *body()]), openpyxl.styles.Font(bold=True)
    for n in range(6_000):
        book.active.cell(n + 1, 7).font = book.active.cell(n % 3 + 1, 8 + n // 3).font = bold
    book.active["J1048576"] = stray
    book.save("in.xlsx")
    result = placed("in.xlsx")
    assert ("row 1048576" in " ".join(result.to_check)) == bool(stray.strip())
    result.write("out.xlsx"), result.write("out.csv")
    assert Path("out.csv").stat().st_size < 1000
    xml = part("xl/worksheets/sheet1.xml")
    assert xml.count("<c ") >= part("xl/worksheets/sheet1.xml", "in.xlsx").count("<c ")
    assert placed("out.xlsx", start="class", max_moves=0) == result


def test_a_failed_write_says_what_was_written(capsys, monkeypatch):
    def full(path, content):
        if path.suffix == ".html":
            raise nfc._errors.FileAccessError(f"Cannot write {path}: the disk is full.")

    monkeypatch.setattr("nx_fair_cluster._io.files.write_bytes", full)
    line = ["place", saved([HEADER, *body()]), "-k", "2", "-o", "a.csv", "--report", "b.html"]
    assert (
        main(line) == 2 and "b.html: the disk is full. a.csv had already" in capsys.readouterr().err
    )


def run(capsys, *line):
    status = main(["place", *map(str, line), "--json", "--effort", "0.05"])
    out, err = capsys.readouterr()
    return json.loads(out) if status == 0 else err


@pytest.fixture
def first_term(capsys):
    rows = with_column("Not with", ["Ben Oka"])
    rules = ["--capacity", "Yew=6,Oak=3,=1+1=3", "--apart", "not with", "--tolerance", 1]
    return run(capsys, saved(rows), *rules, "--correct", "row 2:Ben Oka=Ben Oak", "-o", "term.xlsx")


@pytest.mark.parametrize("resaved", [False, True])
def test_a_newcomer_is_placed_with_no_other_flag(first_term, capsys, resaved):
    book = openpyxl.load_workbook("term.xlsx")
    assert book["Class settings"].sheet_state == "visible"
    for sheet in (book["People"], book["Class settings"]):
        rows = sorted(list(sheet.values)[1:], key=str, reverse=True)
        sheet.delete_rows(2, len(rows))
        for line, row in enumerate(rows, 3):
            for column, value in enumerate(row, 1):
                sheet.cell(line, column, value).data_type = "s" if isinstance(value, str) else "n"
    book["People"].append(["Ivo Larch", "M", "Ada Hazel", None, "Cleo Fir"])
    book.save("next.xlsx")
    now = run(capsys, through_libreoffice("next.xlsx") if resaved else "next.xlsx", "--resume")
    assert now["names"] == ["Yew", "Oak", "=1+1"] and not now["to_check"] and len(now["moved"]) < 2
    rules = [rule["rule"] for rule in now["report"]["rules"] if rule["kind"] == "apart"]
    assert len(rules) == 2 and now["report"]["bounds_met"] and len(now["labels"]) == 9


def test_settings_apply_only_when_asked_and_flags_override_them(first_term, capsys):
    assert "saved settings" in " ".join(run(capsys, "term.xlsx", "-k", 2)["to_check"])
    now = run(capsys, "term.xlsx", "--resume", "--group", "")
    assert {rule["kind"] for rule in now["report"]["rules"]} == {"sizes", "apart"}
    assert "needs a workbook" in run(capsys, "sheet.csv", "--resume")


@pytest.mark.parametrize(
    "sheet, old, new, said",
    [
        ("People", "Not with", "Avoid", "Not with"),
        ("People", "Gender", "Sex", "'Gender'"),
        ("People", "class", "form", "'class'"),
        ("Class settings", "tolerance", "tolerence", "'tolerence' is no setting"),
        ("Class settings", "keep apart", "__import__('os')", "unknown role"),
        ("Class settings", "6", "six", "'six', which is not a whole number"),
        ("Class settings", "5", "6", "format version is 6"),
    ],
)
def test_a_setting_that_no_longer_fits_is_named(first_term, capsys, sheet, old, new, said):
    book = openpyxl.load_workbook("term.xlsx")
    next(cell for row in book[sheet] for cell in row if cell.value == old).value = new
    book.save("term.xlsx")
    assert said in run(capsys, "term.xlsx", "--resume")
    assert len(run(capsys, "term.xlsx", "-k", 2)["labels"]) == len(NAMES)


def test_a_column_that_the_settings_use_raises_no_warning(first_term):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        roster = nfc.read_roster("term.xlsx")
        assert nfc.place(roster, **roster.saved).to_check == []
    assert "Not with" in " ".join(nfc.place(roster, 2, effort=0.05).to_check)
