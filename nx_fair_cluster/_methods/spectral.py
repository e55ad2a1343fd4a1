"""The public spectral clustering functions."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .. import _options
from .._core import matrices
from .._core.spectral.spectrum import Spectrum, spectrum
from .._core.types import Array, Progress, silent
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import Adapter, Graph, adapt
from .._network.selection import Scope, Selection, select
from .._options import Components, GroupAttr, Missing, Regularization, Seed
from .._progress import progress_bar
from .._public import public
from .._results.explanation import Explanation
from .._results.partition import Embedding, Partition
from .._text import counted, show, show_some
from .certainty import Reruns, certainty
from .explaining import explained
from .lopsided import uneven_sizes
from .pipeline import Found, cluster
from .proportional_bounds import call_that_works
from .revisit import revisited

_MOST_COMMUNITIES = 2000


@public
@dataclass(frozen=True)
class SpectralRules:
    """One of the paper's four algorithms, with checked options. Pickles store the fields."""

    k: int
    fair: bool
    normalized: bool
    regularization: Regularization
    entropy: int
    scope: Scope

    @classmethod
    def checked(
        cls, k: Any, fair: bool, normalized: Any, regularization: Any, seed: Any, scope: Scope
    ) -> SpectralRules:
        normalized = _options.flag("normalized", normalized)
        regularization = _options.regularization(regularization, normalized)
        k = _options.integer("k", k)
        return cls(k, fair, normalized, regularization, _options.entropy(seed), scope)

    def run(self, G: Graph, community_attr: Hashable | None, progress: bool) -> Partition:
        return cluster(
            adapt(G),
            self,
            self._find,
            community_attr=community_attr,
            progress=progress,
            refuses_isolated=self.refuses_isolated,
        )

    def attributes(self) -> list[Hashable]:
        return self.scope.attributes()

    def within(self, scope: Scope) -> SpectralRules:
        return replace(self, scope=scope)

    def run_from(self, start: Partition, G: Graph, changes: dict[str, Any]) -> Partition:
        raise InputError(
            "Only a result of proportional_communities can be updated, as spectral clustering has "
            f"no start. Call {'fair_' * self.fair}spectral_communities again for new communities, "
            "or proportional_communities(G, start=parts) to keep these as far as its bounds allow."
        )

    def explain(self, result: Partition, graph: Adapter, node: Any) -> Explanation:
        return explained(graph, result, node, revisited(graph, result, self.scope), None)

    def _rerun(self, component: Array, network: Selection, seed: int) -> Array:
        """What breaks off a `component` would be a community of its own, so it is left out."""
        piece = matrices.components(network.adjacency)
        order = np.lexsort((np.bincount(piece)[piece], component))
        kept = np.isin(piece, piece[order[np.diff(component[order], append=-1) != 0]])
        rules, labels = replace(self, entropy=seed), np.full(len(piece), -1)
        found = rules.embed(network.keeping(kept, "broken off"), allow_isolated=True)
        labels[kept] = found.labels(self.k, seed)
        return labels

    def certainty(self, result: Partition, graph: Adapter, *arguments: Any) -> dict[Any, float]:
        seen = revisited(graph, result, self.scope)
        rerun = partial(self._rerun, matrices.components(seen.network.adjacency))
        return certainty(seen, rerun, Reruns(*arguments))

    @property
    def refuses_isolated(self) -> bool:
        return self.normalized and not self.regularization

    def check_isolated(self, network: Selection) -> None:
        isolated = np.flatnonzero(np.diff(network.adjacency.indptr) == 0)
        if self.refuses_isolated and not network.adjacency.nnz:
            raise InputError("The graph has no edges, so there is nothing to cluster it by.")
        if self.refuses_isolated and len(isolated):
            raise InputError(
                "Normalized spectral clustering has no answer for isolated nodes, and there "
                f"{'is' if len(isolated) == 1 else 'are'} {counted(len(isolated), 'such node')} "
                f"({show_some(network.named(isolated))}). Pass {arg('regularization', 'auto')} or "
                f"{arg('normalized', False)}, or use "
                f"{arg('proportional_communities', text='proportional_communities')}."
            )

    def embed(
        self, network: Selection, progress: Progress = silent, *, allow_isolated: bool = False
    ) -> Spectrum:
        network.check_limits(self.k, _MOST_COMMUNITIES)
        if not allow_isolated:
            self.check_isolated(network)
        return spectrum(
            network.adjacency,
            network.members if self.fair else [],
            self.k,
            normalized=self.normalized,
            regularization=self.regularization,
            entropy=self.entropy,
            connected=network.connected,
            progress=progress,
        )

    def _find(self, network: Selection, progress: Progress) -> Found:
        labels = self.embed(network, progress).labels(self.k, self.entropy, progress)
        labels = (
            labels if network.people is None else matrices.largest_first(labels, network.people)
        )
        if not self.warn_if_degenerate(labels, network) and self.fair:
            _warn_of_absent_groups(network, labels, self.k)
        return Found(labels)

    def warn_if_degenerate(self, labels: Array, network: Selection | None = None) -> bool:
        """`network` is for a graph's nodes, which other functions could cluster."""
        if not (fault := uneven_sizes(np.bincount(labels))):
            return False
        text = (
            f"The result is degenerate: {fault}. Spectral clustering tends to cut off small, "
            "loosely attached pieces of sparse networks"
        )
        if not self.regularization:
            laplacian = "" if self.normalized else f" with {arg('normalized', True)}"
            text += f", which {arg('regularization', 'auto')}{laplacian} makes less likely"
        if network is not None and network.groupings:
            text += f". For communities of useful sizes, use {call_that_works(network, self.k)}"
        elif self.regularization:
            text += ". Try a smaller k"
        warn(text + ".", ResultWarning)
        return True


