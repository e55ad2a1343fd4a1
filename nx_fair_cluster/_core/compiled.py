"""How kernels are compiled and cached. A fault in the cache costs a compile, and nothing more."""

from __future__ import annotations

import hashlib
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from .. import __version__
from .._libraries import collector_paused, load_numba

numba = load_numba()
caching: Any = import_module("numba.core.caching")

P = ParamSpec("P")
R = TypeVar("R")

_SUM_BYTES = 4
# Without its runtime (_nrt), numba counts no references, and a kernel cannot allocate: callers pass
# in all the room that it needs. That and the rest shorten the compile.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def _core_fingerprint() -> str:
    """A hash of the release and of every source file that a kernel can draw on.

    numba looks only at a kernel's own file, but helpers, constants and record types from other
    files are compiled into the kernel too.
    """
    digest = hashlib.sha256(__version__.encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class _CheckedFile(caching.IndexDataCacheFile):
    """Machine code with a checksum: damage that still unpickles would crash the process."""

    def _dump(self, obj: Any) -> bytes:
        data: bytes = super()._dump(obj)
        return data + zlib.crc32(data).to_bytes(_SUM_BYTES)

    def _load_data(self, name: str) -> Any:
        data = Path(self._data_path(name)).read_bytes()
        if zlib.crc32(data[:-_SUM_BYTES]).to_bytes(_SUM_BYTES) != data[-_SUM_BYTES:]:
            raise OSError("the cached code is damaged")
        return pickle.loads(data)


class _ForgivingCache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFile
        self._cache_file._source_stamp = (self._cache_file._source_stamp, _core_fingerprint())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # numba's own method first imports all that it could compile, which kernels do not need.
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged index can raise anything
            with suppress(Exception):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def _prepared(dispatcher: Any) -> Any:
    """Compile once for all constant arguments, not once for each, and with the collector paused."""
    compile_for = dispatcher.compile

    def compile(signature: Any) -> Any:
        with collector_paused():
            return compile_for(tuple(map(numba.types.unliteral, signature)))

    dispatcher.compile = compile
    return dispatcher


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, and cache on disk if some folder can be written to.

    A kernel releases the GIL and starts no threads of its own, so it is safe after a fork.
    """
    compiled: Any = numba.njit(function, nogil=True, **_OPTIONS)
    with suppress(Exception):
        compiled._cache = _ForgivingCache(function)
    return _prepared(compiled)


def helper(function: Callable[P, R], **options: Any) -> Callable[P, R]:
    """A part of a kernel. It is inlined into the kernel, and cached with it."""
    options |= {"forceinline": True, "no_cpython_wrapper": True}
    return _prepared(numba.njit(function, **options, **_OPTIONS))


def summing_helper(function: Callable[P, R]) -> Callable[P, R]:
    """A helper that may add up its finite terms in any order, and so several at a time."""
    return helper(function, fastmath={"reassoc", "nnan", "nsz"})
