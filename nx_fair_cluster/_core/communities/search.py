"""The memetic algorithm: a population of partitions, the best of which are recombined."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from ..measures import Split
from ..threads import single_blas_thread, thread_map
from ..types import Array, Progress
from .cycle import Outcome, cycle, from_leiden, polish
from .exchange import exchange
from .repair import repair
from .task import Task

_EQUAL = 1e-9  # costs that differ by less than this share are equally good
_SMALLEST_POOL = 4  # if the cycles allow: on a large graph, the start decides more than the rest
_LARGEST_POOL = 256  # bounds the memory at a high effort
_KNOWN_TABLES = 12  # feasible tables that are kept as targets for `repair`
_SMALL_GRAPH = 4000  # nodes and entries; up to here a graph gets the most cycles
_MOST_CYCLES, _LEAST_CYCLES = 160, 2
# The cut alone has many more local optima than modularity, above all with connected parts.
_LEAST_CUT_CYCLES, _ZONING_EFFORT = 8, 3
_HASTE = 0.5  # cycles; with a smaller budget on a large graph, there is one short one
_CYCLE_DECAY = 0.79  # the cycles fall with this power of the graph's size
_FREE_K_EFFORT = 1.5  # as the starts are spread over several k
_MANY = 16  # communities, from which Leiden gives a better start than random labels
_LEAST_LEIDENS = 2  # starts, at any k: coarsening alone mixes up communities that share hubs

# Under tight bounds a large graph gains much from long runs of swaps after its cycles.
_TIGHT_FROM = 1000  # nodes; on fewer, every cycle is long enough
_TIGHT_ROOM = 2  # people between the least and the most of a group, for most nodes' groups
_LIKELY_K = 5  # at which the bounds are judged, if k is free
_PARTNERS = 2  # nodes of its own kind in each community, that a typical node needs for swaps
_MANY_BOUNDS = 32  # from here on a cycle is so slow that swaps take over most of its work
_FEWER_CYCLES = 0.2  # the share of the cycles that then remain
_SWAP_ROUNDS = ((4, 200), (2, 2000))  # how many of the best answers get how many sweeps
_MOST_SWEPT = 10_000  # nodes; a larger graph gets fewer sweeps
_MOST_SWAPPED_K = 64  # with more communities, a random partner is hardly ever in the right one

_Job = Callable[[np.random.Generator], Outcome]


class Answer(NamedTuple):
    """Labels, how many they leave alone, and their cost. Both are infinite outside the bounds."""

    labels: Array
    alone: float = math.inf
    cost: float = math.inf
    violation: float = 0.0  # by which those outside the bounds are ranked

    @property
    def rank(self) -> tuple[float, ...]:
        return self.alone, self.cost, self.violation


def better(task: Task, old: Answer, new: Answer) -> Answer:
    """The answer with fewer alone, then the lower cost, then the more cohesive."""
    if old.alone == new.alone < math.inf and math.isclose(
        old.cost, new.cost, rel_tol=_EQUAL, abs_tol=1e-15
    ):
        if np.array_equal(old.labels, new.labels):
            return old
        return max(old, new, key=lambda answer: Split.of(task.adjacency, answer.labels).cohesion())
    return old if old.rank < new.rank else new


def _budget(task: Task, effort: float) -> float:
    """Small graphs get many cycles, as they cost little. The count never depends on the clock."""
    size = max((task.level.n + len(task.level.indices)) / _SMALL_GRAPH, 1)
    count = _MOST_CYCLES * size**-_CYCLE_DECAY + _LEAST_CYCLES
    if task.is_cut_alone:
        count = max(count * (_ZONING_EFFORT if task.is_connected else 1), _LEAST_CUT_CYCLES)
    count = min(count, 2 * task.level.n * (_ZONING_EFFORT if task.is_connected else 1))
    return effort * count * (_FREE_K_EFFORT if task.max_k else 1)


def cycle_count(task: Task, effort: float) -> int:
    return max(1, round(_budget(task, effort)))


def _is_tight(task: Task) -> bool:
    """Whether most nodes have partners for swaps, and a group whose counts can hardly vary."""
    bounds, sizes = task.bounds, task.bounds.census.sizes
    k = max(bounds.k, min(task.max_k or 0, _LIKELY_K))
    if task.level.n < _TIGHT_FROM or k > _MOST_SWAPPED_K or not task.is_counted:
        return False
    if np.median(sizes[task.level.kind]) < _PARTNERS * k:
        return False
    for own in bounds.shares:
        totals = sizes @ own.members
        room = own.most(totals.sum() // k) - own.least(totals.sum() // k)
        if 2 * totals[room <= _TIGHT_ROOM].sum() > totals.sum():
            return True
    return False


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

    def _outcomes(self, jobs: Sequence[_Job]) -> Iterator[Outcome]:
        calls = [
            partial(job, rng) for job, rng in zip(jobs, self._rng.spawn(len(jobs)), strict=True)
        ]
        return thread_map(
            lambda call: call(), calls, parallel=True, bytes_each=self._task.cycle_bytes
        )

    def _answer(self, outcome: Outcome, fallback: Answer) -> Answer:
        if outcome.best is None or not self._task.allows(outcome.best):
            return fallback
        return better(self._task, fallback, Answer(outcome.best, outcome.alone, outcome.cost))

    def _forced(self, labels: Array, rng: np.random.Generator) -> Outcome:
        task, within = self._task, None
        if task.is_counted:
            within = repair(task, labels, self._known, rng)
        elif not task.is_connected and (
            not task.structure or task.structure.is_settled(task.level, labels)
        ):
            from .relocate import relocated

            within = relocated(task, labels, rng)
        return (
            Outcome(labels) if within is None else polish(task, within, rng)._replace(last=within)
        )

    def __call__(self, jobs: Sequence[_Job]) -> list[Answer]:
        task = self._task
        answers, outside = [], {}
        for number, outcome in enumerate(self._outcomes(jobs)):
            answers.append(self._answer(outcome, Answer(outcome.last)))
            if not task.allows(outcome.last):
                outside[number] = outcome.last
            elif task.is_counted:
                self._known.append(task.table(outcome.last))
            self.left -= 1
            self._progress("searching", 1 - self.left / self._total)

        polished = self._outcomes([partial(self._forced, labels) for labels in outside.values()])
        for n, outcome in zip(outside, polished, strict=True):
            if not math.isfinite(answers[n].cost):
                answers[n] = Answer(outcome.last, violation=task.violation(outcome.last))
            answers[n] = self._answer(outcome, answers[n])
        return answers


def _from_start(task: Task, start: Callable[[], Array | None], rng: np.random.Generator) -> Outcome:
    labels = start()
    return cycle(task, [], rng) if labels is None else polish(task, labels, rng, raw=True)


def _fresh(task: Task, count: int) -> list[_Job]:
    """Cycles that start from nothing: from random labels or from Leiden's communities."""
    from_leidens = max(count // 4, min(_LEAST_LEIDENS, count - 1))
    if task.max_k or task.bounds.k >= _MANY:
        from_leidens = max(from_leidens, (count + 1) // 2, min(_LEAST_LEIDENS, count))
    jobs: list[_Job] = [
        partial(from_leiden, task, task.hasty or number % 2 == 1) for number in range(from_leidens)
    ]
    ks = np.full(count - from_leidens, task.bounds.k)
    if task.max_k:
        least = max(task.bounds.k, min(2, task.max_k))
        most = max(least, min(2 * task.max_k // 3, max(2 * least, 2 * _MANY)))
        ks = np.geomspace(most, least, len(ks)).round().astype(int)
    return jobs + [partial(cycle, task.with_k(int(k)), []) for k in ks]


@single_blas_thread()
def search(
    task: Task,
    known: Array | None,
    starts: Sequence[Callable[[], Array | None]],
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Array:
    """The best labels found. They keep the rules if any did, and are otherwise the nearest.

    Given a `known` table, which only a counted task can have, they always keep them.

    `starts` make labels to begin from, while other cycles run.
    """
    swap_rounds = _SWAP_ROUNDS if _is_tight(task) else ()
    slow = len(task.model.bounds.base) > _MANY_BOUNDS and not task.model.objective.is_ratio
    hasty = _budget(task, effort) < _HASTE and task.level.n > _TIGHT_FROM
    task = replace(task, brief=slow and bool(swap_rounds), hasty=hasty)
    cycles = cycle_count(task, effort * (_FEWER_CYCLES if task.brief else 1))
    swap_runs = sum(count for count, _ in swap_rounds)
    cycles -= cycles == _SMALLEST_POOL - 1  # which is too few to recombine two pairs
    run = _Runner(task, known, cycles + swap_runs, rng, progress)
    missing = max(min(_SMALLEST_POOL, cycles - 1), 2) - len(starts)
    fresh = min(max(cycles // 3, missing, 1), _LARGEST_POOL)
    fresh += (fresh + len(starts)) % 2  # the odd one out would leave a core idle
    fresh = int(not starts) if hasty else fresh
    pool = run([partial(_from_start, task, s) for s in starts] + _fresh(task, fresh))
    while run.left > swap_runs:
        pool.sort(key=lambda answer: answer.rank)
        count = min(len(pool), max(2, run.left // 3))  # fewer go on as the budget runs out
        partners = (np.arange(count) + rng.integers(1, len(pool), count)) % len(pool)
        pairs = [[pool[i].labels, pool[j].labels] for i, j in enumerate(partners)]
        for i, child in enumerate(run([partial(cycle, task, pair) for pair in pairs])):
            pool[i] = better(task, pool[i], child)
    for count, sweeps in swap_rounds:
        # By cost alone, as the swaps have yet to find everybody a neighbour.
        chosen = sorted(pool, key=lambda answer: answer.cost)[:count]
        length = int(effort * sweeps * min(1, _MOST_SWEPT / task.level.n))
        jobs = [
            partial(exchange, task, own.labels, length) for own in chosen if own.cost < math.inf
        ]
        pool += run(jobs)
    alone, least, violation = min(answer.rank for answer in pool)
    best = [a for a in pool if a.rank <= (alone, least + 2 * _EQUAL * abs(least), violation)]
    labels = reduce(partial(better, task), best).labels
    if known is not None and not task.allows(labels):  # k is free, and no cycle's k has worked
        dealt = repair(task, np.arange(task.level.n) % len(known), [known], rng)
        assert dealt is not None
        outcome = polish(task, dealt, rng)
        return outcome.best if outcome.best is not None and task.allows(outcome.best) else dealt
    return labels
