"""Messages that carry the arguments which they mention, so that each front end can word them.

A Python caller reads ``missing='keep'`` where the command says ``--missing keep``. `arg` puts a
mention into an f-string, between control characters that `Message` then splits at. Users' text
cannot be taken for a mention, as `_text.show` and `_text.printable` spell control characters out.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ._text import printable, show

_MENTION = re.compile("\x02([^\x1f]*)\x1f(=?)([^\x1f]*)\x1f([^\x03]*)\x03")
_NO_VALUE = object()
_LONGEST_HEADING = 500  # letters that advice gives in full, so that it can be pasted


class Argument(NamedTuple):
    """An argument, or a function, that a message mentions."""

    name: str
    value: str | None  # as Python writes it; None if the message gives no value
    text: str  # the mention as a Python caller reads it


def arg(name: str, value: Any = _NO_VALUE, *, text: str | None = None) -> str:
    """A mention to put into a message. Python callers read `name`, name=value, or `text`."""
    whole = isinstance(value, dict | list)  # which is there to be pasted
    shown = ""
    if value is not _NO_VALUE:
        limit = _LONGEST_HEADING if isinstance(value, str) else 60
        shown = f"={printable(repr(value)) if whole else show(value, limit)}"
    if text is None:
        text = f"{name}{shown}" if shown else f"`{name}`"
    return f"\x02{name}\x1f{shown}\x1f{printable(text)}\x03"


class Message(str):
    """Text as a Python caller reads it, which remembers the arguments that it mentions."""

    parts: tuple[str | Argument, ...]

    def __new__(cls, marked: str) -> Message:
        if isinstance(marked, Message):
            return marked
        parts: list[str | Argument] = []
        end = 0
        for found in _MENTION.finditer(marked):
            name, has_value, value, text = found.groups()
            parts += [
                marked[end : found.start()],
                Argument(name, value if has_value else None, text),
            ]
            end = found.end()
        parts.append(marked[end:])
        self = super().__new__(cls, "".join(p if isinstance(p, str) else p.text for p in parts))
        self.parts, self.marked = tuple(parts), marked
        return self

    marked: str  # to build a longer message from

    def worded(self, word: Callable[[Argument], str]) -> str:
        """The text, with each mention as `word` puts it."""
        return "".join(part if isinstance(part, str) else word(part) for part in self.parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)  # so that a stored result names no private class


def without_advice(doubt: str) -> str:
    """A doubt without its advice on arguments, which stands in brackets at its end."""
    if "\x02" not in doubt:
        return doubt
    start = doubt.rfind(" (", 0, doubt.index("\x02"))
    return doubt[:start] + "." if start >= 0 and doubt.endswith(").") else str(Message(doubt))
