"""Telling a file's format from its first bytes, which outrank its ending."""

from __future__ import annotations

import bz2
import lzma
import re
import zipfile
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from . import files
from .part_names import plain

_HEAD = 4096  # bytes
_XML = rb"(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
_TEXT = rb"(?:\xef\xbb\xbf)?\s*"
# Each format's signature, and the endings that already say as much.
_SIGNATURES = {
    "dl": (_TEXT + rb"(?i:dl[\s,]+(?:n[rcm]?[ =]+\d|format\b|title\b))", ()),
    "net": (
        _TEXT + rb"(?:%.*\s+)*(?i:\*(?:vertices[ \t]+\d|network\b))",
        ("pajek", "paj", "clu", "vec"),
    ),
    "graphml": (_TEXT + _XML + rb"graphml[\s>]", ()),
    "gexf": (_TEXT + _XML + rb"gexf[\s>]", ()),
    "xgmml": (_TEXT + _XML + rb"graph[\s>]", ()),
    "gml": (_TEXT + rb"(?:(?:Creator|Version)\s.*\s+)*graph\s*\[", ()),
    "json": (_TEXT + rb'\{\s*"[^"]*"\s*:', ("cyjs",)),
    "mtx": (_TEXT + rb"%% ?MatrixMarket", ("txt", "csv", "tsv", "tab", "dat", "edges", "edgelist")),
    "mat": (rb"MATLAB \d\.\d MAT-file", ()),
    "xls": (rb"\xd0\xcf\x11\xe0", ("xlsx", "xlsm")),  # those too, if they have a password
    "parquet": (rb"PAR1[^\w\s,;]", ()),
    "arrow": (rb"ARROW1\0", ("feather", "ipc")),
}
_ARCHIVES = {"xl/workbook.xml": "xlsx", "content.xml": "ods", "format.npy": "npz"}
_DOCUMENTS = {"word/document.xml": "Word", "ppt/presentation.xml": "PowerPoint"}
# The formats that we do not read: a signature, endings, and the way out.
_FOREIGN = {
    "an R data file": (
        rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]",
        ("rdata", "rda", "rds"),
        'In R, save a table with write.csv(x, "x.csv"), or a graph with '
        'igraph::write_graph(g, "g.graphml", format = "graphml").',
    ),
    "a Stata file": (
        rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01\0",
        ("dta",),
        "In Stata, save it with: export delimited using x.csv",
    ),
    "a GDF file, with sections of nodes and edges": (
        _TEXT + rb"(?i:nodedef>)",
        ("gdf",),
        "Open it in Gephi, and export it as GEXF or GraphML.",
    ),
    "a multinet file, with sections of actors and edges": (
        rb"(?ms).*?^#(?:TYPE|VERSION|LAYERS|ACTORS|VERTICES|ACTOR ATTRIBUTES)[ \t]*\r?$"
        rb".*?^#(?:LAYERS|ACTORS|VERTICES|EDGES|EDGE ATTRIBUTES)[ \t]*\r?$",
        ("mpx",),
        'In R, export it with multinet::write_ml(net, "net.graphml", format = "graphml").',
    ),
    "a VNA file, with sections of nodes and ties": (
        _TEXT + rb"(?i:\*(?:node|tie) (?:data|properties))",
        ("vna",),
        "Open it in Gephi, and export it as GEXF or GraphML.",
    ),
    "a Trivial Graph Format file, with sections of nodes and edges": (
        rb"(?!)",
        ("tgf",),
        "Open it in yEd or Gephi, and export it as GraphML.",
    ),
    "an LGL file, with a section for each node": (
        rb"(?!)",
        ("lgl",),
        'In Python, export it with igraph.Graph.Read_Lgl("g.lgl").write_graphml("g.graphml").',
    ),
    "a UCINET binary data set": (
        rb"(?!)",
        ("##h", "##d"),
        "In UCINET, save it with Data > Export > DL.",
    ),
}


def _unpacked_head(content: bytes) -> bytes:
    """R also packs its files with bzip2 or xz."""
    with suppress(OSError, EOFError, lzma.LZMAError):
        if content.startswith(b"BZh"):
            return bz2.BZ2Decompressor().decompress(content, _HEAD)
        if content.startswith(b"\xfd7zXZ"):
            return lzma.LZMADecompressor().decompress(content, _HEAD)
    return content[:_HEAD]


def _refuse_foreign(path: Path, content: bytes) -> None:
    head = _unpacked_head(content)
    for kind, (signature, endings, remedy) in _FOREIGN.items():
        if re.match(signature, head) or files.suffix(path) in endings:
            raise files.problem(path, f"this is {kind}, which cannot be read here. {remedy}")


def _refuse_octave(path: Path, content: bytes) -> None:
    """One full matrix in Octave's text is a table with comments. Anything more is not."""
    if content.startswith(b"# Created by Octave") and (
        content.count(b"\n# name:") > 1 or b"\n# type: sparse" in content
    ):
        raise files.problem(
            path,
            "this is Octave's text format, which cannot be read here. In Octave, save it with: "
            "save -v7 x.mat",
        )


def is_plain_text(content: bytes) -> bool:
    """Whether the content starts with lines of text that are no markup and no document."""
    head = content[:_HEAD].removeprefix(b"\xef\xbb\xbf").lstrip()
    other = re.search(rb"[\0-\x08\x0e-\x1f]|^(?:[<{\[]|%PDF|%!|(?:di|strict )?graph\b)", head)
    return bool(re.search(rb"[\r\n]", head)) and not other


def _names_in(content: bytes) -> list[str] | None:
    with suppress(zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return [plain(name).lower() for name in zipfile.ZipFile(BytesIO(content)).namelist()]
    return None


def _kind_of_archive(path: Path, names: list[str]) -> str | None:
    if kind := next((own for name, own in _DOCUMENTS.items() if name in names), None):
        raise files.problem(
            path,
            f"this is a {kind} document, which cannot be read here. Copy its table into a "
            "spreadsheet, and save that.",
        )
    ending = files.suffix(path)
    form = next((form for name, form in _ARCHIVES.items() if name in names), "zip")
    same = form == ending.replace("xlsm", "xlsx") or form == "zip" and ending in _ARCHIVES.values()
    return None if same else form


def format_in(path: Path, content: bytes) -> str | None:
    """The format that the content shows, unless the ending says the same."""
    ending, head = files.suffix(path), content[:_HEAD]
    if head.startswith(b"PK\x03\x04") and (names := _names_in(content)) is not None:
        return _kind_of_archive(path, names)
    for form, (signature, endings) in _SIGNATURES.items():
        if re.match(signature, head):
            return None if ending in (form, *endings) else form
    _refuse_foreign(path, content)
    _refuse_octave(path, content)
    return "txt" if ending == "mat" and head.isascii() and b"\0" not in head else None
