"""Public classes pickle under their public names, so that no move breaks a stored result."""

from __future__ import annotations

from typing import TypeVar

C = TypeVar("C", bound=type)


def public(cls: C) -> C:
    """Mark a class as belonging to the package itself."""
    cls.__module__ = __package__
    return cls
