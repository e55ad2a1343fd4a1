"""The site: sphinx-build -W -c docs . build/site

Its pages are the repository's own Markdown files. What only Sphinx can read is added to them here.
"""

import shutil
from pathlib import Path
from typing import Any

import nx_fair_cluster as nfc

project, release, copyright = "nx_fair_cluster", nfc.__version__, "The nx_fair_cluster developers"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
root_doc, html_theme, html_title = "README", "furo", project
include_patterns = [
    "README.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "docs/*.md",
    "datasets/*.md",
    "build/gallery/*.rst",
]
myst_heading_anchors = 3
default_role, add_module_names = "py:obj", False
autodoc_typehints, autodoc_member_order = "none", "bysource"
napoleon_use_ivar, napoleon_use_rtype = True, False
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "build/gallery",
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    "download_all_examples": False,
    "write_computation_times": False,
}

_CONTENTS = {
    "Using it": "docs/guide docs/placing build/gallery/index docs/files docs/command",
    "Reference": "docs/api docs/concepts docs/algorithms docs/performance docs/paper",
    "The project": "datasets/README docs/architecture CONTRIBUTING CHANGELOG",
}


def _toctree(pages: list[str], caption: str = "") -> str:
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"


def _docstrings(title: str, module: Any, names: list[str]) -> str:
    lines = [f"\n## {title}\n\n```{{eval-rst}}\n.. currentmodule:: {module.__name__}\n"]
    for name in names:
        if isinstance(getattr(module, name), type):
            lines.append(
                f".. autoclass:: {name}\n   :members:\n   :exclude-members: set_fit_request\n"
            )
        else:
            lines.append(f".. autofunction:: {name}\n")
    return "\n".join([*lines, "```\n"])


def _complete(app: Any, page: str, source: list[str]) -> None:
    if page == "README":
        source[0] += "".join(_toctree(pages.split(), title) for title, pages in _CONTENTS.items())
    elif page == "datasets/README":
        cards = sorted(
            {card.stem for card in Path(app.srcdir, "datasets").glob("*.md")} - {"README"}
        )
        source[0] += _toctree(cards, "Cards")
    elif page == "docs/api":
        source[0] += _docstrings("Functions", nfc, [n for n in nfc.__all__ if n.islower()])
        source[0] += _docstrings("Classes", nfc, [n for n in nfc.__all__ if not n.islower()])
        source[0] += _docstrings("plot", nfc.plot, nfc.plot.__all__)
        source[0] += _docstrings("datasets", nfc.datasets, nfc.datasets.__all__)


def _add_index(app: Any, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def _hide_private_signature(
    app: Any, kind: str, name: str, obj: Any, options: Any, signature: str | None, returns: Any
) -> tuple[str, None] | None:
    """Results are made by the library, and their constructors are not public."""
    return ("", None) if kind == "class" and obj is not nfc.FairSpectralClustering else None


def setup(app: Any) -> None:
    from pygments.lexers import TextLexer

    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _complete)
    app.connect("autodoc-process-signature", _hide_private_signature)
    app.connect("build-finished", _add_index)
