"""Telling when communities are giants and scraps, which no figure of fairness shows."""

from __future__ import annotations

import numpy as np

from .._core.types import IntArray

_GIANT = 0.9  # of the nodes; or, if that is less, half of them more than an even share
_SCRAP = 0.1  # of the mean size
_SCRAPS = 1 / 3  # of the communities


def scrap_size(labels: IntArray) -> int:
    """The size from which a community is no scrap."""
    return int(np.ceil(_SCRAP * len(labels) / (labels.max() + 1)))


def giants_and_scraps(labels: IntArray) -> str | None:
    """What is lopsided about the communities' sizes, if anything is."""
    sizes = np.sort(np.bincount(labels))[::-1]
    k, share = len(sizes), sizes[0] / len(labels)
    scraps = np.count_nonzero(sizes < scrap_size(labels))
    if k == 1 or (share <= min(_GIANT, 0.5 + 1 / k) and scraps < _SCRAPS * k):
        return None
    shown = [f"{size:,}" for size in sizes]
    listed = ", ".join(shown if k <= 8 else [*shown[:3], "...", *shown[-3:]])
    return (
        f"one of the {k} communities holds {share:.1%} of the nodes, and the sizes are giants and "
        f"scraps ({listed})"
    )
