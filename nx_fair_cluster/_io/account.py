"""The one line in which the command says how it read its files."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from .files import note

_PHRASES: ContextVar[tuple[list[str], bool] | None] = ContextVar("phrases", default=None)


@contextmanager
def accounting(keep_notes: bool = False) -> Iterator[list[str]]:
    """Collect what the readers say of their reading, in place of the notes that say the same.

    A roster's notes are its things to check, which its report needs, hence `keep_notes`.
    """
    phrases: list[str] = []
    token = _PHRASES.set((phrases, keep_notes))
    try:
        yield phrases
    finally:
        _PHRASES.reset(token)


def account(path: Path, phrase: str, otherwise: str = "") -> None:
    """Add a phrase to the line. Where nobody prints one, the note `otherwise` is given, if any."""
    phrases, keep_notes = _PHRASES.get() or ([], True)
    phrases.append(phrase)
    if otherwise and keep_notes:
        note(path, otherwise)


def read_as(path: Path, shape: str) -> None:
    """Say what shape a table was found to have."""
    account(path, shape, f"read as {shape}.")
