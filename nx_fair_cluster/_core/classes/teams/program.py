"""The set-partitioning program, and its bound.

Rows: each of n people is in one circle; each of v count vectors is used as often as it is made;
each of g types has its number of teams; and then come the cuts. A circle makes its vector, a merge
turns two vectors into their sum, and a team uses one up. At a high cost a vector may be left over,
and a team empty; that is free for a team so small a share of the places that it needs nobody.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ... import programs
from ...types import Array, BoolArray, FloatArray, IntArray, Sparse
from . import cuts
from .circles import Circles
from .packing import Packing

_MERGE, _TEAM, _SLACK = -1, -2, -3  # the levels of the columns that are no circles

_LEFT_OVER = 2.0  # the cost of a person who is in no team, in friendless people
_NEW_COLUMNS = 3  # for each person, in a round of pricing
_POOL = 100  # for each person, of the best columns, from which those are picked
_KEPT_COLUMNS = 2  # for each row
_SLIGHT_GAIN = 0.02  # in a round, which ends the pricing
MOST_ROUNDS = 40  # of pricing
_CUT_ROUNDS = 4
MOST_WORK = 1_000_000_000  # about two minutes
_NODES, _SECONDS = 200, 120  # of an integer program; the nodes end it long before the time does
_TOLERANCE = 1e-6


def _matrix(height: int, *entries: tuple[Array, float]) -> Sparse:
    """Columns that have, for each of the `entries`, a value in the row that it gives."""
    count = len(entries[0][0])
    rows = np.concatenate([own for own, _ in entries]).astype(np.int64)
    values = np.repeat([value for _, value in entries], count).astype(float)
    columns = np.tile(np.arange(count), len(entries))
    return sparse.csc_array((values, (rows, columns)), shape=(height, count))


def _spread(reduced: FloatArray, members: Array, count: int) -> IntArray:
    """The rows of the most negative reduced costs, with each member in a few of them only."""
    good = np.flatnonzero(reduced < -_TOLERANCE)
    good = good[np.argsort(reduced[good], kind="stable")[: _POOL * count]]
    uses, picked = [0] * count, []
    for row, own in zip(good.tolist(), members[good].tolist(), strict=True):
        if min(uses[member] for member in own) < _NEW_COLUMNS:
            picked.append(row)
            for member in own:
                uses[member] += 1
    return np.array(picked, dtype=np.int64)


class Program:
    """The restricted master problem. Circles and merges of negative reduced cost enter it.

    A column's key is its level and its row there. Level i has the circles of i + 1 people.
    """

    def __init__(
        self, packing: Packing, levels: list[Circles], report: Callable[[float], None]
    ) -> None:
        n, v = len(packing.kind), len(packing.sizes)
        self._packing, self._levels, self._n = packing, levels, n
        self._report, self._done = report, 0.0
        self._teams, self._counts = np.nonzero(packing.complete), np.bincount(packing.team_type)
        self._sides: Array = np.concatenate([np.ones(n), np.zeros(v), self._counts])
        self._equations, self._triples = self._sides, np.zeros((0, 3), dtype=np.int64)
        self.free = np.ones(n, dtype=bool)
        self._keys: Array = np.zeros((0, 2), dtype=np.int64)
        self.held: Array = self._keys
        self.work = 0  # iterations of the simplex method, times the rows
        self._costs: dict[int, FloatArray] = {
            _MERGE: np.zeros(len(packing.merges)),
            _TEAM: np.zeros(len(self._teams[0])),
            _SLACK: _LEFT_OVER
            * np.append(packing.sizes, packing.sizes[-1] * ~packing.may_be_empty),
        }
        nothing = sparse.csc_array((len(self._sides), 0))
        self._solver: Any = programs.new_solver(
            programs.Constraints(nothing, self._sides, self._sides)
        )
        self._solver.setOptionValue("presolve", "off")
        self.use([own.friendless.astype(float) for own in levels])
        for level in (_TEAM, _SLACK, *range(min(2, len(levels)))):
            self._add(level, np.arange(len(self._costs[level])))

    def advance(self, done: float) -> None:
        """Report progress, which never goes back. The caller can end the search from there."""
        self._done = min(max(self._done, done), 1.0)
        self._report(self._done)

    def report_to(self, report: Callable[[float], None]) -> None:
        """Begin a new stage."""
        self._report, self._done = report, 0.0

    def use(self, costs: list[FloatArray]) -> None:
        """Take these costs of the circles, by level."""
        self._costs |= dict(enumerate(costs))
        self._open: list[Array] = [np.arange(len(own)) for own in costs]  # what pricing looks at
        own = self.costs_of(self._keys)
        self._solver.changeColsCost(len(own), np.arange(len(own), dtype=np.int32), own)

    def costs_of(self, keys: IntArray) -> FloatArray:
        return np.array([self._costs[level][row] for level, row in keys.tolist()], dtype=float)

    def _constraints(self, matrix: Sparse) -> programs.Constraints:
        is_cut = np.arange(len(self._sides)) >= len(self._equations)
        return programs.Constraints(matrix, np.where(is_cut, -np.inf, self._sides), self._sides)

    def _columns(self, level: int, rows: IntArray) -> Sparse:
        n, v, height = self._n, len(self._packing.sizes), len(self._sides)
        if level == _MERGE:
            a, b, total = self._packing.merges[rows].T + n
            return _matrix(height, (a, -1), (b, -1), (total, 1))
        if level == _TEAM:
            return _matrix(
                height, (n + self._teams[1][rows], -1), (n + v + self._teams[0][rows], 1)
            )
        if level == _SLACK:
            return _matrix(height, (n + rows, 1)) @ sparse.diags_array(
                np.where(rows < v, -1.0, 1.0)
            )
        circles = self._levels[level].only(rows)
        members = ((own, 1) for own in circles.people.T)
        equations = _matrix(len(self._equations), (n + circles.vector, 1), *members)
        return sparse.vstack([equations, cuts.coefficients(circles.people, self._triples, n).T])

    def _add(self, level: int, rows: IntArray) -> int:
        rows = np.setdiff1d(rows, self._keys[self._keys[:, 0] == level, 1])
        programs.add_columns(self._solver, self._columns(level, rows), self._costs[level][rows])
        self._keys = np.vstack([self._keys, np.column_stack([np.full(len(rows), level), rows])])
        return len(rows)

    def _drop(self, columns: BoolArray) -> None:
        self._solver.deleteCols(int(columns.sum()), np.flatnonzero(columns).astype(np.int32))
        self._keys = self._keys[~columns]

    def _solve(self, primal: bool) -> FloatArray:
        """The duals."""
        self.advance(self.work / MOST_WORK)
        self._solver.setOptionValue("simplex_strategy", 4 if primal else 1)
        self._solver.setOptionValue(
            "simplex_iteration_limit", max((MOST_WORK - self.work) // len(self._sides), 1)
        )
        programs.run(self._solver)
        self.work += len(self._sides) * self._solver.getInfo().simplex_iteration_count
        return np.nan_to_num(self._solver.getSolution().row_dual)

    def _net_costs(self, level: int, duals: FloatArray) -> FloatArray:
        """The open circles' costs, less the duals of their people and cuts."""
        rows = self._open[level]
        net = self._costs[level][rows].astype(float)
        for people in self._levels[level].people.T:
            net -= duals[people[rows]]
        of_cuts = duals[len(self._equations) :]
        if (binding := of_cuts < 0).any():
            people = self._levels[level].people[rows]
            net -= cuts.coefficients(people, self._triples[binding], self._n) @ of_cuts[binding]
        return net

    def _price(self, duals: FloatArray) -> int:
        """Add columns of negative reduced cost, a few for each person and vector. Counts them."""
        a, b, total = self._packing.merges.T + self._n
        reduced = duals[a] + duals[b] - duals[total]
        added = self._add(_MERGE, _spread(reduced, self._packing.merges, len(duals)))
        for level in range(2, len(self._levels)):
            rows, circles = self._open[level], self._levels[level]
            reduced = self._net_costs(level, duals) - duals[self._n + circles.vector[rows]]
            good = np.flatnonzero(reduced < -_TOLERANCE)
            picked = _spread(reduced[good], circles.people[rows[good]], self._n)
            added += self._add(level, rows[good[picked]])
        return added

    def _lagrangian(self, duals: FloatArray) -> float:
        """A lower bound for any duals: theirs, plus each team's least cost net of them."""
        best = np.full(len(self._packing.sizes), np.inf)
        for level, circles in enumerate(self._levels):
            np.minimum.at(best, circles.vector[self._open[level]], self._net_costs(level, duals))
        paid = duals[: self._n].sum() + duals[len(self._equations) :].clip(max=0).sum()
        return float(paid + self._packing.least_costs(best) @ self._counts)

    def _cut(self) -> bool:
        """Add the cuts that the last solution violates. Says whether there are any."""
        used = zip(*self.circles_in_use(), strict=True)
        new = cuts.violated_triples((self.people(key).tolist(), value) for key, value in used)
        self._triples = np.vstack([self._triples, new])
        self._sides = np.append(self._sides, np.ones(len(new)))
        matrix, order = self._matrix_of(self._keys)
        rows = sparse.csr_array(matrix[len(self._sides) - len(new) :][:, np.argsort(order)])
        entries = (rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32), rows.data)
        self._solver.addRows(
            len(new), np.full(len(new), -np.inf), np.ones(len(new)), rows.nnz, *entries
        )
        return bool(len(new))

    def bound(self, known: int) -> int:
        """The fewest friendless that the circles allow, if some teams are `known` with so many."""
        best = 0
        for cut in range(_CUT_ROUNDS + 1):
            if best >= known or (cut and not self._cut()):
                break
            self.advance(cut / (_CUT_ROUNDS + 1))
            for number in range(MOST_ROUNDS):
                duals = self._solve(primal=bool(number))
                best = max(best, math.ceil(min(self._lagrangian(duals), self._n) - 1e-4))
                if best >= self.objective - 1e-4 or not self._price(duals):
                    break
        self.advance(1.0)
        return best

    def optimize(self, rounds: int, primal: bool) -> FloatArray:
        """Solve, with some rounds of pricing. Gives the duals."""
        duals = self._solve(primal)
        for _ in range(rounds):
            before = self._solver.getObjectiveValue()
            self._prune()
            added = self._price(duals)
            duals = self._solve(primal=True)
            if not added:
                break
            if before - self._solver.getObjectiveValue() < _SLIGHT_GAIN:
                break
        return duals

    def _prune(self) -> None:
        """Drop the columns of the highest reduced cost, which only slow the simplex method down."""
        reduced = np.array(self._solver.getSolution().col_dual)
        priced = (self._keys[:, 0] == _MERGE) | (self._keys[:, 0] > 1)
        if priced.sum() > (most := _KEPT_COLUMNS * len(self._sides)):
            self._drop(
                priced & (reduced > max(np.partition(reduced[priced], most)[most], _TOLERANCE))
            )

    def people(self, key: Array) -> Array:
        return self._levels[key[0]].people[key[1]]

    def reduced_costs(self, keys: IntArray, duals: FloatArray) -> FloatArray:
        matrix, keys_in_order = self._matrix_of(keys)
        found = np.empty(len(keys))
        found[keys_in_order] = self.costs_of(keys[keys_in_order]) - matrix.T @ duals
        return found

    def _matrix_of(self, keys: IntArray) -> tuple[Sparse, IntArray]:
        """Some columns, level by level, and the order that this puts them in."""
        parts = [
            self._columns(level, keys[keys[:, 0] == level, 1]) for level in np.unique(keys[:, 0])
        ]
        empty = sparse.csc_array((len(self._sides), 0))
        return sparse.hstack([empty, *parts], format="csc"), np.argsort(keys[:, 0], kind="stable")

    @property
    def objective(self) -> float:
        """That of the last solution, with the circles that are held."""
        return float(self._solver.getObjectiveValue() + self.costs_of(self.held).sum())

    def circles_in_use(self) -> tuple[IntArray, FloatArray]:
        """The keys and values of the last solution's circles, largest value first."""
        values = np.array(self._solver.getSolution().col_value)
        used = np.flatnonzero((self._keys[: len(values), 0] >= 0) & (values > _TOLERANCE))
        used = used[np.argsort(-values[used], kind="stable")]
        return self._keys[used], values[used]

    def hold(self, keys: IntArray, afresh: bool = False) -> None:
        """Take these circles for certain: besides those that are held already, unless `afresh`."""
        self.held = keys if afresh else np.vstack([self.held, keys])
        matrix = self._matrix_of(self.held)[0]
        self._sides = np.append(self._equations, np.ones(len(self._triples))) - matrix.sum(axis=1)
        rows: Array = np.arange(len(self._sides), dtype=np.int32)
        self._solver.changeRowsBounds(len(rows), rows, *self._constraints(matrix)[1:])
        self.free, gone = self._sides[: self._n] > 0.5, np.zeros(len(self._keys), dtype=bool)
        for level, circles in enumerate(self._levels):
            rows = np.arange(len(circles.vector)) if afresh else self._open[level]
            self._open[level] = rows[self.free[circles.people[rows]].all(axis=1)]
            own = self._keys[:, 0] == level
            gone[own] = ~self.free[circles.people[self._keys[own, 1]]].all(axis=1)
        basic = self._solver.getBasicVariables()[1]
        gone[basic[(basic >= 0) & (basic < len(gone))]] = False  # those leave in the next solve
        self._drop(gone)
        for level, rows in enumerate(self._open[:2] if afresh else ()):
            self._add(level, rows)

    def finish(self) -> IntArray | None:
        """The keys of a solution in whole numbers, with the circles that are held."""
        matrix, order = self._matrix_of(self._keys)
        keys, constraints = self._keys[order], self._constraints(matrix)
        found = programs.solve(constraints, _SECONDS, self.costs_of(keys), _NODES).values
        return None if found is None else np.vstack([self.held, np.repeat(keys, found, axis=0)])

    def teams_of(self, keys: IntArray) -> IntArray:
        """Each person's team in a solution, or -1."""
        packing = self._packing
        parts: list[list[list[int]]] = [[] for _ in packing.sizes]
        for key in keys[keys[:, 0] >= 0]:
            parts[self._levels[key[0]].vector[key[1]]].append(self.people(key).tolist())
        for a, b, total in packing.merges[np.sort(keys[keys[:, 0] == _MERGE, 1])].tolist():
            parts[total].append(parts[a].pop() + parts[b].pop())
        labels = np.full(self._n, -1)
        waiting = [
            np.flatnonzero(packing.team_type == own).tolist() for own in range(len(self._counts))
        ]
        for own, vector in np.transpose(self._teams)[keys[keys[:, 0] == _TEAM, 1]]:
            labels[parts[vector].pop()] = waiting[own].pop()
        return labels
