"""The public function that guarantees proportional communities."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from typing import Any

from .._core.communities.objectives import Objective
from .._network.adapter import Graph
from .._options import Components, GroupAttr, Missing, Seed
from .._results.partition import Partition
from .node_rules import Scores, Sets
from .proportional_bounds import MinRatio, Shares
from .proportional_rules import ProportionalRules


def proportional_communities(
    G: Graph,
    k: int | None = None,
    group_attr: GroupAttr = "gender",
    *,
    min_ratio: MinRatio = 0.8,
    shares: Shares | None = None,
    slack: float = 0,
    equal_sizes: bool = False,
    objective: Objective = "modularity",
    resolution: float = 1.0,
    min_size: int = 1,
    max_size: int | None = None,
    allow_alone: bool = False,
    connected: bool = False,
    scores: Scores = (),
    apart: Sets = (),
    together: Sets = (),
    start: Any = None,
    max_moves: int | None = None,
    pinned: Mapping[Any, int | Collection[int]] | None = None,
    effort: float = 1.0,
    weight: Hashable | None = "weight",
    node_weight: Hashable | None = None,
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
    optimizes the objective. Unless `connected`, a community may consist of separate pieces.
    The first call after installing compiles for some seconds.

    Parameters
    ----------
    G, group_attr, weight, community_attr, components, missing, seed, progress
        As for `fair_spectral_communities`. With ``components="all", missing="keep"`` everybody is
        placed, isolated nodes too.
    k : int, optional
        The number of communities. By default the search chooses it, except for the two cuts.
    min_ratio : float, mapping from attribute to float, or "highest"
        From 0 (no bound) to 1 (exactly proportional). 0.8 is the four-fifths rule, and is what an
        attribute gets that a mapping does not name. "highest" needs k, and is the highest at which
        the search finds a partition; with `start`, within the moves that it may make.
    shares : mapping, optional
        For an attribute, ``{value: (low, high)}``: that group's share of every community, in place
        of what `min_ratio` gives it. ``{"gender": {"F": (0.4, 0.6), "X": (0, 1)}}`` sets a quota
        for one group and frees another. ``report.min_ratio`` still covers every group.
    slack : number
        A group's count may lie outside its bounds by less than this many people, which is the
        additive violation of Bera et al. (2019). At 1 the bounds are rounded outward to whole
        people, so that a rare group is spread as well as it can be. With one attribute,
        ``min_ratio=1, slack=1`` can always be met. It does not loosen the sizes.
    equal_sizes : bool
        Whether the sizes may differ by at most one, or by at most the heaviest node. It needs k.
    objective : str
        "modularity", "directed_modularity" (Leicht and Newman, 2008), "bipartite_modularity"
        (Barber, 2007) and "cpm" (Traag et al., 2011) are maximized; "ncut" and "ratio_cut" are
        minimized. Under Barber's, only the side that has groups counts in sizes and shares.
    resolution : float
        As in networkx: above 1, modularity favours smaller communities. The report's modularity
        is always that at resolution 1. For "cpm" it is the weight for each pair of members that a
        community should exceed, so on an unweighted graph it has to be below 1.
    min_size, max_size : int
        Bounds on the number of people in each community.
    allow_alone : bool
        Whether a node may be left with none of its neighbours, for a better objective. Otherwise
        that happens only where no way within the bounds is found, and with a warning.
    connected : bool
        Whether every community must be in one piece. If the graph is not, a community has at most
        one piece in each of its components.
    scores : attribute name, list of names, or mapping
        Each community's mean lies within 0.1 standard deviations of the overall mean, or within
        as many as a mapping such as ``{"age": 0.05}`` says. A node without a value is not counted.
    apart, together : lists of sets of nodes
        The nodes of a set are all in different communities, or all in one.
    node_weight : attribute name, optional
        How many people each node stands for, which may be 0 or a fraction. Sizes, shares and means
        then count people. `Counts` in `group_attr` gives each node several groups.
    start : Partition, or communities as for `fairness_report`
        Earlier communities. Newcomers are placed, and as few nodes move as the bounds allow. k is
        by default their number. Only this call's rules apply, with a warning if a Partition was
        made under others: `Partition.updated` keeps those.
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
        The communities, checked against every rule.

    Raises
    ------
    InfeasibleError
        If it is proved that no partition meets the bounds. The message says what would work.
        Also if the fewest moves found are more than `max_moves`.
    UndecidedError
        If none was found in bounded time, and none was ruled out. It says what came nearest.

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
    rules = ProportionalRules.of(
        start,
        k=k,
        group_attr=group_attr,
        min_ratio=min_ratio,
        shares=shares,
        slack=slack,
        equal_sizes=equal_sizes,
        objective=objective,
        resolution=resolution,
        min_size=min_size,
        max_size=max_size,
        allow_alone=allow_alone,
        connected=connected,
        scores=scores,
        apart=apart,
        together=together,
        node_weight=node_weight,
        max_moves=max_moves,
        pinned=pinned,
        effort=effort,
        weight=weight,
        community_attr=community_attr,
        components=components,
        missing=missing,
        seed=seed,
    )
    return rules.call(G, start, progress)
