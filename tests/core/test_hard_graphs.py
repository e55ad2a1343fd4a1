"""The eigensolver on graphs that break the usual ones."""

import networkx as nx
import numpy as np
import oracle
import pytest
from helpers import exhaustive, node_values, snapshot, with_groups, with_weights

import nx_fair_cluster as nfc
from nx_fair_cluster._core import matrices
from nx_fair_cluster._core.spectral import (
    compiled_products,
    eigenproblem,
    eigensolver,
    kmeans,
    products,
)
from nx_fair_cluster._core.spectral.eigenproblem import Eigenproblem


def small_world(n=700):
    return nx.connected_watts_strogatz_graph(n, 6, 0.2, seed=0)


def many_components():
    return nx.disjoint_union_all([small_world(400), small_world(200), *[nx.path_graph(3)] * 2])


def group_of_one():
    G = with_groups(small_world())
    G.nodes[5]["gender"] = "alone"
    return G


# Each is too large for the dense solver, unless k is large too.
HARD = {
    "hypercube": (lambda: nx.hypercube_graph(9), 5),
    "torus": (lambda: nx.grid_2d_graph(30, 30, periodic=True), 5),
    "identical cliques": (lambda: nx.ring_of_cliques(40, 15), 7),
    "path": (lambda: nx.path_graph(900), 5),
    "tree": (lambda: nx.random_labeled_tree(900, seed=0), 5),
    "binary tree": (lambda: nx.balanced_tree(2, 9), 6),
    "bipartite": (lambda: nx.bipartite.random_graph(300, 400, 0.05, seed=0), 5),
    "complete bipartite": (lambda: nx.complete_bipartite_graph(200, 250), 5),
    "star": (lambda: nx.star_graph(800), 5),
    "complete": (lambda: nx.complete_graph(400), 5),
    "barbell": (lambda: nx.barbell_graph(150, 300), 4),
    "hubs": (lambda: nx.barabasi_albert_graph(900, 1, seed=0), 5),
    "spread weights": (lambda: with_weights(small_world(), 12), 5),
    "spread weights on a tree": (lambda: with_weights(nx.balanced_tree(3, 6), 12), 5),
    "tiny weights": (lambda: with_weights(small_world(), scale=1e-12), 5),
    "huge weights": (lambda: with_weights(small_world(), scale=1e12), 5),
    "some components": (many_components, 8),
    "more components than k": (lambda: nx.caveman_graph(200, 4), 5),
    "group of one": (group_of_one, 5),
    "50 groups": (lambda: with_groups(small_world(), 50), 5),
    "k = 100": (lambda: small_world(1700), 100),
    "k = n - h + 1": (lambda: small_world(320), 319),
}


@pytest.mark.parametrize(
    "fair, normalized", [(True, True), *exhaustive((True, False), (False, True), (False, False))]
)
@pytest.mark.parametrize("name", HARD)
def test_eigenvalues_match_the_oracle(name, fair, normalized):
    make, k = HARD[name]
    G = make()
    if not nx.get_node_attributes(G, "gender"):
        with_groups(G)
    W = nx.to_numpy_array(G)
    values = oracle.spectrum(W, [node_values(G, "gender")] * fair, normalized)[0]

    found = nfc.fair_spectral_embedding(
        G, k, ["gender"] * fair, normalized=normalized, components="all", seed=0
    )

    rounding = 1e-7 if normalized and "spread" in name else 1e-13 * values[-1]  # the oracle's own
    np.testing.assert_allclose(found.eigenvalues, values[:k], atol=1e-5 * values[k - 1] + rounding)
    mass = W.sum(axis=1) if normalized else np.ones(len(W))
    np.testing.assert_allclose(found.vectors.T * mass @ found.vectors, np.eye(k), atol=1e-7)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_paths_for_millions_of_nodes_match_the_oracle(weighted, monkeypatch):
    for module, sizes in [
        (eigenproblem, {"_COLUMNS": 96, "_THREADED_WORK": 0}),
        (compiled_products, {"_SHARED_WORK": 0}),
        (matrices, {"_COMPILED_ENTRIES": 0, "_BLOCK_ENTRIES": 500}),
        (products, {"_COMPILED_ENTRIES": 0}),
    ]:
        for name, size in sizes.items():
            monkeypatch.setattr(module, name, size)
    # With no other solver to fall back on, the filter itself has to be right.
    monkeypatch.setattr(eigensolver, "_JACOBI_ITERATIONS", 0)
    monkeypatch.setattr(eigensolver, "_MOST_ITERATIONS", 0)
    G = with_groups(with_weights(small_world(), 1) if weighted else small_world())
    values = oracle.spectrum(nx.to_numpy_array(G), [node_values(G, "gender")])[0]
    found = nfc.fair_spectral_embedding(G, 5, seed=0)
    np.testing.assert_allclose(found.eigenvalues, values[:5], atol=1e-8)


