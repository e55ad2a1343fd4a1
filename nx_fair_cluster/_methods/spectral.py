"""The public spectral clustering functions."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _options
from .._core.spectral.spectrum import Spectrum, spectrum
from .._core.types import Array, Progress, silent
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import Graph, adapt
from .._network.selection import Selection, select
from .._options import Components, GroupAttr, Missing, Regularization, Seed
from .._progress import progress_bar
from .._results.partition import Embedding, Partition
from .._text import counted, show_some
from .lopsided import giants_and_scraps
from .pipeline import cluster
from .proportional_bounds import call_that_works

_MOST_COMMUNITIES = 2000


@dataclass(frozen=True)
class SpectralMethod:
    """One of the paper's four algorithms, with checked options."""

    k: int
    fair: bool
    normalized: bool
    regularization: Regularization
    entropy: int

    @classmethod
    def checked(
        cls, k: Any, fair: bool, normalized: Any, regularization: Any, seed: Any
    ) -> SpectralMethod:
        normalized = _options.flag("normalized", normalized)
        regularization = _options.regularization(regularization, normalized)
        return cls(
            _options.integer("k", k), fair, normalized, regularization, _options.entropy(seed)
        )

    @property
    def refuses_isolated(self) -> bool:
        return self.normalized and not self.regularization

    def check_isolated(self, network: Selection) -> None:
        isolated = np.flatnonzero(np.diff(network.adjacency.indptr) == 0)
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
            network.codes if self.fair else [],
            self.k,
            normalized=self.normalized,
            regularization=self.regularization,
            entropy=self.entropy,
            connected=network.connected,
            progress=progress,
        )

    def __call__(self, network: Selection, progress: Progress) -> Array:
        labels = self.embed(network, progress).labels(self.k, self.entropy, progress)
        self.warn_if_degenerate(labels, network)
        return labels

    def warn_if_degenerate(self, labels: Array, network: Selection | None = None) -> None:
        """`network` is for a graph's nodes, which other functions could cluster."""
        if not (fault := giants_and_scraps(labels)):
            return
        text = (
            f"The result is degenerate: {fault}. Spectral clustering tends to cut off small, "
            "loosely attached pieces of sparse networks"
        )
        if not self.regularization:
            laplacian = "" if self.normalized else f" with {arg('normalized', True)}"
            text += f", which {arg('regularization', 'auto')}{laplacian} lessens"
        if network is not None and network.groupings:
            text += f". For communities of useful sizes, use {call_that_works(network, self.k)}"
        elif self.regularization:
            text += ". Try a smaller k"
        warn(text + ".", ResultWarning)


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
    """Find k communities by spectral clustering with fairness constraints.

    It minimizes ``trace(H^T L H)`` subject to ``H^T D H = I`` and ``F^T H = 0``, where column s
    of F is group s's indicator vector less its share. Then k-means, with 10 restarts, clusters
    the rows of H. This encourages proportional communities but does not guarantee them:
    `proportional_communities` does. Use that on a large sparse network too, where this method tends
    to give one giant community and scraps, and then warns.

    Parameters
    ----------
    G : networkx or igraph graph, or Network
        Parallel edges add up, self-loops are ignored, and a directed pair takes the larger of
        its two directions.
    k : int
        The number of communities, from 1 to n - h + 1 for n nodes in h groups.
    group_attr : attribute name or list of names
        The node attribute that holds the groups. Each of several is made proportional on its own.
    normalized : bool
        True is the paper's Algorithm 3 (NCut). False is Algorithm 2 (RatioCut, ``H^T H = I``).
    regularization : float or "auto"
        Adds this much ("auto": the mean degree) to every degree in the normalization, and scales
        the rows of H to unit length in a way that keeps ``F^T H = 0``. It is not in the paper, and
        works against one giant community on large sparse networks.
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

    References
    ----------
    M. Kleindessner, S. Samadi, P. Awasthi, J. Morgenstern. Guarantees for Spectral
    Clustering with Fairness Constraints. ICML 2019.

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
    method = SpectralMethod.checked(k, True, normalized, regularization, seed)
    return cluster(
        G,
        _options.group_names(group_attr),
        method,
        weight=weight,
        community_attr=community_attr,
        components=components,
        missing=missing,
        progress=progress,
        refuses_isolated=method.refuses_isolated,
    )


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
    method = SpectralMethod.checked(k, False, normalized, regularization, seed)
    return cluster(
        G,
        _options.group_names(group_attr, required=False),
        method,
        weight=weight,
        community_attr=community_attr,
        components=components,
        missing=missing,
        progress=progress,
        refuses_isolated=method.refuses_isolated,
    )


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
    method = SpectralMethod.checked(k, True, normalized, regularization, seed)
    names = _options.group_names(group_attr, required=False)
    with progress_bar(progress) as update:
        network = select(
            adapt(G),
            names,
            weight=weight,
            components=components,
            missing=missing,
            refuses_isolated=method.refuses_isolated,
        )
        found = method.embed(network, update)
    points = np.ascontiguousarray(found.points(method.k))
    return Embedding(list(network.nodes), points, found.values, network.excluded)
