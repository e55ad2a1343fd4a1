"""A look at XML before a parser that trusts it gets it."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

from .files import MOST_NESTING, problem


class _RootReached(Exception):
    """Entities can only be defined before the first element."""


def _parser(path: Path) -> Any:
    def entity(*_: object) -> None:
        raise problem(path, "it defines XML entities, which are refused. Remove its DOCTYPE.")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = entity
    return parser


def refuse_entities(path: Path, stream: IO[bytes]) -> None:
    """Raise if the stream is XML that defines an entity."""

    def stop(*_: object) -> None:
        raise _RootReached

    parser = _parser(path)
    parser.StartElementHandler = stop
    with suppress(_RootReached, expat.ExpatError):
        parser.ParseFile(stream)


def count_elements(path: Path, content: bytes) -> Counter[str]:
    """How often each tag occurs, in XML that is well formed, shallow and free of entities."""
    counts: Counter[str] = Counter()
    depth = 0

    def start(tag: str, _: object) -> None:
        nonlocal depth
        counts[tag] += 1
        depth += 1
        if depth > MOST_NESTING:
            raise problem(path, f"it is nested past the limit of {MOST_NESTING} levels.")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser = _parser(path)
    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        message = f"the XML is cut or corrupt ({expat.ErrorString(error.code)})."
        raise problem(path, message, error.lineno) from None
    return counts
