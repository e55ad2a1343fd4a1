"""The entry point: runs a command, and turns errors and warnings into short messages."""

from __future__ import annotations

import io
import os
import shutil
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from .._errors import FairClusterError, FairClusterWarning
from .._text import printable
from .parser import build_parser
from .wording import as_flag


def _tell(text: str) -> None:
    """Write to standard error, over any progress bar, if it can be written to."""
    try:
        erase = (
            f"\r{' ' * (shutil.get_terminal_size().columns - 1)}\r" if sys.stderr.isatty() else ""
        )
        print(erase + text, file=sys.stderr, flush=True)
    except (OSError, ValueError):
        _silence(sys.stderr)


def _silence(stream: Any) -> None:
    """Drop what a broken stream still holds, or the exit would fail on it too."""
    with suppress(OSError, ValueError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _say(kind: str, message: object) -> None:
    text = str(message)
    if isinstance(message, FairClusterError | FairClusterWarning):
        text = message.worded(as_flag)
    _tell(f"{kind}: " + "\n".join(map(printable, text.split("\n"))))


def _print(text: str | None) -> int:
    """Print a command's result, and return the exit status."""
    try:
        if text is not None:
            print(text)
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError as error:
        _silence(sys.stdout)
        if isinstance(error, BrokenPipeError):
            return 141
        _say("error", f"the result cannot be written: {error.strerror}.")
        return 1
    return 0


def _run(arguments: Sequence[str] | None) -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("always", FairClusterWarning)
        warnings.showwarning = lambda message, *_, **__: _say("note", message)
        try:
            parsed = build_parser().parse_args(arguments)
        except SystemExit as stop:  # after --help, whose text may not be written yet
            raise SystemExit(_print(None) or stop.code) from None
        from .options import (
            Options,  # which imports the library, and --help should not wait for that
        )

        options = Options.of(parsed)
        return _print(import_module(f".{options.command}", __package__).run(options))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line. The status is 0, or 2 for a mistake, or 130 after Ctrl-C."""
    if sys.stderr is None:  # it was closed, and some libraries look for it when they are imported
        sys.stderr = io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stream.reconfigure(errors="backslashreplace")
    try:
        return _run(arguments)
    except FairClusterError as error:
        _say("error", error)
        return 2
    except MemoryError:
        _say("error", "there is not enough memory for this graph.")
        return 1
    except KeyboardInterrupt:
        _tell("interrupted")
        return 130
    except OSError as error:  # such as a library that cannot be loaded
        _say("error", error)
        return 1
