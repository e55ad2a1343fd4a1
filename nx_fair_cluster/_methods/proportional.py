"""The public function that guarantees proportional communities."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from .. import _options
from .._errors import InputTypeError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import Adapter, Graph, adapt
from .._network.identity import find_ids
from .._network.membership import places_of
from .._network.selection import Scope
from .._options import Components, GroupAttr, Missing, Objective, Seed
from .._public import public
from .._results.partition import Partition
from .._text import show_some
from .pipeline import cluster
from .proportional_bounds import MinRatio, Shares, min_ratios
from .proportional_search import ProportionalMethod
from .warm_start import WarmStart, checked_max_moves, checked_pins

# Between a start's rules and a call's: some only say how one run goes, and two are compared apart.
_NOT_COMPARED = ("k", "effort", "seed", "max_moves", "community_attr", "scope", "pinned")


@public
@dataclass(frozen=True)
class ProportionalRules(ProportionalMethod):
    """All the rules of one call. The fields are a pickle's format: only add to them."""

    scope: Scope
    community_attr: Hashable | None
    max_moves: int | None
    pinned: dict[Any, frozenset[int]]

    @classmethod
    def of(
        cls,
        start: Any,
        *,
        group_attr: Any,
        weight: Any,
        components: Any,
        missing: Any,
        max_moves: Any,
        pinned: Any,
        **others: Any,
    ) -> ProportionalRules:
        """The record for the arguments of `proportional_communities`, checked."""
        return cls(
            scope=Scope(_options.group_names(group_attr), weight, components, missing),
            max_moves=checked_max_moves(max_moves, start),
            pinned=checked_pins(pinned),
            **others,
        ).checked(has_start=start is not None)

    def arguments(self) -> dict[str, Any]:
        """The reverse of `of`."""
        own = {name: value for name, value in vars(self).items() if name != "scope"}
        return self.scope.arguments() | own

    def run(self, graph: Adapter, start: Any, progress: bool) -> Partition:
        places = places_of(graph, self.pinned, "pinned").tolist() if self.pinned else []
        nodes = (graph.nodes[p] if p >= 0 else n for n, p in zip(self.pinned, places, strict=True))
        rules = replace(self, pinned=dict(zip(nodes, self.pinned.values(), strict=True)))
        method = partial(rules.find, WarmStart.of(graph, start, rules.max_moves, rules.pinned))
        return cluster(graph, rules, method, community_attr=self.community_attr, progress=progress)

    def pins_in(self, graph: Adapter, result: Partition) -> dict[Any, frozenset[int]]:
        """The pins of a result that these rules made, on those of its nodes that remain."""
        if not self.pinned:
            return {}
        places = places_of(graph, self.pinned, "start", result._identity).tolist()
        pairs = zip(places, self.pinned.values(), strict=True)
        return {graph.nodes[place]: numbers for place, numbers in pairs if place >= 0}

    def run_from(self, start: Partition, G: Graph, changes: dict[str, Any]) -> Partition:
        graph, arguments = adapt(G), self.arguments()
        progress = changes.pop("progress", False)
        if unknown := changes.keys() - arguments.keys():
            raise InputTypeError(
                f"updated cannot change {show_some(sorted(unknown))}. It takes the arguments of "
                f"proportional_communities, except for start: {', '.join(arguments)}."
            )
        arguments |= {"k": None, "pinned": self.pins_in(graph, start)} | changes
        return ProportionalRules.of(start, **arguments).run(graph, start, progress)

    def _meanings(self) -> dict[str, Any]:
        """The bounds and the objective, in a form that is equal wherever they mean the same."""
        own = {name: value for name, value in vars(self).items() if name not in _NOT_COMPARED}
        names = self.scope.group_attr
        ratios = dict(zip(names, min_ratios(names, self.min_ratio), strict=True))
        one_for_all = set(ratios.values())
        return own | {"min_ratio": one_for_all if len(one_for_all) == 1 else ratios}

    def warn_if_unlike(self, start: Partition, graph: Adapter) -> None:
        """Warn where `start` was made under other rules, which the caller may have forgotten."""
        if (made := start._rules) is None:
            return
        differing = made.scope.unlike(self.scope)
        remedy = "To keep them, pass them again; the result can then be updated under its rules."
        if isinstance(made, ProportionalRules):
            now = self._meanings()
            differing |= {n: getattr(made, n) for n, v in made._meanings().items() if v != now[n]}
            pins = made.pins_in(graph, start)
            if (find_ids(list(pins), list(self.pinned)) < 0).any():
                differing["pinned"] = {node: set(numbers) for node, numbers in pins.items()}
            remedy = "To keep its rules, call start.updated(G), with any that are to change."
        if differing:
            were = ", ".join(arg(name, value) for name, value in differing.items())
            warn(
                f"{arg('start')} was made with {were}, but this call has other rules. {remedy}",
                ResultWarning,
            )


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
    min_ratio : float, or mapping from attribute to float
        From 0 (no bound) to 1 (exactly proportional). 0.8 is the four-fifths rule, and is what an
        attribute gets that a mapping does not name.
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
        Whether the sizes may differ by at most one. It needs k.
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
        max_moves=max_moves,
        pinned=pinned,
        effort=effort,
        weight=weight,
        community_attr=community_attr,
        components=components,
        missing=missing,
        seed=seed,
    )
    graph = adapt(G)
    if isinstance(start, Partition):
        rules.warn_if_unlike(start, graph)
    return rules.run(graph, start, progress)
