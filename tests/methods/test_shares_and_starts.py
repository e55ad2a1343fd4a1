"""Quotas, warm starts and pins of proportional communities."""

import itertools
import json
import types

import networkx as nx
import numpy as np
import pytest
from helpers import two_cliques, with_groups
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fair_cluster as nfc
from nx_fair_cluster import InfeasibleError, proportional_communities
from nx_fair_cluster._cli.main import main


@settings(max_examples=120)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(6, 8),
    k=st.integers(2, 3),
    pins=st.integers(0, 3),
    started=st.booleans(),
)
def test_against_brute_force(seed, n, k, pins, started):
    rng = np.random.default_rng(seed)
    G = with_groups(nx.connected_watts_strogatz_graph(n, 4, 0.5, seed=seed), 3, seed)
    first = np.array([group == "g0" for _, group in G.nodes(data="gender")])
    low, high = rng.choice([0, 0.2, 0.3, 0.4]), rng.choice([0.4, 0.5, 0.7])
    pinned = {int(node): int(rng.integers(k)) for node in rng.choice(n, pins)}
    home = rng.permutation(n) % k
    every = np.array(list(itertools.product(range(k), repeat=n)))
    inside = every[:, :, None] == np.arange(k)
    sizes, counts = inside.sum(axis=1), inside[:, first].sum(axis=1)
    within = ((sizes > 0) & (counts >= low * sizes - 1e-9) & (counts <= high * sizes + 1e-9)).all(
        axis=1
    )
    every = every[within & (every[:, list(pinned)] == list(pinned.values())).all(axis=1)]
    options = {
        "min_ratio": 0,
        "shares": {"gender": {"g0": (low, high)}},
        "pinned": pinned,
        "allow_alone": True,
        "seed": 0,
    }
    options["start"] = home.tolist() if started else None
    if not len(every):
        with pytest.raises(InfeasibleError):
            proportional_communities(G, k, **options)
        return
    labels = np.array(list(map(proportional_communities(G, k, **options).labels.get, G)))
    assert (every == labels).all(axis=1).any()
    if started:
        assert (labels != home).sum() == (every != home).sum(axis=1).min()


def test_a_freed_group_still_counts_in_the_report():
    G = with_groups(nx.karate_club_graph())
    nx.set_node_attributes(G, {0: "X", 33: "X"}, "gender")
    report = proportional_communities(
        G, 4, shares={"gender": {"g0": (0.4, 0.6), "X": (0, 1)}}, min_ratio=0.5, seed=0
    ).report
    assert report.min_ratio == 0
    assert all(0.4 <= c["g0"] / sum(c.values()) <= 0.6 for c in report.group_counts)
    with pytest.raises(InfeasibleError, match="cannot be from 60.0%"):
        proportional_communities(G, 2, shares={"gender": {"g0": (0.6, 0.9)}})


def test_newcomers_move_nobody_and_numbers_stay():
    G = with_groups(nx.ring_of_cliques(4, 12))
    before = proportional_communities(G, 4, min_ratio=0.3, seed=0)
    start = {node: 3 - label for node, label in before.labels.items()} | {"left": 0}
    G.add_node("new", gender="g0")
    G.add_edges_from([("new", 40), ("new", 41)])
    after = proportional_communities(G, min_ratio=0.3, start=start, seed=0)
    assert after.labels == {node: start[40 if node == "new" else node] for node in G}


def test_max_moves_buys_a_better_result():
    G, start = two_cliques(), [0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 1, 1]
    stay, move = (proportional_communities(G, start=start, max_moves=m, seed=0) for m in (0, 4))
    assert list(map(stay.labels.get, G)) == start and move == [set(range(6)), set(range(6, 12))]


def test_the_flags(capsys):
    G = two_cliques()
    nx.set_node_attributes(G, {node: 1 - node // 6 for node in range(11)}, "Before")
    G.nodes[0]["must"] = 0
    nfc.write_graph(G, "g.graphml")
    line = "cluster g.graphml --method proportional --start before --pin must --allow-alone --json"
    assert main([*line.split(), "--shares", "gender=F:0.3-0.7", "--min-ratio", "0"]) == 0
    assert list(json.loads(capsys.readouterr().out)["labels"].values()) == [0] + [1] * 5 + [0] * 6
    assert main(["cluster", "g.graphml", "-k", "2", "--start", "before"]) == 2


def test_other_libraries_results_are_communities():
    G, halves = two_cliques(), [list(range(6)), list(range(6, 12))]
    expected = nfc.fairness_report(G, halves)
    assert nfc.fairness_report(G, [0] * 6 + [1] * 6) == expected
    assert nfc.fairness_report(G, types.SimpleNamespace(communities=halves)) == expected
    assert "gender=F" in nfc.fair_spectral_communities(G, 2)._repr_html_()


def test_the_price_of_fairness(capsys):
    G = nfc.datasets.load_friendship_like()
    options = {"methods": "proportional", "repeats": 2, "effort": 0.2, "missing": "drop", "seed": 0}
    records = nfc.compare(G, min_ratio=[0, 0.95], **options).to_records()
    assert [r["bound"] for r in records] == [0, 0, 0.95, 0.95] and all(r["free_k"] for r in records)
    assert records[0]["modularity"] > records[2]["modularity"] and records[2]["min_ratio"] >= 0.95
    from sklearn.metrics import adjusted_rand_score

    runs = [
        proportional_communities(
            G, min_ratio=0.95, effort=0.2, missing="drop", seed=r["seed"]
        ).labels
        for r in records[2:]
    ]
    assert records[2]["stability"] == pytest.approx(
        adjusted_rand_score(*([run[n] for n in runs[0]] for run in runs))
    )
    line = "compare --dataset friendship-like --min-ratio 0,0.9 --effort 0.1 --plot price.png"
    assert main(line.split()) == 0 and "stability" in capsys.readouterr().out
