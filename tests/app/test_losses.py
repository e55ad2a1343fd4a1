"""Steps that would lose work are asked about, and a pupil stays the same pupil."""

import json
import re
import threading
import zipfile
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
from serving import finished
from working import HEADER, NAMES, Page, edited, roles, rows, seats, worked_page

from nx_fair_cluster._cli.main import main
from nx_fair_cluster._io.tables import delimited, workbook
from nx_fair_cluster._placing import board as boards

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

FORM = ["Timestamp", "Name", "Friend"]


def asked(state):
    return " ".join([state["question"]["text"], *state["question"]["details"]])


def answer(page, label):
    (own,) = (a for a in finished(page.ask)["question"]["answers"] if label in a["label"])
    return page.do(own["action"], **own["values"])


def made(listed, k="3"):
    (page := Page()).open("list.csv", listed)
    if "Not with" in listed[0]:
        page.do("role", heading="Not with", role="apart")
    page.do("classes", by="k", text=k, uneven=False)
    return page, page.do("make")


def answers(people, step):
    return [FORM, *(["2024-03-04 09:00", NAMES[p], NAMES[(p + step) % 18]] for p in people)]


def test_fewer_classes_ask_about_the_locks():
    page, was = made([HEADER, *rows()])
    last = next(name for name, own in seats(was).items() if own == "3")
    was = page.do("lock", people=[last], locked=True)
    assert f"No longer locked: {last}." in asked(page.do("classes", by="k", text="2", uneven=False))
    assert page.do("dismiss") == was


def test_marks_for_half_of_the_pupils_do_not_replace_the_list():
    page, _ = worked_page()
    said = asked(page.open("marks.csv", [["Name", "Maths"], *([name, 7] for name in NAMES[:9])]))
    assert all(words in said for words in (NAMES[9], "'Reading'", "choices of friends"))


def test_an_older_workbook_does_not_replace_newer_work():
    page, was = worked_page()
    saved, other = page.download(), (was["board"]["names"].index(seats(was)["Ada Ash"]) + 1) % 3
    page.do("move", person="Ada Ash", to=other)
    page.do("lock", people=["Sam Cedar"], locked=True)
    said = asked(page.open("list teams.xlsx", saved))
    assert "No longer locked: Sam Cedar." in said and "1 in another class: Ada Ash" in said
    assert seats(now := page.do("accept")) == seats(was) and not now["unsaved"]
    assert page.ask("sheet", "GET").headers["Content-Disposition"].endswith('teams (2).xlsx"')


def test_late_answers_can_be_added():
    page, _ = made([HEADER[:2], *(row[:2] for row in rows())])
    assert page.open("form.csv", answers(range(16), 1), "answers")["board"]["choices"] == 16
    (later := Page()).open("list classes.xlsx", page.download())
    for own in (page, later):
        assert "16 of 16 choices" in asked(own.open("late.csv", answers([0, 16, 17], 2), "answers"))
        people = answer(own, "Add them")["board"]["people"]
        steps = [2, *[1] * 15, 2, 2]
        assert {p["name"]: p["choices"] for p in people} == {
            NAMES[p]: [NAMES[(p + s) % 18]] for p, s in enumerate(steps)
        }


def test_renamed_classes_and_their_column_keep_the_seats_and_locks():
    page, was = made([HEADER, *rows()])
    page.do("lock", people=["Ada Ash"], locked=True)
    names = {"1": "Oak", "2": "Ash", "3": "Elm"}

    def rename(tab):
        (heading, *cells) = list(tab.columns)[-1]
        for cell in cells:
            cell.value = names[str(cell.value)]

    now = Page().open("list classes.xlsx", edited(page.download(), rename))
    assert seats(now) == {name: names[own] for name, own in seats(was).items()}
    assert now["board"]["locked"] == ["Ada Ash"] and "were renamed" in now["news"][0]
    saved = edited(page.download(), lambda tab: setattr(list(tab.columns)[-1][0], "value", "Form"))
    now = Page().open("list classes.xlsx", saved)
    assert seats(now) == seats(was) and now["board"]["locked"] == ["Ada Ash"]


@pytest.mark.parametrize("label, own", [("Go ahead", "3B"), ("keep my classes", "3A")])
def test_a_class_that_the_office_changed(label, own):
    listed = [[*HEADER, "class"], *([*row, f"3{'AB'[p // 9]}"] for p, row in enumerate(rows()))]
    (page := Page()).open("list.csv", listed)
    page.do("role", heading="class", role="start")
    page.do("move", person="Sam Cedar", to=0)
    listed[1][-1] = "3B"
    assert "1 in another class: Ada Ash (from 3A to 3B)" in asked(page.open("v2.csv", listed))
    assert (seats(now := answer(page, label))["Ada Ash"], seats(now)["Sam Cedar"]) == (own, "3A")


