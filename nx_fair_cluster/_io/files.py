"""Bytes and text from disk, within limits, and writing that never destroys a file."""

from __future__ import annotations

import codecs
import gzip
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any

from .._errors import FileAccessError, InputError, InputTypeError, MissingFileError, warn
from .._text import printable, show, show_some

MOST_BYTES = 2**31  # of a file, unpacked
MOST_NESTING = 100
_CHUNK = 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
_UNLIKE_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[^\W\d][¡-¬¯-³µ¶¸-¿×÷†‡ˆ‰‹›ƒ˜][^\W\d]")


def as_path(argument: str, value: Any) -> Path:
    """`value` as a Path."""
    if not isinstance(value, str | os.PathLike):
        raise InputTypeError(f"{argument} must be the path of a file, not {show(value)}.")
    return Path(os.path.expanduser(value))


def problem(path: Path, message: str, line: int | None = None) -> InputError:
    """The error for something in a file."""
    return InputError(f"{printable(path.name)}{f', line {line}' if line else ''}: {message}")


def note(path: Path, message: str) -> None:
    """The warning for something in a file."""
    warn(f"{printable(path.name)}: {message}")


def ending(path: Path, known: Collection[str], remedy: str = "") -> str:
    """The format that a file's name gives, apart from .gz."""
    found = Path(path.name.lower().removesuffix(".gz")).suffix[1:]
    if found not in known:
        endings = show_some([f".{name}" for name in known], len(known))
        raise problem(path, f"the ending must be one of {endings}.{remedy}")
    return found


def too_large(path: Path) -> InputError:
    """The error for a file past MOST_BYTES."""
    return problem(path, f"it is past the limit of {MOST_BYTES:,} bytes, unpacked.")


@contextmanager
def _accessing(path: Path, verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        kind = MissingFileError if isinstance(error, FileNotFoundError) else FileAccessError
        raise kind(f"Cannot {verb} {printable(path)}: {error.strerror or error}.") from None


def read_bytes(path: Path) -> bytes:
    """A file's content, unpacked if it is gzipped."""
    with _accessing(path, "read"), path.open("rb") as file:
        if os.fstat(file.fileno()).st_size > MOST_BYTES:
            raise too_large(path)
        content = bytearray()
        while chunk := file.read(_CHUNK):  # a pipe has no size to ask for
            content += chunk
            if len(content) > MOST_BYTES:
                raise too_large(path)
    if not content.startswith(b"\x1f\x8b"):
        return bytes(content)
    try:
        with gzip.open(BytesIO(content)) as unpacked:
            # Seeking unpacks without keeping anything, so a bomb takes no memory.
            if unpacked.seek(MOST_BYTES + 1) > MOST_BYTES:
                raise too_large(path)
            unpacked.seek(0)
            return unpacked.read()
    except (OSError, EOFError, zlib.error) as error:
        raise problem(path, f"the gzip data is cut or corrupt ({error}).") from None


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    if start.count(0) > len(start) / 5:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _code_page(path: Path, content: bytes) -> str:
    """Text that is not Unicode. Bytes cannot prove a code page, so this is never silent."""
    with suppress(UnicodeDecodeError):
        text = content.decode("cp1252")
        if not _UNLIKE_WESTERN.search(text):
            words = dict.fromkeys(re.findall(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[:_CHUNK]))
            note(
                path,
                f"not UTF-8, so it was read as Windows-1252 ({show_some(words, 3)}). If that "
                "looks wrong, pass `encoding`, such as cp1250.",
            )
            return text
    from charset_normalizer import from_bytes

    guesses = [match.encoding for match in from_bytes(content[:_CHUNK], cp_isolation=_CODE_PAGES)]
    hint = f" (perhaps {' or '.join(guesses[:3])})" if guesses else ""
    raise problem(path, f"not UTF-8, and its code page is unclear. Pass `encoding`{hint}.")


def decode(path: Path, content: bytes, encoding: str | None) -> str:
    """Text with "\\n" line ends. `encoding` is for a file that is not plainly Unicode."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise problem(path, "this is a workbook or an archive, not text. Save it as .xlsx or .csv.")
    marked = _marked_encoding(content)
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise problem(path, f"it starts as {marked} but is cut or corrupt ({error}).") from None
        salvaged = content[:_CHUNK].decode(errors="replace")
        if not encoding and len(re.findall("[\x80-\ufffc]", salvaged)) > salvaged.count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise problem(
                path, "a stray byte in UTF-8 text. Retype it, or pass `encoding`.", line
            ) from None
        try:
            text = content.decode(encoding) if encoding else _code_page(path, content)
        except (UnicodeError, LookupError) as wrong:
            raise problem(path, f"{printable(wrong)}. Pass another `encoding`.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise problem(path, "this is not a text file: it holds zero bytes.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_bytes(path: Path, content: bytes) -> None:
    """Write beside `path` and rename, so that a failure leaves what was there."""
    if path.suffix.lower() == ".gz":
        content = gzip.compress(content, 6, mtime=0)
    with _accessing(path, "write"):
        target = Path(os.path.realpath(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise OSError("it is read-only or not a regular file")
        draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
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
