"""What every rule has. Its `check` shares nothing with the search, so each catches the other."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from ..._core.classes.cohort import HardConstraint
from ..._public import public
from ..arguments import Arguments


@public
@dataclass(frozen=True)
class RuleReport:
    """Whether one rule is met. `by` is how far it is missed: in people, or in a score's units."""

    kind: str
    rule: str
    met: bool
    by: float = 0
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.rule}: {'met' if self.met else self.detail}"


@dataclass(frozen=True)
class Block:
    """Some people, and the classes that they share. Without `separate` there is one block."""

    people: list[int]
    weights: dict[int, int]  # class to capacity, or to 1
    where: str = ""  # such as " for gender F"

    @cached_property
    def _whole(self) -> int:
        return sum(self.weights.values())

    def part(self, total: int, c: int) -> tuple[int, int]:
        """A class's part of some of the block's people, rounded down and up."""
        low, rest = divmod(total * self.weights[c], self._whole)
        return low, low + bool(rest)


@dataclass(frozen=True)
class Seating:
    """Classes to check. People are indices, and so are classes."""

    people: Sequence[str]
    classes: Sequence[str]
    blocks: Sequence[Block]
    labels: Sequence[int]
    word: str = "class"


@dataclass
class Terms:
    """The rules as the search takes them."""

    constraints: list[HardConstraint] = field(default_factory=list)
    values: dict[Hashable, list[Any]] = field(default_factory=dict)  # of each counted attribute
    tolerance: dict[Hashable, int] = field(default_factory=dict)  # of those that are to be even
    no_single: set[tuple[Hashable, Any]] = field(default_factory=set)
    scores: list[list[float | None]] = field(default_factory=list)


class Rule(ABC):
    """A dataclass of plain values. A pickled placement stores its `kind` and its fields."""

    kind: ClassVar[str]
    hard: ClassVar[bool]  # a soft rule is widened where it cannot be met

    @classmethod
    @abstractmethod
    def of(cls, given: Arguments) -> list[Any]:
        """The rules of this kind that the arguments of `place` ask for."""

    @abstractmethod
    def add_terms(self, terms: Terms) -> None:
        """Tell the search."""

    @abstractmethod
    def check(self, seating: Seating) -> Iterator[RuleReport]:
        """Whether the classes meet the rule, in words."""

    def finding(self, rule: str, by: float, detail: str) -> RuleReport:
        return RuleReport(self.kind, rule, not by, by, detail if by else "")
