"""The paper's variant of the stochastic block model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .. import _options
from .._core.types import Array
from .._errors import InputError
from .._text import show
from ._build import build_graph


def _shares(name: str, value: Any) -> Array:
    if isinstance(value, str) or not isinstance(value, Iterable):
        count = _options.integer(name, value)
        return np.full(count, 1 / count)
    parts = np.array([_options.number(f"each entry of {name}", part) for part in value])
    if not len(parts) or not parts.all():
        raise InputError(f"{name} must be a count or a list of positive shares, not {show(value)}.")
    return parts / parts.sum()


def _apportion(total: int, shares: Array) -> Array:
    """Whole numbers in proportion to `shares`, by largest remainders."""
    exact = total * shares
    counts = np.floor(exact + 1e-9).astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: total - counts.sum()]] += 1
    return counts


def _successes(trials: int, probability: float, rng: np.random.Generator) -> Array:
    """Which of many independent trials succeed, in time linear in the successes."""
    found, last = [np.zeros(0, dtype=np.int64)], -1
    while probability > 0 and last < trials - 1:
        expected = (trials - last) * probability
        gaps = rng.geometric(probability, int(expected + 4 * expected**0.5) + 1)
        found.append(last + np.cumsum(np.minimum(gaps, trials + 1)))
        last = int(found[-1][-1])
    hits = np.concatenate(found)
    return hits[hits < trials]


def _pairs_between(
    first: Array, last: Array, probability: float, rng: np.random.Generator
) -> Array:
    """Each pair (i, j) with first[i] <= j < last[i], with the given probability."""
    ends = np.cumsum(last - first)
    hits = _successes(int(ends[-1]), probability, rng)
    source = np.searchsorted(ends, hits, side="right")
    return np.column_stack([source, last[source] - (ends[source] - hits)])


def _edges(cluster: Array, group: Array, rates: list[float], rng: np.random.Generator) -> Array:
    """Edges for nodes that are sorted by cluster, then by group."""
    a, b, c, d = rates
    n = len(cluster)

    def end_of_run(keys: Array) -> Array:
        return np.searchsorted(keys, keys, side="right")

    block = cluster * (group.max() + 1) + group
    block_end, cluster_end = end_of_run(block), end_of_run(cluster)
    by_group = np.argsort(group, kind="stable")
    regrouped = (group * (cluster.max() + 1) + cluster)[by_group]
    parts = [
        _pairs_between(np.arange(1, n + 1), block_end, a, rng),
        by_group[_pairs_between(end_of_run(regrouped), end_of_run(group[by_group]), b, rng)],
        _pairs_between(block_end, cluster_end, c, rng),
    ]
    if group.max() > 0:
        apart = _pairs_between(cluster_end, np.full(n, n), d, rng)
        parts.append(apart[group[apart[:, 0]] != group[apart[:, 1]]])
    return np.concatenate(parts)


def draw_sbm(
    n: int, k: Any, h: Any, probabilities: Sequence[float], seed: _options.Seed
) -> tuple[Array, Array, Array]:
    """Each node's cluster and group, and the edges."""
    n = _options.integer("n", n)
    rates = [_options.number(name, p, 1) for name, p in zip("abcd", probabilities, strict=True)]
    sizes, shares = _apportion(n, _shares("k", k)), _shares("h", h)
    counts = np.array([_apportion(size, shares) for size in sizes])
    if not (sizes.all() and counts.sum(axis=0).all()):
        raise InputError(f"n={n} leaves a cluster or a group empty. Raise n, or lower k or h.")
    cluster, group = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(shares))
    return (
        cluster,
        group,
        _edges(cluster, group, rates, np.random.default_rng(_options.entropy(seed))),
    )


def fair_sbm(
    n: int,
    k: int | Sequence[float] = 2,
    h: int | Sequence[float] = 2,
    a: float = 0.4,
    b: float = 0.3,
    c: float = 0.2,
    d: float = 0.1,
    *,
    seed: _options.Seed = None,
    as_igraph: bool = False,
) -> Any:
    """A synthetic graph from the block model of Kleindessner et al. (2019), section 4.

    Every planted cluster holds the groups in the same shares, as nearly as whole numbers allow.
    With a > b > c > d the groups are the stronger structure, so that standard clustering finds
    them and not the clusters. Time and memory are linear in the nodes and edges.

    Parameters
    ----------
    n : int
        The number of nodes.
    k, h : int or list of shares
        The number of equal clusters and of equal groups, or their relative sizes.
    a, b, c, d : float
        The probability of an edge within a cluster and a group (a), within a group only (b),
        within a cluster only (c), and within neither (d).
    seed : int, RandomState, Generator or None
    as_igraph : bool
        Return an igraph graph, which is far smaller in memory.

    Returns
    -------
    graph
        Nodes 0..n-1 with the integer attributes `cluster` (the planted one) and `group`.

    Examples
    --------
    >>> G = fair_sbm(100, k=[0.6, 0.4], h=2, seed=0)
    >>> sum(cluster == 0 for _, cluster in G.nodes(data="cluster"))
    60
    """
    cluster, group, edges = draw_sbm(n, k, h, (a, b, c, d), seed)
    attributes = {"cluster": cluster.tolist(), "group": group.tolist()}
    about = {"name": "fair_sbm (synthetic)", "synthetic": True}
    return build_graph(range(n), edges, attributes, about, as_igraph)
