"""The sizes that a caller asks of communities or parts, as limits on their people."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from .. import _options
from .._core.communities.bounds import as_written
from .._core.types import Array
from .._errors import InfeasibleError, InputError, InputTypeError
from .._messages import arg
from .._network.selection import Selection
from .._text import amount, counted, show, show_some


class Sizes(NamedTuple):
    """Each limit is a number, or an array with one for each part."""

    least: Any
    most: Any
    targets: tuple[float, ...] | None = None  # of given parts
    # The limits are one of several ranges that would do, so that failing in them proves nothing.
    is_one_choice: bool = False


def checked_parts(parts: Any) -> int | tuple[float, ...]:
    """`parts` as their number, or as their relative sizes."""
    if isinstance(parts, Integral):
        return _options.integer("parts", parts)
    if not isinstance(parts, Iterable) or isinstance(
        parts, str | bytes | Mapping | set | frozenset
    ):
        raise InputTypeError(
            "parts must be a number of equal parts, or a list of their relative sizes such as "
            f"[70, 15, 15], not {show(parts)}."
        )
    sizes = tuple(_options.as_typed(_options.number("each of parts", size)) for size in parts)
    if not sizes or not all(sizes):
        raise InputError(f"parts must be one or more sizes above 0, not {show(sizes)}.")
    return sizes


def _people(network: Selection) -> Array:
    return np.ones(len(network.nodes), np.int64) if network.people is None else network.people


def members(network: Selection) -> str:
    """All who count in the sizes, in words."""
    if network.people is None:
        return counted(len(network.nodes), "node")
    return f"{amount(network.total)} people"


def _check_count(network: Selection, k: int, argument: str) -> None:
    if k > (n := np.count_nonzero(_people(network))):
        nodes = "the clustered nodes" if network.people is None else "the nodes that have people"
        raise InfeasibleError(f"{argument} must be between 1 and {n:,} ({nodes}), not {k}.")


def _check_heaviest(network: Selection, most: float, remedy: str) -> None:
    people = _people(network)
    if len(heavy := np.flatnonzero(people > most * (1 + 1e-12))):
        heavy = heavy[np.argsort(-people[heavy], kind="stable")]
        raise InfeasibleError(
            f"No community may have more than {amount(most)} people, but "
            f"{counted(len(heavy), 'node')} ({show_some(network.named(heavy))}) "
            f"{'has' if len(heavy) == 1 else 'have up to'} {amount(people.max())}, and a node is "
            f"never divided. {remedy}"
        )


def _lightest(network: Selection) -> float:
    """The least that makes a community more than empty."""
    people = _people(network)
    return min(1, people[people > 0].min().item())


def of_parts(network: Selection, parts: int | tuple[float, ...], imbalance: float) -> Sizes:
    """Each within `imbalance` of its target, rounded outward if the people are whole."""
    _check_count(network, parts if isinstance(parts, int) else len(parts), "The number of parts")
    shares = [Fraction(1)] * parts if isinstance(parts, int) else [Fraction(str(p)) for p in parts]
    person = Fraction(network.total) / sum(shares)
    targets, room = [share * person for share in shares], as_written(imbalance)
    down, up = (math.floor, math.ceil) if _people(network).dtype.kind == "i" else (float, float)
    least = np.array([max(down(target * (1 - room)), _lightest(network)) for target in targets])
    most = np.array([up(target * (1 + room)) for target in targets])
    needed = math.ceil(1000 * (_people(network).max() / max(targets) - 1)) / 1000
    wider = f", or {arg('imbalance', needed)} or more" if needed <= 1 else ""
    _check_heaviest(network, most.max(), f"Use fewer parts, or smaller nodes{wider}.")
    if len(set(shares)) == 1:
        least, most = least[0].item(), most[0].item()
    return Sizes(least, most, tuple(map(float, targets)))


def _equal(network: Selection, k: int) -> Sizes:
    """A range as wide as the heaviest node. Dealing the nodes out shows one that can be kept."""
    people, total = _people(network), network.total
    if (heaviest := people.max().item()) == 1 and people.dtype.kind == "i":
        return Sizes(total // k, math.ceil(total / k))
    dealt = [0] * k
    for size in np.sort(people)[::-1].tolist():
        heapq.heapreplace(dealt, dealt[0] + size)
    least = min(max(total / k - heaviest / 2, max(dealt) - heaviest), min(dealt))
    least = math.floor(least) if people.dtype.kind == "i" else least
    return Sizes(least, least + heaviest, is_one_choice=True)


def of_communities(
    network: Selection, k: int, min_size: int, max_size: int | None, equal: bool
) -> Sizes:
    """A `min_size` of 1 only asks for somebody, where nodes are fractions of a person."""
    total = network.total
    least, most = _lightest(network) if min_size == 1 else min_size, min(max_size or total, total)
    _check_count(network, k, "k")
    _check_heaviest(
        network, most, f"Use {arg('max_size', math.ceil(_people(network).max()))} or more."
    )
    if total > k * most:
        raise InfeasibleError(
            f"{members(network)} do not fit into k={k} communities with "
            f"{arg('max_size', most)}. Use {arg('max_size', math.ceil(total / k))} or "
            "more, or a larger k."
        )
    if total < k * least * (1 - 1e-12):
        hint = f" Left out: {counted(len(network.excluded), 'node')}; see components and missing."
        raise InfeasibleError(
            f"{members(network)} cannot fill k={k} communities with "
            f"{arg('min_size', least)}. Use {arg('min_size', max(int(total // k), 1))} or less, or "
            f"a smaller k.{hint if network.excluded else ''}"
        )
    if not equal:
        return Sizes(least, most)
    even = _equal(network, k)
    return even._replace(least=max(even.least, least), most=min(even.most, most))
