"""The public function that tests communities against chance."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from .. import _options
from .._core import measures
from .._core.types import Array, FloatArray, IntArray
from .._errors import InputError
from .._messages import arg
from .._network.adapter import Graph, adapt
from .._network.groups import warn_of_doubtful_groups
from .._network.membership import read_membership
from .._network.people import people_of
from .._results.segregation import INDICES, LEVEL, Segregation

_BATCH_CELLS = 2**20  # of shuffled tables that are held at once
_ROUNDING = 1e-9  # a shuffle whose V is lower by less than this share is a tie


def _indices(tables: IntArray) -> FloatArray:
    """A row for each of INDICES, and a column for each table."""
    ratios = measures.cell_ratios(tables).min(axis=(-2, -1))
    three = (measures.cramers_v, measures.theil_h, measures.dissimilarity)
    return np.array([*(index(tables) for index in three), ratios])


def _shuffled_indices(table: IntArray, count: int, rng: np.random.Generator) -> FloatArray:
    """Shuffling the groups keeps both margins, so the tables can be drawn without the nodes."""
    from scipy import stats

    if min(table.shape) == 1:
        return np.repeat(_indices(table[None]), count, axis=1)
    tables = stats.random_table(table.sum(axis=1), table.sum(axis=0), seed=rng)
    batch = max(1, _BATCH_CELLS // table.size)
    sizes = np.diff([*range(0, count, batch), count])
    return np.hstack([_indices(tables.rvs(size)) for size in sizes])


def _p_values(table: IntArray) -> FloatArray:
    """Of each cell, from two-sided hypergeometric tests."""
    from scipy import stats

    cells = np.broadcast_arrays(table, table.sum(axis=1, keepdims=True), table.sum(axis=0))
    distinct, place = np.unique(np.reshape(cells, (3, -1)), axis=1, return_inverse=True)
    count, size, members = distinct
    total = table.sum()
    below = count < size * (members / total)  # then the tail is that of too many of the others
    count, members = np.where(below, size - count, count), np.where(below, total - members, members)
    tail = stats.hypergeom.sf(count - 1, total, members, size)
    return np.clip(2 * tail, 0, 1)[place.ravel()]


def _shuffled_nodes(
    labels: IntArray, amounts: Array, count: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """The indices of shuffles that move whole nodes, and from those each cell's p-value."""
    k = int(labels.max()) + 1

    def shares(tables: Array) -> FloatArray:
        return tables / tables.sum(axis=-1, keepdims=True)

    found = shares(measures.count_table(labels, k, amounts, 0))
    indices, tails, batch = [], np.ones((2, *found.shape)), max(1, _BATCH_CELLS // len(labels))
    for size in np.diff([*range(0, count, batch), count]):
        tables = np.array(
            [measures.count_table(rng.permutation(labels), k, amounts, 0) for _ in range(size)]
        )
        indices.append(_indices(tables))
        gaps = shares(tables) - found
        tails += [(gaps >= -_ROUNDING).sum(axis=0), (gaps <= _ROUNDING).sum(axis=0)]
    return np.hstack(indices), np.minimum(2 * tails.min(axis=0) / (count + 1), 1).ravel()


def _outliers(p: FloatArray, h: int) -> list[tuple[int, int]]:
    """The cells that these p-values single out, by Benjamini and Hochberg."""
    from scipy import stats

    found = np.flatnonzero(stats.false_discovery_control(p) <= LEVEL)
    return [divmod(int(cell), h) for cell in found[np.argsort(p[found], kind="stable")]]


def segregation(
    G: Graph,
    communities: Any,
    group_attr: _options.GroupAttr = "gender",
    *,
    permutations: int = 9999,
    node_weight: Hashable | None = None,
    seed: _options.Seed = None,
) -> Segregation:
    """Test whether communities are more segregated than chance would make them.

    Chance is the groups shuffled over the nodes, with the communities' sizes and the groups' kept.
    A low p-value shows that community and group go together. It does not show a cause.

    Parameters
    ----------
    G, communities
        As for `fairness_report`. The edges play no part.
    group_attr : attribute name, Counts or Bands
        Nodes without a group or a community are not counted.
    permutations : int
        The number of shuffles. The least possible p-value is 1 / (permutations + 1).
    node_weight : attribute name, optional
        How many people each node stands for. With this or `Counts`, the indices count people, and
        the shuffles move whole nodes, since those of one node cannot be in different communities.
    seed : int, RandomState, Generator or None

    Returns
    -------
    Segregation

    References
    ----------
    S. F. Reardon, G. Firebaugh. Measures of Multigroup Segregation. Sociological Methodology 32,
    2002.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.empty_graph(20)
    >>> nx.set_node_attributes(G, dict(enumerate("F" * 9 + "MF" + "M" * 9)), "gender")
    >>> result = segregation(G, [range(10), range(10, 20)], seed=0)
    >>> round(result.cramers_v, 3), round(result.dissimilarity, 3), result.p_value < 0.01
    (0.8, 0.8, True)
    """
    name, *others = _options.group_names(group_attr)
    if others:
        raise InputError(f"segregation takes one {arg('group_attr')}. Call it once for each.")
    permutations = _options.integer("permutations", permutations)
    rng, graph = np.random.default_rng(_options.entropy(seed)), adapt(G)
    (grouping,) = people_of(
        graph, [name], _options.attribute_name("node_weight", node_weight)
    ).groupings
    names, labels, _ = read_membership(graph, communities)
    placed = np.flatnonzero(labels >= 0)
    warn_of_doubtful_groups(grouping := grouping.restricted(placed))
    table, labels = grouping.counts(labels[placed], len(names)), labels[placed]
    rows = np.flatnonzero(table.sum(axis=1))
    table, found = table[rows], _indices(table[None, rows])[:, 0]

    if (amounts := grouping.amounts) is None:
        shuffled, p = _shuffled_indices(table, permutations, rng), _p_values(table)
    else:
        own = amounts.any(axis=1)
        shuffled, p = _shuffled_nodes(
            np.searchsorted(rows, labels[own]), amounts[own], permutations, rng
        )
    as_high = np.count_nonzero(shuffled[0] >= found[0] * (1 - _ROUNDING) - _ROUNDING)
    low = np.quantile(shuffled, LEVEL / 2, axis=1, method="lower")
    high = np.quantile(shuffled, 1 - LEVEL / 2, axis=1, method="higher")
    cells, expected = (
        _outliers(p, table.shape[1]),
        np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum(),
    )
    return Segregation(
        group_attr=grouping.name,
        **dict(zip(INDICES, found.tolist(), strict=True)),
        p_value=(1 + int(as_high)) / (1 + permutations),
        chance={n: (float(a), float(b)) for n, a, b in zip(INDICES, low, high, strict=True)},
        outliers=[(names[rows[c]], grouping.groups[s]) for c, s in cells],
        permutations=permutations,
        _counts=tuple((table[cell].item(), float(expected[cell])) for cell in cells),
        _uncounted=len(graph.nodes) - int(np.count_nonzero(grouping.codes >= 0)),
        _groups=table.shape[1],
    )
