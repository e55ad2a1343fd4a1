"""The user's own sheet comes back whole, with its classes, and is safe to sort."""

import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest
from helpers import needs
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from placing.sheets import HEADER, NAMES, body, book_of, placed, saved, with_column

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main


def classes_in(name, heading="class"):
    header, *rows = openpyxl.load_workbook(name).worksheets[0].values
    return {row[0]: row[header.index(heading)] for row in rows if row[0]}


def expected(result):
    return {name: label + 1 for name, label in result.labels.items()}


def with_table():
    book = book_of(
        Year=[HEADER, *body()], Counts=[["=COUNTIF(Year!E:E,1)", "=A1*10", "=ROWS(Year!A2:A9)"]]
    )
    book["Year"].add_table(Table(displayName="Pupils", ref="A1:D9"))
    book["Year"].print_area = "A1:D9"
    return book


def office(*arguments):
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    subprocess.run(
        [needs("soffice"), profile, "--headless", *arguments],
        check=True,
        capture_output=True,
        timeout=120,
    )


SORT = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
 script:language="StarBasic">
Sub Sort(source, target)
  Dim hidden(0) As New com.sun.star.beans.PropertyValue
  hidden(0).Name = "Hidden" : hidden(0).Value = True
  book = StarDesktop.loadComponentFromURL(source, "_blank", 0, hidden())
  Dim keys(0) As New com.sun.star.table.TableSortField
  keys(0).Field = 0 : keys(0).IsAscending = False
  Dim how(1) As New com.sun.star.beans.PropertyValue
  how(0).Name = "SortFields" : how(0).Value = keys()
  how(1).Name = "ContainsHeader" : how(1).Value = True
  book.DatabaseRanges.getByName("Pupils").ReferredCells.sort(how())
  Dim form(0) As New com.sun.star.beans.PropertyValue
  form(0).Name = "FilterName" : form(0).Value = "Calc MS Excel 2007 XML"
  book.storeToURL(target, form())
  book.close(True)
