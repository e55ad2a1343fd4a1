"""The parts of an xlsx file, as XML to edit in place.

A library that loads and saves a workbook would drop its charts, its pictures and the results of its
formulas.
"""

from __future__ import annotations

import posixpath
import zipfile
from collections.abc import Collection
from io import BytesIO
from pathlib import Path
from typing import Any
from xml.dom import minidom

from ..._io import archive

BOOK, TYPES = "xl/workbook.xml", "[Content_Types].xml"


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
        links = {link.getAttribute("Id"): part for link, part in self.links(BOOK)}
        self.entries = {e.getAttribute("name"): e for e in elements(self.edit(BOOK), "sheet")}
        first = next(iter(self.entries.values()))
        self.link_name = next(name for name, _ in first.attributes.items() if name.endswith(":id"))
        self.sheets = {t: links[e.getAttribute(self.link_name)] for t, e in self.entries.items()}

    def read(self, part: str) -> Any:
        if part not in self._documents:
            self._documents[part] = minidom.parseString(self.parts[part])
        return self._documents[part].documentElement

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
                edited = name in self._edited
                book.writestr(name, self._documents[name].toxml("UTF-8") if edited else content)
        return result.getvalue()
