"""The package's errors and warnings."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType

from ._public import public

_PACKAGE = os.path.dirname(__file__) + os.sep


@public
class FairClusterError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(FairClusterError, ValueError):
    """An argument, a graph or a file holds a value that cannot be used."""


class InputTypeError(InputError, TypeError):
    """An argument or attribute has the wrong type."""


@public
class InfeasibleError(InputError):
    """It is proved that no partition meets the requested bounds."""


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


@public
class FairClusterWarning(UserWarning):
    """Base of every warning that this package gives."""


def warn(message: str) -> None:
    """Give a FairClusterWarning that points at the first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(message, FairClusterWarning, stacklevel=level)
