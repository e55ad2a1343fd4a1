"""The guarantee of proportional_communities, against brute force."""

import itertools
import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers import exhaustive, snapshot, two_cliques, with_groups, with_weights
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

import nx_fair_cluster as nfc
from benchmarks import networks
from nx_fair_cluster import proportional_communities
from nx_fair_cluster._core.communities import feasibility, search
from nx_fair_cluster._core.communities.cycle import Outcome

EVERYBODY = {"components": "all", "missing": "keep", "seed": 0}


def every_partition(attributes, k):
    """All labellings of the nodes, with their community sizes and min_ratio."""
    n = len(attributes[0])
    labels = np.array([(0, *rest) for rest in itertools.product(range(k), repeat=n - 1)])
    inside = (labels[:, None, :] == np.arange(k)[:, None]).astype(int)
    ratio = np.ones(len(labels))
    for values in attributes:
        members = np.array([[v == group for group in set(values) - {None}] for v in values])
        counts = inside @ members
        actual = counts * members.sum()
        expected = counts.sum(axis=2, keepdims=True) * members.sum(axis=0)
        quotients = np.minimum(actual, expected) / np.maximum(np.maximum(actual, expected), 1)
        ratio = np.minimum(ratio, quotients.min(axis=(1, 2)))
    return labels, inside.sum(axis=2), ratio


@settings(max_examples=300)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(5, 10),
    k=st.integers(2, 3),
    names=st.sampled_from([["a"], ["a"], ["a", "b"]]),
    unknown=st.sampled_from([0, 0, 0.15]),
    min_ratio=st.sampled_from([0, 0.5, 2 / 3, 0.75, 0.8, 0.9, 1, 1]),
    min_size=st.sampled_from([1, 1, 3]),
    max_size=st.sampled_from([4, 6, 10, 10]),
)
def test_raises_exactly_when_brute_force_finds_nothing(
    seed, n, k, names, unknown, min_ratio, min_size, max_size
):
    rng = np.random.default_rng(seed)
    G = nx.gnp_random_graph(n, 0.4, seed=seed)
    attributes = []
    for name in names:
        values = [None if node and rng.random() < unknown else int(rng.integers(2)) for node in G]
        nx.set_node_attributes(G, dict(enumerate(values)), name)
        attributes.append(values)
    _, sizes, ratios = every_partition(attributes, k)
    ratios = ratios[(sizes.min(axis=1) >= min_size) & (sizes.max(axis=1) <= max_size)]
    bounds = {"min_ratio": min_ratio, "min_size": min_size, "max_size": max_size}

    if (ratios >= min_ratio).any():
        report = proportional_communities(G, k, names, effort=0.1, **bounds, **EVERYBODY).report
        assert len(report.sizes) == k and report.min_ratio >= min_ratio
        assert min_size <= min(report.sizes) and max(report.sizes) <= max_size
    else:
        with pytest.raises(nfc.InfeasibleError) as caught:
            proportional_communities(G, k, names, **bounds, **EVERYBODY)
        if offer := re.search(r"can be reached is ([\d.]+)\.", str(caught.value)):
            assert 0 <= ratios.max() - float(offer[1]) < 0.001


@pytest.mark.parametrize("objective", ["modularity", "ncut", "ratio_cut"])
@pytest.mark.parametrize("seed", [0, *exhaustive(1, 2, 3)])
def test_finds_the_optimum_of_a_small_graph(objective, seed):
    G = with_weights(with_groups(nx.connected_watts_strogatz_graph(9, 4, 0.5, seed=seed)), 1, seed)
    labels, _, ratios = every_partition([[gender for _, gender in G.nodes(data="gender")]], 3)
    reports = [nfc.fairness_report(G, dict(enumerate(row))) for row in labels[ratios >= 0.7]]
    fewest = [r for r in reports if r.alone == min(other.alone for other in reports)]
    for allowed, among in ((True, reports), (False, fewest)):
        best = (max if objective == "modularity" else min)(getattr(r, objective) for r in among)
        options = {"min_ratio": 0.7, "objective": objective, "allow_alone": allowed, "seed": 0}
        found = proportional_communities(G, 3, **options).report
        assert getattr(found, objective) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(12))
