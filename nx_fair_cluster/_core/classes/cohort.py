"""People, their choices and the rules for their classes, in the form that the kernel takes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .. import matrices
from ..types import BoolArray, FloatArray, IntArray, Sparse

BAND = 0.5  # standard errors, within which a class's mean score must lie


class HardConstraint(NamedTuple):
    """A rule about some people, which is never relaxed."""

    kind: str  # "apart", "together" or "within"
    people: tuple[int, ...]
    classes: frozenset[int] = frozenset()  # that they must be within


class Classes(NamedTuple):
    """The classes' sizes. People and classes are in blocks, and nobody leaves their block."""

    weights: IntArray  # (k,) in proportion to which the classes of a block fill
    block: IntArray  # (k,)
    person_block: IntArray  # (n,)

    @classmethod
    def even(cls, n: int, k: int) -> Classes:
        return cls(np.ones(k, np.int64), np.zeros(k, np.int64), np.zeros(n, np.int64))

    def shares(self, totals: IntArray, blocks: IntArray) -> tuple[IntArray, IntArray]:
        """Each class's part (rows) of some blocks' totals (columns), rounded down and up."""
        whole = np.bincount(self.block, self.weights).astype(np.int64)[blocks]
        parts = self.weights[:, None] * totals * (self.block[:, None] == blocks)
        return parts // whole, -(-parts // whole)

    def sizes(self) -> tuple[IntArray, IntArray]:
        """Each class's least and most people."""
        people = np.bincount(self.person_block)[self.block] * self.weights
        whole = np.bincount(self.block, self.weights).astype(np.int64)[self.block]
        return people // whole, -(-people // whole)


class Lists(NamedTuple):
    """A list of people for each person."""

    starts: IntArray
    people: IntArray


class Cohort(NamedTuple):
    """What stays the same throughout a search."""

    ties: Lists  # those whom a person chose, or who chose them
    weights: FloatArray  # of each tie, both ways together, with a mean of 1 for a choice
    chose: BoolArray  # whether the person chose the other
    chosen: BoolArray
    chooser: BoolArray  # whether a person chose anybody
    strength: FloatArray  # the weight of all of a person's ties
    columns: IntArray  # (n, attributes) where each person is counted, or -1; 0 is everybody
    kind: IntArray  # people of one kind are counted alike
    scores: FloatArray  # in standard deviations from the block's mean, 0 if missing
    scored: IntArray
    apart: Lists
    unit: Lists  # those who must be with a person, the person included
    pattern: IntArray  # (n,) each person's row of `allowed`, and of `options`
    allowed: BoolArray  # (patterns, k) the classes that such a person may be in
    options: Lists  # the same, as lists of classes
    pin: IntArray  # (n,) the class of somebody who is allowed one only, or -1
    home: IntArray  # each person's earlier class, or -1


class Limits(NamedTuple):
    """The rules that may be widened. Column 0, the sizes, never is."""

    low: IntArray  # (k, columns)
    high: IntArray
    no_single: BoolArray  # (columns,) no class may have exactly one
    one_high: IntArray  # (columns,) a count that only one class may reach, or 0
    bands: FloatArray  # (s,) in standard errors
    moves: int  # people who may be away from home


def _lists(matrix: Sparse) -> Lists:
    return Lists(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))


def _joined(n: int, pairs: Sequence[tuple[int, ...]]) -> Sparse:
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    return sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(n, n))


def units(n: int, constraints: Sequence[HardConstraint]) -> IntArray:
    """A number for each person, which those share who must be together."""
    links = [
        (d.people[0], other) for d in constraints if d.kind == "together" for other in d.people
    ]
    return csgraph.connected_components(_joined(n, links), directed=False)[1]


def restrictions(
    classes: Classes, unit: IntArray, constraints: Sequence[HardConstraint]
) -> tuple[IntArray, BoolArray]:
    """Each person's pattern, and the classes that each pattern allows. A unit has one pattern."""
    of_block = [
        frozenset(np.flatnonzero(classes.block == block).tolist())
        for block in range(classes.block.max() + 1)
    ]
    of_unit: dict[int, frozenset[int]] = {}
    for own, block in set(zip(unit.tolist(), classes.person_block.tolist(), strict=True)):
        of_unit[own] = frozenset() if own in of_unit else of_block[block]
    for constraint in constraints:
        for person in constraint.people if constraint.kind == "within" else ():
            of_unit[int(unit[person])] &= constraint.classes
    rows: dict[frozenset[int], int] = {}
    pattern = np.array([rows.setdefault(of_unit[own], len(rows)) for own in unit.tolist()])
    return pattern, np.array([np.isin(np.arange(len(classes.block)), list(row)) for row in rows])


