"""From a problem to labels: what the counts can decide, and then the core's search."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import _options
from .._core import matrices
from .._core.communities import feasibility
from .._core.communities.objectives import OBJECTIVES
from .._core.spectral.spectrum import spectrum
from .._core.types import IntArray, Progress
from .._errors import ConvergenceError, InfeasibleError, InputError
from .._messages import arg
from .._network.selection import Selection
from .._text import counted
from . import out_of_reach
from .node_rules import NodeRules
from .problem import Problem, ProportionalMethod
from .proportional_bounds import HIGHEST
from .warm_start import WarmStart

if TYPE_CHECKING:
    from .._core.communities.solve import Solution, Solver, Start

_TRIED_KS = 20  # for a first partition within the bounds, if k is free
_MOST_SPECTRAL_K = 32  # beyond this, an embedding costs more than it adds


class Searched(NamedTuple):
    """Labels, with the problem whose rules they keep."""

    problem: Problem  # with the highest min_ratio as a number
    labels: IntArray
    is_highest: bool = False  # it is proved that no higher min_ratio can be kept
    needed_moves: int = 0  # the fewest that were found
    least_moves: int = 0  # no labels have fewer


def _solver(problem: Problem, progress: Progress) -> Solver:
    from .._core.communities.solve import Solver

    return Solver(problem.method.effort, problem.method.seed, progress)


def _decided(problem: Problem, progress: Progress) -> tuple[Problem, IntArray | None]:
    """The problem at a k that the counts allow, with a table that shows it if they alone decide."""
    if (heads := problem.bounds.on_heads()) is None:
        return problem, None
    progress("checking the bounds", 0.0)
    most = problem.max_k or heads.k
    tried = range(heads.k, min(most, heads.k + _TRIED_KS) + 1)
    proved = tried[-1] >= most
    for k in tried:
        verdict = feasibility.decide(heads.with_k(k), feasibility.SECONDS / len(tried))
        if verdict.table is not None:
            table = verdict.table if problem.bounds.census.is_counted else None
            return replace(problem, bounds=problem.bounds.with_k(k)), table
        proved &= verdict.impossible
    if proved:
        raise out_of_reach.by_counts(problem, True)
    return problem, None


def _highest_by_counts(problem: Problem) -> tuple[float, bool]:
    """The highest min_ratio that the counts allow, and whether that is proved."""
    if (heads := problem.bounds.on_heads()) is None:
        return 1.0, True
    if (verdict := feasibility.decide(heads, 1.0)).table is not None:
        return 1.0, True
    ratio, proved = feasibility.best_ratio(heads)
    return ratio or 0.0, proved and (verdict.impossible or (ratio or 0) < 0.999)


def _spectral_start(problem: Problem, regularization: _options.Regularization) -> IntArray | None:
    """A fair spectral partition. The search can do without."""
    network, k, seed = problem.network, problem.bounds.k, problem.method.seed
    with suppress(InputError, ConvergenceError):
        found = spectrum(
            network.adjacency,
            network.members,
            k,
            normalized=True,
            regularization=regularization,
            entropy=seed,
            connected=network.connected,
            rough=True,
        )
        return found.labels(k, seed)
    return None


def _starts(problem: Problem) -> list[Start]:
    """Spectral clustering knows nothing of sizes, so it is no start for given parts."""
    if problem.max_k or problem.method.parts or problem.bounds.k > _MOST_SPECTRAL_K:
        return []
    # Without regularization it finds the small pieces that the ratios like.
    is_ratio = OBJECTIVES[problem.method.objective].divisor is not None
    starts: list[Start] = [partial(_spectral_start, problem, "auto")]
    return starts + [partial(_spectral_start, problem, 0.0)] * is_ratio


def _checked(problem: Problem, found: Solution) -> IntArray:
    if found.allowed:
        return found.labels
    if problem.bounds.census.is_counted and (
        problem.structure is None or problem.structure.is_free
    ):
        raise out_of_reach.by_counts(problem, found.impossible)
    raise out_of_reach.by_search(problem, found.labels, found.ratio, found.impossible)


def _afresh(problem: Problem, progress: Progress) -> Searched:
    wants_highest, ceiling, proved = problem.method.min_ratio == HIGHEST, 1.0, False
    if wants_highest:
        ceiling, proved = _highest_by_counts(problem)
    problem, table = _decided(problem.at_ratio(ceiling), progress)
    n, k = len(problem.network.nodes), problem.bounds.k
    known = table if problem.structure is None else None
    if known is not None and (k == n or max(k, problem.max_k or 0) == 1):
        return Searched(problem, np.arange(n) % k, proved)
    progress("searching", 0.0)
    solver, task = _solver(problem, progress), problem.task()
    if wants_highest and not task.is_counted and problem.network.groupings:
        found = solver.highest(task)
        problem, proved = problem.at_ratio(found.ratio or 0), proved and found.ratio == ceiling
    else:
        found = solver.afresh(task, known, _starts(problem))
    labels = _checked(problem, found)
    is_numbered = problem.rules.pinned or not problem.bounds.is_even
    labels = labels if is_numbered else matrices.largest_first(labels, problem.network.people)
    return Searched(problem, labels, proved)


def _from_homes(problem: Problem, max_moves: int | None, progress: Progress) -> Searched:
    """With min_ratio="highest", the ratio is raised as far as the budget of moves allows."""
    from .._core.communities.anchored import structure_of, with_budget

    wants_highest = problem.method.min_ratio == HIGHEST
    first, table = _decided(problem.at_ratio(0) if wants_highest else problem, progress)
    solver, task = _solver(problem, progress), first.task()
    found = solver.fewest_moves(task, table)
    labels = _checked(first, found)
    needed = structure_of(task).moves(labels)
    if max_moves is not None and needed > max_moves:
        raise InfeasibleError(
            f"To meet the bounds, the fewest found was {counted(needed, 'move')}, but "
            f"{arg('max_moves')} is {max_moves}. Use {arg('max_moves', needed)} or more."
        )
    task = with_budget(task, min(max(needed, max_moves or 0), len(labels)))
    if wants_highest:
        ratio, labels = solver.highest_within(task.with_bounds(problem.bounds), labels)
        problem = problem.at_ratio(ratio)
        task = task.with_bounds(problem.bounds)
    return Searched(problem, solver.improved(task, labels), False, needed, found.least_moves)


def searched(
    method: ProportionalMethod,
    network: Selection,
    rules: NodeRules,
    warm: WarmStart | None,
    progress: Progress,
) -> Searched:
    """The labels, with no warning about them."""
    if warm:
        home, k = warm.homes(network, method.given_k)
        return _from_homes(
            Problem.of(replace(method, k=k), network, rules, home), warm.max_moves, progress
        )
    if rules.pinned and not method.given_k:  # pins name communities, so k is chosen without them
        free = searched(method, network, replace(rules, pinned={}), None, progress).labels
        method = replace(method, k=max(int(free.max()) + 1, rules.least_k))
    return _afresh(Problem.of(method, network, rules), progress)