def test_as_few_are_alone_as_brute_force_leaves_and_a_warning_says_so(seed):
    G = with_groups(nx.barabasi_albert_graph(10, 1, seed), seed=seed)
    labels, _, ratios = every_partition([[gender for _, gender in G.nodes(data="gender")]], 3)
    labels, ties = labels[ratios >= 0.6], nx.to_numpy_array(G, dtype=bool)
    together = (labels[:, :, None] == labels[:, None, :]) & ties
    fewest = (~together.any(axis=2)).sum(axis=1).min()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert proportional_communities(G, 3, min_ratio=0.6, seed=0).report.alone == fewest
    assert [f"leave {fewest} node" in str(w.message) for w in caught] == [True] * bool(fewest)


@pytest.mark.parametrize("resolution", [0, 0.5, 1, 2])
def test_a_free_k_reaches_the_best_of_every_k(resolution):
    G = with_groups(nx.connected_watts_strogatz_graph(8, 4, 0.5, seed=1))
    genders = [[gender for _, gender in G.nodes(data="gender")]]
    best = -np.inf
    for k in range(1, 5):
        labels, _, ratios = every_partition(genders, k)
        for row in labels[ratios >= 0.6]:
            parts = [np.flatnonzero(row == c).tolist() for c in range(k)]
            best = max(best, nx.community.modularity(G, parts, resolution=resolution))
    found = proportional_communities(
        G, min_ratio=0.6, resolution=resolution, allow_alone=True, seed=0
    )
    assert nx.community.modularity(G, found, resolution=resolution) == pytest.approx(best)


@pytest.mark.parametrize(
    "options, k", [({}, 6), ({"max_size": 4}, 12), ({"min_size": 16}, 3), ({"min_size": 30}, 1)]
)
def test_a_free_k_keeps_the_sizes(options, k):
    G = nx.ring_of_cliques(6, 8)
    nx.set_node_attributes(G, {node: node % 2 for node in G}, "gender")
    assert len(proportional_communities(G, seed=0, **options)) == k


def test_the_cuts_need_k():
    with pytest.raises(nfc.FairClusterError, match="'ncut' needs k"):
        proportional_communities(two_cliques(), objective="ncut")


def test_many_planted_communities_are_recovered():
    n, k, s = 6000, 60, 50
    g = nfc.datasets.fair_sbm(n, k, 2, 6 / s, 12 / n, 3 / s, 1 / n, seed=0, as_igraph=True)
    proportional_communities(g, k, "group", seed=0)
    assert adjusted_rand_score(g.vs["cluster"], g.vs["community"]) > 0.95


def test_a_feasible_table_is_enough_when_the_search_fails(monkeypatch):
    def fail(task, *_, **_options):
        return Outcome(np.zeros(task.level.n, dtype=np.int32))

    monkeypatch.setattr(search, "cycle", fail)
    monkeypatch.setattr(search, "polish", fail)
    monkeypatch.setattr(search, "from_leiden", fail)
    G = with_groups(with_groups(nx.grid_2d_graph(10, 12), 3), 2, 1, "sport")
    report = proportional_communities(G, 5, ["gender", "sport"], min_ratio=1, min_size=18).report
    assert report.min_ratio == 1 and len(report.sizes) == 5 and min(report.sizes) >= 18


