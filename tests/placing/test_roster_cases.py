"""Each sheet of people in tests/cases gives what its expected.json says."""

import json
from pathlib import Path

import openpyxl
import pytest

from nx_fair_cluster._cli.main import main

FOLDERS = [
    Path(__file__).parents[1] / "cases" / name
    for name in ("rosters", "accounted", "doubtful_sheets")
]
CASES = {
    folder / name: expected
    for folder in FOLDERS
    for name, expected in json.loads((folder / "expected.json").read_text("utf-8")).items()
}


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_case(path, capsys):
    expected = CASES[path]
    flags = [
        str(path.parent / flag) if flag in ("class_list.csv", "course_list.csv") else flag
        for flag in expected["flags"]
    ]
    status = main(
        [
            "place",
            str(path),
            "-k",
            "2",
            "--json",
            "-o",
            "out.xlsx",
            "--report",
            "out.html",
            "--effort",
            "0.1",
            *flags,
        ]
    )
    out, err = capsys.readouterr()
    if "error" in expected:
        assert status == 2 and all(word in err.casefold() for word in expected["error"])
        return
    assert status == 0, err
    result = json.loads(out)
    labels, doubts = result["labels"], " ".join(result["to_check"]).casefold()
    assert (len(labels), result["choices"]) == (expected["people"], expected["choices"])
    assert set(expected.get("names", [])) <= {own["name"] for own in result["people"].values()}
    assert all(labels[a] != labels[b] for a, b in expected.get("apart", []))
    assert 2 * sum(labels[person] for person in expected.get("even", [])) == len(
        expected.get("even", [])
    )
    assert all(word.casefold() in doubts for word in expected.get("to_check", []))
    assert not doubts or expected.get("to_check") != []
    assert ("Every rule" in Path("out.html").read_text("utf-8")) == (not doubts)
    if "values" in expected:
        assert (
            len(next(iter(result["report"]["attributes"].values()))["groups"]) == expected["values"]
        )
    if "spans" in expected:
        sheet = openpyxl.load_workbook("out.xlsx").active
        (table,) = sheet.tables.values()
        area = sheet.print_area.partition("!")[2].replace("$", "")
        assert {table.ref, table.autoFilter.ref, area} == {expected["spans"]}
    if path.name == "grid_with_sums.xlsx":  # a matrix is no sheet of people, so has no settings
        return
    same_flags = [] if "--nodes" in flags else flags
    from_column = ["place", "out.xlsx", "--start", "class", "--max-moves", "0", "--json"]
    assert main([*from_column, *same_flags]) == 0
    assert json.loads(capsys.readouterr().out)["labels"] == labels
    assert main(["place", "out.xlsx", "--resume", "--max-moves", "0", "--json"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert (again["labels"], again["choices"]) == (labels, result["choices"])
    assert len(again["report"]["rules"]) == len(result["report"]["rules"])
