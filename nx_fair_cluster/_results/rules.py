"""A school's rules, and a plain check of some classes against them.

Nothing here is shared with the search, so that a fault in one is caught by the other.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean, pstdev
from typing import Any

from .._public import public
from .._text import printable

RELAXABLE = ("count", "none_or_two", "score")
_BAND = 0.5  # standard errors
_ROUNDING = 1e-7
_NAMED = 6  # people or classes in one line


@public
@dataclass(frozen=True)
class RuleReport:
    """Whether one rule is met. `by` is how far it is missed: in people, or in a score's units."""

    kind: str  # sizes, count, none_or_two, score, apart, together or pinned
    rule: str
    met: bool
    by: float = 0
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.rule}: {'met' if self.met else self.detail}"


def listed(names: Sequence[Any], most: int = _NAMED) -> str:
    shown = [printable(name, 60) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def _between(low: int, high: int) -> str:
    return str(low) if low == high else f"{low} {'or' if high == low + 1 else 'to'} {high}"


@dataclass
class Rules:
    """People are indices, and so are classes."""

    people: list[str]
    classes: list[str]
    groups: dict[Hashable, list[Any]] = field(default_factory=dict)  # None where there is no value
    spread: Sequence[Hashable] = ()  # the attributes of `groups` that are to be even
    tolerance: int = 0
    none_or_two: list[tuple[Hashable, Any]] = field(default_factory=list)
    scores: dict[Hashable, list[float | None]] = field(default_factory=dict)
    apart: list[tuple[int, ...]] = field(default_factory=list)
    together: list[tuple[int, ...]] = field(default_factory=list)
    pinned: dict[int, int] = field(default_factory=dict)

    def wording(self, kind: str, people: Sequence[int], place: int = -1) -> str:
        """One rule about some people."""
        names = listed([self.people[person] for person in people])
        return (
            f"{names} in class {printable(self.classes[place], 60)}"
            if kind == "pinned"
            else f"{names} {kind}"
        )

    def _range(self, kind: str, what: str, counts: list[int], low: int, high: int) -> RuleReport:
        rule = f"{_between(low, high)} {what} in each class"
        by = max(low - min(counts), max(counts) - high, 0)
        outside = [
            f"{name} has {n}"
            for name, n in zip(self.classes, counts, strict=True)
            if not low <= n <= high
        ]
        return RuleReport(
            kind, rule, not by, by, f"off by {by} (class {listed(outside)})" * bool(by)
        )

    def _counts(self, labels: Sequence[int]) -> Iterator[RuleReport]:
        k = len(self.classes)
        for name, values in self.groups.items():
            table = Counter(zip(values, labels, strict=True))
            for value in sorted(set(values) - {None}, key=str):
                counts, what = (
                    [table[value, c] for c in range(k)],
                    f"with {printable(name, 60)} {printable(value, 60)}",
                )
                total, paired = sum(counts), (name, value) in self.none_or_two
                low, high = total // k, math.ceil(total / k)
                if paired:
                    singles = [self.classes[c] for c in range(k) if counts[c] == 1]
                    detail = f"exactly one is in class {listed(singles)}" * bool(singles)
                    yield RuleReport(
                        "none_or_two",
                        f"no class has exactly one {what}",
                        not singles,
                        len(singles),
                        detail,
                    )
                    if low < 2 and not singles:
                        low, high = 0, 2 + total % 2
                if name in self.spread:
                    yield self._range(
                        "count", what, counts, max(low - self.tolerance, 0), high + self.tolerance
                    )

    def means(self, name: Hashable, labels: Sequence[int]) -> list[float | None]:
        """Each class's mean of a score."""
        own: list[list[float]] = [[] for _ in self.classes]
        for label, score in zip(labels, self.scores[name], strict=True):
            if score is not None:
                own[label].append(score)
        return [fmean(scores) if scores else None for scores in own]

    def _score(self, name: Hashable, labels: Sequence[int]) -> RuleReport:
        known, sizes = [s for s in self.scores[name] if s is not None], Counter(labels)
        mean, spread = fmean(known), pstdev(known)
        gaps = {
            c: abs(own - mean) - _BAND * spread / math.sqrt(sizes[c])
            for c, own in enumerate(self.means(name, labels))
            if own is not None
        }
        outside = [
            self.classes[c]
            for c, gap in gaps.items()
            if gap > _ROUNDING * spread + 1e-12 * abs(mean)
        ]
        band = _BAND * spread / math.sqrt(len(labels) / len(self.classes))
        rule = f"each class's mean {printable(name, 60)} within {band:.3g} of {mean:.4g}"
        by = max(gaps.values()) if outside else 0
        return RuleReport(
            "score",
            rule,
            not outside,
            by,
            f"off by {by:.3g} (class {listed(outside)})" * bool(outside),
        )

    def _about_people(self, labels: Sequence[int]) -> Iterator[RuleReport]:
        for kind, sets in (("apart", self.apart), ("together", self.together)):
            for people in sets:
                places = Counter(labels[person] for person in people)
                by = len(people) - len(places) if kind == "apart" else len(places) - 1
                where = listed(
                    [self.classes[c] for c, n in places.items() if n > 1 or kind == "together"]
                )
                detail = f"they {'share' if kind == 'apart' else 'are in'} class {where}" * bool(by)
                yield RuleReport(kind, self.wording(kind, people), not by, by, detail)
        for person, place in self.pinned.items():
            away = labels[person] != place
            detail = f"is in class {printable(self.classes[labels[person]], 60)}" * away
            yield RuleReport(
                "pinned", self.wording("pinned", [person], place), not away, int(away), detail
            )

    def check(self, labels: Sequence[int]) -> list[RuleReport]:
        """Every rule, for classes in which everybody has a place."""
        n, k, sizes = len(labels), len(self.classes), Counter(labels)
        return [
            self._range("sizes", "people", [sizes[c] for c in range(k)], n // k, math.ceil(n / k)),
            *self._counts(labels),
            *(self._score(name, labels) for name in self.scores),
            *self._about_people(labels),
        ]
