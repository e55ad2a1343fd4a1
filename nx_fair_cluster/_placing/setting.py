"""All that a placement is made from: the people, their choices, the classes and the rules."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import sparse

from .._core.types import Sparse
from .._io.sheets.original import Original
from .._network.identity import Identity
from .._network.network import Network
from .._text import natural_order, printable
from .rules import BY_KIND, Rule
from .rules.base import Block, RuleReport, Seating
from .rules.classes import Separate

_LARGEST_TEAM = 7


@dataclass
class Setting:
    """People and classes are indices. The fields are a pickle's format: only add to them."""

    nodes: list[Any]
    names: list[str]
    classes: list[str]
    home: list[int]  # each person's earlier class, or -1
    choices: list[tuple[int, int, float]] | None = None  # None as version 0.2 stored it
    rules: list[Rule] = field(default_factory=list)
    groups: dict[Hashable, list[Any]] = field(default_factory=dict)  # None where there is no value
    scores: dict[Hashable, list[float | None]] = field(default_factory=dict)
    capacity: list[int] | None = None
    class_values: list[Any] | None = None  # with `separate`, the value that each class is for
    surnames: list[str] | None = None
    skipped: list[tuple[int, str, str, tuple[str, ...]]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # with the marks of `_messages.arg`
    title: str = ""
    seed: int | None = None
    start_column: str | None = None
    unused: list[str] = field(default_factory=list)  # a roster's headings that no rule draws on
    original: Original | None = None
    network: Network | None = None  # a roster's, with all of its columns
    identity: Identity | None = None
    saved: list[list[str]] | None = None  # the rows of a workbook's sheet of settings
    resumed: bool = False  # from such a sheet, whose column of classes is then ours to replace

    def arcs(self) -> Sparse:
        n, rows = len(self.nodes), np.array(self.choices or [], dtype=float).reshape(-1, 3)
        return sparse.csr_array((rows[:, 2], tuple(rows[:, :2].T.astype(int))), shape=(n, n))

    @property
    def word(self) -> str:
        """What a person would call these classes."""
        n, k = len(self.nodes), len(self.classes)
        return "team" if k > 2 and n <= _LARGEST_TEAM * k else "class"

    @property
    def separate(self) -> Separate | None:
        return next((rule for rule in self.rules if isinstance(rule, Separate)), None)

    def seating(self, labels: Sequence[int], word: str = "class") -> Seating:
        weights = dict(enumerate(self.capacity or [1] * len(self.classes)))
        blocks = [Block(list(range(len(self.nodes))), weights)]
        if (rule := self.separate) and self.class_values:
            blocks = [
                Block(
                    [person for person, own in enumerate(rule.values) if own == value],
                    {c: weight for c, weight in weights.items() if self.class_values[c] == value},
                    f" for {printable(rule.attribute, 60)} {printable(value, 60)}",
                )
                for value in dict.fromkeys(self.class_values)
            ]
        return Seating(self.names, self.classes, blocks, labels, word)

    def check(self, labels: Sequence[int], word: str = "class") -> list[RuleReport]:
        seating = self.seating(labels, word)
        return [finding for rule in self.rules for finding in rule.check(seating)]

    def in_order(self) -> list[int]:
        """Everybody, by surname where that is known."""
        surnames = self.surnames or self.names
        return sorted(
            range(len(self.nodes)),
            key=lambda p: (
                natural_order(surnames[p]),
                natural_order(self.names[p]),
                str(self.nodes[p]),
            ),
        )

    def stored(self) -> dict[str, Any]:
        """Plain values, so that a pickle names no private class."""
        rules = [(rule.kind, vars(rule)) for rule in self.rules]
        return vars(self) | {"rules": rules, "original": self.original and self.original.stored()}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Setting:
        rules = [BY_KIND[kind](**fields) for kind, fields in stored["rules"]]
        original = stored["original"] and Original.restored(stored["original"])
        return replace(cls(**stored), rules=rules, original=original)
