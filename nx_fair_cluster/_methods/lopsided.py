"""Telling when communities are of very uneven sizes, which no figure of fairness shows."""

from __future__ import annotations

import numpy as np

from .._core.types import IntArray

_GIANT = 0.9  # of the nodes; or, if that is less, half of them more than an even share
_TINY = 0.1  # of the mean size
_MANY_TINY = 1 / 3  # of the communities


def tiny_size(labels: IntArray) -> int:
    """The size below which a community counts as tiny."""
    return int(np.ceil(_TINY * len(labels) / (labels.max() + 1)))


def uneven_sizes(labels: IntArray) -> str | None:
    """What is lopsided about the communities' sizes, if anything is."""
    sizes = np.sort(np.bincount(labels))[::-1]
    k, share = len(sizes), sizes[0] / len(labels)
    tiny = np.count_nonzero(sizes < tiny_size(labels))
    if k == 1 or (share <= min(_GIANT, 0.5 + 1 / k) and tiny < _MANY_TINY * k):
        return None
    shown = [f"{size:,}" for size in sizes]
    listed = ", ".join(shown if k <= 8 else [*shown[:3], "...", *shown[-3:]])
    return (
        f"one of the {k} communities holds {share:.1%} of the nodes, and the sizes are very "
        f"uneven ({listed})"
    )
