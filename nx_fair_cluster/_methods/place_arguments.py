"""The arguments of place, checked, with people and classes as indices."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np

from .. import _options
from .._core.types import Array
from .._errors import InfeasibleError, InputError, InputTypeError
from .._messages import arg
from .._network.adapter import Adapter
from .._network.groups import (
    UNKNOWN_SPELLINGS,
    Grouping,
    codes_of,
    distinct_values,
    folded,
    is_missing,
    plain,
    warn_of_spellings,
)
from .._network.membership import label_list
from .._network.selection import unknown_attribute
from .._results.placement import Placement
from .._text import natural_order, show, show_some

_FEW_VALUES = 12  # up to here, even numbers are taken for categories
_MOST_VALUES = 1000


def shown_names(graph: Adapter) -> list[str]:
    """What to call each person: their name or label, with their id if another has the same."""
    titles = {folded(name): name for name in graph.attribute_names() if isinstance(name, str)}
    for title in filter(titles.__contains__, ("name", "label")):
        names = graph.values(titles[title])
        if all(isinstance(name, str) and name.strip() for name in names):
            taken = Counter(names)
            return [
                f"{n} ({node})" if taken[n] > 1 else n
                for n, node in zip(names, graph.nodes, strict=True)
            ]
    return list(map(str, graph.nodes))


def grouping(graph: Adapter, name: Hashable) -> Grouping:
    """An attribute's values. Unlike in clustering, rare ones are welcome, and so is none at all."""
    if name not in graph.attribute_names():
        raise unknown_attribute(graph, "group_attr", name)
    values = graph.values(name)
    distinct = distinct_values(name, values, graph.nodes)
    groups, n = [plain(value) for value in distinct], len(values)
    numeric = all(isinstance(group, Real) for group in groups)
    many = len(groups) > _FEW_VALUES
    if many and numeric and (len(groups) > n / 10 or any(group % 1 for group in groups)):
        raise InputError(
            f"{arg('group_attr', name)} looks like a measurement, with {len(groups):,} different "
            f"numbers. To even out its mean, pass it in {arg('scores')}."
        )
    if len(groups) > _MOST_VALUES or (many and len(groups) > 0.9 * n):
        raise InputError(
            f"{arg('group_attr', name)} looks like an id: {n:,} people have {len(groups):,} "
            "different values."
        )
    warn_of_spellings(name, groups)
    return Grouping(name, tuple(groups), codes_of(values, distinct))


def _score(name: Hashable, person: str, value: Any) -> float | None:
    if is_missing(value) or (isinstance(value, str) and folded(value) in UNKNOWN_SPELLINGS):
        return None
    with suppress(TypeError, ValueError, OverflowError):
        if abs(number := float(value)) < 1e150:
            return number
    raise InputError(
        f"{show(person)} has {show(name)} = {show(value)}, but a score must be a number. Correct "
        "it, or leave it blank."
    )


def score_column(graph: Adapter, name: Hashable, people: list[str]) -> list[float | None]:
    scores = [_score(name, *pair) for pair in zip(people, graph.values(name), strict=True)]
    if all(score is None for score in scores):
        raise unknown_attribute(graph, "scores", name)
    return scores


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def person_index(argument: str, index: Mapping[Any, int], person: Any) -> int:
    if not isinstance(person, Hashable) or person not in index:
        raise InputError(f"{argument} names {show(person)}, who is not a node of G.")
    return index[person]


def people_sets(argument: str, given: Any, index: Mapping[Any, int]) -> list[tuple[int, ...]]:
    """Sets of at least two people, each once."""
    sets = list(given) if _is_collection(given) else [] if given is None else [given]
    if isinstance(given, Mapping) or not all(map(_is_collection, sets)):
        raise InputTypeError(
            f"{argument} must be a list of sets of people, such as [{{'Ana', 'Ben'}}], not "
            f"{show(given)}."
        )
    found = (
        sorted({person_index(argument, index, person) for person in people}) for people in sets
    )
    return sorted({tuple(people) for people in found if len(people) > 1})


