"""UCINET's DL: full and half matrices, edge lists and node lists, of one mode or two."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import StringIO
from pathlib import Path

from ..._network.network import Columns
from ..._text import show
from ..files import check_declared
from ..options import ReadOptions
from ..tables.cells import cell_text
from ..text import as_utf8, encoding_of
from .builder import Builder, number

_TOKEN = re.compile(r""""([^"\n]*)"|'([^'\n]*)'(?![^\s,])|([^\s,]+)""")
_DATA = re.compile(r"(?<![^\s,])data *:", re.IGNORECASE)
_PHRASE = re.compile(
    r"(?<![^\s,])(?:(?P<size>n[rcm]?)(?: *= *| +|,)(?P<count>[0-9]{1,12})\b"
    r"|format *=? *(?P<format>\w+)|diagonal *=? *(?P<diagonal>\w+)"
    r"|(?:(?P<side>row|col|column|matrix|level) +)?labels *(?:(?P<embedded>embedd?ed) *:?|:))",
    re.IGNORECASE,
)
_SHORT = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
}
_MISSING = 1e37  # UCINET writes a missing value as a number from here up
_Line = tuple[int, list[str]]
_Tie = tuple[int, int, int, float | None]  # the matrix, the row, the column and the value


def _tokens(text: str) -> list[str]:
    return ["".join(parts) for parts in _TOKEN.findall(text)]


@dataclass
class _Side:
    """The rows or the columns."""

    size: int
    labels: list[str]
    embedded: bool
    places: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.places = {label.casefold(): place for place, label in enumerate(self.labels)}

    def index(self, graph: Builder, token: str, line: int) -> int:
        """The place of a label or a number. UCINET does not tell upper case from lower."""
        if (
            not self.embedded
            and token.isdecimal()
            and len(token) < 12
            and 0 < int(token) <= self.size
        ):
            return int(token) - 1
        if token.casefold() not in self.places:
            if len(self.labels) >= self.size or (token.isdecimal() and not self.embedded):
                raise graph.fault(
                    f"{show(token)} is not one of the {self.size:,} declared nodes.", line
                )
            self.places[token.casefold()] = len(self.labels)
            self.labels.append(token)
        return self.places[token.casefold()]

    def ids(self, prefix: str = "") -> list[str]:
        return self.labels + [
            f"{prefix}{place + 1}" for place in range(len(self.labels), self.size)
        ]


@dataclass
class _Header:
    form: str
    rows: _Side
    columns: _Side  # the same object in a network of one mode
    count: int  # of matrices
    names: list[str]
    diagonal: bool
    embedded: set[str]


@dataclass
class _Phrases:
    """What a header says, before it is checked."""

    sizes: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)
    form: str = "fullmatrix"
    diagonal: bool = True

    def add(self, phrase: re.Match[str], following: str) -> None:
        side = (phrase["side"] or "").lower()[:3].replace("lev", "mat")
        if phrase["size"]:
            self.sizes[phrase["size"].lower()] = int(phrase["count"])
        elif phrase["format"]:
            self.form = _SHORT.get(phrase["format"].lower(), phrase["format"].lower())
        elif phrase["diagonal"]:
            self.diagonal = phrase["diagonal"].lower() != "absent"
        elif phrase["embedded"]:
            self.embedded |= {side} if side else {"row", "col"}
        else:
            one_a_line = [line.strip(' \t",') for line in following.split("\n") if line.strip()]
            size = {"row": "nr", "col": "nc", "mat": "nm"}.get(side, "n")
            expected = self.sizes.get(size, self.sizes.get("n"))
            self.labels[side] = one_a_line if len(one_a_line) == expected else _tokens(following)


def _sides(graph: Builder, said: _Phrases, n: int, m: int) -> tuple[_Side, _Side]:
    of_rows, of_columns = (said.labels.get(s, said.labels.get("", [])) for s in ("row", "col"))
    if len(of_rows) not in (0, n) or len(of_columns) not in (0, m):
        raise graph.fault(f"its header has {len(of_rows or of_columns):,} labels for {n:,} nodes.")
    both = bool(of_rows and of_columns)
    same = of_rows == of_columns if both else "n" in said.sizes
    one_mode = n == m and same and not said.form.endswith("2")
    rows = _Side(n, list(of_rows or of_columns * one_mode), "row" in said.embedded)
    return rows, rows if one_mode else _Side(m, list(of_columns), "col" in said.embedded)


def _header(graph: Builder, text: str, size: int) -> _Header:
    said, phrases = _Phrases(), list(_PHRASE.finditer(text))
    for phrase, end in zip(phrases, [p.start() for p in phrases[1:]] + [len(text)], strict=False):
        said.add(phrase, text[phrase.end() : end])
    n, m = (said.sizes.get(name, said.sizes.get("n")) for name in ("nr", "nc"))
    if said.form not in _SHORT.values():
        raise graph.fault(f"its header has the format {show(said.form)}, which cannot be read.")
    if n is None or m is None:
        raise graph.fault("its header gives no number of nodes, such as n=5.")
    count, names = said.sizes.get("nm", 1), said.labels.get("mat", [])
    check_declared(graph.path, max(n, m, count), size)
    rows, columns = _sides(graph, said, n, m)
    return _Header(said.form, rows, columns, count, names, said.diagonal, said.embedded)


