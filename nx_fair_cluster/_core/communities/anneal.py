"""Refinement of one level's labels by simulated annealing, as `annealing` describes it.

It minimizes the objective, plus a penalty for each community and bound, plus on the finest level
an isolation penalty for each node that is alone. There are three kinds of move: one node, a node
with its dependants (who would be alone without it), and a swap of two nodes.

With anchors, a node stays where its pin allows, and the moves from home are one more constraint.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..annealing import Schedule, adapted, cooling_factor
from ..compiled import helper, kernel
from ..random_numbers import exponential, first_state, next_state, randint, uniform
from ..types import BoolArray, FloatArray, IntArray
from .levels import Level
from .moves import (
    FORBIDDEN,
    NO_ANCHORS,
    Anchors,
    CostModel,
    State,
    add_dependants,
    anchor_change,
    cost_change,
    isolation_change,
    move,
    penalty,
    tally,
    violation,
)

# Shares of the proposals.
_RANDOM_TARGET = 1 / 8  # go to any community, which lets empty ones fill; the rest to a neighbour's
_COMPOUND = 1 / 4  # move a node with its dependants, where nobody may be alone
_PUSH = 2 / 3  # of those for a node that is alone move it; the rest pull a neighbour over
_MAX_MOVERS = 64  # bounds the work of one proposal at a hub

# Swaps. A move that only the bounds reject is remembered, as a partner for one the other way.
_SWAP_SLOTS = 2**12  # a hash table that fits in the cache
_KIND_STRIDE = 1021  # a prime, which spreads the kinds of node over the slots
_NEAR_MISS = 2  # temperatures by which a move may cost too much and still be remembered

# Nodes that are alone.
_ISOLATION_INCREASE = 1.1  # the factor on a node's isolation penalty after such a stage
_EXTRA_VISITS = 3  # to each of them in a stage, as they are too few to be drawn by chance

# Anchors.
_MOVE_COST = 0.01  # in edges, for being away from home: so that nobody moves for nothing

# Memory.
_RUN = 16  # nodes that are visited in their stored order, which is faster than at random
_TABLE_ENTRIES = 2**18  # `State.links` is kept up to this size, or that of the edges


class _Scratch(NamedTuple):
    penalties: FloatArray  # (k,) each community's current penalty
    swap_node: IntArray  # (_SWAP_SLOTS,)
    swap_change: FloatArray  # what that node's move would cost
    changed: IntArray  # (n,) the nodes that have moved since the best labels were recorded
    is_changed: BoolArray  # (n,)
    movers: IntArray  # (_MAX_MOVERS,) the nodes of the proposal
    isolated: IntArray  # the nodes that were alone when the stage began


@helper
def _adapt_penalties(
    level: Level,
    model: CostModel,
    state: State,
    weights: FloatArray,
    schedule: Schedule,
    penalties: FloatArray,
) -> int:
    """Adapt the weights, and work out each community's penalty. Counts the infeasible ones."""
    infeasible = 0
    for c in range(len(penalties)):
        own, exists = state.loads[c], state.loads[c, 0] > 0 or not model.may_empty
        for j in range(weights.shape[1]):
            amount = violation(model.bounds, j, own[j], own[model.bounds.base[j]])
            weights[c, j] = adapted(weights[c, j], exists and amount > 0, schedule)
        penalties[c] = penalty(level, model, state, weights, c, 0, 0)
        infeasible += penalties[c] > 0
    return infeasible


@helper
def _list_isolated(level: Level, state: State, schedule: Schedule, isolated: IntArray) -> int:
    """List the nodes that are alone, and raise their isolation penalties. Gives their number."""
    count = 0
    for v in range(len(state.labels) if state.alone[0] else 0):
        if state.inner_degree[v] == 0 and level.indptr[v + 1] > level.indptr[v]:
            raised = state.isolation_penalty[v] * _ISOLATION_INCREASE
            state.isolation_penalty[v] = min(raised, schedule.max_isolation_penalty)
            isolated[count] = v
            count += 1
    return count


@helper
def _record_best(labels: IntArray, best: IntArray, scratch: _Scratch, changes: int) -> None:
    for place in range(changes):
        v = scratch.changed[place]
        best[v], scratch.is_changed[v] = labels[v], False


@helper
def _note_movers(scratch: _Scratch, size: int, changes: int) -> int:
    """Add the movers to the nodes that differ from the best labels. Gives their new number."""
    for place in range(size):
        v = scratch.movers[place]
        if not scratch.is_changed[v]:
            scratch.is_changed[v], scratch.changed[changes] = True, v
            changes += 1
    return changes


