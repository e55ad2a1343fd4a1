"""The laws of weights and of updates."""

import pickle

import networkx as nx
import numpy as np
import pytest
from drawing import PARTITION, PROPORTIONAL, drawn, messages, people, pick
from helpers import exhaustive
from recount import Recount

import nx_fair_cluster as nfc

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
SEARCHES = ((nfc.proportional_communities, PROPORTIONAL), (nfc.proportional_partition, PARTITION))


def some_result(rng, number, **fixed):
    function, table = SEARCHES[number % 2]
    while True:
        G, asked = people(rng, 24), drawn(table, rng) | fixed
        with messages():
            return G, function(G, **asked), asked


def one_by_one(G):
    """Each node as so many single people in a row, the first of whom has its ties."""
    H = nx.Graph(G.edges(data=True))
    for node, data in G.nodes.items():
        copies = [node, *((node, copy) for copy in range(1, data["heads"]))]
        nx.add_path(H, copies, weight=1e-12)
        for copy, own in enumerate(copies):
            H.add_node(own, **data, origin=node, stage="young" if copy < data["young"] else "rest")
    return H


@pytest.mark.parametrize("seed", range(8))
def test_weight_is_people(seed):
    rng = np.random.default_rng(seed)
    G = people(rng, 24)
    G.remove_nodes_from([node for node, heads in G.nodes(data="heads") if not heads])
    H, labels = one_by_one(G), {node: int(rng.integers(3)) for node in G}
    single = {node: labels[origin] for node, origin in H.nodes(data="origin")}
    for weighted, plain in (
        ({"group_attr": "gender", "node_weight": "heads"}, "gender"),
        ({"group_attr": nfc.Bands("age", 3), "node_weight": "heads"}, nfc.Bands("age", 3)),
        ({"group_attr": nfc.Counts("young", total="heads")}, "stage"),
    ):
        own, expected = (
            nfc.fairness_report(G, labels, **weighted),
            nfc.fairness_report(H, single, plain),
        )
        assert (own.sizes, own.group_counts, own.pieces) == (
            expected.sizes,
            expected.group_counts,
            expected.pieces,
        )
        for name in ("min_ratio", "average_balance", "modularity", "ratio_cut", "cohesion", "cut"):
            assert getattr(own, name) == pytest.approx(getattr(expected, name)), name
        own = nfc.segregation(G, labels, permutations=1, **weighted)
        expected = nfc.segregation(H, single, plain, permutations=1)
        for name in ("cramers_v", "theil_h", "dissimilarity"):
            assert getattr(own, name) == pytest.approx(getattr(expected, name)), name

    rules = {
        "group_attr": "gender",
        "scores": {"age": 0.3},
        "min_ratio": 0.6,
        "imbalance": 0.1,
        "effort": 0.3,
        "seed": 0,
    }
    held = [{n for n, origin in H.nodes(data="origin") if origin == node} for node in G]
    found = nfc.proportional_partition(G, [2, 1], node_weight="heads", **rules)
    again = nfc.proportional_partition(H, [2, 1], together=held, **rules)
    assert found.report.cut == pytest.approx(again.report.cut)


@pytest.mark.parametrize("seed", range(6))
def test_weights_of_one_change_nothing(seed):
    G, parts, asked = some_result(
        np.random.default_rng(seed), seed, node_weight=None, group_attr="team"
    )
    nx.set_node_attributes(G, 1.0, "one")
    again = SEARCHES[seed % 2][0](G, **asked | {"node_weight": "one"})
    assert again == parts and repr(again.report) == repr(parts.report)


def plain(arguments):
    """Arguments in one spelling, whichever way they were written."""
    own, scores = dict(arguments), arguments["scores"] or {}
    own |= {name: sorted(map(sorted, own[name])) for name in ("apart", "together")}
    own["pinned"] = {
        n: {c} if isinstance(c, int) else set(c) for n, c in (own["pinned"] or {}).items()
    }
    own |= {"scores": scores if isinstance(scores, dict) else {scores: 0.1}}
    own |= {"shares": own["shares"] or {}, "group_attr": own["group_attr"] or []}
    own |= {"parts": np.ravel(own["parts"]).tolist()} if "parts" in own else {}
    return {name: value for name, value in own.items() if name not in ("k", "start")}


@pytest.mark.parametrize("seed", [*range(12), *exhaustive(*range(12, 40))])
def test_rules_are_kept_whole(seed):
    rng = np.random.default_rng(seed)
    G, parts, asked = some_result(rng, seed)
    change = pick(rng, {"slack": 3}, {"max_moves": 2}, {"apart": ()}, {"seed": 500})
    later = pickle.loads(pickle.dumps(parts)).updated(G, **change)
    last = pickle.loads(pickle.dumps(later)).updated(G)
    assert plain(parts._rules.arguments()) == plain(asked)
    assert (
        plain(later._rules.arguments()) == plain(last._rules.arguments()) == plain(asked | change)
    )
    measure = {name: asked[name] for name in ("group_attr", "weight", "node_weight")}
    assert last.report.cut == nfc.fairness_report(G, last, **measure).cut


@pytest.mark.parametrize("seed", [*range(12), *exhaustive(*range(12, 60))])
def test_few_means_few(seed):
    """Sending back those whom the test has misplaced would be enough."""
    rng = np.random.default_rng(seed)
    G, parts, asked = some_result(rng, seed, start=None, max_moves=None)
    start, misplaced = dict(parts.labels), int(rng.integers(1, 4))
    for node in rng.choice(list(start), misplaced, replace=False).tolist():
        start[node] = (start[node] + 1) % len(parts)
    asked |= {"start": start} | ({"k": len(parts)} if "k" in asked else {})
    found = SEARCHES[seed % 2][0](G, **asked)
    assert sum(found.labels[node] != start[node] for node in start) <= misplaced
    assert Recount(G, start, asked)(found)


def cliques(count, attributes, seed):
    G, rng = nx.ring_of_cliques(count, 5), np.random.default_rng(seed)
    for name in attributes:
        nx.set_node_attributes(G, dict(enumerate(rng.integers(4, size=len(G)).tolist())), name)
    return G, rng


@pytest.mark.parametrize(
    "count, k, attributes",
    [(120, 12, "abcde"), *exhaustive((600, 60, "abcde"), (600, 100, "abc"), (600, 200, "abc"))],
)
def test_few_means_few_under_many_tight_bounds(count, k, attributes):
    G, rng = cliques(count, attributes, 0)
    rules = {"slack": 1, "equal_sizes": True, "components": "all", "effort": 0.1, "seed": 0}
    parts = nfc.proportional_communities(G, k, list(attributes), **rules)
    for misplaced in (1, 10):
        start = dict(parts.labels)
        start.update(
            {node: (start[node] + 1) % k for node in rng.choice(len(G), misplaced).tolist()}
        )
        found = nfc.proportional_communities(G, k, list(attributes), start=start, **rules)
        assert sum(found.labels[node] != start[node] for node in G) <= 1.2 * misplaced
    pinned = parts.updated(G, pinned={0: (parts.labels[0] + 1) % k})
    assert 2 <= len(pinned.changes_from(parts).moved) <= 4
    G.remove_nodes_from(rng.choice(len(G), len(G) // 50, replace=False).tolist())
    assert len(parts.updated(G).changes_from(parts).moved) <= len(G) // 50 * (1 + (k == 200))
