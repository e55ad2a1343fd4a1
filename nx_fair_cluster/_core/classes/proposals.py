"""The neighbourhood: a move, a swap or a three-cycle, of people alone or with a friend."""

from __future__ import annotations

import numpy as np

from ..compiled import helper
from ..random_numbers import next_state, randint, uniform
from ..types import IntArray
from .cohort import Cohort, Limits
from .state import State

PERSON, FROM, TO = range(3)  # the columns of a list of movers

# Shares of the proposals.
_RANDOM_TARGET = 0.12  # go to a random class, the others to that of a tie
_HOMEWARD = 0.4  # of those for somebody who is away from home send them back
_WITH_FRIEND = 0.2  # take a friend along, who would otherwise be left alone
_THREE_WAY = 0.15  # are three-cycles, for when the one who makes room has friends elsewhere
_ONE_WAY = 0.05  # have nobody come back, even if that violates the sizes
_SAMPLES = 3  # members who are drawn to find one of the same kind, whose swap disturbs no count


@helper
def _add_mover(cohort: Cohort, movers: IntArray, count: int, p: int, a: int, b: int) -> int:
    """Add p, and those who must be with p, unless they may not go or are listed already."""
    first, last = cohort.unit.starts[p], cohort.unit.starts[p + 1]
    if not cohort.allowed[cohort.pattern[p], b] or count + last - first > len(movers):
        return count
    for row in range(count):
        if movers[row, PERSON] == p:
            return count
    for entry in range(first, last):
        movers[count, PERSON] = cohort.unit.people[entry]
        movers[count, FROM], movers[count, TO] = a, b
        count += 1
    return count


@helper
def tie_of(cohort: Cohort, p: int, random: np.uint64) -> int:
    """One of p's ties, or p if there is none."""
    first, last = cohort.ties.starts[p], cohort.ties.starts[p + 1]
    return cohort.ties.people[first + randint(random, last - first)] if last > first else p


@helper
def _any_class(cohort: Cohort, p: int, random: np.uint64) -> int:
    """One of the classes that p may be in."""
    first, last = (
        cohort.options.starts[cohort.pattern[p]],
        cohort.options.starts[cohort.pattern[p] + 1],
    )
    return cohort.options.people[first + randint(random, last - first)]


@helper
def _member(
    cohort: Cohort, state: State, c: int, like: int, random: np.uint64
) -> tuple[int, np.uint64]:
    """Somebody in class c; half of the time one who is counted like `like`, if that is quick."""
    p = like
    for _ in range(_SAMPLES if uniform(random, 0) < 0.5 else 1):
        random = next_state(random)
        p = state.members[c, randint(random, state.counts[c, 0])]
        if cohort.kind[p] == cohort.kind[like]:
            break
    return p, random


@helper
def propose(
    cohort: Cohort, limits: Limits, state: State, movers: IntArray, p: int, random: np.uint64
) -> tuple[int, int, int, np.uint64]:
    """List an exchange that takes p elsewhere. Gives its length and the other two classes."""
    labels, a = state.labels, state.labels[p]
    random = next_state(random)
    b = labels[tie_of(cohort, p, random)]
    if 0 <= cohort.home[p] != a and uniform(random, 1) < _HOMEWARD:
        b = cohort.home[p]
    elif uniform(random, 0) < _RANDOM_TARGET or cohort.strength[p] == 0:
        b = _any_class(cohort, p, random)
    if a == b or not cohort.allowed[cohort.pattern[p], b]:
        return 0, b, a, random
    going = _add_mover(cohort, movers, np.int64(0), p, a, b)  # type: ignore[arg-type]
    random = next_state(random)
    if uniform(random, 0) < _WITH_FRIEND:
        friend = tie_of(cohort, p, random)
        if labels[friend] == a:
            going = _add_mover(cohort, movers, going, friend, a, b)
    spare = min(state.counts[a, 0] - limits.low[a, 0], limits.high[b, 0] - state.counts[b, 0])
    needed = going - max(spare, 0) * (uniform(random, 1) < 0.5)
    if uniform(random, 2) < _ONE_WAY or state.counts[b, 0] == 0:
        needed = 0
    three_way = going == 1 and uniform(random, 2) > 1 - _THREE_WAY
    count, c = going, a
    for attempt in range(2 * needed):
        if count - going >= needed:
            break
        other, random = _member(cohort, state, b, p, next_state(random))
        random = next_state(random)
        if count > going and attempt == 1:  # the second to come is a friend of the first
            friend = tie_of(cohort, movers[going, PERSON], random)
            if labels[friend] == b:
                other = friend
        if three_way and count == going:
            c = labels[tie_of(cohort, other, random)]
            if cohort.strength[other] == 0:
                c = _any_class(cohort, other, random)
            c = a if c == b or state.counts[c, 0] == 0 else c
        count = _add_mover(cohort, movers, count, other, b, c)
    if c != a:
        other, random = _member(cohort, state, c, p, next_state(random))
        count = _add_mover(cohort, movers, count, other, c, a)
    room = state.members.shape[1] - count
    fits = max(state.counts[a, 0], state.counts[b, 0], state.counts[c, 0]) <= room
    return count * fits, b, c, random
