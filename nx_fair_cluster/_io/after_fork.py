"""Reading in a forked process, where polars would hang: a fresh interpreter does it instead."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from .._errors import FileAccessError, collected_warnings, warn

T = TypeVar("T")

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def serve() -> None:
    """Answer the calls that come on standard input, until it is closed."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    while True:
        try:
            folder, function, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        result = failure = None
        with collected_warnings() as notes:
            try:
                os.chdir(folder)
                result = function(**arguments)
            except Exception as error:
                failure = error
        answers.write(pickle.dumps((result, failure, notes)))
        answers.flush()


@cache
def _reader(process: int) -> tuple[Any, threading.Lock]:
    """One for each process. It ends when that process does, and Ctrl-C does not reach it."""
    pipe, command = subprocess.PIPE, [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)]
    reader = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
    return reader, threading.Lock()


def elsewhere(function: Callable[..., T], arguments: dict[str, Any]) -> T:
    """Call a function in another process. Its errors and warnings come up here."""
    call = pickle.dumps((os.getcwd(), function, arguments))
    reader, lock = _reader(os.getpid())
    with lock:
        try:
            reader.stdin.write(call)
            reader.stdin.flush()
            result, failure, notes = pickle.load(reader.stdout)
        except BaseException as error:
            reader.kill()
            _reader.cache_clear()
            if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                message = "The process that read the file died, perhaps for want of memory."
                raise FileAccessError(message) from error
            raise
    for note in notes:
        warn(note.message, type(note))
    if failure is not None:
        raise failure
    return result