def path_spectrum(n, k):
    return 2 - 2 * np.cos(np.pi * np.arange(k) / n)


@pytest.mark.parametrize(
    "make, values",
    [
        (lambda: nx.path_graph(20_000), path_spectrum(20_000, 5)),
        (lambda: nx.cycle_graph(20_000), path_spectrum(10_000, 3)[[0, 1, 1, 2, 2]]),
        (
            lambda: nx.grid_2d_graph(300, 300),
            np.sort(np.add.outer(path_spectrum(300, 3), path_spectrum(300, 3)).ravel())[:5],
        ),
    ],
    ids=["path", "ring", "grid"],
)
def test_tiny_gaps_match_the_closed_form(make, values):
    found = nfc.fair_spectral_embedding(make(), 5, None, normalized=False, seed=0)
    np.testing.assert_allclose(found.eigenvalues, values, rtol=1e-5, atol=1e-15)


def test_a_long_path_is_cut_into_runs():
    parts = nfc.fair_spectral_communities(with_groups(nx.path_graph(20_000)), 4, seed=0)
    assert parts.report.cohesion == 1


def test_isolated_nodes_with_regularization():
    G = small_world()
    G.add_nodes_from(range(700, 760))
    W = nx.to_numpy_array(with_groups(G))
    values = oracle.regularized(W, [node_values(G, "gender")], 5, W.sum(axis=1).mean())[0]
    found = nfc.fair_spectral_embedding(G, 5, regularization="auto", components="all", seed=0)
    np.testing.assert_allclose(found.eigenvalues, values[:5], atol=1e-6)


def test_no_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(Eigenproblem, "tolerance", lambda self, ritz: 1e-30)
    monkeypatch.setattr(eigensolver, "_JACOBI_ITERATIONS", 3)
    monkeypatch.setattr(eigensolver, "_MOST_ITERATIONS", 3)
    G = with_groups(nx.path_graph(400))
    before = snapshot(G)
    with pytest.raises(nfc.ConvergenceError, match="did not converge"):
        nfc.fair_spectral_communities(G, 3, seed=0)
    assert snapshot(G) == before


@pytest.mark.parametrize("n", [50, 20_001])
def test_seeds_are_drawn_by_their_weights(n):
    weights = np.zeros(n, dtype=np.float32)
    weights[[3, n // 2, n - 1]] = 1, 2, 1
    drawn = kmeans._drawn(weights, np.array([0.1, 0.3, 0.7, 0.8, 0.999]))
    assert drawn.tolist() == [3, n // 2, n // 2, n - 1, n - 1]


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
@pytest.mark.parametrize("light", [1e-8, 1e8])
def test_components_whose_weights_differ_widely_stay_apart(light):
    sizes = [1001, 401, 400, 200]
    G = nx.disjoint_union_all(nx.cycle_graph(size) for size in sizes)
    nx.set_edge_attributes(G, dict.fromkeys(G.subgraph(range(1802, 2002)).edges, light), "weight")
    for seed in range(3):
        assert list(map(len, nfc.spectral_communities(G, 4, components="all", seed=seed))) == sizes


def test_a_nearly_diagonal_kernel_goes_to_the_dense_solver(monkeypatch):
    monkeypatch.delattr("nx_fair_cluster._core.spectral.chebyshev.solve")
    X = np.random.default_rng(0).normal(size=(1000, 27))
    with pytest.warns(nfc.ResultWarning, match="gamma"):
        assert len(set(nfc.FairSpectralClustering(random_state=0).fit(X).labels_)) == 8
    outliers = np.vstack([X[:200, :2] / 3, [[4, 4], [-4, 4]]])
    with pytest.warns(nfc.ResultWarning, match="degenerate.*With gamma=1, outlying samples"):
        nfc.FairSpectralClustering(3, random_state=0).fit(outliers)
