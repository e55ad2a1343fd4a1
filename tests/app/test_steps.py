"""Days of work on the page's server: saved workbooks, corrected lists, changed rules and Undo."""

import csv
import json
import shlex
from collections import Counter
from io import BytesIO
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import exhaustive
from serving import finished
from working import HEADER, NAMES, ROOMS, Page, edited, roles, rows, seats, worked_page

from nx_fair_cluster._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")


@pytest.fixture
def worked():
    return worked_page()


def test_coming_back_all_is_as_it_was_left(worked):
    page, was = worked
    assert was["unsaved"] and (saved := page.download()) and not finished(page.ask)["unsaved"]
    now = (later := Page()).open("anything.xlsx", saved)
    assert seats(now) == seats(was) and roles(now) == roles(was) | {"class": "start"}
    for key in ("names", "locked", "missed", "choices", "friendless", "new"):
        assert now["board"][key] == was["board"][key], key
    assert now["sheet"]["corrected"] == was["sheet"]["corrected"] and not now["unsaved"]
    cells = (
        [list(tab.values) for tab in openpyxl.load_workbook(BytesIO(own))]
        for own in (saved, later.download())
    )
    assert next(cells) == next(cells)


@pytest.mark.parametrize("avoided", NAMES[:3])
def test_a_newcomer_is_placed_on_the_board_as_it_stands(worked, avoided):
    page, was = worked
    saved = edited(page.download(), lambda tab: tab.append(["Zoe Yew", "F", "", 60, "", avoided]))
    now = (page := Page()).open("list classes.xlsx", saved)
    assert seats(was).items() < seats(now).items() and now["board"]["new"] == ["Zoe Yew"]
    assert seats(now)["Zoe Yew"] != seats(now)[avoided]
    mended = page.do("move-few")
    assert not mended["search_error"] and seats(mended)["Ben Birch"] == seats(was)["Ben Birch"]
    assert sorted(Counter(seats(mended).values()).values()) == [5, 6, 8]


def test_a_corrected_list_keeps_what_fits_and_says_the_rest(worked):
    page, was = worked
    second = [["Zoe Yew", "F", "", 60, "Rossa Birtch", "", ""], *rows()[-2::-1]]
    assert page.open("list v2.csv", [[*HEADER[:3], "Maths", *HEADER[4:]], *second])["question"]
    now = page.do("accept")
    news = " ".join(now["news"])
    assert all(
        text in news for text in ("New on the list: Zoe Yew", "list: Sam Cedar", "'Reading'")
    )
    assert roles(now)["Not with"] == "apart" and now["board"]["locked"] == ["Ben Birch"]
    assert [name["name"] for name in now["sheet"]["unmatched"]] == ["Sam Cedar"]
    assert all(seats(now)[name] == seats(was)[name] for name in NAMES[:-1])
    assert page.do("undo")["board"] == was["board"]


def test_a_wrong_file_is_questioned_and_costs_nothing(worked):
    page, was = worked
    orders = [["Order", "Item", "Price"], *([f"A-{n}", "glue", n] for n in range(9))]
    assert "none of the 18 pupils" in page.open("orders.csv", orders)["question"]["text"]
    assert page.do("dismiss") == was
    assert "Is it a list of pupils?" in Page().open("orders.csv", orders)["question"]["text"]


def test_a_changed_rule_leaves_the_board_and_marks_the_breaches(worked):
    page, was = worked
    now = page.do("role", heading="Room", role="not_in")
    (edie,) = (person for person in now["board"]["people"] if person["breaks"])
    assert seats(now) == seats(was) and (edie["name"], edie["breaks"]) == ("Edie Birch", ["not_in"])
    mended = page.do("move-few")
    assert (
        len(seats(mended).items() - seats(was).items()) <= 4 and "Edie Birch" in mended["news"][0]
    )
    assert not any(person["breaks"] for person in mended["board"]["people"])


def test_rules_that_fail_halfway_lose_nothing_and_claim_nothing(worked):
    page, was = worked
    now = page.do("classes", by="k", text="Otter", uneven=False)
    assert now["board"]["unchecked"] and page.ask("sheet", "GET").status_code == 422
    page.do("role", heading="Room", role="unused")
    page.do("classes", by="k", text="2", uneven=False)
    assert len(set(seats(page.do("accept")).values())) == 2
    page.do("classes", **ROOMS)
    assert seats(page.do("accept")) == seats(was)


def test_a_schools_own_class_column_is_asked_about():
    listed = [[*HEADER, "class"], *([*row, f"3{'AB'[p // 9]}"] for p, row in enumerate(rows()))]
    state = (page := Page()).open("list classes.csv", listed)
    asked = [question["text"] for question in state["sheet"]["questions"]]
    assert not state["board"] and all(
        any(h in text for text in asked) for h in ("class", "Plan", "Reading")
    )
    assert seats(page.do("role", heading="class", role="start"))["Sam Cedar"] == "3B"


def test_undo_during_a_search_only_ends_it(worked):
    page, was = worked
    assert page.ask("do/place-rest", json={}).json["undo"] == "the search"
    assert page.do("undo")["board"] == was["board"]


def test_only_the_last_tab_has_the_work(worked):
    ask = worked[0].ask
    assert ask("claim?page=one").json["board"] and ask("claim?page=two").json["board"]
    for path, method in (("sheet", "GET"), ("report", "GET"), ("do/undo", "POST")):
        assert ask(f"{path}?page=one", method, json={}).status_code == 409
    assert ask("sheet?page=two", "GET").status_code == 200


