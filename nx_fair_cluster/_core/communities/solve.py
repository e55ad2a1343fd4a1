"""From a task to labels: the search, and what is tried when that finds none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..types import IntArray, Progress, silent
from . import anchored, program
from .cycle import polish
from .ladder import Rung, at_ratio, climb
from .search import search
from .settle import renumbered
from .task import Task

_RUNG_EFFORT = 0.12  # of a whole search, for each ratio that is tried

Start = Callable[[], IntArray | None]


class Solution(NamedTuple):
    """Labels, and what is known about how good they are, or about why there are none."""

    labels: IntArray  # the nearest that were found, unless they are `allowed`
    allowed: bool
    impossible: bool = False  # it is proved that no labels are allowed
    ratio: float | None = None  # if the ladder was climbed: the min_ratio that the labels keep
    least_moves: int = 0  # from home, that any allowed labels have


@dataclass(frozen=True)
class Solver:
    """One call's settings. Each stage has random numbers of its own, so that it can be repeated."""

    effort: float
    seed: int
    progress: Progress = silent

    def _rng(self, stage: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, stage])

    def _from(self, task: Task, labels: IntArray, rng: np.random.Generator) -> IntArray:
        """A search in which some labels take part."""
        return search(task, None, [lambda: labels] * 2, self.effort, rng, self.progress)

    def _exactly(self, task: Task, nearest: IntArray) -> Solution:
        if task.max_k is not None:
            return Solution(nearest, False)
        exact = program.solve(task, nearest)
        if exact.labels is None:
            return Solution(nearest, False, exact.impossible)
        polished = polish(task, exact.labels, self._rng(5)).best
        return Solution(
            exact.labels if polished is None or not task.allows(polished) else polished, True
        )

    def _direct(self, task: Task, known: IntArray | None, starts: Sequence[Start]) -> Solution:
        labels = search(task, known, starts, self.effort, self._rng(2), self.progress)
        if task.allows(labels) or task.is_counted:
            return Solution(labels, task.allows(labels))
        return self._exactly(task, labels)

    def highest(self, task: Task) -> Solution:
        """The best labels at the highest min_ratio up to the task's own that the search reaches."""
        loose, rng = at_ratio(task, 0), self._rng(6)
        brief = replace(self, effort=self.effort * _RUNG_EFFORT, progress=silent)
        if not (first := brief._direct(loose, None, [])).allowed:
            return first

        def attempt(own: Task, labels: IntArray) -> IntArray | None:
            found = brief._from(own, labels, rng)
            return found if own.allows(found) else None

        ratio, labels = climb(task, first.labels, attempt, self.progress)
        found = self._from(task := at_ratio(task, ratio), labels, rng)
        return Solution(found if task.allows(found) else labels, True, ratio=ratio)

    def afresh(self, task: Task, known: IntArray | None, starts: Sequence[Start] = ()) -> Solution:
        """The best labels found. `known` is a table within the bounds, for a counted task."""
        direct = self._direct(task, known, starts)
        if direct.allowed or task.is_counted or not any(task.bounds.min_ratios):
            return direct
        climbed = self.highest(task)
        if not climbed.allowed:
            return direct._replace(impossible=direct.impossible or climbed.impossible)
        if task.allows(climbed.labels):
            return Solution(climbed.labels, True)
        return climbed._replace(allowed=False, impossible=direct.impossible)

    def fewest_moves(self, task: Task, known: IntArray | None) -> Solution:
        """Allowed labels with few nodes away from home. `known` is as for `afresh`."""
        structure, rng = anchored.structure_of(task), self._rng(3)
        near = anchored.nearest_allowed(task, rng)
        if near.labels is not None:
            return Solution(near.labels, True, least_moves=near.least_moves)
        homeless = structure._replace(home=np.full(task.level.n, -1))
        fresh = replace(task, structure=None if structure.is_free else homeless)
        found = self.afresh(fresh, known if fresh.is_counted else None)
        if not found.allowed:
            return found._replace(impossible=found.impossible or near.impossible)
        labels = found.labels
        if task.bounds.is_even:
            labels = renumbered(structure, labels, task.bounds.k)
        fewer = anchored.trimmed(task, labels, near.least_moves, rng)
        return Solution(labels if fewer is None else fewer, True, least_moves=near.least_moves)

    def highest_within(self, task: Task, labels: IntArray) -> Rung:
        """As `highest`, from labels that keep the other rules, and within the budget of moves."""
        structure, rng = anchored.structure_of(task), self._rng(7)

        def attempt(own: Task, _: IntArray) -> IntArray | None:
            found = anchored.nearest_allowed(own, rng, structure.max_moves).labels
            return (
                found
                if found is not None and structure.moves(found) <= structure.max_moves
                else None
            )

        return climb(task, labels, attempt, self.progress)

    def improved(self, task: Task, labels: IntArray) -> IntArray:
        """The best labels found within the budget of moves, from some that are."""
        return anchored.improve(task, labels, self.effort, self._rng(8), self.progress)
