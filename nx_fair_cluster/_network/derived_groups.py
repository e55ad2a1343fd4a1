"""Groups that are not simply an attribute's values: counts of people, and bands of a number."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np

from .. import _options
from .._core.types import Array, BoolArray, FloatArray
from .._errors import InputError, InputTypeError, warn
from .._public import public
from .._text import amount, counted, show, show_some
from .adapter import Adapter
from .groups import MOST_GROUPS, Grouping
from .numbers import as_counted, measurements, people_in

_MOST_DECIMALS = 10
_ROUNDING = 1e-9  # of a total, by which fractions that should add up to it may miss it


@public
@dataclass(frozen=True, init=False, repr=False)
class Counts:
    """Groups for nodes that each stand for many people. Pass it as, or in, `group_attr`.

    A node's size is its people, unless `node_weight` says otherwise.

    Parameters
    ----------
    *attributes : attribute names
        Each holds a node's number of people of one group, and gives the group its name.
    total : attribute name, optional
        All of a node's people. Those who are in none of the groups are one more, called "rest".
    name : optional
        What reports, `shares` and `min_ratio` call these groups together. By default it is
        `total`, or else "counts".

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fair_cluster import fairness_report
    >>> G = nx.path_graph(2)
    >>> nx.set_node_attributes(G, {0: {"young": 30, "all": 100}, 1: {"young": 10, "all": 20}})
    >>> report = fairness_report(G, [{0}, {1}], Counts("young", total="all"))
    >>> report.sizes, dict(report.group_counts[0])
    ((100, 20), {'young': 30, 'rest': 70})
    """

    attributes: tuple[Hashable, ...]
    total: Hashable | None
    name: Hashable

    def __init__(
        self, *attributes: Hashable, total: Hashable | None = None, name: Hashable | None = None
    ) -> None:
        named = [_options.attribute_name("each attribute of Counts", own) for own in attributes]
        if not named or len({*named, _options.attribute_name("total", total)}) <= len(named):
            raise InputError(
                "Counts needs the attribute of each group once, and a total that is none of them, "
                f"not {show_some(named)} with total={show(total)}."
            )
        default = "counts" if total is None else total
        name = default if name is None else _options.attribute_name("name", name)
        vars(self).update(attributes=tuple(named), total=total, name=name)

    def __repr__(self) -> str:
        given = [*map(repr, self.attributes), *[f"total={self.total!r}"] * (self.total is not None)]
        is_named = self != Counts(*self.attributes, total=self.total)
        return f"Counts({', '.join(given + [f'name={self.name!r}'] * is_named)})"


@public
@dataclass(frozen=True, init=False)
class Bands:
    """Groups that are ranges of a measurement, such as age. Pass it as, or in, `group_attr`.

    A result remembers the values at which it was cut, so an update keeps the same bands.

    Parameters
    ----------
    attribute : attribute name
        A node without a number has no group.
    cuts : int, or list of numbers
        That many bands with about as many people in each; or the values at which a new band
        begins.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fair_cluster import fairness_report
    >>> G = nx.path_graph(4)
    >>> nx.set_node_attributes(G, dict(enumerate([24, 30, 47, 61])), "age")
    >>> dict(fairness_report(G, [set(G)], Bands("age", [30, 50])).group_counts[0])
    {'under 30': 1, '30 to under 50': 2, '50 and over': 1}
    """

    attribute: Hashable
    cuts: int | tuple[float, ...]

    def __init__(self, attribute: Hashable, cuts: int | Iterable[float]) -> None:
        attribute = _options.attribute_name("attribute", attribute)
        vars(self).update(attribute=attribute, cuts=_checked_cuts(cuts))


def _checked_cuts(cuts: Any) -> int | tuple[float, ...]:
    if isinstance(cuts, Integral):
        if _options.integer("cuts", cuts, 2) > MOST_GROUPS:
            raise InputError(f"cuts may ask for {MOST_GROUPS:,} bands at most, not {cuts:,}.")
        return int(cuts)
    values: list[Any] = list(cuts) if isinstance(cuts, Iterable) else [None]
    if not all(isinstance(value, Real) and math.isfinite(value) for value in values):
        raise InputTypeError(
            f"cuts must be a number of bands or a list of the values between them, not "
            f"{show(cuts)}."
        )
    if not 0 < len(values) < MOST_GROUPS or any(a >= b for a, b in pairwise(values)):
        raise InputError(f"cuts must be 1 to {MOST_GROUPS - 1} rising values, not {show(cuts)}.")
    return tuple(_options.as_typed(float(value)) for value in values)


def name_of(group: Hashable) -> Hashable:
    """What an entry of `group_attr` is called."""
    if isinstance(group, Counts):
        return group.name
    return group.attribute if isinstance(group, Bands) else group


def attributes_of(group: Hashable) -> tuple[Hashable, ...]:
    """The node attributes that an entry of `group_attr` reads."""
    if not isinstance(group, Counts):
        return (name_of(group),)
    return (*group.attributes, *[group.total] * (group.total is not None))


def from_counts(graph: Adapter, counts: Counts, among: BoolArray | None) -> Grouping:
    """A node's code is its largest group."""
    columns = [people_in(graph, "Counts", name, among) for name in counts.attributes]
    groups = list(counts.attributes)
    if counts.total is not None:
        total = people_in(graph, "Counts", counts.total, among)
        rest = total - np.sum(columns, axis=0)
        if len(over := np.flatnonzero(rest < -_ROUNDING * total)):
            raise InputError(
                f"The counts of {show_some(groups)} add up to more than {show(counts.total)} on "
                f"{counted(len(over), 'node')} ({show_some([graph.nodes[int(p)] for p in over])}): "
                f"on the first, to {amount((total - rest)[over[0]])} of {amount(total[over[0]])}. "
                "Nobody may be in two groups of one Counts, so give each such set its own."
            )
        columns.append(np.where(rest > _ROUNDING * total, rest, 0))
        groups.append("the rest" if "rest" in groups else "rest")
    amounts = as_counted(np.column_stack(columns))
    if not amounts.any():
        raise InputError(f"{show(counts)} counts nobody: it is 0 on every node.")
    codes = amounts.argmax(axis=1).astype(np.int32)
    grouping = Grouping(counts.name, tuple(groups), codes, amounts=amounts, is_derived=True)
    return grouping.restricted(np.arange(len(codes)))