End Sub
</script:module>"""


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
def test_in_libreoffice():
    book = with_table()
    book["Year"]["G1"], book["Year"]["G2"] = "Medical", "secret"
    book["Year"].column_dimensions["G"].hidden = True
    book.create_sheet("Private").sheet_state = "hidden"
    book["Private"]["A1"] = "secret"
    saved(book, "raw.xlsx")
    for ending in ("xlsx", "ods", "xls"):  # which also stores the formulas' results
        office("--convert-to", ending, "--outdir", "saved", "raw.xlsx")
    result = placed("saved/raw.xlsx")
    result.write("out.xlsx")
    Path("profile/user/basic/Standard/Module1.xba").write_text(SORT)
    source, target = (Path(name).resolve().as_uri() for name in ("out.xlsx", "sorted.xlsx"))
    office(f'macro:///Standard.Module1.Sort("{source}","{target}")')
    assert list(classes_in("sorted.xlsx").items()) == list(expected(result).items())[::-1]
    assert next(openpyxl.load_workbook("sorted.xlsx", data_only=True)["Counts"].values) == (
        4,
        40,
        8,
    )
    placed("sorted.xlsx", start="class").write("again.xlsx")
    assert openpyxl.load_workbook("again.xlsx").sheetnames == [
        "Year",
        "Counts",
        "Private",
        "Class lists",
        "Class settings",
    ]

    for ending in ("ods", "xls"):
        with pytest.warns(nfc.FairClusterWarning, match="but not the formulas"):
            placed(f"saved/raw.{ending}").write("converted.xlsx")
        converted = openpyxl.load_workbook("converted.xlsx")
        assert (
            converted["Private"].sheet_state == "hidden"
            and converted["Year"].column_dimensions["G"].hidden
        )
        placed(f"saved/raw.{ending}").write("converted.csv")
        assert "secret" not in Path("converted.csv").read_text("utf-8")


def test_the_column_joins_the_filter_and_is_visible():
    book = book_of(Year=[HEADER, *body()])
    book.active.auto_filter.ref = "A1:D9"
    book.active.column_dimensions.group("E", "Z", hidden=True)
    placed(saved(book, "s.xlsx")).write("out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert sheet.auto_filter.ref == "A1:E9"
    assert not sheet.column_dimensions["E"].hidden and sheet.column_dimensions["F"].hidden


def test_a_table_takes_in_the_columns_between():
    book = with_table()
    for line, value in enumerate(["Notes", "new"], 1):
        book["Year"].cell(line, 5, value)
    placed(saved(book, "s.xlsx")).write("out.xlsx")
    table = openpyxl.load_workbook("out.xlsx").active.tables["Pupils"]
    assert table.ref == "A1:F9" and table.column_names == [*HEADER, "Notes", "class"]


def test_a_users_own_lists_are_never_replaced():
    own = [["Class 1", "Class 2"], ["my", "notes"]]
    book = book_of(**{"Year": with_column("Class", [1, 1, 2, 2] * 2), "Class lists": own})
    book.defined_names["mine"] = DefinedName("mine", attr_text="Year!$A$1")
    placed(saved(book, "s.xlsx"), start="class").write("out.xlsx")
    result = openpyxl.load_workbook("out.xlsx")
    assert list(map(list, result["Class lists"].values)) == own and "Class lists 2" in result
    result["Class lists 2"]["D1"] = "a note of mine"
    placed(saved(result, "noted.xlsx"), start="class").write("again.xlsx")
    assert openpyxl.load_workbook("again.xlsx")["Class lists 2"]["D1"].value == "a note of mine"


@pytest.mark.filterwarnings("ignore:There is a column named")
def test_last_years_column_stays():
    last_year = [1] * 5 + [2] * 3
    placed(saved(with_column("Class", last_year), "s.xlsx")).write("a.xlsx")
    placed("a.xlsx", start="class").write("b.xlsx")
    assert list(classes_in("b.xlsx", "Class").values()) == last_year
    assert classes_in("b.xlsx", "new class") == classes_in("a.xlsx", "new class")
    result = placed("a.xlsx", start="new class").edited({"Ada Hazel": 0, "Ben Oak": 0})
    result.write("c.xlsx")
    assert classes_in("c.xlsx", "new class") == expected(result)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_empty_column_is_filled(ending):
    rows = [[row[0], "group_name" if row is HEADER else "", *row[1:]] for row in [HEADER, *body()]]
    line = [
        "place",
        saved(rows, f"s.{ending}"),
        "-k",
        "2",
        "--column",
        "Group_Name",
        "-o",
        "out.xlsx",
    ]
    assert main(line) == 0 and openpyxl.load_workbook("out.xlsx").active.max_column == 5
    assert sorted(classes_in("out.xlsx", "group_name").values()) == [1] * 4 + [2] * 4


def test_each_sheet_gets_its_classes():
    result = placed(
        saved(book_of(A=[HEADER, *body()[:4]], B=[["Title"], HEADER, *body()[4:]]), "s.xlsx")
    )
    result.write("out.xlsx")
    result.write("out.csv")
    rows = [row for title in "AB" for row in openpyxl.load_workbook("out.xlsx")[title].values]
    assert {row[0]: row[4] for row in rows if row[0] in NAMES} == expected(result)
    assert placed("out.csv", start="class", max_moves=0) == result


def test_macros_are_kept_or_their_loss_is_told():
    with (
        zipfile.ZipFile(saved([HEADER, *body()], "s.xlsx")) as plain,
        zipfile.ZipFile("s.xlsm", "w") as book,
    ):
        for name in plain.namelist():
            kind = b"vnd.openxmlformats-officedocument.spreadsheetml.sheet.main"
            book.writestr(
                name, plain.read(name).replace(kind, b"vnd.ms-excel.sheet.macroEnabled.main")
            )
        book.writestr("xl/vbaProject.bin", b"macros")
    placed("s.xlsm").write("out.xlsm")
    with pytest.warns(nfc.FairClusterWarning, match="no macros"):
        placed("s.xlsm").write("out.xlsx")
    with zipfile.ZipFile("out.xlsm") as kept, zipfile.ZipFile("out.xlsx") as lost:
        assert (
            kept.read("xl/vbaProject.bin") == b"macros"
            and "xl/vbaProject.bin" not in lost.namelist()
        )
        assert b"macroEnabled" not in lost.read("[Content_Types].xml")


def test_the_input_is_never_written_over():
    with pytest.raises(nfc.FairClusterError, match="would overwrite the input"):
        placed(saved([HEADER, *body()])).write("./sheet.csv")


def test_an_open_output_is_found_before_the_search(monkeypatch, capsys):
    def locked(path, mode="r", *rest, opened=Path.open, **options):
        if path.name == "out.xlsx" and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return opened(path, mode, *rest, **options)

    Path("out.xlsx").write_text("mine")
    monkeypatch.setattr(Path, "open", locked)
    assert main(["place", saved([HEADER, *body()]), "-k", "99", "-o", "out.xlsx"]) == 2
    assert "open in another program" in capsys.readouterr().err
