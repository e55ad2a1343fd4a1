"""The files in a zip archive, within the limit on size."""

from __future__ import annotations

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from .._errors import FairClusterError
from . import files

_BROKEN = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, KeyError)


@contextmanager
def opened(path: Path, content: bytes, kind: str, parsed: bool) -> Iterator[zipfile.ZipFile]:
    """An archive that can be unpacked safely. `kind` is what the user takes it for."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            files.check_size(path, sum(part.file_size for part in archive.infolist()), parsed)
            yield archive
    except FairClusterError:
        raise
    except (*_BROKEN, RuntimeError):  # the last is for passwords and unknown compression
        raise files.problem(
            path, f"not a readable {kind}: it is cut, corrupt, locked or of another format."
        ) from None
