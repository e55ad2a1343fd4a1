"""Drawing an exchange of people among two or three classes."""

from __future__ import annotations

import numpy as np

from ...compiled import helper
from ...types import Array
from ..chance import below, next_state, odds
from .cohort import Cohort, Limits
from .ledger import Ledger

PERSON, FROM, TO = range(3)  # the columns of a list of movers

# Shares of the proposals.
_ANYWHERE = 0.12  # go to a random class, the others to that of a tie
_HOMEWARD = 0.4  # of those for somebody who is away
_WITH_FRIEND = 0.2
_THREE_WAY = 0.15
_UNANSWERED = 0.05  # have nobody come back, whatever the sizes
_LOOKS = 3  # at members, for one of the same kind


@helper
def _enlist(cohort: Cohort, movers: Array, count: int, p: int, a: int, b: int) -> int:
    """Add p, and those who must be with p, unless they are pinned or listed already."""
    first, last = cohort.unit.starts[p], cohort.unit.starts[p + 1]
    if cohort.pin[p] >= 0 or count + last - first > len(movers):
        return count
    for row in range(count):
        if movers[row, PERSON] == p:
            return count
    for entry in range(first, last):
        movers[count, PERSON], movers[count, FROM], movers[count, TO] = (
            cohort.unit.people[entry],
            a,
            b,
        )
        count += 1
    return count


@helper
def tie_of(cohort: Cohort, p: int, random: np.uint64) -> int:
    """One of p's ties, or p if there is none."""
    first, last = cohort.ties.starts[p], cohort.ties.starts[p + 1]
    return cohort.ties.people[first + below(random, last - first)] if last > first else p


@helper
def _member(
    cohort: Cohort, ledger: Ledger, c: int, like: int, random: np.uint64
) -> tuple[int, np.uint64]:
    """Somebody in class c; half of the time one who is counted like `like`, if that is quick."""
    p = like
    for _ in range(_LOOKS if odds(random, 0) < 0.5 else 1):
        random = next_state(random)
        p = ledger.members[c, below(random, ledger.counts[c, 0])]
        if cohort.kind[p] == cohort.kind[like]:
            break
    return p, random


@helper
def propose(
    cohort: Cohort, limits: Limits, ledger: Ledger, movers: Array, p: int, random: np.uint64
) -> tuple[int, int, int, np.uint64]:
    """List an exchange that takes p elsewhere. Gives its length and the other two classes."""
    labels, a, k = ledger.labels, ledger.labels[p], len(ledger.counts)
    random = next_state(random)
    b = labels[tie_of(cohort, p, random)]
    if 0 <= cohort.home[p] != a and odds(random, 1) < _HOMEWARD:
        b = cohort.home[p]
    elif odds(random, 0) < _ANYWHERE or cohort.strength[p] == 0:
        b = below(random, k)
    if a == b or cohort.pin[p] >= 0:
        return 0, b, a, random
    going = _enlist(cohort, movers, np.int64(0), p, a, b)
    random = next_state(random)
    if odds(random, 0) < _WITH_FRIEND:
        friend = tie_of(cohort, p, random)
        if labels[friend] == a:
            going = _enlist(cohort, movers, going, friend, a, b)
    spare = min(ledger.counts[a, 0] - limits.low[0], limits.high[0] - ledger.counts[b, 0])
    needed = going - max(spare, 0) * (odds(random, 1) < 0.5)
    if odds(random, 2) < _UNANSWERED or ledger.counts[b, 0] == 0:
        needed = 0
    three_way = going == 1 and odds(random, 2) > 1 - _THREE_WAY
    count, c = going, a
    for attempt in range(2 * needed):
        if count - going >= needed:
            break
        other, random = _member(cohort, ledger, b, p, next_state(random))
        random = next_state(random)
        if count > going and attempt == 1:  # the second to come is a friend of the first
            friend = tie_of(cohort, movers[going, PERSON], random)
            if labels[friend] == b:
                other = friend
        if three_way and count == going:
            c = labels[tie_of(cohort, other, random)]
            if cohort.strength[other] == 0:
                c = below(random, k)
            c = a if c == b or ledger.counts[c, 0] == 0 else c
        count = _enlist(cohort, movers, count, other, b, c)
    if c != a:
        other, random = _member(cohort, ledger, c, p, next_state(random))
        count = _enlist(cohort, movers, count, other, c, a)
    room = ledger.members.shape[1] - count
    fits = max(ledger.counts[a, 0], ledger.counts[b, 0], ledger.counts[c, 0]) <= room
    return count * fits, b, c, random
