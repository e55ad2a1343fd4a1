"""Rows from text with commas, semicolons, tabs, bars or spaces between the cells.

polars splits the text a block at a time. Python looks only at comments and at cells that run over
several lines.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from ..._core.threads import ahead
from ..._core.types import Array
from ..._text import counted
from .. import files
from ..files import problem
from ..options import ReadOptions
from ..text import as_utf8, encoding_of
from .cells import BLANKS, FORMULA
from .dialect import COLON, MARKED, Dialect
from .dictionary import Dictionary
from .table import Origin, Table

_BLOCK = 2**22  # bytes
_MOST_BLOCKS = 64  # before blocks grow: each one copies the dictionary
_HEAD = 2**20  # bytes from which the dialect is learnt
_LONGEST_CELL = 2**17  # over several lines; more means that a quotation mark was left open
_BYTES_PER_LINE = 60  # of memory, at the least, from reading to clustering
_DECLARED = re.compile(rb'"?sep=(.)"?[ \t]*(?=\n|$)', re.IGNORECASE)  # Excel's own convention
_MARKDOWN = re.compile(
    rb"^ *(?:(?:`{3,}|~{3,}) *\w*|\|? *:?-{2,}:? *(?:\| *:?-{2,}:? *)+\|?) *$", re.M
)
_QUOTED = '"(?:[^"]|"")*"'


def _literal(mark: str) -> str:
    """A character as both Python's and polars' patterns take it."""
    return f"\\x{ord(mark):02x}" if mark.isascii() else mark


def _whole_line(dialect: Dialect) -> str:
    """The pattern of a line that leaves no quoted cell open."""
    mark = _literal(dialect.delimiter)
    spaces = " *" if dialect.delimiter != " " else ""
    cell = f'{spaces}(?:{_QUOTED}(?:[^"{mark}][^{mark}]*)?|[^" {mark}][^{mark}]*)?'
    return f"^{cell}(?:{mark}{cell})*$"


def _joined(dialect: Dialect, lines: pl.Series, marked: Array) -> tuple[pl.Series, Array, int]:
    """The lines with each quoted cell on one of them, which of them remain, and how many are done.

    The rest start with a cell that is still open at the end.
    """
    whole, remain = _whole_line(dialect), np.ones(len(lines), dtype=bool)
    opening = np.flatnonzero(~lines.str.contains(whole).to_numpy() & ~marked)
    if not len(opening):
        return lines, remain, len(lines)
    closing = ('"' + lines).str.contains(whole).arg_true().to_numpy()
    texts, done = lines.to_list(), 0
    for start in opening.tolist():
        if start >= done:
            after = np.searchsorted(closing, start, "right")
            if after == len(closing):
                return pl.Series(texts), remain, start
            done = int(closing[after]) + 1
            texts[start] = "\n".join(texts[start:done])
            remain[start + 1 : done] = False
    return pl.Series(texts), remain, len(lines)


def _rewritten(dialect: Dialect, lines: pl.Series) -> pl.Series:
    """Lines that hold nothing but cells and delimiters."""
    if dialect.trailer:
        lines = lines.str.strip_chars_end(dialect.trailer + " \t")
    if dialect.colon:
        lines = lines.str.replace(COLON, "${1}" + dialect.delimiter.replace("$", "$$"))
    if pattern := dialect.bracketed:
        quoted = lines.str.replace_all('"', '""', literal=True).str.replace(pattern, '${1}"${2}"')
        lines = quoted.zip_with(lines.str.contains(pattern), lines)
    return lines


def _split(dialect: Dialect, lines: pl.Series, quoted: bool) -> tuple[pl.Series, Array]:
    """All cells, with their quotation marks, and the number in each line."""
    delimiter, mark = dialect.delimiter, _literal(dialect.delimiter)
    if quoted:
        spaces = " *" if delimiter != " " else ""
        rows = (lines + delimiter).str.extract_all(f"(?:{spaces}{_QUOTED})?[^{mark}]*{mark}")
    else:
        rows = lines.str.split(delimiter)
    cells, widths = rows.explode(), rows.list.len().to_numpy().astype(np.int32)
    if quoted:
        cells = cells.str.strip_suffix(delimiter)
    if delimiter == " " and not (filled := cells != "").all():
        widths = np.add.reduceat(filled.to_numpy(), np.cumsum(widths) - widths, dtype=np.int32)
        cells = cells.filter(filled)
    return cells, widths


def _data_lines(
    dialect: Dialect, lines: pl.Series, marked: Array, offset: int, comments: bool | None
) -> Array:
    """Which of the marked lines are data. `offset` lines of the file came before."""
    if comments:
        return np.empty(0, dtype=int)
    above = zip(lines if not offset else (), marked, strict=False)
    wide = (n for n, (line, mark) in enumerate(above) if not (mark or dialect.is_single(line)))
    top = 0 if offset else next(wide, len(lines))
    data: list[int] = []
    for row, line in zip(np.flatnonzero(marked).tolist(), lines.filter(marked), strict=True):
        if not dialect.is_comment(line, offset + row + 1, row < top and not data):
            data.append(row)
    return np.array(data, dtype=int)


def _blocks(
    dialect: Dialect, content: bytes, comments: bool | None
) -> Iterator[tuple[pl.Series, Array, Array, float]]:
    """Runs of rows: their cells, widths and line numbers, and the share that is done."""
    start, offset, carried = 0, 0, b""
    size = max(_BLOCK, len(content) // _MOST_BLOCKS)
    while start < len(content):
        end = content.find(b"\n", start + size) + 1 or len(content)
        block, start = carried + content[start:end].removesuffix(b"\n"), end
        if dialect.delimiter == " ":
            block = block.replace(b"\t", b" ")
        lines = pl.Series([block.decode()]).str.split("\n").explode()
        marked = np.zeros(len(lines), dtype=bool)
        if comments is not False and any(mark in block for mark in (b"#", b"%", b"//")):
            marked = lines.str.contains(f"^{MARKED}").to_numpy()
        remain, done = np.ones(len(lines), dtype=bool), len(lines)
        lines, quoted = _rewritten(dialect, lines), b'"' in block or bool(dialect.bracketed)
        if quoted:
            lines, remain, done = _joined(dialect, lines, marked)
        carried = b"".join(line.encode() + b"\n" for line in lines[done:])
        if len(carried) > _LONGEST_CELL or (carried and end == len(content)):
            message = "a quotation mark opens a cell, and none closes it."
            raise problem(dialect.path, message, offset + done + 1)
        remain[done:] = False
        if (marked := marked & remain).any():
            remain &= ~marked
            remain[_data_lines(dialect, lines, marked, offset, comments)] = True
        if remain.any():
            numbers = np.flatnonzero(remain).astype(np.uint32) + np.uint32(offset + 1)
            kept = lines if remain.all() else lines.filter(remain)
            yield *_split(dialect, kept, quoted), numbers, end / len(content)
        offset += done


def _unquoted(texts: pl.Series) -> pl.Series:
    """Cells without their quotation marks, or the apostrophe that guards a formula."""
    if (quoted := texts.str.contains('^ *"')).any():
        inner = texts.str.replace('^ *"((?:[^"]|"")*)"', "${1}")
        texts = inner.str.replace_all('""', '"', literal=True).zip_with(quoted, texts)
    if texts.str.contains("'", literal=True).any():
        texts = texts.str.strip_chars(BLANKS).str.replace(f"^'({FORMULA.pattern})", "${1}")
    return texts


def read_delimited(path: Path, content: bytes, options: ReadOptions) -> Table:
    """The rows of a text table."""
    encoding, delimiter = encoding_of(path, content, options.encoding), options.delimiter
    content = as_utf8(path, content, encoding)
    if (lines := content.count(b"\n")) * _BYTES_PER_LINE + len(content) > files.memory():
        room = f"{files.memory() / 2**30:.1f} GiB"
        raise problem(path, f"its {lines:,} lines cannot fit in this machine's memory of {room}.")
    if b"```" in content or b"~~~" in content or b"|--" in content or b"| --" in content:
        content, count = _MARKDOWN.subn(b"", content)
        if count:
            files.note(path, f"skipped {counted(count, 'line')} of Markdown, such as a fence.")
    if declared := _DECLARED.match(content):
        delimiter, content = delimiter or declared[1].decode(), content[declared.end() :]
    head = content[: content.find(b"\n", _HEAD) + 1 or None].decode()
    dialect = Dialect.of(path, list(islice(filter(None, head.split("\n")), 10_000)), delimiter)
    dictionary = Dictionary()
    parts: list[list[Array]] = [[np.empty(0, dtype=kind)] for kind in ("i4", "i4", "u4")]
    for cells, widths, numbers, done in ahead(
        _blocks(dialect, content, options.comments), parallel=len(content) > _BLOCK
    ):
        for part, values in zip(parts, (dictionary.encode(cells), widths, numbers), strict=True):
            part.append(values)
        options.progress("reading", done)
    origin = Origin(path, dialect.delimiter, encoding, lists=dialect.colon)
    codes, widths, numbers = (np.concatenate(parts.pop(0)) for _ in range(3))
    raw = Table(origin, dictionary.texts, codes, widths, widths, numbers)
    if b'"' in content or b"'" in content or dialect.bracketed:
        raw = raw.reworded(_unquoted(raw.texts))
    return Table.of(origin, raw.texts, raw.codes, widths, numbers)
