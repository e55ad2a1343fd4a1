"""Refinement of one level's labels by simulated annealing, as `annealing` describes it.

It minimizes the objective, plus a penalty for each community and bound, plus on the finest level
an isolation penalty for each node that is alone. There are three kinds of move: one node, a node
with its dependants (who would be alone without it), and a swap of two nodes.

With a structure, its `guard` refuses some moves and penalizes others, and a unit moves as one.

Where few nodes have a neighbour in another community, as on a map, most visits go to that frontier.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..annealing import Schedule, adapted, cooling_factor
from ..compiled import helper, kernel
from ..random_numbers import exponential, first_state, next_state, randint, uniform
from ..types import BoolArray, FloatArray, IntArray
from .guard import (
    Guard,
    adapt,
    cost_of_moves,
    count_move,
    guard_change,
    in_unit,
    is_kept,
    list_unit,
    may_join,
    may_leave,
    stays_whole,
)
from .levels import Level
from .moves import (
    CostModel,
    State,
    add_dependants,
    cost_change,
    is_violated,
    isolation_change,
    move,
    penalty,
    tally,
    total_cost,
)
from .structure import Structure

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

# The frontier.
_THIN_FRONTIER = 0.3  # of the nodes: with fewer on it, it is worth keeping a list of them
_ANYWHERE = 1 / 16  # of the visits still go to any node, so that a new piece can form

# Memory.
_RUN = 16  # nodes that are visited in their stored order, which is faster than at random
_TABLE_ENTRIES = 2**18  # `State.links` is kept up to this size, or that of the edges


class _Scratch(NamedTuple):
    penalties: FloatArray  # (k,) each community's current penalty
    swap_node: IntArray  # (_SWAP_SLOTS,)
    swap_change: FloatArray  # what that node's move would cost
    changed: IntArray  # (n,) the nodes that have moved since the best labels were recorded
    is_changed: BoolArray  # (n,)
    movers: IntArray  # the nodes of the proposal
    isolated: IntArray  # the nodes that were alone when the stage began
    frontier: IntArray  # (n,) the nodes that may have a neighbour elsewhere; (0,) if not listed
    on_frontier: BoolArray  # (n,) whether each is in that list
    compounds: bool  # whether a node may take its dependants along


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
        exists = state.nodes[c] > 0 or not model.may_empty
        for j in range(weights.shape[1]):
            violated = exists and is_violated(model, state, c, j, 0.0)
            weights[c, j] = adapted(weights[c, j], violated, schedule)
        penalties[c] = penalty(level, model, state, weights, c, 0, 0)
        infeasible += penalties[c] > 0
    return infeasible


@helper
def _list_isolated(level: Level, state: State, schedule: Schedule, isolated: IntArray) -> int:
    """List the nodes that are alone, and raise their isolation penalties. Gives their number."""
    count = 0
    for v in range(len(state.isolation_penalty) if state.alone[0] else 0):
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
    alone = degree > 0 and len(state.isolation_penalty) > 0 and state.inner_degree[v] == 0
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
    movers = movers[:_MAX_MOVERS]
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
def _prune_frontier(level: Level, state: State, scratch: _Scratch, listed: int) -> int:
    """Drop the nodes that have all their neighbours with them. Gives how many remain."""
    kept = 0
    for place in range(listed):
        v = scratch.frontier[place]
        stays = state.inner_degree[v] < level.indptr[v + 1] - level.indptr[v]
        scratch.frontier[kept], scratch.on_frontier[v] = v, stays
        kept += stays
    return kept


@helper
def _extend_frontier(level: Level, scratch: _Scratch, size: int, listed: int) -> int:
    """List the movers and their neighbours. Gives how many are listed."""
    for place in range(size if len(scratch.frontier) else 0):
        v = scratch.movers[place]
        for entry in range(level.indptr[v], level.indptr[v + 1] + 1):
            u = level.indices[entry] if entry < level.indptr[v + 1] else v
            if not scratch.on_frontier[u]:
                scratch.frontier[listed], scratch.on_frontier[u] = u, True
                listed += 1
    return listed


@helper
def _shift_all(
    level: Level,
    model: CostModel,
    state: State,
    guard: Guard | None,
    movers: IntArray,
    forward: int,
    b: int,
) -> tuple[float, float]:
    """Move the first `forward` movers to b, and the others to where those were.

    Gives the change in the objective, and that in the penalties besides those of the bounds.
    """
    a, change, others = state.labels[movers[0]], 0.0, 0.0
    is_unit = in_unit(guard, movers[0])
    for place in range(len(movers)):
        v, target = movers[place], b if place < forward else a
        if in_unit(guard, v) != is_unit or not may_join(level, state.labels, guard, v, target):
            others = np.inf
        change += cost_change(level, model, state, v, target)
        others += isolation_change(level, state, v, target)
        others += guard_change(guard, state.labels, v, target)
        count_move(guard, state.labels, v, target)
        move(level, state, v, target)
    return change, others


@kernel
def _run(
    level: Level,
    model: CostModel,
    state: State,
    guard: Guard | None,
    weights: FloatArray,
    schedule: Schedule,
    edge_cost: float,
    random: np.uint64,
    cost: float,
    best: IntArray,
    scratch: _Scratch,
) -> tuple[float, float, float]:
    """Returns the last cost, and how many are alone in the best labels and what those cost."""
    penalties, movers, labels, n = scratch.penalties, scratch.movers, state.labels, len(best)
    require_neighbour, compounds = len(state.isolation_penalty) > 0, scratch.compounds
    best_alone, best_cost, changes, swept, span = np.inf, np.inf, 0, 0, n
    temperature, cooling = schedule.initial_temperature, cooling_factor(schedule)
    listed = len(scratch.frontier)
    for _ in range(schedule.stages):
        temperature *= cooling
        adapt(guard, schedule)
        infeasible = _adapt_penalties(level, model, state, weights, schedule, penalties)
        isolated = _list_isolated(level, state, schedule, scratch.isolated)
        extra_visits = min(isolated * _EXTRA_VISITS, schedule.visits // 2)
        listed = _prune_frontier(level, state, scratch, listed)
        for visit in range(schedule.visits + 1):  # the last only records
            alone, rank = state.alone[0] * require_neighbour, cost + cost_of_moves(guard)
            improved = alone < best_alone or alone == best_alone and rank < best_cost
            if not infeasible and improved and is_kept(guard):
                _record_best(labels, best, scratch, changes)
                best_alone, best_cost, changes = alone, rank, 0

            # Draw a move.
            swept = swept + 1 if swept + 1 < span else 0
            if visit % _RUN == 0:
                random = next_state(random)
                span = listed if listed and uniform(random, 0) >= _ANYWHERE else n
                swept = randint(random, span)
            random = next_state(random)
            v = swept if span == n else scratch.frontier[swept]
            v = scratch.isolated[visit % isolated] if visit < extra_visits else v
            v, b, relief = _propose(level, state, v, random)
            a: Any = np.int64(labels[v])  # as b is, so that each helper is compiled only once
            if a == b or visit == schedule.visits or not may_join(level, labels, guard, v, b):
                continue

            # Metropolis' rule, as a threshold on the change plus the two new penalties. Most moves
            # fail on the objective alone, before any penalty is worked out.
            threshold = temperature * exponential(random) + penalties[a] + penalties[b]
            cutoff = threshold + _NEAR_MISS * temperature + relief
            change, size, movers[0] = cost_change(level, model, state, v, b), 1, v
            has_edges, guarded = level.indptr[v + 1] > level.indptr[v], 0.0
            if in_unit(guard, v):
                size, change = list_unit(guard, v, movers), -np.inf
            elif compounds and has_edges and uniform(random, 1) < _COMPOUND:
                random = next_state(random)
                size, weight = _compound(level, state, v, movers, random)
                for place in range(1, size):
                    change += cost_change(level, model, state, movers[place], b)
                change -= 2 * edge_cost * weight  # an estimate: the edges among them stay uncut
            if size == 1:
                guarded = guard_change(guard, labels, v, b)
            if change + min(guarded, 0.0) > cutoff or size == 0:
                continue

            # One node is judged before it moves. If the bounds block it, it may swap.
            forward = size  # the movers before this place go from a to b, the others back
            if size == 1:
                total = change + isolation_change(level, state, v, b) + min(guarded, 0.0)
                penalty_a = penalty(level, model, state, weights, a, v, -1)
                penalty_b = penalty(level, model, state, weights, b, v, 1)
                emptied = not model.may_empty and state.nodes[a] == 1
                if total + penalty_a + penalty_b + max(guarded, 0.0) <= threshold and not emptied:
                    if not may_leave(level, labels, guard, movers[:1]):
                        continue
                    count_move(guard, labels, v, b)
                    move(level, state, v, b)
                elif total > cutoff:
                    continue
                else:
                    movers[1] = _swap_partner(level, state, scratch, v, b, total, threshold)
                    if movers[1] < 0:
                        continue
                    size = 2

            # Several nodes are moved, judged, and moved back if they fail.
            if size > 1:
                change, others = _shift_all(level, model, state, guard, movers[:size], forward, b)
                penalty_a = penalty(level, model, state, weights, a, v, 0)
                penalty_b = penalty(level, model, state, weights, b, v, 0)
                if (
                    change + others + penalty_a + penalty_b > threshold
                    or not (model.may_empty or state.nodes[a])
                    or not stays_whole(level, labels, guard, movers[:forward], a)
                    or not stays_whole(level, labels, guard, movers[forward:size], b)
                ):
                    for place in range(size):
                        back = a if place < forward else b
                        count_move(guard, labels, movers[place], back)
                        move(level, state, movers[place], back)
                    continue

            cost += change
            infeasible += int(penalty_a > 0) - int(penalties[a] > 0)
            infeasible += int(penalty_b > 0) - int(penalties[b] > 0)
            penalties[a], penalties[b] = penalty_a, penalty_b
            changes = _note_movers(scratch, size, changes)
            listed = _extend_frontier(level, scratch, size, listed)
    return cost, best_alone, best_cost


class Annealer:
    """Labels on one level, and the best feasible ones so far.

    With `require_neighbour`, the best are those that leave the fewest alone, and then cost least.
    The labels must be settled under the `structure`.
    """

    def __init__(
        self,
        level: Level,
        model: CostModel,
        labels: IntArray,
        k: int,
        require_neighbour: bool = False,
        structure: Structure | None = None,
    ) -> None:
        self.level, self.model = level, model
        tabled = level.n * k <= max(_TABLE_ENTRIES, len(level.indices))
        state = State(
            labels=labels.astype(np.int32),
            cut=np.zeros(k),
            masses=np.zeros((k, level.masses.shape[1])),
            loads=np.zeros((k, level.loads.shape[1])),
            nodes=np.zeros(k, dtype=np.int64),
            links=np.zeros((level.n if tabled else 0, k)),
            inner_degree=np.zeros(level.n, dtype=np.int32),
            isolation_penalty=np.zeros(level.n if require_neighbour else 0),
            alone=np.zeros(1, dtype=np.int64),
        )
        frontier = tally(level, state)
        self.is_thin = frontier < _THIN_FRONTIER * level.n
        self.visited = max(frontier, 1) if self.is_thin else level.n  # the nodes of one sweep
        self._compounds = require_neighbour or bool(structure and structure.is_connected)
        if not (self._compounds or self.is_thin):
            state = state._replace(inner_degree=state.inner_degree[:0])
        self.state, self.cost = state, total_cost(model.objective, state)
        self.guard = structure and Guard.of(structure, state.labels, k, self.edge_cost())
        self._most_movers = _MAX_MOVERS + (int(structure.in_unit.sum()) if structure else 0)
        self.best: IntArray | None = None
        self.best_alone = self.best_cost = np.inf

    @property
    def alone(self) -> int:
        """The nodes that are alone and should not be."""
        return int(self.state.alone[0]) if len(self.state.isolation_penalty) else 0

    def edge_cost(self) -> float:
        """About what cutting one more edge of the mean weight adds to the objective."""
        objective, divisors = self.model.objective, self.state.masses[:, 2]
        divisors = divisors[divisors > objective.min_mass]
        return 2 * float(np.mean(1 / divisors)) if objective.is_ratio and len(divisors) else 2.0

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
            movers=np.zeros(self._most_movers, dtype=np.int64),
            isolated=np.empty(len(self.state.isolation_penalty), dtype=np.int64),
            frontier=np.arange(n * self.is_thin),
            on_frontier=np.ones(n * self.is_thin, dtype=bool),
            compounds=self._compounds,
        )
        if self.guard:
            self.guard.weights[:2] = np.maximum(self.guard.weights[:2], weights.max())
        problem = (self.level, self.model, self.state, self.guard, weights, schedule, edge_cost)
        self.cost, alone, cost = _run(*problem, first_state(rng), self.cost, best, scratch)
        if (alone, cost) < (self.best_alone, self.best_cost):
            self.best, self.best_alone, self.best_cost = best, alone, cost
