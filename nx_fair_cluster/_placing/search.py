"""From a setting to the search's arrays, and from the search's failures to errors."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from .._core.classes import conflict, search
from .._core.classes.blocks import allotments
from .._core.classes.cohort import Classes, Limits, cohort_of, even_limits
from .._core.classes.relax import Relaxer
from .._core.classes.teams.search import fewest_friendless
from .._core.types import IntArray, Progress
from .._errors import InfeasibleError, InputError, UndecidedError
from .._messages import arg
from .._network.groups import codes_of, in_order
from .._network.selection import MOST_ENTRIES
from .._text import counted, listed, printable
from .rules.base import Terms
from .setting import Setting
from .wording import between, bullets

_MOST_COUNTS = 20_000_000  # classes times values
_MOST_ALLOTMENTS = 40  # of classes to the values of `separate`, that are tried


class Found(NamedTuple):
    setting: Setting  # with what the search has settled
    labels: IntArray
    exact: bool  # no rule was widened
    friendless_bound: int


def _terms(rules: Any) -> Terms:
    terms = Terms()
    for rule in rules:
        rule.add_terms(terms)
    return terms


def _conflict(setting: Setting, classes: Classes) -> InfeasibleError:
    rules = [rule for rule in setting.rules if _terms([rule]).constraints]
    places = conflict.smallest(classes, _terms(rules).constraints)
    anywhere = setting.seating([0] * len(setting.nodes))
    lines = [finding.rule for place in places for finding in rules[place].check(anywhere)]
    low, high = classes.sizes()
    where = f"{len(low)} classes of {between(low.min(), high.max())} people"
    if rule := setting.separate:
        counts = Counter(setting.class_values)
        shared = listed([f"{count} for {value}" for value, count in counts.items()])
        where += f" that do not mix {printable(rule.attribute, 60)} ({shared})"
    these = "These rules cannot all hold" if len(lines) > 1 else "This rule cannot hold"
    return InfeasibleError(f"{these} in {where}. Drop or change one:{bullets(lines)}")


def _classes(setting: Setting, terms: Terms, size: int | None) -> tuple[Setting, Classes]:
    """The classes' sizes, and with `separate` the value that each is for."""
    n, k, home = len(setting.nodes), len(setting.classes), np.array(setting.home)
    weights = np.array(setting.capacity or [1] * k)
    if not (rule := setting.separate):
        return setting, Classes.even(n, k)._replace(weights=weights)
    values = in_order(set(rule.values))
    block, most = codes_of(rule.values, values), np.array(setting.capacity or [size or n] * k)

    def settled(classes: Classes) -> tuple[Setting, Classes]:
        return replace(setting, class_values=[values[b] for b in classes.block]), classes

    roomiest = next(allotments(weights, most, block, [], home), None)
    if roomiest is None:
        people = listed([f"{count} {value}" for value, count in Counter(rule.values).items()])
        raise InfeasibleError(
            f"No way was found to give each value of {arg('separate', rule.attribute)} whole "
            f"classes that hold it ({people}). Add a class, or more places."
        )
    failed = []
    for classes in islice(
        allotments(weights, most, block, terms.constraints, home), _MOST_ALLOTMENTS
    ):
        impossible = conflict.plainly_impossible(classes, terms.constraints)
        if not (impossible or terms.constraints and conflict.solve(classes, terms.constraints)[1]):
            chosen, _ = settled(classes)
            largest = classes.sizes()[1].max()
            if not setting.capacity and largest > roomiest.sizes()[1].max():
                chosen.doubts = [
                    *setting.doubts,
                    f"The rules about people leave a class of {largest}, where none would "
                    f"otherwise have more than {roomiest.sizes()[1].max()}.",
                ]
            return chosen, classes
        failed.append(classes)
    if len(failed) == _MOST_ALLOTMENTS:
        raise UndecidedError(
            f"Of the first {_MOST_ALLOTMENTS} ways to give whole classes to each value of "
            f"{arg('separate', rule.attribute)}, none keeps everybody apart, together and pinned, "
            "and the others were not tried. Drop some of those rules."
        )
    raise _conflict(*settled(failed[0] if failed else roomiest))


