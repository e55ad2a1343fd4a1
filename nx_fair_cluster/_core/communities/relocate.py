"""Labels that keep every rule, by moving few nodes from some that nearly do.

Each step takes a community that misses a rule, and makes the move into it or out of it that helps
it and does the least harm. If that harms another, the next step helps that one, so swaps and longer
chains arise by themselves (Glover, 1996). The weights of the rules that stay missed rise, as in the
breakout method. Then nodes are sent home on trial, and stay there if no more moves result.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..compiled import helper, kernel
from ..random_numbers import first_state, next_state, randint, uniform
from ..types import FloatArray, IntArray
from .anneal import Annealer
from .guard import AWAY, Guard, count_changes, count_move, may_join, may_leave, rivals_in
from .levels import Level
from .moves import CostModel, State, cost_change, is_violated, move, penalty
from .structure import Structure
from .task import Task

# What a move scores, beside 1 for each typical node by which the rules are missed.
_AWAY, _CLASH = 0.5, 1.3
_OBJECTIVE = 0.02  # at most, so that it only chooses among equals
_TABU = 3  # steps for which a node that has moved stays, and up to as many more
_SCANNED = 4000  # nodes that a step looks at, or _PER_COMMUNITY times k if that is more
_PER_COMMUNITY = 60
_HURRIED = 200  # nodes, while many steps remain
_FEW_STEPS = 100  # typical nodes of violation, below which the steps are chosen with care
_PATIENCE = 300  # steps in which the violation does not reach a new low, and k times _CHAIN more
_CHAIN = 6  # steps that may follow a node that was sent home
_TRIALS = 40  # for each node that is away from home
_WORK = 3e8  # bounds that are looked at during those trials


class _Room(NamedTuple):
    units: Level  # in which each node carries the loads of its whole unit
    weights: FloatArray  # (k, b)
    clash_weights: FloatArray  # (k,)
    clashes: IntArray  # (k,) pairs of rivals
    penalties: FloatArray  # (k,) with the clashes
    free_from: IntArray  # (n,) the step from which each node may move again
    log: IntArray  # (_CHAIN + 1, 2) the moves of a trial, each with the community that it left
    mover: IntArray  # (1,)
    typical_cost: float  # of cutting off a node


@helper
def _unit_changes(rules: Structure, labels: IntArray, v: int, b: int) -> tuple[int, int, int]:
    """If v's unit moves to b: the more nodes away from home, and its rivals here and there."""
    away = here = there = 0
    u = v
    while True:
        away += count_changes(rules, labels, u, b)[0]
        here += rivals_in(rules, labels, u, labels[v])
        there += rivals_in(rules, labels, u, b)
        u = rules.mate[u]
        if u == v:
            return away, here, there


@helper
def _penalty(
    model: CostModel, state: State, room: _Room, c: Any, v: int, sign: int, more: int
) -> float:
    """That of community c, with `sign` times v's unit added and `more` clashes."""
    clashing = room.clash_weights[c] * (room.clashes[c] + more)
    return penalty(room.units, model, state, room.weights, c, v, sign) + clashing


@helper
def _relocate(
    level: Level, model: CostModel, state: State, guard: Guard, room: _Room, v: int, b: int
) -> None:
    a = np.int64(state.labels[v])
    _, here, there = _unit_changes(guard.rules, state.labels, v, b)
    room.clashes[a] -= here
    room.clashes[b] += there
    while state.labels[v] != b:
        count_move(guard, state.labels, v, b)
        move(level, state, v, b)
        v = guard.rules.mate[v]
    for c in (a, b):
        room.penalties[c] = _penalty(model, state, room, c, 0, 0, 0)


@helper
def _may_move(level: Level, state: State, guard: Guard, room: _Room, v: int) -> bool:
    """In connected communities, only the annealer moves a unit."""
    room.mover[0] = v
    if len(guard.rules.island) and guard.rules.mate[v] != v:
        return False
    return may_leave(level, state.labels, guard, room.mover)


@helper
def _best_move(
    level: Level,
    model: CostModel,
    state: State,
    guard: Guard,
    room: _Room,
    c: int,
    scanned: int,
    step: int,
    random: np.uint64,
) -> tuple[int, int, float]:
    """The move that helps c at the lowest score, or the node -1; and its change of penalty."""
    labels, k, n = state.labels, len(room.penalties), len(state.labels)
    best, chosen, v = np.inf, (-1, -1, 0.0), randint(random, n)
    for _ in range(scanned):
        v = v + 1 if v + 1 < n else 0
        a = np.int64(labels[v])
        if room.free_from[v] > step or guard.rules.mate[v] > v:
            continue
        for b in range(k) if a == c else range(c, c + 1):
            if b == a or not may_join(level, labels, guard, v, b):
                continue
            away, here, there = _unit_changes(guard.rules, labels, v, b)
            sign, other = (-1, b) if a == c else (1, a)
            change = _penalty(model, state, room, c, v, sign, -here if a == c else there)
            change -= room.penalties[c]
            if change >= 0 and a == c:
                break
            if change >= 0:
                continue
            change += _penalty(model, state, room, other, v, -sign, there if a == c else -here)
            change -= room.penalties[other]
            score = change + _AWAY * away
            if score - _OBJECTIVE < best:
                cost = cost_change(level, model, state, v, b)
                score += _OBJECTIVE * cost / (abs(cost) + room.typical_cost)
            if score < best and _may_move(level, state, guard, room, v):
                best, chosen = score, (v, b, change)
    return chosen


