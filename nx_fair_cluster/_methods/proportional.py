"""The public function that guarantees proportional communities."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from typing import Any

from .. import _options
from .._network.adapter import Graph
from .._options import Components, GroupAttr, Missing, Objective, Seed
from .._results.partition import Partition
from .pipeline import cluster
from .proportional_bounds import Shares
from .proportional_search import ProportionalMethod
from .warm_start import WarmStart


def proportional_communities(
    G: Graph,
    k: int | None = None,
    group_attr: GroupAttr = "gender",
    *,
    min_ratio: float = 0.8,
    shares: Shares | None = None,
    objective: Objective = "modularity",
    resolution: float = 1.0,
    min_size: int = 1,
    max_size: int | None = None,
    allow_alone: bool = False,
    start: Any = None,
    max_moves: int | None = None,
    pinned: Mapping[Any, int | Collection[int]] | None = None,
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
    shares : mapping, optional
        For an attribute, ``{value: (low, high)}``: that group's share of every community, in place
        of what `min_ratio` gives it. ``{"gender": {"F": (0.4, 0.6), "X": (0, 1)}}`` sets a quota
        for one group and frees another. ``report.min_ratio`` still covers every group.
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
    start : Partition, or communities as for `fairness_report`
        Earlier communities. Newcomers are placed, and as few nodes move as the bounds allow. k is
        by default their number.
    max_moves : int, optional
        Up to this many nodes may move from `start`, for a better result.
    pinned : mapping, optional
        Node to the number of its community, or to a set of numbers. With this or `start`, the
        communities keep their numbers and are not sorted by size.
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
        Also if the fewest moves found are more than `max_moves`.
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
        k,
        min_ratio=min_ratio,
        objective=objective,
        min_size=min_size,
        max_size=max_size,
        effort=effort,
        seed=seed,
        resolution=resolution,
        allow_alone=allow_alone,
        shares=shares,
        warm_start=WarmStart.checked(G, start, max_moves, pinned),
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
