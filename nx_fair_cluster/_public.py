"""Public classes pickle under their public names, so that no move breaks a stored result.

Their `__module__` stays the file that defines them, which `inspect` and documentation tools need.
"""

from __future__ import annotations

import sys
from typing import Any, TypeVar

C = TypeVar("C", bound=type)

_PACKAGE = __name__.partition(".")[0]


def restore_pickled(name: str, *arguments: Any) -> Any:
    """A new instance of the package's class of this name, for a pickle to fill in."""
    cls = getattr(sys.modules[_PACKAGE], name)
    return cls.__new__(cls, *arguments)


restore_pickled.__module__ = _PACKAGE


def public(cls: C) -> C:
    """Make a class's instances pickle by the name that the package gives it."""
    inherited: Any = cls.__reduce_ex__

    def reduce(self: Any, protocol: int) -> Any:
        usual = inherited(self, max(protocol, 2))
        if type(self) is not cls:
            return usual
        arguments = self.args if isinstance(self, BaseException) else ()
        return restore_pickled, (cls.__name__, *arguments), *usual[2:]

    cls.__reduce_ex__ = reduce  # type: ignore[method-assign, assignment]
    return cls
