"""The arguments of place, checked, with people and classes as indices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from numbers import Real
from typing import Any

from .. import _options
from .._errors import InputError, InputTypeError
from .._messages import arg
from .._methods.node_rules import checked_sets
from .._network.adapter import Adapter, attribute_named, unknown_attribute, values_of
from .._network.groups import (
    Grouping,
    codes_of,
    distinct_values,
    folded,
    is_missing,
    plain,
    warn_of_spellings,
)
from .._network.membership import is_collection
from .._text import show
from .._vocabulary import UNKNOWN_SPELLINGS, means
from .class_names import class_index
from .place_rules import PlaceRules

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


def _grouping(graph: Adapter, name: Hashable, argument: str) -> Grouping:
    """An attribute's values. Unlike in clustering, rare ones are welcome, and so is none at all."""
    if attribute_named(graph, name) not in graph.attribute_names():
        raise unknown_attribute(graph, argument, name)
    values = values_of(graph, name)
    distinct = distinct_values(name, values, graph.nodes)
    groups, n = [plain(value) for value in distinct], len(values)
    numeric = all(isinstance(group, Real) for group in groups)
    many = len(groups) > _FEW_VALUES
    if (
        many
        and numeric
        and argument != "separate"
        and (len(groups) > n / 10 or any(group % 1 for group in groups))
    ):
        raise InputError(
            f"{arg(argument, name)} looks like a measurement, with {len(groups):,} different "
            f"numbers. To even out its mean, pass it in {arg('scores')}."
        )
    if len(groups) > _MOST_VALUES or (many and len(groups) > 0.9 * n):
        raise InputError(
            f"{arg(argument, name)} looks like an id: {n:,} people have {len(groups):,} "
            "different values."
        )
    warn_of_spellings(name, groups)
    return Grouping(name, tuple(groups), codes_of(values, distinct))


def _score(name: Hashable, person: str, value: Any, of_levels: bool) -> float | None:
    if is_missing(value) or (isinstance(value, str) and folded(value) in UNKNOWN_SPELLINGS):
        return None
    with suppress(TypeError, ValueError, OverflowError):
        if abs(number := float(value)) < 1e150:
            return number
    remedy = "Correct it, or leave it blank."
    if of_levels:
        remedy = f"To spread levels such as this one evenly, use {arg('group_attr', name)}."
    raise InputError(
        f"{show(person)} has {show(name)} = {show(value)}, but a score must be a number. {remedy}"
    )


def value_pairs(given: Any) -> list[tuple[Any, Any]]:
    if given is None:
        return []
    pairs = (
        list(given.items() if isinstance(given, Mapping) else given)
        if is_collection(given)
        else [given]
    )
    if len(pairs) == 2 and not is_collection(pairs[0]):
        pairs = [pairs]
    if not all(is_collection(pair) and len(pair) == 2 for pair in pairs):
        raise InputTypeError(
            f"none_or_two must be a list of (attribute, value) pairs, not {show(given)}."
        )
    return [(_options.attribute_name("none_or_two", name), value) for name, value in pairs]


class Arguments:
    """What the caller gave, by name, with the checks that several rules share."""

    def __init__(self, graph: Adapter, people: list[str], rules: PlaceRules) -> None:
        self.people, self.classes = people, list[str]()  # the classes are named later
        self.groupings: dict[Hashable, Grouping] = {}  # those that rules have asked for
        self.from_sheet: dict[str, list[Any]] = {}  # more of an argument, from a roster's columns
        self._graph, self.rules = graph, rules
        self._index = {node: place for place, node in enumerate(graph.nodes)}

    def names(self, argument: str) -> tuple[Hashable, ...]:
        return _options.group_names(getattr(self.rules, argument), required=False)

    def groups(self, name: Hashable, argument: str = "group_attr") -> list[Any]:
        """Each person's value of an attribute, or None."""
        if _options.attribute_name(argument, name) not in self.groupings:
            self.groupings[name] = _grouping(self._graph, name, argument)
        values = (*self.groupings[name].groups, None)
        return [values[code] for code in self.groupings[name].codes.tolist()]

    def scores(self, name: Hashable) -> list[float | None]:
        values = values_of(self._graph, name)
        texts = [str(value) for value in values if not is_missing(value)]
        words = [t for t in texts if means("level", t) or not any(map(str.isdigit, t))]
        of_levels = 2 * len(words) > len(texts)
        pairs = zip(self.people, values, strict=True)
        scores = [_score(name, person, value, of_levels) for person, value in pairs]
        if all(score is None for score in scores):
            raise unknown_attribute(self._graph, "scores", name)
        return scores

    @cached_property
    def none_or_two(self) -> list[tuple[Hashable, Any]]:
        """Attributes, each with one of its values."""
        pairs = []
        for name, value in self.rules.none_or_two:
            self.groups(name)
            found = self.groupings[name]
            pairs.append((name, found.groups[found.find("none_or_two", value)]))
        return list(dict.fromkeys(pairs))

    def person(self, argument: str, person: Any) -> int:
        if not isinstance(person, Hashable) or person not in self._index:
            raise InputError(f"{argument} names {show(person)}, who is not a node of G.")
        return self._index[person]

    def people_sets(self, argument: str) -> list[tuple[int, ...]]:
        """Sets of at least two people, each once."""
        given = checked_sets(argument, getattr(self.rules, argument))
        sets = [*given, *self.from_sheet.get(argument, [])]
        found = (sorted({self.person(argument, person) for person in people}) for people in sets)
        return sorted({tuple(people) for people in found if len(people) > 1})

    def people_classes(self, argument: str) -> list[tuple[int, list[int]]]:
        """People, each with some classes."""
        given = getattr(self.rules, argument)
        if not isinstance(given, Mapping | None):
            raise InputTypeError(f"{argument} must map people to classes, not {show(given)}.")
        found = set()
        for person, labels in [*(given or {}).items(), *self.from_sheet.get(argument, [])]:
            several = labels if is_collection(labels) else [labels]
            classes = {class_index(argument, self.classes, label) for label in several}
            if not classes and argument == "pinned":
                raise InputError(f"{arg('pinned')} gives {show(person)} no class to be in.")
            found.add((self.person(argument, person), tuple(sorted(classes))))
        return [(person, list(classes)) for person, classes in sorted(found)]
