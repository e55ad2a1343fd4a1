"""The public function that guarantees proportional communities."""

from __future__ import annotations

import math
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from .. import _options
from .._core import matrices, measures
from .._core.communities import feasibility
from .._core.communities.bounds import Bounds, Census
from .._core.spectral.spectrum import spectrum
from .._core.types import Array, Progress
from .._errors import ConvergenceError, InfeasibleError, InputError, UndecidedError, warn
from .._messages import arg
from .._network.adapter import Graph
from .._network.selection import Selection
from .._options import Components, GroupAttr, Missing, Objective, Seed
from .._results.partition import Partition
from .._text import counted, show, show_some
from .pipeline import cluster

OBJECTIVES = ("modularity", "ncut", "ratio_cut")
_MOST_COMMUNITIES = 10_000
_MOST_EFFORT = 10_000
_MOST_RESOLUTION = 1e9
_TRIED_KS = 20  # for a first partition within the bounds, if k is free
_MOST_SPECTRAL_K = 32  # beyond this, an embedding costs more than it adds


def checked_effort(effort: Any) -> float:
    if not _options.number("effort", effort, _MOST_EFFORT):
        raise InputError("effort must be greater than 0; the default is 1.")
    return float(effort)


def _check_counts(network: Selection, bounds: Bounds) -> None:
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
            f"smaller k.{hint * bool(network.excluded)}"
        )
    for grouping in network.groupings if bounds.min_ratio else ():
        sizes = np.bincount(grouping.codes[grouping.codes >= 0])
        if sizes.min() < k:
            raise InfeasibleError(
                f"In {show(grouping.name)}, {show(grouping.groups[sizes.argmin()])} has "
                f"{counted(sizes.min(), 'member')}, fewer than k={k}, so some community would "
                f"have none, and the best min_ratio is 0. Use k={sizes.min()} or less, or merge "
                "small groups."
            )


def _out_of_reach(network: Selection, bounds: Bounds, proved: bool) -> Exception:
    reached, best = feasibility.best_ratio(bounds)
    sized = bounds.min_size > 1 or bounds.max_size < len(network.nodes)
    wanted = (
        f"partition of these {counted(len(network.nodes), 'node')} into k={bounds.k} communities"
        + f" of {bounds.min_size} to {bounds.max_size}" * sized
        + f" with {arg('min_ratio', bounds.min_ratio)}"
    )
    remedy = f"Use {arg('min_ratio', reached)}, or a smaller k{', or wider sizes' * sized}."
    if not proved:
        return UndecidedError(f"In the time allowed, no {wanted} was found or ruled out. {remedy}")
    limit = f"The best ratio {'that can be reached' if best else 'found'} is {reached:g}."
    return InfeasibleError(f"There is no {wanted}: whole people do not divide so. {limit} {remedy}")


