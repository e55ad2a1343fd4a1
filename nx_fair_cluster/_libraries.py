"""Two libraries that can fail on a machine where they are installed, and what to do then."""

from __future__ import annotations

import gc
import os
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ._errors import LibraryError
from ._text import printable

_FORKING = ("fork", "forkserver")  # the server has run the main script before it forks


def _is_forked_worker() -> bool:
    """Whether multiprocessing forked this process, before this package was imported."""
    process = sys.modules.get("multiprocessing.process")
    if process is None or process.parent_process() is None:
        return False
    method = process.current_process()._start_method
    return (method or sys.modules["multiprocessing"].get_start_method(True)) in _FORKING


_inherited_polars = "polars" in sys.modules and _is_forked_worker()


def _after_fork() -> None:
    global _inherited_polars
    _inherited_polars = "polars" in sys.modules


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def polars_may_hang() -> bool:
    """A forked process lacks the threads that polars started in its parent, and waits for them."""
    return _inherited_polars


def load_polars() -> Any:
    """polars. On a processor without AVX2 it only warns, and then kills the process."""
    if "polars" in sys.modules:
        return sys.modules["polars"]
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("error", "Missing required CPU features", RuntimeWarning)
            import polars
    except RuntimeWarning:
        raise LibraryError(
            "Tables are read with polars, whose usual build needs processor features such as AVX2 "
            'that this machine lacks. Install its other build: pip install -U "polars[rtcompat]"'
        ) from None
    return polars


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes very many objects, where Python's cycle collector takes half the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class _Stopwatch:
    """Stands still while any thread loads the compiler or compiles."""

    def __init__(self) -> None:
        self._lock, self._pauses = threading.Lock(), 0
        self._lost, self._since = 0.0, 0.0

    def __call__(self) -> float:
        with self._lock:
            return (self._since if self._pauses else time.perf_counter()) - self._lost

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            self._since = self._since if self._pauses else time.perf_counter()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                self._lost += 0 if self._pauses else time.perf_counter() - self._since


stopwatch = _Stopwatch()


@stopwatch.paused()
@collector_paused()
def load_numba() -> Any:
    """numba, whose compiler is a large shared library."""
    try:
        import numba
    except (ImportError, OSError) as error:
        raise LibraryError(
            f"numba or its compiler, llvmlite, cannot be loaded ({printable(error, 120)}). If the "
            "process has a limit on memory, such as ulimit -v, raise it. Otherwise: pip install "
            "--force-reinstall numba llvmlite"
        ) from error
    return numba


def jit_is_on() -> bool:
    """With NUMBA_DISABLE_JIT, kernels run as Python, and those on vector registers cannot run."""
    return not load_numba().config.DISABLE_JIT