def _roundest(below: float, value: float) -> float:
    """A long `value`, cut to as few decimals as leave it above `below`, so that it reads well."""
    if value == round(value, 2):
        return value
    for decimals in range(_MOST_DECIMALS):
        if below < (cut := math.floor(value * 10**decimals) / 10**decimals) <= value:
            return cut
    return value


def _quantiles(bands: Bands, count: int, values: FloatArray, people: Array | None) -> list[float]:
    """The values that part the people most evenly. Equal values stay in one band."""
    known = ~np.isnan(values)
    distinct, place = np.unique(values[known], return_inverse=True)
    below = np.cumsum(np.bincount(place, None if people is None else people[known]))
    if len(distinct) < 2:
        raise InputError(f"{show(bands.attribute)} has one value, so it cannot be cut into bands.")
    wanted = below[-1] * np.arange(1, count) / count
    nearest = np.searchsorted((below[:-2] + below[1:-1]) / 2, wanted)
    cuts = [_roundest(*distinct[last : last + 2].tolist()) for last in np.unique(nearest)]
    if len(cuts) < count - 1:
        warn(
            f"So many nodes have the same {show(bands.attribute)} that it gives only "
            f"{len(cuts) + 1} bands, not {count}."
        )
    return cuts


def from_bands(graph: Adapter, bands: Bands, people: Array | None) -> tuple[Grouping, Bands]:
    """The groups, and the same bands with the values at which they were cut."""
    values = measurements(graph, "Bands", bands.attribute)
    if isinstance(cuts := bands.cuts, int):
        cuts = tuple(map(_options.as_typed, _quantiles(bands, cuts, values, people)))
    texts = [f"{cut:.10g}" for cut in cuts]
    texts = texts if len(set(texts)) == len(texts) else list(map(repr, cuts))
    between = (f"{low} to under {high}" for low, high in pairwise(texts))
    groups = (f"under {texts[0]}", *between, f"{texts[-1]} and over")
    codes = np.where(np.isnan(values), -1, np.searchsorted(cuts, values, "right")).astype(np.int32)
    grouping = Grouping(bands.attribute, groups, codes, is_derived=True)
    return grouping.restricted(np.arange(len(codes))), Bands(bands.attribute, cuts)
