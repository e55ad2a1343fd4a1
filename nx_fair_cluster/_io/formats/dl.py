"""UCINET's DL: full and half matrices, edge lists and node lists, of one mode or two."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..._network.network import Columns
from ..._text import show
from ..files import check_declared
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
_Tie = tuple[int, int, int, float]  # the matrix, the row, the column and the value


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


def _header(graph: Builder, text: str, size: int) -> _Header:
    sizes: dict[str, int] = {}
    labels: dict[str, list[str]] = {}
    embedded: set[str] = set()
    form, diagonal = "fullmatrix", True
    phrases = list(_PHRASE.finditer(text))
    for phrase, end in zip(phrases, [p.start() for p in phrases[1:]] + [len(text)], strict=False):
        side = (phrase["side"] or "").lower()[:3].replace("lev", "mat")
        if phrase["size"]:
            sizes[phrase["size"].lower()] = int(phrase["count"])
        elif phrase["format"]:
            form = _SHORT.get(phrase["format"].lower(), phrase["format"].lower())
        elif phrase["diagonal"]:
            diagonal = phrase["diagonal"].lower() != "absent"
        elif phrase["embedded"]:
            embedded |= {side} if side else {"row", "col"}
        else:
            listed = text[phrase.end() : end]
            one_a_line = [line.strip(' \t",') for line in listed.split("\n") if line.strip()]
            expected = sizes.get(
                {"row": "nr", "col": "nc", "mat": "nm"}.get(side, "n"), sizes.get("n")
            )
            labels[side] = one_a_line if len(one_a_line) == expected else _tokens(listed)
    n, m = (sizes.get(name, sizes.get("n")) for name in ("nr", "nc"))
    if n is None or m is None or form not in _SHORT.values():
        what = (
            "gives no number of nodes, such as n=5"
            if form in _SHORT.values()
            else f"has the format {show(form)}, which cannot be read"
        )
        raise graph.fault(f"its header {what}.")
    check_declared(graph.path, max(n, m, sizes.get("nm", 1)), size)
    of_rows, of_columns = (labels.get(side, labels.get("", [])) for side in ("row", "col"))
    if len(of_rows) not in (0, n) or len(of_columns) not in (0, m):
        raise graph.fault(f"its header has {len(of_rows or of_columns):,} labels for {n:,} nodes.")
    same = not of_rows or not of_columns or of_rows == of_columns
    one_mode = (
        n == m
        and same
        and not form.endswith("2")
        and ("n" in sizes or bool(of_rows and of_columns))
    )
    rows = _Side(n, list(of_rows or of_columns * one_mode), "row" in embedded)
    columns = rows if one_mode else _Side(m, list(of_columns), "col" in embedded)
    return _Header(
        form, rows, columns, sizes.get("nm", 1), labels.get("mat", []), diagonal, embedded
    )


def _value(graph: Builder, token: str, line: int) -> float:
    value = 0 if token.lower() in (".", "na", "nan", "-") else number(token)
    if value is None:
        raise graph.fault(f"{show(token)} is not a number.", line)
    return 0 if value >= _MISSING else value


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


def read(graph: Builder, content: bytes) -> Columns:
    """A half matrix, a symmetric one or one of two modes is undirected; the rest are directed."""
    text = content.decode()
    data = _DATA.search(text)
    if not data or text.lstrip()[:2].lower() != "dl":
        raise graph.fault('a DL file starts with "dl", and has "data:" after its header.')
    head = _header(graph, text[: data.start()], len(content))
    numbered = enumerate(text[data.end() :].split("\n"), text.count("\n", 0, data.end()) + 1)
    lines = [(line, tokens) for line, part in numbered if (tokens := _tokens(part))]
    found = (
        _from_lists(graph, head, lines)
        if "list" in head.form
        else _from_matrices(graph, head, lines)
    )
    ties = [tie for tie in found if tie[3]]
    two_modes = head.rows is not head.columns
    rows, columns = (
        head.rows.ids("row " if two_modes else ""),
        head.columns.ids("column ") if two_modes else [],
    )
    if set(rows) & set(columns):
        columns = [f"column {label}" for label in columns]
    for node in rows + columns:
        graph.node(node, {})
    listed, one_way, weighted = set(ties), set(), set()
    for matrix, u, v, value in ties:
        if not (two_modes or "half" in head.form or (matrix, v, u, value) in listed):
            one_way.add(matrix)
        if value != 1:
            weighted.add(matrix)
    several = head.count > 1 or any(tie[0] for tie in ties)
    for matrix, u, v, value in ties:
        if matrix in one_way or two_modes or "half" in head.form or u <= v:
            name = head.names[matrix] if matrix < len(head.names) else str(matrix + 1) * several
            weight = {"weight": value} if matrix in weighted else {}
            graph.edge(u, v + len(rows) * two_modes, weight, matrix in one_way, name)
    return graph.finish()
