"""Why a node is in its community: its ties, the move that it would like, and what prevents it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from .._core import matrices
from .._core.communities.costs import Costs
from .._core.measures import Split
from .._core.types import FloatArray, IntArray
from .._errors import InputError
from .._messages import arg
from .._network.adapter import Adapter
from .._network.membership import places_of
from .._results.explanation import Explanation
from .._results.measuring import build_report
from .._results.partition import Partition
from .._text import amount, listed, show
from .obstacles import Obstacle, obstacles
from .problem import Problem
from .revisit import Revisited

_SHOWN_COMMUNITIES = 6
_MOST_WORK = 2e8  # entries that are read to check swaps, from the cheapest on
_ROUNDING = 1e-12


class _Moves:
    """What moves and swaps do to an objective, as it is usually stated. A gain is negative."""

    def __init__(self, costs: Costs, labels: IntArray, k: int) -> None:
        self.costs, self.labels, n = costs, labels, len(labels)
        split = Split.of(costs.adjacency, labels)
        self.cut, self.totals = (
            np.bincount(labels, split.outward, k) * split.unit,
            costs.totals(labels, k),
        )
        self.degrees = matrices.degrees(costs.adjacency)
        self.members = sparse.csr_array((np.ones(n), labels, np.arange(n + 1)), shape=(n, k))

    def _cost(self, a: int, b: Any, cut_a: Any, cut_b: Any, masses: FloatArray) -> FloatArray:
        """With these changes to the two cuts, and with `masses` going from a to b."""
        each, cut, totals = self.costs.of_each, self.cut, self.totals
        after = each(cut[a] + cut_a, totals[a] - masses) + each(cut[b] + cut_b, totals[b] + masses)
        return (after - each(cut[a], totals[a]) - each(cut[b], totals[b])) * abs(
            self.costs.per_cost
        )

    def of_node(self, v: int) -> FloatArray:
        """For each community."""
        a, links = self.labels[v], (self.costs.adjacency[[v]] @ self.members).toarray()[0]
        cuts = (2 * links[a] - self.degrees[v], self.degrees[v] - 2 * links)
        costs = self._cost(a, np.arange(len(links)), *cuts, self.costs.masses[v])
        costs[a] = 0
        return costs

    def of_swaps(self, v: int, others: IntArray) -> FloatArray:
        """For each of some nodes of one other community."""
        adjacency, masses, a, b = (
            self.costs.adjacency,
            self.costs.masses,
            *self.labels[[v, others[0]]],
        )
        own, links = np.split(
            (adjacency[np.append(v, others)] @ self.members[:, [a, b]]).toarray(), [1]
        )
        between, lighter = (
            adjacency[[v]].toarray()[0, others],
            self.degrees[others] - self.degrees[v],
        )
        cut_a = lighter + 2 * (own[0, 0] - links[:, 0] + between)
        cut_b = -lighter + 2 * (links[:, 1] - own[0, 1] + between)
        return self._cost(a, b, cut_a, cut_b, masses[v] - masses[others])


def _effect(problem: Problem, costs: Costs, cost: float) -> str:
    name = problem.method.objective
    if abs(cost) < _ROUNDING:
        return f"leave the {name} as it is"
    verb = "lower" if (cost > 0) == (costs.per_cost < 0) else "raise"
    return f"{verb} the {name} by {abs(cost):.3g}"


def _best_swap(
    problem: Problem, moves: _Moves, v: int, b: int
) -> tuple[tuple[int, float] | None, bool]:
    """The cheapest allowed partner in b with the cost, if any; and whether all were looked at."""
    labels, bounds, a = moves.labels, problem.bounds, moves.labels[v]
    others, loads, totals = np.flatnonzero(labels == b), bounds.arrays.loads, bounds.loads(labels)
    gained = loads[bounds.census.cell[others]] - loads[bounds.census.cell[v]]
    excess = np.maximum(
        bounds.arrays.excess(totals[a] + gained, np.full(len(others), a)),
        bounds.arrays.excess(totals[b] - gained, np.full(len(others), b)),
    )
    if not len(others := others[excess.max(axis=1) <= bounds.arrays.rounding]):
        return None, True
    costs, most = moves.of_swaps(v, others), int(_MOST_WORK / (problem.network.adjacency.nnz + 1e5))
    for place in np.argsort(costs, kind="stable")[: most + 1]:
        swapped = labels.copy()
        swapped[[v, others[place]]] = b, a
        if next(obstacles(problem, labels, swapped), None) is None:
            return (int(others[place]), float(costs[place])), True
    return None, len(others) <= most + 1


def _forbidden(
    found: Explanation, problem: Problem, moves: _Moves, v: int, obstacle: Obstacle
) -> tuple[Explanation, list[str]]:
    assert found.better is not None
    swap, is_complete = _best_swap(problem, moves, v, found.better)
    lines = [f"That move is forbidden: {obstacle.text}."]
    if swap is None:
        among = "" if is_complete else " of the cheapest, which were all that were tried,"
        lines.append(f"The rules allow no swap{among} with a member of community {found.better}.")
        return replace(found, rule=obstacle.rule), lines
    partner = problem.network.nodes[swap[0]]
    lines.append(
        f"The best swap with community {found.better} that the rules allow is with "
        f"{show(partner)}, and would {_effect(problem, moves.costs, swap[1])}."
    )
    return replace(found, rule=obstacle.rule, swap=partner, swap_cost=swap[1]), lines


def _under_rules(
    found: Explanation, problem: Problem, labels: IntArray, v: int, started: bool
) -> tuple[Explanation, list[str]]:
    method, k = problem.method, problem.bounds.k
    if not build_report(problem.network, labels, range(k), problem.asked()).bounds_met:
        return found, ["The result's rules do not hold on G as it is now, so update it first."]
    moves = _Moves(problem.network.costs(method.objective, method.resolution), labels, k)
    costs, better = moves.of_node(v), found.better
    if better is None and costs.min() >= -_ROUNDING:
        return found, [f"No move of this node alone would improve the {method.objective}."]
    better = int(costs.argmin()) if better is None else better
    found = replace(found, better=better, move_cost=float(costs[better]))
    lines = [
        f"Moving it to community {better} would {_effect(problem, moves.costs, costs[better])}."
    ]
    moved = np.where(np.arange(len(labels)) == v, better, labels)
    if obstacle := next(obstacles(problem, labels, moved), None):
        found, more = _forbidden(found, problem, moves, v, obstacle)
        return found, lines + more
    if costs[better] >= -_ROUNDING:
        why = "No rule forbids that move, but what it would cost the others outweighs those ties."
    elif started:
        why = f"Only the start keeps it there: a higher {arg('max_moves')} would let it move."
        found = replace(found, rule="max_moves")
    else:
        why = f"No rule forbids that move. The search missed it, and more {arg('effort')} may help."
    return found, [*lines, why]


def _with_ties(node: Any, own: int, weights: FloatArray) -> Explanation:
    order = [c for c in np.argsort(-weights, kind="stable").tolist() if weights[c]]
    ties = [f"{amount(weights[c])} to community {c}" for c in order]
    better = order[0] if order and weights[order[0]] > weights[own] * (1 + _ROUNDING) else None
    said = f"Its ties weigh {listed(ties, _SHOWN_COMMUNITIES)}." if ties else "It has no ties."
    lines = [f"{show(node)} is in community {own}. {said}"]
    if better is not None:
        lines.append(f"It has more in community {better} than in its own.")
    return Explanation(node, own, {c: float(weights[c]) for c in order}, tuple(lines), better)


def explained(
    graph: Adapter,
    result: Partition,
    node: Any,
    seen: Revisited,
    problem: Callable[[], Problem] | None,
) -> Explanation:
    """`problem` gives the result's rules; a spectral result has none for single nodes."""
    if (place := places_of(graph, {node: None}, "node")[0]) < 0:
        raise InputError(f"{show(node)} is not a node of G.")
    network, labels, k = seen
    if place not in network.positions:
        reason = result.excluded.get(node, "it was not in the graph that was clustered")
        return Explanation(node, None, {}, (f"{show(node)} is in no community ({reason}).",))
    v = int(np.searchsorted(network.positions, place))
    row = network.adjacency[[v]]
    ties = np.bincount(labels[row.indices], row.data, k).astype(float)
    found = _with_ties(node, int(labels[v]), ties)
    lines = [
        "No rule binds single nodes in spectral clustering: k-means put this one with the nodes "
        "that are nearest to it in the embedding."
    ]
    if problem is not None:
        found, lines = _under_rules(found, problem(), labels, v, result._home is not None)
    return replace(found, _sentences=(*found._sentences, *lines))
