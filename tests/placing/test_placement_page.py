"""The placement's page, in a real browser."""

import subprocess
from pathlib import Path

import networkx as nx
import pytest
from helpers import needs

from benchmarks.place import synthetic
from nx_fair_cluster import place

HOSTILE = '<img src=x onerror="document.title=1"></bdi><script>document.title=2</script>{{7*7}}'
LONG = "Wolfeschlegelsteinhausenbergerdorff" * 4


@pytest.fixture
def page():
    program = needs("chromium")
    from playwright.sync_api import sync_playwright

    G = nx.relabel_nodes(synthetic(100), lambda p: {0: HOSTILE, 1: LONG}.get(p, f"Pupil {p}"))
    names = [HOSTILE, *"BCDEFGHIJ"]
    result = place(
        G,
        names,
        ["gender", "support"],
        scores="score",
        apart=[{HOSTILE, LONG}],
        effort=0.05,
        seed=0,
    )
    Path("page.html").write_text(result.to_html(), "utf-8")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        page, requests = browser.new_page(viewport={"width": 360, "height": 700}), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path("page.html").resolve().as_uri())
        assert len(requests) == 1
        yield page
        browser.close()


def test_names_stay_text_and_fit_a_phone(page):
    assert page.title() == "Class placement" and page.locator("img, script").count() == 0
    assert HOSTILE in page.locator(".class li").all_inner_texts()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_each_class_prints_on_a_page_of_its_own_with_names_only(page):
    page.pdf(path="page.pdf", format="A4")
    pages = subprocess.check_output([needs("pdftotext"), "page.pdf", "-"], text=True).split("\f")[
        :-1
    ]
    staff, classes = pages[:-10], pages[-10:]
    assert "For staff only" in staff[0] and "mean score" in "".join(staff)
    assert all(text.startswith("Class ") for text in classes)
    assert sum(text.count("Pupil") for text in classes) == 98
    assert not any(
        word in "".join(classes) for word in ("staff", "gender", "support", "score", "apart")
    )
