"""Imports point one way, and heavy libraries wait until they are needed."""

import ast
import inspect
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

import nx_fair_cluster as nfc

HEAVY = {
    "networkx",
    "igraph",
    "numba",
    "sklearn",
    "matplotlib",
    "openpyxl",
    "pooch",
    "pandas",
    "polars",
    "jinja2",
    "rapidfuzz",
}


@pytest.mark.parametrize(
    "statement, needed",
    [
        ("import nx_fair_cluster._core.communities.search", {"numba"}),
        ("from nx_fair_cluster import fair_spectral_communities, compare, datasets", set()),
        ("from nx_fair_cluster import read_graph, write_graph", set()),
        (
            "import networkx as nx, nx_fair_cluster as nfc; G = nx.karate_club_graph();"
            "nfc.fair_spectral_communities(G, 2, 'club'); nfc.write_graph(G, 'g.csv')",
            {"networkx"},
        ),
        (
            "open('e.csv', 'w').write('from,to\\n1,2\\n2,3\\n3,4');"
            "open('n.csv', 'w').write('id,gender\\n1,F\\n2,M\\n3,F\\n4,M');"
            "from nx_fair_cluster._cli.main import main;"
            "assert not main('cluster e.csv --nodes n.csv -k 2 -o out.csv'.split())",
            {"polars"},
        ),
    ],
)
def test_imports(statement, needed):
    program = f"{statement}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert HEAVY.intersection(loaded) == needed


# Top to bottom. A module imports from its own layer and from those below it.
LAYERS = [
    ("__main__", "_cli"),
    ("_app",),
    ("plot", "datasets"),
    ("_placing",),
    ("_methods",),
    ("_results",),
    ("_io",),
    ("_network",),
    ("_options", "_progress"),
    ("_core",),
    ("_libraries",),
    ("_errors", "_messages", "_text", "_public", "_shell", "_vocabulary", "_method_names"),
]
PACKAGE = Path(nfc.__file__).parent


def imported(path):
    """The absolute names of all that a module imports."""
    home = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), home)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_point_down():
    depth = {name: number for number, names in enumerate(LAYERS) for name in names}
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imported(path):
            top, *rest = name.split(".")
            if top == "nx_fair_cluster" and rest[0] not in ("__version__", *nfc.__all__):
                assert depth[rest[0]] >= depth[layer], (path, name)
            elif top == "nx_fair_cluster" and rest != ["__version__"]:
                assert layer in ("_cli", "_app"), (path, name)
            assert layer != "_core" or top not in ("networkx", "igraph", "polars"), (path, name)


def test_no_files_import_each_other():
    """Imports inside functions and those for type checkers count too."""
    files = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
        if path.name != "__init__.py"
    }
    graph = nx.DiGraph(
        (module, other)
        for module, path in files.items()
        for name in imported(path)
        for other in (name, name.rpartition(".")[0])
        if other in files
    )
    assert graph.size() > len(files) and next(nx.simple_cycles(graph), None) is None


@pytest.mark.parametrize("name", nfc.__all__)
def test_the_source_of_each_public_name_can_be_shown(name):
    assert re.search(rf"^(class|def) {name}\b", inspect.getsource(getattr(nfc, name)), re.M)