@helper
def _raise_weights(model: CostModel, state: State, room: _Room, c: int) -> None:
    for j in range(room.weights.shape[1]):
        room.weights[c, j] += is_violated(model, state, c, j, 0.0)
    room.clash_weights[c] += room.clashes[c] > 0
    room.penalties[c] = _penalty(model, state, room, c, 0, 0, 0)


@kernel
def _mend(
    level: Level,
    model: CostModel,
    state: State,
    guard: Guard,
    room: _Room,
    steps: int,
    scanned: int,
    trials: int,
    enough: int,
    random: np.uint64,
) -> bool:
    """Make up to `steps` steps. If no rule is missed then, make `trials` trials.

    The trials end early once only `enough` nodes are away from home.
    """
    labels, home, k, step = state.labels, guard.rules.home, len(room.penalties), 0
    room.free_from[:] = 0
    for c in range(k):
        room.penalties[c] = _penalty(model, state, room, c, 0, 0, 0)
    for trial in range(trials + 1):
        before, logged, missed = guard.counts[AWAY], 0, True
        for turn in range(_CHAIN + 1 if trial else steps):
            random, step = next_state(random), step + 1
            if trial and not turn:
                v = randint(random, len(labels))
                while home[v] < 0 or home[v] == labels[v]:
                    v = (v + 1) % len(labels)
                b = home[v]
                if not (
                    may_join(level, labels, guard, v, b) and _may_move(level, state, guard, room, v)
                ):
                    break
            else:
                c = randint(random, k)
                while room.penalties[c] == 0 and missed:
                    c = (c + 1) % k
                    missed = c != randint(random, k)
                if not missed:
                    break
                random = next_state(random)
                v, b, change = _best_move(
                    level, model, state, guard, room, c, scanned, step, random
                )
                if change >= 0 and not trial:
                    _raise_weights(model, state, room, c)
            if v >= 0:
                room.log[logged, 0], room.log[logged, 1] = v, labels[v]
                room.free_from[v] = step + _TABU * (1 + uniform(random, 0))
                logged += trial > 0
                _relocate(level, model, state, guard, room, v, b)
        if not trial and missed:
            return False
        for place in (
            range(logged - 1, -1, -1) if missed or guard.counts[AWAY] > before else range(0)
        ):
            _relocate(level, model, state, guard, room, room.log[place, 0], room.log[place, 1])
        if guard.counts[AWAY] <= enough:
            break
        if not trial:
            room.weights[:] = 1
    return True


def _with_unit_loads(level: Level, structure: Structure) -> Level:
    if not structure.in_unit.any():
        return level
    heads, loads = structure.heads(), np.zeros_like(level.loads)
    np.add.at(loads, heads, level.loads)
    return level._replace(loads=loads[heads])


def relocated(
    task: Task, labels: IntArray, rng: np.random.Generator, enough: int = 0
) -> IntArray | None:
    """Labels that the task allows, from settled ones. `enough` moves from home are few enough."""
    task = task.fitted(labels := task.compact(labels))
    level, k = task.level, task.bounds.k
    structure = task.structure or Structure.free(level.n)
    annealer = Annealer(level, task.model._replace(may_empty=False), labels, k, False, structure)
    state, bounds = annealer.state, len(task.model.bounds.base)
    room = _Room(
        units=_with_unit_loads(level, structure),
        weights=np.ones((k, bounds)),
        clash_weights=np.full(k, _CLASH),
        clashes=np.bincount(labels[structure.clashing(labels)], minlength=k) // 2,
        penalties=np.zeros(k),
        free_from=np.zeros(level.n, np.int64),
        log=np.zeros((_CHAIN + 2, 2), np.int64),
        mover=np.zeros(1, np.int64),
        typical_cost=annealer.edge_cost() * max(float(level.outward.mean()), 1.0),
    )
    assert annealer.guard is not None
    problem = (level, annealer.model, state, annealer.guard, room)
    careful, lowest = min(level.n, max(_SCANNED, _PER_COMMUNITY * k)), np.inf
    while (missed := task.violation(state.labels)) < lowest:
        lowest, hurried = missed, missed > _FEW_STEPS and not task.is_connected
        scanned = min(careful, max(_HURRIED, 10 * k)) if hurried else careful
        steps = int(missed / 2) if hurried else _PATIENCE + _CHAIN * k
        if _mend(*problem, steps, scanned, 0, 0, first_state(rng)):
            away = structure.moves(state.labels)
            trials = int(min(_TRIALS * away, _WORK / (careful * bounds * _CHAIN * 3)))
            _mend(*problem, 1, careful, trials, enough, first_state(rng))
            return state.labels if task.allows(state.labels) else None
    return None
