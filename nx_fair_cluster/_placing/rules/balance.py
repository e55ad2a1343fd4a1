"""The soft rules, which make the classes alike."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, pstdev
from typing import Any

from ... import _options
from ..._io.sheets.values import is_flag_column
from ..._text import listed, printable
from ..._vocabulary import means
from ..arguments import Arguments
from .base import Rule, RuleReport, Seating, Terms
from .classes import check_counts

_BAND = 0.5  # standard errors
_ROUNDING = 1e-7


def is_flag(values: Sequence[Any]) -> bool:
    """Whether an attribute only says yes or no. Codes of 0 and 1 may as well be two groups."""
    texts = {str(value) for value in values if value is not None}
    return texts != {"0", "1"} and is_flag_column(texts)


def _having(attribute: Hashable, value: Any, flag: bool) -> str:
    name = printable(attribute, 60)
    if flag:
        return f"with {name}" if means("yes", str(value)) else f"without {name}"
    return f"with {name} {printable(value, 60)}"


def class_means(
    scores: Sequence[float | None], labels: Sequence[int], k: int
) -> list[float | None]:
    own: list[list[float]] = [[] for _ in range(k)]
    for label, score in zip(labels, scores, strict=True):
        if score is not None:
            own[label].append(score)
    return [fmean(known) if known else None for known in own]


@dataclass
class NoneOrTwo(Rule):
    """No class has exactly one person with a value."""

    kind, hard = "none_or_two", False
    attribute: Hashable
    value: Any
    values: list[Any]

    @classmethod
    def of(cls, given: Arguments) -> list[NoneOrTwo]:
        return [cls(name, value, given.groups(name)) for name, value in given.none_or_two]

    def add_terms(self, terms: Terms) -> None:
        terms.values[self.attribute] = self.values
        terms.no_single.add((self.attribute, self.value))

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        pairs = zip(seating.labels, self.values, strict=True)
        counts = Counter(c for c, value in pairs if value == self.value)
        singles = [seating.classes[c] for c in sorted(counts) if counts[c] == 1]
        what = _having(self.attribute, self.value, is_flag(self.values))
        yield self.finding(
            f"no {seating.word} has exactly one {what}",
            len(singles),
            f"exactly one is in {seating.word} {listed(singles)}",
        )


@dataclass
class EvenCounts(Rule):
    """Each class has its part of each of an attribute's values."""

    kind, hard = "count", False
    attribute: Hashable
    values: list[Any]
    tolerance: int
    paired: list[Any]  # the values that go in twos where they are few

    @classmethod
    def of(cls, given: Arguments) -> list[EvenCounts]:
        tolerance = min(_options.integer("tolerance", given.rules.tolerance, 0), len(given.people))
        return [
            cls(name, given.groups(name), tolerance, [v for n, v in given.none_or_two if n == name])
            for name in given.names("group_attr")
            if name != given.rules.separate
        ]

    def add_terms(self, terms: Terms) -> None:
        terms.values[self.attribute] = self.values
        terms.tolerance[self.attribute] = self.tolerance

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        table, flag = Counter(zip(self.values, seating.labels, strict=True)), is_flag(self.values)
        for block in seating.blocks:
            totals = Counter(self.values[person] for person in block.people)
            for value in sorted(totals.keys() - {None}, key=str):
                counts, total = {c: table[value, c] for c in block.weights}, totals[value]
                limits, in_twos = {}, value in self.paired and 1 not in counts.values()
                for c in counts:
                    low, high = block.part(total, c)
                    if low < 2 and in_twos:
                        low, high = 0, 2 + total % 2
                    limits[c] = (max(low - self.tolerance, 0), high + self.tolerance)
                what = _having(self.attribute, value, flag)
                yield check_counts(self, seating, what, counts, limits, block.where)


@dataclass
class EvenScores(Rule):
    """Each class's mean of a score is near to everybody's."""

    kind, hard = "score", False
    attribute: Hashable
    scores: list[float | None]

    @classmethod
    def of(cls, given: Arguments) -> list[EvenScores]:
        return [cls(name, given.scores(name)) for name in given.names("scores")]

    def add_terms(self, terms: Terms) -> None:
        terms.scores.append(self.scores)

    def check(self, seating: Seating) -> Iterator[RuleReport]:
        own = class_means(self.scores, seating.labels, len(seating.classes))
        sizes, word = Counter(seating.labels), seating.word
        for block in seating.blocks:
            known = [s for person in block.people if (s := self.scores[person]) is not None]
            if not known:
                continue
            mean, spread = fmean(known), pstdev(known)
            gaps = {
                c: abs(found - mean) - _BAND * spread / math.sqrt(sizes[c])
                for c in block.weights
                if (found := own[c]) is not None
            }
            outside = [c for c, gap in gaps.items() if gap > _ROUNDING * spread + 1e-12 * abs(mean)]
            band = _BAND * spread / math.sqrt(len(block.people) / len(block.weights))
            about = "about " if len(set(block.weights.values())) > 1 else ""
            by = max(gaps.values()) if outside else 0
            yield self.finding(
                f"each {word}'s mean {printable(self.attribute, 60)}{block.where} within "
                f"{about}{band:.3g} of {mean:.4g}",
                by,
                f"off by {by:.3g} ({word} {listed([seating.classes[c] for c in outside])})",
            )
