"""XML as a tree of elements that know their line, and back. Entities are refused."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

from .files import MOST_NESTING, problem

_ESCAPES = {ord(c): f"&#{ord(c)};" for c in "\n\r\t"} | {
    ord(c): f"&{name};" for c, name in zip('&<>"', ("amp", "lt", "gt", "quot"), strict=True)
}


@dataclass(slots=True)
class Element:
    """`tag` is without its prefix: tools disagree on the addresses of namespaces."""

    prefix: str
    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list[Element] = field(default_factory=list)

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    def all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]

    def descendants(self, tag: str) -> Iterator[Element]:
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.descendants(tag)


class _RootReached(Exception):
    """Entities can only be defined before the first element."""


def _parser(path: Path, encoding: str | None = None) -> Any:
    def entity(*_: object) -> None:
        raise problem(path, "it defines XML entities, which are refused. Remove its DOCTYPE.")

    parser = expat.ParserCreate(encoding)
    parser.EntityDeclHandler = entity
    return parser


def refuse_entities(path: Path, stream: IO[bytes]) -> None:
    """Raise if the stream is XML that defines an entity."""

    def stop(*_: object) -> None:
        raise _RootReached

    parser = _parser(path)
    parser.StartElementHandler = stop
    with suppress(_RootReached, expat.ExpatError, LookupError):
        parser.ParseFile(stream)


def scan(path: Path, stream: IO[bytes], start: Callable[[str, dict[str, str]], None]) -> None:
    """Call `start` with each element's tag and attributes, as far as the XML is well formed."""
    parser = _parser(path)
    parser.StartElementHandler = lambda name, attributes: start(name.rpartition(":")[2], attributes)
    with suppress(expat.ExpatError):
        parser.ParseFile(stream)


def parse(path: Path, content: bytes, encoding: str | None = None) -> Element:
    """The root of a document that is well formed and shallow."""
    parser = _parser(path, encoding)
    parser.buffer_text = True
    open_ones: list[tuple[Element, list[str]]] = [(Element("", "", {}, 0), [])]

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(open_ones) > MOST_NESTING:
            raise problem(path, f"it is nested past the limit of {MOST_NESTING} levels.")
        prefix, _, tag = name.rpartition(":")
        element = Element(prefix, tag, attributes, parser.CurrentLineNumber)
        open_ones[-1][0].children.append(element)
        open_ones.append((element, []))

    def end(_: str) -> None:
        element, pieces = open_ones.pop()
        text = "".join(pieces)
        element.text = text.strip() if element.children else text

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: open_ones[-1][1].append(text)
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError):
        where = f"at character {parser.ErrorColumnNumber + 1}"
        message = f"the XML is cut or corrupt {where}. A & or < in text must be &amp; or &lt;."
        raise problem(path, message, parser.ErrorLineNumber) from None
    return open_ones[0][0].children[0]


def escaped(value: object) -> str:
    """A value as XML text. Booleans are spelled as XML Schema has them."""
    return str(value).lower() if isinstance(value, bool) else str(value).translate(_ESCAPES)


def tag(name: str, attributes: Mapping[str, object], inner: str | None = "") -> str:
    """An element around XML that is escaped already, or its opening alone if `inner` is None."""
    given = "".join(f' {key}="{escaped(v)}"' for key, v in attributes.items() if v is not None)
    if inner is None:
        return f"<{name}{given}>"
    return f"<{name}{given}>{inner}</{name}>" if inner else f"<{name}{given}/>"
