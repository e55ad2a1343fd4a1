"""The hard rules about particular people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ..._core.classes.cohort import HardConstraint
from ..._text import listed
from ..arguments import Arguments
from .base import Rule, RuleReport, Seating, Terms


@dataclass
class Apart(Rule):
    """No two of these people share a class."""

    kind, hard = "apart", True
    people: tuple[int, ...]

    @classmethod
    def of(cls, given: Arguments) -> list[Apart]:
        return list(map(cls, given.people_sets("apart")))

    def add_terms(self, terms: Terms) -> None:
        terms.constraints.append(HardConstraint("apart", self.people))

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        places = Counter(seating.labels[person] for person in self.people)
        shared = [seating.classes[c] for c, count in places.items() if count > 1]
        yield self.finding(
            f"{listed([seating.people[person] for person in self.people])} apart",
            len(self.people) - len(places),
            f"they share {seating.word} {listed(shared)}",
        )


@dataclass
class Together(Rule):
    """These people are all in one class."""

    kind, hard = "together", True
    people: tuple[int, ...]

    @classmethod
    def of(cls, given: Arguments) -> list[Together]:
        return list(map(cls, given.people_sets("together")))

    def add_terms(self, terms: Terms) -> None:
        terms.constraints.append(HardConstraint("together", self.people))

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        places = list(dict.fromkeys(seating.classes[seating.labels[p]] for p in self.people))
        yield self.finding(
            f"{listed([seating.people[person] for person in self.people])} together",
            len(places) - 1,
            f"they are in {seating.word} {listed(places)}",
        )


@dataclass
class Pinned(Rule):
    """A person is in one of these classes."""

    kind, hard = "pinned", True
    person: int
    classes: list[int]

    @classmethod
    def of(cls, given: Arguments) -> list[Pinned]:
        return [cls(*pair) for pair in given.people_classes("pinned")]

    def add_terms(self, terms: Terms) -> None:
        terms.constraints.append(HardConstraint("within", (self.person,), frozenset(self.classes)))

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        own, names = seating.labels[self.person], [seating.classes[c] for c in self.classes]
        yield self.finding(
            f"{listed([seating.people[self.person]])} in {seating.word} {listed(names, last='or')}",
            int(own not in self.classes),
            f"is in {seating.word} {listed([seating.classes[own]])}",
        )


@dataclass
class NotIn(Rule):
    """A person is in none of these classes, of k."""

    kind, hard = "not_in", True
    person: int
    classes: list[int]
    k: int

    @classmethod
    def of(cls, given: Arguments) -> list[NotIn]:
        k = len(given.classes)
        return [
            cls(person, classes, k) for person, classes in given.people_classes("not_in") if classes
        ]

    def add_terms(self, terms: Terms) -> None:
        others = frozenset(range(self.k)).difference(self.classes)
        terms.constraints.append(HardConstraint("within", (self.person,), others))

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        own, names = seating.labels[self.person], [seating.classes[c] for c in self.classes]
        who = listed([seating.people[self.person]])
        yield self.finding(
            f"{who} not in {seating.word} {listed(names, last='or')}",
            int(own in self.classes),
            f"is in {seating.word} {listed([seating.classes[own]])}",
        )
