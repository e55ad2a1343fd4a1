"""The search as a whole: many starts, of which the best are recombined again and again."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from .. import measures
from ..threads import single_blas_thread, thread_map
from ..types import Array, Progress
from .cycle import Outcome, cycle, polish
from .feasibility import nearest_table
from .repair import repair
from .task import Task

_EQUAL = 1e-9  # costs that differ by less than this share are equally good
_LARGEST_POOL = 256
_KNOWN_TABLES = 12

_Job = Callable[[np.random.Generator], Outcome]


class Answer(NamedTuple):
    """Labels and their cost, which is infinite if they break a bound."""

    labels: Array
    cost: float


def better(task: Task, old: Answer, new: Answer) -> Answer:
    """The answer with the lower cost or, of equally good ones, the more cohesive."""
    if math.isfinite(old.cost) and math.isclose(old.cost, new.cost, rel_tol=_EQUAL, abs_tol=1e-15):
        if np.array_equal(old.labels, new.labels):
            return old
        return max(old, new, key=lambda answer: measures.cohesion(task.adjacency, answer.labels))
    return old if old.cost < new.cost else new


def _cycles(task: Task, effort: float) -> int:
    """Small graphs get many cycles, as they cost little. The count never depends on the clock."""
    size = (task.level.n + len(task.level.indices)) / 4000
    return max(1, round(effort * min(160 * max(size, 1) ** -0.75 + 2, 2 * task.level.n)))


class _Runner:
    """Runs batches of cycles, and forces those that end outside the bounds into them."""

    def __init__(
        self,
        task: Task,
        known: Array | None,
        total: int,
        rng: np.random.Generator,
        progress: Progress,
    ) -> None:
        self._task, self._rng, self._progress = task, rng, progress
        self._known = deque([] if known is None else [known], _KNOWN_TABLES)
        self._total = self.left = total
        self._programs = 1 + total // 50

    def _outcomes(self, jobs: Sequence[_Job]) -> Iterator[Outcome]:
        calls = [
            partial(job, rng) for job, rng in zip(jobs, self._rng.spawn(len(jobs)), strict=True)
        ]
        return thread_map(lambda call: call(), calls, parallel=True)

    def _answer(self, outcome: Outcome, fallback: Answer) -> Answer:
        bounds = self._task.bounds
        if outcome.best is None or not bounds.allow(bounds.table(outcome.best)):
            return fallback
        return better(self._task, fallback, Answer(outcome.best, outcome.cost))

    def __call__(self, jobs: Sequence[_Job]) -> list[Answer]:
        task = self._task
        answers, outside = [], {}
        for number, outcome in enumerate(self._outcomes(jobs)):
            answers.append(self._answer(outcome, Answer(outcome.last, math.inf)))
            if task.bounds.allow(table := task.bounds.table(outcome.last)):
                self._known.append(table)
            else:
                outside[number] = outcome
            self.left -= 1
            self._progress("searching", 1 - self.left / self._total)

        # An integer program is slow, so only an end that could beat the whole batch gets one.
        promising = min(outside.values(), key=lambda outcome: outcome.last_cost, default=None)
        least = min(answer.cost for answer in answers)
        if self._programs and promising and promising.last_cost < least:
            self._programs -= 1
            nearest = nearest_table(task.bounds, task.bounds.table(promising.last))
            self._known.extend([] if nearest is None else [nearest])
        if self._known:
            forced = {n: repair(task, outcome.last, self._known) for n, outcome in outside.items()}
            polished = self._outcomes([partial(polish, task, labels) for labels in forced.values()])
            for (n, labels), outcome in zip(forced.items(), polished, strict=True):
                kept = answers[n] if math.isfinite(answers[n].cost) else Answer(labels, math.inf)
                answers[n] = self._answer(outcome, kept)
        return answers


@single_blas_thread()
def search(
    task: Task,
    known: Array | None,
    starts: Sequence[Array],
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Array:
    """The best labels found. They keep the bounds if any did, and always given a `known` table."""
    run = _Runner(task, known, _cycles(task, effort), rng, progress)
    fresh = min(max(run.left // 3, 2 - len(starts), 1), _LARGEST_POOL)
    pool = run([partial(polish, task, s) for s in starts] + [partial(cycle, task, [])] * fresh)
    while run.left > 0:
        pool.sort(key=lambda answer: answer.cost)
        count = min(len(pool), max(2, run.left // 3))  # fewer go on as the budget runs out
        partners = (np.arange(count) + rng.integers(1, len(pool), count)) % len(pool)
        pairs = [[pool[i].labels, pool[j].labels] for i, j in enumerate(partners)]
        for i, child in enumerate(run([partial(cycle, task, pair) for pair in pairs])):
            pool[i] = better(task, pool[i], child)
    least = min(answer.cost for answer in pool)
    best = [answer for answer in pool if answer.cost <= least + 2 * _EQUAL * abs(least)]
    return reduce(partial(better, task), best).labels