@pytest.mark.parametrize("with_ids", [True, False])
@pytest.mark.parametrize("route", ["list", "workbook", "command"])
def test_a_respelt_pupil_keeps_all_that_is_hers(with_ids, route, capsys):
    listed = [HEADER, *rows()]
    listed = [
        [*row, f"P{700 + p}" if p else "Pupil ID"][: 7 + with_ids] for p, row in enumerate(listed)
    ]
    page, _ = made(listed)
    was = page.do("lock", people=["Dev Ash"], locked=True)
    listed[4][0] = "Dev Ashe"
    saved = edited(page.download(), lambda tab: setattr(tab["A5"], "value", "Dev Ashe"))
    expected = {name.replace("Dev Ash", "Dev Ashe"): own for name, own in seats(was).items()}
    if route == "command":
        Path("saved.xlsx").write_bytes(saved)
        line = ["place", "saved.xlsx", "--resume", "--max-moves", "0"]
        if not with_ids:
            main(line)
            assert '--correct "Dev Ash=Dev Ashe"' in "".join(capsys.readouterr())
        assert main([*line, "--json", *["--correct", "Dev Ash=Dev Ashe"] * (not with_ids)]) == 0
        board = json.loads(capsys.readouterr().out)
        assert board["people"]["Dev Ashe"]["apart"] == ["Ada Ash"]
        assert any(r["kind"] == "pinned" for r in board["report"]["rules"])
    else:
        page = page if route == "list" else Page()
        now = page.open("v2.csv", listed) if route == "list" else page.open("v2.xlsx", saved)
        if not with_ids:
            assert "Is this the same pupil?" in asked(now)
            now = answer(page, "Yes")
        board = now["board"]
        assert seats(now) == expected and (board["locked"], board["new"]) == (["Dev Ashe"], [])
        assert {p["name"]: p["apart"] for p in board["people"]}["Dev Ashe"] == ["Ada Ash"]
    assert board["choices"] == was["board"]["choices"]


def test_a_namesake_takes_nobodys_place():
    listed = [
        ["Pupil ID", "Name", "Gender"],
        *([f"P{p}", *row[:2]] for p, row in enumerate(rows())),
    ]
    page, _ = made(listed)
    was = page.do("lock", people=["Ben Birch"], locked=True)
    now = page.open("v2.csv", [listed[0], ["P99", "Ben Birch", "M"], *listed[1:]])
    assert (now["board"]["locked"], now["board"]["new"]) == (["P1"], ["P99"])
    assert seats(now)["Ben Birch (P1)"] == seats(was)["Ben Birch"]
    now = page.open("v3.csv", listed)
    assert seats(now) == seats(was) and now["board"]["locked"] == ["Ben Birch"]


def test_not_with_is_asked_about_until_it_is_decided():
    (page := Page()).open("list.csv", [HEADER, *rows()])
    page.do("classes", by="k", text="3", uneven=False)
    (question,) = page.do("make")["board"]["undecided"]
    now = page.do("role", **question["answers"][0]["values"])
    assert roles(now)["Not with"] == "apart" and not now["board"]["undecided"]


def test_files_in_each_others_boxes():
    (page := Page()).open("form.csv", answers(range(12), 1))
    listed = [HEADER[:2], *(row[:2] for row in rows())]
    assert "each other's boxes" in asked(page.open("list.csv", listed, "answers"))
    now = answer(page, "swap")
    assert now["sheet"]["files"] == {"people": "list.csv", "answers": "form.csv"}


def test_nothing_is_moved_or_downloaded_during_a_search(monkeypatch):
    (page, _), may_go_on, search = made([HEADER, *rows()]), threading.Event(), boards.search
    monkeypatch.setattr(boards, "search", lambda *a, **k: may_go_on.wait() and search(*a, **k))
    page.ask("do/place-rest", json={})
    refused = [page.ask("do/lock", json={"people": ["Ada Ash"], "locked": True})]
    refused += [page.ask(path, "GET") for path in ("sheet", "report")]
    page.do("cancel")
    may_go_on.set()
    assert all(own.status_code == 422 and "Cancel" in own.text for own in refused)
    assert refused[-1].mimetype == "text/plain"