@helper
def _propose(level: Level, state: State, v: int, random: np.uint64) -> tuple[int, int, float]:
    """A node to move, its target, and the isolation penalty that the move may lift."""
    first, degree = level.indptr[v], level.indptr[v + 1] - level.indptr[v]
    alone = degree > 0 and len(state.inner_degree) > 0 and state.inner_degree[v] == 0
    relief = state.isolation_penalty[v] if alone else 0.0
    if degree == 0 or uniform(random, 0) < _RANDOM_TARGET:
        return v, randint(random, len(state.cut)), relief
    u = level.indices[first + randint(random, degree)]
    if relief and uniform(random, 0) > _PUSH:
        return np.int64(u), np.int64(state.labels[v]), relief  # type: ignore[return-value]
    return v, np.int64(state.labels[u]), relief  # type: ignore[return-value]


@helper
def _compound(
    level: Level, state: State, v: int, movers: IntArray, random: np.uint64
) -> tuple[int, float]:
    """List v and its dependants, or else v, a neighbour and theirs; with the weight among them."""
    size, weight = add_dependants(level, state, v, movers, 1)
    entry = level.indptr[v] + randint(random, level.indptr[v + 1] - level.indptr[v])
    if size == 1 and state.labels[level.indices[entry]] == state.labels[v]:
        movers[1] = level.indices[entry]
        size, weight = add_dependants(level, state, movers[1], movers, 2)
        weight += level.weights[entry]
    return size, weight


@helper
def _swap_partner(
    level: Level, state: State, scratch: _Scratch, v: int, b: int, change: float, threshold: float
) -> int:
    """Remember v's blocked move, and take out a node of its kind that wants the reverse, or -1."""
    a, k, kind = state.labels[v], len(state.cut), _KIND_STRIDE * level.kind[v]
    slot = (a * k + b + kind) % _SWAP_SLOTS
    scratch.swap_node[slot], scratch.swap_change[slot] = v, change
    slot = (b * k + a + kind) % _SWAP_SLOTS
    partner = scratch.swap_node[slot]
    if state.labels[partner] != b or change + scratch.swap_change[slot] > threshold:
        return -1
    scratch.swap_change[slot] = np.inf
    return partner


@helper
def _move_penalty(surplus: int, moves: int, weight: float, edge_cost: float) -> float:
    """The cost of `moves` more nodes away from home."""
    if 2 * moves > FORBIDDEN:
        return np.inf
    too_many = max(surplus + moves, 0) - max(surplus, 0)
    return weight * too_many + _MOVE_COST * edge_cost * moves


