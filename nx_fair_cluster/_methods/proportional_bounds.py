"""The bounds that a caller asks of proportional communities, and why some cannot be met."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .. import _options
from .._core.communities import feasibility
from .._core.communities.bounds import Bounds
from .._errors import InfeasibleError, InputError, InputTypeError, UndecidedError
from .._messages import arg
from .._network.selection import Selection
from .._text import counted, show, show_some

Shares: TypeAlias = Mapping[Any, Mapping[Any, tuple[float, float]]]
Quotas: TypeAlias = Mapping[tuple[int, int], tuple[float, float]]

_EXAMPLE = "{'gender': {'F': (0.4, 0.6)}}"


def checked_shares(shares: Any) -> Shares:
    """`shares` as plain dicts of pairs of floats."""
    if shares is None:
        return {}
    if not isinstance(shares, Mapping) or not all(isinstance(m, Mapping) for m in shares.values()):
        raise InputTypeError(
            f"{arg('shares')} must map an attribute to its groups' least and most shares, as "
            f"{_EXAMPLE}, not {show(shares)}."
        )

    def pair(group: Any, limits: Any) -> tuple[float, float]:
        name = f"{arg('shares')} for {show(group)}"
        if not isinstance(limits, Sequence | np.ndarray) or len(limits) != 2:
            raise InputTypeError(f"{name} must be a pair (low, high), not {show(limits)}.")
        low, high = (_options.number(name, limit, 1) for limit in limits)
        if low > high:
            raise InputError(f"{name} must be (low, high), but {low:g} is above {high:g}.")
        return low, high

    return {name: {g: pair(g, limits) for g, limits in own.items()} for name, own in shares.items()}


def quotas_of(network: Selection, shares: Shares) -> Quotas:
    """The shares by the numbers of their attributes and groups."""
    names, quotas = [grouping.name for grouping in network.groupings], {}
    for name, own in shares.items():
        if name not in names:
            raise InputError(
                f"{arg('shares')} names {show(name)}, which is not in {arg('group_attr')} "
                f"({show_some(names)}). Add it there."
            )
        grouping = network.groupings[names.index(name)]
        for value, (low, high) in own.items():
            if (low, high) == (0, 1) and value in grouping.dropped:
                continue
            group = grouping.find("shares", value)
            overall = np.count_nonzero(grouping.codes == group) / (grouping.codes >= 0).sum()
            if not low <= overall <= high:
                raise InfeasibleError(
                    f"In {show(name)}, {show(value)} is {overall:.1%} of the clustered nodes, so "
                    f"it cannot be from {low:.1%} to {high:.1%} of every community. Widen "
                    f"{arg('shares')} to take in {overall:.4f}."
                )
            quotas[names.index(name), group] = (low, high)
    return quotas


def _shares_freeing(
    network: Selection, quotas: Quotas, freed: Iterable[tuple[int, int]]
) -> dict[Hashable, dict[Hashable, tuple[float, float]]]:
    shares: dict[Hashable, dict[Hashable, tuple[float, float]]] = {}
    for (attribute, group), limits in (dict(quotas) | dict.fromkeys(freed, (0, 1))).items():
        grouping = network.groupings[attribute]
        shares.setdefault(grouping.name, {})[grouping.groups[group]] = limits
    return shares


def rare_groups(network: Selection, bounds: Bounds, k: int) -> tuple[str, str] | None:
    """The rarest group that k communities cannot share, and the `shares` that frees all such."""
    rare = {key: size for key, size in bounds.needed_everywhere().items() if size < k}
    if not rare:
        return None
    attribute, group = rarest = min(rare, key=rare.__getitem__)
    grouping = network.groupings[attribute]
    members = counted(rare[rarest], "member")
    return (
        f"In {show(grouping.name)}, {show(grouping.groups[group])} has {members}",
        arg("shares", _shares_freeing(network, bounds.quotas, rare)),
    )


def call_that_works(network: Selection, k: int) -> str:
    """The call of proportional_communities for the same nodes, as a mention for a message."""
    names = [grouping.name for grouping in network.groupings]
    rare = [
        (attribute, int(group))
        for attribute, codes in enumerate(network.codes)
        for group in np.flatnonzero(np.bincount(codes[codes >= 0]) < k)
    ]
    given = [] if names == ["gender"] else [repr(names[0] if len(names) == 1 else names)]
    given += [f"{name}={value!r}" for name, value in network.options.items()]
    text = f"proportional_communities({', '.join(['G', str(k), *given])})"
    call = arg("proportional_communities", text=text)
    return f"{call} with {arg('shares', _shares_freeing(network, {}, rare))}" if rare else call


def check_counts(network: Selection, bounds: Bounds) -> None:
    """Raise the InfeasibleErrors that have a plain reason."""
    n, k = len(network.nodes), bounds.k
    if k > n:
        raise InfeasibleError(f"k must be between 1 and {n:,} (the clustered nodes), not {k}.")
    if n > k * bounds.max_size:
        raise InfeasibleError(
            f"{counted(n, 'node')} do not fit into k={k} communities with "
            f"{arg('max_size', bounds.max_size)}. Use {arg('max_size', math.ceil(n / k))} or "
            "more, or a larger k."
        )
    if n < k * bounds.min_size:
        hint = f" Left out: {counted(len(network.excluded), 'node')}; see components and missing."
        raise InfeasibleError(
            f"{counted(n, 'node')} cannot fill k={k} communities with "
            f"{arg('min_size', bounds.min_size)}. Use {arg('min_size', n // k)} or less, or a "
            f"smaller k.{hint if network.excluded else ''}"
        )
    if rare := rare_groups(network, bounds, k):
        raise InfeasibleError(
            f"{rare[0]}, fewer than k={k}, so some community would have none, and the best "
            f"min_ratio is 0. Pass {rare[1]} to set no bound for so small a group, or use "
            f"k={min(bounds.needed_everywhere().values())} or less."
        )


def out_of_reach(network: Selection, bounds: Bounds, proved: bool) -> Exception:
    """The error for bounds that no table was found for, with some that can be met."""
    reached, best = feasibility.best_ratio(bounds)
    wanted = (
        f"partition of these {counted(len(network.nodes), 'node')} into k={bounds.k} communities"
    )
    others = "a smaller k"
    if bounds.min_size > 1 or bounds.max_size < len(network.nodes):
        wanted += f" of {bounds.min_size} to {bounds.max_size}"
        others += ", or wider sizes"
    if reached is None:
        wanted += f" with these {arg('shares')}"
        limit, remedy = "", f"Widen them, or use {others}."
    else:
        wanted += f" with {arg('min_ratio', bounds.min_ratio)}"
        limit = f"The best ratio {'that can be reached' if best else 'found'} is {reached:g}. "
        remedy = f"Use {arg('min_ratio', reached)}, or {others}."
    if not proved:
        return UndecidedError(f"In the time allowed, no {wanted} was found or ruled out. {remedy}")
    return InfeasibleError(f"There is no {wanted}: whole people do not divide so. {limit}{remedy}")
