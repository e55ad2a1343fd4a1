"""Telling when communities are of very uneven sizes, which no figure of fairness shows."""

from __future__ import annotations

import numpy as np

from .._core.types import Array
from .._text import amount

_GIANT = 0.9  # of the nodes; or, if that is less, half of them more than an even share
_TINY = 0.1  # of the mean size
_MANY_TINY = 1 / 3  # of the communities


def tiny_size(sizes: Array) -> float:
    """The size below which a community counts as tiny."""
    return float(_TINY * sizes.mean())


def uneven_sizes(sizes: Array, members: str = "nodes") -> str | None:
    """What is lopsided about the communities' sizes, if anything is."""
    sizes = np.sort(sizes)[::-1]
    k, share = len(sizes), sizes[0] / sizes.sum()
    tiny = np.count_nonzero(sizes < tiny_size(sizes))
    if k == 1 or (share <= min(_GIANT, 0.5 + 1 / k) and tiny < _MANY_TINY * k):
        return None
    shown = list(map(amount, sizes))
    listed = ", ".join(shown if k <= 8 else [*shown[:3], "...", *shown[-3:]])
    return (
        f"one of the {k} communities holds {share:.1%} of the {members}, and the sizes are very "
        f"uneven ({listed})"
    )
