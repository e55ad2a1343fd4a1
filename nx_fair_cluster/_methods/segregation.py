"""The public function that tests communities against chance."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _options
from .._core import measures
from .._core.types import FloatArray, IntArray
from .._errors import InputError
from .._messages import arg
from .._network.adapter import Graph, adapt
from .._network.groups import encode_groups, warn_of_doubtful_groups
from .._network.membership import read_membership
from .._network.selection import unknown_attribute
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


def _outliers(table: IntArray) -> list[tuple[int, int]]:
    """The cells that two-sided hypergeometric tests single out, by Benjamini and Hochberg."""
    from scipy import stats

    cells = np.broadcast_arrays(table, table.sum(axis=1, keepdims=True), table.sum(axis=0))
    distinct, place = np.unique(np.reshape(cells, (3, -1)), axis=1, return_inverse=True)
    count, size, members = distinct
    total = table.sum()
    below = count < size * (members / total)  # then the tail is that of too many of the others
    count, members = np.where(below, size - count, count), np.where(below, total - members, members)
    tail = stats.hypergeom.sf(count - 1, total, members, size)
    p = np.clip(2 * tail, 0, 1)[place.ravel()]
    found = np.flatnonzero(stats.false_discovery_control(p) <= LEVEL)
    return [
        divmod(int(cell), table.shape[1]) for cell in found[np.argsort(p[found], kind="stable")]
    ]


def segregation(
    G: Graph,
    communities: Any,
    group_attr: _options.GroupAttr = "gender",
    *,
    permutations: int = 9999,
    seed: _options.Seed = None,
) -> Segregation:
    """Test whether communities are more segregated than chance would make them.

    Chance is the groups shuffled over the nodes, with the communities' sizes and the groups' kept.
    A low p-value shows that community and group go together. It does not show a cause.

    Parameters
    ----------
    G, communities
        As for `fairness_report`. The edges play no part.
    group_attr : attribute name
        Nodes without a group or a community are not counted.
    permutations : int
        The number of shuffles. The least possible p-value is 1 / (permutations + 1).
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
    grouping = encode_groups(name, graph.values(name), graph.nodes)
    if not grouping.groups:
        raise unknown_attribute(graph, "group_attr", name)
    names, labels, _ = read_membership(graph, communities)
    placed = np.flatnonzero(labels >= 0)
    warn_of_doubtful_groups(grouping := grouping.restricted(placed))
    table = measures.count_table(labels[placed], len(names), grouping.codes, len(grouping.groups))
    rows = np.flatnonzero(table.sum(axis=1))
    table = table[rows]

    found, shuffled = _indices(table[None])[:, 0], _shuffled_indices(table, permutations, rng)
    as_high = np.count_nonzero(shuffled[0] >= found[0] * (1 - _ROUNDING) - _ROUNDING)
    low = np.quantile(shuffled, LEVEL / 2, axis=1, method="lower")
    high = np.quantile(shuffled, 1 - LEVEL / 2, axis=1, method="higher")
    cells, expected = _outliers(table), np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    return Segregation(
        group_attr=name,
        **dict(zip(INDICES, found.tolist(), strict=True)),
        p_value=(1 + int(as_high)) / (1 + permutations),
        chance={n: (float(a), float(b)) for n, a, b in zip(INDICES, low, high, strict=True)},
        outliers=[(names[rows[c]], grouping.groups[s]) for c, s in cells],
        permutations=permutations,
        _counts=tuple((int(table[cell]), float(expected[cell])) for cell in cells),
        _uncounted=len(graph.nodes) - int(table.sum()),
    )
