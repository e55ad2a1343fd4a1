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
        others = (_aligned(other, table) for other in known if len(other) == k)
        target = min(others, key=lambda other: np.abs(other - table).sum(), default=None)
    if target is None:
        return None

    # Where a community has too many of a cell, those with the least ties to it leave.
    attachment = (
        matrices.degrees(task.adjacency) - 2 * measures.Split.of(task.adjacency, labels).outward
    )
    order = np.lexsort((-attachment, labels, census.cell))
    counts = table.T.ravel()
    rank = np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts)
    leaving = order[rank >= np.repeat(target.T.ravel(), counts)]
    vacancies = np.maximum(target - table, 0).T.ravel()
    labels = labels.copy()
    labels[leaving] = np.repeat(np.arange(table.size) % k, vacancies)
    return labels
