"""A node attribute's values as checked numbers: people, or measurements."""

from __future__ import annotations

import math
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np

from .._core.types import Array, BoolArray, FloatArray
from .._errors import InputError
from .._messages import arg
from .._text import counted, show, show_some
from .._vocabulary import UNKNOWN_SPELLINGS
from .adapter import Adapter, unknown_attribute, values_of
from .groups import folded, is_missing

_LARGEST = 1e150  # its square is still finite
_MOST_WHOLE = 2e9  # people; the product of two such counts fits into 64 bits


def _number(value: Any) -> float:
    """NaN for a missing value, and infinity for one that is no number."""
    if is_missing(value) or isinstance(value, str) and folded(value) in UNKNOWN_SPELLINGS:
        return math.nan
    with suppress(TypeError, ValueError, OverflowError):
        return float(value)
    return math.inf


def _refuse(graph: Adapter, bad: BoolArray, name: Hashable, problem: str, remedy: str) -> None:
    if len(places := np.flatnonzero(bad)):
        nodes = show_some([graph.nodes[place] for place in places[:5]], total=len(places))
        raise InputError(
            f"{show(name)} is {problem} on {counted(len(places), 'node')} ({nodes}). {remedy}"
        )


def measurements(graph: Adapter, argument: str, name: Hashable) -> FloatArray:
    """Each node's number, or NaN where it has none."""
    values = values_of(graph, name)
    is_plain = set(map(type, values)) <= {int, float}
    numbers = np.array(values if is_plain else list(map(_number, values)), dtype=float)
    if np.isnan(numbers).all():
        raise unknown_attribute(graph, argument, name)
    bad = np.abs(numbers) > _LARGEST
    remedy = f"The first has {show(values[bad.argmax()])}, but {arg(argument)} needs numbers."
    _refuse(graph, bad, name, "not a usable number", remedy)
    return numbers


def people_in(
    graph: Adapter, argument: str, name: Hashable, among: BoolArray | None = None
) -> FloatArray:
    """Each node's number of people. Only the nodes `among` need one, and the others have none."""
    numbers = measurements(graph, argument, name)
    numbers = numbers if among is None else np.where(among, numbers, 0)
    _refuse(graph, np.isnan(numbers), name, "missing", "It counts people, so write 0 for nobody.")
    _refuse(graph, numbers < 0, name, "negative", "It counts people, so it must be 0 or more.")
    return numbers


def as_counted(people: Array) -> Array:
    """Numbers of people as integers if all are whole, so that their ratios are exact."""
    is_whole = people.sum() < _MOST_WHOLE and not (people % 1).any()
    return people.astype(np.int64) if is_whole else people
