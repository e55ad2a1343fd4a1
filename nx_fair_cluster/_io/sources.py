"""What the caller handed over: a file, a file inside an archive, or a frame."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from .. import _options
from .._errors import FairClusterWarning, collected_warnings, warn
from .._messages import arg
from .._network.adapter import is_instance
from .._text import show, show_some
from .._vocabulary import EDGE_FILES, NODE_FILES, OTHER_FILES
from . import archive, files, signatures
from .formats.known import FORMATS as GRAPH_FORMATS
from .options import ReadOptions
from .part_names import with_linked_names

if TYPE_CHECKING:
    from zipfile import ZipFile

    from .tables.table import Table
    from .tables.workbook import Workbook

TEXT_TABLES = ("csv", "tsv", "txt", "tab", "dat", "edges", "edgelist", "adjlist")
WORKBOOKS = ("xlsx", "xlsm", "xls", "ods")
COLUMNAR = ("parquet", "arrow", "feather", "ipc")
READABLE = tuple(name for name, form in GRAPH_FORMATS.items() if form.read)
FORMATS = (*READABLE, *TEXT_TABLES, *WORKBOOKS, *COLUMNAR, "mtx", "konect", "npz", "mat", "zip")
_PARSED = (*READABLE, *WORKBOOKS)  # each value becomes an object


def is_frame(value: object) -> bool:
    kinds = (("pandas", "DataFrame"), ("polars", "DataFrame"), ("polars", "LazyFrame"))
    return any(is_instance(value, *kind) for kind in kinds)


def _format(path: Path, content: bytes, of_nodes: bool) -> str:
    """The format that a file's first bytes show, or else its name. A node table may have any."""
    form = signatures.format_in(path, content)
    if form and (not of_nodes or form in (*WORKBOOKS, *COLUMNAR, "dl")):
        if files.suffix(path) in FORMATS:
            files.note(path, f"read as .{form}, which its first bytes show it to be.")
        return form
    if of_nodes:
        return files.suffix(path)
    if path.name.startswith("out.") and files.suffix(path) not in FORMATS:
        return "konect"
    if files.suffix(path) not in (*FORMATS, "clu", "vec") and signatures.is_plain_text(content):
        if files.suffix(path) not in ("graph", "metis"):
            files.note(path, "its ending is unknown, so it was read as a table of plain text.")
        return "txt"
    return files.ending(path, FORMATS, f" Rename the file, or pass {arg('format')}.")


