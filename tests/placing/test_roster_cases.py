"""Each sheet in tests/cases/rosters gives what its expected.json says."""

import json
from pathlib import Path

import openpyxl
import pytest

from nx_fair_cluster._cli.main import main

FOLDER = Path(__file__).parents[1] / "cases" / "rosters"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_case(name, capsys):
    expected = CASES[name]
    flags = [
        str(FOLDER / flag) if flag in ("class_list.csv", "course_list.csv") else flag
        for flag in expected["flags"]
    ]
    status = main(
        [
            "place",
            str(FOLDER / name),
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
    assert all(labels[a] != labels[b] for a, b in expected.get("apart", []))
    assert 2 * sum(labels[person] for person in expected.get("even", [])) == len(
        expected.get("even", [])
    )
    assert all(word.casefold() in doubts for word in expected.get("to_check", []))
    assert not doubts or expected.get("to_check") != []
    assert ("Every rule" in Path("out.html").read_text("utf-8")) == (not doubts)
    if "spans" in expected:
        sheet = openpyxl.load_workbook("out.xlsx").active
        (table,) = sheet.tables.values()
        area = sheet.print_area.partition("!")[2].replace("$", "")
        assert {table.ref, table.autoFilter.ref, area} == {expected["spans"]}
    assert (
        main(
            [
                "place",
                "out.xlsx",
                "--start",
                "class",
                "--max-moves",
                "0",
                "--json",
                *(f for f in flags if "--nodes" not in flags),
            ]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["labels"] == labels