def _warn_of_absent_groups(network: Selection, labels: Array, k: int) -> None:
    """Warn if a community has nobody of a group whose share of it would be a person or more."""
    for grouping in network.groupings:
        counts = grouping.counts(labels, k)
        lacking = (counts == 0) * np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
        c, s = np.unravel_index(lacking.argmax(), counts.shape)
        if lacking[c, s] >= 1:
            warn(
                f"Community {c} has nobody with {show(grouping.name)} = "
                f"{show(grouping.groups[s])}, where their share would be about "
                f"{lacking[c, s]:,.0f} members. Fair spectral clustering does not guarantee "
                f"shares. For a guarantee, use {call_that_works(network, k)}.",
                ResultWarning,
            )
            return


def fair_spectral_communities(
    G: Graph,
    k: int,
    group_attr: GroupAttr = "gender",
    *,
    normalized: bool = True,
    regularization: Regularization = 0.0,
    weight: Hashable | None = "weight",
    community_attr: Hashable | None = "community",
    components: Components = "largest",
    missing: Missing = "warn",
    seed: Seed = None,
    progress: bool = False,
) -> Partition:
    r"""Find k communities by spectral clustering with fairness constraints.

    This is the method of Kleindessner et al. (2019). With L the Laplacian and D the diagonal
    matrix of degrees, it finds the n by k matrix H that solves

    .. math:: \min_H \operatorname{Tr}(H^T L H)
              \quad \text{subject to} \quad H^T D H = I \quad \text{and} \quad F^T H = 0,

    where column s of F is the indicator vector of group s, less that group's share of all nodes.
    Then k-means, with 10 restarts, clusters the rows of H.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
        Parallel edges add up, self-loops are ignored, and a directed pair takes the larger of
        its two directions.
    k : int
        The number of communities, from 1 to n - h + 1 for n nodes in h groups.
    group_attr : attribute name or list of names
        The node attribute that holds the groups. Each of several is made proportional on its own.
        `Counts` or `Bands` may stand in place of a name. With `Counts`, column s of F is the counts
        of s, less that group's overall share times the nodes' sizes.
    normalized : bool
        True is the paper's Algorithm 3 (NCut). False is Algorithm 2 (RatioCut, ``H^T H = I``).
    regularization : float or "auto"
        Adds this much ("auto": the mean degree) to every degree in the normalization, and scales
        the rows of H to unit length in a way that keeps ``F^T H = 0``. It is not in the paper, and
        makes one very large community less likely on large sparse networks.
    weight : attribute name or None
        An edge without it counts 1; None ignores weights.
    community_attr : attribute name or None
        The node attribute that gets the labels, with -1 for nodes left out. None leaves G as it is.
    components : "largest" or "all"
        Which connected components to cluster.
    missing : "warn", "drop", "keep" or "raise"
        Nodes with no group are left out with or without a warning, clustered without counting in
        any share, or refused.
    seed : int, RandomState, Generator or None
        One seed fixes the whole result.
    progress : bool
        Show a progress bar on standard error.

    Returns
    -------
    Partition
        A list of k sets of nodes, largest first, with `labels`, `excluded` and `report`.

    Notes
    -----
    The constraint makes the embedding H fair, but the communities' shares are not guaranteed.
    `proportional_communities` guarantees them. Use it on a large sparse network too, where this
    method tends to give one very large community and several tiny ones, and then warns.

    The paper writes H in terms of Z, a basis of the null space of F^T, and Q, a square root of
    Z^T D Z. Both are dense, so they are never formed. A sparse eigensolver is kept inside that null
    space instead, as in Wang et al. (2023), which gives the same H up to a rotation.

    References
    ----------
    M. Kleindessner, S. Samadi, P. Awasthi, J. Morgenstern. Guarantees for Spectral Clustering with
    Fairness Constraints. ICML 2019.

    J. Wang, D. Lu, I. Davidson, Z. Bai. Scalable Spectral Clustering with Group Fairness
    Constraints. AISTATS 2023.

    Examples
    --------
    The two rails of a ladder are the two groups, so the fair cut goes across both:

    >>> import networkx as nx
    >>> G = nx.ladder_graph(4)
    >>> nx.set_node_attributes(G, dict(enumerate("FFFFMMMM")), "gender")
    >>> parts = fair_spectral_communities(G, 2, "gender", seed=0)
    >>> [sorted(part) for part in parts]
    [[0, 1, 4, 5], [2, 3, 6, 7]]
    >>> parts.report.min_ratio, G.nodes[7]["community"]
    (1.0, 1)
    """
    scope = Scope(_options.group_names(group_attr), weight, components, missing)
    rules = SpectralRules.checked(k, True, normalized, regularization, seed, scope)
    return rules.run(G, community_attr, progress)


