"""Tables from pandas and polars frames, and from Parquet and Arrow files."""

from __future__ import annotations

from io import BytesIO
from pathlib import Path
from typing import Any, cast

import numpy as np
import polars as pl

from ..._core.matrices import index_type
from ..._core.threads import shared_out
from ..._core.types import Array
from ..._network.groups import is_missing, plain
from ..._network.network import Values
from ..._vocabulary import WEIGHT_NAMES
from ..files import check_size, problem
from .cells import cell_text
from .columnar_size import unpacked_size
from .dictionary import Dictionary
from .edge_header import named_ends
from .headings import says_tie
from .table import Origin, Table

ROW_NUMBERS = "(index)"  # the name of a pandas index that may hold ids
_MANY_ROWS = 2**16


def _texts(values: Values) -> pl.Series:
    if isinstance(values, list):
        return pl.Series(list(map(cell_text, values)), dtype=pl.String)
    if values.dtype.is_float():
        return values.cast(pl.Float64).cast(pl.String).str.strip_suffix(".0").fill_null("")
    if values.dtype.is_integer() or values.dtype == pl.String:
        return values.cast(pl.String).fill_null("")
    return _texts(values.to_list())


def _runs(count: int) -> list[slice]:
    step = max(2**19, count // 32)
    return [slice(start, start + step) for start in range(0, count, step)]


def _close_integers(values: Values) -> range | None:
    """The range of a column of whole numbers, if a table that long costs little."""
    if isinstance(values, list) or not values.dtype.is_integer() or values.null_count():
        return None
    low, high = cast(int, values.min() or 0), cast(int, values.max() or 0)
    return range(low, high + 1) if high - low < len(values) and max(-low, high) < 2**62 else None


def _encode(
    values: Values, dictionary: Dictionary, tables: dict[range, Array], codes: Array
) -> None:
    """Fill in a column's codes. Numbers that repeat, as the ends of edges do, become text once.

    `tables` has, for each range of numbers, the codes that are known so far.
    """
    if not (span := _close_integers(values)):
        for run in _runs(len(values)):
            codes[run] = dictionary.encode(_texts(values[run]))
        return
    assert not isinstance(values, list)
    table, used = tables.setdefault(span, np.zeros(len(span), np.int32)), np.zeros(len(span), bool)
    for run in _runs(len(values)):
        codes[run] = places = values[run].cast(pl.Int64).to_numpy() - span.start
        used[places] = True
    new = np.flatnonzero(used & (table == 0))
    for run in _runs(len(new)):
        table[new[run]] = dictionary.encode(_texts(pl.Series(new[run] + span.start)))

    def look_up(run: slice) -> None:
        codes[run] = table.take(codes[run])

    shared_out(look_up, _runs(len(values)), parallel=True)


def _from_polars(column: pl.Series) -> Values:
    if column.dtype in (pl.Categorical, pl.Enum):
        return column.cast(pl.String)
    if column.dtype == pl.Object or column.dtype.is_nested():
        return column.to_list()
    return column.fill_nan(None) if column.dtype.is_float() else column


def _from_pandas(column: Any) -> Values:
    """By way of NumPy or a list, which needs no pyarrow."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufb":
        return pl.Series(np.ascontiguousarray(column.to_numpy()), nan_to_null=True)
    values = column.astype(object).where(column.notna(), None).tolist()
    if set(map(type, values)) <= {str, type(None)}:
        return pl.Series(values, dtype=pl.String)
    return [
        v if isinstance(v, list | np.ndarray) else None if is_missing(v) else plain(v)
        for v in values
    ]


def _pandas_columns(frame: Any) -> list[tuple[str, Values]]:
    """The columns, after the index if that holds more than the numbers of rows."""
    index = frame.index
    labelled = any(index.names) or index.dtype.kind not in "iu"
    square = (
        len(frame) > 2 and set(index) == set(frame.columns)
        if frame.shape[0] == frame.shape[1]
        else False
    )
    columns = [(cell_text(name), _from_pandas(column)) for name, column in frame.items()]
    levels = range(index.nlevels if labelled or square else 0)
    extra = [
        level for level in levels if index.names[level] is None or index.names[level] not in frame
    ]
    return [
        (cell_text(index.names[level]), _from_pandas(index.get_level_values(level).to_series()))
        for level in extra
    ] + columns


def are_many_weights(values: Values | None) -> bool:
    """Whether a long column holds only positive numbers with fractions, and so needs no reading."""
    if not isinstance(values, pl.Series) or len(values) < _MANY_ROWS or not values.dtype.is_float():
        return False
    low, high = cast(float, values.min()), cast(float, values.max())
    return (
        not values.null_count()
        and low > 0
        and high < np.inf
        and (values[:_MANY_ROWS] % 1).sum() > 0
    )


def _plain_weights(columns: list[tuple[str, Values]]) -> int | None:
    """The column of weights, if this can only be an edge list and they can be used as they are."""
    header = tuple(name for name, _ in columns)
    if not (ends := named_ends(header)):
        return None
    if any(says_tie(name) for index, name in enumerate(header) if index not in ends):
        return None  # it may be a table of pairs
    named = (i for i, name in enumerate(header) if name.lower() in WEIGHT_NAMES)
    return next((index for index in named if are_many_weights(columns[index][1])), None)


def read_frame(
    path: Path, frame: Any, ids_in_index: bool = False, may_be_edges: bool = False
) -> Table:
    """A frame as a table whose first row is its header. `path` names it in messages.

    If `ids_in_index`, a pandas frame's row numbers come last, as a column of their own. If it
    `may_be_edges`, plain weights all get one text, as their own would take most of the memory.
    """
    if isinstance(frame, pl.LazyFrame):
        frame = frame.collect()
    if isinstance(frame, pl.DataFrame):
        columns = [(column.name, _from_polars(column)) for column in frame.iter_columns()]
    else:
        columns = _pandas_columns(frame)
        if ids_in_index and len(columns) == frame.shape[1]:
            columns.append((ROW_NUMBERS, _from_pandas(frame.index.to_series())))
    dictionary, rows = Dictionary(), len(frame) + 1
    codes = np.zeros((rows, len(columns)), dtype=np.int32)
    codes[0] = dictionary.encode(pl.Series([name for name, _ in columns], dtype=pl.String))
    typed, tables = {}, dict[range, Array]()
    weights = _plain_weights(columns) if may_be_edges else None
    for index, (_, values) in enumerate(columns):
        if index == weights:
            codes[1:, index] = dictionary.encode(_texts(values[:1]))[0]
        else:
            _encode(values, dictionary, tables, codes[1:, index])
        if isinstance(values, list) or values.dtype != pl.String:
            typed[index] = values
    widths = np.full(rows, len(columns), dtype=np.int32)
    origin = Origin(path, typed=typed)
    return Table.of(
        origin,
        dictionary.texts,
        codes.ravel(),
        widths,
        np.arange(1, rows + 1, dtype=index_type(rows)),
    )


def read_columnar(path: Path, content: bytes, may_be_edges: bool) -> Table:
    """The table in a Parquet or Arrow file."""
    check_size(path, unpacked_size(content))
    readers: dict[bytes, Any] = {b"PAR1": pl.read_parquet, b"ARRO": pl.read_ipc}
    try:
        frame = readers.get(content[:4], pl.read_ipc_stream)(BytesIO(content))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise problem(
            path, "this is not a Parquet or Arrow file, or it is cut or corrupt."
        ) from None
    texts = frame.select(pl.col(pl.String).str.len_bytes().cast(pl.Int64).sum())
    check_size(path, sum(column[0] for column in texts))  # a text that repeats is stored once
    if "__index_level_0__" in frame.columns:  # where pandas stores an index without a name
        index = frame.drop_in_place("__index_level_0__")
        if not index.dtype.is_integer():
            frame.insert_column(0, index.alias(""))
    return read_frame(path, frame, may_be_edges=may_be_edges)
