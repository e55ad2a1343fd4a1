"""The bounds that a caller asks of proportional communities, and why some cannot be met."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from .. import _options
from .._core.communities import feasibility
from .._core.communities.bounds import Bounds
from .._errors import (
    InfeasibleError,
    InputError,
    InputTypeError,
    ResultWarning,
    UndecidedError,
    warn,
)
from .._messages import arg
from .._network.selection import Scope, Selection
from .._results.asked import Asked, AskedShares
from .._text import counted, show, show_some

Shares: TypeAlias = Mapping[Any, Mapping[Any, tuple[float, float]]]
Quotas: TypeAlias = Mapping[tuple[int, int], tuple[float, float]]
MinRatio: TypeAlias = float | Mapping[Any, float]

FOUR_FIFTHS = 0.8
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


def checked_min_ratio(min_ratio: Any) -> MinRatio:
    """`min_ratio` as a float, or as a plain dict of floats."""
    if not isinstance(min_ratio, Mapping):
        return _options.number("min_ratio", min_ratio, 1)
    return {
        name: _options.number(f"min_ratio for {show(name)}", ratio, 1)
        for name, ratio in min_ratio.items()
    }


def min_ratios(names: Sequence[Hashable], min_ratio: MinRatio) -> tuple[float, ...]:
    """Each attribute's min_ratio."""
    if not isinstance(min_ratio, Mapping):
        return (min_ratio,) * len(names)
    for name in min_ratio.keys() - set(names):
        raise InputError(
            f"{arg('min_ratio')} names {show(name)}, which is not in {arg('group_attr')} "
            f"({show_some(names)}). Add it there."
        )
    return tuple(min_ratio.get(name, FOUR_FIFTHS) for name in names)


def _min_ratio_of(network: Selection, bounds: Bounds) -> MinRatio:
    """The reverse of `min_ratios`."""
    if len(set(bounds.min_ratios)) == 1:
        return bounds.min_ratios[0]
    return {own.name: r for own, r in zip(network.groupings, bounds.min_ratios, strict=True)}


def _as_shares(network: Selection, quotas: Quotas) -> Shares:
    """The reverse of `quotas_of`."""
    shares: dict[Hashable, dict[Hashable, tuple[float, float]]] = {}
    for (attribute, group), limits in quotas.items():
        grouping = network.groupings[attribute]
        shares.setdefault(grouping.name, {})[grouping.groups[group]] = limits
    return shares


def asked_of(network: Selection, bounds: Bounds) -> Asked:
    """The bounds as a report keeps them."""
    shares = (
        AskedShares(
            min_ratio=bounds.min_ratios[attribute],
            quotas=tuple(bounds.quotas.get((attribute, s)) for s in range(len(own.groups))),
            slack=float(bounds.slack),
        )
        for attribute, own in enumerate(network.groupings)
    )
    return Asked(tuple(shares), (bounds.min_size, bounds.max_size))


def rare_groups(network: Selection, bounds: Bounds, k: int) -> tuple[str, str] | None:
    """The rarest group that k communities cannot share, and the advice for all such groups."""
    rare = {key: size for key, size in bounds.needed_everywhere().items() if size < k}
    if not rare:
        return None
    attribute, group = rarest = min(rare, key=rare.__getitem__)
    grouping = network.groupings[attribute]
    members = counted(rare[rarest], "member")
    freed = _as_shares(network, {**bounds.quotas, **dict.fromkeys(rare, (0, 1))})
    return (
        f"In {show(grouping.name)}, {show(grouping.groups[group])} has {members}",
        f"Pass {arg('slack', 1)} to spread so small a group as evenly as whole people allow, or "
        f"{arg('shares', freed)} to set no bound for it",
    )


def warn_of_unusable_shares(network: Selection, bounds: Bounds) -> None:
    """Warn where the other groups' default bounds keep a group out of the shares given to it."""
    for (attribute, group), (low, high) in bounds.quotas.items():
        limits = np.array(bounds.limits(attribute), dtype=float)
        others = [s for s in range(len(limits)) if s != group]
        by_default = [s for s in others if (attribute, s) not in bounds.quotas]
        least, most = max(1 - limits[others, 1].sum(), 0), 1 - limits[others, 0].sum()
        if not by_default or not _hardly_usable((low, high), (least, most)):
            continue
        grouping = network.groupings[attribute]
        totals = np.bincount(grouping.codes[grouping.codes >= 0])
        rest = totals / totals[others].sum()  # how the others share what this group leaves
        wider = {
            (attribute, s): (
                math.floor(1000 * min(limits[s, 0], rest[s] * (1 - high)) + 1e-9) / 1000,
                math.ceil(1000 * max(limits[s, 1], rest[s] * (1 - low)) - 1e-9) / 1000,
            )
            for s in by_default
        }
        advice = arg("shares", _as_shares(network, {**bounds.quotas, **wider}))
        warn(
            f"{show(grouping.groups[group])} may be from {low:.0%} to {high:.0%} of a community, "
            f"but the bounds that {arg('min_ratio')} gives "
            f"{show_some([grouping.groups[s] for s in by_default])} keep it from "
            f"{max(low, least):.0%} to {min(high, most):.0%}. To allow the whole range, pass "
            f"{advice}.",
            ResultWarning,
        )


def _hardly_usable(asked: tuple[float, float], left: tuple[float, float]) -> bool:
    """Whether the range that the other groups leave makes a group's own range pointless."""
    (low, high), (least, most) = asked, left
    if asked == (0, 1):  # this is meant to free the group
        return least > 0
    low, high = low or min(least, high), max(most, low) if high == 1 else high
    never_binds = low < least and most < high
    return never_binds or min(high, most) - max(low, least) < (high - low) / 2


def call_that_works(network: Selection, k: int) -> str:
    """The call of proportional_communities for the same nodes, as a mention for a message."""
    usual = Scope().arguments()
    given = [
        repr(value) if name == "group_attr" else f"{name}={value!r}"
        for name, value in network.scope.arguments().items()
        if value != usual[name]
    ]
    text = f"proportional_communities({', '.join(['G', str(k), *given])})"
    call = arg("proportional_communities", text=text)
    rare = any(np.bincount(codes[codes >= 0]).min() < k for codes in network.codes)
    return f"{call} with {arg('slack', 1)}" if rare else call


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
            f"min_ratio is 0. {rare[1]}. Or use "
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
        lower = _min_ratio_of(network, feasibility.capped(bounds, reached))
        wanted += f" with {arg('min_ratio', _min_ratio_of(network, bounds))}"
        limit = f"The best ratio {'that can be reached' if best else 'found'} is {reached:g}. "
        remedy = f"Use {arg('min_ratio', lower)}, or {others}."
    rounded = replace(bounds, slack=bounds.slack + 1)
    if feasibility.decide(rounded, 0).table is not None:
        slack = _options.as_typed(float(rounded.slack))
        remedy += f" Or pass {arg('slack', slack)}, which allows for whole people."
    if not proved:
        return UndecidedError(f"In the time allowed, no {wanted} was found or ruled out. {remedy}")
    return InfeasibleError(
        f"There is no {wanted}: no numbers of whole people meet those bounds. {limit}{remedy}"
    )