def value_pairs(given: Any) -> list[tuple[Any, Any]]:
    pairs = (
        list(given.items() if isinstance(given, Mapping) else given)
        if _is_collection(given)
        else [given]
    )
    if len(pairs) == 2 and not _is_collection(pairs[0]):
        pairs = [pairs]
    if not all(_is_collection(pair) and len(pair) == 2 for pair in pairs):
        raise InputTypeError(
            f"none_or_two must be a list of (attribute, value) pairs, not {show(given)}."
        )
    return [(_options.attribute_name("none_or_two", name), value) for name, value in pairs]


def group_named(found: Grouping, value: Any) -> Any:
    """The group that a value stands for, in whatever case or type it was typed."""
    alike = (group for group in found.groups if folded(str(group)) == folded(str(value)))
    for group in (*(group for group in found.groups if group == value), *alike):
        return group
    raise InputError(
        f"{arg('none_or_two')} asks for {show(found.name)} = {show(value)}, but its values are "
        f"{show_some(found.groups, 12)}."
    )


def _whole(value: Any) -> Any:
    value = plain(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def earlier_classes(graph: Adapter, start: Any) -> list[Any]:
    """Each person's class in `start`, or None. Those who have left are dropped."""
    if start is None:
        return [None] * len(graph.nodes)
    if isinstance(start, str) and start not in graph.attribute_names():
        raise unknown_attribute(graph, "start", start)
    found = map(
        _whole, label_list(graph, start.labels if isinstance(start, Placement) else start, "start")
    )
    return [None if is_missing(label) or label in (-1, "-1") else label for label in found]


def class_names(k: Any, size: Any, n: int, start: Any, earlier: Sequence[Any]) -> list[str]:
    """The classes' names: those given, or those of the earlier classes, or numbers from 1."""
    before = list(dict.fromkeys(label for label in earlier if label is not None))
    indices = all(isinstance(label, Integral) for label in before)
    spelled = {folded(str(label)): str(label) for label in reversed(before)}
    names = [] if indices else sorted(spelled.values(), key=natural_order)
    names = list(start.names) if isinstance(start, Placement) else names
    if _is_collection(k):
        names = list(map(str, k))
        k = len(names)
        if not k or len(set(map(folded, names)) - {""}) < k:
            raise InputError(f"Each class needs a name of its own, unlike {show_some(names, 12)}.")
    elif k is not None:
        k = _options.integer("k", k)
    elif size is not None:
        k = math.ceil(n / _options.integer("size", size))
    elif not (k := len(names) or len(before)):
        raise InputError(
            f"Give k, the number of classes or their names; or {arg('size')}, the largest class "
            "wanted."
        )
    if k > n:
        raise InfeasibleError(f"k must be between 1 and {n:,} (the people), not {k}.")
    if size is not None and math.ceil(n / k) > _options.integer("size", size):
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
    label = _whole(label)
    if type(label) is int and 0 <= label < len(names):
        return label
    for index, name in enumerate(names):
        if folded(name) == folded(str(label)) and (
            isinstance(label, str) or name != str(index + 1)
        ):
            return index
    raise InputError(
        f"{arg(argument)} has the class {show(label)}, but the classes are {show_some(names, 12)}"
        + f", with the indices 0 to {len(names) - 1}" * (not isinstance(label, str))
        + "."
    )


def homes(earlier: Sequence[Any], names: list[str]) -> Array:
    """Each person's earlier class, or -1. Numbers that reach k and lack 0 count from 1."""
    labels = set(earlier) - {None}
    from_one = (
        len(names) in labels and 0 not in labels and all(type(label) is int for label in labels)
    )
    index = {
        label: class_index("start", names, label - 1 if from_one else label) for label in labels
    }
    return np.array([index.get(label, -1) for label in earlier], dtype=np.int64)