def _value(graph: Builder, token: str, line: int) -> float | None:
    """A cell's number, or None where it is missing."""
    if token.lower() in (".", "na", "nan", "-"):
        return None
    if (value := number(token)) is None:
        raise graph.fault(f"{show(token)} is not a number.", line)
    return None if value >= _MISSING else value


def _from_matrices(graph: Builder, head: _Header, lines: list[_Line]) -> Iterator[_Tie]:
    cells = ((line, token) for line, tokens in lines for token in tokens if token != "!")
    n, m = head.rows.size, head.columns.size

    def take() -> tuple[str, int]:
        line, token = next(cells, (0, ""))
        if not line:
            raise graph.fault("the data ends before the declared matrices do.")
        return token, line

    for matrix in range(head.count if n and m else 0):
        order = [
            head.columns.index(graph, *take()) if "col" in head.embedded else j for j in range(m)
        ]
        for i in range(n):
            row = head.rows.index(graph, *take()) if "row" in head.embedded else i
            span = {"upperhalf": range(i, m), "lowerhalf": range(min(i + 1, m))}.get(
                head.form, range(m)
            )
            for j in span:
                if i != j or head.diagonal:
                    yield matrix, row, order[j], _value(graph, *take())
    for line, _ in cells:
        raise graph.fault("there are more values than the declared matrices hold.", line)


def _from_lists(graph: Builder, head: _Header, lines: list[_Line]) -> Iterator[_Tie]:
    matrix = 0
    for line, tokens in lines:
        if tokens[0] in ("!", "|"):
            matrix += 1
            continue
        row, is_edge = head.rows.index(graph, tokens[0], line), head.form.startswith("edge")
        if is_edge and len(tokens) > 3:
            raise graph.fault(
                "an edge is two nodes and a value. Quote labels that have spaces.", line
            )
        value = _value(graph, tokens[2], line) if is_edge and len(tokens) > 2 else 1
        for token in tokens[1 : 2 if is_edge else None]:
            yield matrix, row, head.columns.index(graph, token, line), value


def _parsed(graph: Builder, content: bytes) -> tuple[_Header, list[_Tie]]:
    text = content.decode()
    data = _DATA.search(text)
    if not data or text.lstrip()[:2].lower() != "dl":
        raise graph.fault('a DL file starts with "dl", and has "data:" after its header.')
    head = _header(graph, text[: data.start()], len(content))
    numbered = enumerate(text[data.end() :].split("\n"), text.count("\n", 0, data.end()) + 1)
    lines = [(line, tokens) for line, part in numbered if (tokens := _tokens(part))]
    cells = _from_lists if "list" in head.form else _from_matrices
    return head, list(cells(graph, head, lines))


def as_table(path: Path, content: bytes) -> bytes:
    """UCINET keeps attributes as a matrix with a row for each node. This is that matrix as CSV."""
    graph = Builder(path, ReadOptions())
    head, cells = _parsed(graph, as_utf8(path, content, encoding_of(path, content, None)))
    if head.rows is head.columns or head.count > 1:
        raise graph.fault("it holds ties. A file of attributes has a column for each attribute.")
    rows = [[node] + [""] * head.columns.size for node in head.rows.ids()]
    for _, row, column, value in cells:
        rows[row][column + 1] = cell_text(value)
    text = StringIO()
    csv.writer(text).writerows([["id", *head.columns.ids("column")], *rows])
    return text.getvalue().encode()


def _add_ties(graph: Builder, head: _Header, ties: list[_Tie]) -> None:
    two_modes = head.rows is not head.columns
    listed, mirrored = set(ties), two_modes or "half" in head.form
    one_way = {m for m, u, v, value in ties if not (mirrored or (m, v, u, value) in listed)}
    weighted = {matrix for matrix, _, _, value in ties if value != 1}
    several = head.count > 1 or any(tie[0] for tie in ties)
    for matrix, u, v, value in ties:
        if matrix in one_way or mirrored or u <= v:
            name = head.names[matrix] if matrix < len(head.names) else str(matrix + 1) * several
            weight = {"weight": value} if matrix in weighted else {}
            graph.edge(u, v + head.rows.size * two_modes, weight, matrix in one_way, name)


def read(graph: Builder, content: bytes) -> Columns:
    """A half matrix, a symmetric one or one of two modes is undirected; the rest are directed."""
    head, cells = _parsed(graph, content)
    two_modes = head.rows is not head.columns
    rows, columns = (
        head.rows.ids("row " if two_modes else ""),
        head.columns.ids("column ") if two_modes else [],
    )
    if set(rows) & set(columns):
        columns = [f"column {label}" for label in columns]
    for node in rows + columns:
        graph.node(node, {})
    _add_ties(graph, head, [tie for tie in cells if tie[3]])
    return graph.finish()