def _standardized(scores: FloatArray) -> FloatArray:
    scored = ~np.isnan(scores)
    known = np.maximum(scored.sum(axis=0), 1)
    scores = np.nan_to_num(scores / np.fmax.reduce(np.abs(scores), axis=0, initial=1e-300))
    centred = (scores - scores.sum(axis=0) / known) * scored
    spread = np.sqrt((centred**2).sum(axis=0) / known)
    return centred / np.where(spread > 1e-12, spread, np.inf)


def cohort_of(
    arcs: Sparse,
    classes: Classes,
    *,
    columns: IntArray,
    scores: FloatArray,
    constraints: Sequence[HardConstraint],
    home: IntArray,
) -> Cohort:
    """`scores` has a column for each score, with NaN for a missing one."""
    n, block = len(home), classes.person_block
    arcs = arcs.copy()
    arcs.data[matrices.per_entry(arcs, block) != block[arcs.indices]] = 0  # they cannot be kept
    arcs.eliminate_zeros()
    arcs, _ = matrices.unit_scaled(arcs)
    arcs = arcs / (arcs.data.mean() if arcs.nnz else 1.0)
    ties = sparse.csr_array(arcs + 1j * arcs.T)  # one entry holds both directions
    unit = units(n, constraints)
    membership = sparse.csr_array((np.ones(n), (np.arange(n), unit)))
    pattern, allowed = restrictions(classes, unit, constraints)
    standardized = np.zeros(scores.shape)
    for members in (block == number for number in range(block.max() + 1)):
        standardized[members] = _standardized(scores[members])
    pairs = [pair for d in constraints if d.kind == "apart" for pair in permutations(d.people, 2)]
    return Cohort(
        ties=_lists(ties),
        weights=ties.data.real + ties.data.imag,
        chose=ties.data.real > 0,
        chosen=ties.data.imag > 0,
        chooser=np.diff(arcs.indptr) > 0,
        strength=matrices.degrees(arcs) + matrices.degrees(arcs.T),
        columns=np.ascontiguousarray(columns, dtype=np.int64),
        kind=np.unique(columns, axis=0, return_inverse=True)[1].ravel().astype(np.int64),
        scores=standardized,
        scored=np.ascontiguousarray(~np.isnan(scores), dtype=np.int64),
        apart=_lists(_joined(n, pairs)),
        unit=_lists(sparse.csr_array(membership @ membership.T)),
        pattern=pattern.astype(np.int64),
        allowed=allowed,
        options=_lists(sparse.csr_array(allowed)),
        pin=np.where(allowed.sum(axis=1) == 1, allowed.argmax(axis=1), -1)[pattern],
        home=home.astype(np.int64),
    )


def even_limits(
    classes: Classes, columns: IntArray, *, tolerance: IntArray, no_single: BoolArray, scores: int
) -> Limits:
    """Each class's part of each column, rounded down and up, or the nearest without a single.

    But for column 0, the people of a column are all in one block.
    """
    people, _ = np.nonzero(columns >= 0)
    totals = np.bincount(columns[columns >= 0])
    blocks = np.zeros(len(totals), dtype=np.int64)
    blocks[columns[columns >= 0]] = classes.person_block[people]
    low, high = classes.shares(totals, blocks)
    low[:, 0], high[:, 0] = classes.sizes()
    few = no_single & (low < 2) & (totals > 1) & (high > 0)  # in twos, with a three if one is over
    low, high = np.where(few, 0, low), np.where(few, 2 + totals % 2, high)
    everywhere = (few == (classes.block[:, None] == blocks)).all(axis=0)
    one_high = 3 * (everywhere & (totals % 2 == 1) & (tolerance == 0))
    return Limits(
        low=np.maximum(low - tolerance, 0),
        high=high + tolerance,
        no_single=no_single,
        one_high=one_high,
        bands=np.full(scores, BAND),
        moves=len(columns),
    )