@dataclass(frozen=True)
class ProportionalMethod:
    """The search, with checked options."""

    k: int | None
    min_ratio: float
    objective: str
    min_size: int
    max_size: int | None
    effort: float
    entropy: int
    resolution: float
    allow_alone: bool

    @classmethod
    def checked(
        cls,
        k: Any,
        min_ratio: Any,
        objective: Any,
        min_size: Any,
        max_size: Any,
        effort: Any,
        seed: Any,
        resolution: Any,
        allow_alone: Any,
    ) -> ProportionalMethod:
        if _options.choice("objective", objective, OBJECTIVES) != "modularity":
            if k is None:
                raise InputError(
                    f"{arg('objective', objective)} needs k, as one community always has the "
                    f"least cut. Give k, or use {arg('objective', 'modularity')} to have it "
                    "chosen."
                )
            if resolution != 1:
                raise InputError(
                    f"resolution is for modularity, not for {arg('objective', objective)}."
                )
        return cls(
            None if k is None else _options.integer("k", k),
            _options.number("min_ratio", min_ratio, 1),
            objective,
            _options.integer("min_size", min_size),
            None if max_size is None else _options.integer("max_size", max_size),
            checked_effort(effort),
            _options.entropy(seed),
            _options.number("resolution", resolution, _MOST_RESOLUTION),
            _options.flag("allow_alone", allow_alone),
        )

    def _start(
        self, network: Selection, k: int, regularization: float | Literal["auto"]
    ) -> Array | None:
        """A fair spectral partition. The search can do without."""
        with suppress(InputError, ConvergenceError):
            found = spectrum(
                network.adjacency,
                network.codes,
                k,
                normalized=True,
                regularization=regularization,
                entropy=self.entropy,
                connected=network.connected,
                rough=True,
            )
            return found.labels(k, self.entropy)
        return None

    def _bounds(self, network: Selection, progress: Progress) -> tuple[Bounds, Array | None, int]:
        """The bounds, a table that meets them if one is known, and the largest k if k is free."""
        n = len(network.nodes)
        largest = min(self.max_size or n, n)
        k = self.k or math.ceil(n / largest)
        network.check_limits(k, _MOST_COMMUNITIES, per_community=False)
        bounds = Bounds(Census.of(network.codes, n), k, self.min_ratio, self.min_size, largest)
        _check_counts(network, bounds)
        progress("checking the bounds", 0.0)
        groups = [np.bincount(codes[codes >= 0]).min() for codes in network.codes if self.min_ratio]
        most = 0 if self.k else int(min(n // self.min_size, _MOST_COMMUNITIES, *groups))
        tried = range(k, max(k, min(most, k + _TRIED_KS)) + 1)
        proved = tried[-1] >= most
        for k in tried:
            verdict = feasibility.decide(replace(bounds, k=k), feasibility.SECONDS / len(tried))
            if verdict.table is not None:
                return replace(bounds, k=k), verdict.table, most
            proved &= verdict.impossible
        if proved:
            raise _out_of_reach(network, bounds, True)
        return bounds, None, most

    def search(self, network: Selection, progress: Progress) -> Array:
        bounds, table, most = self._bounds(network, progress)
        n, k = len(network.nodes), bounds.k
        if k == n or max(k, most) == 1:
            return np.arange(n) % k

        from .._core.communities.search import search
        from .._core.communities.task import Task

        require_neighbour = not self.allow_alone
        task = Task.of(
            network.adjacency,
            bounds,
            self.objective,
            self.resolution,
            require_neighbour,
            most or None,
        )
        starts = []
        if not most and k <= _MOST_SPECTRAL_K:
            starts.append(partial(self._start, network, k, "auto"))
            if self.objective != "modularity":  # this finds the small pieces that cuts like
                starts.append(partial(self._start, network, k, 0.0))
        progress("searching", 0.0)
        rng = np.random.default_rng([self.entropy, 2])
        labels = search(task, table, starts, self.effort, rng, progress)
        if not task.allows(labels):
            raise _out_of_reach(network, bounds, False)
        return matrices.largest_first(labels)

    def __call__(self, network: Selection, progress: Progress) -> Array:
        labels = self.search(network, progress)
        if not self.allow_alone and len(
            alone := np.flatnonzero(measures.Split.of(network.adjacency, labels).alone())
        ):
            warn(
                f"The bounds leave {counted(len(alone), 'node')} alone, with no neighbour in their "
                f"own community ({show_some(network.named(np.array(alone)))}). A smaller k, a "
                "lower min_ratio or wider sizes may avoid that."
            )
        return labels


def proportional_communities(
    G: Graph,
    k: int | None = None,
    group_attr: GroupAttr = "gender",
    *,
    min_ratio: float = 0.8,
    objective: Objective = "modularity",
    resolution: float = 1.0,
    min_size: int = 1,
    max_size: int | None = None,
    allow_alone: bool = False,
    effort: float = 1.0,
    weight: Hashable | None = "weight",
    community_attr: Hashable | None = "community",
    components: Components = "largest",
    missing: Missing = "warn",
    seed: Seed = None,
    progress: bool = False,
) -> Partition:
    """Find communities that are guaranteed to hold every group in proportion.

    For every community c and group s, ``min_ratio <= p_cs / r_s <= 1 / min_ratio``, where p_cs
    is the group's share in the community and r_s its share overall. Within that, and within the
    sizes, a heuristic search first leaves nobody without a neighbour in their community, and then
    optimizes the objective. A community may consist of separate pieces: see ``report.cohesion``.
    The first call after installing compiles for some seconds.

    Parameters
    ----------
    G, group_attr, weight, community_attr, components, missing, seed, progress
        As for `fair_spectral_communities`. With ``components="all", missing="keep"`` everybody is
        placed, isolated nodes too.
    k : int, optional
        The number of communities. By default the search chooses it, for modularity.
    min_ratio : float
        From 0 (no bound) to 1 (exactly proportional). 0.8 is the four-fifths rule.
    objective : "modularity", "ncut" or "ratio_cut"
        Modularity is maximized; the cuts are minimized.
    resolution : float
        As in networkx: above 1, modularity favours smaller communities. The report's modularity
        is always that at resolution 1.
    min_size, max_size : int
        Bounds on the number of nodes in each community.
    allow_alone : bool
        Whether a node may be left with none of its neighbours, for a better objective. Otherwise
        that happens only where no way within the bounds is found, and with a warning.
    effort : float
        Scales the length of the search.

    Returns
    -------
    Partition
        The communities, checked against every bound on the integer counts.

    Raises
    ------
    InfeasibleError
        If it is proved that no partition meets the bounds. The message says what would work.
    UndecidedError
        If none was found in bounded time, and none was ruled out.

    Examples
    --------
    Of two cliques, one is all women and one all men. Each has to be split:

    >>> import networkx as nx
    >>> G = nx.barbell_graph(4, 0)
    >>> nx.set_node_attributes(G, dict(enumerate("FFFFMMMM")), "gender")
    >>> parts = proportional_communities(G, 2, min_ratio=1, min_size=4, seed=0)
    >>> [dict(counts) for counts in parts.report.group_counts]
    [{'F': 2, 'M': 2}, {'F': 2, 'M': 2}]
    """
    method = ProportionalMethod.checked(
        k, min_ratio, objective, min_size, max_size, effort, seed, resolution, allow_alone
    )
    return cluster(
        G,
        _options.group_names(group_attr),
        method,
        weight=weight,
        community_attr=community_attr,
        components=components,
        missing=missing,
        progress=progress,
    )