def test_locks_that_fail_are_called_locks():
    page, was = made([HEADER, *rows()])
    page.do("move", person="Dev Ash", to=int(seats(was)["Ada Ash"]) - 1)
    page.do("lock", people=["Ada Ash", "Dev Ash"], locked=True)
    assert "Try unlocking Ada Ash or Dev Ash." in page.do("place-rest")["search_error"]


def test_a_workbook_says_which_columns_and_classes_are_not_as_they_were_saved():
    page, was = worked_page()

    def change(tab):
        tab["A1"], tab["E1"] = "Pupil", "Buddy"
        next(column for column in tab.columns if column[0].value == "class")[3].value = None

    now = Page().open("list classes.xlsx", edited(page.download(), change))
    gone, given = now["news"]
    assert gone.startswith("The column 'Friend' is gone") and given.endswith(": Cleo Cedar.")
    assert roles(now)["Pupil"] == "name" and now["board"]["locked"] == was["board"]["locked"]


def test_a_workbook_is_parsed_once(monkeypatch):
    saved, calls, parse = worked_page()[0].download(), [], workbook.sheet_values
    monkeypatch.setattr(workbook, "sheet_values", lambda *own: calls.append(1) or parse(*own))
    (page := Page()).open("list classes.xlsx", saved)
    assert page.do("role", heading="Plan", role="unused")["board"] and len(calls) == 1


def test_a_text_file_is_parsed_once_and_keeps_its_notes(monkeypatch):
    calls, parse = [], delimited.read_delimited
    monkeypatch.setattr(delimited, "read_delimited", lambda *own: calls.append(1) or parse(*own))
    lines = ["```", *(",".join(map(str, row)) for row in [HEADER, *rows()]), "```"]
    (page := Page()).open("list.csv", "\n".join(lines).encode())
    first = len(calls)
    page.do("role", heading="Plan", role="even")
    now = page.do("classes", by="k", text="2", uneven=False)
    assert len(calls) == first <= 2  # one of them asks whether each line is a single name
    assert any("Markdown" in doubt for doubt in now["sheet"]["to_check"])


def odd_files():
    openpyxl.Workbook().save(empty := BytesIO())
    with zipfile.ZipFile(word := BytesIO(), "w") as document:
        document.writestr("word/document.xml", "<a/>")
    yield from (("empty.xlsx", empty.getvalue()), ("letter.docx", word.getvalue()))
    yield "unknown.csv", b"Name,Gender\nAda Ash,F\nBen Bay,M\nCy Cove,unknown\nDi Dale,F\n"
    cases = Path(__file__).parents[1] / "cases"
    for folder in ("rosters", "accounted", "doubtful", "doubtful_sheets", "tables", "surveys"):
        yield from ((path.name, path.read_bytes()) for path in sorted((cases / folder).iterdir()))


@pytest.mark.parametrize("slot", ["people", pytest.param("answers", marks=pytest.mark.exhaustive)])
def test_no_message_has_the_librarys_words(slot):
    foreign = (
        r"\b(nodes?|edges?|graph|attributes?|[Pp]ass)\b|`|\w=['\[TFN]|\.xml|a copy of the sheet"
    )
    found = []
    for name, content in odd_files():
        page = Page()
        if slot == "answers":
            page.open("list.csv", [HEADER, *rows()])
        page.open(name, content, slot)
        state = (
            page.do("classes", by="k", text="2", uneven=False)
            if page.answer.status_code == 200
            else {}
        )
        sheet = state.get("sheet") or {}
        texts = [page.answer.json.get("error"), (sheet.get("fault") or {}).get("text")]
        texts += [*sheet.get("to_check", []), (state.get("question") or {}).get("text")]
        plain = (
            re.sub(r"'[^']*'(?!\w)", "", text.replace(name, "")) for text in filter(None, texts)
        )
        # Saving as a workbook does mend a doubtful encoding, and nothing else here.
        found += [(name, t) for t in plain if re.search(foreign, t) and "not UTF-8" not in t]
    assert not found, "\n".join(map(str, found))


@pytest.mark.parametrize(
    "by, text, said",
    [
        ("classes", "Oak, Ash and Elm", "2 classes: “Oak” and “Ash and Elm”."),
        ("capacity", "Room 101, Lab 102", "“Room” with 101 places and “Lab” with 102 places."),
    ],
)
def test_the_classes_field_is_shown_as_it_is_understood(by, text, said):
    (page := Page()).open("list.csv", [HEADER, *rows()])
    assert said in page.ask("understood", "GET", query_string={"by": by, "text": text}).json
