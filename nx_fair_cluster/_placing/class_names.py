"""The classes that the arguments of place ask for, and each person's earlier class."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from .. import _options
from .._core.types import IntArray
from .._errors import InfeasibleError, InputError, InputTypeError
from .._messages import arg
from .._network.groups import folded, whole
from .._network.membership import is_collection
from .._text import natural_order, show, show_some

_MOST_CAPACITY = 10**9


def _distinct(names: list[str]) -> list[str]:
    if not names or len(set(map(folded, names)) - {""}) < len(names):
        raise InputError(f"Each class needs a name of its own, unlike {show_some(names, 12)}.")
    return names


def capacities(capacity: Any, k: Any, size: Any, n: int) -> dict[str, int]:
    """Each class's name and capacity."""
    if not isinstance(capacity, Mapping):
        raise InputTypeError(
            f"capacity must map each class's name to its places, as {{'Otter': 8}}, not "
            f"{show(capacity)}."
        )
    names = _distinct(list(map(str, capacity)))
    places = [_options.integer(f"The capacity of {show(c)}", v) for c, v in capacity.items()]
    same = sorted(map(str, k)) == sorted(names) if is_collection(k) else k in (None, len(names))
    if size is not None or not same:
        raise InputError(
            f"{arg('capacity')} names the classes and their sizes, so leave out "
            f"{arg('k', text='k')} "
            f"and {arg('size')}."
        )
    if max(places) > _MOST_CAPACITY:
        raise InputError(f"A capacity may be {_MOST_CAPACITY:,} at most.")
    if sum(places) < n:
        raise InfeasibleError(
            f"{arg('capacity')} has {sum(places):,} places, for {n:,} people. Add "
            f"{n - sum(places):,}."
        )
    return dict(zip(names, places, strict=True))


def earlier_names(earlier: Sequence[Any]) -> tuple[list[str], int]:
    """The names of the earlier classes, none if they are indices; and how many there are."""
    before = list(dict.fromkeys(label for label in earlier if label is not None))
    if all(isinstance(label, Integral) for label in before):
        return [], len(before)
    spelled = {folded(str(label)): str(label) for label in reversed(before)}
    return sorted(spelled.values(), key=natural_order), len(spelled)


def class_names(
    k: Any, size: Any, blocks: Sequence[int], names: list[str], count: int
) -> list[str]:
    """The classes' names: those given, or the `names` of `count` earlier ones, or numbers from 1.

    `blocks` are the numbers of people who may share classes.
    """
    n = sum(blocks)
    size = None if size is None else _options.integer("size", size)
    needed = len(blocks) if size is None else sum(math.ceil(people / size) for people in blocks)
    if is_collection(k):
        names = _distinct(list(map(str, k)))
        k = len(names)
    elif k is not None:
        k = _options.integer("k", k)
    elif not (k := needed if size else count):
        raise InputError(
            f"Give {arg('k', text='k')}, the number of classes, or "
            f"{arg('classes', text='a list of their names')}; or {arg('size')}, the largest class "
            "wanted."
        )
    if k > n:
        raise InfeasibleError(
            f"{arg('k', text='k')} must be between 1 and {n:,} (the people), not {k}."
        )
    if k < needed and len(blocks) > 1:
        raise InfeasibleError(
            f"With {arg('separate')}, there must be {needed} classes or more, not {k}."
        )
    if k < needed:
        raise InfeasibleError(
            f"{n:,} people in {k} classes need a {arg('size')} of {math.ceil(n / k)} or more."
        )
    if len(names) > k:
        raise InputError(
            f"{arg('start')} has {len(names)} classes ({show_some(names, 12)}), more than k={k}. "
            "Correct or clear some."
        )
    numbers = [str(number) for number in range(1, 2 * k + 1)]
    return (
        numbers[:k]
        if set(names) <= set(numbers[:k])
        else (names + [n for n in numbers if n not in names])[:k]
    )


def class_index(argument: str, names: list[str], label: Any) -> int:
    """A class, by its index or by its name."""
    label = whole(label)
    if type(label) is int and 0 <= label < len(names):
        return label
    for index, name in enumerate(names):
        if folded(name) == folded(str(label)) and (
            isinstance(label, str) or name != str(index + 1)
        ):
            return index
    indices = "" if isinstance(label, str) else f", with the indices 0 to {len(names) - 1}"
    raise InputError(
        f"{arg(argument)} has the class {show(label)}, but the classes are "
        f"{show_some(names, 12)}{indices}."
    )


def homes(earlier: Sequence[Any], names: list[str]) -> IntArray:
    """Each person's earlier class, or -1. Numbers that reach k and lack 0 count from 1."""
    labels = set(earlier) - {None}
    from_one = (
        len(names) in labels and 0 not in labels and all(type(label) is int for label in labels)
    )
    index = {
        label: class_index("start", names, label - 1 if from_one else label) for label in labels
    }
    return np.array([index.get(label, -1) for label in earlier], dtype=np.int64)
