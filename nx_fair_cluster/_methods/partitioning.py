"""The public function that cuts a graph into parts of given sizes."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

from .._network.adapter import Graph
from .._options import GroupAttr, Seed
from .._results.partition import Partition
from .node_rules import Scores, Sets
from .proportional_bounds import MinRatio, Shares
from .proportional_rules import ProportionalRules


def proportional_partition(
    G: Graph,
    parts: int | Iterable[float],
    group_attr: GroupAttr | None = None,
    *,
    imbalance: float = 0.03,
    min_ratio: MinRatio = 0.8,
    shares: Shares | None = None,
    slack: float = 0,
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
    seed: Seed = None,
    progress: bool = False,
) -> Partition:
    r"""Cut a graph into parts of given sizes, with the least weight on the edges between them.

    With t_c for the target size of part c, it looks for

    .. math:: \min \sum_{u < v,\; c_u \ne c_v} w_{uv}
              \quad \text{subject to} \quad |\text{size}(c) - t_c| \le \text{imbalance} \cdot t_c,

    and to the shares and every other rule that is given. Every node is placed, also those that have
    no edge or no group. The rules are guaranteed, but the cut comes from the same heuristic search
    as in `proportional_communities`, and may not be the least possible.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
    parts : int, or list of numbers
        The number of equal parts; or their relative sizes, such as ``[70, 15, 15]``, in which case
        the labels follow that order.
    group_attr : attribute name, Counts, Bands, a list of them, or None
        The groups that every part is to hold in proportion.
    imbalance : float
        How far each size may be from its target, either way, as a share of it. The limits are
        rounded outward to whole people, so 0 gives sizes that are as exact as they can be.
    min_ratio, shares, slack, connected, scores, apart, together, start, max_moves, pinned
        As for `proportional_communities`.
    effort, weight, node_weight, community_attr, seed, progress
        Likewise.

    Returns
    -------
    Partition
        The parts, checked against every rule. ``report.cut`` is the weight of the cut edges.

    Raises
    ------
    InfeasibleError, UndecidedError
        As for `proportional_communities`.

    References
    ----------
    P. Sanders, C. Schulz. Distributed Evolutionary Graph Partitioning. ALENEX 2012.

    Examples
    --------
    >>> import networkx as nx
    >>> folds = proportional_partition(nx.cycle_graph(20), [70, 15, 15], imbalance=0, seed=0)
    >>> folds.report.sizes, folds.report.cut
    ((14, 3, 3), 3.0)
    """
    rules = ProportionalRules.of(
        start,
        parts=parts,
        imbalance=imbalance,
        group_attr=group_attr,
        min_ratio=min_ratio,
        shares=shares,
        slack=slack,
        connected=connected,
        scores=scores,
        apart=apart,
        together=together,
        max_moves=max_moves,
        pinned=pinned,
        effort=effort,
        weight=weight,
        node_weight=node_weight,
        community_attr=community_attr,
        seed=seed,
    )
    return rules.call(G, start, progress)
