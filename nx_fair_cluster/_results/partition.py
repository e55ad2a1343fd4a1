"""The results of the clustering functions."""

from __future__ import annotations

import hashlib
import operator
import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count, repeat
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from .._core.threads import shared_out
from .._core.types import Array
from .._errors import InputError, InputTypeError, ResultWarning, warn
from .._network.adapter import Adapter, Graph, adapt, is_instance
from .._network.identity import find_ids
from .._network.membership import Communities, membership, places_of
from .._network.selection import Scope, Selection
from .._options import Seed
from .._public import public
from .._text import show
from .asked import Asked
from .measuring import build_report
from .report import Report

if TYPE_CHECKING:
    import igraph

    from .changes import Changes
    from .explanation import Explanation

_MANY_NODES = 20_000  # from here on, the sets and the report are made side by side
_RUN = 2**13  # nodes
EDITED = (
    "The communities were changed by hand after they were measured. For their figures as they are "
    "now, call fairness_report(G, parts)."
)


class Rules(Protocol):
    """The frozen record of a call's rules."""

    @property
    def scope(self) -> Scope: ...

    def attributes(self) -> list[Hashable]:
        """The node attributes that the rules read."""

    def within(self, scope: Scope) -> Rules:
        """The same rules in another scope."""

    def run_from(self, start: Partition, G: Graph, changes: dict[str, Any]) -> Partition:
        """Run again from a result that these rules made."""

    def explain(self, result: Partition, graph: Adapter, node: Any) -> Explanation: ...

    def certainty(self, result: Partition, graph: Adapter, *arguments: Any) -> dict[Any, float]: ...