@pytest.mark.parametrize(
    "name", ["-x.csv", "classes.csv", "~it's $5 & more.csv", "synthetic year group.csv"]
)
def test_the_command_gives_the_pages_rules(name, capsys):
    listed = [
        [*HEADER[:4], "Friend, best", *HEADER[5:]],
        *rows(),
        ["Sam Yew", "M", "", 60, "", "", ""],
    ]
    listed[6][4] = "Sam"
    with Path(name).open("w", newline="") as file:
        csv.writer(file).writerows(listed)
    for asked in (page := Page()).open(name, listed)["sheet"]["unmatched"]:
        page.do("correct", where=asked["where"], name=asked["name"], meant=asked["candidates"][-1])
    page.do("role", heading="Not with", role="apart")
    page.do("classes", by="classes", text='"Oak, upstairs"; Ash; Elm', uneven=True)
    board = page.do("make")["board"]
    assert main([*shlex.split(board["command"])[1:], "--json"]) == 0
    same = json.loads(capsys.readouterr().out)
    assert board["names"] == ["Oak, upstairs", "Ash", "Elm"] and same["choices"] == 18
    assert all(same[key] == board[key] for key in ("names", "labels", "report"))


def any_step(page, rng):
    def pick(*values):
        return values[rng.integers(len(values))]

    some = [row for row in rows() if rng.random() < 0.95] + [["Zoe Yew", "F"]] * pick(0, 1)
    steps = {
        "role": {
            "heading": pick(*HEADER[1:]),
            "role": pick("unused", "even", "score", "apart", "separate"),
        },
        "classes": pick(ROOMS, *({"by": "k", "text": k, "uneven": False} for k in ("2", "3", "x"))),
        "move": {"person": pick(*NAMES), "to": int(rng.integers(3))},
        "lock": {"people": [pick(*NAMES)], "locked": pick(True, True, False)},
        "correct": {"where": None, "name": "Rossa Birtch", "meant": pick(*NAMES, None)},
        "move-few": {},
    }
    if (action := pick(*steps, "move", "open")) == "open":
        return action, page.open(
            "list v2.csv",
            [HEADER, *rng.permutation(np.array(some, dtype=object)).tolist()]
            if len(some[-1]) > 2
            else [HEADER, *some],
        )
    return action, page.do(action, **steps[action])


def lost(was, now, action):
    """A word for each thing that is gone, and that the step was not about, from the views alone."""
    if action in ("move", "lock", "move-few"):
        return
    yield from set(was["board"]["locked"]) - set(now["board"]["locked"])
    if was["board"]["names"] == now["board"]["names"]:
        yield from (name for name, own in seats(was).items() if seats(now).get(name, own) != own)
    changed = [h for h, role in roles(was).items() if role not in ("unused", roles(now).get(h))]
    yield from changed if action != "role" else changed[1:] and ["no longer has the role"]
    if action != "correct":
        gone = (own for own in was["sheet"]["corrected"] if own not in now["sheet"]["corrected"])
        yield from (own["name"] for own in gone)
        for person, after in (
            (p, q) for p in was["board"]["people"] for q in now["board"]["people"]
        ):
            for kind in ("choices", "apart") if person["name"] == after["name"] else ():
                if set(person[kind]) & set(seats(now)) - set(after[kind]):
                    yield person["name"]


def work_in(state):
    return state["sheet"], state["board"]


@pytest.mark.parametrize("seed", [0, 1, *exhaustive(*range(2, 12))])
def test_any_steps_lose_nothing_unannounced_and_can_be_undone_and_redone(worked, seed):
    (page, state), rng = worked, np.random.default_rng(seed)
    page.do("role", heading="Room", role="unused")
    history = [checked := (state := finished(page.ask))]
    for _ in range(30):
        action, now = any_step(page, rng)
        if now["question"]:
            assert work_in(now) == work_in(state)
            told = now["question"]["details"]
            now = page.do("accept")
            assert set(told) <= set(now["news"])
        else:
            told = []
        if not now["board"]["unchecked"]:
            unsaid = [own for own in lost(checked, now, action) if own not in " ".join(told)]
            assert not unsaid or checked is not state
            checked = now
        was, board = state["board"], now["board"]
        if page.answer.status_code == 422 or now["search_error"]:
            assert work_in(now) == work_in(state)
        if was["names"] == board["names"]:
            kept = set(
                NAMES if action not in ("move", "move-few") else was["locked"] * (action != "move")
            )
            stayed = (kept & set(seats(now)) & set(seats(state))) - {*was["new"], *board["new"]}
            assert any("does not exist" in text for text in was["to_check"]) or all(
                seats(now)[name] == seats(state)[name] for name in stayed
            )
        for person in board["people"]:
            together = any(seats(now)[other] == person["class"] for other in person["apart"])
            assert together == ("apart" in person["breaks"]) and (board["missed"] or not together)
        history.append(state := now)
    distinct = [work_in(own) for own in history]
    undone = [work_in(state)] + [work_in(page.do("undo")) for _ in range(30)]
    assert all(own in undone for own in distinct)
    for _ in range(30):
        state = page.do("redo")
    assert work_in(state) == distinct[-1] and not state["redo"]