def _is_only_allotment(setting: Setting, size: int | None) -> bool:
    """Whether `separate` leaves no choice of how many classes, and how large, each value gets."""
    if not (rule := setting.separate) or len(totals := Counter(rule.values)) == 1:
        return True
    if len(set(setting.capacity or [1])) > 1:
        return False
    most = setting.capacity[0] if setting.capacity else size or len(setting.nodes)
    return sum(math.ceil(people / most) for people in totals.values()) == len(setting.classes)


def _columns(classes: Classes, terms: Terms) -> tuple[IntArray, Limits, Limits]:
    """Where each person is counted, the limits wanted, and those without `none_or_two`."""
    n, k = len(classes.person_block), len(classes.block)
    columns, tolerance, paired = [np.zeros(n, dtype=int)], [0], [False]
    for name in {**terms.tolerance, **terms.values}:
        groups = in_order(set(terms.values[name]) - {None})
        codes = codes_of(terms.values[name], groups).astype(np.int64)
        keys = classes.person_block * len(groups) + codes  # each block counts on its own
        present = np.unique(keys[codes >= 0])
        columns.append(np.where(codes >= 0, len(paired) + np.searchsorted(present, keys), -1))
        tolerance += [terms.tolerance.get(name, n)] * len(present)
        paired += [(name, groups[key % len(groups)]) in terms.no_single for key in present]
    for what, count, most in (("Classes", k, _MOST_COUNTS), ("People", n, MOST_ENTRIES)):
        if count * len(paired) > most:
            raise InputError(
                f"{what} times values may be {most:,}, not {count * len(paired):,}. Even out "
                "fewer values."
            )
    table = np.column_stack(columns)
    wanted, even = (
        even_limits(
            classes, table, tolerance=np.array(tolerance), no_single=own, scores=len(terms.scores)
        )
        for own in (np.array(paired), np.zeros(len(paired), dtype=bool))
    )
    return table, wanted, even


def _too_many_moves(setting: Setting, labels: IntArray, allowed: int) -> InfeasibleError:
    home = np.array(setting.home)
    findings = setting.check(np.where(home >= 0, home, labels).tolist())
    new = [setting.names[person] for person in np.flatnonzero(home < 0)]
    needed = counted(int(((home >= 0) & (home != labels)).sum()), "move")
    return InfeasibleError(
        f"To meet the rules, the fewest found was {needed}, but {arg('max_moves')} is {allowed}. "
        f"As {arg('start')} stands{f', with a place for {listed(new)},' if new else ''} it "
        f"breaks:{bullets([str(finding) for finding in findings if not finding.met])}"
    )


def find_classes(
    setting: Setting,
    *,
    size: int | None,
    max_moves: int | None,
    effort: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Found:
    """Each person's class."""
    n, k, home = len(setting.nodes), len(setting.classes), np.array(setting.home)
    terms, arcs = _terms(setting.rules), setting.arcs()
    setting, classes = _classes(setting, terms, size)
    if conflict.plainly_impossible(classes, terms.constraints):
        raise _conflict(setting, classes)
    columns, wanted, even = _columns(classes, terms)
    limits = wanted
    scores = np.array(terms.scores, dtype=float).reshape(-1, n).T
    cohort = cohort_of(
        arcs, classes, columns=columns, scores=scores, constraints=terms.constraints, home=home
    )

    relaxer = Relaxer(cohort, k, search.first_labels(cohort, limits, rng), rng, progress)
    if not (exact := relaxer.attempt(limits)):
        if not relaxer.attempt(relaxer.loosest(limits)):
            found, impossible = conflict.solve(classes, terms.constraints)
            if impossible:
                raise _conflict(setting, classes)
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
            raise _too_many_moves(setting, labels, max_moves)
        limits = limits._replace(moves=needed if max_moves is None else min(max_moves, n))
    if limits.moves or (home < 0).any():
        labels = search.most_friends(cohort, limits, k, labels, effort, rng, progress)
    labels, bound = fewest_friendless(cohort, limits, labels, effort, rng, progress)
    if (wanted.no_single & ~limits.no_single).any() or not _is_only_allotment(setting, size):
        bound = 0  # it was proved for these limits and classes, but the rules allow others
    beyond_their_block = np.count_nonzero(np.diff(arcs.indptr)) - np.count_nonzero(cohort.chooser)
    return Found(setting, labels, exact, bound + int(beyond_their_block))
