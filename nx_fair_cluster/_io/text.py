"""Text from bytes, in whatever encoding they were saved."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress
from pathlib import Path

from .._messages import arg
from .._text import show, show_some
from .files import note, problem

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
                f"looks wrong, pass {arg('encoding')}, such as cp1250.",
            )
            return "cp1252"
    from charset_normalizer import from_bytes

    guesses = [match.encoding for match in from_bytes(content[:_CHUNK], cp_isolation=_CODE_PAGES)]
    hint = f" (perhaps {' or '.join(guesses[:3])})" if guesses else ""
    raise problem(path, f"not UTF-8, and its code page is unclear. Pass {arg('encoding')}{hint}.")


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    with suppress(UnicodeDecodeError):
        for start in range(0, len(content), _CHUNK):
            decoder.decode(content[start : start + _CHUNK], start + _CHUNK >= len(content))
        return True
    return False


def encoding_of(path: Path, content: bytes, asked: str | None) -> str:
    """The encoding of a text file. `asked` is for one that is not plainly Unicode."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise problem(path, "this is a workbook or an archive, not text. Save it as .xlsx or .csv.")
    if marked := _marked_encoding(content):
        return marked
    if _is_utf8(content):
        return "utf-8"
    salvaged = content[:_CHUNK].decode(errors="replace")
    if not asked and len(re.findall("[\x80-\ufffc]", salvaged)) > salvaged.count("\ufffd"):
        lines = enumerate(content.split(b"\n"), 1)
        line = next(number for number, text in lines if not _is_utf8(text))
        raise problem(
            path, f"a stray byte in UTF-8 text. Retype it, or pass {arg('encoding')}.", line
        )
    return asked or _code_page(path, content)


def as_utf8(path: Path, content: bytes, encoding: str) -> bytes:
    """Text as UTF-8, with "\\n" line ends."""
    if encoding != "utf-8" or not _is_utf8(content):
        try:
            content = content.decode(encoding).encode()
        except (UnicodeError, LookupError):
            if _marked_encoding(content):
                raise problem(path, f"it starts as {encoding} but is cut or corrupt.") from None
            raise problem(
                path, f"this is not {show(encoding)}. Pass another {arg('encoding')}."
            ) from None
    while content.startswith(codecs.BOM_UTF8):
        content = content[3:]
    content = content.rstrip(b"\x1a\0")
    if b"\0" in content:
        raise problem(path, "this is not a text file: it holds zero bytes.")
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content
