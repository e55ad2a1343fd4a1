"""How kernels are compiled. With NUMBA_DISABLE_JIT they stay Python functions."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .._libraries import collector_paused, jit_is_on, load_numba, stopwatch

numba = load_numba()

P = ParamSpec("P")
R = TypeVar("R")

# Without its runtime (_nrt), numba counts no references, and a kernel cannot allocate: callers pass
# in all the room that it needs. That and the rest shorten the compile.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _prepared(dispatcher: Any) -> Any:
    """Compile once for all constant arguments, not once for each, and with the collector paused."""
    compile_for = dispatcher.compile

    def compile(signature: Any) -> Any:
        with stopwatch.paused(), collector_paused():
            return compile_for(tuple(map(numba.types.unliteral, signature)))

    dispatcher.compile = compile
    return dispatcher


def _interpreted(function: Callable[P, R]) -> Callable[P, R]:
    """Compiled integers wrap around, and compiled floats divide by zero, without a word."""

    @wraps(function)
    def quietly(*arguments: P.args, **keywords: P.kwargs) -> R:
        with np.errstate(all="ignore"):
            return function(*arguments, **keywords)

    return quietly


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, and cache on disk if that can be done safely.

    The fallback is no cache. numba's public one would not notice a change in a helper's file.
    A kernel releases the GIL and starts no threads of its own, so it is safe after a fork.
    """
    if not jit_is_on():
        return _interpreted(function)
    compiled: Any = numba.njit(function, nogil=True, **_OPTIONS)
    with suppress(Exception):
        from .kernel_cache import install

        install(compiled, function)
    return _prepared(compiled)


def helper(function: Callable[P, R], **options: Any) -> Callable[P, R]:
    """A part of a kernel. It is inlined into the kernel, and cached with it."""
    if not jit_is_on():
        return function
    options |= {"forceinline": True, "no_cpython_wrapper": True}
    return _prepared(numba.njit(function, **options, **_OPTIONS))


def summing_helper(function: Callable[P, R]) -> Callable[P, R]:
    """A helper that may add up its finite terms in any order, and so several at a time."""
    return helper(function, fastmath={"reassoc", "nnan", "nsz"})
