"""Bytes from disk, within limits, and writing that never destroys a file."""

from __future__ import annotations

import gzip
import os
import secrets
import shutil
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from io import BytesIO, IOBase
from pathlib import Path
from typing import Any

from .._core.threads import memory
from .._errors import (
    FairClusterWarning,
    FileAccessError,
    InputError,
    InputTypeError,
    MissingFileError,
    warn,
)
from .._text import printable, show

MOST_BYTES = 2**34  # of a table, unpacked
MOST_PARSED_BYTES = 2**31  # of a graph file or a workbook, where each value becomes an object
_FREE_NODES = 200_000  # that a file may declare without describing them
_NODES_PER_BYTE = 10  # beyond those
MOST_NESTING = 100
_CHUNK = 2**20
_MAY_BE_OPEN = " If it is open in another program, such as Excel, close it."


def as_path(argument: str, value: Any) -> Path:
    """`value` as a Path."""
    if not isinstance(value, str | os.PathLike):
        raise InputTypeError(f"{argument} must be the path of a file, not {show(value)}.")
    return Path(os.path.expanduser(value))


def problem(path: Path, message: str, line: int | None = None) -> InputError:
    """The error for something in a file."""
    return InputError(f"{printable(path.name)}{f', line {line}' if line else ''}: {message}")


@contextmanager
def failing_as(path: Path, message: str) -> Iterator[None]:
    """Reports the failure of another library's parser as a problem with the file.

    A warning that the caller's filters turn into an error is no such failure, so it passes.
    """
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError, Warning):
        raise
    except BaseException:  # a panic in Rust is a BaseException of a class that cannot be imported
        raise problem(path, message) from None


def note(path: Path, message: str, category: type[FairClusterWarning] = FairClusterWarning) -> None:
    """The warning for something in a file."""
    warn(f"{printable(path.name)}: {message}", category)


class Notes:
    """Gathers the notes on a file's columns, so that many of one kind become one."""

    _SHOWN = 5

    def __init__(self, path: Path) -> None:
        self._path, self._kinds = path, dict[str, list[str]]()

    def add(self, sentence: str, case: str) -> None:
        """`sentence` has {} where its cases go."""
        self._kinds.setdefault(sentence, []).append(case)

    def give(self) -> None:
        for sentence, cases in self._kinds.items():
            more = len(cases) - self._SHOWN
            shown = cases[: self._SHOWN] + ([f"and likewise {more:,} more"] if more > 0 else [])
            note(self._path, sentence.replace("{}", "; ".join(shown)))


def suffix(path: Path) -> str:
    """A file's ending in lower case, without the dot and apart from .gz."""
    return Path(path.name.lower().removesuffix(".gz")).suffix[1:]


def ending(path: Path, known: Collection[str], remedy: str = "") -> str:
    """The format that a file's name gives, apart from .gz."""
    found = suffix(path)
    if found not in known:
        endings = ", ".join(f".{name}" for name in known)
        raise problem(path, f"the ending must be one of {endings}.{remedy}")
    return found


def size_limit(parsed: bool = False) -> int:
    """The most bytes of a file. Reading holds its content twice."""
    return min(MOST_BYTES, MOST_PARSED_BYTES if parsed else MOST_BYTES, memory() // 2)


def check_size(path: Path, size: int, parsed: bool = False) -> None:
    """Refuse a file past the limit."""
    if size > size_limit(parsed):
        raise problem(path, f"it is past the limit of {size_limit(parsed):,} bytes, unpacked.")


def check_declared(path: Path, nodes: int, size: int, line: int | None = None) -> None:
    """Refuse a file of `size` bytes that claims far more nodes than it can describe."""
    most = max(_FREE_NODES, _NODES_PER_BYTE * size)
    if nodes > most:
        message = f"{nodes:,} nodes are past the limit of {most:,} for a file of this size."
        raise problem(path, message, line)


@contextmanager
def _accessing(path: Path, verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        kind = MissingFileError if isinstance(error, FileNotFoundError) else FileAccessError
        hint = _MAY_BE_OPEN if verb == "write" and isinstance(error, PermissionError) else ""
        raise kind(f"Cannot {verb} {printable(path)}: {error.strerror or error}.{hint}") from None


def read_bytes(path: Path, parsed: bool = False) -> bytes:
    """A file's content, unpacked if it is gzipped."""
    with _accessing(path, "read"), path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        check_size(path, size, parsed)
        chunks = [file.read(size)]
        while chunk := file.read(_CHUNK):  # a pipe has no size to ask for
            chunks.append(chunk)
            size += len(chunk)
            check_size(path, size, parsed)
    return gunzipped(path, b"".join(chunks), parsed)


def gunzipped(path: Path, content: bytes, parsed: bool = False) -> bytes:
    """`content`, unpacked if it is gzipped."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        with gzip.open(BytesIO(content)) as unpacked:
            # Seeking unpacks without keeping anything, so a bomb takes no memory.
            size = unpacked.seek(size_limit(parsed) + 1)
            check_size(path, size, parsed)
            unpacked.seek(0)
            return unpacked.read(size)
    except (OSError, EOFError, zlib.error):
        raise problem(path, "the gzip data is cut or corrupt.") from None


def _target_and_draft(path: Path) -> tuple[Path, Path]:
    target = Path(os.path.realpath(path))
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError("it is read-only or not a regular file")
    return target, target.with_name(f".{secrets.token_hex(8)}.tmp")


def check_writable(path: Path) -> None:
    """Raise now what writing would raise after the work. Nothing is changed."""
    with _accessing(path, "write"):
        target, draft = _target_and_draft(path)
        if target.exists():
            target.open("r+b").close()  # which Windows refuses while a program has it open
        draft.touch(exist_ok=False)
        draft.unlink()


def stream_name(value: Any) -> Path | None:
    """The name of an open binary file, which tells its format; None for anything else."""
    name = getattr(value, "name", None)
    return Path(name) if isinstance(value, IOBase) and isinstance(name, str) else None


def write_bytes(path: Path, content: bytes, as_is: bool = False) -> None:
    """Write beside `path` and rename, so that a failure leaves what was there."""
    if path.suffix.lower() == ".gz" and not as_is:
        content = gzip.compress(content, 6, mtime=0)
    with _accessing(path, "write"):
        target, draft = _target_and_draft(path)
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
