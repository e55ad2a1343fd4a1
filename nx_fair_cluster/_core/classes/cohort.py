"""People, their choices and the rules for their classes, in the form that the kernel takes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .. import matrices
from ..types import Array, Sparse

BAND = 0.5  # standard errors, within which a class's mean score must lie


class HardConstraint(NamedTuple):
    """A rule that is never relaxed."""

    kind: str  # "apart", "together" or "pinned"
    people: tuple[int, ...]
    place: int = -1  # the class, for a pin


class Lists(NamedTuple):
    """A list of people for each person."""

    starts: Array
    people: Array


class Cohort(NamedTuple):
    """What stays the same throughout a search."""

    ties: Lists  # those whom a person chose, or who chose them
    weights: Array  # of each tie, both ways together, with a mean of 1 for a choice
    chose: Array  # whether the person chose the other
    chosen: Array
    chooser: Array  # whether a person chose anybody
    strength: Array  # the weight of all of a person's ties
    columns: Array  # for each person and attribute, where they are counted, or -1; 0 is everybody
    kind: Array  # people of one kind are counted alike
    scores: Array  # in standard deviations from the mean, 0 if missing
    scored: Array
    apart: Lists
    unit: Lists  # those who must be with a person, the person included
    pin: Array  # each person's class, or -1
    home: Array  # each person's earlier class, or -1


class Limits(NamedTuple):
    """The rules that may be widened. The first four have an entry for each column."""

    low: Array
    high: Array
    no_single: Array  # no class may have exactly one
    one_high: Array  # only one class may reach `high`
    bands: Array  # for each score, in standard errors
    moves: int  # people who may be away from home


def _lists(matrix: Sparse) -> Lists:
    return Lists(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))


def _joined(n: int, pairs: Sequence[tuple[int, ...]]) -> Sparse:
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    return sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(n, n))


def units(n: int, constraints: Sequence[HardConstraint]) -> Array:
    """A number for each person, which those share who must be together."""
    links = [
        (d.people[0], other) for d in constraints if d.kind == "together" for other in d.people
    ]
    return csgraph.connected_components(_joined(n, links), directed=False)[1]


def cohort_of(
    arcs: Sparse, columns: Array, scores: Array, constraints: Sequence[HardConstraint], home: Array
) -> Cohort:
    """`scores` has a column for each score, with NaN for a missing one."""
    n = len(home)
    arcs, _ = matrices.unit_scaled(arcs)
    arcs = arcs / (arcs.data.mean() if arcs.nnz else 1.0)
    ties = sparse.csr_array(arcs + 1j * arcs.T)  # one entry holds both directions
    unit = units(n, constraints)
    membership = sparse.csr_array((np.ones(n), (np.arange(n), unit)))
    pins = np.full(n, -1)
    for constraint in constraints:
        if constraint.kind == "pinned":
            pins[unit[constraint.people[0]]] = constraint.place
    scored = ~np.isnan(scores)
    known = np.maximum(scored.sum(axis=0), 1)
    scores = np.nan_to_num(scores / np.fmax.reduce(np.abs(scores), axis=0, initial=1e-300))
    centred = (scores - scores.sum(axis=0) / known) * scored
    spread = np.sqrt((centred**2).sum(axis=0) / known)
    pairs = [pair for d in constraints if d.kind == "apart" for pair in permutations(d.people, 2)]
    return Cohort(
        _lists(ties),
        ties.data.real + ties.data.imag,
        ties.data.real > 0,
        ties.data.imag > 0,
        np.diff(arcs.indptr) > 0,
        matrices.degrees(arcs) + matrices.degrees(arcs.T),
        np.ascontiguousarray(columns, dtype=np.int64),
        np.unique(columns, axis=0, return_inverse=True)[1].ravel().astype(np.int64),
        np.ascontiguousarray(centred / np.where(spread > 1e-12, spread, np.inf)),
        np.ascontiguousarray(scored, dtype=np.int64),
        _lists(_joined(n, pairs)),
        _lists(sparse.csr_array(membership @ membership.T)),
        pins[unit],
        home.astype(np.int64),
    )


def even_limits(totals: Array, k: int, tolerance: Array, no_single: Array, scores: int) -> Limits:
    """Each column's total over k, rounded down and up, or the nearest without a single."""
    low, high = totals // k, -(-totals // k)
    few = no_single & (low < 2) & (totals > 1)  # these go in twos, with a three if one is over
    low, high = np.where(few, 0, low), np.where(few, 2 + totals % 2, high)
    one_high = few & (totals % 2 == 1) & (tolerance == 0)
    low, high = np.maximum(low - tolerance, 0), high + tolerance
    return Limits(low, high, no_single, one_high, np.full(scores, BAND), int(totals[0]))
