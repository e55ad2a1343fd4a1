"""The worksheets inside an xlsx file."""

from __future__ import annotations

import posixpath
import zipfile
from collections.abc import Iterator
from pathlib import Path

from .. import xml_tree
from . import hollow


def sheet_parts(path: Path, book: zipfile.ZipFile) -> Iterator[tuple[xml_tree.Element, str]]:
    """Each sheet of an xlsx file: its entry in the workbook, and the name of its part."""
    links = xml_tree.parse(path, book.read("xl/_rels/workbook.xml.rels"))
    parts = {
        link.get("Id"): posixpath.join("/xl", link.get("Target"))[1:] for link in links.children
    }
    for sheet in xml_tree.parse(path, book.read("xl/workbook.xml")).descendants("sheet"):
        link = next((value for name, value in sheet.attributes.items() if name.endswith(":id")), "")
        if parts.get(link) in book.namelist():
            yield sheet, parts[link]


def sheet_xml(path: Path, book: zipfile.ZipFile, part: str) -> bytes:
    """A sheet's XML. Where that is mostly formatting, only the cells that hold something."""
    if not hollow.is_hollow(xml := book.read(part)):
        return xml
    blank = set()
    if "xl/sharedStrings.xml" in book.namelist():
        strings = xml_tree.parse(path, book.read("xl/sharedStrings.xml")).all("si")
        texts = ("".join(own.text for own in string.descendants("t")) for string in strings)
        blank = {b"%d" % number for number, text in enumerate(texts) if not text.strip()}
    return hollow.without_blanks(xml, blank)
