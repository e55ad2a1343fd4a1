"""A cache of compiled kernels in which a fault costs a compile, and nothing more.

It builds on numba's private classes, so importing or using this module may fail with any release
of numba. `compiled` then does without it.
"""

from __future__ import annotations

import hashlib
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from .. import __version__

caching: Any = import_module("numba.core.caching")

_SUM_BYTES = 4
# What is overridden or called below. Without one of these, a guard would be passed by in silence.
_RELIED_ON = {
    "IndexDataCacheFile": ("_dump", "_load_data", "_data_path"),
    "FunctionCache": ("load_overload", "_load_overload", "save_overload", "flush"),
}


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


def install(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Give a kernel this cache. It raises if numba has changed, or no folder can be written to."""
    for kind, methods in _RELIED_ON.items():
        for method in methods:
            getattr(getattr(caching, kind), method)
    if not isinstance(dispatcher._cache, caching.NullCache):
        raise TypeError("numba keeps a kernel's cache elsewhere")
    dispatcher._cache = _ForgivingCache(function)
