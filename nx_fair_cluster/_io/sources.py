"""What the caller handed over: a file, a file inside an archive, or a frame."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from .. import _options
from .._messages import arg
from .._network.adapter import is_instance
from .._text import show, show_some
from . import archive, files, signatures
from .formats.known import FORMATS as GRAPH_FORMATS
from .options import ReadOptions

if TYPE_CHECKING:
    from .tables.table import Table
    from .tables.workbook import Workbook

TEXT_TABLES = ("csv", "tsv", "txt", "tab", "dat", "edges", "edgelist", "adjlist")
WORKBOOKS = ("xlsx", "xlsm", "xls", "ods")
COLUMNAR = ("parquet", "arrow", "feather", "ipc")
READABLE = tuple(name for name, form in GRAPH_FORMATS.items() if form.read)
FORMATS = (*READABLE, *TEXT_TABLES, *WORKBOOKS, *COLUMNAR, "mtx", "konect", "npz", "mat", "zip")
_PARSED = (*READABLE, *WORKBOOKS)  # each value becomes an object
_EDGE_FILES = re.compile(r"edge|link|(?<![a-z])(ties?|arcs?|rel)|^out\.|matrix", re.I)
_NODE_FILES = re.compile(r"node|vert|attr|people|person|target|meta|\.(clu|vec)$", re.I)
_OTHER_FILES = re.compile(r"^[._]|readme|licen[cs]e|citing|gprops|^meta\.", re.I)


def is_frame(value: object) -> bool:
    kinds = (("pandas", "DataFrame"), ("polars", "DataFrame"), ("polars", "LazyFrame"))
    return any(is_instance(value, *kind) for kind in kinds)


def _format(path: Path, content: bytes, of_nodes: bool) -> str:
    """The format that a file's first bytes show, or else its name. A node table may have any."""
    form = signatures.format_in(path, content)
    if form and (not of_nodes or form in (*WORKBOOKS, *COLUMNAR)):
        if files.suffix(path) in FORMATS:
            files.note(path, f"read as .{form}, which its first bytes show it to be.")
        return form
    if of_nodes:
        return files.suffix(path)
    if path.name.startswith("out.") and files.suffix(path) not in FORMATS:
        return "konect"
    return files.ending(path, FORMATS, f" Rename the file, or pass {arg('format')}.")


@dataclass
class Source:
    """A file's bytes or a frame, with the name that messages give it."""

    path: Path
    form: str
    content: Any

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
        return cls(path, form, content)

    def workbook(self, options: ReadOptions) -> Workbook:
        from .tables.workbook import Workbook

        return Workbook(self.path, self.content, options.comments)

    def table(self, options: ReadOptions, of_nodes: bool = False) -> Table:
        """The table, unless this is a workbook. The bytes are let go, as they may be many."""
        from .tables import delimited, frames

        content, self.content = self.content, None
        if self.form == "frame":
            return frames.read_frame(self.path, content, of_nodes)
        if self.form in COLUMNAR:
            return frames.read_columnar(self.path, content)
        return delimited.read_delimited(self.path, content, options)

    def members(self, options: ReadOptions, with_nodes: bool) -> tuple[Source, Source | None]:
        """An archive's graph or edges, and its node table if it has one."""
        with archive.opened(self.path, self.content, "zip archive", parsed=False) as zipped:
            paths = {name: Path(PurePosixPath(name).name) for name in zipped.namelist()}
            forms = {
                name: files.suffix(path)
                if files.suffix(path) in FORMATS or not path.name.startswith("out.")
                else "konect"
                for name, path in paths.items()
                if not (name.endswith("/") or _OTHER_FILES.search(path.name))
            }
            names = [
                n for n, form in forms.items() if form in (*FORMATS, "clu", "vec") and form != "zip"
            ]

            def pick(option: str, asked: str | None, found: list[str]) -> Source:
                if asked is not None:
                    found = [n for n in names if asked in (n, paths[n].name, paths[n].stem)]
                if len(found) != 1:
                    raise files.problem(
                        self.path,
                        f"of its files ({show_some(names or zipped.namelist(), 12)}), it is "
                        "unclear "
                        f"which has the {'edges' if option == 'sheet' else 'nodes'}. Pass "
                        f"{arg(option)}.",
                    )
                (name,) = found
                names.remove(name)
                parsed = forms[name] in _PARSED
                files.check_size(paths[name], zipped.getinfo(name).file_size, parsed)
                content = files.gunzipped(paths[name], zipped.read(name), parsed)
                return Source.of_content(paths[name], content, option == "node_sheet")

            of_edges = [name for name in names if _EDGE_FILES.search(paths[name].name)]
            of_nodes = [n for n in names if _NODE_FILES.search(paths[n].name) and n not in of_edges]
            rest = [name for name in names if name not in of_nodes] or names
            edges = pick("sheet", options.sheet, of_edges or rest)
            of_nodes = [name for name in of_nodes if name in names]
            wanted = with_nodes and (of_nodes or options.node_sheet is not None)
            nodes = pick("node_sheet", options.node_sheet, of_nodes) if wanted else None
        if names and with_nodes and not nodes:
            files.note(
                self.path,
                (f"{show(names[0])} was not read. If it has the nodes, pass {arg('node_sheet')}."),
            )
        return edges, nodes
