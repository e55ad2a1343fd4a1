"""The package's errors and warnings."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from ._messages import Argument, Message
from ._public import public

_PACKAGE = os.path.dirname(__file__) + os.sep


class _Worded(Exception):
    """An error or warning whose message mentions arguments."""

    def __init__(self, message: object = "", *more: object) -> None:
        self._marked = message.marked if isinstance(message, Message) else str(message)
        super().__init__(str(Message(self._marked)), *more)

    @property
    def message(self) -> Message:
        """The message as a string that has `worded` too."""
        return Message(self._marked)

    @property
    def arguments(self) -> list[Argument]:
        """The arguments that the message mentions, each with its `name`, `value` and `text`."""
        return [part for part in Message(self._marked).parts if isinstance(part, Argument)]

    def worded(self, word: Callable[[Argument], str]) -> str:
        """The message, with each of its `arguments` as `word` puts it: as a flag, for example."""
        return Message(self._marked).worded(word)


@public
class FairClusterError(_Worded):
    """Base of every error that this package raises on purpose."""


class InputError(FairClusterError, ValueError):
    """An argument, a graph or a file holds a value that cannot be used."""


class InputTypeError(InputError, TypeError):
    """An argument or attribute has the wrong type."""


@public
class InfeasibleError(InputError):
    """The bounds or rules cannot be met. That is proved, unless `max_moves` is what is too low."""


@public
class UndecidedError(FairClusterError, RuntimeError):
    """No partition within the bounds was found in time, and none was ruled out."""


@public
class ConvergenceError(FairClusterError, RuntimeError):
    """The eigensolver did not reach its tolerance."""


class FileAccessError(FairClusterError, RuntimeError, OSError):
    """A file could not be opened, written or downloaded."""


class MissingFileError(FileAccessError, FileNotFoundError):
    """A file or folder does not exist."""


class MissingExtraError(FairClusterError, RuntimeError, ImportError):
    """An optional dependency is not installed."""


class LibraryError(FairClusterError, RuntimeError, ImportError):
    """A library that is installed cannot run on this machine."""


@public
class FairClusterWarning(_Worded, UserWarning):
    """Base of every warning that this package gives."""


@public
class RosterWarning(FairClusterWarning):
    """A roster was read with some doubts. They are in its `to_check` too."""


@public
class ResultWarning(FairClusterWarning):
    """The result is of less use than it looks, or misses something that was asked for."""


@public
class NoEdgesWarning(FairClusterWarning):
    """A graph was written as a node table or a partition, which holds no edges."""


_collector: ContextVar[list[FairClusterWarning] | None] = ContextVar("collector", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[FairClusterWarning]]:
    """Gather this thread's warnings in place of giving them. Unlike a filter, it is thread-safe."""
    found: list[FairClusterWarning] = []
    token = _collector.set(found)
    try:
        yield found
    finally:
        _collector.reset(token)


def warn(message: str, category: type[FairClusterWarning] = FairClusterWarning) -> None:
    """Give a warning that points at the first line outside this package."""
    if (collector := _collector.get()) is not None:
        collector.append(category(message))
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(category(message), stacklevel=level)
