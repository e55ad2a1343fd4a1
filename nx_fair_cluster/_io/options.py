"""What the caller said about the files to read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from .. import _options
from .._core.types import Progress, silent
from .._errors import InputError, InputTypeError
from .._messages import arg
from .._text import show
from .group_values import GroupOptions

Column: TypeAlias = str | int  # a name, or a number from 1
SHAPES = ("edges", "pairs", "matrix", "roster", "neighbours")
RECIPROCALS = ("max", "sum")


def texts(name: str, value: Any) -> list[str] | None:
    if value is None:
        return None
    items = [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)
    if not all(isinstance(item, str | int | float) for item in items):
        raise InputTypeError(f"{name} must be a string or a list of strings, not {show(value)}.")
    return list(map(str, items))


def _relations(given: Any) -> list[str] | dict[str, float] | None:
    if not isinstance(given, Mapping):
        return texts("relation", given)
    weights = (
        _options.number(f"the weight of the relation {show(n)}", w) for n, w in given.items()
    )
    return dict(zip(texts("relation", list(given)) or (), weights, strict=True))


@dataclass
class ReadOptions:
    """The options of read_network, checked, and one that only read_roster gives."""

    directed: bool | None = None
    shape: str | None = None
    choices: Sequence[str] | None = None
    relation: Sequence[str] | Mapping[str, float] | None = None
    reciprocal: str = "max"
    group_attr: Sequence[str] | None = None
    missing_values: Sequence[str] | None = None
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comments: bool | None = None
    header: bool | None = None
    source: Column | None = None
    target: Column | None = None
    weight: Column | None = "weight"
    node_id: Column | None = None
    node_columns: Sequence[str] | None = None
    sheet: str | None = None
    node_sheet: str | None = None
    progress: Progress = silent
    verbatim: bool = False  # attributes stay as they were typed

    def __post_init__(self) -> None:
        self.relation = _relations(self.relation)
        if _options.choice("reciprocal", self.reciprocal, RECIPROCALS) == "sum":
            if self.directed:
                raise InputError(
                    f"{arg('reciprocal', 'sum')} adds up a pair's two directions, but "
                    f"{arg('directed', True)} keeps them apart. Pass only one of them."
                )
            self.directed = False
        for name in ("choices", "group_attr", "missing_values", "node_columns"):
            setattr(self, name, texts(name, getattr(self, name)))
        for name in ("directed", "comments", "header"):
            if getattr(self, name) is not None:
                setattr(self, name, _options.flag(name, getattr(self, name)))
        for name, allowed in (("shape", SHAPES), ("decimal", (".", ","))):
            if getattr(self, name) is not None:
                _options.choice(name, getattr(self, name), allowed)
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, TypeError, ValueError):
            raise InputError(
                f"{arg('encoding')} is {show(self.encoding)}, which is not one, such as cp1252."
            ) from None
        mark = self.delimiter
        single = isinstance(mark, str) and len(mark) == 1 and mark not in '"\r\n'
        if mark is not None and not single:
            raise InputError(f"{arg('delimiter')} must be one character, not {show(mark)}.")
        if self.choices is not None and self.shape not in (None, "roster"):
            raise InputError(
                f"{arg('choices')} is for a roster, but {arg('shape')} is {show(self.shape)}."
            )

    @property
    def groups(self) -> GroupOptions:
        return GroupOptions(self.group_attr or [], self.missing_values)

    @property
    def may_be_people(self) -> bool:
        """Whether these options leave open that the table has a row for each person."""
        if self.shape == "roster" or self.choices is not None:
            return True
        return not (self.shape or self.source or self.target or self.relation or self.names_weight)

    @property
    def names_weight(self) -> bool:
        """Whether the caller picked a column or attribute as the weight."""
        return self.weight not in (None, "weight")
