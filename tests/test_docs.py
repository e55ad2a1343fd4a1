"""Every example in the README, the docs and the cards runs, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from helpers import exhaustive
from matplotlib import pyplot

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main
from nx_fair_cluster.datasets import roster_like_path

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", "CONTRIBUTING.md"] + [
    str(page.relative_to(ROOT))
    for folder in ("docs", "datasets")
    for page in sorted(ROOT.glob(f"{folder}/*.md"))
]
LONG = ["docs/guide.md", "docs/command.md"]


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def examples(page):
    return re.findall(r"```(python|sh)\n(.*?)```", text_of(page), re.DOTALL)


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page) and page not in LONG] + exhaustive(*LONG)
)
def test_examples_run(page, request):
    G = nfc.datasets.load_facebook_like()
    nfc.write_graph(G, "school.graphml")
    nfc.write_graph(G, "people.csv")
    Path("edges.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in G.edges))
    shutil.copy(roster_like_path(), "roster.csv")
    namespace = {}
    for language, code in examples(page):
        if "datasets.fetch_" in code:
            request.getfixturevalue("real_data")
        if language == "python":
            exec(code, namespace)
        for arguments in re.findall(r"nx-fair-cluster (.*)", code):
            assert main(shlex.split(arguments)) == 0
    pyplot.close("all")


def test_the_readme_shows_its_examples_real_output(capsys):
    with pytest.warns(nfc.FairClusterWarning, match="No value for 'gender'"):
        exec(next(code for language, code in examples("README.md") if language == "python"), {})
    assert f"```text\n{capsys.readouterr().out}```" in text_of("README.md")


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
def test_the_five_shapes_are_one_graph():
    tables = re.findall(r"```csv\n(.*?)```", text_of("docs/files.md"), re.DOTALL)
    assert len(tables) == 5
    for table in tables:
        Path("table.csv").write_text(table)
        edges = sorted(map(sorted, nfc.read_graph("table.csv").edges))
        assert edges == [["Ana", "Ben"], ["Ana", "Cy"], ["Cy", "Dee"]], table


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", text_of(page)):
            path = (ROOT / page).parent / target
            assert path.exists(), (page, target)
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in path.read_text("utf-8").lower()


def test_the_reference_names_everything_public():
    names = [*nfc.__all__, *nfc.datasets.__all__, *nfc.plot.__all__]
    assert [name for name in names if name not in text_of("docs/api.md")] == []
    assert all(getattr(nfc, name).__doc__ for name in nfc.__all__)