@public
class Partition(Communities):
    """Exactly k communities as a list of sets of nodes, none empty, largest first.

    With `start`, `pinned` or parts of given sizes they are in the order of their numbers.
    A notebook shows the report.
    The result remembers who its nodes are and which rules made it, also after a pickle. If you
    change its sets by hand, every function that takes it sees them as they are then.

    Attributes
    ----------
    labels : dict
        Each clustered node's index in the list, as it was made. For igraph, nodes are vertex
        indices.
    excluded : dict
        Each node that was left out, with the reason.
    """

    labels: dict[Any, int]
    excluded: dict[Any, str]
    _rules: Rules | None = None  # None in results that version 0.3 or earlier stored
    _made: Array | None = None  # the values of `labels`, to tell which of the two was edited
    _home: Array | None = None  # for the same nodes: their community in `start`, or -1
    _numbering: bytes | None = None  # that of the result whose numbers this one has kept

    @property
    def report(self) -> Report:
        """The fairness and quality figures. It warns if the sets were changed since."""
        if self._is_edited():
            warn(EDITED, ResultWarning)
        return self._first_report()

    @report.setter
    def report(self, report: Report) -> None:
        vars(self)["report"] = report

    def _first_report(self) -> Report:
        """The report without a look at every node, for a result that cannot have been edited."""
        return vars(self)["report"]

    def _sets_match_labels(self) -> bool:
        get = self.labels.get
        return sum(map(len, self)) == len(self.labels) and all(
            all(map(operator.eq, map(get, part), repeat(label))) for label, part in enumerate(self)
        )

    def _labels_as_made(self) -> bool:
        return self._made is None or list(self.labels.values()) == self._made.tolist()

    def _is_edited(self) -> bool:
        return not (self._sets_match_labels() and self._labels_as_made())

    def _origin(self) -> bytes:
        """What results have in common whose communities have kept their numbers."""
        made = np.fromiter(self.labels.values(), np.int64) if self._made is None else self._made
        return self._numbering or hashlib.sha256(made.astype("<i8").tobytes()).digest()

    def _labels_now(self) -> dict[Any, Any]:
        """The sets count, unless it is `labels` that was changed."""
        if self._labels_as_made() or self._sets_match_labels():
            return super()._labels_now()
        in_sets = super()._labels_now()
        if self._made is None or list(map(in_sets.get, self.labels))[: len(self._made)] != (
            self._made.tolist()
        ):
            raise InputError(
                "The sets of this result and its `labels` were changed in different ways. Pass "
                "list(parts) or parts.labels, whichever you mean."
            )
        return self.labels

    def _repr_html_(self) -> str:
        return EDITED if self._is_edited() else self.report._repr_html_()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(EDITED if self._is_edited() else repr(self.report))

    def updated(self, G: Graph, **changes: Any) -> Partition:
        """Run the search again on G, from this result and under its rules.

        Newcomers are placed, those who have left are dropped, and as few others move as the bounds
        allow. The communities keep their numbers. If a few more moves would gain much, the report
        says so. The changes become the new result's rules, `max_moves` too.

        Parameters
        ----------
        G : networkx or igraph graph, or Network
        **changes
            Arguments of `proportional_communities` or `proportional_partition`, whichever made this
            result, in place of those that it was given.

        Examples
        --------
        >>> import networkx as nx
        >>> from nx_fair_cluster import proportional_communities
        >>> G = nx.barbell_graph(4, 0)
        >>> nx.set_node_attributes(G, dict(enumerate("ABABABAB")), "team")
        >>> parts = proportional_communities(G, 2, "team", min_ratio=1, slack=1, seed=0)
        >>> G.add_node("new", team="A")
        >>> G.add_edge("new", 7)
        >>> parts.updated(G).changes_from(parts)
        0 nodes moved.
        1 node joined: 'new'.
        0 nodes left.
        """
        return self._known_rules().run_from(self, G, changes)

    def _known_rules(self) -> Rules:
        if self._rules is None:
            raise InputError(
                "This result was stored by an earlier version or made by another library's method, "
                "and holds no rules. Call proportional_communities(G, start=parts) once, with the "
                "arguments that made it."
            )
        return self._rules

    def explain(self, G: Graph, node: Any) -> Explanation:
        """Why a node is in its community, under this result's own rules.

        The record prints as a few sentences. It has the node's `ties` to each community. If it
        would do better elsewhere, it has that community in `better`, the `move_cost` in the
        objective, the `rule` that forbids the move, and the best `swap` that the rules allow, with
        its `swap_cost`. A negative cost is a gain.

        Examples
        --------
        >>> import networkx as nx
        >>> from nx_fair_cluster import proportional_partition
        >>> G = nx.lollipop_graph(4, 2)
        >>> parts = proportional_partition(G, 2, imbalance=0, pinned={0: 0}, seed=0)
        >>> parts.explain(G, 3)
        3 is in community 1. Its ties weigh 3 to community 0 and 1 to community 1.
        It has more in community 0 than in its own.
        Moving it to community 0 would lower the cut by 2.
        That move is forbidden: community 0 would have 4 nodes, where the sizes allow 3 to 3.
        The best swap with community 0 that the rules allow is with 1, and would raise the cut by 1.
        """
        return self._known_rules().explain(self, adapt(G), node)

    def certainty(
        self,
        G: Graph,
        repeats: int = 20,
        drop: float = 0.1,
        seed: Seed = None,
        n_jobs: int | None = None,
        *,
        progress: bool | None = None,
    ) -> dict[Any, float]:
        """For each clustered node, the share of some reruns in which it keeps its community.

        Each rerun has this result's rules, but no `start`, a new seed, and fewer edges. Its
        communities are matched to these by greatest overlap. G is not changed.

        Parameters
        ----------
        G : networkx or igraph graph, or Network
        repeats : int
            The number of reruns, each of which takes as long as the first call.
        drop : float
            The share of the edges that each rerun lacks.
        seed : int, RandomState, Generator or None
        n_jobs : int, optional
            As in joblib, whose current backend makes the reruns. The result does not depend on it.
        progress : bool, optional
            Whether to show a progress bar. By default there is one in a terminal.

        Examples
        --------
        >>> import networkx as nx
        >>> from nx_fair_cluster import spectral_communities
        >>> G = nx.barbell_graph(8, 0)
        >>> min(spectral_communities(G, 2, seed=0).certainty(G, repeats=3, seed=0).values())
        1.0
        """
        if progress is None:
            progress = sys.stderr is not None and sys.stderr.isatty()
        return self._known_rules().certainty(self, adapt(G), repeats, drop, seed, n_jobs, progress)

    def changes_from(self, earlier: Partition) -> Changes:
        """Who moved, joined and left since an earlier result.

        Where this result has kept the earlier one's numbers, as an update does, a move is a change
        of number. Otherwise communities are first matched by greatest overlap, so new numbers alone
        are no move. The result has `moved`, a dict from node to its old and new community, and the
        sets `joined` and `left`. Nodes are given as this result knows them, and those who left as
        `earlier` does.
        """
        from .changes import Changes, partners

        if not isinstance(earlier, Communities):
            raise InputTypeError(f"earlier must be a Partition, not {show(earlier)}.")
        before, now = earlier._labels_now(), self._labels_now()
        same = _same_nodes(earlier, list(before), self, list(now))
        stayed = {same[node]: old for node, old in before.items() if same.get(node) in now}
        partner: Any = np.arange(k := max(len(earlier), len(self)))
        if not (isinstance(earlier, Partition) and earlier._origin() == self._origin()):
            # The numbers of a result with a start are those of the start, whoever has moved since.
            homes = now if self._home is None else dict(zip(self.labels, self._home, strict=False))
            pairs = [(old, homes[node]) for node, old in stayed.items() if homes.get(node, -1) >= 0]
            both = np.array(pairs, np.intp).reshape(-1, 2)
            partner = partners(both[:, 0], both[:, 1], k)
        return Changes(
            moved={
                n: (stayed[n], c) for n, c in now.items() if n in stayed and partner[stayed[n]] != c
            },
            joined=now.keys() - stayed.keys(),
            left={node for node in before if same.get(node) not in now},
        )

    def to_vertex_clustering(self, g: igraph.Graph) -> igraph.VertexClustering:
        """These communities as an igraph VertexClustering of g.

        g is the graph that was clustered, or one with the same names in `_nx_name` or `name`.
        Each excluded vertex becomes a community of its own, numbered from k, as igraph has no
        way to say that a vertex is in none.
        """
        if not is_instance(g, "igraph", "Graph"):
            raise InputTypeError(f"g must be an igraph graph, not {type(g).__name__}.")
        import igraph

        graph = adapt(g)
        labels = membership(graph, self, "This result").labels
        known = self._identity.nodes if self._identity else [*self.labels, *self.excluded]
        places = places_of(graph, dict.fromkeys(known), "This result", self._identity)
        strangers = set(range(len(labels))).difference(places.tolist())
        if unknown := [v for v in strangers if labels[v] is None]:
            raise InputError(
                f"g has {len(labels):,} vertices, of which this partition does not know "
                f"{len(unknown):,}. Pass the graph that was clustered, or place them with updated."
            )
        spare = count(len(self))
        return igraph.VertexClustering(g, [next(spare) if c is None else c for c in labels])


