"""From the annealer's teams to better ones, and to a bound."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ...types import IntArray, Progress, part_of
from ..anneal import Annealer
from ..cohort import Cohort, Limits
from ..search import first_labels, mended
from ..state import FRIENDLESS
from . import diving
from .circles import Circles, list_circles, within_bands
from .packing import packing_of
from .program import Program
from .scores import with_first_score

_LARGEST_TEAM = 7
_MOST_PEOPLE = 1500  # beyond these the simplex method takes many minutes
_MENDED_PEOPLE = 800  # in all the solutions that are mended: a small cohort gets several tries
_CHOICE = 0.01  # what a choice that is kept is worth, in friendless people


def _renumbered(cohort: Cohort, labels: IntArray, team_type: IntArray) -> IntArray:
    """The teams under the numbers that their members are allowed, as far as their types permit."""
    k, placed = len(team_type), labels >= 0
    allowed = np.zeros((k, k))
    np.add.at(allowed, labels[placed], cohort.allowed[cohort.pattern[placed]])
    allowed[team_type[:, None] != team_type] = -np.inf
    return np.append(linear_sum_assignment(allowed, maximize=True)[1], -1)[labels]


def _friendless(levels: list[Circles], keys: IntArray) -> int:
    return sum(int(levels[level].friendless[row]) for level, row in keys if level >= 0)


def _friendless_in(cohort: Cohort, limits: Limits, labels: IntArray) -> int:
    return int(Annealer(cohort, limits, labels, len(limits.low), 1.0).state.totals[FRIENDLESS])


def fewest_friendless(
    cohort: Cohort,
    limits: Limits,
    known: IntArray,
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[IntArray, int]:
    """Labels at least as good as the `known` ones, and a lower bound on the friendless."""
    friendless = _friendless_in(cohort, limits, known)
    smallest, largest = limits.low[:, 0].min(), limits.high[:, 0].max()
    if not friendless or largest > _LARGEST_TEAM or len(known) > _MOST_PEOPLE:
        return known, 0
    if (packing := packing_of(cohort, limits)) is None:
        return known, 0
    progress("listing circles of friends", 0.0)
    levels = list_circles(cohort, packing)
    if len(levels) < min(smallest, packing.sizes[-1]):
        return known, 0
    levels = [within_bands(cohort, limits, own) for own in levels]
    program = Program(packing, levels, partial(progress, "proving a bound"))
    # A circle too large to be listed is a listed one and some people, who may seem friendless.
    unlisted = int((np.minimum(limits.high[:, 0], packing.sizes[-1]) - len(levels)).clip(0).sum())
    bound = max(program.bound(friendless + unlisted) - unlisted, 0)
    if bound >= friendless or (cohort.home >= 0).any():
        return known, bound

    if scored := with_first_score(cohort, limits, packing, levels):
        packing, levels = scored
        program = Program(packing, levels, partial(progress, "forming teams"))
    program.report_to(partial(progress, "forming teams"))
    program.use([own.friendless - _CHOICE * own.kept for own in levels])
    ties = sparse.csr_array(
        (cohort.weights, cohort.ties.people, cohort.ties.starts), (len(known),) * 2
    )
    solutions = diving.best_solutions(
        program, ties, lambda keys: _friendless(levels, keys) <= bound, effort, rng
    )
    program.advance(1.0)
    # The program rounds the scores and knows no rule about people, so mending costs some friends,
    # and how many is much a matter of chance.
    tried = solutions[: max(1, round(effort * _MENDED_PEOPLE / len(known)))]
    for number, keys in enumerate(tried):
        labels = _renumbered(cohort, program.teams_of(keys), packing.team_type)
        labels = first_labels(cohort._replace(home=labels), limits, rng)
        report = part_of(partial(progress, "mending"), number, len(tried))
        known = mended(cohort, limits, labels, known, effort, rng, report)
        if _friendless_in(cohort, limits, known) <= _friendless(levels, solutions[0]):
            break
    progress("mending", 1.0)
    return known, bound
