"""The whole problem as an integer program, for what the local searches cannot settle.

Its first variables are the table of communities by kinds, where nodes are of one kind if no rule
can tell them apart. It finds the fewest moves from home, or proves that no labels are allowed.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .. import measures, programs
from ..types import FloatArray, IntArray, Sparse
from . import feasibility
from .repair import onto
from .structure import Structure
from .task import Task

MOST_ENTRIES = 50_000  # of the table
_MOST_CONNECTED = 400  # entries; with connected communities, a larger program gets nowhere
_MOST_NODES = 300  # of branch and bound, to lower the moves; later ones seldom do more than prove

_Rows = list[tuple[dict[str, Any], Any, Any]]  # blocks by the variables' names, and two limits


class Exact(NamedTuple):
    labels: IntArray | None = None
    impossible: bool = False
    least_moves: int = 0


def _kinds(task: Task, structure: Structure) -> tuple[IntArray, IntArray]:
    """Each node's kind, and the first node of each kind."""
    keys = task.bounds.census.cell * len(structure.allowed) + structure.pin
    singular = structure.in_unit | structure.is_connected
    singular[structure.rivals.indices] = True
    keys = np.where(singular, -1 - np.arange(len(keys)), keys)
    _, first, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return kinds, first


def _picked(columns: IntArray, count: int) -> Sparse:
    """A row for each of these columns, with a 1 there."""
    rows = len(columns)
    return sparse.csr_array((np.ones(rows), columns, np.arange(rows + 1)), shape=(rows, count))


def _in_each(k: int, rows: Sparse) -> Sparse:
    return sparse.kron(sparse.eye_array(k), rows, format="csr")


def _rules(task: Task, structure: Structure, kinds: IntArray, first: IntArray) -> _Rows:
    census, k, count = task.bounds.census, task.bounds.k, len(first)
    shares, totals = feasibility.constraints(task.bounds), np.bincount(kinds)
    to_cells = _in_each(k, _picked(census.cell[first], len(census.sizes)).T)
    rows: _Rows = [
        ({"table": shares.matrix @ to_cells}, shares.lower, shares.upper),
        ({"table": sparse.kron(np.ones((1, k)), sparse.eye_array(count))}, totals, totals),
    ]
    if structure.has_pins:
        forbidden = ~structure.allowed[structure.pin[first]].T.reshape(1, -1)
        rows.append(({"table": sparse.csr_array(forbidden.astype(float))}, 0, 0))
    bound = np.flatnonzero(structure.in_unit)
    one, other = (_picked(kinds[nodes], count) for nodes in (bound, structure.mate[bound]))
    rows.append(({"table": _in_each(k, one - other)}, 0, 0))
    one, other = (_picked(kinds[nodes], count) for nodes in structure.rivals.pairs())
    return [*rows, ({"table": _in_each(k, one + other)}, 0, 1)]


def _connectedness(task: Task, structure: Structure, kinds: IntArray) -> tuple[_Rows, FloatArray]:
    """A flow from one root of each piece reaches all its nodes, and crosses no cut edge.

    This is the single-commodity form of Shirabe (2009). It also gives the weights of the arcs.
    """
    n, k, arcs = task.level.n, task.bounds.k, task.level.matrix(task.level.weights).tocoo()
    tails, tips = _picked(kinds[arcs.row], n), _picked(kinds[arcs.col], n)
    each_arc, each_entry = sparse.eye_array(arcs.nnz), sparse.eye_array(k * n)
    on_island = _picked(structure.island[np.argsort(kinds)], structure.island.max() + 1).T.tocsr()
    rows: _Rows = [
        ({"table": _in_each(k, tails - tips), "cut": -sparse.vstack([each_arc] * k)}, -np.inf, 0),
        ({"table": -each_entry, "root": each_entry}, -np.inf, 0),
        ({"root": _in_each(k, on_island[1:])}, 0, 1),
        ({"cut": n * each_arc, "flow": each_arc}, 0, n),
        (
            {"root": n * sparse.hstack([sparse.eye_array(n)] * k), "flow": (tips - tails).T},
            1,
            np.inf,
        ),
    ]
    return rows, arcs.data


def solve(task: Task, labels: IntArray, most_entries: int = MOST_ENTRIES) -> Exact:
    """Allowed labels with the fewest nodes away from home, and then near to `labels`."""
    structure, k = task.structure or Structure.free(task.level.n), task.bounds.k
    kinds, first = _kinds(task, structure)
    entries, has_home = k * len(first), structure.home >= 0
    if entries > min(most_entries, _MOST_CONNECTED if structure.is_connected else math.inf):
        return Exact()
    rows = _rules(task, structure, kinds, first)
    costs: dict[str, Any] = {"table": np.zeros(entries)}
    if structure.is_connected:
        more, weights = _connectedness(task, structure, kinds)
        costs |= {"root": np.zeros(entries), "cut": weights * (not has_home.any())}
        costs, rows = costs | {"flow": 0 * weights}, rows + more
    tie = 0.0
    if has_home.any():  # the variables are each entry's shortfall from those that were there
        eye, tie = sparse.eye_array(entries), 1 / (1 + len(labels))
        for name, own, cost in (("away", structure.home, 1), ("changed", labels, tie)):
            there = measures.count_table(own[own >= 0], k, kinds[own >= 0], len(first)).ravel()
            rows.append(({"table": eye, name: eye}, there, np.inf))
            costs[name] = np.full(entries, cost)
    stacked = programs.stacked(
        [([blocks.get(name) for name in costs], low, high) for blocks, low, high in rows]
    )
    found, impossible, least = programs.solve(
        stacked,
        feasibility.SECONDS,
        np.concatenate(list(costs.values())),
        _MOST_NODES if has_home.any() else None,
        whole=entries * (1 + structure.is_connected),
    )
    if found is None:
        return Exact(None, impossible)
    labels = onto(task, labels, kinds, found[:entries].reshape(k, -1), has_home)
    least_moves = math.ceil(least - tie * len(labels) - 1e-6) if tie and math.isfinite(least) else 0
    return Exact(labels if task.allows(labels) else None, False, least_moves)
