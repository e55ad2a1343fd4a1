"""The bounds that a caller asks of proportional communities, and why some cannot be met."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Final, Literal, TypeAlias

import numpy as np

from .. import _options
from .._core.communities.bounds import Bounds
from .._errors import (
    InfeasibleError,
    InputError,
    InputTypeError,
    ResultWarning,
    warn,
)
from .._messages import arg
from .._network.derived_groups import name_of
from .._network.selection import Scope, Selection
from .._results.asked import AskedShares
from .._text import counted, show, show_some

Shares: TypeAlias = Mapping[Any, Mapping[Any, tuple[float, float]]]
Quotas: TypeAlias = Mapping[tuple[int, int], tuple[float, float]]
MinRatio: TypeAlias = float | Mapping[Any, float] | Literal["highest"]

FOUR_FIFTHS = 0.8
HIGHEST: Final = "highest"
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

    return {
        name_of(name): {group: pair(group, limits) for group, limits in own.items()}
        for name, own in shares.items()
    }


def without_leavers(network: Selection, shares: Shares, earlier: Shares) -> Shares:
    """The shares without those that an earlier result had for groups whose members have left."""
    groupings = {grouping.name: grouping for grouping in network.groupings}
    kept = {name: dict(own) for name, own in shares.items()}
    for name in kept.keys() & earlier.keys() & groupings.keys():
        for value in [v for v in kept[name] if v in earlier[name]]:
            if groupings[name].code_of(value) is None and (low := kept[name].pop(value)[0]):
                warn(
                    f"Nobody with {show(name)} = {show(value)} is left, so no community has the "
                    f"{low:.0%} that {arg('shares')} asks for. That bound holds again when some "
                    "join.",
                    ResultWarning,
                )
    return kept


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
        for value, limits in own.items():
            if limits != (0, 1) or value not in grouping.dropped:
                quotas[names.index(name), grouping.find("shares", value)] = limits
    return quotas


def check_quotas(network: Selection, bounds: Bounds, most_k: int) -> None:
    """Refuse a range that is further from a group's overall share than the slack can make up."""
    widened, missed = dict(bounds.quotas), []
    for (attribute, group), (low, high) in bounds.quotas.items():
        totals = network.groupings[attribute].totals()
        overall, give = totals[group] / totals.sum(), most_k * float(bounds.slack) / totals.sum()
        if not low - give - 1e-12 <= overall <= high + give + 1e-12:
            widened[attribute, group] = (
                min(low, math.floor(900 * overall) / 1000),
                max(high, math.ceil(1000 - 900 * (1 - overall)) / 1000),
            )
            missed.append((network.groupings[attribute], group, overall, low, high))
    for grouping, group, overall, low, high in missed:
        raise InfeasibleError(
            f"In {show(grouping.name)}, {show(grouping.groups[group])} is {overall:.1%} of all who "
            f"are clustered, so it cannot be from {low:.1%} to {high:.1%} of every community. Pass "
            f"a range around that, such as {arg('shares', _as_shares(network, widened))}."
        )


def checked_min_ratio(min_ratio: Any) -> MinRatio:
    """`min_ratio` as a float, as a plain dict of floats, or as "highest"."""
    if isinstance(min_ratio, str) and min_ratio == HIGHEST:
        return HIGHEST
    if not isinstance(min_ratio, Mapping):
        return _options.number("min_ratio", min_ratio, 1)
    return {
        name_of(name): _options.number(f"min_ratio for {show(name)}", ratio, 1)
        for name, ratio in min_ratio.items()
    }


def min_ratios(names: Sequence[Hashable], min_ratio: MinRatio) -> tuple[float, ...]:
    """Each attribute's min_ratio. The search for the highest comes down from 1."""
    if not isinstance(min_ratio, Mapping):
        return (1.0 if isinstance(min_ratio, str) else min_ratio,) * len(names)
    for name in min_ratio.keys() - set(names):
        raise InputError(
            f"{arg('min_ratio')} names {show(name)}, which is not in {arg('group_attr')} "
            f"({show_some(names)}). Add it there."
        )
    return tuple(min_ratio.get(name, FOUR_FIFTHS) for name in names)


def min_ratio_of(network: Selection, bounds: Bounds) -> MinRatio:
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


def asked_shares(network: Selection, bounds: Bounds) -> tuple[AskedShares, ...]:
    """The bounds on the groups as a report keeps them."""
    return tuple(
        AskedShares(
            min_ratio=bounds.min_ratios[attribute],
            quotas=tuple(bounds.quotas.get((attribute, s)) for s in range(len(own.groups))),
            slack=float(bounds.slack),
        )
        for attribute, own in enumerate(network.groupings)
    )


def rare_groups(network: Selection, bounds: Bounds, k: int) -> tuple[str, str] | None:
    """The rarest group that k communities cannot share, and the advice for all such groups."""
    rare = {key: size for key, size in bounds.needed_everywhere().items() if size < k}
    if not rare:
        return None
    attribute, group = rarest = min(rare, key=rare.__getitem__)
    grouping = network.groupings[attribute]
    members = counted(rare[rarest], "member")
    if grouping.amounts is not None:
        members = f"members on {counted(rare[rarest], 'node')}"
    slack = math.ceil(max(bounds.census.members[a][:, s].max() for a, s in rare))
    freed = _as_shares(network, {**bounds.quotas, **dict.fromkeys(rare, (0, 1))})
    return (
        f"In {show(grouping.name)}, {show(grouping.groups[group])} has {members}",
        f"Pass {arg('slack', slack)} to spread so small a group as evenly as whole people allow, "
        f"or {arg('shares', freed)} to set no bound for it",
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
        totals = grouping.totals()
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
    rare = any(grouping.totals().min() < k for grouping in network.groupings)
    return f"{call} with {arg('slack', 1)}" if rare else call


def check_rare_groups(network: Selection, bounds: Bounds) -> None:
    if rare := rare_groups(network, bounds, bounds.k):
        raise InfeasibleError(
            f"{rare[0]}, fewer than k={bounds.k}, so some community would have none, and the best "
            f"min_ratio is 0. {rare[1]}. Or use "
            f"k={min(bounds.needed_everywhere().values())} or less."
        )
