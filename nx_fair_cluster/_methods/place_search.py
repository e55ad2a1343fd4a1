"""From a school's rules to the search's arrays, and from its failures to errors."""

from __future__ import annotations

import numpy as np

from .._core.classes import conflict, search
from .._core.classes.cohort import HardConstraint, Limits, cohort_of, even_limits
from .._core.classes.relax import Relaxer
from .._core.types import Array, Progress, Sparse
from .._errors import InfeasibleError, InputError, UndecidedError
from .._messages import arg
from .._network.groups import Grouping
from .._results.rules import Rules, listed
from .._text import counted

_MOST_COUNTS = 20_000_000  # classes times values
_SHOWN_RULES = 15


def _columns(rules: Rules, groupings: list[Grouping]) -> tuple[Array, Limits, Limits]:
    """Where each person is counted, the limits wanted, and those without `none_or_two`."""
    n, k = len(rules.people), len(rules.classes)
    columns, totals, tolerance, paired = [np.zeros(n, dtype=int)], [n], [0], [False]
    for grouping in groupings:
        columns.append(np.where(grouping.codes >= 0, grouping.codes + len(totals), -1))
        totals += np.bincount(grouping.codes[grouping.codes >= 0]).tolist()
        tolerance += [rules.tolerance if grouping.name in rules.spread else n] * len(
            grouping.groups
        )
        paired += [(grouping.name, group) in rules.none_or_two for group in grouping.groups]
    if k * len(totals) > _MOST_COUNTS:
        raise InputError(f"Classes times values may be {_MOST_COUNTS:,}, not {k * len(totals):,}.")
    wanted, even = (
        even_limits(np.array(totals), k, np.array(tolerance), no_single, len(rules.scores))
        for no_single in (np.array(paired), np.zeros(len(paired), dtype=bool))
    )
    return np.column_stack(columns), wanted, even


def _bullets(lines: list[str]) -> str:
    more = [f"and {len(lines) - _SHOWN_RULES:,} more"] * (len(lines) > _SHOWN_RULES)
    return "".join(f"\n  {line}" for line in lines[:_SHOWN_RULES] + more)


def _conflict(rules: Rules, constraints: list[HardConstraint]) -> InfeasibleError:
    n, k = len(rules.people), len(rules.classes)
    lines = [rules.wording(*constraint) for constraint in conflict.smallest(n, k, constraints)]
    sizes = f"{n // k}" + f" or {n // k + 1}" * bool(n % k)
    these = "These rules cannot all hold" if len(lines) > 1 else "This rule cannot hold"
    return InfeasibleError(
        f"{these} in {k} classes of {sizes} people. Drop or change one:{_bullets(lines)}"
    )


def _too_many_moves(rules: Rules, home: Array, labels: Array, allowed: int) -> InfeasibleError:
    broken = [
        str(rule)
        for rule in rules.check(np.where(home >= 0, home, labels).tolist())
        if not rule.met
    ]
    new = [rules.people[person] for person in np.flatnonzero(home < 0)]
    needed = counted(int(((home >= 0) & (home != labels)).sum()), "move")
    return InfeasibleError(
        f"The fewest found that meets the rules is {needed}, but {arg('max_moves')} is {allowed}. "
        f"As {arg('start')} stands{f', with a place for {listed(new)},' if new else ''} it "
        f"breaks:{_bullets(broken)}"
    )


def find_classes(
    arcs: Sparse,
    rules: Rules,
    groupings: list[Grouping],
    home: Array,
    max_moves: int | None,
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[Array, bool]:
    """Each person's class, and whether no rule was widened."""
    n, k = len(rules.people), len(rules.classes)
    constraints = [
        HardConstraint("pinned", (person,), place) for person, place in sorted(rules.pinned.items())
    ]
    constraints += [HardConstraint("together", people) for people in rules.together]
    constraints += [HardConstraint("apart", people) for people in rules.apart]
    if conflict.plainly_impossible(n, k, constraints):
        raise _conflict(rules, constraints)
    columns, limits, even = _columns(rules, groupings)
    scores = np.array(list(rules.scores.values()), dtype=float).reshape(-1, n).T
    cohort = cohort_of(arcs, columns, scores, constraints, home)

    first = search.first_labels(cohort, k, rng)
    relaxer = Relaxer(cohort, k, first, rng, progress)
    if not (exact := relaxer.attempt(limits)):
        if not relaxer.attempt(relaxer.loosest(limits)):
            found, impossible = conflict.solve(n, k, constraints)
            if impossible:
                raise _conflict(rules, constraints)
            if found is None:
                raise UndecidedError(
                    "In the time allowed, no classes that keep everybody apart, together and "
                    "pinned were found or ruled out. Drop some of those rules."
                )
            relaxer.labels = found
        limits = relaxer.narrowest(limits, even)
    labels = relaxer.labels
    if (home >= 0).any():
        labels = search.fewest_moves(cohort, limits, k, labels, effort, rng, progress)
        needed = int(((home >= 0) & (home != labels)).sum())
        if max_moves is not None and needed > max_moves:
            raise _too_many_moves(rules, home, labels, max_moves)
        limits = limits._replace(moves=needed if max_moves is None else min(max_moves, n))
    if limits.moves or (home < 0).any():
        labels = search.most_friends(cohort, limits, k, labels, effort, rng, progress)
    return labels, exact
