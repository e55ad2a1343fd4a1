"""The rules that shape the classes: their sizes, and which may not mix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..._errors import InputError
from ..._messages import arg
from ..._text import listed, printable, show
from ..._vocabulary import means
from ..arguments import Arguments
from ..wording import between
from .base import Rule, RuleReport, Seating, Terms


def check_counts(
    rule: Rule,
    seating: Seating,
    what: str,
    counts: Mapping[int, int],
    limits: Mapping[int, tuple[int, int]],
    where: str,
) -> RuleReport:
    """Whether some classes' counts of `what` lie within their limits."""
    names, word = seating.classes, seating.word
    if len(set(limits.values())) == 1:
        text = f"{between(*next(iter(limits.values())))} {what} in each {word}{where}"
    else:
        parts = [f"{between(*limit)} in {names[c]}" for c, limit in limits.items()]
        who = what if what == "people" else f"people {what}"
        text = f"{who}{where}: {listed(parts)}"
    gaps = {c: max(low - counts[c], counts[c] - high, 0) for c, (low, high) in limits.items()}
    outside, by = [f"{names[c]} has {counts[c]}" for c in gaps if gaps[c]], max(gaps.values())
    return rule.finding(text, by, f"off by {by} ({word} {listed(outside)})")


@dataclass
class Sizes(Rule):
    """The classes are equal, or fill in proportion to their capacities."""

    kind, hard = "sizes", True

    @classmethod
    def of(cls, given: Arguments) -> list[Sizes]:
        return [cls()]

    def add_terms(self, terms: Terms) -> None:
        """The search always has the sizes."""

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        sizes = Counter(seating.labels)
        for block in seating.blocks:
            limits = {c: block.part(len(block.people), c) for c in block.weights}
            yield check_counts(self, seating, "people", sizes, limits, block.where)


@dataclass
class Separate(Rule):
    """No class mixes an attribute's values."""

    kind, hard = "separate", True
    attribute: Hashable
    values: list[Any]

    @classmethod
    def of(cls, given: Arguments) -> list[Separate]:
        if (name := given.rules.separate) is None:
            return []
        values = given.groups(name, "separate")
        if all(value is None or means("yes", str(value)) for value in values):
            values = ["no" if value is None else value for value in values]
        if lacking := [p for p, value in zip(given.people, values, strict=True) if value is None]:
            raise InputError(
                f"{arg('separate', name)} needs a value for everybody, but there is none for "
                f"{listed(lacking)}. Fill in {show(name)} for them."
            )
        return [cls(name, values)]

    def add_terms(self, terms: Terms) -> None:
        """The search has the values as its blocks."""

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        held: dict[int, Counter[Any]] = {}
        for c, value in zip(seating.labels, self.values, strict=True):
            held.setdefault(c, Counter())[value] += 1
        by = sum(own.total() - max(own.values()) for own in held.values())
        mixed = [seating.classes[c] for c in sorted(held) if len(held[c]) > 1]
        text = f"no {seating.word} mixes {printable(self.attribute, 60)}"
        yield self.finding(text, by, f"it is mixed in {seating.word} {listed(mixed)}")