@dataclass
class Source:
    """A file's bytes or a frame, with the name that messages give it."""

    path: Path
    form: str
    content: Any
    _book: Workbook | None = None
    # If they are kept: each text table with its notes, by the options that split the text.
    _tables: dict[object, tuple[Table, list[FairClusterWarning]]] | None = None

    @classmethod
    def of(cls, argument: str, value: Any, form: str | None = None) -> Source:
        """The edges or the nodes."""
        if is_frame(value):
            return cls(
                Path("the frame of nodes" if argument == "nodes" else "the frame"), "frame", value
            )
        if hasattr(value, "tocsr") and argument != "nodes":
            return cls(Path("the matrix"), "sparse", value)
        stream = files.stream_name(value)
        path = stream or files.as_path(argument, value)
        asked = None if form is None else _options.choice("format", form, FORMATS)
        parsed = (asked or files.suffix(path)) in _PARSED
        if stream is None:
            content = files.read_bytes(path, parsed)
        elif isinstance(content := value.read(), bytes):
            content = files.gunzipped(path, content, parsed)
        else:
            raise files.problem(path, "open it in binary mode, or pass its path.")
        return cls.of_content(path, content, argument == "nodes", asked)

    @classmethod
    def of_content(
        cls, path: Path, content: bytes, of_nodes: bool, form: str | None = None
    ) -> Source:
        form = form or _format(path, content, of_nodes)
        files.check_size(path, len(content), form in _PARSED)
        if form in ("xlsx", "xlsm"):
            content = with_linked_names(path, content)
        if of_nodes and form == "dl":
            from .formats import dl

            return cls(path, "csv", dl.as_table(path, content))
        return cls(path, form, content)

    def keeping_tables(self) -> Source:
        """For a small file that is read many times: its copies share what any of them parses."""
        book = self.workbook(ReadOptions()) if self.form in WORKBOOKS else None
        return replace(self, _book=book, _tables={})

    def workbook(self, options: ReadOptions) -> Workbook:
        from .tables.workbook import Workbook

        self._book = self._book or Workbook(self.path, self.content, options.comments)
        return self._book

    def table(self, options: ReadOptions, of_nodes: bool = False) -> Table:
        """The table, unless this is a workbook. The bytes are let go, as they may be many."""
        from .tables import delimited, frames

        content, self.content = self.content, None
        is_plain = options.shape in (None, "edges") and {options.source, options.target} == {None}
        may_be_edges = is_plain and not of_nodes and options.choices is None
        if self.form == "frame":
            return frames.read_frame(self.path, content, of_nodes, may_be_edges)
        if self.form in COLUMNAR:
            return frames.read_columnar(self.path, content, may_be_edges)
        if self._tables is None:
            return delimited.read_delimited(self.path, content, options)
        if (key := (options.encoding, options.delimiter, options.comments)) not in self._tables:
            with collected_warnings() as notes:
                self._tables[key] = delimited.read_delimited(self.path, content, options), notes
        table, notes = self._tables[key]
        for note in notes:
            warn(note.message.marked, type(note))
        return table

    def members(self, options: ReadOptions, with_nodes: bool) -> tuple[Source, Source | None]:
        """An archive's graph or edges, and its node table if it has one."""
        with archive.opened(self.path, self.content, "zip archive", parsed=False) as zipped:
            unread = _Members(self.path, zipped)
            of_edges = unread.like(EDGE_FILES)
            of_nodes = [name for name in unread.like(NODE_FILES) if name not in of_edges]
            rest = [name for name in unread.forms if name not in of_nodes] or list(unread.forms)
            edges = unread.take("sheet", options.sheet, of_edges or rest)
            of_nodes = [name for name in of_nodes if name in unread.forms]
            if with_nodes and (of_nodes or options.node_sheet is not None):
                return edges, unread.take("node_sheet", options.node_sheet, of_nodes)
        for name in list(unread.forms)[:with_nodes]:
            said = f"{show(name)} was not read. If it has the nodes, pass {arg('node_sheet')}."
            files.note(self.path, said)
        return edges, None


def _own_name(member: str) -> Path:
    return Path(PurePosixPath(member).name)


class _Members:
    """The files of an archive that we could read, and have not read yet."""

    def __init__(self, path: Path, zipped: ZipFile) -> None:
        self._path, self._zipped, self.forms = path, zipped, dict[str, str]()
        for name in zipped.namelist():
            own, form = _own_name(name).name, files.suffix(_own_name(name))
            form = "konect" if own.startswith("out.") and form not in FORMATS else form
            skipped = name.endswith("/") or OTHER_FILES.search(own) or form == "zip"
            if form in (*FORMATS, "clu", "vec") and not skipped:
                self.forms[name] = form

    def like(self, words: re.Pattern[str]) -> list[str]:
        return [name for name in self.forms if words.search(_own_name(name).name)]

    @staticmethod
    def _called(asked: str, names: Iterable[str]) -> list[str]:
        files_only = (name for name in names if not name.endswith("/"))
        return [n for n in files_only if asked in (n, _own_name(n).name, _own_name(n).stem)]

    def take(self, option: str, asked: str | None, found: list[str]) -> Source:
        """The file that was `asked` for, or else the only one that was `found`."""
        if asked is not None:
            found = self._called(asked, self.forms) or self._called(asked, self._zipped.namelist())
        if asked is not None and not found:
            names = show_some(self._zipped.namelist(), 12)
            raise files.problem(self._path, f"{arg(option, asked)} is none of its files: {names}.")
        if len(found) != 1:
            raise files.problem(
                self._path,
                f"of its files ({show_some(list(self.forms) or self._zipped.namelist(), 12)}), it "
                f"is unclear which has the {'edges' if option == 'sheet' else 'nodes'}. Pass "
                f"{arg(option)}.",
            )
        path, parsed = _own_name(found[0]), self.forms.pop(found[0], None) in _PARSED
        files.check_size(path, self._zipped.getinfo(found[0]).file_size, parsed)
        content = files.gunzipped(path, self._zipped.read(found[0]), parsed)
        return Source.of_content(path, content, option == "node_sheet")
