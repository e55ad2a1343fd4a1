"""The search from an earlier partition, in which each node has a home.

A local repair finds few moves that meet the rules, and an integer program takes over what that
cannot do. Annealing then chooses who moves, with the number of moves as a constraint.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from .. import matrices
from ..threads import thread_map
from ..types import IntArray, Progress
from . import program
from .cycle import Outcome, polish
from .program import Exact
from .search import cycle_count
from .settle import settled
from .structure import Structure
from .task import Task

_SPREAD_ROUNDS = 30  # steps from a labelled node, over which a newcomer takes a neighbour's label
_HEATS = (0.02, 0.08)  # of the two runs in a round: which suits depends on how tight the budget is
_CYCLES_PER_ROUND = 3  # of a fresh search, for each round of this one
_REPAIRS = 4  # from starts that were settled in different ways
_SMALL_TABLE = 1500  # entries, up to which the program is quick enough to try for fewer moves
_DEAR_MOVE = 5.0  # in a typical node's edges: the cost of a move while annealing repairs


def structure_of(task: Task) -> Structure:
    assert task.structure is not None, "a task with homes has a structure"
    return task.structure


def with_budget(task: Task, max_moves: int) -> Task:
    return replace(task, structure=structure_of(task)._replace(max_moves=max_moves))


def spread(task: Task) -> IntArray:
    """Everybody at home, and each newcomer in the community to which it has the most weight."""
    labels, n, k = structure_of(task).home.copy(), task.level.n, task.bounds.k
    for _ in range(_SPREAD_ROUNDS):
        new, old = np.flatnonzero(labels < 0), np.flatnonzero(labels >= 0)
        members = sparse.csr_array((np.ones(len(old)), (old, labels[old])), shape=(n, k))
        links = task.adjacency[new] @ members
        if not links.nnz:
            break
        rows = matrices.per_entry(links, new)
        order = np.lexsort((links.data, rows))
        last = order[np.append(np.diff(rows[order]) > 0, True)]
        labels[rows[last]] = links.indices[last]
    rest = np.flatnonzero(labels < 0)
    by_size = np.argsort(np.bincount(labels[labels >= 0], minlength=k), kind="stable")
    labels[rest] = by_size[np.arange(len(rest)) % k]
    return labels


def least_moves(task: Task, labels: IntArray) -> int:
    """A lower bound on the moves from home, given labels in which everybody is at home.

    A move changes two communities, and each of their bounds by at most what one node carries.
    """
    structure, limits, loads = structure_of(task), task.model.bounds, task.bounds.arrays.loads
    totals, parts = task.bounds.loads(labels), np.arange(task.bounds.k)
    counts, base = loads[:, : len(limits.base)], loads[:, limits.base]
    steps = [np.abs(counts - share * base).max(axis=0) for share in (limits.low, limits.high)]
    steps = np.maximum(np.maximum(*steps), np.where(limits.least > 0, counts.max(axis=0), 1e-9))
    needed = np.ceil((limits.excess(totals, parts) - limits.rounding).clip(0) / steps)
    too_small = totals[:, 0] < limits.sizes[np.minimum(parts, len(limits.sizes) - 1), 0]
    by_sizes = max(needed[too_small, 0].sum(), needed[~too_small, 0].sum())
    by_bounds = max(by_sizes, needed.max(), np.ceil(needed.max(axis=1).sum() / 2))
    has_home = structure.home >= 0
    forced = np.count_nonzero(structure.against_pins(labels) & has_home)
    return int(max(forced, by_bounds - np.count_nonzero(~has_home)))


def trimmed(task: Task, labels: IntArray, least: int, rng: np.random.Generator) -> IntArray | None:
    """Allowed labels near to settled ones, with few nodes away from home."""
    from .relocate import relocated

    return relocated(task, labels, rng, least)


def _annealed(
    task: Task, labels: IntArray, least: int, rng: np.random.Generator
) -> IntArray | None:
    """The same by annealing, which can move many nodes a little way, and units."""
    cost = _DEAR_MOVE * max(float(task.level.outward.mean()), 1.0)
    dear = structure_of(task)._replace(max_moves=task.level.n, move_cost=cost)
    found = polish(replace(task, structure=dear), labels, rng, raw=True, heat=_DEAR_MOVE / 4).best
    return None if found is None else trimmed(task, found, least, rng)


def nearest_allowed(task: Task, rng: np.random.Generator, most: int | None = None) -> Exact:
    """Allowed labels with few moves from home, and a number of moves that no labels can beat.

    With `most`, any labels with so few moves will do, and the integer program is not asked.
    """
    structure, guess = structure_of(task), spread(task)
    if task.allows(guess):
        return Exact(guess)
    least, found = least_moves(task, guess), []
    enough = least if most is None else most
    for attempt in range(_REPAIRS if least <= enough else 0):
        start = settled(task.level, structure, guess, task.bounds.k, rng, reach=attempt % 2)
        repair = _annealed if attempt >= _REPAIRS / 2 else trimmed
        if start is not None and (labels := repair(task, start, enough, rng)) is not None:
            found.append(labels)
        if found and (
            structure.moves(found[-1]) <= enough or task.bounds.census.is_counted and attempt
        ):
            break
    best = min(found, key=structure.moves, default=None)
    if most is not None or best is not None and structure.moves(best) <= least:
        return Exact(best, False, least)
    exact = program.solve(task, guess, _SMALL_TABLE if found else program.MOST_ENTRIES)
    if exact.labels is not None and (labels := trimmed(task, exact.labels, least, rng)) is not None:
        best = min([*found, labels], key=structure.moves)
    return Exact(best, exact.impossible and best is None, max(least, exact.least_moves))


def improve(
    task: Task, labels: IntArray, effort: float, rng: np.random.Generator, progress: Progress
) -> IntArray:
    """The best labels found from some that keep every rule and the budget of moves."""
    structure = structure_of(task)
    if not (free := np.count_nonzero(structure.home < 0) + structure.max_moves):
        return labels
    # Where few nodes can move, one round settles them.
    full = cycle_count(task, effort) / _CYCLES_PER_ROUND
    rounds = math.ceil(full * min(1.0, 10 * free / task.level.n))
    best = Outcome(labels, labels)
    for done in range(rounds):
        progress("searching", done / rounds)
        jobs = [partial(polish, task, labels, rng.spawn(1)[0], True, heat) for heat in _HEATS]
        for outcome in thread_map(
            lambda job: job(), jobs, parallel=True, bytes_each=task.cycle_bytes // 4
        ):
            improved = (outcome.alone, outcome.cost) < (best.alone, best.cost)
            if improved and outcome.best is not None and task.allows(outcome.best):
                best, labels = outcome, outcome.best
    return labels
