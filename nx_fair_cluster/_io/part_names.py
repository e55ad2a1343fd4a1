"""The names of a workbook's parts, which ECMA-376 compares without regard to case."""

from __future__ import annotations

import posixpath
import zipfile
from io import BytesIO
from pathlib import Path

from . import archive, xml_tree

_USUAL = (
    "[Content_Types].xml",
    "_rels/.rels",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
    "xl/sharedStrings.xml",
)


def plain(name: str) -> str:
    """Some programs write the names with backslashes."""
    return name.replace("\\", "/")


def _linked(path: Path, book: zipfile.ZipFile) -> list[str]:
    """The parts that the workbook's links lead to, each with the part for its own links."""
    found = []
    for name in book.namelist():
        if not name.lower().endswith(".rels"):
            continue
        folder = posixpath.dirname(posixpath.dirname(plain(name)))
        folder = "xl" if folder.lower() == "xl" else folder
        for link in xml_tree.parse(path, book.read(name)).children:
            part = posixpath.normpath(posixpath.join(f"/{folder}", link.get("Target")))[1:]
            found += [part, "{}/_rels/{}.rels".format(*posixpath.split(part))]
    return found


def with_linked_names(path: Path, content: bytes) -> bytes:
    """An xlsx file in which each part is spelled as it will be looked for."""
    if not content.startswith(b"PK"):
        return content
    with archive.opened(path, content, "xlsx workbook", parsed=True) as book:
        wanted = {name.lower(): name for name in (*_linked(path, book), *_USUAL)}
        names = {name: wanted.get(plain(name).lower(), plain(name)) for name in book.namelist()}
        if list(names) == list(names.values()) or len(set(names.values())) < len(names):
            return content
        with zipfile.ZipFile(renamed := BytesIO(), "w", zipfile.ZIP_DEFLATED) as other:
            for name, spelled in names.items():
                other.writestr(spelled, book.read(name))
    return renamed.getvalue()
