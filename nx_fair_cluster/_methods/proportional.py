"""The public function that guarantees proportional communities."""

from __future__ import annotations

import math
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _options
from .._core import matrices
from .._core.search import feasibility
from .._core.search.bounds import Bounds, Census
from .._core.spectral.spectrum import spectrum
from .._core.types import Array, Progress
from .._errors import ConvergenceError, InfeasibleError, InputError, UndecidedError
from .._network.adapter import Graph
from .._network.selection import Selection
from .._options import Components, GroupAttr, Missing, Objective, Seed
from .._results.partition import Partition
from .._text import counted, show
from .pipeline import cluster

OBJECTIVES = ("modularity", "ncut", "ratio_cut")
_MOST_COMMUNITIES = 10_000
_MOST_EFFORT = 10_000
_MOST_SPECTRAL_K = 32  # beyond this, an embedding costs more than it adds


def _check_counts(network: Selection, bounds: Bounds) -> None:
    """Raise the InfeasibleErrors that have a plain reason."""
    n, k = len(network.nodes), bounds.k
    if k > n:
        raise InfeasibleError(f"k must be between 1 and {n:,} (the clustered nodes), not {k}.")
    if n > k * bounds.max_size:
        raise InfeasibleError(
            f"{counted(n, 'node')} do not fit into k={k} communities with "
            f"max_size={bounds.max_size}. Use max_size={math.ceil(n / k)} or more, or a larger k."
        )
    if n < k * bounds.min_size:
        hint = f" Left out: {counted(len(network.excluded), 'node')}; see components and missing."
        raise InfeasibleError(
            f"{counted(n, 'node')} cannot fill k={k} communities with min_size={bounds.min_size}. "
            f"Use min_size={n // k} or less, or a smaller k.{hint * bool(network.excluded)}"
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
        + f" with min_ratio={bounds.min_ratio}"
    )
    remedy = f"Use min_ratio={reached:g}, or a smaller k{', or wider sizes' * sized}."
    if not proved:
        return UndecidedError(f"In the time allowed, no {wanted} was found or ruled out. {remedy}")
    limit = f"The best ratio {'that can be reached' if best else 'found'} is {reached:g}."
    return InfeasibleError(f"There is no {wanted}: whole people do not divide so. {limit} {remedy}")


@dataclass(frozen=True)
class ProportionalMethod:
    """The search, with checked options."""

    k: int
    min_ratio: float
    objective: str
    min_size: int
    max_size: int | None
    effort: float
    entropy: int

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
    ) -> ProportionalMethod:
        if not _options.number("effort", effort, _MOST_EFFORT):
            raise InputError("effort must be greater than 0; the default is 1.")
        return cls(
            _options.integer("k", k),
            _options.number("min_ratio", min_ratio, 1),
            _options.choice("objective", objective, OBJECTIVES),
            _options.integer("min_size", min_size),
            None if max_size is None else _options.integer("max_size", max_size),
            float(effort),
            _options.entropy(seed),
        )

    def _starts(self, network: Selection, progress: Progress) -> list[Array]:
        """Fair spectral partitions. The unregularized one finds the small pieces that cuts like."""
        starts = []
        for regularization in ("auto",) if self.objective == "modularity" else ("auto", 0.0):
            with suppress(InputError, ConvergenceError):  # the search needs no start
                found = spectrum(
                    network.adjacency,
                    network.codes,
                    self.k,
                    normalized=True,
                    regularization=regularization,
                    entropy=self.entropy,
                    connected=network.connected,
                    rough=True,
                    progress=progress,
                )
                starts.append(found.labels(self.k, self.entropy, progress))
        return starts

    def __call__(self, network: Selection, progress: Progress) -> Array:
        n, k = len(network.nodes), self.k
        network.check_limits(k, _MOST_COMMUNITIES)
        census = Census.of(network.codes, n)
        bounds = Bounds(census, k, self.min_ratio, self.min_size, min(self.max_size or n, n))
        _check_counts(network, bounds)
        if k in (1, n):
            return np.arange(n) % k
        progress("checking the bounds", 0.0)
        verdict = feasibility.decide(bounds, feasibility.SECONDS)
        if verdict.impossible:
            raise _out_of_reach(network, bounds, True)

        from .._core.search.search import search
        from .._core.search.task import Task

        labels = search(
            Task.of(network.adjacency, bounds, self.objective),
            verdict.table,
            self._starts(network, progress) if k <= _MOST_SPECTRAL_K else [],
            self.effort,
            np.random.default_rng([self.entropy, 2]),
            progress,
        )
        if not bounds.allow(bounds.table(labels)):
            raise _out_of_reach(network, bounds, False)
        return matrices.largest_first(labels)


def proportional_communities(
    G: Graph,
    k: int,
    group_attr: GroupAttr = "gender",
    *,
    min_ratio: float = 0.8,
    objective: Objective = "modularity",
    min_size: int = 1,
    max_size: int | None = None,
    effort: float = 1.0,
    weight: Hashable | None = "weight",
    community_attr: Hashable | None = "community",
    components: Components = "largest",
    missing: Missing = "warn",
    seed: Seed = None,
    progress: bool = False,
) -> Partition:
    """Find k communities that are guaranteed to hold every group in proportion.

    For every community c and group s, ``min_ratio <= p_cs / r_s <= 1 / min_ratio``, where p_cs
    is the group's share in the community and r_s its share overall. Within that, and within the
    sizes, a heuristic search optimizes the objective. A community may consist of separate pieces:
    see ``report.cohesion``. The first call after installing compiles for a few seconds.

    Parameters
    ----------
    G, k, group_attr, weight, community_attr, components, missing, seed, progress
        As for `fair_spectral_communities`. With ``components="all", missing="keep"`` everybody is
        placed, isolated nodes too.
    min_ratio : float
        From 0 (no bound) to 1 (exactly proportional). 0.8 is the four-fifths rule.
    objective : "modularity", "ncut" or "ratio_cut"
        Modularity is maximized; the cuts are minimized.
    min_size, max_size : int
        Bounds on the number of nodes in each community.
    effort : float
        Scales the length of the search.

    Returns
    -------
    Partition
        Exactly k communities, checked against every bound on the integer counts.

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
    method = ProportionalMethod.checked(k, min_ratio, objective, min_size, max_size, effort, seed)
    return cluster(
        G,
        method.k,
        _options.group_names(group_attr),
        method,
        weight=weight,
        community_attr=community_attr,
        components=components,
        missing=missing,
        progress=progress,
    )