def test_what_is_not_proved_is_not_called_infeasible(monkeypatch):
    G = nx.path_graph(6)
    for name, ones in {"a": (0, 1), "b": (1, 2), "c": (0, 2)}.items():  # no two may be together
        nx.set_node_attributes(G, {node: node in ones for node in G}, name)
    with pytest.raises(nfc.InfeasibleError):
        proportional_communities(G, 2, ["a", "b", "c"], min_ratio=0.5)
    monkeypatch.setattr(feasibility, "SECONDS", 0)
    with pytest.raises(nfc.UndecidedError, match="found or ruled out"):
        proportional_communities(G, 2, ["a", "b", "c"], min_ratio=0.5)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"k": 5}, "'other' has 3 members, fewer than k=5.*k=3 or less"),
        ({"k": 2, "min_size": 20}, "min_size=17 or less"),
        ({"k": 2, "max_size": 10}, "max_size=17 or more"),
        ({"k": 2, "min_ratio": 1}, "best ratio that can be reached is 0.97"),
    ],
)
def test_infeasible_says_why_and_what_would_work(options, message):
    G = with_groups(nx.karate_club_graph(), 1)
    nx.set_node_attributes(G, dict.fromkeys([0, 5, 9], "other"), "gender")
    before = snapshot(G)
    with pytest.raises(nfc.InfeasibleError, match=message):
        proportional_communities(G, **options)
    assert snapshot(G) == before


@pytest.mark.parametrize(
    "options",
    [{"min_ratio": 80}, {"objective": "cut"}, {"effort": 0}, {"min_size": 0}, {"max_size": 7.5}],
)
def test_bad_options(options):
    with pytest.raises(nfc.FairClusterError, match=f"{next(iter(options))} must"):
        proportional_communities(two_cliques(), 2, **options)


@pytest.mark.parametrize("objective", ["modularity", "ncut", "ratio_cut"])
@pytest.mark.parametrize("edges", [0, 40, 400])
def test_a_school_places_everybody(objective, edges, capfd):
    G = with_groups(with_groups(nx.gnm_random_graph(120, edges, seed=0)), 3, 1, "level")
    del G.nodes[7]["gender"]
    options = {"min_size": 28, "max_size": 32, "min_ratio": 0.9, "effort": 0.2, **EVERYBODY}
    parts = proportional_communities(G, 4, ["gender", "level"], objective=objective, **options)
    assert len(parts.labels) == 120 and parts.report.min_ratio >= 0.9
    assert all(28 <= len(part) <= 32 for part in parts)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "case, floor", [*zip(networks.REAL, [0.675, 0.500, 0.675, 0.620, 0.560, 0.640], strict=True)]
)
def test_modularity_on_the_real_networks(case, floor, real_data):
    G, attribute = networks.real(case)
    report = proportional_communities(G, 5, attribute, missing="drop", seed=0).report
    assert report.min_ratio >= 0.8 and report.modularity >= floor and not report.alone


@pytest.mark.exhaustive
def test_works_where_no_cache_can_be_written(tmp_path):
    package = tmp_path / "nx_fair_cluster"
    shutil.copytree(
        Path(nfc.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__")
    )
    for marker in list(package.rglob("__init__.py")):
        blocked = marker.with_name("__pycache__")
        blocked.touch()  # a file in a folder's place stops the superuser too
    program = """
import sys, nx_fair_cluster as nfc
G = nfc.datasets.load_facebook_like()
nfc.fair_spectral_communities(G, 4, missing="drop")
print("numba" in sys.modules, len(nfc.proportional_communities(G, 4, missing="drop", effort=0.1)))
"""
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    command = [sys.executable, "-c", program]
    output = subprocess.check_output(command, cwd=tmp_path, env=os.environ | homes, text=True)
    assert output.split() == ["False", "4"] and not list(tmp_path.rglob("*.nbi"))


def test_communities_around_hubs_are_mended_and_not_merged():
    """Moving their loosest members gives 0.381, and merging them to meet the bounds 0.376."""
    g = networks.with_hubs(6000, 12, lean=0.9)
    reports = [proportional_communities(g, allow_alone=True, seed=s).report for s in range(5)]
    assert min(report.min_ratio for report in reports) >= 0.8
    assert np.median([report.modularity for report in reports]) > 0.38