@kernel
def _run(
    level: Level,
    model: CostModel,
    state: State,
    anchors: Anchors,
    weights: FloatArray,
    schedule: Schedule,
    edge_cost: float,
    random: np.uint64,
    cost: float,
    surplus: int,
    best: IntArray,
    scratch: _Scratch,
) -> tuple[float, float, float]:
    """Returns the last cost, and how many are alone in the best labels and what those cost.

    `surplus` is how many more nodes are away from home than may be.
    """
    penalties, movers, labels, n = scratch.penalties, scratch.movers, state.labels, len(best)
    require_neighbour = len(state.inner_degree) > 0
    best_alone, best_cost, changes, swept = np.inf, np.inf, 0, 0
    temperature, cooling = schedule.initial_temperature, cooling_factor(schedule)
    move_weight = float(schedule.min_penalty)
    for own in weights.flat:
        move_weight = max(move_weight, float(own))
    for _ in range(schedule.stages):
        temperature *= cooling
        move_weight = adapted(move_weight, surplus > 0, schedule)
        infeasible = _adapt_penalties(level, model, state, weights, schedule, penalties)
        isolated = _list_isolated(level, state, schedule, scratch.isolated)
        extra_visits = min(isolated * _EXTRA_VISITS, schedule.visits // 2)
        for visit in range(schedule.visits + 1):  # the last only records
            alone = state.alone[0]
            improved = alone < best_alone or alone == best_alone and cost < best_cost
            if not infeasible and surplus <= 0 and improved:
                _record_best(labels, best, scratch, changes)
                best_alone, best_cost, changes = alone, cost, 0

            # Draw a move.
            swept = swept + 1 if swept + 1 < n else 0
            if visit % _RUN == 0:
                random = next_state(random)
                swept = randint(random, n)
            random = next_state(random)
            v = scratch.isolated[visit % isolated] if visit < extra_visits else swept
            v, b, relief = _propose(level, state, v, random)
            a = labels[v]
            if a == b or visit == schedule.visits:
                continue

            # Metropolis' rule, as a threshold on the change plus the two new penalties. Most moves
            # fail on the objective alone, before any penalty is worked out.
            threshold = temperature * exponential(random) + penalties[a] + penalties[b]
            cutoff = threshold + _NEAR_MISS * temperature + relief
            change, size, movers[0] = cost_change(level, model, state, v, b), 1, v
            has_edges = level.indptr[v + 1] > level.indptr[v]
            if require_neighbour and has_edges and uniform(random, 1) < _COMPOUND:
                random = next_state(random)
                size, weight = _compound(level, state, v, movers, random)
                for place in range(1, size):
                    change += cost_change(level, model, state, movers[place], b)
                change -= 2 * edge_cost * weight  # an estimate: the edges among them stay uncut
            if change > cutoff:
                continue

            # One node is judged before it moves. If the bounds block it, it may swap.
            forward = size  # the movers before this place go from a to b, the others back
            if size == 1:
                moves = anchor_change(anchors, v, a, b)
                total = change + isolation_change(level, state, v, b)
                penalty_a = penalty(level, model, state, weights, a, v, -1)
                penalty_b = penalty(level, model, state, weights, b, v, 1)
                emptied = not model.may_empty and state.loads[a, 0] <= level.loads[v, 0]
                anchored = _move_penalty(surplus, moves, move_weight, edge_cost)
                if total + penalty_a + penalty_b + anchored <= threshold and not emptied:
                    move(level, model, state, v, b)
                elif total > cutoff:
                    continue
                else:
                    movers[1], size = (
                        _swap_partner(level, state, scratch, v, b, total, threshold),
                        2,
                    )
                    if movers[1] < 0:
                        continue

            # Several nodes are moved, judged, and moved back if they fail.
            if size > 1:
                change, isolation, moves = 0.0, 0.0, 0
                for place in range(size):
                    target = b if place < forward else a
                    moves += anchor_change(anchors, movers[place], a + b - target, target)
                    change += cost_change(level, model, state, movers[place], target)
                    isolation += isolation_change(level, state, movers[place], target)
                    move(level, model, state, movers[place], target)
                penalty_a = penalty(level, model, state, weights, a, v, 0)
                penalty_b = penalty(level, model, state, weights, b, v, 0)
                emptied = not model.may_empty and state.loads[a, 0] == 0
                anchored = _move_penalty(surplus, moves, move_weight, edge_cost)
                if change + isolation + penalty_a + penalty_b + anchored > threshold or emptied:
                    for place in range(size):
                        move(level, model, state, movers[place], a if place < forward else b)
                    continue

            cost, surplus = cost + change + _MOVE_COST * edge_cost * moves, surplus + moves
            infeasible += int(penalty_a > 0) - int(penalties[a] > 0)
            infeasible += int(penalty_b > 0) - int(penalties[b] > 0)
            penalties[a], penalties[b] = penalty_a, penalty_b
            changes = _note_movers(scratch, size, changes)
    return cost, best_alone, best_cost


class Annealer:
    """Labels on one level, and the best feasible ones so far.

    With `require_neighbour`, the best are those that leave the fewest alone, and then cost least.
    """

    def __init__(
        self,
        level: Level,
        model: CostModel,
        labels: IntArray,
        k: int,
        require_neighbour: bool = False,
        anchors: Anchors = NO_ANCHORS,
    ) -> None:
        self.level, self.model, self.anchors = level, model, anchors
        tabled = level.n * k <= max(_TABLE_ENTRIES, len(level.indices))
        tracked = level.n if require_neighbour else 0
        self.state = State(
            labels=labels.astype(np.int32),
            cut=np.zeros(k),
            mass=np.zeros(k),
            loads=np.zeros((k, level.loads.shape[1]), dtype=np.int32),
            links=np.zeros((level.n if tabled else 0, k)),
            inner_degree=np.zeros(tracked, dtype=np.int32),
            isolation_penalty=np.zeros(tracked),
            alone=np.zeros(1, dtype=np.int64),
        )
        self.cost = tally(level, model, self.state)
        self.cost += _MOVE_COST * self.edge_cost() * anchors.moves(labels)
        self.best: IntArray | None = None
        self.best_alone = self.best_cost = np.inf

    def edge_cost(self) -> float:
        """About what cutting one more edge of the mean weight adds to the objective."""
        mass = self.state.mass[self.state.mass > self.model.min_mass]
        return 2 * float(np.mean(1 / mass)) if self.model.by_ratio and len(mass) else 2.0

    def run(
        self, schedule: Schedule, weights: FloatArray, edge_cost: float, rng: np.random.Generator
    ) -> None:
        """Anneal. The (k, b) penalty `weights` adapt in place."""
        n, best = self.level.n, self.state.labels.copy()
        scratch = _Scratch(
            penalties=np.zeros(len(weights)),
            swap_node=np.zeros(_SWAP_SLOTS, dtype=np.int64),
            swap_change=np.full(_SWAP_SLOTS, np.inf),
            changed=np.empty(n, dtype=np.int64),
            is_changed=np.zeros(n, dtype=bool),
            movers=np.zeros(_MAX_MOVERS, dtype=np.int64),
            isolated=np.empty(len(self.state.inner_degree), dtype=np.int64),
        )
        problem = (self.level, self.model, self.state, self.anchors, weights, schedule, edge_cost)
        surplus = self.anchors.moves(self.state.labels) - self.anchors.max_moves
        random = first_state(rng)
        self.cost, alone, cost = _run(*problem, random, self.cost, surplus, best, scratch)
        if (alone, cost) < (self.best_alone, self.best_cost):
            self.best, self.best_alone, self.best_cost = best, alone, cost
