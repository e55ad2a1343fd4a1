"""The page, as a teacher uses it in a browser."""

import json
import shlex
from pathlib import Path

import openpyxl
import pytest
from helpers import needs
from playwright.sync_api import expect, sync_playwright

from nx_fair_cluster._cli.main import main

CASES = Path(__file__).parents[1] / "cases" / "rosters"
HOSTILE = "<img src=x onerror=alert(1)> =SUM(1)"


@pytest.fixture
def page(address):
    """The open page. Afterwards it must have asked no other place, and met no error."""
    program = needs("chromium")
    expect.set_options(timeout=90_000)  # the first search may have to compile
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        page, asked, faults = browser.new_page(viewport={"width": 1366, "height": 800}), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda note: "Security Policy" in note.text and faults.append(note.text))
        page.goto(address)
        yield page
        browser.close()
    assert not faults and all(url.startswith((address, "blob:")) for url in asked)


def card(page, name):
    return page.locator(".card", has=page.get_by_text(name, exact=True))


def classes(page):
    script = "c => [c.ariaLabel, [...c.querySelectorAll('.name')].map(n => n.textContent)]"
    columns = page.locator(".class").evaluate_all(f"all => all.map({script})")
    return {name: title for title, names in columns for name in names}


def make(page, by, text):
    page.select_option("#classes-by", by)
    page.fill("#classes-text", text)
    page.click("#make")


def test_from_a_messy_sheet_to_a_workbook_and_back(page, capsys):
    book = openpyxl.load_workbook(CASES / "two_row_header.xlsx")
    cells = (cell for row in book.active.iter_rows(min_col=4) for cell in row)
    next(cell for cell in cells if cell.value == "Lena Ivy").value = "Lenna Ivvy"
    book.save("year 3.xlsx")
    page.set_input_files("#people", "year 3.xlsx")
    expect(page.locator("#sheet-check")).to_contain_text("give it the role “Keep apart”")
    page.get_by_label("Role of Keep apart").select_option("apart")
    expect(page.locator("#sheet-check")).not_to_contain_text("apart")
    page.get_by_label("Role of Reading").select_option("score")
    page.locator("#unmatched").get_by_role("button", name="Lena Ivy").click()
    expect(page.locator("#unmatched")).to_contain_text("is Lena Ivy")

    make(page, "capacity", "Oak 8, Ash 8")
    expect(page.locator("#make-error")).to_contain_text("“Places in each” has 16 places, for 24")
    make(page, "classes", "Oak; Ash; Elm")
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    expect(page.locator("#figures")).to_contain_text("of 48 choices")
    before = classes(page)

    card(page, "Ivo Birch").click()
    expect(card(page, "Abe Ulex")).to_contain_text("keep apart")
    card(page, "Ivo Birch").drag_to(page.get_by_label(before["Abe Ulex"], exact=True))
    expect(page.locator("#problems")).to_contain_text("Ivo Birch and Abe Ulex apart")
    expect(card(page, "Abe Ulex")).to_contain_text("not apart")
    page.reload()
    expect(card(page, "Abe Ulex")).to_contain_text("not apart")
    page.click("#undo")
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    assert classes(page) == before

    other = next(title for title in ("Oak", "Ash") if title != before["Lena Ivy"])
    card(page, "Lena Ivy").drag_to(page.get_by_label(other, exact=True))
    expect(page.locator("#problems")).to_contain_text("8 people in each class")
    page.get_by_role("link", name="3 Take it away").click()
    expect(page.locator("#take-problems")).to_contain_text("8 people in each class")
    with page.expect_download() as download:
        page.click("#get-sheet")
    download.value.save_as(saved := download.value.suggested_filename)
    rows = list(openpyxl.load_workbook(saved).active.values)
    assert saved == "year 3 classes.xlsx"
    assert {row[0]: row[-1] for row in rows if row[0] in before} == before | {"Lena Ivy": other}

    assert main([*shlex.split(page.inner_text("#command"))[1:], "--json"]) == 0
    same = json.loads(capsys.readouterr().out)
    assert {name: same["names"][label] for name, label in same["labels"].items()} == before

    page.get_by_role("link", name="1 The sheet").click()
    page.set_input_files("#people", saved)
    expect(page.locator("#sheet-news")).to_contain_text("this workbook was saved with")
    page.get_by_role("button", name="Carry on from these classes").click()
    expect(page.locator("#step-board")).to_be_visible()
    assert classes(page) == before | {"Lena Ivy": other}
    expect(page.get_by_label("Role of Keep apart")).to_have_value("apart")


def test_by_keyboard_alone(page):
    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    expect(page.locator("#sample")).to_be_visible()
    tab_to("#sample")
    page.keyboard.press("Enter")
    expect(page.locator("#make")).to_be_visible()
    tab_to("#make")
    page.keyboard.press("Enter")
    expect(page.locator("#step-board")).to_be_visible()
    tab_to(".card")
    page.keyboard.press("ArrowDown")
    name = page.inner_text("#child h2")
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "l"):
        page.keyboard.press(key)
    expect(card(page, name)).to_contain_text("locked")
    expect(card(page, name)).to_be_focused()
    assert classes(page)[name] == "Class 3"
    tab_to("#place-rest")
    page.keyboard.press("Enter")
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    assert classes(page)[name] == "Class 3"
    page.keyboard.press("Control+z")
    expect(page.locator("#problems")).to_contain_text("28 people in each class")