def spectral_communities(
    G: Graph,
    k: int,
    group_attr: GroupAttr | None = None,
    *,
    normalized: bool = True,
    regularization: Regularization = 0.0,
    weight: Hashable | None = "weight",
    community_attr: Hashable | None = "community",
    components: Components = "largest",
    missing: Missing = "warn",
    seed: Seed = None,
    progress: bool = False,
) -> Partition:
    """Find k communities by standard spectral clustering, the baseline without fairness.

    It minimizes ``trace(H^T L H)`` subject to ``H^T D H = I`` (Shi and Malik, 2000) or, unless
    `normalized`, ``H^T H = I`` (Hagen and Kahng, 1992), and runs k-means on the rows of H.

    The parameters and the result are those of `fair_spectral_communities`. `group_attr` only
    serves to pick the same nodes and to fill the report.

    Examples
    --------
    >>> import networkx as nx
    >>> parts = spectral_communities(nx.barbell_graph(3, 0), 2, seed=0)
    >>> [sorted(part) for part in parts]
    [[0, 1, 2], [3, 4, 5]]
    """
    scope = Scope(_options.group_names(group_attr, required=False), weight, components, missing)
    rules = SpectralRules.checked(k, False, normalized, regularization, seed, scope)
    return rules.run(G, community_attr, progress)


def fair_spectral_embedding(
    G: Graph,
    k: int,
    group_attr: GroupAttr | None = "gender",
    *,
    normalized: bool = True,
    regularization: Regularization = 0.0,
    weight: Hashable | None = "weight",
    components: Components = "largest",
    missing: Missing = "warn",
    seed: Seed = None,
    progress: bool = False,
) -> Embedding:
    """The matrix H whose rows `fair_spectral_communities` clusters. G is not changed.

    The parameters are those of `fair_spectral_communities`. Every group has the same mean in
    each column, with regularization too. With ``group_attr=None`` it is the
    standard embedding.

    Returns
    -------
    Embedding
        With `nodes`, `vectors`, `eigenvalues` and `excluded`.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.cycle_graph(4)
    >>> nx.set_node_attributes(G, dict(enumerate("FMFM")), "gender")
    >>> embedding = fair_spectral_embedding(G, 3, seed=0)
    >>> embedding.vectors.shape, embedding.eigenvalues.round(6).tolist()
    ((4, 3), [0.0, 1.0, 1.0])
    """
    scope = Scope(_options.group_names(group_attr, required=False), weight, components, missing)
    rules = SpectralRules.checked(k, True, normalized, regularization, seed, scope)
    with progress_bar(progress) as update:
        network = select(adapt(G), scope, rules.refuses_isolated)
        found = rules.embed(network, update)
    points = np.ascontiguousarray(found.points(k))
    return Embedding(list(network.nodes), points, found.values, network.excluded)
