"""A score in the packing: each count vector is split by its sum of the score, rounded to steps.

The rounding forbids some teams that are within the band and allows a few that are not. So this
program yields a start for the annealer, and no bound.
"""

from __future__ import annotations

import numpy as np

from ..cohort import Cohort, Limits
from .circles import Circles
from .packing import MOST_VECTORS, Packing

_STEPS = (2, 1)  # that a team's sum may lie from 0: the finest that keeps the packing small
_MARGIN = 0.8  # steps of the band that are kept free for the rounding errors of a team's parts
_OFFSET = 1.6  # standard deviations, that each further member can be expected to make up for


def _with_steps(
    cohort: Cohort, limits: Limits, packing: Packing, levels: list[Circles], steps: int
) -> tuple[Packing, list[Circles]] | None:
    largest, scores = packing.sizes[-1], cohort.scores[:, 0]
    step = limits.bands[0] * np.sqrt(largest) / (steps + _MARGIN)
    others = np.minimum(largest - packing.sizes, 2)
    reach = steps + np.rint(_OFFSET * others / step).astype(np.int64)  # (v,) in steps
    widths = 2 * reach + 1
    if widths.sum() > MOST_VECTORS:
        return None
    zero = np.cumsum(widths) - reach - 1  # (v,) the new vector of an old one with a sum of 0
    old = np.repeat(np.arange(len(widths)), widths)
    sums = np.arange(len(old)) - zero[old]

    merges = [np.zeros((0, 3), dtype=np.int64)]
    for a, b, total in packing.merges.tolist():
        i, j = np.mgrid[-reach[a] : reach[a] + 1, -reach[b] : reach[b] + 1].reshape(2, -1)
        rows = np.column_stack([zero[a] + i, zero[b] + j, zero[total] + i + j])
        merges.append(rows[np.abs(i + j) <= reach[total]])
    split = []
    for circles in levels:
        own, most = np.rint(scores[circles.people].sum(axis=1) / step), reach[circles.vector]
        vector = zero[circles.vector] + own.clip(-most, most).astype(np.int64)
        certain = circles.people.shape[1] in (1, largest)  # everybody alone; and `within_bands`
        split.append(circles._replace(vector=vector).only(certain | (np.abs(own) <= most)))
    complete = packing.complete[:, old] & (np.abs(sums) <= steps)
    return packing._replace(
        sizes=packing.sizes[old], merges=np.vstack(merges), complete=complete
    ), split


def with_first_score(
    cohort: Cohort, limits: Limits, packing: Packing, levels: list[Circles]
) -> tuple[Packing, list[Circles]] | None:
    """The packing and circles that carry the first score, if there is one and room for it."""
    if not len(limits.bands) or not 0 < limits.bands[0] < np.inf:
        return None
    return next(
        filter(None, (_with_steps(cohort, limits, packing, levels, s) for s in _STEPS)), None
    )
