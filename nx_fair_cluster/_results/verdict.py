"""The first lines of a report: whether what was asked for holds, and with how much room."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core import measures
from .._text import amount, listed, printable, show_some
from .asked import AskedShares
from .report_text import Attribute
from .scores import ScoreReport

_LISTED_PARTS = 6


class _Nearest(NamedTuple):
    room: float  # people, from the limit; negative beyond it
    ratio: float  # of two counts with the same room, the less proportional is the nearer
    text: str


def _nearest_count(attribute: Attribute, asked: AskedShares, names: Sequence[Any]) -> _Nearest:
    table = asked.recount(np.array(attribute.counts))
    room, ratios = table.room(), measures.cell_ratios(table.counts)
    cell = divmod(int(np.lexsort((ratios.ravel(), room.ravel()))[0]), room.shape[1])
    group = printable(f"{attribute.name}={attribute.groups[cell[1]]}", 60)
    least, most = amount(table.least[cell]), amount(table.most[cell])
    allowed = f"exactly {least}" if least == most else f"{least} to {most}"
    text = f"{amount(table.counts[cell])} with {group} in community {names[cell[0]]}"
    return _Nearest(room[cell], ratios[cell], f"{text}, which may have {allowed}")


def of_shares(met: bool, attributes: Sequence[Attribute], names: Sequence[Any]) -> str:
    """Whether the bounds hold, and which count is nearest to its limit."""
    first = "The bounds hold." if met else "The bounds do not hold."
    counts = [_nearest_count(own, own._asked, names) for own in attributes if own._asked]
    if not counts:
        return first
    if (nearest := min(counts)).room < 0:
        return f"{first} The count furthest beyond its limit is {nearest.text}."
    if np.isfinite(nearest.room):
        return f"{first} The count nearest to its limit is {nearest.text}."
    return f"{first} None of them limits a group's count."


def why_low(attribute: Attribute) -> str:
    """Why a min_ratio is below the one that was asked for, though the bounds hold."""
    if (asked := attribute._asked) is None or attribute.min_ratio >= asked.min_ratio - 1e-9:
        return ""
    counts = np.array(attribute.counts)
    worst = int(measures.cell_ratios(counts).min(axis=0).argmin())
    members = counts[:, worst].sum()
    size = f"{amount(members)} member{'s' * int(members != 1)}"
    group = f"{show_some([attribute.groups[worst]])} ({size})"
    cause = f"with slack={asked.slack:g}, counts are rounded outward to whole people"
    if asked.slack != 1:
        cause = f"slack={asked.slack:g} lets a count miss its bounds by less than that many people"
    if quota := asked.quotas[worst]:
        cause = f"shares allows that group from {quota[0]:.0%} to {quota[1]:.0%} of a community"
    return (
        f"The min_ratio of {printable(attribute.name, 60)} is {attribute.min_ratio:.3f}, below the "
        f"{asked.min_ratio:g} that was asked for. It is lowest for {group}, and {cause}."
    )


def of_sizes(sizes: Sequence[float], least: float, most: float, unit: str) -> str:
    """The sizes of communities beside their limits, if they have any."""
    if least == most == min(sizes) == max(sizes):
        return f"Every community has {amount(least)} {unit}, as it must."
    if least <= 1 and most >= sum(sizes) * (1 - 1e-9):
        return ""
    return (
        f"The sizes are from {amount(min(sizes))} to {amount(max(sizes))}, and may be from "
        f"{amount(least)} to {amount(most)}."
    )


def of_targets(sizes: Sequence[float], targets: Sequence[float], limits: Any, unit: str) -> str:
    """The sizes of parts beside their targets."""
    gaps = np.abs(np.divide(sizes, targets) - 1)
    found, wanted = (listed(list(map(amount, own)), _LISTED_PARTS) for own in (sizes, targets))
    if len(sizes) > _LISTED_PARTS:
        found = f"from {amount(min(sizes))} to {amount(max(sizes))}"
        wanted = f"{amount(min(targets))} to {amount(max(targets))}"
    against = (
        f"targets of {wanted}" if len(set(targets)) > 1 else f"a target of {amount(targets[0])}"
    )
    first, worst = f"The sizes are {found} {unit}, against {against}.", int(gaps.argmax())
    if not gaps[worst]:
        return first
    least, most = (amount(np.broadcast_to(own, len(sizes))[worst]) for own in limits)
    furthest = f"Part {worst} is furthest off, by {gaps[worst]:.1%}"
    return f"{first} {furthest}, and may have {least} to {most}."


def of_score(score: ScoreReport, names: Sequence[Any]) -> str:
    worst = int(np.argmax(score.differences))
    return (
        f"The mean of {printable(score.name, 60)} is furthest from the overall one in community "
        f"{names[worst]}, by {score.differences[worst]:.3f} standard deviations, where "
        f"{score.tolerance:g} are allowed."
    )


def of_sets(kind: str, kept: int, total: int) -> str:
    if total == 1:
        return f"The one set that was to be kept {kind} is{'' if kept else ' not'}."
    how_many = "all" if kept == total else kept
    return f"Of the {total:,} sets that were to be kept {kind}, {how_many} are."
