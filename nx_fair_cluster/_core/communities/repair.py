"""Forcing labels onto a table of counts that is known to meet the bounds."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .. import matrices, measures
from ..types import Array
from .mend import mended
from .task import Task

_MATCHED_COMMUNITIES = 2000


def _aligned(known: Array, table: Array) -> Array:
    """The rows of `known` in the order that is closest to `table`."""
    if len(table) > _MATCHED_COMMUNITIES:
        return known
    from scipy import optimize, spatial

    distances = spatial.distance.cdist(table, known, "cityblock")
    return known[optimize.linear_sum_assignment(distances)[1]]


def repair(
    task: Task, labels: Array, known: Iterable[Array], rng: np.random.Generator
) -> Array | None:
    """Labels that meet the bounds, by few moves: to a table nearby, or else to a `known` one."""
    census, table = task.bounds.census, task.table(labels)
    k = len(table)
    target = mended(task.bounds, table, rng)
    if target is None:
        others = [other for other in known if len(other) == k]
        if task.bounds.is_even:
            others = [_aligned(other, table) for other in others]
        target = min(others, key=lambda other: np.abs(other - table).sum(), default=None)
    return None if target is None else onto(task, labels, census.cell, target)


def onto(
    task: Task, labels: Array, kinds: Array, target: Array, settled: Array | None = None
) -> Array:
    """Labels whose table of communities by `kinds` is `target`, by the fewest moves.

    Where a community has too many of a kind, those leave who are not `settled`, and then those
    with the least ties to it.
    """
    k = len(target)
    table = measures.count_table(labels, k, kinds, target.shape[1])
    outward = measures.Split.of(task.adjacency, labels).outward
    detachment = 2 * outward - matrices.degrees(task.adjacency)
    order = np.lexsort((detachment, *([] if settled is None else [~settled]), labels, kinds))
    counts = table.T.ravel()
    rank = np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts)
    leaving = order[rank >= np.repeat(target.T.ravel(), counts)]
    vacancies = np.maximum(target - table, 0).T.ravel()
    labels = labels.copy()
    labels[leaving] = np.repeat(np.arange(table.size) % k, vacancies)
    return labels
