"""The parts of an xlsx file, as XML to edit in place.

A library that loads and saves a workbook would drop its charts, its pictures and the results of its
formulas.
"""

from __future__ import annotations

import posixpath
import zipfile
from collections.abc import Collection, Iterator
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple
from xml.dom import minidom

from openpyxl.utils import range_boundaries

from ..._io import archive
from ..._io.tables import hollow
from ..._io.xml_tree import escaped

BOOK, TYPES = "xl/workbook.xml", "[Content_Types].xml"
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_ASIDE = "set-aside"


class Area(NamedTuple):
    """A range of cells. Columns and lines count from 1."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def of(cls, element: Any) -> Area:
        return cls.named(element.getAttribute("ref") or "A1")

    @classmethod
    def named(cls, cells: str) -> Area:
        left, top, right, bottom = range_boundaries(cells)
        return cls(left or 1, top or 1, right or 2**14, bottom or 2**20)

    def covered(self, lines: Collection[int]) -> int:
        """How many of these lines it covers."""
        return sum(self.top <= line <= self.bottom for line in lines)

    def overlaps(self, other: Area) -> bool:
        across = self.left <= other.right and other.left <= self.right
        return across and self.top <= other.bottom and other.top <= self.bottom


def elements(parent: Any, name: str) -> list[Any]:
    return list(parent.getElementsByTagNameNS("*", name))


def text_of(element: Any) -> str:
    return "".join(node.data for node in element.childNodes if hasattr(node, "data"))


def set_text(element: Any, text: str) -> Any:
    element.childNodes[:] = []
    element.appendChild(element.ownerDocument.createTextNode(text))
    return element


def new(like: Any, tag: str, /, **attributes: object) -> Any:
    """An element in the namespace of another."""
    name = f"{like.prefix}:{tag}" if like.prefix else tag
    element = like.ownerDocument.createElementNS(like.namespaceURI, name)
    for key, value in attributes.items():
        element.setAttribute(key, str(value))
    return element


def child(parent: Any, tag: str, after: Collection[str]) -> Any:
    """The child with this tag. The schema fixes the order, so a new one follows those `after`."""
    children = [node for node in parent.childNodes if node.nodeType == node.ELEMENT_NODE]
    if found := [node for node in children if node.localName == tag]:
        return found[0]
    following = next((node for node in children if node.localName not in after), None)
    return parent.insertBefore(new(parent, tag), following)


class Package:
    """A part is written anew only if it was asked for with `edit`."""

    def __init__(self, path: Path, content: bytes) -> None:
        with archive.opened(path, content, "xlsx workbook", parsed=True) as book:
            self.parts = {name: book.read(name) for name in book.namelist()}
        self._documents: dict[str, Any] = {}
        self._edited: set[str] = set()
        self._aside: list[bytes] = []  # runs of empty rows and cells, which are never parsed
        links = {link.getAttribute("Id"): part for link, part in self.links(BOOK)}
        self.entries = {e.getAttribute("name"): e for e in elements(self.edit(BOOK), "sheet")}
        first = next(iter(self.entries.values()))
        self.link_name = next(name for name, _ in first.attributes.items() if name.endswith(":id"))
        self.sheets = {t: links[e.getAttribute(self.link_name)] for t, e in self.entries.items()}

    def read(self, part: str) -> Any:
        if part not in self._documents:
            xml = self.parts[part]
            if b"sheetData>" in xml and hollow.is_hollow(xml):
                xml = hollow.set_aside(xml, self._keep)
            self._documents[part] = minidom.parseString(xml)
        return self._documents[part].documentElement

    def _keep(self, xml: bytes) -> bytes:
        self._aside.append(xml)
        return b"<?%s %d?>" % (_ASIDE.encode(), len(self._aside) - 1)

    def _serialized(self, node: Any) -> Iterator[bytes]:
        """minidom's own writer turns a line break in an attribute into a space, before 3.13."""
        if node.nodeType == node.ELEMENT_NODE:
            given = "".join(f' {name}="{escaped(v)}"' for name, v in node.attributes.items())
            yield f"<{node.tagName}{given}{'>' if node.childNodes else '/>'}".encode()
            for inner in node.childNodes:
                yield from self._serialized(inner)
            yield f"</{node.tagName}>".encode() if node.childNodes else b""
        elif node.nodeType in (node.TEXT_NODE, node.CDATA_SECTION_NODE):
            yield escaped(node.data).replace("&#10;", "\n").replace("&quot;", '"').encode()
        elif node.nodeName == _ASIDE:
            yield self._aside[int(node.data)]

    def tables(self, title: str) -> list[str]:
        """The parts of a sheet's tables."""
        links = self.links(self.sheets[title])
        return [part for link, part in links if link.getAttribute("Type").endswith("/table")]

    def edit(self, part: str) -> Any:
        self._edited.add(part)
        return self.read(part)

    def put(self, part: str, content: bytes) -> None:
        self.parts[part] = content
        self._documents.pop(part, None)
        self._edited.discard(part)

    @staticmethod
    def links_part(part: str) -> str:
        folder, name = posixpath.split(part)
        return f"{folder}/_rels/{name}.rels"

    def links(self, part: str) -> list[tuple[Any, str]]:
        """A part's relationships, each with the part that it leads to."""
        if self.links_part(part) not in self.parts:
            return []
        folder = "/" + posixpath.dirname(part)
        return [
            (link, posixpath.normpath(posixpath.join(folder, link.getAttribute("Target")))[1:])
            for link in elements(self.read(self.links_part(part)), "Relationship")
        ]

    def remove(self, word: str) -> bool:
        """Drop the workbook's parts that have a word in their name. Says whether there were any."""
        gone = [part for part in self.parts if word in part]
        for link, part in self.links(BOOK):
            if word in part:
                self.edit(self.links_part(BOOK)).removeChild(link)
        for entry in elements(self.read(TYPES), "Override"):
            if word in entry.getAttribute("PartName"):
                self.edit(TYPES).removeChild(entry)
        for part in gone:
            del self.parts[part]
        return bool(gone)

    def saved(self) -> bytes:
        result = BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as book:
            for name, content in self.parts.items():
                if name in self._edited:
                    content = b"".join([_DECLARATION, *self._serialized(self.read(name))])
                book.writestr(name, content)
        return result.getvalue()