def _same_nodes(
    earlier: Communities, before: list[Any], later: Communities, now: list[Any]
) -> dict[Any, Any]:
    """For each node of one result, what another calls it, if it has it."""
    if earlier._identity and later._identity:
        places = earlier._identity.places_among(later._identity, "earlier")
        before, now = list(earlier._identity.nodes), list(later._identity.nodes)
    else:
        places = find_ids(before, now)
    return {node: now[p] for node, p in zip(before, places.tolist(), strict=True) if p >= 0}


@public
@dataclass(frozen=True, eq=False)
class Embedding:
    """The points that spectral clustering hands to k-means.

    Attributes
    ----------
    nodes : list
        The embedded nodes, in the order of the rows.
    vectors : ndarray of shape (len(nodes), k)
        The paper's matrix H. With regularization its rows have about unit length.
    eigenvalues : ndarray of shape (k,)
        Each column's eigenvalue, ascending.
    excluded : dict
        Each node that was left out, with the reason.
    """

    nodes: list[Any]
    vectors: Array
    eigenvalues: Array
    excluded: dict[Any, str]

    def __repr__(self) -> str:
        return f"<Embedding of {len(self.nodes):,} nodes in {len(self.eigenvalues)} dimensions>"


def build_partition(
    network: Selection, labels: Array, rules: Rules | None, asked: Asked | None
) -> Partition:
    """The Partition for labels that count from 0."""
    partition = Partition()

    def measure() -> None:
        partition.report = build_report(network, labels, range(int(labels.max()) + 1), asked)

    jobs: list[Callable[[], Any]] = [partial(fill, partition, network.nodes, labels), measure]
    shared_out(lambda job: job(), jobs, parallel=len(labels) > _MANY_NODES)
    partition.excluded, partition._identity = network.excluded, network.identity
    partition._rules = rules
    return partition


def fill(partition: Partition, nodes: Sequence[Any], labels: Array) -> None:
    """Give an empty Partition its sets and its labels."""
    partition._made = narrow = labels.astype(np.min_scalar_type(int(labels.max()) + 1))
    members = np.split(np.argsort(narrow, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    partition.extend(set() for _ in members)
    partition.labels = {}
    # In runs, as each call holds the GIL, which another thread may need now and then.
    for start in range(0, len(labels), _RUN):
        run = slice(start, start + _RUN)
        partition.labels.update(zip(nodes[run], labels[run].tolist(), strict=True))
        for part, which in zip(partition, members, strict=True):
            if start < len(which):
                part.update(map(nodes.__getitem__, which[run].tolist()))