def test_a_hostile_name_stays_text_and_failures_lose_nothing(page):
    text = (CASES / "tidy.csv").read_text("utf-8").replace("Edie Ivy", HOSTILE)
    Path("<b>.csv").write_text(text, "utf-8")
    page.set_input_files("#people", "<b>.csv")
    make(page, "classes", "<i>A</i>, __proto__")
    card(page, HOSTILE).click(timeout=90_000)
    assert page.inner_text("#child h2") == HOSTILE and page.locator("img, i").count() == 0
    before = classes(page)

    page.get_by_role("link", name="1 The sheet").click()
    Path("broken.xlsx").write_bytes(b"PK\x03\x04 no workbook")
    page.set_input_files("#people", "broken.xlsx")
    expect(page.locator("#file-error")).to_contain_text("broken.xlsx")
    expect(page.locator("#people-name")).to_have_text("<b>.csv")
    assert classes(page) == before


def test_a_long_search_can_be_cancelled(page):
    rows = (f"Pupil {i}x,{'FM'[i % 2]},Pupil {i * i % 701}x" for i in range(701))
    Path("school.csv").write_text("\n".join(["Name,Gender,Friend", *rows]))
    page.set_input_files("#people", "school.csv")
    make(page, "size", "5")
    page.click("#cancel")
    expect(page.locator("#search")).to_be_hidden()
    page.reload()
    expect(page.locator("#classes-text")).to_have_value("5")
    assert not classes(page)


def test_a_corrected_list_a_changed_rule_and_finding(page):
    text = (CASES / "tidy.csv").read_text("utf-8").replace("Edie Ivy", "Édie Ivy")
    Path("list.csv").write_text(text, "utf-8")
    Path("list v2.csv").write_text(text + "Zoe Yew,F\n", "utf-8")
    page.set_input_files("#people", "list.csv")
    make(page, "size", "4")
    expect(page.locator("#child")).to_contain_text("Adjust the teams")
    before = classes(page)
    for _ in range(2):
        page.locator(".card", has_not_text="Édie").first.click()
        page.fill("#find", "ivy edie")
        page.press("#find", "Enter")
        expect(card(page, "Édie Ivy")).to_be_focused()
    assert "class" not in page.inner_text("#step-board").lower()

    page.get_by_role("link", name="1 The sheet").click()
    page.set_input_files("#people", "list v2.csv")
    expect(page.locator("#sheet-news")).to_contain_text("New on the list: Zoe Yew")
    page.click("#make")
    expect(card(page, "Zoe Yew")).to_contain_text("new")
    assert before.items() < classes(page).items()
    page.get_by_role("button", name="Move as few as possible").click()
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    mended = classes(page)
    page.click("#undo")
    expect(page.get_by_role("button", name="Start afresh")).to_be_visible()
    page.click("#redo")
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    assert classes(page) == mended


def test_a_second_tab_stops_the_first_and_closing_is_warned_of(page, address):
    page.click("#sample")
    expect(page.locator("#make")).to_be_visible()
    second = page.context.browser.new_page()
    second.goto(address)
    expect(page.locator("#page-error")).to_contain_text("another tab")
    expect(page.locator("#page-error")).to_be_in_viewport()
    page.click("#claim")
    expect(second.locator("#page-error")).to_contain_text("another tab")
    expect(page.locator("#stopped")).to_be_hidden()
    warnings = []
    page.on("dialog", lambda dialog: warnings.append(dialog.type) or dialog.accept())
    page.reload()
    assert warnings == ["beforeunload"]


def test_a_loss_is_asked_about_and_finding_changes_nothing(page):
    page.set_input_files("#people", CASES / "tidy.csv")
    make(page, "k", "3")
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    last = next(name for name, title in classes(page).items() if title == "Class 3")
    card(page, last).press("l")
    page.fill("#find", "Edie Ivy")
    page.press("#find", "Enter")
    page.keyboard.type("Lena")
    expect(page.locator("#find")).to_have_value("Lena")
    expect(page.locator("#place-rest")).to_contain_text("Keep 1 locked")

    page.get_by_role("link", name="1 The sheet").click()
    make(page, "k", "2")
    expect(page.locator("#question")).to_contain_text(f"No longer locked: {last}.")
    page.keyboard.press("Escape")
    expect(page.locator("#classes-text")).to_have_value("3")
    expect(page.locator("#classes-understood")).to_have_text("3 numbered classes.")


def test_a_failed_request_is_tried_again(page):
    page.click("#sample")
    expect(page.locator("#make")).to_be_visible()
    page.route("**/*", lambda route: route.abort())
    expect(page.locator("#page-error")).to_contain_text("keeps trying")
    page.unroute("**/*")
    expect(page.locator("#stopped")).to_be_hidden()


def test_a_folder_undo_after_find_and_a_far_move(page):
    page.click("#sample")
    expect(page.locator("#make")).to_be_visible()
    page.evaluate("() => { File.prototype.arrayBuffer = () => Promise.reject(new Error()) }")
    page.set_input_files("#people", CASES / "tidy.csv")  # which now fails as a folder does
    expect(page.locator("#file-error")).to_contain_text("If it is a folder")
    page.click("#make")
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    before = classes(page)
    name = [own for own, title in before.items() if title == "Class 1"][-1]
    page.locator("#find").press_sequentially(name)
    page.press("#find", "Enter")
    page.select_option("#move-to", "Class 4")
    page.mouse.wheel(0, -10_000)
    page.click("#move")
    expect(page.locator("#problems")).to_contain_text("28 people in each class")
    expect(card(page, name)).to_be_in_viewport()
    card(page, name).press("Control+z")
    expect(page.locator("#figures")).to_contain_text("0 rules not met")
    expect(page.locator("#find")).to_have_value(name)
    assert classes(page) == before and page.inner_text("#child h2") == name
